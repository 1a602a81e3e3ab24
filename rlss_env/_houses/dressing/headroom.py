"""Fitting new furniture under a low ceiling."""

from msgspec.structs import replace

from rlss_env._scene import GIVEN, RESTING, Piece, Room, without
from substructures._catalogs import is_real

_GAP = 0.01
# A piece that would keep less than this share of its height would look squashed.
_LEAST_SHARE = 0.65


def under_ceiling(room: Room, height: float) -> Room:
    """The room with its wardrobes, wall cabinets and the like cut down where they would pierce the ceiling.

    What cannot be cut is left out, such as a plant on a fridge. Given pieces stay as they are.
    """
    top = height - _GAP
    if not any(_pierces(piece, top) for piece in room.pieces):
        return room
    room = without(room, lambda piece: _pierces(piece, top) and _must_go(piece, top))
    # A piece that is cut gets other shelves.
    room = without(room, lambda x: x.relation == "in" and _pierces(room.pieces[x.parent or 0], top))
    return replace(room, pieces=tuple(_cut(x, top) if _pierces(x, top) else x for x in room.pieces))


def _pierces(piece: Piece, top: float) -> bool:
    return piece.elevation + piece.size[2] > top and piece.substructure != GIVEN


def _must_go(piece: Piece, top: float) -> bool:
    is_squashed = top - piece.elevation < _LEAST_SHARE * piece.size[2]
    return piece.relation in RESTING or (is_squashed and is_real(piece.asset_id))


def _cut(piece: Piece, top: float) -> Piece:
    """Only our own models can be made to any size."""
    size = (*piece.size[:2], round(top - piece.elevation, 3))
    return replace(piece, size=size) if is_real(piece.asset_id) else piece
