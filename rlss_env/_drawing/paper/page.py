"""A page: its paper, scales and units, its frame, and its title block with the scale bar."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from rlss_env._drawing.colours import INK, MUTED, PAPER
from rlss_env._drawing.vectors import MM, Vectors
from rlss_env._geometry import Extent

FOOT = 0.3048
_INCH = FOOT / 12
# The shorter side and the longer one.
PAPERS = {"A4": (210 * MM, 297 * MM), "A3": (297 * MM, 420 * MM), "Letter": (612.0, 792.0)}
# No printer reaches the edge of the paper.
_MARGIN, _BLOCK, _PADDING = 10 * MM, 15 * MM, 8
_BAR_SHARE = 0.3


class Measures(NamedTuple):
    """A scale of 50 is 1:50. The first scale and the first paper are the best."""

    is_metric: bool
    papers: tuple[str, ...]
    scales: tuple[int, ...]

    def length(self, metres: float) -> str:
        feet, inches = divmod(round(metres / _INCH), 12)
        return f"{metres:.2f}" if self.is_metric else f"{feet}'-{inches}\""

    def area(self, square_metres: float) -> str:
        return f"{square_metres:.1f} m²" if self.is_metric else f"{square_metres / FOOT**2:,.0f} sq ft"

    def size(self, metres: tuple[float, ...]) -> str:
        """Furniture is sold by the centimetre or by the inch."""
        return times(*(str(round(x / (0.01 if self.is_metric else _INCH)) or 1) for x in metres))

    def scale(self, scale: int) -> str:
        return f"1:{scale}" if self.is_metric else f'{Fraction(12, scale)}" = 1\'-0" (1:{scale})'


def times(*lengths: str) -> str:
    return " \N{MULTIPLICATION SIGN} ".join(lengths)


MEASURES = {
    "metric": Measures(True, ("A4", "A3"), (50, 100, 200, 500, 1000, 2000, 5000)),
    "imperial": Measures(False, ("Letter",), (48, 64, 96, 128, 192, 384, 768, 1536, 3072)),
}


def inside(size: tuple[float, float]) -> Extent:
    """What is left of a page of this size for its content, as (left, top, right, bottom)."""
    edge = _MARGIN + _PADDING
    return edge, edge, size[0] - edge, size[1] - edge - _BLOCK


def draw_frame(
    page: Vectors, title: str, subtitle: str, cells: Sequence[tuple[str, str]], scale: float | None, measures: Measures
) -> None:
    """Each cell has a caption and a value. `scale` is in points per metre, if there is a plan."""
    left, top, right, bottom = _MARGIN, _MARGIN, page.width - _MARGIN, page.height - _MARGIN
    page.stroke([(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], INK, 0.9)
    page.stroke([(left, top := bottom - _BLOCK), (right, top)], INK, 0.6)
    for caption, value in reversed(cells):
        right -= max(page.text_width(caption, 5), page.text_width(value, 8)) + 2 * _PADDING
        page.stroke([(right, top), (right, bottom)], INK, 0.4)
        page.text(caption, (right + _PADDING, top + 13), 5, MUTED)
        page.text(value, (right + _PADDING, top + 27), 8)
    if scale:
        right -= (width := min(_BAR_SHARE * page.width, (right - left) * 0.45))
        page.stroke([(right, top), (right, bottom)], INK, 0.4)
        _draw_bar(page, right + 1.5 * _PADDING, top + 25, width - 3.5 * _PADDING, scale, measures)
    page.text(title, (left + _PADDING, top + 15), 12, fit=right - left - 2 * _PADDING)
    page.text(subtitle, (left + _PADDING, top + 31), 6.5, MUTED, fit=right - left - 2 * _PADDING)


def _draw_bar(page: Vectors, left: float, top: float, longest: float, scale: float, measures: Measures) -> None:
    unit, name = (scale, "m") if measures.is_metric else (scale * FOOT, "ft")
    steps = [each * 10**power for power in range(-1, 5) for each in (1, 2, 5)]
    step = next((x for x in steps if longest / (x * unit) < 6), steps[-1])
    count = max(int(longest / (step * unit)), 1)
    marks = [left + k * step * unit for k in range(count + 1)]
    for k, x in enumerate(marks):
        page.text(f"{k * step:g}" + f" {name}" * (k == count), (x, top - 6), 6, INK, "centre")
        if k < count:
            page.box((x, top), (step * unit, 4), PAPER if k % 2 else INK)
    page.stroke([(left, top), (marks[-1], top), (marks[-1], top + 4), (left, top + 4), (left, top)], INK, 0.4)
