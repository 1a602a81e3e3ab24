"""From a user's objects and brief to the start of an episode."""

from functools import cached_property

from msgspec.structs import replace

from rlss_env._geometry import widened
from rlss_env._kernel import Start
from rlss_env._mdp import Scorer, Task
from rlss_env._planning.brief import Brief, BriefError, Count
from rlss_env._planning.given import adopt
from rlss_env._planning.search.planner import Planner
from rlss_env._scene import Room
from substructures import InputError
from substructures._files import one


class Preparer:
    def __init__(self, task: Task) -> None:
        self.task, self.planner = task, Planner(task)

    @cached_property
    def _scorer(self) -> Scorer:
        return Scorer(self.task.rules)

    def adopt(self, room: Room) -> Room:
        room = Room(widened(room.outline, self.task.book.catalog.narrowest), room.pieces)
        return adopt(room, self._scorer, self.task.rules, self.task.book.catalog) if room.pieces else room

    def small(self, brief: Brief) -> tuple[Count, ...]:
        return tuple(count for count in brief.counts if not self.planner.vocabulary.is_category(count.name))

    def furniture_of(self, brief: Brief) -> Brief:
        """Without the counts of small objects, which go onto the furniture once that stands."""
        room_type = self.task.rules.room_type
        if brief.room_type not in (None, room_type):
            raise InputError(
                f"The brief is for {one(brief.room_type)}, not {one(room_type)}. Remove its room_type to use it here."
            )
        return replace(brief, counts=tuple(count for count in brief.counts if count not in self.small(brief)))

    def start(self, room: Room, brief: Brief, key: tuple[int, ...], hurry: bool = False) -> Start | None:
        return self.planner.start(self.adopt(room), self.furniture_of(brief), key, hurry)

    def conflict(self, room: Room, brief: Brief, key: tuple[int, ...]) -> BriefError:
        return self.planner.conflict(self.adopt(room), self.furniture_of(brief), key)
