"""The MDP over a batch of rooms. The kernel places pieces, and the reward function scores the result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rlss_env._fitting_out import fitted_out
from rlss_env._geometry import widened
from rlss_env._kernel import FEATURES, RESTART, WAIT, Sites, Start, advance, pack_sites, pack_start, read_room
from rlss_env._mdp.kernel_batch import KernelBatch
from rlss_env._mdp.task import Task
from rlss_env._scene import Frame, Outline, Room, with_definitions
from substructures._rules import definitions_of

_NO_SITES = pack_sites([])


class RoomBatch(KernelBatch):
    """Rooms that are furnished by a rule book."""

    task: Task

    def __init__(self, task: Task, size: int) -> None:
        super().__init__(task, size, task.observation_size, sum(task.in_force.maximum.values()))
        self.masks = np.zeros((size, len(task.book.actions)), np.bool_)

    def restart_in(self, starts: Mapping[int, Outline | Start]) -> None:
        """Start new episodes in the given outlines. The keys of `starts` are rows of the batch."""
        book, narrowest = self.task.book, self.task.narrowest
        given = {k: x if isinstance(x, Start) else Start(Room(widened(x, narrowest))) for k, x in starts.items()}
        outlines: dict[Outline, int] = {}
        numbers = [outlines.setdefault(start.room.outline, len(outlines)) for start in given.values()]
        sites = pack_sites(list(outlines), book.standard, book.spans_bends)
        for index, start in starts.items():
            if isinstance(start, Start):
                pack_start((rooms := self._unpacked(index))[0], book, start)
                self._store(index, self._packed(rooms, index))
        orders, picks = np.full(self.size, WAIT), self._drawn.copy()
        orders[list(starts)], picks[list(starts)] = RESTART, numbers
        self._advance(orders, sites, picks)
        self._given |= given

    def step(self, orders: np.ndarray) -> None:
        if not self._restarts_any(orders):
            return self._advance(orders, _NO_SITES, self._drawn)
        if self._given:
            self._given = {index: start for index, start in self._given.items() if orders[index] != RESTART}
        return self._advance(orders, self.task.pool.sites, self._drawn)

    def _advance(self, orders: np.ndarray, sites: Sites, picks: np.ndarray) -> None:
        # Numba takes far longer to recognise a named tuple than a plain one.
        self._run(advance, [tuple(sites)], (orders, picks, self.reports, self.vectors, self.masks))
        self._score_step(orders)

    def _score_step(self, orders: np.ndarray) -> None:
        self._settle(orders, self.vectors.shape[1] - len(FEATURES))

    def observations(self) -> Any:
        vectors = self._copied(self.vectors)
        return vectors if self.task.observation == "vector" else self._grids() | {"vector": vectors}

    def _empty(self, size: int) -> "RoomBatch":
        return RoomBatch(self.task, size)

    def _start(self, index: int) -> Start:
        return self._given.get(index) or Start(Room(self.task.pool.outlines[self.reports["site"][index]]))

    def placed(self, index: int) -> Room:
        """The room as the kernel has it."""
        room = read_room(self._unpacked(index)[0], self.task.book, self._start(index).room)
        return with_definitions(room, definitions_of(self.task.rules, self.task.catalog))

    def room(self, index: int) -> Room:
        """With `real`, its kitchen runs are divided into units. Its walls are fitted out once the episode has ended."""
        room, start = self.placed(index), self._start(index)
        if not self.task.book.catalog.fits_out:
            return room
        return fitted_out(room, int(self.reports["seed"][index]), start.wanted, start.excluded, bool(self.done[index]))

    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> Frame:
        return Frame(self.room(index), footprint=info["footprint"], **common)
