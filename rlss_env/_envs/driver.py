"""What the three forms of the environment share: seeding, checking what the caller gives, and rendering."""

import secrets
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium.error import ResetNeeded

from rlss_env._envs.batch import RoomBatch
from rlss_env._envs.task import Task
from rlss_env._kernel.layout import RESTART, WAIT
from rlss_env._scene.types import Frame, Outline, Room
from substructures import InputError

if TYPE_CHECKING:
    from rlss_env._drawing.window import Window

RENDER_MODES = ["human", "rgb_array"]
RENDER_FPS = 2


class Driver:
    """A batch as an environment's caller drives it."""

    def __init__(self, task: Task, size: int, render_mode: str | None) -> None:
        if render_mode not in (None, *RENDER_MODES):
            raise InputError(f"Unknown render_mode={render_mode!r}. Choose from: {', '.join(RENDER_MODES)}.")
        if size < 1:
            raise InputError(f"num_envs is {size}. Give 1 or more.")
        self.batch, self.render_mode = RoomBatch(task, size), render_mode
        self._unseeded = set(range(size))
        self._episodes: list[list[Frame]] = [[] for _ in range(size)]
        self._window: Window | None = None

    def reset(
        self, seeds: Sequence[int | None], options: Sequence[dict[str, Any] | None], which: np.ndarray
    ) -> None:
        given = {}
        for index in np.flatnonzero(which).tolist():
            seed, outline = seeds[index], _outline_in(options[index] or {})
            if seed is not None or index in self._unseeded:
                self.batch.seed(index, secrets.randbits(64) if seed is None else seed)
                self._unseeded.discard(index)
            if outline is not None:
                given[index] = outline
        drawn = which.copy()
        drawn[list(given)] = False
        self.batch.restart(drawn)
        if given:
            self.batch.restart_in(given)
        self._record(np.where(which, RESTART, WAIT))

    def checked(self, actions: Any) -> np.ndarray:
        self._require_reset()
        return self.batch.checked(actions)

    def step(self, orders: np.ndarray) -> None:
        self.batch.step(orders)
        self._record(orders)

    def masks(self) -> np.ndarray:
        self._require_reset()
        return self.batch.masks.copy()

    def room(self, index: int) -> Room:
        self._require_reset()
        return self.batch.room(index)

    def _require_reset(self) -> None:
        if self._unseeded:
            raise ResetNeeded("No episode has begun. Call reset() first.")

    def _record(self, orders: np.ndarray) -> None:
        if self.render_mode is None:
            return
        moved = np.flatnonzero(orders != WAIT).tolist()
        for index, frame in zip(moved, self.batch.frames(moved, orders), strict=True):
            self._episodes[index] = [*(self._episodes[index] if frame.action else []), frame]
        if self.render_mode == "human":
            self.render()

    def render(self) -> list[np.ndarray] | None:
        """A picture of each room's episode or, in `human` mode, the first one's in a window."""
        if self.render_mode is None:
            return None
        from rlss_env._drawing.episode import draw_frame
        from rlss_env._drawing.window import Window

        self._require_reset()
        if self.render_mode == "rgb_array":
            return [draw_frame(episode) for episode in self._episodes]
        self._window = self._window or Window(fps=RENDER_FPS)
        self._window.show(draw_frame(self._episodes[0]))
        return None

    def close(self) -> None:
        if self._window is not None:
            self._window.close()
            self._window = None


def _outline_in(options: dict[str, Any]) -> Outline | None:
    if unknown := sorted(options.keys() - {"outline"}):
        raise InputError(f"Unknown reset option {unknown[0]!r}. The only one is 'outline'.")
    outline = options.get("outline")
    if outline is not None and not isinstance(outline, Outline):
        raise InputError(
            f"The option 'outline' is a {type(outline).__name__}. Build one with `make_outline`."
        )
    return outline
