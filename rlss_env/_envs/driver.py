"""What the three forms of the environment share: seeding, checking what the caller gives, and rendering."""

import secrets
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium.error import ResetNeeded

from rlss_env._briefs.types import NO_WISHES, Brief
from rlss_env._envs.batch import RoomBatch
from rlss_env._envs.task import Task
from rlss_env._kernel.layout import RESTART, WAIT
from rlss_env._kernel.starts import Start
from rlss_env._scene.types import Frame, Outline, Piece, Room
from substructures import InputError

if TYPE_CHECKING:
    from rlss_env._briefs.preparing import Preparer
    from rlss_env._drawing.window import Window

RENDER_MODES = ["human", "rgb_array"]
RENDER_FPS = 2
_OUTLINES_A_BRIEF = 16
_OPTIONS: dict[str, tuple[Any, str]] = {
    "outline": (Outline, "make_outline"),
    "objects": (Sequence, "a list of Piece"),
    "brief": (Brief, "make_brief"),
}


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

    def reset(self, seeds: Sequence[int | None], options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        given: dict[int, Outline | Start] = {}
        for index in np.flatnonzero(which).tolist():
            seed, chosen = seeds[index], _checked_options(options[index] or {})
            if seed is not None or index in self._unseeded:
                self.batch.seed(index, secrets.randbits(64) if seed is None else seed)
                self._unseeded.discard(index)
            if chosen:
                given[index] = self._start(index, **chosen)
        drawn = which.copy()
        drawn[list(given)] = False
        self.batch.restart(drawn)
        if given:
            self.batch.restart_in(given)
        self._record(np.where(which, RESTART, WAIT))

    def _start(
        self,
        index: int,
        outline: Outline | None = None,
        objects: Sequence[Piece] = (),
        brief: Brief | None = None,
    ) -> Outline | Start:
        if outline is not None and brief is None and not objects:
            return outline
        if outline is None and objects:
            raise InputError("The option 'objects' needs the option 'outline' that they stand in.")
        if brief is None and outline is not None:
            return Start(self._preparer.adopt(Room(outline, tuple(objects))))
        if brief and (small := self._preparer.small(brief)):
            raise InputError(
                f"The environment places furniture, and no {small[0].name}. Require that of `agents.furnish`."
            )
        key, pool = (
            (int(self.batch.states["stream"][index]),),
            self.batch.task.pool[0] if outline is None else [outline],
        )
        rooms = [
            Room(pool[i], tuple(objects)) for i in np.random.default_rng(key).permutation(len(pool))[:_OUTLINES_A_BRIEF]
        ]
        for room in rooms:
            if start := self._preparer.start(room, brief or NO_WISHES, key, len(rooms) > 1):
                return start
        raise self._preparer.conflict(max(rooms, key=lambda room: room.outline.area), brief or NO_WISHES, key)

    @cached_property
    def _preparer(self) -> "Preparer":
        from rlss_env._briefs.preparing import Preparer

        return Preparer(self.batch.task)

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


def _checked_options(options: dict[str, Any]) -> dict[str, Any]:
    for name, value in options.items():
        if name not in _OPTIONS:
            raise InputError(f"Unknown reset option {name!r}. Choose from: {', '.join(_OPTIONS)}.")
        kind, remedy = _OPTIONS[name]
        is_right = isinstance(value, kind) and (name != "objects" or all(isinstance(each, Piece) for each in value))
        if value is not None and not is_right:
            raise InputError(f"The option {name!r} is a {type(value).__name__}. Use {remedy}.")
    return {name: value for name, value in options.items() if value}
