import json
import shutil

import numpy as np
import pytest

import agents
import rlss_env
from agents._policies.checkpoint import read_checkpoint
from substructures import InputError, load_rule_book, read_rule_book
from support import ROOT, rectangle

RULES, CATALOG = ROOT / "examples/classroom/rules.toml", ROOT / "examples/classroom/catalog.toml"


@pytest.fixture(scope="module")
def classroom():
    agent = agents.load_agent(read_rule_book(RULES, CATALOG), "greedy")
    return agents.furnish([rectangle(7, 8, room_type="classroom")], agent)[0].room


def test_a_run_needs_no_files_afterwards(rlss, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples/classroom", "examples/classroom")
    files = ("--rules", "examples/classroom/rules.toml", "--catalog", "examples/classroom/catalog.toml")
    assert rlss("train", *files, "--steps", 256, "--envs", 8, "--batch-size", 64, "--out", "runs/classroom")[0] == 0
    shutil.rmtree("examples")
    assert rlss("evaluate", "--agent", "runs/classroom", "greedy", "--episodes", 4)[0] == 0
    assert rlss("generate", "--agent", "runs/classroom", "--count", 3, "--out", "out/classrooms")[0] == 0
    assert rlss("validate", "out/classrooms")[0] == 0
    assert rlss("train", "--resume", "--steps", 512, "--out", "runs/classroom")[0] == 0
    assert "Raise --steps" in rlss("train", "--resume", "--out", "runs/classroom")[1]
    assert read_checkpoint(tmp_path / "runs/classroom/latest.safetensors").steps == 512

    shape = {"polygon": [[0, 0], [0, 8], [7, 8], [7, 0]], "doors": [[[0.1, 0], [1.1, 0]]]}
    rooms = [shape | {"id": kind, "room_type": kind} for kind in ("classroom", "office")]
    (tmp_path / "rooms.json").write_text(json.dumps(rooms))
    assert rlss("furnish", "rooms.json", "--agent", "runs/classroom", "--out", "mixed")[0] == 0
    for kind, category in (("classroom", "pupil_desk"), ("office", "desk")):
        [room] = rlss_env.from_json(json.loads((tmp_path / f"mixed/{kind}.json").read_text()))
        assert category in {piece.category for piece in room.pieces}

    assert rlss("furnish", "out/classrooms", "--agent", "runs/classroom", "--out", "again")[0] == 0
    assert rlss("validate", "again")[0] == 0


def test_all_pupils_face_the_whiteboard(classroom):
    [board] = [piece for piece in classroom.pieces if piece.category == "whiteboard"]
    chairs = [piece for piece in classroom.pieces if piece.category == "school_chair"]
    assert len(chairs) >= 9 and {(chair.yaw - board.yaw) % 360 for chair in chairs} == {180}


def test_an_export_explains_itself(classroom):
    data = json.loads(json.dumps(rlss_env.to_json(classroom)))
    assert data == rlss_env.to_json(classroom)
    assert "School_Desk" in {entry["assetId"] for entry in data["objects"]}
    findings = {(each.severity, each.rule) for each in rlss_env.validate(data)}
    assert findings == {("warning", "own-asset"), ("warning", "no-model")}
    [read] = rlss_env.from_json(data)
    assert [(x.size, x.definition) for x in read.pieces] == [(x.size, x.definition) for x in classroom.pieces]
    assert np.array_equal(rlss_env.draw_plan(read), rlss_env.draw_plan(classroom))


def test_the_validator_judges_by_the_recorded_definitions(classroom):
    data = rlss_env.to_json(classroom)
    catalog = data["metadata"]["rlss"]["rooms"][0]["catalog"]
    catalog["school_chair"]["clearance"] = 3.0
    assert any("lacks 3.0 m of free floor" in each.message for each in rlss_env.validate(data))
    del catalog["pupil_desk"], catalog["middle_desk"]
    assert ("error", "asset") in {(each.severity, each.rule) for each in rlss_env.validate(data)}


def test_a_pretrained_agent_places_a_users_desk_and_puts_things_on_it(tmp_path):
    mine = tmp_path / "mine.toml"
    mine.write_text('version = 1\ncategories.desk.assets = [{ id = "Mine", size = [1.4, 0.7, 0.75], surface = 0.75 }]')
    rooms = agents.generate(agents.load_agent(load_rule_book("office", mine)), 4)
    houses = [rlss_env.to_json(room) for room in rooms]
    assert any(entry["assetId"] == "Mine" and "children" in entry for x in houses for entry in x["objects"])
    assert {each.rule for house in houses for each in rlss_env.validate(house)} == {"own-asset"}


def test_an_important_object_needs_a_model(tmp_path):
    text = (ROOT / "substructures/rules/v0/office.toml").read_text().replace('[["desk"]]', '[["piano"]]')
    (tmp_path / "rules.toml").write_text(text)
    with pytest.raises(InputError, match="no model of piano"):
        agents.generate(agents.load_agent(read_rule_book(tmp_path / "rules.toml"), "greedy"))


def test_a_catalog_that_is_neither_name_nor_file(rlss, tmp_path):
    code, _, err = rlss("generate", "--room", "office", "--catalog", "ful", "--out", tmp_path)
    assert code == 2 and "Did you mean 'full'?" in err


def test_the_agent_of_design_furnishes_an_own_type_in_a_home_and_in_houses(rlss, tmp_path):
    (rules := tmp_path / "rules.toml").write_text(RULES.read_text().replace("version = 1", "version = 1\nedition = 2"))
    (tmp_path / "spec.toml").write_text('version = 1\nrooms = ["classroom", "office"]')
    school = {"room_type": "classroom", "polygon": [[0, 0], [0, 7], [8, 7], [8, 0]]}
    office = {"room_type": "office", "polygon": [[8.1, 0], [8.1, 4], [11, 4], [11, 0]]}
    (tmp_path / "plan.json").write_text(
        json.dumps([school | {"doors": [[[0.2, 0], [1.2, 0]], [[8, 1], [8, 2]]]}, office])
    )
    flags = "--rules", rules, "--catalog", CATALOG, "--format", "scene", "--out", tmp_path / "out"
    code, _, said = rlss("houses", *flags)
    assert code == 2 and "Name it in a --spec" in said
    assert rlss("houses", "--spec", tmp_path / "spec.toml", *flags)[0] == 0
    assert rlss("furnish", tmp_path / "plan.json", "--whole", *flags)[0] == 0
    for name in ("house-000000.json", "plan.json"):
        house = rlss_env.to_house(json.loads((tmp_path / "out" / name).read_text()))
        assert house.find("whiteboard") and "desk" in {piece.category for piece in house.pieces}


def test_a_built_in_category_with_own_sizes_is_still_there_in_house_json(tmp_path):
    (tmp_path / "mine.toml").write_text("version = 1\ncategories.sofa.sizes = [[2.28, 0.95, 0.93]]")
    agent = agents.load_agent(load_rule_book("living_room", tmp_path / "mine.toml", edition=2), catalog="thor")
    house = rlss_env.to_json(agents.furnish([rectangle(5, 5, room_type="living_room")], agent)[0].room)
    assert any("Sofa" in entry["assetId"] for entry in house["objects"])
