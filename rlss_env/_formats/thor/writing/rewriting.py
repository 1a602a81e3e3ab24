"""Changing existing house JSON, either all the pieces of some rooms or single objects. All else stays as it was."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._formats.thor.reach import agent_start
from rlss_env._formats.thor.reading.house import OpenThor, house_of_thor
from rlss_env._formats.thor.schema import walk_objects
from rlss_env._formats.thor.writing.essentials import with_essentials
from rlss_env._formats.thor.writing.house import objects_json, pieces_record, poses_json, recorded_standard, versioned
from rlss_env._formats.thor.writing.lights import lamp_light_id, lamp_lights_json
from rlss_env._formats.thor.writing.stand_ins import with_stand_ins
from rlss_env._scene import (
    FIRST_ROOM,
    GIVEN,
    RESTING,
    Piece,
    Room,
    definitions_table,
    named,
    stands_on_floor,
    with_contents,
)
from substructures._files import Json

Pieces = tuple[Piece, ...]


class _Contents(NamedTuple):
    """The JSON of one room's new pieces."""

    objects: list[Json]
    lights: list[Json]
    listed: list[Json]
    catalog: Json
    standard: str | None


def thor_with_pieces(house: OpenThor, pieces: Mapping[int, Pieces], notes: list[str]) -> Json:
    """`pieces` has the new contents of rooms, by their index. Nothing else is lost, so there are no `notes`."""
    data = house.data
    going = [room in pieces for room in _rooms_of_objects(house)]
    staying_ids, going_ids = _object_ids(house, going, False), _object_ids(house, going, True)
    new = dict(_contents(house, pieces, staying_ids))
    parameters = data["proceduralParameters"]
    objects = [entry for entry, goes in zip(data.get("objects", ()), going, strict=True) if not goes]
    lights = _without_lamps(parameters.get("lights") or [], going_ids)
    for contents in new.values():
        objects += contents.objects
        lights += contents.lights
    start = agent_start(with_contents(house.rooms, pieces))
    record = {"rlss": _record(house, new)} if new else {}
    return data | {
        "metadata": _with_poses(data["metadata"], poses_json(start)) | record,
        "proceduralParameters": parameters | {"lights": lights},
        "objects": objects,
    }


def _rooms_of_objects(house: OpenThor) -> list[int]:
    """The room of each top-level object. An object with an unknown asset belongs to the nearest room."""
    read = {path: index for index, each in enumerate(house.readings) for path in each.source.pieces}
    floors = [shapely.Polygon(room.outline.polygon) for room in house.rooms]
    return [
        read[path]
        if (path := f"$.objects[{k}]") in read
        else int(np.argmin(shapely.distance(floors, shapely.Point(entry.position.x, entry.position.z))))
        for k, entry in enumerate(house.file.objects)
    ]


def _object_ids(house: OpenThor, going: list[bool], wanted: bool) -> set[str]:
    tops = [entry for entry, goes in zip(house.file.objects, going, strict=True) if goes == wanted]
    return {entry.id for _, entry, _ in walk_objects(tops) if entry.id}


def _without_lamps(lights: list[Json], object_ids: set[str]) -> list[Json]:
    """Drops the lights of these objects: those that are linked to one, and those that RLSS put in its lamps."""
    ours = set(map(lamp_light_id, object_ids))
    return [
        light
        for light in lights
        if str(light.get("id")) not in ours and str(light.get("linkedObjectId")) not in object_ids
    ]


def _contents(house: OpenThor, pieces: Mapping[int, Pieces], staying: set[str]) -> Iterator[tuple[int, _Contents]]:
    """Each room's new JSON. Piece ids use the N of `room|N`, or a spare number if there is none or an id repeats."""
    matches = [re.fullmatch(r"room\|([0-9]{1,9})", room.id) for room in house.file.rooms]
    own = [[int(match[1])] if match else [] for match in matches]
    spare = count(max(chain(*own), default=FIRST_ROOM - 1) + 1)
    taken, kept = set(staying), {piece.id for new in pieces.values() for piece in new}
    for index, new in pieces.items():
        new = tuple(replace(piece, id=None) if piece.id in taken else piece for piece in new)
        room = Room(house.rooms[index].outline, new)
        standard, modelled = recorded_standard(room), with_stand_ins(with_essentials(room).pieces)
        options = (named(modelled, number, set(kept), {None}) for number in chain(own[index], spare))
        new = next(option for option in options if taken.isdisjoint(piece.id for piece in option))
        taken.update(str(piece.id) for piece in new)
        layer = house.file.rooms[index].layer
        objects, lights = objects_json(new, layer), lamp_lights_json(new, layer)
        yield index, _Contents(objects, lights, pieces_record(new), definitions_table(new), standard)


def _with_poses(metadata: Json, new: Json) -> Json:
    """The metadata with new poses. A pose's other keys are kept, and an unknown agent mode gets the same position."""
    old = metadata.get("agentPoses") or {}
    place = {key: new["agent"][key] for key in ("position", "rotation")}
    poses = {mode: old.get(mode, {}) | new["agentPoses"].get(mode, place) for mode in old | new["agentPoses"]}
    return metadata | {"agent": (metadata.get("agent") or {}) | new["agent"], "agentPoses": poses}


def _record(house: OpenThor, new: Mapping[int, _Contents]) -> Json:
    """`metadata.rlss`. What it says of a room's outline stays, unless the walls have been edited since."""
    record = house.data["metadata"].get("rlss") or {"version": 1, "rooms": []}
    rooms = {entry["room"]: entry for entry in record["rooms"]}
    for index, contents in new.items():
        name, reading = house.file.rooms[index].id, house.readings[index]
        kept = {} if reading.stale else rooms.get(name, {})
        rooms[name] = kept | {"room": name, "pieces": contents.listed, "catalog": contents.catalog}
        rooms[name]["standard"] = contents.standard
        rooms[name] = {key: x for key, x in rooms[name].items() if x or key not in ("catalog", "standard")}
    return record | versioned(list(rooms.values()))


def thor_edited(house: OpenThor, pieces: Mapping[int, tuple[Piece, ...]], notes: list[str]) -> Json:
    """`pieces` has the new contents of rooms, by their index. A piece with no id is new."""
    data, old = house.data, house_of_thor(house, []).rooms
    going = {str(x.id) for k, new in pieces.items() for x in old[k].pieces} - {x.id for k in pieces for x in pieces[k]}
    taken = {entry.id for _, entry, _ in walk_objects(house.file.objects)} | {x.id for y in old for x in y.pieces}
    record = data["metadata"].get("rlss") or {"rooms": []}
    records = {entry["room"]: _without_pieces(entry, going) for entry in record["rooms"]}
    lights = _without_lamps(data["proceduralParameters"].get("lights") or [], going)
    added: dict[str | None, list[Json]] = {}
    for index, contents in pieces.items():
        room, fresh = house.file.rooms[index], [k for k, piece in enumerate(contents) if piece.id is None]
        fitted = tuple(x if x.id else y for x, y in zip(contents, with_stand_ins(contents), strict=True))
        contents = named(fitted, index + FIRST_ROOM, taken, {None})
        for piece in (contents[k] for k in fresh):
            support = contents[piece.parent].id if piece.relation in RESTING and piece.parent is not None else None
            added.setdefault(support, []).extend(objects_json([replace(piece, parent=None)], room.layer))
            lights += lamp_lights_json([piece], room.layer)
        if fresh:
            entry, listed = records.get(room.id, {"room": room.id}), pieces_record(contents)
            # A record lists a parent before its children, so a room with none yet gets all of its pieces.
            listed = [*entry["pieces"], *(listed[k] for k in fresh)] if "pieces" in entry else _as_given(listed, fresh)
            catalog = entry.get("catalog", {}) | definitions_table(contents)
            records[room.id] = entry | {"pieces": listed} | ({"catalog": catalog} if catalog else {})
    objects = list(_entries([*(data.get("objects") or []), *added.pop(None, [])], going, added))
    objects += [entry for entries in added.values() for entry in entries]
    metadata = data["metadata"] | ({"rlss": record | versioned(list(records.values()))} if records else {})
    if any(piece.id is None and stands_on_floor(piece) for contents in pieces.values() for piece in contents):
        metadata = _with_poses(metadata, poses_json(agent_start(with_contents(house.rooms, pieces))))
    parameters = data["proceduralParameters"] | {"lights": lights}
    return data | {"metadata": metadata, "proceduralParameters": parameters, "objects": objects}


def _as_given(listed: list[Json], fresh: Collection[int]) -> list[Json]:
    return [entry if k in fresh else entry | {"substructure": GIVEN} for k, entry in enumerate(listed)]


def _without_pieces(record: Json, going: Collection[str]) -> Json:
    return record | {"pieces": [x for x in record["pieces"] if x["id"] not in going]} if "pieces" in record else record


def _entries(entries: list[Json], going: Collection[str], added: dict[str | None, list[Json]]) -> Iterator[Json]:
    """The entries that stay, each with the children that `added` has for its id. Those are taken out of it."""
    for entry in (entry for entry in entries if entry.get("id") not in going):
        new = added.pop(entry["id"], []) if entry.get("id") else []
        children = list(_entries([*(entry.get("children") or []), *new], going, added))
        yield entry | {"children": children} if children or entry.get("children") else entry
