"""Recognising the fitted units of kitchens and bathrooms.

Plans call any cupboard `storage` or `cabinet`, and draw a sink, a hob or a worktop as a box of its own that is sunk
into one. RLSS has a row of units that stand on the floor side by side.
"""

from collections.abc import Sequence

import shapely
from msgspec.structs import replace

from rlss_env._formats.plans.storey import listing
from rlss_env._geometry import box_shape, footprint, to_local, to_plan
from rlss_env._scene import Piece
from substructures._catalogs import Tag, record, room_is, room_record

# The top of a base unit lies between these heights. A cupboard whose underside is higher hangs on the wall.
_LOWEST_TOP, _HIGHEST_TOP, _SHALLOWEST = 0.7, 1.2, 0.4
_TOUCHING, _RAISED, _NARROWEST_UNIT = 0.2, 0.3, 0.15
# A tap or a backsplash makes a box this much higher than the worktop that it is on.
_TAP = 0.45


def as_units(pieces: Sequence[Piece], room_type: str, notes: list[str]) -> list[Piece]:
    """The pieces of a room, with its cupboards and what is set into them as units."""
    is_bathroom, has_stove = room_is(room_type, "washing"), any(record(x.category).has("cooking") for x in pieces)
    is_kitchen = room_is(room_type, "cooking") or (has_stove and not is_bathroom)
    units = [replace(x, category=_kind(x, is_kitchen, is_bathroom)) for x in pieces]
    if is_kitchen:
        units = _with_cabinets(units, room_record(room_type).purpose == "cooking")
    # A hob may be over an oven that is in a cupboard, so the lowest go first.
    for inset in sorted(filter(_may_be_inset, units), key=lambda each: each.elevation):
        hosts = [each for each in units if each is not inset and _holds(each, inset)]
        if hosts and inset in units:
            host = max(hosts, key=lambda each: _shared(each, inset))
            units.remove(inset)
            units[units.index(host) : units.index(host) + 1] = _divided(host, inset, is_kitchen)
    return _without_worktops(units, notes)


def _kind(piece: Piece, is_kitchen: bool, is_bathroom: bool) -> str:
    known = record(piece.category)
    if is_kitchen and known.has("basin") and not known.has("storage"):
        return "kitchen_sink"
    if is_bathroom and known.has("basin", "kitchen_unit"):
        return "vanity"
    return "wall_cabinet" if _is_cupboard(piece) and piece.elevation > _LOWEST_TOP + _RAISED else piece.category


def _is_any(piece: Piece, *tags: Tag) -> bool:
    return any(map(record(piece.category).has, tags))


def _is_cupboard(piece: Piece) -> bool:
    known = record(piece.category)
    return known.has("storage") and known.place == "floor" and not _is_any(piece, "shelves", "focus", "basin")


def _top(piece: Piece) -> float:
    return piece.elevation + piece.size[2]


def _is_base(piece: Piece) -> bool:
    return piece.elevation < _RAISED and _LOWEST_TOP <= _top(piece) <= _HIGHEST_TOP


def _shared(host: Piece, piece: Piece) -> float:
    """The share of the piece's footprint that is within the host's."""
    return float(box_shape(host).intersection(box_shape(piece)).area / max(piece.size[0] * piece.size[1], 1e-9))


def _with_cabinets(pieces: Sequence[Piece], is_only_kitchen: bool) -> list[Piece]:
    """A cupboard belongs to the kitchen if it is in a row with its appliances, or if the room has no other use."""
    units, shapes = list(pieces), [box_shape(piece) for piece in pieces]
    kinds: dict[int, str] = {}
    for index, piece in enumerate(pieces):
        if _is_cupboard(piece) and not record(piece.category).has("kitchen_unit") and min(piece.size[:2]) > _RAISED:
            if _is_base(piece) and min(piece.size[:2]) >= _SHALLOWEST:
                kinds[index] = "counter"
            elif piece.elevation < _RAISED and _top(piece) > _HIGHEST_TOP:
                kinds[index] = "tall_cabinet"
    row = [k for k, x in enumerate(pieces) if _is_any(x, "kitchen_unit", "cold", "worktop")]
    tree = shapely.STRtree(shapes)
    for member in (row := row + (list(kinds) if is_only_kitchen else [])):
        for index in tree.query(shapes[member], "dwithin", _TOUCHING).tolist():
            if index in kinds:
                units[index] = replace(pieces[index], category=kinds.pop(index))
                row.append(index)
    return units


def _may_be_inset(piece: Piece) -> bool:
    known = record(piece.category)
    is_fitted = known.has("basin") or known.has("appliance", "kitchen_unit") or known.has("cold")
    return is_fitted and piece.elevation < _HIGHEST_TOP and _top(piece) < _HIGHEST_TOP + _TAP


def _holds(host: Piece, inset: Piece) -> bool:
    known, is_raised = record(host.category), inset.elevation > _RAISED
    # A scan takes a washstand for a table, and sees the oven under a hob.
    can_hold = _is_cupboard(host) or (is_raised and (known.has("table") or known.has("kitchen_unit")))
    return can_hold and _is_base(host) and _shared(host, inset) > 0.5


def _divided(host: Piece, inset: Piece, is_kitchen: bool) -> list[Piece]:
    """The stretch of the host that holds the inset becomes one unit of its kind. The rest stays as it was."""
    known, height = record(host.category), _top(host)
    if record(inset.category).has("basin") and not is_kitchen:
        return [replace(host, category="vanity", id=inset.id)]
    if host.size[1] > 2 * host.size[0] and host.size[1] > _HIGHEST_TOP:
        host = replace(host, size=(host.size[1], host.size[0], host.size[2]), yaw=host.yaw + 90)
    half, rights = host.size[0] / 2, [to_local(host, corner)[0] for corner in footprint(inset)]
    is_whole = known.has("appliance") or known.has("basin")
    low = -half if is_whole or min(rights) < _NARROWEST_UNIT - half else min(rights)
    high = half if is_whole or max(rights) > half - _NARROWEST_UNIT else max(rights)
    rest = replace(host, category="counter") if known.has("table") else host
    return [
        replace(
            like,
            center=to_plan(host, [((start + end) / 2, 0)])[0],
            size=(end - start, host.size[1], height),
            yaw=host.yaw,
            elevation=0.0,
        )
        for like, start, end in ((rest, -half, low), (inset, low, high), (rest, high, half))
        if end > start
    ]


def _without_worktops(pieces: Sequence[Piece], notes: list[str]) -> list[Piece]:
    """A unit has a worktop of its own, so a slab that lies on units is left out."""
    slabs = [x for x in pieces if record(x.category).has("worktop") and x.elevation >= _LOWEST_TOP]
    slabs = [x for x in slabs if not _is_any(x, "basin", "cooking") and x.size[2] < _RAISED]
    if not slabs:
        return list(pieces)
    bases = shapely.union_all([box_shape(x) for x in pieces if _is_base(x) and record(x.category).has("kitchen_unit")])
    spare = [x for x in slabs if bases.intersection(box_shape(x)).area > box_shape(x).area / 2]
    if spare:
        notes.append(f"Worktops are read as part of the units under them: {listing([x.id or '' for x in spare])}.")
    return [piece for piece in pieces if piece not in spare]
