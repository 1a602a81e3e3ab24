"""Users' own objects as pieces: their categories, who belongs to whom, and the models that stand for them."""

import math

import shapely
from msgspec.structs import replace

from rlss_env._calibration import Scorer
from rlss_env._kernel.layout import NONE
from rlss_env._scene.house_geometry import footprint, stands_on_floor, to_local
from rlss_env._scene.types import Piece, Relation, Room
from substructures import InputError, RuleBook
from substructures._catalog import Catalog
from substructures._thor import Asset

MOST_GIVEN = 100
# A model may be this much larger than the object that it stands for.
_OVERSIZE = 0.001
_RELATIONS: dict[str, Relation] = {"on": "on", "facing": "facing"}


def _model(piece: Piece, catalog: Catalog) -> Asset | None:
    """The one that fills the object's footprint best and stays within it, so that it breaks no constraint."""
    width, depth, height = piece.size
    assets = [
        x
        for x in catalog.assets.get(piece.category, ())
        if x.id and max(x.size[0] - width, x.size[1] - depth) <= _OVERSIZE
    ]
    return min(
        assets,
        key=lambda x: width - x.size[0] + depth - x.size[1] + abs(height - x.size[2]) / 2,
        default=None,
    )


def _at_rest(piece: Piece, model: Asset, support: Piece, catalog: Catalog) -> float | None:
    """The height of the surface of the support's model, if the piece's model lies within that."""
    surface = next((x.surface for x in catalog.assets.get(support.category, ()) if x.id == support.asset_id), None)
    corners = [to_local(support, corner) for corner in footprint(replace(piece, size=model.size))]
    if surface and all(surface.x0 <= x <= surface.x1 and surface.z0 <= z <= surface.z1 for x, z in corners):
        return support.elevation + surface.height
    return None


def _with_model(piece: Piece, earlier: list[Piece], catalog: Catalog) -> Piece:
    model = _model(piece, catalog)
    if model is None or stands_on_floor(piece):
        # Its box covers the model's, which may be the taller of the two.
        height = max(piece.size[2], model.size[2] if model else 0.0)
        return replace(piece, asset_id=model and model.id, size=(*piece.size[:2], height))
    elevation = None if piece.parent is None else _at_rest(piece, model, earlier[piece.parent], catalog)
    return piece if elevation is None else replace(piece, asset_id=model.id, elevation=elevation, size=model.size)


def _relation(piece: Piece, parent: Piece, rules: RuleBook) -> Relation:
    link = rules.link(parent.category, piece.category)
    if link and link.relation in _RELATIONS:
        return _RELATIONS[link.relation]
    is_tucked = (
        link and min(link.gaps) < 0 and shapely.Polygon(footprint(piece)).intersects(shapely.Polygon(footprint(parent)))
    )
    return "tucked" if is_tucked else "next_to"


def _in_the_catalog(piece: Piece, catalog: Catalog) -> Piece:
    named = (name for name, entry in catalog.categories.items() if piece.category in entry.aliases)
    return piece if piece.category in catalog.categories else replace(piece, category=next(named, piece.category))


def as_exported(room: Room, catalog: Catalog) -> Room:
    """Each given object at the size of its model, which may be smaller than the floor that was kept for it."""
    sizes = {
        asset.id: asset.size for piece in room.pieces for asset in catalog.assets.get(piece.category, ()) if asset.id
    }
    return replace(
        room,
        pieces=tuple(replace(piece, size=sizes.get(piece.asset_id or "", piece.size)) for piece in room.pieces),
    )


def adopt(room: Room, scorer: Scorer, rules: RuleBook, catalog: Catalog) -> Room:
    """The same objects in the same places. Pieces that come with models, as from a house, are taken as they are."""
    floor = shapely.Polygon(room.outline.polygon)
    if len(room.pieces) > MOST_GIVEN:
        raise InputError(f"Room {room.outline.id!r} has {len(room.pieces)} objects, and the limit is {MOST_GIVEN}.")
    for index, piece in enumerate(room.pieces):
        is_finite = all(map(math.isfinite, (*piece.center, *piece.size, piece.yaw, piece.elevation)))
        if not is_finite or floor.distance(shapely.Point(piece.center)) > max(piece.size[:2]) or max(piece.size) > 20:
            raise InputError(
                f"Room {room.outline.id!r}: objects[{index}], a {piece.category}, is outside the room "
                "or over 20 m long. Give its centre and size in the outline's metres."
            )
        if piece.parent is not None and not 0 <= piece.parent < index:
            raise InputError(f"Room {room.outline.id!r}: objects[{index}] must come after its parent.")
    if any(piece.asset_id for piece in room.pieces):
        return room
    pieces: list[Piece] = []
    read = scorer.read(room)
    for piece, parent, _ in read:
        if parent != NONE:
            piece = replace(piece, parent=parent, relation=_relation(piece, pieces[parent], rules))
        pieces.append(_with_model(piece, pieces, catalog))
    known = {(piece.center, piece.size, piece.elevation) for piece, _, _ in read}
    others = (piece for piece in room.pieces if (piece.center, piece.size, piece.elevation) not in known)
    return Room(
        room.outline,
        (
            *pieces,
            *(
                _with_model(_in_the_catalog(replace(x, parent=None, relation=None), catalog), pieces, catalog)
                for x in others
            ),
        ),
    )
