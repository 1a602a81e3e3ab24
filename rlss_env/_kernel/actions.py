"""What each action would place, and placing it.

With object actions, the book holds one substructure without members per category, so both modes share a search.
"""

from rlss_env._kernel.anchors import stage_anchor
from rlss_env._kernel.jit import inlined, jit
from rlss_env._kernel.layout import NONE, Record
from rlss_env._kernel.members import WALK, stage_member, stage_required
from rlss_env._kernel.staging import at_maximum, stage, unstage
from rlss_env._kernel.structures import parent_of, tier_of
from rlss_env._kernel.walking import can_walk


@jit
def _remember(room: Record, book: Record, witness: Record, anchor: int) -> None:
    """Move the staged pieces into the witness."""
    witness.count, witness.base, witness.anchor, witness.tier = room.count - room.placed, room.placed, anchor, 0
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        witness.pieces[index - room.placed] = piece
        witness.tier = max(witness.tier, tier_of(room, book, piece.parent, piece.slot, index))
    unstage(room, room.placed)


@jit
def _replay(room: Record, book: Record, witness: Record) -> bool:
    """Stage the witness's pieces again, if they still fit."""
    for index in range(witness.count):
        room.pieces[room.count] = witness.pieces[index]
        piece = room.pieces[room.count]
        if piece.parent >= witness.base:
            piece.parent += room.placed - witness.base
        if not stage(room, book):
            return False
    return witness.count > 0


@jit
def _lacks_room_in_count(room: Record, book: Record, substructure: Record) -> bool:
    full = at_maximum(room, book, substructure.anchor)
    for position in range(substructure.required):
        full |= at_maximum(room, book, substructure.members[position].category)
    return full


@inlined
def _tier_on_new_anchor(room: Record, book: Record, action: int) -> int:
    substructure, witness = book.entries[action], room.fresh[action]
    if _lacks_room_in_count(room, book, substructure):
        return 0
    still_fits = _replay(room, book, witness) and can_walk(room)
    unstage(room, room.placed)
    if not still_fits:
        stage_anchor(room, book, substructure, room.actions[action].cursor)
        _remember(room, book, witness, room.placed)
    return witness.tier


@jit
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


@inlined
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


@inlined
def _join_substructures(room: Record, book: Record) -> None:
    for anchor in range(room.placed):
        piece = room.pieces[anchor]
        category = book.categories[piece.category]
        for index in range(category.structure_count):
            action = category.structures[index]
            if room.actions[action].joins or piece.dead_substructures >> action & 1:
                continue
            if _stage_at_anchor(room, book, book.substructures[action], anchor):
                _remember(room, book, room.joining[action], anchor)
                room.actions[action].joins = True
            else:
                piece.dead_substructures |= 1 << action


@inlined
def _join_objects(room: Record, book: Record) -> None:
    for parent in range(room.placed):
        category = book.categories[room.pieces[parent].category]
        for slot in range(category.slots):
            action = book.links[category.slot_link[slot]].child
            if not _is_open(room.pieces[parent], slot):
                continue
            known = room.joining[action].tier if room.actions[action].joins else 0
            is_better = known == 0 or tier_of(room, book, parent, slot, room.placed) > known
            if is_better and _stage_in_slot(room, book, parent, slot):
                _remember(room, book, room.joining[action], parent)
                room.actions[action].joins = True


@inlined
def survey(room: Record, book: Record) -> None:
    """Find the highest tier open to each action, with a witness for it."""
    for action in range(book.action_count):
        room.actions[action].joins = False
    if book.object_actions:
        _join_objects(room, book)
    else:
        _join_substructures(room, book)
    for action in range(book.action_count):
        state = room.actions[action]
        state.tier = room.joining[action].tier if state.joins else _tier_on_new_anchor(room, book, action)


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


@inlined
def stage_action(room: Record, book: Record, action: int) -> None:
    """Stage an allowed action's witness, and then its optional members where they fit."""
    joins, substructure = room.actions[action].joins, book.entries[action]
    witness = room.joining[action] if joins else room.fresh[action]
    anchor = witness.anchor if joins else room.placed
    _replay(room, book, witness)
    room.walked, witness.count = room.count, 0
    for position in range(substructure.required, substructure.member_count):
        member = substructure.members[position]
        parent = parent_of(room, anchor, member)
        if parent != NONE and _is_open(room.pieces[parent], member.slot):
            stage_member(room, book, parent, member.slot, WALK)
