"""A copy of an environment goes on exactly as the original does."""

import copy
import pickle

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import agents
import rlss_env
from rewards import TieredReward
from support import random_legal, rectangle

BEDROOM, BLOCKS = "RLSS/Bedroom-v0", "RLSS/Blocks-v0"
FORMS = {
    "room": lambda **options: gymnasium.make(BEDROOM, **options),
    "own reward": lambda **options: gymnasium.make(BEDROOM, reward=lambda facts: TieredReward(2.0)(facts), **options),
    "grid": lambda **options: gymnasium.make(BEDROOM, observation="grid", outlines=[rectangle(4, 5)], **options),
    "rooms": lambda **options: gymnasium.make_vec(BEDROOM, 2, max_episode_steps=9, **options),
    "SB3 rooms": lambda **options: agents.RoomVecEnv("bedroom", 2, **options),
    "level": lambda **options: gymnasium.make(BLOCKS, max_steps=12, **options),
    "levels": lambda **options: gymnasium.make_vec(BLOCKS, 2, max_steps=12, **options),
    "SB3 levels": lambda **options: agents.BlocksVecEnv(2, max_steps=12, **options),
}


def through_read_only_buffers(env):
    """As Ray sends objects."""
    buffers = []
    content = pickle.dumps(env, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(content, buffers=[bytes(each.raw()) for each in buffers])


COPIERS = [copy.deepcopy, lambda env: pickle.loads(pickle.dumps(env)), through_read_only_buffers]


def play(env, steps):
    rng, results = np.random.default_rng(0), []
    for _ in range(steps):
        results.append(env.step(random_legal(env.action_masks(), rng)))
        if isinstance(env, gymnasium.Env) and any(results[-1][2:4]):
            results.append(env.reset())
    return results


@pytest.mark.parametrize("copier", COPIERS, ids=["deepcopy", "pickle", "buffers"])
@pytest.mark.parametrize("form", FORMS)
def test_a_copy_made_mid_episode_goes_on_as_the_original(form, copier):
    env = FORMS[form]()
    env.reset()
    play(env, 2)
    twin = copier(env)
    expected = play(env, 40)
    assert data_equivalence(play(twin, 40), expected, exact=True)
    assert max(np.max(result[1]) for result in expected if len(result) > 2) > 0


@pytest.mark.parametrize("copier", COPIERS[:2], ids=["deepcopy", "pickle"])
@pytest.mark.parametrize("form", ["room", "rooms", "level"])
@pytest.mark.parametrize("render_mode", ["rgb_array", "human"])
def test_a_copy_made_after_rendering_shows_the_same(form, copier, render_mode, monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    env = FORMS[form](render_mode=render_mode)
    env.reset(seed=1)
    env.render()
    twin = copier(env)
    results = [(play(each, 1), each.render()) for each in (twin, env)]
    twin.close(), env.close()
    assert data_equivalence(*results, exact=True)


@pytest.mark.parametrize("copier", COPIERS[:2], ids=["deepcopy", "pickle"])
def test_a_copy_keeps_the_given_objects_and_can_meet_another_brief(copier):
    env, brief = gymnasium.make(BEDROOM), rlss_env.make_brief(require="desk")
    bed = rlss_env.Piece("bed", (2, 3.94), (1.6, 2.1, 0.8), yaw=180)
    env.reset(seed=0, options={"outline": rectangle(4, 5), "objects": [bed], "brief": brief})
    twin = copier(env)
    assert twin.room == env.room and twin.room.pieces[0].center == bed.center
    assert data_equivalence(*(each.reset(options={"brief": brief}) for each in (twin, env)), exact=True)
    assert twin.room == env.room


def test_a_copy_shares_the_outlines_and_a_pickle_leaves_out_what_can_be_rebuilt():
    env = gymnasium.make(BEDROOM)
    env.reset(seed=0)
    assert copy.deepcopy(env).room.outline is env.room.outline
    assert len(pickle.dumps(env)) < 600_000


def test_an_environment_that_was_never_reset_can_be_copied():
    for copier in COPIERS:
        assert data_equivalence(copier(FORMS["room"]()).reset(seed=2), FORMS["room"]().reset(seed=2), exact=True)
