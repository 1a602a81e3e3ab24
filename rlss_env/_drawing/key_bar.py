"""The strip at the foot of a window that says what the keys do."""

from collections.abc import Iterable

import numpy as np

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import ACCENT, INK, PAPER, RULE, mix

_HEIGHT = 34


def draw_key_bar(
    width: int, hints: Iterable[tuple[str, str]], status: str, highlight_status: bool
) -> tuple[np.ndarray, list[float]]:
    """Return the bar's picture, and the x at which each hint ends. A hint is a key and what it does."""
    canvas, x, y, ends = Canvas(width, _HEIGHT), 16.0, _HEIGHT / 2, []
    canvas.box((0, 0), (width, _HEIGHT), INK)
    for key, meaning in hints:
        cap = canvas.text_width(key, 11) + 14
        canvas.box((x, y - 10), (cap, 20), mix(INK, PAPER, 0.22), 4)
        canvas.text(key, (x + 7, y), 11, PAPER)
        canvas.text(meaning, (x + cap + 7, y), 12, RULE)
        x += cap + canvas.text_width(meaning, 12) + 28
        ends.append(x - 10)
    canvas.text(status, (width - 22, y), 12, ACCENT if highlight_status else RULE, "right", width - 22 - x)
    return canvas.image(), ends
