"""Adding, moving and removing a piece, with all that it carries. Every piece has an id here."""

import math
from collections import defaultdict
from collections.abc import Sequence

import shapely
from msgspec.structs import replace

from rlss_env._geometry import floor_of, obstructs, plan_shapes, relations_of, to_local, to_plan
from rlss_env._geometry.walking import start_pose
from rlss_env._home.arguments import Place
from rlss_env._scene import (
    CARRIED,
    TOUCHING,
    WALKER_RADIUS,
    Piece,
    Point,
    Pose,
    Room,
    ground_level,
    has_thor_model,
    is_clutter,
    levels_of,
    on_level,
    record_of,
    selected,
    stands_on_floor,
    surface_of,
    without,
)
from substructures._catalogs import Size
from substructures._files import InputError

Rooms = tuple[Room, ...]

# Two pieces stay next to each other until they are this much further apart than they were.
_SLACK = 0.3
# Two pieces face each other while each is within this many degrees of straight ahead of the other.
_VIEW = 45.0


def added(rooms: Rooms, piece: Piece, on: Place | None, level: int) -> Rooms:
    """The rooms with a new piece, which has no parent yet. Without `on`, it goes into the room around its centre."""
    number = on.room if on else room_around(rooms, piece.center, level)
    if number is None:
        x, z = piece.center
        where = f"no room of level {level}" if levels_of(rooms)[1:] else "no room"
        raise InputError(f"`center` is ({x:g}, {z:g}), which is in {where}. Give (x, z) in metres, inside a room.")
    pieces = [*rooms[number].pieces, piece]
    _set_down(pieces, [len(pieces) - 1], on.piece if on else None, falls=_belongs_on_top(piece))
    return _with(rooms, number, pieces)


def moved(rooms: Rooms, place: Place, goal: Piece, on: Place | None, level: int, together: bool = False) -> Rooms:
    """`goal` is the piece in its new pose. If its centre is in no room, it stays in its own, and is found invalid."""
    old = rooms[place.room].pieces
    group, anchor = carried_by(old, place.piece, together), old[place.piece]
    if on and on.room == place.room and on.piece in group:
        raise InputError(f"{anchor.id!r} cannot go on {old[on.piece].id!r}, which moves with it. Name another piece.")
    link = relations_of(old)[place.piece]
    falls = goal.elevation == anchor.elevation and (
        (link is not None and link.relation == "on") or _belongs_on_top(anchor) or _is_taken_out(old, anchor, goal)
    )
    pieces = [_following(piece, anchor, goal) if index in group else piece for index, piece in enumerate(old)]
    pieces[place.piece] = goal
    number = on.room if on else room_around(rooms, goal.center, level, place.room)
    if number is None and level != rooms[place.room].outline.level:
        raise InputError(f"{anchor.id!r} would be in no room of level {level}. Give a `center` inside one.")
    if number is None or number == place.room:
        number, pieces = place.room, _without_broken_links(old, pieces, group)
    else:
        rooms = _with(rooms, place.room, selected(pieces, [k for k in range(len(old)) if k not in group]))
        first, arriving = len(rooms[number].pieces), selected(pieces, group)
        shifted = (x if x.parent is None else replace(x, parent=first + x.parent) for x in arriving)
        pieces, group = [*rooms[number].pieces, *shifted], list(range(first, first + len(group)))
    _set_down(pieces, group, on.piece if on else None, falls)
    return _with(rooms, number, selected(pieces, range(len(pieces))))


def _is_taken_out(pieces: Sequence[Piece], old: Piece, new: Piece) -> bool:
    return old.relation == "in" and old.parent is not None and not _is_over(new.center, pieces[old.parent])


def resized(rooms: Rooms, place: Place, size: Size) -> Rooms:
    """Its back stays where it is. What is on it or under it keeps its share of the width and the depth."""
    room = rooms[place.room]
    old, group = room.pieces[place.piece], carried_by(room.pieces, place.piece)
    [center] = to_plan(old, [(0.0, (size[1] - old.size[1]) / 2)])
    new = replace(old, size=size, center=center, asset_id=None if has_thor_model(old) else old.asset_id)
    pieces, rise = list(room.pieces), _height_of_top(new) - _height_of_top(old)
    for index, piece in ((k, pieces[k]) for k in group[1:]):
        right, ahead = to_local(old, piece.center)
        [center] = to_plan(new, [(right * size[0] / old.size[0], ahead * size[1] / old.size[1])])
        pieces[index] = replace(piece, center=center, elevation=piece.elevation + rise * (piece.relation == "on"))
    pieces[place.piece] = new
    # It gets other shelves, and a smaller top has no room for all.
    is_smaller = size[0] < old.size[0] or size[1] < old.size[1]
    going = {pieces[k].id for k in group[1:] if is_clutter(pieces[k]) and (is_smaller or pieces[k].relation == "in")}
    return _with(rooms, place.room, without(replace(room, pieces=tuple(pieces)), lambda x: x.id in going).pieces)


def removed(rooms: Rooms, place: Place) -> Rooms:
    pieces = rooms[place.room].pieces
    going = carried_by(pieces, place.piece)
    return _with(rooms, place.room, selected(pieces, [k for k in range(len(pieces)) if k not in going]))


def carried_by(pieces: Sequence[Piece], index: int, together: bool = False) -> list[int]:
    """The piece itself, and then all that it carries, whether or not their file says so.

    With `together`, also what stands next to it, unless that is fixed or part of a fitted kitchen.
    """
    children, group = defaultdict[int, list[int]](list), [index]
    for child, link in enumerate(relations_of(pieces)):
        is_loose = together and not (pieces[child].fixed or record_of(pieces[child]).has("kitchen_unit"))
        if link and (link.relation in CARRIED or (is_loose and link.relation == "next_to")):
            children[link.parent].append(child)
    for parent in group:
        group += children[parent]
    return group


def room_around(rooms: Rooms, point: Point, level: int, likely: int = 0) -> int | None:
    numbers = sorted(on_level(rooms, level), key=lambda number: number != likely)
    return next((k for k in numbers if shapely.intersects_xy(floor_of(rooms[k].outline), *point)), None)


def middle_of_top(support: Piece) -> Point:
    surface = surface_of(support)
    offset = ((surface.x0 + surface.x1) / 2, (surface.z0 + surface.z1) / 2) if surface else (0.0, 0.0)
    return to_plan(support, [offset])[0]


def _with(rooms: Rooms, number: int, pieces: Sequence[Piece]) -> Rooms:
    return (*rooms[:number], replace(rooms[number], pieces=tuple(pieces)), *rooms[number + 1 :])


def _belongs_on_top(piece: Piece) -> bool:
    """Whether it is a thing such as a lamp, and is on the floor for want of a better place."""
    return record_of(piece).place == "on" and stands_on_floor(piece)


def _following(piece: Piece, old: Piece, new: Piece) -> Piece:
    """The piece, standing to `new` as it stood to `old`."""
    is_still = (old.center, old.yaw) == (new.center, new.yaw)
    [center] = [piece.center] if is_still else to_plan(new, [to_local(old, piece.center)])
    yaw = piece.yaw if old.yaw == new.yaw else (piece.yaw + new.yaw - old.yaw) % 360
    return replace(piece, center=center, yaw=yaw, elevation=piece.elevation + (new.elevation - old.elevation))


def _unlinked(piece: Piece) -> Piece:
    return replace(piece, parent=None, relation=None)


def _without_broken_links(old: Sequence[Piece], new: list[Piece], group: list[int]) -> list[Piece]:
    """Drops each link between a piece that moved and one that stayed, unless it still holds."""

    def holds(child: int, parent: int) -> bool:
        if new[child].relation == "facing":
            return _looks_at(new[child], new[parent]) and _looks_at(new[parent], new[child])
        if new[child].relation == "in":
            height = new[child].elevation - new[parent].elevation
            return _is_over(new[child].center, new[parent]) and 0 <= height < new[parent].size[2]
        if new[child].relation == "on":
            return new[child].elevation == old[child].elevation and _is_over(new[child].center, new[parent])
        before, after = (shapely.distance(*plan_shapes([x[child], x[parent]])) for x in (old, new))
        return bool(after <= before + (0.0 if new[child].relation == "tucked" else _SLACK))

    return [
        x if x.parent is None or (k in group) == (x.parent in group) or holds(k, x.parent) else _unlinked(x)
        for k, x in enumerate(new)
    ]


def _looks_at(piece: Piece, other: Piece) -> bool:
    return abs(math.degrees(math.atan2(*to_local(piece, other.center)))) <= _VIEW


def _set_down(pieces: list[Piece], group: list[int], support: int | None, falls: bool) -> None:
    """Settle the first piece of a group where it now is, in place.

    It goes onto `support` or, if it `falls`, onto whatever is beneath it. A seat at a table is tucked under it.
    """
    index, piece = group[0], pieces[group[0]]
    if support is not None or falls:
        others = [k for k in range(len(pieces)) if k not in group]
        support = _beneath(pieces, piece, others) if support is None else support
        height = 0.0 if support is None else _height_of_top(pieces[support])
        for k in group[1:]:
            pieces[k] = replace(pieces[k], elevation=pieces[k].elevation + (height - piece.elevation))
        pieces[index] = replace(piece, elevation=height, parent=support, relation=None if support is None else "on")
    elif record_of(piece).has("seat"):
        link = relations_of([_unlinked(x) if k == index else x for k, x in enumerate(pieces)])[index]
        if link and link.relation == "tucked":
            pieces[index] = replace(piece, parent=link.parent, relation="tucked")


def _beneath(pieces: Sequence[Piece], piece: Piece, others: list[int]) -> int | None:
    """Its own support while it is over that, or else the highest surface under its centre that is not on a wall."""
    under = [k for k in others if _is_over(piece.center, pieces[k])]
    surfaces = (k for k in under if surface_of(pieces[k]) and not record_of(pieces[k]).has("hung"))
    if piece.relation == "on" and piece.parent in under:
        return piece.parent
    return max(surfaces, key=lambda k: _height_of_top(pieces[k]), default=None)


def _is_over(point: Point, piece: Piece) -> bool:
    right, ahead = to_local(piece, point)
    return abs(right) <= piece.size[0] / 2 and abs(ahead) <= piece.size[1] / 2


def _height_of_top(piece: Piece) -> float:
    return piece.elevation + (surface.height if (surface := surface_of(piece)) else piece.size[2])


def start_after(start: Pose | None, old: Rooms, new: Rooms) -> Pose | None:
    """The same start, unless a piece has come to stand on it."""
    changed = [(old[k], new[k]) for k in on_level(new, ground_level(new)) if old[k] is not new[k]]
    if start and any(_is_taken(start, after) and not _is_taken(start, before) for before, after in changed):
        return start_pose(new)
    return start


def _is_taken(start: Pose, room: Room) -> bool:
    def gap(piece: Piece) -> float:
        right, ahead = to_local(piece, start.position)
        return math.hypot(max(abs(right) - piece.size[0] / 2, 0), max(abs(ahead) - piece.size[1] / 2, 0))

    return any(obstructs(piece) and gap(piece) < WALKER_RADIUS - TOUCHING / 2 for piece in room.pieces)
