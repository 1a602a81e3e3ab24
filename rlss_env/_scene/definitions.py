"""What a piece is: by the definition that it carries from a user's catalog, or else by the built-in one."""

from collections.abc import Mapping

from msgspec.structs import replace

from rlss_env._scene.room import Piece, Room
from substructures._catalogs import Asset, Category, thor_assets


def with_definitions(room: Room, categories: Mapping[str, Category]) -> Room:
    if not categories:
        return room
    pieces = (replace(each, definition=categories.get(each.category, each.definition)) for each in room.pieces)
    return replace(room, pieces=tuple(pieces))


def asset_of(piece: Piece) -> Asset | None:
    """THOR's model of the piece, or the user's own."""
    name = piece.asset_id or ""
    own = piece.definition.own_models(piece.category) if piece.definition else {}
    return thor_assets().get(name) or own.get(name)
