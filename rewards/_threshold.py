"""R_thr from the scores of rooms that people furnished."""

from collections.abc import Sequence

import numpy as np


def fit_threshold(areas: Sequence[float], scores: Sequence[float], growth: float) -> tuple[float, float]:
    """`TieredReward`'s `threshold` and `area` for which R_thr, averaged over these rooms, is their mean score."""
    if len(areas) != len(scores) or not len(scores):
        raise ValueError(f"Got {len(areas)} areas and {len(scores)} scores. Give one of each for at least one room.")
    area = np.mean(np.power(areas, growth)) ** (1 / growth) if growth else np.mean(areas)
    return float(np.mean(scores)), float(area)
