"""The task's Gymnasium forms."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from rlss_env._blocks.batch import LevelBatch
from rlss_env._blocks.level import Level, LevelFrame
from rlss_env._blocks.task import BlocksTask
from rlss_env._envs import BatchEnv, Driver, SingleEnv
from substructures import InputError


class LevelDriver(Driver[LevelBatch]):
    scene_name = "level"

    def __init__(self, task: BlocksTask, size: int, render_mode: str | None) -> None:
        super().__init__(lambda: LevelBatch(task, size), task, size, render_mode)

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
    """Build one level an episode. `options` are those of `docs/blocks.md`."""

    def __init__(self, *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(LevelDriver(BlocksTask(**options), 1, render_mode))

    @property
    def level(self) -> Level:
        """The level as it stands."""
        return self._driver.scene(0)


class BlocksVectorEnv(BatchEnv):
    """Steps exactly as a `SyncVectorEnv` of `BlocksEnv` does: a finished level restarts at its next step."""

    def __init__(self, num_envs: int = 1, *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(LevelDriver(BlocksTask(**options), num_envs, render_mode))

    @property
    def levels(self) -> list[Level]:
        """The levels as they stand."""
        return [self._driver.scene(index) for index in range(self.num_envs)]
