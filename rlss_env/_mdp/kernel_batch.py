"""What every batch of rooms shares: their packed states, and calling the kernel on them."""

import threading
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from rewards import Facts, Verdict
from rlss_env._kernel import NO_SLOT, NONE, REPORT, ROOM, PackedBook, paint, repack, slot_of
from rlss_env._mdp.compiled.settling import INFO, OUTCOMES, RESULTS, STANDING, settle, weights_of
from rlss_env._mdp.stepping import Batch
from rlss_env._mdp.task import GRID_SHAPE
from rlss_env._mdp.threads import share_rows

# A slot starts with bytes for the outline, for each action, and for each piece that the rule book allows. The first two
# must hold an empty room. When a room outgrows its slot, all slots widen by whole steps.
_FOR_OUTLINE, _AN_ACTION, _A_PIECE, _USUAL_PIECES, _STEP = 8192, 256, 600, 54, 4096
_BYTES_WORTH_A_LOOP = 2**13
_NO_GROWTHS = np.zeros(0)


class _Workspace(threading.local):
    def __init__(self) -> None:
        self.rooms = np.zeros(1, ROOM)


_WORKSPACE = _Workspace()


class KernelBatch(Batch):
    """Rooms that step together, each on a random stream of its own, so that none depends on the others.

    `states` has a slot for each packed room. In a batch of one it has the whole record instead, which planners edit.
    `vectors`, `masks` and `facts` are overwritten by the next call. Copy what must last.
    """

    task: Any
    OUTCOMES, RESULTS, _VIEWS = OUTCOMES, RESULTS, ("facts",)
    # The least that a thread takes on at once: about a tenth of a millisecond of work.
    _FEWEST_ROWS = 16

    def __init__(self, task: Any, size: int, columns: int, most_pieces: int) -> None:
        self.task, self.size = task, size
        width = (
            _FOR_OUTLINE
            + _AN_ACTION * int(self._books["action_count"].max())
            + _A_PIECE * min(most_pieces, _USUAL_PIECES)
        )
        self.states = np.zeros(size, self._record(width))
        self.reports = np.zeros(size, REPORT)
        self.reports["density"] = 1.0
        self.vectors = np.zeros((size, columns), np.float32)
        self.masks = np.zeros((size, len(task.action_names)), np.bool_)
        self.rewards = np.zeros(size)
        self.terminated, self.truncated = np.zeros(size, np.bool_), np.zeros(size, np.bool_)
        self._drawn = np.full(size, NONE)
        # The start of each row whose room the caller gave.
        self._given: dict[int, Any] = {}
        self._link_views()
        self._standings, self.verdict = np.zeros(size, STANDING), self._judged()

    def _judged(self) -> Verdict:
        return self.task.judge(self.facts)

    def _record(self, width: int) -> np.dtype:
        return ROOM if self.size == 1 else slot_of(width)

    def _link_views(self) -> None:
        self.facts = Facts(*(self.reports[name] for name in Facts._fields))

    @cached_property
    def _weights(self) -> np.ndarray:
        return weights_of(self.task.judge)

    def _write_standings(self, standings: np.ndarray, orders: np.ndarray, column: int) -> None:
        """Judge the step by the task's reward. The vectors show the progress from `column` on."""
        reward, growths = self.task.judge, _NO_GROWTHS
        if len(self._weights):
            # The power of compiled code may differ from NumPy's in the last digit.
            growths = np.power(self.facts.area / reward.area, reward.growth)
        else:
            for name, values in zip(Verdict._fields, self._judged(), strict=True):
                standings[name] = values
        limit = float(self.task.max_steps)
        settle(self.reports, orders, self._weights, growths, limit, standings, self.vectors, column)

    def _settle(self, orders: np.ndarray, column: int = NONE) -> None:
        self._write_standings(standings := np.zeros(self.size, STANDING), orders, column)
        self._standings, self.verdict = standings, Verdict(*map(standings.__getitem__, Verdict._fields))
        self.rewards = standings["paid"].copy()
        self.terminated, self.truncated = standings["terminated"].copy(), standings["truncated"].copy()

    @property
    def book(self) -> PackedBook:
        return self.task.book

    @property
    def _books(self) -> np.ndarray:
        return self.book.record

    def _book_of(self, index: int) -> np.ndarray:
        """An array that starts with one row's packed book."""
        return self._books

    def _unpacked(self, index: int) -> np.ndarray:
        """One row's whole record, in an array of one. It lasts until this thread next uses any batch."""
        if self.size == 1:
            return self.states
        repack(_WORKSPACE.rooms, self._book_of(index), self._state_bytes()[index], False)
        return _WORKSPACE.rooms

    def _packed(self, rooms: np.ndarray, index: int) -> np.ndarray:
        slot = np.zeros(repack(rooms, self._book_of(index), NO_SLOT[0], True), np.uint8)
        repack(rooms, self._book_of(index), slot, True)
        return slot

    def _store(self, rows: int | slice, packed: np.ndarray) -> None:
        if self.size == 1:
            repack(self.states, self._book_of(0), packed, False)
            return
        if len(packed) > self.states.itemsize:
            old, self.states = self._state_bytes(), np.zeros(self.size, slot_of((len(packed) // _STEP + 1) * _STEP))
            self._state_bytes()[:, : old.shape[1]] = old
        self._state_bytes()[rows, : len(packed)] = packed

    def _fill_from(self, other: Batch, index: int) -> None:
        assert isinstance(other, KernelBatch)
        self._store(slice(None), other._packed(other._unpacked(index), index))
        for copies, rows in zip(self.row_bytes()[1:], other.row_bytes()[1:], strict=True):
            copies[:] = rows[index]

    def copy_rows(self, sources: np.ndarray, targets: np.ndarray) -> None:
        """Make each of `targets` go on as its row of `sources` would have. No row may be a target twice."""
        order = np.arange(self.size)
        order[targets] = sources
        is_read_first = bool((order[sources] != sources).any())
        others = (getattr(self, name) for name in ("vectors", "masks") if name not in self._ROWS)
        for rows in (*self.row_bytes(), *others):
            if is_read_first or rows[0].nbytes < _BYTES_WORTH_A_LOOP:
                rows[targets] = rows[sources]
            else:
                # This copies each row once, and the other way twice.
                for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
                    rows[target] = rows[source]
        self._standings = self._standings[order]
        self.verdict = Verdict(*(np.broadcast_to(values, order.shape)[order] for values in self.verdict))
        self.rewards, self.terminated, self.truncated = (
            self.rewards[order],
            self.terminated[order],
            self.truncated[order],
        )
        if self._given:
            self._given = {
                row: self._given[source] for row, source in enumerate(order.tolist()) if source in self._given
            }

    def _run(self, kernel: Callable[..., int], shared: Sequence[Any], by_row: Sequence[np.ndarray]) -> None:
        """Call an entry point that unpacks and packs each room as `advance` does. Threads divide `by_row`."""
        books = self._books
        if self.size == 1:
            kernel(self.states, books, NO_SLOT, *shared, *by_row)
            return
        slots, outgrown = self._state_bytes(), {}

        def work(rows: slice) -> None:
            rooms, start, stop = _WORKSPACE.rooms, rows.start, rows.stop
            while (
                start := start + kernel(rooms, books, slots[start:stop], *shared, *[x[start:stop] for x in by_row])
            ) < stop:
                outgrown[start], start = self._packed(rooms, start), start + 1

        share_rows(work, self.size, self.threads, self._FEWEST_ROWS)
        for index in sorted(outgrown, key=lambda index: -len(outgrown[index])):
            self._store(index, outgrown[index])

    @property
    def counts(self) -> np.ndarray:
        return self.states["counts"][:, : len(self.task.book.categories)].astype(np.int64)

    @property
    def areas(self) -> np.ndarray:
        return self.reports["area"].copy()

    def _numeric_info(self) -> dict[str, np.ndarray]:
        return {key: self._standings[key].copy() for key in INFO} | {"action_mask": self.masks.copy()}

    def _grids(self) -> dict[str, np.ndarray]:
        if self.task.observation == "vector":
            return {}
        self._run(paint, (), [grids := np.zeros((self.size, *GRID_SHAPE), np.uint8)])
        return {"grid": grids}
