"""A surface that keeps what is drawn as marks, which SVG and PDF are written from."""

from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import shapely
from PIL import ImageFont
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import Colour
from rlss_env._drawing.surface import Surface, Text, View, printable
from rlss_env._geometry import polygons_in
from rlss_env._scene import Point

# How far a line's baseline lies below its middle, as a share of its size.
BASELINE = 0.36
_MEASURED_AT = 200
# A millimetre in points, the unit of a page.
MM = 72 / 25.4


class Area(NamedTuple):
    """Outer rings and holes run opposite ways."""

    rings: list[list[Point]]
    colour: Colour


class Line(NamedTuple):
    points: list[Point]
    colour: Colour
    width: float


class Rounded(NamedTuple):
    """A rectangle with round corners, turned clockwise by `turn` degrees. Its edge's middle runs along its `size`."""

    middle: Point
    size: Point
    radii: Point
    turn: float
    colour: Colour
    edge: Colour
    width: float


Mark = Area | Line | Rounded | Text


def _font_file() -> Path:
    """matplotlib's own font, which a PDF embeds. It is wider than a browser's, so what fits in it fits in those."""
    spec = find_spec("matplotlib")
    return Path(spec.origin if spec and spec.origin else "").parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"


@cache
def _font() -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(_font_file(), _MEASURED_AT, layout_engine=ImageFont.Layout.BASIC)


@lru_cache(4096)
def _ems(text: str) -> float:
    """A character from beyond this font, such as a Chinese one, is taken to be a little over one em wide."""
    wide = sum(letter >= "\u2e80" for letter in text)
    return _font().getlength(text) / _MEASURED_AT + 0.55 * wide


class Vectors(Surface):
    """A page of some width and height, or by default a part of one."""

    def __init__(self, width: float = 0, height: float = 0) -> None:
        self.width, self.height = width, height
        self.marks: list[Mark] = []

    def fill(self, points: Iterable[Point], colour: Colour) -> None:
        self.marks.append(Area([list(points)], colour))

    def region(self, shape: BaseGeometry, view: View, colour: Colour) -> None:
        parts = shapely.orient_polygons(shapely.simplify(polygons_in(shape), 1e-4))
        if len(parts):
            self.marks.append(Area([view.pixels(ring.coords[:-1]) for ring in shapely.get_rings(parts)], colour))

    def box(self, corner: Point, size: Point, colour: Colour, radius: float = 0) -> None:
        middle = corner[0] + size[0] / 2, corner[1] + size[1] / 2
        self.marks.append(Rounded(middle, size, (radius, radius), 0, colour, colour, 0))

    def stroke(self, points: Sequence[Point], colour: Colour, width: float) -> None:
        if points[1:]:
            self.marks.append(Line(list(points), colour, width))

    def _write(self, text: Text) -> None:
        self.marks.append(text)

    def text_width(self, text: str, size: float) -> float:
        return _ems(printable(text)) * size
