"""Places in a furnished room for the user's own things that hang, lie flat, rest on furniture or join a kitchen."""

import math
from collections.abc import Iterator
from random import Random

import shapely
from msgspec.structs import replace

from rlss_env._fitting_out import Space, at_back_of, hang_tv, hosts_of, is_clear, places_on_walls, wall_piece
from rlss_env._geometry import before_edge, box_of, floor_of, footprint, to_local
from rlss_env._houses.dressing.surfaces.objects import receptacles
from rlss_env._houses.dressing.surfaces.odds import UPHOLSTERED, Model
from rlss_env._scene import GIVEN, TOUCHING, Piece, Room, record_of, stands_on_floor, surface_of, type_of, without
from substructures._catalogs import Asset, Record

# Anything of an unknown category that is no longer and no higher than this goes on furniture.
_SMALL, _FLAT = (0.6, 0.4), 0.05
# An appliance may stand this far proud of the units beside it.
_PROUD = 0.08
_HIGHEST_REACH, _CURTAIN_RAIL, _ROUNDS = 1.3, 2.29, 4


def nature_of(piece: Piece) -> str:
    """As a record's `place`. A piece of an unknown category goes by its size."""
    known, (width, depth, height) = record_of(piece), piece.size
    if known != Record(known.name):
        return known.place
    if max(width, depth) <= _SMALL[0] and height <= _SMALL[1]:
        return "on"
    return "flat" if height <= _FLAT else "floor"


def with_own(room: Room, own: Piece, ceiling: float, rng: Random) -> Iterator[Room]:
    """The room with this piece in each place that is found, the best first: that of one of ours of its category."""
    for old in (piece for piece in room.pieces if piece.category == own.category and piece.substructure != GIVEN):
        yield from _in_place_of(room, old, own, rng)
    nature, known = nature_of(own), record_of(own)
    if nature == "on":
        yield from _on_furniture(room, own, rng, _hosts(known))
    if known.has("hung", "lamp"):
        middle = floor_of(room.outline).representative_point()
        yield _with(room, replace(own, center=(middle.x, middle.y), elevation=ceiling - own.size[2]))
    elif nature == "hung" or known.companions_by("opposite"):
        yield from _on_a_wall(room, own, rng)
    if nature == "flat":
        yield from _on_the_floor(room, own, rng)
    if nature == "on":
        yield from _on_furniture(room, own, rng, None)


def _with(room: Room, piece: Piece) -> Room:
    return replace(room, pieces=(*room.pieces, piece))


def _posed(own: Piece, like: Piece) -> Piece:
    return replace(own, center=like.center, yaw=like.yaw, elevation=like.elevation)


def _in_place_of(room: Room, old: Piece, own: Piece, rng: Random) -> Iterator[Room]:
    flush = _posed(own, at_back_of(box_of(old), old.yaw, own.category, 0.0, own.size, old.elevation))
    rest = without(room, lambda piece: piece is old)
    if old.relation == "on" and old.parent is not None:
        for piece in (_posed(own, old), flush):
            if _is_wholly_on(piece, room.pieces[old.parent]) and Space(rest, rng).lay(piece):
                yield _with(rest, replace(piece, parent=old.parent, relation="on"))
    elif not stands_on_floor(old):
        is_over_a_basin = any(record_of(x).has("basin") for x, _ in hosts_of(Space(rest, rng), own.category, "over"))
        drop = 0.0 if is_over_a_basin else (own.size[2] - old.size[2]) / 2
        piece = replace(flush, elevation=round(old.elevation - drop, 3))
        if piece.elevation > _FLAT and Space(rest, rng).hang(piece, at_window=record_of(own).hangs_at is None):
            yield _with(rest, piece)
    elif nature_of(own) == "flat":
        yield from (_with(rest, piece) for piece in [_posed(own, old)] if _lies_clear(piece, Space(rest, rng)))
    elif own.size[0] <= old.size[0] + TOUCHING and own.size[1] <= old.size[1] + _PROUD:
        index, pieces = room.pieces.index(old), list(room.pieces)
        pieces[index] = replace(flush, parent=old.parent, relation=old.relation)
        # An appliance carries its stretch of worktop.
        carried = (k for k, piece in enumerate(pieces) if piece.parent == index and piece.relation == "on")
        for k in carried:
            pieces[k] = replace(pieces[k], elevation=round(pieces[k].elevation + own.size[2] - old.size[2], 4))
        yield replace(room, pieces=tuple(pieces))


def _is_wholly_on(piece: Piece, support: Piece) -> bool:
    top, corners = surface_of(support), (to_local(support, corner) for corner in footprint(piece))
    return top is not None and all(top.x0 <= x <= top.x1 and top.z0 <= z <= top.z1 for x, z in corners)


def _hosts(known: Record) -> set[str]:
    """The tags and categories that it belongs on. A kitchen's gadget belongs on a worktop."""
    listed = {word for each in known.companions_by("on") for word in each.to}
    return listed or ({"worktop"} if known.has("appliance") else {"storage", "desk", "side"})


def _on_furniture(room: Room, own: Piece, rng: Random, hosts: set[str] | None) -> Iterator[Room]:
    """With no `hosts`, any hard surface within reach will do."""
    # What has the type of a box stands square to its support.
    kind = "Box" if record_of(own).has("focus") else type_of(own) or "Box"
    model, is_listed = Model(Asset(own.asset_id, kind, own.size), own.category), hosts and record_of(own).companions
    for _ in range(_ROUNDS):
        for each in receptacles(room, [type_of(piece) for piece in room.pieces]):
            support = record_of(room.pieces[each.index])
            suits = hosts is None or not hosts.isdisjoint((support.name, *support.tags))
            is_hard = each.type not in UPHOLSTERED and not {"seat", "plumbing", "cooking"} & set(support.tags)
            found = each.place(model, rng) if suits and (is_hard or is_listed) else None
            if found and found.elevation <= _HIGHEST_REACH:
                yield _with(room, replace(_posed(own, found), parent=found.parent, relation="on"))


def _on_a_wall(room: Room, own: Piece, rng: Random) -> Iterator[Room]:
    known, space = record_of(own), Space(room, rng)
    if known.companions_by("opposite"):
        rest = without(room, lambda piece: piece.category == own.category and piece.substructure != GIVEN)
        hang_tv(space := Space(rest, rng), own.size)
        yield from (_with(rest, _posed(own, hung)) for hung in space.pieces[len(rest.pieces) :])
    elif known.hangs_at:
        places = (place for _ in range(_ROUNDS) for place in places_on_walls(space, own.category, own.size, known))
        yield from (_with(room, x) for x in (_posed(own, place) for place in places) if Space(room, rng).hang(x))
    else:
        for window in room.outline.windows:
            wall, bottom = before_edge(window.start, window.end), max(_CURTAIN_RAIL - own.size[2], 2 * _FLAT)
            piece = _posed(own, wall_piece(wall, own.category, 0.0, own.size, bottom))
            yield from [_with(room, piece)] if Space(room, rng).hang(piece, at_window=True) else ()


def _on_the_floor(room: Room, own: Piece, rng: Random) -> Iterator[Room]:
    """Under what it belongs with, or else as near to the middle of the room as it fits."""
    space, floor = Space(room, rng), floor_of(room.outline)
    wall = before_edge(*max(room.outline.edges, key=lambda edge: math.dist(*edge)))
    yaw, middle = round(wall.yaw, 3) % 360, wall._replace(x=floor.centroid.x, z=floor.centroid.y)
    steps = sorted(((i / 4, k / 4) for i in range(-6, 7) for k in range(-6, 7)), key=lambda at: at[0] ** 2 + at[1] ** 2)
    places = [(host.center, host.yaw) for host, _ in hosts_of(space, own.category, "under")]
    for center, angle in (*places, *((middle.at(*step), yaw) for step in steps)):
        for turn in (0, 90):
            piece = replace(own, center=(round(center[0], 4), round(center[1], 4)), yaw=round(angle + turn, 3) % 360)
            yield from [_with(room, piece)] if _lies_clear(piece, space) else ()


def _lies_clear(piece: Piece, space: Space) -> bool:
    box, others = box_of(piece), [box_of(each) for each in space.pieces if nature_of(each) == "flat"]
    is_inside = floor_of(space.outline).covers(shapely.Polygon(footprint(piece)))
    return is_inside and is_clear(box, space.entries + others)
