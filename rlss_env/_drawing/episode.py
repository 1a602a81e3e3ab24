"""One frame of an episode: the plan, and beside it a panel with the steps so far and the score."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK, MUTED, PANEL, PAPER, RULE, Colour, mix
from rlss_env._drawing.plan import paint_plan
from rlss_env._scene import Frame, Piece
from substructures._files import InputError
from substructures._sums import sum_in_order

# Multiples of 16, which video encoders want.
WIDTH, HEIGHT = 944, 592
_LEFT, _RIGHT = HEIGHT + 22, WIDTH - 22
_FIRST_ROW, _ROW, _ROWS = 84, 24, 14
_BAR = (92, 140, 204)
# The score's bar is full at this multiple of the threshold.
_BAR_RANGE = 1.25
_WORDING = {
    "empty": "The room is empty",
    "running": "Furnishing…",
    "success": "Success",
    "overfull": "Failed: the room is overfull",
    "no_legal_action": "Failed: no legal action left",
    "step_limit": "Stopped at the step limit",
}
# A function that draws an episode from its frames so far.
DrawFrame = Callable[[Sequence[Any]], np.ndarray]


class Gauge(NamedTuple):
    """The second bar of the panel, under the score. `share` is how full it is, from 0 to 1."""

    label: str
    value: str
    share: float


def draw_frame(frames: Sequence[Frame]) -> np.ndarray:
    """Draw the episode up to the last of `frames`, as a (HEIGHT, WIDTH, 3) uint8 picture."""
    if not frames:
        raise InputError("There is no frame to draw. Give at least the start of an episode.")
    last, canvas = frames[-1], Canvas(WIDTH, HEIGHT)
    paint_plan(canvas, [last.room], HEIGHT, None, _new_pieces(frames))
    gauge = Gauge("Footprint", f"{last.footprint:.0%} of the floor", last.footprint)
    paint_panel(canvas, frames, _words(last.room.outline.room_type).capitalize(), gauge, _WORDING)
    first = _FIRST_ROW + _ROW * max(sum(frame.action is not None for frame in frames), 1)
    for y, piece in zip(range(first, _FIRST_ROW + _ROW * _ROWS, _ROW), last.waiting or (), strict=False):
        canvas.text(_words(piece.category), (_LEFT + 24, y), 13, MUTED, fit=150)
        canvas.text(f"{piece.size[0]:.2f} by {piece.size[1]:.2f} m to go", (_RIGHT, y), 11, MUTED, "right")
    return canvas.image()


def paint_panel(canvas: Canvas, frames: Sequence[Any], title: str, gauge: Gauge, wording: Mapping[str, str]) -> None:
    """Draw the panel of steps and score. `wording` has a text for `empty`, `running` and each result."""
    canvas.box((HEIGHT, 0), (WIDTH - HEIGHT, HEIGHT), PANEL)
    steps = [frame for frame in frames if frame.action is not None]
    canvas.text(title, (_LEFT, 32), 20, fit=220)
    canvas.text(f"step {len(steps)}", (_RIGHT, 34), 13, MUTED, "right")
    canvas.box((_LEFT, 58), (_RIGHT - _LEFT, 1), RULE)
    _draw_steps(canvas, steps, wording["empty"])
    _draw_progress(canvas, frames[-1])
    _draw_bar(canvas, 482, *gauge, MUTED)
    _draw_result(canvas, frames[-1].result, sum_in_order(step.reward for step in steps), wording)


def _words(name: str) -> str:
    return name.replace("_", " ")


def _new_pieces(frames: Sequence[Frame]) -> list[Piece]:
    """The pieces that the last step added.

    Pieces are compared by category and position, since an old piece's parent and substructure can change.
    """
    before = frames[-2].room.pieces if len(frames) > 1 else ()
    places = {(piece.category, piece.center) for piece in before}
    return [piece for piece in frames[-1].room.pieces if (piece.category, piece.center) not in places]


def _draw_steps(canvas: Canvas, steps: Sequence[Frame], empty: str) -> None:
    hidden = len(steps) - _ROWS + 1 if len(steps) > _ROWS else 0
    if hidden or not steps:
        note = f"{hidden} earlier steps" if hidden else empty
        canvas.text(note, (_LEFT, _FIRST_ROW), 12, MUTED)
    for row, step in enumerate(steps[hidden:]):
        number, y = hidden + row + 1, _FIRST_ROW + _ROW * (row + bool(hidden))
        if number == len(steps):
            canvas.box((_LEFT - 8, y - _ROW / 2), (_RIGHT - _LEFT + 16, _ROW), mix(ACCENT, PAPER, 0.82), 6)
        penalised = step.reward < 0
        canvas.text(str(number), (_LEFT + 14, y), 11, MUTED, "right")
        action, outcome = _words(step.action or ""), _words(step.outcome or "")
        space = _RIGHT - _LEFT - 76 - canvas.text_width(outcome, 10)
        canvas.text(action, (_LEFT + 24, y), 13, MUTED if penalised else INK, fit=space)
        canvas.text(outcome, (_RIGHT - 44, y), 10, MUTED, "right")
        canvas.text(f"{step.reward:+.2f}", (_RIGHT, y), 13, BAD if penalised else GOOD, "right")


def _draw_bar(canvas: Canvas, y: float, label: str, value: str, share: float, colour: Colour) -> None:
    canvas.text(label, (_LEFT, y), 12, MUTED)
    canvas.text(value, (_RIGHT, y), 13, INK, "right")
    canvas.box((_LEFT, y + 13), (_RIGHT - _LEFT, 10), RULE, 5)
    if share > 0:
        canvas.box((_LEFT, y + 13), (max(min(share, 1) * (_RIGHT - _LEFT), 10), 10), colour, 5)


def _draw_progress(canvas: Canvas, frame: Frame) -> None:
    share = frame.score / frame.threshold / _BAR_RANGE if frame.threshold > 0 else 1
    colour = GOOD if frame.score >= frame.threshold else _BAR
    _draw_bar(canvas, 436, "Score / threshold", f"{frame.score:.2f} / {frame.threshold:.2f}", share, colour)
    canvas.box((_LEFT + (_RIGHT - _LEFT) / _BAR_RANGE - 1, 446), (2, 16), INK)


def _draw_result(canvas: Canvas, result: str | None, total: float, wording: Mapping[str, str]) -> None:
    if result is None:
        label, ground, ink = wording["running"], RULE, INK
    else:
        label, ground, ink = wording.get(result, _words(result)), GOOD if result == "success" else BAD, PAPER
    canvas.box((_LEFT, 530), (_RIGHT - _LEFT, 40), ground, 8)
    canvas.text(label, (_LEFT + 14, 550), 14, ink, fit=200)
    canvas.text(f"return {total:+.2f}", (_RIGHT - 14, 550), 12, ink, "right")
