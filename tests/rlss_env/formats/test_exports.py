"""What is written holds what matters, is valid unless a command says otherwise, and suits its reader."""

import json
from pathlib import Path

import pytest
from msgspec.structs import replace

import agents
import rlss as front_door
import rlss_env
from rlss_env import Piece, Room, from_json, to_house, to_json, validate
from rlss_env._scene import has_thor_model
from substructures import load_rule_book
from substructures._catalogs import record
from substructures._rules import in_force
from support import rectangle

DOOR = [[0.2, 0], [1.0, 0]]
ROOM = {"id": "a", "room_type": "bedroom", "polygon": [[0, 0], [0, 4], [4, 4], [4, 0]], "doors": [DOOR]}


def errors(data):
    return [each for each in validate(data) if each.severity == "error"]


@pytest.mark.parametrize("room_type", ["bedroom", "bathroom", "kitchen", "living_room", "studio", "office"])
@pytest.mark.filterwarnings("ignore:Left out, to make room")
def test_house_json_has_a_model_of_every_important_object(room_type, edition):
    agent = agents.load_agent(room_type, "greedy", edition=edition, catalog="real")
    # THOR's toilet and sink cannot both stand in a smaller room.
    outlines = [each for each in rlss_env.sample_outlines(room_type, 6, seed=8, edition=edition) if each.area > 2.5]
    results, groups = (
        agents.furnish(outlines, agent),
        in_force(load_rule_book(room_type, edition=edition), "real").important,
    )
    # THOR has no model of a sink or a stove that is set into a run.
    groups = [group for group in groups if group not in (("kitchen_sink",), ("stove",))]
    for room in (each.room for each in results):
        data = to_json(room)
        shown = {record(piece.category).group for piece in from_json(data)[0].pieces if has_thor_model(piece)}
        assert all(any(record(name).group in shown for name in group) for group in groups)
        assert errors(data) == []


def test_a_kitchen_sink_does_not_become_thors_wash_basin():
    units = [
        Piece(name, (0.3 + 0.6 * k, 2.7), (0.6, 0.6, 0.9), 180, asset_id=f"real:{name}")
        for k, name in enumerate(["dishwasher", "kitchen_sink", "stove"])
    ]
    counter = Piece("counter", (3.0, 2.6), (2.0, 0.8, 1.0), 180, asset_id="real:counter")
    [room] = from_json(to_json(Room(rectangle(4, 3, room_type="kitchen"), (*units, counter))))
    assert {(x.category, x.center) for x in room.pieces if not has_thor_model(x)} == {
        (x.category, (round(x.center[0], 3), 2.7)) for x in units
    }


def cloakroom(**fields):
    """THOR's toilet is 0.86 m deep, which leaves no floor between it and the bath."""
    toilet = Piece("toilet", (0.4, 0.3), (0.4, 0.6, 0.8), 0, asset_id="real:toilet", id="wc")
    bath = Piece("bathtub", (0.85, 1.45), (1.7, 0.7, 0.55), 180, asset_id="real:bathtub", id="bath", **fields)
    return Room(replace(rectangle(1.7, 1.8), room_type="bathroom", doors=(), windows=()), (toilet, bath))


def test_what_is_left_out_for_a_larger_model_is_named(rlss, tmp_path):
    rlss_env.save_json(cloakroom(), tmp_path / "a.json", format="scene")
    _, out, err = rlss("convert", tmp_path / "a.json", "--out", tmp_path / "out")
    [data] = rlss_env.read_houses(tmp_path / "out")
    [toilet] = to_house(data).pieces
    assert has_thor_model(toilet) and toilet.id == "wc" and (out + err).count("larger models: bathtub") == 1
    with pytest.warns(UserWarning, match="larger models: bathtub"):
        to_json(cloakroom())


def test_a_users_own_piece_is_never_left_out_for_one():
    data = to_json(cloakroom(fixed=True))
    assert [piece.id for piece in to_house(data).pieces] == ["wc", "bath"] and errors(data) == []


@pytest.mark.parametrize("format", ["scene", "thor", "html"])
def test_convert_says_what_validate_would(format, rlss, tmp_path):
    tall = {"id": "w", "category": "wardrobe", "center": [2, 3.7], "size": [0.05, 0.6, 2.7], "yaw": 180}
    data = {"version": 2, "ceiling_height": 2.5, "rooms": [ROOM | {"objects": [tall]}]}
    (tmp_path / "a.json").write_text(json.dumps(data))
    code, out, err = rlss("convert", tmp_path / "a.json", "--format", format, "--out", tmp_path / "out")
    findings = validate(data)
    assert code == 0 and len(findings) == 2 and all((out + err).count(each.message) == 1 for each in findings)


def test_ceilings_at_real_scale_are_those_of_homes():
    heights = {to_json(house, format="scene")["ceiling_height"] for house in front_door.houses(20, seed=2)}
    assert len(heights) > 2 and min(heights) >= 2.4 and max(heights) <= 2.8


def test_a_glb_has_habitats_stage_config_which_is_no_house(rlss, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps({"version": 2, "rooms": [ROOM]}))
    assert rlss("convert", tmp_path, "--format", "glb", "--out", tmp_path)[0] == 0
    config = json.loads((tmp_path / "a.stage_config.json").read_text())
    assert (config["render_asset"], config["up"], config["front"]) == ("a.glb", [0, 1, 0], [0, 0, -1])
    assert [Path(name).name for name, _ in rlss_env.validate_files(tmp_path)] == ["a.json"]
