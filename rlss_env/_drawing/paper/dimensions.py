"""Dimension lines round a storey. They measure between the inner faces of walls, as a tape does."""

from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import INK, MUTED, PAPER, mix
from rlss_env._drawing.paper.page import Measures
from rlss_env._drawing.shell import OUTER_WALL, Shell
from rlss_env._drawing.surface import View
from rlss_env._geometry import polygons_in
from rlss_env._scene import Point

# How far from the building the rooms' lines and the overall ones are, and the space that they need, in points.
_ROOMS, _OVERALL, REACH = 24, 38, 48
_TICK, _LETTERING = 2.2, 6.2
_SLACK, _SHORTEST = 0.02, 0.3


class _Side(NamedTuple):
    """The side towards which the coordinate `axis` grows, if `sign` is 1, or shrinks."""

    axis: int
    sign: int

    def at(self, along: float, across: float) -> Point:
        return (along, across) if self.axis else (across, along)

    def edge(self, bounds: tuple[float, ...]) -> float:
        return bounds[self.axis + 2 * (self.sign > 0)]


def draw_dimensions(view: View, shell: Shell, measures: Measures) -> None:
    """On each side, the walls that are seen from there. Below and on the left, the whole storey."""
    for side in (_Side(*pair) for pair in product((0, 1), (-1, 1))):
        edge, bounds = side.edge(shell.bounds), shell.floor.bounds
        whole = bounds[1 - side.axis], bounds[3 - side.axis]
        spans = [span for floor in shell.floors for span in _seen(floor, shell.floor, side, edge)]
        spans = [span for span in spans if span[1] - span[0] < whole[1] - whole[0] - _SLACK]
        for low, high, face in spans:
            start = face + side.sign * OUTER_WALL
            _draw_line(view, side, (low, high), start, edge + side.sign * _ROOMS / view.scale, measures)
        if side.sign < 0:
            _draw_line(view, side, whole, edge, edge - (_OVERALL if spans else _ROOMS) / view.scale, measures)


def _seen(floor: BaseGeometry, storey: BaseGeometry, side: _Side, edge: float) -> Iterator[tuple[float, float, float]]:
    """The ends and the place of each wall of the room that faces this side, with no room in front of it."""
    for part in polygons_in(floor):
        corners = shapely.get_exterior_ring(shapely.normalize(part).simplify(_SLACK / 2))
        for start, end in pairwise(shapely.get_coordinates(corners).tolist()):
            (low, high), face = sorted((start[1 - side.axis], end[1 - side.axis])), start[side.axis]
            if high - low > _SHORTEST and abs(face - end[side.axis]) < _SLACK * (high - low):
                near, far = side.at(low + _SLACK, face + side.sign * 3 * _SLACK), side.at(high - _SLACK, edge)
                if not storey.intersects(shapely.box(*near, *far)):
                    yield low, high, face


def _draw_line(view: View, side: _Side, span: Point, start: float, across: float, measures: Measures) -> None:
    page, text, gap = view.canvas, measures.length(span[1] - span[0]), side.sign * 3 / view.scale
    ends = view.pixels(side.at(along, across) for along in span)
    if page.text_width(text, _LETTERING) + 2 > (span[1] - span[0]) * view.scale:
        return
    page.stroke(ends, INK, 0.3)
    for along, (x, y) in zip(span, ends, strict=True):
        page.stroke(
            view.pixels([side.at(along, start + gap), side.at(along, across + gap)]), mix(MUTED, PAPER, 0.4), 0.25
        )
        page.stroke([(x - _TICK, y + _TICK), (x + _TICK, y - _TICK)], INK, 0.7)
    [(x, y)] = view.pixels([side.at((span[0] + span[1]) / 2, across)])
    at = (x, y - 0.7 * _LETTERING) if side.axis else (x - 0.7 * _LETTERING, y)
    page.text(text, at, _LETTERING, INK, "centre", upward=not side.axis)
