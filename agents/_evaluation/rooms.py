"""The figures of an agent, or of existing houses, with 95 % confidence intervals."""

import time
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from agents._evaluation.figures import Evaluation, Figure, bootstrapped_figure, mean_figure, share_figure
from agents._evaluation.likeness import PAIRINGS, category_kl, furniture_set, kl_counts, paired
from agents._policies import Agent, room_keys
from rlss_env._formats import check_rooms, readable, stored_houses, to_json, validate
from rlss_env._geometry import footprint_share
from rlss_env._mdp import Episode, Judge
from rlss_env._scene import Outline
from substructures import InputError, RuleBook

SET_SAMPLE = 250


def _distinct(sets: list[Counter[str]]) -> Figure | None:
    """Among each 250 rooms in turn, as the count grows with the sample."""
    blocks = (sets[start : start + SET_SAMPLE] for start in range(0, len(sets) - SET_SAMPLE + 1, SET_SAMPLE))
    return mean_figure([len({frozenset(each.items()) for each in block}) for block in blocks])


def _summary(episodes: list[Episode], broken: list[bool], seconds: list[float], rules: RuleBook) -> Evaluation:
    rooms = [episode.room for episode in episodes]
    sets = [furniture_set(room) for room in rooms]
    people = np.array(kl_counts(rules.people.furniture if rules.people else {}))
    counts = np.array([kl_counts(each) for each in sets])
    distinct = len({frozenset(each.items()) for each in sets})
    figures = {
        "success_rate": share_figure([episode.result == "success" for episode in episodes]),
        "essentials_rate": share_figure([episode.has_essentials for episode in episodes]),
        "violation_rate": share_figure(broken),
        "score": mean_figure([episode.score for episode in episodes]),
        "pieces": mean_figure([len(room.pieces) for room in rooms]),
        "median_footprint": bootstrapped_figure(np.array([footprint_share(room) for room in rooms]), np.median),
        "completed_substructures": mean_figure([episode.completed for episode in episodes]),
        "distinct_sets": Figure(distinct, distinct, distinct),
        "distinct_sets_per_250": _distinct(sets),
        "category_kl": bootstrapped_figure(counts, lambda rows: category_kl(people, rows.sum(axis=0)))
        if people.any()
        else None,
        **{name: share_figure([flag for room in rooms for flag in paired(room, name)]) for name in PAIRINGS},
        "ms_per_room": mean_figure([1000 * each for each in seconds]),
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
