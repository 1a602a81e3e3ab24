"""Instances of Fit from rooms that people furnished."""

from pathlib import Path

from rlss_env._formats import examples_in
from rlss_env._posing import MOST_ITEMS, FitTask, in_real_terms, is_at_a_wall
from rlss_env._scene import Room, stands_on_floor
from rlss_env._validation import check_room
from substructures._catalogs import Narrowest
from substructures._files import InputError

_FEWEST = 3


def peoples_instances(path: Path) -> list[Room]:
    """Each room's pieces that stand at a wall, if they are at least three and pass the validator as they stand."""
    known, rooms = FitTask().book.categories, []
    for room in (in_real_terms(each.room) for each in examples_in(path, Narrowest()) if each.outline_ok):
        pieces = [
            x for x in room.pieces if x.category in known and stands_on_floor(x) and is_at_a_wall(x, room.outline)
        ]
        if _FEWEST <= len(pieces) <= MOST_ITEMS and not check_room(kept := Room(room.outline, tuple(pieces))):
            rooms.append(kept)
    if not rooms:
        raise InputError(
            f"{path}: no room has {_FEWEST} pieces at its walls that pass the validator. Give other rooms."
        )
    return rooms
