"""Adding and removing single objects in existing house JSON. The entry of every other object stays as it is."""

from collections.abc import Collection, Iterator, Mapping

from msgspec.structs import replace

from rlss_env._formats.thor.reach import agent_start
from rlss_env._formats.thor.reading.house import house_of_thor
from rlss_env._formats.thor.reading.rooms import OpenThor
from rlss_env._formats.thor.schema import walk_objects
from rlss_env._formats.thor.writing.house import objects_json, pieces_record, poses_json, versioned
from rlss_env._formats.thor.writing.lights import lamp_lights_json
from rlss_env._formats.thor.writing.rewriting import with_poses, without_lamps
from rlss_env._formats.thor.writing.stand_ins import with_stand_ins
from rlss_env._scene import FIRST_ROOM, GIVEN, RESTING, Piece, definitions_table, named, stands_on_floor, with_contents
from substructures._files import Json


def thor_edited(house: OpenThor, pieces: Mapping[int, tuple[Piece, ...]], notes: list[str]) -> Json:
    """`pieces` has the new contents of rooms, by their index. A piece with no id is new."""
    data, old = house.data, house_of_thor(house, []).rooms
    going = {str(x.id) for k, new in pieces.items() for x in old[k].pieces} - {x.id for k in pieces for x in pieces[k]}
    taken = {entry.id for _, entry, _ in walk_objects(house.file.objects)} | {x.id for y in old for x in y.pieces}
    record = data["metadata"].get("rlss") or {"rooms": []}
    records = {entry["room"]: _without(entry, going) for entry in record["rooms"]}
    lights = without_lamps(data["proceduralParameters"].get("lights") or [], going)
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
        metadata = with_poses(metadata, poses_json(agent_start(with_contents(house.rooms, pieces))))
    parameters = data["proceduralParameters"] | {"lights": lights}
    return data | {"metadata": metadata, "proceduralParameters": parameters, "objects": objects}


def _as_given(listed: list[Json], fresh: Collection[int]) -> list[Json]:
    return [entry if k in fresh else entry | {"substructure": GIVEN} for k, entry in enumerate(listed)]


def _without(record: Json, going: Collection[str]) -> Json:
    return record | {"pieces": [x for x in record["pieces"] if x["id"] not in going]} if "pieces" in record else record


def _entries(entries: list[Json], going: Collection[str], added: dict[str | None, list[Json]]) -> Iterator[Json]:
    """The entries that stay, each with the children that `added` has for its id. Those are taken out of it."""
    for entry in (entry for entry in entries if entry.get("id") not in going):
        new = added.pop(entry["id"], []) if entry.get("id") else []
        children = list(_entries([*(entry.get("children") or []), *new], going, added))
        yield entry | {"children": children} if children or entry.get("children") else entry
