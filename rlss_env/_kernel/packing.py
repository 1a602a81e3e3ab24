"""Packing the used part of a room's record into bytes, and unpacking it.

A record has space for the largest room that RLSS takes, and a usual room uses a twentieth of it. So a batch keeps each
room packed in a *slot*, and unpacks it into one record to step it. The mask cache holds empty rooms in the same form.

Most of the cost is memory traffic, so what is packed is kept small. An action without a witness stores none, and of a
witness's piece only the draft is stored.
"""

from typing import Any, cast

import numpy as np

from rlss_env._kernel.compiling.decorators import as_int, entry_point, jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_bytes, lowest_bit, prefetch
from rlss_env._kernel.layout import GRID, PIECE, ROOM, WITNESS, Record

_HEAD, _GRID_HEAD, _WITNESS_HEAD, _DRAFT = (
    cast(Any, kind.fields)[field][1]
    for kind, field in ((ROOM, "actions"), (GRID, "free"), (WITNESS, "pieces"), (PIECE, "action"))
)
_ONE, _CACHE_LINE = np.uint64(1), 64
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
def _copy_witnesses(witnesses: np.ndarray, actions: np.uint64, store: np.ndarray, at: int, is_saving: bool) -> int:
    """Each copy has a constant size, so it takes a few instructions and no call."""
    while actions:
        witness = witnesses[lowest_bit(actions)]
        at = _copy(witness, _WITNESS_HEAD + _DRAFT, store, at, is_saving)
        for index in range(1, witness.count):
            at = _copy(witness.pieces[index], _DRAFT, store, at, is_saving)
        actions &= actions - _ONE
    return at


@leaf
def _note_witnesses(room: Record, book: Record) -> None:
    anchoring = joining = np.uint64(0)
    for action in range(book.action_count):
        anchoring |= np.uint64(room.anchoring[action].count > 0) << np.uint64(action)
        joining |= np.uint64(room.actions[action].joins) << np.uint64(action)
    room.packed[0], room.packed[1] = anchoring, joining


@jit
def save_or_load(room: Record, book: Record, store: np.ndarray, at: int, is_saving: bool) -> int:
    """Copy the used part of a room to or from `store` at offset `at`. Returns the end offset, even if it did not fit.

    Each count is copied before the table that it counts, so the same code serves for loading.
    """
    if is_saving:
        _note_witnesses(room, book)
    else:
        for action in range(book.action_count):
            room.anchoring[action].count = 0
    at = _copy(room, _HEAD, store, at, is_saving)
    at = _copy(room.actions, book.action_count * room.actions.itemsize, store, at, is_saving)
    at = _copy(room.runs, room.site.runs * room.runs.itemsize, store, at, is_saving)
    at = _copy(room.walls, room.site.walls * room.walls.itemsize, store, at, is_saving)
    at = _copy(room.pieces, max(room.count, room.given) * room.pieces.itemsize, store, at, is_saving)
    at = _copy(room.usages, room.given * room.usages.itemsize, store, at, is_saving)
    at = _copy(room.zones, room.zone_count * room.zones.itemsize, store, at, is_saving)
    at = _copy(room.targets, room.target_count * room.targets.itemsize, store, at, is_saving)
    at = _copy(room.shades, room.site.runs * room.shades.itemsize, store, at, is_saving)
    for run in range(room.site.runs):
        at = _copy(room.shadows[run], room.shades[run].count * room.shadows.itemsize, store, at, is_saving)
    grid = room.grid
    at = _copy(grid, _GRID_HEAD, store, at, is_saving)
    at = _copy(grid.free, grid.rows * grid.strips * grid.free.itemsize, store, at, is_saving)
    at = _copy_witnesses(room.anchoring, room.packed[0], store, at, is_saving)
    return _copy_witnesses(room.joining, room.packed[1], store, at, is_saving)


@jit
def unpack(room: Record, book: Record, slot: np.ndarray) -> None:
    """A batch is larger than the processor's cache, so this also starts to fetch as much of the next slot."""
    if len(slot):
        # Numba would compile the function twice for a literal True and False.
        size = save_or_load(room, book, slot, as_int(0), len(slot) == 0)
        for offset in range(len(slot), len(slot) + size, _CACHE_LINE):
            prefetch(slot, offset)


@jit
def pack(room: Record, book: Record, slot: np.ndarray) -> bool:
    """Returns False if the slot is too small."""
    return len(slot) == 0 or save_or_load(room, book, slot, as_int(0), len(slot) > 0) <= len(slot)


@entry_point()
def repack(rooms: np.ndarray, books: np.ndarray, slot: np.ndarray, is_saving: bool) -> int:
    """Pack or unpack one room. Returns its packed size."""
    return save_or_load(rooms[0], books[0], slot, as_int(0), is_saving)
