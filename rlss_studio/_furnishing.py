"""Asking the agent for layouts around what the user has locked."""

import contextlib
import re
import threading
import warnings

from msgspec.structs import replace

import rlss
import rlss_env
from rlss import House, InputError, Piece
from rlss_studio._draft import Alternative, Draft
from rlss_studio._wishes import brief_of

ALTERNATIVES = 4
_WARMING = threading.Lock()
_REMARK = re.compile(r"(?:alternative (\d+): )?(.*)", re.IGNORECASE | re.DOTALL)


def warm_up() -> None:
    """Load and compile the agent while the user draws."""
    outline = rlss_env.make_outline([(0, 0), (0, 4), (4, 4), (4, 0)], [[(0.2, 0), (1.1, 0)]], room_type="bedroom")
    with _WARMING, contextlib.suppress(InputError):
        rlss.validate(rlss.furnish(House((rlss.Room(outline),))), advice=True)


def with_lock(house: House, ids: set[str | None], is_locked: bool) -> House:
    def changed(piece: Piece) -> Piece:
        return replace(piece, fixed=is_locked or piece.leads_to is not None) if piece.id in ids else piece

    return replace(house, rooms=tuple(replace(x, pieces=tuple(map(changed, x.pieces))) for x in house.rooms))


def alternatives(draft: Draft, seed: int) -> list[Alternative]:
    """The user's own furniture is placed anew, unless it is locked or in a locked room."""
    house, notes = draft.home, draft.notes
    rooms = [room for room in house.rooms if room.outline.id not in notes.locked_rooms]
    if not rooms:
        raise InputError("Every room is locked. Unlock one, to furnish it again.")
    loose = {piece.id: piece for room in rooms for piece in room.pieces if not piece.fixed}
    again = [replace(each, size=loose[each.id].size) for each in notes.own if each.id in loose]
    for each in again:
        house = house.remove(str(each.id)) if house.find(each.id) else house
    house = replace(house, unplaced=(*house.unplaced, *again))
    locked = [str(x.id) for room in rooms for x in room.pieces if x.fixed]
    ids = [room.outline.id for room in rooms] if notes.locked_rooms else None
    with _WARMING, warnings.catch_warnings(record=True) as caught:
        found = rlss.alternatives(
            house,
            ALTERNATIVES,
            seed=seed,
            goal=notes.goal,
            brief=brief_of(notes.wishes),
            keep=locked,
            rooms=ids,
            clutter="low",
        )
    said = [_REMARK.fullmatch(str(each.message)) for each in caught if issubclass(each.category, UserWarning)]
    return [
        Alternative(
            with_lock(each, {own.id for own in house.unplaced}, False),
            tuple(remark[2] for remark in said if remark and remark[1] in (None, str(number))),
        )
        for number, each in enumerate(found, 1)
    ]
