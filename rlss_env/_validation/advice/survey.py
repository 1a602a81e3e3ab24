"""The measurements of a room that several guidelines need: gaps, and the free floor at each side of a thing."""

import math
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
import shapely

from rewards import _guidelines as g
from rewards._guidelines import Kind
from rlss_env._geometry import Shapes, floor_of, footprint, line_of, rectangles
from rlss_env._scene import NARROWEST_ENTRY, Outline, Point
from rlss_env._validation.advice.things import BEDS, KITCHEN, Thing, turn_between

Side = Literal["front", "back", "left", "right"]
# What one sits at. A dressing table and a piano are cabinets to the guidelines.
SAT_AT = (Kind.DINING, Kind.DESK, Kind.ISLAND, Kind.CABINET)
# For a kind, those that belong at its sides, and so are not in its way.
_BELONGING: dict[Kind, Collection[Kind]] = {
    **dict.fromkeys((Kind.DINING, Kind.DESK, Kind.ISLAND), (Kind.SEAT,)),
    **dict.fromkeys((Kind.SOFA, Kind.ARMCHAIR), (Kind.COFFEE,)),
    Kind.SEAT: SAT_AT,
}
# The way out of each side, in degrees from the way that the thing faces.
_OUTWARD: dict[Side, float] = {"front": 0.0, "right": 90.0, "back": 180.0, "left": 270.0}
_ROUND_A_CORNER = 26.0
_HAIR = 0.002


class Depths(NamedTuple):
    """How far it is from one side of a thing to a wall, and to anything at all. Both end at FARTHEST.

    `limit` names what ends the free floor. If that is a thing, `others` has it.
    """

    to_wall: float
    free: float
    limit: str
    others: tuple[Thing, ...] = ()


class Survey:
    """Of the `contents`, the `things` are judged. The `solids` stand on the floor, and `furniture` can be arranged."""

    def __init__(self, outline: Outline, contents: list[Thing]) -> None:
        self.outline, self.contents, self.floor = outline, contents, floor_of(outline)
        self.things = [thing for thing in contents if thing.is_judged]
        self.solids = [thing for thing in self.things if thing.is_solid]
        self.furniture = [x for x in self.solids if x.kind not in (Kind.SCREEN, Kind.HEATER, Kind.BUILT_IN)]
        self.entries = [x for x in (*outline.doors, *outline.open_edges) if x.width >= NARROWEST_ENTRY]
        self.pillars = [shapely.Polygon(hole) for hole in outline.holes]
        shapes = rectangles([footprint(thing.piece) for thing in self.things])
        self.shapes: dict[Thing, shapely.Polygon] = dict(zip(self.things, shapes, strict=True))
        self._gaps = {
            x: dict(zip(self.things, shapely.distance(self.shapes[x], shapes).tolist(), strict=True))
            for x in self.things
        }
        self._sides: dict[Thing, dict[Side, Depths]] = {}

    @cached_property
    def stretches(self) -> list[shapely.LineString]:
        """Each unbroken stretch of wall, from one entry to the next."""
        openings = shapely.union_all([line_of(entry).buffer(_HAIR, cap_style="flat") for entry in self.entries])
        walls = shapely.line_merge(shapely.MultiLineString(self.outline.edges).difference(openings))
        return [part for part in shapely.get_parts(walls) if part.length > _HAIR]

    @cached_property
    def walls(self) -> Shapes:
        """The straight parts of the `stretches`."""
        ends = [edge for stretch in self.stretches for edge in pairwise(stretch.coords)]
        return np.asarray(shapely.linestrings(np.array(ends, dtype=float).reshape(-1, 2, 2)))

    def of(self, *kinds: Kind) -> list[Thing]:
        return [thing for thing in self.things if thing.kind in kinds]

    def solid(self, *kinds: Kind) -> list[Thing]:
        return [thing for thing in self.solids if thing.kind in kinds]

    def gap(self, a: Thing, b: Thing) -> float:
        return self._gaps[a][b]

    def near(self, thing: Thing, kinds: Collection[Kind], within: float = math.inf) -> list[Thing]:
        """The other things of these kinds that are less than so far away, the nearest first."""
        gaps = self._gaps[thing]
        return sorted((x for x in self.of(*kinds) if x is not thing and gaps[x] < within), key=gaps.__getitem__)

    def to_window(self, point: Point) -> float:
        return min((line_of(x).distance(shapely.Point(point)) for x in self.outline.windows), default=math.inf)

    def sides(self, thing: Thing) -> dict[Side, Depths]:
        if thing not in self._sides:
            walls = self.walls[shapely.dwithin(self.walls, self.shapes[thing], g.FARTHEST)]
            others = [other for other in self.solids if self._is_in_the_way(other, thing)]
            shapes = np.array([*walls, *self.pillars, *map(self.shapes.get, others)], dtype=object)
            limits: list[str | Thing] = [*["the wall"] * len(walls), *["a pillar"] * len(self.pillars), *others]
            self._sides[thing] = {side: _nearest(_depths(thing, side, shapes), limits, len(walls)) for side in _OUTWARD}
        return self._sides[thing]

    def flanks(self, thing: Thing) -> list[Depths]:
        """Its left and its right side, the tighter one first."""
        return sorted((self.sides(thing)[side] for side in ("left", "right")), key=lambda depths: depths.free)

    def _is_in_the_way(self, other: Thing, thing: Thing) -> bool:
        gap = self.gap(thing, other)
        if other is thing or gap >= g.FARTHEST or other.kind in _BELONGING.get(thing.kind, ()):
            return False
        if (thing.kind, other.kind) == (Kind.CABINET, Kind.SEAT):
            return gap > 0
        is_one_kitchen = thing.kind in KITCHEN and other.kind in KITCHEN and gap < g.TOUCHING
        return not (is_one_kitchen and turn_between(thing.piece, other.piece) > _ROUND_A_CORNER)


def _nearest(depths: list[float], limits: list[str | Thing], walls: int) -> Depths:
    """The walls come first in both lists."""
    to_wall = min([g.FARTHEST, *depths[:walls]])
    free, limit = min([(g.FARTHEST, "nothing"), *zip(depths, limits, strict=True)], key=lambda pair: pair[0])
    return Depths(to_wall, free, limit.name, (limit,)) if isinstance(limit, Thing) else Depths(to_wall, free, limit)


def _depths(thing: Thing, side: Side, shapes: Shapes) -> list[float]:
    """How far each shape is, in a lane that leads from the thing's middle out through one side."""
    turn = math.radians(thing.piece.yaw + _OUTWARD[side])
    axes = np.array([[math.cos(turn), math.sin(turn)], [-math.sin(turn), math.cos(turn)]])
    half_lane, edge = (
        x / 2 for x in ((thing.width, thing.depth) if side in ("front", "back") else (thing.depth, thing.width))
    )
    low, high = min(g.INSET, half_lane / 2) - half_lane, half_lane - min(g.INSET, half_lane / 2)
    if thing.kind in BEDS and side in ("left", "right") and half_lane > g.HEAD:
        low, high = (g.HEAD - half_lane, high) if side == "left" else (low, half_lane - g.HEAD)
    seen = shapely.transform(shapes, lambda points: (points - thing.piece.center) @ axes)
    inside = shapely.intersection(seen, shapely.box(low, 0.0, high, edge + g.FARTHEST))
    near = shapely.bounds(inside)[:, 1] - edge
    # A measured piece may reach a little way into its wall or its neighbour.
    return list(map(float, np.where(near > -g.OVERLAP, np.maximum(near, 0.0), g.FARTHEST)))
