"""Each agent sees one room. This mends what only shows across two."""

from msgspec.structs import replace

from rlss_env._scene.types import Room


def _tables(room: Room) -> set[int]:
    return {index for index, piece in enumerate(room.pieces) if piece.category == "dining_table"}


def _are_one_space(a: Room, b: Room) -> bool:
    """Whether an open edge or a door frame joins them."""
    ways, ways_back = (
        [*room.outline.open_edges, *(door for door in room.outline.doors if door.swing == "none")]
        for room in (a, b)
    )
    return not {(way.start, way.end) for way in ways}.isdisjoint((way.end, way.start) for way in ways_back)


def _without(room: Room, roots: set[int]) -> Room:
    moved: dict[int | None, int | None] = {None: None}
    pieces = []
    for index, piece in enumerate(room.pieces):
        if index not in roots and piece.parent in moved:
            moved[index] = len(pieces)
            pieces.append(replace(piece, parent=moved[piece.parent]))
    return replace(room, pieces=tuple(pieces))


def share_dining_tables(rooms: tuple[Room, ...]) -> tuple[Room, ...]:
    """A kitchen that is open to a room with a dining set gives up its own."""
    dining = [room for room in rooms if room.outline.room_type != "kitchen" and _tables(room)]
    return tuple(
        _without(room, _tables(room))
        if room.outline.room_type == "kitchen" and any(_are_one_space(room, other) for other in dining)
        else room
        for room in rooms
    )
