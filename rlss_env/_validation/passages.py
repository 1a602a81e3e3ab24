"""Between the rooms of a house: doors swing clear of each other, and the agent gets to every room.

This uses Shapely, so it is an independent check of the generator's grid search. It is never stricter than that search.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import shapely

from rlss_env._geometry import AGENT_RADIUS, Shapes, obstructs, rectangles, strip
from rlss_env._scene import FloorPlan, Opening, Point
from rlss_env._validation.clearances import leaves_of
from rlss_env._validation.findings import Finding, geometry_error, geometry_warning
from rlss_env._validation.layout import TOLERANCE, Layout, describe

_RADIUS = AGENT_RADIUS - TOLERANCE


def check_leaves(layout: Layout, hinges_known: bool) -> Iterator[Finding]:
    """Only `metadata.rlss` gives hinges. Where they are guessed, a collision is no more than a warning."""
    report = geometry_error if hinges_known else geometry_warning
    doors = [door for door in layout.outline.doors if door.swing == "in"]
    for first, second in combinations(doors, 2):
        if any(a.intersects(b) for a in leaves_of(first) for b in leaves_of(second)):
            message = f"The {describe('door', first)} swings into the {describe('door', second)}."
            yield report("door-leaves", layout.source.room, message)


def check_reach(layouts: Sequence[Layout], position: Point, hinges_known: bool) -> Iterator[Finding]:
    """A room is reached if all of the agent gets into it. A leaf with a guessed hinge is no obstacle."""
    parts = _walkable_parts(layouts, hinges_known)
    reached = parts[shapely.dwithin(parts, shapely.Point(position), TOLERANCE)]
    if not len(reached):
        # The agent starts in a wall or a piece, which `check_agent` reports.
        return
    shapely.prepare(reached)
    for layout in layouts:
        if not shapely.intersects(reached, layout.floor.buffer(-_RADIUS, quad_segs=2)).any():
            message = f"The agent, {2 * AGENT_RADIUS} m wide, cannot get into this room from where it starts."
            yield geometry_error("unreachable", layout.source.room, message)


def _walkable_parts(layouts: Sequence[Layout], with_leaves: bool) -> Shapes:
    plan = FloorPlan(tuple(layout.outline for layout in layouts))
    # A door that only one room has leads outdoors, and is shut.
    inner = [door for room in range(len(layouts)) for door in plan.inner_doors(room)]
    # The floor of each opening in a thick wall, with a jamb at each side.
    reveals = [strip(portal.opening, -portal.depth) for portal in plan.portals if portal.depth > TOLERANCE]
    gaps = [*inner, *(edge for layout in layouts for edge in layout.outline.open_edges)]
    obstacles = [
        *_solid_walls(layouts, gaps),
        *(shapely.MultiLineString([(a, d), (b, c)]) for a, b, c, d in reveals),
        *(_open_leaf(fan) for door in inner if with_leaves and door.swing == "in" for fan in leaves_of(door)),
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
    return np.asarray(shapely.get_parts(ground.difference(blocked)))


def _solid_walls(layouts: Sequence[Layout], gaps: Sequence[Opening]) -> Shapes:
    """The floors' boundaries, with a thin strip cut out along each gap."""
    rings = shapely.MultiLineString([layout.floor.exterior for layout in layouts])
    cutters = rectangles([strip(gap, 0.0, past=-TOLERANCE, inset=-TOLERANCE) for gap in gaps])
    return np.asarray(shapely.get_parts(shapely.line_merge(rings.difference(shapely.union_all(cutters)))))


def _open_leaf(fan: shapely.Polygon) -> shapely.LineString:
    """The fully open leaf, which is the last radius of the quarter circle that it sweeps."""
    return shapely.LineString(shapely.get_coordinates(fan)[-2:])
