"""The figures of an agent, or of existing houses, with 95 % confidence intervals."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from agents._evaluation.figures import (
    Evaluation,
    Figure,
    bootstrapped_figure,
    evaluation_of,
    mean_figure,
    share_figure,
    timed_batches,
)
from agents._evaluation.likeness import PAIRINGS, category_kl, furniture_set, kl_counts, paired
from agents._policies import Agent, room_keys
from rlss_env._formats import check_rooms, readable_ones, stored_houses, to_json, validate
from rlss_env._geometry import footprint_share
from rlss_env._mdp import Episode, Judge
from rlss_env._scene import Outline, Room, has_real_pieces
from substructures import InputError, RuleBook

SET_SAMPLE = 250


def _distinct(sets: list[Counter[str]]) -> Figure | None:
    """The mean number of distinct sets in 250 rooms. The sample size is fixed because the count grows with it."""
    blocks = (sets[start : start + SET_SAMPLE] for start in range(0, len(sets) - SET_SAMPLE + 1, SET_SAMPLE))
    return mean_figure([len({frozenset(each.items()) for each in block}) for block in blocks])


def has_violations(room: Room, seed: int) -> bool:
    """Whether the validator finds an error in the room's exported JSON."""
    exported = to_json(room, seed=seed, format="scene" if has_real_pieces(room) else "thor")
    return any(finding.severity == "error" for finding in validate(exported))


def _summary(episodes: list[Episode], broken: list[bool], milliseconds: list[float], rules: RuleBook) -> Evaluation:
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
        "ms_per_room": mean_figure(milliseconds),
    }
    return evaluation_of(episodes, figures)


def evaluate(agent: Agent, outlines: Sequence[Outline], *, seed: int = 0) -> Evaluation:
    """Measure an agent with one attempt at each outline.

    Args:
        agent: An agent from `load_agent`.
        outlines: Empty rooms of the agent's type, such as those of `rlss_env.sample_outlines`.
        seed: The same seed gives the same figures, apart from the time.

    Returns:
        The figures. A room counts as a violation if the validator finds an error in its exported JSON.

    Raises:
        InputError: There are no outlines, or the seed is negative.
    """
    if not outlines:
        raise InputError("There is no room to evaluate on. Give at least one.")
    keys = [(*key, 0) for key in room_keys(outlines, seed)]
    episodes, milliseconds = timed_batches(
        len(outlines), SET_SAMPLE, lambda batch: agent.play([outlines[i] for i in batch], [keys[i] for i in batch])
    )
    return _summary(episodes, [has_violations(x.room, seed) for x in episodes], milliseconds, agent.rules)


def evaluate_houses(path: Path, rules: RuleBook, catalog: str = "thor") -> Evaluation:
    """Measure the rooms of the rule book's type in a house file, a stream or a folder.

    An unreadable house gets a warning, so that figures for the rest are not mistaken for those of the whole set.
    """
    judge, episodes, broken = Judge(rules, catalog), [], []
    for house in readable_ones(stored_houses(path)):
        for room, findings in check_rooms(house.data, house.name):
            if room.outline.room_type == rules.room_type:
                episodes.append(judge(room))
                broken.append(any(finding.severity == "error" for finding in findings))
    if not episodes:
        raise InputError(f"{path} holds no {rules.room_type}. Pass another --room.")
    return _summary(episodes, broken, [], rules)
