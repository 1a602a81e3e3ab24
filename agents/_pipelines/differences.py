"""How much two layouts of a room differ."""

import math
from collections.abc import Mapping, Sequence

from rlss_env._scene import GIVEN, Piece, Room, lies_flat, record_of, stands_on_floor
from substructures import InputError
from substructures._sums import sum_in_order

# A main piece covers at least this many square metres, and it has moved if it is this many metres away.
_MAIN, _FAR = 0.3, 0.6
# Layouts in which less than this share has moved are much alike.
_ALIKE = 0.2
MOST_ALTERNATIVES = 12


def _main_pieces(room: Room) -> list[Piece]:
    """What the user gave cannot move, so it does not count."""
    standing = (x for x in room.pieces if stands_on_floor(x) and not lies_flat(x) and x.substructure != GIVEN)
    return [piece for piece in standing if piece.size[0] * piece.size[1] >= _MAIN]


def _is_in_place(piece: Piece, others: Sequence[Piece]) -> bool:
    """A piece of the same sort will do: a dresser in place of a wardrobe is no new layout."""
    sort = record_of(piece).tags[:1]
    return any(math.dist(piece.center, x.center) < _FAR and record_of(x).tags[:1] == sort for x in others)


def share_moved(rooms: Sequence[Room], before: Sequence[Room]) -> float:
    """The share of the rooms' main pieces, by footprint, that stand elsewhere than `before`. It is 0 with none."""
    areas = [
        (piece.size[0] * piece.size[1], _is_in_place(piece, others))
        for room, others in zip(rooms, map(_main_pieces, before), strict=True)
        for piece in _main_pieces(room)
    ]
    return sum_in_order(area for area, stays in areas if not stays) / (sum_in_order(area for area, _ in areas) or 1)


def check_count(count: int) -> None:
    if not (isinstance(count, int) and 1 <= count <= MOST_ALTERNATIVES):
        raise InputError(f"The count of alternatives is {count!r}. Give a whole number from 1 to {MOST_ALTERNATIVES}.")


def notes_on_likeness(rooms: Mapping[int, Room], earlier: Sequence[Mapping[int, Room]]) -> list[str]:
    """Own up to an alternative that is a near copy. Rooms are by their index in the house."""
    for number, other in enumerate(earlier if rooms else (), 1):
        before = [other.get(index, Room(room.outline)) for index, room in rooms.items()]
        if share_moved(list(rooms.values()), before) < _ALIKE:
            return [f"It is much like alternative {number}, since no other layout as good was found."]
    return []
