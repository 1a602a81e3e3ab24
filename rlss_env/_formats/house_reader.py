"""ProcTHOR house JSON as `Room`s: our own exports, and other people's houses."""

from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from rlss_env._formats.house_outlines import built_outlines, recorded_outline
from rlss_env._formats.house_pieces import link, read_items
from rlss_env._formats.house_schema import HouseFile, RoomRecord, parse_house
from rlss_env._scene.types import Outline, Room
from substructures._files import InputError


class Source(NamedTuple):
    """Where a room and each of its pieces are in the file, and which pieces the record does not list."""

    room: str
    pieces: tuple[str, ...]
    foreign: frozenset[int] = frozenset()


class Reading(NamedTuple):
    """`stale` is the path of a record that the walls and holes contradict. They are then what is read."""

    room: Room
    source: Source
    stale: str | None


def house_files(path: Path) -> list[Path]:
    """The file itself, or the JSON files directly in a folder, sorted."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if not path.is_dir():
        return [path]
    try:
        files = sorted(file for file in path.iterdir() if file.suffix.lower() == ".json" and file.is_file())
    except OSError as error:
        raise InputError(f"{path}: cannot list this folder: {error.strerror}.") from None
    if not files:
        raise InputError(f"{path}: this folder holds no .json file. Name a house file or a folder of them.")
    return files


def rooms_from_json(data: Any, source: object = "house") -> tuple[Room, ...]:
    return tuple(reading.room for reading in readings_from_json(data, source))


def readings_from_json(data: Any, source: object) -> list[Reading]:
    """The rooms of a parsed house file. An `InputError` names `source` and the JSON path at fault."""
    house = parse_house(data)
    if not isinstance(house, HouseFile):
        raise InputError(f"{source}: {house[0].path}: {house[0].message}")
    try:
        return read_rooms(house)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def read_rooms(house: HouseFile) -> list[Reading]:
    outlines = built_outlines(house)
    records = _records(house)
    readings = []
    for index, items in enumerate(read_items(house.objects, outlines, records)):
        outline, stale = (
            _outline(outlines[index], *records[index]) if index in records else (outlines[index], None)
        )
        foreign = frozenset(k for k, item in enumerate(items) if item.foreign)
        source = Source(f"$.rooms[{index}]", tuple(item.path for item in items), foreign)
        readings.append(Reading(Room(outline, link(items)), source, stale))
    return readings


def _records(house: HouseFile) -> dict[int, tuple[str, RoomRecord]]:
    """By the index of its room, each record's path and the record."""
    indices = {room.id: index for index, room in enumerate(house.rooms)}
    records = house.metadata.rlss.rooms if house.metadata.rlss else []
    return {
        indices[record.room]: (f"$.metadata.rlss.rooms[{k}]", record)
        for k, record in enumerate(records)
        if record.room in indices
    }


def _outline(built: Outline, path: str, record: RoomRecord) -> tuple[Outline, str | None]:
    if recorded := recorded_outline(built, record):
        return recorded, None
    return replace(built, id=record.id, room_type=record.room_type), path
