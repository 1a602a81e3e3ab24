"""Episodes of Design that step together."""

import threading
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rewards import TERMS, Layouts, TieredReward, Verdict
from rewards._guidelines import Kind
from rewards._layouts import scored
from rlss_env._design.compiled.episode import advance_design
from rlss_env._design.compiled.records import (
    ACTIONS,
    CHOSE,
    COLUMNS,
    DECLINED,
    DESIGN,
    MASKED,
    OUTCOME,
    PLACED_SOMETHING,
    SETTING,
    STARTED,
    STOPPED,
    VECTOR,
    WORK,
)
from rlss_env._design.geometry import Segments, layouts_of, offers_of
from rlss_env._design.scope import Scope, shelf_of, sort_of
from rlss_env._design.setting import pack_settings
from rlss_env._design.task import DesignTask
from rlss_env._fitting_out import fitted_out, is_placeholder
from rlss_env._kernel import (
    FIRST_OFFSET,
    NONE,
    OTHER,
    RESTART,
    ROOM,
    WAIT,
    Sites,
    Start,
    joined_sites,
    pack_sites,
    pack_start,
    read_room,
    record,
)
from rlss_env._mdp import KernelBatch, Task
from rlss_env._scene import Frame, Outline, Piece, Room, record_of, with_definitions
from substructures._rules import definitions_of

# `score` is the goal's and the user's together. `has_succeeded` is by the paper's conditions alone.
_LEDGER = record(score=np.float64, wish_score=np.float64, has_succeeded=np.bool_, ending=np.int64)
_RESULTS = ("running", "success", "overfull", "no_legal_action", "step_limit", "stopped_early", "goal_unmet")
_SUCCESS, _OVERFULL, _NO_LEGAL_ACTION, _STEP_LIMIT, _STOPPED_EARLY, _GOAL_UNMET = range(1, len(_RESULTS))
_OUTCOMES = ("no_fit", "tier_1", "tier_2", "tier_3", "chose", "start", "declined", "stopped")
_OUTCOME_OF = np.zeros(STARTED + 1, np.int64)
_OUTCOME_OF[[CHOSE, STARTED, DECLINED, STOPPED]] = range(4, len(_OUTCOMES))
_CACHE_BYTES_A_SITE, _MOST_CACHED_SITES, _USUAL_PIECES = 24_000, 4096, 16
_NOWHERE = pack_sites([]), np.zeros(0, SETTING)


class Commission(NamedTuple):
    """One room to design: how it starts, what it may hold, and the categories that must go in, once for each piece."""

    start: Start
    scope: Scope
    required: tuple[str, ...] = ()


class _Workspace(threading.local):
    def __init__(self) -> None:
        self.works = np.zeros(1, WORK)


_WORKSPACE = _Workspace()
# The packed rooms of each task that has drawn one.
_POOLS: WeakKeyDictionary[DesignTask, tuple[Sites, np.ndarray]] = WeakKeyDictionary()


def _advance(rooms: np.ndarray, books: np.ndarray, slots: np.ndarray, *rest: Any) -> int:
    return advance_design(rooms, books, slots, _WORKSPACE.works, *rest)


def _packed(rooms: Sequence[tuple[Outline, Scope]], scopes: Sequence[Scope]) -> tuple[Sites, np.ndarray]:
    sites = joined_sites([pack_sites([outline], x.book.standard, x.book.spans_bends) for outline, x in rooms])
    return sites, pack_settings([outline for outline, _ in rooms], [scopes.index(scope) for _, scope in rooms])


@dataclass(frozen=True)
class _Rooms:
    """All that decides a pool, so that tasks with the same rooms share one."""

    rooms: tuple[tuple[Outline, Task], ...]
    task: DesignTask = field(compare=False)


@lru_cache(maxsize=4)
def _pool_of(source: _Rooms) -> tuple[Sites, np.ndarray]:
    """The packed rooms, with a mask cache that has no spare space, so that threads can share it."""
    sites, settings = _packed(source.task.rooms, source.task.scopes)
    count = min(len(settings), _MOST_CACHED_SITES)
    offsets, cache = np.zeros(count + 1, np.int64), np.empty(count * _CACHE_BYTES_A_SITE + ROOM.itemsize, np.uint8)
    offsets[-1], sites = FIRST_OFFSET, sites._replace(cache_offsets=offsets, cache=cache)
    filler = DesignBatch(source.task, 1)
    for site in range(count):
        filler._call(np.array([RESTART]), sites, settings, np.array([site]))
    return sites._replace(cache=cache[: offsets[-1]]), settings


class DesignBatch(KernelBatch):
    """A batch that is given `scopes` never draws a room of its task's, and so need not sample any."""

    task: DesignTask
    OUTCOMES, RESULTS = np.array(_OUTCOMES, object), np.array(_RESULTS, object)
    _FEWEST_ROWS = 8
    _ROWS = (*KernelBatch._ROWS, "designs", "outcomes", "ledger", "features", "masks", "vectors")

    def __init__(self, task: DesignTask, size: int, scopes: Sequence[Scope] | None = None) -> None:
        self.shelf = shelf_of(tuple(dict.fromkeys(scopes or task.scopes)))
        self.designs, self.outcomes, self.ledger = (np.zeros(size, kind) for kind in (DESIGN, OUTCOME, _LEDGER))
        self.features, self._segments = np.zeros((size, ACTIONS, COLUMNS), np.float32), Segments(size)
        super().__init__(task, size, len(VECTOR), _USUAL_PIECES)

    def __getstate__(self) -> dict[str, Any]:
        """A scope is large, so one that the task can build again is stored as its key."""
        keys: dict[Scope, Any] = {scope: key for key, scope in self.task.built_scopes.items()}
        given = {row: each._replace(scope=keys.get(each.scope, each.scope)) for row, each in self._given.items()}
        shelf = [keys.get(scope, scope) for scope in self.shelf.scopes], self.shelf.names
        return super().__getstate__() | {"shelf": shelf, "_given": given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        def restored(scope: Any) -> Scope:
            return scope if isinstance(scope, Scope) else self.task.scope(*scope)

        super().__setstate__(state)
        self.shelf = shelf_of(tuple(map(restored, state["shelf"][0])), state["shelf"][1])
        self._given = {row: each._replace(scope=restored(each.scope)) for row, each in self._given.items()}

    @property
    def _books(self) -> np.ndarray:
        return self.shelf.books

    def _book_of(self, index: int) -> np.ndarray:
        return self.shelf.books[self.designs["book"][index] :]

    def _judged(self) -> Verdict:
        score, area, growth, footprint = self.shelf.thresholds[:, self.outcomes["book"]]
        return TieredReward(score, area, growth, enough_footprint=footprint)(self.facts)

    def step(self, orders: np.ndarray) -> None:
        if not self._restarts_any(orders):
            return self._advance(orders, *_NOWHERE, self._drawn)
        if self._given:
            self._given = {index: each for index, each in self._given.items() if orders[index] != RESTART}
        return self._advance(orders, *self._pool(), self._drawn)

    def _pool(self) -> tuple[Sites, np.ndarray]:
        if self.task not in _POOLS:
            _POOLS[self.task] = _pool_of(_Rooms(tuple((x, scope.task) for x, scope in self.task.rooms), self.task))
        return _POOLS[self.task]

    def _shelve(self, commissions: Collection[Commission]) -> tuple[Scope, ...]:
        """Add their scopes. One with a user's own pieces gives up its place once no row uses it."""
        scopes, wanted = list(self.shelf.scopes), dict.fromkeys(each.scope for each in commissions)
        in_use = set(self.designs["book"].tolist())
        spare = iter([k for k, x in enumerate(scopes) if x.own and k not in in_use and x not in wanted])
        for scope in (scope for scope in wanted if scope not in scopes):
            place = next(spare, len(scopes))
            scopes[place : place + 1] = [scope]
        given = {piece.category for each in commissions for piece in each.start.room.pieces}
        if tuple(scopes) != self.shelf.scopes or not given <= set(self.shelf.names):
            self.shelf = shelf_of(tuple(scopes), tuple(dict.fromkeys([*self.shelf.names, *sorted(given)])))
        return self.shelf.scopes

    def restart_in(self, commissions: Mapping[int, Commission]) -> None:
        """The keys are rows of the batch."""
        scopes = self._shelve(commissions.values())
        for index, commission in commissions.items():
            self._prepare(index, commission)
        orders, picks = np.full(self.size, WAIT), self._drawn.copy()
        # Packing an outline takes longer than an episode, so rows with the same one share it.
        sites: dict[tuple[Outline, Scope], int] = {}
        numbers = [sites.setdefault((x.start.room.outline, x.scope), len(sites)) for x in commissions.values()]
        orders[list(commissions)], picks[list(commissions)] = RESTART, numbers
        self._given |= commissions
        self._advance(orders, *_packed(list(sites), scopes), picks)

    def _prepare(self, index: int, commission: Commission) -> None:
        (start, scope, required), design = commission, self.designs[index]
        if start == Start(Room(start.room.outline)) and not (required or scope.own):
            return
        pack_start((rooms := self._unpacked(index))[0], scope.book, start)
        self._store(index, self._packed(rooms, index))
        names, counts = scope.book.categories, Counter([*required, *(piece.category for piece, _ in scope.own)])
        counts += Counter(piece.category for piece in start.room.pieces if piece.category in counts)
        design["is_prepared"], design["own_count"] = True, len(scope.own)
        design["required"] = [counts[name] for name in names] + [0] * (OTHER - len(names))
        for number, (piece, asset) in enumerate(scope.own):
            design["own"][number] = names.index(piece.category), asset, False
        for number, piece in enumerate(start.room.pieces):
            name = NONE if is_placeholder(piece) else self.shelf.names.index(piece.category)
            design["given"][number] = sort_of(record_of(piece), scope.task.rules, name)
            if is_placeholder(piece):
                design["given"][number]["kind"] = Kind.LOOSE
            design["pieces"][number] = name, piece.center, piece.size, piece.yaw, piece.elevation

    def _call(self, orders: np.ndarray, sites: Sites, settings: np.ndarray, picks: np.ndarray) -> None:
        shared = self.shelf.records, self.task.packed_goals, self.task.habits, tuple(sites), settings
        by_row = orders, picks, self.designs, self.reports, self.outcomes, self.features, self.masks, self.vectors
        self._run(_advance, shared, by_row)

    def _advance(self, orders: np.ndarray, sites: Sites, settings: np.ndarray, picks: np.ndarray) -> None:
        self._call(orders, sites, settings, picks)
        self._segments.forget(orders == RESTART)
        outcomes, ledger, facts, paper = self.outcomes, self.ledger, self.facts, self._judged()
        event = np.where(orders == WAIT, NONE, outcomes["event"])
        has_placed, has_started, score = event == PLACED_SOMETHING, event == STARTED, outcomes["score"].copy()
        if (own := self.task.own_score) is not None:
            changed = np.flatnonzero(is_new := has_placed | has_started)
            score = np.where(is_new, score, ledger["score"])
            score[changed] += scored(own, self.layouts(changed)) if len(changed) else 0.0
        had_succeeded = ledger["has_succeeded"] & ~has_started
        has_succeeded = had_succeeded | paper.succeeded
        # A room with nothing to do from the start ends at its first step, as a reset cannot end an episode.
        has_stopped = (event == STOPPED) | ~facts.any_legal
        is_over = (event != NONE) & ~has_started & (has_stopped | paper.failed)
        failure = np.where(self._is_full, _NO_LEGAL_ACTION, np.where(has_stopped, _STOPPED_EARLY, _OVERFULL))
        ending = np.where(has_succeeded, np.where(outcomes["is_met"], _SUCCESS, _GOAL_UNMET), failure)
        # The paper's episode ends with its success. From then on, only the scores count.
        tiered = np.where(has_placed & ~had_succeeded, paper.reward, 0.0)
        tiered = np.where((event == MASKED) | (event == DECLINED), TieredReward.penalty, tiered)
        tiered = np.where(is_over & ~has_succeeded, TieredReward.failure, tiered)
        reward = tiered + (score - ledger["score"]) + (outcomes["wish_score"] - ledger["wish_score"])
        ledger["score"], ledger["wish_score"], ledger["has_succeeded"] = score, outcomes["wish_score"], has_succeeded
        ending = ledger["ending"] = np.where(is_over, ending, np.where(event == NONE, ledger["ending"], 0))
        verdict = Verdict(reward, paper.score, paper.threshold, ending == _SUCCESS, ending > _SUCCESS)
        self._apply_verdict(verdict, orders, self.task.max_steps)
        self.vectors[:, 0] = np.minimum(paper.score / (2 * paper.threshold + 1e-12), 1.0)
        self.vectors[:, 1], self.vectors[:, 2] = np.minimum(facts.footprint, 1.0), has_succeeded

    @property
    def _is_full(self) -> np.ndarray:
        """To decline all that is left is to stop."""
        # A design's record is large, so reading a field of all of them takes long.
        is_full = ~self.facts.any_legal
        is_full[is_full] = self.designs["declined"][is_full] == 0
        return is_full

    @property
    def is_furnished(self) -> np.ndarray:
        """Whether each room has its important objects, and is full enough for the paper or can take nothing more."""
        return self.facts.all_important & (self.ledger["has_succeeded"] | self._is_full)

    def observations(self) -> Any:
        return {"candidates": self._copied(self.features), "vector": self.vectors.copy()}

    @property
    def counts(self) -> np.ndarray:
        return self.designs["tag_counts"].astype(np.int64)

    def _numeric_info(self) -> dict[str, np.ndarray]:
        tier, ending = self.reports["new_tier"] * (self.reports["steps"] > 0), self.ledger["ending"]
        return {
            "outcome": tier + _OUTCOME_OF[self.outcomes["event"]],
            "tier": tier,
            "result": np.where(self.truncated, _STEP_LIMIT, ending),
            "is_success": ending == _SUCCESS,
            "score": self.verdict.score.copy(),
            "threshold": self.verdict.threshold.copy(),
            "footprint": self.facts.footprint.copy(),
            "goal_score": self.ledger["score"].copy(),
            "terms": self.outcomes["terms"].copy(),
            "chooses_where": self.designs["chosen"] != NONE,
            "action_mask": self.masks.copy(),
        }

    def _empty(self, size: int) -> "DesignBatch":
        batch = DesignBatch(self.task, size, self.shelf.scopes)
        batch.shelf = self.shelf
        return batch

    def _fill_from(self, other: Any, index: int) -> None:
        self.designs["book"] = other.designs["book"][index]
        super()._fill_from(other, index)
        self._given = dict.fromkeys(range(self.size), other.commission(index))

    def copy_rows(self, sources: np.ndarray, targets: np.ndarray) -> None:
        super().copy_rows(sources, targets)
        self._segments.copy_rows(sources, targets)

    def commission(self, index: int) -> Commission:
        if index in self._given:
            return self._given[index]
        outline, scope = self.task.rooms[self.reports["site"][index]]
        return Commission(Start(Room(outline)), scope)

    def layouts(self, rows: np.ndarray | None = None) -> Layouts:
        """Of some rows, or of all. A row that has not begun has no outline to show."""
        rows = np.arange(self.size) if rows is None else rows
        segments = self._segments.of(rows, lambda row: self.commission(row).start.room.outline)
        counts = self.designs["piece_count"][rows]
        return layouts_of(self.designs["pieces"][rows, : max(counts.max(), 1)], counts, self.shelf.names, segments)

    def choices(self, index: int) -> dict[int, tuple[str, Piece]]:
        """For each legal action but the last: its substructure, and its first piece in a place that it could take."""
        start, scope, _ = self.commission(index)
        return offers_of(self.designs[index], self.masks[index], scope.book, start.room.outline)

    def placed(self, index: int) -> Room:
        """The room as the kernel has it."""
        start, scope, _ = self.commission(index)
        room = read_room(self._unpacked(index)[0], scope.book, start.room)
        return with_definitions(scope.with_own(room), definitions_of(scope.task.rules, scope.task.catalog))

    def room(self, index: int) -> Room:
        """As `RoomBatch.room`. A run gets only the sink and the stove that the agent has set into it."""
        room, (start, scope, _) = self.placed(index), self.commission(index)
        if not scope.book.catalog.fits_out:
            return room
        seed, excluded = int(self.reports["seed"][index]), start.excluded | scope.set_into_runs
        return fitted_out(room, seed, start.wanted, excluded, bool(self.done[index]))

    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> Frame:
        room, chosen = self.room(index), self.designs["chosen"][index]
        common["choice"] = self.task.action_names.index(common["action"]) if common["action"] else None
        common["goal"] = self.task.goals[self.outcomes["goal"][index]]
        if common["action"] and info["tier"]:
            common["action"] = self.placed(index).pieces[-1].substructure
        elif chosen != NONE:
            common["action"] = self.commission(index).scope.book.actions[chosen]
        places = tuple((piece, 1.0) for _, piece in self.choices(index).values()) if chosen != NONE else ()
        terms = tuple(zip(TERMS, info["terms"].tolist(), strict=True))
        return Frame(
            room, footprint=info["footprint"], terms=terms, goal_score=info["goal_score"], places=places, **common
        )
