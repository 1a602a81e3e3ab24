"""Packing the used part of a room's record into bytes, and unpacking it.

A record has space for the largest room that RLSS takes, and a usual room uses a twentieth of it. So a batch keeps each
room packed in a *slot*, and unpacks it into one record to step it. The mask cache holds empty rooms in the same form.
"""

from typing import Any, cast

import numpy as np

from rlss_env._kernel.compiling.decorators import as_int, entry_point, jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_bytes
from rlss_env._kernel.layout import GRID, ROOM, WITNESS, Record

_HEAD, _GRID_HEAD, _WITNESS_HEAD = (
    cast(Any, kind.fields)[table][1] for kind, table in ((ROOM, "best_cursor"), (GRID, "free"), (WITNESS, "pieces"))
)
# The mask cache's first item starts here, so that an offset of zero can mean that a site is not cached.
FIRST_OFFSET = 8
# The slots of a batch of one, which keeps its room unpacked.
NO_SLOT = np.zeros((1, 0), np.uint8)


def slot_of(width: int) -> np.dtype:
    """The dtype of a slot of this many bytes. A packed room starts with the fields that come before its tables."""
    head = {name: field for name, field in cast(Any, ROOM.fields).items() if field[1] < _HEAD}
    formats, offsets = zip(*head.values(), strict=True)
    return np.dtype({"names": list(head), "formats": formats, "offsets": offsets, "itemsize": width})


@leaf
def _copy(value: Any, size: int, store: np.ndarray, offset: int, is_saving: bool) -> int:
    if offset + size <= len(store):
        copy_bytes(value, size, store, offset, is_saving)
    return offset + size


@leaf
def _copy_witness(witness: Record, store: np.ndarray, at: int, is_saving: bool) -> int:
    at = _copy(witness, _WITNESS_HEAD, store, at, is_saving)
    return _copy(witness.pieces, witness.count * witness.pieces.itemsize, store, at, is_saving)


@jit
def save_or_load(room: Record, book: Record, store: np.ndarray, at: int, is_saving: bool) -> int:
    """Copy the used part of a room to or from `store` at offset `at`. Returns the end offset, even if it did not fit.

    Each count is copied before the table that it counts, so the same code serves for loading.
    """
    at = _copy(room, _HEAD, store, at, is_saving)
    at = _copy(room.actions, book.action_count * room.actions.itemsize, store, at, is_saving)
    at = _copy(room.runs, room.site.runs * room.runs.itemsize, store, at, is_saving)
    at = _copy(room.walls, room.site.walls * room.walls.itemsize, store, at, is_saving)
    at = _copy(room.pieces, max(room.count, room.given) * room.pieces.itemsize, store, at, is_saving)
    at = _copy(room.usages, room.given * room.usages.itemsize, store, at, is_saving)
    at = _copy(room.zones, room.zone_count * room.zones.itemsize, store, at, is_saving)
    at = _copy(room.targets, room.target_count * room.targets.itemsize, store, at, is_saving)
    at = _copy(room.shadow_counts, room.site.runs * room.shadow_counts.itemsize, store, at, is_saving)
    for run in range(room.site.runs):
        at = _copy(room.shadows[run], room.shadow_counts[run] * room.shadows.itemsize, store, at, is_saving)
    grid = room.grid
    at = _copy(grid, _GRID_HEAD, store, at, is_saving)
    at = _copy(grid.free, grid.rows * grid.strips * grid.free.itemsize, store, at, is_saving)
    for action in range(book.action_count):
        at = _copy_witness(room.anchoring[action], store, at, is_saving)
        if room.actions[action].joins:
            at = _copy_witness(room.joining[action], store, at, is_saving)
    return at


@jit
def unpack(room: Record, book: Record, slot: np.ndarray) -> None:
    if len(slot):
        # Numba would compile the function twice for a literal True and False.
        save_or_load(room, book, slot, as_int(0), len(slot) == 0)


@jit
def pack(room: Record, book: Record, slot: np.ndarray) -> bool:
    """Returns False if the slot is too small."""
    return len(slot) == 0 or save_or_load(room, book, slot, as_int(0), len(slot) > 0) <= len(slot)


@entry_point()
def repack(rooms: np.ndarray, books: np.ndarray, slot: np.ndarray, is_saving: bool) -> int:
    """Pack or unpack one room. Returns its packed size."""
    return save_or_load(rooms[0], books[0], slot, as_int(0), is_saving)
