"""Settling a step: each room's reward, ending and `info`, from the kernel's report.

In NumPy this takes some eighty calls. They would cost a seventh of a step of 256 rooms, and threads cannot share them.
"""

import numpy as np

from rewards._tiered import ROUNDING, Reward, TieredReward
from rlss_env._kernel import NONE, Record, entry_point, leaf, record

OUTCOMES = np.array(["no_fit", "tier_1", "tier_2", "tier_3", "over_maximum", "start"], dtype=object)
RESULTS = np.array(["running", "success", "overfull", "no_legal_action", "step_limit"], dtype=object)
_OVER_MAXIMUM, _START = 4, 5
_SUCCESS, _OVERFULL, _NO_LEGAL_ACTION, _STEP_LIMIT = range(1, 5)
_HIGH_THRESHOLD, _HIGH_FOOTPRINT, _TIERS = 10.0, 2 * TieredReward.enough_footprint, 3

_INT, _REAL, _FLAG = np.int64, np.float64, np.bool_
# The keys of `info`, then the rest of a `Verdict`, and then what `step` returns.
STANDING = record(
    outcome=_INT, tier=_INT, result=_INT, is_success=_FLAG, score=_REAL, threshold=_REAL, footprint=_REAL,
    reward=_REAL, succeeded=_FLAG, failed=_FLAG, paid=_REAL, terminated=_FLAG, truncated=_FLAG,
)  # fmt: skip
INFO = (STANDING.names or ())[:7]
_FIGURES = ("threshold", "important_bonus", "success", "failure", "penalty", "enough_footprint", "too_much_footprint")
_WEIGHTS = record(**dict.fromkeys(_FIGURES, _REAL), tiers=(_REAL, _TIERS))


def weights_of(reward: Reward) -> np.ndarray:
    """A plain `TieredReward` as an array of one record. For any other reward the array is empty."""
    if type(reward) is TieredReward and len(reward.tiers) == _TIERS:
        figures = [getattr(reward, name) for name in _FIGURES]
        if all(map(np.isscalar, (*figures, *reward.tiers))):
            return np.array([(*figures, reward.tiers)], _WEIGHTS)
    return np.zeros(0, _WEIGHTS)


@leaf
def _score(weights: Record, counts: np.ndarray, important: int) -> float:
    score = 0.0
    for tier in range(_TIERS):
        score += counts[tier] * weights.tiers[tier]
    return score + weights.important_bonus * important


@leaf
def _judge(report: Record, weights: Record, growth: float, standing: Record) -> None:
    """The verdict of `TieredReward`, to the last bit. A test compares the two."""
    standing.score = _score(weights, report.tiers, report.important)
    standing.threshold = report.density * weights.threshold * growth
    is_covered = report.footprint >= report.density * weights.enough_footprint
    is_stuck = not report.any_legal or report.footprint >= weights.too_much_footprint
    standing.succeeded = (is_covered or standing.score >= standing.threshold - ROUNDING) and report.all_important
    standing.failed = is_stuck and not standing.succeeded
    if standing.failed:
        standing.reward = weights.failure
    elif standing.succeeded and not report.over_maximum:
        standing.reward = weights.success
    elif report.over_maximum or report.new_tiers[0] + report.new_tiers[1] + report.new_tiers[2] == 0:
        standing.reward = weights.penalty
    else:
        standing.reward = _score(weights, report.new_tiers, report.new_important)


@leaf
def _describe(report: Record, max_steps: float, standing: Record) -> None:
    # A room with nothing to do from the start fails at its first step, as a reset cannot end an episode.
    has_begun = report.steps > 0
    standing.terminated = has_begun and (standing.succeeded or standing.failed)
    standing.truncated = report.steps >= max_steps and not standing.terminated
    standing.is_success, standing.footprint = has_begun and standing.succeeded, report.footprint
    standing.tier = report.new_tier * has_begun
    standing.outcome = standing.tier + _OVER_MAXIMUM * report.over_maximum + _START * (not has_begun)
    ending = _SUCCESS if standing.succeeded else _OVERFULL if report.any_legal else _NO_LEGAL_ACTION
    standing.result = ending if standing.terminated else _STEP_LIMIT * standing.truncated


@leaf
def _clipped(value: float) -> float:
    return 0.0 if value < 0 else 1.0 if value > 1 else value


@entry_point()
def settle(
    reports: np.ndarray,
    orders: np.ndarray,
    weights: np.ndarray,
    growths: np.ndarray,
    max_steps: float,
    standings: np.ndarray,
    vectors: np.ndarray,
    column: int,
) -> None:
    """Fill in `standings`. Without `weights`, the caller has written the verdicts into them.

    `growths` has the factor by which each room's area raises its threshold. Unless `column` is NONE, `vectors` gets the
    progress there. The score and the footprint are 0.5 at their targets, so that an excess shows.
    """
    for index in range(len(reports)):
        report, standing = reports[index], standings[index]
        if len(weights):
            _judge(report, weights[0], growths[index], standing)
        _describe(report, max_steps, standing)
        standing.paid = standing.reward if orders[index] >= 0 else 0.0
        if column != NONE:
            vectors[index, column] = _clipped(standing.score / (2 * standing.threshold + 1e-12))
            vectors[index, column + 1] = _clipped(report.footprint / report.density / _HIGH_FOOTPRINT)
            vectors[index, column + 2] = _clipped(standing.threshold / _HIGH_THRESHOLD)
