"""Between the rooms of a house: doors swing clear of each other, and the agent gets to every room.

This uses Shapely, so it is an independent check of the generator's grid search. It is never stricter than that search.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import AGENT_RADIUS, Shapes, cut_off_by_any_jamb, obstructs, rectangles, strip
from rlss_env._scene import Door, FloorPlan, Opening, Point
from rlss_env._validation.clearances import leaves_of
from rlss_env._validation.findings import Finding, geometry_error, geometry_warning
from rlss_env._validation.layout import TOLERANCE, Layout, describe

_RADIUS = AGENT_RADIUS - TOLERANCE
# Where doors are hinged: as the file says, at whichever jamb AI2-THOR's model has, or as we guess in a foreign house.
Hinges = Literal["given", "either", "guessed"]


def check_leaves(layout: Layout, hinges: Hinges) -> Iterator[Finding]:
    """Only `metadata.rlss` gives hinges. Where they are guessed, a collision is no more than a warning."""
    report = geometry_warning if hinges == "guessed" else geometry_error
    doors = [door for door in layout.outline.doors if door.swing == "in"]
    for first, second in combinations(doors, 2):
        if any(a.intersects(b) for a in leaves_of(first) for b in leaves_of(second)):
            message = f"The {describe('door', first)} swings into the {describe('door', second)}."
            yield report("door-leaves", layout.source.room, message)


def check_reach(layouts: Sequence[Layout], position: Point, hinges: Hinges) -> Iterator[Finding]:
    """A room is reached if all of the agent gets into it. A leaf with a guessed hinge is no obstacle."""
    plan = FloorPlan(tuple(layout.outline for layout in layouts))
    # A door that only one room has leads outdoors, and is shut.
    inner = [door for room in range(len(layouts)) for door in plan.inner_doors(room)]
    ground, start = _walkable(layouts, plan, inner), shapely.Point(position)
    if not shapely.dwithin(ground, start, TOLERANCE):
        # The agent starts in a wall or a piece, which `check_agent` reports.
        return
    interiors = [layout.floor.buffer(-_RADIUS, quad_segs=2) for layout in layouts]

    def cut_off(doors: list[Door]) -> list[int]:
        leaves = shapely.GeometryCollection([_open_leaf(fan) for door in doors for fan in leaves_of(door)])
        parts = shapely.get_parts(ground.difference(leaves.buffer(_RADIUS, quad_segs=3)))
        reached = parts[shapely.dwithin(parts, start, TOLERANCE)]
        shapely.prepare(reached)
        return [index for index, interior in enumerate(interiors) if not shapely.intersects(reached, interior).any()]

    doors = [door for door in inner if door.swing == "in" and hinges != "guessed"]
    rooms = cut_off_by_any_jamb(doors, cut_off) if hinges == "either" else None
    if rooms == []:
        return
    message = f"The agent, {2 * AGENT_RADIUS} m wide, cannot get into this room from where it starts."
    as_given = cut_off(doors)
    yield from (geometry_error("unreachable", layouts[index].source.room, message) for index in as_given)
    message = f"{message[:-1]} if a door's model is hinged at its other jamb. Leave a way past both jambs."
    yield from (geometry_warning("jamb", layouts[x].source.room, message) for x in rooms or () if x not in as_given)


def _walkable(layouts: Sequence[Layout], plan: FloorPlan, inner: Sequence[Door]) -> BaseGeometry:
    """Where the agent's centre can be, if no leaf is in its way."""
    # The floor of each opening in a thick wall, with a jamb at each side.
    reveals = [strip(portal.opening, -portal.depth) for portal in plan.portals if portal.depth > TOLERANCE]
    gaps = [*inner, *(edge for layout in layouts for edge in layout.outline.open_edges)]
    obstacles = [
        *_solid_walls(layouts, gaps),
        *(shapely.MultiLineString([(a, d), (b, c)]) for a, b, c, d in reveals),
        *(
            shape
            for layout in layouts
            for piece, shape in zip(layout.pieces, layout.footprints, strict=True)
            if obstructs(piece)
        ),
    ]
    # Grown a little, so that no seam is left between two floors.
    floors = shapely.GeometryCollection([*(layout.floor for layout in layouts), *rectangles(reveals)])
    ground = floors.buffer(TOLERANCE, join_style="mitre")
    blocked = shapely.GeometryCollection(obstacles).buffer(_RADIUS, quad_segs=3)
    return ground.difference(blocked)


def _solid_walls(layouts: Sequence[Layout], gaps: Sequence[Opening]) -> Shapes:
    """The floors' boundaries, with a thin strip cut out along each gap."""
    rings = shapely.MultiLineString([ring for layout in layouts for ring in shapely.get_rings(layout.floor)])
    cutters = rectangles([strip(gap, 0.0, past=-TOLERANCE, inset=-TOLERANCE) for gap in gaps])
    return np.asarray(shapely.get_parts(shapely.line_merge(rings.difference(shapely.union_all(cutters)))))


def _open_leaf(fan: shapely.Polygon) -> shapely.LineString:
    """The fully open leaf, which is the last radius of the quarter circle that it sweeps."""
    return shapely.LineString(shapely.get_coordinates(fan)[-2:])
