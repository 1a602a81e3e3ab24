"""The search for a new anchor. It tries the poses in order, the assets from large to small, and then the runs."""

import math

from rlss_env._kernel.compiling.decorators import as_int, jit, leaf
from rlss_env._kernel.geometry import is_inside, to_frame, to_plan, turned_spans, walls_between
from rlss_env._kernel.layout import (
    ALCOVE,
    ANYWHERE,
    CENTRE,
    CORNER,
    END,
    FLUSH,
    FRONT,
    MAX_CANDIDATES,
    MAX_RUNS,
    MAX_SPOTS,
    MIDDLE,
    NONE,
    WINDOW,
    Record,
)
from rlss_env._kernel.members import SKIP_WALKER, WALL_GAP, stage_member, stage_required
from rlss_env._kernel.randomness import FOR_POSE, FOR_RUN, FOR_SPOT, KEY_STEP, uniform, wrapped
from rlss_env._kernel.staging import draft, set_pose, stage, unstage
from rlss_env._kernel.stretches import NEIGHBOUR, WALL, cast_again, find_stretches

_LONG_WALL = 4.0
# Beyond this, one distance between pieces is as good as another.
_FAR = 3.0
_TIGHT_ROOM = 7.0
# An alcove is at most this much wider than its piece.
_ALCOVE_SLACK = 0.3
# A piece that stands away from its wall needs this much free floor on its far side.
PASSAGE = 0.6


@jit
def _distance_score(room: Record, pose: Record, run: Record, across: float) -> float:
    """The pose's liking for a point of the run, by its distance from the nearest piece that the pose seeks or shuns."""
    x, z = to_plan(run, across, 0.0)
    nearest = _FAR
    for index in range(room.placed if pose.distance_weight else 0):
        piece = room.pieces[index]
        if pose.distance_from in (NONE, piece.category):
            right, front = to_frame(piece.box, x, z)
            gap = math.hypot(max(abs(right) - piece.box.half_w, 0.0), max(abs(front) - piece.box.half_d, 0.0))
            nearest = min(nearest, gap)
    return pose.distance_weight * nearest


@jit
def _order_runs(room: Record, pose: Record, key: int, cursor: Record) -> None:
    """List the runs in the order that the pose prefers. A random term decides among equals."""
    run_scores, order, cursor.listed = room.run_scores, room.run_orders[cursor.level], 0
    skipped = pose.chance < 1 and uniform(room.seed, FOR_POSE + KEY_STEP * key) >= pose.chance
    for index in range(0 if skipped else room.site.runs):
        run = room.runs[index]
        score = (
            uniform(room.seed, FOR_RUN + KEY_STEP * (key * MAX_RUNS + index))
            + pose.window_weight * run.has_window
            + pose.door_weight * run.has_door
            + pose.length_weight * min(run.box.half_w * (2 / _LONG_WALL), 1.0)
        )
        if pose.distance_weight:
            reach = run.box.half_w / 2
            score += max(_distance_score(room, pose, run.box, -reach), _distance_score(room, pose, run.box, reach))
        place = cursor.listed
        while place and run_scores[place - 1] < score:
            run_scores[place], order[place] = run_scores[place - 1], order[place - 1]
            place -= 1
        run_scores[place], order[place] = score, index
        cursor.listed += 1


@jit
def takes_end(at: int, kind: int) -> bool:
    return at in (END, ANYWHERE) or (at == CORNER and kind == WALL) or (at == FLUSH and kind >= NEIGHBOUR)


@jit
def _list_spots(room: Record, pose: Record, run: Record, stretches: int, half_width: float) -> int:
    """Fill `room.spots` with the positions in the stretches that suit the pose, and return their count."""
    count = 0
    for index in range(min(stretches, MAX_SPOTS // 3)):
        stretch = room.stretches[index]
        low, high = stretch.low + half_width, stretch.high - half_width
        if takes_end(pose.at, stretch.low_kind):
            room.spots[count] = low
            count += 1
        if takes_end(pose.at, stretch.high_kind):
            room.spots[count] = high
            count += 1
        if pose.at == ALCOVE and stretch.low_kind == stretch.high_kind == WALL and high - low <= _ALCOVE_SLACK:
            room.spots[count] = low
            count += 1
        elif pose.at in (CENTRE, ANYWHERE, MIDDLE):
            # Take the middle of the wall if it is free and near the middle of the stretch. Otherwise take the latter.
            middle = (low + high) / 2
            room.spots[count] = 0.0 if low <= 0 <= high and abs(middle) < half_width + pose.offset / 2 else middle
            count += 1
        elif pose.at == WINDOW and low <= run.window_at <= high:
            room.spots[count] = run.window_at
            count += 1
    return count


@jit
def _leaves_room(room: Record, book: Record, slot: int) -> bool:
    """Whether a member would fit in this slot of the last staged piece. It is True if `slot` is NONE."""
    count = room.count
    fits = slot == NONE or stage_member(room, book, count - 1, slot, SKIP_WALKER)
    unstage(room, count)
    return fits


@jit
def offset_of(room: Record, pose: Record, run: Record, half_depth: float) -> float:
    """The gap between the run and a piece. In the middle of the room, it is the same as to the wall opposite."""
    if pose.at != MIDDLE:
        return pose.offset
    depth = math.inf
    for index in range(room.site.walls):
        wall = room.walls[index]
        across0, forward0 = to_frame(run, *to_plan(wall, -wall.half_w, 0.0))
        across1, forward1 = to_frame(run, *to_plan(wall, wall.half_w, 0.0))
        if (across0 > 0) != (across1 > 0):
            forward = forward0 + (forward1 - forward0) * across0 / (across0 - across1)
            depth = min(depth, forward) if forward > PASSAGE else depth
    return depth / 2 - half_depth - WALL_GAP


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
    half_depth = turned_spans(pose.sin, pose.cos, asset.half_w, asset.half_d)[1]
    forward = offset_of(room, pose, run, half_depth) + WALL_GAP + half_depth
    first = int(uniform(room.seed, FOR_SPOT + KEY_STEP * (substructure.anchor * MAX_RUNS + run_index)) * spots)
    for spot in range(spots if pose.distance_weight and cursor.wants_best_pose else 0):
        if _distance_score(room, pose, run, room.spots[spot]) > _distance_score(room, pose, run, room.spots[first]):
            first = spot
    for step in range(cursor.spot, spots):
        # A search for the best pose resumes in an unchanged room, so it goes on at the next spot. A search for the mask
        # resumes after the room and its spots have changed, so it starts at the first.
        across, cursor.spot = room.spots[wrapped(first + step, spots)], (step + 1) * cursor.wants_best_pose
        piece = draft(room, substructure.anchor, asset_index)
        piece.run = run_index if pose.backs_onto_wall else NONE
        # A turned piece turns towards the middle of the wall.
        set_pose(piece, asset, run, across, forward, math.copysign(pose.sin, -across * pose.sin), pose.cos)
        x, z = to_plan(run, across, WALL_GAP)
        if (pose.offset == 0 or walls_between(room, x, z, piece.box.x, piece.box.z) == 0) and stage(room, book):
            # In a sharp corner a piece can lie wholly outside the next wall, and so collide with no wall.
            if (
                is_inside(room, piece.box)
                and (not cursor.wants_best_pose or _leaves_room(room, book, pose.room_for))
                and stage_required(room, book, substructure, before)
            ):
                return True
            unstage(room, before)
    return False


@leaf
def _find_spots(
    room: Record, book: Record, category: Record, pose: Record, asset: Record, run: int, cursor: Record
) -> int:
    span_across, span_forward = turned_spans(pose.sin, pose.cos, asset.half_w, asset.half_d)
    offset = offset_of(room, pose, room.runs[run].box, span_forward)
    half_width, near = span_across + pose.margin, offset + WALL_GAP
    is_full = pose.backs_onto_wall & (cursor.full_runs[cursor.candidate] >> run & 1 != 0)
    is_unsuited = (pose.at == WINDOW) & (not room.runs[run].has_window) | (room.runs[run].box.half_w < half_width)
    if is_full | is_unsuited or not pose.offset <= offset < math.inf:
        return 0
    if room.stale_runs >> run & 1:
        cast_again(room, book, run)
    far = near + 2 * span_forward
    opens_forward = pose.backs_onto_wall and category.use_count and category.use[0] == FRONT
    clear = far + (category.clearance if opens_forward else PASSAGE if pose.offset else 0.0)
    stretches = find_stretches(room, run, 2 * half_width, near, far, clear, asset.height)
    if stretches == 0 and pose.backs_onto_wall and pose.margin == 0:
        cursor.full_runs[cursor.candidate] |= 1 << run
    return _list_spots(room, pose, room.runs[run], stretches, half_width)


@jit
def stage_anchor(room: Record, book: Record, substructure: Record, cursor: Record) -> bool:
    """Stage a new anchor with its required members, resuming the search where the cursor stopped.

    If the cursor's `wants_best_pose` is set, this finds the most preferred pose that fits. Otherwise any pose will do,
    as for the action mask. It then tries only the smallest asset, and the least demanding pose first.
    """
    category, candidates = book.categories[substructure.anchor], room.candidates[substructure.anchor]
    # The smallest size of `real` is for tight spots. So all poses are tried without it, and then again with it.
    has_two_rounds = cursor.wants_best_pose and book.is_real and room.site.area > _TIGHT_ROOM
    has_two_rounds = has_two_rounds and candidates[1] != NONE and candidates[MAX_CANDIDATES - 1] != NONE
    while cursor.pose < substructure.poses * (1 + has_two_rounds):
        rank = wrapped(as_int(cursor.pose), substructure.poses)
        key = substructure.first_pose + (rank if cursor.wants_best_pose else substructure.poses - 1 - rank)
        pose, limit = book.poses[key], MAX_CANDIDATES - (has_two_rounds and rank == cursor.pose)
        if cursor.listed == NONE:
            cursor.listed = room.site.runs
            if cursor.wants_best_pose:
                _order_runs(room, pose, key, cursor)
            cursor.candidate = 0 if rank == cursor.pose else MAX_CANDIDATES - 1
        while cursor.candidate < limit and candidates[cursor.candidate] != NONE:
            asset = as_int(candidates[cursor.candidate])
            is_smallest = cursor.candidate == MAX_CANDIDATES - 1 or candidates[cursor.candidate + 1] == NONE
            while cursor.tried < cursor.listed and (cursor.wants_best_pose or is_smallest):
                # Any pose is sought at the shortest run first, as little else goes there.
                run = room.site.runs - 1 - cursor.tried
                if cursor.wants_best_pose:
                    run = as_int(room.run_orders[cursor.level, cursor.tried])
                spots = _find_spots(room, book, category, pose, book.assets[asset], run, cursor)
                if spots and _stage_at_a_spot(room, book, substructure, pose, asset, run, spots, cursor):
                    return True
                cursor.tried, cursor.spot = cursor.tried + 1, 0
            cursor.candidate, cursor.tried = cursor.candidate + 1, 0
        cursor.pose, cursor.candidate, cursor.listed = cursor.pose + 1, 0, NONE
    return False


@leaf
def reset_cursor(cursor: Record, wants_best_pose: bool) -> None:
    cursor.pose = cursor.level = cursor.candidate = cursor.tried = cursor.spot = 0
    cursor.wants_best_pose, cursor.listed = wants_best_pose, NONE
    for candidate in range(MAX_CANDIDATES):
        cursor.full_runs[candidate] = 0
