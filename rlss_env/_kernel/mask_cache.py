"""The mask cache: the state of each empty site, with its first action mask, stored as bytes.

The first mask of an episode costs the most. It does not depend on the seed, so it is computed once for each site.
"""

from typing import Any, cast

import numpy as np

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_bytes
from rlss_env._kernel.layout import GRID, ROOM, WITNESS, Record

_HEAD, _GRID_HEAD, _WITNESS_HEAD = (
    cast(Any, kind.fields)[table][1] for kind, table in ((ROOM, "candidates"), (GRID, "free"), (WITNESS, "pieces"))
)
# The first item starts here, so that an offset of zero can mean that a site is not cached.
FIRST_OFFSET = 8
LARGEST_CACHE_ITEM = ROOM.itemsize


@leaf
def _copy(value: Any, size: int, cache: np.ndarray, offset: int, is_saving: bool) -> int:
    copy_bytes(value, size, cache, offset, is_saving)
    return offset + size


@jit
def save_or_load(room: Record, book: Record, cache: np.ndarray, at: int, is_saving: bool) -> int:
    """Copy the used part of an empty room's record to or from the cache at offset `at`. Returns the end offset.

    Each count is copied before the table that it counts, so the same code serves for loading.
    """
    at = _copy(room, _HEAD, cache, at, is_saving)
    at = _copy(room.actions, book.action_count * room.actions.itemsize, cache, at, is_saving)
    at = _copy(room.runs, room.site.runs * room.runs.itemsize, cache, at, is_saving)
    at = _copy(room.walls, room.site.walls * room.walls.itemsize, cache, at, is_saving)
    at = _copy(room.zones, room.zone_count * room.zones.itemsize, cache, at, is_saving)
    at = _copy(room.targets, room.target_count * room.targets.itemsize, cache, at, is_saving)
    at = _copy(room.shadow_counts, room.site.runs * room.shadow_counts.itemsize, cache, at, is_saving)
    for run in range(room.site.runs):
        at = _copy(room.shadows[run], room.shadow_counts[run] * room.shadows.itemsize, cache, at, is_saving)
    grid = room.grid
    at = _copy(grid, _GRID_HEAD, cache, at, is_saving)
    at = _copy(grid.free, grid.rows * grid.strips * grid.free.itemsize, cache, at, is_saving)
    for action in range(book.action_count):
        witness = room.anchoring[action]
        at = _copy(witness, _WITNESS_HEAD, cache, at, is_saving)
        at = _copy(witness.pieces, witness.count * witness.pieces.itemsize, cache, at, is_saving)
    return at
