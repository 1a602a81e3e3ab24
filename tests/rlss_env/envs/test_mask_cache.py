import numpy as np
import pytest

import rlss_env
from support import random_legal


def episode(env, **options):
    rng, (observation, _), done = np.random.default_rng(0), env.reset(seed=5, options=options), False
    seen = [observation.tobytes()]
    while not done:
        observation, _, terminated, truncated, _ = env.step(random_legal(env.action_masks(), rng))
        seen.append(observation.tobytes())
        done = terminated or truncated
    return seen, env.room


@pytest.mark.bounds
@pytest.mark.parametrize("actions", ["substructure", "object"])
def test_a_cached_mask_gives_the_same_episode_as_a_computed_one(actions):
    for outline in rlss_env.sample_outlines("living_room", 12):
        env = rlss_env.RoomEnv("living_room", actions=actions, outlines=[outline])
        stored = episode(env)
        assert stored[1].pieces and stored == episode(env, outline=outline) == episode(env)
