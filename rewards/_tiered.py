"""Equation 1 of the RLSS paper, over a batch of rooms."""

import operator
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

# Scores are sums of tenths, so one that meets its threshold exactly must not miss it by rounding.
_ROUNDING = 1e-9


class Facts(NamedTuple):
    """What the last step did, and what stands in each room after it. One row a room."""

    new_tiers: np.ndarray  # (n, tiers) int: the pieces that the step placed in each tier
    new_important: np.ndarray  # int: those that were the first of an important kind
    tiers: np.ndarray  # (n, tiers) int: the same over the whole room
    important: np.ndarray  # int
    all_important: np.ndarray  # bool
    over_maximum: np.ndarray  # bool: the action asked for more of a category than is allowed
    any_legal: np.ndarray  # bool: some action would still place something
    area: np.ndarray  # float: of the floor, in square metres
    footprint: np.ndarray  # float: the share of it that pieces cover
    density: np.ndarray  # float: 1, unless a brief asks for a sparser or a fuller room


class Verdict(NamedTuple):
    """One value a room. An episode ends where `succeeded` or `failed` is set."""

    reward: np.ndarray
    score: np.ndarray
    threshold: np.ndarray
    succeeded: np.ndarray
    failed: np.ndarray


class Reward(Protocol):
    """Any such callable can replace `TieredReward`. It must keep no state, and no reference to the facts."""

    def __call__(self, facts: Facts, /) -> Verdict: ...


@dataclass(frozen=True)
class TieredReward:
    """The paper's reward. The defaults are the paper's too.

    R_thr is `threshold` in a room of `area` square metres. It grows as the floor area to the power `growth`.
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
        return self._score(np.moveaxis(tiers, -1, 0), important)

    def _score(self, by_tier: Any, important: Any) -> Any:
        # Not a matrix product, whose rounding depends on the size of the batch.
        return sum(map(operator.mul, by_tier, self.tiers)) + self.important_bonus * important

    def __call__(self, facts: Facts, /) -> Verdict:
        if facts.tiers.shape[-1] != len(self.tiers):
            raise ValueError(f"The task has {facts.tiers.shape[-1]} tiers. Give `tiers` a reward for each.")
        return self._judge(facts, facts.tiers.T, facts.new_tiers.T, np)

    def _judge(self, facts: Any, by_tier: Any, new_by_tier: Any, maths: Any) -> Verdict:
        """`maths` has NumPy's `where` and `power`, for arrays or else for one room's plain numbers."""
        where, score = maths.where, self._score(by_tier, facts.important)
        threshold = facts.density * self.threshold * maths.power(facts.area / self.area, self.growth)
        furnished = (facts.footprint >= facts.density * self.enough_footprint) | (score >= threshold - _ROUNDING)
        succeeded = furnished & facts.all_important
        failed = where(succeeded, False, where(facts.any_legal, facts.footprint >= self.too_much_footprint, True))

        # Equation 1 from its last case to its first, so that the first wins.
        reward = where(sum(new_by_tier) > 0, self._score(new_by_tier, facts.new_important), self.penalty)
        reward = where(succeeded, self.success, reward)
        reward = where(facts.over_maximum, self.penalty, reward)
        reward = where(failed, self.failure, reward)
        return Verdict(reward, score, threshold, succeeded, failed)
