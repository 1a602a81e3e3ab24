"""The cost of entries and pieces that the walker cannot reach. It is in no clique, and uses the kernel's grid."""

from agents._grammar.compiled.layout import CONSTRAINTS, SUPPORTED
from rlss_env._kernel import CLEARANCE, Record, block, find_cell, flood, jit, mark_floor, set_beside
from rlss_env._scene import REACH_DEPTH, REACH_PAST

_CELL = 0.08
# Each unreachable entry or piece costs as much as this many metres of overlap.
_CUT_OFF = 0.1


@jit
def lay_floor(scene: Record) -> None:
    mark_floor(scene.grid, scene.walls[: scene.wall_count], scene.width, scene.length, _CELL)


@jit
def _is_reached(scene: Record, item: Record, pose: Record) -> bool:
    for index in range(pose.zone_count):
        if pose.zones[index].kind == CLEARANCE:
            set_beside(scene.target.box, pose.box, pose.sides[index], REACH_DEPTH, item.head, REACH_PAST)
            if find_cell(scene.grid, scene.grid.reached, scene.target):
                return True
    return item.use_count == 0


@jit
def walking_energy(scene: Record) -> float:
    grid, missed = scene.grid, 0
    if scene.weights[CONSTRAINTS] == 0 or scene.entry_count == 0:
        return 0.0
    for word in range(grid.rows * grid.strips):
        grid.open[word], grid.reached[word] = grid.free[word], 0
    for index in range(scene.count):
        if scene.present >> index & 1 and scene.items[index].stage != SUPPORTED:
            block(grid, scene.poses[index].box)
    if find_cell(grid, grid.open, scene.entries[0]):
        flood(grid, scene.entries[0])
    for index in range(scene.entry_count):
        missed += not find_cell(grid, grid.reached, scene.entries[index])
    for index in range(scene.count):
        if scene.present >> index & 1 and scene.items[index].stage != SUPPORTED:
            missed += not _is_reached(scene, scene.items[index], scene.poses[index])
    return scene.weights[CONSTRAINTS] * _CUT_OFF * missed
