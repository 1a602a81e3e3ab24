"""Making rooms meet exactly, for a format whose walls have no thickness.

Rooms that touch get whole edges in common. In each doorway of a thick wall, one of the two rooms grows through the wall
to meet the other. No wall moves, so the furniture stays flush with it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import shapely
from msgspec.structs import replace

from rlss_env._scene import (
    TOUCHING,
    WALKER_RADIUS,
    Door,
    FloorPlan,
    Opening,
    Outline,
    Point,
    Portal,
    clockwise_area,
    inset,
)

# The strip that is added reaches this far into its own room, so that the two surely join.
_GRIP = 0.01
_OVERLAP = 0.06
# Nobody can walk through a narrower open edge, so it is walled up.
_NARROWEST_PASSAGE = 2 * WALKER_RADIUS + 0.05


def with_closed_gaps(plan: FloorPlan) -> FloorPlan:
    """The plan in which two rooms touch wherever a door or an open edge joins them."""
    outlines, done = list(plan.outlines), set[tuple[Opening | None, Opening | None]]()
    # A door stays at the face of the room that it swings into.
    for portal in sorted(plan.portals, key=lambda each: getattr(each.opening, "swing", "") != "out"):
        if portal.twin is None or portal.behind is None or (portal.twin, portal.opening) in done:
            continue
        done.add((portal.opening, portal.twin))
        if max(abs(portal.opening.offsets(end)[1]) for end in (portal.twin.start, portal.twin.end)) > TOUCHING:
            _ = _close(outlines, portal) or _close(
                outlines, Portal(portal.twin, portal.behind, portal.room, portal.opening)
            )
    return replace(plan, outlines=tuple(outlines))


def _close(outlines: list[Outline], portal: Portal) -> bool:
    """Grow the portal's own room to its twin, and say whether that gave a sound floor."""
    near, room, behind, twin = portal
    assert twin is not None and behind is not None
    far = _facing_part(twin, near)
    if not isinstance(near, Door) and far.width < _NARROWEST_PASSAGE:
        outlines[room], outlines[behind] = _swapped(outlines[room], near, ()), _swapped(outlines[behind], twin, ())
        return True
    (high, depth1), (low, depth0) = near.offsets(far.start), near.offsets(far.end)
    inside = [near.at(low, max(depth0, 0.0) + _GRIP), near.at(high, max(depth1, 0.0) + _GRIP)]
    floor = shapely.Polygon(outlines[room].polygon).union(
        shapely.make_valid(shapely.Polygon([*inside, far.start, far.end]))
    )
    if max(depth0, depth1) > 0:
        floor = floor.difference(
            shapely.Polygon([far.start, far.end, far.at(far.width, _OVERLAP), far.at(0, _OVERLAP)])
        )
    if not isinstance(floor, shapely.Polygon):
        return False
    ring = _without_slivers(
        [(x, z) for x, z in floor.exterior.coords[:-1]], (far.start, far.end), outlines[room].polygon
    )
    if len(ring) < 3 or not shapely.Polygon(ring).is_valid:
        return False
    grown = replace(outlines[room], polygon=tuple(ring if clockwise_area(ring) > 0 else ring[::-1]))
    outlines[room] = _swapped(grown, near, [replace(near, start=far.end, end=far.start)])
    outlines[behind] = _swapped(outlines[behind], twin, [far])
    return True


def _facing_part(twin: Opening, near: Opening) -> Opening:
    """The part of the twin that lies straight across from the opening."""
    last, first = (near.offsets(end)[0] for end in (twin.start, twin.end))
    scale = twin.width / (last - first)
    start = twin.start if last < near.width + TOUCHING else twin.at((last - near.width) * scale)
    return replace(twin, start=start, end=twin.end if first > -TOUCHING else twin.at(last * scale))


def _swapped(outline: Outline, old: Opening, new: Sequence[Opening]) -> Outline:
    """An open edge may face several others, so its first swap removes it and later ones only add."""
    if isinstance(old, Door):
        return replace(outline, doors=tuple(new[0] if each == old else each for each in outline.doors))
    return replace(outline, open_edges=(*(each for each in outline.open_edges if each != old), *new))


def _without_slivers(ring: list[Point], exact: Sequence[Point], old: Sequence[Point]) -> list[Point]:
    """Drop the vertices that rounding made. Those near an `exact` one become it, and `old` ones stay if they can."""
    ring = [next((x for x in (*exact, *old) if math.dist(point, x) <= TOUCHING), point) for point in ring]
    while True:
        for index, point in enumerate(ring):
            before, after = ring[index - 1], ring[(index + 1) % len(ring)]
            along, right = Opening(before, after).offsets(point)
            is_between = 0 < along < math.dist(before, after)
            is_needed = is_between and (point in exact or point in old)
            if point == before or before == after or (abs(right) <= TOUCHING / 2 and not is_needed):
                del ring[index]
                break
        else:
            return ring


def with_shared_edges(plan: FloorPlan) -> FloorPlan:
    """Each room gets a vertex wherever a neighbour has one on its boundary. Vertices that touch become equal."""
    edges = {edge for outline in plan.outlines for edge in outline.edges}
    if all((wall.face.end, wall.face.start) in edges for wall in plan.walls if wall.thickness == 0):
        return plan
    corners: list[Point] = []
    for point in (point for outline in plan.outlines for point in outline.polygon):
        corners += [point] if _snapped(point, corners) not in corners else []
    return replace(plan, outlines=tuple(_with_corners(outline, corners) for outline in plan.outlines))


def _snapped(point: Point, corners: list[Point]) -> Point:
    return next((corner for corner in corners if math.dist(point, corner) <= TOUCHING), point)


def _parts(line: Opening, corners: list[Point]) -> list[Opening]:
    xs, zs = (inset((min(ends), max(ends)), -2 * TOUCHING) for ends in zip(line.start, line.end, strict=True))
    near = [(x, z) for x, z in corners if xs[0] < x < xs[1] and zs[0] < z < zs[1]]
    placed = sorted((*line.offsets(corner), corner) for corner in near)
    stops = [x for along, right, x in placed if abs(right) <= TOUCHING < along < line.width - TOUCHING]
    points = dict.fromkeys([_snapped(line.start, near), *stops, _snapped(line.end, near)])
    return [Opening(*ends) for ends in pairwise(points)]


def _with_corners(outline: Outline, corners: list[Point]) -> Outline:
    polygon = tuple(part.start for edge in outline.edges for part in _parts(Opening(*edge), corners))
    open_edges = tuple(part for edge in outline.open_edges for part in _parts(edge, corners))
    return replace(outline, polygon=polygon, open_edges=open_edges)
