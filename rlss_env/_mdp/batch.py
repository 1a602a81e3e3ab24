"""The MDP over a batch of rooms. The kernel places pieces, and the reward function scores the result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rewards import Facts
from rlss_env._fitting_out import fitted_out
from rlss_env._geometry import widened
from rlss_env._kernel import (
    NONE,
    REPORT,
    RESTART,
    ROOM,
    WAIT,
    Sites,
    Start,
    advance,
    pack_sites,
    pack_start,
    paint,
    read_room,
)
from rlss_env._mdp.reports import FIELDS, OUTCOMES, PROGRESS, RESULTS, describe, progress, report_of
from rlss_env._mdp.stepping import Batch
from rlss_env._mdp.task import GRID_SHAPE, Task
from rlss_env._scene import Frame, Outline, Room, with_definitions
from substructures._catalogs import REAL
from substructures._rules import definitions_of

_NO_SITES = pack_sites([])


class KernelBatch(Batch):
    """Rooms that step together, each on a random stream of its own, so that none depends on the others.

    `vectors`, `masks` and `facts` are overwritten by the next call. Copy what must last.
    """

    task: Any
    OUTCOMES, RESULTS, _RECORD, _VIEWS = OUTCOMES, RESULTS, ROOM, ("_columns", "facts")

    def __init__(self, task: Any, size: int, columns: int, memory: np.ndarray | None = None) -> None:
        """`memory` is a ROOM array to reuse, since zeroing a new one takes longer than a short episode."""
        self.task, self.size = task, size
        self.states = np.zeros(size, ROOM) if memory is None else memory[:size]
        self.reports = np.zeros(size, REPORT)
        self.reports["density"] = 1.0
        self.vectors = np.zeros((size, columns), np.float32)
        self.masks = np.zeros((size, len(task.action_names)), np.bool_)
        self.rewards = np.zeros(size)
        self.terminated, self.truncated = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
        self._drawn = np.full(size, NONE)
        self._link_views()
        self.verdict = task.judge(self.facts)

    def _link_views(self) -> None:
        self._columns = report_of(map(self.reports.__getitem__, FIELDS))
        self.facts = Facts(*map(self.reports.__getitem__, Facts._fields))

    @property
    def counts(self) -> np.ndarray:
        return self.states["counts"][:, : len(self.task.book.categories)].astype(np.int64)

    @property
    def areas(self) -> np.ndarray:
        return self.reports["area"].copy()

    def _numeric_info(self) -> dict[str, np.ndarray]:
        info = describe(self._columns, self.verdict, self.terminated, self.truncated)
        return {key: np.array(values) for key, values in info.items()} | {"action_mask": self.masks.copy()}

    def _grids(self) -> dict[str, np.ndarray]:
        if self.task.observation == "vector":
            return {}
        paint(self.states, grids := np.zeros((self.size, *GRID_SHAPE), np.uint8))
        return {"grid": grids}


class RoomBatch(KernelBatch):
    """Rooms that are furnished by a rule book."""

    task: Task

    def __init__(self, task: Task, size: int, memory: np.ndarray | None = None) -> None:
        super().__init__(task, size, task.observation_size, memory)
        self.masks = np.zeros((size, len(task.book.actions)), np.bool_)
        self._given: dict[int, Start] = {}

    def restart_in(self, starts: Mapping[int, Outline | Start]) -> None:
        """Start new episodes in the given outlines. The keys of `starts` are rows of the batch."""
        book, narrowest = self.task.book, self.task.narrowest
        given = {k: x if isinstance(x, Start) else Start(Room(widened(x, narrowest))) for k, x in starts.items()}
        sites = pack_sites([start.room.outline for start in given.values()], book.standard, book.spans_bends)
        for index, start in starts.items():
            if isinstance(start, Start):
                pack_start(self.states[index], book, start)
        orders, picks = np.full(self.size, WAIT), self._drawn.copy()
        orders[list(starts)], picks[list(starts)] = RESTART, np.arange(len(starts))
        self._advance(orders, sites, picks)
        self._given |= given

    def step(self, orders: np.ndarray) -> None:
        if RESTART not in orders.tolist():
            return self._advance(orders, _NO_SITES, self._drawn)
        if self._given:
            self._given = {index: start for index, start in self._given.items() if orders[index] != RESTART}
        return self._advance(orders, self.task.pool.sites, self._drawn)

    def _advance(self, orders: np.ndarray, sites: Sites, picks: np.ndarray) -> None:
        # Numba takes far longer to recognise a named tuple than a plain one.
        advance(self.states, self.task.book.record, tuple(sites), orders, picks, self.reports, self.vectors, self.masks)
        self._score_step(orders)

    def _score_step(self, orders: np.ndarray) -> None:
        self._apply_verdict(self.task.judge(self.facts), orders, self.task.max_steps)
        self.vectors[:, PROGRESS] = np.minimum(np.maximum(progress(self._columns, self.verdict), 0.0), 1.0).T

    def observations(self) -> Any:
        return (
            self.vectors.copy()
            if self.task.observation == "vector"
            else self._grids() | {"vector": self.vectors.copy()}
        )

    def _empty(self, size: int) -> "RoomBatch":
        return RoomBatch(self.task, size)

    def _start(self, index: int) -> Start:
        return self._given.get(index) or Start(Room(self.task.pool.outlines[self.reports["site"][index]]))

    def placed(self, index: int) -> Room:
        """The room as the kernel has it."""
        room = read_room(self.states[index], self.task.book, self._start(index).room)
        return with_definitions(room, definitions_of(self.task.rules, self.task.catalog))

    def room(self, index: int) -> Room:
        """With `real`, its kitchen runs are divided into units. Its walls are fitted out once the episode has ended."""
        room, start = self.placed(index), self._start(index)
        if self.task.catalog != REAL:
            return room
        return fitted_out(room, int(self.reports["seed"][index]), start.wanted, start.excluded, bool(self.done[index]))

    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> Frame:
        return Frame(self.room(index), footprint=info["footprint"], **common)
