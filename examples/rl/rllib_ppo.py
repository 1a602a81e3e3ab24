"""PPO with action masks in RLlib. Install what `requirements.txt` lists."""

import gymnasium
import numpy as np
import ray
from ray.rllib.algorithms.ppo import PPOConfig
from ray.rllib.core.rl_module.rl_module import RLModuleSpec
from ray.rllib.examples.rl_modules.classes.action_masking_rlm import ActionMaskingTorchRLModule
from ray.tune import register_env

UPDATES = 10


class WithMask(gymnasium.ObservationWrapper):
    """RLlib's masking module wants the action mask in the observation."""

    def __init__(self, env):
        super().__init__(env)
        mask = gymnasium.spaces.Box(0, 1, (env.action_space.n,), np.float32)
        self.observation_space = gymnasium.spaces.Dict(action_mask=mask, observations=env.observation_space)

    def observation(self, observation):
        # The mask of a room with no space left is all false. Any action will do there.
        mask = self.unwrapped.action_masks()
        return {"action_mask": (mask | ~mask.any()).astype(np.float32), "observations": observation}


def note_success(*, episode, metrics_logger, **_):
    metrics_logger.log_value("success", float(episode.get_infos(-1)["is_success"]), reduce="mean", window=200)


ray.init(include_dashboard=False)
register_env("office", lambda _: WithMask(gymnasium.make("rlss_env:RLSS/Office-v0")))
algorithm = (
    PPOConfig()
    .environment("office")
    .env_runners(num_env_runners=1, num_envs_per_env_runner=16)
    .rl_module(rl_module_spec=RLModuleSpec(ActionMaskingTorchRLModule, model_config={"fcnet_hiddens": [64, 64]}))
    .training(train_batch_size_per_learner=2048, minibatch_size=256, num_epochs=4, lr=2e-3, lambda_=0.95)
    .callbacks(on_episode_end=note_success)
    .debugging(seed=0)
    .build_algo()
)
for update in range(UPDATES):
    rate = algorithm.train()["env_runners"]["success"]
    print(f"update {update}: success {rate:.0%}")
algorithm.stop()
assert rate > 0.9, "It did not learn."
