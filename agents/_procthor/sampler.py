"""ProcTHOR's sampler as an agent."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from agents._episodes import Episode, Key
from agents._judging import Judge
from agents._likeness import footprint_share
from agents._procthor.placement import Placement
from agents._procthor.stock import menu_for
from rlss_env._scene.types import Frame, Outline, Room
from substructures import RuleBook


class ProcthorSampler:
    """It furnishes by ProcTHOR's own annotations, and the rule book judges the result.

    It places what stands on the floor, and the members of groups. ProcTHOR's later stages, which hang
    paintings and televisions and scatter small objects, are left out.
    """

    def __init__(self, rules: RuleBook) -> None:
        self.rules, self._menu, self._judge = rules, menu_for(rules), Judge(rules)

    def play(self, outlines: Sequence[Outline], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        return [self._episode(outline, key, record) for outline, key in zip(outlines, keys, strict=True)]

    def _episode(self, outline: Outline, key: Key, record: bool) -> Episode:
        placement = Placement(outline, self._menu, np.random.default_rng(key))
        steps: list[tuple[str | None, Room]] = [(None, Room(outline)), *placement.steps()]
        episode = self._judge(steps[-1][1])
        return episode._replace(frames=self._frames(steps, episode.result)) if record else episode

    def _frames(self, steps: Sequence[tuple[str | None, Room]], result: str) -> tuple[Frame, ...]:
        """The sampler earns no reward, so a frame shows what its placement added to the score."""
        frames: list[Frame] = []
        for name, room in steps:
            score, threshold = self._judge(room).score, self._judge.threshold(room)
            action, gain = name and name.replace("-", "_"), score - frames[-1].score if frames else 0.0
            frames.append(Frame(room, action, None, gain, score, threshold, footprint_share(room)))
        return (*frames[:-1], replace(frames[-1], result=result))
