"""Stretches: the free intervals along a run, in which an anchor's spots are chosen.

Each wall, piece and zone is projected onto each run once, when it is added. That projection is its shadow. A shadow may
be approximate, because stretches only propose spots, and staging then checks each spot exactly.
"""

import numpy as np

from rlss_env._kernel.compiling.decorators import as_int, jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_record, count_bits
from rlss_env._kernel.geometry import spans_in, to_frame, wall_ends
from rlss_env._kernel.grid import bit_range
from rlss_env._kernel.layout import CLEARANCE, MAX_SHADOWS, MAX_SPOTS, ON, Record

# The kinds of obstacle that end a stretch: one that is not worth lining up with, a storage piece, or a wall.
LOOSE, NEIGHBOUR, WALL = range(3)
_SNUG = 0.015
# The distance kept from a piece that is not storage at the same wall.
_APART, _APART_IF_REAL = 0.12, 0.04
_BEHIND_AN_AISLE = 1.0
# The `limit` of a wall's or a piece's shadow. It blocks a new piece's clearance as well as its body.
_SOLID = -1.0
# A usual piece at a wall is higher than `_LOW`, and fills all from `_BEHIND` to `_BEFORE` metres before the wall.
_LOW, _BEHIND, _BEFORE, _ROUNDING = 0.1, 0.05, 0.2, 1e-4
_ONE, _BITS = np.uint64(1), 64


@jit
def _cast(room: Record, run: int, low: float, high: float, near: float, far: float, limit: float) -> Record:
    """Add a shadow to a run's list, which is sorted nearest first, and return its record.

    If the shadow misses the run or the list is full, this returns a spare record that the caller may write to.
    """
    shadows, count, reach = room.shadows[run], room.shades[run].count, room.runs[run].box.half_w - _SNUG
    if far <= _SNUG or high <= -reach or low >= reach or count == MAX_SHADOWS:
        return shadows[MAX_SHADOWS]
    room.shades[run].count += 1
    while count and shadows[count - 1].near > near:
        copy_record(shadows[count], shadows[count - 1])
        count -= 1
    shadow = shadows[count]
    shadow.low, shadow.high, shadow.near, shadow.far, shadow.limit = low, high, near, far, limit
    shadow.slope, shadow.kind = 0.0, LOOSE
    return shadow


@jit
def _cast_box(room: Record, run: int, box: Record, gap: float, limit: float, pull: float) -> Record:
    """Add a box's shadow, `gap` wider at both ends. A box within `pull` of the wall counts as touching it."""
    across, forward = to_frame(room.runs[run].box, box.x, box.z)
    span_across, span_forward = spans_in(room.runs[run].box, box)
    near = 0.0 if forward - span_forward < pull else forward - span_forward
    low, high, far = across - span_across - gap, across + span_across + gap, forward + span_forward
    shade, reach = room.shades[run], room.runs[run].box.half_w
    if (near < _BEFORE) & (far > _BEHIND) & (limit < _LOW) & (shade.count < MAX_SHADOWS):
        scale = _BITS / 2 / reach
        shade.covered |= bit_range(int((low + reach) * scale + 1), int((high + reach) * scale) - 1)
    return _cast(room, run, low, high, near, far, limit)


@leaf
def _longest_gap(covered: np.uint64) -> int:
    """The most consecutive bits that are not set."""
    free, longest = ~covered, 0
    while free:
        rest = free & (free + (free & (~free + _ONE)))  # The addition carries through the lowest gap.
        free, longest = rest, max(longest, count_bits(free ^ rest))
    return longest


@jit
def _cast_onto(room: Record, book: Record, run: int, first_piece: int, first_zone: int) -> None:
    for index in range(first_piece, room.count):
        piece = room.pieces[index]
        snug = piece.run == run and book.categories[piece.category].is_storage
        if piece.relation != ON:
            gap = _SNUG if snug else _APART_IF_REAL if book.is_real else _APART
            _cast_box(room, run, piece.box, gap, _SOLID, 0.0).kind = NEIGHBOUR if snug else LOOSE
    for index in range(first_zone, room.zone_count):
        zone = room.zones[index]
        # The wall behind a piece's aisle is kept for its own members, such as a bed's nightstands.
        is_aisle = zone.owner >= 0 and room.pieces[zone.owner].run == run and zone.kind == CLEARANCE
        _cast_box(room, run, zone.box, 0.0, zone.limit, _BEHIND_AN_AISLE if is_aisle else 0.0)
    room.shades[run].widest = _longest_gap(room.shades[run].covered) * room.runs[run].box.half_w * (2 / _BITS)


@jit
def cast_from(room: Record, book: Record, first_piece: int, first_zone: int) -> None:
    """Add the shadows of the pieces from `first_piece` on, and of the zones from `first_zone` on."""
    for run in range(room.site.runs):
        _cast_onto(room, book, run, first_piece, first_zone)


@jit
def cast_site(room: Record, book: Record) -> None:
    """Cast the shadows of an empty room."""
    for run in range(room.site.runs):
        room.shades[run].count = 0
        for index in range(room.site.walls):
            x0, z0, x1, z1 = wall_ends(room.walls[index])
            across0, forward0 = to_frame(room.runs[run].box, x0, z0)
            across1, forward1 = to_frame(room.runs[run].box, x1, z1)
            low, high = min(across0, across1) - _SNUG / 2, max(across0, across1) + _SNUG / 2
            shadow = _cast(room, run, low, high, min(forward0, forward1), max(forward0, forward1), _SOLID)
            shadow.kind = WALL
            if abs(forward1 - forward0) > _SNUG:
                shadow.slope = (across1 - across0) / (forward1 - forward0)
    cast_all(room, book)


@jit
def cast_again(room: Record, book: Record, run: int) -> None:
    """Keep the shadows of the walls on a run, and cast those of all pieces and zones anew."""
    shade, shadows, kept = room.shades[run], room.shadows[run], 0
    for index in range(shade.count):
        is_wall = shadows[index].kind == WALL
        copy_record(shadows[kept], shadows[index])
        kept += is_wall
    shade.count, shade.covered = kept, 0
    room.stale_runs &= ~(1 << run)
    _cast_onto(room, book, run, as_int(0), as_int(0))


@jit
def cast_all(room: Record, book: Record) -> None:
    for run in range(room.site.runs):
        cast_again(room, book, run)


@leaf
def _cut(room: Record, count: int, low: float, high: float, kind: int, width: float) -> int:
    """Remove [low, high] from the stretches, drop those that become narrower than `width`, and return the new count."""
    for index in range(count - 1, -1, -1):
        stretch = room.stretches[index]
        if low >= stretch.high or high <= stretch.low:
            continue
        if stretch.high - high >= width and count < MAX_SPOTS:
            rest = room.stretches[count]
            rest.low, rest.low_kind, rest.high, rest.high_kind = high, kind, stretch.high, stretch.high_kind
            count += 1
        stretch.high, stretch.high_kind = low, kind
        if low - stretch.low < width:
            count -= 1
            copy_record(room.stretches[index], room.stretches[count])
    return count


@jit
def find_stretches(room: Record, run: int, width: float, near: float, far: float, clear: float, top: float) -> int:
    """Fill `room.stretches` with the intervals of a run in which a piece fits, and return their count.

    The piece is `width` wide and `top` high. Its body extends from `near` to `far` before the wall, and it needs free
    floor as far as `clear`.
    """
    is_usual = (near < _BEHIND - _ROUNDING) & (far > _BEFORE + _ROUNDING) & (top > _LOW + _ROUNDING)
    if is_usual & (width > room.shades[run].widest + _ROUNDING):
        return 0
    wall, whole = room.runs[run], room.stretches[0]
    whole.low, whole.low_kind = _SNUG - wall.box.half_w, WALL if wall.corner_left else LOOSE
    whole.high, whole.high_kind = wall.box.half_w - _SNUG, WALL if wall.corner_right else LOOSE
    count = 1 if whole.high - whole.low >= width else 0
    for index in range(room.shades[run].count):
        shadow = room.shadows[run, index]
        if shadow.near >= clear or count == 0:
            break
        if shadow.far > near and top > shadow.limit and (shadow.near < far or shadow.limit == _SOLID):
            # Of a slanted wall, only the part between `near` and `clear` is in the way.
            before, beyond = max(near - shadow.near, 0.0), max(shadow.far - clear, 0.0)
            low = shadow.low + abs(shadow.slope) * (before if shadow.slope > 0 else beyond)
            high = shadow.high - abs(shadow.slope) * (beyond if shadow.slope > 0 else before)
            count = _cut(room, count, low, high, shadow.kind, width)
    return count
