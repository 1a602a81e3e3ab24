"""Ways to play Fit that need no training."""

import numpy as np

from agents._policies import BASELINES, Policy, Situation
from rlss_env._kernel import POSE_FEATURES
from rlss_env._posing import POSES_AN_ITEM, FitBatch


def _weights(**by_feature: float) -> np.ndarray:
    return np.array([by_feature.get(name, 0.0) for name in POSE_FEATURES], np.float32)


# Both sets of weights were tuned on training instances, by `benchmarks/fit.py --tune`.
SNUGNESS = _weights(
    at_wall_end=0.02, at_neighbour=0.2, leftover=-0.28, wasted=-0.75, floor_lost=-0.21, shared_clearance=0.16
)
FORESIGHT = _weights(own_freedom=-3.7, freedom_kept=0.9, shut_out=-2.8)


def largest_first(candidates: np.ndarray, weights: np.ndarray = SNUGNESS) -> np.ndarray:
    """A score for each action. The pieces come largest first."""
    return np.where(
        candidates[..., 0] > 0,
        candidates @ weights - 1000 * (np.arange(candidates.shape[-2]) // POSES_AN_ITEM),
        -np.inf,
    )


def by_foresight(candidates: np.ndarray, weights: np.ndarray = FORESIGHT) -> np.ndarray:
    return np.where(candidates[..., 0] > 0, candidates @ weights, -np.inf)


def greedy(situation: Situation) -> np.ndarray:
    """The largest piece, in its snuggest pose."""
    return largest_first(situation.observations["candidates"]).argmax(1)


def lookahead(situation: Situation) -> np.ndarray:
    """A weighted sum of the features that say what a pose leaves the other pieces."""
    return by_foresight(situation.observations["candidates"]).argmax(1)


RIVALS: dict[str, Policy] = {name: BASELINES[name] for name in ("random", "masked-random")}
RIVALS |= {"greedy": greedy, "lookahead": lookahead}


def backtrack(batch: FitBatch, most_steps: int, looks_ahead: bool) -> list[int]:
    """The actions that solve a batch's one episode, or else the longest start that was found.

    This is limited discrepancy search: round n may depart n times from the choice of `lookahead`, or of `greedy`. It
    prunes a branch as soon as any piece is shut out. The batch is left in any state.
    """
    rows, best, steps, is_cut = batch.row_bytes(), list[int](), 0, True

    def search(path: list[int], departures: int) -> bool:
        nonlocal best, steps, is_cut
        best = max(best, path, key=len)
        if batch.reports["all_important"][0] or not batch.reports["any_legal"][0]:
            return bool(batch.reports["all_important"][0])
        scores = (by_foresight if looks_ahead else largest_first)(batch.features.reshape(-1, len(POSE_FEATURES)))
        actions = np.argsort(-scores)[: np.isfinite(scores).sum()].tolist()
        saved = [each.copy() for each in rows] if departures else []
        is_cut |= not departures and len(actions) > 1
        for rank, action in enumerate(actions if departures else actions[:1]):
            if steps == most_steps:
                return False
            for row, old in zip(rows, saved, strict=True) if rank else ():
                row[:] = old
            steps += 1
            batch.step(np.array([action]))
            if search([*path, action], departures - (rank > 0)):
                return True
        return False

    start, departures = [each.copy() for each in rows], 0
    while is_cut and steps < most_steps:
        is_cut = False
        if search([], departures):
            break
        for row, old in zip(rows, start, strict=True):
            row[:] = old
        departures += 1
    return best
