"""The straight walls of a clockwise polygon, and where on them a loosely drawn segment lies."""

import math
from collections.abc import Sequence

from msgspec import Struct

from rlss_env._geometry.outlines.polygon import show
from rlss_env._scene import Opening, Point
from substructures._files import InputError
from substructures._sums import sum_in_order

# How far off its wall an opening may be drawn: about the thickness of an outer wall.
SNAP = 0.3
# A vertex this near the line between its neighbours is no corner, only the rounding of a slanted wall.
STRAIGHT = 1.5e-3
EPSILON = 1e-6


class Wall(Struct, frozen=True):
    """A straight wall from one corner to the next. `stops` are the polygon's vertices in between."""

    start: Point
    end: Point
    length: float
    direction: Point
    stops: tuple[Point, ...] = ()

    def along(self, point: Point) -> float:
        """How far from the start the wall's nearest point is."""
        dx, dz = self.direction
        return min(max((point[0] - self.start[0]) * dx + (point[1] - self.start[1]) * dz, 0.0), self.length)

    def at(self, along: float) -> Point:
        return self.start[0] + along * self.direction[0], self.start[1] + along * self.direction[1]

    def distance(self, point: Point) -> float:
        return math.dist(point, self.at(self.along(point)))

    def cosine(self, other: "Wall") -> float:
        return self.direction[0] * other.direction[0] + self.direction[1] * other.direction[1]


class Stretch(Struct, frozen=True):
    """Part of the wall with index `wall`, in metres from its start."""

    wall: int
    low: float
    high: float

    @property
    def width(self) -> float:
        return self.high - self.low


def wall_between(start: Point, end: Point, stops: tuple[Point, ...] = ()) -> Wall:
    length = math.dist(start, end)
    direction = ((end[0] - start[0]) / length, (end[1] - start[1]) / length) if length else (1.0, 0.0)
    return Wall(start, end, length, direction, stops)


def straight_walls(polygon: Sequence[Point]) -> list[Wall]:
    """The polygon's edges, with those that continue in a straight line joined."""
    count = len(polygon)
    # The least vertex is on the convex hull, so it is a corner however finely a curve is drawn.
    first = polygon.index(min(polygon))
    walls = []
    start = polygon[first]
    stops: list[Point] = []
    for index in range(first + 1, first + count):
        vertex, following = polygon[index % count], polygon[(index + 1) % count]
        line = wall_between(start, following)
        if line.distance(vertex) <= STRAIGHT and all(line.distance(stop) <= STRAIGHT for stop in stops):
            stops.append(vertex)
        else:
            walls.append(wall_between(start, vertex, tuple(stops)))
            start, stops = vertex, []
    walls.append(wall_between(start, polygon[first], tuple(stops)))
    return walls


def locate(walls: Sequence[Wall], opening: Opening, place: str) -> list[Stretch]:
    """The consecutive stretches that `opening` covers, clockwise. `place` names it in an error."""
    from_start = [wall.distance(opening.start) for wall in walls]
    from_end = [wall.distance(opening.end) for wall in walls]
    gap, point = max((min(from_start), opening.start), (min(from_end), opening.end))
    if gap > SNAP + EPSILON:
        raise InputError(
            f"{place} has an end at {show(point)}, {gap:.3g} m from the nearest wall. "
            f"Put both ends on the polygon, or within {SNAP} m of it."
        )
    from_both = list(map(max, from_start, from_end))
    if min(from_both) <= gap + EPSILON:
        index = from_both.index(min(from_both))
        low, high = sorted((walls[index].along(opening.start), walls[index].along(opening.end)))
        return [Stretch(index, low, high)]
    start, end = (
        offset_of(walls, index, walls[index].along(point))
        for index, point in (
            (from_start.index(min(from_start)), opening.start),
            (from_end.index(min(from_end)), opening.end),
        )
    )
    stretches = min(stretches_between(walls, start, end), stretches_between(walls, end, start), key=_total_width)
    stretches = _without_returns(walls, stretches, wall_between(opening.start, opening.end))
    # A half circle is 1.57 times as long as its diameter. With a longer detour, the opening crosses the room.
    if _total_width(stretches) > 1.6 * opening.width + SNAP:
        raise InputError(
            f"{place} runs across the room, from {show(opening.start)} to {show(opening.end)}. "
            "Draw it along a wall, with a segment for each wall that it covers."
        )
    return stretches


def offset_of(walls: Sequence[Wall], index: int, along: float) -> float:
    """The distance round the room from the start of the first wall."""
    return sum_in_order(wall.length for wall in walls[:index]) + along


def stretches_between(walls: Sequence[Wall], start: float, end: float) -> list[Stretch]:
    """The stretches passed going clockwise from `start` to `end`, which are distances along the perimeter."""
    perimeter = sum_in_order(wall.length for wall in walls)
    low = start % perimeter
    high = low + (end - start) % perimeter
    stretches = []
    for index in [*range(len(walls))] * 2:
        length = walls[index].length
        if min(high, length) - max(low, 0.0) > EPSILON:
            stretches.append(Stretch(index, max(low, 0.0), min(high, length)))
        low, high = low - length, high - length
    return stretches


def _total_width(stretches: Sequence[Stretch]) -> float:
    return sum_in_order(stretch.width for stretch in stretches)


def _without_returns(walls: Sequence[Wall], stretches: list[Stretch], line: Wall) -> list[Stretch]:
    """Drop a short first or last stretch that lies on a side wall.

    If an opening is drawn off its wall beside a corner, its end may be nearest to a side wall that it does not cover.
    """

    def is_return(stretch: Stretch) -> bool:
        return stretch.width <= SNAP + EPSILON and abs(walls[stretch.wall].cosine(line)) < 0.5

    if len(stretches) > 1 and is_return(stretches[0]):
        stretches = stretches[1:]
    if len(stretches) > 1 and is_return(stretches[-1]):
        stretches = stretches[:-1]
    return stretches
