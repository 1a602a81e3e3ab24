"""Doorways, door frames, open connections and the front door (ProcTHOR, appendix B.4)."""

import math
from collections import defaultdict
from collections.abc import Container, Sequence
from functools import cache
from random import Random
from typing import Literal, NamedTuple

from msgspec.structs import replace

from rlss_env._geometry import REAL_DOOR
from rlss_env._houses.models import models_of
from rlss_env._houses.plans.doors import JAMB, DoorPlacer, DoorWall, PlacedDoor
from rlss_env._houses.plans.spec import HouseSpec
from rlss_env._houses.plans.zones import crosses_a_bedroom, demands_an_ensuite, join, tree_of
from rlss_env._scene import LONGEST_LEAF, Door, FloorPlan, Opening, Outline
from substructures._catalogs import Asset, RoomTag, Split, room_is, room_record
from substructures._files import InputError
from substructures._sums import sum_in_order

Kind = Literal["Doorway", "Doorframe", "open"]

# The paper's probabilities for joining a kitchen and a living room. All other rooms are joined by doorways.
KITCHEN_LIVING_ODDS: dict[Kind, float] = {"open": 0.375, "Doorframe": 0.375, "Doorway": 0.25}
# THOR's widest single door, 1.081 m, and its jambs.
DOOR_WALL = 1.2
# How often all the doors are sampled before `connect` falls back to those that `can_connect` found.
TRIES = 12
# A room under this area, such as any kitchen of real size, gets the front door only if no larger room can.
ROOMY = 15.0
# The widths of real doors, frame included. The narrow one, for bathrooms, still lets AI2-THOR's agent through.
NARROW_DOOR, FRONT_DOOR = 0.8, 0.95
REAL_FRAMES: tuple[float, ...] = (0.9, 1.1, 1.4, 1.8)


class _Portals(NamedTuple):
    doors: list[PlacedDoor]
    open_walls: list[DoorWall]


def _may_be_open(one: str, other: str) -> bool:
    return one != other and room_is(one, "open_plan") and room_is(other, "open_plan")


def entrance_rank(room_type: str) -> int:
    """The front door goes in a room of the lowest rank. The paper names kitchens and living rooms."""
    if room_is(room_type, "cooking", "sitting"):
        return 0
    return 1 if room_is(room_type, "circulation") else 3 if room_is(room_type, "dead_end") else 2


def _preference(one: str, other: str) -> int:
    """Break ties between connections, lowest first: those among the living rooms, and then any to a hallway."""
    purposes = room_record(one).purpose, room_record(other).purpose
    return -2 - ("eating" in purposes) if _may_be_open(one, other) else -("circulation" in purposes)


def sample_kind(one: str, other: str, rng: Random) -> Kind:
    """Sample how two rooms of these types are joined."""
    if not _may_be_open(one, other):
        return "Doorway"
    return rng.choices(list(KITCHEN_LIVING_ODDS), list(KITCHEN_LIVING_ODDS.values()))[0]


def sample_pairs(
    spec: HouseSpec, rng: Random, touching: Container[tuple[int, int | None]] | None = None, is_home: bool = True
) -> list[tuple[int, int]] | None:
    """Sample which of the rooms that are `touching` are joined, or None on a failure. By default all rooms touch."""
    types, pairs = spec.room_types, []
    for zone in tree_of(spec).zones():
        possible = [each for each in zone.connections if touching is None or each.rooms in touching]
        possible.sort(key=lambda x: (x.cost, _preference(*(types[k] for k in x.rooms)), rng.random()))
        if (connections := join(zone, possible)) is None:
            return None
        pairs += [connection.rooms for connection in connections]
    return None if is_home and crosses_a_bedroom(types, pairs) and not demands_an_ensuite(spec) else pairs


def connect(spec: HouseSpec, outlines: Sequence[Outline], rng: Random, split: Split) -> tuple[Outline, ...]:
    """Add doors and open edges to the outlines from `floor_plan`, so that every room is reached from a front door."""
    house = _House(spec, outlines)
    for _ in range(TRIES):
        if portals := house.sample_portals(rng, split):
            return _with_portals(outlines, portals)
    if not (portals := house.fallback_portals()):
        raise InputError(
            f"These rooms cannot be joined as the spec {spec.name!r} demands. "
            f"Give neighbours a shared edge of at least {DOOR_WALL} m, as floor_plan does."
        )
    doors = [door._replace(asset=rng.choice(house.models("Doorway", door.wall, split, True))) for door in portals.doors]
    return _with_portals(outlines, _Portals(doors, []))


def can_connect(spec: HouseSpec, outlines: Sequence[Outline]) -> bool:
    """Whether `connect` is sure to succeed, with any random generator and any split."""
    return _House(spec, outlines).fallback_portals() is not None


class _House:
    def __init__(self, spec: HouseSpec, outlines: Sequence[Outline]) -> None:
        self.spec, self.root, self.style, self.outlines = spec, tree_of(spec), spec.style, outlines
        self.types = [outline.room_type for outline in outlines]
        self.areas = [outline.area for outline in outlines]
        self.walls = _door_walls(outlines)
        # In a house of real size wall space is scarce, so doorways are single and go near corners.
        self.is_small = sum_in_order(self.areas) <= sum_in_order(
            self.style.sizes_of(room_type).real[1] for room_type in self.types
        )

    def fallback_portals(self) -> _Portals | None:
        """Portals that are the same at every call. Each is the widest single door, so any other fits in its place."""
        return self.sample_portals(Random(0), None)

    def sample_portals(self, rng: Random, split: Split | None) -> _Portals | None:
        """Sample all the portals, or None if a door finds no place. With no split, all are the widest single door."""
        pairs = sample_pairs(self.spec, rng, self.walls, self.style.is_home)
        if pairs is None:
            return None
        placer = DoorPlacer(self.outlines, self.areas, self.is_small)
        portals = _Portals([], [])
        wanted = []
        for one, other in pairs:
            walls = self.walls[one, other]
            kind = sample_kind(self.types[one], self.types[other], rng) if split else "Doorway"
            if kind == "open":
                portals.open_walls.append(max(walls, key=lambda wall: wall.length))
                placer.open_up(portals.open_walls[-1])
            else:
                wanted.append((walls, kind))
        # Place first the doors that have the least wall to choose from.
        wanted.sort(key=lambda want: sum_in_order(wall.length for wall in want[0]))
        for walls, kind in [*wanted, (self._sample_front_walls(rng), "Doorway")]:
            door = self._hang(placer, walls, kind, rng, split) if walls else None
            if door is None:
                return None
            portals.doors.append(door)
        return portals

    def _adjoins(self, wall: DoorWall, *tags: RoomTag) -> bool:
        return any(room_is(self.types[room], *tags) for room in (wall.room, wall.behind) if room is not None)

    def _sample_front_walls(self, rng: Random) -> list[DoorWall]:
        """Choose the room for the front door and return its outside walls. Empty if no best-ranked room has any."""
        outer = [room for room in self.root.entrances if (room, None) in self.walls]
        hallways = [room for room in outer if room_is(self.types[room], "circulation")]
        if self.style.is_home and hallways:
            return self.walls[rng.choice(hallways), None]
        ranks = {room: entrance_rank(self.types[room]) for room in self.root.entrances}
        best = min(ranks.values(), default=0)
        rooms = [room for room in outer if ranks[room] == best]
        rooms = [room for room in rooms if self.areas[room] >= ROOMY] or rooms
        return self.walls[rng.choice(rooms), None] if rooms else []

    def _hang(
        self, placer: DoorPlacer, walls: list[DoorWall], kind: Kind, rng: Random, split: Split | None
    ) -> PlacedDoor | None:
        if split is None:
            return placer.hang(walls, door_models(kind, None, LONGEST_LEAF)[-1], rng)
        single = self._adjoins(walls[0], "dead_end", "circulation") or (self.is_small and kind == "Doorway")
        models = self.models(kind, walls[0], split, single)
        widest = max(wall.length for wall in walls) - 2 * JAMB
        asset = rng.choice([model for model in models if model.size[0] <= widest])
        return placer.hang([wall for wall in walls if asset.size[0] <= wall.length - 2 * JAMB], asset, rng)

    def models(self, kind: Kind, wall: DoorWall, split: Split, single: bool) -> list[Asset]:
        """The doors or frames that may go in this wall. A real one has a width, and no model."""
        if not self.style.real_doors:
            return door_models(kind, split, LONGEST_LEAF if single else math.inf)
        if kind == "Doorframe" or wall.behind is None:
            widths = REAL_FRAMES if kind == "Doorframe" else (FRONT_DOOR,)
        else:
            widths = (NARROW_DOOR if self._adjoins(wall, "dead_end") else REAL_DOOR,)
        return [Asset(None, kind, (width, 0.1, 2.05)) for width in widths]


@cache
def door_models(kind: Kind, split: Split | None, widest: float) -> list[Asset]:
    """The models of one kind that are no wider than `widest`, narrowest first."""
    return sorted((each for each in models_of(kind, split) if each.size[0] <= widest), key=lambda each: each.size[0])


def _door_walls(outlines: Sequence[Outline]) -> dict[tuple[int, int | None], list[DoorWall]]:
    """The walls long enough for a door, keyed by their room and the later room behind them, or None outside."""
    walls = defaultdict(list)
    for face, room, behind, _ in FloorPlan(tuple(outlines)).walls:
        if (behind is None or room < behind) and face.width >= DOOR_WALL:
            walls[room, behind].append(DoorWall(face.start, face.end, face.width, room, behind))
    return dict(walls)


def _with_portals(outlines: Sequence[Outline], portals: _Portals) -> tuple[Outline, ...]:
    doors: dict[int | None, list[Door]] = defaultdict(list)
    open_edges: dict[int | None, list[Opening]] = defaultdict(list)
    for door in portals.doors:
        doors[door.wall.room].append(_seen_from(door.wall.room, door))
        if door.wall.behind is not None:
            doors[door.wall.behind].append(_seen_from(door.wall.behind, door))
    for wall in portals.open_walls:
        open_edges[wall.room].append(Opening(wall.start, wall.end))
        open_edges[wall.behind].append(Opening(wall.end, wall.start))
    return tuple(
        replace(outline, doors=tuple(doors[room]), open_edges=tuple(open_edges[room]))
        for room, outline in enumerate(outlines)
    )


def _seen_from(room: int, door: PlacedDoor) -> Door:
    """The door as one of its two rooms lists it."""
    wall, along, asset, into = door
    start, end = wall.at(along), wall.at(along + asset.size[0])
    # The hinge is towards the nearer end of the wall, so that the open leaf is out of the way.
    hinge = start if 2 * along + asset.size[0] <= wall.length else end
    if room != wall.room:
        start, end = end, start
    swing: Literal["in", "out", "none"] = "in" if room == into else "out"
    if asset.type == "Doorframe":
        swing = "none"
    return Door(start, end, swing, "start" if hinge == start else "end", asset.id)
