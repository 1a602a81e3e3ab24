"""Choosing the swing and the hinge of doors for which the user gave none."""

import math
from collections.abc import Sequence
from itertools import pairwise

from msgspec.structs import replace

from rlss_env._geometry.outlines.spans import Span
from rlss_env._geometry.outlines.walls import Wall
from rlss_env._scene import Edge, Hinge, Point, door_leaves

# In square metres. Doors of a smaller room open outwards, as an inward leaf would take too much of its floor.
TINY_ROOM = 6.0
# A wider door probably leads to a balcony or slides, so it does not open inwards.
WIDEST_INWARD = 1.3
# A leaf may graze a wall by this much, as beside a corner that is not quite square.
GRAZE = 0.01

# The hinge, the unit vector along the shut leaf, the one along the open leaf, and the leaf's length.
Leaf = tuple[Point, Point, Point, float]
_ARC = [(math.cos(step * math.pi / 12), math.sin(step * math.pi / 12)) for step in range(7)]


def choose_swings(walls: Sequence[Wall], spans: Sequence[list[Span]], area: float) -> None:
    """Gives each door in `spans`, which has a list for each wall, its hinge and its swing."""
    doors = [
        (wall, on_wall, index)
        for wall, on_wall in zip(walls, spans, strict=True)
        for index, span in enumerate(on_wall)
        if span.kind == "door"
    ]
    # Doors whose swing is given come first, because the other doors must swing clear of them.
    doors.sort(key=lambda door: door[1][door[2]].swing is None)
    obstacles = [(wall.start, wall.end) for wall in walls]
    for wall, on_wall, index in doors:
        door = on_wall[index]
        hinge = door.hinge or ("start" if door.low <= wall.length - door.high else "end")
        leaves = _leaves(wall, door, hinge)
        swing = door.swing
        if swing is None:
            roomy = area >= TINY_ROOM and door.width <= WIDEST_INWARD
            swing = "in" if roomy and not any(_hits(leaf, obstacles) for leaf in leaves) else "out"
        if swing == "in" and len(doors) > 1:
            obstacles += [segment for leaf in leaves for segment in _sweep(leaf)]
        on_wall[index] = replace(door, swing=swing, hinge=hinge)


def _leaves(wall: Wall, door: Span, hinge: Hinge) -> list[Leaf]:
    dx, dz = wall.direction
    length, ends = door_leaves(door.width, hinge)
    leaves = {
        "start": (wall.at(door.low), (dx, dz), (dz, -dx), length),
        "end": (wall.at(door.high), (-dx, -dz), (dz, -dx), length),
    }
    return [leaves[end] for end in ends]


def _sweep(leaf: Leaf) -> list[Edge]:
    """The path of the leaf's tip, and the open leaf."""
    (x, z), (ux, uz), (vx, vz), length = leaf
    tips = [(x + length * (u * ux + v * vx), z + length * (u * uz + v * vz)) for u, v in _ARC]
    return list(pairwise([*tips, (x, z)]))


def _hits(leaf: Leaf, obstacles: Sequence[Edge]) -> bool:
    (x, z), (ux, uz), (vx, vz), length = leaf
    for (x0, z0), (x1, z1) in obstacles:
        u0, v0 = (x0 - x) * ux + (z0 - z) * uz, (x0 - x) * vx + (z0 - z) * vz
        u1, v1 = (x1 - x) * ux + (z1 - z) * uz, (x1 - x) * vx + (z1 - z) * vz
        behind = (u0 <= GRAZE and u1 <= GRAZE) or (v0 <= GRAZE and v1 <= GRAZE)
        beyond = (u0 >= length and u1 >= length) or (v0 >= length and v1 >= length)
        if not (behind or beyond) and _distance_in_quadrant((u0, v0), (u1, v1)) < length - GRAZE:
            return True
    return False


def _distance_in_quadrant(start: Point, end: Point) -> float:
    """The distance from the origin to the part of a segment where both coordinates exceed GRAZE.

    The caller ensures that each coordinate exceeds GRAZE at one end at least.
    """
    first, last = 0.0, 1.0
    for a, b in zip(start, end, strict=True):
        if a < GRAZE:
            first = max(first, (GRAZE - a) / (b - a))
        elif b < GRAZE:
            last = min(last, (GRAZE - a) / (b - a))
    if first > last:
        return math.inf
    du, dv = end[0] - start[0], end[1] - start[1]
    nearest = min(max(-(start[0] * du + start[1] * dv) / (du * du + dv * dv), first), last)
    return math.hypot(start[0] + nearest * du, start[1] + nearest * dv)
