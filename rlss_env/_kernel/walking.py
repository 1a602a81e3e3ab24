"""Hard constraint 5: the walker can get from every entry to every other, and to every reserved use side."""

import math

import numpy as np

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import count_bits
from rlss_env._kernel.grid import block, block_bounds, copy_cells, flood, mark_floor, touches
from rlss_env._kernel.layout import ON, Record
from rlss_env._scene import REACH_DEPTH

# The largest area that a new piece may cut off from the walker, in square metres of positions for its centre.
_LARGEST_POCKET = 0.2
# A piece counts as axis-aligned if its bounds exceed its own area by at most four times this, in square metres.
_NEARLY_SQUARE = 0.03


@leaf
def interaction_distance(grid: Record) -> float:
    """Two pieces further apart than this close no neighbouring cells, and no cells in each other's targets."""
    return grid.grown + max(grid.grown + grid.cell, REACH_DEPTH)


@leaf
def may_cover_a_target(room: Record, box: Record) -> bool:
    """Whether the box is near the cell at which some target was last reached."""
    grown = room.grid.grown * 1.1  # To the corners of the octagon.
    for index in range(room.target_count):
        target = room.targets[index]
        if max(abs(target.x - box.x) - box.span_x, abs(target.z - box.z) - box.span_z) < grown:
            return True
    return False


@jit
def _meets_all(room: Record, cells: np.ndarray) -> bool:
    """Whether every target contains one of `cells`."""
    if room.target_count == 0:  # With no entry and nothing to use, the walker still needs a place to stand.
        for word in range(room.grid.rows * room.grid.strips):  # noqa: SIM110 (Numba has no `any` over a generator)
            if cells[word]:
                return True
        return False
    newest_first = range(room.target_count - 1, -1, -1)  # They are the likeliest to fail.
    for index in newest_first:  # noqa: SIM110 (Numba has no `all` over a generator)
        if not touches(room.grid, cells, room.targets[index]):
            return False
    return True


@jit
def _keep_connected_part(room: Record) -> float:
    """Reduce the open cells to a connected component that touches every target.

    Returns the area that was dropped, or infinity if there is no such component.
    """
    grid, dropped = room.grid, 0
    while touches(grid, grid.open, room.targets[0]):
        flood(grid, room.targets[0])
        found = _meets_all(room, grid.reached)
        for word in range(grid.rows * grid.strips):
            kept = grid.reached[word] if found else grid.open[word] & ~grid.reached[word]
            dropped += count_bits(grid.open[word] ^ kept)
            grid.open[word] = kept
        if found:
            return dropped * grid.cell**2
    return math.inf


@jit
def _floor_lost_to_staged(room: Record) -> float:
    """Set `grid.open` to the cells that the walker can reach with the staged pieces in place.

    Returns the area that is cut off, or infinity if a target is cut off.
    """
    grid = room.grid
    copy_cells(grid, grid.open, grid.free)
    may_be_split = not grid.is_connected
    for index in range(room.placed, room.count):
        if room.pieces[index].relation != ON:
            may_be_split |= block(grid, room.pieces[index].box)
    if not _meets_all(room, grid.open):
        return math.inf
    grid.was_flooded = may_be_split
    return _keep_connected_part(room) if may_be_split and room.target_count else 0.0


@jit
def _passes_quick_test(room: Record) -> bool:
    """A conservative test with no flood fill, which most pieces pass. It blocks each piece's whole bounds."""
    grid = room.grid
    if grid.strips > 1 or not grid.is_connected:
        return False
    copy_cells(grid, grid.open, grid.free)
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        is_turned = piece.box.span_x * piece.box.span_z - piece.box.half_w * piece.box.half_d > _NEARLY_SQUARE
        if piece.relation != ON and (is_turned or not block_bounds(grid, piece.box)):
            return False
    grid.was_flooded = False
    return _meets_all(room, grid.open)


@jit
def can_walk(room: Record) -> bool:
    """Whether the constraint holds with the staged pieces, and they cut off no more than a small pocket of floor."""
    while room.walked < room.count and room.pieces[room.walked].relation == ON:
        room.walked += 1
    if room.walked < room.count and not _passes_quick_test(room):
        lost = _floor_lost_to_staged(room)
        if lost == math.inf or (lost > _LARGEST_POCKET and room.grid.is_connected):
            return False
    room.walked = room.count
    return True


@jit
def meets_targets(room: Record) -> bool:
    """Whether the walker reaches every target, however much floor is cut off."""
    return _floor_lost_to_staged(room) < math.inf


@jit
def commit_grid(room: Record) -> bool:
    """Add the staged pieces to the grid for good, and drop the pockets that the walker cannot reach.

    Returns whether the walker reaches every target.
    """
    grid = room.grid
    walkable = meets_targets(room)
    copy_cells(grid, grid.free, grid.open)
    grid.is_connected = room.target_count > 0
    return walkable


@jit
def lay_grid(room: Record, cell: float) -> bool:
    """Build the grid of an empty room. Returns False if the entries are not connected."""
    mark_floor(room.grid, room.walls[: room.site.walls], room.site.width, room.site.length, cell)
    for index in range(room.target_count):
        room.targets[index].word, room.targets[index].bit = 0, 0
    return commit_grid(room)
