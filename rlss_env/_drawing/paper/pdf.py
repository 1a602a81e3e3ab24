"""Writing pages as a PDF, with matplotlib. The same pages give the same bytes."""

import io
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from rlss_env._drawing.colours import Colour
from rlss_env._drawing.surface import SHIFT, Text, printable
from rlss_env._drawing.vectors import BASELINE, Area, Line, Rounded, Vectors

_FONT = "DejaVu Sans"
# How far along its tangents a quarter of a circle has the control points of its Bézier curve.
_KAPPA = 0.5523
_QUARTER = np.array([(1, 0), (1, _KAPPA), (_KAPPA, 1), (0, 1)])
_ROUND = [Path.MOVETO, *([Path.CURVE4] * 3 + [Path.LINETO]) * 3, *[Path.CURVE4] * 3, Path.CLOSEPOLY]


def pdf_bytes(pages: Sequence[Vectors], title: str, notes: list[str]) -> bytes:
    """`notes` names the characters that no font on this machine has."""
    texts = (mark.text for page in pages for mark in page.marks if isinstance(mark, Text))
    fonts, missing = _fonts_for({letter for text in texts for letter in text})
    if missing:
        notes.append(f"No font here has the characters {missing[:20]}, so the PDF shows boxes. An .svg keeps them.")
    # Only Type 3 can embed every kind of font.
    settings: Any = mpl.rcParamsDefault | {"pdf.fonttype": 3 if fonts[1:] else 42, "path.simplify": False}
    content, metadata = io.BytesIO(), {"Title": printable(title), "Creator": "RLSS", "CreationDate": None}
    with mpl.rc_context(settings), warnings.catch_warnings(), PdfPages(content, metadata=metadata) as file:
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        for page in pages:
            figure = Figure((page.width / 72, page.height / 72), dpi=72)
            figure.add_artist(_Page(page, fonts))
            file.savefig(figure)
    return content.getvalue()


def _fonts_for(letters: set[str]) -> tuple[list[str], str]:
    """Our font and as many installed ones as the letters need, and the letters that none has."""
    fonts, regular = list[str](), {font.name for font in fontManager.ttflist if font.weight in (400, "normal")}
    for name in (_FONT, *sorted(name for name in regular if "Last Resort" not in name)):
        if not letters and fonts:
            break
        with suppress(OSError, RuntimeError, ValueError):
            font = get_font(findfont(FontProperties(family=[name]), fallback_to_default=False))
            if (found := {letter for letter in letters if font.get_char_index(ord(letter))}) or not fonts:
                fonts, letters = [*fonts, name], letters - found
    return fonts, "".join(sorted(letters))


def _rounded(mark: Rounded) -> Path:
    half, radii = np.array(mark.size) / 2, np.minimum(mark.radii, np.array(mark.size) / 2)
    signs = ((1, 1), (-1, 1), (-1, -1), (1, -1))
    arcs = [sign * (half - radii + radii * _QUARTER[:: sign[0] * sign[1]]) for sign in signs]
    return Path(Affine2D().rotate_deg(mark.turn).translate(*mark.middle).transform(np.vstack([*arcs, (0, 0)])), _ROUND)


def _shares(colour: Colour) -> tuple[float, float, float]:
    return colour[0] / 255, colour[1] / 255, colour[2] / 255


class _Page(Artist):
    """Marks go straight to the renderer, since thousands of matplotlib's own artists would take seconds."""

    def __init__(self, page: Vectors, fonts: Iterable[str]) -> None:
        super().__init__()
        self._page, self._fonts = page, list(fonts)

    def draw(self, renderer: RendererBase) -> None:
        flip, pen = Affine2D().scale(1, -1).translate(0, self._page.height), renderer.new_gc()
        pen.set_joinstyle("round")
        for mark in self._page.marks:
            pen.set_foreground(_shares(mark.edge if isinstance(mark, Rounded) else mark.colour))
            pen.set_linewidth(mark.width if isinstance(mark, Line | Rounded) else 0)
            match mark:
                case Area(rings, colour):
                    path = Path.make_compound_path(*(Path([*ring, ring[0]], closed=True) for ring in rings))
                    renderer.draw_path(pen, path, flip, _shares(colour))
                case Line(points):
                    renderer.draw_path(pen, Path(points, closed=points[0] == points[-1]), flip)
                case Rounded():
                    renderer.draw_path(pen, _rounded(mark), flip, _shares(mark.colour))
                case Text(text, (x, y), size, _, align, upward):
                    font, y = FontProperties(family=self._fonts, size=size), self._page.height - y
                    back = SHIFT[align] and SHIFT[align] * renderer.get_text_width_height_descent(text, font, False)[0]
                    x, y = (x + BASELINE * size, y - back) if upward else (x - back, y - BASELINE * size)
                    renderer.draw_text(pen, x, y, text, font, 90 * upward)
        pen.restore()
