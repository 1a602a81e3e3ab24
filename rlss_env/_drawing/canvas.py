"""An anti-aliased drawing surface that needs no display."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise

import numpy as np
import pygame
import shapely
from PIL import Image
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import PAPER, Colour
from rlss_env._drawing.surface import SHIFT, Surface, Text, View, printable
from rlss_env._scene import Point

# A picture with a longer side than this gets fewer samples a pixel. Its lines are wide enough, and it saves memory.
_LARGE = 1200
# pygame shrinks its bundled font by this factor.
_FONT_SHRINK = 0.6875


class Canvas(Surface):
    """A supersampled picture. Coordinates are pixels of the finished image, with y down, and may be fractions."""

    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self._samples = 2 if max(width, height) > _LARGE else 3
        width, height = width * self._samples, height * self._samples
        self._memory = np.empty((height, width, 4), np.uint8)
        self._surface = pygame.image.frombuffer(self._memory.data, (width, height), "RGBX")
        self._surface.fill(PAPER)
        # Not shared between canvases: a font dies when anyone in the process calls pygame.quit().
        self._fonts: dict[float, pygame.font.Font] = {}

    @contextmanager
    def translucent(self, opacity: float) -> Iterator[None]:
        """What is drawn meanwhile lets what was there before show through."""
        before = Image.fromarray(self._memory.copy())
        yield
        # pygame's own blending depends on the processor.
        self._memory[:] = np.asarray(Image.blend(before, Image.fromarray(self._memory), opacity))

    def fill(self, points: Iterable[Point], colour: Colour) -> None:
        corners = [(x * self._samples, y * self._samples) for x, y in points]
        # pygame also scans rows that are off the surface, which takes seconds if a piece was sized in millimetres.
        reach = 3 * self._surface.height
        if all(abs(y) < reach for _, y in corners):
            pygame.draw.polygon(self._surface, colour, corners)

    def region(self, shape: BaseGeometry, view: View, colour: Colour) -> None:
        # pygame cannot fill a polygon with a hole.
        for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(shape)):
            view.fill(shapely.get_coordinates(triangle)[:3].tolist(), colour)

    def box(self, corner: Point, size: Point, colour: Colour, radius: float = 0) -> None:
        rect = [round(value * self._samples) for value in (*corner, *size)]
        pygame.draw.rect(self._surface, colour, rect, border_radius=round(radius * self._samples))

    def picture(self, image: np.ndarray, corner: tuple[int, int], fineness: int = 1) -> None:
        """Paste an RGB array, of which `fineness` pixels go into one of the finished picture's."""
        size = (side * self._samples // fineness for side in image.shape[1::-1])
        surface = pygame.transform.scale(pygame.surfarray.make_surface(image.swapaxes(0, 1)), tuple(size))
        self._surface.blit(surface, (corner[0] * self._samples, corner[1] * self._samples))

    def stroke(self, points: Sequence[Point], colour: Colour, width: float) -> None:
        # pygame's own wide lines get thinner on a slant, so each segment is a polygon. A polygon includes its
        # border, which adds one sample to its width.
        half = max(width - 1 / self._samples, 0) / 2
        for (x0, y0), (x1, y1) in pairwise(points):
            if length := math.hypot(x1 - x0, y1 - y0):
                dx, dy = (y0 - y1) * half / length, (x1 - x0) * half / length
                self.fill([(x0 + dx, y0 + dy), (x1 + dx, y1 + dy), (x1 - dx, y1 - dy), (x0 - dx, y0 - dy)], colour)

    def _write(self, text: Text) -> None:
        line, at, size, colour, align, upward = text
        if not self.text_width(line, size):
            return
        glyphs = self._font(size).render(line, True, colour)
        glyphs = pygame.transform.rotate(glyphs, 90) if upward else glyphs
        shift = (0.5, 1 - SHIFT[align]) if upward else (SHIFT[align], 0.5)
        x, y = (at[k] * self._samples - shift[k] * glyphs.size[k] for k in (0, 1))
        self._surface.blit(glyphs, (round(x), round(y)))

    def text_width(self, text: str, size: float) -> float:
        return self._font(size).size(printable(text))[0] / self._samples

    def image(self) -> np.ndarray:
        """The finished picture, as a (height, width, 3) uint8 array."""
        # pygame's smoothscale would darken white, by an amount that depends on the processor.
        samples = Image.frombuffer("RGBX", self._surface.size, self._memory, "raw", "RGBX", 0, 1)
        return np.array(samples.reduce(self._samples).convert("RGB"))

    def _font(self, size: float) -> pygame.font.Font:
        if size not in self._fonts:
            pygame.font.init()
            self._fonts[size] = pygame.font.Font(None, round(size * self._samples / _FONT_SHRINK))
        return self._fonts[size]
