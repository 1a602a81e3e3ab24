"""A scene file as a `House`."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from msgspec.structs import asdict, replace

from rlss_env._formats.rooms.keys import check_yaw_key, note_on_keys, typed, with_stair_keys
from rlss_env._formats.rooms.units import in_metres
from rlss_env._formats.rooms.unplaced import check_ids, is_unplaced, read_unplaced
from rlss_env._formats.scene.heights import settled
from rlss_env._formats.scene.outlines import read_shell, with_one_swing
from rlss_env._formats.scene.schema import VERSION, MaterialEntry, ObjectEntry, RoomEntry, SceneEntry, StartEntry
from rlss_env._formats.thor.limits import MOST_ACROSS, MOST_HOLES, MOST_OBJECTS, MOST_VERTICES, for_rooms
from rlss_env._geometry import extent_of
from rlss_env._home import House, household_of
from rlss_env._scene import (
    GIVEN,
    HIGHEST_FOOT,
    Finish,
    Material,
    Outline,
    Piece,
    Pose,
    Room,
    Unplaced,
    with_fixed,
    with_names,
)
from rlss_env._validation import Finding, Source
from substructures._catalogs import Category, own_categories, record
from substructures._files import InputError, canonical, errors_at


class OpenScene(NamedTuple):
    """A scene file that has been read. `ignored` has the keys that mean nothing in one.

    `orphans` has a finding for each object whose parent is not there.
    """

    house: House
    ignored: frozenset[str]
    orphans: tuple[Finding, ...] = ()
    format: str = "scene"
    unknown_objects: int = 0

    @property
    def rooms(self) -> tuple[Room, ...]:
        return self.house.rooms

    @property
    def names(self) -> list[tuple[str, str]]:
        return [(room.outline.id, room.outline.room_type) for room in self.rooms]

    @property
    def ceiling_height(self) -> float | None:
        return self.house.ceiling_height

    @property
    def sources(self) -> list[Source]:
        return [source_in_scene(room, index) for index, room in enumerate(self.rooms)]


def source_in_scene(room: Room, index: int) -> Source:
    paths = tuple(f"$.rooms[{index}].objects[{k}]" for k in range(len(room.pieces)))
    given = frozenset(k for k, piece in enumerate(room.pieces) if piece.substructure == GIVEN)
    return Source(f"$.rooms[{index}]", paths, given)


def is_scene(data: Any) -> bool:
    top = {canonical(str(key)): value for key, value in data.items()} if isinstance(data, dict) else {}
    return top.get("version") in (VERSION, str(VERSION)) and "polygon" not in top


def house_of_scene(scene: OpenScene, notes: list[str]) -> House:
    notes += note_on_keys(scene.ignored, "a scene file")
    notes += [f"{each.path}: {each.message}" for each in scene.orphans]
    return scene.house


def open_scene(data: Any) -> OpenScene:
    """The message of an `InputError` starts with the JSON path at fault."""
    ignored: set[str] = set()
    scene = typed(in_metres(data, "$"), SceneEntry, "$", ignored)
    entries = {f"$.rooms[{k}]": typed(room, RoomEntry, f"$.rooms[{k}]", ignored) for k, room in enumerate(scene.rooms)}
    _check_counts(list(entries.values()))
    shells, finishes = [], []
    for number, (path, entry) in enumerate(entries.items(), 1):
        shell = read_shell(entry, f"room-{number}" if entry.id is None else str(entry.id), path, ignored)
        shells.append(shell)
        wall = _material(entry.wall_material, f"{path}.wall_material", ignored)
        floor = _material(entry.floor_material, f"{path}.floor_material", ignored)
        finishes.append(Finish(wall, floor, entry.layer, shell.doors, shell.windows, entry.centred))
    if (across := extent_of(point for shell in shells for point in shell.outline.polygon)) > MOST_ACROSS:
        raise InputError(f"$.rooms: they are {across:g} across, and the limit is {MOST_ACROSS:,g} m. Give metres.")
    start = None if scene.start is None else typed(scene.start, StartEntry, "$.start", ignored)
    is_finished = any(x.wall or x.floor or x.layer or x.centred or any((*x.doors, *x.windows)) for x in finishes)
    outlines, orphans = with_one_swing(shells), list[Finding]()
    unplaced = _unplaced(scene, entries, outlines, ignored)
    reserved = {each.id for each in unplaced}
    contents = (
        _pieces(listed, outline, scene.ceiling_height, definitions, orphans, ignored)
        for outline, (listed, definitions) in zip(outlines, _contents(entries, reserved, ignored), strict=True)
    )
    house = House(
        tuple(map(Room, outlines, contents, (entry.standard for entry in entries.values()))),
        tuple(finishes) if is_finished else (),
        _material(scene.ceiling, "$.ceiling", ignored),
        _material(scene.exterior, "$.exterior", ignored),
        scene.ceiling_height,
        scene.skybox,
        Pose(start.position, start.yaw) if start else None,
        scene.spec,
        scene.front_door,
        household=scene.household,
        look=scene.look,
    )
    if scene.household is not None:
        with errors_at("$.household"):
            household_of(scene.household)
    if unplaced:
        ids = [str(piece.id) for room in house.rooms for piece in room.pieces]
        check_ids(unplaced, "$", ids)
        house = replace(house, unplaced=with_names(unplaced, ids))
    return OpenScene(house, frozenset(ignored), tuple(orphans))


def _unplaced(
    scene: SceneEntry, rooms: Mapping[str, RoomEntry], outlines: Sequence[Outline], ignored: set[str]
) -> list[Unplaced]:
    """Those of each room, and then those of the whole house."""
    found: list[Unplaced] = []
    for (path, room), outline in zip(rooms.items(), outlines, strict=True):
        own = read_unplaced(room.objects or (), f"{path}.objects", ignored, outline.id)
        definitions = own_categories(room.catalog, path, "catalog") if own and room.catalog is not None else {}
        found += [replace(each, definition=definitions.get(each.category)) for each in own]
        check_ids(found if own else (), "$")
    return found + read_unplaced(scene.objects or (), "$.objects", ignored)


def _check_counts(rooms: Sequence[RoomEntry]) -> None:
    """The limits are those of house JSON. An opening between two rooms is listed by both."""
    limits = {"objects": MOST_OBJECTS, "polygon": MOST_VERTICES}
    for key, limit in (limits | dict.fromkeys(("doors", "windows", "open_edges"), 2 * MOST_HOLES)).items():
        limit = for_rooms(limit, len(rooms))
        if (count := sum(len(getattr(room, key) or ()) for room in rooms)) > limit:
            raise InputError(
                f"$.rooms: they list {count:,} under {key!r}, and the limit is {limit:,}. Split the house."
            )


def _material(data: Any, path: str, ignored: set[str]) -> Material | None:
    """A material from an object, or from only its name."""
    if data is None:
        return None
    material = typed({"name": data} if isinstance(data, str) else data, MaterialEntry, path, ignored)
    return Material(material.name, material.color)


def _contents(
    rooms: Mapping[str, RoomEntry], reserved: Collection[str | None], ignored: set[str]
) -> Iterator[tuple[dict[str, ObjectEntry], Mapping[str, Category]]]:
    """Each room's objects by their paths, and its own categories. One with no id gets one like `sofa-1`."""
    listed: dict[str, dict[str, ObjectEntry]] = {path: {} for path in rooms}
    places: dict[str, str] = {}
    for path, room in rooms.items():
        for index, data in enumerate(room.objects or ()):
            if is_unplaced(data):
                continue
            place = f"{path}.objects[{index}]"
            entry = listed[path][place] = typed(data, ObjectEntry, place, ignored)
            check_yaw_key(data, place)
            if entry.id not in (None, "") and places.setdefault(str(entry.id), place) != place:
                raise InputError(f"{place}.id: {entry.id!r} is also the id of {places[str(entry.id)]}. Change one.")
    numbers: Counter[str] = Counter()
    for path, entries in listed.items():
        for entry in (entry for entry in entries.values() if entry.id in (None, "")):
            category = canonical(entry.category)
            while entry.id in (None, "") or entry.id in places or entry.id in reserved:
                numbers[category] += 1
                entry.id = f"{category}-{numbers[category]}"
        own = rooms[path].catalog
        yield entries, {} if own is None else own_categories(own, path, "catalog")


def _pieces(
    entries: Mapping[str, ObjectEntry],
    outline: Outline,
    ceiling: float | None,
    definitions: Mapping[str, Category],
    orphans: list[Finding],
    ignored: set[str],
) -> tuple[Piece, ...]:
    pieces: list[Piece] = []
    indices: dict[str, int] = {}
    for place, entry in entries.items():
        parent = None if entry.parent is None else indices.get(str(entry.parent))
        if parent is None and (entry.parent is not None or entry.relation):
            orphans.append(_orphan(entry, place, outline.id))
        category = entry.category if entry.category in definitions else canonical(entry.category)
        changed: dict[str, Any] = {
            "id": str(entry.id),
            "category": category,
            "definition": definitions.get(category),
            "parent": parent,
        }
        if entry.elevation is None:
            changed["elevation"], is_raised = 0.0, record(category, definitions.get(category)).place == "on"
        else:
            is_raised = entry.elevation > HIGHEST_FOOT
        changed["relation"] = None if parent is None else entry.relation or ("on" if is_raised else "next_to")
        indices[str(entry.id)] = len(pieces)
        piece = with_stair_keys(Piece(**asdict(entry) | changed), entry, place, ignored)
        pieces.append(with_fixed(piece, entry.fixed))
    unknown = [index for index, entry in enumerate(entries.values()) if entry.elevation is None]
    return tuple(settled(pieces, unknown, outline, ceiling))


def _orphan(entry: ObjectEntry, place: str, room: str) -> Finding:
    lack = (
        "a relation but no parent"
        if entry.parent is None
        else f"the parent {entry.parent!r}, which its room does not list before it"
    )
    message = f"The object {entry.id!r} has {lack}, so it is read with no parent and no relation."
    return Finding("warning", "format", "parent", f"{place}.parent", message, (str(entry.id),), room)
