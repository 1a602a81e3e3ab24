"""Oriented boxes, seen from above. In a box's own frame, `across` points to its right and `forward` to its front."""

import math

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.layout import BACK, FRONT, LEFT, RIGHT, Record

# Boxes that only touch do not overlap.
TOUCH = 1e-6


@leaf
def set_box(box: Record, x: float, z: float, sin: float, cos: float, half_w: float, half_d: float) -> None:
    box.x, box.z, box.sin, box.cos, box.half_w, box.half_d = x, z, sin, cos, half_w, half_d
    box.span_x, box.span_z = turned_spans(sin, cos, half_w, half_d)


@leaf
def turned_spans(sin: float, cos: float, half_w: float, half_d: float) -> tuple[float, float]:
    """The half sizes, across and forward, of the bounds of a box that is rotated by this angle."""
    return abs(cos) * half_w + abs(sin) * half_d, abs(sin) * half_w + abs(cos) * half_d


@leaf
def to_plan(frame: Record, across: float, forward: float) -> tuple[float, float]:
    return (
        frame.x + across * frame.cos + forward * frame.sin,
        frame.z - across * frame.sin + forward * frame.cos,
    )


@leaf
def to_frame(frame: Record, x: float, z: float) -> tuple[float, float]:
    dx, dz = x - frame.x, z - frame.z
    return dx * frame.cos - dz * frame.sin, dx * frame.sin + dz * frame.cos


@leaf
def spans_in(frame: Record, box: Record) -> tuple[float, float]:
    """The half sizes of a box's bounds along the axes of `frame`."""
    sin, cos = box.sin * frame.cos - box.cos * frame.sin, box.cos * frame.cos + box.sin * frame.sin
    return turned_spans(sin, cos, box.half_w, box.half_d)


@jit
def _separated_by(frame: Record, box: Record) -> bool:
    across, forward = to_frame(frame, box.x, box.z)
    span_across, span_forward = spans_in(frame, box)
    return abs(across) >= frame.half_w + span_across - TOUCH or abs(forward) >= frame.half_d + span_forward - TOUCH


@jit
def _turned_overlap(a: Record, b: Record) -> bool:
    return not (_separated_by(a, b) or _separated_by(b, a))


@leaf
def bounds_gap(a: Record, b: Record) -> float:
    """The gap between the axis-aligned bounds of two boxes. It is negative where the bounds overlap."""
    return max(abs(a.x - b.x) - a.span_x - b.span_x, abs(a.z - b.z) - a.span_z - b.span_z)


@leaf
def overlap(a: Record, b: Record) -> bool:
    # Both axes share one comparison, because a second would be a branch that the processor cannot predict.
    return bounds_gap(a, b) < -TOUCH and _turned_overlap(a, b)


@leaf
def side_signs(side: int) -> tuple[float, float]:
    """The outward direction of a side, as (across, forward)."""
    return float((side == RIGHT) - (side == LEFT)), float((side == FRONT) - (side == BACK))


@leaf
def set_beside(box: Record, body: Record, side: int, depth: float, head: float, past: float) -> None:
    """Make `box` the strip of floor, `depth` deep, along one side of `body`.

    The strip is `past` longer than the side at both ends. On the left and right it omits `head` metres at the back.
    """
    if side in (FRONT, BACK):
        x, z = to_plan(body, 0.0, (body.half_d + depth / 2) * (1 if side == FRONT else -1))
        set_box(box, x, z, body.sin, body.cos, body.half_w + past, depth / 2)
    else:
        x, z = to_plan(body, (body.half_w + depth / 2) * (-1 if side == LEFT else 1), head / 2)
        set_box(box, x, z, body.sin, body.cos, depth / 2, body.half_d - head / 2 + past)


@leaf
def set_sight_line(box: Record, seat: Record, watched: Record, width: float, shortest: float) -> None:
    """Make `box` the corridor from the middle of the seat's front to the middle of the watched piece's front."""
    (x0, z0), (x1, z1) = to_plan(seat, 0.0, seat.half_d), to_plan(watched, 0.0, watched.half_d)
    length = max(math.sqrt((x1 - x0) ** 2 + (z1 - z0) ** 2), shortest)
    set_box(box, (x0 + x1) / 2, (z0 + z1) / 2, (x1 - x0) / length, (z1 - z0) / length, width / 2, length / 2)


@leaf
def wall_ends(wall: Record) -> tuple[float, float, float, float]:
    dx, dz = wall.half_w * wall.cos, -wall.half_w * wall.sin
    return wall.x - dx, wall.z - dz, wall.x + dx, wall.z + dz


@jit
def hits_wall(room: Record, box: Record) -> bool:
    for index in range(room.site.walls):  # noqa: SIM110 (Numba has no `any` over a generator)
        if overlap(box, room.walls[index]):
            return True
    return False


@jit
def walls_between(room: Record, x0: float, z0: float, x1: float, z1: float) -> int:
    """The number of walls that the segment between two points crosses."""
    crossed = 0
    for index in range(room.site.walls):
        wall = room.walls[index]
        across0, forward0 = to_frame(wall, x0, z0)
        across1, forward1 = to_frame(wall, x1, z1)
        across = across0 + (across1 - across0) * forward0 / (forward0 - forward1)
        crossed += ((forward0 > 0) != (forward1 > 0)) & (abs(across) <= wall.half_w + TOUCH)
    return crossed


@jit
def is_inside(room: Record, box: Record) -> bool:
    """Whether the box's centre is in the room, by counting the walls that a ray crosses.

    The ray starts outside every site, at odd coordinates so that it passes through no corner.
    """
    return walls_between(room, -1.2345, -0.6789, box.x, box.z) % 2 == 1
