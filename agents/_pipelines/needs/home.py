"""A home before it is furnished: its rooms, who adjoins whom, and what each holds or may hold."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from agents._pipelines.belongings.meanings import meant_by
from agents._pipelines.furnishing import AgentFor, Request
from agents._pipelines.needs.things import BATH, BED, COT, SINK, TOILET, WORKTOP, Thing
from agents._pipelines.nurseries import categories_asked
from agents._policies import Designer, Player
from rlss_env._fitting_out import is_a_kitchen, lacking_in
from rlss_env._geometry import front_door
from rlss_env._planning import for_room
from rlss_env._scene import Piece, Room, has_tags, plan_of, record_of
from substructures._catalogs import Record, RoomTag, room_is, room_record
from substructures._sums import sum_in_order

# The square metres that a closet needs, to be of use as a wardrobe.
_SMALLEST_CLOSET = 0.4
_LIVING_ROOM = "living_room"


class Home:
    """Rooms are named by their index in `rooms`. Only those with a request are furnished, and the others stay.

    `may_be_whole` is false if the rooms are known not to be a home of their own.
    """

    def __init__(
        self, rooms: Sequence[Room], requests: Mapping[int, Request], agent_for: AgentFor, may_be_whole: bool = True
    ) -> None:
        self.rooms, self.requests, self.agent_for, self._may_be_whole = rooms, requests, agent_for, may_be_whole
        self.outlines = [requests[k].room.outline if k in requests else x.outline for k, x in enumerate(rooms)]
        self.plan = plan_of(rooms)
        self._kinds, self._areas = [x.room_type for x in self.outlines], [x.area for x in self.outlines]
        if (main := self._main_room()) is not None and self.is_whole and isinstance(agent_for(_LIVING_ROOM), Designer):
            self._kinds[main] = _LIVING_ROOM
        agents = {index: agent_for(self.kind(index)) for index in requests}
        self.players = {index: agent for index, agent in agents.items() if isinstance(agent, Player)}
        # Only the agent of Design can furnish a room as another type, or by a changed rule book.
        self.is_designed = bool(agents) and all(isinstance(x, Designer) for x in agents.values() if x)
        self.briefs = {index: for_room(each.brief, each.room.outline) for index, each in requests.items()}
        self._held = [self._records_in(index) for index in range(len(rooms))]
        self._excluded = {k: x.preparer.planner.vocabulary.excluded(self.briefs[k]) for k, x in self.players.items()}

    def _main_room(self) -> int | None:
        """Where all rooms to live in are called bedrooms, the one that is passed through is the living room."""
        bedrooms = [k for k in self.requests if self.is_for(k, "sleeping")]
        free = [k for k in bedrooms if not any(record_of(piece).is_slept_in for piece in self.given(k))]
        if len(bedrooms) < 2 or self.any_is_for("cooking", "sitting"):
            return None

        def merit(index: int) -> tuple[bool, int, float]:
            beside = sum(not self.is_for(k, "storage", "outdoors") for k in self.neighbours[index])
            return any(has_tags(piece, "worktop") for piece in self.given(index)), beside, self.area(index)

        return max(free, key=merit, default=None)

    def kind(self, index: int) -> str:
        """The room's type, as far as its needs go."""
        return self._kinds[index]

    def area(self, index: int) -> float:
        return self._areas[index]

    def is_for(self, index: int, *tags: RoomTag) -> bool:
        return room_is(self.kind(index), *tags)

    def tagged(self, *tags: RoomTag) -> list[int]:
        """The rooms to furnish that have one of these tags, largest first."""
        return sorted((index for index in self.players if self.is_for(index, *tags)), key=lambda k: -self.area(k))

    def meant_for(self, purpose: str) -> list[int]:
        rooms = (index for index in self.players if room_record(self.kind(index)).purpose == purpose)
        return sorted(rooms, key=lambda index: -self.area(index))

    def given(self, index: int) -> tuple[Piece, ...]:
        """The pieces that stand in the room, and those that the user brings for it."""
        if index not in self.requests:
            return self.rooms[index].pieces
        request = self.requests[index]
        return (*request.room.pieces, *(meant_by(each, self.kind(index), {}) for each in request.own))

    def _records_in(self, index: int) -> list[Record]:
        held = list(map(record_of, self.given(index)))
        if index not in self.players or not self.briefs[index].wishes:
            return held
        vocabulary = self.players[index].preparer.planner.vocabulary
        asked = Counter(categories_asked(self.briefs[index], vocabulary))
        for count in self.briefs[index].counts:
            asked |= Counter(dict.fromkeys(vocabulary.meanings(count.name, False, frozenset())[:1], count.least))
        asked -= Counter(each.name for each in held)
        return held + [vocabulary.record(name) for name in sorted(asked.elements())]

    def has(self, index: int, thing: Thing) -> int:
        """How many the room holds already, or is to get from the brief or from the user."""
        return sum(map(thing.includes, held)) if (held := self._held[index]) else 0

    @cached_property
    def has_a_sink(self) -> bool:
        """Whether a kitchen that is there already has one, under whatever name."""
        return any(is_a_kitchen(room) and SINK.categories[0] not in lacking_in(room) for room in self.rooms)

    def is_asked_for(self, index: int, category: str) -> bool:
        """As `has`, for one category."""
        return any(each.name == category for each in self._held[index])

    def total(self, thing: Thing) -> int:
        """How many there are indoors."""
        return sum(self.has(k, thing) for k in range(len(self.rooms)) if not self.is_for(k, "outdoors"))

    def allowed(self, index: int, thing: Thing, kind: str | None = None, as_guest: bool = False) -> tuple[str, ...]:
        """The thing's categories that the room may get, if it is furnished as this `kind`."""
        agent = self.players[index] if kind is None else self.agent_for(kind)
        if not isinstance(agent, Player):
            return ()
        rules, own = agent.rules, agent.preparer.planner.vocabulary.own
        models = agent.task.book.catalog.assets
        names = (name for name in thing.categories if models.get(name) and name not in self._excluded[index])
        return tuple(name for name in names if as_guest or (name in own and rules.maximum[name]))

    def is_ruled_out(self, thing: Thing) -> bool:
        """Whether a brief keeps it out of some room that is meant for it."""
        for index, names in (pair for pair in self._excluded.items() if pair[1]):
            own = self.players[index].preparer.planner.vocabulary.own.intersection(thing.categories)
            if names.issuperset(own or thing.categories):
                return True
        return False

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """For each room, those that its doors and open edges lead to."""
        found: list[dict[int, None]] = [{} for _ in self.rooms]
        for portal in self.plan.portals:
            if portal.behind is not None:
                found[portal.room][portal.behind] = None
        return list(map(list, found))

    def closets(self, index: int) -> list[int]:
        """The rooms for storage that open into this one alone."""
        beside = (k for k in self.neighbours[index] if self.is_for(k, "storage") and self.area(k) >= _SMALLEST_CLOSET)
        return [k for k in beside if self.neighbours[k] == [index]]

    @cached_property
    def indoor_area(self) -> float:
        return sum_in_order(self.area(k) for k in range(len(self.rooms)) if not self.is_for(k, "outdoors"))

    def any_is_for(self, *tags: RoomTag) -> bool:
        return any(self.is_for(index, *tags) for index in range(len(self.rooms)))

    @property
    def staying(self) -> list[int]:
        return [k for k in range(len(self.rooms)) if k not in self.requests]

    def _is_private_and_furnished(self, index: int) -> bool:
        """A bedroom or a bathroom that is in use. If it stays as it is, the other rooms must still cook and dine."""
        is_private = not (self.is_for(index, "cooking", "sitting") or self.has(index, WORKTOP))
        return is_private and any(self.has(index, thing) for thing in (BED, COT, TOILET, BATH))

    @cached_property
    def is_whole(self) -> bool:
        """Whether the rooms are all of a home. One floor of a house is not, nor is a bedroom with its bathroom."""
        staying = (k for k in self.staying if not self._is_private_and_furnished(k))
        if not self._may_be_whole or any(self.is_for(k, "sleeping", "cooking", "washing", "sitting") for k in staying):
            return False
        if not (self.any_is_for("washing") and self.any_is_for("sleeping", "sitting")):
            return False
        if self.any_is_for("sleeping") and self.any_is_for("cooking"):
            return True
        pieces = [piece for room in self.rooms for piece in room.pieces]
        if len({x.level for x in self.outlines}) == 1 and any(piece.category == "stairs" for piece in pieces):
            return False
        if self.any_is_for("sitting") or any(has_tags(piece, "worktop") for piece in pieces):
            return True
        return len(self.rooms) > 2 and (
            sum(self.is_for(k, "sleeping") for k in self.requests) == 1 or front_door(self.plan) is not None
        )
