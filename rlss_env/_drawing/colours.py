"""The colours of every picture."""

from typing import NamedTuple

Colour = tuple[int, int, int]

PAPER = (255, 255, 255)
FLOOR = (249, 246, 240)
GRID = (238, 234, 225)
INK = (45, 50, 60)
MUTED = (118, 124, 134)
RULE = (222, 224, 228)
PANEL = (245, 246, 248)
GLASS = (200, 228, 243)
FOLIAGE = (112, 170, 104)
ACCENT = (240, 116, 20)
GOOD = (36, 138, 90)
BAD = (200, 62, 56)


def mix(base: Colour, other: Colour, share: float) -> Colour:
    """Blend two colours. `share` is the fraction of `other`."""
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(base, other, strict=True))
    return red, green, blue


class Tint(NamedTuple):
    """The shades of one hue that a symbol is drawn in, from light to dark."""

    pale: Colour
    body: Colour
    deep: Colour
    line: Colour

    @classmethod
    def of(cls, hue: Colour) -> "Tint":
        return cls(mix(hue, PAPER, 0.86), mix(hue, PAPER, 0.56), mix(hue, PAPER, 0.22), mix(hue, INK, 0.66))
