"""Likeness to people's rooms, from the agent's side. The environment's reward stays as the paper has it.

With `wishes`, each episode draws a list of furniture with the odds of people's rooms. The agent sees what is left
of it, and in training earns a bonus for a wish met and a penalty for a step that meets none. With `prior` it sees
nothing more, and earns what that bonus comes to on average.
"""

from typing import Any, Literal

import numpy as np

from agents._policies.policy import uniforms
from rewards import Facts
from substructures import RuleBook
from substructures._rules import catalog_of

Likeness = Literal["wishes", "prior", "none"]

# The odds of a category that people's rooms never showed, or of any where there are no such rooms.
_RARE, _UNKNOWN = 0.02, 0.4
# A wish counts for more the larger its piece, so that what shapes the room is placed before the episode ends.
_WEIGHT, _WEIGHT_PER_METRE = 0.05, 0.3
# For each step before the first important object. Without it, a bed that comes last earns most.
_IMPATIENCE = 0.5
# The same for any size, or an agent that is out of wishes would fill a room with the smallest things.
_UNWISHED = 0.17
# On top of the environment's, so that no wish is worth the risk of a failure.
_FAILURE = 5.0
_MANY = 4


class LikenessBonus:
    def __init__(self, rules: RuleBook, likeness: Likeness) -> None:
        self.likeness = likeness
        usual = (rules.people.usual if rules.people else {}) | rules.usual
        self._odds = np.zeros((len(rules.categories), max(map(len, usual.values()), default=0) + 1))
        for odds, name in zip(self._odds, rules.categories, strict=True):
            shares = usual.get(name) or (_RARE if usual else _UNKNOWN,)
            odds[: len(shares)] = shares
        self._usual_area = rules.threshold.area
        assets = catalog_of(rules, "full").assets
        sides = [np.median([np.sqrt(x.size[0] * x.size[1]) for x in assets[name]]) for name in rules.categories]
        self._weights = _WEIGHT + _WEIGHT_PER_METRE * np.array(sides)

    @property
    def columns(self) -> int:
        """How many it adds to the observation's vector."""
        return len(self._odds) if self.likeness == "wishes" else 0

    def wishes(self, seeds: np.ndarray, areas: np.ndarray) -> np.ndarray:
        """(rooms, categories). A room twice the usual size has two chances at each piece."""
        marks = uniforms(seeds[:, None], np.arange(len(self._odds)))
        marks = 1 - (1 - marks) ** (self._usual_area / areas)[:, None]
        return (marks[:, :, None] < self._odds).sum(axis=2)

    def observe(self, observations: Any, wishes: np.ndarray, counts: np.ndarray) -> Any:
        if self.likeness != "wishes":
            return observations
        if isinstance(observations, dict):
            return observations | {"vector": self.observe(observations["vector"], wishes, counts)}
        left = np.clip(wishes - counts, 0, _MANY)
        # Whether any is left matters most, so the first takes up most of the range.
        return np.hstack([observations, np.where(left > 0, 0.6 + 0.4 * left / _MANY, 0.0)], dtype=np.float32)

    def bonus(
        self, wishes: np.ndarray, before: np.ndarray, after: np.ndarray, facts: Facts, failed: np.ndarray
    ) -> np.ndarray:
        """For a step that changed the counts from `before` to `after`. A category counts once a step."""
        if self.likeness == "none":
            return np.zeros(len(before))
        wanted = 1.0 * (wishes > before)
        if self.likeness == "prior":
            odds = self._odds[np.arange(len(self._odds)), np.minimum(before, self._odds.shape[1] - 1)]
            wanted = 1 - (1 - odds) ** (facts.area / self._usual_area)[:, None]
        met = (after > before) * wanted
        dawdled = facts.important == 0
        return met @ self._weights - _UNWISHED * (1 - met).prod(axis=1) - _IMPATIENCE * dawdled - _FAILURE * failed
