"""Joining the levels of a rooms file by their stairs."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.rooms import tidied
from rlss_env._formats.plans.storey import DIGITS
from rlss_env._formats.rooms.reading import DrawnRoom
from rlss_env._geometry import (
    STAIRS,
    Staircase,
    arrival,
    climbs,
    floor_of,
    line_of,
    make_outline,
    staircases,
    without_drawn_wells,
)
from rlss_env._scene import Outline, Piece, Room, levels_of
from substructures._files import InputError, canonical, suggest

Homes = Mapping[str, list[DrawnRoom]]
# More homes than this are a data set, whose homes have nothing to do with each other.
_MOST_TO_JOIN = 50
# A wall between rooms, and the widest gap between a well and its landing.
_WALL, _BRIDGE = 0.1, 0.4


def storeys_together(homes: Homes) -> list[list[str]]:
    """The names of the homes, in groups that are one home: stairs join them, and no two have a level in common."""
    groups = [[name] for name in homes]
    if len(homes) > _MOST_TO_JOIN:
        return groups
    levels = {name: set(levels_of(x.room for x in rooms)) for name, rooms in homes.items()}
    for name, rooms in homes.items():
        for level, stairs in ((x.room.outline.level, y) for x in rooms for y in x.room.pieces if climbs(y)):
            [own] = (group for group in groups if name in group)
            taken = {each for member in own for each in levels[member]}
            apart = (group for group in groups if all(taken.isdisjoint(levels[member]) for member in group))
            reached = [x for x in apart if _reaches(stairs, [y.room for k in x for y in homes[k]], level + 1)]
            if len(reached) == 1:
                own += reached[0]
                groups.remove(reached[0])
    return groups


def _reaches(stairs: Piece, rooms: Sequence[Room], level: int) -> bool:
    above = [room for room in rooms if room.outline.level == level]
    return bool(arrival(stairs, above)) if stairs.leads_to is None else _named(stairs.leads_to, above) is not None


def _named(id: str, rooms: Sequence[Room]) -> Room | None:
    alike = (room for room in rooms if canonical(room.outline.id) == canonical(id))
    return min(alike, key=lambda room: room.outline.id != id, default=None)


def with_stairs_linked(rooms: Sequence[Room], ceiling: float, notes: list[str]) -> list[Room]:
    """Each flight gets the room that it leads to. A box that was drawn for its well is taken out.

    A well that is in no room becomes part of one. That may be a new room, which comes last.

    Raises:
        InputError: A `leads_to` names no room of the next level.
    """
    linked = [replace(room, pieces=tuple(_linked(room, rooms, notes))) for room in rooms]
    cleared = without_drawn_wells(linked)
    for room in (after for before, after in zip(linked, cleared, strict=True) if before != after):
        notes.append(f"The `stairs` in {room.outline.id!r} are read as the well of those below, and are no object.")
    for stairs in staircases(cleared, ceiling):
        cleared = _with_well_inside(cleared, stairs, notes)
    return cleared


def _with_well_inside(rooms: list[Room], stairs: Staircase, notes: list[str]) -> list[Room]:
    """A landing is often drawn round its well. Every edge of a room is a wall, so one would stand across the stairs."""
    upper, head = rooms[stairs.upper].outline, stairs.flight.head
    floors = {k: floor_of(room.outline) for k, room in enumerate(rooms) if room.outline.level == upper.level}
    if shapely.intersects_xy(list(floors.values()), *head.at(head.width / 2, -_WALL)).any() or stairs.well.is_empty:
        return rooms
    others = shapely.union_all([floor for k, floor in floors.items() if k != stairs.upper])
    well = stairs.well.difference(others.buffer(_WALL, join_style="mitre"))
    ways_in = [line_of(x) for x in (*upper.doors, *upper.open_edges)]
    with suppress(InputError):
        if shapely.dwithin(ways_in, shapely.Point(head.at(head.width / 2)), _BRIDGE).any():
            shaft = _outline(
                well.difference(floors[stairs.upper]), Outline(f"{upper.id}-stairs", STAIRS, (), level=upper.level)
            )
            notes.append(f"The room {shaft.id!r} is added, for the stairwell before {upper.id!r}.")
            return [*rooms, Room(shaft)]
        both = shapely.GeometryCollection([floors[stairs.upper], well]).buffer(_BRIDGE / 2, join_style="mitre")
        near = both.buffer(-_BRIDGE / 2, join_style="mitre").intersection(well.buffer(_BRIDGE, join_style="mitre"))
        grown = _outline(near.difference(others.buffer(_WALL / 2)).union(floors[stairs.upper]), upper)
        notes.append(f"The room {upper.id!r} is extended over the stairwell.")
        return [replace(room, outline=grown) if k == stairs.upper else room for k, room in enumerate(rooms)]
    return rooms


def _outline(shape: BaseGeometry, like: Outline) -> Outline:
    if (floor := tidied(shape)) is None:
        raise InputError("It is too small for a room.")
    polygon, *holes = (shapely.get_coordinates(ring).round(DIGITS)[:-1].tolist() for ring in shapely.get_rings(floor))
    openings = like.doors, like.windows, like.open_edges
    return make_outline(polygon, *openings, id=like.id, room_type=like.room_type, holes=holes, level=like.level)


def _linked(room: Room, rooms: Sequence[Room], notes: list[str]) -> Iterator[Piece]:
    own = room.outline
    above = [each for each in rooms if each.outline.level == own.level + 1]
    for piece in room.pieces:
        if piece.leads_to is not None:
            upper = _upper_room(piece.leads_to, own, rooms)
            found = arrival(piece, [upper])
            yield found.stairs if found else replace(piece, leads_to=upper.outline.id)
        elif above and climbs(piece) and (found := arrival(piece, above)):
            yield found.stairs
        else:
            found, remedy = None, "Their `yaw` is the way that their foot faces, and `shape` says how they turn."
            if above and climbs(piece):
                notes.append(f"The stairs in {own.id!r} have no room of level {own.level + 1} at their head. {remedy}")
            yield piece
        if found and found.stairs.shape != piece.shape:
            notes.append(f"The stairs in {own.id!r} are taken for {found.stairs.shape}. Their `shape` corrects that.")


def _upper_room(id: str, lower: Outline, rooms: Sequence[Room]) -> Room:
    fault = f"The stairs in {lower.id!r} lead to {id[:60]!r}"
    if (upper := _named(id, rooms)) is None:
        raise InputError(f"{fault}, which is no room of this home. {suggest(id, [x.outline.id for x in rooms])}")
    if upper.outline.level != lower.level + 1:
        raise InputError(
            f"{fault}, on level {upper.outline.level}. List stairs in the lower room, and give the upper one "
            f'"level": {lower.level + 1}.'
        )
    return upper
