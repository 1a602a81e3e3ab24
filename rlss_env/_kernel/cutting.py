"""Cutting joinery to fit: widening staged pieces along their wall until they meet something."""

from rlss_env._kernel.compiling.decorators import as_int, jit
from rlss_env._kernel.geometry import set_box, to_frame, to_plan
from rlss_env._kernel.layout import IN_RUN, NONE, Record
from rlss_env._kernel.lookahead import leaves_room, missing_important
from rlss_env._kernel.members import run_behind
from rlss_env._kernel.staging import unstage
from rlss_env._kernel.stretches import cast_all
from rlss_env._kernel.walking import can_walk
from rlss_env._kernel.witnesses import save_witness, stage_witness

_PRECISION = 0.006


@jit
def _widen(box: Record, hand: float, length: float) -> None:
    """Move the box's right end (`hand` is 1) or its left end (-1) outward."""
    x, z = to_plan(box, hand * length / 2, 0.0)
    set_box(box, x, z, box.sin, box.cos, box.half_w + length / 2, box.half_d)


@jit
def _fits_wider(room: Record, book: Record, index: int, hand: float, length: float, groups: int) -> bool:
    """Whether all of the spare witness fits with one piece this much wider, and leaves room for the groups."""
    box = room.spare.pieces[index].box
    x, z, half_w = box.x, box.z, box.half_w
    _widen(box, hand, length)
    fits = run_behind(room, box) != NONE and stage_witness(room, book, room.spare) and can_walk(room)
    fits = fits and (groups == 0 or leaves_room(room, book, groups, as_int(NONE)))
    unstage(room, room.placed)
    set_box(box, x, z, box.sin, box.cos, half_w, box.half_d)
    return fits


@jit
def _cut_end(room: Record, book: Record, index: int, hand: float, groups: int) -> None:
    """Widen one end: as far as `widest` allows, or by up to `cut` if that closes a gap."""
    piece = room.spare.pieces[index]
    category = book.categories[piece.category]
    width, sold = 2 * piece.box.half_w, 2 * book.assets[piece.asset].half_w
    low, high = 0.0, (category.widest if category.widest else sold + category.cut) - width
    if high < _PRECISION or not _fits_wider(room, book, index, hand, _PRECISION, groups):
        return
    if _fits_wider(room, book, index, hand, high, groups):
        low = high = high if category.widest else 0.0
    while high - low > _PRECISION:
        middle = (low + high) / 2
        if _fits_wider(room, book, index, hand, middle, groups):
            low = middle
        else:
            high = middle
    _widen(piece.box, hand, low)


@jit
def cut_to_fit(room: Record, book: Record) -> None:
    """Widen the staged pieces that may be cut to fit. They stay staged, and within the hard constraints."""
    is_joinery = False
    for index in range(room.placed, room.count):
        category = book.categories[room.pieces[index].category]
        is_joinery |= category.widest + category.cut > 0
    if not is_joinery:
        return
    groups = missing_important(room, book)
    if groups and not leaves_room(room, book, groups, as_int(NONE)):
        groups = 0
    save_witness(room, book, room.spare, room.placed)
    for index in range(room.spare.count):
        piece = room.spare.pieces[index]
        category = book.categories[piece.category]
        for hand in (-1.0, 1.0):
            # A row that has turned a corner may overlap its parent, so nothing would stop it on that side.
            parent = room.pieces[max(piece.parent, 0)].box
            is_inward = piece.relation == IN_RUN and hand * to_frame(piece.box, parent.x, parent.z)[0] > 0
            if category.widest + category.cut > 0 and not is_inward:
                _cut_end(room, book, index, hand, groups)
    cast_all(room, book)
    stage_witness(room, book, room.spare)
