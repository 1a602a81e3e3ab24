"""The planner, after PlanIT. It places a brief's pieces and the important objects before any agent acts."""

from collections import Counter
from collections.abc import Sequence
from functools import cache, lru_cache
from random import Random

import numpy as np
import shapely

from rlss_env._kernel import NONE, Start, site_frame
from rlss_env._mdp import RoomBatch, Task
from rlss_env._planning.brief import Brief, BriefError, Count, Edge, Exclusion, Wish
from rlss_env._planning.search.attempt import Attempt
from rlss_env._planning.search.geometry import architecture_of
from rlss_env._planning.search.groups import bind_relations, join_groups
from rlss_env._planning.search.impossible import contradict_each_other, contradiction_in, exceeds_room, most_in_the_way
from rlss_env._planning.search.items import ItemSampler, RoomVocabulary, Unplannable, in_order, meanings_in
from rlss_env._scene import Room
from substructures import InputError
from substructures._rules import MAX_PIECES, essentials_in_words, size_faults

DENSITIES = {"sparse": 0.6, "normal": 1.0, "full": 1.5}
# A step tries one list of poses. Budgets count steps, not seconds, so that a seed gives the same result on any machine.
_BUDGET, _SHORT_BUDGET, _STEPS_PER_ITEM = 3500, 300, 10
# The share of the budget that is kept for layouts in which pieces leave their natural groups.
_UNGROUPED = 0.3
# The first attempts use only the rule book's poses.
_RULE_BOOK_ATTEMPTS, _CUTTING_ATTEMPTS, _LINED_UP_ATTEMPTS = 2, 6, 6
# The most short searches that are run to find out which wishes conflict.
_CONFLICT_SEARCHES = 16


def _with_only(brief: Brief, wishes: Sequence[Wish]) -> Brief:
    """The brief with only these of its wishes."""
    return Brief(
        tuple(wish for wish in wishes if isinstance(wish, Count)),
        tuple(wish for wish in wishes if isinstance(wish, Exclusion)),
        tuple(wish for wish in wishes if isinstance(wish, Edge)),
        brief.density,
    )


@lru_cache(maxsize=256)
def _vocabulary_of(task: Task) -> RoomVocabulary:
    return RoomVocabulary(task.in_force, task.book.catalog)


class Planner:
    def __init__(self, task: Task) -> None:
        self._task, self.vocabulary = task, _vocabulary_of(task)
        self._batch = cache(self._new_batch)

    def _new_batch(self, further: frozenset[str]) -> RoomBatch:
        """A batch of one room, whose rule book is extended by the `further` categories."""
        task, rules = self._task, self.vocabulary.extended(further)
        for fault in size_faults(rules):
            raise InputError(f"The brief adds {', '.join(sorted(further))} to the {rules.room_type} rule book. {fault}")
        return RoomBatch(Task(rules, actions="object", catalog=task.catalog, split=task.split), 1)

    def start(
        self, room: Room, brief: Brief, key: tuple[int, ...], hurry: bool = False, only_wishes: bool = False
    ) -> Start | None:
        """A start with the room's given pieces and then the planned ones, or None if the search finds no layout.

        With `only_wishes`, no important object and no member of a substructure is added.
        """
        excluded = self.vocabulary.excluded(brief)
        if any(piece.category in excluded for piece in room.pieces):
            return None
        try:
            planned = self._search(room, brief, excluded, key, _SHORT_BUDGET if hurry else _BUDGET, only_wishes)
        except Unplannable:
            return None
        return Start(planned, excluded, DENSITIES[brief.density]) if planned else None

    def _search(
        self,
        room: Room,
        brief: Brief,
        excluded: frozenset[str],
        key: tuple[int, ...],
        budget: int,
        only_wishes: bool = False,
    ) -> Room | None:
        if contradict_each_other(brief.edges):
            raise Unplannable
        meanings, most = meanings_in(brief, self.vocabulary).values(), self.vocabulary.rules.maximum
        meant = {category for categories in meanings for category in categories}
        # What the rule book switches off is placed only if a name can mean nothing else.
        off = {name for names in meanings if all(most.get(each) == 0 for each in names) for name in names}
        batch = self._batch(frozenset(meant - self.vocabulary.own | off))
        book, state = batch.task.book, batch.states[0]
        left_out = excluded.union(batch.task.in_force.without)
        assets = {name: book.catalog.assets[name] for name in book.categories if name not in left_out}
        sizes = {name: each[0].size[0] * each[0].size[1] for name, each in assets.items() if each}
        sampler = ItemSampler(brief, room.pieces, self.vocabulary, batch.task.in_force, set(sizes))
        architecture = architecture_of(room.outline)
        to_site = site_frame(room.outline).to_site
        floor = shapely.Polygon(
            list(map(to_site, room.outline.polygon)), [list(map(to_site, x)) for x in room.outline.holes]
        )
        shapely.prepare(floor)
        failures: Counter[str] = Counter()
        kept_back = _UNGROUPED * budget
        for number in range(budget):
            items, rng = sampler.items(Random(f"{key} {number}"), only_wishes), np.random.default_rng([*key, number])
            bind_relations(items)
            if budget > kept_back:
                join_groups(items, meant)
            # Sample the items first: that raises `Unplannable` if no other room could meet the brief either.
            if number == 0 and exceeds_room(room, brief, self.vocabulary, book.catalog):
                return None
            batch.seed(0, *key, number)
            batch.restart_in({0: Start(room, excluded)})
            if not batch.reports["walkable"][0] or len(items) > MAX_PIECES:
                return None
            limits = self._lift_limits(batch, number)
            attempt = Attempt(batch, items, architecture, floor, self.vocabulary, rng, number >= _RULE_BOOK_ATTEMPTS)
            # Joinery that is cut to fit takes space from later pieces, so every other attempt leaves it as it is sold.
            attempt.cuts = number % 2 == 0 or number < _CUTTING_ATTEMPTS
            # A piece that is only partly under a window meets that wish too, but is the last resort.
            attempt.lines_up = number < _LINED_UP_ATTEMPTS
            attempt.adds_seats = not only_wishes
            order = in_order(items, sizes, failures)
            if attempt.given_fit() and attempt.place(order, _STEPS_PER_ITEM * len(order)) is None:
                state["maximum"], state["rivalry"] = limits, -1
                if not only_wishes:
                    attempt.complete()
                return batch.placed(0)
            failures.update([attempt.stuck_at.category] if attempt.stuck_at else [])
            budget -= max(attempt.steps, _SHORT_BUDGET // 10)
            if budget <= 0:
                break
        return None

    @staticmethod
    def _lift_limits(batch: RoomBatch, attempt: int) -> np.ndarray:
        """Lift the rule book's maxima and its exclusive groups, since a wish overrides both. Return the maxima.

        Every attempt but the first also samples other models for each category.
        """
        state, count = batch.states[0], len(batch.task.book.categories)
        limits, categories = state["maximum"].copy(), batch.task.book.record[0]["categories"][:count]
        state["maximum"], state["rivalry"] = np.where(limits > 0, MAX_PIECES, 0), 0
        if attempt:
            sizes = np.random.default_rng(int(state["seed"])).random((count, 2)) * categories["assets"][:, None]
            ranks = np.column_stack([np.sort(sizes.astype(int))[:, ::-1], np.zeros(count, int)])
            state["candidates"][:count] = np.where(
                categories["assets"][:, None] > 0, categories["first_asset"][:, None] + ranks, NONE
            )
        return limits

    def conflict(self, room: Room, brief: Brief, key: tuple[int, ...]) -> BriefError:
        """Explain a failure by a small set of wishes that still fails.

        Wishes are dropped for as long as the rest still fails: first half of them at a time, then ever fewer.
        """
        if contradict_each_other(brief.edges):
            return BriefError(f"no room can meet {self._in_words(contradiction_in(brief.edges))}")
        kept, size, searches = list(brief.wishes), max(len(brief.wishes) // 2, 1), _CONFLICT_SEARCHES
        while size and searches:
            first = 0
            while first < len(kept) and searches:
                rest, searches = kept[:first] + kept[first + size :], searches - 1
                if self.start(room, _with_only(brief, rest), key, hurry=True):
                    first += size
                else:
                    kept = rest
            size //= 2
        # The short searches may have given up too soon, so confirm their result with a full one.
        if len(kept) < len(brief.wishes) and self.start(room, _with_only(brief, kept), key):
            kept = list(brief.wishes)
        beside = essentials_in_words(self._task.in_force) + " and the given objects" * bool(room.pieces)
        short = _with_only(brief, kept)
        culprit = most_in_the_way(
            room.outline, lambda x: bool(self.start(Room(x, room.pieces), short, key, hurry=True))
        )
        if not kept:
            return BriefError(f"no layout was found that holds {beside}{culprit}")
        if self._is_unplannable(room, short):
            return BriefError(f"no room with {beside} can meet {self._in_words(kept)}")
        return BriefError(f"with {beside}, no layout was found that meets {self._in_words(kept)}{culprit}")

    def _is_unplannable(self, room: Room, brief: Brief) -> bool:
        try:
            self._search(room, brief, self.vocabulary.excluded(brief), (0,), 1)
        except Unplannable:
            return True
        return False

    def _in_words(self, wishes: Sequence[Wish]) -> str:
        asked = "these wishes together" if len(wishes) > 1 else "this wish"
        return f"{asked}: {'; '.join(map(str, wishes))}{self.vocabulary.note_on_models(wishes)}"
