"""Playing instances of Fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents._fit.agent import Fitter
from agents._fit.rivals import backtrack, lookahead
from agents._policies import Situation, play_out
from rlss_env._kernel import PackedBook
from rlss_env._posing import FitBatch
from rlss_env._scene import Frame, Room

# A number in the test set, or an outline with a list of pieces.
Instance = int | Room


class Attempt(NamedTuple):
    room: Room
    result: str
    share_placed: float
    frames: tuple[Frame, ...]


def begun(batch: FitBatch, instances: Sequence[Instance], seed: int) -> FitBatch:
    """The instances are all of one kind. The seed decides only what a policy draws."""
    if isinstance(instances[0], Room):
        batch.restart_in({index: each for index, each in enumerate(instances) if isinstance(each, Room)})
    else:
        batch.restart_tests({index: each for index, each in enumerate(instances) if isinstance(each, int)})
    numbers = [each if isinstance(each, int) else index for index, each in enumerate(instances)]
    batch.reports["seed"] = [
        np.random.SeedSequence([seed, number]).generate_state(1, np.uint64)[0] for number in numbers
    ]
    return batch


def solve(
    fitter: Fitter, instances: Sequence[Instance], seed: int, record: bool = False, book: PackedBook | None = None
) -> list[Attempt]:
    """One attempt at each. A search that runs out of steps goes on from its best start as its policy would."""
    batch, policy = begun(FitBatch(fitter.task, len(instances), book), instances, seed), fitter.policy
    if fitter.search_steps:
        one = FitBatch(fitter.task, 1, book)
        plans = [backtrack(begun(one, [each], seed), fitter.search_steps, policy is lookahead) for each in instances]

        def policy(situation: Situation) -> np.ndarray:
            others = fitter.policy(situation)
            choices = zip(plans, situation.steps, others, strict=True)
            return np.array([plan[step] if step < len(plan) else other for plan, step, other in choices])

    frames = play_out(batch, policy, record)
    shares = (batch.reports["tiers"][:, 0] / np.maximum(batch.reports["density"], 1)).tolist()
    return [Attempt(batch.room(k), info["result"], shares[k], frames[k]) for k, info in enumerate(batch.infos())]
