"""What TorchRL expects of every id. `make examples` runs this, since the default tests do not install TorchRL."""

import pytest
from torchrl.envs import GymEnv, check_env_specs

IDS = ["rlss_env:RLSS/Bedroom-v0", "rlss_env:RLSS/Blocks-v0"]


@pytest.mark.parametrize("name", IDS)
def test_info_can_be_registered(name):
    env = GymEnv(name, info="numeric").auto_register_info_dict()
    check_env_specs(env)
    assert env.rollout(3)["next", "action_mask"].any()


@pytest.mark.parametrize("name", IDS)
def test_several_environments_run_past_the_end_of_an_episode(name):
    env = GymEnv(name, num_envs=2, info="numeric", max_steps=4)
    try:
        assert env.rollout(10, break_when_any_done=False)["next", "done"].sum() >= 4
    finally:
        env.close()
