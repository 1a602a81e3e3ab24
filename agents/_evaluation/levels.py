"""The figures of an agent on the blocks task."""

from collections import Counter

from agents._blocks import build
from agents._evaluation.figures import Evaluation, Figure, evaluation_of, mean_figure, share_figure, timed_batches
from agents._policies import BATCH_SIZE, Policy
from rlss_env._blocks import GROUND, Level


def _layout(level: Level) -> frozenset[tuple[str, float, float, float]]:
    """A level's identity. It ignores materials and the order of building, which differ between any two levels."""
    return frozenset((body.type, body.x, body.y, body.rotation) for body in level.bodies)


def _block_set(level: Level) -> frozenset[tuple[tuple[str, float], int]]:
    return frozenset(Counter((body.type, body.rotation) for body in level.bodies).items())


def _height(level: Level) -> float:
    return max((body.y + body.size[0 if body.rotation else 1] / 2 for body in level.bodies), default=GROUND) - GROUND


def evaluate_builder(policy: Policy, count: int, seed: int) -> Evaluation:
    """Play one episode at each of `count` levels. Only successful levels count as distinct."""
    episodes, milliseconds = timed_batches(count, BATCH_SIZE, lambda numbers: build(policy, numbers, seed))
    successes = [each.level for each in episodes if each.result == "success"]
    layouts, sets = (len(set(map(key, successes))) for key in (_layout, _block_set))
    figures = {
        "success_rate": share_figure([each.result == "success" for each in episodes]),
        "pig_rate": share_figure([each.pigs > 0 for each in episodes]),
        "score": mean_figure([each.score for each in episodes]),
        "steps": mean_figure([each.steps for each in episodes]),
        "blocks": mean_figure([len(each.level.bodies) - each.pigs for each in episodes]),
        "closed_structures": mean_figure([each.closed for each in episodes]),
        "pigs": mean_figure([each.pigs for each in episodes]),
        "height": mean_figure([_height(each.level) for each in episodes]),
        "distinct_levels": Figure(layouts, layouts, layouts),
        "distinct_sets": Figure(sets, sets, sets),
        "ms_per_level": mean_figure(milliseconds),
    }
    return evaluation_of(episodes, figures)
