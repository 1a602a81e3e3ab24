"""A contact sheet: many plans in one picture."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from rlss_env._drawing.colours import PAPER, RULE
from rlss_env._drawing.plan import check_size, draw_plan
from substructures._files import InputError

MAX_TILES = 400
# Pillow warns when it opens a picture much larger than this.
_MAX_PIXELS = 80_000_000


def _columns(count: int) -> int:
    """The number of columns that gives about the shape of a screen, with few empty tiles."""

    def cost(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(columns / rows / 1.6)) + 3 * (columns * rows - count) / count

    return min(range(1, count + 1), key=cost)


def draw_sheet(
    plans: Sequence[tuple[str, Any]], *, tile: int = 320, draw: Callable[..., np.ndarray] = draw_plan
) -> np.ndarray:
    """Draw (title, plan) pairs row by row. Each is `tile` pixels square, and has its own scale."""
    check_size(tile)
    if not plans:
        raise InputError("There are no plans to draw. Give at least one.")
    most = min(MAX_TILES, _MAX_PIXELS // tile**2)
    if len(plans) > most:
        raise InputError(
            f"A sheet holds at most {most} plans of {tile} pixels, and there are {len(plans)}. "
            "Draw them on several sheets."
        )
    columns = _columns(len(plans))
    sheet = np.full((math.ceil(len(plans) / columns) * tile, columns * tile, 3), PAPER, np.uint8)
    for index, (title, scene) in enumerate(plans):
        top, left = (tile * place for place in divmod(index, columns))
        sheet[top : top + tile, left : left + tile] = draw(scene, size=tile, title=title)
    sheet[tile::tile] = sheet[:, tile::tile] = RULE
    return sheet
