"""ProcTHOR's pipeline, with an agent in place of its floor-object stage."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Literal, NamedTuple, get_args

from msgspec.structs import replace

from agents._pipelines.furnishing import Request, furnish_requests
from agents._pipelines.houses.dining import add_dining_sets
from agents._policies import Agent, as_player, load_agent
from rlss_env._formats import draw_ceiling_height, finish_house, unreachable_rooms
from rlss_env._houses import (
    HouseSpec,
    built_in_specs,
    connect,
    cut_windows,
    floor_plan,
    hang_wall_objects,
    impossible_in,
    place_small_objects,
    randomise_states,
    settle_brief,
    share_dining_tables,
    share_out,
    specs_for,
)
from rlss_env._planning import NO_WISHES, Brief, RoomVocabulary
from rlss_env._scene import House, Outline, Room
from substructures import InputError, room_types
from substructures._catalogs import Split, load_catalog

Scale = Literal["procthor", "real"]
Outlines = tuple[Outline, ...]
Rooms = tuple[Room, ...]

# How many houses are built together. That is enough to fill the agents' batches.
CHUNK = 64
_ATTEMPTS_PER_ROOM, _DRAWS_TOGETHER, _DRAWS_PER_HOUSE = 3, 4, 60


class HouseError(RuntimeError):
    """A house could not be completed: no sample of it met the brief and was walkable, or a worker process failed."""


@dataclass(frozen=True, kw_only=True)
class HouseStages:
    """The stages of house generation, in order. Pass a function of your own for any of them.

    The agents place the floor furniture between `connect` and `add_dining_sets`. `rooms` is a tuple of one house's
    rooms, and `rng` is a `random.Random`. A stage must take all its randomness from `rng`.

    Attributes:
        floor_plan: `(spec, rng, scale)` returns the outlines of the rooms.
        connect: `(spec, outlines, rng, split)` returns the outlines with doors and open edges.
        add_dining_sets: `(houses, keys, split)` takes a batch of houses with a seed for each. It returns their
            rooms, with a dining set added to each house that had none.
        share_dining_tables: `(rooms)` returns the rooms without a kitchen's dining set if one is next door.
        ceiling_height: `(rng)` returns the height in metres.
        cut_windows: `(rooms, ceiling_height, rng, split)` returns the rooms with windows.
        hang_wall_objects: `(rooms, ceiling_height, rng, split)` returns the rooms with paintings and wall TVs.
        place_small_objects: `(rooms, rng, split)` returns the rooms with small objects on the furniture.
        randomise_states: `(rooms, rng)` returns the rooms with colours and states, such as lamps that are on.
        finish: `(rooms, ceiling_height, rng)` returns the `House`, with its materials.
        unreachable_rooms: `(house)` returns the indices of rooms that cannot be reached. If there are any, the
            house is sampled again.
    """

    floor_plan: Callable[[HouseSpec, Random, Scale], Outlines] = floor_plan
    connect: Callable[[HouseSpec, Outlines, Random, Split], Outlines] = connect
    add_dining_sets: Callable[[Sequence[Rooms], Sequence[int], Split], list[Rooms]] = add_dining_sets
    share_dining_tables: Callable[[Rooms], Rooms] = share_dining_tables
    ceiling_height: Callable[[Random], float] = draw_ceiling_height
    cut_windows: Callable[[Rooms, float, Random, Split], Rooms] = cut_windows
    hang_wall_objects: Callable[[Rooms, float, Random, Split], Rooms] = hang_wall_objects
    place_small_objects: Callable[[Rooms, Random, Split], Rooms] = place_small_objects
    randomise_states: Callable[[Rooms, Random], Rooms] = randomise_states
    finish: Callable[[Rooms, float, Random], House] = finish_house
    unreachable_rooms: Callable[[House], list[int]] = unreachable_rooms


class _Draft(NamedTuple):
    spec: HouseSpec
    rng: Random
    outlines: Outlines
    briefs: dict[str, Brief]


@dataclass(frozen=True, kw_only=True)
class Builder:
    """Builds houses by number. House i depends only on these fields and on i. A room type with no agent stays empty."""

    seed: int = 0
    split: Split = "train"
    scale: Scale = "procthor"
    specs: Sequence[HouseSpec] = field(default_factory=built_in_specs)
    stages: HouseStages = field(default_factory=HouseStages)
    agents: Mapping[str, Agent]
    brief: Brief = NO_WISHES

    def _vocabularies(self, room_types: Iterable[str]) -> list[RoomVocabulary]:
        return [as_player(self.agents[kind]).preparer.planner.vocabulary for kind in room_types if kind in self.agents]

    @cached_property
    def _possible_specs(self) -> Sequence[HouseSpec]:
        if not self.brief.wishes:
            return self.specs
        faults = [impossible_in(self.brief, self._vocabularies(spec.room_types)) for spec in self.specs]
        if all(faults):
            fewest = min(faults, key=len)
            note = self._vocabularies(self.agents)[0].note_on_models(fewest)
            raise HouseError(f"No house of these rooms can meet: {'; '.join(map(str, fewest))}{note}.")
        return [spec for spec, fault in zip(self.specs, faults, strict=True) if not fault]

    def build(self, numbers: Sequence[int], first_draw: int = 0) -> list[House]:
        """A house that fails is drawn again with the same spec, so that failures do not skew the specs' odds."""
        houses: dict[int, House] = {}
        faults: dict[int, str] = {}
        for draw in range(first_draw, _DRAWS_PER_HOUSE):
            waiting = [number for number in numbers if number not in houses]
            if draw == _DRAWS_TOGETHER and len(waiting) > 1:
                # Continue one house at a time, so that an impossible request fails after one house's draws.
                return [houses.get(number) or self.build([number], draw)[0] for number in numbers]
            drafts = {number: self._draft(number, draw) for number in waiting}
            for (number, draft), furnished in zip(drafts.items(), self._furnish(list(drafts.values())), strict=True):
                result = furnished if isinstance(furnished, str) else self._complete(draft, furnished)
                if isinstance(result, House):
                    houses[number] = result
                else:
                    faults[number] = (
                        f"{_DRAWS_PER_HOUSE} draws of the spec {draft.spec.name!r} failed. In the last, {result}"
                    )
            if len(houses) == len(numbers):
                return [houses[number] for number in numbers]
        number = next(number for number in numbers if number not in houses)
        raise HouseError(f"House {number}: {faults[number]}. Ask for less, or for larger rooms.")

    def _random(self, *key: int) -> Random:
        # The split is part of the seed, so that no test house has the floor plan of a training house.
        return Random(f"{self.seed} {self.split} {key}")

    def _spec(self, number: int) -> HouseSpec:
        specs = self._possible_specs
        return self._random(number).choices(specs, [spec.weight for spec in specs])[0]

    def _draft(self, number: int, draw: int) -> _Draft:
        spec, rng = self._spec(number), self._random(number, draw)
        outlines = self.stages.connect(spec, self.stages.floor_plan(spec, rng, self.scale), rng, self.split)
        outlines = tuple(replace(each, id=f"{house_name(number)}/{each.id}") for each in outlines)
        if not self.brief.wishes:
            return _Draft(spec, rng, outlines, {})
        served = [each for each in outlines if each.room_type in self.agents]
        vocabularies = self._vocabularies(each.room_type for each in served)
        briefs = share_out(self.brief, vocabularies, [each.area for each in served], rng)
        return _Draft(spec, rng, outlines, {each.id: brief for each, brief in zip(served, briefs, strict=True)})

    def _furnish(self, drafts: list[_Draft]) -> list[Rooms | str]:
        """Furnish the rooms of all drafts together. Return each house's rooms, or the reason why one failed."""
        keys = [draft.rng.getrandbits(64) for draft in drafts]
        requests = [
            Request(Room(outline), (key, index), draft.briefs.get(outline.id, NO_WISHES))
            for draft, key in zip(drafts, keys, strict=True)
            for index, outline in enumerate(draft.outlines)
        ]
        furnished = iter(furnish_requests(requests, self.agents.get, _ATTEMPTS_PER_ROOM, hurry=True))
        results = [[next(furnished) for _ in draft.outlines] for draft in drafts]
        houses = [tuple(result.room for result in house if result.room) for house in results]
        houses = self.stages.add_dining_sets(houses, keys, self.split)
        failures = (next((each for each in house if not each.room), None) for house in results)
        return [
            f"the {failed.outline.room_type} was not furnished: {failed.reason}" if failed else rooms
            for failed, rooms in zip(failures, houses, strict=True)
        ]

    def _complete(self, draft: _Draft, rooms: Rooms) -> House | str:
        """Run the stages after the floor furniture. Return the house, or the reason why it failed."""
        stages, rng, split = self.stages, draft.rng, self.split
        rooms = stages.share_dining_tables(rooms)
        ceiling_height = stages.ceiling_height(rng)
        rooms = stages.cut_windows(rooms, ceiling_height, rng, split)
        rooms = stages.hang_wall_objects(rooms, ceiling_height, rng, split)
        rooms = stages.place_small_objects(rooms, rng, split)
        if self.brief.wishes:
            rooms, unmet = settle_brief(rooms, self.brief, rng, split)
            if unmet:
                return f"this was not met: {'; '.join(map(str, unmet))}"
        rooms = stages.randomise_states(rooms, rng)
        house = replace(stages.finish(rooms, ceiling_height, rng), spec=draft.spec.name)
        unreachable = stages.unreachable_rooms(house)
        return f"the {rooms[unreachable[0]].outline.room_type} could not be reached" if unreachable else house


def house_name(number: int) -> str:
    return f"house-{number:06}"


def generate_houses(
    count: int,
    *,
    seed: int = 0,
    split: Split = "train",
    scale: Scale = "procthor",
    spec: str | Path | None = None,
    start: int = 0,
    stages: HouseStages | None = None,
    agents: Mapping[str, Agent] | None = None,
    brief: Brief = NO_WISHES,
    edition: int = 0,
) -> Iterator[House]:
    """Generate whole houses, one at a time. `write_houses` writes the same houses to disk, in parallel.

    Args:
        count: How many houses.
        seed: House i depends only on the settings, the seed and i.
        split: Use the assets of `train`, `val` or `test`.
        scale: `procthor` for ProcTHOR's large rooms, or `real` for the room sizes of real flats.
        spec: A built-in spec's name or a TOML file. By default each house draws a built-in spec.
        start: The number of the first house.
        stages: Stages of your own.
        agents: Agents to use in place of the pretrained ones, by room type. Load them with the same `split`.
        brief: Counts and exclusions that each house must meet, over all its rooms.
        edition: The edition of the rule books and the pretrained agents.

    Returns:
        An iterator over houses `start` to `start + count - 1`.

    Raises:
        InputError: The split, scale or spec is invalid, or the brief has relations or a density.
        HouseError: While iterating, if 60 samples of a house fail or no spec can meet the brief.
    """
    builder = make_builder(seed, split, scale, specs_for(spec), agents or {}, brief, edition, stages)
    return (house for numbers in chunks(range(start, start + count)) for house in builder.build(numbers))


def make_builder(
    seed: int,
    split: Split,
    scale: Scale,
    specs: Sequence[HouseSpec],
    agents: Mapping[str, Agent],
    brief: Brief,
    edition: int,
    stages: HouseStages | None = None,
) -> Builder:
    """Check the settings and load the missing agents. `generate_houses` and `write_houses` both start here."""
    load_catalog("thor", split)
    if brief.edges or brief.density != "normal":
        raise InputError(
            "A brief for whole houses has counts and exclusions only. Leave out its relations and density."
        )
    if scale not in get_args(Scale):
        raise InputError(f"Unknown scale {scale!r}. Choose from: {', '.join(get_args(Scale))}.")
    agents = {
        kind: agents.get(kind) or load_agent(kind, split=split, edition=edition) for kind in room_types(edition=edition)
    }
    stages, brief = stages or HouseStages(), Brief(brief.counts, brief.exclusions)
    return Builder(seed=seed, split=split, scale=scale, specs=specs, stages=stages, agents=agents, brief=brief)


def chunks(numbers: range) -> Iterator[range]:
    return (numbers[first : first + CHUNK] for first in range(0, len(numbers), CHUNK))
