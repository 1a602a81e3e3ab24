"""The batch as a Stable-Baselines3 `VecEnv`."""

from collections.abc import Sequence
from typing import Any

import gymnasium
import numpy as np
from stable_baselines3.common.vec_env import VecEnv
from stable_baselines3.common.vec_env.base_vec_env import VecEnvIndices, VecEnvStepReturn

from agents._taste import Taste
from rlss_env._envs.batch import row
from rlss_env._envs.driver import RENDER_MODES, Driver
from rlss_env._envs.task import Task
from rlss_env._kernel.layout import RESTART, WAIT
from substructures import RuleBook


class RoomVecEnv(VecEnv):
    """Steps exactly as a `DummyVecEnv` of `RoomEnv` does: a finished room restarts within the same step."""

    def __init__(
        self,
        room: str | RuleBook = "bedroom",
        num_envs: int = 1,
        *,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        task = Task(room, **options)
        self._driver = Driver(task, num_envs, render_mode)
        self.render_mode, self.action_names = render_mode, task.book.actions
        super().__init__(num_envs, task.observation_space(), task.action_space())
        self.metadata = {"render_modes": RENDER_MODES}

    def action_masks(self) -> np.ndarray:
        """A row per room, true for exactly the actions that would place something."""
        return self._driver.masks()

    def reset(self) -> Any:
        self._driver.reset(self._seeds, self._options, np.ones(self.num_envs, np.bool_))
        self._reset_seeds()
        self._reset_options()
        self.reset_infos = self._driver.batch.infos()
        return self._driver.batch.observations()

    def step_async(self, actions: np.ndarray) -> None:
        self._orders = self._driver.checked(actions)

    def step_wait(self) -> VecEnvStepReturn:
        batch = self._driver.batch
        self._driver.step(self._orders)
        observations, rewards, done, infos = batch.observations(), batch.rewards, batch.done, batch.infos()
        for info, truncated in zip(infos, batch.truncated.tolist(), strict=True):
            info["TimeLimit.truncated"] = truncated
        if done.any():
            self._driver.step(np.where(done, RESTART, WAIT))
            finished = np.flatnonzero(done)
            for index, info in zip(finished.tolist(), batch.infos(finished), strict=True):
                infos[index]["terminal_observation"], self.reset_infos[index] = row(observations, index), info
            observations = batch.observations()
        return observations, rewards.astype(np.float32), done, infos

    def get_images(self) -> Sequence[np.ndarray | None]:
        images = self._driver.render()
        return [None] * self.num_envs if images is None else images

    def render(self, mode: str | None = None) -> np.ndarray | None:
        # SB3 would show `human` pictures with OpenCV.
        return super().render(mode) if self.render_mode != "human" else self.get_images()[0]

    def close(self) -> None:
        self._driver.close()

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        if attr_name == "room":
            return [self._driver.room(index) for index in self._get_indices(indices)]
        return [getattr(self, attr_name) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        if sorted(self._get_indices(indices)) != list(range(self.num_envs)):
            raise ValueError("The rooms of a RoomVecEnv share their attributes. Leave `indices` out.")
        setattr(self, attr_name, value)

    def env_method(self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any) -> list[Any]:
        if method_name not in ("action_masks", "render"):
            raise AttributeError(f"The rooms of a RoomVecEnv have action_masks and render, and no {method_name!r}.")
        values = self.action_masks() if method_name == "action_masks" else self.get_images()
        return [values[index] for index in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type[gymnasium.Wrapper], indices: VecEnvIndices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


class TrainingVecEnv(RoomVecEnv):
    """With the agent's taste added to observations and rewards, and a tally of episodes in place of infos."""

    def __init__(self, task: Task, num_envs: int, taste: Taste) -> None:
        super().__init__(task.rules, num_envs, actions=task.actions, observation=task.observation, catalog=task.catalog)
        self.observation_space, self._taste = task.observation_space(taste.columns), taste
        self._returns = np.zeros(num_envs)
        self._finished: list[np.ndarray] = []

    def take_episodes(self) -> np.ndarray:
        """A row for each episode that has ended since the last call: success, return and length."""
        finished, self._finished = self._finished, []
        return np.vstack([np.empty((0, 3)), *finished])

    def _observations(self) -> Any:
        return self._taste.observe(self._driver.batch.observations(), self._wishes, self._counts)

    def reset(self) -> Any:
        super().reset()
        batch = self._driver.batch
        self._wishes, self._counts = (
            self._taste.wishes(batch.reports["seed"], batch.reports["area"]),
            batch.counts,
        )
        self._returns[:] = 0
        return self._observations()

    def step_wait(self) -> VecEnvStepReturn:
        batch, reports, before = self._driver.batch, self._driver.batch.reports, self._counts
        batch.step(self._orders)
        self._counts, done = batch.counts, batch.done
        rewards = batch.rewards + self._taste.bonus(
            self._wishes, before, self._counts, batch.facts, batch.verdict.failed
        )
        self._returns += rewards
        infos: list[dict[str, Any]] = [{} for _ in range(self.num_envs)]
        for index in np.flatnonzero(batch.truncated):
            infos[index] = {
                "TimeLimit.truncated": True,
                "terminal_observation": row(self._observations(), index),
            }
        if done.any():
            self._finished.append(np.column_stack([batch.verdict.succeeded, self._returns, reports["steps"]])[done])
            batch.restart(done)
            self._wishes[done] = self._taste.wishes(reports["seed"][done], reports["area"][done])
            self._counts[done], self._returns[done] = 0, 0.0
        return self._observations(), rewards.astype(np.float32), done, infos
