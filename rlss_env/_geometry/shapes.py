"""The floor that a piece covers. That is its box, unless its model is L- or C-shaped."""

from collections.abc import Iterable, Sequence

import shapely
from msgspec.structs import replace

from rlss_env._geometry.frames import Shapes, footprint, rectangles, to_local, to_plan
from rlss_env._scene import Piece, Point, Room, asset_of, lies_flat, stands_on_floor
from substructures._catalogs import is_real

# The depth of each arm of such a model, which is that of a straight counter.
ARM_DEPTH = 0.61


def wings_of(piece: Piece) -> tuple[int, ...]:
    """The side arms of the piece's model, as its catalog gives them. A plain box has none."""
    return asset.wings if not is_real(piece.asset_id) and (asset := asset_of(piece)) else ()


def _part(piece: Piece, center: Point, width: float, turn: float) -> Piece:
    size = width, ARM_DEPTH, piece.size[2]
    return replace(piece, center=to_plan(piece, [center])[0], size=size, yaw=piece.yaw + turn, asset_id=None)


def arms(piece: Piece) -> list[Piece]:
    """The straight boxes between the bends, each facing inward. Any other piece is its own one arm."""
    if not (wings := wings_of(piece)):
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
    return [_part(piece, (side * x, z), ARM_DEPTH, 0 if side > 0 else 90) for side in wings_of(piece)]


def plan_shapes(pieces: Sequence[Piece], inset: float | Sequence[float] = 0.0) -> Shapes:
    """A polygon for each piece, shrunk all round by `inset`, which may be given piece by piece."""
    insets = inset if isinstance(inset, Sequence) else [inset] * len(pieces)
    shapes = rectangles([footprint(piece, each) for piece, each in zip(pieces, insets, strict=True)])
    for index, piece in enumerate(pieces):
        if wings_of(piece):
            shapes[index] -= _hollow(piece, insets[index])
    return shapes


def _hollow(piece: Piece, inset: float) -> shapely.Polygon:
    """The empty part of an L or a C. It extends past the box's open sides, so that subtracting it leaves no sliver."""
    side, front, arm = piece.size[0] / 2, piece.size[1] / 2, ARM_DEPTH - inset
    left = arm - side if -1 in wings_of(piece) else -2 * side
    corners = (left, arm - front), (side - arm, arm - front), (side - arm, 2 * front), (left, 2 * front)
    return shapely.Polygon(to_plan(piece, corners))


def box_shape(piece: Piece) -> shapely.Polygon:
    """The plan of its whole box, whatever its model."""
    return shapely.Polygon(footprint(piece))


def floor_before(piece: Piece, depth: float) -> shapely.Polygon:
    side, front = piece.size[0] / 2, piece.size[1] / 2
    return shapely.Polygon(
        to_plan(piece, [(-side, front), (side, front), (side, front + depth), (-side, front + depth)])
    )


def spanning(piece: Piece, points: Iterable[Sequence[float]]) -> Piece:
    """The piece with the least footprint that holds the points, turned as it was."""
    rights, aheads = zip(*(to_local(piece, (x, z)) for x, z in points), strict=True)
    [centre] = to_plan(piece, [((min(rights) + max(rights)) / 2, (min(aheads) + max(aheads)) / 2)])
    return replace(piece, center=centre, size=(max(rights) - min(rights), max(aheads) - min(aheads), piece.size[2]))


def footprint_share(room: Room) -> float:
    shapes = plan_shapes([piece for piece in room.pieces if stands_on_floor(piece) and not lies_flat(piece)])
    return float(shapely.area(shapes).sum()) / room.outline.area
