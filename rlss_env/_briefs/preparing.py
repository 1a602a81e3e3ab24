"""From what a user brings to the start of an episode, and from its end to a room that is known to meet the brief."""

from functools import cached_property
from random import Random

from msgspec.structs import replace

from rlss_env._briefs.check import check_brief
from rlss_env._briefs.given import adopt, as_exported
from rlss_env._briefs.planner import Planner
from rlss_env._briefs.types import Brief, BriefError, Count, Wish
from rlss_env._calibration import Scorer
from rlss_env._envs.task import Task
from rlss_env._houses.wished_objects import add_small_objects
from rlss_env._kernel.starts import Start
from rlss_env._scene.types import Room
from substructures import InputError
from substructures._names import one


class Preparer:
    def __init__(self, task: Task) -> None:
        self._task, self.planner = task, Planner(task)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self._task.rules)

    def adopt(self, room: Room) -> Room:
        return adopt(room, self._scorer, self._task.rules, self._task.book.catalog) if room.pieces else room

    def small(self, brief: Brief) -> tuple[Count, ...]:
        return tuple(count for count in brief.counts if not self.planner.vocabulary.is_category(count.name))

    def furniture_of(self, brief: Brief) -> Brief:
        """Without the counts of small objects, which go onto the furniture once that stands."""
        room_type = self._task.rules.room_type
        if brief.room_type not in (None, room_type):
            raise InputError(
                f"The brief is for {one(brief.room_type)}, not {one(room_type)}. Remove its room_type to use it here."
            )
        return replace(brief, counts=tuple(count for count in brief.counts if count not in self.small(brief)))

    def start(self, room: Room, brief: Brief, key: tuple[int, ...], hurry: bool = False) -> Start | None:
        return self.planner.start(self.adopt(room), self.furniture_of(brief), key, hurry)

    def conflict(self, room: Room, brief: Brief, key: tuple[int, ...]) -> BriefError:
        return self.planner.conflict(self.adopt(room), self.furniture_of(brief), key)

    def finish(self, room: Room, brief: Brief, key: tuple[int, ...]) -> tuple[Room, list[Wish]]:
        """The room with the small objects that were asked for, and the wishes that the check finds unmet."""
        [room] = add_small_objects(
            (as_exported(room, self._task.book.catalog),),
            self.small(brief),
            Random(str(key)),
            self._task.split,
        )
        return room, [
            wish
            for wish, is_met in check_brief(room, brief, categories=self._task.book.catalog.categories)
            if not is_met
        ]
