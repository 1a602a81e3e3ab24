"""THOR's models in place of `real` furniture and of a user's. A piece that no model fits in stays a box."""

from functools import cache, lru_cache

from msgspec.structs import replace

from rlss_env._geometry import footprint, plan_shapes, to_local, to_plan
from rlss_env._scene import GIVEN, Piece, asset_of, record_of, type_of
from substructures._catalogs import Asset, Record, is_real, load_catalog, newest_edition, records, thor, thor_assets

# A model may be this much larger than the box, which is within the validator's tolerance.
_SLACK = 0.001
# A model that covers less of the box's footprint would look like another piece. One that is much shallower would be
# out of the walker's reach.
_LEAST_FILL, _MOST_SHALLOWER = 0.4, 0.25


def with_stand_ins(pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
    result: list[Piece] = []
    for piece in pieces:
        support = result[piece.parent] if piece.relation == "on" and piece.parent is not None else None
        is_loose = piece.substructure == GIVEN and piece.elevation > 0 and support is None
        has_a_like = piece.definition and (record_of(piece).stand_in or piece.category in records())
        is_replaced = is_real(piece.asset_id) or (has_a_like and not piece.asset_id)
        # A model that rests on a replaced piece must come down to the surface of its stand-in.
        is_left_hanging = piece.asset_id in thor_assets() and support and support is not pieces[piece.parent or 0]
        if not (is_replaced or is_left_hanging) or is_loose:
            result.append(piece)
        else:
            result.append(_on(piece, support) if support else _best_fit(piece))
    return tuple(result)


@cache
def _models(category: str, kind: str | None, known: Record) -> tuple[Asset, ...]:
    """THOR's models of the category or its stand-in, or of a small object's or a painting's type. Largest first."""
    catalog = load_catalog("thor", None, newest_edition())
    by_type = kind and (known.has("hung", "decor") or category not in catalog.categories)
    own = catalog.assets.get(category) or catalog.assets.get(known.stand_in or "", ())
    models = (x for x in thor().assets if x.type == kind) if by_type else own
    return tuple(sorted(models, key=lambda model: -model.size[0] * model.size[1] * model.size[2]))


@lru_cache(maxsize=4096)
def _largest_within(size: tuple[float, ...], category: str, kind: str | None, known: Record) -> Asset | None:
    width, depth, _ = size
    for model in _models(category, kind, known):
        fills = model.size[0] * model.size[1] >= _LEAST_FILL * width * depth
        fits = all(length <= limit + _SLACK for length, limit in zip(model.size, size, strict=True))
        if fills and fits and depth - model.size[1] <= _MOST_SHALLOWER:
            return model
    return None


def _best_fit(piece: Piece) -> Piece:
    """The largest model that fits inside the box. Their backs are flush, except for a seat at its table."""
    if (model := _largest_within(tuple(piece.size), piece.category, type_of(piece), record_of(piece))) is None:
        return piece
    is_centred = piece.relation in ("tucked", "on") or piece.category.endswith("_table")
    [center] = to_plan(piece, [(0.0, 0.0 if is_centred else (model.size[1] - piece.size[1]) / 2)])
    return replace(piece, asset_id=model.id, size=model.size, center=center)


def _on(piece: Piece, support: Piece) -> Piece:
    """A model rests only on a model, and wholly on its surface. Otherwise the box is kept, like a given object."""
    if support.asset_id not in thor_assets() or piece.substructure == GIVEN:
        return _loose_on(piece, support) if support.substructure == GIVEN else piece
    fitted, surface = _best_fit(piece), (asset := asset_of(support)) and asset.surface
    corners = [to_local(support, corner) for corner in footprint(fitted)]
    if surface and all(surface.x0 <= x <= surface.x1 and surface.z0 <= z <= surface.z1 for x, z in corners):
        return replace(fitted, elevation=support.elevation + surface.height)
    return _loose_on(piece, support)


def _loose_on(piece: Piece, support: Piece) -> Piece:
    """The box, lowered to a model that is smaller than the piece that it replaces. Beside that, it has no parent."""
    loose, (own, under) = replace(piece, substructure=GIVEN), plan_shapes([piece, support])
    if not own.intersects(under):
        return replace(loose, parent=None, relation=None)
    return replace(loose, elevation=min(piece.elevation, support.elevation + support.size[2]))
