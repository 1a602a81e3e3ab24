"""The top-down image that a CNN policy observes."""

import numpy as np

from rlss_env._kernel.compiling.decorators import entry_point, jit
from rlss_env._kernel.geometry import to_frame, wall_ends
from rlss_env._kernel.grid import STRIDE
from rlss_env._kernel.layout import ON, Record
from rlss_env._kernel.packing import unpack

FLOOR, HEIGHT, WALKABLE = range(3)
_WHITE, _TALLEST = 255, 2.5


@jit
def _paint_floor(room: Record, layer: np.ndarray, pixel: float) -> None:
    for index in range(room.site.walls):
        x0, z0, x1, z1 = wall_ends(room.walls[index])
        for row in range(layer.shape[0]):
            z = (row + 0.500123) * pixel  # Nudged so that no row passes through a vertex, as in the grid.
            if (z0 > z) != (z1 > z):
                crossing = x0 + (x1 - x0) * (z - z0) / (z1 - z0)
                for column in range(max(int(crossing / pixel + 0.5), 0), layer.shape[1]):
                    layer[row, column] ^= _WHITE


@jit
def _paint_box(box: Record, layer: np.ndarray, pixel: float, height: float, darken: bool) -> None:
    shade = int(_WHITE * (0.25 + 0.75 * min(height / _TALLEST, 1.0)))
    for row in range(max(int((box.z - box.span_z) / pixel), 0), min(int((box.z + box.span_z) / pixel) + 1, len(layer))):
        first, stop = int((box.x - box.span_x) / pixel), int((box.x + box.span_x) / pixel) + 1
        for column in range(max(first, 0), min(stop, layer.shape[1])):
            across, forward = to_frame(box, (column + 0.5) * pixel, (row + 0.5) * pixel)
            if abs(across) <= box.half_w and abs(forward) <= box.half_d:
                layer[row, column] = min(layer[row, column], shade) if darken else max(layer[row, column], shade)


@jit
def _paint_walkable(grid: Record, layer: np.ndarray, pixel: float) -> None:
    for row in range(layer.shape[0]):
        for column in range(layer.shape[1]):
            cell_row, cell_column = (int((row + 0.5) * pixel / grid.cell), int((column + 0.5) * pixel / grid.cell))
            if cell_row < grid.rows and cell_column < STRIDE * grid.strips:
                word = grid.free[cell_column // STRIDE * grid.rows + cell_row]
                layer[row, column] = _WHITE if word >> np.uint64(cell_column % STRIDE) & np.uint64(1) else 0


@entry_point()
def paint(rooms: np.ndarray, books: np.ndarray, slots: np.ndarray, pictures: np.ndarray) -> int:
    """Paint each room, scaled to fit, into its picture: zeros with the axes (channel, row, column)."""
    for index in range(len(slots)):
        room, picture = rooms[0], pictures[index]
        unpack(room, books[0], slots[index])
        pixel = room.site.length / picture.shape[1]
        _paint_floor(room, picture[FLOOR], pixel)
        for zone in room.zones[: room.zone_count]:
            _paint_box(zone.box, picture[FLOOR], pixel, zone.limit, True)
        for piece in room.pieces[: room.placed]:
            if piece.relation != ON:
                _paint_box(piece.box, picture[HEIGHT], pixel, piece.top, False)
        _paint_walkable(room.grid, picture[WALKABLE], pixel)
    return len(slots)
