import copy

import pytest

import agents
import rlss_env
from house_examples import export, room, shared_house, study
from rlss_env._scene.room import stands_on_floor
from substructures import InputError
from support import SHARED, needs_shared

CHANGING = ("objects", "metadata", "proceduralParameters")


def errors(house):
    return [finding for finding in rlss_env.validate(house) if finding.severity == "error"]


def all_but(data, *keys):
    return repr({key: value for key, value in data.items() if key not in keys})


def lights(house):
    return [light["id"] for light in house["proceduralParameters"]["lights"]]


def lamp_lights(house):
    (read,) = rlss_env.from_json(house)
    return [f"light_2_{k}" for k, piece in enumerate(read.pieces) if "_Lamp" in piece.asset_id.title()]


@pytest.fixture(scope="module")
def real():
    houses = [house for name in ("procthor", "other") for house in rlss_env.read_houses(SHARED / "houses" / name)]
    return houses, list(agents.refurnish(houses))


@needs_shared
def test_real_houses_refurnish_valid_with_every_room_in_reach(real):
    findings = [finding for house in real[1] for finding in rlss_env.validate(house)]
    assert len(real[1]) == 53
    assert not [each for each in findings if each.severity == "error" or each.rule == "unreachable"]


@needs_shared
def test_real_houses_keep_all_but_their_objects(real):
    for old, new in zip(map(rlss_env.upgrade, real[0]), real[1], strict=True):
        assert list(old) == list(new) and all_but(old, *CHANGING) == all_but(new, *CHANGING)
        assert all_but(old["proceduralParameters"], "lights") == all_but(new["proceduralParameters"], "lights")
        assert lights(new)[: len(lights(old))] == lights(old) and "agentPoses" in new["metadata"]
        for before, after in zip(rlss_env.from_json(old), rlss_env.from_json(new), strict=True):
            assert (before.pieces == after.pieces) == (before.outline.room_type == "hallway")


@needs_shared
def test_a_house_depends_on_the_seed_and_not_on_its_batch(real):
    assert list(agents.refurnish(real[0][40:37:-1])) == real[1][40:37:-1]
    assert next(agents.refurnish(real[0][:1], seed=1)) != real[1][0]


@needs_shared
def test_new_ids_avoid_those_of_objects_that_stay():
    house = shared_house("procthor/michael-quinlan_011.json")
    (first,) = agents.refurnish([house])
    (hallway,) = (each.outline for each in rlss_env.from_json(house) if each.outline.room_type == "hallway")
    x, z = hallway.polygon[0]
    mine = first["objects"][-1] | {
        "assetId": "mine",
        "position": {"x": x + 0.3, "y": 0, "z": z + 0.3},
        "children": [],
    }
    (second,) = agents.refurnish([house | {"objects": [mine]}])
    assert second["objects"][0] == mine and [finding.rule for finding in errors(second)] == ["asset"]


def test_an_export_keeps_its_record_and_unknown_keys_and_gets_new_lamp_lights():
    old = export(study()) | {"mine": {"b": 1, "a": 1.0}}
    old["metadata"]["agent"]["note"] = "kept"
    old["metadata"]["agentPoses"]["drone"] = {"position": {"x": 99, "y": 1, "z": 99}}
    linked = old["proceduralParameters"]["lights"][-1] | {
        "id": "glow",
        "linkedObjectId": old["objects"][0]["id"],
    }
    old["proceduralParameters"]["lights"].append(linked)
    before = copy.deepcopy(old)
    (new,) = agents.refurnish([old])
    (read,) = rlss_env.from_json(new)
    assert old == before and not errors(new) and read.outline == study().outline
    assert repr(new["mine"]) == repr(old["mine"]) and new["metadata"]["agent"]["note"] == "kept"
    assert lights(new) == ["DirectionalLight", "light_2", *lamp_lights(new)]
    assert sum(not stands_on_floor(piece) for piece in read.pieces) > 3
    assert list(agents.refurnish([new])) == [new]


def test_a_record_that_the_walls_contradict_is_replaced():
    house = export(study())
    house["windows"].pop()
    assert errors(house) and not errors(next(agents.refurnish([house])))


def test_a_room_that_cannot_be_furnished_is_named():
    house = export(room(polygon=((0, 0), (0, 1), (1, 1), (1, 0))))
    with pytest.warns(UserWarning, match="house 0: flat 1/a keeps its objects: its 1.0 m² cannot hold"):
        assert next(agents.refurnish([house]))["objects"] == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda house: {"rooms": []}, "no room"),
        (lambda house: {"rooms": house["rooms"] * 2}, "two rooms have one id"),
        (lambda house: {"walls": house["walls"] * 300}, "the limit is 2,000"),
        (lambda house: export(room(polygon=((0, 0), (0, 2), (400, 2), (400, 0)))), "in metres"),
    ],
)
def test_a_bad_house_raises_after_the_good_ones_before_it(change, message):
    house = export(room())
    results = agents.refurnish([house, house | change(house)])
    assert next(results)["objects"]
    with pytest.raises(InputError, match=f"house 1: .*{message}"):
        next(results)
