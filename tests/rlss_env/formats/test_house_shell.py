"""The export of houses of several rooms."""

import json

import pytest
from msgspec.structs import replace

from house_examples import DOOR, asset, finished, flat, procthor_houses, turned
from rlss_env import save_json, to_json, validate
from rlss_env._formats.houses import from_json
from rlss_env._scene.outline import Door
from substructures._files import InputError
from support import needs_shared

TWO_DOORS = (Door((4.0, 3.8), (4.0, 2.7), "in", "end"), Door((4.0, 1.3), (4.0, 0.2), "out"))
PIECES = (
    asset("desk", "Desk_229_1", 6.0, 3.7, 180.0),
    asset("table_lamp", "Desk_Lamp_1", 5.6, 3.8, 180.0, elevation=0.74781, parent=0, relation="on", is_on=False),
    asset("floor_lamp", "Floor_Lamp_5", 6.7, 1.0, is_on=True, color=(0.1, 0.2, 1 / 3)),
    asset("box", "Box_9", 6.6, 2.0, openness=0.0, is_dirty=False),
)


def ends(wall):
    return tuple((vertex["x"], vertex["z"]) for vertex in wall["polygon"] if vertex["y"] == 0)


def by_id(entries):
    return {entry["id"]: entry for entry in entries}


def containers(value):
    if isinstance(value, dict | list):
        yield id(value)
        for child in value.values() if isinstance(value, dict) else value:
            yield from containers(child)


@pytest.mark.parametrize("degrees", [0, 17, 233])
@pytest.mark.parametrize("doors", [(DOOR,), TWO_DOORS, (replace(DOOR, swing="none", asset_id="Doorframe_3"),)])
def test_every_wall_has_one_twin_and_the_rooms_read_back(doors, degrees):
    rooms = tuple(turned(room, degrees) for room in flat(doors))
    data = json.loads(json.dumps(to_json(finished(rooms))))
    walls = {ends(wall): wall for wall in data["walls"]}
    assert len(walls) == len(data["walls"])
    for (start, end), wall in walls.items():
        twin = walls[end, start]
        assert (twin.get("empty"), twin["id"].split("|")[2:]) == (
            wall.get("empty"),
            wall["id"].split("|")[2:],
        )
    assert sum(wall.get("empty", False) for wall in data["walls"]) == 2
    assert validate(data) == []
    assert from_json(data) == rooms


def test_a_leaf_swings_into_room1_and_only_inner_doors_stand_open():
    data = to_json(finished(flat(TWO_DOORS)))
    doors = data["doors"]
    keys = "id", "room0", "room1", "openable", "openness"
    assert [tuple(door[key] for key in keys) for door in doors] == [
        ("door|2|3", "room|2", "room|3", True, 1),
        ("door|1|2", "room|2", "room|2", False, 0),
        ("door|2|3|1", "room|3", "room|2", True, 1),
    ]
    sides = [(door["wall0"].split("|")[1], door["wall1"].split("|")[1]) for door in doors]
    assert sides == [("2", "3"), ("2", "exterior"), ("3", "2")]
    (_, z), _ = ends(by_id(data["walls"])[doors[2]["wall0"]])
    assert z + doors[2]["assetPosition"]["x"] == pytest.approx(3.25, abs=0.01)


def test_an_opening_gets_the_model_that_it_names():
    data = to_json(finished(flat()))
    holes = data["doors"] + data["windows"]
    assert [hole["assetId"] for hole in holes] == ["Doorway_4", "Doorway_1", "Window_Slider_48x36"]
    assert not any("scale" in hole for hole in holes)
    narrow = to_json(finished(flat([replace(DOOR, end=(4.0, 1.75))])))
    assert narrow["doors"][0]["scale"]["x"] == pytest.approx(0.8 / 1.04259, abs=1e-5)
    assert validate(narrow) == []


def test_a_door_that_only_one_of_two_rooms_lists_is_refused():
    rooms = flat(doors=())[0], *flat()[1:]
    with pytest.raises(InputError, match="'a' and 'b' disagree"):
        to_json(finished(rooms))


def test_a_rooms_lights_shine_on_its_own_layer_only():
    data = to_json(finished(flat(bedroom=PIECES)))
    layers = {room["id"]: room["layer"] for room in data["rooms"]}
    assert len(set(layers.values())) == 3
    assert all(wall["layer"] == layers[wall["roomId"]] for wall in data["walls"])
    assert {entry["layer"] for entry in data["objects"] + data["objects"][0]["children"]} == {layers["room|3"]}
    for light in data["proceduralParameters"]["lights"][1:]:
        own = layers["room|" + light["id"].split("_")[1]]
        assert sorted([own, *light["cullingMaskOff"]]) == [f"Procedural{k}" for k in range(4)]
    assert "layer" not in json.dumps(to_json(flat()[0]))


def test_a_lamp_has_a_light_that_is_dark_when_it_is_off():
    lights = by_id(to_json(finished(flat(bedroom=PIECES)))["proceduralParameters"]["lights"])
    assert list(lights) == ["DirectionalLight", "light_2", "light_3", "light_4", "light_3_1", "light_3_2"]
    assert lights["light_3"]["position"] == {"x": 5.5, "y": 2.8, "z": 2.0}
    assert lights["light_3_1"]["intensity"] == 0 < lights["light_3_2"]["intensity"]
    assert lights["light_3_2"]["position"] == pytest.approx({"x": 6.7, "y": 1.6, "z": 1.0}, abs=0.1)


def test_states_and_colours_are_written_where_set_and_read_back():
    data = to_json(finished(flat(bedroom=PIECES)))
    desk, lamp, box = data["objects"]
    assert not {"isOn", "isDirty", "openness", "material"} & set(desk)
    assert (desk["children"][0]["isOn"], lamp["isOn"], box["isDirty"], box["openness"]) == (
        False,
        True,
        False,
        0,
    )
    assert lamp["material"] == {"color": {"r": 0.1, "g": 0.2, "b": 1 / 3}}
    assert from_json(data)[1].pieces == PIECES


def test_a_record_may_list_pieces_only():
    data = to_json(finished(flat(bedroom=PIECES)))
    record = data["metadata"]["rlss"]
    record["rooms"] = [{"room": "room|3", "pieces": record["rooms"][1]["pieces"]}]
    assert from_json(data)[1].pieces == PIECES
    assert validate(data) == []


def test_no_list_or_dict_appears_twice():
    found = list(containers(data := to_json(finished(flat(bedroom=PIECES)))))
    again = set(containers(other := to_json(finished(flat(bedroom=PIECES)))))
    assert data == other
    assert len(found) == len(set(found) - again)


def test_a_house_is_saved_with_its_spec_and_its_own_finishes(tmp_path):
    house = replace(finished(flat()), spec="my-flat")
    save_json(house, tmp_path / "a.json", seed=7)
    data = json.loads((tmp_path / "a.json").read_text())
    assert data == to_json(house)
    assert data["metadata"]["roomSpecId"] == "my-flat"


@needs_shared
def test_procthors_rooms_are_joined_as_procthor_joined_them():
    def inner_doors(data):
        doors = [door for door in data["doors"] if door.get("openness")]
        index = {room["id"]: k for k, room in enumerate(data["rooms"])}
        lines = {wall["id"]: ends(wall) for wall in data["walls"]}
        return sorted((index[d["room0"]], index[d["room1"]], lines[d["wall0"]]) for d in doors)

    for original in procthor_houses():
        data = to_json(finished(from_json(original)))
        assert sorted(map(ends, data["walls"])) == sorted(map(ends, original["walls"]))
        assert inner_doors(data) == inner_doors(original)
        assert [finding for finding in validate(data) if finding.kind == "format"] == []
