"""A relation graph, drawn over its room's plan."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK, MUTED, PAPER, Colour, mix
from rlss_env._drawing.plan import paint_rooms
from rlss_env._drawing.surface import View
from rlss_env._planning import GraphEdge, Measurements, RelationGraph
from rlss_env._scene import Point

_ARROWS: dict[str, Colour] = {
    "on": GOOD,
    "facing": ACCENT,
    "adjacent": (30, 100, 200),
    "proximal": (20, 165, 185),
    "distant": MUTED,
}
_GROUPS: dict[str, Colour] = {"hub": BAD, "chain": (140, 70, 190)}
# In pixels: the picture, its side margins, the title and legend bands, text, a dot's radius and an arrowhead.
_SIZE, _MARGIN, _BAND, _LETTERING, _DOT, _HEAD = 900, 40, 64, 12, 4, 11


def draw_graph(graph: RelationGraph, title: str) -> np.ndarray:
    """Draw the graph as a square RGB picture. Pieces that it leaves out are drawn, but with no dot or name."""
    canvas, measured = Canvas(_SIZE, _SIZE), Measurements(graph.room)
    _, view = paint_rooms(canvas, [graph.room], (_MARGIN, _BAND, _SIZE - _MARGIN, _SIZE - _BAND))
    for hub in graph.hubs:
        _encircle(view, measured, (hub.centre, *hub.spokes), _GROUPS["hub"])
    for chain in graph.chains:
        _encircle(view, measured, chain, _GROUPS["chain"])
    dots = _dots(view, graph)
    arrows = [(dots[link.subject], _end(view, measured, link, dots)) for link in graph.links]
    for (_, _, edge), (start, end) in zip(graph.links, arrows, strict=True):
        # A seat both faces its table and stands at it, so the two arrows run side by side.
        aside = 7 if edge.kind == "facing" else 0
        _arrow(canvas, start, end, _ARROWS[edge.distance or edge.kind], aside)
    _draw_nodes(canvas, graph, dots, arrows)
    canvas.text(title, (_SIZE / 2, _BAND / 2), 20, INK, "centre", _SIZE - 2 * _MARGIN)
    _draw_legend(canvas)
    return canvas.image()


def _dots(view: View, graph: RelationGraph) -> dict[int, Point]:
    """The pixel of each node: its piece's centre, moved aside if a lower piece's dot is already there."""
    dots: dict[int, Point] = {}
    for k in sorted(graph.nodes, key=lambda k: graph.room.pieces[k].elevation):
        [(x, y)] = view.pixels([graph.room.pieces[k].center])
        while any(math.dist((x, y), other) < 2.2 * _HEAD for other in dots.values()):
            x, y = x + 2, y - 2
        dots[k] = x, y
    return dots


def _encircle(view: View, measured: Measurements, pieces: Sequence[int], colour: Colour) -> None:
    hull = shapely.convex_hull(shapely.GeometryCollection([measured.shape(k) for k in pieces]))
    ring = shapely.get_coordinates(hull.buffer(0.06)).tolist()
    view.canvas.stroke(view.pixels(ring), mix(colour, PAPER, 0.2), 2)


def _end(view: View, measured: Measurements, link: GraphEdge, dots: dict[int, Point]) -> Point:
    """The pixel that an edge's arrow points to: a piece's dot, or the nearest point of a wall, door or window."""
    subject, target, edge = link
    if isinstance(target, int):
        return dots[target]
    start = measured.middle(subject, edge.side) if edge.side else measured.pieces[subject].center
    return view.pixels(shapely.shortest_line(shapely.Point(start), measured.shape(target)).coords)[1]


def _arrow(canvas: Canvas, start: Point, end: Point, colour: Colour, aside: float = 0) -> None:
    length = math.dist(start, end)
    if length <= _DOT:
        return
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length

    def at(along: float, across: float = 0) -> Point:
        return start[0] + along * dx - (aside + across) * dy, start[1] + along * dy + (aside + across) * dx

    tip = length - _DOT
    neck = max(tip - _HEAD, 0)
    canvas.stroke([at(0), at(neck)], colour, 2.2)
    canvas.fill([at(tip), at(neck, _HEAD * 0.4), at(neck, -_HEAD * 0.4)], colour)


def _draw_nodes(
    canvas: Canvas, graph: RelationGraph, dots: dict[int, Point], arrows: Sequence[tuple[Point, Point]]
) -> None:
    taken = [shapely.Point(dot).buffer(_DOT) for dot in dots.values()]
    taken += [shapely.LineString(pair).buffer(3) for pair in arrows]
    for k, (x, y) in dots.items():
        name = str(graph.nodes[k]).replace("_", " ")
        width, height = canvas.text_width(name, _LETTERING) + 8, _LETTERING + 4
        places = [
            shapely.box(left, top, left + width, top + height)
            for top in (y + 8, y - 8 - height, y + 9 + height, y - 9 - 2 * height)
            for left in (x - width / 2, x, x - width)
        ]
        place = min(places, key=lambda box: shapely.area(shapely.intersection(box, taken)).sum())
        taken.append(place)
        left, top, *_ = place.bounds
        canvas.box((left, top), (width, height), PAPER, 4)
        canvas.text(name, (left + 4, top + height / 2), _LETTERING)
        canvas.box((x - _DOT, y - _DOT), (2 * _DOT, 2 * _DOT), INK, _DOT)


def _draw_legend(canvas: Canvas) -> None:
    entries = _ARROWS | _GROUPS
    step, y = (_SIZE - 2 * _MARGIN) / len(entries), _SIZE - _BAND / 2
    for position, (name, colour) in enumerate(entries.items()):
        x = _MARGIN + position * step
        if name in _ARROWS:
            _arrow(canvas, (x, y), (x + 36, y), colour)
        else:
            canvas.box((x + 4, y - 8), (28, 16), colour, 6)
            canvas.box((x + 6, y - 6), (24, 12), PAPER, 4)
        canvas.text(name, (x + 40, y), 14)
