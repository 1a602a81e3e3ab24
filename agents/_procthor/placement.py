"""Floor object placement (B.8.3): draw a rectangle of open floor, put something in it, and repeat."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from agents._procthor.floor import OpenFloor
from agents._procthor.groups import Arrangement
from agents._procthor.spots import Rectangle
from agents._procthor.stock import Menu, Stock
from rlss_env._geometry import plan_shapes, rectangles, strip, to_plan
from rlss_env._scene import WINDOW_DEPTH, Outline, Piece, Room

# Equation 1 of the paper's appendix.
_ITERATIONS, _ITERATION_ODDS = (1, 4, 5, 6, 7), np.array([1, 2, 4, 20, 173]) / 200
_USE_LARGEST = 0.8
_SHORTEST_SIDE = 0.5
_WINDOW_DRAWS = 8


class _Draw(NamedTuple):
    """A proposed placement. `pieces` are in the plan's coordinates, but their parent indices are the arrangement's."""

    arrangement: Arrangement
    pieces: list[Piece]
    claim: Rectangle


class Placement:
    """The furnishing of one room."""

    def __init__(self, outline: Outline, menu: Menu, rng: np.random.Generator) -> None:
        self._outline, self._rng = outline, rng
        self._floor, self._stock = OpenFloor(outline), Stock(menu, rng)
        self._windows = rectangles([strip(window, WINDOW_DEPTH) for window in outline.windows])
        self._sills = np.array([window.sill for window in outline.windows])

    def steps(self) -> Iterator[tuple[str, Room]]:
        """Yield each placed arrangement's name, and the room after it. An iteration counts even if nothing fits."""
        pieces: tuple[Piece, ...] = ()
        options = self._floor.rectangles()
        for _ in range(self._rng.choice(_ITERATIONS, p=_ITERATION_ODDS)):
            if (index := self._rectangle_among(options)) is None:
                return
            if (draw := self._draw_in(options[index])) is None:
                options = np.delete(options, index, axis=0)
                continue
            draw = self._avoiding_windows(draw, options)
            self._stock.take(draw.arrangement)
            self._floor.claim(draw.claim)
            options, first = self._floor.rectangles(), len(pieces)
            pieces += tuple(x if x.parent is None else replace(x, parent=first + x.parent) for x in draw.pieces)
            yield draw.arrangement.name, Room(self._outline, pieces)

    def _rectangle_among(self, options: np.ndarray) -> int | None:
        sides = options[:, 2:] - options[:, :2]
        areas = sides[:, 0] * sides[:, 1]
        if len(areas) and self._rng.random() < _USE_LARGEST:
            return int(areas.argmax())
        areas[(sides < _SHORTEST_SIDE).any(axis=1)] = 0
        return int(self._rng.choice(len(areas), p=areas / areas.sum())) if areas.any() else None

    def _draw_in(self, bounds: np.ndarray) -> _Draw | None:
        spot = self._floor.spot_in(Rectangle(*bounds.tolist()), self._rng)
        if (arrangement := self._stock.choose(spot)) is None:
            return None
        center, yaw, claim = spot.pose(arrangement.size, self._rng)
        box = Piece(arrangement.name, self._floor.to_plan(center), (*arrangement.size, 0), self._floor.yaw + yaw)
        centers = to_plan(box, [piece.center for piece in arrangement.pieces])
        pieces = [
            replace(piece, center=at, yaw=(piece.yaw + box.yaw) % 360)
            for piece, at in zip(arrangement.pieces, centers, strict=True)
        ]
        return _Draw(arrangement, pieces, claim)

    def _avoiding_windows(self, first: _Draw, options: np.ndarray) -> _Draw:
        """Draw again if `first` covers a window, without using up an iteration.

        ProcTHOR adds its windows last, where the walls are free. Our windows are given, so this keeps the comparison
        fair. A draw with a must-have is replaced only by another with a must-have. If no draw is better, `first` is
        kept.
        """
        if not self._covers_window(first):
            return first
        needed = self._stock.holds_must_have(first.arrangement)
        for _ in range(_WINDOW_DRAWS):
            index = self._rectangle_among(options)
            draw = None if index is None else self._draw_in(options[index])
            if draw is None or (needed and not self._stock.holds_must_have(draw.arrangement)):
                continue
            if not self._covers_window(draw):
                return draw
        return first

    def _covers_window(self, draw: _Draw) -> bool:
        tops = np.array([piece.elevation + piece.size[2] for piece in draw.pieces])
        too_tall = tops[:, None] > self._sills
        if not too_tall.any():
            return False
        return bool((too_tall & shapely.intersects(plan_shapes(draw.pieces)[:, None], self._windows)).any())
