"""New objects in houses that exist: floor furniture by the agents, then walls, surfaces and states."""

import hashlib
import random
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import msgspec
import numpy as np
from msgspec.structs import replace

from agents._pipelines.furnishing import ATTEMPTS, furnish_with_keys
from agents._policies import Agent, as_player, load_agent
from rlss_env._formats import (
    LOWEST_CEILING,
    OpenHouse,
    StoredHouse,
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
from rlss_env._scene import House, Outline, Room
from substructures import InputError, room_types
from substructures._files import canonical

# Enough that each agent gets a few dozen rooms at once.
HOUSES_A_BATCH = 32
DRAWS = 8

# The agent for a room type, or None to leave such rooms as they are.
AgentFor = Callable[[str], Agent | None]


class Refurnishing(NamedTuple):
    """What to do. The objects that go by a name in `keep` stay, and with None all do."""

    agent_for: AgentFor
    seed: int = 0
    attempts: int = ATTEMPTS
    brief: Brief = NO_WISHES
    keep: Sequence[str] | None = ()


class Refurnished(NamedTuple):
    """`rooms` are the refurnished ones. The `unknown` and the `failed`, with their reasons, are unchanged."""

    house: StoredHouse
    rooms: tuple[Room, ...]
    unknown: list[Outline]
    failed: list[tuple[Outline, str]]
    unmet: list[Wish]


@dataclass
class _Work:
    """A house under way. Its rooms go by their index."""

    stored: StoredHouse
    house: OpenHouse
    key: tuple[int, int]
    furnished: dict[int, Room] = field(default_factory=dict)
    failed: dict[int, str] = field(default_factory=dict)
    unknown: list[Outline] = field(default_factory=list)
    starts: dict[int, tuple[Room, Brief]] = field(default_factory=dict)


def refurnish(
    houses: Iterable[dict[str, Any]],
    *,
    seed: int = 0,
    brief: Brief = NO_WISHES,
    keep: Sequence[str] | None = (),
    edition: int = 0,
) -> Iterator[dict[str, Any]]:
    """Each house with new objects by the pretrained agents, and all else kept. The inputs are not changed.

    A room of unknown type keeps its objects. So does one that cannot be furnished, with a warning.
    A wish that is not met gets one too. Objects that go by a name in `keep` stay, and with None all do.
    `edition` is that of the rule books and the pretrained agents.
    """
    stored = (StoredHouse(f"house {index}", "", data) for index, data in enumerate(houses))
    agent_for = cache(lambda kind: load_agent(kind, edition=edition) if kind in room_types(edition=edition) else None)
    for result in refurnish_stored(stored, Refurnishing(agent_for, seed, ATTEMPTS, brief, keep)):
        if isinstance(result, InputError):
            raise result
        for outline, reason in result.failed:
            warnings.warn(f"{result.house.name}: {outline.id} keeps its objects: {reason}.", stacklevel=2)
        for wish in result.unmet:
            warnings.warn(f"{result.house.name}: not met: {wish}.", stacklevel=2)
        yield result.house.data


def refurnish_stored(
    houses: Iterable[StoredHouse | InputError], job: Refurnishing
) -> Iterator[Refurnished | InputError]:
    """A result for each house in order, or the error in its place. It depends on the seed and that house."""
    if job.seed < 0:
        raise InputError(f"The seed is {job.seed}. Give 0 or more.")
    started = (_start(house, job.seed) for house in houses)
    while batch := list(islice(started, HOUSES_A_BATCH)):
        _furnish_floors([work for work in batch if isinstance(work, _Work)], job)
        yield from (_finish(work, job.brief) if isinstance(work, _Work) else work for work in batch)


def _start(stored: StoredHouse | InputError, seed: int) -> _Work | InputError:
    try:
        stored = readable(stored)
        house = open_house(stored.data, stored.name)
        _check_rooms(house, stored.name)
    except InputError as error:
        return error
    # By the outlines alone, so that neither a house's place in a stream nor its old objects matter.
    shapes = [replace(room.outline, id="", room_type="") for room in house.rooms]
    digest = hashlib.sha256(msgspec.json.encode(shapes)).digest()
    return _Work(stored, house, (seed, int.from_bytes(digest[:8])))


def _check_rooms(house: OpenHouse, name: str) -> None:
    if not house.rooms:
        raise InputError(f"{name}: it has no room to furnish.")
    if len({room.id for room in house.file.rooms}) < len(house.rooms):
        raise InputError(f"{name}: $.rooms: two rooms have one id. Give each its own.")
    across = np.ptp([point for room in house.rooms for point in room.outline.polygon], axis=0).max()
    if across > MOST_ACROSS:
        raise InputError(f"{name}: it is {across:g} across, and the limit is {MOST_ACROSS:g} m. Is it in metres?")


def _furnish_floors(batch: list[_Work], job: Refurnishing) -> None:
    """An agent sees one room, and not the open leaves in the next, so a house may need another draw."""
    for work in batch:
        _set_starts(work, job)
    rooms = [(work, index) for work in batch for index in work.starts]
    for draw in range(DRAWS):
        kinds = [work.starts[index][0].outline.room_type for work, index in rooms]
        for kind in dict.fromkeys(kinds):
            if agent := job.agent_for(kind):
                _play(
                    [room for room, its in zip(rooms, kinds, strict=True) if its == kind],
                    agent,
                    draw,
                    job.attempts,
                )
        batch = [work for work in batch if _blocks_a_room(work)]
        rooms = [(work, index) for work in batch for index in work.furnished]


def _set_starts(work: _Work, job: Refurnishing) -> None:
    """Each room with the objects that it keeps, and its share of the brief."""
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
    work.starts = dict(zip(outlines, zip(rooms, briefs, strict=True), strict=True))


def _play(rooms: list[tuple[_Work, int]], agent: Agent, draw: int, attempts: int) -> None:
    keys = [(*work.key, index, draw) for work, index in rooms]
    starts, briefs = zip(*(work.starts[index] for work, index in rooms), strict=True)
    for (work, index), result in zip(
        rooms, furnish_with_keys(starts, keys, agent, attempts, False, briefs), strict=True
    ):
        if result.room is not None:
            work.furnished[index] = result.room
        elif index not in work.furnished:
            work.failed[index] = str(result.reason)


def _blocks_a_room(work: _Work) -> bool:
    """Whether the new furniture cuts off more rooms than the walls and the objects that stay do."""
    new = {index: room.pieces for index, room in work.furnished.items()}
    count = _cut_off(work.house.rooms_with(new))
    return count > 0 and count > _cut_off(work.house.rooms_with(dict.fromkeys(new, ())))


def _cut_off(rooms: tuple[Room, ...]) -> int:
    return len(unreachable_rooms(House(rooms)))


def _outlines_to_furnish(work: _Work, agent_for: AgentFor) -> Iterator[tuple[int, Outline]]:
    """Notes on `work` the rooms of unknown type, and those whose outline is past the kernel's limits."""
    for index, (entry, room) in enumerate(zip(work.house.file.rooms, work.house.rooms, strict=True)):
        read = room.outline
        # A user's rule book for a `guest_bedroom` must find it, though it is read as a bedroom.
        kinds = (canonical(entry.room_type or ""), read.room_type)
        kind = next((kind for kind in kinds if agent_for(kind)), None)
        if kind is None:
            work.unknown += [] if read.room_type in room_types() else [read]
            continue
        try:
            openings = read.doors, read.windows, read.open_edges
            yield index, make_outline(read.polygon, *openings, id=read.id, room_type=kind)
        except InputError as error:
            work.failed[index] = str(error).rstrip(".")


def _finish(work: _Work, brief: Brief) -> Refurnished:
    house, indices = work.house, sorted(work.furnished)
    rng = random.Random(str(work.key))
    ceiling_height = max((wall.height for wall in house.file.walls), default=LOWEST_CEILING)
    rooms = tuple(work.furnished[index] for index in indices)
    rooms = hang_wall_objects(rooms, ceiling_height, rng, None)
    rooms = place_small_objects(rooms, rng, None)
    # Rooms of a type that was not selected are no part of the job.
    staying = [room for index, room in enumerate(house.rooms) if index in work.failed or room.outline in work.unknown]
    rooms, unmet = (
        settle_brief(rooms, brief, rng, None, staying) if brief.wishes and (rooms or staying) else (rooms, [])
    )
    rooms = randomise_states(rooms, rng)
    data = with_pieces(house, {index: room.pieces for index, room in zip(indices, rooms, strict=True)})
    failed = [(house.rooms[index].outline, reason) for index, reason in sorted(work.failed.items())]
    return Refurnished(work.stored._replace(data=data), rooms, work.unknown, failed, unmet)
