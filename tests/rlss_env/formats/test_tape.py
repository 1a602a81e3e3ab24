"""Rooms as people measure them with a tape."""

import json

import pytest

import rlss
from rlss_env import read_outlines
from rlss_env._formats.rooms.units import length_of

ROOM = {"room_type": "bedroom", "width": 4, "depth": 3}


def read(tmp_path, data):
    (tmp_path / "a.json").write_text(json.dumps(data))
    return read_outlines(tmp_path / "a.json")[0]


@pytest.mark.parametrize(
    ("door", "hinge", "other"),
    [
        ({"wall": "south", "from_left": 0.2, "hinge": "left"}, (0.2, 0), (1, 0)),
        ({"Wall": "Bottom", "fromEast": "20 cm", "hinge": "West"}, (3, 0), (3.8, 0)),
        ({"wall": "N", "from_right": 0.2, "hinge": "right"}, (3.8, 3), (3, 3)),
        ({"wall": "west wall", "from_left": 0.2, "hinge": "left"}, (0, 0.2), (0, 1)),
        ({"wall": "east", "offset": 0.2, "hinge": "north"}, (4, 2.8), (4, 2)),
        ({"wall": "right", "from_bottom": 0.2, "hinge": "bottom"}, (4, 0.2), (4, 1)),
        ({"wall": "top", "hinge": "left"}, (1.6, 3), (2.4, 3)),
    ],
)
def test_a_door_is_where_the_tape_says(tmp_path, door, hinge, other):
    [found] = read(tmp_path, ROOM | {"doors": [door | {"width": 0.8}]}).doors
    ends = (found.start, found.end) if found.hinge == "start" else (found.end, found.start)
    assert [*ends[0], *ends[1]] == pytest.approx([*hinge, *other])


def test_units_apply_to_every_key_and_positions_make_a_home(tmp_path):
    door = {"wall": "east", "from_south": 30, "width": 80}
    window = {"wall": "north", "from_left": 100, "width": "1.2 m", "sill": 60}
    first = {"id": "a", "room_type": "bedroom", "width": 400, "length": 300, "height": 240, "doors": [door]}
    second = {"id": "b", "room_type": "office", "width": 400, "depth": 300, "position": [410, 0], "windows": [window]}
    (tmp_path / "a.json").write_text(json.dumps({"units": "cm", "rooms": [first, second]}))
    with pytest.warns(UserWarning, match="no front door"):
        house = rlss.load(tmp_path / "a.json")
    a, b = (room.outline for room in house.rooms)
    assert (a.area, b.area, house.ceiling_height) == pytest.approx((12, 12, 2.4)) and len(b.doors) == 1
    assert (*b.windows[0].start, *b.windows[0].end, b.windows[0].sill) == pytest.approx((5.1, 3, 6.3, 3, 0.6))


@pytest.mark.parametrize(
    ("text", "metres"),
    [("4,1 m", 4.1), ("4m10", 4.1), ("13'5\"", 4.0894), ("13 ft. 5 in", 4.0894), ("2'-6 1/2\u201d", 0.7747)],
)
def test_a_length_may_name_its_units(text, metres):
    assert length_of(text, "") == pytest.approx(metres)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"depth": None}, "it has 'width'. Give"),
        ({"depth": None, "dept": 3}, "Did you mean 'depth'"),
        ({"width": "4,100 mm"}, "width: '4,100 mm' is not a length"),
        ({"width": -4}, "not a length"),
        ({"doors": [{"wall": "back", "width": 1}]}, r"doors\[0\]: the wall 'back' is unknown"),
        ({"doors": [{"wall": "west", "from_left": 2.5, "width": 1}]}, "ends 3.5 m along the west wall, which is 3 m"),
        ({"doors": [{"wall": "west", "from_east": 1, "width": 1}]}, "no such end"),
        ({"doors": [{"wall": "west", "distance": 1, "width": 1}]}, "'distance' is unknown"),
        ({"doors": [{"wall": "west", "from_left": 1, "from_right": 1, "width": 1}]}, "Keep one"),
        ({"windows": [{"wall": "west"}]}, "no 'width'"),
    ],
)
def test_a_slip_is_named(tmp_path, change, message):
    with pytest.raises(rlss.InputError, match=rf"a\.json: room 1: .*{message}"):
        read(tmp_path, ROOM | change)
