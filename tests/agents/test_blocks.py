"""Agents and commands on the blocks task."""

import json
import subprocess
import sys

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from PIL import Image

import agents
import rlss_env
from agents._blocks.agent import PRETRAINED, load_builder
from agents._blocks.building import build, built_levels
from agents._policies.checkpoint import LATEST, read_checkpoint
from rlss_env._blocks.science_birds import level_xml
from substructures import InputError
from support import ROOT
from toppling import motion

BLOCKS = ("--task", "blocks")


def test_the_pretrained_agent_is_far_above_masked_random(rlss):
    code, out, _ = rlss("evaluate", *BLOCKS, "--agent", "pretrained", "masked-random", "--episodes", 200, "--json")
    trained, baseline = json.loads(out)["agents"]
    assert code == 0 and trained["success_rate"] >= 0.95 and baseline["success_rate"] < 0.6
    assert trained["distinct_levels"] >= 180 and trained["pigs"] > 4


def test_its_levels_stand_in_pymunk():
    assert not any(motion(level_xml(level)).is_noticeable for level in agents.generate_levels(count=3))


@pytest.mark.parametrize("agent", ["pretrained", "greedy"])
def test_a_level_is_the_same_in_any_batch(agent):
    policy = load_builder(agent)
    together = build(policy, range(4), 5)
    assert build(policy, [3], 5) == together[3:] != build(policy, [3], 6)


def test_generate_writes_the_same_bytes_in_another_process_and_render_reads_them(rlss, tmp_path):
    command = [sys.executable, "-m", "rlss_cli", "generate", *BLOCKS, "--count", "2", "--out", tmp_path]
    subprocess.run(command, check=True, capture_output=True)
    levels, files = agents.generate_levels(count=2), sorted(tmp_path.iterdir())
    assert [file.read_bytes() for file in files] == list(map(level_xml, levels))
    assert list(map(rlss_env.read_level, files)) == levels
    (tmp_path / "broken.xml").write_text("<Level")
    code, out, errors = rlss("render", tmp_path, "--out", tmp_path / "sheet.png", "--size", 100)
    assert code == 2 and "Drew 2 levels" in out and "broken.xml, line 1" in errors
    with Image.open(tmp_path / "sheet.png") as sheet:
        assert sheet.size == (200, 100)


def test_the_gif_has_a_frame_for_each_step(rlss, tmp_path):
    assert rlss("generate", *BLOCKS, "--png", "--gif", "--out", tmp_path)[0] == 0
    [built] = built_levels(load_builder("pretrained"), 1, 0, 24)
    with Image.open(tmp_path / "level-0000.gif") as gif, Image.open(tmp_path / "level-0000.png") as png:
        assert gif.n_frames == built.steps + 1
        assert (np.array(png) == rlss_env.draw_level(built.level, title="level-0000")).all()


def test_only_successes_with_a_pig_are_written(rlss, tmp_path):
    code, _, errors = rlss("generate", *BLOCKS, "--agent", "random", "--count", 40, "--attempts", 1, "--out", tmp_path)
    good = [each for each in build(load_builder("random"), range(40), 0) if each.result == "success" and each.pigs]
    assert code == 1 and errors.count("not built") == 40 - len(good)
    assert good and list(map(rlss_env.read_level, sorted(tmp_path.iterdir()))) == [each.level for each in good]
    with pytest.raises(InputError, match="Level 0 was not built in 2 attempts"):
        agents.generate_levels(lambda situation: 0 * situation.steps, attempts=2)


def test_watch_plays_an_episode_to_its_end(rlss, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    assert rlss("watch", *BLOCKS, "--episodes", 1, "--fps", 1000) == (0, "", "")


def test_the_vec_env_matches_dummy_vec_env():
    from stable_baselines3.common.vec_env import DummyVecEnv

    ours = agents.BlocksVecEnv(3, max_steps=12)
    theirs = DummyVecEnv([lambda: gymnasium.make("RLSS/Blocks-v0", max_steps=12)] * 3)
    for env in (ours, theirs):
        env.seed(4)
    assert (ours.reset() == theirs.reset()).all()
    for actions in np.random.default_rng(0).integers(13, size=(30, 3)):
        assert data_equivalence(ours.step(actions), theirs.step(actions), exact=True)
    assert ours.get_attr("level") == theirs.get_attr("level")


@pytest.mark.parametrize("algo", ["ppo", "dqn"])
def test_a_run_trains_resumes_and_knows_its_task(rlss, tmp_path, algo):
    small = ("--envs", 64, "--width", 16, "--batch-size", 256, "--device", "cpu")
    assert rlss("train", *BLOCKS, "--algo", algo, *small, "--steps", 2048, "--out", tmp_path)[0] == 0
    before = read_checkpoint(tmp_path / LATEST)
    assert rlss("train", "--resume", "--steps", 8192, "--out", tmp_path)[0] == 0
    after = read_checkpoint(tmp_path / LATEST)
    assert (before.steps, after.steps, after.config.task) == (2048, 8192, "blocks")
    assert any((before.tensors[name] != after.tensors[name]).any() for name in before.tensors)
    assert "distinct successful levels" in rlss("evaluate", "--agent", tmp_path, "--episodes", 2)[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["generate", *BLOCKS, "--room", "bedroom"], "--room is for furniture"),
        (["generate", *BLOCKS, "--require", "desk"], "--require is for furniture"),
        (["generate", *BLOCKS, "--agent", "procthor"], "no such run, checkpoint or built-in agent for blocks"),
        (["generate", *BLOCKS, "--agent", ROOT / "agents/pretrained/v0/office.safetensors"], "for office, not blocks"),
        (["generate", "--room", "bedroom", "--agent", PRETRAINED], "Use it with --task blocks"),
        (["train", *BLOCKS, "--room", "bedroom"], "room is for furniture"),
        (["train", *BLOCKS, "--policy", "cnn"], "policy is for furniture"),
        (["train", *BLOCKS, "--rules", "rules.toml"], "--rules is for furniture"),
        (["evaluate", *BLOCKS, "--houses", "houses"], "--houses is for furniture"),
    ],
)
def test_what_is_for_furniture_is_refused(rlss, tmp_path, arguments, message):
    code, _, errors = rlss(*arguments, *(["--out", tmp_path] if arguments[0] != "evaluate" else []))
    assert code == 2 and message in errors and not list(tmp_path.iterdir())
