"""Things that are used together, such as a laid table. `groups.toml` lists them."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from random import Random
from typing import Literal

import msgspec

from rlss_env._geometry import to_local
from rlss_env._houses.dressing.clutter.levels import Level
from rlss_env._houses.dressing.surfaces.objects import receptacles
from rlss_env._houses.dressing.surfaces.odds import Model
from rlss_env._houses.dressing.surfaces.receptacle import GAP, Receptacle
from rlss_env._scene import Piece, Point, Room, has_tags, record_of, type_of
from substructures._catalogs import is_real, real_assets

# A seat that is no further than this from a table is at it.
_AT_A_TABLE = 0.35
_TRIES = 3
# A point on a surface's edge, and the direction in which that edge faces.
_Place = tuple[Point, float]


class _Group(msgspec.Struct, forbid_unknown_fields=True):
    name: str
    on: frozenset[str]
    at: Literal["seats", "front", "screen", "anywhere", "back"]
    odds: tuple[float, float, float]
    things: list[tuple[str, float, float, float]]
    most: int = 99


@cache
def _groups() -> list[_Group]:
    text = (files(__package__) / "groups.toml").read_bytes()
    return msgspec.toml.decode(text, type=dict[str, list[_Group]])["groups"]


def groups(room: Room, level: Level, rng: Random) -> Iterator[Piece]:
    surfaces = [x for x in receptacles(room, list(map(type_of, room.pieces))) if is_real(room.pieces[x.index].asset_id)]
    rng.shuffle(surfaces)
    counts = Counter[str]()
    for surface in surfaces:
        support, laid = room.pieces[surface.index], set[str]()
        known = record_of(support)
        for group in (x for x in _groups() if known.name in x.on or not x.on.isdisjoint(known.tags)):
            if group.name in laid or counts[group.name] >= group.most or rng.random() >= group.odds[level.rank]:
                continue
            for place in _places(group, surface, support, room.pieces, rng):
                if found := list(_laid(group, surface, place)):
                    yield from found
                    laid.add(group.name)
                    if group.at != "seats":
                        break
            counts[group.name] += group.name in laid


def _places(group: _Group, surface: Receptacle, support: Piece, pieces: Sequence[Piece], rng: Random) -> list[_Place]:
    left, back, right, front = (side + GAP * way for side, way in zip(surface.extent, (-1, -1, 1, 1), strict=True))
    if group.at in ("anywhere", "back"):
        middle = [0.0] if has_tags(support, "basin") else [rng.uniform(left, right) for _ in range(_TRIES)]
        return [((x, front if group.at == "anywhere" else back), 0.0) for x in middle]
    screens = [to_local(support, x.center)[0] for x in pieces if x.parent == surface.index and has_tags(x, "screen")]
    if screens or group.at == "screen":
        return [((x, front), 0.0) for x in screens if group.at == "screen"]
    seats: list[_Place] = []
    for seat in (x for x in pieces if has_tags(x, "seat") and not has_tags(x, "lounge")):
        x, z = to_local(support, seat.center)
        beside, before = abs(x) - right, abs(z) - front
        if min(beside, before) < 0 and max(beside, before) < _AT_A_TABLE + seat.size[1] / 2:
            side = ((math.copysign(right, x), z), math.copysign(90, x))
            seats.append(side if beside > before else ((x, math.copysign(front, z)), 180.0 * (z < 0)))
    return seats if group.at == "seats" else [*seats, ((0.0, front), 0.0)]


def _laid(group: _Group, surface: Receptacle, place: _Place) -> Iterator[Piece]:
    (x, z), facing = place
    sin, cos, inward = math.sin(math.radians(facing)), math.cos(math.radians(facing)), 1 - 2 * (group.at == "back")
    for number, (category, right, away, turn) in enumerate(group.things):
        center = x - right * cos - inward * away * sin, z + right * sin - inward * away * cos
        if piece := surface.place_at(Model(real_assets(category)[0], category), center, facing + turn):
            yield piece
        elif not number:
            return
