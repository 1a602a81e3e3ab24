"""Segments and footprints.

The validator checks the kernel with these functions, so the kernel must not use them.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from operator import itemgetter

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.boxes import gaps_between
from rlss_env._scene import REACH_DEPTH, REACH_PAST, RESTING, Edge, Opening, Piece, Point, lies_flat

Corners = tuple[Point, Point, Point, Point]
Shapes = NDArray[np.object_]

# The default agent of AI2-THOR is a capsule of this size.
AGENT_RADIUS, AGENT_TOP = 0.2, 1.8


def locate(segment: Opening, edges: Sequence[Opening]) -> tuple[int, float]:
    """The index of the edge that `segment` lies on best, and how far its farther end is from that edge."""
    misses = [_miss(segment, edge.start, edge.end) for edge in edges]
    least = min(misses)
    return misses.index(least), least


def openings_by_edge(edges: Sequence[Edge], openings: Sequence[Opening]) -> dict[int, list[tuple[float, Opening]]]:
    """By the index of an edge, the openings on it in order, each with how far along it starts."""
    found: dict[int, list[tuple[float, Opening]]] = {}
    for opening in openings:
        misses = [_miss(opening, start, end) for start, end in edges]
        index = misses.index(min(misses))
        found.setdefault(index, []).append((Opening(*edges[index]).offsets(opening.start)[0], opening))
    return {index: sorted(placed, key=itemgetter(0)) for index, placed in found.items()}


def _miss(segment: Opening, start: Point, end: Point) -> float:
    """How far the segment's farther end is from an edge. It calls no helpers, as every export runs it often."""
    (x0, z0), worst = start, 0.0
    dx, dz = end[0] - x0, end[1] - z0
    square = dx * dx + dz * dz or 1.0
    for x, z in (segment.start, segment.end):
        share = ((x - x0) * dx + (z - z0) * dz) / square
        share = 0.0 if share < 0 else 1.0 if share > 1 else share
        if (distance := math.hypot(x - x0 - share * dx, z - z0 - share * dz)) > worst:
            worst = distance
    return worst


def strip(segment: Opening, depth: float, past: float = 0.0, inset: float = 0.0) -> Corners:
    """The rectangle on the segment's right, reaching `past` both ends, then shrunk all round by `inset`."""
    (x, z), (dx, dz) = segment.start, segment.direction
    first, last, near, far = inset - past, segment.width + past - inset, inset, depth - inset
    a, b, c, d = (
        (x + along * dx + right * dz, z + along * dz - right * dx)
        for along, right in ((first, near), (last, near), (last, far), (first, far))
    )
    return a, b, c, d


def line_of(segment: Opening) -> shapely.LineString:
    return shapely.LineString([segment.start, segment.end])


def band(segment: Opening, near: float, far: float, past: float = 0.0) -> shapely.Polygon:
    """The rectangle from `near` to `far` on the segment's right, reaching `past` both its ends."""
    first, last = -past, segment.width + past
    return shapely.Polygon(
        [segment.at(first, near), segment.at(last, near), segment.at(last, far), segment.at(first, far)]
    )


def shared_width(segment: Opening, other: Opening) -> float:
    """How much of the segment has `other` alongside it. It is negative if they are apart."""
    low, high = sorted(segment.offsets(end)[0] for end in (other.start, other.end))
    return min(high, segment.width) - max(low, 0.0)


def uncovered(edge: Opening, spans: Iterable[Sequence[float]], narrowest: float) -> Iterator[Opening]:
    """The stretches of an edge that are at least so wide and in no span. A span is two distances along the edge."""
    gaps = gaps_between(0.0, edge.width, [(low, high) for low, high in spans])
    return (Opening(edge.at(low), edge.at(high)) for low, high in gaps if high - low >= narrowest)


def reach_box(segment: Opening) -> Corners:
    """The rectangle that the walker's centre must enter to reach an entry, or the side a piece is used from."""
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
    (x, z), yaw = piece.center, math.radians(piece.yaw)
    sin, cos = math.sin(yaw), math.cos(yaw)
    rx, rz, ax, az = side * cos, -side * sin, front * sin, front * cos
    return (
        (x - rx - ax, z - rz - az),
        (x + rx - ax, z + rz - az),
        (x + rx + ax, z + rz + az),
        (x - rx + ax, z - rz + az),
    )


def obstructs(piece: Piece) -> bool:
    """Whether the piece stands on the floor, or hangs low enough for the agent to walk into."""
    return piece.relation not in RESTING and piece.elevation < AGENT_TOP and not lies_flat(piece)


def rectangles(corners: Sequence[Sequence[Point]]) -> Shapes:
    return np.asarray(shapely.polygons(np.array(corners, dtype=float).reshape(-1, 4, 2)))


def polygons_in(shape: BaseGeometry) -> list[shapely.Polygon]:
    """Without the lines and points that an intersection may leave."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]
