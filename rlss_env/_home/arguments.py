"""Checking what a caller gives to an edit or a query, and finding or making the pieces that it names."""

import difflib
from collections.abc import Sequence
from itertools import count
from numbers import Real
from typing import Any, NamedTuple

from msgspec.structs import replace

from rlss_env._geometry import FARTHEST, MOST_ACROSS
from rlss_env._scene import Piece, Point, Room, record_of
from substructures._catalogs import real_asset, real_id, record, records, spelling
from substructures._files import LONGEST_NAME, InputError, canonical, suggest


class Place(NamedTuple):
    """Where a piece is listed: the index of its room, and its own among that room's pieces."""

    room: int
    piece: int


def place_of(rooms: Sequence[Room], id: str | Piece) -> Place:
    id = str(id.id) if isinstance(id, Piece) else id
    for number, room in enumerate(rooms):
        for index, piece in enumerate(room.pieces):
            if piece.id == id:
                return Place(number, index)
    pieces, name = [piece for room in rooms for piece in room.pieces], str(id)[:100]
    close = [x.id for x in pieces if x.category == name] or difflib.get_close_matches(name, [str(x.id) for x in pieces])
    hint = f"Did you mean {close[0]!r}? " if close else ""
    raise InputError(f"No piece has the id {name!r}. {hint}`find` gives pieces, and each has an `id`.")


def number(name: str, value: Any, least: float = -FARTHEST, most: float = FARTHEST) -> float:
    if not (isinstance(value, Real) and least <= float(value) <= most):
        raise InputError(f"`{name}` has {str(value)[:40]!r}. Give a number from {least:,g} to {most:,g}.")
    return float(value)


def _numbers(name: str, value: Any, form: Sequence[str], *limits: float) -> list[float]:
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != len(form):
        raise InputError(f"`{name}` is {str(value)[:40]}. Give ({', '.join(form)}) in metres.")
    return [number(name, each, *limits) for each in value]


def point(name: str, value: Any) -> Point:
    x, z = _numbers(name, value, ("x", "z"))
    return x, z


def measures(value: Any) -> tuple[float, float, float]:
    width, depth, height = _numbers("size", value, ("width", "depth", "height"), 0.0, MOST_ACROSS)
    return width, depth, height


def degrees(value: Any) -> float:
    return number("yaw", value) % 360


def is_called(piece: Piece, name: str) -> bool:
    own = record_of(piece)
    return spelling(str(name)) in map(spelling, (piece.category, own.name, *own.tags, *own.names.en))


def new_piece(
    rooms: Sequence[Room],
    what: str | Piece,
    size: Sequence[float] | None,
    id: str | None,
    reserved: Sequence[str | None] = (),
) -> Piece:
    """A piece with no parent, and an id that no other has. One that is made from a word stands at the origin."""
    taken = {piece.id for room in rooms for piece in room.pieces}.union(reserved)
    if id is not None and not (isinstance(id, str) and 0 < len(id) <= LONGEST_NAME and id not in taken):
        fault = "is taken" if isinstance(id, str) and id in taken else f"is not a text of 1 to {LONGEST_NAME} letters"
        raise InputError(f"The id {str(id)[:100]!r} {fault}. Give another, or leave it out.")
    piece = what if isinstance(what, Piece) else _usual(what, has_a_size=size is not None)
    spare = (f"{piece.category[:100]}-{number}" for number in count(1))
    return replace(
        piece,
        center=point("center", piece.center),
        size=measures(piece.size if size is None else size),
        yaw=degrees(piece.yaw),
        parent=None,
        relation=None,
        id=id or (piece.id not in taken and piece.id) or next(name for name in spare if name not in taken),
        fixed=True,
    )


def _usual(word: str, has_a_size: bool) -> Piece:
    """A piece of the middle size of its category. One of an unknown category is a plain box."""
    if not (isinstance(word, str) and 0 < len(word.strip()) <= LONGEST_NAME):
        raise InputError(f"Cannot add {str(word)[:100]!r}. Give a category such as 'sofa', or a `Piece`.")
    own = record(canonical(word))
    if not (own.sizes or has_a_size):
        raise InputError(f"No size is known of {word[:100]!r}. {suggest(own.name, records())} Or give its `size`.")
    size = own.sizes[len(own.sizes) // 2] if own.sizes else (0.0, 0.0, 0.0)
    model = real_asset(real_id(own.name), size)
    return Piece(own.name, (0.0, 0.0), size, 0.0, asset_id=model.id if model else None)
