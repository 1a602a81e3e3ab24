"""Checking the hard constraints in a room, or in all the rooms of a house and between them."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import Staircase, staircases
from rlss_env._scene import WALKER_RADIUS, Point, Room, contents_in, ground_level, without_contents
from rlss_env._validation.clearances import (
    check_entries,
    check_heaters,
    check_sight_lines,
    check_use,
    check_windows,
    find_uses,
    leaves_of,
)
from rlss_env._validation.contents import check_contents
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import Layout, Source
from rlss_env._validation.passages import Hinges, check_leaves, check_reach, check_room_ids, check_rooms_apart
from rlss_env._validation.plausibility import check_plausibility
from rlss_env._validation.solids import MOST_OVERLAPS, check_containment, check_headroom, check_overlaps, check_supports
from rlss_env._validation.stairs import check_bearing, check_links, check_staircase
from rlss_env._validation.walking import check_agent, check_walking

# After an edit, the rooms that it left alone are not checked again.
_ROOMS_REMEMBERED = 64


def check_room(room: Room, source: Source | None = None) -> list[Finding]:
    """The hard constraints that a room breaks. Without a `source`, paths lead into the `Room`: `$.pieces[3]`."""
    source = source or Source("$.outline", tuple(f"$.pieces[{index}]" for index in range(len(room.pieces))))
    layout, inner = _laid_out(room, source, None)
    return [*_check_constraints(layout), *inner]


def _laid_out(room: Room, source: Source, wells: BaseGeometry | None) -> tuple[Layout, list[Finding]]:
    """The layout of all but the furniture's contents, which are in nobody's way, and the faults of those."""
    if not (inside := contents_in(room.pieces)):
        return Layout(room, source, wells), []
    others = sorted(set(range(len(room.pieces))).difference(inside))
    foreign = frozenset(new for new, old in enumerate(others) if old in source.foreign)
    outer = Source(source.room, tuple(source.pieces[k] for k in others), foreign)
    return Layout(without_contents(room), outer, wells), list(check_contents(room, source, inside))


def check_house(
    rooms: Sequence[Room],
    sources: Sequence[Source],
    starts: Mapping[Point, str] | None,
    hinges: Hinges = "given",
    ceiling: float | None = None,
) -> Iterator[Finding]:
    """The hard constraints that a house breaks, and warnings about pieces that cannot be what they say.

    `starts` maps each start position of the agent to its JSON path. With None, it starts on the largest walkable area.
    Either is on the ground floor.
    """
    layouts, stairs = [], staircases(rooms, ceiling)
    for layout, findings in map(_checked, rooms, sources, (_wells_in(room, rooms, stairs) for room in rooms)):
        layouts.append(layout)
        yield from findings
        if _is_a_heap(findings):
            return
        if height := ceiling or layout.outline.ceiling_height:
            yield from check_headroom(layout, height)
    level = ground_level(rooms)
    ground = [layout for layout in layouts if layout.outline.level == level]
    for position, path in (starts or {}).items():
        yield from check_agent(ground, position, path)
    yield from check_links(layouts)
    for each in stairs:
        yield from check_staircase(layouts, each, ceiling)
    if len(layouts) > 1:
        yield from check_room_ids(layouts)
        yield from check_rooms_apart(layouts)
        yield from check_bearing(layouts)
        for layout in layouts:
            yield from check_leaves(layout, hinges)
        positions = _likely_start(ground) if starts is None else starts
        yield from dict.fromkeys(each for start in positions for each in check_reach(layouts, start, hinges, stairs))


def _wells_in(room: Room, rooms: Sequence[Room], stairs: Sequence[Staircase]) -> BaseGeometry | None:
    wells = [each.well for each in stairs if rooms[each.upper].outline.level == room.outline.level]
    return shapely.union_all(wells) if wells else None


@lru_cache(maxsize=_ROOMS_REMEMBERED)
def _checked(room: Room, source: Source, wells: BaseGeometry | None) -> tuple[Layout, list[Finding]]:
    layout, inner = _laid_out(room, source, wells)
    return layout, [*_check_constraints(layout), *inner, *check_plausibility(layout)]


def _likely_start(layouts: Sequence[Layout]) -> list[Point]:
    """A point of the largest walkable area that no door sweeps, if there is one."""
    fans = [fan for each in layouts for door in each.outline.doors if door.swing == "in" for fan in leaves_of(door)]
    swept = shapely.GeometryCollection(fans).buffer(WALKER_RADIUS)
    parts = shapely.get_parts([part.difference(swept) for layout in layouts for part in layout.walkable])
    roomiest = sorted((part for part in parts if not part.is_empty), key=lambda part: -part.area)
    return [part.point_on_surface().coords[0] for part in roomiest[:1]]


def _check_constraints(layout: Layout) -> Iterator[Finding]:
    yield from check_containment(layout)
    yield from (overlaps := list(check_overlaps(layout)))
    if _is_a_heap(overlaps):
        return
    uses = find_uses(layout)
    yield from check_entries(layout)
    yield from check_windows(layout)
    yield from check_heaters(layout)
    yield from check_use(layout, uses)
    yield from check_sight_lines(layout)
    yield from check_walking(layout, uses.clear)
    yield from check_supports(layout)


def _is_a_heap(findings: list[Finding]) -> bool:
    """Whether so many pieces overlap that the other checks would take minutes, and say nothing new."""
    return sum(finding.rule == "overlap" for finding in findings) == MOST_OVERLAPS
