"""What each action would place, and placing it.

With object actions, the book holds one substructure without members per category, so both modes share a search.
"""

from rlss_env._kernel.anchors import rewind, stage_anchor
from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.layout import NONE, ON, OTHER, Record
from rlss_env._kernel.members import WALK, stage_member, stage_required
from rlss_env._kernel.prefetching import fetch_action
from rlss_env._kernel.staging import at_maximum, stage, unstage
from rlss_env._kernel.stretches import cast_all, cast_from
from rlss_env._kernel.structures import credit, parent_of, root_of, tier_of
from rlss_env._kernel.walking import keep_walk
from rlss_env._kernel.witnesses import is_undisturbed, remember, replay, still_fits


@leaf
def _lacks_room_in_count(room: Record, book: Record, substructure: Record) -> bool:
    anchor = substructure.anchor
    full = at_maximum(room, book, anchor) or room.alone[anchor] >= book.categories[anchor].maximum_alone
    for position in range(substructure.required):
        full |= at_maximum(room, book, substructure.members[position].category)
    return full


@jit
def _stage_at_leaders_anchor(room: Record, book: Record, substructure: Record) -> None:
    """Substructures that share an anchor share one search for it: that of the first in the rule book."""
    copy_record(room.pieces[room.count], room.fresh[substructure.leader].pieces[0])
    if stage(room, book) and not stage_required(room, book, substructure, room.placed):
        unstage(room, room.placed)


@jit
def _tier_on_new_anchor(room: Record, book: Record, action: int) -> int:
    substructure, witness, state = book.entries[action], room.fresh[action], room.actions[action]
    if _lacks_room_in_count(room, book, substructure) or not (witness.count and still_fits(room, book, witness)):
        witness.count, leader = 0, room.actions[substructure.leader]
        if _lacks_room_in_count(room, book, substructure):
            state.is_spent = True
        elif substructure.leader == action:
            state.searches += 1
            state.is_spent = not stage_anchor(room, book, substructure, state.cursor)
        elif room.fresh[substructure.leader].count and state.searches != leader.searches:
            state.searches = leader.searches
            _stage_at_leaders_anchor(room, book, substructure)
        if room.count > room.placed:
            remember(room, book, witness, room.placed)
    return witness.tier if witness.count else 0


@leaf
def _is_open(piece: Record, slot: int) -> bool:
    return piece.children[slot] == NONE and not piece.dead_slots >> slot & 1


@jit
def _stage_in_slot(room: Record, book: Record, parent: int, slot: int) -> bool:
    """Stage a single member while nothing else is staged, so that a failure is final."""
    piece = room.pieces[parent]
    awaits_sibling = book.categories[piece.category].slot_rank[slot] > 0 and piece.children[slot - 1] == NONE
    if awaits_sibling or not _is_open(piece, slot):
        return False
    if stage_member(room, book, parent, slot, WALK):
        return True
    piece.dead_slots |= 1 << slot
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
    """Whether the last step's witness at this anchor holds, as that step went to another group and far away."""
    state, witness = room.actions[action], room.joining[action]
    if not state.joined or witness.anchor != anchor or root_of(room, anchor) == root_of(room, room.placed - 1):
        return False
    is_kept = is_undisturbed(room, book, witness)
    state.joins |= is_kept
    return is_kept


@jit
def _join_substructures(room: Record, book: Record) -> None:
    for anchor in range(room.placed):
        piece = room.pieces[anchor]
        category = book.categories[piece.category]
        for index in range(category.structure_count):
            action = category.structures[index]
            if room.actions[action].joins or piece.dead_substructures >> action & 1:
                continue
            if _still_joins(room, book, action, anchor):
                continue
            if _stage_at_anchor(room, book, book.substructures[action], anchor):
                remember(room, book, room.joining[action], anchor)
                room.actions[action].joins = True
            else:
                piece.dead_substructures |= 1 << action


@jit
def _join_objects(room: Record, book: Record) -> None:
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
                remember(room, book, room.joining[action], parent)
                room.actions[action].joins = True


@jit
def survey(room: Record, book: Record, following: Record) -> None:
    """Find the highest tier open to each action, with a witness for it."""
    for action in range(book.action_count):
        room.actions[action].joined, room.actions[action].joins = room.actions[action].joins, False
    if book.object_actions:
        _join_objects(room, book)
    else:
        _join_substructures(room, book)
    for action in range(book.action_count):
        fetch_action(following, action)
        state = room.actions[action]
        state.tier = (
            room.joining[action].tier
            if state.joins
            else 0
            if state.is_spent
            else _tier_on_new_anchor(room, book, action)
        )


@jit
def is_over_maximum(room: Record, book: Record, action: int) -> bool:
    """Whether a masked action is masked by a count, and not by a lack of space."""
    substructure = book.entries[action]
    for anchor in range(room.placed):
        if room.pieces[anchor].category == substructure.anchor:
            for position in range(substructure.member_count):
                member = substructure.members[position]
                parent = parent_of(room, anchor, member)
                if parent != NONE and room.pieces[parent].children[member.slot] == NONE:
                    return at_maximum(room, book, member.category)
    return _lacks_room_in_count(room, book, substructure)


@jit
def _missing_essentials(room: Record, book: Record) -> int:
    """The groups of important objects that need an anchor and have none, placed or staged."""
    missing = book.anchored_important
    for index in range(room.count):
        missing &= ~book.categories[room.pieces[index].category].important
    return missing


@jit
def _leaves_room_for(room: Record, book: Record, groups: int) -> bool:
    """Whether an anchor of each of these groups would still fit beside the staged pieces."""
    staged = room.count
    cast_all(room, book)
    for action in range(book.action_count):
        entry = book.entries[action]
        if entry.leader == action and groups & book.categories[entry.anchor].important:
            rewind(room.trial, False)
            if stage_anchor(room, book, entry, room.trial):
                groups &= ~book.categories[entry.anchor].important
                unstage(room, staged)
    return groups == 0


@jit
def _stage_best_anchor(room: Record, book: Record, substructure: Record) -> bool:
    """An important object takes the best pose that leaves room for the other ones, if any pose does."""
    for considerate in (book.categories[substructure.anchor].important != 0, False):
        rewind(room.best, True)
        while stage_anchor(room, book, substructure, room.best):
            missing = _missing_essentials(room, book) if considerate else 0
            if missing == 0:
                return True
            fits = _leaves_room_for(room, book, missing)
            remember(room, book, room.spare, room.placed)
            cast_all(room, book)
            if fits:
                return replay(room, book, room.spare)
        if not considerate:
            break
    return False


@jit
def stage_action(room: Record, book: Record, action: int) -> None:
    """Stage an allowed action at its best pose or else its witness's, and then its optional members where they fit."""
    joins, substructure = room.actions[action].joins, book.entries[action]
    witness = room.joining[action] if joins else room.fresh[action]
    anchor = witness.anchor if joins else room.placed
    if joins or not _stage_best_anchor(room, book, substructure):
        replay(room, book, witness)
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
            stage_member(room, book, parent, member.slot, WALK)


@jit
def commit(room: Record, book: Record, report: Record) -> None:
    """Make the staged pieces stand for good."""
    keep_walk(room)
    room.settled = room.count if room.grid.was_flooded else room.settled
    cast_from(room, book, room.placed, room.pieces[room.placed].zones_before)
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        room.alone[piece.category] += piece.parent == NONE
        if piece.category != OTHER:
            credit(room, book, index, report)
        if piece.relation != ON:
            room.covered += 4 * piece.box.half_w * piece.box.half_d
        if piece.run != NONE:
            room.wall_taken += 2 * piece.box.half_w
    room.placed = room.walked = room.count
