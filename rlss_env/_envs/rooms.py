"""Starting episodes: in a random outline of the task, in the caller's outline, or in one prepared for a brief."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from rlss_env._envs.driver import Driver
from rlss_env._kernel import Start
from rlss_env._mdp import OneRoom, RoomBatch, Task
from rlss_env._planning import NO_WISHES, Brief
from rlss_env._posing import batch_for
from rlss_env._scene import Frame, Outline, Piece, Room
from substructures import InputError

if TYPE_CHECKING:
    from rlss_env._planning import Preparer

_OUTLINES_TRIED_PER_BRIEF = 16
_OPTIONS: dict[str, tuple[Any, str]] = {
    "outline": (Outline, "make_outline"),
    "objects": (Sequence, "a list of Piece"),
    "brief": (Brief, "make_brief"),
}


class RoomDriver(Driver[RoomBatch]):
    scene_name = "room"

    def __init__(
        self, task: Task, size: int, render_mode: str | None, threads: int = 1, is_single: bool = False
    ) -> None:
        def make_batch() -> RoomBatch:
            return OneRoom(task, 1) if is_single and task.actions != "pose" else batch_for(task, size)

        super().__init__(make_batch, size, render_mode, threads)

    def __getstate__(self) -> dict[str, Any]:
        """The planner has working memory, so a copy makes its own."""
        return {name: value for name, value in super().__getstate__().items() if name != "_preparer"}

    def _restart(self, options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        if not any(options):
            self.batch.restart(which)
            return
        given = {
            index: self._start(index, **chosen)
            for index in np.flatnonzero(which).tolist()
            if (chosen := _checked_options(options[index] or {}))
        }
        drawn = which.copy()
        drawn[list(given)] = False
        self.batch.restart(drawn)
        if given:
            self.batch.restart_in(given)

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
            self.batch.task.pool.outlines if outline is None else [outline],
        )
        rooms = [
            Room(pool[i], tuple(objects))
            for i in np.random.default_rng(key).permutation(len(pool))[:_OUTLINES_TRIED_PER_BRIEF]
        ]
        for room in rooms:
            if start := self._preparer.start(room, brief or NO_WISHES, key, len(rooms) > 1):
                return start
        raise self._preparer.conflict(max(rooms, key=lambda room: room.outline.area), brief or NO_WISHES, key)

    @cached_property
    def _preparer(self) -> "Preparer":
        from rlss_env._planning import Preparer

        return Preparer(self.batch.task)

    def scene(self, index: int) -> Room:
        self._require_reset()
        return self.batch.room(index)

    def _draw(self, episode: Sequence[Frame]) -> np.ndarray:
        from rlss_env._drawing import draw_frame

        return draw_frame(episode)


def _checked_options(options: dict[str, Any]) -> dict[str, Any]:
    for name, value in options.items():
        if name not in _OPTIONS:
            raise InputError(f"Unknown reset option {name!r}. Choose from: {', '.join(_OPTIONS)}.")
        kind, remedy = _OPTIONS[name]
        is_right = isinstance(value, kind) and (name != "objects" or all(isinstance(each, Piece) for each in value))
        if value is not None and not is_right:
            raise InputError(f"The option {name!r} is a {type(value).__name__}. Use {remedy}.")
    return {name: value for name, value in options.items() if value}
