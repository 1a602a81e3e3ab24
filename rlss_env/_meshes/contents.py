"""What is kept in furniture: riding in open drawers, and filling the shelves of a house that lists no contents."""

from collections.abc import Iterator, Sequence
from random import Random

import numpy as np
from msgspec.structs import replace

from rlss_env._fitting_out import is_clear
from rlss_env._geometry import box_of, to_local
from rlss_env._houses import filled, over_board
from rlss_env._meshes.model import Thing
from rlss_env._meshes.workshop import Workshop
from rlss_env._scene import Bay, Piece, Room, around, bay_around, has_tags, without

_FILLED = 0.6


def _is_shut_away(piece: Piece, holder: Piece) -> bool:
    """Whether a piece that is in another is behind a shut door or in a shut drawer."""
    middle = *to_local(holder, piece.center), piece.elevation + piece.size[2] / 2 - holder.elevation
    return not holder.openness and (bay := bay_around(holder, middle)) is not None and not bay.is_open


def in_sight(room: Room) -> Room:
    return without(room, lambda x: x.relation == "in" and _is_shut_away(x, room.pieces[x.parent or 0]))


def ride(thing: Thing, holder: Thing) -> None:
    """Move a thing with the drawer that it is in."""
    joints, place = holder.model.joints, np.subtract(thing.position, holder.position) @ holder.turn
    for space in (x for x in holder.model.spaces if x.joint is not None and joints[x.joint].start):
        if (np.abs(place - space.center) <= np.add(space.half, 0.002)).all():
            x, y, z = holder.to_world(place + joints[space.joint or 0].pose()[1]).tolist()
            thing.position = x, y, z
            return


def shelf_things(room: Room, things: Sequence[Thing], workshop: Workshop) -> Iterator[Thing]:
    """Books and the like for the free parts of open shelves. `things` are the room's pieces."""
    for piece, thing in zip(room.pieces, things, strict=True):
        if not has_tags(piece, "shelves"):
            continue
        spans = ([around(at, 2 * half) for at, half in zip(x.center, x.half, strict=True)] for x in thing.model.spaces)
        bays: list[Bay | None] = [Bay("shelf", xs, ys, zs, True) for xs, ys, zs in spans]
        bays = bays or [over_board(piece, room.pieces)]
        rng = Random(f"{piece.id} {piece.size}".encode(errors="replace"))
        found = [x for bay in bays if bay for x in filled(piece, bay, room.outline.room_type, _FILLED, rng)]
        others = [box_of(x) for x in room.pieces if x is not piece]
        # A pile is left out whole.
        blocked = {x.center for x in found if not is_clear(box_of(x), others)}
        for number, each in enumerate(x for x in found if x.center not in blocked):
            name, height = f"{piece.id}/{each.category}_{number}", each.elevation + thing.position[2] - piece.elevation
            model = workshop.model(replace(each, id=name))
            yield Thing(name, each.category, thing.room, model, (*each.center, height), each.yaw, "fixture")
