"""The floor that is still open, as the cells of a grid in the frame of the longest wall."""

import math
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
import shapely

from agents._procthor.chance import pick
from agents._procthor.spots import Rectangle, Side, Spot
from rlss_env._geometry import Corners, strip
from rlss_env._scene import Opening, Outline, Point

# The depths that ProcTHOR keeps free: at a door that opens outwards, beyond an open leaf, and at a doorway or open
# edge.
_BEHIND_DOOR, _BEYOND_LEAF, _AT_OPENING = 0.5, 0.35, 0.35
_LONGEST_LEAF = 0.98
_USE_EDGE = 0.7
# ProcTHOR's rooms are rectilinear. A slanted wall is approximated by steps of about this size.
_STAIR = 0.25
# The number of rectangles grows as the fourth power of the number of grid lines, and a curved wall would give hundreds
# of lines.
_MOST_LINES = 24
# Real walls are not quite parallel, so a wall this near to a rectangle still counts as its side.
_WALL_REACH = 0.08
_HAIR = 0.001
_SIDES: tuple[Side, ...] = ((-1, 0), (1, 0), (0, -1), (0, 1))
_CORNERS: tuple[Side, ...] = ((-1, -1), (-1, 1), (1, -1), (1, 1))
_PROBES = 9


class OpenFloor:
    def __init__(self, outline: Outline) -> None:
        self._wall = max((Opening(*edge) for edge in outline.edges), key=lambda edge: round(edge.width, 3))
        dx, dz = self._wall.direction
        self.yaw = math.degrees(math.atan2(-dz, dx))
        ring = self._in_frame(outline.polygon)
        self._room = shapely.Polygon(ring).buffer(_HAIR, join_style="mitre")
        shapely.prepare(self._room)
        xs, zs = self._lines = [_thinned(lines) for lines in _with_stairs(ring).T]
        self._free = shapely.covers(self._room, shapely.box(xs[:-1, None], zs[:-1], xs[1:, None], zs[1:]))
        for zone in map(self._in_frame, _entry_zones(outline)):
            self.claim(Rectangle(*zone.min(axis=0), *zone.max(axis=0)))

    def to_plan(self, point: Point) -> Point:
        return self._wall.at(point[0], -point[1])

    def claim(self, taken: Rectangle) -> None:
        if not self._free.any():
            return
        spans = self._split(0, taken.x0, taken.x1), self._split(1, taken.z0, taken.z1)
        self._free[spans] = False
        # As in the paper, lines run only through the corners of what is open.
        for axis in (0, 1):
            changes = np.diff(self._free, axis=axis, prepend=False, append=False).any(axis=1 - axis)
            self._lines[axis] = self._lines[axis][changes]
            self._free = self._free.take(np.flatnonzero(changes)[:-1], axis=axis)

    def rectangles(self) -> np.ndarray:
        """Every rectangle of open cells, as rows of x0, z0, x1, z1."""
        xs, zs = self._lines
        (left, right), (near, far) = _pairs(len(xs)), _pairs(len(zs))
        shut = np.zeros((self._free.shape[0] + 1, self._free.shape[1] + 1), np.int32)
        shut[1:, 1:] = (~self._free).cumsum(axis=0).cumsum(axis=1)
        bands = shut[right] - shut[left]
        across, along = np.nonzero(bands[:, far] == bands[:, near])
        return np.column_stack([xs[left[across]], zs[near[along]], xs[right[across]], zs[far[along]]])

    def spot_in(self, rectangle: Rectangle, rng: np.random.Generator) -> Spot:
        """Choose a corner of the room if the rectangle has one. Otherwise usually choose a wall, or else the middle."""
        walled = dict(zip(_SIDES, self._walled(rectangle), strict=True))
        corners = [(x, z) for x, z in _CORNERS if walled[x, 0][min(-z, 0)] and walled[0, z][min(-x, 0)]]
        edges = [side for side in _SIDES if all(walled[side])]
        if not corners and not (edges and rng.random() < _USE_EDGE):
            return Spot(rectangle, (0, 0))
        return Spot(rectangle, pick(corners or edges, rng))

    def _walled(self, rectangle: Rectangle) -> list[list[bool]]:
        """For each of `_SIDES`, whether a wall is behind each of some points along it, from low to high."""
        x0, z0, x1, z1 = rectangle
        xs, zs = np.linspace((x0 + _HAIR, z0 + _HAIR), (x1 - _HAIR, z1 - _HAIR), _PROBES).T
        across = np.array([x0, x1, z0, z1]) + _WALL_REACH * np.array([-1, 1, -1, 1])
        left, right, near, far = np.repeat(across[:, None], _PROBES, axis=1)
        return (~shapely.contains_xy(self._room, [left, right, xs, xs], [zs, zs, near, far])).tolist()

    def _in_frame(self, points: Sequence[Point]) -> np.ndarray:
        return np.array([self._wall.offsets(point) for point in points]) * (1, -1)

    def _split(self, axis: int, low: float, high: float) -> slice:
        """Add grid lines at both ends of an interval, and return the slice of cells between them."""
        old, ends = self._lines[axis], np.round([low, high], 4)
        lines = self._lines[axis] = np.union1d(old, ends.clip(old[0], old[-1]))
        self._free = self._free.take(np.searchsorted(old, lines[:-1], side="right") - 1, axis=axis)
        return slice(*np.searchsorted(lines, ends.clip(old[0], old[-1])))


@cache
def _pairs(count: int) -> tuple[np.ndarray, ...]:
    return np.triu_indices(count, 1)


def _entry_zones(outline: Outline) -> Iterator[Corners]:
    for door in outline.doors:
        depths = {
            "in": min(door.width, _LONGEST_LEAF) + _BEYOND_LEAF,
            "out": _BEHIND_DOOR,
            "none": _AT_OPENING,
        }
        yield strip(door, depths[door.swing])
    for edge in outline.open_edges:
        yield strip(edge, _AT_OPENING)


def _with_stairs(ring: np.ndarray) -> np.ndarray:
    """The vertices, with points along each slanted edge."""
    ends = np.roll(ring, -1, axis=0)
    steps = 1 + (np.abs(ends - ring).min(axis=1) // _STAIR).astype(int)
    return np.vstack([np.linspace(*edge, endpoint=False) for edge in zip(ring, ends, steps, strict=True)])


def _thinned(coordinates: np.ndarray) -> np.ndarray:
    lines = np.unique(coordinates.round(4))
    while len(lines) > _MOST_LINES:
        lines = np.delete(lines, 1 + np.argmin(lines[2:] - lines[:-2]))
    return lines
