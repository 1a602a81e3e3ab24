"""Checking a scene file, and giving it new pieces."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count
from typing import Any

from msgspec.structs import replace

from rlss_env._formats.rooms.keys import note_on_keys
from rlss_env._formats.scene.reading import OpenScene, house_of_scene, open_scene, source_in_scene
from rlss_env._formats.scene.schema import is_plain
from rlss_env._formats.scene.writing import scene_to_json
from rlss_env._geometry.walking import start_pose
from rlss_env._home import House
from rlss_env._scene import Piece, parent_faults, stands_on_floor, with_contents
from rlss_env._validation import Finding, check_house, format_error, format_warning
from substructures._files import InputError, Json


def validate_scene(data: Any) -> list[Finding]:
    try:
        scene = open_scene(data)
    except InputError as error:
        path, _, message = str(error).partition(": ")
        return [format_error("shape", path, message[:1].upper() + message[1:])]
    keys = (format_warning("key", "$", note) for note in note_on_keys(scene.ignored, "a scene file"))
    return [*keys, *scene.orphans, *_still_unplaced(scene.house), *_broken_constraints(scene.house)]


def _still_unplaced(house: House) -> list[Finding]:
    remedy = "so it is not checked. `rlss furnish` places it."
    return [
        Finding("warning", "format", "unplaced", "$", f"The {x} has no `center`, {remedy}", (str(x.id),), x.room)
        for x in house.unplaced
    ]


def validate_house(house: House) -> list[Finding]:
    """What the house's scene file would be found to have. Ordinary values need no trip through that file."""
    repeats, house = list(_repeated_ids(house)), house.with_ids()
    orphans = [
        Finding("error", "format", "parent", f"$.rooms[{i}].objects[{k}]", fault, (str(x.pieces[k].id),), x.outline.id)
        for i, x in enumerate(house.rooms)
        for k, fault in parent_faults(x)
    ]
    if orphans or is_plain(house):
        return orphans or repeats + _broken_constraints(house)
    try:
        return repeats + validate_scene(scene_to_json(house))
    except InputError as error:
        return [format_error("shape", "$", str(error))]


def _repeated_ids(house: House) -> Iterator[Finding]:
    ids = Counter(piece.id for room in house.rooms for piece in room.pieces if piece.id is not None)
    for name, times in ids.items():
        if times > 1:
            message = f"{times} pieces have the id {name!r}. Files give all but the first another."
            yield Finding("warning", "format", "repeated-id", "$.rooms", message, (name,))


def _broken_constraints(house: House) -> list[Finding]:
    starts = {house.start.position: "$.start.position"} if house.start else None
    return list(
        check_house(house.rooms, list(map(source_in_scene, house.rooms, count())), starts, ceiling=house.ceiling_height)
    )


def scene_with_pieces(scene: OpenScene, pieces: Mapping[int, tuple[Piece, ...]], notes: list[str]) -> Json:
    house = house_of_scene(scene, notes)
    rooms = with_contents(house.rooms, pieces)
    finishes = tuple(replace(x, centred=x.centred and k not in pieces) for k, x in enumerate(house.finishes))
    placed = {piece.id for room in rooms for piece in room.pieces}
    house = replace(house, unplaced=tuple(each for each in house.unplaced if each.id not in placed))
    return scene_to_json(replace(house, rooms=rooms, finishes=finishes, start=house.start and start_pose(rooms)))


def scene_edited(scene: OpenScene, pieces: Mapping[int, tuple[Piece, ...]], notes: list[str]) -> Json:
    house = house_of_scene(scene, notes)
    rooms = tuple(replace(room, pieces=pieces.get(index, room.pieces)) for index, room in enumerate(house.rooms))
    may_block = any(piece.id is None and stands_on_floor(piece) for room in rooms for piece in room.pieces)
    return scene_to_json(
        replace(house, rooms=rooms, start=start_pose(rooms) if house.start and may_block else house.start)
    )
