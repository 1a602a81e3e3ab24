"""Floors on a grid of 0.25 m, and where a disc can step. A set of points is the bits of one integer."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlss_env._geometry.boxes import Box
from rlss_env._scene import Outline, Point

GRID = 0.25
# Walls often lie on grid lines. Points are tested this far off them, or rounding could leave one in no room.
_NUDGE = 1e-6

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


class Raster(NamedTuple):
    """Bit `i * depth + j` is the point `origin + (i, j)`, in steps of the grid.

    `floors` has the points of each room, and `free` the points where the disc fits. `east` and `north` have the
    points from which a step along x, or along z, passes no obstacle's corner too closely.
    """

    origin: tuple[int, int]
    depth: int
    floors: list[int]
    free: int
    east: int
    north: int

    def point(self, bit: int) -> Point:
        i, j = divmod(bit, self.depth)
        return (self.origin[0] + i) * GRID, (self.origin[1] + j) * GRID

    def nearest(self, point: Point) -> int:
        """A set with only the grid point nearest to `point`. It is empty if `point` is off the raster."""
        i, j = round(point[0] / GRID) - self.origin[0], round(point[1] / GRID) - self.origin[1]
        return 1 << (i * self.depth + j) if i >= 0 and 0 <= j < self.depth else 0

    def flood(self, seeds: int) -> int:
        """The free points that can be reached from `seeds`. The search advances a whole frontier at each step."""
        depth, east, north = self.depth, self.east, self.north
        front, unseen = seeds & self.free, self.free
        while front:
            unseen ^= front
            along_x = (front & east) << depth | (front >> depth) & east
            front = unseen & (along_x | (front & north) << 1 | (front >> 1) & north)
        return self.free ^ unseen

    def parts(self) -> Iterator[int]:
        """The connected sets of free points."""
        left = self.free
        while left:
            part = self.flood(left & -left)
            left ^= part
            yield part

    def core(self, points: int) -> int:
        """The innermost of `points`: the set is eroded until one more erosion would leave it empty."""
        while inner := points & points << 1 & points >> 1 & points << self.depth & points >> self.depth:
            points = inner
        return points


def rasterize(outlines: Sequence[Outline], boxes: Sequence[Box], radius: float) -> Raster:
    """The grid for a disc among `boxes`.

    `radius` must be at least half a grid step, so that no step can jump a wall, and at most a whole step.
    """
    xs, zs = zip(*(point for outline in outlines for point in outline.polygon), strict=True)
    # A border of points in no room keeps a shift from wrapping round to the next column.
    i0, j0 = math.floor(min(xs) / GRID) - 1, math.floor(min(zs) / GRID) - 1
    shape = math.ceil(max(xs) / GRID) + 2 - i0, math.ceil(max(zs) / GRID) + 2 - j0
    x, z, sin, cos, side, front = np.fromiter(chain.from_iterable(boxes), float).reshape(len(boxes), -1).T[:6]
    scaled = np.array([x / GRID - i0, z / GRID - j0, side / GRID, front / GRID, sin, cos])
    rooms = _room_numbers(outlines, (i0, j0), shape)
    free = (rooms > 0) & ~_covered(scaled, radius / GRID, shape)
    corner_x, corner_z = _corners(scaled)
    return Raster(
        origin=(i0, j0),
        depth=shape[1],
        floors=[_bits(rooms == number) for number in range(1, len(outlines) + 1)],
        free=_bits(free),
        east=_bits(~_grazed(corner_x, corner_z, radius / GRID, shape)),
        north=_bits(~_grazed(corner_z, corner_x, radius / GRID, shape[::-1]).T),
    )


def _bits(mask: Mask) -> int:
    return int.from_bytes(np.packbits(mask, bitorder="little").tobytes(), "little")


def _room_numbers(outlines: Sequence[Outline], origin: tuple[int, int], shape: tuple[int, int]) -> Floats:
    """Each point's room number, counted from 1, or 0 outside every room.

    It is a scan along x, which enters a clockwise polygon at each edge that runs towards +z.
    """
    edges = [(*a, *b, number) for number, outline in enumerate(outlines, 1) for a, b in outline.faces]
    table = np.array(edges, dtype=float)
    x0, z0, x1, z1 = (table[:, :4] / GRID - (*origin, *origin) - _NUDGE).T
    rows = np.arange(shape[1])
    edge, j = np.nonzero((z0[:, None] <= rows) != (z1[:, None] <= rows))
    rise = (z1 - z0)[edge]
    i = np.ceil(x0[edge] + (j - z0[edge]) / rise * (x1 - x0)[edge]).astype(int)
    changes = np.bincount(i * shape[1] + j, np.copysign(table[edge, 4], rise), shape[0] * shape[1])
    return changes.reshape(shape).cumsum(axis=0, dtype=float)


def _covered(boxes: Floats, radius: float, shape: tuple[int, int]) -> Mask:
    """The points within `radius` of a box. Each box is tested against the points of its own bounds only."""
    side, front, sin, cos = np.abs(boxes[2:])
    reach = np.array([side * cos + front * sin, side * sin + front * cos]) + radius
    low = np.maximum(np.ceil(boxes[:2] - reach), 0).astype(int)
    high = np.minimum(np.floor(boxes[:2] + reach) + 1, np.array(shape)[:, None]).astype(int)
    columns, rows = np.maximum(high - low, 0)
    counts = columns * rows
    ranks = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    i, j = np.divmod(ranks, np.repeat(rows, counts)) + np.repeat(low, counts, axis=1)
    x, z, side, front, sin, cos = np.repeat(boxes, counts, axis=1)
    x, z = i - x, j - z
    beside = np.maximum(np.abs(x * cos - z * sin) - side, 0)
    ahead = np.maximum(np.abs(x * sin + z * cos) - front, 0)
    near = beside * beside + ahead * ahead < radius * radius
    covered = np.zeros(shape, dtype=bool)
    covered[i[near], j[near]] = True
    return covered


def _corners(boxes: Floats) -> tuple[Floats, Floats]:
    x, z, side, front, sin, cos = boxes
    right, ahead = np.outer((-1, 1, 1, -1), side), np.outer((-1, -1, 1, 1), front)
    return (x + right * cos + ahead * sin).ravel(), (z - right * sin + ahead * cos).ravel()


def _grazed(along: Floats, across: Floats, radius: float, shape: tuple[int, int]) -> Mask:
    """The steps along the first axis that pass within `radius` of a corner.

    Only corners need this test. No other part of a box can be nearer to a step's middle than to both of its ends.
    """
    i, j = np.floor(along), np.floor(across) + np.array([[0], [1]])
    near = (np.abs(j - across) < radius) & (i >= 0) & (i < shape[0]) & (j >= 0) & (j < shape[1])
    grazed = np.zeros(shape, dtype=bool)
    grazed.flat[(i * shape[1] + j)[near].astype(int)] = True
    return grazed
