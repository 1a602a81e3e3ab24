import copy

import pytest

from house_examples import export, room, shared_house, study
from rlss_env import from_json, upgrade, validate
from rlss_env._formats.thor.fittings import model
from rlss_env._scene.outline import Opening
from substructures._files import InputError
from support import needs_shared

RED = {"r": 1, "g": 0, "b": 0}


def foreign(original):
    data = export(original)
    del data["metadata"]["rlss"]
    return data


def in_the_old_schema(data):
    old = copy.deepcopy(data)
    old["metadata"]["schema"] = "0.0.1"
    owners = [(old["proceduralParameters"], "ceilingMaterial"), (old["rooms"][0], "floorMaterial")]
    for owner, key in [*owners, *((wall, "material") for wall in old["walls"])]:
        owner[key] = owner[key]["name"]
    for hole in old["doors"] + old["windows"]:
        cut = model(hole["assetId"]).hole
        hole["boundingBox"] = dict(zip(("min", "max"), hole.pop("holePolygon"), strict=True))
        hole["assetOffset"] = {"x": cut.offset_x, "y": cut.offset_y, "z": 0}
        del hole["assetPosition"]
    return old


def test_an_old_house_becomes_the_house_that_it_was_made_from():
    new = foreign(study())
    old = in_the_old_schema(new) | {"mine": [1]}
    old["proceduralParameters"]["ceilingColor"] = old["objects"][0]["children"][0]["color"] = RED
    before = copy.deepcopy(old)
    upgraded = upgrade(old)
    assert old == before and upgraded["mine"] == [1] and upgrade(upgraded) is upgraded
    assert not [finding for finding in validate(upgraded) if finding.kind == "format"]
    assert from_json(old)[0].outline == from_json(new)[0].outline
    assert upgraded["proceduralParameters"]["ceilingMaterial"]["color"] == RED
    assert upgraded["objects"][0]["children"][0]["material"] == {"color": RED}
    for hole, expected in zip(upgraded["windows"], new["windows"], strict=True):
        assert hole["assetPosition"] | {"z": 0} == pytest.approx(expected["assetPosition"], abs=1e-5)


def test_a_flaw_in_an_old_house_or_a_newer_schema_is_named():
    old = in_the_old_schema(foreign(study()))
    old["doors"][0]["boundingBox"] = "wide"
    with pytest.raises(InputError, match=r"\$\.doors\[0\]"):
        from_json(old)
    with pytest.raises(InputError, match=r"schema is '2\.0\.0'"):
        from_json(old | {"metadata": {"schema": "2.0.0"}})


@needs_shared
def test_a_real_old_house_upgrades_without_a_format_error():
    findings = validate(upgrade(shared_house("other/schema-0.0.1.json")))
    assert [finding.rule for finding in findings if finding.kind == "format"] == ["agent-poses"]


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("living room", "living_room"),
        ("Master Bedroom", "bedroom"),
        ("bedroom2", "bedroom"),
        ("guest bathroom 1", "bathroom"),
        ("home office", "office"),
        ("master bedroom closet", "master_bedroom_closet"),
        ("Hallway", "hallway"),
    ],
)
def test_a_room_type_goes_by_its_last_noun(written, read):
    data = foreign(room())
    data["rooms"][0]["roomType"] = written
    assert from_json(data)[0].outline.room_type == read


def test_a_side_without_a_wall_is_an_open_edge():
    data = foreign(room())
    data["walls"] = [wall for wall in data["walls"] if any(vertex["x"] for vertex in wall["polygon"])]
    assert from_json(data)[0].outline.open_edges == (Opening((0, 0), (0, 5)),)
    corners = [{"x": 0, "y": y, "z": z} for y, z in ((0, 0), (3, 0), (3, 2), (0, 2))]
    data["walls"].append({"id": "part", "polygon": corners, "material": {}})
    assert from_json(data)[0].outline.open_edges == (Opening((0, 2), (0, 5)),)
