"""Witnesses: the pieces that an action could place. While they still fit, the action stays legal without a search."""

from rlss_env._kernel.compiling.decorators import jit, leaf
from rlss_env._kernel.compiling.intrinsics import copy_record
from rlss_env._kernel.geometry import bounds_gap
from rlss_env._kernel.layout import FACING, ON, Record
from rlss_env._kernel.staging import stage, unstage
from rlss_env._kernel.structures import tier_of
from rlss_env._kernel.walking import can_walk, interaction_distance, may_cover_a_target
from substructures._rules import MAX_PIECES


@leaf
def _note_check(room: Record, witness: Record) -> None:
    witness.checked, witness.is_local = room.placed, True
    for index in range(witness.count):
        relation = witness.pieces[index].relation
        witness.is_local &= relation == ON or (relation != FACING and not room.grid.was_flooded)


@jit
def save_witness(room: Record, book: Record, witness: Record, anchor: int) -> None:
    """Copy the staged pieces into the witness, and unstage them."""
    witness.count, witness.base, witness.anchor, witness.tier = (room.count - room.placed, room.placed, anchor, 0)
    for index in range(room.placed, room.count):
        piece = room.pieces[index]
        copy_record(witness.pieces[index - room.placed], piece)
        witness.tier = max(witness.tier, tier_of(room, book, piece.parent, piece.slot, index))
    _note_check(room, witness)
    unstage(room, room.placed)


@jit
def stage_witness(room: Record, book: Record, witness: Record) -> bool:
    """Stage the witness's pieces again. Returns False at the first that no longer fits."""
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
    """Whether every piece placed since the witness was last checked is too far away to affect it."""
    if not witness.is_local or room.flooded_at > witness.checked or room.placed + witness.count > MAX_PIECES:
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
            kept = max(_kept_free(book.categories[piece.category]), _kept_free(book.categories[new.category]))
            # The zones and targets of a rotated piece reach further along an axis, by up to their diagonal.
            scale = max(abs(a.sin) + abs(a.cos), abs(b.sin) + abs(b.cos))
            if bounds_gap(a, b) < scale * max(kept, interaction_distance(room.grid)):
                return False
        if piece.relation != ON and may_cover_a_target(room, piece.box):
            return False
    witness.checked = room.placed
    return True


@jit
def still_fits(room: Record, book: Record, witness: Record) -> bool:
    if is_undisturbed(room, book, witness):
        return True
    fits = stage_witness(room, book, witness) and can_walk(room)
    _note_check(room, witness)
    unstage(room, room.placed)
    return fits
