"""A site as every episode begins in it, kept as bytes. Its first survey is the dearest, and no seed changes it."""

from typing import Any, cast

import numpy as np

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_bytes
from rlss_env._kernel.layout import GRID, ROOM, WITNESS, Record

_HEAD, _GRID_HEAD, _WITNESS_HEAD = (
    cast(Any, kind.fields)[table][1] for kind, table in ((ROOM, "ladder"), (GRID, "free"), (WITNESS, "pieces"))
)
# A look starts after this, so that an offset of zero can stand for none.
FIRST_OFFSET = 8
LARGEST_LOOK = ROOM.itemsize


@leaf
def _copy(value: Any, size: int, store: np.ndarray, offset: int, is_saving: bool) -> int:
    copy_bytes(value, size, store, offset, is_saving)
    return offset + size


@jit
def transfer(room: Record, book: Record, store: np.ndarray, at: int, is_saving: bool) -> int:
    """Save or load what an empty room has in use, each count before what it counts. Returns where that ends."""
    at = _copy(room, _HEAD, store, at, is_saving)
    at = _copy(room.actions, book.action_count * room.actions.itemsize, store, at, is_saving)
    at = _copy(room.runs, room.site.runs * room.runs.itemsize, store, at, is_saving)
    at = _copy(room.walls, room.site.walls * room.walls.itemsize, store, at, is_saving)
    at = _copy(room.zones, room.zone_count * room.zones.itemsize, store, at, is_saving)
    at = _copy(room.targets, room.target_count * room.targets.itemsize, store, at, is_saving)
    at = _copy(room.shadow_counts, room.site.runs * room.shadow_counts.itemsize, store, at, is_saving)
    for run in range(room.site.runs):
        at = _copy(room.shadows[run], room.shadow_counts[run] * room.shadows.itemsize, store, at, is_saving)
    grid = room.grid
    at = _copy(grid, _GRID_HEAD, store, at, is_saving)
    at = _copy(grid.free, grid.rows * grid.strips * grid.free.itemsize, store, at, is_saving)
    for action in range(book.action_count):
        witness = room.fresh[action]
        at = _copy(witness, _WITNESS_HEAD, store, at, is_saving)
        at = _copy(witness.pieces, witness.count * witness.pieces.itemsize, store, at, is_saving)
    return at
