"""ProcTHOR's pipeline, with an agent in place of its floor-object stage."""

from collections.abc import Collection, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from random import Random
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import replace

from agents._pipelines.furnishing import Furnished, Request, furnish_requests
from agents._pipelines.houses.dining import add_dining_sets, has_a_dining_room, places_for_a_table, without_a_table
from agents._pipelines.houses.reach import culprits, with_doors_opening_in, with_ways_past_doors
from agents._pipelines.houses.stages import HouseStages, Rooms, empty_house, stages_for
from agents._pipelines.needs import MOST_SEATS, NEEDS_THE_DESIGNER, Lack, Needs, draw_household, provided_for
from agents._pipelines.parts import as_type
from agents._policies import Agent, Designer, as_player
from rlss_env._geometry import without_wells
from rlss_env._home import House, Household
from rlss_env._houses import HouseSpec, Setup, built_in_specs, impossible_in, settle_brief, share_out, with_bedrooms
from rlss_env._pipelines import HouseError
from rlss_env._planning import NO_WISHES, Brief, RoomVocabulary
from rlss_env._scene import Room
from substructures import InputError
from substructures._catalogs import Split, load_catalog, room_is, tagged
from substructures._files import canonical, suggest
from substructures._garbage import without_collection

_ATTEMPTS_PER_ROOM, _DRAWS_TOGETHER, _DRAWS_PER_HOUSE = 3, 4, 60
# A room of a home may first be tried with what the home asks of it, and then with less.
_ATTEMPTS_IN_A_HOME = 6
# How often rooms of one draft are furnished again, and how many drafts of a home are dropped for lack of a table
# or of a usable kitchen.
_REPAIRS, _PARTICULAR_DRAWS = 3, 20
_DRAWS_IN_A_MANNER, _MOST_STOREYS = 3, 3

_Result = TypeVar("_Result")
# Work on one house. It yields rooms to furnish, or its rooms and key for a dining set, and is sent the results.
_Work = Generator[list[Request] | tuple[Rooms, int], Any, _Result]


class _Draft(NamedTuple):
    """An empty house. It has a `ceiling_height` if its windows or stairs needed one, and `needs` if it is a home."""

    spec: HouseSpec
    rng: Random
    key: int
    requests: list[Request]
    ceiling_height: float | None
    is_particular: bool
    needs: Needs | None = None


class _Fault(NamedTuple):
    """Why a draft failed, and the rooms that may mend it if they are furnished again, with a `needed` piece."""

    reason: str
    rooms: Sequence[int] = ()
    needed: tuple[str, ...] = ()


class Built(NamedTuple):
    """A house, and a sentence on each of its rooms that lacks what the goal requires.

    `notes` are about its household or the user's plan that it has, and `left_out` about the plans that were no good.
    Both may be repeated.
    """

    house: House
    shortfalls: list[str]
    notes: Sequence[str] = ()
    left_out: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Builder:
    """Builds houses by number. House i depends only on these fields and on i. A room type with no agent stays empty."""

    seed: int = 0
    split: Split = "train"
    setup: Setup = field(default_factory=Setup)
    specs: Sequence[HouseSpec] = field(default_factory=built_in_specs)
    storeys: int = 1
    household: Household | None = None
    stages: HouseStages = field(default_factory=HouseStages)
    agents: Mapping[str, Agent]
    brief: Brief = NO_WISHES

    def __post_init__(self) -> None:
        load_catalog("thor", self.split)
        check_storeys(self.storeys)
        if self.household and not self._is_designed:
            raise InputError(NEEDS_THE_DESIGNER)
        if self.household and not self.setup.style.is_home:
            raise InputError("A household needs a home of real size. Pass --scale real.")
        kinds = {kind for spec in self.specs for kind in spec.room_types}
        object.__setattr__(self, "brief", checked_brief(self.brief, kinds))

    def _vocabularies(self, room_types: Iterable[str]) -> list[RoomVocabulary]:
        return [as_player(self.agents[kind]).preparer.planner.vocabulary for kind in room_types if kind in self.agents]

    @cached_property
    def _is_designed(self) -> bool:
        return bool(self.agents) and all(isinstance(agent, Designer) for agent in self.agents.values())

    @cached_property
    def _possible_specs(self) -> Sequence[HouseSpec]:
        specs = _suiting(self.specs, self.household) if self.household else self.specs
        if not self.brief.wishes:
            return specs
        faults = [impossible_in(self.brief, self._vocabularies(spec.room_types)) for spec in specs]
        if all(faults):
            fewest = min(faults, key=len)
            note = self._vocabularies(self.agents)[0].note_on_models(fewest)
            raise HouseError(f"No house of these rooms can meet: {'; '.join(map(str, fewest))}{note}.")
        return [spec for spec, fault in zip(specs, faults, strict=True) if not fault]

    @without_collection()
    def build(self, numbers: Sequence[int]) -> list[Built]:
        """A house that fails is drawn again with the same spec, so that failures do not skew the specs' odds."""
        houses = []
        together = self._run([self._house(number, range(_DRAWS_TOGETHER)) for number in numbers])
        for number, house in zip(numbers, together, strict=True):
            # Continue one house at a time, so that an impossible request fails after one house's draws.
            if isinstance(house, str):
                [house] = self._run([self._house(number, range(_DRAWS_TOGETHER, _DRAWS_PER_HOUSE))])
            if isinstance(house, str):
                raise HouseError(f"House {number}: {house}. Ask for less, or for larger rooms.")
            houses.append(house)
        return houses

    def _run(self, works: list[_Work[Built | str]]) -> list[Built | str]:
        """In each round, what all houses are waiting for is done in one batch, however far each has come."""
        results: dict[int, Built | str] = {}
        answers: dict[int, Any] = dict.fromkeys(range(len(works)))
        attempts = _ATTEMPTS_IN_A_HOME if self.setup.style.is_home and self._is_designed else _ATTEMPTS_PER_ROOM
        while answers:
            asked = {}
            for k, answer in answers.items():
                try:
                    asked[k] = works[k].send(answer)
                except StopIteration as end:
                    results[k] = end.value
            requests = {k: each for k, each in asked.items() if isinstance(each, list)}
            furnished = iter(furnish_requests([*chain(*requests.values())], self.agents.get, attempts, hurry=True))
            answers = {k: list(islice(furnished, len(each))) for k, each in requests.items()}
            if dining := {k: each for k, each in asked.items() if isinstance(each, tuple)}:
                houses, keys = map(list, zip(*dining.values(), strict=True))
                answers |= zip(dining, self.stages.add_dining_sets(houses, keys, self.split), strict=True)
        return [results[k] for k in range(len(works))]

    def _house(self, number: int, draws: range) -> _Work[Built | str]:
        for draw in draws:
            result = yield from self._finish(draft := self._draft(number, draw))
            if isinstance(result, Built):
                return result
            reason = result.reason
        return f"{_DRAWS_PER_HOUSE} draws of the spec {draft.spec.name!r} failed. In the last, {reason}"

    def _random(self, *key: int) -> Random:
        # The split is part of the seed, so that no test house has the floor plan of a training house.
        return Random(f"{self.seed} {self.split} {key}")

    def _spec(self, number: int, draw: int) -> HouseSpec:
        """Rooms that were drawn in the manner of real homes may be too few or too small, so others take their turn."""
        specs = self._possible_specs
        turn = draw // _DRAWS_IN_A_MANNER if specs[0].manner else 0
        return self._random(number).choices(specs, [spec.weight for spec in specs], k=1 + turn)[-1]

    def _draft(self, number: int, draw: int) -> _Draft:
        spec, rng = self._spec(number, draw), self._random(number, draw)
        name = house_name(number)
        empty, ceiling_height = empty_house(self.stages, spec, self.setup, self.storeys, self.split, rng, name)
        briefs = self._briefs(empty, rng)
        key = rng.getrandbits(64)
        requests = [Request(room, (key, k), brief) for k, (room, brief) in enumerate(zip(empty, briefs, strict=True))]
        needs = self._needs(requests, Random(key)) if spec.style.is_home and self._is_designed else None
        is_particular = spec.style.is_home and draw < _PARTICULAR_DRAWS
        return _Draft(spec, rng, key, requests, ceiling_height, is_particular, needs)

    def _needs(self, requests: list[Request], rng: Random) -> Needs:
        rooms = [each.room for each in requests]
        needs = Needs(rooms, dict(enumerate(requests)), self.agents.get, self.household)
        is_drawn = needs.is_whole and not self.household
        return needs.for_household(draw_household([room.outline for room in rooms], rng)) if is_drawn else needs

    def _briefs(self, rooms: Rooms, rng: Random) -> list[Brief]:
        """Each room's share of the house's brief. With a dining room, the living room gets no table."""
        kinds, briefs = [room.outline.room_type for room in rooms], [Brief(rooms=self.brief.rooms)] * len(rooms)
        if self.brief.wishes:
            served = [index for index, kind in enumerate(kinds) if kind in self.agents]
            vocabularies = self._vocabularies(kinds[index] for index in served)
            shares = share_out(self.brief, vocabularies, [rooms[index].outline.area for index in served], rng)
            for index, share in zip(served, shares, strict=True):
                briefs[index] = share
        return [
            without_a_table(brief) if has_a_dining_room(kind, kinds, self.agents) else brief
            for kind, brief in zip(kinds, briefs, strict=True)
        ]

    def _finish(self, draft: _Draft) -> _Work[Built | _Fault]:
        """Furnish and dress a draft. In a home, the rooms that spoil it are furnished again, which costs less."""
        mends, needs, rooms, lacks = self.setup.makes_homes, draft.needs, dict[int, Room](), dict[int, str | None]()
        fault = (self._checks_plans and self._blocked_when_empty(draft)) or _Fault("", range(len(draft.requests)))
        for repair in range(1 + _REPAIRS * mends):
            if not fault.rooms:
                break
            for index, result in (yield from self._furnish(draft, fault, repair)).items():
                if result.room and not (repair and needs and not needs.is_served_by(index, result.room)):
                    own, drawn = result.room.outline, draft.requests[index].room.outline
                    drawn = replace(drawn, borrowed=own.borrowed, room_type=own.room_type)
                    rooms[index] = Room(drawn, result.room.pieces) if mends else result.room
                    lacks[index] = result.reason and f"{drawn.id} ({drawn.room_type}): {result.reason}"
                elif index not in rooms:
                    return _Fault(f"the {result.outline.room_type} was not furnished: {result.reason}")
            furnished = tuple(rooms.values()) if self._repairs_tables else (yield tuple(rooms.values()), draft.key)
            if isinstance(house := self._complete(draft, furnished, repair), House):
                short = needs.lacks(house.rooms) if needs and self.household else []
                notes = [f"In some houses, {each.clause}" for each in short if each.is_unavoidable]
                return Built(house, list(filter(None, lacks.values())), notes)
            fault = house
        return fault

    def _furnish(self, draft: _Draft, fault: _Fault, repair: int) -> _Work[dict[int, Furnished]]:
        """The results by room. At first, what a room has no place for moves on to other rooms."""
        results, waiting = dict[int, Furnished](), fault.rooms
        while waiting:
            results |= zip(waiting, (yield [self._request(draft, k, fault, repair) for k in waiting]), strict=True)
            waiting = draft.needs.review({k: results[k].room for k in waiting}) if draft.needs and not repair else ()
        return results

    def _request(self, draft: _Draft, index: int, fault: _Fault, repair: int) -> Request:
        request = draft.needs.request(index) if draft.needs else draft.requests[index]
        is_designed = isinstance(self.agents.get(request.room.outline.room_type), Designer)
        if is_designed and fault.needed:
            request = request._replace(needed=fault.needed)
        request = request._replace(key=(*request.key, repair)) if repair else request
        if self.setup.fits_plans and (repair or self.setup.for_thor):
            request = with_ways_past_doors(request, self.setup.for_thor)
        return with_doors_opening_in(request) if self.setup.makes_homes else request

    @cached_property
    def _repairs_tables(self) -> bool:
        return self.setup.makes_homes and self.stages.add_dining_sets is add_dining_sets

    def _complete(self, draft: _Draft, rooms: Rooms, repair: int) -> House | _Fault:
        """Run the stages after the floor furniture. `repair` counts how often rooms were furnished again."""
        stages, rng, split = stages_for(self.stages, draft.spec, self.setup), draft.rng, self.split
        wants_a_table = self._repairs_tables and (draft.is_particular or repair < _REPAIRS)
        household = draft.needs and draft.needs.household
        if draft.needs:
            lacks = draft.needs.lacks(rooms)
            if lack := next((each for each in lacks if self._spoils(each, draft)), None):
                return _Fault(lack.clause.rstrip("."))
            if draft.spec.manner and draft.is_particular and draft.needs.cooks_elsewhere(rooms):
                return _Fault("the kitchen had no wall for a worktop")
            household = household and provided_for(household, lacks)
        elif wants_a_table and (places := places_for_a_table(rooms, self.brief)):
            return _Fault("no dining table fitted", places, tagged("dining")[:1])
        rooms = stages.share_dining_tables(rooms)
        ceiling_height = draft.ceiling_height or stages.ceiling_height(rng)
        if not draft.spec.style.real_doors:
            rooms = stages.cut_windows(rooms, ceiling_height, rng, split)
        rooms = stages.hang_wall_objects(rooms, ceiling_height, rng, split)
        # So that a home's finishes are the same at any level of clutter.
        rng, finishing = (Random(rng.getrandbits(64)) if self.setup.edition > 1 else rng), rng
        rooms = tuple(map(without_wells, stages.place_small_objects(rooms, rng, split)))
        # A living room that was dressed as a kitchen gets its own type back.
        rooms = tuple(map(as_type, rooms, (each.room.outline.room_type for each in draft.requests)))
        if self.brief.wishes or self.brief.rooms:
            rooms, unmet = settle_brief(rooms, self.brief, rng, split)
            if unmet:
                return _Fault(f"this was not met: {'; '.join(map(str, unmet))}")
        rooms = stages.randomise_states(rooms, rng)
        house = replace(stages.finish(rooms, ceiling_height, finishing), spec=draft.spec.name)
        if fault := _blocked(house, stages):
            return (repair == 1 and not self._checks_plans and self._blocked_when_empty(draft)) or fault
        return replace(house, household=str(household) if household else None)

    @property
    def _checks_plans(self) -> bool:
        """Whether open doors so often bar the way that it pays to look before furnishing."""
        return self.setup.fits_plans and self.setup.for_thor

    def _blocked_when_empty(self, draft: _Draft) -> _Fault | None:
        """No other furniture would mend that. A user's own stage might."""
        if self.stages != HouseStages() or not self.setup.makes_homes:
            return None
        empty = House(tuple(without_wells(request.room) for request in draft.requests))
        fault = _blocked(empty, stages_for(self.stages, draft.spec, self.setup))
        return fault and _Fault(fault.reason)

    def _spoils(self, lack: Lack, draft: _Draft) -> bool:
        """A given household must be provided for. A drawn one is made to suit the home instead."""
        if lack.thing.need == "eating" and not lack.found:
            has_room = bool(draft.spec.manner) or any(room_is(kind, "sitting") for kind in draft.spec.room_types)
            return draft.is_particular and has_room
        if lack.is_unavoidable:
            return draft.is_particular and lack.found < MOST_SEATS
        return lack.is_vital or (self.household is not None and lack.is_personal)


def _suiting(specs: Sequence[HouseSpec], household: Household) -> list[HouseSpec]:
    """Those with enough bedrooms and few to spare, or else the nearest to that."""

    def misfit(spec: HouseSpec) -> int:
        bedrooms = sum(room_is(kind, "sleeping") for kind in spec.room_types)
        most = household.bedrooms + max(household.children // 2 + household.babies, 1)
        return 100 * max(household.bedrooms - bedrooms, 0) + max(bedrooms - most, 0)

    least = min(map(misfit, specs))
    return [with_bedrooms(spec, household.bedrooms) for spec in specs if misfit(spec) == least]


def _blocked(house: House, stages: HouseStages) -> _Fault | None:
    if not (cut_off := stages.unreachable_rooms(house)):
        return None
    return _Fault(f"the {house.rooms[cut_off[0]].outline.room_type} could not be reached", culprits(house, cut_off))


def checked_brief(brief: Brief, kinds: Collection[str]) -> Brief:
    """The brief for houses whose rooms are of these types."""
    if brief.edges or brief.density != "normal":
        raise InputError(
            "A brief for whole houses has counts and exclusions only. "
            "Leave out its relations and density, or put them under a room type, as in [rooms.bedroom]."
        )
    for name in (name for name, _ in brief.rooms if canonical(name) not in kinds):
        raise InputError(
            f"The brief has wishes for {name[:60]!r}, and no house has such a room. {suggest(name, kinds)}"
        )
    return replace(brief, room_type=None)


def check_storeys(storeys: int | None) -> None:
    if storeys is not None and (type(storeys) is not int or not 1 <= storeys <= _MOST_STOREYS):
        raise InputError(f"--storeys is {storeys!r}. Give a whole number from 1 to {_MOST_STOREYS}.")


def house_name(number: int) -> str:
    return f"house-{number:06}"
