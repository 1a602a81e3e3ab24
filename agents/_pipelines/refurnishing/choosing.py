"""Which rooms and pieces of a house the user means by a name: those to furnish, to keep and to free."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice

from msgspec.structs import replace

from rlss_env._fitting_out import fitted_kitchen
from rlss_env._formats import StoredHouse, make_brief, read_house
from rlss_env._geometry import relations_of
from rlss_env._home import is_called
from rlss_env._planning import Brief, Count, Exclusion, check_brief, names_room
from rlss_env._scene import RESTING, Room, selected
from substructures import InputError, newest_edition, room_types
from substructures._catalogs import records, room_record, room_records
from substructures._files import canonical, suggest

ALL = "all"
# Of a data set, so many houses are searched for a name before it is taken for a slip.
_MOST_SEARCHED = 1000


def names_in(texts: str | Iterable[str] | None, flag: str) -> tuple[str, ...]:
    """Names from a list, or from a text with commas."""
    listed = [texts] if isinstance(texts, str) or not isinstance(texts, Iterable) else list(texts)
    if texts is not None and not all(isinstance(text, str) for text in listed):
        raise InputError(f"{flag}: expected text or a list of texts.")
    return tuple(name for text in listed if text for part in re.split(r"[,;\n]", text) if (name := part.strip()))


def means_all(names: Sequence[str]) -> bool:
    return ALL in map(str.lower, names)


@lru_cache(maxsize=256)
def _in_briefs(name: str) -> str | None:
    """The name as a brief spells it, if a brief may use it."""
    try:
        return make_brief(exclude=[name]).exclusions[0].name
    except (InputError, IndexError):
        return None


def named_in(room: Room, names: Sequence[str]) -> set[int]:
    """The indices of the pieces that have one of these ids, categories or everyday names, or that are in that room."""
    return set(range(len(room.pieces))) if means_all(names) else {k for name in names for k in _named(room, name)}


def _named(room: Room, name: str) -> Iterator[int]:
    word, plain = _in_briefs(name), canonical(name)
    for index, piece in enumerate(room.pieces):
        if name.casefold() == (piece.id or "").casefold() or plain == canonical(piece.category):
            yield index
        elif word is not None:
            [(_, is_absent)] = check_brief(Room(room.outline, (piece,)), Brief(exclusions=(Exclusion(word),)))
            yield from () if is_absent else (index,)
        elif is_called(piece, name) or names_room(name, room.outline):
            yield index
    # A kitchen may also stand in a room of another type.
    if word is None and plain in room_records() and room_record(plain).purpose == "cooking":
        yield from fitted_kitchen(room)


def number_of(name: str, room: Room) -> int:
    return sum(check_brief(Room(room.outline, (piece,)), Brief((Count(name),)))[0][1] for piece in room.pieces)


def freed(room: Room, indices: Iterable[int]) -> Room:
    """The room in which these pieces are no longer fixed. Stairs that join two storeys stay so."""
    named = {k for k in indices if not room.pieces[k].leads_to}
    return replace(room, pieces=tuple(replace(x, fixed=False) if k in named else x for k, x in enumerate(room.pieces)))


def staying_in(room: Room, kept: Collection[int], carried: Collection[str] = RESTING) -> list[int]:
    """The indices of what is fixed or `kept`, of what those rest on, and of what is `carried` by the kept ones."""
    staying, fixed = sorted(kept), [k for k, piece in enumerate(room.pieces) if piece.fixed or piece.leads_to]
    links = relations_of(room.pieces) if staying or fixed else []
    carriers = {k: link.parent for k, link in enumerate(links) if link and link.relation in carried}
    for index in staying:
        staying += [k for k, parent in carriers.items() if parent == index and k not in staying]
    staying += [k for k in fixed if k not in staying]
    for index in staying:
        if (link := links[index]) and link.relation in RESTING and link.parent not in staying:
            staying.append(link.parent)
    return sorted(staying)


def cleared(room: Room, keep: Sequence[str] | None) -> Room:
    """The room with only the pieces that stay. None keeps all."""
    return room if keep is None else replace(room, pieces=selected(room.pieces, staying_in(room, named_in(room, keep))))


def check_names(
    houses: Iterable[StoredHouse | InputError], names: Mapping[str, Sequence[str]], known: Collection[str] = ()
) -> Iterator[StoredHouse | InputError]:
    """Return the same houses, once each name has been found in one of them. `names` are by the flag that gave them.

    A kind of object need not be there, and nor need a `known` category of the user's. The flag `room` names rooms.
    """
    houses, read, held = iter(houses), list[StoredHouse | InputError](), set[str]()
    sought = [
        (flag, name)
        for flag, listed in names.items()
        for name in listed
        if flag == "room" or not (name.lower() == ALL or _in_briefs(name) or canonical(name) in known)
    ]
    for house in islice(houses, _MOST_SEARCHED if sought else 0):
        read.append(house)
        for room in _rooms_of(house):
            held |= {room.outline.id, *(str(x) for piece in room.pieces for x in (piece.id, piece.category))}
            sought = [(flag, name) for flag, name in sought if not _holds(room, name, flag == "room")]
        if not sought:
            break
    # If nothing could be read, that is the error to show.
    for flag, name in sought if held else ():
        raise unknown_name(flag, name, held)
    return chain(read, houses)


def unknown_name(flag: str, name: str, held: Collection[str]) -> InputError:
    if flag == "room":
        remedy = suggest(name := name[3:], {*held, *room_types(edition=newest_edition())})
        return InputError(f"Unknown room type {name[:100]!r}, and no room has that id. {remedy}")
    remedy = suggest(name, {*held, *records()})
    return InputError(f"{flag}: {name[:100]!r} is not a kind of object, and no piece or room has that id. {remedy}")


def _rooms_of(house: StoredHouse | InputError) -> tuple[Room, ...]:
    try:
        return () if isinstance(house, InputError) else read_house(house.data, house.name, []).rooms
    except InputError:
        return ()


def _holds(room: Room, name: str, is_a_room: bool) -> bool:
    return names_room(name, room.outline) or (not is_a_room and bool(named_in(room, [name])))
