"""Drawing levels from the side, in plain shapes."""

import math
from collections.abc import Sequence

import numpy as np

from rlss_env._blocks.level import FIELD_CENTRE, FIELD_SIDE, GROUND, Body, Level, LevelFrame
from rlss_env._blocks.task import ENOUGH_CLOSED
from rlss_env._drawing import (
    ACCENT,
    HEIGHT,
    INK,
    PAPER,
    WIDTH,
    Canvas,
    Colour,
    Gauge,
    View,
    check_size,
    mix,
    paint_panel,
)
from rlss_env._scene import Point

_SKY, _GRASS, _SOIL, _PIG = (226, 241, 251), (124, 182, 92), (150, 118, 88), (134, 204, 84)
_COLOURS = {
    "wood": (222, 166, 94),
    "stone": (158, 163, 172),
    "ice": (160, 216, 242),
    "TNT": (208, 72, 58),
    "Platform": (112, 88, 68),
}
# Outlines, in a box from -1 to 1 each way.
_SQUARE = [(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]
_DISC = [(math.cos(step * math.tau / 28), math.sin(step * math.tau / 28)) for step in range(28)]
_OUTLINES = {
    "Triangle": [(-1.0, -1.0), (1.0, -1.0), (-1.0, 1.0)],
    "TriangleHole": [(-1.0, -1.0), (1.0, -1.0), (0.0, 1.0)],
    "Circle": _DISC,
    "CircleSmall": _DISC,
}
_HOLES = {"SquareHole": ((0.0, 0.0), 0.5), "TriangleHole": ((0.0, -0.3), 0.4)}
# As shares of the picture's side.
_MARGIN, _SOIL_DEPTH = 0.035, 0.06
_WORDING = {
    "empty": "The field is empty",
    "running": "Building…",
    "success": "Success",
    "no_legal_action": "Failed: no legal action left",
    "step_limit": "Failed: out of steps",
}


def draw_level(level: Level, *, size: int = 800, title: str | None = None) -> np.ndarray:
    """Draw a level from the side. The picture shows the whole field, and more if the level reaches past it.

    Args:
        level: The level to draw.
        size: The picture's width and height in pixels.
        title: Text for the top left corner.

    Returns:
        An RGB uint8 array of shape (size, size, 3).

    Raises:
        InputError: The size is out of range.
    """
    check_size(size)
    canvas = Canvas(size, size)
    _paint(canvas, level, size, len(level.bodies))
    if title:
        canvas.text(title, (size * _MARGIN, 8 + size * 0.02), 9 + size / 80, fit=size * (1 - 2 * _MARGIN))
    return canvas.image()


def draw_level_frame(frames: Sequence[LevelFrame]) -> np.ndarray:
    """The episode up to the last of `frames`, with what its last step added outlined."""
    last, canvas = frames[-1], Canvas(WIDTH, HEIGHT)
    _paint(canvas, last.level, HEIGHT, len(frames[-2].level.bodies) if len(frames) > 1 else 0)
    gauge = Gauge("Closed structures", f"{last.closed} / {ENOUGH_CLOSED}", last.closed / ENOUGH_CLOSED)
    paint_panel(canvas, frames, "Blocks", gauge, _WORDING)
    return canvas.image()


def _placed(body: Body, outline: Sequence[Point], at: Point = (0.0, 0.0), share: float = 1.0) -> list[Point]:
    """An outline in the level's coordinates, first shrunk to `share` and moved to `at` within the body's box."""
    (width, height), angle = body.size, math.radians(body.rotation)
    cos, sin = math.cos(angle), math.sin(angle)
    offsets = (((at[0] + u * share) * width / 2, (at[1] + v * share) * height / 2) for u, v in outline)
    return [(body.x + dx * cos - dy * sin, body.y + dx * sin + dy * cos) for dx, dy in offsets]


def _paint(canvas: Canvas, level: Level, size: int, first_new: int) -> None:
    field = [(FIELD_CENTRE - FIELD_SIDE / 2, GROUND), (FIELD_CENTRE + FIELD_SIDE / 2, GROUND + FIELD_SIDE)]
    points = np.array(field + [corner for body in level.bodies for corner in _placed(body, _SQUARE)])
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    scale = size * (1 - 2 * _MARGIN) / max(right - left, top - bottom)
    origin = size / 2 - (left + right) / 2 * scale, size * (1 - _SOIL_DEPTH) + bottom * scale
    view = View(canvas, origin, scale, max(scale / 60, 0.7))
    [(_, horizon)] = view.pixels([(0, GROUND)])
    canvas.box((0, 0), (size, size), _SKY)
    canvas.box((0, horizon), (size, size), _SOIL)
    canvas.box((0, horizon), (size, size * _SOIL_DEPTH / 4), _GRASS)
    for body in level.bodies:
        (_paint_pig if body.element == "Pig" else _paint_block)(view, body)
    for body in level.bodies[first_new:]:
        if body.element == "Block":
            corners = _placed(body, _SQUARE)
            view.stroke([*corners, corners[0]], ACCENT, 2.5)


def _shape(view: View, points: list[Point], colour: Colour, edge: Colour) -> None:
    view.fill(points, colour)
    view.stroke([*points, points[0]], edge)


def _paint_block(view: View, body: Body) -> None:
    colour, outline = _COLOURS[body.material or body.element], _OUTLINES.get(body.type, _SQUARE)
    edge = mix(colour, INK, 0.55)
    _shape(view, _placed(body, outline), colour, edge)
    if body.type in _HOLES:
        _shape(view, _placed(body, outline, *_HOLES[body.type]), _SKY, edge)
    elif body.element == "TNT":
        view.canvas.text("TNT", view.pixels([(body.x, body.y)])[0], max(view.scale * 0.22, 1), PAPER, "centre")
    elif body.type.startswith("Rect"):
        view.stroke(_placed(body, [(-0.7, 0.0), (0.7, 0.0)]), mix(colour, PAPER, 0.4))


def _paint_pig(view: View, body: Body) -> None:
    edge = mix(_PIG, INK, 0.55)
    for side in (-1, 1):
        _shape(view, _placed(body, _DISC, (0.55 * side, 0.76), 0.24), _PIG, edge)
    _shape(view, _placed(body, _DISC), _PIG, edge)
    _shape(view, _placed(body, _DISC, (0, -0.2), 0.38), mix(_PIG, PAPER, 0.35), edge)
    for side in (-1, 1):
        view.fill(_placed(body, _DISC, (0.52 * side, 0.28), 0.22), PAPER)
        view.fill(_placed(body, _DISC, (0.52 * side, 0.28), 0.1), INK)
        view.fill(_placed(body, _DISC, (0.15 * side, -0.2), 0.08), edge)
