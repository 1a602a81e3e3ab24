"""Rooms files: empty or furnished rooms as JSON. docs/rooms-files.md describes the format."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from msgspec import Struct
from msgspec.structs import replace

from rlss_env._formats.rooms.keys import (
    MOST_OBJECTS,
    GivenObject,
    RoomKeys,
    check_key_count,
    check_yaw_key,
    looks_sound,
    near_miss,
    note_on_keys,
    typed,
    with_stair_keys,
)
from rlss_env._formats.rooms.tape import with_corners
from rlss_env._formats.rooms.units import in_metres
from rlss_env._formats.rooms.unplaced import check_ids, is_unplaced, read_unplaced
from rlss_env._formats.skipping import skip
from rlss_env._geometry import MOST_OPENINGS, Drawn, Kind, check_count, make_outline, widened
from rlss_env._scene import (
    DrawnOpening,
    FurnishedRoom,
    Hinge,
    Outline,
    Piece,
    Point,
    Room,
    Swing,
    Unplaced,
    Window,
    as_example,
    on_the_ground,
    with_fixed,
    with_names,
)
from substructures._catalogs import THOR_OPENINGS, Narrowest, room_record
from substructures._files import InputError, canonical, errors_at, read_json

T = TypeVar("T")

# Version 2 is the scene file. Its rooms keep the keys of version 1, which are all that is read here.
VERSIONS = (1, 2)

_Segment = tuple[Point, Point]
# A very large room that has no door under this width was probably drawn in feet.
_WIDE_DOOR = 1.9
_MOST_BAD_ROOMS = 1000


class DrawnRoom(NamedTuple):
    """A room as it was read. `doors` has those whose swing or hinge the file gives, and `home` names its home.

    `unplaced` has its objects with no centre. The first room of a home also has those that are listed beside `rooms`.
    `group` is its `split_group`.
    """

    room: Room
    doors: tuple[DrawnOpening, ...] = ()
    home: str | None = None
    unplaced: tuple[Unplaced, ...] = ()
    group: str | None = None


class _File(Struct):
    rooms: list[Any]
    version: int = 1
    ceiling_height: float | None = None
    objects: list[Any] | None = None


class _Entry(RoomKeys):
    outline_ok: bool = True
    home: Any = None
    split_group: Any = None
    ceiling_height: float | None = None


class _OpenEdge(Struct):
    segment: _Segment


class _Door(_OpenEdge):
    swing: Swing | None = None
    hinge: Hinge | None = None


class _Window(_OpenEdge):
    sill: float | None = None


def read_outlines(path: str | Path, *, room_type: str | None = None) -> list[Outline]:
    """Read the empty rooms of a rooms file or a scene file, mended as by `make_outline`.

    Args:
        path: The JSON file. docs/rooms-files.md describes it.
        room_type: The type of the rooms that name none.

    Returns:
        An outline for each room, in the file's order. Their objects are not read.

    Raises:
        InputError: The file cannot be read, or a room is malformed. The message names the room and the remedy.
    """

    def build(entry: _Entry, id: str, ignored: set[str]) -> Outline:
        return _outline(entry, id, room_type, _openings(entry, ignored))

    return _read(Path(path), _file(Path(path), set()), build, is_strict=True)


def read_separate_rooms(path: Path, room_type: str | None, notes: list[str] | None) -> list[DrawnRoom]:
    """The rooms for a job that does not join them. Each unplaced object has an id, and belongs to its room."""
    rooms = read_drawn_rooms(path, room_type, notes)
    if rooms[1:] and any(own.room is None for each in rooms for own in each.unplaced):
        raise InputError(
            f"{path}: the `objects` beside `rooms` are for a whole home. Add --whole, or list each in its room."
        )
    return [
        each._replace(
            room=on_the_ground(each.room),
            unplaced=with_names([replace(own, room=each.room.outline.id) for own in each.unplaced]),
        )
        for each in rooms
    ]


def read_drawn_rooms(path: Path, room_type: str | None, notes: list[str] | None) -> list[DrawnRoom]:
    """The rooms with what is needed to join them into homes. `notes` gets the warnings."""

    def build(entry: _Entry, id: str, ignored: set[str]) -> DrawnRoom:
        openings = _openings(entry, ignored)
        room = Room(_outline(entry, id, room_type, openings), _pieces(entry, ignored, only_placed=True))
        unplaced = read_unplaced(entry.objects or (), "objects", ignored, id)
        check_ids(unplaced, "objects")
        doors = tuple(each for each in openings["doors"] if isinstance(each, DrawnOpening))
        return DrawnRoom(room, doors, _home_name(entry.home), tuple(unplaced), _home_name(entry.split_group))

    ignored: set[str] = set()
    file = _file(path, ignored)
    rooms = _with_belongings(_read(path, file, build, ignored, notes), file.objects or (), path, ignored)
    if notes is not None:
        notes += [f"{path}: {note}" for note in (*note_on_keys(ignored, "a rooms file"), *_note_on_feet(rooms))]
    return rooms


def _home_name(home: Any) -> str | None:
    return None if home is None else str(home).strip() or None


def _with_belongings(rooms: list[DrawnRoom], objects: Sequence[Any], path: Path, ignored: set[str]) -> list[DrawnRoom]:
    """The objects beside `rooms` are for the file's only home."""
    unplaced = read_unplaced(objects, f"{path}: objects", ignored)
    if unplaced and len({each.home for each in rooms}) > 1:
        raise InputError(
            f"{path}: it has several homes, and the `objects` beside `rooms` are for one. "
            "List each in a room, or give each home a file."
        )
    check_ids(first := (*rooms[0].unplaced, *unplaced), path)
    return [rooms[0]._replace(unplaced=first), *rooms[1:]]


def _note_on_feet(rooms: list[DrawnRoom]) -> list[str]:
    """A plan in feet has rooms eleven times too large, and doors over three times too wide."""

    def is_suspect(outline: Outline) -> bool:
        narrowest = min((door.width for door in outline.doors), default=math.inf)
        return narrowest > _WIDE_DOOR and outline.area > room_record(outline.room_type).largest

    suspect = next((each.room.outline for each in rooms if is_suspect(each.room.outline)), None)
    advice = 'If its lengths are feet, add "units": "feet".'
    return [f"The room {suspect.id!r} has {suspect.area:.0f} m². {advice}"] if suspect else []


def read_rooms(path: Path, narrowest: Narrowest = THOR_OPENINGS) -> list[FurnishedRoom]:
    """Furnished rooms to learn from, with openings widened for a catalog. An opening on no wall is left out."""
    return _read(path, _file(path, set()), lambda entry, id, _: _furnished_room(entry, id, narrowest))


def _read(
    path: Path,
    file: _File,
    build: Callable[[_Entry, str, set[str]], T],
    ignored: set[str] | None = None,
    notes: list[str] | None = None,
    is_strict: bool = False,
) -> list[T]:
    """Build each room. A malformed one is skipped, unless there is no other or `is_strict` is set.

    Those that look malformed go first, so that a fault that ends the reading of a long file does so at once.
    """
    ignored = set() if ignored is None else ignored
    listed, rooms = dict(enumerate(file.rooms, start=1)), {}
    errors: dict[int, InputError] = {}
    for number in sorted(listed, key=lambda number: looks_sound(listed[number])):
        data = listed[number]
        place = f"{path}: room {number}{_label(data)}"
        try:
            entry = typed(with_corners(in_metres(data, place), place), _Entry, place, ignored)
            entry.ceiling_height = file.ceiling_height if entry.ceiling_height is None else entry.ceiling_height
            id = "" if entry.id is None else str(entry.id).strip()
            with errors_at(place):
                rooms[number] = build(entry, id or f"room-{number}", ignored)
        except InputError as error:
            if is_strict:
                raise
            errors[number] = error
        if len(errors) > _MOST_BAD_ROOMS:
            raise InputError(f"{errors[min(errors)]} Over {_MOST_BAD_ROOMS:,} rooms are malformed, so none is read.")
    if not rooms:
        raise errors[min(errors)]
    skip([errors[number] for number in sorted(errors)], notes)
    return [rooms[number] for number in sorted(rooms)]


def _label(data: Any) -> str:
    ids = [value for key, value in data.items() if key.strip().lower() == "id"] if isinstance(data, dict) else []
    return f" ({str(ids[0])[:60]!r})" if ids and isinstance(ids[0], str | int | float) else ""


def _file(path: Path, ignored: set[str]) -> _File:
    data = read_json(path)
    if isinstance(data, dict):
        check_key_count(data, path)
        top = {canonical(key): value for key, value in data.items()}
        _check_version(top.get("version", 1), path)
        if "rooms" in top and "walls" in top:
            raise InputError(f"{path}: this is a house, not a rooms file. Give a list of room outlines.")
        is_a_room = "polygon" in top or ("width" in top and "rooms" not in top) or not _meant_for_a_list(top)
        data = _File([data]) if is_a_room else typed(in_metres(data, path, spares_rooms=True), _File, path, ignored)
    file = _File(data) if isinstance(data, list) else data
    if not isinstance(file, _File) or not file.rooms:
        raise InputError(f'{path}: there are no rooms in it. Give a list of objects, each with a "polygon".')
    return file


def _meant_for_a_list(top: dict[str, Any]) -> bool:
    return "version" in top or any(near_miss(key, ("rooms",)) for key in top)


def _check_version(version: Any, path: Path) -> None:
    if version not in (*VERSIONS, *map(str, VERSIONS)):
        raise InputError(
            f"{path}: its version is {str(version)[:20]}, and this release reads rooms files of versions "
            "1 and 2. Upgrade rlss if the file is newer."
        )


def _openings(entry: _Entry, ignored: set[str] | None = None) -> dict[str, list[Drawn]]:
    openings = {}
    for kind in MOST_OPENINGS:
        check_count(kind, len(items := getattr(entry, key := f"{kind}s") or ()))
        openings[key] = [_opening(kind, data, f"{key}[{index}]", ignored) for index, data in enumerate(items)]
    return openings


def _opening(kind: Kind, data: Any, place: str, ignored: set[str] | None) -> Drawn:
    if not isinstance(data, dict):
        return data
    if kind == "door":
        door = typed(data, _Door, place, ignored)
        return DrawnOpening(*door.segment, door.swing, door.hinge)
    if kind == "window":
        window = typed(data, _Window, place, ignored)
        return window.segment if window.sill is None else Window(*window.segment, window.sill)
    return typed(data, _OpenEdge, place, ignored).segment


def _outline(entry: _Entry, id: str, room_type: str | None, openings: dict[str, Any]) -> Outline:
    name = canonical(entry.room_type or "") or canonical(room_type or "")
    if not name:
        raise InputError('it has no room type. Add one, such as "room_type": "bedroom", or pass --room.')
    holes, height, level = entry.holes or (), entry.ceiling_height, entry.level or 0
    return make_outline(
        entry.polygon, **openings, id=id, room_type=name, holes=holes, ceiling_height=height, level=level
    )


def _furnished_room(entry: _Entry, id: str, narrowest: Narrowest) -> FurnishedRoom:
    openings = _openings(entry)
    try:
        outline = _outline(entry, id, None, openings)
    except InputError:
        outline = _outline(entry, id, None, _without_strays(entry.polygon, openings))
    outline = widened(outline, narrowest) if any(narrowest) else outline
    home = next((str(name) for name in (entry.split_group, entry.home) if name is not None), None)
    dwelling = None if entry.home is None else str(entry.home)
    return as_example(Room(outline, _pieces(entry)), entry.outline_ok, home, dwelling)


def _pieces(entry: _Entry, ignored: set[str] | None = None, only_placed: bool = False) -> tuple[Piece, ...]:
    if (count := len(entry.objects or ())) > MOST_OBJECTS:
        raise InputError(f"it has {count:,} objects, and the limit is {MOST_OBJECTS:,}. Leave out the smallest.")
    listed = (pair for pair in enumerate(entry.objects or ()) if not (only_placed and is_unplaced(pair[1])))
    return tuple(_piece(data, f"objects[{index}]", ignored) for index, data in listed)


def _without_strays(polygon: list[Any], openings: dict[str, list[Drawn]]) -> dict[str, list[Drawn]]:
    def fits(key: str, opening: Drawn) -> bool:
        try:
            make_outline(polygon, **dict[str, Any]({key: [opening]}), id="", room_type="")
        except InputError:
            return False
        return True

    return {key: [opening for opening in listed if fits(key, opening)] for key, listed in openings.items()}


def _piece(data: Any, place: str, ignored: set[str] | None) -> Piece:
    given = typed(data, GivenObject, place, ignored)
    check_yaw_key(data, place)
    piece = Piece(canonical(given.category), given.center, given.size, given.yaw % 360, given.elevation)
    return with_fixed(with_stair_keys(piece, given, place, ignored), given.fixed)
