"""What the three forms of the environment share: seeding, checking what the caller gives, and rendering."""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from gymnasium.error import ResetNeeded

from rlss_env._kernel import RESTART, WAIT
from rlss_env._mdp import Batch, Spaces
from substructures._files import check_at_least, check_choice

if TYPE_CHECKING:
    from rlss_env._drawing import Window

RENDER_MODES = ["human", "rgb_array"]
RENDER_FPS = 2
B = TypeVar("B", bound=Batch)


class Driver(ABC, Generic[B]):
    """Runs a batch for an environment: it seeds, resets, steps and renders. Each task has a subclass."""

    # `room` or `level`: the environment's attribute for the result of `scene`.
    scene_name: str

    def __init__(self, make_batch: Callable[[], B], task: Spaces, size: int, render_mode: str | None) -> None:
        check_choice("render_mode", render_mode, (None, *RENDER_MODES))
        check_at_least("num_envs", size, 1)
        self.batch, self.task, self.render_mode = make_batch(), task, render_mode
        self._unseeded = set(range(size))
        self._episodes: list[list[Any]] = [[] for _ in range(size)]
        self._window: Window | None = None

    def reset(self, seeds: Sequence[int | None], options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        indices = which.nonzero()[0].tolist()
        for index in indices:
            if (seed := seeds[index]) is not None or index in self._unseeded:
                self.batch.seed(index, secrets.randbits(64) if seed is None else seed)
        self._restart(options, which)
        self._unseeded.difference_update(indices)
        if self.render_mode:
            self._record(np.where(which, RESTART, WAIT))

    @abstractmethod
    def _restart(self, options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        """Start new episodes where `which` is set, with the options of `reset`."""

    @abstractmethod
    def scene(self, index: int) -> Any:
        """The current room or level of one episode."""

    @abstractmethod
    def _draw(self, episode: Sequence[Any]) -> np.ndarray: ...

    def checked(self, actions: Any) -> np.ndarray:
        self._require_reset()
        return self.batch.checked(actions)

    def step(self, orders: np.ndarray) -> None:
        self.batch.step(orders)
        if self.render_mode:
            self._record(orders)

    def masks(self) -> np.ndarray:
        self._require_reset()
        return self.batch.masks.copy()

    def _require_reset(self) -> None:
        if self._unseeded:
            raise ResetNeeded("No episode has begun. Call reset() first.")

    def _record(self, orders: np.ndarray) -> None:
        for index, frame in self.batch.frames(orders).items():
            self._episodes[index] = [*(self._episodes[index] if frame.action else []), frame]
        if self.render_mode == "human":
            self.render()

    def render(self) -> list[np.ndarray] | None:
        """Return a picture of each episode. In `human` mode, show the first episode in a window instead."""
        if self.render_mode is None:
            return None
        from rlss_env._drawing import Window

        self._require_reset()
        if self.render_mode == "rgb_array":
            return [self._draw(episode) for episode in self._episodes]
        self._window = self._window or Window(fps=RENDER_FPS)
        self._window.show(self._draw(self._episodes[0]))
        return None

    def close(self) -> None:
        if self._window is not None:
            self._window.close()
            self._window = None
