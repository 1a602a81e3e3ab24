"""Floors on a grid of 0.25 m, and where a disc can step. A set of points is the bits of one integer."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import chain
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rlss_env._geometry.boxes import Box
from rlss_env._scene import Outline, Point

GRID = 0.25
# Walls often lie on grid lines. Points are tested this far off them, or rounding could leave one in no room.
_NUDGE = 1e-6
_DOUBLINGS = 5
_CORNERS = np.array([(-1.0, 1.0, 1.0, -1.0), (-1.0, -1.0, 1.0, 1.0)])[..., None]
_BOTH_SIDES = np.arange(2).reshape(2, 1, 1)

Floats = NDArray[np.float64]
Integers = NDArray[np.int_]
Mask = NDArray[np.bool_]


class Raster(NamedTuple):
    """Bit `i * depth + j` is the point `origin + (i, j)`, in steps of the grid.

    `floors` has the points of each room, and `free` the points where the disc fits. `east` and `north` have the
    points from which a step along x, or along z, passes no obstacle's corner too closely. `layers` has the same
    three sets for each group of obstacles that may be there or not.
    """

    origin: tuple[int, int]
    depth: int
    floors: list[int]
    free: int
    east: int
    north: int
    layers: list[tuple[int, int, int]]

    def with_layers(self, indices: Iterable[int]) -> "Raster":
        free, east, north = self.free, self.east, self.north
        for index in indices:
            layer = self.layers[index]
            free, east, north = free & layer[0], east & layer[1], north & layer[2]
        return self._replace(free=free, east=east, north=north)

    def point(self, bit: int) -> Point:
        i, j = divmod(bit, self.depth)
        return (self.origin[0] + i) * GRID, (self.origin[1] + j) * GRID

    def nearest(self, point: Point) -> int:
        """A set with only the grid point nearest to `point`. It is empty if `point` is off the raster."""
        i, j = round(point[0] / GRID) - self.origin[0], round(point[1] / GRID) - self.origin[1]
        return 1 << (i * self.depth + j) if i >= 0 and 0 <= j < self.depth else 0

    def flood(self, seeds: int) -> int:
        """The free points that can be reached from `seeds`."""
        return flooded(seeds, self.free, {self.depth: self.east, 1: self.north})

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


def flooded(seeds: int, free: int, steps: Mapping[int, int]) -> int:
    """The `free` points that can be reached from `seeds`. `steps` has the points from which each shift may be made.

    Two clear steps in a row make one of twice the length, so a straight way takes few operations.
    """
    jumps = []
    for shift, allowed in steps.items():
        clear = allowed & free & free >> shift
        for _ in range(_DOUBLINGS):
            jumps.append((shift, clear))
            shift, clear = 2 * shift, clear & clear >> shift
    reached, before = seeds & free, 0
    while reached != before:
        before = reached
        for shift, clear in jumps:
            reached |= (reached & clear) << shift | reached >> shift & clear
    return reached


def rasterize(
    outlines: Sequence[Outline], boxes: Sequence[Box], radius: float, layers: Sequence[Sequence[Box]] = ()
) -> Raster:
    """The grid for a disc among `boxes`, to which any of the `layers` can then be added at little cost.

    `radius` must be at least half a grid step, so that no step can jump a wall, and at most a whole step.
    """
    xs, zs = zip(*(point for outline in outlines for point in outline.polygon), strict=True)
    # A border of points in no room keeps a shift from wrapping round to the next column.
    i0, j0 = math.floor(min(xs) / GRID) - 1, math.floor(min(zs) / GRID) - 1
    shape = math.ceil(max(xs) / GRID) + 2 - i0, math.ceil(max(zs) / GRID) + 2 - j0
    owners = np.array([number for number, layer in enumerate((boxes, *layers)) for _ in layer], dtype=int)
    values = np.fromiter(chain.from_iterable(chain(boxes, *layers)), float)
    x, z, sin, cos, side, front = values.reshape(len(owners), -1).T[:6]
    scaled = np.array([x / GRID - i0, z / GRID - j0, side / GRID, front / GRID, sin, cos])
    clear, (corner_x, corner_z) = np.ones((1 + len(layers), 3, *shape), dtype=bool), _corners(scaled)
    _cover(clear[:, 0], owners, scaled, radius / GRID)
    _graze(clear[:, 1], owners, corner_x, corner_z, radius / GRID)
    _graze(clear[:, 2].swapaxes(1, 2), owners, corner_z, corner_x, radius / GRID)
    free, east, north, *others = bits_of(clear)
    floors = [_points_in(outline, (i0, j0), shape) for outline in outlines]
    added = list(zip(others[::3], others[1::3], others[2::3], strict=True))
    return Raster((i0, j0), shape[1], floors, free & reduce(or_, floors), east, north, added)


def bits_of(masks: Mask) -> list[int]:
    """A set of points for each mask. The last two axes are those of the grid."""
    rows = np.packbits(masks.reshape(-1, masks.shape[-2] * masks.shape[-1]), axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in rows]


def _points_in(outline: Outline, origin: tuple[int, int], shape: tuple[int, int]) -> int:
    """It is a scan along x, which enters or leaves the room at each edge that it crosses."""
    (i0, j0), (columns, depth), points = origin, shape, 0
    for start, end in outline.faces:
        x0, x1 = start[0] / GRID - i0 - _NUDGE, end[0] / GRID - i0 - _NUDGE
        z0, z1 = start[1] / GRID - j0 - _NUDGE, end[1] / GRID - j0 - _NUDGE
        if x0 == x1:
            points ^= abs((1 << math.ceil(z1)) - (1 << math.ceil(z0))) << math.ceil(x0) * depth
        elif z0 != z1:
            for j in range(math.ceil(min(z0, z1)), math.ceil(max(z0, z1))):
                points ^= 1 << math.ceil(x0 + (j - z0) / (z1 - z0) * (x1 - x0)) * depth + j
    for doubling in range(columns.bit_length()):
        points ^= points << (depth << doubling)
    return points & (1 << columns * depth) - 1


def _cover(clear: Mask, owners: Integers, boxes: Floats, radius: float) -> None:
    """Take the points within `radius` of each box out of its layer. A box is tested only within its own bounds."""
    side, front, sin, cos = np.abs(boxes[2:])
    reach = np.array([side * cos + front * sin, side * sin + front * cos]) + radius
    low = np.maximum(np.ceil(boxes[:2] - reach), 0).astype(int)
    high = np.minimum(np.floor(boxes[:2] + reach) + 1, np.array(clear.shape[1:])[:, None]).astype(int)
    columns, rows = np.maximum(high - low, 0)
    counts = columns * rows
    ends = counts.cumsum()
    ranks = np.arange(ends[-1]) - (ends - counts).repeat(counts)
    i, j = np.divmod(ranks, rows.repeat(counts)) + low.repeat(counts, axis=1)
    x, z, side, front, sin, cos = boxes.repeat(counts, axis=1)
    x, z = i - x, j - z
    beside = np.maximum(np.abs(x * cos - z * sin) - side, 0)
    ahead = np.maximum(np.abs(x * sin + z * cos) - front, 0)
    near = beside * beside + ahead * ahead < radius * radius
    clear[owners.repeat(counts)[near], i[near], j[near]] = False


def _corners(boxes: Floats) -> tuple[Floats, Floats]:
    x, z, side, front, sin, cos = boxes
    right, ahead = _CORNERS[0] * side, _CORNERS[1] * front
    return x + right * cos + ahead * sin, z - right * sin + ahead * cos


def _graze(clear: Mask, owners: Integers, along: Floats, across: Floats, radius: float) -> None:
    """Take out the steps along the first axis that pass within `radius` of a corner.

    Only corners need this test. No other part of a box can be nearer to a step's middle than to both of its ends.
    """
    (_, columns, rows), i, j = clear.shape, np.floor(along).astype(int), np.floor(across).astype(int) + _BOTH_SIDES
    near = (np.abs(j - across) < radius) & ((i >= 0) & (i < columns)) & (j >= 0) & (j < rows)
    _, corner, box = near.nonzero()
    clear[owners[box], i[corner, box], j[near]] = False
