"""Rooms as rectangles on a grid of 5 cm. A tile reaches to the middle of its walls, so that neighbours touch."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import shapely

from agents._roominoes.library import Shape, portals_of
from rlss_env._scene import Opening

UNIT = 0.05
# Walls that are nearer than this to being in line are made so, in metres.
_NOTCH = 0.45
# The wall that is kept at each side of a door, and the narrowest and the widest door, in units.
JAMB, _NARROWEST, _WIDEST = 3, 15, 18
Lines = tuple[tuple[int, ...], tuple[int, ...]]


class Side(NamedTuple):
    """An edge on line `line` of an axis, from line `low` to line `high` of the other. `outward` is 1 or -1."""

    axis: int
    line: int
    low: int
    high: int
    outward: int


class Slot(NamedTuple):
    """A place for a door, with its middle `offset` from its side's low end. It `is_new` if the source has none."""

    side: Side
    offset: int
    width: int
    is_new: bool = False


class Tile(NamedTuple):
    """`lines` are the x and the z of its walls. Corners and rectangles are given as indices into them."""

    source: Shape
    lines: Lines
    corners: tuple[tuple[int, int], ...]
    rectangles: tuple[tuple[int, int, int, int], ...]
    slots: tuple[Slot, ...]
    windows: tuple[Slot, ...]

    def boxes(self, lines: Lines) -> np.ndarray:
        """Rows of the least x and z, and the greatest."""
        return np.array([(lines[0][a], lines[1][b], lines[0][c], lines[1][d]) for a, b, c, d in self.rectangles])

    def polygon(self, lines: Lines) -> list[tuple[float, float]]:
        return [(round(lines[0][i] * UNIT, 3), round(lines[1][j] * UNIT, 3)) for i, j in self.corners]

    def spare_slots(self) -> Iterator[Slot]:
        """Places about a metre apart along every side."""
        for side in _sides(self.corners):
            ends, reach = self.lines[1 - side.axis], _NARROWEST // 2 + 1 + JAMB
            if (length := ends[side.high] - ends[side.low]) >= 2 * reach:
                offsets = np.linspace(reach, length - reach, length // 20 + 1).astype(int).tolist()
                yield from (Slot(side, offset, _NARROWEST + 1, is_new=True) for offset in dict.fromkeys(offsets))


def middle_of(slot: Slot, lines: Lines) -> tuple[int, int]:
    side = slot.side
    across, ends = lines[side.axis][side.line], lines[1 - side.axis]
    along = max(
        min(ends[side.low] + slot.offset, ends[side.high] - slot.width // 2 - JAMB),
        ends[side.low] + slot.width // 2 + JAMB,
    )
    return (along, across) if side.axis else (across, along)


def _sides(corners: tuple[tuple[int, int], ...]) -> Iterator[Side]:
    """The corners run clockwise."""
    for start, end in pairwise((*corners, corners[0])):
        axis = int(start[1] == end[1])
        low, high = sorted((start[1 - axis], end[1 - axis]))
        yield Side(axis, start[axis], low, high, (1 if axis else -1) * (1 if end[1 - axis] > start[1 - axis] else -1))


def _lines(shape: Shape, axis: int) -> np.ndarray:
    """Of walls that are nearly in line, the longest counts."""
    ring, kept = shape.ring, list[float]()
    for index in np.argsort(-np.abs(ring.steps[:, 1 - axis]), kind="stable"):
        if all(abs(ring.corners[index, axis] - each) > _NOTCH for each in kept):
            kept.append(ring.corners[index, axis])
    return np.sort(kept)


def _rectangles(cells: np.ndarray) -> Iterator[tuple[int, int, int, int]]:
    for column, members in groupby(range(len(cells)), key=lambda i: tuple(cells[i])):
        run, edges = list(members), np.flatnonzero(np.diff([False, *column, False])).tolist()
        yield from ((run[0], low, run[-1] + 1, high) for low, high in zip(edges[::2], edges[1::2], strict=True))


def _slot(opening: Opening, sides: list[Side], lines: Lines, is_door: bool) -> Slot | None:
    """On the nearest side that runs the same way and is long enough."""
    middle, width = np.array(opening.at(opening.width / 2)) / UNIT, round(opening.width / UNIT)
    width, options = min(max(width, _NARROWEST), _WIDEST) // 2 * 2 if is_door else width, []
    for side in (side for side in sides if abs(opening.direction[side.axis]) < 0.7):
        low, high, reach = lines[1 - side.axis][side.low], lines[1 - side.axis][side.high], width // 2 + JAMB
        along = min(max(round(middle[1 - side.axis]), low + reach), high - reach)
        gap = abs(along - middle[1 - side.axis]) + abs(lines[side.axis][side.line] - middle[side.axis])
        options += [(gap, Slot(side, along - low, width))] if high - low >= 2 * reach and gap * UNIT < 1 else []
    return min(options)[1] if options else None


@lru_cache(maxsize=8192)
def tile_of(shape: Shape) -> Tile | None:
    """None for a room that rectangles do not describe, or that has no wall for a door."""
    (xs, zs), floor = (_lines(shape, axis) for axis in (0, 1)), shapely.Polygon(shape.room.outline.polygon)
    boxes = shapely.box(xs[:-1, None], zs[:-1], xs[1:, None], zs[1:])
    cells = shapely.area(shapely.intersection(boxes, floor)) > 0.5 * shapely.area(boxes)
    rectangles = tuple(_rectangles(cells))
    cage = shapely.union_all([shapely.box(*each) for each in rectangles]).simplify(0)
    if (
        not isinstance(cage, shapely.Polygon)
        or cage.interiors
        or not 0 < len(rectangles) < 6
        or abs(shapely.area(boxes[cells]).sum() / floor.area - 1) > 0.2
    ):
        return None
    corners = tuple((int(i), int(j)) for i, j in shapely.orient_polygons(cage, exterior_cw=True).exterior.coords[:-1])
    sides, grown = list(_sides(corners)), [np.rint(each / UNIT).astype(int) for each in (xs, zs)]
    for axis, line, outward in sorted({(side.axis, side.line, side.outward) for side in sides}):
        grown[axis][line] += outward
    lines, outline = (tuple(grown[0].tolist()), tuple(grown[1].tolist())), shape.room.outline
    slots = tuple(filter(None, (_slot(each, sides, lines, is_door=True) for each in portals_of(outline))))
    windows = tuple(filter(None, (_slot(each, sides, lines, is_door=False) for each in outline.windows)))
    return Tile(shape, lines, corners, rectangles, slots, windows) if slots else None
