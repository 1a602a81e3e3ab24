"""The task Fit, as a single environment and as a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode

from rlss_env._envs.driver import Driver
from rlss_env._envs.single import SingleEnv
from rlss_env._envs.vector import BatchEnv
from rlss_env._posing import FitBatch, FitTask
from rlss_env._scene import Frame, Piece, Room
from substructures import InputError


class FitDriver(Driver[FitBatch]):
    scene_name = "room"

    def __init__(self, task: FitTask, size: int, render_mode: str | None, threads: int = 1) -> None:
        super().__init__(lambda: FitBatch(task, size), size, render_mode, threads)

    def _restart(self, options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        given: dict[int, Any] = {}
        for index in np.flatnonzero(which).tolist():
            for name, value in (options[index] or {}).items():
                if name != "instance":
                    raise InputError(f"Unknown reset option {name!r}. Fit has only 'instance'.")
                if isinstance(value, Sequence | np.ndarray) and len(value) != self.batch.size:
                    raise InputError(
                        f"The option 'instance' lists {len(value)} instances. Give one, or one for each row."
                    )
                given[index] = value[index] if isinstance(value, Sequence | np.ndarray) else value
        self.batch.restart(which & ~np.isin(np.arange(len(which)), list(given)))
        if rooms := {index: each for index, each in given.items() if isinstance(each, Room)}:
            self.batch.restart_in(rooms)
        if numbers := {index: each for index, each in given.items() if index not in rooms}:
            self.batch.restart_tests(numbers)

    def scene(self, index: int) -> Room:
        self._require_reset()
        return self.batch.room(index)

    def _draw(self, episode: Sequence[Frame]) -> np.ndarray:
        from rlss_env._drawing import draw_frame

        return draw_frame(episode)


class FitEnv(SingleEnv):
    """Get a list of pieces into a tight room. `gymnasium.make("RLSS/Fit-v0")` returns this class.

    Every generated instance has a solution, because its list was made by filling the room.

    Actions:
        `Discrete(192)`. Action a puts piece `a // 12` of `pieces` in its pose `a % 12`. A pose is at either end of
        a free stretch of wall. `action_masks()` is true for exactly the poses that keep the hard constraints.

    Observations:
        A dict. `candidates` is float32 of shape (192, 26) in [0, 1], with a row for each action that is zero if it
        is masked. `vector` has 8 figures on the room and on what is left to place. `grid` is as in `RoomEnv`.
        `docs/environment.md` lists the columns.

    Reward:
        0.1 for each piece, but 1 for the last, and -1 for the step that fails. A masked action earns -0.1.

    Endings:
        `success` when every piece is in. `no_legal_action` when no pose is left, or some piece has no stretch of
        wall left. `step_limit` truncates.

    Info:
        As in `RoomEnv`, and numeric by default.

    Reset options:
        `instance` is a number from 0 to 999 in the fixed test set. Or it is a `Room`, of which only the outline and
        the categories and sizes of the pieces are used.

    Args:
        render_mode: `rgb_array` for pictures of the plan, `human` for a window, or None.
        **options: Any of these.

            - grade: `easy`, `medium` (the default) or `hard`.
            - split: `train` (the default) or `test`, whose rooms random instances are made in.
            - observation: `grid` (the default), or `vector` to leave the grid out.
            - reward: A `rewards.Reward` to use in place of the one above.
            - max_steps: The step at which an episode is truncated. The default is 30.
            - info: `numeric` (the default) or `text`.

    Raises:
        InputError: An option is invalid.
    """

    def __init__(self, *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(driver := FitDriver(FitTask(**options), 1, render_mode))
        self._fit = driver

    @property
    def room(self) -> Room:
        """The outline and the pieces placed so far."""
        return self._driver.scene(0)

    @property
    def pieces(self) -> list[Piece]:
        """The whole list, largest first. Only their categories and sizes mean anything."""
        return self._fit.batch.pieces(0)


class FitVectorEnv(BatchEnv):
    """Many instances of Fit that step in one call. `gymnasium.make_vec("RLSS/Fit-v0")` returns this class.

    `FitEnv` describes the task. The reset option `instance` may also be a list, with one for each row.

    Args:
        num_envs: The number of rooms.
        render_mode: `rgb_array` for a picture of each room, `human` for a window on the first, or None.
        max_episode_steps: As for `RoomVectorEnv`.
        autoreset_mode: As for `RoomVectorEnv`.
        threads: How many threads share the rooms of a step. The results are the same with any number.
        **options: The options of `FitEnv`.

    Raises:
        InputError: An argument or an option is invalid.
    """

    def __init__(
        self,
        num_envs: int = 1,
        *,
        render_mode: str | None = None,
        max_episode_steps: int | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        threads: int = 1,
        **options: Any,
    ) -> None:
        super().__init__(
            FitDriver(FitTask(**options), num_envs, render_mode, threads), max_episode_steps, autoreset_mode
        )

    @property
    def rooms(self) -> list[Room]:
        """The current room of each episode."""
        return [self._driver.scene(index) for index in range(self.num_envs)]
