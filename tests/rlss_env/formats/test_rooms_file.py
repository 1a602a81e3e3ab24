import json
import random
import re

import pytest

from rlss_env._formats.rooms.reading import read_outlines, read_rooms
from rlss_env._scene.outline import Door, Outline, Window
from rlss_env._scene.room import Piece
from substructures._files import InputError
from substructures._files.file_names import file_stems
from support import ROOT, SHARED, needs_shared

BOX = ((0, 0), (0, 3), (4, 3), (4, 0))
DOOR = [[1, 3], [2, 3]]
ROOM = {"id": "a", "room_type": "bedroom", "polygon": BOX, "doors": [DOOR]}
OUTLINE = Outline("a", "bedroom", BOX, (Door((1, 3), (2, 3)),))
BED = {"category": "Double Bed", "center": [2, 1], "size": [1.6, 2, 0.5], "yaw": -90, "furniture": True}


@pytest.fixture
def write(tmp_path):
    def write(data):
        path = tmp_path / "rooms.json"
        path.write_text(json.dumps(data))
        return path

    return write


@pytest.mark.parametrize(
    "data",
    [
        [ROOM],
        ROOM,
        {"version": 1, "rooms": [ROOM]},
        ROOM | {"doors": [{"segment": [["1", "3"], ["2.0", "3"]], "swing": ""}]},
        ROOM | {"polygon": [[str(x), str(z)] for x, z in BOX]},
        {"Rooms": [ROOM], "author": "me"},
        {"ID": " a ", "RoomType": " Bedroom", "POLYGON": BOX, "Doors ": [{"Segment": DOOR, "Swing": "IN"}]},
        ROOM | {"windows": None, "open_edges": [], "floor": 2, "door_count": 1, "name": "Ann's"},
    ],
)
def test_every_shape_of_file_gives_the_same_room(write, data):
    assert read_outlines(write(data)) == [OUTLINE]


def test_ids_and_types_are_filled_in_only_where_missing(write):
    path = write([{"polygon": BOX}, {"polygon": BOX, "id": 0, "room_type": "LivingRoom"}])
    rooms = read_outlines(path, room_type="Office")
    assert [(room.id, room.room_type) for room in rooms] == [("room-1", "office"), ("0", "living_room")]


def test_openings_may_carry_swing_hinge_and_sill(write):
    doors = [{"segment": DOOR, "hinge": "end"}, {"segment": [[3, 3], [4, 3]], "swing": "none"}]
    [room] = read_outlines(write(ROOM | {"doors": doors, "windows": [{"segment": [[2, 0], [1, 0]], "sill": 0}]}))
    assert [(door.swing, door.hinge) for door in room.doors] == [("in", "end"), ("none", "end")]
    assert room.windows == (Window((2, 0), (1, 0), 0),)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([], "no rooms"),
        ({"version": 3, "rooms": [ROOM]}, "version is 3.*Upgrade"),
        ({"room": [ROOM]}, "Did you mean 'rooms'"),
        ({"rooms": [], "walls": []}, "a house, not a rooms file"),
        ([ROOM, 7], "room 2: expected keys and values"),
        ({"polygon": BOX}, "room 1: it has no room type"),
        ({"id": "b"}, r"room 1 \('b'\): the key 'polygon' is missing"),
        (ROOM | {"window": [DOOR]}, "Did you mean 'windows'"),
        (ROOM | {"door": DOOR}, "Did you mean 'doors'"),
        (ROOM | {"Doors": []}, "given twice"),
        (ROOM | {"doors": [{"segment": DOOR, "swing": "outt"}]}, r"doors\[0\]: swing.*Did you mean 'out'"),
        ([ROOM, ROOM | {"id": "b", "windows": [[[2, 1], [3, 1]]]}], r"room 2 \('b'\): windows\[0\]"),
    ],
)
def test_an_error_names_the_file_the_room_and_the_place(write, data, message):
    with pytest.raises(InputError, match=f"rooms.json.*{message}"):
        read_outlines(write(data))


def test_furnished_rooms_keep_their_objects_and_lose_stray_openings(write):
    [read] = read_rooms(write(ROOM | {"objects": [BED], "windows": [[[2, 1], [3, 1]]], "outline_ok": False}))
    assert read.room.outline == OUTLINE and not read.outline_ok
    assert read.room.pieces == (Piece("double_bed", (2, 1), (1.6, 2, 0.5), 270),)


def test_a_bad_object_is_named(write):
    with pytest.raises(InputError, match=r"objects\[1\]: size\[0\]"):
        read_rooms(write(ROOM | {"objects": [BED, BED | {"size": [160, 200, 50]}]}))


def test_any_value_in_any_place_is_read_or_refused(write):
    def spoiled(value):
        if rng.random() < 0.25 or not isinstance(value, dict | list | tuple):
            return rng.choice([None, True, "", "12", "nan", -1, 1e308, 10**300, [], {}, [[]], [0, 0], {"id": []}])
        copy = dict(value) if isinstance(value, dict) else list(value)
        key = rng.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
        copy[key] = spoiled(copy[key])
        return copy

    rng = random.Random(0)
    room = ROOM | {"objects": [BED], "windows": [{"segment": [[2, 0], [1, 0]], "sill": 1}]}
    for _ in range(400):
        path = write(spoiled({"version": 1, "rooms": [room]} if rng.random() < 0.2 else room))
        for read in (read_outlines, read_rooms):
            try:
                assert len(read(path)) == 1
            except InputError as error:
                assert str(error).startswith(str(path))


def test_the_manuals_example_is_read(write):
    example = re.search(r"```json\n(.*?)```", (ROOT / "docs" / "rooms-files.md").read_text("utf-8"), re.DOTALL)
    assert [room.id for room in read_outlines(write(json.loads(example[1])))] == ["guest-room", "lounge"]


@needs_shared
def test_all_real_rooms_are_read():
    assert len(read_outlines(SHARED / "rooms" / "outlines.json")) == 191
    furnished = read_rooms(SHARED / "rooms" / "furnished-by-people.json")
    assert len(furnished) == 166 and sum(each.outline_ok for each in furnished) == 86
    assert sum(len(each.room.pieces) for each in furnished) == 2375


def test_ordinary_ids_are_their_own_stems():
    ids = ["sd-0d6c5dfb8d-0", "Flat 2.1", "Küche", "[red]", "console"]
    assert file_stems(ids) == ids


def test_a_numbered_duplicate_does_not_take_an_ordinary_name():
    assert file_stems(["a", "A", "a", "a-2", "b/c", "b_c"]) == ["a", "A-3", "a-4", "a-2", "b_c-2", "b_c"]


def test_awkward_ids_stay_in_the_folder_and_apart(tmp_path):
    ids = [
        "../x",
        "/etc/x",
        "C:\\x",
        "a\0b",
        "..",
        ".",
        "",
        "NUL",
        "com1.txt",
        "é" * 300,
        "é" * 301,
        "\ud800",
        "x.",
    ]
    stems = file_stems(ids)
    for stem in stems:
        assert re.fullmatch(r"[^./\\:][^/\\:]*", stem) and not re.match(r"(?i)nul|com1", stem)
        (tmp_path / f"{stem}.json").touch()
    assert len(list(tmp_path.iterdir())) == len(ids)


@pytest.mark.parametrize(
    "fault",
    [
        {"polygon": [[0, 0], ["NaN", 0], [1, 1]]},
        {"polygon": [[0, 0], [1e300, 0], [1, 1]]},
        {"polygon": [[0, 0], [400, 0], [0, 300]]},
        {"doors": [DOOR] * 33},
        {"windows": [{"segment": DOOR, "sill": 90}]},
        {"id": "x" * 2000},
    ],
)
def test_a_room_past_the_limits_is_found_before_the_geometry_of_any_other_is_worked_out(write, fault):
    crossed = ROOM | {"polygon": [[0, 0], [4, 3], [4, 0], [0, 3]]}
    with pytest.raises(InputError, match="room 3"):
        read_outlines(write([ROOM, crossed, ROOM | fault]))


def test_rooms_keep_their_order_though_doubtful_ones_are_read_first(write):
    repeated = ROOM | {"id": "b", "polygon": [corner for corner in BOX for _ in range(70)]}
    assert [outline.id for outline in read_outlines(write([ROOM, repeated, ROOM | {"id": "c"}]))] == ["a", "b", "c"]
