"""The task Design, as a single environment and as a batch."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode

from rewards import Layouts
from rlss_env._design import MOST_OWN, Commission, DesignBatch, DesignTask, commission_for, drawn_outline, preparer_of
from rlss_env._envs.driver import Driver
from rlss_env._envs.single import SingleEnv
from rlss_env._envs.vector import BatchEnv
from rlss_env._kernel import Start
from rlss_env._scene import Frame, Outline, Piece, Room
from substructures import InputError, RuleBook

_OPTIONS: dict[str, tuple[Any, str]] = {
    "outline": (Outline, "make_outline"),
    "objects": (Piece, "a list of Piece"),
    "pieces": (Piece | str, "a list of categories, or of Piece"),
}


class DesignDriver(Driver[DesignBatch]):
    scene_name = "room"

    def __init__(self, task: DesignTask, size: int, render_mode: str | None, threads: int = 1) -> None:
        super().__init__(lambda: DesignBatch(task, size), size, render_mode, threads)

    def _restart(self, options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        given = {
            k: self._commission(k, **x) for k in np.flatnonzero(which).tolist() if (x := _checked(options[k] or {}))
        }
        self.batch.restart(which & ~np.isin(np.arange(len(which)), list(given)))
        if given:
            self.batch.restart_in(given)

    def _commission(
        self,
        index: int,
        outline: Outline | None = None,
        objects: Sequence[Piece] = (),
        pieces: Sequence[Piece | str] = (),
    ) -> Commission:
        if outline is None and objects:
            raise InputError("The option 'objects' needs the option 'outline' that they stand in.")
        outline = outline or drawn_outline(self.batch, index)
        task = self.batch.task
        start = Start(preparer_of(task.scope(outline.room_type)).adopt(Room(outline, tuple(objects))))
        return commission_for(task, outline.room_type, start, pieces)

    def scene(self, index: int) -> Room:
        self._require_reset()
        return self.batch.room(index)

    def layouts(self) -> Layouts:
        self._require_reset()
        return self.batch.layouts()

    def choices(self, index: int) -> dict[int, tuple[str, Piece]]:
        self._require_reset()
        return self.batch.choices(index)

    def _draw(self, episode: Sequence[Frame]) -> np.ndarray:
        from rlss_env._drawing import draw_frame

        return draw_frame(episode)


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    for name, value in options.items():
        if name not in _OPTIONS:
            raise InputError(f"Unknown reset option {name!r}. Choose from: {', '.join(_OPTIONS)}.")
        kind, remedy = _OPTIONS[name]
        items = [value] if name == "outline" else value if isinstance(value, list | tuple) else [None]
        if value is not None and not all(isinstance(item, kind) for item in items):
            raise InputError(f"The option {name!r} is a {type(value).__name__}. Use {remedy}.")
        if name == "pieces" and len(items) > MOST_OWN:
            raise InputError(f"The option 'pieces' lists {len(items)} pieces, and the limit is {MOST_OWN}. List fewer.")
    return {name: value for name, value in options.items() if value}


class DesignEnv(SingleEnv):
    """Choose what goes where, in a room of any type. `gymnasium.make("RLSS/Design-v0")` returns this class.

    Actions:
        `Discrete(64)`. A placement takes two steps. The first chooses a substructure of the room's rule book, and the
        second one of the places on offer for it. What only goes on top of a piece is placed by the first step alone.
        `choices` says what each action would place. The last action, 63, stops the episode. While places are on offer,
        it gives up that substructure instead. `action_masks()` is true for it, and for exactly the actions that lead
        to a placement within the hard constraints.

    Observations:
        A dict of float32 arrays in [-1, 1]. `candidates` has the shape (64, 44), with a row for each action that is
        zero if it is masked. `vector` describes the room, its terms, the goal, and the substructure that was chosen.
        `docs/environment.md` lists the columns.

    Reward:
        The paper's tiered reward, as in `RoomEnv`, plus the change in the goal's score and in your own `score`.
        The tiered reward ends with the paper's success, and the episode goes on. Stopping before that earns -1.
        A masked action, or giving up a substructure, earns -0.1.

    Endings:
        The agent stops, no action is left, or furniture covers 0.75 of the floor without success. `info["result"]`
        is then `success` if the paper's conditions hold, all of `pieces` are in, and the goal's required terms are met.
        Otherwise it is `goal_unmet`, `stopped_early`, `no_legal_action` or `overfull`. `step_limit` truncates.

    Info:
        As in `RoomEnv`, and numeric by default. `tier` is above 0 after a step that placed something. It also has
        `terms`, in the order of `rewards.TERMS`, `goal_score`, which includes your own score, and `chooses_where`.

    Reset options:
        `outline` is the `Outline` to furnish, and `objects` a list of `Piece` that stand in it and stay. `pieces` lists
        what must go in: a category's name, or a `Piece` to place at exactly its size.

    Args:
        room: A room type, a `RuleBook`, or a list of either. The default is all room types of edition 2.
        render_mode: `rgb_array` for pictures of the plan, `human` for a window, or None.
        **options: Any of these.

            - catalog: `real` (the default), `thor`, or a list that rooms are spread over.
            - goal: A goal's name, its TOML file or a `rewards.Goal`. With a list, each episode draws one.
            - score: A function of `rewards.Layouts` that returns a number for each room, or a Python file that
              defines one named `score`.
            - wishes: True, or a share of the episodes. Such an episode draws how many pieces of each category it
              would like, and the reward pays for those and charges for others. That makes rooms differ.
            - outlines: The outlines that episodes draw from. The default is sampled rooms.
            - split: `train` (the default) for 3,000 sampled rooms, or `test` for 1,000 others.
            - assets: With `thor`, use only the assets of `train`, `val` or `test`.
            - max_steps: The step at which an episode is truncated. The default is 200.
            - info: `numeric` (the default) or `text`.

    Raises:
        InputError: A name, an option or a file is invalid.
    """

    def __init__(
        self,
        room: str | RuleBook | Sequence[str | RuleBook] | None = None,
        *,
        render_mode: str | None = None,
        **options: Any,
    ) -> None:
        super().__init__(driver := DesignDriver(DesignTask(room, **options), 1, render_mode))
        self._design = driver

    @property
    def room(self) -> Room:
        """The outline and the pieces placed so far."""
        return self._driver.scene(0)

    @property
    def layouts(self) -> Layouts:
        """The room's geometry, as a batch of one. It lacks the fittings that `room` adds, as `Layouts` says."""
        return self._design.layouts()

    @property
    def choices(self) -> dict[int, tuple[str, Piece]]:
        """For each legal action but the last, its substructure's name and first piece. Before the place is chosen,
        that piece stands in one of those that it could take."""
        return self._design.choices(0)


class DesignVectorEnv(BatchEnv):
    """Many rooms of Design that step in one call. `gymnasium.make_vec("RLSS/Design-v0")` returns this class.

    `DesignEnv` describes the task. `copy_rows` copies episodes onto other rows, for tree search.

    Args:
        room: As for `DesignEnv`.
        num_envs: The number of rooms.
        render_mode: `rgb_array` for a picture of each room, `human` for a window on the first, or None.
        max_episode_steps: As for `RoomVectorEnv`.
        autoreset_mode: As for `RoomVectorEnv`.
        threads: How many threads share the rooms of a step. The results are the same with any number.
        **options: The options of `DesignEnv`.

    Raises:
        InputError: An argument or an option is invalid.
    """

    def __init__(
        self,
        room: str | RuleBook | Sequence[str | RuleBook] | None = None,
        num_envs: int = 1,
        *,
        render_mode: str | None = None,
        max_episode_steps: int | None = None,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        threads: int = 1,
        **options: Any,
    ) -> None:
        driver = self._design = DesignDriver(DesignTask(room, **options), num_envs, render_mode, threads)
        super().__init__(driver, max_episode_steps, autoreset_mode)

    @property
    def rooms(self) -> list[Room]:
        """The current room of each episode."""
        return [self._driver.scene(index) for index in range(self.num_envs)]

    @property
    def layouts(self) -> Layouts:
        """The geometry of all rooms."""
        return self._design.layouts()

    def choices(self, row: int) -> dict[int, tuple[str, Piece]]:
        """Return what each legal action of one `row` would place, as `DesignEnv.choices` does."""
        return self._design.choices(row)
