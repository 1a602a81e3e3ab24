"""Oriented boxes in the plan."""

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
    """The half sizes, across and forward, of a box that is turned by this angle."""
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
def overlap(a: Record, b: Record) -> bool:
    # One comparison, as a second would be a branch that the processor cannot predict.
    apart = max(abs(a.x - b.x) - a.span_x - b.span_x, abs(a.z - b.z) - a.span_z - b.span_z)
    return apart < -TOUCH and _turned_overlap(a, b)


@leaf
def side_signs(side: int) -> tuple[float, float]:
    """The direction out of a side: across and forward."""
    return float((side == RIGHT) - (side == LEFT)), float((side == FRONT) - (side == BACK))


@leaf
def set_beside(box: Record, body: Record, side: int, depth: float, head: float, past: float) -> None:
    """Make `box` the floor along one side of `body`, `past` longer at both ends, less `head` at the back."""
    if side in (FRONT, BACK):
        x, z = to_plan(body, 0.0, (body.half_d + depth / 2) * (1 if side == FRONT else -1))
        set_box(box, x, z, body.sin, body.cos, body.half_w + past, depth / 2)
    else:
        x, z = to_plan(body, (body.half_w + depth / 2) * (-1 if side == LEFT else 1), head / 2)
        set_box(box, x, z, body.sin, body.cos, depth / 2, body.half_d - head / 2 + past)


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
    crossed = 0
    for index in range(room.site.walls):
        wall = room.walls[index]
        across0, forward0 = to_frame(wall, x0, z0)
        across1, forward1 = to_frame(wall, x1, z1)
        if (forward0 > 0) != (forward1 > 0):
            crossed += abs(across0 + (across1 - across0) * forward0 / (forward0 - forward1)) <= wall.half_w + TOUCH
    return crossed


@jit
def is_inside(room: Record, box: Record) -> bool:
    """Whether its centre is. The ray starts outside every site, and askew, so that it meets no corner."""
    return walls_between(room, -1.2345, -0.6789, box.x, box.z) % 2 == 1
