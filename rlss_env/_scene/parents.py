"""Keeping each piece's `parent`, which is an index, right while pieces come and go."""

from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from typing import get_args

from msgspec.structs import replace

from rlss_env._scene.room import Piece, Relation, Room
from substructures._files import InputError

# A child in one of these relations goes wherever its parent goes.
CARRIED = ("on", "in", "tucked")
_RELATIONS = (None, *get_args(Relation))


def parent_faults(room: Room) -> Iterator[tuple[int, str]]:
    """The index of each piece whose parent or relation cannot be, and a sentence about it."""
    for index, piece in enumerate(room.pieces):
        parent, relation = piece.parent, piece.relation
        if relation not in _RELATIONS:
            fault = f"has the relation {relation!r}, which is none of {', '.join(get_args(Relation))}"
        elif parent is None:
            fault = f"has the relation {relation!r}, but no parent" if relation else ""
        elif isinstance(parent, int | Integral) and 0 <= parent < index:
            fault = ""
        else:
            fault = "is its own parent" if parent == index else f"has the parent {parent!r}"
            fault += ", and a parent is the index of an earlier piece of the room"
        if fault:
            name = f"{piece.category} {piece.id!r}" if piece.id else f"{piece.category} at index {index}"
            yield index, f"The {name} {fault}. `House.add`, `move` and `remove` keep parents right."


def check_parents(rooms: Sequence[Room]) -> None:
    for room in rooms:
        for _, fault in parent_faults(room):
            raise InputError(f"room {room.outline.id!r}: {fault}")


def selected(pieces: Sequence[Piece], indices: Sequence[int]) -> tuple[Piece, ...]:
    """The pieces with these indices, and parents before their children. One whose parent is not among them has none."""
    wanted, places, result = set(indices), dict[int, int](), list[Piece]()
    for first in indices:
        line, index = [], first
        while index in wanted:
            wanted.remove(index)
            line.append(index)
            index = -1 if (parent := pieces[index].parent) is None else parent
        for index in reversed(line):
            piece, places[index] = pieces[index], len(result)
            parent = None if piece.parent is None else places.get(piece.parent)
            if parent != piece.parent:
                piece = replace(piece, parent=parent, relation=None if parent is None else piece.relation)
            result.append(piece)
    return tuple(result)


def contents_in(pieces: Sequence[Piece]) -> list[int]:
    """The indices of what is in another piece, or rests on something that is."""
    found: dict[int | None, None] = {}
    for index, piece in enumerate(pieces):
        if piece.parent is not None and (piece.relation == "in" or (piece.relation == "on" and piece.parent in found)):
            found[index] = None
    return [index for index in found if index is not None]


def without_contents(room: Room) -> Room:
    inside = set(contents_in(room.pieces))
    others = [index for index in range(len(room.pieces)) if index not in inside]
    return replace(room, pieces=selected(room.pieces, others)) if inside else room


def with_contents_of(old: Room, room: Room) -> Room:
    """The room with the contents that `old` has for its pieces, which are known by their ids."""
    pieces, places = list(room.pieces), {piece.id: index for index, piece in enumerate(room.pieces)}
    for piece in (old.pieces[index] for index in contents_in(old.pieces)):
        if (parent := places.get(old.pieces[piece.parent or 0].id)) is not None and piece.id not in places:
            places[piece.id] = len(pieces)
            pieces.append(replace(piece, parent=parent))
    return replace(room, pieces=tuple(pieces))


def without(room: Room, is_unwanted: Callable[[Piece], bool]) -> Room:
    """Remove unwanted pieces, and what they carry. Their other children stay, with no parent."""
    going: set[int] = set()
    for index, piece in enumerate(room.pieces):
        if is_unwanted(piece) or (piece.parent in going and piece.relation in CARRIED):
            going.add(index)
    return replace(room, pieces=selected(room.pieces, [k for k in range(len(room.pieces)) if k not in going]))
