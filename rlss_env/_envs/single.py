"""One episode at a time, as a `gymnasium.Env`."""

from typing import Any

import gymnasium
import numpy as np

from rlss_env._envs.driver import RENDER_FPS, RENDER_MODES, Driver
from rlss_env._envs.rooms import RoomDriver
from rlss_env._mdp import Task, row
from rlss_env._scene import Room
from substructures import RuleBook

_THE_ONE = np.ones(1, np.bool_)


class SingleEnv(gymnasium.Env):
    """A batch of one."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": RENDER_FPS}  # noqa: RUF012 (Gymnasium declares it so)

    def __init__(self, driver: Driver) -> None:
        self._driver, self.render_mode, self.action_names = driver, driver.render_mode, driver.task.action_names
        self.observation_space, self.action_space = driver.task.observation_space(), driver.task.action_space()

    def action_masks(self) -> np.ndarray:
        """True for exactly the actions that would place something."""
        return self._driver.masks()[0]

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        self._driver.reset([seed], [options], _THE_ONE)
        batch = self._driver.batch
        return row(batch.observations(), 0), batch.infos()[0]

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        self._driver.step(self._driver.checked(action))
        batch = self._driver.batch
        ending = bool(batch.terminated[0]), bool(batch.truncated[0])
        return row(batch.observations(), 0), float(batch.rewards[0]), *ending, batch.infos()[0]

    def render(self) -> Any:
        images = self._driver.render()
        return images[0] if images else None

    def close(self) -> None:
        self._driver.close()


class RoomEnv(SingleEnv):
    """Furnish one room an episode. `options` are those of `docs/environment.md`."""

    def __init__(self, room: str | RuleBook = "bedroom", *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(RoomDriver(Task(room, **options), 1, render_mode, is_single=True))

    @property
    def room(self) -> Room:
        """The room as it stands."""
        return self._driver.scene(0)
