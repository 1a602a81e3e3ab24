"""An architect's plan of one room, or of several that make a house."""

import math
from collections.abc import Callable, Collection, Sequence

import numpy as np
import shapely

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import INK, MUTED, PAPER
from rlss_env._drawing.furniture import draw_furniture
from rlss_env._drawing.labels import draw_label, labels_of
from rlss_env._drawing.pen import split
from rlss_env._drawing.shell import Shell
from rlss_env._drawing.stairs import draw_well
from rlss_env._drawing.surface import View
from rlss_env._drawing.upright import turned, upright_turn
from rlss_env._geometry import Extent, Staircase, staircases, with_wells
from rlss_env._home import House
from rlss_env._scene import SLAB, Outline, Piece, Room, levels_of, on_level
from substructures._files import InputError
from substructures._sums import sum_in_order

SIZES = range(64, 4097)
# The share of the width that is kept free on each side, for the ids that find no place in their rooms.
_SIDE_FOR_IDS = 0.07
# The possible lengths of the scale bar in metres, each with its number of segments.
_BARS = ((0.1, 1), (0.5, 1), (1, 2), (2, 2), (5, 5), (10, 2), (20, 2), (50, 5), (100, 2))


def check_size(size: int) -> None:
    if size not in SIZES:
        raise InputError(f"Cannot draw a plan {size} pixels wide. Choose from {SIZES[0]} to {SIZES[-1]}.")


def draw_plan(rooms: House | Room | Sequence[Room], *, size: int = 640, title: str | None = None) -> np.ndarray:
    """Draw furnished rooms from above, as an architect's plan. Storeys are side by side.

    Args:
        rooms: A house, one room, or several in common coordinates.
        size: The side of the square picture in pixels, from 64 to 4096.
        title: A line of text above the plan.

    Returns:
        An RGB array of shape (size, size, 3) and type uint8.

    Raises:
        InputError: The size is out of range, or there is no floor to draw.
    """
    check_size(size)
    canvas = Canvas(size, size)
    rooms = rooms.rooms if isinstance(rooms, House) else rooms
    paint_plan(canvas, [rooms] if isinstance(rooms, Room) else rooms, size, title)
    return canvas.image()


def draw_as_read(rooms: Sequence[Room], *, size: int = 900, title: str = "") -> np.ndarray:
    """A plan to hold against its source: upright, and with every room's id."""
    check_size(size)
    if turn := upright_turn(rooms):
        rooms = [turned(room, turn) for room in rooms]
        title += f" (turned {abs(turn):.0f}° {'clockwise' if turn > 0 else 'anticlockwise'})"
    paint_plan(canvas := Canvas(size, size), rooms, size, title, with_ids=True)
    return canvas.image()


def draw_heat_map(
    room: Room, heat: Callable[[np.ndarray, np.ndarray], np.ndarray], size: int, title: str
) -> np.ndarray:
    """A plan whose floor is tinted by a function of x and z."""
    check_size(size)
    view = paint_plan(canvas := Canvas(size, size), [room], size, title)
    rows, columns = np.indices((size, size)).reshape(2, -1) + 0.5
    x, z = (columns - view.origin[0]) / view.scale, (view.origin[1] - rows) / view.scale
    values = heat(x, z) * shapely.contains_xy(shapely.Polygon(room.outline.polygon), x, z)
    share = 0.85 * np.sqrt(values / (values.max() + 1e-300)).reshape(size, size, 1)
    return (canvas.image() * (1 - share) + share * (np.array([255, 200, 40]) + share * (-40, -200, 0))).astype(np.uint8)


def paint_plan(
    canvas: Canvas,
    rooms: Sequence[Room],
    size: int,
    title: str | None,
    highlighted: Collection[Piece] = (),
    with_ids: bool = False,
) -> View:
    """Draw a plan with its title, scale bar and area, in a square of `size` at the canvas's top left corner."""
    margin, lettering = size * 0.045, min(6 + size / 64, size / 16)
    top = margin + (1.5 * lettering if title else 0)
    side = margin + with_ids * _SIDE_FOR_IDS * size
    box = (side, top, size - side, size - margin - 1.5 * lettering)
    if levels_of(rooms)[1:]:
        view, area = _paint_storeys(canvas, rooms, box, lettering, with_ids)
    else:
        shell, view = paint_rooms(canvas, rooms, box, highlighted)
        area = shell.floor.area
        for label in labels_of(view, rooms, shell, lettering * 0.72, with_ids) if rooms[1:] or with_ids else ():
            draw_label(view, label)
    if title:
        canvas.text(title, (size / 2, top / 2 + 1), lettering * 1.08, INK, "centre", size - 2 * margin)
    baseline = size - margin * 0.7 - lettering / 2
    _draw_scale_bar(view, (margin, baseline), size * 0.27, lettering * 0.85)
    canvas.text(f"{area:.1f} m²", (size - margin, baseline), lettering * 0.85, MUTED, "right")
    return view


def paint_rooms(
    canvas: Canvas, rooms: Sequence[Room], box: Extent, highlighted: Collection[Piece] = ()
) -> tuple[Shell, View]:
    """Draw floors, furniture and walls as large as fits in `box`, which is (left, top, right, bottom) in pixels."""
    shell = shell_of([room.outline for room in rooms])
    view = _view(canvas, box, shell.bounds)
    _paint(view, shell, rooms, highlighted)
    return shell, view


def _paint_storeys(
    canvas: Canvas, rooms: Sequence[Room], box: Extent, lettering: float, with_ids: bool
) -> tuple[View, float]:
    """Draw the storeys side by side from the lowest, at one scale. Return a view of that scale, and their area."""
    stairs, marked = staircases(rooms, ceiling_of(rooms)), with_wells(rooms, ceiling_of(rooms))
    storeys = {level: on_level(rooms, level) for level in levels_of(rooms)}
    shells = {level: shell_of([rooms[k].outline for k in indices]) for level, indices in storeys.items()}
    bounds = shapely.total_bounds([shapely.box(*shell.bounds) for shell in shells.values()]).tolist()
    panels = _panels(box, bounds, len(storeys), caption := 1.6 * lettering)
    for (level, indices), (left, top, right, bottom) in zip(storeys.items(), panels, strict=True):
        view, wells = _view(canvas, (left, top, right, bottom), bounds), [x for x in stairs if x.upper in indices]
        _paint(view, shells[level], [rooms[k] for k in indices], (), wells)
        # Outside its house, an id could land on the next storey.
        for label in labels_of(view, [marked[k] for k in indices], shells[level], lettering * 0.66, with_ids, False):
            draw_label(view, label)
        canvas.text(
            name_of_level(level),
            ((left + right) / 2, bottom + caption / 2),
            lettering * 0.85,
            INK,
            "centre",
            right - left,
        )
    return view, sum_in_order(shell.floor.area for shell in shells.values())


def ceiling_of(rooms: Sequence[Room]) -> float | None:
    """Rooms do not know their house's ceiling. With this one, a storey is as high as its stairs."""
    return min((x.size[2] - SLAB for room in rooms for x in room.pieces if x.leads_to and x.size[2] > 2), default=None)


def name_of_level(level: int) -> str:
    return f"Level {level}" + (", cellar" if level < 0 else "" if level else ", ground floor")


def _panels(box: Extent, bounds: Extent, count: int, caption: float) -> list[Extent]:
    """The largest boxes of the shape of `bounds` that fit in rows, each with space for a caption under it."""
    (left, top, right, bottom), width, depth = box, bounds[2] - bounds[0], bounds[3] - bounds[1]

    def scale_with(columns: int) -> float:
        across, down = (right - left - caption * (columns - 1)) / columns, (bottom - top) / math.ceil(count / columns)
        return max(min(across / width, (down - caption) / depth), 1 / max(width, depth))

    # One row reads best, so it is chosen unless that costs much.
    columns = max(range(1, count + 1), key=lambda each: scale_with(each) * (1.15 if each == count else 1))
    width, depth, rows = width * scale_with(columns), depth * scale_with(columns), math.ceil(count / columns)
    x, y = (left + right + caption - columns * (width + caption)) / 2, (top + bottom - rows * (depth + caption)) / 2
    corners = [(x + k % columns * (width + caption), y + k // columns * (depth + caption)) for k in range(count)]
    # In one column, the highest is at the top.
    return [(x, y, x + width, y + depth) for x, y in corners[:: -1 if columns == 1 else 1]]


def shell_of(outlines: Sequence[Outline]) -> Shell:
    shell = Shell(outlines)
    if shell.floor.is_empty:
        raise InputError("There is no floor to draw. Give at least one room whose outline encloses an area.")
    return shell


def _view(canvas: Canvas, box: Extent, bounds: Extent) -> View:
    (left, top, right, bottom), (x0, z0, x1, z1) = box, bounds
    scale = min((right - left) / (x1 - x0), (bottom - top) / (z1 - z0))
    origin = (left + right - (x0 + x1) * scale) / 2, (top + bottom + (z0 + z1) * scale) / 2
    return View(canvas, origin, scale, weight=max(0.45 + scale / 120, 0.67))


def _paint(
    view: View, shell: Shell, rooms: Sequence[Room], highlighted: Collection[Piece], wells: Sequence[Staircase] = ()
) -> None:
    shell.draw_floor(view)
    for stairs in wells:
        draw_well(view, stairs)
    for room in rooms:
        draw_furniture(view, room.pieces, highlighted)
    shell.draw_walls(view)


def _draw_scale_bar(view: View, at: tuple[float, float], longest: float, lettering: float) -> None:
    fitting = [bar for bar in _BARS if bar[0] * view.scale <= longest]
    metres, parts = fitting[-1] if fitting else _BARS[0]
    (left, middle), length, height, edge = at, metres * view.scale, lettering * 0.42, lettering / 13
    view.canvas.box((left, middle - height / 2), (length, height), INK)
    for start, end in split((left, left + length), parts)[1::2]:
        view.canvas.box((start, middle - height / 2 + edge), (end - start - edge, height - 2 * edge), PAPER)
    view.canvas.text(f"{metres:g} m", (left + length + lettering / 2, middle), lettering, MUTED)
