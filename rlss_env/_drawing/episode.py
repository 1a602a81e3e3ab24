"""One frame of an episode: the plan and the panel beside it, and how long it is shown."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from rewards._goals import MET
from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, BAD, GOOD, INK, MUTED, PAPER, RULE, mix
from rlss_env._drawing.panel import BAR, HEIGHT, LEFT, RIGHT, WIDTH, Gauge, paint_panel, paint_waiting, words
from rlss_env._drawing.places import has_odds, paint_places, percent, place_taken
from rlss_env._drawing.plan import paint_plan
from rlss_env._drawing.surface import View
from rlss_env._scene import Frame, Piece
from substructures._files import InputError
from substructures._sums import sum_in_order

_WORDING = {
    "empty": "The room is empty",
    "running": "Furnishing…",
    "success": "Success",
    "overfull": "Failed: the room is overfull",
    "no_legal_action": "Failed: no legal action left",
    "step_limit": "Stopped at the step limit",
    "stopped_early": "Failed: stopped too early",
    "preview": "Enter puts it here",
    "goal_unmet": "The goal is not met",
}
# How long a step of Design is shown, beside other steps. The terms change with a piece that was given a place.
_CHOOSING, _PLACING, _GIVING_UP, _ADDING_ON_TOP = 1.3, 1.5, 0.6, 0.3
# A function that draws an episode from its frames so far.
DrawFrame = Callable[[Sequence[Any]], np.ndarray]
_FIRST_ROW, _ROW = 131, 18.5
_START, _LENGTH, _THICKNESS = LEFT + 82, 146, 8
# A smaller change would be written as 0.00.
_LEAST_CHANGE = 0.005


def draw_frame(frames: Sequence[Frame]) -> np.ndarray:
    """Draw the episode up to the last of `frames`, as a (HEIGHT, WIDTH, 3) uint8 picture."""
    if not frames:
        raise InputError("There is no frame to draw. Give at least the start of an episode.")
    return draw_with_view(frames)[0]


def draw_with_view(frames: Sequence[Frame]) -> tuple[np.ndarray, View]:
    """`draw_frame`, and where its plan lies."""
    last, canvas = frames[-1], Canvas(WIDTH, HEIGHT)
    # The fittings that come when the agent stops are no step of its own.
    new = [] if last.outcome == "stopped" else _new_pieces(frames)
    view = paint_plan(canvas, [last.room], HEIGHT, None, new)
    title = words(last.room.outline.room_type).capitalize()
    if last.terms:
        paint_places(view, frames, new)
        paint_panel(canvas, frames, title, _goal_gauge(last), _WORDING, _paint_terms)
    else:
        gauge = Gauge("Footprint", f"{last.footprint:.0%} of the floor", last.footprint)
        paint_panel(canvas, frames, title, gauge, _WORDING)
        paint_waiting(canvas, frames, last.waiting or ())
    return canvas.image(), view


def paces(frames: Sequence[Any]) -> list[float]:
    """How long to show each frame, in steps. Design's steps that decide little pass quickly."""
    if not all(isinstance(frame, Frame) and frame.terms for frame in frames):
        return [getattr(frame, "pace", 1.0) for frame in frames]
    result = [1.0] * len(frames)
    for index, (before, frame) in enumerate(pairwise(frames), 1):
        if frame.outcome == "declined":
            result[index - 1] = result[index] = _GIVING_UP
        elif frame.places:
            result[index] = _CHOOSING
        else:
            result[index] = _PLACING if before.places else _ADDING_ON_TOP
    return result


def _new_pieces(frames: Sequence[Frame]) -> list[Piece]:
    """The pieces that the last step added.

    Pieces are compared by category and position, since an old piece's parent and substructure can change.
    """
    before = frames[-2].room.pieces if len(frames) > 1 else ()
    places = {(piece.category, piece.center) for piece in before}
    return [piece for piece in frames[-1].room.pieces if (piece.category, piece.center) not in places]


def _goal_gauge(frame: Frame) -> Gauge:
    """A user's own score has no known limit, so the bar is full at the most that the terms can give."""
    score, goal = frame.goal_score or 0.0, frame.goal
    most = sum_in_order(goal.weights.values()) if goal else 0.0
    label = f"Goal: {words(goal.name)}" if goal else "Goal"
    return Gauge(label, f"{score:.2f} / {most:.2f}", score / most if most else 0.0, BAR)


def _paint_terms(canvas: Canvas, frames: Sequence[Frame]) -> None:
    """What the panel shows of Design: the last step, and a bar for each term."""
    last, before = frames[-1], frames[-2 if frames[1:] else -1]
    what, how = _step_in_words(frames)
    canvas.box((LEFT - 8, 66), (RIGHT - LEFT + 16, 46), mix(ACCENT, PAPER, 0.82), 6)
    canvas.text(what, (LEFT, 80), 14, fit=RIGHT - LEFT - 50)
    canvas.text(how, (LEFT, 99), 11, MUTED, fit=RIGHT - LEFT - 70)
    if last.reward:
        canvas.text(f"{last.reward:+.2f}", (RIGHT, 80), 14, BAD if last.reward < 0 else GOOD, "right")
    if abs(gain := (last.goal_score or 0.0) - (before.goal_score or 0.0)) >= _LEAST_CHANGE:
        canvas.text(f"goal {gain:+.2f}", (RIGHT, 99), 11, BAD if gain < 0 else GOOD, "right")
    for row, ((name, value), (_, earlier)) in enumerate(zip(last.terms, before.terms, strict=True)):
        y, is_required = _FIRST_ROW + _ROW * row, bool(last.goal and name in last.goal.required)
        counts = is_required or not last.goal or last.goal.weights.get(name, 0) > 0
        canvas.text(name, (LEFT, y), 12, BAD if is_required and value < MET else INK if counts else MUTED)
        _draw_term(canvas, y, value, earlier, counts)
        if is_required:
            canvas.box((_START + _LENGTH - 1, y - _THICKNESS + 1), (2, 2 * _THICKNESS - 2), INK)


def _step_in_words(frames: Sequence[Frame]) -> tuple[str, str]:
    last = frames[-1]
    name = words(last.action or "").capitalize()
    if last.action is None:
        return "Start", "No step has been taken"
    if last.outcome == "stopped":
        return "Stop", "Nothing more goes in"
    if last.outcome == "no_fit":
        return "A masked action", "Nothing changes"
    if last.outcome == "declined":
        return words(frames[-2].action or "" if frames[1:] else "").capitalize(), "Given up: it takes no place"
    if last.places:
        return name, f"Places for the {words(last.places[0][0].category)}: {len(last.places)}"
    if not (taken := place_taken(frames)):
        return name, "It has only one place"
    offered = frames[-2].places
    odds = f", {percent(taken[1])}" if has_odds(offered) else ""
    return name, f"{words(taken[0].category).capitalize()} in place {(last.choice or 0) + 1} of {len(offered)}{odds}"


def _draw_term(canvas: Canvas, y: float, value: float, earlier: float, counts: bool) -> None:
    """The part that the step added is green, and the part that it took away is red."""
    change, top = value - earlier, y - _THICKNESS / 2
    colour, has_changed = GOOD if change > 0 else BAD, abs(change) >= _LEAST_CHANGE
    parts = [(1.0, RULE), (max(value, earlier) * has_changed, colour)]
    parts.append((min(value, earlier) if has_changed else value, BAR if counts else mix(BAR, RULE, 0.6)))
    for share, shade in parts:
        if share > 0:
            canvas.box((_START, top), (min(share, 1) * _LENGTH, _THICKNESS), shade, 2)
    canvas.text(f"{value:.2f}", (RIGHT - 42, y), 11, INK if has_changed else MUTED, "right")
    if has_changed:
        canvas.text(f"{change:+.2f}", (RIGHT, y), 11, colour, "right")
