"""What a piece is: its record, its model with the surface on that, and the THOR type by which sources are compared."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

import msgspec
from msgspec.structs import replace

from rlss_env._scene.room import Piece, Room, stands_on_floor
from substructures._catalogs import (
    Asset,
    Category,
    Record,
    Surface,
    Tag,
    as_table,
    load_catalog,
    real_asset,
    real_id,
    record,
    stock_asset,
)
from substructures._files import canonical

_MERGED = {"ottoman": "stool", "footstool": "stool", "wardrobe": "dresser"}
_HIGHEST_WORKTOP = 1.1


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


def record_of(piece: Piece) -> Record:
    """What the piece is, by its own definition, its category, or else the type of its model."""
    return record(piece.category, piece.definition, piece.asset_id)


def has_tags(piece: Piece, *tags: Tag) -> bool:
    """Whether the piece has all of these tags."""
    return record(piece.category, piece.definition, piece.asset_id).has(*tags)


@cache
def _merged(kind: str) -> str:
    return _MERGED.get(canonical(kind), canonical(kind))


@cache
def category_type(category: str) -> str | None:
    categories = load_catalog("full").categories
    named = [categories[category]] if category in categories else []
    known = [*named, *(entry for entry in categories.values() if category in entry.aliases)]
    return _merged(known[0].thor.type) if known and known[0].thor else None


def thor_type(piece: Piece) -> str | None:
    """The piece's THOR type in snake case. A wardrobe is a `dresser`, and an ottoman a `stool`."""
    kind = type_of(piece)
    return _merged(kind) if kind else category_type(piece.category)


def floor_type(piece: Piece) -> str | None:
    return thor_type(piece) if stands_on_floor(piece) else None


def type_of(piece: Piece) -> str | None:
    """The type of the piece's model as THOR spells it, or None for a piece with no model."""
    return _model_type(piece.asset_id)


@lru_cache(maxsize=4096)
def _model_type(asset_id: str | None) -> str | None:
    asset = stock_asset(asset_id, (1.0, 1.0, 1.0))
    return asset.type if asset else None


def surface_of(piece: Piece) -> Surface | None:
    """The surface of its model. A plain box has that of our own model of its category, made to its size."""
    asset = asset_of(piece) if piece.asset_id else real_asset(real_id(record_of(piece).name), piece.size)
    (width, depth, height), known = piece.size, record_of(piece)
    if known.has("cooking") and not known.has("worktop") and height <= _HIGHEST_WORKTOP:
        # An oven under the worktop carries the hob.
        return Surface(height, -width / 2, -depth / 2, width / 2, depth / 2)
    return asset.surface if asset else None
