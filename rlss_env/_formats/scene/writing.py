"""A `House` as a scene file. Numbers are written in full, so that nothing is lost."""

import itertools
import re
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import msgspec
from msgspec.structs import asdict

from rlss_env._formats.scene.schema import VERSION
from rlss_env._home import House
from rlss_env._scene import (
    Door,
    Finish,
    Fitting,
    Piece,
    Room,
    Unplaced,
    Window,
    as_piece,
    check_parents,
    definitions_table,
    fixed_to_state,
)
from substructures._files import InputError, Json

_NUMBER_LIST = re.compile(rb"\[\n[-+.,\deE\s\[\]]*\]")
# An object is its piece, with the id first and without what is None.
_KEYS = ("id", *(key for key in Piece.__struct_fields__ if key not in ("id", "definition")))
_Object = msgspec.defstruct("_Object", [(key, object, None) for key in _KEYS], omit_defaults=True)
_values = attrgetter(*_KEYS)


def scene_to_json(house: House, seed: int = 0, notes: list[str] | None = None) -> Json:
    """Plain JSON values. Nothing is chosen and nothing is lost, so `seed` and `notes` are not used."""
    if not house.rooms:
        raise InputError("A house needs at least one room.")
    check_parents(house.rooms)
    house = house.with_ids()
    finishes = house.finishes or [Finish()] * len(house.rooms)
    has_levels = any(room.outline.level for room in house.rooms)
    listed = [room.outline.id for room in house.rooms]
    own: dict[int | None, list[Unplaced]] = defaultdict(list)
    for each in house.unplaced:
        own[listed.index(each.room) if each.room in listed else None].append(each)
    scene = {
        "version": VERSION,
        "spec": house.spec,
        "ceiling_height": house.ceiling_height,
        "ceiling": house.ceiling,
        "exterior": house.exterior,
        "skybox": house.skybox,
        "start": house.start,
        "front_door": house.front_door,
        "household": house.household,
        "look": house.look or None,
        "rooms": [_room(*pair, own[k], has_levels) for k, pair in enumerate(zip(house.rooms, finishes, strict=True))],
        "objects": list(map(_unplaced, own[None])) or None,
    }
    # By way of JSON text, which turns structs into dictionaries, tuples into lists, and NumPy's numbers into floats.
    text = msgspec.json.encode(_without_nulls(scene), enc_hook=lambda number: number.tolist())
    if b"null" in text and None in _leaves(msgspec.json.decode(text)):
        raise InputError("The house holds NaN or infinity, which JSON cannot store. Give finite numbers.")
    return msgspec.json.decode(text)


def indented(text: bytes) -> bytes:
    """Compact JSON laid out for editing, with each point, size and polygon on one line."""
    return _NUMBER_LIST.sub(lambda found: b"".join(found[0].split()).replace(b",", b", "), msgspec.json.format(text))


def _leaves(value: Any) -> list[Any]:
    if not isinstance(value, dict | list):
        return [value]
    return [leaf for each in (value.values() if isinstance(value, dict) else value) for leaf in _leaves(each)]


def _without_nulls(entry: Json) -> Json:
    return {key: value for key, value in entry.items() if value is not None}


def _room(room: Room, finish: Finish, unplaced: Sequence[Unplaced], has_levels: bool) -> Json:
    outline = room.outline
    entry = {
        "id": outline.id,
        "room_type": outline.room_type,
        "level": outline.level if has_levels else None,
        "library_room": outline.borrowed and outline.borrowed.library_room,
        "left_out": (outline.borrowed and outline.borrowed.left_out) or None,
        "polygon": outline.polygon,
        "holes": outline.holes or None,
        "doors": _holes(outline.doors, finish.doors),
        "windows": _holes(outline.windows, finish.windows),
        "open_edges": [(edge.start, edge.end) for edge in outline.open_edges],
        "wall_material": finish.wall,
        "floor_material": finish.floor,
        "layer": finish.layer,
        "centred": finish.centred or None,
        "standard": room.standard,
        "catalog": definitions_table([*room.pieces, *map(as_piece, unplaced)]) or None,
        "objects": [*(_object(piece, room.pieces) for piece in room.pieces), *map(_unplaced, unplaced)],
    }
    return _without_nulls(entry)


def _holes(openings: Sequence[Door | Window], fittings: Sequence[Fitting | None]) -> list[Json]:
    return [
        _without_nulls({"segment": (x.start, x.end), **asdict(x), "start": None, "end": None, "fitting": fitting})
        for x, fitting in zip(openings, itertools.chain(fittings, itertools.repeat(None)), strict=False)
    ]


def _unplaced(own: Unplaced) -> Json:
    return _without_nulls({"id": own.id, "category": own.category, "size": own.size, "color": own.color})


def _object(piece: Piece, pieces: Sequence[Piece]) -> object:
    entry: Any = _Object(*_values(piece))
    entry.parent, entry.fixed = None if piece.parent is None else pieces[piece.parent].id, fixed_to_state(piece)
    return entry
