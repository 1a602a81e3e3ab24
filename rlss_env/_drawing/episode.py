"""One frame of an episode: the plan and the panel beside it, and how long it is shown."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.panel import HEIGHT, WIDTH, Gauge, paint_panel, paint_waiting, words
from rlss_env._drawing.places import paint_places
from rlss_env._drawing.plan import paint_plan
from rlss_env._drawing.surface import View
from rlss_env._drawing.terms import goal_gauge, paint_terms
from rlss_env._scene import Frame, Piece
from substructures._files import InputError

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
        paint_panel(canvas, frames, title, goal_gauge(last), _WORDING, paint_terms)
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
