"""Between the rooms of a house: they lie apart, doors swing clear of each other, and the agent gets to every room.

This uses Shapely, so it is an independent check of the generator's grid search. It is never stricter than that search.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, compress
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import (
    AGENT_RADIUS,
    Flight,
    Shapes,
    Staircase,
    cut_off_by_any_jamb,
    floor_of,
    reach_box,
    rectangles,
    strip,
)
from rlss_env._scene import Door, FloorPlan, Opening, Outline, Point, ground_level, is_a_cupboard, levels_of
from rlss_env._validation.clearances import leaves_of
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import TOLERANCE, Layout, describe

_RADIUS = AGENT_RADIUS - TOLERANCE
# Where doors are hinged: as the file says, at whichever jamb AI2-THOR's model has, or as we guess in a foreign house.
Hinges = Literal["given", "either", "guessed"]
# Rooms that were traced by hand may share a strip this wide.
_SHARED_STRIP = 0.05


def check_leaves(layout: Layout, hinges: Hinges) -> Iterator[Finding]:
    """Only `metadata.rlss` gives hinges. Where they are guessed, a collision is no more than a warning."""
    doors = [door for door in layout.outline.doors if door.swing == "in"]
    for first, second in combinations(doors, 2):
        if any(a.intersects(b) for a in leaves_of(first) for b in leaves_of(second)):
            message = f"The {describe('door', first)} swings into the {describe('door', second)}."
            yield layout.room_fault("door-leaves", message, "warning" if hinges == "guessed" else "error")


def check_reach(
    layouts: Sequence[Layout], position: Point, hinges: Hinges, stairs: Sequence[Staircase]
) -> Iterator[Finding]:
    """A room is reached if all of the agent gets into it. A leaf with a guessed hinge is no obstacle."""
    outlines, start = [layout.outline for layout in layouts], shapely.Point(position)
    storeys = {level: [k for k, x in enumerate(outlines) if x.level == level] for level in levels_of(outlines)}
    shells = {level: _shell(tuple(outlines[k] for k in rooms)) for level, rooms in storeys.items()}
    barred = {level: shapely.union_all([layouts[k].barred for k in rooms]) for level, rooms in storeys.items()}
    leaves = {k: [x for x in each.inner_doors if x.swing == "in" and hinges != "guessed"] for k, each in shells.items()}
    ground = ground_level(outlines)
    is_on_the_floor = shapely.dwithin(shells[ground].ground, start, TOLERANCE)
    if not is_on_the_floor or barred[ground].contains(start.buffer(TOLERANCE, quad_segs=2)):
        # The agent starts in a wall or a piece, which `check_agent` reports.
        return

    def cut_off(doors: list[Door]) -> list[int]:
        parts = {
            level: shapely.get_parts(_past_leaves(shells[level].ground, tuple(own)).difference(barred[level]))
            for level, own in (leaves | {ground: doors}).items()
        }
        reached = {level: shapely.dwithin(own, start, TOLERANCE) & (level == ground) for level, own in parts.items()}
        _climb(parts, reached, [(outlines[each.lower].level, each.flight) for each in stairs])
        met = {k: shapely.intersects(x.interiors[:, None], parts[k][reached[k]]).any(axis=1) for k, x in shells.items()}
        missed = (index for level, rooms in storeys.items() for index in compress(rooms, np.ravel(~met[level])))
        return sorted(k for k in missed if not (layouts[k].is_a_stairwell or is_a_cupboard(outlines[k])))

    # Only house JSON has doors that may be hinged either way, and that has one storey.
    doors = leaves[ground]
    rooms = cut_off_by_any_jamb(doors, cut_off) if hinges == "either" else None
    if rooms == []:
        return
    message = f"The agent, {2 * AGENT_RADIUS} m wide, cannot get into this room from where it starts."
    as_given = cut_off(doors)
    yield from (layouts[index].room_fault("unreachable", message) for index in as_given)
    message = f"{message[:-1]} if a door's model is hinged at its other jamb. Leave a way past both jambs."
    yield from (layouts[index].room_fault("jamb", message, "warning") for index in rooms or () if index not in as_given)


def _climb(parts: dict[int, Shapes], reached: dict[int, NDArray[np.bool_]], flights: list[tuple[int, Flight]]) -> None:
    """Mark the parts of each level's floor that are reached by stairs too. A flight comes with its lower level."""
    for level, flight in flights * len(flights):
        foot = shapely.intersects(parts[level], shapely.Polygon(reach_box(flight.foot)))
        head = shapely.intersects(parts[level + 1], shapely.Polygon(reach_box(flight.head)))
        if reached[level][foot].any() or reached[level + 1][head].any():
            reached[level] |= foot
            reached[level + 1] |= head


class _Shell(NamedTuple):
    """An empty house. The agent's centre can be on the `ground`, and it is wholly in a room on that one's interior."""

    ground: BaseGeometry
    interiors: Shapes
    inner_doors: list[Door]


@lru_cache(maxsize=4)
def _shell(outlines: tuple[Outline, ...]) -> _Shell:
    plan, floors = FloorPlan(outlines), list(map(floor_of, outlines))
    # A door that only one room has leads outdoors, and is shut.
    inner = [door for room in range(len(outlines)) for door in plan.inner_doors(room)]
    # The floor of each opening in a thick wall, with a jamb at each side.
    reveals = [strip(portal.opening, -portal.depth) for portal in plan.portals if portal.depth > TOLERANCE]
    jambs = (shapely.MultiLineString([(a, d), (b, c)]) for a, b, c, d in reveals)
    walls = _solid_walls(floors, [*inner, *(edge for outline in outlines for edge in outline.open_edges)])
    # Grown a little, so that no seam is left between two floors.
    ground = shapely.GeometryCollection([*floors, *rectangles(reveals)]).buffer(TOLERANCE, join_style="mitre")
    blocked = shapely.GeometryCollection([*walls, *jambs]).buffer(_RADIUS, quad_segs=3)
    interiors = np.asarray(shapely.buffer(floors, -_RADIUS, quad_segs=2))
    shapely.prepare(interiors)
    return _Shell(ground.difference(blocked), interiors, inner)


@lru_cache(maxsize=4)
def _past_leaves(ground: BaseGeometry, doors: tuple[Door, ...]) -> BaseGeometry:
    leaves = shapely.GeometryCollection([_open_leaf(fan) for door in doors for fan in leaves_of(door)])
    return ground.difference(leaves.buffer(_RADIUS, quad_segs=3))


def _solid_walls(floors: Sequence[shapely.Polygon], gaps: Sequence[Opening]) -> Shapes:
    """The floors' boundaries, with a thin strip cut out along each gap."""
    rings = shapely.MultiLineString([ring for floor in floors for ring in shapely.get_rings(floor)])
    cutters = rectangles([strip(gap, 0.0, past=-TOLERANCE, inset=-TOLERANCE) for gap in gaps])
    return np.asarray(shapely.get_parts(shapely.line_merge(rings.difference(shapely.union_all(cutters)))))


def _open_leaf(fan: shapely.Polygon) -> shapely.LineString:
    """The fully open leaf, which is the last radius of the quarter circle that it sweeps."""
    return shapely.LineString(shapely.get_coordinates(fan)[-2:])


def check_rooms_apart(layouts: Sequence[Layout]) -> Iterator[Finding]:
    for later, earlier, area in _overlaps(tuple(layout.outline for layout in layouts)):
        message = f"This room overlaps the room {layouts[earlier].outline.id!r}, by {area:.2f} m²."
        yield layouts[later].room_fault("rooms-overlap", message)


def check_room_ids(layouts: Sequence[Layout]) -> Iterator[Finding]:
    places: dict[str, str] = {}
    for layout in layouts:
        if (first := places.setdefault(layout.outline.id, layout.source.room)) != layout.source.room:
            message = f"The room at {first} has this room's id too. Change one."
            yield Finding("warning", "format", "repeated-id", layout.source.room, message, room=layout.outline.id)


@lru_cache(maxsize=4)
def _overlaps(outlines: tuple[Outline, ...]) -> list[tuple[int, int, float]]:
    """Each room that overlaps an earlier one of its level, with the first such and the area that they share."""
    floors = list(map(floor_of, outlines))
    cores = shapely.buffer(floors, -_SHARED_STRIP / 2)
    pairs = shapely.STRtree(cores).query(cores, predicate="intersects").T.tolist()
    pairs = [(one, other) for one, other in pairs if outlines[one].level == outlines[other].level]
    first = {later: earlier for later, earlier in sorted(pairs, reverse=True) if earlier < later}
    return [(k, first[k], floors[k].intersection(floors[first[k]]).area) for k in sorted(first)]
