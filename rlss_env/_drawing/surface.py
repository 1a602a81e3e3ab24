"""What a plan can be drawn on, and a view that draws on it in metres."""

import math
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import INK, Colour
from rlss_env._scene import Point

Align = Literal["left", "centre", "right"]
# How much of a line's width lies before the point that it is written at.
SHIFT = {"left": 0, "centre": 0.5, "right": 1}

# No picture has room for a longer line of text.
_MOST_CHARACTERS = 300


def printable(text: str) -> str:
    """Blank out unprintable characters. SDL and XML refuse NUL and lone surrogates, and SDL wraps at a newline."""
    composed = unicodedata.normalize("NFC", text[:_MOST_CHARACTERS])
    return "".join(letter if letter.isprintable() else " " for letter in composed)


class Text(NamedTuple):
    text: str
    at: Point
    size: float
    colour: Colour
    align: Align
    upward: bool


class Surface(ABC):
    """Pixels or vectors. Coordinates have y down, and may be fractions."""

    width: float

    @abstractmethod
    def fill(self, points: Iterable[Point], colour: Colour) -> None: ...

    @abstractmethod
    def region(self, shape: BaseGeometry, view: "View", colour: Colour) -> None:
        """Fill any shape, which is in the view's metres."""

    @abstractmethod
    def box(self, corner: Point, size: Point, colour: Colour, radius: float = 0) -> None: ...

    @abstractmethod
    def stroke(self, points: Sequence[Point], colour: Colour, width: float) -> None: ...

    def text(
        self,
        text: str,
        at: Point,
        size: float,
        colour: Colour = INK,
        align: Align = "left",
        fit: float = math.inf,
        *,
        upward: bool = False,
    ) -> None:
        """Write one line, whose middle passes through `at`. A line longer than `fit` is shortened with an ellipsis."""
        if (line := self._elided(text, size, fit)).strip():
            self._write(Text(line, at, size, colour, align, upward))

    @abstractmethod
    def _write(self, text: Text) -> None: ...

    @abstractmethod
    def text_width(self, text: str, size: float) -> float: ...

    def _elided(self, text: str, size: float, fit: float) -> str:
        """Shorten the line in its middle, because ids tend to differ at their ends."""
        shown = line = printable(text)
        kept = len(line)
        while kept and (width := self.text_width(shown, size)) > fit:
            kept = max(min(kept - 1, math.ceil(kept * fit / width)), 0)
            shown = f"{line[: kept - kept // 2]}…{line[len(line) - kept // 2 :]}"
        return shown


class View(NamedTuple):
    """Draws on a surface in metres, with z up the page.

    `origin` is the pixel of (0, 0), `scale` is pixels per metre, and `weight` is the width of a line in pixels.
    """

    canvas: Surface
    origin: Point
    scale: float
    weight: float

    def pixels(self, points: Iterable[Sequence[float]]) -> list[Point]:
        left, top = self.origin
        return [(left + x * self.scale, top - z * self.scale) for x, z in points]

    def metres(self, pixel: Point) -> Point:
        return (pixel[0] - self.origin[0]) / self.scale, (self.origin[1] - pixel[1]) / self.scale

    def fill(self, points: Iterable[Sequence[float]], colour: Colour) -> None:
        self.canvas.fill(self.pixels(points), colour)

    def stroke(self, points: Iterable[Sequence[float]], colour: Colour, weight: float = 1) -> None:
        self.canvas.stroke(self.pixels(points), colour, weight * self.weight)

    def region(self, shape: BaseGeometry, colour: Colour) -> None:
        self.canvas.region(shape, self, colour)
