"""Prefetching the next room of a batch while the current room is stepped.

A batch is too large for the processor's fastest caches. The used parts of the next room are requested a few at a time,
because the processor stalls when more than about ten cache lines are in flight.
"""

from typing import Any, cast

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import prefetch
from rlss_env._kernel.layout import ROOM, Record

_LINE, _HEAD_SIZE = 64, cast(Any, ROOM.fields)["best_cursor"][1]


@leaf
def _fetch(first: Record, size: int) -> None:
    for offset in range(0, size, _LINE):
        prefetch(first, offset)


@leaf
def fetch_head(room: Record) -> None:
    """Prefetch the counts that say how much of the room's tables is in use."""
    _fetch(room, _HEAD_SIZE)
    prefetch(room.grid, 0)


@jit
def fetch_shell(room: Record) -> None:
    """Prefetch the room's runs, walls and grid."""
    _fetch(room.runs[0], room.site.runs * room.runs.itemsize)
    _fetch(room.walls[0], room.site.walls * room.walls.itemsize)
    _fetch(room.grid, _LINE + room.grid.rows * room.grid.free.itemsize)


@leaf
def fetch_action(room: Record, action: int) -> None:
    """Prefetch an action's state and witness. To spread the load, also fetch the row of that index in other tables."""
    _fetch(room.actions[action], 2 * _LINE)
    _fetch(room.anchoring[action], 4 * _LINE)
    if action <= room.count:
        _fetch(room.pieces[action], room.pieces.itemsize)
    if action <= room.zone_count:
        _fetch(room.zones[action], room.zones.itemsize)
    if action <= room.target_count:
        _fetch(room.targets[action], room.targets.itemsize)
    if action < room.site.runs:
        _fetch(room.shadows[action, 0], 4 * _LINE)
