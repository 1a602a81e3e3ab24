"""A home's programme: its rooms, their sizes, and the room that each opens from."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from random import Random
from statistics import NormalDist
from typing import NamedTuple

from rlss_env._houses.plans.connections import entrance_rank, sample_pairs
from rlss_env._houses.plans.homes.manners import (
    OUTSIDE,
    Manner,
    area_key,
    census_key,
    entrance_key,
    manners,
    parent_key,
    roles,
)
from rlss_env._houses.plans.spec import MOST_ROOMS, HouseSpec
from rlss_env._houses.plans.zones import tree_of
from substructures._catalogs import room_is, room_record

# How far the sizes of one home's rooms go together.
_CORRELATION = 0.55
# In a home with no kitchen, the room that cooks has at least this area and width.
_COOKING_AREA, _COOKING_WIDTH = 14.0, 2.6
# AI2-THOR's agent seldom finds a way into a bathroom with less area or width.
_ROOMY_BATHROOM = 4.5, 1.75
# Living rooms and halls start smaller than the real ones, since they get the floor that is left between the others.
_BEFORE_GROWTH = 0.88
_MOST_DRAWN = MOST_ROOMS + 3
_TRIES = 20

Routes = tuple[tuple[str, int | None], ...]


class Wanted(NamedTuple):
    """A room to plan. `parent` is the index of the room that it opens from, or None for the entrance.

    It also has a way to its `partner`.
    """

    role: str
    room_type: str
    parent: int | None
    area: float
    aspect: float
    narrowest: float
    windows: int
    partner: int | None = None


def drawn_rooms(manner: Manner, is_tight: bool, rng: Random) -> tuple[tuple[str, ...], Routes]:
    """The types and the routes of one home's rooms."""
    while True:
        counts = Counter[str]()
        for role in roles():
            counts[role] = int(manner.choose(rng, *census_key(role, counts)) or 0)
        if not is_tight:
            counts -= Counter({name: counts[name] for name, role in roles().items() if role.is_optional})
        # A corridor is in two parts only if it serves many rooms.
        counts["hallway"] = min(counts["hallway"], 1 + (is_tight and counts["bedroom"] > 1))
        # A second living room or office comes only after a kitchen and a second bedroom.
        for role in "living_room", "office":
            counts[role] = min(counts[role], 1 + bool(counts["kitchen"] and counts["bedroom"] > 1))
        counts["storage"] = min(counts["storage"], 2 + counts["bedroom"] + counts["hallway"])
        can_cook = counts["kitchen"] or counts["living_room"] or (counts["bedroom"] == 1 and is_tight)
        if can_cook and counts.total() <= _MOST_DRAWN and (routes := _routes(manner, counts, rng)):
            types = [roles()[role].type for role, _ in routes]
            return tuple(types if is_tight else _with_a_kitchen_and_a_table(types)), routes


def _with_a_kitchen_and_a_table(types: list[str]) -> list[str]:
    """Only the pretrained agent can make a kitchen of a corner, so with any other, the room's type must say so."""
    if "kitchen" in types and "living_room" in types:
        return types
    first = types.index("kitchen" if "kitchen" in types else "living_room")
    return [*types[:first], "living_kitchen", *types[first + 1 :]]


def _routes(manner: Manner, counts: Counter[str], rng: Random) -> Routes | None:
    """Each room's role and parent, or None if the only bathroom would be behind a bedroom that is not the only one."""
    ways_in = [name for name, role in roles().items() if OUTSIDE in role.parents and counts[name]]
    ways_in = ["hallway"] if counts["hallway"] else [x for x in ways_in if x != "bedroom"] or ways_in
    first = manner.choose(rng, *entrance_key(counts), among=ways_in) or ways_in[0]
    routes: list[tuple[str, int | None]] = [(first, None)]
    others = sorted((counts - Counter([first])).elements(), key=lambda role: not room_is(roles()[role].type, "common"))
    for role in others:
        present = [x for x in roles()[role].parents if any(x == other for other, _ in routes)]
        above = manner.choose(rng, *parent_key(role, counts), among=present) or next(iter(present), first)
        hosts = [k for k, (other, _) in enumerate(routes) if other == above][: 1 if above == "hallway" else None]
        host = min(hosts, key=lambda k: (routes.count((role, k)), rng.random()))
        if (role, host) in routes and role in ("bathroom", "balcony"):
            host = 0
        routes.append((role, host))
    shared = [role for role, k in routes if k is not None and routes[k][0] != "bedroom"]
    has_one_user = counts["bedroom"] == 1 and not counts["living_room"]
    is_private = counts["bathroom"] == 1 and any(
        roles()[role].type == "bathroom" and role not in shared for role, _ in routes
    )
    return None if is_private and not (has_one_user and first == "bedroom") else tuple(routes)


def fitted_programme(spec: HouseSpec, rng: Random) -> list[Wanted]:
    assert spec.manner and spec.routes
    manner, counts = manners()[spec.manner], Counter(role for role, _ in spec.routes)
    cook = None if counts["kitchen"] else "living_room" if counts["living_room"] else "bedroom"
    size, normal, rooms = _CORRELATION * rng.gauss(), NormalDist(), []
    for index, ((role, parent), kind) in enumerate(zip(spec.routes, spec.room_types, strict=True)):
        above = OUTSIDE if parent is None else spec.routes[parent][0]
        rank = normal.cdf(size + math.sqrt(1 - _CORRELATION**2) * rng.gauss())
        least, narrowest = (
            (_COOKING_AREA, _COOKING_WIDTH) if role == cook else (roles()[role].area, roles()[role].narrowest)
        )
        if not spec.is_tight:
            sizes = room_record(kind).sizes
            least, narrowest = _ROOMY_BATHROOM if room_is(kind, "washing") else (sizes.real[0], sizes.narrowest)
            least *= rng.uniform(1.03, 1.2)
        share = _BEFORE_GROWTH if room_is(kind, "sitting", "circulation") else 1
        area = max(share * manner.measure(rank, *area_key(role, above, counts)), least)
        windows = int(manner.choose(rng, "windows", role, ("balcony", index) in spec.routes) or 0)
        aspect = manner.measure(rng.random(), "aspect", role, above)
        rooms.append(Wanted(role, kind, parent, area, aspect, narrowest, windows))
    return rooms


def door_pairs(spec: HouseSpec, rng: Random) -> list[tuple[int, int]] | None:
    """The rooms that a spec joins, as `connect` would if every room touched every other."""
    tries = (sample_pairs(spec, rng) for _ in range(_TRIES))
    return next((pairs for pairs in tries if pairs is not None), None)


def entrance_of(spec: HouseSpec, areas: Sequence[float]) -> int:
    types = spec.room_types
    return min(
        tree_of(spec).entrances,
        key=lambda k: (not room_is(types[k], "circulation"), entrance_rank(types[k]), -areas[k]),
    )


def parents_from(first: int, pairs: Sequence[tuple[int, int]]) -> dict[int, int | None]:
    parents: dict[int, int | None] = {first: None}
    for _ in pairs:
        parents |= {b: a for pair in pairs for a, b in (pair, pair[::-1]) if a in parents and b not in parents}
    return parents


def wanted_of_type(kind: str, parent: int | None, area: float, spec: HouseSpec, rng: Random) -> Wanted:
    sizes, draw = spec.style.sizes_of(kind), rng.random()
    aspect = rng.uniform(1.05, 1 + (min(sizes.longest, 4) - 1) * 0.6)
    windows = sum(draw < chance for chance in room_record(kind).windows.odds)
    return Wanted(kind, kind, parent, area, aspect, sizes.narrowest, windows)


def spec_programme(
    spec: HouseSpec, areas: Sequence[float], parents: Mapping[int, int | None], rng: Random
) -> list[Wanted]:
    return [wanted_of_type(kind, parents[k], areas[k], spec, rng) for k, kind in enumerate(spec.room_types)]
