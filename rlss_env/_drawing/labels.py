"""Writing each room's type and id where no furniture is."""

import re
import textwrap
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import INK, MUTED, Colour
from rlss_env._drawing.furniture import drawn_shapes
from rlss_env._drawing.shell import OUTER_WALL, Shell
from rlss_env._drawing.surface import View
from rlss_env._geometry import polygons_in
from rlss_env._scene import HIGHEST_FOOT, NO_TYPE, Outline, Piece, Point, Room
from substructures._files import canonical

Lines = list[tuple[str, Colour]]

_LONGEST_ID, _LONGEST_LINE, _LEADING = 12, 24, 1.15
_SHRINKS = (1.0, 0.8)
# The places that are tried lie this many pixels apart, or further if there would be more along a side than this.
_STEP, _MOST_STEPS = 3, 60


class Label(NamedTuple):
    """`box` is what it covers on the plan. One that found no place in its room has a `leader` to it."""

    lines: Lines
    size: float
    box: shapely.Polygon
    leader: Point | None = None
    upward: bool = False


def labels_of(
    view: View, rooms: Sequence[Room], shell: Shell, lettering: float, with_ids: bool, has_margins: bool = True
) -> list[Label]:
    """A label that has no free floor is left out. But with `with_ids`, every id is shown, if need be in the margins."""
    labels, outdoors = list[Label](), None
    for room, floor in zip(rooms, shell.floors, strict=True):
        if not floor.area:
            continue
        wordings = list(_wordings(room.outline, with_ids))
        label = _on_free_floor(view, wordings, floor, room.pieces, shell, lettering)
        if not label and with_ids and has_margins:
            outdoors, middle = outdoors_of(view, shell) if outdoors is None else outdoors, middle_of(floor)
            ways = product([*wordings, [(room.outline.id[:_LONGEST_LINE], INK)]], _SHRINKS)
            found = (placed(view, lines, lettering * shrink, outdoors, middle, 4) for lines, shrink in ways)
            if label := next(filter(None, found), None):
                label, outdoors = label._replace(leader=tuple(middle)), outdoors.difference(label.box)
        labels += [label] if label else []
    return labels


def names_of(rooms: Sequence[Room]) -> list[str]:
    """Rooms of one name are numbered in their order."""
    names = [_name_of(room.outline) for room in rooms]
    totals, numbers = Counter(names), {name: count(1) for name in names}
    return [f"{name} {next(numbers[name])}" if totals[name] > 1 else name for name in names]


def _name_of(outline: Outline) -> str:
    """What people call a room: its id if that has words, with its type unless the id says that too."""
    id, kind = outline.id.replace("_", " ").strip(), outline.room_type.replace("_", " ")
    if re.fullmatch(r"(room|space)?[\d\W]*|[\da-f-]{20,}|.*\|.*|\S*/\d+", id, re.IGNORECASE):
        return kind.capitalize()
    id = id if " " in id else id.replace("-", " ")
    is_telling = outline.room_type == NO_TYPE or re.search(r"[^\W\d]{3}|[^\0-\x7f]", id)
    return id[:1].upper() + id[1:] if is_telling else f"{kind.capitalize()} {id}"


def named_label(
    view: View,
    name: str,
    figures: Sequence[str],
    floor: BaseGeometry,
    pieces: Sequence[Piece],
    shell: Shell,
    lettering: float,
) -> Label | None:
    """The room's name over some lines of figures, or over as many of those as its free floor has space for."""
    name = name[: 3 * _LONGEST_LINE].upper()
    names = [[(x, INK) for x in textwrap.wrap(name, n, break_long_words=n > 1)] for n in (_LONGEST_LINE, 1)]
    for shown in range(len(figures), -1, -1):
        wordings = [[*lines, *((x, MUTED) for x in figures[:shown])] for lines in names]
        if floor.area and (label := _on_free_floor(view, wordings, floor, pieces, shell, lettering)):
            return label
    return None


def draw_label(view: View, label: Label) -> None:
    left, bottom, right, top = label.box.bounds
    [(x0, y0), (x1, y1)] = view.pixels([(left, top), (right, bottom)])
    if label.leader:
        view.stroke(shapely.shortest_line(label.box, shapely.Point(label.leader)).coords, MUTED, 0.8)
    for row, (line, colour) in enumerate(label.lines):
        down = (row + 0.5) * label.size * _LEADING
        at = (x0 + down, (y0 + y1) / 2) if label.upward else ((x0 + x1) / 2, y0 + down)
        view.canvas.text(line, at, label.size, colour, "centre", upward=label.upward)


def _on_free_floor(
    view: View, wordings: Sequence[Lines], floor: BaseGeometry, pieces: Sequence[Piece], shell: Shell, lettering: float
) -> Label | None:
    """Bare floor is best, and then a rug or the sweep of a door. At last the label is turned, or made tiny."""
    shapes = drawn_shapes(pieces)
    is_rug = np.array([piece.elevation + piece.size[2] <= HIGHEST_FOOT for piece in pieces], bool)
    free = floor.difference(shapely.union_all(shapes[~is_rug]))
    unswept = free.difference(shell.swept)
    patches = [unswept.difference(shapely.union_all(shapes[is_rug]))] if is_rug.any() else []
    patches = [x for x in (*patches, unswept, free) if x.area]
    if not patches:
        return None
    middle, wordings = middle_of(patches[0]), [x for k, x in enumerate(wordings) if x not in wordings[:k]]
    options = [
        *product(patches[:-1], [False], wordings, _SHRINKS),
        *product(patches[-2:], [True, False], wordings, _SHRINKS),
        *product(patches[-1:], [False, True], wordings, [0.65]),
    ]
    found = (placed(view, x, lettering * shrink, patch, middle, upward=up) for patch, up, x, shrink in options)
    return next(filter(None, found), None)


def middle_of(shape: BaseGeometry) -> np.ndarray:
    return shapely.get_coordinates(shapely.maximum_inscribed_circle(shapely.MultiPolygon(polygons_in(shape)), 0.05))[0]


def _wordings(outline: Outline, with_ids: bool) -> Iterator[Lines]:
    """The label on as few lines as it can take, and then with a line for each word."""
    id, kind = outline.id, outline.room_type.replace("_", " ").upper()[:_LONGEST_LINE]
    if with_ids:
        kind = "NO TYPE" if outline.room_type == NO_TYPE else kind
    elif len(id) > _LONGEST_ID or "|" in id or canonical(id) == outline.room_type:
        id = ""
    colour = INK if with_ids else MUTED
    for width in (_LONGEST_LINE, 1):
        kinds, ids = (textwrap.wrap(text[:100], width, break_long_words=width > 1) for text in (kind, id))
        yield [*((line, MUTED) for line in kinds), *((line, colour) for line in ids)] or [("", MUTED)]


def outdoors_of(view: View, shell: Shell) -> BaseGeometry:
    """The paper round the house, as far as the picture's edge and the house's top and bottom."""
    _, bottom, _, top = shell.bounds
    left, right = ((x - view.origin[0]) / view.scale for x in (0, view.canvas.width))
    return shapely.box(left, bottom, right, top).difference(
        shapely.union_all([shell.floor.buffer(1.2 * OUTER_WALL, join_style="mitre"), *shell.swings])
    )


def placed(
    view: View,
    lines: Lines,
    size: float,
    free: BaseGeometry,
    wanted: np.ndarray,
    fineness: int = 1,
    upward: bool = False,
) -> Label | None:
    """The label at the place nearest to `wanted` where all of it lies in `free`."""
    width = max((view.canvas.text_width(line, size) for line, _ in lines), default=0) + 2
    half = np.array([width, len(lines) * size * _LEADING])[:: -1 if upward else 1] / view.scale / 2
    if free.area < 4 * half.prod():
        return None

    def boxes(middles: np.ndarray) -> shapely.Polygon:
        return shapely.box(*(middles - half).T, *(middles + half).T)

    shapely.prepare(free)
    if free.contains(box := boxes(wanted)):
        return Label(lines, size, box, upward=upward)
    low, high = np.reshape(free.bounds, (2, 2))
    steps = np.clip((high - low) * view.scale / _STEP, 2, fineness * _MOST_STEPS).astype(int)
    if (high - low <= 2 * half).any():
        return None
    middles = np.stack(np.meshgrid(*map(np.linspace, low + half, high - half, steps)), -1).reshape(-1, 2)
    for corner in product((-1, 1), repeat=2):
        middles = middles[shapely.contains_xy(free, *(middles + half * corner).T)]
    middles = middles[np.hypot(*(middles - wanted).T).argsort(kind="stable")]
    # One of the nearest few nearly always fits.
    for some in (middles[:50], middles[50:]):
        if len(fitting := some[shapely.contains(free, boxes(some))]):
            return Label(lines, size, boxes(fitting[0]), upward=upward)
    return None
