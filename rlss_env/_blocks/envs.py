"""The task's Gymnasium forms."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode

from rlss_env._blocks.batch import LevelBatch
from rlss_env._blocks.level import Level, LevelFrame
from rlss_env._blocks.task import BlocksTask
from rlss_env._envs import BatchEnv, Driver, SingleEnv
from substructures import InputError


class LevelDriver(Driver[LevelBatch]):
    scene_name = "level"

    def __init__(self, task: BlocksTask, size: int, render_mode: str | None, threads: int = 1) -> None:
        super().__init__(lambda: LevelBatch(task, size), size, render_mode, threads)

    def _restart(self, options: Sequence[dict[str, Any] | None], which: np.ndarray) -> None:
        for name in (name for each in options for name in each or ()):
            raise InputError(f"Unknown reset option {name!r}. The blocks task takes none.")
        self.batch.restart(which)

    def scene(self, index: int) -> Level:
        self._require_reset()
        return self.batch.level(index)

    def _draw(self, episode: Sequence[LevelFrame]) -> np.ndarray:
        from rlss_env._blocks.drawing import draw_level_frame

        return draw_level_frame(episode)


class BlocksEnv(SingleEnv):
    """Build one Science Birds level in each episode. `gymnasium.make("RLSS/Blocks-v0")` returns this class.

    Actions:
        `Discrete(13)`, with the names in `action_names`. An action lowers one kind of block onto the stable
        position that earns the highest tier. A block off the centre line gets a mirrored twin. A level holds at
        most 8 of a kind. `action_masks()` is true for exactly the actions that would place something.

    Observations:
        A float32 vector in [0, 1]. Its columns are, in order:

        - 13: each kind's count over its limit
        - 13: the highest tier that each action can earn, over 4, and 0 if it is masked
        - 16: the height of the skyline in strips, from the centre line outwards
        - 3: the score and the closed structures, each over twice its target, and the steps over `max_steps`

    Reward:
        The first case that holds: -1 for failure, -0.1 for passing a kind's limit, 1 for success, and -0.1 if
        nothing fits. Otherwise the block earns 0.5 if it roofs a gap with room for a pig (tier 4), 0.2 if it
        roofs another gap (tier 3), 0.1 if its top is level with a nearby block's (tier 2), or else 0.05
        (tier 1). A roofed gap is a closed structure. The score is the sum of the tiers earned.

    Endings:
        `info["result"]` is `running` until one of these. All of them terminate the episode.

        - `success`: the score has reached 2.95, and there are four closed structures
        - `step_limit`: `max_steps` have passed, which is a failure
        - `no_legal_action`: every action is masked, which is a failure
        - `failure`: a `reward` of your own has ended the episode

    Info:
        Besides `result`, it has `outcome` (`start`, `tier_1` to `tier_4`, `over_maximum` or `no_fit`), `tier`,
        `is_success`, `score`, `threshold`, `closed` (the closed structures), `pigs` and `action_mask`.

    Args:
        render_mode: `rgb_array` for pictures of the level, `human` for a window, or None.
        **options: Any of these.

            - reward: A `rewards.Reward` for four tiers, to use in place of the one above.
            - max_steps: The step at which an episode fails. The default is 60.
            - info: `text` (the default), or `numeric` to give `outcome` and `result` as positions in
              `outcome_names` and `result_names`.

    Raises:
        InputError: An option is invalid.
    """

    def __init__(self, *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(LevelDriver(BlocksTask(**options), 1, render_mode))

    @property
    def level(self) -> Level:
        """The current level, with the blocks and pigs placed so far."""
        return self._driver.scene(0)


class BlocksVectorEnv(BatchEnv):
    """Many levels that step in one call, as a Gymnasium `VectorEnv`. `gymnasium.make_vec` returns this class.

    `BlocksEnv` describes the actions, observations, reward and endings. Here each has a row per level.
    It steps exactly as a `SyncVectorEnv` of `BlocksEnv` does.
    `reset` takes one seed, which gives row i that seed plus i, or a list of seeds. Its option `reset_mask`
    is a bool array that selects the rows to restart.

    Args:
        num_envs: The number of levels.
        render_mode: `rgb_array` for a picture of each level, `human` for a window on the first, or None.
        max_episode_steps: Truncate episodes at this step, as Gymnasium's `TimeLimit` does. That is no failure.
        autoreset_mode: When a finished level restarts, as in `RoomVectorEnv`.
        threads: How many threads share the levels of a step. The results are the same with any number.
        **options: The options of `BlocksEnv`.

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
            LevelDriver(BlocksTask(**options), num_envs, render_mode, threads), max_episode_steps, autoreset_mode
        )

    @property
    def levels(self) -> list[Level]:
        """The current level of each episode."""
        return [self._driver.scene(index) for index in range(self.num_envs)]
