"""Policies that need no training."""

import numpy as np

from agents._policies.policy import Policy, Situation, draw


def random(situation: Situation) -> np.ndarray:
    return draw(np.ones(situation.masks.shape), situation)


def masked_random(situation: Situation) -> np.ndarray:
    return draw(situation.masks, situation)


def greedy(situation: Situation) -> np.ndarray:
    """Try every allowed action, and take the one with the highest immediate reward. Ties are broken at random."""
    best = situation.masks.copy()
    for index in np.flatnonzero(situation.running & best.any(axis=1)).tolist():
        rewards = situation.preview(index)
        best[index] = np.isclose(rewards, rewards.max())
    return draw(best, situation)


BASELINES: dict[str, Policy] = {"random": random, "masked-random": masked_random, "greedy": greedy}
