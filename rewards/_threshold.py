"""R_thr from the scores of rooms that people furnished."""

from collections.abc import Sequence

import numpy as np


def fit_threshold(areas: Sequence[float], scores: Sequence[float], growth: float) -> tuple[float, float]:
    """Fit a `TieredReward` so that R_thr, averaged over some furnished rooms, equals their mean score.

    Args:
        areas: Each room's floor area, in square metres.
        scores: Each room's score.
        growth: The reward's `growth`, which is given and not fitted.

    Returns:
        The reward's `threshold` and `area`.

    Raises:
        ValueError: There are no rooms, or `areas` and `scores` differ in length.
    """
    if len(areas) != len(scores) or not len(scores):
        raise ValueError(f"Got {len(areas)} areas and {len(scores)} scores. Give one of each for at least one room.")
    area = np.mean(np.power(areas, growth)) ** (1 / growth) if growth else np.mean(areas)
    return float(np.mean(scores)), float(area)
