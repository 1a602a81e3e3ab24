"""The search for a new anchor: its poses in order, its assets from large to small, the walls in random order."""

import math

from rlss_env._kernel.chance import FOR_POSE, FOR_RUN, FOR_SPOT, KEY_STEP, uniform, wrapped
from rlss_env._kernel.compiling.decorators import as_int, jit, leaf
from rlss_env._kernel.geometry import is_inside, to_plan, turned_spans, walls_between
from rlss_env._kernel.layout import (
    ANYWHERE,
    CENTRE,
    CORNER,
    END,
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
# A piece that floats has this much free floor beyond it.
_WAY_ROUND = 0.6


@jit
def _order_runs(room: Record, pose: Record, key: int, cursor: Record) -> None:
    """List the runs from the one that the pose likes best. Chance settles it among equals."""
    if not cursor.wants_best_pose:
        cursor.listed = room.site.runs
        for index in range(room.site.runs):
            cursor.order[index] = room.site.runs - 1 - index  # Short walls first, where little else goes.
        return
    likings, cursor.listed = room.likings, 0
    skipped = pose.chance < 1 and uniform(room.seed, FOR_POSE + KEY_STEP * key) >= pose.chance
    for index in range(0 if skipped else room.site.runs):
        run = room.runs[index]
        liking = (
            uniform(room.seed, FOR_RUN + KEY_STEP * (key * MAX_RUNS + index))
            + pose.window_weight * run.has_window
            + pose.door_weight * run.has_door
            + pose.length_weight * min(run.box.half_w * (2 / _LONG_WALL), 1.0)
        )
        place = cursor.listed
        while place and likings[place - 1] < liking:
            likings[place], cursor.order[place] = likings[place - 1], cursor.order[place - 1]
            place -= 1
        likings[place], cursor.order[place] = liking, index
        cursor.listed += 1


@jit
def _takes_end(at: int, kind: int) -> bool:
    return at in (END, ANYWHERE) or (at == CORNER and kind == WALL) or (at == FLUSH and kind >= NEIGHBOUR)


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


@jit
def _leaves_room(room: Record, book: Record, slot: int) -> bool:
    count = room.count
    fits = slot == NONE or stage_member(room, book, count - 1, slot, NO_WALK)
    unstage(room, count)
    return fits


@jit
def _stage_at_a_spot(
    room: Record,
    book: Record,
    substructure: Record,
    pose: Record,
    asset_index: int,
    run_index: int,
    spots: int,
    cursor: Record,
) -> bool:
    asset, run, before = book.assets[asset_index], room.runs[run_index].box, room.count
    forward = pose.offset + WALL_GAP + turned_spans(pose.sin, pose.cos, asset.half_w, asset.half_d)[1]
    first = int(uniform(room.seed, FOR_SPOT + KEY_STEP * (substructure.anchor * MAX_RUNS + run_index)) * spots)
    for step in range(cursor.spot, spots):
        # The search for the best pose goes on in the same room, at the next spot. In any other the spots change.
        across, cursor.spot = room.spots[wrapped(first + step, spots)], (step + 1) * cursor.wants_best_pose
        piece = draft(room, substructure.anchor, asset_index)
        piece.run = run_index if pose.backs_onto_wall else NONE
        # A turned piece turns towards the middle of the wall.
        set_pose(piece, asset, run, across, forward, math.copysign(pose.sin, -across * pose.sin), pose.cos)
        x, z = to_plan(run, across, WALL_GAP)
        if (pose.offset == 0 or walls_between(room, x, z, piece.box.x, piece.box.z) == 0) and stage(room, book):
            # In a sharp corner a body can stand wholly beyond the next wall, and so touch none.
            if (
                is_inside(room, piece.box)
                and (not cursor.wants_best_pose or _leaves_room(room, book, pose.room_for))
                and stage_required(room, book, substructure, before)
            ):
                return True
            unstage(room, before)
    return False


@leaf
def _find_spots(room: Record, category: Record, pose: Record, asset: Record, run: int, cursor: Record) -> int:
    span_across, span_forward = turned_spans(pose.sin, pose.cos, asset.half_w, asset.half_d)
    half_width, near = span_across + pose.margin, pose.offset + WALL_GAP
    if pose.at == WINDOW and not room.runs[run].has_window:
        return 0
    if room.runs[run].box.half_w < half_width or (pose.backs_onto_wall and cursor.full_runs[cursor.rung] >> run & 1):
        return 0
    far = near + 2 * span_forward
    opens_forward = pose.backs_onto_wall and category.use_count and category.use[0] == FRONT
    clear = far + (category.clearance if opens_forward else _WAY_ROUND if pose.offset else 0.0)
    stretches = find_stretches(room, run, 2 * half_width, near, far, clear, asset.height)
    if stretches == 0 and pose.backs_onto_wall and pose.margin == 0:
        cursor.full_runs[cursor.rung] |= 1 << run
    return _list_spots(room, pose, room.runs[run], stretches, half_width)


@jit
def stage_anchor(room: Record, book: Record, substructure: Record, cursor: Record) -> bool:
    """Stage a new anchor with its required members, going on from where the cursor last stopped.

    With `wants_best_pose` it looks for that. Otherwise any pose will do, as for a mask: it tries the smallest
    asset alone, and the least demanding pose first.
    """
    category, ladder = book.categories[substructure.anchor], room.ladder[substructure.anchor]
    while cursor.pose < substructure.poses:
        key = substructure.first_pose + (
            cursor.pose if cursor.wants_best_pose else substructure.poses - 1 - cursor.pose
        )
        pose = book.poses[key]
        if cursor.listed == NONE:
            _order_runs(room, pose, key, cursor)
        while cursor.rung < RUNGS and ladder[cursor.rung] != NONE:
            asset = as_int(ladder[cursor.rung])
            is_smallest = cursor.rung == RUNGS - 1 or ladder[cursor.rung + 1] == NONE
            while cursor.tried < cursor.listed and (cursor.wants_best_pose or is_smallest):
                run = as_int(cursor.order[cursor.tried])
                spots = _find_spots(room, category, pose, book.assets[asset], run, cursor)
                if spots and _stage_at_a_spot(room, book, substructure, pose, asset, run, spots, cursor):
                    return True
                cursor.tried, cursor.spot = cursor.tried + 1, 0
            cursor.rung, cursor.tried = cursor.rung + 1, 0
        cursor.pose, cursor.rung, cursor.listed = cursor.pose + 1, 0, NONE
    return False


@leaf
def rewind(cursor: Record, wants_best_pose: bool) -> None:
    cursor.wants_best_pose, cursor.pose, cursor.rung, cursor.tried, cursor.spot, cursor.listed = (
        wants_best_pose,
        0,
        0,
        0,
        0,
        NONE,
    )
    for rung in range(RUNGS):
        cursor.full_runs[rung] = 0
