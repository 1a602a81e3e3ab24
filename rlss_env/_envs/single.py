"""One episode at a time, as a `gymnasium.Env`."""

from typing import Any

import gymnasium
import numpy as np

from rlss_env._envs.driver import RENDER_FPS, RENDER_MODES, Driver
from rlss_env._envs.forms import GymnasiumForm
from rlss_env._envs.rooms import RoomDriver
from rlss_env._mdp import Task, row
from rlss_env._scene import Room
from substructures import RuleBook

_ONLY_ROW = np.ones(1, np.bool_)


class SingleEnv(GymnasiumForm, gymnasium.Env):
    """The `gymnasium.Env` interface to a batch of one episode."""

    metadata = {"render_modes": RENDER_MODES, "render_fps": RENDER_FPS}  # noqa: RUF012 (Gymnasium declares it so)

    def __init__(self, driver: Driver) -> None:
        self._drive(driver)
        self.render_mode = driver.render_mode
        self.observation_space, self.action_space = driver.task.observation_space(), driver.task.action_space()

    def action_masks(self) -> np.ndarray:
        """Return the action mask: a bool array that is true for exactly the actions that would place something."""
        return self._driver.masks()[0]

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Any, dict[str, Any]]:
        super().reset(seed=seed)
        if self._driver.seeds[0] is None:
            seed = self.np_random_seed
        self._driver.reset([seed], [options], _ONLY_ROW)
        return row(self._driver.batch.observations(), 0), self._driver.infos()[0]

    def step(self, action: Any) -> tuple[Any, float, bool, bool, dict[str, Any]]:
        self._driver.step(self._driver.checked(action))
        batch = self._driver.batch
        ending = bool(batch.terminated[0]), bool(batch.truncated[0])
        return row(batch.observations(), 0), float(batch.rewards[0]), *ending, self._driver.infos()[0]

    def render(self) -> Any:
        images = self._driver.render()
        return images[0] if images else None

    def close(self) -> None:
        self._driver.close()


class RoomEnv(SingleEnv):
    """Furnish one room in each episode. `gymnasium.make("RLSS/Bedroom-v0")` and its siblings return this class.

    Actions:
        `Discrete`, with the names in `action_names`. An action places one substructure of the rule book: the
        members that an anchor in the room still lacks, or else a new anchor with its members. With
        `actions="object"` it places one piece of a category. The environment chooses the position.
        `action_masks()` is true for exactly the actions that would place something. It can be all false in a
        full room, where any action will do.

        With `actions="pose"` each substructure has eight actions, one for each of its legal poses. The observation
        is then a dict, whose `candidates` describe those poses as in `FitEnv`.

    Observations:
        A float32 vector in [0, 1]. Its columns are, in order:

        - one per category: its count over its maximum
        - one per action: the highest tier that it can earn, over 3, and 0 if it is masked
        - 3: the score and the covered share of the floor, each over twice its target, and the threshold over 10
        - 1: whether all important objects are placed
        - 4: the square root of the area over 10 m, width over length, area over that of the bounding box, and
          the number of entries over 8
        - 2: the free wall length over 40 m, and the share of the floor that a person can walk to

        With `observation="grid"` it is a dict of that `vector` and a uint8 `grid` of shape (3, 48, 48). The
        grid shows the floor, the furniture by height, and the floor that a person can walk to.

    Reward:
        The first case that holds: -1 for failure, -0.1 for passing a category's maximum, 1 for success, and
        -0.1 if nothing fits. Otherwise each new piece earns 0.1 if it stands alone (tier 1), 0.2 if it joins a
        structure (tier 2), or 0.3 if it completes one of three or more pieces (tier 3). The first piece of each
        important kind earns 0.3 more. The score is the sum of these amounts over the pieces in the room.

    Endings:
        `info["result"]` is `running` until one of these:

        - `success`: every important object is placed, and the score has reached the rule book's threshold or
          furniture covers 0.4 of the floor
        - `overfull`: furniture covers 0.75 of the floor without success
        - `no_legal_action`: every action is masked
        - `step_limit`: `max_steps` have passed. This one truncates the episode, and the others terminate it.

    Info:
        Besides `result`, it has `outcome` (`start`, `tier_1` to `tier_3`, `over_maximum` or `no_fit`), `tier`,
        `is_success`, `score`, `threshold`, `footprint` (the covered share of the floor) and `action_mask`.
        With `info="numeric"`, `outcome` and `result` are positions in `outcome_names` and `result_names`.

    Copies:
        After `copy.deepcopy` or pickling, the copy goes on exactly as the original would, also in mid-episode.

    Reset options:
        `reset(options=...)` takes `outline` (the `Outline` to furnish), `objects` (a list of `Piece` that
        already stand in that outline) and `brief` (a `Brief` that the room must meet).

    Args:
        room: A room type from `substructures.room_types()`, or a `RuleBook`.
        render_mode: `rgb_array` for pictures of the plan, `human` for a window, or None.
        **options: Any of these.

            - edition: The edition of the built-in rule book, which an id names as `-v0`. The default is 0,
              or the edition of the `RuleBook` that is given.
            - actions: `substructure` (the default), `object` or `pose`.
            - observation: `vector` or `grid`. The default is `grid` with pose actions, and else `vector`.
            - catalog: `thor` (the default) places only what AI2-THOR has a model of, and `full` places every
              category. The spaces are the same in both.
            - split: Use only the assets of `train`, `val` or `test`. The default is all assets.
            - outlines: The outlines that episodes draw from. The default is 2,048 sampled rooms.
            - reward: A `rewards.Reward` to use in place of the rule book's `TieredReward`.
            - max_steps: The step at which an episode is truncated. The default is 60.
            - info: `text` or `numeric`. The default is `text` in edition 0, and `numeric` in later editions.

    Raises:
        InputError: A name or an option is invalid, or the catalog has no model of an important object.
    """

    def __init__(self, room: str | RuleBook = "bedroom", *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(RoomDriver(Task(room, **options), 1, render_mode, is_single=True))

    @property
    def room(self) -> Room:
        """The current room: its outline and the pieces placed so far."""
        return self._driver.scene(0)
