"""Boxes and frames in plain floats. Decorating a house tests thousands of them, for which Shapely is too slow."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from rlss_env._scene import SIGHT_HEIGHT, SIGHT_WIDTH, WINDOW_DEPTH, Edge, Opening, Piece, Point, Room

Span = tuple[float, float]
# Left, back, right, front.
Extent = tuple[float, float, float, float]


class Box(NamedTuple):
    """An upright box. It is also a coordinate frame, whose axes point right and ahead from its centre."""

    x: float
    z: float
    sin: float
    cos: float
    half_width: float
    half_depth: float
    bottom: float
    top: float

    @property
    def yaw(self) -> float:
        """In degrees, from -180 to 180."""
        return math.degrees(math.atan2(self.sin, self.cos))

    def at(self, right: float, ahead: float) -> Point:
        return self.x + right * self.cos + ahead * self.sin, self.z - right * self.sin + ahead * self.cos

    def local(self, point: Point) -> Point:
        x, z = point[0] - self.x, point[1] - self.z
        return x * self.cos - z * self.sin, x * self.sin + z * self.cos

    def meetings(self, boxes: Iterable["Box"], within: Extent) -> list[tuple[Extent, "Box"]]:
        """The boxes that reach into a rectangle of this frame, each with its bounding rectangle in this frame."""
        x0, z0, sin0, cos0 = self[:4]
        left, back, right, front = within
        found = []
        for box in boxes:
            x, z, sin, cos, half_width, half_depth, _, _ = box
            along, across = abs(cos * cos0 + sin * sin0), abs(sin * cos0 - cos * sin0)
            v, dv = (x - x0) * sin0 + (z - z0) * cos0, half_width * across + half_depth * along
            if v - dv < front and v + dv > back:
                u, du = (x - x0) * cos0 - (z - z0) * sin0, half_width * along + half_depth * across
                if u - du < right and u + du > left:
                    found.append(((u - du, v - dv, u + du, v + dv), box))
        return found

    def crossings(self, edges: Iterable[Edge], back: float, front: float) -> list[Span]:
        """From left to right, where each edge runs through the band between `back` and `front`."""
        x, z, sin, cos = self[:4]
        spans = []
        for (x0, z0), (x1, z1) in edges:
            v0, v1 = (x0 - x) * sin + (z0 - z) * cos, (x1 - x) * sin + (z1 - z) * cos
            if (v0 < back and v1 < back) or (v0 > front and v1 > front):
                continue
            u0, u1 = (x0 - x) * cos - (z0 - z) * sin, (x1 - x) * cos - (z1 - z) * sin
            if v0 != v1:
                slope = (u1 - u0) / (v1 - v0)
                u0 += slope * (min(max(v0, back), front) - v0)
                u1 += slope * (min(max(v1, back), front) - v1)
            spans.append((u0, u1) if u0 < u1 else (u1, u0))
        return spans

    def is_crossed(self, edges: Iterable[Edge], inset: float = 0.0) -> bool:
        """Whether any edge runs through the box, once that is shrunk all round by `inset`."""
        side, far = self.half_width - inset, self.half_depth - inset
        return any(left < side and right > -side for left, right in self.crossings(edges, -far, far))


def overlap(one: Extent, other: Extent) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def gaps_between(start: float, end: float, taken: Iterable[Span]) -> list[Span]:
    """What is left of the span from `start` to `end`, in order."""
    spans = []
    for low, high in [*sorted(taken), (end, end)]:
        if start < low and start < end:
            spans.append((start, min(low, end)))
        start = max(start, high)
    return spans


def box_of(piece: Piece) -> Box:
    (x, z), (width, depth, height), yaw = piece.center, piece.size, math.radians(piece.yaw)
    bottom = piece.elevation
    return Box(x, z, math.sin(yaw), math.cos(yaw), width / 2, depth / 2, bottom, bottom + height)


def before_edge(start: Point, end: Point, depth: float = 0.0, bottom: float = 0.0) -> Box:
    """The space above `bottom` on the room's side of an edge. Its right-hand end is the edge's start."""
    (x0, z0), (x1, z1), length = start, end, math.dist(start, end)
    sin, cos = ((z1 - z0) / length, (x0 - x1) / length) if length else (0.0, 1.0)
    x, z = (x0 + x1 + depth * sin) / 2, (z0 + z1 + depth * cos) / 2
    return Box(x, z, sin, cos, length / 2, depth / 2, bottom, math.inf)


def before_opening(opening: Opening, depth: float, bottom: float = 0.0) -> Box:
    return before_edge(opening.start, opening.end, depth, bottom)


def sight_line(first: Box, second: Box) -> Box:
    """The space that stays empty between the fronts of two pieces that face each other."""
    (x0, z0), (x1, z1) = first.at(0, first.half_depth), second.at(0, second.half_depth)
    yaw, length = math.atan2(x1 - x0, z1 - z0), math.hypot(x1 - x0, z1 - z0)
    x, z = (x0 + x1) / 2, (z0 + z1) / 2
    return Box(x, z, math.sin(yaw), math.cos(yaw), SIGHT_WIDTH / 2, length / 2, SIGHT_HEIGHT, math.inf)


def views(room: Room, boxes: list[Box]) -> list[Box]:
    """The spaces that the hard constraints keep empty above some height: before windows, and sight lines."""
    return [before_opening(window, WINDOW_DEPTH, window.sill) for window in room.outline.windows] + [
        sight_line(boxes[piece.parent], box)
        for piece, box in zip(room.pieces, boxes, strict=True)
        if piece.relation == "facing" and piece.parent is not None
    ]
