"""Many episodes in one kernel call, as a `gymnasium.vector.VectorEnv`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space

from rlss_env._envs.driver import RENDER_FPS, RENDER_MODES, Driver
from rlss_env._envs.rooms import RoomDriver
from rlss_env._kernel import RESTART
from rlss_env._mdp import Task
from rlss_env._scene import Room
from substructures import InputError, RuleBook


class BatchEnv(VectorEnv):
    """The `VectorEnv` interface to a batch. A finished episode restarts at its next step."""

    metadata = {  # noqa: RUF012 (Gymnasium declares it so)
        "render_modes": RENDER_MODES,
        "render_fps": RENDER_FPS,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }

    def __init__(self, driver: Driver) -> None:
        self._driver, self.num_envs, task = driver, driver.batch.size, driver.task
        self.render_mode, self.action_names = driver.render_mode, task.action_names
        self.single_observation_space, self.single_action_space = task.observation_space(), task.action_space()
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def action_masks(self) -> np.ndarray:
        """Return a bool row for each episode, true for exactly the actions that would place something."""
        return self._driver.masks()

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Any, dict[str, Any]]:
        if seed is None or isinstance(seed, int | np.integer):
            super().reset(seed=None if seed is None else int(seed))
            seed = [None if seed is None else int(seed) + index for index in range(self.num_envs)]
        options = dict(options or {})
        which = np.asarray(options.pop("reset_mask", np.ones(self.num_envs)), np.bool_)
        if len(seed) != self.num_envs or which.shape != (self.num_envs,):
            scenes = f"{self.num_envs} {self._driver.scene_name}s"
            raise InputError(f"A list of seeds or a reset_mask needs one value for each of the {scenes}.")
        self._driver.reset(seed, [options] * self.num_envs, which)
        return self._driver.batch.observations(), self._info(which)

    def step(self, actions: Any) -> tuple[Any, np.ndarray, np.ndarray, np.ndarray, dict[str, Any]]:
        batch, orders = self._driver.batch, self._driver.checked(actions)
        orders[batch.done] = RESTART
        self._driver.step(orders)
        info = self._info(np.ones(self.num_envs, np.bool_))
        return batch.observations(), batch.rewards, batch.terminated.copy(), batch.truncated.copy(), info

    def _info(self, which: np.ndarray) -> dict[str, Any]:
        info = self._driver.batch.info()
        return info | {f"_{key}": which.copy() for key in info}

    def render(self) -> Any:
        images = self._driver.render()
        return tuple(images) if images else None

    def close_extras(self, **kwargs: Any) -> None:
        self._driver.close()


class RoomVectorEnv(BatchEnv):
    """Many rooms that step in one call, as a Gymnasium `VectorEnv`. `gymnasium.make_vec` returns this class.

    `RoomEnv` describes the actions, observations, reward and endings. Here each has a row per room.
    It steps exactly as a `SyncVectorEnv` of `RoomEnv` does: a finished room restarts at its next step.
    `reset` takes one seed, which gives row i that seed plus i, or a list of seeds. Its option `reset_mask`
    is a bool array that selects the rows to restart.

    Args:
        room: A room type, or a `RuleBook`.
        num_envs: The number of rooms.
        render_mode: `rgb_array` for a picture of each room, `human` for a window on the first, or None.
        **options: The options of `RoomEnv`, such as `edition`.

    Raises:
        InputError: An argument or an option is invalid.
    """

    def __init__(
        self, room: str | RuleBook = "bedroom", num_envs: int = 1, *, render_mode: str | None = None, **options: Any
    ) -> None:
        super().__init__(RoomDriver(Task(room, **options), num_envs, render_mode))

    @property
    def rooms(self) -> list[Room]:
        """The current room of each episode."""
        return [self._driver.scene(index) for index in range(self.num_envs)]
