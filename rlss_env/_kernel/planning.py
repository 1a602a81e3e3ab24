"""The kernel's searches, for a planner that chooses among the poses itself. The book must have object actions."""

import numpy as np

from rlss_env._kernel.actions import commit, stage_optional
from rlss_env._kernel.anchors import reset_cursor, stage_anchor
from rlss_env._kernel.compiling.decorators import entry_point, jit
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.cutting import cut_to_fit
from rlss_env._kernel.geometry import set_box
from rlss_env._kernel.layout import MAX_CANDIDATES, NONE, Record
from rlss_env._kernel.members import attempts_for, draft_member, pose_member, stage_required
from rlss_env._kernel.staging import stage, unstage
from rlss_env._kernel.walking import can_walk

PROPOSE_ANCHORS, PROPOSE_MEMBERS, PLACE_FIRST, COMPLETE = range(4)


@jit
def _propose_anchors(room: Record, book: Record, substructure: Record, poses: np.ndarray) -> int:
    """Fill `poses` with the anchor's poses at which its required members fit too, best first. Returns their count."""
    count = 0
    reset_cursor(room.best_cursor, True)
    while count < len(poses) and stage_anchor(room, book, substructure, room.best_cursor):
        copy_record(poses[count], room.pieces[room.placed])
        count += 1
        unstage(room, room.placed)
    return count


@jit
def _propose_in_slot(room: Record, book: Record, parent: int, slot: int, poses: np.ndarray) -> int:
    count = 0
    link = book.links[book.categories[room.pieces[parent].category].slot_link[slot]]
    for candidate in range(MAX_CANDIDATES):
        if not draft_member(room, book, link, parent, slot, candidate):
            break
        piece = room.pieces[room.count]
        for attempt in range(attempts_for(link, piece)):
            if count < len(poses) and pose_member(room, book, link, piece, attempt):
                copy_record(poses[count], piece)
                count += 1
    return count


@jit
def _propose_members(room: Record, book: Record, child: int, poses: np.ndarray) -> int:
    """Fill `poses` with the category's poses in the first free slot of each piece, unchecked. Returns their count."""
    count = 0
    for parent in range(room.placed):
        holder = room.pieces[parent]
        category = book.categories[holder.category]
        for slot in range(category.slots):
            if book.links[category.slot_link[slot]].child == child and holder.children[slot] == NONE:
                count += _propose_in_slot(room, book, parent, slot, poses[count:])
                break
    return count


@jit
def _stage_first(room: Record, book: Record, poses: np.ndarray, cuts: bool) -> int:
    for index in range(len(poses)):
        copy_record(room.pieces[room.count], poses[index])
        box = room.pieces[room.count].box
        set_box(box, box.x, box.z, box.sin, box.cos, box.half_w, box.half_d)
        if stage(room, book) and can_walk(room):
            if cuts:
                cut_to_fit(room, book)
            return index
        unstage(room, room.placed)
    return NONE


@entry_point("planner")
def plan(
    rooms: np.ndarray,
    books: np.ndarray,
    reports: np.ndarray,
    order: int,
    what: int,
    where: int,
    poses: np.ndarray,
) -> int:
    """Carry out one order on the first room. The orders share an entry point so that the search is compiled once.

    - PROPOSE_ANCHORS fills `poses` for substructure `where` or, if that is NONE, for category `what` alone. It returns
      their count.
    - PROPOSE_MEMBERS fills `poses` for category `what`, and returns their count.
    - PLACE_FIRST places the first of `poses` that is legal, and returns its index or NONE. Unless `what` is 0, the
      piece is cut to fit.
    - COMPLETE gives piece `what` those members of substructure `where` that fit.
    """
    room, book, result = rooms[0], books[0], NONE
    substructure = book.actions[what] if order == PROPOSE_ANCHORS and where == NONE else book.substructures[where]
    if order == PROPOSE_ANCHORS:
        result = _propose_anchors(room, book, substructure, poses)
    elif order == PROPOSE_MEMBERS:
        result = _propose_members(room, book, what, poses)
    elif order == PLACE_FIRST:
        result = _stage_first(room, book, poses, what != 0)
    elif stage_required(room, book, substructure, what):
        stage_optional(room, book, substructure, what)
    else:
        unstage(room, room.placed)
    if room.count > room.placed:
        commit(room, book, reports[0])
    return result
