"""The base classes of batches. Environments and agents use rooms and levels only through them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, ClassVar, Literal, Protocol, Self

import cloudpickle
import numpy as np
from gymnasium import spaces

from rewards import Verdict
from rlss_env._kernel import RESTART, WAIT
from rlss_env._mdp.threads import share_rows

InfoMode = Literal["text", "numeric"]
_ALL = slice(None)
_BYTES_WORTH_A_THREAD = 2**19


def stream(*key: int) -> np.uint64:
    """The initial state of a random stream, from the integers that seed it."""
    return np.random.SeedSequence(key).generate_state(1, np.uint64)[0]


def row(observations: Any, index: Any) -> Any:
    """One room's part of a batch's observations."""
    if isinstance(observations, dict):
        return {key: values[index] for key, values in observations.items()}
    return observations[index]


def with_dtypes(info: dict[str, Any]) -> dict[str, Any]:
    """One episode's `info` in NumPy's types, which TorchRL needs. `NumpyToTorch` takes a bool only as an array."""
    arrays = {key: np.asarray(value) for key, value in info.items()}
    return {key: array if array.dtype == bool else array[()] for key, array in arrays.items()}


class Spaces(Protocol):
    """The observations and actions of a task. A task is a frozen dataclass of options, so copies can share it."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def max_steps(self) -> int: ...

    @property
    def has_numeric_info(self) -> bool: ...

    @property
    def action_names(self) -> Sequence[str]: ...

    @property
    def tier_columns(self) -> slice | None:
        """The vector's columns that hold the highest tier of each action, and 0 for a masked one. None for poses."""

    def observation_space(self) -> spaces.Space: ...

    def action_space(self) -> spaces.Discrete:
        return spaces.Discrete(len(self.action_names))

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self

    def __getstate__(self) -> bytes:
        """Only the options, since what is cached is large and can be rebuilt. The reward may be a lambda."""
        return cloudpickle.dumps({field.name: getattr(self, field.name) for field in fields(self)})

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(cloudpickle.loads(state))


class Episodes(ABC):
    """Episodes that step together, each on a random stream of its own. A row is a room, a level or a robot."""

    task: Spaces
    size: int
    states: np.ndarray  # records with a `stream`
    reports: np.ndarray  # records with the episode's `seed` and `steps`
    masks: np.ndarray
    rewards: np.ndarray
    terminated: np.ndarray
    truncated: np.ndarray
    threads = 1
    # The texts of `outcome` and `result` in `info`. Their positions are the numbers of numeric `info`.
    OUTCOMES: ClassVar[np.ndarray]
    RESULTS: ClassVar[np.ndarray]
    # The attributes that `_link_views` sets. A copy of a view would no longer follow its array.
    _VIEWS: ClassVar[tuple[str, ...]]

    @abstractmethod
    def _link_views(self) -> None: ...

    @abstractmethod
    def _record(self, width: int) -> np.dtype:
        """The dtype of `states`, when a row has this many bytes."""

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name not in self._VIEWS}
        return kept | {"states": self._state_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            # Ray, for one, unpickles arrays as read-only.
            setattr(self, name, np.require(value, requirements=["W"]) if isinstance(value, np.ndarray) else value)
        self.states = self.states.reshape(-1).view(self._record(self.states.shape[1]))
        self._link_views()

    @abstractmethod
    def step(self, orders: np.ndarray) -> None:
        """An int64 order per row: an action, WAIT or RESTART. The caller has checked their range."""

    @abstractmethod
    def observations(self) -> Any:
        """Fresh arrays that fit the task's observation space."""

    @abstractmethod
    def _numeric_info(self) -> dict[str, np.ndarray]: ...

    def info(self, numeric: bool = False) -> dict[str, np.ndarray]:
        """Fresh arrays, one value a row."""
        return self._numeric_info() if numeric else self._with_texts(self._numeric_info())

    def _with_texts(self, info: dict[str, Any]) -> dict[str, Any]:
        return info | {"outcome": self.OUTCOMES[info["outcome"]], "result": self.RESULTS[info["result"]]}

    @abstractmethod
    def frames(self, orders: np.ndarray) -> dict[int, Any]:
        """By row, a snapshot for drawing of each episode that `orders` has just stepped or restarted."""

    def _state_bytes(self) -> np.ndarray:
        """The states as rows of bytes. NumPy copies these much faster than records, which it copies field by field."""
        return self.states.view(np.uint8).reshape(self.size, self.states.itemsize)

    def _copied(self, array: np.ndarray) -> np.ndarray:
        if (threads := min(self.threads, array.nbytes // _BYTES_WORTH_A_THREAD)) <= 1:
            return array.copy()
        copy = np.empty_like(array)
        share_rows(lambda rows: np.copyto(copy[rows], array[rows]), self.size, threads, self.size)
        return copy

    @property
    def done(self) -> np.ndarray:
        return self.terminated | self.truncated

    @property
    @abstractmethod
    def succeeded(self) -> np.ndarray: ...

    def seed(self, index: int, *key: int) -> None:
        self.states["stream"][index] = stream(*key)

    def _restarts_any(self, orders: np.ndarray) -> bool:
        return orders[orders.argmin()] == RESTART

    def restart(self, which: np.ndarray) -> None:
        """Start new episodes where `which` is set."""
        self.step(np.where(which, RESTART, WAIT))

    def checked(self, actions: Any) -> np.ndarray:
        """Validate a caller's actions, and return them as orders. The kernel does not check their range."""
        orders, count = np.asarray(actions).reshape(-1), self.masks.shape[1]
        if len(orders) == self.size and orders.dtype.kind in "iu":
            orders = orders.astype(np.int64)
            # Read as unsigned, a negative order is the largest. `argmax` is much faster than `max`.
            if 0 <= orders[orders.view(np.uint64).argmax()] < count:
                return orders
        raise ValueError(f"Got the action {actions!r}. Give one integer from 0 to {count - 1} for each environment.")

    def infos(self, rows: np.ndarray | slice = _ALL, numeric: bool = False) -> list[dict[str, Any]]:
        """`info` as one dictionary a row."""
        info = {key: values[rows] for key, values in self.info(numeric).items()}
        columns = [list(values) if values.ndim > 1 else values.tolist() for values in info.values()]
        infos = [dict(zip(info, values, strict=True)) for values in zip(*columns, strict=True)]
        return list(map(with_dtypes, infos)) if numeric else infos


class Batch(Episodes):
    """Episodes in which things are placed, and a reward judges them. Their rows can be copied."""

    # The arrays whose rows are all that an episode needs to go on.
    _ROWS: ClassVar[tuple[str, ...]] = ("states", "reports")

    @property
    @abstractmethod
    def counts(self) -> np.ndarray:
        """(rows, categories): how many of each have been placed."""

    @property
    @abstractmethod
    def areas(self) -> np.ndarray: ...

    @abstractmethod
    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> Any:
        """One row's frame. `common` holds the fields that the frames of every task have."""

    def frames(self, orders: np.ndarray) -> dict[int, Any]:
        infos, frames = self.infos(), {}
        for index in np.flatnonzero(orders != WAIT).tolist():
            info, acted = infos[index], orders[index] >= 0
            frames[index] = self._frame(
                index,
                info,
                action=self.task.action_names[orders[index]] if acted else None,
                outcome=info["outcome"] if acted else None,
                reward=float(self.rewards[index]),
                score=info["score"],
                threshold=info["threshold"],
                result=info["result"] if self.done[index] else None,
            )
        return frames

    @abstractmethod
    def _empty(self, size: int) -> Any:
        """A new batch of the same task."""

    @property
    def succeeded(self) -> np.ndarray:
        return self.verdict.succeeded

    def _apply_verdict(self, verdict: Verdict, orders: np.ndarray, max_steps: int) -> None:
        self.verdict, self.rewards = verdict, np.where(orders >= 0, verdict.reward, 0.0)
        # A room with nothing to do from the start fails at its first step, as a reset cannot end an episode.
        self.terminated = (verdict.succeeded | verdict.failed) & (self.reports["steps"] > 0)
        self.truncated = (self.reports["steps"] >= max_steps) > self.terminated

    def row_bytes(self) -> list[np.ndarray]:
        """Views of all that the episodes need to go on, each with a row of bytes for each episode."""
        return [getattr(self, name).reshape(self.size, -1).view(np.uint8) for name in self._ROWS]

    def _fill_from(self, other: "Batch", index: int) -> None:
        for copies, rows in zip(self.row_bytes(), other.row_bytes(), strict=True):
            copies[:] = rows[index]

    def after(self, index: int, actions: np.ndarray) -> Self:
        """A new batch, in which each of these actions has been taken in a copy of one row."""
        trial = self._empty(len(actions))
        trial._fill_from(self, index)
        trial.step(actions)
        return trial

    def preview(self, index: int) -> np.ndarray:
        """The reward that each action would earn in one row, and minus infinity for masked ones."""
        actions = np.flatnonzero(self.masks[index])
        trial = self.after(index, actions)
        rewards = np.full(self.masks.shape[1], -np.inf)
        rewards[actions] = trial.rewards
        return rewards
