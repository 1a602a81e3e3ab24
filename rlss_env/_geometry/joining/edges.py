"""Making rooms that touch share whole edges."""

import math
from itertools import pairwise

from msgspec.structs import replace

from rlss_env._scene import TOUCHING, FloorPlan, Opening, Outline, Point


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
    placed = sorted((*line.offsets(corner), corner) for corner in corners)
    stops = [x for along, right, x in placed if abs(right) <= TOUCHING < along < line.width - TOUCHING]
    points = dict.fromkeys([_snapped(line.start, corners), *stops, _snapped(line.end, corners)])
    return [Opening(*ends) for ends in pairwise(points)]


def _with_corners(outline: Outline, corners: list[Point]) -> Outline:
    polygon = tuple(part.start for edge in outline.edges for part in _parts(Opening(*edge), corners))
    open_edges = tuple(part for edge in outline.open_edges for part in _parts(edge, corners))
    return replace(outline, polygon=polygon, open_edges=open_edges)
