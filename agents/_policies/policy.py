"""The one protocol for whoever chooses actions."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from rlss_env._kernel import RESTART, WAIT
from rlss_env._mdp import Batch

# SplitMix64 again, in NumPy, on a stream that the kernel does not use.
_STEP, _MIX_1, _MIX_2 = np.array([0xD1B54A32D192ED03, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)


class Situation(NamedTuple):
    """A batch of rooms as a policy sees it. One row a room."""

    observations: Any
    masks: np.ndarray  # (n, actions) bool
    counts: np.ndarray  # (n, categories): the pieces placed so far
    areas: np.ndarray
    seeds: np.ndarray  # uint64: each episode's own, for a policy that wants the same choices in any batch
    steps: np.ndarray
    running: np.ndarray  # bool: the actions for other rooms are ignored
    preview: Callable[[int], np.ndarray]  # for one room, the reward that each action would earn


class Policy(Protocol):
    def __call__(self, situation: Situation, /) -> np.ndarray:
        """An action for each room."""


def situation_in(batch: Batch) -> Situation:
    seeds, steps, areas = batch.reports["seed"].copy(), batch.reports["steps"].copy(), batch.areas
    return Situation(batch.observations(), batch.masks, batch.counts, areas, seeds, steps, ~batch.done, batch.preview)


def play_out(batch: Batch, policy: Policy, record: bool) -> list[tuple[Any, ...]]:
    """Plays a batch that has just started to its end. Returns each episode's frames, or none without `record`."""
    orders = np.full(batch.size, RESTART)
    frames: list[tuple[Any, ...]] = [()] * batch.size
    while True:
        if record:
            moved = np.flatnonzero(orders != WAIT).tolist()
            for index, frame in zip(moved, batch.frames(moved, orders), strict=True):
                frames[index] += (frame,)
        if batch.done.all():
            return frames
        orders = np.where(batch.done, WAIT, batch.checked(policy(situation_in(batch))))
        batch.step(orders)


def uniforms(seeds: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Numbers in [0, 1) that depend on a seed and a key alone. The two broadcast."""
    state = seeds + (keys + 1).astype(np.uint64) * _STEP
    state = (state ^ (state >> 30)) * _MIX_1
    state = (state ^ (state >> 27)) * _MIX_2
    return ((state ^ (state >> 31)) >> 11) * 2.0**-53


def draw(weights: np.ndarray, situation: Situation) -> np.ndarray:
    """An action for each room, with odds in proportion to its row of weights."""
    totals = weights.cumsum(axis=1)
    # Negative keys are the steps'. The others are free for what is drawn once an episode.
    marks = uniforms(situation.seeds, -2 - situation.steps) * totals[:, -1]
    return (totals > marks[:, None]).argmax(axis=1)
