"""Observation columns and `info` from the kernel's reports. Each function takes arrays, or one room's scalars."""

from collections import namedtuple
from collections.abc import Callable, Iterable
from typing import Any, cast

import numpy as np

from rewards import TieredReward, Verdict
from rlss_env._kernel import FEATURES, REPORT

FIELDS = REPORT.names or ()
# A report's fields by name, from their values in order.
Report = Any
report_of: Callable[[Iterable[Any]], Report] = cast(Any, namedtuple)("Report", FIELDS)._make
# The columns of an observation that depend on the reward.
PROGRESS = slice(-len(FEATURES), 3 - len(FEATURES))

OUTCOMES = np.array(["no_fit", "tier_1", "tier_2", "tier_3", "over_maximum", "start"], dtype=object)
RESULTS = np.array(["running", "success", "overfull", "no_legal_action", "step_limit"], dtype=object)
_OVER_MAXIMUM, _START = 4, 5
_SUCCESS, _OVERFULL, _NO_LEGAL_ACTION, _STEP_LIMIT = range(1, 5)
_HIGH_THRESHOLD = 10.0


def by_field(words: np.ndarray) -> Report:
    """Views of each field of many reports, given as an array with a row for each eight bytes of a report."""

    def field(kind: np.dtype, offset: int) -> np.ndarray:
        first, step = divmod(offset, words.itemsize)
        if kind.shape:
            return words[first : first + kind.shape[0]].view(kind.base).T
        return words[first].view(kind)[step :: words.itemsize // kind.itemsize]

    return report_of(field(*cast(Any, REPORT.fields)[name]) for name in FIELDS)


def progress(report: Report, verdict: Verdict) -> tuple[Any, Any, Any]:
    """The PROGRESS columns before clipping. Score and footprint are 0.5 at their targets, so an excess shows."""
    return (
        verdict.score / (2 * verdict.threshold + 1e-12),
        report.footprint / report.density / (2 * TieredReward.enough_footprint),
        verdict.threshold / _HIGH_THRESHOLD,
    )


def describe(report: Report, verdict: Verdict, terminated: Any, truncated: Any) -> dict[str, Any]:
    """The step's numeric `info`, without the action mask."""
    tier, succeeded = report.new_tier * (report.steps > 0), terminated & verdict.succeeded
    failure = _NO_LEGAL_ACTION + (_OVERFULL - _NO_LEGAL_ACTION) * report.any_legal
    return {
        "outcome": tier + _OVER_MAXIMUM * report.over_maximum + _START * (report.steps == 0),
        "tier": tier,
        "result": _SUCCESS * succeeded + failure * (terminated > succeeded) + _STEP_LIMIT * truncated,
        "is_success": succeeded,
        "score": verdict.score,
        "threshold": verdict.threshold,
        "footprint": report.footprint,
    }
