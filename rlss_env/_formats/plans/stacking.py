"""Putting the storeys of a plan file on each other, where stairs join them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.storey import MOST_ROOMS, Storey
from rlss_env._formats.rooms.reading import DrawnRoom
from rlss_env._geometry import arrival, climbs, floor_of, plan_shapes, without_drawn_wells
from rlss_env._scene import THICKEST_WALL, USUAL_CEILING, Piece

# A floor that is this far below the file's zero is a cellar's. No slab is as thick as the second.
_CELLAR, _THICKEST_SLAB = -1.2, 1.5


class Part(NamedTuple):
    """One storey of one dwelling. One that is not `lived_in` is kept only if stairs lead to it."""

    name: str
    storey: Storey
    rooms: list[DrawnRoom]
    lived_in: bool = True


class _Link(NamedTuple):
    """The stairs that were `drawn` in the part `lower`, as they lead to the part `upper`."""

    lower: int
    upper: int
    drawn: Piece
    stairs: Piece


def stairs_under(storey: Storey, storeys: Sequence[Storey]) -> BaseGeometry:
    """Where stairs from a lower storey may come out on this one."""
    flights = [x for lower in storeys if _is_under(lower, storey) for x in lower.pieces if climbs(x)]
    return shapely.union_all(plan_shapes(flights)).buffer(THICKEST_WALL / 2)


def _is_under(lower: Storey, upper: Storey) -> bool:
    return 0 < upper.elevation - lower.elevation < (lower.ceiling_height or USUAL_CEILING) + _THICKEST_SLAB


def stacked(parts: Sequence[Part]) -> Iterator[tuple[list[Part], list[DrawnRoom]]]:
    """Each group of parts that stairs join, with all its rooms on their levels. A part may be a group by itself."""
    links, done = list(_links(parts)), set[int]()
    for first in (index for index in range(len(parts)) if index not in done):
        levels, members = {first: 0}, [first]
        for index in members:  # Parts are appended as they are found, and their own stairs are followed in turn.
            for link in (x for x in links if (x.lower in levels) != (x.upper in levels) and index in x[:2]):
                other, step = (link.upper, 1) if link.lower == index else (link.lower, -1)
                levels[other] = levels[index] + step
                members.append(other)
        done.update(members := sorted(members))
        if not members[1:] or sum(len(parts[k].rooms) for k in members) > MOST_ROOMS:
            yield from (([parts[k]], parts[k].rooms) for k in members)
            continue
        ground = min((levels[k] for k in members if parts[k].storey.elevation > _CELLAR), default=max(levels.values()))
        kept = {
            (x.lower, x.drawn): x.stairs for x in links if x.lower in levels and levels[x.upper] - levels[x.lower] == 1
        }
        drawn = [(k, each) for k in members for each in parts[k].rooms]
        rooms = [
            replace(
                each.room,
                outline=replace(each.room.outline, level=levels[k] - ground),
                pieces=tuple(kept.get((k, piece), piece) for piece in each.room.pieces),
            )
            for k, each in drawn
        ]
        pairs = zip(drawn, without_drawn_wells(rooms), strict=True)
        yield [parts[k] for k in members], [each._replace(room=room) for (_, each), room in pairs]


def _links(parts: Sequence[Part]) -> Iterator[_Link]:
    for lower, part in enumerate(parts):
        below = [each.room for each in part.rooms]
        over = [(k, x.room) for k, each in enumerate(parts) if _is_under(part.storey, each.storey) for x in each.rooms]
        for piece in (piece for room in below for piece in room.pieces if climbs(piece)):
            [shape] = plan_shapes([piece])
            above = [(k, room) for k, room in over if shapely.dwithin(floor_of(room.outline), shape, THICKEST_WALL)]
            if found := arrival(piece, [room for _, room in above], below):
                upper = above[found.room][0]
                rise = parts[upper].storey.elevation - part.storey.elevation
                stairs = replace(found.stairs, size=(*found.stairs.size[:2], round(rise, 3)), elevation=0.0)
                yield _Link(lower, upper, piece, stairs)
