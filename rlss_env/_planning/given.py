"""Given objects: finding the category, the parent and a model for each object that a user put in a room."""

import difflib
import math
from itertools import product

import shapely
from msgspec.structs import replace

from rlss_env._fitting_out import is_placeholder
from rlss_env._geometry import footprint, to_local, to_plan
from rlss_env._kernel import NONE
from rlss_env._mdp import Scorer
from rlss_env._planning.language.vocabulary import catalog_names, thor_types
from rlss_env._scene import GIVEN, HIGHEST_FOOT, Piece, Relation, Room, has_tags, lies_flat, stands_on_floor
from substructures import InputError, RuleBook
from substructures._catalogs import Asset, Catalog, Surface, is_real, real_categories, real_id, room_is
from substructures._files import one

MOST_GIVEN = 100
# A model may be this much longer than the object that it stands for.
_OVERSIZE = 0.3
# An object of an unknown category is kept as an obstacle. But a name this similar to a known one is refused as a typo.
_TYPO_SIMILARITY = 0.85
# Objects measured in real rooms may sink a little into the floor. One that is lower than this is on another storey.
_DEEPEST = 0.5
_TOLERANCE = 0.001
_IMPLIED_SIZE = (0.1, 0.1, 0.1)
_RELATIONS: dict[str, Relation] = {"on": "on", "facing": "facing"}


def _model(piece: Piece, room: Room, catalog: Catalog) -> Asset | None:
    """The model that best fills the object's footprint. It may be a little larger where there is space for that."""
    width, depth, height = piece.size

    def misfit(asset: Asset) -> tuple[float, float]:
        excess = max(asset.size[0] - width, asset.size[1] - depth, 0.0)
        return excess, abs(width - asset.size[0]) + abs(depth - asset.size[1]) + abs(height - asset.size[2]) / 2

    model = min((asset for asset in catalog.assets.get(piece.category, ()) if asset.id), key=misfit, default=None)
    if model is None or misfit(model)[0] > _OVERSIZE:
        return None
    return model if not stands_on_floor(piece) or _can_grow(piece, replace(piece, size=model.size), room) else None


def _can_grow(piece: Piece, grown: Piece, room: Room) -> bool:
    added = _shape(grown).difference(_shape(piece).buffer(_TOLERANCE))
    others = (each for each in room.pieces if each.center != piece.center and each.size[2] > HIGHEST_FOOT)
    in_the_way = (each for each in others if stands_on_floor(each) and not _shape(each).intersects(_shape(piece)))
    floor = shapely.Polygon(room.outline.polygon)
    return added.is_empty or (floor.covers(added) and not any(added.intersects(_shape(each)) for each in in_the_way))


def _enlarged(piece: Piece, room: Room, catalog: Catalog) -> Piece:
    """A fixed toilet, basin or fridge as the smallest model that has space there, if any. Its back stays in place.

    THOR's are larger than real ones, and no agent will add a second.
    """
    is_plumbing = has_tags(piece, "plumbing") and room_is(room.outline.room_type, "washing")
    is_needed = piece.fixed and stands_on_floor(piece) and (is_plumbing or has_tags(piece, "cold"))
    models = [each for each in catalog.assets.get(piece.category, ()) if each.id and is_needed]
    for model, side in product(sorted(models, key=lambda each: each.size[0] * each.size[1]), (0, -1, 1)):
        wider, deeper = model.size[0] - piece.size[0], model.size[1] - piece.size[1]
        [(x, z)] = to_plan(piece, [(side * wider / 2, deeper / 2)])
        grown = replace(piece, center=(round(x, 4), round(z, 4)), size=model.size, asset_id=model.id)
        added = _shape(grown).difference(_shape(piece).buffer(_TOLERANCE)).buffer(-_TOLERANCE)
        level = (each for each in room.pieces if each.elevation < model.size[2] and not lies_flat(each))
        others = (each for each in level if each.center != piece.center)
        if shapely.Polygon(room.outline.polygon).covers(added) and not any(map(added.intersects, map(_shape, others))):
            return grown
    return piece


def _shape(piece: Piece) -> shapely.Polygon:
    return shapely.Polygon(footprint(piece))


def _surface(piece: Piece, catalog: Catalog) -> Surface | None:
    return next((x.surface for x in catalog.assets.get(piece.category, ()) if x.id == piece.asset_id), None)


def _resting_height(piece: Piece, model: Asset, support: Piece, catalog: Catalog) -> float | None:
    """The elevation of the support's surface, or None unless the piece's model lies wholly on that surface."""
    surface = _surface(support, catalog)
    corners = [to_local(support, corner) for corner in footprint(replace(piece, size=model.size))]
    if surface and all(surface.x0 <= x <= surface.x1 and surface.z0 <= z <= surface.z1 for x, z in corners):
        return support.elevation + surface.height
    return None


def _with_model(piece: Piece, earlier: list[Piece], room: Room, catalog: Catalog) -> Piece:
    if catalog.is_made_to_measure and piece.category in real_categories():
        return replace(piece, asset_id=real_id(piece.category))
    model = _model(piece, room, catalog)
    if model is None:
        return _enlarged(piece, room, catalog)
    if stands_on_floor(piece):
        # Reserve the space of both the object and its model.
        width, depth, height = map(max, piece.size, model.size)
        return replace(piece, asset_id=model.id, size=(width, depth, height))
    elevation = None if piece.parent is None else _resting_height(piece, model, earlier[piece.parent], catalog)
    return piece if elevation is None else replace(piece, asset_id=model.id, elevation=elevation, size=model.size)


def _relation(piece: Piece, parent: Piece, rules: RuleBook) -> Relation:
    link = rules.link(parent.category, piece.category)
    if link and link.relation in _RELATIONS:
        return _RELATIONS[link.relation]
    is_tucked = link and min(link.gaps) < 0 and _shape(piece).intersects(_shape(parent))
    return "tucked" if is_tucked else "next_to"


def _without_alias(piece: Piece, catalog: Catalog) -> Piece:
    """The piece under its category's own name, if it came with an alias."""
    named = (name for name, entry in catalog.categories.items() if piece.category in entry.aliases)
    return piece if piece.category in catalog.categories else replace(piece, category=next(named, piece.category))


def as_exported(room: Room, catalog: Catalog) -> Room:
    """Give each piece the size of its model. A given object's model may be smaller than the space reserved for it."""
    sizes = {
        asset.id: asset.size for piece in room.pieces for asset in catalog.assets.get(piece.category, ()) if asset.id
    }
    pieces = tuple(
        x if is_real(x.asset_id) else replace(x, size=sizes.get(x.asset_id or "", x.size)) for x in room.pieces
    )
    return replace(room, pieces=pieces)


def check_objects(room: Room, catalog: Catalog) -> None:
    floor = shapely.Polygon(room.outline.polygon)
    if len(room.pieces) > MOST_GIVEN:
        raise InputError(
            f"Room {room.outline.id!r} has {len(room.pieces)} objects, and the limit is {MOST_GIVEN}. Keep fewer."
        )
    for index, piece in enumerate(room.pieces):
        place = f"Room {room.outline.id!r}: objects[{index}]"
        is_finite = all(map(math.isfinite, (*piece.center, *piece.size, piece.yaw, piece.elevation)))
        if not is_finite or floor.distance(shapely.points(piece.center)) > max(piece.size[:2]) or max(piece.size) > 20:
            raise InputError(
                f"{place}, {one(piece.category)}, is outside the room or over 20 m long. "
                "Give its centre and size in the outline's metres."
            )
        if piece.elevation < -_DEEPEST:
            raise InputError(
                f"{place}, {one(piece.category)}, is {-piece.elevation:g} m below the floor. "
                "Give its `elevation` from this room's floor."
            )
        if piece.category not in catalog.categories and not is_placeholder(piece):
            names = sorted({*catalog_names(catalog.categories), *thor_types()})
            meant = difflib.get_close_matches(piece.category, names, 1, _TYPO_SIMILARITY)
            if meant and piece.category not in names:
                raise InputError(f"{place} is a {piece.category!r}. Did you mean {meant[0]!r}?")
        if piece.parent is not None and not 0 <= piece.parent < index:
            raise InputError(f"{place} must come after its parent.")


def adopt(room: Room, scorer: Scorer, rules: RuleBook, catalog: Catalog) -> Room:
    """Check a user's objects, and give them categories, parents and models without moving them in plan.

    If any has a model already, as the objects of a house do, all are taken as they are.
    """
    check_objects(room, catalog)
    pieces = (
        list(room.pieces)
        if any(piece.asset_id for piece in room.pieces)
        else _interpreted(room, scorer, rules, catalog)
    )
    pieces += _implied(pieces, rules, catalog)
    return Room(room.outline, tuple(replace(piece, substructure=GIVEN) for piece in pieces))


def _interpreted(room: Room, scorer: Scorer, rules: RuleBook, catalog: Catalog) -> list[Piece]:
    """The objects that the rule book knows, with their parents, and then the rest. Each gets a model if one fits."""
    pieces: list[Piece] = []
    read = scorer.read(room)
    fixed = {(x.center, x.size, x.elevation): _without_alias(x, catalog).category for x in room.pieces if x.fixed}
    for piece, parent, _ in read:
        # The rule book may take a counter for a run, which would then be divided.
        piece = replace(piece, category=fixed.get((piece.center, piece.size, piece.elevation), piece.category))
        if parent != NONE:
            piece = replace(piece, parent=parent, relation=_relation(piece, pieces[parent], rules))
        pieces.append(_with_model(piece, pieces, room, catalog))
    known = {(piece.center, piece.size, piece.elevation) for piece, _, _ in read}
    for piece in room.pieces:
        if (piece.center, piece.size, piece.elevation) not in known:
            alone = _without_alias(replace(piece, parent=None, relation=None), catalog)
            pieces.append(_with_model(alone, pieces, room, catalog))
    return pieces


def _implied(pieces: list[Piece], rules: RuleBook, catalog: Catalog) -> list[Piece]:
    """Stand-ins for important objects that are taken to be part of a given object, as a faucet is of a sink.

    That is assumed where the important object should rest on a given one that has no known surface to put it on.
    """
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
