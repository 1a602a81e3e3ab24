"""Turning a user's objects and brief into the start of an episode."""

from collections.abc import Sequence
from functools import cached_property
from random import Random

from msgspec.structs import replace

from rlss_env._geometry import widened
from rlss_env._kernel import Start
from rlss_env._mdp import Scorer, Task
from rlss_env._planning.brief import Brief, BriefError, Count, for_room
from rlss_env._planning.given import adopt
from rlss_env._planning.search.planner import DENSITIES, Planner
from rlss_env._scene import Room
from substructures import InputError
from substructures._files import one


class Preparer:
    """Prepares the episodes of one task. A `key` seeds the planner's search."""

    def __init__(self, task: Task) -> None:
        self.task, self.planner = task, Planner(task)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.task.rules)

    def adopt(self, room: Room) -> Room:
        """Widen the openings to the catalog's narrowest, and find given objects' categories, parents and models."""
        room = Room(widened(room.outline, self.task.narrowest), room.pieces)
        return adopt(room, self._scorer, self.task.in_force, self.task.book.catalog) if room.pieces else room

    def small(self, brief: Brief) -> tuple[Count, ...]:
        """The brief's counts of small objects, such as mugs, which no episode places."""
        vocabulary = self.planner.vocabulary
        return tuple(x for x in brief.counts if not vocabulary.is_planned(x.name) and not vocabulary.supplied(x.name))

    def furniture_of(self, brief: Brief) -> Brief:
        """The brief with only those counts that the planner must meet. The others are met after the furniture."""
        room_type = self.task.rules.room_type
        if brief.room_type not in (None, room_type):
            raise InputError(
                f"The brief is for {one(brief.room_type)}, not {one(room_type)}. Remove its room_type to use it here."
            )
        return replace(
            brief, counts=tuple(count for count in brief.counts if self.planner.vocabulary.is_planned(count.name))
        )

    def start(self, room: Room, brief: Brief, key: tuple[int, ...], hurry: bool = False) -> Start | None:
        """A start that meets the brief, or None if the planner finds none. `hurry` shortens the search."""
        return self.start_in(self.adopt(room), for_room(brief, room.outline), key, hurry)

    def start_in(self, room: Room, brief: Brief, key: tuple[int, ...], hurry: bool = False) -> Start | None:
        """As `start`, for a room that has been adopted, and its own brief."""
        if self.task.rules.edition and not (room.pieces or brief.counts or brief.edges):
            # There is nothing to plan, and the agent places the important objects better.
            excluded = self.planner.vocabulary.excluded(self.furniture_of(brief))
            if not any(excluded.issuperset(group) for group in self.task.in_force.important):
                return Start(room, excluded, DENSITIES[brief.density])
        start = self.planner.start(room, self.furniture_of(brief), key, hurry)
        return start and start._replace(wanted=self.planner.vocabulary.wanted(brief))

    def open_start(self, room: Room, brief: Brief, key: tuple[int, ...], own: Sequence[str] = ()) -> Start | None:
        """As `start_in`, but it places nothing: the brief's counts become `required`, for the agent of Design.

        None if only the planner can meet the brief, as it has relations, a large set of chairs, or more than the rule
        book allows.
        `own` has the category of each piece that the user brings, which counts as being there.
        """
        vocabulary, rules, rng = self.planner.vocabulary, self.task.in_force, Random(str(key))
        excluded, held = vocabulary.excluded(brief), [*(piece.category for piece in room.pieces), *own]
        if brief.edges or not excluded.isdisjoint(held) or any(map(excluded.issuperset, rules.important)):
            return None
        for count in sorted(self.furniture_of(brief).counts, key=lambda count: count.name not in rules.maximum):
            meanings = [name for name in vocabulary.meanings(count.name, False, excluded) if name in vocabulary.own]
            for _ in range(count.least - sum(vocabulary.stands_for(name, count.name) for name in held)):
                rivals = {x for group in rules.exclusive if set(held) & set(group) for x in group} - set(held)
                if not (open_ := [x for x in meanings if x not in rivals and held.count(x) < rules.maximum[x]]):
                    return None
                held.append(vocabulary.sample(open_, rng))
        asked = tuple(held[len(room.pieces) + len(own) :])
        if not own and any(self._outgrows_its_set(name, asked.count(name), held) for name in asked):
            return None
        return Start(room, excluded, DENSITIES[brief.density], vocabulary.wanted(brief), asked)

    def _outgrows_its_set(self, seat: str, count: int, held: Sequence[str]) -> bool:
        """Whether a table is to have more of these seats than it is sure to get. The agent stands the rest aside."""
        known = self.planner.vocabulary.record
        tables = [x for x in held for at in known(seat).companions_by("at") if known(x).rank_in(at) is not None]
        sure = max(entry.required.count(seat) for entry in self.task.in_force.substructures.values())
        return bool(tables) and count > max(sure, 1)

    def conflict(self, room: Room, brief: Brief, key: tuple[int, ...]) -> BriefError:
        """The error to raise after `start` has failed. It names the wishes that conflict."""
        return self.planner.conflict(self.adopt(room), self.furniture_of(for_room(brief, room.outline)), key)
