"""Doorways, door frames, open connections and the front door (ProcTHOR, appendix B.4)."""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from random import Random
from typing import Literal, NamedTuple

from msgspec.structs import replace

from rlss_env._houses.plans.doors import JAMB, DoorWall, Floor, Hung
from rlss_env._houses.plans.links import join, parts_of
from rlss_env._houses.plans.sizes import sizes_of
from rlss_env._houses.plans.spec import HouseSpec
from rlss_env._scene import LONGEST_LEAF, Door, FloorPlan, Opening, Outline
from substructures._catalogs import Asset, Split, thor
from substructures._files import InputError

Kind = Literal["Doorway", "Doorframe", "open"]

# The paper's odds between a kitchen and a living room. All other rooms are joined by doorways.
KITCHEN_LIVING_ODDS: dict[Kind, float] = {"open": 0.375, "Doorframe": 0.375, "Doorway": 0.25}
# THOR's widest single door, 1.081 m, and its jambs.
DOOR_WALL = 1.2
# Draws of all the doors, before those that `can_connect` found are taken.
TRIES = 12
# A smaller room, such as any real kitchen, gets the front door only if no larger one can.
ROOMY = 15.0
# Where the front door goes, lowest first. The paper names the first two. Other types are 2.
_ENTRANCE_RANKS = {"kitchen": 0, "living_room": 0, "hallway": 1, "bathroom": 3}


class _Ways(NamedTuple):
    doors: list[Hung]
    open_walls: list[DoorWall]


def draw_kind(one: str, other: str, rng: Random) -> Kind:
    """How two rooms of these types are joined."""
    if {one, other} != {"kitchen", "living_room"}:
        return "Doorway"
    return rng.choices(list(KITCHEN_LIVING_ODDS), list(KITCHEN_LIVING_ODDS.values()))[0]


def connect(spec: HouseSpec, outlines: Sequence[Outline], rng: Random, split: Split) -> tuple[Outline, ...]:
    """The outlines of `floor_plan` with a way to every room, and a front door."""
    house = _House(spec, outlines)
    for _ in range(TRIES):
        if ways := house.draw_ways(rng, split):
            return _with_ways(outlines, ways)
    if not (ways := house.sure_ways()):
        raise InputError(
            f"These rooms cannot be joined as the spec {spec.name!r} demands. "
            f"Give neighbours a shared edge of at least {DOOR_WALL} m, as floor_plan does."
        )
    doors = [door._replace(asset=rng.choice(_models("Doorway", split, LONGEST_LEAF))) for door in ways.doors]
    return _with_ways(outlines, _Ways(doors, []))


def can_connect(spec: HouseSpec, outlines: Sequence[Outline]) -> bool:
    """If so, `connect` succeeds with any generator and any split."""
    return _House(spec, outlines).sure_ways() is not None


class _House:
    def __init__(self, spec: HouseSpec, outlines: Sequence[Outline]) -> None:
        self.root = parts_of(spec)
        self.outlines = outlines
        self.types = [outline.room_type for outline in outlines]
        self.areas = [outline.area for outline in outlines]
        self.walls = _door_walls(outlines)
        # No larger than people's homes are, so wall is scarce.
        self.is_small = sum(self.areas) <= sum(sizes_of(room_type).real[1] for room_type in self.types)

    def sure_ways(self) -> _Ways | None:
        """The same at every call, and with the widest single door, so that any other can take its place."""
        return self.draw_ways(Random(0), None)

    def draw_ways(self, rng: Random, split: Split | None) -> _Ways | None:
        """None if a door found no place. Without a split, every way is the widest single doorway."""
        pairs = self._draw_pairs(rng)
        if pairs is None:
            return None
        floor = Floor(self.outlines, self.areas, self.is_small)
        ways = _Ways([], [])
        wanted = []
        for one, other in pairs:
            walls = self.walls[one, other]
            kind = draw_kind(self.types[one], self.types[other], rng) if split else "Doorway"
            if kind == "open":
                ways.open_walls.append(max(walls, key=lambda wall: wall.length))
                floor.open_up(ways.open_walls[-1])
            else:
                wanted.append((walls, kind))
        # The doors with the least choice go first.
        wanted.sort(key=lambda want: sum(wall.length for wall in want[0]))
        for walls, kind in [*wanted, (self._draw_front_walls(rng), "Doorway")]:
            door = self._hang(floor, walls, kind, rng, split) if walls else None
            if door is None:
                return None
            ways.doors.append(door)
        return ways

    def _draw_pairs(self, rng: Random) -> list[tuple[int, int]] | None:
        pairs = []
        for zone in self.root.zones():
            possible = [link for link in zone.links if link.rooms in self.walls]
            possible.sort(key=lambda link: (link.cost, self._preference(link.rooms), rng.random()))
            links = join(zone, possible, lambda *_: True)
            if links is None:
                return None
            pairs += [link.rooms for link in links]
        return pairs

    def _preference(self, rooms: tuple[int, int]) -> int:
        """Among equal links: a kitchen opens on its living room, and a hallway is there for its doors."""
        types = {self.types[room] for room in rooms}
        if types == {"kitchen", "living_room"}:
            return -2
        return -("hallway" in types)

    def _draw_front_walls(self, rng: Random) -> list[DoorWall]:
        """The outside walls of one room of the best rank that the spec has, which may be none."""
        ranks = {room: _ENTRANCE_RANKS.get(self.types[room], 2) for room in self.root.gates}
        best = min(ranks.values(), default=0)
        rooms = [room for room, rank in ranks.items() if rank == best and (room, None) in self.walls]
        rooms = [room for room in rooms if self.areas[room] >= ROOMY] or rooms
        return self.walls[rng.choice(rooms), None] if rooms else []

    def _hang(self, floor: Floor, walls: list[DoorWall], kind: Kind, rng: Random, split: Split | None) -> Hung | None:
        if split is None:
            return floor.hang(walls, _models(kind, None, LONGEST_LEAF)[-1], rng)
        types = {self.types[room] for room in (walls[0].room, walls[0].behind) if room is not None}
        single = not types.isdisjoint({"bathroom", "hallway"}) or (self.is_small and kind == "Doorway")
        models = _models(kind, split, LONGEST_LEAF if single else math.inf)
        widest = max(wall.length for wall in walls) - 2 * JAMB
        asset = rng.choice([model for model in models if model.size[0] <= widest])
        return floor.hang([wall for wall in walls if asset.size[0] <= wall.length - 2 * JAMB], asset, rng)


@cache
def _models(kind: Kind, split: Split | None, widest: float) -> list[Asset]:
    """Narrowest first."""
    assets = (each for each in thor().assets if each.type == kind and each.is_in(split))
    return sorted((each for each in assets if each.size[0] <= widest), key=lambda each: each.size[0])


def _door_walls(outlines: Sequence[Outline]) -> dict[tuple[int, int | None], list[DoorWall]]:
    """The edges that can take a door, by their room and a later room behind them, or None."""
    walls = defaultdict(list)
    for face, room, behind, _ in FloorPlan(tuple(outlines)).walls:
        if (behind is None or room < behind) and face.width >= DOOR_WALL:
            walls[room, behind].append(DoorWall(face.start, face.end, face.width, room, behind))
    return dict(walls)


def _with_ways(outlines: Sequence[Outline], ways: _Ways) -> tuple[Outline, ...]:
    doors: dict[int | None, list[Door]] = defaultdict(list)
    open_edges: dict[int | None, list[Opening]] = defaultdict(list)
    for door in ways.doors:
        doors[door.wall.room].append(_seen_from(door.wall.room, door))
        if door.wall.behind is not None:
            doors[door.wall.behind].append(_seen_from(door.wall.behind, door))
    for wall in ways.open_walls:
        open_edges[wall.room].append(Opening(wall.start, wall.end))
        open_edges[wall.behind].append(Opening(wall.end, wall.start))
    return tuple(
        replace(outline, doors=tuple(doors[room]), open_edges=tuple(open_edges[room]))
        for room, outline in enumerate(outlines)
    )


def _seen_from(room: int, door: Hung) -> Door:
    wall, along, asset, into = door
    start, end = wall.at(along), wall.at(along + asset.size[0])
    # At the nearer end of the wall, so that the open leaf is out of the way.
    hinge = start if 2 * along + asset.size[0] <= wall.length else end
    if room != wall.room:
        start, end = end, start
    swing: Literal["in", "out", "none"] = "in" if room == into else "out"
    if asset.type == "Doorframe":
        swing = "none"
    return Door(start, end, swing, "start" if hinge == start else "end", asset.id)
