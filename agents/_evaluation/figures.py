"""Figures with 95 % confidence intervals."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

_Z = 1.96
_RESAMPLES = 400


class Figure(NamedTuple):
    value: float
    low: float
    high: float


class Evaluation(NamedTuple):
    """A figure is None where there is nothing to measure it on. `results` counts how the episodes ended."""

    rooms: int
    figures: dict[str, Figure | None]
    results: dict[str, int]

    def as_json(self) -> dict[str, Any]:
        values = {name: figure and round(figure.value, 4) for name, figure in self.figures.items()}
        intervals = {name: [round(x, 4) for x in figure[1:]] for name, figure in self.figures.items() if figure}
        return {"episodes": self.rooms, **values, "results": self.results, "intervals": intervals}


def share_figure(flags: Sequence[bool]) -> Figure | None:
    """With Wilson's interval, which stays honest near 0 and 1."""
    if not flags:
        return None
    count, share = len(flags), sum(flags) / len(flags)
    middle, scale = share + _Z**2 / (2 * count), 1 + _Z**2 / count
    half = _Z * math.sqrt(share * (1 - share) / count + _Z**2 / (4 * count**2))
    return Figure(share, max((middle - half) / scale, 0.0), min((middle + half) / scale, 1.0))


def mean_figure(values: Sequence[float]) -> Figure | None:
    if not values:
        return None
    mean, half = float(np.mean(values)), _Z * float(np.std(values)) / math.sqrt(max(len(values) - 1, 1))
    return Figure(mean, max(mean - half, 0.0), mean + half)


def bootstrapped_figure(rows: np.ndarray, statistic: Any) -> Figure:
    rng = np.random.default_rng(0)
    values = [statistic(rows[rng.integers(len(rows), size=len(rows))]) for _ in range(_RESAMPLES)]
    return Figure(float(statistic(rows)), *np.percentile(values, [2.5, 97.5]).tolist())
