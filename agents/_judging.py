"""Rooms that no episode made, judged as if one had."""

import numpy as np

from agents._episodes import Episode
from agents._likeness import footprint_share
from rewards import Facts, Verdict
from rlss_env._calibration import Scorer
from rlss_env._envs.task import Task
from rlss_env._scene.types import Room
from substructures import RuleBook


class Judge:
    def __init__(self, rules: RuleBook) -> None:
        self._scorer, self._reward = Scorer(rules), Task(rules).judge

    def __call__(self, room: Room) -> Episode:
        tiers, important, all_important = self._scorer.tiers(room)
        verdict = self._verdict(room, tiers, important, all_important)
        result = "success" if verdict.succeeded[0] else "unfinished"
        return Episode(room, result, float(verdict.score[0]), int(tiers[-1]), all_important)

    def threshold(self, room: Room) -> float:
        return float(self._verdict(room, *self._scorer.tiers(room)).threshold[0])

    def _verdict(self, room: Room, tiers: np.ndarray, important: int, all_important: bool) -> Verdict:
        facts = (
            tiers,
            important,
            tiers,
            important,
            all_important,
            False,
            True,
            room.outline.area,
            footprint_share(room),
        )
        return self._reward(Facts(*(np.array([value]) for value in facts)))
