"""The figures of an agent, or of existing houses, with 95 % confidence intervals."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from agents._agent import Agent
from agents._episodes import Episode
from agents._furnishing import room_keys
from agents._judging import Judge
from agents._likeness import PAIRINGS, category_kl, footprint_share, furniture_set, kl_counts, paired
from rlss_env._export import to_json
from rlss_env._formats.house_sources import readable, stored_houses
from rlss_env._scene.types import Outline
from rlss_env._validation.house import check_rooms, validate
from substructures import InputError, RuleBook

_Z = 1.96
_RESAMPLES = 400
SET_SAMPLE = 250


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


def _share(flags: Sequence[bool]) -> Figure | None:
    """With Wilson's interval, which stays honest near 0 and 1."""
    if not flags:
        return None
    count, share = len(flags), sum(flags) / len(flags)
    middle, scale = share + _Z**2 / (2 * count), 1 + _Z**2 / count
    half = _Z * math.sqrt(share * (1 - share) / count + _Z**2 / (4 * count**2))
    return Figure(share, max((middle - half) / scale, 0.0), min((middle + half) / scale, 1.0))


def _mean(values: Sequence[float]) -> Figure | None:
    if not values:
        return None
    mean, half = float(np.mean(values)), _Z * float(np.std(values)) / math.sqrt(max(len(values) - 1, 1))
    return Figure(mean, max(mean - half, 0.0), mean + half)


def _bootstrapped(rows: np.ndarray, statistic: Any) -> Figure:
    rng = np.random.default_rng(0)
    values = [statistic(rows[rng.integers(len(rows), size=len(rows))]) for _ in range(_RESAMPLES)]
    return Figure(float(statistic(rows)), *np.percentile(values, [2.5, 97.5]).tolist())


def _distinct(sets: list[Counter[str]]) -> Figure | None:
    """Among each 250 rooms in turn, as the count grows with the sample."""
    blocks = (sets[start : start + SET_SAMPLE] for start in range(0, len(sets) - SET_SAMPLE + 1, SET_SAMPLE))
    return _mean([len({frozenset(each.items()) for each in block}) for block in blocks])


def _summary(episodes: list[Episode], broken: list[bool], seconds: list[float], rules: RuleBook) -> Evaluation:
    rooms = [episode.room for episode in episodes]
    sets = [furniture_set(room) for room in rooms]
    people = np.array(kl_counts(rules.people.furniture if rules.people else {}))
    counts = np.array([kl_counts(each) for each in sets])
    distinct = len({frozenset(each.items()) for each in sets})
    figures = {
        "success_rate": _share([episode.result == "success" for episode in episodes]),
        "essentials_rate": _share([episode.has_essentials for episode in episodes]),
        "violation_rate": _share(broken),
        "score": _mean([episode.score for episode in episodes]),
        "pieces": _mean([len(room.pieces) for room in rooms]),
        "median_footprint": _bootstrapped(np.array([footprint_share(room) for room in rooms]), np.median),
        "completed_substructures": _mean([episode.completed for episode in episodes]),
        "distinct_sets": Figure(distinct, distinct, distinct),
        "distinct_sets_per_250": _distinct(sets),
        "category_kl": _bootstrapped(counts, lambda rows: category_kl(people, rows.sum(axis=0)))
        if people.any()
        else None,
        **{name: _share([flag for room in rooms for flag in paired(room, name)]) for name in PAIRINGS},
        "ms_per_room": _mean([1000 * each for each in seconds]),
    }
    return Evaluation(len(episodes), figures, dict(Counter(episode.result for episode in episodes).most_common()))


def evaluate(agent: Agent, outlines: Sequence[Outline], *, seed: int = 0) -> Evaluation:
    """One attempt at each outline. Violations are the validator's errors in the exported JSON."""
    if not outlines:
        raise InputError("There is no room to evaluate on. Give at least one.")
    keys = [(*key, 0) for key in room_keys(outlines, seed)]
    agent.play(outlines[:1], keys[:1])  # Loads the kernel, which is no part of a room's time.
    episodes, seconds = [], []
    for start in range(0, len(outlines), SET_SAMPLE):
        part, started = slice(start, start + SET_SAMPLE), time.process_time()
        episodes += agent.play(outlines[part], keys[part])
        seconds.append((time.process_time() - started) / len(outlines[part]))
    findings = (validate(to_json(episode.room, seed=seed)) for episode in episodes)
    return _summary(episodes, [any(x.severity == "error" for x in each) for each in findings], seconds, agent.rules)


def evaluate_houses(path: Path, rules: RuleBook) -> Evaluation:
    """The rooms of the rule book's type in a house file, a stream or a folder.

    A house that cannot be read raises, for figures of the rest would pass for those of the whole.
    """
    judge, episodes, broken = Judge(rules), [], []
    for house in map(readable, stored_houses(path)):
        for room, findings in check_rooms(house.data, house.name):
            if room.outline.room_type == rules.room_type:
                episodes.append(judge(room))
                broken.append(any(finding.severity == "error" for finding in findings))
    if not episodes:
        raise InputError(f"{path} holds no {rules.room_type}. Pass another --room.")
    return _summary(episodes, broken, [], rules)
