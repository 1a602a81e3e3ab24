"""The floor on which a disc's centre may be, and the rooms that it cannot get into."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.boxes import Box
from rlss_env._geometry.frames import AGENT_RADIUS, Shapes, reach_box, rectangles, strip
from rlss_env._geometry.jambs import at_both_jambs, cut_off_by_any_jamb
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.stairs import staircases
from rlss_env._geometry.walking.glance import plainly_entered
from rlss_env._geometry.walking.obstacles import JAMB, leaf_boxes, room_boxes
from rlss_env._geometry.walking.raster import rasterize
from rlss_env._geometry.wells import with_wells
from rlss_env._scene import (
    TOUCHING,
    Door,
    FloorPlan,
    Point,
    Room,
    ground_level,
    is_a_cupboard,
    levels_of,
    on_level,
    plan_of,
)

# A wall or a leaf of no thickness is given this much on each side, so that it is a polygon.
_HAIR = 1e-7


def clear_of(
    ground: BaseGeometry, obstacles: Iterable[BaseGeometry], radius: float, quad_segs: int = 8
) -> BaseGeometry:
    """The points of `ground` that are `radius` from its edge and from every obstacle.

    A quarter of a circle has `quad_segs` chords. By default they are true to 1 % of the radius.
    """
    return ground.difference(shapely.union_all(list(obstacles))).buffer(-radius, quad_segs=quad_segs)


def free_floor(rooms: Sequence[Room], radius: float) -> BaseGeometry:
    """Where the centre of a disc may be, as a polygon or several.

    A door between two rooms is open over its whole width, with its leaf at a right angle. Any other door is shut.
    The rooms are of one level.
    """
    plan = plan_of(rooms)
    return clear_of(_ground(plan), _shapes([*_fixed(rooms, plan), *leaf_boxes(_inner_doors(plan))]), radius)


def rooms_cut_off(rooms: Sequence[Room], start: Point, either_jamb: bool) -> list[int]:
    """The indices of the rooms that a robot cannot get wholly into. Doors are hinged as given, or at either jamb.

    It starts on the ground floor, and takes the stairs.
    """
    rooms, ground, missed = with_wells(rooms), ground_level(rooms), dict[int, list[int]]()
    if not levels_of(rooms)[1:] and _is_plainly_open(rooms, start, either_jamb):
        return []
    ways = [(rooms[x.lower].outline.level, x.flight.foot, x.flight.head) for x in staircases(rooms)]
    ends = [end for k, foot, head in ways for end in ((k, foot, k + 1, head), (k + 1, head, k, foot))]
    entries = defaultdict[int, list[BaseGeometry]](list, {ground: [shapely.Point(start)]})
    waiting = [ground]
    for level in waiting:  # A level is appended again whenever other stairs are found to lead to it.
        indices, leaving = on_level(rooms, level), [end for end in ends if end[0] == level]
        exits = rectangles([reach_box(near) for _, near, _, _ in leaving])
        cut_off = _cut_off_on([rooms[k] for k in indices], entries[level], exits, either_jamb)
        missed[level] = [indices[k] for k in cut_off if k < len(indices)]
        for _, near, other, far in (end for k, end in enumerate(leaving, len(indices)) if k not in cut_off):
            ends = [end for end in ends if (level, near) not in (end[:2], end[2:])]
            entries[other].append(shapely.Polygon(reach_box(far)))
            waiting.append(other)
    return sorted(k for level in levels_of(rooms) for k in missed.get(level, on_level(rooms, level)))


def _is_plainly_open(rooms: Sequence[Room], start: Point, either_jamb: bool) -> bool:
    doors = _inner_doors(plan := plan_of(rooms))
    boxes = [*_fixed(rooms, plan), *leaf_boxes(at_both_jambs(doors) if either_jamb else doors)]
    return not _to_enter(plan, {*range(len(rooms))} - plainly_entered(plan, boxes, start, AGENT_RADIUS + TOUCHING))


def _cut_off_on(rooms: Sequence[Room], entries: list[BaseGeometry], exits: Shapes, either_jamb: bool) -> list[int]:
    """Which of one storey's rooms, followed by its `exits`, cannot be reached from any of the `entries`."""
    plan, radius = plan_of(rooms), AGENT_RADIUS - TOUCHING / 2
    ground, fixed, starts = _ground(plan), _shapes(_fixed(rooms, plan)), shapely.GeometryCollection(entries)
    goals = np.append(shapely.buffer([floor_of(outline) for outline in plan.outlines], -radius), exits)

    def cut_off(floor: BaseGeometry, doors: list[Door]) -> list[int]:
        leaves = shapely.buffer(shapely.multipolygons(_shapes(leaf_boxes(doors))), radius, quad_segs=8)
        parts = shapely.get_parts(floor.difference(leaves))
        reached = shapely.MultiPolygon(parts[shapely.dwithin(parts, starts, TOUCHING)].tolist())
        return _to_enter(plan, np.flatnonzero(~shapely.intersects(reached, goals)).tolist())

    # The walls along the ground's edge cost the most. If a slightly larger disc gets through, they are not needed.
    shapely.prepare(inside := ground.buffer(-TOUCHING, join_style="mitre"))
    doors, inner = _inner_doors(plan), fixed[shapely.intersects(inside, fixed)]
    if not cut_off(clear_of(ground, inner, radius + 2 * TOUCHING), at_both_jambs(doors) if either_jamb else doors):
        return []
    return _at_worst(doors, partial(cut_off, clear_of(ground, fixed, radius)), either_jamb)


def rooms_off_the_grid(rooms: Sequence[Room], start: Point, either_jamb: bool, fewest: int) -> list[int]:
    """As `rooms_cut_off`, for a robot that steps on a grid between door frames, and must reach `fewest` points."""
    if levels_of(rooms)[1:]:
        # No grid goes up stairs.
        return rooms_cut_off(rooms, start, either_jamb)
    plan = plan_of(rooms)
    inner, to_enter = _inner_doors(plan), _to_enter(plan, range(len(rooms)))
    layers = {door: index for index, door in enumerate({x: None for x in at_both_jambs(inner) if x.swing == "in"})}
    leaves = [list(leaf_boxes([door], JAMB)) for door in layers]
    raster = rasterize(plan.outlines, _fixed(rooms, plan, JAMB), AGENT_RADIUS, leaves)

    def cut_off(doors: list[Door]) -> list[int]:
        reached = raster.with_layers(layers[door] for door in doors if door.swing == "in").flood(raster.nearest(start))
        return [k for k in to_enter if (raster.floors[k] & reached).bit_count() < fewest]

    return _at_worst(inner, cut_off, either_jamb)


def _at_worst(doors: list[Door], cut_off: Callable[[list[Door]], list[int]], either_jamb: bool) -> list[int]:
    rooms = cut_off_by_any_jamb(doors, cut_off) if either_jamb else cut_off(doors)
    return cut_off(at_both_jambs(doors)) if rooms is None else rooms


def _to_enter(plan: FloorPlan, rooms: Iterable[int]) -> list[int]:
    """Those of the rooms that are no cupboards. An index past the last room is that of an exit."""
    return [k for k in rooms if k >= len(plan.outlines) or not is_a_cupboard(plan.outlines[k])]


def _inner_doors(plan: FloorPlan) -> list[Door]:
    return [door for index in range(len(plan.outlines)) for door in plan.inner_doors(index)]


def _fixed(rooms: Sequence[Room], plan: FloorPlan, jamb: float = 0.0) -> list[Box]:
    gaps = [(*plan.inner_doors(index), *room.outline.open_edges) for index, room in enumerate(rooms)]
    return [box for room, own in zip(rooms, gaps, strict=True) for box in room_boxes(room, own, jamb)]


def _ground(plan: FloorPlan) -> BaseGeometry:
    """The rooms' floors and the openings through thick walls, grown a little so that no seam is left between them."""
    reveals = [
        rectangles([strip(side, -portal.depth - TOUCHING) for side in (portal.opening, portal.twin)])
        for portal in plan.portals
        if portal.twin and portal.depth
    ]
    floors = [*map(floor_of, plan.outlines), *(near & far for near, far in reveals)]
    return shapely.GeometryCollection(floors).buffer(TOUCHING / 2, join_style="mitre")


def _shapes(boxes: Iterable[Box]) -> Shapes:
    signs = (-1, -1), (1, -1), (1, 1), (-1, 1)
    corners = [[x.at(i * (x.half_width + _HAIR), j * (x.half_depth + _HAIR)) for i, j in signs] for x in boxes]
    return rectangles(corners)
