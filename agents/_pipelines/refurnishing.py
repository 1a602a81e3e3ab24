"""Replacing the objects of existing houses: the agents furnish the floors, then walls and surfaces are dressed."""

import hashlib
import random
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec.structs import replace

from agents._pipelines.furnishing import ATTEMPTS, AgentFor, Request, furnish_requests
from agents._policies import as_player, load_agent
from rlss_env._formats import (
    LOWEST_CEILING,
    Format,
    OpenHouse,
    StoredHouse,
    exported,
    open_house,
    readable,
    unreachable_rooms,
    with_pieces,
)
from rlss_env._geometry import MOST_ACROSS, make_outline
from rlss_env._houses import (
    hang_wall_objects,
    kept_pieces,
    place_small_objects,
    randomise_states,
    settle_brief,
    share_out,
)
from rlss_env._planning import NO_WISHES, Brief, Wish
from rlss_env._scene import House, Outline, Piece, Room, has_real_pieces, with_contents
from substructures import InputError, room_types
from substructures._files import canonical

# Enough that each agent gets a few dozen rooms at once.
_HOUSES_PER_BATCH = 32
_DRAWS = 8
_BLOCKED = "The new furniture may block the way to a room. Try another seed."


class Refurnishing(NamedTuple):
    """The settings of a job. Objects named in `keep` stay, and all objects stay if it is None."""

    agent_for: AgentFor
    seed: int = 0
    attempts: int = ATTEMPTS
    brief: Brief = NO_WISHES
    keep: Sequence[str] | None = ()
    # By default each house keeps its own.
    format: Format | None = None


class Refurnished(NamedTuple):
    """A house with its new objects. `rooms` were refurnished. The `unknown` and `failed` rooms are unchanged."""

    house: StoredHouse
    rooms: tuple[Room, ...]
    unknown: list[Outline]
    failed: list[tuple[Outline, str]]
    unmet: list[Wish]
    notes: list[str]


@dataclass
class _Work:
    """A house in progress. The keys of the dictionaries are the indices of its rooms."""

    stored: StoredHouse
    house: OpenHouse
    key: tuple[int, int]
    furnished: dict[int, Room] = field(default_factory=dict)
    failed: dict[int, str] = field(default_factory=dict)
    unknown: list[Outline] = field(default_factory=list)
    requests: dict[int, Request] = field(default_factory=dict)
    is_blocked: bool = False


def refurnish(
    houses: Iterable[dict[str, Any]],
    *,
    seed: int = 0,
    brief: Brief = NO_WISHES,
    keep: Sequence[str] | None = (),
    edition: int = 0,
) -> Iterator[dict[str, Any]]:
    """Replace the objects of existing houses, using the pretrained agents. Walls, doors and all else are kept.

    A room of unknown type keeps its objects. So does a room that cannot be furnished, which gives a warning.
    A wish that is not met also gives a warning.

    Args:
        houses: House JSON as dictionaries, such as `rlss_env.read_houses` yields. They are not modified.
        seed: A house's new objects depend only on the seed and its rooms, not on its place among the others.
        brief: What each house must meet. Counts are over all its rooms.
        keep: The names of objects that stay where they are, such as `["bed", "sofa"]`. With None, all stay.
        edition: The edition of the rule books and the pretrained agents.

    Yields:
        Each house as a new dictionary, in order.

    Raises:
        InputError: A house is invalid or has no rooms, or the seed is negative.
    """
    stored = (StoredHouse(f"house {index}", "", data) for index, data in enumerate(houses))
    known = room_types(edition=edition)
    agent_for = cache(lambda kind: load_agent(kind, edition=edition, catalog="thor") if kind in known else None)
    for result in refurnish_stored(stored, Refurnishing(agent_for, seed, ATTEMPTS, brief, keep)):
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
    """Yield a result for each house in order, or an error for one that cannot be read."""
    if job.seed < 0:
        raise InputError(f"The seed is {job.seed}. Give 0 or more.")
    started = (_start(house, job.seed) for house in houses)
    while batch := list(islice(started, _HOUSES_PER_BATCH)):
        _furnish_floors([work for work in batch if isinstance(work, _Work)], job)
        yield from (_finish(work, job) if isinstance(work, _Work) else work for work in batch)


def _start(stored: StoredHouse | InputError, seed: int) -> _Work | InputError:
    try:
        stored = readable(stored)
        house = open_house(stored.data, stored.name)
        _check_rooms(house, stored.name)
    except InputError as error:
        return error
    # The key comes from the outlines alone, so a house's place in a stream and its old objects do not affect it.
    shapes = [replace(room.outline, id="", room_type="") for room in house.rooms]
    digest = hashlib.sha256(msgspec.json.encode(shapes)).digest()
    return _Work(stored, house, (seed, int.from_bytes(digest[:8])))


def _check_rooms(house: OpenHouse, name: str) -> None:
    if not house.rooms:
        raise InputError(f"{name}: it has no room to furnish.")
    if len({name for name, _ in house.names}) < len(house.rooms):
        raise InputError(f"{name}: $.rooms: two rooms have one id. Give each its own.")
    across = np.ptp([point for room in house.rooms for point in room.outline.polygon], axis=0).max()
    if across > MOST_ACROSS:
        raise InputError(f"{name}: it is {across:g} across, and the limit is {MOST_ACROSS:g} m. Is it in metres?")


def _furnish_floors(batch: list[_Work], job: Refurnishing) -> None:
    """Furnish the floors, and repeat for each house in which a room can no longer be reached.

    That can happen because an agent sees only its own room, and not the open door leaves in the next one.
    """
    for work in batch:
        _set_requests(work, job)
    rooms = [(work, index) for work in batch for index in work.requests]
    for draw in range(_DRAWS):
        requests = [work.requests[index]._replace(key=(*work.key, index, draw)) for work, index in rooms]
        for (work, index), result in zip(rooms, furnish_requests(requests, job.agent_for, job.attempts), strict=True):
            if result.room is not None:
                work.furnished[index] = result.room
            elif index not in work.furnished:
                work.failed[index] = str(result.reason)
        for work in batch:
            work.is_blocked = _blocks_a_room(work, job.format or work.house.format)
        batch = [work for work in batch if work.is_blocked]
        rooms = [(work, index) for work in batch for index in work.furnished]


def _set_requests(work: _Work, job: Refurnishing) -> None:
    """Record for each room the objects that it keeps and its share of the brief."""
    outlines = dict(_outlines_to_furnish(work, job.agent_for))
    rooms = [
        Room(outline, kept_pieces(work.house.rooms[index], job.keep).pieces) for index, outline in outlines.items()
    ]
    briefs = [job.brief] * len(rooms)
    if job.brief.wishes:
        agents = (job.agent_for(outline.room_type) for outline in outlines.values())
        vocabularies = [as_player(agent).preparer.planner.vocabulary for agent in agents if agent]
        briefs = share_out(
            job.brief, vocabularies, [each.area for each in outlines.values()], random.Random(str(work.key))
        )
    work.requests = {i: Request(room, work.key, brief) for i, room, brief in zip(outlines, rooms, briefs, strict=True)}


def _blocks_a_room(work: _Work, format: str) -> bool:
    """Whether more rooms are unreachable with the new furniture than without it."""
    new = {index: room.pieces for index, room in work.furnished.items()}
    either_jamb = format == "thor" or not any(map(has_real_pieces, work.furnished.values()))

    def unreachable(pieces: Mapping[int, tuple[Piece, ...]]) -> int:
        return len(unreachable_rooms(House(with_contents(work.house.rooms, pieces)), either_jamb=either_jamb))

    return (count := unreachable(new)) > 0 and count > unreachable(dict.fromkeys(new, ()))


def _outlines_to_furnish(work: _Work, agent_for: AgentFor) -> Iterator[tuple[int, Outline]]:
    """Yield the rooms that have an agent. Record in `work` those of unknown type or beyond the kernel's limits."""
    for index, ((_, spelt), room) in enumerate(zip(work.house.names, work.house.rooms, strict=True)):
        read = room.outline
        # The file's own type comes first: a `guest_bedroom` is read as a bedroom, but may have its own rule book.
        kinds = (canonical(spelt), read.room_type)
        agent = next(filter(None, map(agent_for, kinds)), None)
        if agent is None:
            work.unknown += [] if read.room_type in room_types() else [read]
            continue
        try:
            openings = read.doors, read.windows, read.open_edges
            yield index, make_outline(read.polygon, *openings, id=read.id, room_type=agent.rules.room_type)
        except InputError as error:
            work.failed[index] = str(error).rstrip(".")


def _finish(work: _Work, job: Refurnishing) -> Refurnished | InputError:
    house, brief, indices = work.house, job.brief, sorted(work.furnished)
    rng = random.Random(str(work.key))
    ceiling_height = house.ceiling_height or LOWEST_CEILING
    rooms = tuple(work.furnished[index] for index in indices)
    rooms = hang_wall_objects(rooms, ceiling_height, rng, None)
    rooms = place_small_objects(rooms, rng, None)
    # Rooms that keep their objects count towards the brief, unless `--room` left their type out.
    staying = [room for index, room in enumerate(house.rooms) if index in work.failed or room.outline in work.unknown]
    rooms, unmet = (
        settle_brief(rooms, brief, rng, None, staying) if brief.wishes and (rooms or staying) else (rooms, [])
    )
    rooms = randomise_states(rooms, rng)
    notes = [_BLOCKED] if work.is_blocked else []
    data = with_pieces(house, {index: room.pieces for index, room in zip(indices, rooms, strict=True)}, notes)
    try:
        data = exported(data, job.format or house.format, job.seed, notes)
    except InputError as error:
        return InputError(f"{work.stored.name}: {error}")
    failed = [(house.rooms[index].outline, reason) for index, reason in sorted(work.failed.items())]
    return Refurnished(work.stored._replace(data=data), rooms, work.unknown, failed, unmet, list(dict.fromkeys(notes)))
