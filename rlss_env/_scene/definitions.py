"""Looking up a piece's model, and attaching the definitions of a user's own categories."""

from collections.abc import Mapping, Sequence
from typing import Any

import msgspec
from msgspec.structs import replace

from rlss_env._scene.room import Piece, Room
from substructures._catalogs import Asset, Category, as_table, stock_asset


def with_definitions(room: Room, categories: Mapping[str, Category]) -> Room:
    if not categories:
        return room
    pieces = (replace(each, definition=categories.get(each.category, each.definition)) for each in room.pieces)
    return replace(room, pieces=tuple(pieces))


def asset_of(piece: Piece) -> Asset | None:
    """The piece's model, from a built-in catalog or from the user's own."""
    if (asset := stock_asset(piece.asset_id, piece.size)) or not piece.definition:
        return asset
    return piece.definition.own_models(piece.category).get(piece.asset_id or "")


def definitions_table(pieces: Sequence[Piece]) -> dict[str, Any]:
    """The definitions of the user's own categories among the pieces, as plain JSON values."""
    definitions = {piece.category: piece.definition for piece in pieces if piece.definition}
    # By way of JSON, which turns tuples into lists.
    return {name: msgspec.json.decode(msgspec.json.encode(as_table(each))) for name, each in definitions.items()}
