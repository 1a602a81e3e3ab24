"""Papers, scales and the way that lengths are written, in metric and in imperial units."""

from fractions import Fraction
from typing import NamedTuple

from rlss_env._drawing.vectors import MM

FOOT = 0.3048
_INCH = FOOT / 12
# The shorter side and the longer one.
PAPERS = {"A4": (210 * MM, 297 * MM), "A3": (297 * MM, 420 * MM), "Letter": (612.0, 792.0)}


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
