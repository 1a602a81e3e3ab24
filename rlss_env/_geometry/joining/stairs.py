"""Finding the room that stairs lead to, and their shape, where a file does not say."""

from collections.abc import Sequence
from typing import NamedTuple, get_args

import shapely
from msgspec.structs import replace

from rlss_env._geometry.frames import strip
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.shapes import box_shape, plan_shapes
from rlss_env._geometry.stairs import LANDING, flight_of, is_stairs
from rlss_env._scene import TOUCHING, Piece, Room, StairShape, lies_flat, stands_on_floor, without

# Stairs that end lower than this are a few steps, or stand for a well and its rail.
_LOWEST_TOP = 1.5
# A box that is narrower than this holds only a straight flight.
NARROWEST_TURN = 1.3
# At least this share of the landing at their head is floor, and with the second it is open.
_LEAST_FLOOR, _ENOUGH_FLOOR = 0.3, 0.7
# Steps are too steep if their going is under this share of their riser.
_STEEP = 0.9


class Arrival(NamedTuple):
    """Stairs with their shape and their `leads_to`, and the index of that room among those that were on offer."""

    stairs: Piece
    room: int


def climbs(piece: Piece) -> bool:
    """Whether it is stairs that could reach the next storey."""
    return piece.leads_to is not None or (is_stairs(piece) and piece.elevation + piece.size[2] >= _LOWEST_TOP)


def arrival(stairs: Piece, above: Sequence[Room], below: Sequence[Room] = ()) -> Arrival | None:
    """Where the stairs come out among the rooms `above`.

    If they have no shape, they get one with floor at its head. That is straight, unless the box is too short for it.
    If the rooms `below` are given, their front is in doubt too, and they get one with free floor at both ends.
    """
    floors, found = [floor_of(room.outline) for room in above], []
    lower, upper = shapely.union_all([floor_of(room.outline) for room in below]), shapely.union_all(floors)
    for way in _ways(stairs, may_turn=bool(below)) if floors else ():
        flight = flight_of(way, max(way.size[2], _LOWEST_TOP))
        foot, head = shapely.Polygon(flight.foot_zone), shapely.Polygon(flight.head_zone)
        step = shapely.Polygon(strip(flight.head, LANDING / 2))
        room = int(shapely.area(shapely.intersection(floors, step)).argmax())
        if _share(head, floors[room]) >= _LEAST_FLOOR and floors[room].intersects(step):
            ends = (head, upper, above), (foot, lower, below)
            open_ends = sum(_share(zone, floor) >= _ENOUGH_FLOOR for zone, floor, _ in ends)
            free_ends = sum(_is_free(zone, rooms) for zone, _, rooms in ends)
            merit = (
                open_ends,
                flight.going >= _STEEP * flight.riser,
                free_ends,
                way.yaw == stairs.yaw,
                way.shape is None,
            )
            ease = min(flight.going / flight.riser, 1.0) + _share(head, upper)
            found.append(((*merit, round(ease, 2)), Arrival(replace(way, leads_to=above[room].outline.id), room)))
    return max(found, key=lambda each: each[0])[1] if found else None


def quarter_turns(piece: Piece) -> list[Piece]:
    """The same box, with each of its sides as its front."""
    across = replace(piece, size=(piece.size[1], piece.size[0], piece.size[2]))
    return [piece, *(replace(across if k % 2 else piece, yaw=(piece.yaw + 90 * k) % 360) for k in (1, 2, 3))]


def _ways(stairs: Piece, may_turn: bool) -> list[Piece]:
    if stairs.shape is not None:
        return [stairs]
    if min(stairs.size[:2]) < NARROWEST_TURN:
        return quarter_turns(stairs)[::2] if may_turn else [stairs]
    fronts = quarter_turns(stairs) if may_turn else [stairs]
    return [replace(each, shape=shape) for each in fronts for shape in (None, *get_args(StairShape)[1:])]


def _share(zone: shapely.Polygon, floor: shapely.Geometry) -> float:
    return float(zone.intersection(floor).area / (zone.area or 1.0))


def _is_free(zone: shapely.Polygon, rooms: Sequence[Room]) -> bool:
    standing = [x for room in rooms for x in room.pieces if stands_on_floor(x) and not (lies_flat(x) or is_stairs(x))]
    return not shapely.intersects(plan_shapes(standing), zone.buffer(-TOUCHING)).any()


def without_drawn_wells(rooms: Sequence[Room]) -> list[Room]:
    """Remove each box of `stairs` that leads nowhere and lies over stairs from below, as it stands for their well."""
    flights = [(x.outline.level + 1, box_shape(y)) for x in rooms for y in x.pieces if y.leads_to is not None]

    def cleared(room: Room) -> Room:
        below = shapely.union_all([shape for level, shape in flights if level == room.outline.level])
        boxes = [x for x in room.pieces if is_stairs(x) and x.leads_to is None]
        wells = [x for x in boxes if box_shape(x).intersection(below).area > min(box_shape(x).area, below.area) / 2]
        return without(room, wells.__contains__) if wells else room

    return list(map(cleared, rooms))
