"""House JSON, our own or other people's, as `Room`s and as a whole `House` with finishes and ids."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import replace

from rlss_env._formats.thor.fittings import fitting_ids, model
from rlss_env._formats.thor.limits import excess
from rlss_env._formats.thor.old_schema import upgrade
from rlss_env._formats.thor.reading.outlines import ON_EDGE, built_outlines, hole_line, recorded_outline
from rlss_env._formats.thor.reading.pieces import link, read_items
from rlss_env._formats.thor.resting import shift_of
from rlss_env._formats.thor.schema import (
    HoleEntry,
    HouseFile,
    MaterialEntry,
    ObjectEntry,
    RoomRecord,
    parse_house,
    walk_objects,
)
from rlss_env._formats.thor.values import rounded
from rlss_env._geometry import locate
from rlss_env._home import House
from rlss_env._scene import (
    GIVEN,
    Door,
    Finish,
    Fitting,
    Material,
    Opening,
    Outline,
    Piece,
    Pose,
    Room,
    Window,
    with_fixed,
)
from rlss_env._validation import Source
from substructures._files import InputError


class Reading(NamedTuple):
    """One room as read. If its record disagrees with its walls and holes, those win, and `stale` is its JSON path."""

    room: Room
    source: Source
    stale: str | None


class OpenThor(NamedTuple):
    """One house in three forms: its JSON in today's schema, that JSON typed, and its rooms."""

    data: dict[str, Any]
    file: HouseFile
    readings: list[Reading]
    format: str = "thor"

    @property
    def rooms(self) -> tuple[Room, ...]:
        return tuple(reading.room for reading in self.readings)

    @property
    def sources(self) -> list[Source]:
        return [reading.source for reading in self.readings]

    @property
    def names(self) -> list[tuple[str, str]]:
        return [(room.id, room.room_type or "") for room in self.file.rooms]

    @property
    def ceiling_height(self) -> float | None:
        return max((wall.height for wall in self.file.walls), default=None)

    @property
    def unknown_objects(self) -> int:
        """How many objects are in none of the rooms, because THOR has no such asset."""
        assets = self.file.assets
        return sum(entry.asset_id not in assets for _, entry, _ in walk_objects(self.file.objects))


def open_thor(data: Any) -> OpenThor:
    """The message of an `InputError` starts with the JSON path at fault."""
    # Before the upgrade, which goes through every entry.
    if too_much := excess(data):
        raise InputError(": ".join(too_much))
    data = upgrade(data)
    house = parse_house(data)
    if not isinstance(house, HouseFile):
        raise InputError(f"{house[0].path}: {house[0].message}")
    return OpenThor(data, house, read_rooms(house))


def read_rooms(house: HouseFile) -> list[Reading]:
    outlines = built_outlines(house)
    records = _records(house)
    readings = []
    for index, items in enumerate(read_items(house, outlines, records)):
        outline, stale = _outline(outlines[index], *records[index]) if index in records else (outlines[index], None)
        foreign = frozenset(k for k, item in enumerate(items) if item.foreign)
        source = Source(f"$.rooms[{index}]", tuple(item.path for item in items), foreign)
        room = Room(outline, link(items), records[index][1].standard if index in records else None)
        # Boxes with no model do not settle a standard, and here it is THOR's unless the record says otherwise.
        room = replace(room, standard=room.standard or "thor") if items else room
        readings.append(Reading(room, source, stale))
    return readings


def _records(house: HouseFile) -> dict[int, tuple[str, RoomRecord]]:
    """By the index of its room, each record's path and the record."""
    indices = {room.id: index for index, room in enumerate(house.rooms)}
    return {
        indices[record.room]: (f"$.metadata.rlss.rooms[{k}]", record)
        for k, record in enumerate(house.records)
        if record.room in indices
    }


def _outline(built: Outline, path: str, record: RoomRecord) -> tuple[Outline, str | None]:
    if not record.has_outline:
        return built, None
    if recorded := recorded_outline(built, record):
        return recorded, None
    return replace(built, id=record.id, room_type=record.room_type), path


def house_of_thor(opened: OpenThor, notes: list[str]) -> House:
    """The house in a file. An export of RLSS loses nothing. For any other file, `notes` gets what was dropped."""
    file, parameters = opened.file, opened.file.procedural_parameters
    objects = {path: entry for path, entry, _ in walk_objects(file.objects)}
    rooms = named_rooms(file, opened.readings)
    finishes = (
        replace(finish, centred=_is_centred(reading, objects))
        for finish, reading in zip(_finishes(file, rooms), opened.readings, strict=True)
    )
    outer = (wall.material for wall in file.walls if "exterior" in wall.id)
    spec = file.metadata.room_spec_id
    notes += _losses(opened, objects.values())
    return House(
        rooms,
        tuple(finishes),
        _material(parameters.ceiling_material),
        _material(next(outer, None)),
        opened.ceiling_height,
        parameters.skybox_id,
        _start(file),
        spec if isinstance(spec, str) and spec != "-".join(room.outline.room_type for room in rooms) else None,
    )


def named_rooms(file: HouseFile, readings: Sequence[Reading]) -> tuple[Room, ...]:
    """The rooms, with an id for every piece."""
    objects = {path: entry for path, entry, _ in walk_objects(file.objects)}
    records = enumerate(file.records)
    boxes = {f"$.metadata.rlss.rooms[{i}].pieces[{k}]": x.id for i, room in records for k, x in enumerate(room.pieces)}
    fixed = {piece.id: piece.fixed for room in file.records for piece in room.pieces}
    pieces = (tuple(with_fixed(x, fixed.get(x.id or "")) for x in _pieces(each, objects, boxes)) for each in readings)
    return House(tuple(replace(x.room, pieces=own) for x, own in zip(readings, pieces, strict=True))).with_ids().rooms


def _losses(opened: OpenThor, objects: Iterable[ObjectEntry]) -> Iterator[str]:
    if opened.file.recorded_outlines < len(opened.rooms) or any(x.stale for x in opened.readings):
        yield "Its lights, the ids of its walls and doors, and any keys of its own are not carried over."
    if count := opened.unknown_objects:
        yield f"Left out, as AI2-THOR has no such asset: {count:,} of its objects."
    if count := sum(bool(entry.rotation.x or entry.rotation.z) for entry in objects):
        yield f"Read as upright boxes, though they are tilted: {count:,} of its objects."


def _shift(entry: ObjectEntry, piece: Piece) -> float:
    return round(entry.position.y - piece.size[2] / 2 - piece.elevation, 4)


def _is_centred(reading: Reading, objects: Mapping[str, ObjectEntry]) -> bool:
    """Whether the room lacks the shifts that an export gives its objects, as those with a version 1 record may."""
    pairs = zip(reading.source.pieces, reading.room.pieces, strict=True)
    shifts = [_shift(objects[path], piece) for path, piece in pairs if shift_of(piece)]
    return bool(shifts) and not any(shifts)


def _pieces(reading: Reading, objects: Mapping[str, ObjectEntry], boxes: Mapping[str, str]) -> Iterator[Piece]:
    for index, (path, piece) in enumerate(zip(reading.source.pieces, reading.room.pieces, strict=True)):
        if index in reading.source.foreign:
            piece = replace(piece, substructure=GIVEN)
        if entry := objects.get(path):
            # To the file's own precision, so that the piece is written back at the same height.
            yield replace(
                piece,
                id=entry.id or None,
                elevation=rounded(entry.position.y - _shift(entry, piece) - piece.size[2] / 2),
            )
        else:
            yield replace(piece, id=boxes[path])


def _material(entry: MaterialEntry | None) -> Material | None:
    if entry is None or not (entry.name or entry.color):
        return None
    channels = entry.color and [min(max(x, 0.0), 1.0) for x in (entry.color.r, entry.color.g, entry.color.b)]
    return Material(entry.name, (channels[0], channels[1], channels[2]) if channels else None)


def _start(file: HouseFile) -> Pose | None:
    pose = file.metadata.agent or next(iter((file.metadata.agent_poses or {}).values()), None)
    if pose is None:
        return None
    yaw = pose.rotation.get("y") if isinstance(pose.rotation, dict) else None
    return Pose((pose.position.x, pose.position.z), float(yaw % 360) if isinstance(yaw, int | float) else 0.0)


def _finishes(file: HouseFile, rooms: Sequence[Room]) -> Iterator[Finish]:
    lines = {wall.id: wall.line for wall in file.walls}
    doors, windows = ([(x, hole_line(x, lines, "")) for x in holes] for holes in (file.doors, file.windows))
    for entry, room in zip(file.rooms, rooms, strict=True):
        inner = (wall.material for wall in file.walls if wall.room_id == entry.id and "exterior" not in wall.id)
        yield Finish(
            _material(next(inner, None)),
            _material(entry.floor_material),
            entry.layer,
            tuple(_fitting(door, doors) for door in room.outline.doors),
            tuple(_fitting(window, windows) for window in room.outline.windows),
        )


def _fitting(opening: Door | Window, holes: Sequence[tuple[HoleEntry, Opening]]) -> Fitting | None:
    inside = [hole for hole, line in holes if locate(line, [opening])[1] <= ON_EDGE]
    if not inside:
        return None
    name, scale = inside[0].asset_id, inside[0].scale.x if inside[0].scale else 1.0
    if scale != 1 and name in fitting_ids():
        # The file has the scale rounded. Where the model was narrowed to its opening, the exact one is known.
        exact = (opening.width / width for width in (model(name).width, model(name).hole.width))
        scale = next((each for each in exact if rounded(each) == scale), scale)
    return Fitting(name, len(inside), scale if scale > 0 else 1.0)
