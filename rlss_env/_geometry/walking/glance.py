"""A quick proof that a disc gets into some rooms. It settles most houses, at a tenth of the cost of their polygons.

Each obstacle is taken as its bounding rectangle, grown by the radius. That is wider than a step of the grid, so any
path over the free points is one that the disc can take.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain, product

import numpy as np

from rlss_env._geometry.boxes import Box
from rlss_env._geometry.walking.raster import Floats, bits_of, flooded
from rlss_env._scene import FloorPlan, Point

# Grid points a metre: enough for a way that is 0.1 m wider than the disc.
_FINE = 12
# A room is tried at these shares of each way in. The grid has at most so many points.
_SHARES, _MOST_POINTS = (0.5, 0.3, 0.7), 1 << 20


def plainly_entered(plan: FloorPlan, boxes: Sequence[Box], start: Point, radius: float) -> set[int]:
    """The indices of rooms that a disc can get wholly into. It may get into others too. `boxes` include the walls."""
    if not (boxes and plan.portals):
        return set()
    x, z, sin, cos, side, front = np.fromiter(chain.from_iterable(boxes), float).reshape(len(boxes), -1).T[:6]
    dx, dz = side * abs(cos) + front * abs(sin), side * abs(sin) + front * abs(cos)
    # The sides of a way through a wall are obstacles, and so is a way out of the house.
    sides = [(*way.start, *(twin or way).end) for way, _, _, twin in plan.portals]
    sides += [(*way.end, *twin.start) for way, _, _, twin in plan.portals if twin]
    obstacles = np.vstack([np.array([x - dx, z - dz, x + dx, z + dz]).T, sides])
    ends = np.vstack([obstacles.reshape(-1, 2), start]) * _FINE
    origin = np.floor(ends.min(axis=0) - radius * _FINE) - 1
    (i0, j0), (columns, depth) = (map(int, each) for each in (origin, ends.max(axis=0) + radius * _FINE + 3 - origin))
    if columns * depth > _MOST_POINTS:
        return set()

    def clear_of(diagonals: Floats) -> int:
        low = np.ceil((np.minimum(diagonals[:, :2], diagonals[:, 2:]) - radius) * _FINE - origin)
        high = np.floor((np.maximum(diagonals[:, :2], diagonals[:, 2:]) + radius) * _FINE - origin) + 1
        clear = np.ones((columns, depth), dtype=bool)
        for left, bottom, right, top in np.hstack([low, high]).astype(int).tolist():
            clear[left:right, bottom:top] = False
        return bits_of(clear)[0]

    def around(point: Point) -> Iterable[int]:
        xs, zs = ({math.floor(each * _FINE), math.ceil(each * _FINE)} for each in point)
        return ((i - i0) * depth + j - j0 for i, j in product(xs, zs) if i >= i0 and 0 <= j - j0 < depth)

    free, seeds = clear_of(obstacles), sum(1 << bit for bit in around(start))
    if seeds & ~free:
        return set()
    gaps = np.array([(*way.start, *way.end) for way, *_ in plan.portals])
    inside, entered = flooded(seeds, free, {1: free, depth: free}) & clear_of(gaps), set[int]()
    for (way, room, _, _), share in product(plan.portals, _SHARES):
        if room not in entered and any(inside >> bit & 1 for bit in around(way.at(share * way.width, 1.5 * radius))):
            entered.add(room)
    return entered
