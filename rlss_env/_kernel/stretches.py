"""The free stretches along a wall, in which an anchor looks for a spot."""

import math

from rlss_env._kernel.geometry import spans_in, to_frame, wall_ends
from rlss_env._kernel.jit import jit
from rlss_env._kernel.layout import MAX_SPOTS, ON, Record

# What ends a stretch: nothing to line up with, a storage piece, or a wall.
LOOSE, NEIGHBOUR, WALL = range(3)
_SNUG = 0.015
# The distance kept from a piece that is not storage at the same wall.
_ELBOW_ROOM = 0.12


@jit
def _cut(room: Record, count: int, low: float, high: float, kind: int, width: float) -> int:
    """Take [low, high] out of the stretches, and drop those that become narrower than `width`."""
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
            room.stretches[index] = room.stretches[count]
    return count


@jit
def _wall_shadow(run: Record, wall: Record, near: float, far: float) -> tuple[float, float]:
    """The part of the run that the wall takes up between two distances from it."""
    x0, z0, x1, z1 = wall_ends(wall)
    across0, forward0 = to_frame(run, x0, z0)
    across1, forward1 = to_frame(run, x1, z1)
    if max(forward0, forward1) < near or min(forward0, forward1) > far:
        return math.inf, math.inf
    if abs(forward1 - forward0) > 1e-9:
        slope = (across1 - across0) / (forward1 - forward0)
        across1 = across0 + slope * (min(max(forward1, near), far) - forward0)
        across0 += slope * (min(max(forward0, near), far) - forward0)
    return min(across0, across1), max(across0, across1)


@jit
def _box_shadow(run: Record, box: Record, near: float, far: float) -> tuple[float, float]:
    across, forward = to_frame(run, box.x, box.z)
    span_across, span_forward = spans_in(run, box)
    if forward + span_forward <= near or forward - span_forward >= far:
        return math.inf, math.inf
    return across - span_across, across + span_across


@jit
def find_stretches(
    room: Record, book: Record, run_index: int, width: float, near: float, far: float, clear: float, top: float
) -> int:
    """Fill `room.stretches` for a body that stands from `near` to `far` and needs floor up to `clear`."""
    entry = room.runs[run_index]
    run, whole = entry.box, room.stretches[0]
    whole.low, whole.low_kind = -run.half_w + _SNUG, WALL if entry.corner_left else LOOSE
    whole.high, whole.high_kind = run.half_w - _SNUG, WALL if entry.corner_right else LOOSE
    count = 1 if whole.high - whole.low >= width else 0
    for index in range(room.count):
        piece = room.pieces[index]
        if count and piece.relation != ON:
            low, high = _box_shadow(run, piece.box, near, clear)
            snug = piece.run == run_index and book.categories[piece.category].is_storage
            gap = _SNUG if snug else _ELBOW_ROOM
            count = _cut(room, count, low - gap, high + gap, NEIGHBOUR if snug else LOOSE, width)
    for index in range(room.zone_count):
        zone = room.zones[index]
        if count and top > zone.limit:
            # The wall behind a neighbour's aisle is kept for its own members, such as a bed's nightstands.
            is_neighbours = zone.owner >= 0 and room.pieces[zone.owner].run == run_index and not zone.is_sight
            low, high = _box_shadow(run, zone.box, near, max(far, 1.0) if is_neighbours else far)
            count = _cut(room, count, low, high, LOOSE, width)
    for index in range(room.site.walls if count else 0):
        low, high = _wall_shadow(run, room.walls[index], near, clear)
        count = _cut(room, count, low - _SNUG / 2, high + _SNUG / 2, WALL, width)
    return count
