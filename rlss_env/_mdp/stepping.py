"""What every task's batch has in common, and all that the environments and the agents ask of one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from gymnasium import spaces

from rewards import Verdict
from rlss_env._kernel import RESTART, WAIT

_ALL = slice(None)


def stream(*key: int) -> np.uint64:
    """The start of a room's random stream."""
    return np.random.SeedSequence(key).generate_state(1, np.uint64)[0]


def row(observations: Any, index: Any) -> Any:
    """One room's part of a batch's observations."""
    if isinstance(observations, dict):
        return {key: values[index] for key, values in observations.items()}
    return observations[index]


def endings(verdict: Verdict, steps: Any, max_steps: int) -> tuple[Any, Any]:
    """Terminated and truncated, as arrays or as one episode's flags."""
    # A room with nothing to do from the start fails at its first step, as a reset cannot end an episode.
    terminated = (verdict.succeeded | verdict.failed) & (steps > 0)
    return terminated, (steps >= max_steps) > terminated


class Spaces(Protocol):
    """What a task tells of its observations and actions."""

    @property
    def action_names(self) -> Sequence[str]: ...

    @property
    def tier_columns(self) -> slice:
        """Those of the observation's vector that hold the tier open to each action, and 0 where it is masked."""

    def observation_space(self) -> spaces.Space: ...

    def action_space(self) -> spaces.Discrete: ...


class Batch(ABC):
    """Episodes that step together, each on a random stream of its own. A row is a room, or a level."""

    size: int
    states: np.ndarray  # records with a `stream`
    reports: np.ndarray  # records with the episode's `seed` and `steps`
    masks: np.ndarray

    @property
    @abstractmethod
    def counts(self) -> np.ndarray:
        """(rows, categories): how many of each have been placed."""

    @property
    @abstractmethod
    def areas(self) -> np.ndarray: ...

    @abstractmethod
    def step(self, orders: np.ndarray) -> None:
        """An int64 order per row: an action, WAIT or RESTART. The caller has checked their range."""

    @abstractmethod
    def observations(self) -> Any:
        """Fresh arrays that fit the task's observation space."""

    @abstractmethod
    def info(self) -> dict[str, np.ndarray]:
        """Fresh arrays, one value a row."""

    @abstractmethod
    def frames(self, indices: Sequence[int], orders: np.ndarray) -> list[Any]:
        """These rows as they stand after `orders`."""

    @abstractmethod
    def _copies(self, index: int, count: int) -> "Batch":
        """A new batch in which every row is this one."""

    def _settle(self, verdict: Verdict, orders: np.ndarray, max_steps: int) -> None:
        self.verdict, self.rewards = verdict, np.where(orders >= 0, verdict.reward, 0.0)
        self.terminated, self.truncated = endings(verdict, self.reports["steps"], max_steps)

    @property
    def done(self) -> np.ndarray:
        return self.terminated | self.truncated

    def seed(self, index: int, *key: int) -> None:
        self.states["stream"][index] = stream(*key)

    def restart(self, which: np.ndarray) -> None:
        """Start new episodes where `which` is set."""
        self.step(np.where(which, RESTART, WAIT))

    def checked(self, actions: Any) -> np.ndarray:
        """A caller's actions as orders. The kernel trusts their range."""
        orders, count = np.asarray(actions).reshape(-1), self.masks.shape[1]
        if len(orders) != self.size or orders.dtype.kind not in "iu" or orders.min() < 0 or orders.max() >= count:
            raise ValueError(
                f"Got the action {actions!r}. Give one integer from 0 to {count - 1} for each environment."
            )
        return orders.astype(np.int64)

    def infos(self, rows: np.ndarray | slice = _ALL) -> list[dict[str, Any]]:
        """`info` as one dictionary a row."""
        info = {key: values[rows] for key, values in self.info().items()}
        columns = [list(values) if values.ndim > 1 else values.tolist() for values in info.values()]
        return [dict(zip(info, values, strict=True)) for values in zip(*columns, strict=True)]

    def preview(self, index: int) -> np.ndarray:
        """The reward that each action would earn in one row, and minus infinity for masked ones."""
        actions = np.flatnonzero(self.masks[index])
        trial = self._copies(index, len(actions))
        trial.step(actions)
        rewards = np.full(self.masks.shape[1], -np.inf)
        rewards[actions] = trial.rewards
        return rewards
