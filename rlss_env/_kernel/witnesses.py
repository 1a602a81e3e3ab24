"""A witness: pieces that an action could place. While they fit, the action stays allowed without a search."""

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.layout import FACING, ON, Record
from rlss_env._kernel.staging import stage, unstage
from rlss_env._kernel.structures import tier_of
from rlss_env._kernel.walking import can_walk, may_cover_a_target, walkers_reach
from substructures._rules import MAX_PIECES


@leaf
def _note_check(room: Record, witness: Record) -> None:
    witness.checked, witness.is_local = room.placed, True
    for index in range(witness.count):
        relation = witness.pieces[index].relation
        witness.is_local &= relation == ON or (relation != FACING and not room.grid.was_flooded)


@jit
def remember(room: Record, book: Record, witness: Record, anchor: int) -> None:
    """Move the staged pieces into the witness."""
    witness.count, witness.base, witness.anchor, witness.tier = (
        room.count - room.placed,
        room.placed,
        anchor,
        0,
    )
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        copy_record(witness.pieces[index - room.placed], piece)
        witness.tier = max(witness.tier, tier_of(room, book, piece.parent, piece.slot, index))
    _note_check(room, witness)
    unstage(room, room.placed)


@jit
def replay(room: Record, book: Record, witness: Record) -> bool:
    """Stage the witness's pieces again, if they still fit."""
    for index in range(witness.count):
        copy_record(room.pieces[room.count], witness.pieces[index])
        piece = room.pieces[room.count]
        if piece.parent >= witness.base:
            piece.parent += room.placed - witness.base
        if not stage(room, book):
            return False
    return True


@leaf
def _kept_free(category: Record) -> float:
    return max(category.clearance, category.elbow_room)


@jit
def is_undisturbed(room: Record, book: Record, witness: Record) -> bool:
    """Whether all that was placed since the last check is too far away to matter."""
    if not witness.is_local or room.settled > witness.checked or room.placed + witness.count > MAX_PIECES:
        return False
    for own in range(witness.count):
        piece = witness.pieces[own]
        for index in range(witness.checked, room.placed):
            new = room.pieces[index]
            is_rival = book.categories[piece.category].rivals >> new.category & 1
            if new.relation == FACING or new.category == piece.category or is_rival:
                return False
            if ON in (new.relation, piece.relation):
                continue
            a, b = piece.box, new.box
            apart = max(abs(a.x - b.x) - a.span_x - b.span_x, abs(a.z - b.z) - a.span_z - b.span_z)
            kept = max(_kept_free(book.categories[piece.category]), _kept_free(book.categories[new.category]))
            # A zone or a target of a turned piece reaches further along an axis, by up to its diagonal.
            scale = max(abs(a.sin) + abs(a.cos), abs(b.sin) + abs(b.cos))
            if apart < scale * max(kept, walkers_reach(room.grid)):
                return False
        if piece.relation != ON and may_cover_a_target(room, piece.box):
            return False
    witness.checked = room.placed
    return True


@jit
def still_fits(room: Record, book: Record, witness: Record) -> bool:
    if is_undisturbed(room, book, witness):
        return True
    fits = replay(room, book, witness) and can_walk(room)
    _note_check(room, witness)
    unstage(room, room.placed)
    return fits
