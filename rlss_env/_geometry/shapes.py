"""The floor that a piece covers. That is its box, except for THOR's L- and C-shaped counters."""

from collections.abc import Sequence
from functools import lru_cache

import shapely
from msgspec.structs import replace

from rlss_env._geometry.frames import Shapes, footprint, rectangles, to_plan
from rlss_env._scene import Piece, Point, Room, stands_on_floor

# As deep as THOR's straight counters.
ARM_DEPTH = 0.61
# Each has an arm along its back, and a wing on its right (1) or on both sides. ProcTHOR's houses show this
# by where small objects rest.
_WINGS = {"Countertop_L": (1,), "Countertop_C": (1, -1)}


@lru_cache(maxsize=4096)
def _wings(asset_id: str | None) -> tuple[int, ...]:
    return _WINGS.get((asset_id or "").rpartition("_")[0], ())


def is_bent(asset_id: str | None) -> bool:
    return bool(_wings(asset_id))


def _part(piece: Piece, center: Point, width: float, turn: float) -> Piece:
    size = width, ARM_DEPTH, piece.size[2]
    return replace(piece, center=to_plan(piece, [center])[0], size=size, yaw=piece.yaw + turn, asset_id=None)


def arms(piece: Piece) -> list[Piece]:
    """The straight boxes between the bends, each facing inward. Any other piece is its own one arm."""
    if not (wings := _wings(piece.asset_id)):
        return [piece]
    width, depth, _ = piece.size
    back = -sum(wings) * ARM_DEPTH / 2, (ARM_DEPTH - depth) / 2
    return [
        _part(piece, back, width - len(wings) * ARM_DEPTH, 0),
        *(
            _part(piece, (side * (width - ARM_DEPTH) / 2, ARM_DEPTH / 2), depth - ARM_DEPTH, -90 * side)
            for side in wings
        ),
    ]


def bends(piece: Piece) -> list[Piece]:
    """The squares where arms meet, each with the outer corner at its back right."""
    x, z = (piece.size[0] - ARM_DEPTH) / 2, (ARM_DEPTH - piece.size[1]) / 2
    return [_part(piece, (side * x, z), ARM_DEPTH, 0 if side > 0 else 90) for side in _wings(piece.asset_id)]


def plan_shapes(pieces: Sequence[Piece], inset: float | Sequence[float] = 0.0) -> Shapes:
    """A polygon for each piece, shrunk all round by `inset`, which may be given piece by piece."""
    insets = inset if isinstance(inset, Sequence) else [inset] * len(pieces)
    shapes = rectangles([footprint(piece, each) for piece, each in zip(pieces, insets, strict=True)])
    for index, piece in enumerate(pieces):
        if is_bent(piece.asset_id):
            shapes[index] -= _hollow(piece, insets[index])
    return shapes


def _hollow(piece: Piece, inset: float) -> shapely.Polygon:
    """What lies before the back arm. It overshoots the box where that is open, to leave no sliver."""
    side, front, arm = piece.size[0] / 2, piece.size[1] / 2, ARM_DEPTH - inset
    left = arm - side if -1 in _wings(piece.asset_id) else -2 * side
    corners = (left, arm - front), (side - arm, arm - front), (side - arm, 2 * front), (left, 2 * front)
    return shapely.Polygon(to_plan(piece, corners))


def footprint_share(room: Room) -> float:
    shapes = plan_shapes([piece for piece in room.pieces if stands_on_floor(piece)])
    return float(shapely.area(shapes).sum()) / room.outline.area
