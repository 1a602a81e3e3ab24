"""ProcTHOR's sampler as an agent."""

from collections.abc import Sequence

import numpy as np

from agents._procthor.placement import Placement
from agents._procthor.stock import menu_for
from rlss_env._geometry import widened
from rlss_env._mdp import Episode, Judge, Key
from rlss_env._scene import Outline, Room
from substructures import RuleBook
from substructures._catalogs import THOR_OPENINGS


class ProcthorSampler:
    """An agent that furnishes by ProcTHOR's own annotations. The rule book only scores the result.

    It places what stands on the floor, and the members of groups. It omits ProcTHOR's later stages, which hang
    paintings and televisions and scatter small objects.
    """

    def __init__(self, rules: RuleBook) -> None:
        self.rules, self._menu, self._judge = rules, menu_for(rules), Judge(rules)

    def play(self, outlines: Sequence[Outline], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        return [self._episode(outline, key, record) for outline, key in zip(outlines, keys, strict=True)]

    def _episode(self, outline: Outline, key: Key, record: bool) -> Episode:
        outline = widened(outline, THOR_OPENINGS)
        placement = Placement(outline, self._menu, np.random.default_rng(key))
        steps: list[tuple[str | None, Room]] = [(None, Room(outline))]
        steps += [(name.replace("-", "_"), room) for name, room in placement.steps()]
        episode = self._judge(steps[-1][1])
        return episode._replace(frames=self._judge.frames(steps, episode.result)) if record else episode
