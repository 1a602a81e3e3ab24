"""The figures of contestants that have designed the same rooms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents._evaluation.figures import Evaluation, Figure, evaluation_of, mean_figure, share_figure
from agents._evaluation.likeness import furniture_set
from agents._evaluation.rooms import has_violations
from rewards import TERMS, Goal
from rewards._goals import UNMET_COST
from rlss_env._design import DesignTask
from rlss_env._geometry import footprint_share
from rlss_env._mdp import Episode


class Entry(NamedTuple):
    """One contestant's rooms, its effort, and the CPU milliseconds per room of each batch."""

    episodes: Sequence[Episode]
    effort: int
    milliseconds: Sequence[float]


def is_furnished(episode: Episode) -> bool:
    """`DesignBatch.is_furnished`, for an episode that has ended."""
    return episode.has_essentials and episode.result in ("success", "goal_unmet", "no_legal_action")


def qualities(goal: Goal, contestants: Sequence[Sequence[Episode]]) -> np.ndarray:
    """For each contestant and room: the score if the room is furnished, and else 0.

    An empty room breaks no guideline, so its score would be high. But if the goal requires a term, a room may stay
    sparse to meet it. It needs its important objects, and loses as much as if it had missed that term.
    Where a user's score takes some contestant below 0, a failed room gets that lowest score.
    """
    table = [[(x.goal_score, is_furnished(x), x.has_essentials and not x.unmet) for x in row] for row in contestants]
    scores, furnished, meets = np.moveaxis(np.array(table, float), -1, 0)
    is_excused = (meets > furnished) & bool(goal.required)
    scores = scores - UNMET_COST * is_excused
    return np.where((furnished > 0) | is_excused, scores, scores.min(axis=0, initial=0.0))


def signed_figure(values: np.ndarray) -> Figure | None:
    return mean_figure(values.tolist(), -np.inf)


def evaluate_designs(task: DesignTask, entries: Sequence[Entry], seed: int) -> list[Evaluation]:
    """The scores and the terms are means over the furnished rooms."""
    by_entry, evaluations = qualities(task.goals[0], [entry.episodes for entry in entries]), []
    for number, ((episodes, effort, milliseconds), quality) in enumerate(zip(entries, by_entry, strict=True)):
        furnished, rooms = list(filter(is_furnished, episodes)), [each.room for each in episodes]
        terms = np.array([each.terms for each in furnished]).reshape(-1, len(TERMS))
        scores, goal_scores = np.array([each.goal_score for each in furnished]), task.goals[0].score(terms)
        distinct = len({frozenset(furniture_set(room).items()) for room in rooms})
        figures = {
            "quality": signed_figure(quality),
            "quality_difference": signed_figure(quality - by_entry[0]) if number else None,
            "ms_per_room": mean_figure(milliseconds),
            "effort": Figure(effort, effort, effort),
            "complete_rate": share_figure(list(map(is_furnished, episodes))),
            "success_rate": share_figure([each.result == "success" for each in episodes]),
            "goal_met_rate": share_figure([each.has_essentials and not each.unmet for each in episodes]),
            "violation_rate": share_figure([has_violations(room, seed) for room in rooms]),
            "pieces": mean_figure([len(room.pieces) for room in rooms]),
            "footprint": mean_figure(list(map(footprint_share, rooms))),
            "distinct_sets": Figure(distinct, distinct, distinct),
            "goal_score": signed_figure(goal_scores),
            "own_score": None if task.score is None else signed_figure(scores - goal_scores),
            **{f"term_{name}": mean_figure(terms[:, k].tolist(), highest=1.0) for k, name in enumerate(TERMS)},
        }
        evaluations.append(evaluation_of(episodes, figures))
    return evaluations
