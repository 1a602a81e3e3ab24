import copy
import random
import re

import pytest

from house_examples import export, procthor_houses, study
from rlss_env._formats.houses import validate
from support import needs_shared

GONE = object()
HOUSE = export(study())
PARAMETERS = "$.proceduralParameters"
DOOR_WALL = HOUSE["doors"][0]["wall0"]
LOW, HIGH = HOUSE["doors"][0]["holePolygon"]
BOW_TIE = [{"x": x, "y": 0, "z": z} for x, z in ((0, 0), (6, 5), (0, 5), (7, 0))]


def edited(path, value):
    data = place = copy.deepcopy(HOUSE)
    *keys, last = [int(key) if key.isdigit() else key for key in re.findall(r"\w+", path)]
    for key in keys:
        place = place[key]
    if value is GONE:
        del place[last]
    else:
        place[last] = copy.deepcopy(value)
    return data


def found(data, severity):
    return [(f.rule, f.path) for f in validate(data) if (f.kind, f.severity) == ("format", severity)]


def paths(value, path="$"):
    if isinstance(value, dict):
        for key, child in value.items():
            yield from paths(child, f"{path}.{key}")
    elif isinstance(value, list):
        for index, child in enumerate(value):
            yield from paths(child, f"{path}[{index}]")
    if path != "$":
        yield path


@pytest.mark.parametrize(
    "path",
    [
        "$.metadata",
        PARAMETERS,
        *(f"{PARAMETERS}.{key}" for key in ("ceilingMaterial", "ceilingMaterial.name", "skyboxId")),
        *(f"{PARAMETERS}.lights[1].{key}" for key in ("type", "rgb")),
        *(f"$.rooms[0].{key}" for key in ("id", "floorPolygon", "floorMaterial", "floorMaterial.name", "ceilings")),
        *(f"$.walls[1].{key}" for key in ("id", "polygon", "material")),
        *(f"$.windows[1].{key}" for key in ("id", "assetId", "wall0", "holePolygon", "assetPosition")),
        *(f"$.objects[0].children[0].{key}" for key in ("assetId", "rotation")),
    ],
)
def test_a_missing_required_key_is_named(path):
    assert found(edited(path, GONE), "error") == [("missing-key", path)]


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        # The build fails.
        ("$.metadata.schema", GONE, "schema"),
        ("$.metadata.schema", "0.0.1", "schema"),
        ("$.metadata.schema", "1.1.0", "schema"),
        ("$.windows", None, "shape"),
        ("$.walls[0].material", "PureWhite", "shape"),
        ("$.rooms[0].floorMaterial", "DarkWoodSmooth2", "shape"),
        ("$.walls[0].material.name", "Cheese", "material"),
        ("$.rooms[0].floorMaterial.name", "Cheese", "material"),
        (f"{PARAMETERS}.ceilingMaterial.name", "Cheese", "material"),
        (f"{PARAMETERS}.skyboxId", "SkyMars", "skybox"),
        (f"{PARAMETERS}.lights[0].type", "laser", "light"),
        ("$.doors[0].assetId", "Doorway_99", "asset"),
        ("$.windows[0].assetId", "Window_99", "asset"),
        ("$.doors[0].wall0", "nowhere", "hole-wall"),
        ("$.windows[0].wall0", DOOR_WALL, "one-hole"),
        ("$.doors[0].wall1", DOOR_WALL, "one-hole"),
        ("$.windows[0].id", "door|1|2", "repeated-id"),
        ("$.doors[0].holePolygon", [LOW], "shape"),
        # The build goes wrong in silence.
        ("$.objects[0].children[0].assetId", "Wardrobe_1", "asset"),
        ("$.objects[1].id", "DeskLamp|2|2", "repeated-id"),
        ("$.walls[1].id", HOUSE["walls"][0]["id"], "repeated-id"),
        ("$.doors[0].wall1", GONE, "hole-wall"),
        ("$.doors[0].wall1", "nowhere", "hole-wall"),
        ("$.doors[0].wall1", HOUSE["walls"][0]["id"], "hole-wall"),
        ("$.doors[0].holePolygon", [LOW, HIGH, HIGH, LOW], "hole-shape"),
        ("$.doors[0].holePolygon", [HIGH, LOW], "hole-shape"),
        ("$.doors[0].holePolygon", [LOW, HIGH | {"x": 6.01}], "hole-fit"),
        ("$.doors[0].holePolygon", [LOW | {"x": -0.01}, HIGH], "hole-fit"),
        ("$.doors[0].holePolygon", [LOW, HIGH | {"y": 8}], "hole-fit"),
        ("$.doors[0].assetPosition", {"x": 1.45, "y": 1.05, "z": 0}, "asset-position"),
        ("$.walls[0].polygon", HOUSE["walls"][0]["polygon"][::-1], "wall-winding"),
        ("$.walls[0].empty", True, "wall-twin"),
        ("$.rooms[0].floorPolygon", BOW_TIE, "floor"),
        ("$.rooms[0].floorPolygon", BOW_TIE[:2], "floor"),
        ("$.objects[0].rotation", {"y": 180}, "rotation"),
        ("$.objects[0].position.x", float("nan"), "shape"),
        ("$.metadata.rlss.version", 3, "shape"),
    ],
)
def test_each_failure_is_an_error_at_its_path(path, value, rule):
    assert (rule, path) in found(edited(path, value), "error")


@pytest.mark.parametrize(
    ("path", "value", "rule"),
    [
        ("$.metadata.agentPoses", GONE, "agent-poses"),
        ("$.objects[0].layer", "Procedural4", "layer"),
        ("$.objects[0].id", "desk___1", "id"),
        ("$.objects[0].id", GONE, "id"),
        ("$.objects[0].color", {"r": 1, "g": 0, "b": 0}, "material"),
        ("$.id", "house", "id"),
        ("$.walls[0].material.name", GONE, "material"),
        ("$.walls[0].material.color", {"r": 255, "g": 0, "b": 0}, "material"),
        (f"{PARAMETERS}.floorColliderThickness", GONE, "floor"),
        ("$.metadata.rlss.rooms[0].room", "room|9", "record"),
    ],
)
def test_what_still_builds_is_only_a_warning(path, value, rule):
    data = edited(path, value)
    assert (rule, path) in found(data, "warning")
    assert found(data, "error") == []


def test_a_repeated_room_id_is_an_error():
    assert found(edited("$.rooms", HOUSE["rooms"] * 2), "error") == [("repeated-id", "$.rooms[1].id")]


def test_a_wall_with_no_twin_is_a_warning():
    twin = len(HOUSE["walls"]) // 2
    assert found(edited(f"$.walls[{twin}]", GONE), "warning") == [("wall-twin", "$.walls[0]")]


def test_a_painting_must_be_kinematic():
    painting = {"assetId": "Wall_Decor_Painting_10", "position": {"x": 4, "y": 1.5, "z": 0.02}, "id": "art"}
    data = edited("$.objects[1]", painting | {"rotation": {"x": 0, "y": 0, "z": 0}})
    assert found(data, "error") == [("kinematic", "$.objects[1].kinematic")]


def test_every_malformed_entry_is_reported_at_once():
    data = edited("$.walls[2].material", "PureWhite")
    del data["doors"][0]["wall0"]
    assert found(data, "error") == [("shape", "$.walls[2].material"), ("missing-key", "$.doors[0].wall0")]


@pytest.mark.parametrize("data", [None, 3, "house", [], [HOUSE], {}, {"\ud800": 1}])
def test_what_is_no_house_is_an_error(data):
    assert found(data, "error")


def test_endless_nesting_is_an_error():
    entry = HOUSE["objects"][1]
    for _ in range(20_000):
        entry = HOUSE["objects"][1] | {"children": [entry]}
    assert found(HOUSE | {"objects": [entry]}, "error")


def test_no_value_in_any_place_makes_it_raise():
    values = [GONE, None, True, 0, -1, 1e-300, 1e9, 10**400, float("inf"), "", "\ud800", [], {}, [[]], [{}]]
    rng = random.Random(0)
    for path in paths(HOUSE):
        assert all(finding.path.startswith("$") for finding in validate(edited(path, rng.choice(values))))


@needs_shared
def test_procthors_houses_have_no_format_error():
    for data in procthor_houses():
        findings = [(f.severity, f.rule) for f in validate(data) if f.kind == "format"]
        assert findings == ([] if "agentPoses" in data["metadata"] else [("warning", "agent-poses")])
