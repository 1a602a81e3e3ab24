"""Giving each want a place, asking each room for its share, and moving on what is not met."""

from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property

from msgspec.structs import replace

from agents._pipelines.furnishing import AgentFor, Request
from agents._pipelines.needs.home import Home
from agents._pipelines.needs.lacks import Lack, lacks_of
from agents._pipelines.needs.places import Chosen, Place
from agents._pipelines.needs.sleeping import BEDS
from agents._pipelines.needs.things import FRIDGE, STOVE, TABLE, WARDROBES, WASHER, WORKTOP, Thing
from agents._pipelines.needs.wants import has_a_laundry, kitchen_pieces, wants_of
from agents._pipelines.needs.washing import Washing
from agents._pipelines.parts import Part, as_type
from rlss_env._fitting_out import is_a_kitchen, lacking_in
from rlss_env._home import Household
from rlss_env._planning import Exclusion
from rlss_env._scene import Room, has_tags
from substructures._catalogs import record, room_is

NEEDS_THE_DESIGNER = (
    "Only the agent of Design provides for a household. "
    "Leave out --edition, --library, and any --agent that was not trained on the task design."
)


class Needs:
    """The needs of one home. Rooms are named by their index in `rooms`, and those with no request stay as they are."""

    def __init__(
        self,
        rooms: Sequence[Room],
        requests: Mapping[int, Request],
        agent_for: AgentFor,
        household: Household | None = None,
        may_be_whole: bool = True,
    ) -> None:
        self._home, self.household = Home(rooms, requests, agent_for, may_be_whole), household
        self._washing = Washing(self._home)
        self._tried: set[tuple[Thing, int, Place]] = set()

    @cached_property
    def _chosen(self) -> Chosen:
        return self._choose()

    @property
    def is_whole(self) -> bool:
        return self._home.is_whole

    @property
    def is_designed(self) -> bool:
        return self._home.is_designed

    def for_household(self, household: Household) -> "Needs":
        other = copy(self)
        other.household, other._tried = household, set()
        other._chosen = other._choose()
        return other

    def _choose(self) -> Chosen:
        chosen = Chosen()
        for want in wants_of(self._home, self._washing, self.household, chosen):
            open_ = (place for place in want.places if (want.thing, want.number, place) not in self._tried)
            if place := next(open_, None):
                chosen[want.thing, want.number] = want, place
        return chosen

    def request(self, index: int) -> Request:
        """The room's request, with what the home wants of it."""
        home, chosen = self._home, self._chosen
        if index not in home.players:
            return home.requests[index]
        request, places = home.requests[index], [place for _, place in chosen.in_room(index)]
        part = self._part(index, chosen)
        left_out = [*(name for place in places for name in place.without), *self._left_to_others(index, part)]
        brief, room = home.briefs[index], request.room
        brief = replace(brief, exclusions=(*brief.exclusions, *map(Exclusion, dict.fromkeys(left_out))))
        if part.kind:
            brief = replace(brief, room_type=None)
            if index in chosen.rooms_with(STOVE):
                # Fitting out completes a kitchen only in a room that is for cooking.
                room = as_type(room, part.kind)
        return request._replace(
            room=room,
            brief=brief,
            part=part,
            needed=tuple(name for place in places for name in place.asked),
            welcome=next((place.welcome for place in places if place.welcome), None),
            needs_a_bed=index in chosen.rooms_with(*BEDS),
        )

    def _part(self, index: int, chosen: Chosen) -> Part:
        if not self._home.is_designed:
            return Part()
        home, places, without = self._home, [place for _, place in chosen.in_room(index)], list[str]()
        kind = chosen.kind_of(index) or home.kind(index)
        cooks = index in chosen.rooms_with(STOVE, WORKTOP)
        if index in self._washing.rooms:
            kind, without = self._washing.part_of(index, chosen)
        elif cooks:
            is_elsewhere = index in chosen.rooms_with(STOVE) and index not in chosen.rooms_with(FRIDGE)
            without = list(FRIDGE.categories) * (is_elsewhere and not home.has(index, FRIDGE))
        elif room_is(kind, "cooking") and (
            kind != home.kind(index) or (chosen.rooms_with(STOVE) and not home.has(index, WORKTOP))
        ):
            without = [name for name in kitchen_pieces() if name not in WASHER.categories]
        if room_is(kind, "sleeping") and home.closets(index):
            without += WARDROBES
        agent = home.agent_for(kind)
        assert agent
        asked = [name for place in places for name in place.asked]
        known = [name for name in without if agent.rules.maximum.get(name) and name not in asked]
        return Part(
            None if kind == home.outlines[index].room_type else kind,
            frozenset(name for name in known if not home.is_asked_for(index, name)),
            tuple(place.must for place in places if place.must and not self._is_sure(kind, place.must)),
            tuple(dict.fromkeys(name for name in asked if not agent.rules.maximum.get(name))),
            max((place.seats for place in places), default=0),
            any(place.in_a_row for place in places),
        )

    def _is_sure(self, kind: str, names: tuple[str, ...]) -> bool:
        agent = self._home.agent_for(kind)
        return bool(agent and any(set(group) <= set(names) for group in agent.rules.important))

    def _left_to_others(self, index: int, part: Part) -> Iterator[str]:
        """A home has one dining table, one kitchen, one washing machine and one dryer."""
        home, chosen = self._home, self._chosen
        agent = home.agent_for(part.kind or home.kind(index))
        is_important = agent and any(TABLE.includes(record(x)) for group in agent.rules.important for x in group)
        if not (is_important or index in chosen.rooms_with(TABLE) or home.has(index, TABLE)):
            yield from (name for name in home.allowed(index, TABLE, part.kind) if name == TABLE.categories[0])
        room = home.requests[index].room
        is_a_bar = is_a_kitchen(room) and not (home.has(index, STOVE) or home.is_for(index, "cooking"))
        if is_a_bar and index not in chosen.rooms_with(STOVE) and home.any_is_for("cooking"):
            yield from (name for name in lacking_in(room) if not home.is_asked_for(index, name))
        is_there = any(home.has(k, WASHER) for k in range(len(home.rooms)))
        is_settled = has_a_laundry(home) or (is_there and home.is_designed)
        if is_settled and not (index in chosen.rooms_with(WASHER) or home.has(index, WASHER)):
            yield from home.allowed(index, WASHER, part.kind)
        others = (piece for k, each in home.requests.items() if each.own for piece in home.given(k))
        brought = {piece.category for piece in others if has_tags(piece, "laundry", "appliance")}
        yield from (name for name in sorted(brought) if not home.is_asked_for(index, name))

    def is_served_by(self, index: int, room: Room | None) -> bool:
        """Whether this furniture meets all that the home wants of the room."""
        return room is not None and all(want.is_met_by(room.pieces) for want, _ in self._chosen.in_room(index))

    def review(self, results: Mapping[int, Room | None]) -> list[int]:
        """Move on what these rooms have no place for. Return the rooms that must now be furnished again.

        A room gives up one want at a time, the least urgent first. None stands for a room that failed.
        """
        old, in_vain, again = self._chosen, set[tuple[Thing, int, Place]](), set[int]()
        for index, room in results.items():
            wants = old.in_room(index)
            unmet = [(x, place) for x, place in wants if (not x.is_met_by(room.pieces) if room else place.is_firm)]
            # What is merely welcome has not been in the way of anything.
            going = [pair for pair in unmet if pair[1].welcome] or unmet[-1:]
            in_vain |= {(want.thing, want.number, place) for want, place in going}
            # A table with too few seats must go, or the home would have two.
            has_a_spare = room is not None and any(x.thing is TABLE for x, _ in going) and TABLE.count(room.pieces)
            if going and (room is None or len(unmet) > len(going) or has_a_spare):
                again.add(index)
        if not in_vain:
            return []
        self._tried |= in_vain
        self._chosen = self._choose()
        for index in self._home.players.keys() - again:
            places = [{(x.thing, x.number, place) for x, place in each.in_room(index)} for each in (old, self._chosen)]
            before, after = self._part(index, old), self._part(index, self._chosen)
            if (before.kind, before.without) != (after.kind, after.without) or places[0] - in_vain != places[1]:
                again.add(index)
        return sorted(again)

    def lacks(self, rooms: Sequence[Room]) -> list[Lack]:
        """What the furnished home is short of."""
        return list(lacks_of(self._home, self.household, rooms))

    def cooks_elsewhere(self, rooms: Sequence[Room]) -> bool:
        """Whether the furnished home has a worktop, though none of the rooms that are meant for cooking has one."""
        kitchens = {k for k, outline in enumerate(self._home.outlines) if room_is(outline.room_type, "cooking")}
        with_worktop = {k for k, room in enumerate(rooms) if WORKTOP.count(room.pieces)}
        return bool(kitchens and with_worktop) and kitchens.isdisjoint(with_worktop)

    def moves(self, rooms: Sequence[Room]) -> Iterator[str]:
        """A sentence for each room that has been given a kitchen or a bed, though it is not meant for one."""
        home = self._home
        for want, place in self._chosen.values():
            is_odd = want.thing in (STOVE, *BEDS) and not room_is(
                home.outlines[place.room].room_type, "cooking" if want.thing is STOVE else "sleeping"
            )
            if is_odd and not home.has(place.room, WORKTOP) and want.is_met_by(rooms[place.room].pieces):
                what = "a kitchen" if want.thing is STOVE else "a bed"
                yield f"{home.outlines[place.room].id} was given {what}, since no other room has a place for it."
