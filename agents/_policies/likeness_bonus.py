"""The likeness bonus, which draws an agent towards people's rooms in training. The environment's reward is unchanged.

With the setting `wishes`, each episode draws a target count for each category, with the odds of people's rooms. The
agent observes how many pieces are still missing. It earns a bonus for placing one, and a penalty for a step that
places none. With `prior` it observes no targets, and earns the expected value of that bonus.

From edition 1 on, a piece that was no target costs what it would have earned. An agent that has met its targets then
reaches the threshold with plants and lamps, and not with more furniture than people have.
"""

from typing import Any, Literal

import numpy as np

from agents._policies.policy import uniforms
from rewards import Facts
from substructures import RuleBook
from substructures._catalogs import REAL
from substructures._rules import catalog_of, expected_in, in_force

Likeness = Literal["wishes", "prior", "none"]

# The odds of a category that people's rooms never had, and of every category if the rule book gives no odds.
_RARE, _UNKNOWN = 0.02, 0.4
# Larger pieces earn a larger bonus, so that the agent places them before the episode ends.
_WEIGHT, _WEIGHT_PER_METRE = 0.05, 0.3
# For each step before the first important object. Without it, the agent earns most by placing the bed last.
_DELAY_PENALTY = 0.5
# It ignores size. Otherwise an agent that has met its targets would fill the room with the smallest pieces.
_OFF_TARGET_PENALTY = 0.17
# Added to the environment's penalty, so that no bonus is worth the risk of a failure.
_FAILURE_PENALTY = 5.0
_MOST_OBSERVED = 4
# For the first piece of the categories that nearly every room has one of, such as a bath or a shower.
_EXPECTED_BONUS = 1.0
# A room that is this many times the usual area may aim for more than one of those categories.
_LARGE = 1.6
# How strongly a choice between alternatives, such as a single and a double bed, follows the room's area.
_SIZE_MATTERS, _MOST_LARGENESS = 12.0, 0.4
# For the alternative that was drawn. It must outweigh the score that the other alternatives lead to.
_ALTERNATIVE_BONUS = 2.0


class LikenessBonus:
    def __init__(self, rules: RuleBook, likeness: Likeness, catalog: str = "thor") -> None:
        self.likeness, rules = likeness, in_force(rules, catalog)
        usual = (rules.people.usual if rules.people else {}) | rules.usual
        self._odds = np.zeros((len(rules.categories), max(map(len, usual.values()), default=0) + 1))
        for odds, name in zip(self._odds, rules.categories, strict=True):
            shares = usual.get(name) or (_RARE if usual else _UNKNOWN,)
            odds[: len(shares)] = shares
        self._usual_area = rules.threshold.area
        assets = catalog_of(rules, catalog if catalog == REAL else "full").assets
        sides = [np.median([np.sqrt(x.size[0] * x.size[1]) for x in assets[name]]) for name in rules.categories]
        self._weights = _WEIGHT + _WEIGHT_PER_METRE * np.array(sides)
        important = {name for group in rules.important for name in group}
        self._costs = self._weights * [name not in important for name in rules.categories] * bool(rules.edition)
        self._sides, self._expected = np.array(sides), [rules.categories.index(name) for name in expected_in(rules)]
        alternatives = (group for group in rules.exclusive if rules.edition and group in rules.important)
        self._alternatives = [[rules.categories.index(name) for name in group] for group in alternatives]
        self._latest: tuple[object, np.ndarray] = None, np.zeros(0)

    @property
    def columns(self) -> int:
        """The number of columns that `observe` adds to the observation vector."""
        return len(self._odds) if self.likeness == "wishes" else 0

    def target_counts(self, seeds: np.ndarray, areas: np.ndarray) -> np.ndarray:
        """Counts of shape (rooms, categories), not to be changed. Each step of a batch asks for the same ones."""
        key, (latest, counts) = (seeds.tobytes(), areas.tobytes()), self._latest
        if key != latest:
            self._latest = key, (counts := self._drawn_counts(seeds, areas))
        return counts

    def _drawn_counts(self, seeds: np.ndarray, areas: np.ndarray) -> np.ndarray:
        """A room of twice the usual area has two chances at each piece."""
        draws = uniforms(seeds[:, None], np.arange(len(self._odds)))
        draws = 1 - (1 - draws) ** (self._usual_area / areas)[:, None]
        counts = (draws[:, :, None] < self._odds).sum(axis=2)
        for group in self._alternatives:
            counts[:, group] = self._one_of(group, seeds, areas) * np.maximum(counts[:, group], 1)
        if len(self._expected) > 1:
            others = counts[:, self._expected] * (areas > _LARGE * self._usual_area)[:, None]
            counts[:, self._expected] = np.maximum(others, self._one_of(self._expected, seeds, areas))
        return counts

    def _one_of(self, group: list[int], seeds: np.ndarray, areas: np.ndarray) -> np.ndarray:
        """For each room, flags that choose one of the categories. A larger room leans to the larger ones."""
        largeness = np.clip(np.log(areas / self._usual_area), -_MOST_LARGENESS, _MOST_LARGENESS)
        odds = self._odds[group, 0] * self._sides[group] ** (_SIZE_MATTERS * largeness)[:, None]
        shares = odds.cumsum(axis=1) / odds.sum(axis=1, keepdims=True)
        draws = uniforms(seeds[:, None], np.array([len(self._odds) + group[0]]))
        return (draws >= shares[:, :-1]).sum(axis=1, keepdims=True) == np.arange(len(group))

    def observe(self, observations: Any, targets: np.ndarray, counts: np.ndarray) -> Any:
        if self.likeness != "wishes":
            return observations
        if isinstance(observations, dict):
            return observations | {"vector": self.observe(observations["vector"], targets, counts)}
        left = np.minimum(np.maximum(targets - counts, 0), _MOST_OBSERVED)
        # Whether any piece is missing matters more than how many, so the step from 0 to 1 is the largest.
        return np.hstack([observations, np.where(left > 0, 0.6 + 0.4 * left / _MOST_OBSERVED, 0.0)], dtype=np.float32)

    def bonus(
        self, targets: np.ndarray, before: np.ndarray, after: np.ndarray, facts: Facts, failed: np.ndarray
    ) -> np.ndarray:
        """The bonus for a step that changed the counts from `before` to `after`. A category counts once a step."""
        if self.likeness == "none":
            return np.zeros(len(before))
        wanted = 1.0 * (targets > before)
        if self.likeness == "prior":
            odds = self._odds[np.arange(len(self._odds)), np.minimum(before, self._odds.shape[1] - 1)]
            wanted = 1 - (1 - odds) ** (facts.area / self._usual_area)[:, None]
        met = (after > before) * wanted
        bonus = met @ self._weights - _OFF_TARGET_PENALTY * (1 - met).prod(axis=1)
        bonus -= ((after > before) - met) @ self._costs
        bonus += _EXPECTED_BONUS * (after[:, self._expected].any(axis=1) > before[:, self._expected].any(axis=1))
        for group in self._alternatives:
            bonus += _ALTERNATIVE_BONUS * met[:, group].sum(axis=1) * ~before[:, group].any(axis=1)
        return bonus - _DELAY_PENALTY * ((facts.important == 0) & ~facts.all_important) - _FAILURE_PENALTY * failed
