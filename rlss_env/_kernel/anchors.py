"""The search for a new anchor: its poses in order, its assets from large to small, the walls in random order."""

import math

from rlss_env._kernel.chance import FOR_POSE, FOR_RUN, FOR_SPOT, KEY_STEP, uniform
from rlss_env._kernel.geometry import to_plan, turned_spans, walls_between
from rlss_env._kernel.jit import inlined, jit
from rlss_env._kernel.layout import (
    ANYWHERE,
    CENTRE,
    CORNER,
    FLUSH,
    FRONT,
    MAX_RUNS,
    MAX_SPOTS,
    NONE,
    RUNGS,
    WINDOW,
    Record,
)
from rlss_env._kernel.members import NO_WALK, WALL_GAP, stage_member, stage_required
from rlss_env._kernel.staging import draft, set_pose, stage, unstage
from rlss_env._kernel.stretches import NEIGHBOUR, WALL, find_stretches

_LONG_WALL = 4.0


@jit
def _next_run(room: Record, pose: Record, key: int, tried: int, half_width: float) -> int:
    """The untried run that the pose likes best. Chance settles it among equals."""
    best, best_liking = NONE, -math.inf
    for index in range(room.site.runs):
        run = room.runs[index]
        if tried >> index & 1 or run.box.half_w < half_width or (pose.at == WINDOW and not run.has_window):
            continue
        liking = (
            uniform(room.seed, FOR_RUN + KEY_STEP * (key * MAX_RUNS + index))
            + pose.window_weight * run.has_window
            + pose.door_weight * run.has_door
            + pose.length_weight * min(2 * run.box.half_w / _LONG_WALL, 1.0)
        )
        if liking > best_liking:
            best, best_liking = index, liking
    return best


@jit
def _takes_end(at: int, kind: int) -> bool:
    return at == ANYWHERE or (at == CORNER and kind == WALL) or (at == FLUSH and kind >= NEIGHBOUR)


@jit
def _list_spots(room: Record, pose: Record, run: Record, stretches: int, half_width: float) -> int:
    count = 0
    for index in range(min(stretches, MAX_SPOTS // 3)):
        stretch = room.stretches[index]
        low, high = stretch.low + half_width, stretch.high - half_width
        if _takes_end(pose.at, stretch.low_kind):
            room.spots[count] = low
            count += 1
        if _takes_end(pose.at, stretch.high_kind):
            room.spots[count] = high
            count += 1
        if pose.at in (CENTRE, ANYWHERE):
            # The middle of the wall where that is free and near the stretch's own middle.
            middle = (low + high) / 2
            room.spots[count] = 0.0 if low <= 0 <= high and abs(middle) < half_width + pose.offset / 2 else middle
            count += 1
        elif pose.at == WINDOW and low <= run.window_at <= high:
            room.spots[count] = run.window_at
            count += 1
    return count


@inlined
def _leaves_room(room: Record, book: Record, slot: int) -> bool:
    count = room.count
    fits = slot == NONE or stage_member(room, book, count - 1, slot, NO_WALK)
    unstage(room, count)
    return fits


@inlined
def _stage_on_run(
    room: Record, book: Record, substructure: Record, pose: Record, asset_index: int, run_index: int
) -> bool:
    category, asset, run = book.categories[substructure.anchor], book.assets[asset_index], room.runs[run_index]
    span_across, span_forward = turned_spans(pose.sin, pose.cos, asset.half_w, asset.half_d)
    near = pose.offset + WALL_GAP
    far = near + 2 * span_forward
    faces_out = pose.sin == 0 and pose.cos > 0
    clear = far + (category.clearance if faces_out and category.use_count and category.use[0] == FRONT else 0.0)
    half_width = span_across + pose.margin
    stretches = find_stretches(room, book, run_index, 2 * half_width, near, far, clear, asset.height)
    spots = _list_spots(room, pose, run, stretches, half_width)
    first = int(uniform(room.seed, FOR_SPOT + KEY_STEP * (substructure.anchor * MAX_RUNS + run_index)) * spots)
    before = room.count
    for step in range(spots):
        across = room.spots[(first + step) % spots]
        piece = draft(room, substructure.anchor, asset_index)
        piece.run = run_index if pose.offset == 0 and faces_out else NONE
        # A turned piece turns towards the middle of the wall.
        set_pose(piece, asset, run.box, across, near + span_forward, math.copysign(pose.sin, -across * pose.sin), pose.cos)
        x, z = to_plan(run.box, across, WALL_GAP)
        if walls_between(room, x, z, piece.box.x, piece.box.z) == 0 and stage(room, book):
            if _leaves_room(room, book, pose.room_for) and stage_required(room, book, substructure, before):
                return True
            unstage(room, before)
    return False


@jit
def stage_anchor(room: Record, book: Record, substructure: Record, cursor: Record) -> bool:
    """Stage a new anchor with its required members, going on from where the last search stopped."""
    while cursor.pose < substructure.poses:
        key = substructure.first_pose + cursor.pose
        pose = book.poses[key]
        asset = room.ladder[substructure.anchor, cursor.rung] if cursor.rung < RUNGS else NONE
        if asset == NONE or uniform(room.seed, FOR_POSE + KEY_STEP * key) >= pose.chance:
            cursor.pose, cursor.rung = cursor.pose + 1, 0
            continue
        span_across, _ = turned_spans(pose.sin, pose.cos, book.assets[asset].half_w, book.assets[asset].half_d)
        run = _next_run(room, pose, key, cursor.tried_runs, span_across + pose.margin)
        if run == NONE:
            cursor.rung, cursor.tried_runs = cursor.rung + 1, 0
        elif _stage_on_run(room, book, substructure, pose, asset, run):
            return True
        else:
            cursor.tried_runs |= 1 << run
    return False
