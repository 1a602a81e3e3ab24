"""A batch outgrows the processor's near caches, so each room sends for what is in use of the next.

It does so a little at a time, as the processor stalls with more than about ten lines on their way.
"""

from typing import Any, cast

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import prefetch
from rlss_env._kernel.layout import ROOM, Record

_LINE, _HEAD_SIZE = 64, cast(Any, ROOM.fields)["best"][1]


@leaf
def _fetch(first: Record, size: int) -> None:
    for offset in range(0, size, _LINE):
        prefetch(first, offset)


@leaf
def fetch_head(room: Record) -> None:
    """The counts that say what else is in use."""
    _fetch(room, _HEAD_SIZE)
    prefetch(room.grid, 0)


@jit
def fetch_shell(room: Record) -> None:
    _fetch(room.runs[0], room.site.runs * room.runs.itemsize)
    _fetch(room.walls[0], room.site.walls * room.walls.itemsize)
    _fetch(room.grid, _LINE + room.grid.rows * room.grid.free.itemsize)


@leaf
def fetch_action(room: Record, action: int) -> None:
    """With the action's own, the rows of that number in the room's other tables."""
    _fetch(room.actions[action], 2 * _LINE)
    _fetch(room.fresh[action], 4 * _LINE)
    if action <= room.count:
        _fetch(room.pieces[action], room.pieces.itemsize)
    if action <= room.zone_count:
        _fetch(room.zones[action], room.zones.itemsize)
    if action <= room.target_count:
        _fetch(room.targets[action], room.targets.itemsize)
    if action < room.site.runs:
        _fetch(room.shadows[action, 0], 4 * _LINE)
