"""Rooms that no episode made, judged as if one had."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from agents._episodes import Episode
from agents._likeness import footprint_share
from rewards import Facts, Verdict
from rlss_env._calibration import Scorer
from rlss_env._envs.task import Task
from rlss_env._scene.kinds import category_type, thor_type
from rlss_env._scene.types import Frame, Room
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

    def frames(self, steps: Sequence[tuple[str | None, Room]], result: str) -> tuple[Frame, ...]:
        """A sampler earns no reward, so a frame shows what its step added to the score."""
        frames: list[Frame] = []
        for name, room in steps:
            verdict = self._verdict(room, *self._tiers(room))
            score, threshold = float(verdict.score[0]), float(verdict.threshold[0])
            gain = score - frames[-1].score if frames else 0.0
            frames.append(Frame(room, name, None, gain, score, threshold, footprint_share(room)))
        return (*frames[:-1], replace(frames[-1], result=result))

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
