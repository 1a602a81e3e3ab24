"""A batch of one room, scored on scalars. NumPy's overhead would be several times the kernel's time."""

from typing import Any

import numpy as np

from rewards import TieredReward
from rlss_env._mdp.batch import RoomBatch
from rlss_env._mdp.reports import PROGRESS, describe, progress, report_of
from rlss_env._mdp.stepping import endings, with_dtypes
from rlss_env._mdp.task import Task


class _ScalarMaths:
    @staticmethod
    def where(condition: bool, chosen: Any, other: Any) -> Any:
        return chosen if condition else other

    @staticmethod
    def power(base: float, exponent: float) -> float:
        """Use NumPy's, so that results equal a batch's. Python's may differ in the last digit."""
        return float(np.power(base, exponent))


class OneRoom(RoomBatch):
    """Gives the same results as `RoomBatch`. It needs a `TieredReward`, since other rewards expect arrays."""

    def __init__(self, task: Task, reward: TieredReward) -> None:
        super().__init__(task, 1)
        self._reward = reward

    def checked(self, actions: Any) -> np.ndarray:
        if type(actions) in (int, np.int64) and 0 <= actions < self.masks.size:
            return np.array([actions], np.int64)
        return super().checked(actions)

    def _score_step(self, orders: np.ndarray) -> None:
        report = report_of(self.reports.item())
        verdict = self._reward._verdict(report, report.tiers.tolist(), report.new_tiers.tolist(), _ScalarMaths)
        ending = self.terminated[0], self.truncated[0] = endings(verdict, report.steps, self.task.max_steps)
        self.rewards[0] = verdict.reward if report.steps else 0.0
        self.vectors[0, PROGRESS] = [0.0 if x < 0 else 1.0 if x > 1 else x for x in progress(report, verdict)]
        self._info = describe(report, verdict, *ending)

    def infos(self, rows: np.ndarray | slice | None = None, numeric: bool = False) -> list[dict[str, Any]]:
        info = with_dtypes(self._info) if numeric else self._with_texts(self._info)
        return [info | {"action_mask": self.masks[0].copy()}]
