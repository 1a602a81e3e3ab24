import multiprocessing

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence
from sb3_contrib import MaskablePPO
from sb3_contrib.common.maskable.utils import get_action_masks, is_masking_supported
from stable_baselines3 import DQN, PPO
from stable_baselines3.common.vec_env import DummyVecEnv, SubprocVecEnv

from agents import BlocksVecEnv, RoomVecEnv
from support import random_legal


@pytest.mark.parametrize("options", [{}, {"actions": "object"}, {"observation": "grid", "max_steps": 4}], ids=str)
def test_it_matches_dummy_vec_env(options):
    ours = RoomVecEnv("office", 5, **options)
    theirs = DummyVecEnv([lambda: gymnasium.make("rlss_env:RLSS/Office-v0", **options)] * 5)

    def same(a, b):
        return data_equivalence(*(dict(x) if isinstance(x, dict) else x for x in (a, b)), exact=True)

    ours.seed(3), theirs.seed(3)
    assert same(ours.reset(), theirs.reset()) and is_masking_supported(ours)
    rng, ends = np.random.default_rng(0), 0
    for step in range(150):
        assert (get_action_masks(ours) == get_action_masks(theirs)).all()
        actions = random_legal(get_action_masks(ours) | (step % 3 == 0), rng)
        result = ours.step(actions)
        assert all(same(a, b) for a, b in zip(result, theirs.step(actions), strict=True))
        assert same(ours.reset_infos, theirs.reset_infos)
        ends += result[2].sum()
    assert ends > 20


def in_subprocesses():
    if "forkserver" in multiprocessing.get_all_start_methods():
        multiprocessing.set_forkserver_preload(["stable_baselines3"])  # Or each process imports torch again.
    return SubprocVecEnv([lambda: gymnasium.make("rlss_env:RLSS/Bedroom-v0")] * 2)


@pytest.mark.parametrize("make", [lambda: RoomVecEnv("bedroom", 2), in_subprocesses], ids=["batch", "subprocesses"])
def test_stock_algorithms_run_unchanged(make):
    env = make()
    try:
        for algorithm, options in (
            (PPO, {"n_steps": 64}),
            (MaskablePPO, {"n_steps": 64}),
            (DQN, {"buffer_size": 999}),
        ):
            model = algorithm("MlpPolicy", env, device="cpu", seed=0, **options)
            before = model.policy.parameters_to_vector()
            model.learn(256)
            assert model.num_timesteps == 256 and (model.policy.parameters_to_vector() != before).any()
    finally:
        env.close()


def test_subprocesses_can_send_back_a_method():
    env = in_subprocesses()
    try:
        env.reset()
        assert (np.array([masks() for masks in env.get_attr("action_masks")]) == get_action_masks(env)).all()
    finally:
        env.close()


in_both_tasks = pytest.mark.parametrize("make", [lambda: RoomVecEnv("bedroom", 2), lambda: BlocksVecEnv(2)])


def first_scenes(env):
    env.reset()
    env.step(env.action_masks().argmax(axis=1))
    return env.get_attr("room" if isinstance(env, RoomVecEnv) else "level")


@in_both_tasks
def test_set_attr_changes_the_step_limit_and_refuses_what_it_cannot_change(make):
    env = make()
    env.set_attr("max_steps", 1)
    env.reset()
    assert env.step(env.action_masks().argmax(axis=1))[2].all() and env.get_attr("max_steps") == [1, 1]
    for name in ("reward", "render_mode"):
        with pytest.raises(AttributeError, match=f"cannot change '{name}'"):
            env.set_attr(name, None)
    assert env.metadata == gymnasium.make("RLSS/Bedroom-v0").metadata


@in_both_tasks
def test_each_row_has_a_seed_that_replays_it_and_a_generator_that_can_be_set(make):
    env, other = make(), make()
    scenes = first_scenes(env)
    other.seed(env.get_attr("np_random_seed")[1])
    assert first_scenes(other)[0] == scenes[1]
    for each in (env, other):
        each.set_attr("np_random", generator := np.random.default_rng(4))
    assert first_scenes(env) == first_scenes(other) and other.get_attr("np_random", 0) == [generator]
