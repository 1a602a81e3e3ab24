"""Equation 1 of the RLSS paper, over a batch of rooms."""

import operator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from substructures._sums import sum_in_order

# Scores are sums of tenths, so one that meets its threshold exactly must not miss it by rounding.
ROUNDING = 1e-9


class Facts(NamedTuple):
    """The input of a reward: what the last step did, and the state after it. Each field has a row per room.

    Attributes:
        new_tiers: Ints of shape (rooms, tiers): the pieces that the step placed in each tier.
        new_important: How many of those pieces were the first of an important kind.
        tiers: Ints of shape (rooms, tiers): all the room's pieces in each tier.
        important: How many important kinds the room holds.
        all_important: Whether it holds every important kind.
        over_maximum: Whether the action asked for more of a category than the rule book allows.
        any_legal: Whether some action would still place something.
        area: The floor area in square metres.
        footprint: The share of the floor that pieces cover.
        density: A factor on the targets for success. It is 1 unless a brief asks for a sparser or fuller room.
    """

    new_tiers: np.ndarray
    new_important: np.ndarray
    tiers: np.ndarray
    important: np.ndarray
    all_important: np.ndarray
    over_maximum: np.ndarray
    any_legal: np.ndarray
    area: np.ndarray
    footprint: np.ndarray
    density: np.ndarray


class Verdict(NamedTuple):
    """The output of a reward. Each field is an array with one value per room.

    Attributes:
        reward: The reward for the last step.
        score: The score of the whole room.
        threshold: The score that the room needs for success.
        succeeded: Whether the episode ends in success.
        failed: Whether the episode ends in failure.
    """

    reward: np.ndarray
    score: np.ndarray
    threshold: np.ndarray
    succeeded: np.ndarray
    failed: np.ndarray


class Reward(Protocol):
    """Any callable from `Facts` to a `Verdict`, for an environment's `reward` option.

    It must keep no state between calls. It must not keep the arrays either, since the next step overwrites them.
    """

    def __call__(self, facts: Facts, /) -> Verdict: ...


@dataclass(frozen=True)
class TieredReward:
    """The RLSS paper's reward (equation 1), with the paper's figures as defaults.

    A room succeeds when it has every important object, and either its score reaches R_thr or its footprint reaches
    `enough_footprint`. R_thr is `threshold * (floor area / area) ** growth`. A brief's density scales both targets.

    Attributes:
        threshold: R_thr for a room whose floor area is `area`.
        area: The reference floor area, in square metres.
        growth: The exponent by which R_thr grows with the floor area. At 0 it is the same in every room.
        tiers: The reward for one piece in each tier.
        important_bonus: The extra reward for the first piece of each important kind.
        success: The reward for the step that succeeds.
        failure: The reward for the step that fails.
        penalty: The reward for a step that places nothing, or that asks for more than a category's maximum.
        enough_footprint: The covered share of the floor at which a room is furnished, whatever its score.
        too_much_footprint: The share at which a room that has not succeeded fails. It also fails with no legal action.
    """

    threshold: float
    area: float = 1.0
    growth: float = 0.0
    tiers: tuple[float, ...] = (0.1, 0.2, 0.3)
    important_bonus: float = 0.3
    success: float = 1.0
    failure: float = -1.0
    penalty: float = -0.1
    enough_footprint: float = 0.4
    too_much_footprint: float = 0.75

    def score(self, tiers: np.ndarray, important: np.ndarray) -> np.ndarray:
        """Return each room's score, from its pieces in each of the `tiers` and its count of `important` kinds."""
        return self._score(np.moveaxis(tiers, -1, 0), important)

    def _score(self, by_tier: Any, important: Any) -> Any:
        # Not a matrix product, whose rounding depends on the size of the batch.
        return sum_in_order(map(operator.mul, by_tier, self.tiers)) + self.important_bonus * important

    def __call__(self, facts: Facts, /) -> Verdict:
        """Return the verdict on each room in `facts`. Raises ValueError if they have another number of tiers."""
        if facts.tiers.shape[-1] != len(self.tiers):
            raise ValueError(f"The task has {facts.tiers.shape[-1]} tiers. Give `tiers` a reward for each.")
        where, score = np.where, self._score(facts.tiers.T, facts.important)
        threshold = facts.density * self.threshold * np.power(facts.area / self.area, self.growth)
        furnished = (facts.footprint >= facts.density * self.enough_footprint) | (score >= threshold - ROUNDING)
        succeeded = furnished & facts.all_important
        failed = where(succeeded, False, where(facts.any_legal, facts.footprint >= self.too_much_footprint, True))

        # Equation 1 from its last case to its first, so that the first wins. `rlss_env` has a compiled copy of this.
        new_by_tier = facts.new_tiers.T
        reward = where(sum(new_by_tier) > 0, self._score(new_by_tier, facts.new_important), self.penalty)
        reward = where(succeeded, self.success, reward)
        reward = where(facts.over_maximum, self.penalty, reward)
        reward = where(failed, self.failure, reward)
        return Verdict(reward, score, threshold, succeeded, failed)
