"""The action mask, and carrying out an action.

With object actions, the book holds one substructure without members for each category. Both kinds of action therefore
share one search.
"""

import numpy as np

from rlss_env._kernel.anchors import reset_cursor, stage_anchor
from rlss_env._kernel.compiling.decorators import as_int, jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_record, lowest_bit
from rlss_env._kernel.cutting import cut_to_fit
from rlss_env._kernel.layout import NONE, ON, OTHER, Record
from rlss_env._kernel.lookahead import has_an_alcove, is_worth_sparing, leaves_room, missing_important
from rlss_env._kernel.members import CHECK_WALKER, stage_member, stage_required
from rlss_env._kernel.staging import at_maximum, stage, unstage
from rlss_env._kernel.stretches import cast_all, cast_from
from rlss_env._kernel.structures import add_to_report, parent_of, root_of, tier_of
from rlss_env._kernel.walking import commit_grid
from rlss_env._kernel.witnesses import is_undisturbed, save_witness, stage_witness, still_fits

# The most poses of an anchor from which the kernel looks ahead.
_MOST_POSES = 48


@leaf
def _reaches_a_maximum(room: Record, book: Record, substructure: Record) -> bool:
    anchor = substructure.anchor
    full = at_maximum(room, book, anchor) or room.alone[anchor] >= book.categories[anchor].maximum_alone
    for position in range(substructure.required):
        full |= at_maximum(room, book, substructure.members[position].category)
    return full


@jit
def _stage_at_shared_anchor(room: Record, book: Record, substructure: Record) -> None:
    """Stage a substructure at the anchor that was found by the first action in the rule book with the same anchor."""
    copy_record(room.pieces[room.count], room.anchoring[substructure.anchor_action].pieces[0])
    if stage(room, book) and not stage_required(room, book, substructure, room.placed):
        unstage(room, room.placed)


@jit
def _tier_on_new_anchor(room: Record, book: Record, action: int) -> int:
    """The tier that the action would earn with a new anchor, or 0. It searches only if the witness no longer fits."""
    substructure, witness, state = book.actions[action], room.anchoring[action], room.actions[action]
    is_full = _reaches_a_maximum(room, book, substructure)
    if is_full or not (witness.count and still_fits(room, book, witness)):
        witness.count, searcher = 0, room.actions[substructure.anchor_action]
        if is_full:
            state.is_exhausted = True
        elif substructure.anchor_action == action:
            state.searches += 1
            state.is_exhausted = not stage_anchor(room, book, substructure, state.cursor)
        elif room.anchoring[substructure.anchor_action].count and state.searches != searcher.searches:
            state.searches = searcher.searches
            _stage_at_shared_anchor(room, book, substructure)
        if room.count > room.placed:
            save_witness(room, book, witness, room.placed)
    return witness.tier if witness.count else 0


@leaf
def _is_open(piece: Record, slot: int) -> bool:
    return piece.children[slot] == NONE and not piece.failed_slots >> slot & 1


@jit
def _stage_in_slot(room: Record, book: Record, parent: int, slot: int) -> bool:
    """Stage one member. Nothing else may be staged, so that a failure is final and the slot can be marked as failed."""
    piece = room.pieces[parent]
    awaits_sibling = book.categories[piece.category].slot_rank[slot] > 0 and piece.children[slot - 1] == NONE
    if awaits_sibling or not _is_open(piece, slot):
        return False
    if stage_member(room, book, parent, slot, CHECK_WALKER):
        return True
    piece.failed_slots |= 1 << slot
    return False


@jit
def _stage_at_anchor(room: Record, book: Record, substructure: Record, anchor: int) -> bool:
    """Stage the required members that the anchor lacks or, if it lacks none, one optional member."""
    if not stage_required(room, book, substructure, anchor):
        unstage(room, room.placed)
        return False
    for position in range(substructure.required, substructure.member_count):
        member = substructure.members[position]
        parent = parent_of(room, anchor, member)
        if room.count == room.placed and parent != NONE:
            _stage_in_slot(room, book, parent, member.slot)
    return room.count > room.placed


@jit
def _still_joins(room: Record, book: Record, action: int, anchor: int) -> bool:
    """Whether the last step's witness at this anchor still holds, because that step added to another, distant group."""
    state, witness = room.actions[action], room.joining[action]
    if not state.joined or witness.anchor != anchor or root_of(room, anchor) == root_of(room, room.placed - 1):
        return False
    is_kept = is_undisturbed(room, book, witness)
    state.joins |= is_kept
    return is_kept


@jit
def _join_substructures(room: Record, book: Record) -> None:
    """Find a witness for each substructure action that can add members to a placed anchor."""
    for anchor in range(room.placed):
        piece = room.pieces[anchor]
        category = book.categories[piece.category]
        for index in range(category.structure_count):
            action = category.structures[index]
            if room.actions[action].joins or piece.failed_substructures >> action & 1:
                continue
            if _still_joins(room, book, action, anchor):
                continue
            if _stage_at_anchor(room, book, book.substructures[action], anchor):
                save_witness(room, book, room.joining[action], anchor)
                room.actions[action].joins = True
            else:
                piece.failed_substructures |= 1 << action


@jit
def _join_objects(room: Record, book: Record) -> None:
    """Find a witness, of the highest tier, for each object action that can fill a slot of a placed piece."""
    for parent in range(room.placed):
        category = book.categories[room.pieces[parent].category]
        for slot in range(category.slots):
            action = book.links[category.slot_link[slot]].child
            if not _is_open(room.pieces[parent], slot):
                continue
            known = room.joining[action].tier if room.actions[action].joins else 0
            is_better = known == 0 or tier_of(room, book, parent, slot, room.placed) > known
            is_same = is_better and room.joining[action].pieces[0].slot == slot
            if is_same and _still_joins(room, book, action, parent):
                continue
            if is_better and _stage_in_slot(room, book, parent, slot):
                save_witness(room, book, room.joining[action], parent)
                room.actions[action].joins = True


@jit
def update_mask(room: Record, book: Record) -> None:
    """Find the highest tier that each action can earn, with a witness for it. An action of tier 0 is masked."""
    for action in range(book.action_count):
        room.actions[action].joined, room.actions[action].joins = room.actions[action].joins, False
    if book.object_actions:
        _join_objects(room, book)
    else:
        _join_substructures(room, book)
    # Most actions are exhausted. A bit set skips them with no branch that the processor would have to guess.
    alive = np.uint64(0)
    for action in range(book.action_count):
        state = room.actions[action]
        state.tier, alive = 0, alive | np.uint64(state.joins | (not state.is_exhausted)) << np.uint64(action)
    while alive:
        action, alive = lowest_bit(alive), alive & (alive - np.uint64(1))
        state = room.actions[action]
        state.tier = room.joining[action].tier if state.joins else _tier_on_new_anchor(room, book, action)


@jit
def is_over_maximum(room: Record, book: Record, action: int) -> bool:
    """Whether a masked action is masked by a maximum count, rather than by a lack of space."""
    substructure = book.actions[action]
    for anchor in range(room.placed):
        if room.pieces[anchor].category == substructure.anchor:
            for position in range(substructure.member_count):
                member = substructure.members[position]
                parent = parent_of(room, anchor, member)
                if parent != NONE and room.pieces[parent].children[member.slot] == NONE:
                    return at_maximum(room, book, member.category)
    return _reaches_a_maximum(room, book, substructure)


@jit
def _stage_sparing(room: Record, book: Record, substructure: Record, spared: int) -> bool:
    """Stage an anchor at its best pose that leaves room for the missing important objects, and for `spared`."""
    reset_cursor(room.best_cursor, True)
    trials = 0
    while not (book.looks_ahead and trials == _MOST_POSES) and stage_anchor(room, book, substructure, room.best_cursor):
        missing = missing_important(room, book)
        if missing == 0 and spared == NONE:
            return True
        fits, trials = leaves_room(room, book, missing, spared), trials + 1
        save_witness(room, book, room.spare, room.placed)
        cast_all(room, book)
        if fits:
            return stage_witness(room, book, room.spare)
    return False


@jit
def _stage_best_anchor(room: Record, book: Record, substructure: Record) -> bool:
    """Stage an anchor at its best pose. An important object prefers a pose that leaves space for the missing ones."""
    category = book.categories[substructure.anchor]
    for index in range(book.spared_count if category.important else 0):
        spared = book.spared[index]
        if is_worth_sparing(room, book, spared):
            is_staged = has_an_alcove(room, book, spared) and _stage_sparing(room, book, substructure, spared)
            room.spares_an_alcove = False
            if is_staged or _stage_sparing(room, book, substructure, spared):
                return True
    if (category.important or category.is_spared) and _stage_sparing(room, book, substructure, as_int(NONE)):
        return True
    reset_cursor(room.best_cursor, True)
    return stage_anchor(room, book, substructure, room.best_cursor)


@jit
def stage_action(room: Record, book: Record, action: int) -> None:
    """Stage a legal action at its best pose, or else at its witness's. Then add the optional members that fit."""
    joins, substructure = room.actions[action].joins, book.actions[action]
    witness = room.joining[action] if joins else room.anchoring[action]
    anchor = witness.anchor if joins else room.placed
    if joins or not _stage_best_anchor(room, book, substructure):
        stage_witness(room, book, witness)
    room.walked = room.count
    cut_to_fit(room, book)
    room.walked = room.count
    stage_optional(room, book, substructure, anchor)
    for index in range(room.placed, room.count):
        room.pieces[index].action = action


@jit
def stage_optional(room: Record, book: Record, substructure: Record, anchor: int) -> None:
    for position in range(substructure.required, substructure.member_count):
        member = substructure.members[position]
        parent = parent_of(room, anchor, member)
        if parent != NONE and _is_open(room.pieces[parent], member.slot):
            stage_member(room, book, parent, member.slot, CHECK_WALKER)


@jit
def commit(room: Record, book: Record, report: Record) -> None:
    """Make the staged pieces permanent, and add them to the grid, the shadows and the report."""
    commit_grid(room)
    room.flooded_at = room.count if room.grid.was_flooded else room.flooded_at
    cast_from(room, book, room.placed, room.pieces[room.placed].zones_before)
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        room.alone[piece.category] += piece.parent == NONE
        if piece.category != OTHER:
            add_to_report(room, book, index, report)
        if piece.relation != ON:
            room.covered += 4 * piece.box.half_w * piece.box.half_d
        if piece.run != NONE:
            room.wall_taken += 2 * piece.box.half_w
    room.placed = room.walked = room.count
