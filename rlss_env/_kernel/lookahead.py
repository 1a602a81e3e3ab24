"""Whether the staged pieces leave room for the important objects that are still missing."""

from rlss_env._kernel.anchors import reset_cursor, stage_anchor
from rlss_env._kernel.compiling.decorators import as_int, jit
from rlss_env._kernel.layout import ALCOVE, MAX_GOALS, NONE, Record
from rlss_env._kernel.staging import unstage
from rlss_env._kernel.stretches import cast_all

# The most anchors that one look ahead tries.
_MOST_TRIALS = 60


@jit
def missing_important(room: Record, book: Record) -> int:
    """The bit set of groups of important objects that need an anchor and have none, either placed or staged."""
    missing = book.anchored_important
    for index in range(room.count):
        missing &= ~book.categories[room.pieces[index].category].important
    return missing


@jit
def _leaves_room_for_each(room: Record, book: Record, groups: int) -> bool:
    """Whether an anchor of each of these groups would still fit beside the staged pieces."""
    staged, room.stale_runs = room.count, -1
    for action in range(book.action_count):
        substructure = book.actions[action]
        if substructure.anchor_action == action and groups & book.categories[substructure.anchor].important:
            reset_cursor(room.trial_cursor, False)
            if stage_anchor(room, book, substructure, room.trial_cursor):
                groups &= ~book.categories[substructure.anchor].important
                unstage(room, staged)
    return groups == 0


@jit
def _list_goals(room: Record, book: Record, groups: int, spared: int) -> int:
    """Fill `room.goals` with a bit set of categories for the spared one and for each group. Returns their count."""
    count = 0
    if spared != NONE:
        room.goals[0], count = 1 << spared, 1
    while groups and count < MAX_GOALS:
        group = groups & -groups
        room.goals[count] = 0
        for category in range(book.category_count):
            room.goals[count] |= (book.categories[category].important & group != 0) << category
        groups, count = groups ^ group, count + 1
    return count


@jit
def _stage_goal(room: Record, book: Record, level: int, is_last: bool) -> bool:
    """Stage the next pose of an anchor that meets a goal. For the last goal any pose will do."""
    cursor, room.stale_runs = room.goal_cursors[level], -1
    while room.goal_actions[level] < book.action_count:
        action = room.goal_actions[level]
        substructure = book.actions[action]
        is_open = room.maximum[substructure.anchor] > 0 and substructure.anchor_action == action
        if is_open and room.goals[level] >> substructure.anchor & 1:
            needs_an_alcove = level == 0 and room.spares_an_alcove
            cursor.wants_best_pose, cursor.level = needs_an_alcove or not is_last, level + 1
            if stage_anchor(room, book, substructure, cursor):
                # Poses are tried in order, and an alcove comes first.
                return not needs_an_alcove or cursor.pose == 0
        room.goal_actions[level] += 1
        reset_cursor(cursor, False)
    return False


@jit
def _leaves_room_for_all(room: Record, book: Record, goals: int) -> bool:
    """Whether an anchor for every goal would fit at once. It is a depth-first search, with one level for each goal."""
    staged, level, is_new = room.count, 0, True
    for _ in range(_MOST_TRIALS):
        if level < 0 or level == goals:
            break
        if is_new:
            room.goal_actions[level], room.goal_bases[level] = 0, room.count
            reset_cursor(room.goal_cursors[level], False)
        unstage(room, room.goal_bases[level])
        is_new = _stage_goal(room, book, level, level == goals - 1)
        level += 1 if is_new else -1
    unstage(room, staged)
    return level == goals


@jit
def leaves_room(room: Record, book: Record, groups: int, spared: int) -> bool:
    """Whether these groups of important objects still fit, and the category `spared` unless that is NONE.

    This changes the shadows, so the caller must cast them again.
    """
    if book.looks_ahead:
        return _leaves_room_for_all(room, book, _list_goals(room, book, groups, spared))
    return _leaves_room_for_each(room, book, groups)


@jit
def is_worth_sparing(room: Record, book: Record, category: int) -> bool:
    """Whether the category could be placed now, and the room has none of the categories to spare yet."""
    fits = False
    for action in range(book.action_count):
        fits |= book.actions[action].anchor == category and room.actions[action].tier > 0
    for index in range(book.spared_count):
        fits &= room.counts[book.spared[index]] == 0
    return fits


@jit
def has_an_alcove(room: Record, book: Record, category: int) -> bool:
    """Whether the category's first pose is in an alcove, and the room has a free one. It sets `spares_an_alcove`."""
    room.spares_an_alcove = False
    for action in range(book.action_count):
        substructure = book.actions[action]
        is_first = substructure.anchor == category and substructure.poses > 0
        room.spares_an_alcove |= is_first and book.poses[substructure.first_pose].at == ALCOVE
    if room.spares_an_alcove:
        room.spares_an_alcove = leaves_room(room, book, as_int(0), category)
        cast_all(room, book)
    return room.spares_an_alcove
