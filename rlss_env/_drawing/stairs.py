"""Stairs in plan: the flight in the lower room, and the well with its rail in the upper one."""

from collections.abc import Sequence

import shapely

from rlss_env._drawing.colours import INK, MUTED, PAPER, RULE, Colour, Tint, mix
from rlss_env._drawing.surface import View
from rlss_env._geometry import Flight, Staircase
from rlss_env._scene import Opening, Point

_TIP, _RAIL = 0.2, 0.05


def draw_flight(view: View, flight: Flight, tint: Tint) -> None:
    """The treads, and an arrow that points up the stairs."""
    for tread in flight.treads:
        view.fill(tread.corners, tint.pale)
    for tread in flight.treads:
        view.stroke([*tread.corners, tread.corners[0]], mix(tint.line, tint.deep, 0.3), 0.7)
    _draw_arrow(view, flight.line, min(flight.going, _TIP) / 2, tint.line)


def draw_well(view: View, stairs: Staircase) -> None:
    """The treads that are seen from above get darker as they go down. The arrow points up them, as it does below."""
    flight = stairs.flight
    for tread in flight.treads:
        if (seen := shapely.Polygon(tread.corners).intersection(stairs.well)).area:
            view.region(seen, mix(mix(RULE, MUTED, 0.3), PAPER, tread.height / flight.rise))
            for ring in shapely.get_rings(shapely.get_parts(seen)):
                view.stroke(ring.coords, MUTED, 0.6)
    line = shapely.line_merge(shapely.LineString(flight.line).intersection(stairs.well), directed=True)
    if isinstance(line, shapely.LineString) and line.length > 2 * _TIP:
        _draw_arrow(view, [(x, z) for x, z in line.coords], _TIP / 2, MUTED)
    for rail in (Opening(*edge) for edge in stairs.rails):
        band = [rail.at(0), rail.at(rail.width), rail.at(rail.width, -_RAIL), rail.at(0, -_RAIL)]
        view.fill(band, PAPER)
        view.stroke([*band, band[0]], INK, 1.1)


def _draw_arrow(view: View, line: Sequence[Point], margin: float, colour: Colour) -> None:
    first, last = Opening(*line[:2]), Opening(line[-1], line[-2])
    start, tip = first.at(margin), min(_TIP, last.width / 3)
    view.stroke([start, *line[1:-1], last.at(margin + tip)], colour, 1.2)
    view.fill([last.at(margin), *(last.at(margin + tip, side * tip / 2) for side in (-1, 1))], colour)
    view.region(shapely.Point(start).buffer(tip / 5, quad_segs=3), colour)
