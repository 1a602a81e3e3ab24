"""Measuring how pieces stand to each other and to walls, doors and windows. The planner must not use this."""

from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import footprint, rectangles, to_local, to_plan
from rlss_env._planning.brief import ADJACENT, FACING_SLACK, PROXIMAL, Distance, Edge
from rlss_env._scene import HIGHEST_FOOT, Opening, Point, Room
from substructures._catalogs import Side

# A piece by its index, or "wall", "door" or "window".
Target = int | str

_ABOVE_TOP = 0.05
# Longer than any room.
_RAY = 1000.0
# How far an open edge may lie off its wall through rounding.
_ON_THE_LINE = 1e-3
_OUTWARD: dict[Side, Point] = {"right": (1, 0), "left": (-1, 0), "front": (0, 1), "back": (0, -1)}


def distance_band(metres: float) -> Distance:
    return "adjacent" if metres <= ADJACENT else "proximal" if metres <= PROXIMAL else "distant"


def _segments(openings: tuple[Opening, ...]) -> BaseGeometry:
    return shapely.MultiLineString([(opening.start, opening.end) for opening in openings])


class Measurements:
    """Measurements of one room, from its geometry alone."""

    def __init__(self, room: Room) -> None:
        self.pieces, self._outline = room.pieces, room.outline
        self._footprints = rectangles([footprint(piece) for piece in room.pieces])
        self._boundary = shapely.LinearRing(room.outline.polygon)
        self._gaps: dict[tuple[int, Target, Side | None], float] = {}

    @cached_property
    def _open(self) -> BaseGeometry:
        return _segments(self._outline.open_edges).buffer(_ON_THE_LINE, cap_style="flat")

    @cached_property
    def _architecture(self) -> dict[str, BaseGeometry]:
        return {
            "wall": self._boundary.difference(self._open),
            "door": _segments(self._outline.doors),
            "window": _segments(self._outline.windows),
        }

    def shape(self, target: Target) -> BaseGeometry:
        return self._architecture[target] if isinstance(target, str) else self._footprints[target]

    def middle(self, subject: int, side: Side) -> Point:
        """The middle of one side of a piece's footprint."""
        piece, (right, ahead) = self.pieces[subject], _OUTWARD[side]
        return to_plan(piece, [(right * piece.size[0] / 2, ahead * piece.size[1] / 2)])[0]

    def gap(self, subject: int, target: Target, own_side: Side | None = None) -> float:
        """The distance to the target from the footprint or from the middle of `own_side`. NaN if the room has none."""
        key = subject, target, own_side
        if key not in self._gaps:
            start = shapely.Point(self.middle(subject, own_side)) if own_side else self.shape(subject)
            self._gaps[key] = float(shapely.distance(start, self.shape(target)))
        return self._gaps[key]

    def side(self, subject: int, target: int) -> Side:
        """The target's side that the subject's centre lies furthest beyond."""
        piece = self.pieces[target]
        (x, z), (width, depth, _) = to_local(piece, self.pieces[subject].center), piece.size
        beyond: dict[Side, float] = {
            "right": x - width / 2,
            "left": -x - width / 2,
            "front": z - depth / 2,
            "back": -z - depth / 2,
        }
        return max(beyond, key=beyond.__getitem__)

    def faces(self, subject: int, target: Target) -> bool:
        start = 0 if target == "wall" else FACING_SLACK
        ray = shapely.LineString(to_plan(self.pieces[subject], [(0, start), (0, _RAY)]))
        if target != "wall":
            return bool(shapely.distance(ray, self.shape(target)) <= FACING_SLACK)
        hits = [shapely.Point(hit) for hit in shapely.get_coordinates(ray.intersection(self._boundary))]
        return len(hits) > 0 and not self._open.intersects(min(hits, key=ray.project))

    def rests_on(self, subject: int, target: int) -> bool:
        """Whether the subject is over the target, at any height up to its top, since a bed's top is its headboard."""
        piece, support = self.pieces[subject], self.pieces[target]
        lowest = max(HIGHEST_FOOT, support.elevation)
        highest = support.elevation + support.size[2] + _ABOVE_TOP
        x, z = to_local(support, piece.center)
        over = abs(x) <= support.size[0] / 2 and abs(z) <= support.size[1] / 2
        return over and lowest < piece.elevation <= highest

    def meets(self, edge: Edge, subject: int, target: Target) -> bool:
        """Whether the edge holds if its two nodes stand for `subject` and `target`."""
        if subject == target or (isinstance(target, str) and self.shape(target).is_empty):
            return False
        if edge.kind == "facing":
            return self.faces(subject, target)
        if isinstance(target, str):
            return edge.kind == "at" and distance_band(self.gap(subject, target, edge.side)) == edge.distance
        if edge.kind == "on":
            return self.rests_on(subject, target)
        on_its_side = edge.side is None or self.side(subject, target) == edge.side
        return on_its_side and (edge.distance is None or distance_band(self.gap(subject, target)) == edge.distance)
