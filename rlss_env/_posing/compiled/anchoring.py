"""Pose actions in an ordinary room: the rule book's poses are offered, in its order of preference."""

import math

import numpy as np

from rlss_env._kernel import (
    NONE,
    WAIT,
    Record,
    as_int,
    can_walk,
    copy_record,
    draft,
    entry_point,
    jit,
    pack,
    reset_cursor,
    save_witness,
    stage,
    stage_anchor,
    stage_required,
    stage_witness,
    unpack,
    unstage,
)
from rlss_env._posing.compiled.describing import describe, find_spans, read_mask, set_item

_MOST_TRIALS = 40
# Two poses that face the same way count as one if they are nearer than this.
_ALIKE = 0.3


@jit
def _list_missing(room: Record, book: Record, items: np.ndarray) -> None:
    """The important objects that are missing, each as the smallest model of its group's first category."""
    count, groups = 0, book.anchored_important & ~room.important
    for index in range(len(items)):
        items[index].is_waiting = False
    for index in range(book.category_count):
        category = book.categories[index]
        if category.important & groups and room.maximum[index] > 0:
            set_item(items[count], book, index, category.first_asset)
            find_spans(room, items[count])
            count, groups = count + 1, groups & ~category.important


@jit
def _offer(room: Record, book: Record, action: int, items: np.ndarray, offer: Record, out: np.ndarray) -> None:
    piece, own = room.pieces[room.placed], as_int(NONE)
    for index in range(len(items)):
        groups = book.categories[items[index].category].important if items[index].is_waiting else 0
        own = index if groups & book.categories[piece.category].important else own
    copy_record(offer.box, piece.box)
    offer.top, offer.asset, offer.run = piece.top, piece.asset, piece.run
    describe(room, book, items, own, room.actions[action].tier, out)


@jit
def _offer_action(
    room: Record, book: Record, action: int, items: np.ndarray, offers: np.ndarray, features: np.ndarray
) -> None:
    """An action that adds to a placed piece has one pose. So has one for which only the mask's search found a pose."""
    count, joins = 0, room.actions[action].joins
    reset_cursor(room.best_cursor, True)
    for _ in range(0 if joins else _MOST_TRIALS):
        if count == len(offers) or not stage_anchor(room, book, book.actions[action], room.best_cursor):
            break
        box, is_new = room.pieces[room.placed].box, True
        for index in range(count):
            other = offers[index].box
            is_new &= (
                math.hypot(box.x - other.x, box.z - other.z) > _ALIKE or box.sin * other.sin + box.cos * other.cos < 0.9
            )
        if is_new:
            _offer(room, book, action, items, offers[count], features[count])
            count += 1
        unstage(room, room.placed)
    if count == 0:
        stage_witness(room, book, room.joining[action] if joins else room.anchoring[action])
        can_walk(room)
        _offer(room, book, action, items, offers[0], features[0])
        offers[0].asset = NONE
        unstage(room, room.placed)


@jit
def _choose(room: Record, book: Record, action: int, offer: Record) -> None:
    """Make the pose the action's witness for adding to a piece, which the kernel's step places without a search."""
    if offer.asset == NONE and room.actions[action].joins:
        return
    if offer.asset == NONE:
        stage_witness(room, book, room.anchoring[action])
    else:
        piece = draft(room, book.actions[action].anchor, offer.asset)
        copy_record(piece.box, offer.box)
        piece.top, piece.run = offer.top, offer.run
        stage(room, book)
        stage_required(room, book, book.actions[action], room.placed)
    save_witness(room, book, room.joining[action], room.placed)
    room.actions[action].joins = True


@entry_point("search for poses")
def offer_poses(
    rooms: np.ndarray,
    books: np.ndarray,
    slots: np.ndarray,
    is_choosing: bool,
    orders: np.ndarray,
    items: np.ndarray,
    offers: np.ndarray,
    features: np.ndarray,
    masks: np.ndarray,
) -> int:
    """List each room's poses after a step. Or, if `is_choosing`, prepare the legal poses in `orders` for the next."""
    book, poses = books[0], offers.shape[2]
    for index in range(len(slots)):
        room, order = rooms[0], orders[index]
        if order == WAIT:
            continue
        unpack(room, book, slots[index])
        if is_choosing:
            _choose(room, book, order // poses, offers[index, order // poses, order % poses])
        else:
            features[index] = 0
            _list_missing(room, book, items[index])
            for action in range(book.action_count):
                if room.actions[action].tier > 0:
                    _offer_action(room, book, action, items[index], offers[index, action], features[index, action])
            read_mask(features[index], masks[index])
        if not pack(room, book, slots[index]):
            return index
    return len(slots)
