"""R_thr from the scores of rooms that people furnished."""

from collections.abc import Sequence

import numpy as np

# Fewer rooms, or rooms of nearly one size, say nothing of how the score grows with the floor.
FEWEST_FOR_A_SLOPE = 5
_LEAST_AREA_SPREAD = 1.0


def fit_threshold(areas: Sequence[float], scores: Sequence[float]) -> tuple[float, float]:
    """`base` and `per_m2` of the least-squares line, which passes through the mean score and never falls."""
    if len(areas) != len(scores) or not len(scores):
        raise ValueError(f"Got {len(areas)} areas and {len(scores)} scores. Give one of each for at least one room.")
    has_slope = len(areas) >= FEWEST_FOR_A_SLOPE and np.std(areas) >= _LEAST_AREA_SPREAD
    per_m2 = max(float(np.polyfit(areas, scores, 1)[0]), 0.0) if has_slope else 0.0
    return float(np.mean(scores) - per_m2 * np.mean(areas)), per_m2
