"""The geometry of stairs, for drawing, 3D, walking and generating alike.

Stairs are a piece in the lower room. Their box is their footprint, their front is their foot, and `leads_to` is the id
of the room on the next level. A `shape` turns left or right as seen by someone who climbs. In these plans the foot
is at the bottom of the page:

    straight      l_left             u_left
      head         +-------+        +-------+
      +---+   head | < < + |        | + < + |
      | ^ |        +---+ ^ |        | v | ^ |
      | ^ |            | ^ |        | v | ^ |
      +---+            +---+        +---+---+
      foot             foot         head foot

The last riser is the edge of the upper floor, so the top tread is one step below that floor. `stairs_size` gives a box,
`flight_of` the steps in it, and `staircases` all that a house's stairs mean for the floors above.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.frames import Corners, line_of, strip, to_plan
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._scene import (
    SLAB,
    Edge,
    Opening,
    Outline,
    Piece,
    Point,
    Room,
    StairShape,
    divided,
    edges_of,
    floor_heights,
    record_of,
)

STAIRS = "stairs"
# The free floor at each end, the width of a usual flight, and the clear height over a tread.
LANDING, FLIGHT_WIDTH, HEADROOM = 0.9, 0.9, 2.0
RAIL_HEIGHT = 0.9
# A step is comfortable if two risers and a going add up to a pace.
_PACE, _USUAL_RISER, _HIGHEST_RISER, _LOWEST_RISER = 0.63, 0.19, 0.2, 0.14
_MOST_RISERS, _USUAL_GOING = 60, 0.25
# Nobody falls through a gap as narrow as this, so it needs no rail.
_GAP, _WALL, _HAIR = 0.15, 0.1, 1e-4


class Tread(NamedTuple):
    """A step or a corner landing. `corners` run clockwise, and `height` is that of its top above the lower floor."""

    corners: Corners
    height: float


class Flight(NamedTuple):
    """All the steps of one staircase, in the plan's coordinates.

    Attributes:
        treads: From the lowest up. An L has one corner landing among them, and a U two, which may be equally high.
        line: The middle of the way up, from the `foot` to the `head`, by its ends and its bends.
        foot: The edge of the first riser. It runs with the free floor on its right, as a room's opening does.
        head: The edge of the last riser, with the upper floor on its right.
        rise: From floor to floor.
        riser: The height of one step, which is also that from the last tread to the upper floor.
        going: The depth of the shortest tread.
    """

    treads: tuple[Tread, ...]
    line: tuple[Point, ...]
    foot: Opening
    head: Opening
    rise: float
    riser: float
    going: float

    @property
    def foot_zone(self) -> Corners:
        """The floor that stays free in the lower room."""
        return strip(self.foot, LANDING)

    @property
    def head_zone(self) -> Corners:
        """The floor that stays free in the upper room."""
        return strip(self.head, LANDING)

    def over(self, height: float = 0.0) -> BaseGeometry:
        """The plan of the treads that are higher than this, as one polygon."""
        parts = [shapely.Polygon(tread.corners) for tread in self.treads if tread.height > height]
        grown = shapely.union_all(shapely.buffer(parts, _HAIR, join_style="mitre")) if parts else shapely.Polygon()
        return grown.buffer(-_HAIR, join_style="mitre").simplify(_HAIR)

    def well(self, slab: float = SLAB) -> BaseGeometry:
        """The hole that the floor above needs, for `HEADROOM` over every tread."""
        return self.over(self.rise - slab - HEADROOM)


class Staircase(NamedTuple):
    """Stairs that join two rooms of a house.

    Attributes:
        piece: The stairs, whose own height may be less than the `flight`'s rise.
        lower: The index of their room.
        upper: The index of the room that they lead to.
        base: The height of the lower room's floor above the ground floor.
        flight: Their steps, with heights above `base`.
        well: The hole in the lower level's ceilings and in the upper level's floors.
        rails: The edges of the well that one could fall from. Each has the upper floor on its right.
    """

    piece: Piece
    lower: int
    upper: int
    base: float
    flight: Flight
    well: BaseGeometry
    rails: tuple[Edge, ...]


def is_stairs(piece: Piece) -> bool:
    return record_of(piece).name == STAIRS


def stairs_size(shape: StairShape | None, rise: float) -> tuple[float, float, float]:
    """The width, depth and height of comfortable stairs with flights of `FLIGHT_WIDTH`. `rise` is floor to floor.

    The flights of an L can be given other lengths, by moving whole goings from its depth to its width or back.
    """
    risers = max(math.ceil(rise / _USUAL_RISER - 1e-9), 4)
    going, kind = _PACE - 2 * rise / risers, (shape or "straight")[0]
    if kind == "l":
        second = (risers - 2) // 3
        width, depth = FLIGHT_WIDTH + second * going, FLIGHT_WIDTH + (risers - 2 - second) * going
    elif kind == "u":
        width, depth = 2 * FLIGHT_WIDTH, FLIGHT_WIDTH + (risers - 2) // 2 * going
    else:
        width, depth = FLIGHT_WIDTH, (risers - 1) * going
    return round(width, 3), round(depth, 3), rise


def flight_of(piece: Piece, rise: float | None = None) -> Flight:
    """The most comfortable steps that fill the piece's box. `rise` is from floor to floor, by default its height."""
    rise, kind = piece.size[2] if rise is None else rise, (piece.shape or "straight")[0]
    x, z, least = piece.size[0] / 2, piece.size[1] / 2, min(piece.size[:2])
    # These are laid out for a left turn, from the foot at +z. A rectangle is (x0, z0, x1, z1).
    if kind == "l":
        wide = min(FLIGHT_WIDTH, max(least - _USUAL_GOING, least / 2))
        runs, turns = [2 * z - wide, 2 * x - wide], 1
        line = [(wide / 2 - x, z), (wide / 2 - x, wide / 2 - z), (x, wide / 2 - z)]
        head, deep = ((x, -z), (x, wide - z)), wide
    elif kind == "u":
        wide, deep = x, min(x, z)
        runs, turns = [2 * z - deep] * 2, 1
        line = [(-x / 2, z), (-x / 2, deep / 2 - z), (x / 2, deep / 2 - z), (x / 2, z)]
        head = (x, z), (0.0, z)
    else:
        wide, deep, runs, turns = 2 * x, 0.0, [2 * z], 0
        line, head = [(0.0, z), (0.0, -z)], ((-x, -z), (x, -z))
    risers, counts = _steps(rise, runs, turns, is_u=kind == "u")
    boxes = [(-x, b, wide - x, a) for a, b in divided((z, deep - z), counts[0])]
    boxes += [(-x, -z, wide - x, deep - z)] * turns
    if kind == "l":
        boxes += [(a, -z, b, deep - z) for a, b in divided((wide - x, x), counts[1])]
    elif kind == "u":
        boxes += [(0.0, -z, x, deep - z), *((0.0, a, x, b) for a, b in divided((deep - z, z), counts[1]))]
    # Where a U has a step too many, its two landings are one.
    spare = len(boxes) - (risers - 1)
    heights = [(k + 1 - spare * (k > counts[0])) * rise / risers for k in range(len(boxes))]
    side = -1 if (piece.shape or "").endswith("right") else 1

    def placed(points: Sequence[Point]) -> list[Point]:
        """Mirroring reverses the order too, so that right stays right."""
        return to_plan(piece, [(side * right, ahead) for right, ahead in points[::side]])

    rings = (placed([(x0, z0), (x0, z1), (x1, z1), (x1, z0)]) for x0, z0, x1, z1 in boxes)
    return Flight(
        tuple(Tread((a, b, c, d), height) for (a, b, c, d), height in zip(rings, heights, strict=True)),
        tuple(placed(line)[::side]),
        Opening(*placed([(wide - x, z), (-x, z)])),
        Opening(*placed(head)),
        rise,
        rise / risers,
        min(run / count for run, count in zip(runs, counts, strict=True)),
    )


def _steps(rise: float, runs: list[float], turns: int, is_u: bool) -> tuple[int, list[int]]:
    """The number of risers, and that of the treads in each run."""

    def shared(risers: int) -> list[int]:
        treads = risers - 1 - turns
        if is_u or not turns:
            return [treads // len(runs)] * len(runs)
        first = min(max(round(treads * runs[0] / (runs[0] + runs[1] or 1.0)), 1), treads - 1)
        return [first, treads - first]

    def discomfort(risers: int) -> float:
        return max(abs(2 * rise / risers + run / n - _PACE) for run, n in zip(runs, shared(risers), strict=True))

    fewest = min(max(math.ceil(rise / _HIGHEST_RISER - 1e-9), 2 + 2 * turns), _MOST_RISERS)
    risers = min(range(fewest, min(max(int(rise / _LOWEST_RISER), fewest), _MOST_RISERS) + 1), key=discomfort)
    return risers, shared(risers)


def staircases(rooms: Sequence[Room], ceiling: float | None = None) -> list[Staircase]:
    """Every piece that leads to a room on the next level up. `ceiling` is the house's `ceiling_height`."""
    leading = [(k, piece) for k, room in enumerate(rooms) for piece in room.pieces if piece.leads_to is not None]
    if not leading:
        return []
    heights, found = floor_heights(rooms, ceiling), []
    for lower, piece in leading:
        level = rooms[lower].outline.level
        above = {k: room.outline for k, room in enumerate(rooms) if room.outline.level == level + 1}
        upper = next((k for k, outline in above.items() if outline.id == piece.leads_to), None)
        if upper is not None:
            flight = flight_of(piece, heights[level + 1] - heights[level])
            well = _well(flight, flight.rise - ceiling if ceiling else SLAB, above, upper)
            rails = tuple(rail for outline in above.values() for rail in _rails(flight, well, outline))
            found.append(Staircase(piece, lower, upper, heights[level], flight, well, rails))
    return found


def _well(flight: Flight, slab: float, above: dict[int, Outline], upper: int) -> BaseGeometry:
    """Another room that is over only the lower half of the stairs keeps its floor and its wall, as box rooms do."""
    well, top = flight.well(slab), flight.over(flight.rise / 2).buffer(-_WALL)
    for floor in (floor_of(outline) for k, outline in above.items() if k != upper):
        if floor.intersects(well.buffer(-_HAIR)) and not floor.intersects(top):
            well -= floor.buffer(_WALL, join_style="mitre") - floor_of(above[upper])
    parts = shapely.get_parts(well.buffer(-_HAIR, join_style="mitre").buffer(_HAIR, join_style="mitre"))
    return max(parts, key=lambda part: part.area, default=shapely.Polygon()).simplify(_HAIR)


def _rails(flight: Flight, well: BaseGeometry, outline: Outline) -> Iterator[Edge]:
    """The parts of the well's edge that have this room's floor beside them, and no wall."""
    floor = floor_of(outline)
    if well.is_empty or not shapely.dwithin(floor, well, _GAP):
        return
    gaps = [line_of(x).buffer(0.01) for x in (*outline.open_edges, *outline.doors)]
    walls = floor.boundary - shapely.union_all(gaps)
    way_off = shapely.Polygon(strip(flight.head, 2 * _GAP, past=_HAIR))
    corners = shapely.get_coordinates(ring := shapely.get_exterior_ring(well))[:-1].tolist()
    corners = [(x, z) for x, z in corners[:: 1 if shapely.is_ccw(ring) else -1]]
    for edge in (Opening(*ends) for ends in edges_of(corners)):
        beside = shapely.LineString((edge.at(0, _GAP), edge.at(edge.width, _GAP))).intersection(floor) - way_off
        for part in (part for part in shapely.get_parts(beside) if part.length > _GAP):
            low, high = sorted(edge.offsets(part.coords[k])[0] for k in (0, -1))
            if not walls.intersects(shapely.LineString([edge.at((low + high) / 2, k) for k in (-0.01, _GAP)])):
                yield edge.at(low), edge.at(high)
