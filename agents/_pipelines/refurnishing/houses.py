"""Replacing the objects of existing houses: the agents furnish the floors, then walls and surfaces are dressed."""

import random
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import msgspec

from agents._pipelines.belongings.placing import delivered
from agents._pipelines.differences import notes_on_likeness
from agents._pipelines.furnishing import ATTEMPTS, notes_on_borrowing, pretrained_for
from agents._pipelines.needs import Lack
from agents._pipelines.parts import as_type
from agents._pipelines.refurnishing.adding import add_furniture
from agents._pipelines.refurnishing.choosing import named_in, names_in
from agents._pipelines.refurnishing.floors import furnish_floors
from agents._pipelines.refurnishing.remarks import listed, on_lacks
from agents._pipelines.refurnishing.work import Refurnishing, Work, alternative_to, start_work
from rlss_env._formats import StoredHouse, edited, notes_on_errors, type_named, with_pieces
from rlss_env._geometry import STAIRS, without_wells
from rlss_env._houses import LOWEST_CEILING, Setup, hang_wall_objects, randomise_states, settle_brief, under_ceiling
from rlss_env._planning import NO_WISHES, Brief, Wish, check_brief
from rlss_env._scene import NO_TYPE, Outline, Piece, Room, Unplaced, with_contents_of
from substructures import InputError, newest_edition, room_types
from substructures._files import check_at_least, suggest

# Enough that each agent gets a few dozen rooms at once.
_HOUSES_PER_BATCH = 32
_ONLY_WISHES = "Only the wishes were added. To place the objects with no `center` too, pass --no-only-wishes."


class Refurnished(NamedTuple):
    """A house with its new objects, in its own format. `rooms` were refurnished, and no others.

    Of the user's pieces that had no place, it has the `placed` ones, and still lacks the `unplaced`.
    """

    house: StoredHouse
    rooms: tuple[Room, ...]
    unknown: list[Outline]
    failed: list[tuple[Outline, str]]
    unmet: list[Wish]
    notes: list[str]
    is_home: bool = False
    errors: Sequence[str] = ()
    placed: Sequence[Piece] = ()
    unplaced: Sequence[Unplaced] = ()
    lacks: Sequence[Lack] = ()
    has_a_household: bool = False
    # Which of several alternatives it is, from 1.
    number: int | None = None

    @property
    def misses_a_wish(self) -> bool:
        """That everybody of a household has a bed, a seat and a desk is a wish too."""
        return bool(self.unmet or self.unplaced) or (self.has_a_household and any(x.is_personal for x in self.lacks))

    def _hint(self, outline: Outline) -> str:
        known = room_types(edition=newest_edition())
        if not self.is_home or outline.room_type in known:
            return ""
        if outline.room_type == NO_TYPE:
            return f". Choose from: {', '.join(known)}."
        meant = type_named([outline.room_type])
        return f". {suggest(meant if meant in known else outline.room_type, known)}"

    @property
    def sentences(self) -> list[str]:
        """What a user should be told about it."""
        fate = "left empty" if self.is_home else "left as it is"
        failure = "not furnished" if self.is_home else "not furnished, and keeps its objects"
        lines = [f"{x.id}: {fate}, for its type {x.room_type!r} is unknown{self._hint(x)}" for x in self.unknown]
        lines += [f"{each.id}: {failure}: {reason}" for each, reason in self.failed]
        lines += [f"not met: {wish}" for wish in self.unmet]
        lines = [line + "." * (line[-1] not in ".?") for line in dict.fromkeys((*lines, *self.notes))]
        which = f"alternative {self.number}: " if self.number else ""
        return [f"{self.house.name}: {which}{line}" for line in (*lines, *self.errors)]


def refurnish(
    houses: Iterable[dict[str, Any]],
    *,
    seed: int = 0,
    brief: Brief = NO_WISHES,
    keep: Sequence[str] | None = (),
    edition: int = 0,
    catalog: str = "thor",
    only_wishes: bool | None = None,
    free: Sequence[str] = (),
) -> Iterator[dict[str, Any]]:
    """Replace the objects of existing houses, using the pretrained agents. Walls, doors and all else are kept.

    A room of unknown type keeps its objects. So does a room that cannot be furnished, which gives a warning.
    A wish that is not met also gives a warning.

    Args:
        houses: House JSON as dictionaries, such as `rlss_env.read_houses` yields. They are not modified.
        seed: A house's new objects depend only on the seed and its rooms, not on its place among the others.
        brief: What each house must meet. Counts are over all its rooms.
        keep: The names or ids of objects that stay with the fixed ones, such as `["bed"]`. With None, all stay.
        edition: The edition of the rule books and the pretrained agents.
        catalog: `thor`, `full`, or `real`, which suits scene files.
        only_wishes: Add what the brief asks for and nothing else, and keep every other object and id. By default
            that is done if `keep` is None and the brief has wishes.
        free: The names or ids of fixed objects that are replaced all the same, or `["all"]`.

    Yields:
        Each house as a new dictionary, in order.

    Raises:
        InputError: A house is invalid or has no rooms, or the seed is negative.
    """
    stored = (StoredHouse(f"house {index}", "", data) for index, data in enumerate(houses))
    setup, is_adding = Setup(edition, catalog), adds_only(only_wishes, keep, brief)
    keep = None if is_adding else keep
    job = Refurnishing(
        pretrained_for(setup), seed, ATTEMPTS, brief, keep, setup, only_wishes=is_adding, free=names_in(free, "free")
    )
    for result in refurnish_stored(stored, job):
        if isinstance(result, InputError):
            raise result
        for outline, reason in result.failed:
            warnings.warn(f"{result.house.name}: {outline.id} keeps its objects: {reason}.", stacklevel=2)
        for wish in result.unmet:
            warnings.warn(f"{result.house.name}: not met: {wish}.", stacklevel=2)
        for note in result.notes:
            warnings.warn(f"{result.house.name}: {note}", stacklevel=2)
        yield result.house.data


def refurnish_stored(
    houses: Iterable[StoredHouse | InputError], job: Refurnishing
) -> Iterator[Refurnished | InputError]:
    """Yield each house's alternatives in order, or an error for one that cannot be read."""
    check_at_least("The seed", job.seed, 0)
    started = (start_work(house, job) for house in houses)
    while batch := list(islice(started, _HOUSES_PER_BATCH)):
        series = {k: [work] for k, work in enumerate(batch) if isinstance(work, Work)}
        for number in range(job.alternatives):
            for earlier in series.values() if number else ():
                earlier.append(alternative_to(earlier, job))
            works = [each[number] for each in series.values()]
            for work in works if job.only_wishes else ():
                add_furniture(work, job)
                work.notes += [_ONLY_WISHES] * bool(work.unplaced)
            furnish_floors([] if job.only_wishes else works, job)
        for k, first in enumerate(batch):
            yield from (_finish(work, job) for work in series[k]) if isinstance(first, Work) else [first]


def adds_only(only_wishes: bool | None, keep: Sequence[str] | None, brief: Brief) -> bool:
    """Whether only the wishes are added. By default that is so if every object is kept and there are wishes."""
    if only_wishes and not (brief.wishes or brief.rooms):
        raise InputError("There are no wishes to add. Give --require or --brief, or leave out --only-wishes.")
    if only_wishes and keep:
        raise InputError("--only-wishes keeps every object. Leave out --keep, and remove objects with --exclude.")
    return keep is None and bool(brief.wishes or brief.rooms) if only_wishes is None else only_wishes


def _record_source(entry: dict[str, Any], outline: Outline, notes: list[str]) -> None:
    """Say in a scene file's room, and in a note, what was borrowed from a library."""
    source, left_out = msgspec.structs.astuple(outline.borrowed) if outline.borrowed else (None, ())
    for key, value in {"library_room": source, "left_out": list(left_out)}.items():
        entry.pop(key, None)
        entry.update({key: value} if value else {})
    notes += notes_on_borrowing(outline)


def _remarks(work: Work, job: Refurnishing, rooms: Sequence[Room]) -> Iterator[str]:
    fixed = [piece for room in work.kept for piece in without_wells(room).pieces if piece.fixed and not piece.leads_to]
    if fixed and job.is_home and job.keep is not None:
        yield f"These are built in, so they stay: {listed(fixed)}. To replace them, name them with --free."
    if any(room.pieces[k].leads_to for room in work.kept for k in named_in(room, job.free)):
        yield "Stairs that join two storeys stay, even if they are freed."
    for room in () if job.only_wishes else rooms:
        yield from on_lacks(room, work.brief, job.setup, rooms if job.is_home else ())


def _with_own(room: Room, placed: Mapping[str | None, Piece]) -> Room:
    """The user's pieces get no random colour or state."""
    pieces = tuple(placed.get(piece.id, piece) for piece in room.pieces)
    return delivered(msgspec.structs.replace(room, pieces=pieces), placed)


def _finish(work: Work, job: Refurnishing) -> Refurnished:
    house, brief, indices, notes = work.house, work.brief, sorted(work.furnished), work.notes
    rng, ceiling_height = random.Random(str(work.key)), house.ceiling_height or LOWEST_CEILING
    rooms = tuple(with_contents_of(work.whole[k], under_ceiling(work.furnished[k], ceiling_height)) for k in indices)
    kept = [with_contents_of(*pair) for pair in zip(work.whole, work.kept, strict=True)]
    if not job.only_wishes:
        rooms = hang_wall_objects(rooms, ceiling_height, rng, job.split)
        rooms = job.setup.place_small_objects(rooms, rng, job.split)
        # A living room that was dressed as a kitchen gets its own type back.
        rooms = tuple(
            under_ceiling(as_type(room, work.outlines[k].room_type), ceiling_height)
            for k, room in zip(indices, rooms, strict=True)
        )
    # Rooms that keep their objects count towards the brief, unless `--room` left their type out.
    staying = {k: (kept if job.is_home else house.rooms)[k] for k in sorted({*work.failed, *work.unknown})}
    unmet: list[Wish] = []
    if (brief.wishes or brief.rooms) and (rooms or staying):
        rooms, unmet = settle_brief(rooms, brief, rng, job.split, list(staying.values()))
    if job.only_wishes:
        unmet += [edge for edge in brief.edges if not any(check_brief(x, Brief(edges=(edge,)))[0][1] for x in rooms)]
    own = {each.id for each in work.unplaced}
    placed = {piece.id: piece for room in rooms for piece in room.pieces if piece.id in own}
    rooms = rooms if job.only_wishes else randomise_states(rooms, rng)
    rooms = tuple(_with_own(room, placed) for room in rooms) if placed else rooms
    contents = {index: without_wells(room).pieces for index, room in zip(indices, rooms, strict=True)}
    contents |= {index: without_wells(room).pieces for index, room in staying.items() if job.is_home}
    data = (edited if job.only_wishes else with_pieces)(house, contents, notes)
    for index in () if job.only_wishes else indices:
        _record_source(data["rooms"][index] if house.format == "scene" else {}, work.furnished[index].outline, notes)
    if job.household and house.format == "scene":
        data["household"] = str(job.household)
    if job.only_wishes:
        rooms = tuple(room for k, room in zip(indices, rooms, strict=True) if room.pieces != kept[k].pieces)
        notes += ["It meets every wish already, so nothing was added."] * (not rooms and not unmet)
    notes += _remarks(work, job, rooms)
    notes += notes_on_likeness(work.furnished, work.earlier)
    failed = [(house.rooms[index].outline, reason) for index, reason in sorted(work.failed.items())]
    # A stairwell is meant to stay empty.
    unknown = [house.rooms[k].outline for k in work.unknown if house.rooms[k].outline.room_type != STAIRS]
    # What an agent places in an empty room is valid, so most rooms of a data set need no check.
    doubtful = [work.outlines[k].id for k in indices if (work.kept[k].pieces or placed) and not job.only_wishes]
    errors = notes_on_errors(data, None if job.is_home else doubtful) if job.is_home or doubtful else []
    left = [] if job.only_wishes else [each for each in work.unplaced if each.id not in placed]
    stored, found = work.stored._replace(data=data), list(placed.values())
    result = Refurnished(stored, rooms, unknown, failed, unmet, notes, job.is_home, errors, found, left, work.lacks)
    return result._replace(
        has_a_household=bool(job.household), number=len(work.earlier) + 1 if job.alternatives > 1 else None
    )
