"""Objects with a size and no centre, in a rooms file or a scene file."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Annotated, Any

from msgspec import Meta, Struct

from rlss_env._formats.rooms.keys import Color, Name, typed
from rlss_env._scene import Unplaced
from substructures._catalogs import is_real
from substructures._files import InputError, canonical

MOST_UNPLACED, _LONGEST, _SHORTEST = 200, 20.0, 0.001
# An object with one of these was meant to stand somewhere.
_PLACES = frozenset({"at", "location", "middle", "origin", "pos", "position", "x", "xz", "z"})
# What is left of an object whose `center` was deleted. Losing the last two is not worth a word.
_OF_A_PLACED_ONE = frozenset({"yaw", "elevation", "parent", "relation", "asset_id", "is_on", "is_dirty", "openness"})
_SET_BY_PLACING = frozenset({"fixed", "substructure"})


class _Entry(Struct):
    category: Name
    size: tuple[float, float, float]
    id: Name | int | None = None
    color: Color | None = None
    count: Annotated[int, Meta(ge=1, le=MOST_UNPLACED)] = 1
    # It is here so that a misspelling of it is refused.
    center: None = None


def is_unplaced(data: Any) -> bool:
    if not isinstance(data, dict) or data.get("center") is not None:
        return False
    return all(value is None or canonical(str(key)) != "center" for key, value in data.items())


def read_unplaced(objects: Sequence[Any], path: str, ignored: set[str], room: str | None = None) -> list[Unplaced]:
    """Those of the objects that have no centre. With no `room` they are the whole home's, and none may have one."""
    found: list[Unplaced] = []
    for index, data in enumerate(objects):
        if is_unplaced(data):
            found += _pieces(data, f"{path}[{index}]", ignored, room)
        elif room is None:
            raise InputError(f"{path}[{index}]: only objects with no `center` go beside `rooms`. List it in its room.")
        if len(found) > MOST_UNPLACED:
            raise InputError(f"{path}: over {MOST_UNPLACED} objects have no `center`. Leave out the smallest.")
    return found


def _pieces(data: dict[str, Any], place: str, ignored: set[str], room: str | None) -> Iterator[Unplaced]:
    others: set[str] = set()
    entry = typed(data, _Entry, place, others)
    for key in sorted(others):
        name, value = canonical(key), data[key]
        if name in _PLACES:
            raise InputError(f"{place}: the key {key!r} is unknown. Did you mean 'center'?")
        if name in _OF_A_PLACED_ONE:
            is_lost = value and not (isinstance(value, str) and is_real(value))
            ignored.update([f"{key} (with no center)"] if is_lost else ())
        elif name not in _SET_BY_PLACING:
            ignored.add(key)
    if not all(_SHORTEST <= length <= _LONGEST for length in entry.size):
        raise InputError(
            f"{place}.size: it is {list(entry.size)} m. Give [width, depth, height], each from {_SHORTEST} to "
            f"{_LONGEST:g} m, in the `units` of the file."
        )
    if not (category := canonical(entry.category)):
        raise InputError(f"{place}.category: it is empty. Say what the object is, such as 'sofa'.")
    id = None if entry.id in (None, "") else str(entry.id)
    for number in range(1, entry.count + 1):
        yield Unplaced(category, entry.size, f"{id}-{number}" if id and entry.count > 1 else id, entry.color, room)


def check_ids(unplaced: Sequence[Unplaced], place: object, others: Iterable[str] = ()) -> None:
    """Also checks how many there are in all."""
    if len(unplaced) > MOST_UNPLACED:
        raise InputError(f"{place}: over {MOST_UNPLACED} objects have no `center`. Leave out the smallest.")
    for id, times in Counter([*others, *(each.id for each in unplaced if each.id)]).items():
        if times > 1:
            raise InputError(f"{place}: two objects have the id {id[:60]!r}. Change one.")
