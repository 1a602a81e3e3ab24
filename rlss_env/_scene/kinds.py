"""What kind of thing a piece is: its record, and its THOR type, by which furniture of different sources is compared."""

from functools import cache, lru_cache

from rlss_env._scene.room import Piece, stands_on_floor
from substructures._catalogs import Record, Tag, load_catalog, record, stock_asset
from substructures._files import canonical

_MERGED = {"ottoman": "stool", "footstool": "stool", "wardrobe": "dresser"}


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
