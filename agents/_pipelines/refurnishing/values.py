"""Furnishing a `House`, with no file in between."""

from collections.abc import Collection, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from agents._pipelines.differences import check_count
from agents._pipelines.furnishing import ATTEMPTS, AgentFor
from agents._pipelines.options import AgentOptions, agent_for, brief_for, setup_for, with_kept_rules
from agents._pipelines.refurnishing.choosing import freed, means_all, named_in, names_in, staying_in
from agents._pipelines.refurnishing.houses import adds_only, refurnish_stored
from agents._pipelines.refurnishing.remarks import listed
from agents._pipelines.refurnishing.work import Refurnishing
from agents._policies import Agent, room_types_of
from rlss_env._formats import StoredHouse, exported, read_house, readable_ones
from rlss_env._home import House, household_of
from rlss_env._houses import Clutter, Setup
from rlss_env._pipelines import checked_house
from rlss_env._planning import Brief, names_room
from rlss_env._scene import CARRIED, Room, check_parents, is_users, selected
from substructures import InputError
from substructures._files import check_at_least, suggest


def furnish_house(
    house: House,
    count: int,
    notes: list[str],
    *,
    seed: int,
    household: str | None,
    require: Sequence[str],
    exclude: Sequence[str],
    brief: Brief | str | Path | None,
    keep: Sequence[str],
    free: Sequence[str],
    agent: str | Path,
    clutter: Clutter | None,
    rooms: Sequence[str] | None,
    **steering: Any,
) -> list[House]:
    """Return `count` alternatives. `notes` gets what a user should be told. A room that has no agent stays as it is.

    `rlss.furnish` documents the other arguments. Those in `steering` are fields of `AgentOptions`.
    """
    options = AgentOptions(**steering)
    brief, house = brief_for(options, require, exclude, brief), checked_house(house)
    check_at_least("The seed", seed, 0)
    check_count(count)
    check_parents(house.rooms)
    house, options, names = house.with_ids(), with_kept_rules(options, agent), names_in(keep, "keep")
    setup, keeps_all = setup_for(options, agent, format="scene", clutter=clutter), means_all(names)
    agents, is_adding = _agents(options, setup, agent), adds_only(None, None if keeps_all else names, brief)
    kept, loose = _ids_of(house, names, "keep"), _ids_of(house, names_in(free, "free"), "free")

    def made_ready(room: Room) -> Room:
        room = freed(room, (k for k, piece in enumerate(room.pieces) if piece.id in loose))
        return room if keeps_all or not agents(room.outline.room_type) else _cleared(room, kept, notes)

    chosen = None if rooms is None else _rooms_named(house, rooms)
    staying = {room.outline.id: room for room in house.rooms if chosen is not None and room.outline.id not in chosen}
    house = replace(house, rooms=tuple(staying.get(room.outline.id) or made_ready(room) for room in house.rooms))
    people = None if household is None else household_of(household)
    job = Refurnishing(
        agents, seed, ATTEMPTS, brief, None, setup, is_home=True, only_wishes=is_adding, household=people
    )
    stored, houses = StoredHouse("house", "", exported(house, "scene", seed, notes)), []
    for result in readable_ones(refurnish_stored([stored], job._replace(rooms=chosen, alternatives=count))):
        notes += [sentence.removeprefix("house: ") for sentence in result.sentences]
        new = read_house(result.house.data, result.house.name, notes)
        # A scene file rounds its numbers.
        houses.append(replace(new, rooms=tuple(staying.get(room.outline.id, room) for room in new.rooms)))
    return houses


def _rooms_named(house: House, names: Sequence[str]) -> set[str]:
    """The ids of the rooms that have each name as their id, or else as their type."""
    outlines, ids = [room.outline for room in house.rooms], set[str]()
    for name in map(str, [names] if isinstance(names, str) or not isinstance(names, Iterable) else names):
        if not (found := [x.id for x in outlines if x.id == name] or [x.id for x in outlines if names_room(name, x)]):
            remedy = suggest(name, [outline.id for outline in outlines])
            raise InputError(f"rooms: no room has the id or the type {name[:100]!r}. {remedy}")
        ids.update(found)
    return ids


def _agents(options: AgentOptions, setup: Setup, agent: str | Path) -> AgentFor:
    """A run or a grammar has the room types that it knows, and the pretrained agents have the others."""
    own = room_types_of(Path(agent)) if Path(agent).exists() else setup.room_types

    @cache
    def load(kind: str) -> Agent | None:
        chosen = agent if kind in own else "pretrained"
        return agent_for(options, setup, chosen, kind) if kind in (*own, *setup.room_types) else None

    return load


def _ids_of(house: House, names: Sequence[str], flag: str) -> list[str]:
    """A name means what `House.find` finds, or else what it does in a command."""
    ids = []
    for name in names:
        found = house.find(name) or [room.pieces[k] for room in house.rooms for k in named_in(room, [name])]
        if not (found or means_all([name])):
            held = {piece.category for piece in house.pieces}
            remedy = suggest(name, held) if held else "It is empty."
            raise InputError(f"{flag}: the house has no {name[:100]!r}. {remedy}")
        ids += [str(piece.id) for piece in found]
    return ids


def _cleared(room: Room, kept: Collection[str], notes: list[str]) -> Room:
    """The room with only what is fixed or kept, what those rest on, and what the kept ones carry."""
    staying = staying_in(room, [k for k, piece in enumerate(room.pieces) if piece.id in kept], CARRIED)
    if lost := listed(piece for k, piece in enumerate(room.pieces) if k not in staying and is_users(piece)):
        notes.append(f"{room.outline.id}: these were replaced: {lost}. Name them in `keep` to have them stay.")
    return Room(room.outline, selected(room.pieces, staying))
