"""Rooms that no episode made, judged as if one had."""

import numpy as np

from agents._episodes import Episode
from agents._likeness import footprint_share
from rewards import Facts, Verdict
from rlss_env._calibration import Scorer
from rlss_env._envs.task import Task
from rlss_env._scene.kinds import category_type, thor_type
from rlss_env._scene.types import Room
from substructures import RuleBook


class Judge:
    def __init__(self, rules: RuleBook) -> None:
        self._scorer, self._reward = Scorer(rules), Task(rules).judge
        self._essentials = [{category_type(name) or name for name in group} for group in rules.important]

    def _tiers(self, room: Room) -> tuple[np.ndarray, int, bool]:
        """Any asset of an important object's THOR type will do, though the rule book would not have chosen it."""
        kinds = {thor_type(piece) or piece.category for piece in room.pieces}
        kinds |= {piece.category for piece in room.pieces if piece.definition}
        return *self._scorer.tiers(room), all(group & kinds for group in self._essentials)

    def __call__(self, room: Room) -> Episode:
        tiers, important, all_important = self._tiers(room)
        verdict = self._verdict(room, tiers, important, all_important)
        result = "success" if verdict.succeeded[0] else "unfinished"
        return Episode(room, result, float(verdict.score[0]), int(tiers[-1]), all_important)

    def threshold(self, room: Room) -> float:
        return float(self._verdict(room, *self._tiers(room)).threshold[0])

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
            1.0,
        )
        return self._reward(Facts(*(np.array([value]) for value in facts)))
