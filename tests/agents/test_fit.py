"""The agents of Fit, and the commands that use them."""

import json
from unittest import mock

import gymnasium
import numpy as np
import pytest
from sb3_contrib import MaskablePPO

import agents
import rlss_env
from agents._fit import load_fitter, peoples_instances, solve
from rlss_env._validation import check_room
from support import SHARED, needs_shared


def share_solved(agent, count=150, grade="medium"):
    attempts = solve(load_fitter(agent, grade=grade), list(range(count)), 0)
    assert not any(check_room(each.room) for each in attempts[:20])
    return np.mean([each.result == "success" for each in attempts])


def test_the_pretrained_agent_beats_greedy_by_twenty_points_and_the_hard_grade_is_open():
    assert share_solved("pretrained") > share_solved("greedy") + 0.2 > share_solved("masked-random") + 0.3
    assert share_solved("pretrained", 40, "hard") < 0.8


def test_more_steps_help_the_planner():
    assert share_solved("planner:200", 30) > share_solved("planner:10", 30) + 0.15


@pytest.mark.parametrize(("algo", "steps"), [("ppo", 40_000), ("dqn", 3_000)])
def test_a_run_trains_and_its_folder_plays(tmp_path, algo, steps):
    agents.train(agents.TrainConfig(task="fit", algo=algo, steps=steps), tmp_path)
    assert share_solved(tmp_path) > (share_solved("masked-random") + 0.15 if algo == "ppo" else 0)


@pytest.mark.parametrize(
    "make",
    [
        lambda: gymnasium.make("RLSS/Fit-v0", observation="vector"),
        lambda: gymnasium.make("RLSS/Bedroom-v1", actions="pose", observation="grid"),
        lambda: agents.RoomVecEnv("office", 4, edition=1, actions="pose"),
        lambda: agents.FitVecEnv(4),
    ],
)
def test_stock_maskable_ppo_runs_with_poses(make):
    model = MaskablePPO("MultiInputPolicy", make(), n_steps=16, batch_size=16, n_epochs=1).learn(32)
    assert model.num_timesteps >= 32


def test_a_room_agent_trains_with_poses_and_furnishes(tmp_path, rlss):
    assert rlss("train", "--room", "bedroom", "--actions", "pose", "--steps", 2048, "--out", tmp_path / "run")[0] == 0
    assert rlss("generate", "--room", "bedroom", "--agent", tmp_path / "run", "--out", tmp_path / "rooms")[0] == 0
    assert rlss("validate", tmp_path / "rooms")[0] == 0


def test_the_commands_generate_evaluate_and_watch(tmp_path, rlss):
    flags = "--task", "fit", "--grade", "easy"
    assert rlss("generate", *flags, "--count", 2, "--format", "scene", "--png", "--gif", "--out", tmp_path)[0] == 0
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".gif", ".gif", ".json", ".json", ".png", ".png"]
    assert rlss("validate", tmp_path)[0] == 0
    code, output, _ = rlss("evaluate", *flags, "--agent", "lookahead", "--episodes", 20, "--json")
    assert code == 0
    assert json.loads(output)["success_rate"] > 0.7
    code, _, error = rlss("evaluate", *flags, "--agent", "planer")
    assert code == 2
    assert "planner" in error


@needs_shared
def test_peoples_rooms_make_a_second_set():
    rooms = peoples_instances(SHARED / "rooms/furnished-by-people.json")
    attempts = solve(load_fitter("pretrained"), rooms, 0)
    assert len(rooms) > 30
    assert sum(each.result == "success" for each in attempts) > len(rooms) / 2


def test_furnish_turns_to_the_agent_of_fit_for_rooms_that_the_rules_miss():
    agent = agents.load_agent("bathroom", edition=1, catalog="thor")
    outlines = list(rlss_env.sample_outlines("bathroom", 150, edition=1))
    with mock.patch("agents._pipelines.furnishing._squeezed", return_value=None):
        missed = [each.outline for each in agents.furnish(outlines, agent) if not each.room]
    rescued = [each.room for each in agents.furnish(missed, agent) if each.room]
    assert rescued
    assert not any(map(check_room, rescued))
