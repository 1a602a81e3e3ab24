"""Stairwells as pieces, for code that sees only one room or one storey. Such pieces are in no finished house.

Give a house `with_wells` before furnishing it, and take each room `without_wells` at the end.
"""

import math
from collections.abc import Iterator, Sequence

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.shapes import spanning
from rlss_env._geometry.stairs import STAIRS, Flight, staircases
from rlss_env._scene import GIVEN, USUAL_CEILING, Opening, Piece, Room, without

_WELL, _SLIVER = "\0well", 0.02


def with_wells(rooms: Sequence[Room], ceiling: float | None = None) -> tuple[Room, ...]:
    """The rooms with fixed boxes over each well, up to the ceiling. Rooms that have them already stay as they are.

    The box over the last flight is `stairs` whose front is the head, so that the floor there stays free and in reach.
    """
    result = list(rooms)
    if any(is_well(piece) for room in rooms for piece in room.pieces):
        return tuple(result)
    for each in staircases(rooms, ceiling):
        dx, dz = each.flight.head.direction
        yaw, size = math.degrees(math.atan2(dz, -dx)) % 360, (0.0, 0.0, ceiling or USUAL_CEILING)
        frame = Piece(STAIRS, each.piece.center, size, yaw, substructure=GIVEN, id=_WELL, fixed=True)
        for index, room in enumerate(result):
            if room.outline.level == rooms[each.upper].outline.level:
                hole = each.well.intersection(floor_of(room.outline))
                boxes = _boxes(frame, each.flight, hole, has_the_head=index == each.upper)
                result[index] = replace(room, pieces=(*room.pieces, *boxes))
    return tuple(result)


def is_well(piece: Piece) -> bool:
    return piece.id == _WELL


def without_wells(room: Room) -> Room:
    return without(room, is_well) if any(map(is_well, room.pieces)) else room


def _boxes(frame: Piece, flight: Flight, hole: BaseGeometry, has_the_head: bool) -> Iterator[Piece]:
    """A box for each straight run, from the top down. A corner goes with the run above it."""
    treads = [shapely.Polygon(tread.corners) for tread in flight.treads]
    for number in range(len(flight.line) - 1):
        axis = Opening(flight.line[-1 - number], flight.line[-2 - number])
        run = [x for x in treads if abs(axis.offsets((x.centroid.x, x.centroid.y))[1]) < _SLIVER]
        treads = [x for x in treads if x not in run]
        part = shapely.GeometryCollection(run).convex_hull.intersection(hole)
        if not part.buffer(-_SLIVER).is_empty:
            box = spanning(frame, shapely.get_coordinates(part).tolist())
            yield box if has_the_head and not number else replace(box, category="column")
