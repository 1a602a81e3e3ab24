"""Drawing a symbol inside one piece's footprint."""

import math
from itertools import pairwise

from msgspec.structs import replace

from rlss_env._drawing.colours import Colour, Tint, mix
from rlss_env._drawing.surface import View
from rlss_env._drawing.vectors import Rounded, Vectors
from rlss_env._geometry import Span, to_plan
from rlss_env._scene import Piece, Point

WHOLE = (0.0, 1.0)

_CIRCLE = [(math.cos(step * math.tau / 32), math.sin(step * math.tau / 32)) for step in range(33)]
# A piece with no thickness, such as a poster, is still drawn as a line.
_THINNEST = 0.01


def inset(margin: float, span: Span = WHOLE) -> Span:
    return span[0] + margin, span[1] - margin


def split(span: Span, count: int, gap: float = 0.0) -> list[Span]:
    """Split a span into `count` equal parts, each shortened at both ends by the fraction `gap` of its length."""
    step = (span[1] - span[0]) / count
    return [inset(gap * step, ends) for ends in pairwise(span[0] + step * k for k in range(count + 1))]


def ring(count: int, radius: float, turn: float = 0.0) -> list[Point]:
    """Points spaced evenly round the middle of the footprint. The first is `turn` steps from the front."""
    angles = (math.tau * (step + turn) / count for step in range(count))
    return [(0.5 + radius * math.sin(angle), 0.5 + radius * math.cos(angle)) for angle in angles]


def _radii(xs: Span, zs: Span, radii: Point) -> Point:
    """The radii of a rectangle's corners, as far as they fit. Infinite ones give an oval."""
    rx, rz = min(radii[0], (xs[1] - xs[0]) / 2), min(radii[1], (zs[1] - zs[0]) / 2)
    return (min(rx, rz), min(rx, rz)) if radii[0] < math.inf else (rx, rz)


class Pen:
    """Draws in fractions of a piece's footprint, so that a symbol fits a piece of any size.

    u runs from the left (0) to the right (1), and v from the back (0) to the front (1). A shape's border is drawn
    inside the shape.
    """

    def __init__(self, view: View, piece: Piece, tint: Tint) -> None:
        self.tint = tint
        self.width, self.depth = max(piece.size[0], _THINNEST), max(piece.size[1], _THINNEST)
        self.height = piece.size[2]
        self.view, self.piece = view, piece
        (back_left,) = to_plan(piece, [(-self.width / 2, -self.depth / 2)])
        self._frame = replace(piece, center=back_left)

    def u(self, metres: float, most: float = 0.25) -> float:
        """A length as a fraction of the width, capped at `most`."""
        return min(metres / self.width, most)

    def v(self, metres: float, most: float = 0.25) -> float:
        """A length as a fraction of the depth, capped at `most`."""
        return min(metres / self.depth, most)

    def bays(self, metres: float) -> int:
        """How many doors, cushions or the like of about this width fit side by side."""
        return min(max(round(self.width / metres), 1), 60)

    def rect(self, us: Span, vs: Span, fill: Colour, radius: float = 0.012, *, fine: bool = False) -> None:
        """Draw a rectangle with corners rounded by `radius` metres. `fine` thins the border, for inner detail."""
        self._outlined(us, vs, fill, (radius, radius), fine)

    def oval(self, us: Span, vs: Span, fill: Colour, *, fine: bool = False) -> None:
        self._outlined(us, vs, fill, (math.inf, math.inf), fine)

    def dot(self, at: Point, radius: float, fill: Colour) -> None:
        """Draw a circle of `radius` metres, or a smaller one if that would leave the footprint."""
        u, v = at
        radius = min(radius, min(u, 1 - u) * self.width, min(v, 1 - v) * self.depth)
        du, dv = radius / self.width, radius / self.depth
        self.oval((u - du, u + du), (v - dv, v + dv), fill, fine=True)

    def line(self, *points: Point, weight: float = 0.7, colour: Colour | None = None) -> None:
        metres = [(u * self.width, v * self.depth) for u, v in points]
        self.view.stroke(to_plan(self._frame, metres), colour or self._fine_colour, weight)

    def shape(self, *points: Point, fill: Colour, edge: Colour | None = None) -> None:
        self.view.fill(to_plan(self._frame, [(u * self.width, v * self.depth) for u, v in points]), fill)
        self.line(*points, points[0], colour=edge)

    @property
    def _fine_colour(self) -> Colour:
        return mix(self.tint.line, self.tint.deep, 0.3)

    def _outlined(self, us: Span, vs: Span, fill: Colour, radii: Point, fine: bool) -> None:
        edge = self.view.weight * (0.7 if fine else 1) / self.view.scale
        xs, zs = (us[0] * self.width, us[1] * self.width), (vs[0] * self.depth, vs[1] * self.depth)
        line, has_inside = self._fine_colour if fine else self.tint.line, min(xs[1] - xs[0], zs[1] - zs[0]) > 2 * edge
        if isinstance(self.view.canvas, Vectors):
            edge, fill, scale = edge * has_inside, fill if has_inside else line, self.view.scale
            (middle,) = self.view.pixels(to_plan(self._frame, [((xs[0] + xs[1]) / 2, (zs[0] + zs[1]) / 2)]))
            size = max(xs[1] - xs[0] - edge, 0) * scale, max(zs[1] - zs[0] - edge, 0) * scale
            rx, rz = (max(radius - edge / 2, 0) * scale for radius in _radii(xs, zs, radii))
            self.view.canvas.marks.append(Rounded(middle, size, (rx, rz), self.piece.yaw, fill, line, edge * scale))
            return
        self._rounded(xs, zs, radii, line)
        if has_inside:
            inner = max(radii[0] - edge, 0), max(radii[1] - edge, 0)
            self._rounded(inset(edge, xs), inset(edge, zs), inner, fill)

    def _rounded(self, xs: Span, zs: Span, radii: Point, colour: Colour) -> None:
        rx, rz = _radii(xs, zs, radii)
        (x0, x1), (z0, z1) = inset(rx, xs), inset(rz, zs)
        stride = 1 if max(rx, rz) * self.view.scale > 6 else 4
        points = [
            (x + rx * cos, z + rz * sin)
            for quarter, (x, z) in enumerate([(x1, z1), (x0, z1), (x0, z0), (x1, z0)])
            for cos, sin in _CIRCLE[8 * quarter : 8 * quarter + 9 : stride]
        ]
        self.view.fill(to_plan(self._frame, points), colour)
