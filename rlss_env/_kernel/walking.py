"""Hard constraint 5: the walker gets from every entry to every other, and to every use side.

The grid holds the places where the walker's centre may be, one machine word a row. A room wider than a word is
cut into strips that share a column. Obstacles are grown enough that a step between two free cells is free too.
"""

import math

import numpy as np

from rlss_env._kernel.geometry import wall_ends
from rlss_env._kernel.jit import jit
from rlss_env._kernel.layout import MAX_WORDS, ON, Record
from rlss_env._scene.constraints import WALKER_RADIUS

STRIDE = 63
_NO_BITS, _ONE, _ALL = np.uint64(0), np.uint64(1), np.uint64(2**64 - 1)
_SHARED = np.uint64(STRIDE)
_SAFETY = 0.002

# Per pair of parallel sides: the slope of their middle line, and their half distance along a row.
Slabs = tuple[float, float, float, float, float, float, float, float]


@jit
def _slab(normal_x: float, normal_z: float, half: float) -> tuple[float, float]:
    if abs(normal_x) < 1e-6:
        return 0.0, math.inf  # The range of rows does this slab's work.
    inverse = 1 / normal_x
    return -normal_z * inverse, half * abs(inverse)


@jit
def _slabs(box: Record, grown: float) -> Slabs:
    """The box grown into an octagon, which is close to the rounded box that a disc sweeps."""
    diagonal = box.half_w + box.half_d + grown * math.sqrt(2)
    return (
        _slab(box.cos, -box.sin, box.half_w + grown)
        + _slab(box.sin, box.cos, box.half_d + grown)
        + _slab(box.cos + box.sin, box.cos - box.sin, diagonal)
        + _slab(box.cos - box.sin, -box.cos - box.sin, diagonal)
    )


@jit
def _rows(grid: Record, box: Record, grown: float) -> tuple[int, int]:
    first = math.ceil((box.z - box.span_z - grown) / grid.cell - 0.5)
    return max(first, 0), min(math.floor((box.z + box.span_z + grown) / grid.cell + 0.5), grid.rows)


@jit
def _bits(first: int, last: int) -> np.uint64:
    first, last = max(first, 0), min(last, STRIDE)
    return (_ALL << np.uint64(first)) & (_ALL >> np.uint64(STRIDE - last)) if first <= last else _NO_BITS


@jit
def _row_bits(grid: Record, box: Record, slabs: Slabs, strip: int, row: int) -> np.uint64:
    dz = (row + 0.5) * grid.cell - box.z
    a, b, c, d = slabs[0] * dz, slabs[2] * dz, slabs[4] * dz, slabs[6] * dz
    low = max(max(a - slabs[1], b - slabs[3]), max(c - slabs[5], d - slabs[7]))
    high = min(min(a + slabs[1], b + slabs[3]), min(c + slabs[5], d + slabs[7]))
    scale, origin = 1 / grid.cell, 0.5 + strip * STRIDE
    return _bits(math.ceil((box.x + low) * scale - origin), math.floor((box.x + high) * scale - origin))


@jit
def _block(grid: Record, box: Record) -> None:
    grown = math.sqrt(WALKER_RADIUS**2 + grid.cell**2 / 4) + _SAFETY
    slabs = _slabs(box, grown)
    first, stop = _rows(grid, box, grown)
    for strip in range(grid.strips):
        for row in range(first, stop):
            grid.open[strip * grid.rows + row] &= ~_row_bits(grid, box, slabs, strip, row)


@jit
def _touches(grid: Record, cells: np.ndarray, target: Record) -> bool:
    """Whether one of `cells` lies in the target, which then remembers it."""
    if cells[target.word] & target.bit:
        return True
    slabs = _slabs(target.box, -_SAFETY)
    first, stop = _rows(grid, target.box, -_SAFETY)
    for strip in range(grid.strips):
        for row in range(first, stop):
            word = strip * grid.rows + row
            hit = cells[word] & _row_bits(grid, target.box, slabs, strip, row)
            if hit:
                target.word, target.bit = word, hit & (~hit + _ONE)
                return True
    return False


@jit
def _fill_row(seeds: np.uint64, row: np.uint64) -> np.uint64:
    """The unbroken stretches of `row` that hold a seed."""
    if not row & (row + (row & (~row + _ONE))):
        return row  # One stretch only.
    filled = seeds | (((row + seeds) ^ row) & row)  # A carry runs to the top of each stretch.
    for step in range(6):
        distance = np.uint64(1 << step)
        filled |= row & (filled >> distance)
        row &= row >> distance
    return filled


@jit
def _spread(grid: Record, word: int, seeds: np.uint64) -> bool:
    seeds &= grid.open[word] & ~grid.reached[word]
    if not seeds:
        return False
    grid.reached[word] |= _fill_row(seeds, grid.open[word])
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
def _flood(grid: Record, start: Record) -> None:
    for word in range(grid.rows * grid.strips):
        grid.reached[word] = _NO_BITS
    _spread(grid, start.word, start.bit)
    # Done after two sweeps in a row, one each way, of which the second found nothing.
    upward, settled = True, 0
    while settled < 2:
        settled = 1 if _sweep(grid, upward) else settled + 1
        if _cross_strips(grid):
            settled = 0
        upward = not upward


@jit
def _connected(room: Record) -> bool:
    """Whether one connected part of the open cells meets every target. That part is left in `reached`."""
    grid = room.grid
    if not _touches(grid, grid.open, room.targets[room.target_count - 1]):
        return False
    while _touches(grid, grid.open, room.targets[0]):
        _flood(grid, room.targets[0])
        met = 1
        while met < room.target_count and _touches(grid, grid.reached, room.targets[met]):
            met += 1
        if met == room.target_count:
            return True
        for word in range(grid.rows * grid.strips):
            grid.open[word] &= ~grid.reached[word]
    return False


@jit
def _walk_with_staged(room: Record) -> bool:
    grid = room.grid
    for word in range(grid.rows * grid.strips):
        grid.open[word] = grid.free[word]
    for index in range(room.placed, room.count):
        if room.pieces[index].relation != ON:
            _block(grid, room.pieces[index].box)
    return room.target_count == 0 or _connected(room)


@jit
def can_walk(room: Record) -> bool:
    """Whether the constraint holds with the staged pieces."""
    while room.walked < room.count and room.pieces[room.walked].relation == ON:
        room.walked += 1
    if room.walked < room.count and not _walk_with_staged(room):
        return False
    room.walked = room.count
    return True


@jit
def keep_walk(room: Record) -> bool:
    """Make the staged pieces part of the grid. Pockets that the walker cannot reach drop out of it."""
    grid = room.grid
    walkable = _walk_with_staged(room)
    for word in range(grid.rows * grid.strips):
        grid.free[word] = grid.reached[word] if room.target_count else grid.open[word]
    return walkable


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
            grid.open[strip * grid.rows + row] ^= _bits(column - strip * STRIDE, STRIDE)


@jit
def lay_grid(room: Record, cell: float) -> bool:
    """Lay a grid over the empty room, as fine as `cell` if it fits. False if the entries are not connected."""
    grid = room.grid
    while True:
        grid.cell, grid.rows, grid.columns = cell, int(room.site.length / cell) + 1, int(room.site.width / cell) + 1
        grid.strips = (grid.columns - 1) // STRIDE + 1
        if grid.rows * grid.strips <= MAX_WORDS:
            break
        cell *= 1.1
    for word in range(grid.rows * grid.strips):
        grid.open[word] = _NO_BITS
    for index in range(room.site.walls):
        _mark_inside(grid, room.walls[index])
    for index in range(room.site.walls):
        _block(grid, room.walls[index])
    for word in range(grid.rows * grid.strips):
        grid.free[word] = grid.open[word]
    for index in range(room.target_count):
        room.targets[index].word, room.targets[index].bit = 0, _NO_BITS
    return keep_walk(room)


@jit
def free_floor(grid: Record) -> float:
    """The area in which the walker's centre can be."""
    cells = 0
    for word in range(grid.rows * grid.strips):
        bits = grid.free[word] << _ONE  # Without the column that the next strip holds too.
        while bits:  # LLVM turns this loop into one instruction.
            bits &= bits - _ONE
            cells += 1
    return cells * grid.cell**2
