"""The interface of a policy, and the loop that plays a batch with one."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np

from rlss_env._kernel import RESTART, WAIT
from rlss_env._mdp import Batch, RoomBatch
from substructures import InputError

if TYPE_CHECKING:
    from rewards import Layouts

# SplitMix64 in NumPy. Its increment differs from the kernel's, so the two sequences are independent.
_STEP, _MIX_1, _MIX_2 = np.array([0xD1B54A32D192ED03, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB], np.uint64)


class Situation(NamedTuple):
    """The input of a `Policy`: the state of a batch of episodes. Each array has a row per room or level.

    Attributes:
        observations: The environment's observations, as an array or a dict of arrays.
        masks: Bools of shape (rows, actions), true for the actions that would place something.
        counts: Ints of shape (rows, categories): the pieces placed so far.
        areas: The floor areas, in square metres.
        seeds: A uint64 for each episode. Draw from these to make the same choices in any batch.
        steps: The steps that each episode has taken.
        running: False for finished episodes, whose actions are ignored.
        preview: Takes a row's index, and returns the reward that each action would earn there (-inf if masked).
    """

    observations: Any
    masks: np.ndarray
    counts: np.ndarray
    areas: np.ndarray
    seeds: np.ndarray
    steps: np.ndarray
    running: np.ndarray
    preview: Callable[[int], np.ndarray]

    @property
    def layouts(self) -> "Layouts":
        """The geometry of the rooms. It is worked out when you ask, and in Design that takes no loop over them."""
        from rlss_env._design import DesignBatch, layouts_of_rooms
        from rlss_env._posing import FitBatch

        # The tuple keeps its released length, so the batch is found through its method.
        batch = getattr(self.preview, "__self__", None)
        if isinstance(batch, DesignBatch):
            return batch.layouts()
        if not isinstance(batch, RoomBatch | FitBatch):
            raise InputError("Only rooms have `layouts`. Use `observations`.")
        return layouts_of_rooms([batch.room(row) for row in range(batch.size)])


class Policy(Protocol):
    """Any callable that takes a `Situation` and returns an action for each row. Pass one to `load_agent`."""

    def __call__(self, situation: Situation, /) -> np.ndarray:
        """Return an integer array with one action for each row of `situation`."""


def situation_in(batch: Batch) -> Situation:
    seeds, steps, areas = batch.reports["seed"].copy(), batch.reports["steps"].copy(), batch.areas
    return Situation(batch.observations(), batch.masks, batch.counts, areas, seeds, steps, ~batch.done, batch.preview)


def play_out(batch: Batch, policy: Policy, record: bool) -> list[tuple[Any, ...]]:
    """Plays a batch that has just started to its end. Returns each episode's frames, or none without `record`."""
    orders = np.full(batch.size, RESTART)
    frames: list[tuple[Any, ...]] = [()] * batch.size
    while True:
        if record:
            for index, frame in batch.frames(orders).items():
                frames[index] += (frame,)
        if batch.done.all():
            return frames
        orders = np.where(batch.done, WAIT, batch.checked(policy(situation_in(batch))))
        batch.step(orders)


def uniforms(seeds: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Random numbers in [0, 1), each a pure function of a seed and a key. The two arrays broadcast."""
    state = seeds + (keys + 1).astype(np.uint64) * _STEP
    state = (state ^ (state >> 30)) * _MIX_1
    state = (state ^ (state >> 27)) * _MIX_2
    return ((state ^ (state >> 31)) >> 11) * 2.0**-53


def draw(weights: np.ndarray, situation: Situation) -> np.ndarray:
    """Sample an action for each room, with probabilities in proportion to its row of weights."""
    totals = weights.cumsum(axis=1)
    # Steps use negative keys, which leaves the others for values that are drawn once in an episode.
    marks = uniforms(situation.seeds, -2 - situation.steps) * totals[:, -1]
    return (totals > marks[:, None]).argmax(axis=1)


def check_temperature(temperature: float) -> None:
    if not 0 <= temperature <= 1000:
        raise InputError(f"The temperature is {temperature}. Give a value from 0 to 1000.")
