"""Figures with 95 % confidence intervals."""

import math
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")
_Z = 1.96
_RESAMPLES = 400


class Figure(NamedTuple):
    """A value, with the bounds of its 95 % confidence interval."""

    value: float
    low: float
    high: float


class GiveAway(NamedTuple):
    """A figure by which generated rooms are told from people's, with its two means in one room type."""

    figure: str
    room_type: str
    people: float
    ours: float


class Evaluation(NamedTuple):
    """The figures of one agent, or of one set of houses.

    Rates have Wilson intervals, means normal ones, and the median and the KL divergence bootstrapped ones.

    - `success_rate`, `essentials_rate`, `violation_rate`: the share of rooms that succeed, that have their important
      objects, and in whose exported JSON the validator finds an error.
    - `score`, `pieces`, `completed_substructures` (the pieces in tier 3): means. `median_footprint`: the covered share.
    - `distinct_sets`, `distinct_sets_per_250`: how many rooms differ in their counts of each THOR type on the floor.
    - `category_kl`: KL(people || ours) in nats, over 13 THOR types. Only rule books with `people` have it.
    - `beds_with_side_table` (within 0.3 m), `desks_with_seat` (within 0.5 m), `tvs_facing_seat` (within 45°): shares.
    - `ms_per_room`, `ms_per_level`: the CPU time of an episode or of a whole search, without the export.
    - In Design, `quality` is the mean score, where a room that is not furnished counts 0. `quality_difference` is that
      less the first agent's, room by room. `complete_rate` is the share of furnished rooms: they have their important
      objects, and succeed or can take no more. `goal_met_rate` is the share with those objects and all that the goal
      requires. `goal_score`, `own_score`, `term_routes` and so on are means over the furnished rooms.
    - Beside people's rooms, `told_apart` is a forest's balanced accuracy, and `furnished_rate` the share furnished.
    - In Blocks, `pig_rate` is the share with a pig. `distinct_levels` counts successful levels that differ in some
      block's kind or place, and `distinct_sets` those that differ in their counts.

    Attributes:
        rooms: How many rooms or levels were measured.
        figures: For each name, such as `success_rate`, a `(value, low, high)` with its 95 % confidence interval.
            It is None if there was nothing to measure, such as `beds_with_side_table` in kitchens.
        results: How many episodes ended in each way, such as `success`.
        give_aways: In a comparison with people's rooms, the figures that tell ours from theirs, the most telling
            first. Each has a `figure`, a `room_type`, and the means `people` and `ours`.
    """

    rooms: int
    figures: dict[str, Figure | None]
    results: dict[str, int]
    give_aways: tuple[GiveAway, ...] = ()

    def as_json(self) -> dict[str, Any]:
        """Return the figures as `rlss evaluate --json` prints them: values by name, and bounds under `intervals`."""
        values = {name: figure and round(figure.value, 4) for name, figure in self.figures.items()}
        intervals = {name: [round(x, 4) for x in figure[1:]] for name, figure in self.figures.items() if figure}
        telling = {"give_aways": [each._asdict() for each in self.give_aways]} if self.give_aways else {}
        return {"episodes": self.rooms, **values, **telling, "results": self.results, "intervals": intervals}


def evaluation_of(episodes: Sequence[Any], figures: dict[str, Figure | None]) -> Evaluation:
    """Each of the episodes has a `result`."""
    return Evaluation(len(episodes), figures, dict(Counter(each.result for each in episodes).most_common()))


class Comparison(tuple[str | None, list[tuple[str, Evaluation]]]):
    """A subject and the columns of a table. It unpacks as that pair, which is why the rest are attributes."""

    # The room type or the task, and then whatever else all columns share.
    settings: Mapping[str, object]
    notes: Sequence[str]
    unit: str


def comparison(
    subject: str | None,
    columns: list[tuple[str, Evaluation]],
    settings: Mapping[str, object],
    notes: Sequence[str] = (),
    unit: str = "rooms",
) -> Comparison:
    result = Comparison((subject, columns))
    result.settings, result.notes, result.unit = settings, notes, unit
    return result


def share_figure(flags: Sequence[bool]) -> Figure | None:
    """The share of true flags, with Wilson's interval, which stays accurate near 0 and 1."""
    if not flags:
        return None
    count, share = len(flags), sum(flags) / len(flags)
    middle, scale = share + _Z**2 / (2 * count), 1 + _Z**2 / count
    half = _Z * math.sqrt(share * (1 - share) / count + _Z**2 / (4 * count**2))
    return Figure(share, max((middle - half) / scale, 0.0), min((middle + half) / scale, 1.0))


def mean_figure(values: Sequence[float], lowest: float = 0.0, highest: float = math.inf) -> Figure | None:
    if not values:
        return None
    mean, half = float(np.mean(values)), _Z * float(np.std(values)) / math.sqrt(max(len(values) - 1, 1))
    return Figure(mean, max(mean - half, lowest), min(mean + half, highest))


def bootstrapped_figure(rows: np.ndarray, statistic: Any) -> Figure:
    rng = np.random.default_rng(0)
    values = [statistic(rows[rng.integers(len(rows), size=len(rows))]) for _ in range(_RESAMPLES)]
    return Figure(float(statistic(rows)), *np.percentile(values, [2.5, 97.5]).tolist())


def timed_batches(count: int, size: int, run: Callable[[range], list[T]]) -> tuple[list[T], list[float]]:
    """Run episodes in batches. Return the episodes, and for each batch the CPU milliseconds per episode."""
    run(range(1))  # Loads the kernel, which should not count towards the time.
    episodes, milliseconds = [], []
    for start in range(0, count, size):
        numbers, started = range(count)[start : start + size], time.process_time()
        episodes += run(numbers)
        milliseconds.append(1000 * (time.process_time() - started) / len(numbers))
    return episodes, milliseconds
