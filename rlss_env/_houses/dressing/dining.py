"""Each agent sees one room. This mends what only shows across two."""

from rlss_env._houses.dressing.surfaces.required import without
from rlss_env._scene import Piece, Room


def _is_table(piece: Piece) -> bool:
    return piece.category == "dining_table"


def _are_one_space(a: Room, b: Room) -> bool:
    """Whether an open edge or a door frame joins them."""
    ways, ways_back = (
        [*room.outline.open_edges, *(door for door in room.outline.doors if door.swing == "none")] for room in (a, b)
    )
    return not {(way.start, way.end) for way in ways}.isdisjoint((way.end, way.start) for way in ways_back)


def share_dining_tables(rooms: tuple[Room, ...]) -> tuple[Room, ...]:
    """A kitchen that is open to a room with a dining set gives up its own."""
    dining = [room for room in rooms if room.outline.room_type != "kitchen" and any(map(_is_table, room.pieces))]
    return tuple(
        without(room, _is_table)
        if room.outline.room_type == "kitchen" and any(_are_one_space(room, other) for other in dining)
        else room
        for room in rooms
    )
