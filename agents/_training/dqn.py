"""SB3's DQN, with double-Q targets and with masks in warm-up, exploration, the greedy choice and the target."""

from typing import Any

import numpy as np
import torch
from stable_baselines3 import DQN


class MaskedDoubleDQN(DQN):
    """The mask is read from the observation: the columns `tiers` are zero for exactly the masked actions.

    With poses there are no `tiers`, and each candidate's first feature says whether it is legal.
    """

    def __init__(self, *args: Any, tiers: slice | None, **kwargs: Any) -> None:
        self._tiers = tiers
        super().__init__(*args, **kwargs)

    def _masks(self, observations: Any) -> Any:
        if self._tiers is None:
            return observations["candidates"][..., 0] > 0
        return (observations["vector"] if isinstance(observations, dict) else observations)[..., self._tiers] > 0

    def _best(self, observations: Any) -> torch.Tensor:
        return self.q_net(observations).masked_fill(~self._masks(observations), -torch.inf).argmax(dim=1)

    def _random(self, observations: Any) -> np.ndarray:
        masks = self._masks(observations)
        return (self.action_space.np_random.random(masks.shape) * masks).argmax(axis=-1)

    def predict(
        self, observation: Any, state: Any = None, episode_start: Any = None, deterministic: bool = False
    ) -> tuple[np.ndarray, Any]:
        tensors, is_batch = self.policy.obs_to_tensor(observation)
        with torch.no_grad():
            actions = self._best(tensors).cpu().numpy()
        if not deterministic:
            # Each room explores for itself. SB3 would toss one coin for the whole batch.
            explores = self.action_space.np_random.random(len(actions)) < self.exploration_rate
            actions = np.where(explores, self._random(observation), actions)
        return actions if is_batch else actions[0], state

    def _sample_action(
        self, learning_starts: int, action_noise: Any = None, n_envs: int = 1
    ) -> tuple[np.ndarray, np.ndarray]:
        warming_up = self.num_timesteps < learning_starts
        actions = self._random(self._last_obs) if warming_up else self.predict(self._last_obs)[0]
        return actions, actions

    def targets(self, rewards: torch.Tensor, following: Any, dones: torch.Tensor) -> torch.Tensor:
        """The online network picks the next action among the allowed ones, and the target network values it."""
        with torch.no_grad():
            values = self.q_net_target(following).gather(1, self._best(following)[:, None])
            return rewards + (1 - dones) * self.gamma * values

    def train(self, gradient_steps: int, batch_size: int = 100) -> None:
        assert self.replay_buffer is not None
        self.policy.set_training_mode(True)
        self._update_learning_rate(self.policy.optimizer)
        for _ in range(gradient_steps):
            steps = self.replay_buffer.sample(batch_size)
            values = self.q_net(steps.observations).gather(1, steps.actions.long())
            targets = self.targets(steps.rewards, steps.next_observations, steps.dones)
            self.policy.optimizer.zero_grad()
            # Not SB3's Huber loss, which all but ignores a large penalty that is rare, as a failure is.
            torch.nn.functional.mse_loss(values, targets).backward()
            torch.nn.utils.clip_grad_norm_(self.q_net.parameters(), self.max_grad_norm)
            self.policy.optimizer.step()
        self._n_updates += gradient_steps
