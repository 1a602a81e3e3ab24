"""The blocks task as a Stable-Baselines3 `VecEnv`."""

from typing import Any

from agents._vec_env import BatchVecEnv
from rlss_env._blocks.envs import LevelDriver
from rlss_env._blocks.task import BlocksTask


class BlocksVecEnv(BatchVecEnv):
    """Steps exactly as a `DummyVecEnv` of `BlocksEnv` does: a finished level restarts within the same step."""

    def __init__(self, num_envs: int = 1, *, render_mode: str | None = None, **options: Any) -> None:
        super().__init__(LevelDriver(BlocksTask(**options), num_envs, render_mode))
