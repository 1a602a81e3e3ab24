"""A sample of each format that came after the first release. Later releases must read them: never edit one."""

import json
import shutil

import numpy as np
import pytest

import agents
import rlss_env
from agents._policies.checkpoint import read_checkpoint
from support import ROOT, categories_in

V2 = ROOT / "tests/stored/v2"
SMALL = ("--quality", "draft", "--size", "64x48")


def test_a_flat_in_centimetres_with_wishes_for_each_room():
    [house] = agents.furnish_homes(V2 / "flat.json", brief=rlss_env.read_brief(V2 / "flat-wishes.toml")).values()
    rooms = {room.outline.id: room for room in house.rooms}
    assert (house.ceiling_height, rooms["parents"].outline.area) == pytest.approx((2.55, 15.12))
    assert "single_bed" in categories_in(rooms["child"])
    assert any({"dining_table", "tv"} <= set(categories_in(room)) for room in house.rooms)


def test_settings_for_photographs(rlss, tmp_path):
    assert (
        rlss("photograph", V2 / "scene.json", "--settings", V2 / "photographs.toml", *SMALL, "--out", tmp_path)[0] == 0
    )
    swept = sorted(path.name for path in tmp_path.glob("scene/*.rgb.?.png"))
    assert swept == [f"00{view}.rgb.{value}.png" for view in range(2) for value in range(3)]


def test_poses_of_a_camera(rlss, tmp_path):
    assert rlss("photograph", V2 / "scene.json", "--poses", V2 / "poses.json", *SMALL, "--out", tmp_path)[0] == 0
    poses = [json.loads((tmp_path / f"scene/00{view}.json").read_text())["world_to_camera"] for view in range(2)]
    assert np.linalg.inv(poses)[:, :3, 3] == pytest.approx(np.array([[1.2, 1.2, 1.5], [2, 1, 1.4]]), abs=1e-4)


def test_a_view_keeps_its_keys_and_gives_its_pose_again(rlss, tmp_path):
    stored = json.loads((V2 / "photographs/scene/000.json").read_text())
    poses, out = tmp_path / "poses.json", tmp_path / "out"
    poses.write_text(json.dumps([{"world_to_camera": stored["world_to_camera"]}]))
    assert rlss("photograph", V2 / "scene.json", "--poses", poses, *SMALL, "--out", out)[0] == 0
    now = json.loads((out / "scene/000.json").read_text())
    assert np.array(now["world_to_camera"]) == pytest.approx(np.array(stored["world_to_camera"]), abs=1e-4)
    assert stored.keys() <= now.keys() and stored["instances"][0].keys() <= now["instances"][0].keys()
    assert {x.name for x in V2.glob("photographs/*/*")} <= {x.name for x in out.glob("*/*")}


def test_a_catalog_with_meshes(rlss, tmp_path):
    assert (
        rlss("convert", V2 / "scene.json", "--catalog", V2 / "meshes.toml", "--format", "glb", "--out", tmp_path)[0]
        == 0
    )
    assert b'"name":"wedge"' in (tmp_path / "scene.glb").read_bytes()


def test_a_run_with_pose_actions_resumes(rlss, tmp_path):
    run = shutil.copytree(V2 / "run", tmp_path / "run")
    assert read_checkpoint(run).config.patience == 9000
    assert rlss("train", "--resume", "--steps", 1024, "--out", run)[0] == 0
    latest = read_checkpoint(run / "latest.safetensors")
    assert (latest.steps, latest.config.actions, latest.config.edition) == (1024, "pose", 1)


@pytest.mark.parametrize(
    "command",
    [
        ("generate", "--room", "bedroom", "--agent", V2 / "planit.safetensors"),
        ("houses", "--library", V2 / "library.jsonl.gz", "--stitch", "--retriever", V2 / "roominoes.safetensors"),
    ],
    ids=["planit", "roominoes"],
)
def test_a_model_makes_something_valid(command, rlss, tmp_path):
    code, _, errors = rlss(*command, "--format", "scene", "--out", tmp_path)
    assert code == 0, errors
    assert rlss("validate", tmp_path)[0] == 0 and len(list(rlss_env.read_houses(tmp_path))) == 1


def test_an_agent_of_fit(rlss, tmp_path):
    flags = ("--task", "fit", "--agent", V2 / "fit.safetensors", "--count", 20, "--format", "scene")
    assert rlss("generate", *flags, "--out", tmp_path)[0] < 2
    assert rlss("validate", tmp_path)[0] == 0 and len(list(rlss_env.read_houses(tmp_path))) >= 3
