"""Users' own objects as pieces: their categories, who belongs to whom, and the models that stand for them."""

import difflib
import math

import shapely
from msgspec.structs import replace

from rlss_env._geometry import footprint, to_local
from rlss_env._kernel import NONE
from rlss_env._mdp import Scorer
from rlss_env._planning.language.vocabulary import catalog_names
from rlss_env._scene import GIVEN, HIGHEST_FOOT, Piece, Relation, Room, stands_on_floor
from substructures import InputError, RuleBook
from substructures._catalogs import Asset, Catalog, Surface, thor
from substructures._files import canonical, one

MOST_GIVEN = 100
# A model may be this much longer than the object that it stands for.
_OVERSIZE = 0.3
# An unknown category is an obstacle, unless it is this much like a known one.
_A_SLIP = 0.85
# Surveyed objects stand a little into the floor. One that is lower than this is on another storey.
_DEEPEST = 0.5
_HAIR = 0.001
_IMPLIED_SIZE = (0.1, 0.1, 0.1)
_RELATIONS: dict[str, Relation] = {"on": "on", "facing": "facing"}


def _model(piece: Piece, room: Room, catalog: Catalog) -> Asset | None:
    """The one that fills the object's footprint best. A somewhat larger one will do where it has the space."""
    width, depth, height = piece.size

    def misfit(asset: Asset) -> tuple[float, float]:
        excess = max(asset.size[0] - width, asset.size[1] - depth, 0.0)
        return excess, abs(width - asset.size[0]) + abs(depth - asset.size[1]) + abs(height - asset.size[2]) / 2

    model = min((asset for asset in catalog.assets.get(piece.category, ()) if asset.id), key=misfit, default=None)
    if model is None or misfit(model)[0] > _OVERSIZE:
        return None
    added = _shape(replace(piece, size=model.size)).difference(_shape(piece).buffer(_HAIR))
    others = (each for each in room.pieces if each.center != piece.center and each.size[2] > HIGHEST_FOOT)
    in_the_way = (each for each in others if stands_on_floor(each) and not _shape(each).intersects(_shape(piece)))
    has_space = shapely.Polygon(room.outline.polygon).covers(added) and not any(
        added.intersects(_shape(x)) for x in in_the_way
    )
    return model if added.is_empty or has_space or not stands_on_floor(piece) else None


def _shape(piece: Piece) -> shapely.Polygon:
    return shapely.Polygon(footprint(piece))


def _surface(piece: Piece, catalog: Catalog) -> Surface | None:
    return next((x.surface for x in catalog.assets.get(piece.category, ()) if x.id == piece.asset_id), None)


def _at_rest(piece: Piece, model: Asset, support: Piece, catalog: Catalog) -> float | None:
    """The height of the surface of the support's model, if the piece's model lies within that."""
    surface = _surface(support, catalog)
    corners = [to_local(support, corner) for corner in footprint(replace(piece, size=model.size))]
    if surface and all(surface.x0 <= x <= surface.x1 and surface.z0 <= z <= surface.z1 for x, z in corners):
        return support.elevation + surface.height
    return None


def _with_model(piece: Piece, earlier: list[Piece], room: Room, catalog: Catalog) -> Piece:
    model = _model(piece, room, catalog)
    if model is None:
        return piece
    if stands_on_floor(piece):
        # Its box covers the model's.
        width, depth, height = map(max, piece.size, model.size)
        return replace(piece, asset_id=model.id, size=(width, depth, height))
    elevation = None if piece.parent is None else _at_rest(piece, model, earlier[piece.parent], catalog)
    return piece if elevation is None else replace(piece, asset_id=model.id, elevation=elevation, size=model.size)


def _relation(piece: Piece, parent: Piece, rules: RuleBook) -> Relation:
    link = rules.link(parent.category, piece.category)
    if link and link.relation in _RELATIONS:
        return _RELATIONS[link.relation]
    is_tucked = link and min(link.gaps) < 0 and _shape(piece).intersects(_shape(parent))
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


def _names(catalog: Catalog) -> list[str]:
    return sorted(catalog_names(catalog.categories) | set(map(canonical, {asset.type for asset in thor().assets})))


def adopt(room: Room, scorer: Scorer, rules: RuleBook, catalog: Catalog) -> Room:
    """The same objects in the same places. Pieces that come with models, as from a house, are taken as they are."""
    floor, names = shapely.Polygon(room.outline.polygon), _names(catalog)
    if len(room.pieces) > MOST_GIVEN:
        raise InputError(
            f"Room {room.outline.id!r} has {len(room.pieces)} objects, and the limit is {MOST_GIVEN}. Keep fewer."
        )
    for index, piece in enumerate(room.pieces):
        is_finite = all(map(math.isfinite, (*piece.center, *piece.size, piece.yaw, piece.elevation)))
        if not is_finite or floor.distance(shapely.Point(piece.center)) > max(piece.size[:2]) or max(piece.size) > 20:
            raise InputError(
                f"Room {room.outline.id!r}: objects[{index}], {one(piece.category)}, is outside the room "
                "or over 20 m long. Give its centre and size in the outline's metres."
            )
        if piece.elevation < -_DEEPEST:
            raise InputError(
                f"Room {room.outline.id!r}: objects[{index}], {one(piece.category)}, is {-piece.elevation:g} m below "
                "the floor. Give its `elevation` from this room's floor."
            )
        if piece.category not in names and (meant := difflib.get_close_matches(piece.category, names, 1, _A_SLIP)):
            raise InputError(
                f"Room {room.outline.id!r}: objects[{index}] is a {piece.category!r}. Did you mean {meant[0]!r}?"
            )
        if piece.parent is not None and not 0 <= piece.parent < index:
            raise InputError(f"Room {room.outline.id!r}: objects[{index}] must come after its parent.")
    pieces = list(room.pieces) if any(piece.asset_id for piece in room.pieces) else _read(room, scorer, rules, catalog)
    pieces += _implied(pieces, rules, catalog)
    return Room(room.outline, tuple(replace(piece, substructure=GIVEN) for piece in pieces))


def _read(room: Room, scorer: Scorer, rules: RuleBook, catalog: Catalog) -> list[Piece]:
    pieces: list[Piece] = []
    read = scorer.read(room)
    for piece, parent, _ in read:
        if parent != NONE:
            piece = replace(piece, parent=parent, relation=_relation(piece, pieces[parent], rules))
        pieces.append(_with_model(piece, pieces, room, catalog))
    known = {(piece.center, piece.size, piece.elevation) for piece, _, _ in read}
    for piece in room.pieces:
        if (piece.center, piece.size, piece.elevation) not in known:
            alone = _in_the_catalog(replace(piece, parent=None, relation=None), catalog)
            pieces.append(_with_model(alone, pieces, room, catalog))
    return pieces


def _implied(pieces: list[Piece], rules: RuleBook, catalog: Catalog) -> list[Piece]:
    """An essential that rests on a given object with no known surface is part of it, as a sink's faucet is."""
    placed, implied = {piece.category for piece in pieces}, []
    for category, *_ in filter(placed.isdisjoint, rules.important):
        for index, piece in enumerate(pieces):
            link = rules.link(piece.category, category)
            if link and link.relation == "on" and not _surface(piece, catalog):
                top = piece.elevation + piece.size[2]
                implied.append(
                    Piece(category, piece.center, _IMPLIED_SIZE, piece.yaw, top, parent=index, relation="on")
                )
                break
    return implied
