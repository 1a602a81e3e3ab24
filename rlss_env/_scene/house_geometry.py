"""Plan geometry for exporting, reading and judging houses. It checks the kernel, which must not use it."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import NDArray

from rlss_env._scene.constraints import REACH_DEPTH, REACH_PAST
from rlss_env._scene.types import Opening, Piece, Point

Corners = tuple[Point, Point, Point, Point]
Shapes = NDArray[np.object_]

# Anything whose underside is higher than this hangs on a wall or rests on something else.
HIGHEST_FOOT = 0.05


def direction(segment: Opening) -> Point:
    """The unit vector from start to end. A segment with no length points along x."""
    (x0, z0), (x1, z1), width = segment.start, segment.end, segment.width
    return ((x1 - x0) / width, (z1 - z0) / width) if width else (1.0, 0.0)


def point_at(segment: Opening, along: float, right: float = 0.0) -> Point:
    (x, z), (dx, dz) = segment.start, direction(segment)
    return x + along * dx + right * dz, z + along * dz - right * dx


def offsets(segment: Opening, point: Point) -> Point:
    """How far `point` lies along the segment and to its right: the inverse of `point_at`."""
    x, z = point[0] - segment.start[0], point[1] - segment.start[1]
    dx, dz = direction(segment)
    return x * dx + z * dz, x * dz - z * dx


def locate(segment: Opening, edges: Sequence[Opening]) -> tuple[int, float]:
    """The index of the edge that `segment` lies on best, and how far its farther end is from that edge."""

    def distance(edge: Opening, point: Point) -> float:
        along, right = offsets(edge, point)
        return math.hypot(max(-along, along - edge.width, 0.0), right)

    misses = [max(distance(edge, segment.start), distance(edge, segment.end)) for edge in edges]
    least = min(misses)
    return misses.index(least), least


def strip(segment: Opening, depth: float, past: float = 0.0, inset: float = 0.0) -> Corners:
    """The rectangle on the segment's right, reaching `past` both ends, then shrunk all round by `inset`."""
    (x, z), (dx, dz) = segment.start, direction(segment)
    first, last, near, far = inset - past, segment.width + past - inset, inset, depth - inset
    a, b, c, d = (
        (x + along * dx + right * dz, z + along * dz - right * dx)
        for along, right in ((first, near), (last, near), (last, far), (first, far))
    )
    return a, b, c, d


def reach_box(segment: Opening) -> Corners:
    """Where the walker's centre has reached an entry or a use side."""
    return strip(segment, REACH_DEPTH, past=REACH_PAST)


def to_local(piece: Piece, point: Point) -> Point:
    """How far `point` lies to the right of the piece's centre, and ahead of it."""
    x, z, yaw = point[0] - piece.center[0], point[1] - piece.center[1], math.radians(piece.yaw)
    return x * math.cos(yaw) - z * math.sin(yaw), x * math.sin(yaw) + z * math.cos(yaw)


def to_plan(piece: Piece, points: Sequence[Point]) -> list[Point]:
    """The inverse of `to_local`, for several points."""
    (x, z), yaw = piece.center, math.radians(piece.yaw)
    sin, cos = math.sin(yaw), math.cos(yaw)
    return [(x + right * cos + ahead * sin, z - right * sin + ahead * cos) for right, ahead in points]


def footprint(piece: Piece, inset: float = 0.0) -> Corners:
    """The box's back left, back right, front right, front left. Going round, outside is on the right."""
    side, front = piece.size[0] / 2 - inset, piece.size[1] / 2 - inset
    a, b, c, d = to_plan(piece, ((-side, -front), (side, -front), (side, front), (-side, front)))
    return a, b, c, d


def stands_on_floor(piece: Piece) -> bool:
    return piece.relation != "on" and piece.elevation <= HIGHEST_FOOT


def rectangles(corners: Sequence[Corners]) -> Shapes:
    return np.asarray(shapely.polygons(np.array(corners, dtype=float).reshape(-1, 4, 2)))


def walkable_parts(floor: shapely.Polygon, obstacles: Shapes, radius: float) -> Shapes:
    """The connected areas where a disc's centre may be. Chords stand for arcs, to 1 % of the radius."""
    blocked = shapely.buffer(shapely.geometrycollections(obstacles), radius, quad_segs=8)
    parts = shapely.get_parts(floor.buffer(-radius, quad_segs=8).difference(blocked))
    return parts[~shapely.is_empty(parts)]
