"""The main paths for other programs' houses and people's rooms, on samples of our own, so that they run anywhere."""

import json
import math
from random import Random

import gymnasium
import pytest

import agents
import rlss as front_door
import rlss_env
from agents._fit import peoples_instances

WORDS = {"double_bed": "bed", "armchair": "arm chair", "dining_table": "table"}


def errors(house):
    return [each for each in rlss_env.validate(house) if each.severity == "error"]


@pytest.fixture(scope="module")
def foreign():
    """House JSON as ProcTHOR leaves it: no record of ours, other ids, things askew, and keys of its own."""
    rng, houses = Random(0), [rlss_env.to_json(house) for house in agents.generate_houses(2, seed=5)]
    for house in houses:
        del house["metadata"]["rlss"]
        house["metadata"]["theirs"] = {"split": "train"}
        for number, entry in enumerate(house["objects"]):
            entry["id"] = f"obj|{number}"
            for index, child in enumerate(entry.get("children", ())):
                child["id"] = f"small|{number}|{index}"
                child["rotation"]["x"] = rng.uniform(-0.2, 0.2)
                child["position"]["y"] += rng.uniform(0, 0.004)
    return json.loads(json.dumps(houses))


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    """A rooms file as people's homes give it: plain boxes under everyday names, each a few centimetres out."""
    rng, rooms = Random(0), []
    for number, house in enumerate(front_door.houses(4, seed=8)):
        for room in rlss_env.to_json(house, format="scene")["rooms"]:
            objects = [
                {"category": WORDS.get(x["category"], x["category"]), "yaw": x["yaw"]}
                | {"center": [each + rng.uniform(-0.01, 0.01) for each in x["center"]]}
                | {"size": [round(each * rng.uniform(0.93, 0.99), 2) for each in x["size"]]}
                for x in room["objects"]
                if x["elevation"] == 0 and x["size"][2] > 0.3
            ]
            openings = {key: [each["segment"] for each in room[key]] for key in ("doors", "windows")}
            keys = {key: room[key] for key in ("id", "room_type", "polygon", "open_edges")}
            rooms.append(keys | openings | {"home": f"home-{number}", "objects": objects})
    (path := tmp_path_factory.mktemp("measured") / "rooms.json").write_text(json.dumps(rooms))
    return path


def test_foreign_houses_are_valid_and_keep_their_objects_in_every_format(foreign, rlss, tmp_path):
    (source := tmp_path / "theirs.json").write_text(json.dumps(house := foreign[0]))
    assert not any(map(errors, foreign))
    for format in ("thor", "scene", "glb"):
        assert rlss("convert", source, "--format", format, "--out", tmp_path / format)[0] == 0
    ids = {entry["id"] for entry in house["objects"]}
    assert json.loads((tmp_path / "thor/theirs.json").read_text()) == house
    assert ids < {piece.id for piece in front_door.load(tmp_path / "scene/theirs.json").pieces}
    assert all(id.encode() in (tmp_path / "glb/theirs.glb").read_bytes() for id in ids)


def test_foreign_houses_are_refurnished_and_keep_all_but_their_objects(foreign):
    new = list(agents.refurnish(foreign))
    assert not any(map(errors, new)) and list(agents.refurnish(foreign[::-1])) == new[::-1]
    for before, after in zip(foreign, new, strict=True):
        assert all(before[key] == after[key] for key in ("rooms", "walls", "doors", "windows"))
        assert after["objects"] != before["objects"] and after["metadata"]["theirs"] == {"split": "train"}


def test_kept_objects_of_a_foreign_house_do_not_move(foreign):
    def beds(houses):
        pieces = (x for house in houses for room in rlss_env.from_json(house) for x in room.pieces)
        return [(x.asset_id, *(round(each, 3) for each in x.center)) for x in pieces if x.category.endswith("_bed")]

    assert beds(foreign) and set(beds(foreign)) <= set(beds(agents.refurnish(foreign, keep=["bed"])))
    assert not any(map(errors, agents.refurnish(foreign, keep=None)))


def test_foreign_houses_are_evaluated(foreign, rlss, tmp_path):
    (source := tmp_path / "theirs.jsonl").write_text("\n".join(map(json.dumps, foreign)))
    code, shown, _ = rlss("evaluate", "--room", "bedroom", "--houses", source, "--json")
    bedrooms = sum(room["roomType"] == "Bedroom" for house in foreign for room in house["rooms"])
    assert code == 0 and bedrooms and f'"episodes": {bedrooms}' in shown


def test_measured_rooms_meet_their_own_briefs_and_are_replayed_by_actions(measured):
    house = front_door.load(measured, home="home-0")
    for room in (room for room in house.rooms if room.pieces):
        assert all(is_met for _, is_met in rlss_env.check_brief(room, rlss_env.brief_of(room)))
    bedroom = next(room for room in house.rooms if room.outline.room_type == "bedroom")
    env = gymnasium.make("RLSS/Design-v0").unwrapped
    env.reset(seed=0, options={"outline": bedroom.outline})
    for action in rlss_env.actions_for(bedroom):
        env.step(action)
    [theirs], [ours] = ([x for x in room.pieces if x.category.endswith("bed")] for room in (bedroom, env.room))
    assert math.dist(theirs.center, ours.center) < 0.25


def test_measured_rooms_make_instances_of_fit_and_a_library(measured, rlss, tmp_path):
    assert len(peoples_instances(measured)) >= 4
    flags = "--library", measured, "--format", "scene", "--out", tmp_path
    assert rlss("houses", *flags)[0] == 0
    house = front_door.load(tmp_path / "house-000000.json")
    assert any(room.outline.borrowed for room in house.rooms) and not errors(house)
