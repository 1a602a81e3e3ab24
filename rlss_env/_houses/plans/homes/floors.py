"""From an arrangement to the floor of each room, with its balconies."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from random import Random

from rlss_env._geometry import Extent, gaps_between
from rlss_env._houses.plans.homes.parts import (
    LEAST_ARM,
    Part,
    Patch,
    area_of,
    beyond,
    contact,
    is_free,
    overlapping,
    with_span,
)
from rlss_env._houses.plans.homes.rows import Arrangement, Frame
from rlss_env._houses.plans.homes.shells import IN_LINE
from rlss_env._houses.plans.homes.suites import Setting, divided

# A wall is an outside wall if there is this much open air before it.
_AIR = 1.0
# A room grows by at most this share to square off the outline.
_MOST_GROWTH = 0.33
_LONGEST_SLIT = 0.9


def floors_of(found: Arrangement, hub: Part, is_hall: bool, frame: Frame | None, rng: Random) -> list[Patch] | None:
    """Each room's rectangles, or None if a suite cannot be divided."""
    taken = [*found.hub, *found.spare, *(place for _, place, _ in found.suites)]
    patches = [Patch(hub.room, extent) for extent in found.hub]
    wet_rooms, wet = {part.room for part in hub.tree() if part.is_wet}, list[Extent]()
    for part, place, way_in in sorted(found.suites, key=lambda suite: not suite[0].is_small):
        sky = [each for side in range(4 * bool(part.children)) for each in _free_beyond(place, side, _AIR, taken)]
        inner = divided(place, part, patches[way_in], Setting(sky, wet), rng)
        if inner is None:
            return None
        patches += inner
        wet += [x.extent for x in inner if x.room in wet_rooms]
    large = {part.room for part, _, _ in found.suites if not part.is_small}
    for spare in found.spare:
        if not (given := _given_to_a_neighbour(spare, patches, large)) and frame:
            return None
        patches += given
    is_corridor = is_hall or found.hub[0][2] < hub.narrowest
    return _shortened(found, patches, large, not is_hall) if is_corridor else patches


def _free_beyond(extent: Extent, side: int, depth: float, taken: Sequence[Extent]) -> list[Extent]:
    """The parts of the strip outside a side that nothing takes."""
    strip, axis = beyond(extent, side, depth), 1 - side % 2
    spans = gaps_between(strip[axis], strip[axis + 2], [(x[axis], x[axis + 2]) for x in overlapping(strip, taken)])
    return [with_span(strip, axis, low, high) for low, high in spans if high > low + 0.3]


def squared_off(patches: list[Patch], parts: Mapping[int, Part], fill: float) -> list[Patch]:
    """Let rooms grow into the notches of the outline, the least growth first, until it has this `fill` of its box."""
    taken, options = [patch.extent for patch in patches], []
    box = _box(taken)
    missing = fill * area_of(box) - math.fsum(map(area_of, taken))
    for (room, extent), side in product(patches if missing > 0 else (), range(4)):
        part, axis, reach = parts[room], 1 - side % 2, abs(box[side] - extent[side])
        for gap in _free_beyond(extent, side, 0.01, taken) if reach > 0.01 else ():
            inner = with_span(extent, axis, gap[axis], gap[axis + 2])
            ahead = overlapping(beyond(inner, side, reach), taken)
            depth = min([reach, *(abs(other[(side + 2) % 4] - extent[side]) for other in ahead)])
            width, more = gap[axis + 2] - gap[axis], beyond(inner, side, depth)
            growth = area_of(more) / part.short / part.long / (2 if part.is_closet else 1)
            is_usable = inner == extent or (not part.is_small and width >= max(part.arm, 0.9 * depth))
            if is_usable and growth < _MOST_GROWTH:
                options.append((growth, room, more))
    grown = dict.fromkeys(parts, 0.0)
    for growth, room, more in sorted(options):
        if missing > area_of(more) / 3 and grown[room] + growth < _MOST_GROWTH and is_free(more, taken):
            patches, grown[room], missing = [*patches, Patch(room, more)], grown[room] + growth, missing - area_of(more)
            taken.append(more)
    return patches


def _given_to_a_neighbour(spare: Extent, patches: list[Patch], takers: set[int]) -> list[Patch]:
    wall, room = max(((contact(spare, x.extent), x.room) for x in patches if x.room in takers), default=(0, 0))
    is_whole = min(abs(wall - spare[2] + spare[0]), abs(wall - spare[3] + spare[1])) < 0.01
    return [Patch(room, spare)] if wall >= LEAST_ARM and is_whole else []


def _shortened(found: Arrangement, patches: list[Patch], takers: set[int], may_cut: bool) -> list[Patch]:
    """End a corridor at its last door. The room beside it takes the rest and so is an L, or else it may be cut off."""
    hub, spine = patches[0]
    needed = [extent[3] for room, extent in patches[1:] if room == hub]
    for part, place, _ in found.suites:
        starts = [x[1] for room, x in patches if room == part.room and contact(x, spine) >= part.door]
        needed.append(max(min(starts, default=place[1]), 0) + part.door + 0.25)
    if (end := max(needed, default=spine[3])) >= spine[3]:
        return patches
    rest = _given_to_a_neighbour(with_span(spine, 1, end, spine[3]), patches, takers)
    return [Patch(hub, with_span(spine, 1, 0, end)), *patches[1:], *rest] if rest or may_cut else patches


def halved(patches: list[Patch], other: int, rng: Random) -> list[Patch] | None:
    """Give the far part of the hall to another room. They part where two rooms beside the hall do."""
    hall, spine = patches[0]
    cuts = sorted({x[1] for _, x in patches if spine[1] + 1.3 < x[1] < spine[3] - 1.3 and contact(x, spine)})
    cuts = [z for z in cuts if not any(room == hall and x[1] < z - 0.01 < x[3] - 0.02 for room, x in patches[1:])]
    if not cuts:
        return None
    cut = rng.choice(cuts)
    rest = (Patch(other, x) if room == hall and x[1] > cut - 0.01 else Patch(room, x) for room, x in patches[1:])
    return [Patch(hall, with_span(spine, 1, spine[1], cut)), Patch(other, with_span(spine, 1, cut, spine[3])), *rest]


def has_a_slit(patches: Sequence[Patch]) -> bool:
    """Whether two outside walls face each other across a gap that is too narrow to build, and too long for a duct."""
    taken = [patch.extent for patch in patches]
    for extent, side in product(taken, (0, 1)):
        for gap in _free_beyond(extent, side, IN_LINE, taken):
            ahead = beyond(with_span(extent, 1 - side, gap[1 - side], gap[3 - side]), side, _AIR)
            for other in overlapping(ahead, taken):
                if min(ahead[3 - side], other[3 - side]) - max(ahead[1 - side], other[1 - side]) > _LONGEST_SLIT:
                    return True
    return False


def _box(extents: Iterable[Extent]) -> Extent:
    lefts, bottoms, rights, tops = zip(*extents, strict=True)
    return min(lefts), min(bottoms), max(rights), max(tops)


def balcony_for(balcony: Part, owner: int, patches: Sequence[Patch], beside: set[int], rng: Random) -> Patch | None:
    """A place outside its owner's wall, best in a notch or along a whole front. It may run on before those `beside`."""
    taken, options = [patch.extent for patch in patches], []
    box = _box(taken)
    for extent, side in ((x.extent, side) for x in patches if x.room == owner for side in range(4)):
        axis = 1 - side % 2
        fronts = [
            x for room, x in patches if room in beside and abs(x[side] - extent[side]) < 0.01 and contact(x, extent)
        ]
        for free in _free_beyond(extent, side, balcony.short + _AIR, taken):
            low, high = free[axis], free[axis + 2]
            spans = [(low, high), *((min(low, x[axis]), max(high, x[axis + 2])) for x in fronts)]
            spans += [(low, low + balcony.long), (high - balcony.long, high)] * (high - low > 1.25 * balcony.long)
            for start, stop in spans * (high - low >= balcony.door + 0.3):
                place = with_span(beyond(extent, side, balcony.short), axis, start, stop)
                waste = area_of(_box((box, place))) - area_of(box) - area_of(place)
                cost = abs(math.log((stop - start) / balcony.long)) + 0.5 * min(waste / area_of(place), 2)
                options += [(cost - 0.5 * (start < low or stop > high) + rng.random() / 2, place)] * is_free(
                    place, taken
                )
    return Patch(balcony.room, min(options)[1]) if options else None
