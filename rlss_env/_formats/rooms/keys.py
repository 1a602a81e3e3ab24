"""The keys of a rooms file or a scene file: their limits, and reading them as people type them."""

import difflib
import functools
from collections.abc import Collection
from typing import Annotated, Any, TypeVar, get_args

import msgspec
from msgspec import Meta, Struct
from msgspec.structs import replace

from rlss_env._geometry import FARTHEST, HIGHEST_SILL, MOST_ACROSS, MOST_OPENINGS, MOST_VERTICES, extent_of, is_stairs
from rlss_env._scene import MOST_LEVELS, Piece, StairShape
from substructures._files import LONGEST_NAME, InputError, canonical, convert

MOST_OBJECTS, MOST_KEYS = 1000, 1000

Name = Annotated[str, Meta(max_length=LONGEST_NAME)]
_Coordinate = Annotated[float, Meta(ge=-FARTHEST, le=FARTHEST)]
Degrees = Annotated[float, Meta(ge=-3600, le=3600)]
Sill = Annotated[float, Meta(ge=0, le=HIGHEST_SILL)]
_Length = Annotated[float, Meta(ge=0, le=MOST_ACROSS)]
PointEntry = tuple[_Coordinate, _Coordinate]
Level = Annotated[int, Meta(ge=-MOST_LEVELS, le=MOST_LEVELS)]
Share = Annotated[float, Meta(ge=0, le=1)]
Color = tuple[Share, Share, Share]
T = TypeVar("T")
_MOST_NAMED = 12


class GivenObject(Struct):
    category: Name
    center: PointEntry
    size: tuple[_Length, _Length, _Length]
    yaw: Degrees = 0.0
    elevation: Annotated[float, Meta(ge=-MOST_ACROSS, le=MOST_ACROSS)] = 0.0
    fixed: bool | None = None
    leads_to: Name | int | None = None
    # Only stairs have a shape that RLSS knows.
    shape: Any = None


class _AnyObject(GivenObject, kw_only=True):
    center: PointEntry | None = None  # type: ignore[assignment]


class _Opening(Struct):
    segment: tuple[PointEntry, PointEntry]
    sill: Sill | None = None


_Openings = list[_Opening | tuple[PointEntry, PointEntry]]


class _Room(Struct):
    polygon: Annotated[list[PointEntry], Meta(min_length=3, max_length=MOST_VERTICES)]
    id: Name | float | None = None
    room_type: Name | None = None
    doors: Annotated[_Openings, Meta(max_length=MOST_OPENINGS["door"])] | None = None
    windows: Annotated[_Openings, Meta(max_length=MOST_OPENINGS["window"])] | None = None
    open_edges: Annotated[_Openings, Meta(max_length=MOST_OPENINGS["open_edge"])] | None = None
    objects: Annotated[list[_AnyObject], Meta(max_length=MOST_OBJECTS)] | None = None


def looks_sound(data: Any) -> bool:
    """Whether a room is probably well formed. This can be wrong either way, and only sets the order of reading.

    Reading the room in full takes dozens of times as long.
    """
    if not isinstance(data, dict) or len(data) > MOST_KEYS:
        return False
    fields = data if "polygon" in data else {key.lower(): value for key, value in data.items()}
    try:
        room = msgspec.convert(fields, _Room, strict=False)
    except msgspec.ValidationError:
        return False
    return extent_of(room.polygon) <= MOST_ACROSS


class RoomKeys(Struct):
    """The keys that a room has in both a rooms file and a scene file."""

    polygon: list[Any]
    id: Name | int | float | None = None
    room_type: Name | None = None
    doors: list[Any] | None = None
    windows: list[Any] | None = None
    open_edges: list[Any] | None = None
    objects: list[Any] | None = None
    holes: list[Any] | None = None
    level: Level | None = None


def typed(data: Any, kind: type[T], place: object, ignored: set[str] | None = None) -> T:
    """A JSON object as the struct `kind`, with its keys in any letter case.

    An unknown key is an error if it looks like a typo. Otherwise it is skipped, and added to `ignored`.
    """
    if not isinstance(data, dict):
        return convert(data, kind, place)
    check_key_count(data, place)
    known: tuple[str, ...] = kind.__struct_fields__  # type: ignore[attr-defined]
    fields: dict[str, Any] = {}
    others = []
    for key, value in data.items():
        name = key if key in known else _field(str(key), known)
        if name is None:
            others.append(key)
        elif name in fields:
            raise InputError(f"{place}: the key {name!r} is given twice, once as {key!r}. Keep one.")
        else:
            is_choice = name in ("swing", "hinge", "relation") and isinstance(value, str)
            fields[name] = (canonical(value) or None) if is_choice else value
    for key in others:
        meant = near_miss(canonical(str(key)), known)
        # Beside "doors", a key "door" is a mistake if it holds a list or an object, and otherwise a user's note.
        if meant and (not fields.get(meant) or isinstance(data[key], list | dict)):
            raise InputError(f"{place}: the key {key!r} is unknown. Did you mean {meant!r}?")
    if ignored is not None:
        ignored.update(map(str, others))
    try:
        # Leniently first, because spreadsheets put numbers in quotes.
        return msgspec.convert(fields, kind, strict=False)
    except msgspec.ValidationError:
        return convert(fields, kind, place)


def _field(key: str, known: tuple[str, ...]) -> str | None:
    letters = canonical(key).replace("_", "")
    return next((name for name in known if name.replace("_", "") == letters), None)


@functools.lru_cache(maxsize=256)
def near_miss(key: str, known: tuple[str, ...]) -> str | None:
    return next(iter(difflib.get_close_matches(key[:40], known, n=1, cutoff=0.8)), None)


def check_key_count(data: dict[str, Any], place: object) -> None:
    if len(data) > MOST_KEYS:
        raise InputError(f"{place}: it has {len(data):,} keys, and the limit is {MOST_KEYS:,}. Remove some.")


def check_yaw_key(data: dict[str, Any], place: object) -> None:
    """Refuses an object whose turn is given under another name, as it would be read as not turned."""
    keys = {canonical(str(key)) for key in data}
    if "yaw" not in keys and (turn := min(keys & {"angle", "facing", "orientation", "rotation"}, default=None)):
        raise InputError(f"{place}: the key {turn!r} is unknown. Did you mean 'yaw', in degrees?")


def with_stair_keys(piece: Piece, given: GivenObject, place: object, ignored: set[str] | None) -> Piece:
    """The piece with the `leads_to` and the `shape` of its entry, if it is stairs."""
    if given.leads_to is None and given.shape is None:
        return piece
    if not is_stairs(piece):
        if given.leads_to is not None:
            raise InputError(f'{place}: only stairs have `leads_to`. Leave it out, or give "category": "stairs".')
        if ignored is not None:
            ignored.add("shape")
        return replace(piece, shape=None)
    shapes = {canonical(shape): shape for shape in get_args(StairShape)}
    if given.shape is not None and canonical(str(given.shape)[:40]) not in shapes:
        raise InputError(f"{place}.shape: {str(given.shape)[:40]!r} is unknown. Choose from: {', '.join(shapes)}.")
    upper = None if given.leads_to is None else str(given.leads_to).strip() or None
    return replace(piece, leads_to=upper, shape=given.shape and shapes[canonical(str(given.shape))])


def note_on_keys(ignored: Collection[str], where: str) -> list[str]:
    """One sentence that names the ignored keys, if there are any."""
    keys = sorted(ignored)
    named = ", ".join(repr(key[:40]) for key in keys[:_MOST_NAMED]) + (" and more" if keys[_MOST_NAMED:] else "")
    return [f"These keys mean nothing in {where}, and are ignored: {named}."] if keys else []
