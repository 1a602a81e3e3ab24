"""From rectangles between the middles of walls to each room's polygon, and to what lies behind each of its walls."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rlss_env._geometry import Extent, Span, gaps_between
from rlss_env._houses.plans.grid import grid_of
from rlss_env._houses.plans.homes.parts import Patch
from rlss_env._scene import Point, clockwise_area, edges_of

# Walls stand on a grid of this many lines a metre.
_LINES = 50
# Walls that are nearly in line are put in line.
IN_LINE = 0.09
# No other room may be this near, straight outside a window or the front door.
_OUTLOOK = 1.2


class Face(NamedTuple):
    """A stretch of a room's wall along `axis`, at `level` on the other axis. The room is towards `inward`, 1 or -1."""

    room: int
    axis: int
    level: float
    inward: int
    low: float
    high: float

    @property
    def length(self) -> float:
        return self.high - self.low

    def ends(self) -> tuple[Point, Point]:
        """Its start and end, with the room on the right."""
        low, high, level = round(self.low, 3), round(self.high, 3), round(self.level, 3)
        points = ((level, low), (level, high)) if self.axis else ((low, level), (high, level))
        return points if (self.inward > 0) == bool(self.axis) else (points[1], points[0])

    def between(self, low: float, high: float) -> "Face":
        return Face(self.room, self.axis, self.level, self.inward, low, high)

    def floor(self, depth: float) -> Extent:
        near, far = sorted((self.level, self.level + self.inward * depth))
        return (near, self.low, far, self.high) if self.axis else (self.low, near, self.high, far)


class Shell:
    """The rooms' polygons, with `wall` between them. With none, a polygon also has its neighbours' corners."""

    def __init__(self, polygons: dict[int, tuple[Point, ...]], wall: float) -> None:
        self.wall, self.polygons = wall, polygons
        self.areas = {room: clockwise_area(polygon) for room, polygon in polygons.items()}
        self.faces = {room: list(_faces(room, polygon)) for room, polygon in polygons.items()}

    def reshape(self, room: int, polygon: tuple[Point, ...]) -> None:
        self.polygons[room], self.faces[room] = polygon, list(_faces(room, polygon))

    def stretch(self, room: int) -> float:
        """The room's length over its mean width."""
        return (
            max(max(values) - min(values) for values in zip(*self.polygons[room], strict=True)) ** 2 / self.areas[room]
        )

    def shared(self, room: int, other: int) -> list[Face]:
        """The room's side of the walls between the two."""
        return [
            face.between(max(face.low, back.low), min(face.high, back.high))
            for face in self.faces[room]
            for back in self.faces[other]
            if face.inward != back.inward and face.axis == back.axis and back.low < face.high and face.low < back.high
            if abs((face.level - back.level) * face.inward - self.wall) < 0.005
        ]

    def behind(self, face: Face, room: int) -> Face:
        return Face(room, face.axis, face.level - face.inward * self.wall, -face.inward, face.low, face.high)

    def outside(self, room: int, open_air: Sequence[int] = ()) -> list[Face]:
        """The room's outside walls, which may look onto the rooms of `open_air`."""
        backs = [back for other, faces in self.faces.items() if other not in open_air for back in faces]
        found: list[Face] = []
        for face in self.faces[room]:
            _, axis, level, inward, low, high = face
            near = [
                x
                for x in backs
                if x.inward != inward and x.axis == axis and -0.005 < (level - x.level) * inward < _OUTLOOK
            ]
            found += without(
                face, [(x.low - self.wall, x.high + self.wall) for x in near if x.low < high and low < x.high]
            )
        return found


def without(face: Face, spans: list[Span]) -> list[Face]:
    return [face.between(low, high) for low, high in gaps_between(face.low, face.high, spans) if high > low + 0.01]


def _faces(room: int, polygon: Sequence[Point]) -> Iterator[Face]:
    for (x0, z0), (x1, z1) in edges_of(polygon):
        if x0 == x1:
            yield Face(room, 1, x0, 1 if z1 > z0 else -1, min(z0, z1), max(z0, z1))
        else:
            yield Face(room, 0, z0, -1 if x1 > x0 else 1, min(x0, x1), max(x0, x1))


def _lines(values: set[float], fixed: Sequence[float]) -> tuple[list[float], dict[float, int]]:
    """The grid lines, and the index of the one for each value. A line that is near a `fixed` value is put there."""
    lines, indices, first = list[float](), {}, -math.inf
    for value in sorted(values):
        if value - first > IN_LINE:
            first = value
            lines.append(round(value * _LINES) / _LINES)
        lines[-1] = next((round(each, 3) for each in fixed if abs(each - value) < 1e-6), lines[-1])
        indices[value] = len(lines) - 1
    return lines, indices


def shell_of(patches: Sequence[Patch], wall: float, fixed: Sequence[Extent] = ()) -> Shell | None:
    """None if a room is in pieces, or has a part that the walls use up. The sides of the `fixed` boxes do not move."""
    xs, column = _lines(
        {x.extent[side] for x in patches for side in (0, 2)}, [x[side] for x in fixed for side in (0, 2)]
    )
    zs, row = _lines({x.extent[side] for x in patches for side in (1, 3)}, [x[side] for x in fixed for side in (1, 3)])
    grid, regions, taken = grid_of(len(xs) - 1, len(zs) - 1), dict[int, int](), 0
    columns, rows = grid.before
    for room, (x0, z0, x1, z1) in patches:
        cells = (columns[column[x1]] ^ columns[column[x0]]) & (rows[row[z1]] ^ rows[row[z0]])
        if cells & taken:
            return None
        regions[room], taken = regions.get(room, 0) | cells, taken | cells
    if not all(map(grid.is_one_piece, regions.values())):
        return None
    stops = [] if wall else sorted({cell for region in regions.values() for cell in grid.cells(grid.corners(region))})
    polygons = {}
    for room, region in regions.items():
        ring = [(xs[x], zs[z]) for x, z in grid.ring(region, stops)]
        if not (polygon := _inset(ring, wall / 2) if wall else tuple(ring)):
            return None
        polygons[room] = polygon
    return Shell(polygons, wall)


def _inset(ring: list[Point], by: float) -> tuple[Point, ...] | None:
    turns = [((x1 > x0) - (x1 < x0), (z1 > z0) - (z1 < z0)) for (x0, z0), (x1, z1) in edges_of(ring)]
    inner = tuple(
        (round(x + by * (dz + turns[k - 1][1]), 3), round(z - by * (dx + turns[k - 1][0]), 3))
        for k, ((x, z), (dx, dz)) in enumerate(zip(ring, turns, strict=True))
    )
    lengths = (
        (x1 - x0) * dx + (z1 - z0) * dz for ((x0, z0), (x1, z1)), (dx, dz) in zip(edges_of(inner), turns, strict=True)
    )
    return inner if min(lengths) > 0.05 else None
