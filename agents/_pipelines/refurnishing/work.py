"""The settings of a job that furnishes existing houses, and one house in progress."""

import hashlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import msgspec
import numpy as np
from msgspec.structs import replace

from agents._pipelines.belongings.meanings import check_names
from agents._pipelines.furnishing import ATTEMPTS, AgentFor
from agents._pipelines.needs import Lack
from agents._pipelines.refurnishing.choosing import cleared, freed, named_in, number_of
from agents._pipelines.refurnishing.spaces import with_appliances
from agents._policies import Player
from rlss_env._formats import (
    OpenHouse,
    StoredHouse,
    open_house,
    read_house,
    readable,
    rooms_out_of_reach,
    unplaced_in,
    unreachable_rooms,
)
from rlss_env._geometry import MOST_ACROSS, make_outline, with_wells
from rlss_env._home import House, Household, household_of
from rlss_env._houses import Setup
from rlss_env._planning import NO_WISHES, Brief, Count, check_brief, check_objects, for_home, names_room
from rlss_env._scene import (
    TOUCHING,
    Outline,
    Piece,
    Room,
    Unplaced,
    has_real_pieces,
    plan_of,
    with_contents,
    without_contents,
)
from substructures import InputError
from substructures._catalogs import Split, type_in_edition
from substructures._files import canonical, errors_at, one


class Refurnishing(NamedTuple):
    """The settings of a job. Fixed objects stay, unless `free` names them. So do those in `keep`, or all if it is None.

    In a user's own home (`is_home`), a room that is not furnished also loses the objects that are not kept.
    `only_wishes` adds what the brief asks for, and nothing else. If `room` names one, the others stay as they are.
    """

    agent_for: AgentFor
    seed: int = 0
    attempts: int = ATTEMPTS
    brief: Brief = NO_WISHES
    keep: Sequence[str] | None = ()
    # If it has no format, each house keeps its own.
    setup: Setup = Setup()
    is_home: bool = False
    only_wishes: bool = False
    free: Sequence[str] = ()
    room: str | None = None
    # It takes the place of a house's own.
    household: Household | None = None
    # The models on walls and surfaces come from this split, as those of the agents should.
    split: Split | None = None
    # The ids of the rooms to furnish, if not all. What the others hold counts towards the brief.
    rooms: Collection[str] | None = None
    # How many alternatives each house gets.
    alternatives: int = 1


@dataclass
class Work:
    """A house in progress. The keys of the dictionaries are the indices of its rooms.

    `kept` has every room with the objects that stay, under their ids, and with boxes over its stairwells.
    What is inside those objects is in nobody's way, so only `whole` has it.
    `outlines` has those rooms that have an agent.
    `brief` is the job's, with the names of its rooms settled for this house. `unplaced` has the user's pieces that
    had no place at the start. `earlier` has the `furnished` rooms of each alternative before this one.
    """

    stored: StoredHouse
    house: OpenHouse
    key: tuple[int, ...]
    kept: list[Room]
    whole: list[Room]
    brief: Brief
    outlines: dict[int, Outline] = field(default_factory=dict)
    furnished: dict[int, Room] = field(default_factory=dict)
    failed: dict[int, str] = field(default_factory=dict)
    unknown: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unplaced: tuple[Unplaced, ...] = ()
    household: Household | None = None
    lacks: Sequence[Lack] = ()
    earlier: Sequence[Mapping[int, Room]] = ()

    @cached_property
    def has_thick_walls(self) -> bool:
        return any(portal.depth > TOUCHING for portal in plan_of(self.kept).portals)


def out_of_reach(work: Work, job: Refurnishing, pieces: Mapping[int, tuple[Piece, ...]]) -> list[int]:
    """The rooms that cannot be reached if those that are keys of `pieces` hold these."""
    rooms = with_contents(work.kept if job.is_home else work.house.rooms, pieces)
    is_for_thor = job.setup.for_thor if job.setup.format else work.house.format == "thor"
    if job.is_home or work.has_thick_walls:
        return rooms_out_of_reach(rooms, is_for_thor)
    has_own_doors = any(map(has_real_pieces, work.furnished.values()))
    return unreachable_rooms(House(rooms), either_jamb=is_for_thor or not has_own_doors)


def start_work(stored: StoredHouse | InputError, job: Refurnishing) -> Work | InputError:
    try:
        stored = readable(stored)
        house = open_house(stored.data, stored.name)
        _check_rooms(house, stored.name)
        if unplaced := unplaced_in(house):
            agents = filter(None, (job.agent_for(room.outline.room_type) for room in house.rooms))
            with errors_at(stored.name):
                check_names(unplaced, [name for agent in agents for name in agent.rules.catalog])
        named = read_house(stored.data, stored.name, [])
        rooms = with_wells([freed(x, named_in(x, job.free)) for x in _with_ids(house, named)], house.ceiling_height)
    except InputError as error:
        return error
    # The key comes from the outlines alone, so a house's place in a stream and its old objects do not affect it.
    shapes = [replace(room.outline, id="", room_type="", borrowed=None) for room in house.rooms]
    # Fields that are empty are left out, so that new ones do not change the furniture of a seed.
    text = msgspec.json.encode(shapes).replace(b',"borrowed":null', b"").replace(b',"level":0', b"")
    digest = hashlib.sha256(text.replace(b',"holes":[],"ceiling_height":null', b"")).digest()
    key, notes = (job.seed, int.from_bytes(digest[:8])), list[str]()
    brief = for_home(job.brief, [room.outline for room in rooms], notes)
    if job.rooms is not None:
        brief = _less_what_stays(brief, [room for room in rooms if room.outline.id not in job.rooms], notes)
    whole = [cleared(room, job.keep) for room in rooms]
    work = Work(stored, house, key, list(map(without_contents, whole)), whole, brief, notes=notes, unplaced=unplaced)
    work.household = job.household or (household_of(named.household) if named.household else None)
    work.outlines = dict(_outlines_to_furnish(work, job))
    for index in set(range(len(rooms))).difference(work.outlines, work.failed, work.unknown):
        work.kept[index] = rooms[index]
    if job.is_home and not job.only_wishes:
        work.kept = with_appliances(work.kept, list(work.outlines), notes)
    return work


def alternative_to(earlier: Sequence[Work], job: Refurnishing) -> Work:
    """The same house from the start, with a key of its own."""
    work = start_work(earlier[0].stored, job)
    assert isinstance(work, Work)
    work.key, work.earlier = (*work.key, len(earlier)), [each.furnished for each in earlier]
    return work


def _less_what_stays(brief: Brief, staying: Sequence[Room], notes: list[str]) -> Brief:
    for room in staying:
        unmet = (x for x, is_met in check_brief(room, Brief((), brief.exclusions, rooms=brief.rooms)) if not is_met)
        notes += [f"{room.outline.id} stays as it is, so this is not met there: {wish}." for wish in unmet]
    counts = (Count(x.name, x.least - sum(number_of(x.name, room) for room in staying)) for x in brief.counts)
    return replace(brief, counts=tuple(count for count in counts if count.least > 0))


def _with_ids(house: OpenHouse, with_ids: House) -> list[Room]:
    return [
        Room(
            room.outline,
            tuple(replace(x, id=y.id, fixed=y.fixed) for x, y in zip(room.pieces, named.pieces, strict=True)),
        )
        for room, named in zip(house.rooms, with_ids.rooms, strict=True)
    ]


def _check_rooms(house: OpenHouse, name: str) -> None:
    if not house.rooms:
        raise InputError(f"{name}: it has no room to furnish.")
    if len({name for name, _ in house.names}) < len(house.rooms):
        raise InputError(f"{name}: $.rooms: two rooms have one id. Give each its own.")
    across = np.ptp([point for room in house.rooms for point in room.outline.polygon], axis=0).max()
    if across > MOST_ACROSS:
        raise InputError(f"{name}: it is {across:g} across, and the limit is {MOST_ACROSS:g} m. Is it in metres?")


def _outlines_to_furnish(work: Work, job: Refurnishing) -> Iterator[tuple[int, Outline]]:
    """Yield the rooms that have an agent. Record in `work` those of unknown type, and those that are at fault."""
    for index, ((_, spelt), room) in enumerate(zip(work.house.names, work.house.rooms, strict=True)):
        read = room.outline
        if job.room is not None and not names_room(job.room, read):
            continue
        if job.rooms is not None and read.id not in job.rooms:
            continue
        # The file's own type comes first: a `guest_bedroom` is read as a bedroom, but may have its own rule book.
        kinds = (canonical(spelt), read.room_type)
        agent = next(filter(None, map(job.agent_for, kinds)), None)
        if agent is None and job.is_home and (agent := job.agent_for(type_in_edition(kinds[1], job.setup.edition))):
            kind = one(agent.rules.room_type.replace("_", " "))
            work.notes.append(f"{read.id} is furnished as {kind}, for edition {job.setup.edition} has no {kinds[1]}.")
        if agent is None:
            # A known type has no agent if `--room` left it out.
            work.unknown += [] if read.room_type in job.setup.room_types else [index]
            continue
        try:
            if work.kept[index].pieces and isinstance(agent, Player) and not job.only_wishes:
                check_objects(work.kept[index], agent.task.book.catalog)
            openings, kind = (read.doors, read.windows, read.open_edges), agent.rules.room_type
            outline = make_outline(read.polygon, *openings, id=read.id, room_type=kind, holes=read.holes)
            yield index, replace(outline, level=read.level)
        except InputError as error:
            work.failed[index] = str(error).rstrip(".")
