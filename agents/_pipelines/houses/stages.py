"""The stages of house generation, which a user can replace."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from typing import Literal

import msgspec

from agents._pipelines.houses.dining import add_dining_sets
from rewards import Goal, load_goal
from rlss_env._formats import unreachable_rooms
from rlss_env._geometry import leaves_meet, rehung, with_wells
from rlss_env._geometry.walking import rooms_cut_off, start_pose
from rlss_env._home import House
from rlss_env._houses import (
    HouseSpec,
    Setup,
    connect,
    cut_real_windows,
    cut_windows,
    draw_ceiling_height,
    finish_house,
    flat_plan,
    floor_plan,
    grown,
    hang_wall_objects,
    home_ceiling_height,
    house_plan,
    place_small_objects,
    randomise_states,
    share_dining_tables,
    with_partitions,
)
from rlss_env._scene import SLAB, Outline, Room
from substructures import InputError
from substructures._catalogs import Split

Scale = Literal["procthor", "real"]
Outlines = tuple[Outline, ...]
Rooms = tuple[Room, ...]


@dataclass(frozen=True, kw_only=True)
class HouseStages:
    """The stages of house generation, in order. Pass a function of your own for any of them.

    The agents place the floor furniture between `connect` and `add_dining_sets`. `rooms` is a tuple of one house's
    rooms, and `rng` is a `random.Random`. A stage must take all its randomness from `rng`. With the catalog `real`,
    `ceiling_height` and `cut_windows` come before the furniture, and the walls are 0.1 m thick unless the house is
    for AI2-THOR or its plan is your own. Plans like real ones, and those of several storeys, are drawn in one step
    with their doors and windows. So they need the default `floor_plan` and `connect`.

    Attributes:
        floor_plan: `(spec, rng, scale)` returns the outlines of the rooms.
        connect: `(spec, outlines, rng, split)` returns the outlines with doors and open edges.
        add_dining_sets: `(houses, keys, split)` takes a batch of houses with a seed for each. It returns their
            rooms, with a dining set added to each house that had none. From edition 1 on, the default is to furnish
            one room again until it has one.
        share_dining_tables: `(rooms)` returns the rooms without a kitchen's dining set if one is next door.
        ceiling_height: `(rng)` returns the height in metres.
        cut_windows: `(rooms, ceiling_height, rng, split)` returns the rooms with windows.
        hang_wall_objects: `(rooms, ceiling_height, rng, split)` returns the rooms with paintings and wall TVs.
        place_small_objects: `(rooms, rng, split)` returns the rooms with small objects on the furniture, and
            from edition 2 on in it.
        randomise_states: `(rooms, rng)` returns the rooms with colours and states, such as lamps that are on.
        finish: `(rooms, ceiling_height, rng)` returns the `House`, with its materials. They are ProcTHOR's if the
            rooms have AI2-THOR's furniture, and otherwise paint, wood, tile and carpet.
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


def has_own_plans(stages: HouseStages) -> bool:
    return stages.floor_plan is not floor_plan or stages.connect is not connect


def needs_space(goal: str | Path | Goal | None) -> bool:
    """Whether the goal requires something of every room, such as a turning circle, that a tiny one cannot give."""
    return goal is not None and bool(load_goal(goal).required)


def empty_house(
    given: HouseStages, spec: HouseSpec, setup: Setup, storeys: int, split: Split, rng: Random, name: str
) -> tuple[Rooms, float | None]:
    """The rooms before the furniture, with any stairs and wells, and the ceiling's height if it is needed now."""
    stages, height, rooms = stages_for(given, spec, setup), None, None
    is_glazed = spec.style.real_doors and given.cut_windows is cut_windows
    if storeys > 1:
        if has_own_plans(given):
            raise InputError("Stitched plans and plans of your own have one storey. Leave out --storeys.")
        # ProcTHOR's ceilings are up to 7 m high, which is too much to climb.
        height = (home_ceiling_height if given.ceiling_height is draw_ceiling_height else given.ceiling_height)(rng)
        rooms = house_plan(spec, storeys, round(height + SLAB, 3), rng, setup, split, is_glazed)
    elif setup.fits_plans and not has_own_plans(given):
        rooms = tuple(map(Room, flat_plan(spec, rng, setup, split, is_glazed)))
    if not rooms:
        outlines = stages.connect(spec, stages.floor_plan(spec, rng, setup.scale), rng, split)
        rooms, is_glazed = tuple(map(Room, outlines)), False
    rooms = tuple(_named(room, name) for room in rooms)
    if spec.style.real_doors:
        height = height or stages.ceiling_height(rng)
        rooms = rooms if is_glazed else stages.cut_windows(rooms, height, rng, split)
    return with_wells(rooms, height), height


def _named(room: Room, house: str) -> Room:
    stairs = tuple(msgspec.structs.replace(piece, leads_to=f"{house}/{piece.leads_to}") for piece in room.pieces)
    return Room(msgspec.structs.replace(room.outline, id=f"{house}/{room.outline.id}"), stairs)


def _connect_through_partitions(spec: HouseSpec, outlines: Outlines, rng: Random, split: Split) -> Outlines:
    try:
        joined = with_partitions(connect(spec, grown(outlines), rng, split))
    except InputError:
        # Only the plan as it was drawn is sure to connect.
        joined = with_partitions(connect(spec, outlines, rng, split))
    # The walls bring a room's doors nearer to each other.
    return rehung(joined) if any(map(leaves_meet, joined)) else joined


def _out_of_reach(house: House) -> list[int]:
    start = house.start or start_pose(house.rooms)
    return rooms_cut_off(house.rooms, start.position, either_jamb=False) if house.rooms[1:] else []


def stages_for(stages: HouseStages, spec: HouseSpec, setup: Setup) -> HouseStages:
    """The stages, with the defaults that suit the spec's style and the format in place of ProcTHOR's."""
    if stages.place_small_objects is place_small_objects:
        stages = replace(stages, place_small_objects=setup.place_small_objects)
    if spec.style.is_home and stages.ceiling_height is draw_ceiling_height:
        stages = replace(stages, ceiling_height=home_ceiling_height)
    if spec.style.real_doors and stages.cut_windows is cut_windows:
        stages = replace(stages, cut_windows=cut_real_windows)
    if not spec.style.real_doors or setup.for_thor:
        return stages
    if not has_own_plans(stages):
        stages = replace(stages, connect=_connect_through_partitions)
    return replace(stages, unreachable_rooms=_out_of_reach) if stages.unreachable_rooms is unreachable_rooms else stages
