"""The walker's grid: a bitmap of the places where its centre may be, with one machine word for each row.

A room wider than a word is cut into strips, and neighbouring strips share a column. Obstacles are grown enough that the
step between two neighbouring free cells is free too.
"""

import math

import numpy as np

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_bytes, count_bits
from rlss_env._kernel.geometry import wall_ends
from rlss_env._kernel.layout import MAX_WORDS, Record
from rlss_env._scene import WALKER_RADIUS

STRIDE = 63
_NO_BITS, _ONE, _ALL = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)
_SHARED = np.uint64(STRIDE)
_SAFETY = 0.002
_OFFSET = 1 << 20
_COARSEST_TO_GUESS = 0.13

# An octagon as four slabs, each a pair of parallel sides. A slab is the slope of its middle line, and half its width
# along a row.
Slabs = tuple[float, float, float, float, float, float, float, float]
_NO_SLABS: Slabs = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@leaf
def _slab(normal_x: float, normal_z: float, half: float) -> tuple[float, float]:
    if abs(normal_x) < 1e-6:
        return 0.0, math.inf  # This slab is parallel to the rows, so the range of rows bounds it.
    inverse = 1 / normal_x
    return -normal_z * inverse, half * abs(inverse)


@leaf
def _slabs(box: Record, grown: float) -> Slabs:
    """Grow the box into an octagon. That is close to the rounded box in which the walker's centre would collide."""
    diagonal = box.half_w + box.half_d + grown * math.sqrt(2)
    return (
        _slab(box.cos, -box.sin, box.half_w + grown)
        + _slab(box.sin, box.cos, box.half_d + grown)
        + _slab(box.cos + box.sin, box.cos - box.sin, diagonal)
        + _slab(box.cos - box.sin, -box.cos - box.sin, diagonal)
    )


@leaf
def _rows(grid: Record, box: Record, grown: float) -> tuple[int, int]:
    first = math.ceil((box.z - box.span_z - grown) * grid.per_metre - 0.5)
    return max(first, 0), min(math.floor((box.z + box.span_z + grown) * grid.per_metre + 0.5), grid.rows)


@leaf
def bit_range(first: int, last: int) -> np.uint64:
    first, last = max(first, 0), min(last, STRIDE)
    return (_ALL << np.uint64(first)) & (_ALL >> np.uint64(STRIDE - last)) if first <= last else _NO_BITS


@leaf
def _row_bits(grid: Record, box: Record, slabs: Slabs, strip: int, z: float) -> np.uint64:
    dz = z - box.z
    a, b, c, d = slabs[0] * dz, slabs[2] * dz, slabs[4] * dz, slabs[6] * dz
    low = max(max(a - slabs[1], b - slabs[3]), max(c - slabs[5], d - slabs[7]))
    high = min(min(a + slabs[1], b + slabs[3]), min(c + slabs[5], d + slabs[7]))
    scale, origin = grid.per_metre, 0.5 + strip * STRIDE
    return bit_range(math.ceil((box.x + low) * scale - origin), math.floor((box.x + high) * scale - origin))


@leaf
def _euler_number(row: np.uint64, below: np.uint64) -> int:
    """A row's term of the Euler number, which is the number of connected components minus the number of holes.

    The term is the row's groups of consecutive bits, minus the groups in which it touches the row below.
    """
    joins = row & below
    return count_bits(row & ~(row << _ONE)) - count_bits(joins & ~(joins << _ONE))


@leaf
def _square_row_bits(x: float, half: float) -> np.uint64:
    """The bits within `half` of `x`, both in cells. `_OFFSET` lets the faster `int` do the work of `floor`."""
    return bit_range(_OFFSET - int(_OFFSET + half - x), int(_OFFSET + x + half) - _OFFSET)


@jit
def block(grid: Record, box: Record) -> bool:
    """Close the cells that a box covers. Returns False only if that cannot have disconnected any open cells.

    Removing a convex patch from one component can add components or remove holes, and both raise the
    Euler number. Otherwise it at most makes a hole, and disconnects nothing. So most pieces need no flood fill.
    """
    first, stop = _rows(grid, box, grid.grown)
    is_square, rows, scale = abs(box.sin * box.cos) < 1e-9, grid.rows, grid.per_metre
    slabs = _NO_SLABS if is_square else _slabs(box, grid.grown)
    z, widest = box.z * scale - 0.5, (box.span_x + grid.grown) * scale
    diagonal = (box.span_x + box.span_z + grid.grown * math.sqrt(2)) * scale
    rise = 0
    for strip in range(grid.strips):
        cells, x = grid.open[strip * rows :], box.x * scale - 0.5 - strip * STRIDE
        was_below = is_below = cells[first - 1] if 0 < first <= rows else _NO_BITS
        for row in range(first, min(stop + 1, rows)):
            now = was = cells[row]
            if row < stop and is_square:
                now &= ~_square_row_bits(x, min(widest, diagonal - abs(row - z)))
            elif row < stop:
                now &= ~_row_bits(grid, box, slabs, strip, (row + 0.5) * grid.cell)
            rise += _euler_number(now, is_below) - _euler_number(was, was_below)
            cells[row], was_below, is_below = now, was, now
    return rise > 0 or grid.strips > 1


@leaf
def touches(grid: Record, cells: np.ndarray, target: Record) -> bool:
    """Whether one of `cells` lies in the target. The target caches that cell, and it is tested first next time."""
    return cells[target.word] & target.bit != 0 or find_cell(grid, cells, target)


@leaf
def guess_cell(grid: Record, target: Record, x: float, z: float) -> None:
    """Set a new target's cached cell to the cell at (x, z), a point that lies well inside the target."""
    row, column = int(z * grid.per_metre), int(x * grid.per_metre)
    is_sure = grid.cell <= _COARSEST_TO_GUESS and 0 <= row < grid.rows and 0 <= column < STRIDE * grid.strips
    target.word = column // STRIDE * grid.rows + row if is_sure else 0
    target.bit = _ONE << np.uint64(column % STRIDE) if is_sure else _NO_BITS
    target.x, target.z = (column + 0.5) * grid.cell, (row + 0.5) * grid.cell


@jit
def find_cell(grid: Record, cells: np.ndarray, target: Record) -> bool:
    """Whether one of `cells` lies in the target, by a full search. The target caches the cell that is found."""
    slabs = _slabs(target.box, -_SAFETY)
    first, stop = _rows(grid, target.box, -_SAFETY)
    for strip in range(grid.strips):
        for row in range(first, stop):
            word = strip * grid.rows + row
            hit = cells[word] & _row_bits(grid, target.box, slabs, strip, (row + 0.5) * grid.cell)
            if hit:
                target.word, target.bit = word, hit & (~hit + _ONE)
                target.x = (strip * STRIDE + count_bits(target.bit - _ONE) + 0.5) * grid.cell
                target.z = (row + 0.5) * grid.cell
                return True
    return False


@jit
def fill_row(seeds: np.uint64, row: np.uint64) -> np.uint64:
    """The groups of consecutive bits in `row` that contain a bit of `seeds`."""
    if not row & (row + (row & (~row + _ONE))):
        return row  # The row has only one group.
    filled = seeds | (((row + seeds) ^ row) & row)  # The addition carries to the top of each group.
    for step in range(6):
        distance = np.uint64(1 << step)
        filled |= row & (filled >> distance)
        row &= row >> distance
    return filled


@leaf
def _spread(grid: Record, word: int, seeds: np.uint64) -> bool:
    seeds &= grid.open[word] & ~grid.reached[word]
    if not seeds:
        return False
    grid.reached[word] |= fill_row(seeds, grid.open[word])
    return True


@jit
def _sweep(grid: Record, upward: bool) -> bool:
    grew, step = False, 1 if upward else -1
    for strip in range(grid.strips):
        word = strip * grid.rows + (0 if upward else grid.rows - 1)
        for _ in range(grid.rows - 1):
            grew |= _spread(grid, word + step, grid.reached[word])
            word += step
    return grew


@jit
def _cross_strips(grid: Record) -> bool:
    grew = False
    for word in range((grid.strips - 1) * grid.rows):
        grew |= _spread(grid, word + grid.rows, grid.reached[word] >> _SHARED)
        grew |= _spread(grid, word, grid.reached[word + grid.rows] << _SHARED)
    return grew


@jit
def flood(grid: Record, start: Record) -> None:
    """Set `grid.reached` to the open cells that are connected to the cached cell of the target `start`."""
    for word in range(grid.rows * grid.strips):
        grid.reached[word] = _NO_BITS
    _spread(grid, start.word, start.bit)
    # Sweeps alternate in direction. The fill is done when a sweep finds nothing new after one in the other direction.
    upward, quiet_sweeps = True, 0
    while quiet_sweeps < 2:
        quiet_sweeps = 1 if _sweep(grid, upward) else quiet_sweeps + 1
        if _cross_strips(grid):
            quiet_sweeps = 0
        upward = not upward


@leaf
def copy_cells(grid: Record, target: np.ndarray, source: np.ndarray) -> None:
    copy_bytes(source, grid.rows * grid.strips * source.itemsize, target, 0, True)


@jit
def block_bounds(grid: Record, box: Record) -> bool:
    """Close the whole rectangle of cells around a box. The grid must have a single strip.

    Returns True if the open cells that border the rectangle are consecutive. Any path through the rectangle can then go
    round it instead.
    """
    first, stop = _rows(grid, box, grid.grown)
    x, half = box.x * grid.per_metre - 0.5, (box.span_x + grid.grown) * grid.per_metre
    # The grid's outermost cells are never open.
    first, stop = max(first, 1), min(stop, grid.rows - 1)
    taken = _square_row_bits(x, half) & bit_range(1, STRIDE - 1)
    sides, steps = (taken << _ONE | taken >> _ONE) & ~taken, taken | taken >> _ONE
    below, above = grid.open[first - 1], grid.open[stop]
    changes = count_bits((below ^ below >> _ONE) & steps) + count_bits((above ^ above >> _ONE) & steps)
    for row in range(first, stop):
        cells = grid.open[row]
        changes += count_bits((cells ^ below) & sides)
        grid.open[row], below = cells & ~taken, cells
    return changes + count_bits((above ^ below) & sides) <= 2


@jit
def _mark_inside(grid: Record, wall: Record) -> None:
    """Flip the cells to the right of a wall. After all walls, those inside the polygon are set."""
    x0, z0, x1, z1 = wall_ends(wall)
    # The nudge keeps a row from passing through a vertex, which two walls might round to different sides.
    first, stop = math.ceil(min(z0, z1) / grid.cell - 0.500123), math.ceil(max(z0, z1) / grid.cell - 0.500123)
    for row in range(max(first, 0), min(stop, grid.rows)):
        share = min(max(((row + 0.5) * grid.cell - z0) / (z1 - z0), 0.0), 1.0)
        column = math.ceil((x0 + (x1 - x0) * share) / grid.cell - 0.5)
        for strip in range(grid.strips):
            grid.open[strip * grid.rows + row] ^= bit_range(column - strip * STRIDE, STRIDE)


@jit
def mark_floor(grid: Record, walls: np.ndarray, width: float, length: float, cell: float) -> None:
    """Lay a grid over an empty room. Its cells have the size `cell`, or more if that would take too many words."""
    while True:
        grid.cell, grid.per_metre, grid.is_connected = cell, 1 / cell, False
        grid.grown = math.sqrt(WALKER_RADIUS**2 + cell**2 / 4) + _SAFETY
        grid.rows, grid.strips = int(length / cell) + 1, int(width / cell) // STRIDE + 1
        if grid.rows * grid.strips <= MAX_WORDS:
            break
        cell *= 1.1
    for word in range(grid.rows * grid.strips):
        grid.open[word] = _NO_BITS
    for index in range(len(walls)):
        _mark_inside(grid, walls[index])
    for index in range(len(walls)):
        block(grid, walls[index])
    copy_cells(grid, grid.free, grid.open)


@jit
def free_floor(grid: Record) -> float:
    """The area in which the walker's centre can be."""
    cells = 0
    for word in range(grid.rows * grid.strips):
        cells += count_bits(grid.free[word] << _ONE)  # The shift drops the column shared with the next strip.
    return cells * grid.cell**2
