"""Environments judge by a compiled copy of `TieredReward`. Any other reward is called."""

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import data_equivalence

import rlss_env
from rewards import TieredReward

REWARDS = {
    "by score": (TieredReward(1.3, 11.0, 0.7, (0.11, 0.23, 0.37), 0.29, 2, -3, -0.17), {"success", "step_limit"}),
    "by footprint": (TieredReward(99.0, enough_footprint=0.2, too_much_footprint=0.3), {"success", "overfull"}),
    "never": (TieredReward(99.0, enough_footprint=1.0, too_much_footprint=1.0), {"no_legal_action"}),
}


@pytest.mark.bounds
@pytest.mark.parametrize("name", REWARDS)
def test_the_compiled_reward_is_the_tiered_reward_to_the_last_bit(name):
    (reward, endings), rng, seen = REWARDS[name], np.random.default_rng(0), set()
    options = {"outlines": rlss_env.sample_outlines("bedroom", 16), "max_steps": 9 if "step_limit" in endings else 60}
    compiled, called = (
        gymnasium.make_vec("RLSS/Bedroom-v0", 32, reward=each, **options) for each in (reward, reward.__call__)
    )
    assert data_equivalence(compiled.reset(seed=0), called.reset(seed=0), exact=True)
    for _ in range(60):
        masks = compiled.action_masks() | (rng.random((32, 1)) < 0.3)
        actions = (rng.random(masks.shape) * masks).argmax(axis=1)
        result = compiled.step(actions)
        assert data_equivalence(result, called.step(actions), exact=True)
        seen |= {*result[-1]["result"], *result[-1]["outcome"]}
    assert seen >= endings | {"no_fit", "over_maximum"}
