"""From lines to solid walls, and the gaps that they leave for doors and windows."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.dxf.marks import NARROWEST, THICKEST, point_of
from rlss_env._formats.plans.rooms import tidied
from rlss_env._formats.plans.storey import MOST_WALLS, Cut, check_count
from rlss_env._geometry import band, line_of, polygons_in
from rlss_env._scene import Opening, Point, edges_of

# Half the thickness of a wall that is drawn as one line.
THIN = 0.0005
# Lines this near to each other are the faces of one wall.
_FACES = 0.46
_WIDEST_GAP, _WIDEST_DOOR, _FRAME = 6.0, 1.3, 0.25
_SQUARE, _PARALLEL = math.cos(math.radians(55)), math.cos(math.radians(12))


class Gap(NamedTuple):
    """It runs along the middle of a wall from its end, to another end if it `is_between_ends`, or else to a face."""

    line: Opening
    thickness: float
    is_between_ends: bool = True

    def shape(self, margin: float = 0.0) -> shapely.Polygon:
        """It reaches into the walls at its ends, so that rounding leaves no slit."""
        half = max(self.thickness / 2, THIN) + margin
        return band(self.line, half, -half, past=0.02)


def solid_of(lines: Sequence[BaseGeometry], filled: Sequence[BaseGeometry] = ()) -> BaseGeometry:
    """The lines, and what lies between those that are near each other. `filled` shapes are walls already."""
    merged = shapely.get_parts(shapely.line_merge(shapely.union_all(lines, grid_size=THIN / 5)))
    check_count("stretches of wall between crossings", len(merged), 2 * MOST_WALLS)
    thin = shapely.union_all([*shapely.buffer(merged, THIN, cap_style="square", join_style="mitre"), *filled])
    closed = thin.buffer(_FACES / 2, join_style="mitre").buffer(-_FACES / 2, join_style="mitre")
    whole = shapely.union_all([closed, thin])
    # What is left inside a thicker wall is no room.
    slits = [x for x in _holes(whole) if x.buffer(-THICKEST / 2 - 0.03).is_empty]
    return shapely.union_all([whole, *slits]).simplify(THIN / 2)


def _holes(shape: BaseGeometry) -> list[shapely.Polygon]:
    return [shapely.Polygon(ring) for part in polygons_in(shape) for ring in part.interiors]


def spaces_in(walls: BaseGeometry) -> list[shapely.Polygon]:
    """Those that are large enough for a room."""
    return [x for hole in _holes(walls) if (x := tidied(hole.difference(walls)))]


def without_frames(walls: BaseGeometry, labels: Sequence[Point]) -> BaseGeometry:
    """A sheet's border, or a plot's, is a thin line round other walls that enclose most of the labels."""
    parts = polygons_in(walls)
    hulls, frames = shapely.convex_hull(parts), []
    for k in (k for k, part in enumerate(parts) if part.interiors and part.area < 0.02 * hulls[k].area):
        inner = shapely.union_all(hulls[shapely.contains_properly(hulls[k], hulls)]).convex_hull
        if inner.area > 6 and 2 * sum(shapely.contains_xy(inner, *at) for at in labels) >= len(labels):
            frames.append(k)
    return shapely.MultiPolygon([part for k, part in enumerate(parts) if k not in frames])


def gaps_in(walls: BaseGeometry) -> list[Gap]:
    """From each end of a wall straight on to the next wall."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons_in(walls), exterior_cw=True))
    ends = [end for ring in rings for end in _ends(list(map(point_of, ring.coords[:-1])))]
    check_count("ends of walls", len(ends), 2 * MOST_WALLS)
    edges = [shapely.LineString(x) for ring in rings for x in pairwise(ring.coords)]
    tree, gaps = shapely.STRtree(edges), list[Gap]()
    for line, thickness in ends:
        # A ray that is a little wide also finds a thin wall that is a little out of line.
        ray = Gap(Opening(line.at(0.05), line.at(_WIDEST_GAP)), max(thickness / 2, 0.06)).shape()
        hits = shapely.get_coordinates(shapely.intersection(tree.geometries[tree.query(ray, "intersects")], ray))
        if len(hits) and (width := ((hits - line.start) @ line.direction).min()) >= NARROWEST:
            gaps.append(Gap(Opening(line.start, line.at(width)), thickness, False))
    result, starts = [], shapely.STRtree([shapely.Point(x.line.start) for x in gaps])
    for k, gap in enumerate(gaps):
        near = starts.query(shapely.Point(gap.line.end), "dwithin", gap.thickness / 2 + 0.1).tolist()
        facing = [x for x in near if np.dot(gaps[x].line.direction, gap.line.direction) < -_PARALLEL]
        if all((gap.thickness, k) < (gaps[x].thickness, x) for x in facing):
            result.append(gap._replace(is_between_ends=bool(facing)))
    return result


def _ends(ring: list[Point]) -> Iterator[tuple[Opening, float]]:
    """A metre straight on from each end of a wall, and its thickness. The wall is on the right of the ring."""
    edges = [Opening(*edge) for edge in edges_of(ring)]
    for before, edge, after in zip([edges[-1], *edges], edges, [*edges[1:], edges[0]], strict=False):
        back, on = (Opening(edge.start, edge.end).offsets(x) for x in (before.start, after.end))
        is_square = max(abs(back[0]) / before.width, abs(on[0] - edge.width) / after.width) < _SQUARE
        if edge.width <= THICKEST and is_square and back[1] > 0 < on[1]:
            longer = (
                Opening(before.start, before.end) if before.width > after.width else Opening(after.end, after.start)
            )
            (x, z), (dx, dz) = edge.at(edge.width / 2), longer.direction
            yield Opening((x, z), (x + dx, z + dz)), edge.width


def filled(gap: Gap, marks: Sequence[Cut]) -> dict[Cut, Cut]:
    """The marks that fill most of the gap, each with the same on the middle of its wall."""
    found = {}
    for mark in marks:
        (a, right_a), (b, right_b) = map(gap.line.offsets, (mark.line.start, mark.line.end))
        low, high = max(min(a, b), 0), min(max(a, b), gap.line.width)
        is_near = max(abs(right_a), abs(right_b)) < gap.thickness / 2 + 0.15
        if is_near and abs(a - b) > _PARALLEL * mark.line.width and high - low > mark.line.width / 2:
            ends = (0, gap.line.width) if high - low > gap.line.width - _FRAME else (low, high)
            found[mark] = mark._replace(line=Opening(*map(gap.line.at, ends)), reach=gap.thickness / 2 + _FRAME)
    return found if 2 * sum(mark.line.width for mark in found.values()) > gap.line.width * 0.9 else {}


def bare_openings(
    gaps: Sequence[Gap], walls: BaseGeometry, labels: Sequence[Point], has_doors: bool
) -> Iterator[tuple[Gap, Cut]]:
    """The gaps with no mark that part two rooms, or a room from the outdoors, each with what it is taken for."""
    spaces = _holes(shapely.union_all([walls, *(gap.shape() for gap in gaps)]))
    tree, outdoors = shapely.STRtree(spaces), len(spaces)
    group = list(range(outdoors + 1))
    is_named = [*(any(shapely.contains_xy(x, *at) for at in labels) for x in spaces), True]
    kept = []
    for gap in sorted(gaps, key=lambda each: (each.is_between_ends, -each.line.width)):
        sides = (shapely.Point(gap.line.at(gap.line.width / 2, x * (gap.thickness / 2 + 0.03))) for x in (-1, 1))
        a, b = (group[min(tree.query(x, "within"), key=lambda k: spaces[k].area, default=outdoors)] for x in sides)
        is_narrow, is_outer = gap.line.width <= _WIDEST_DOOR, outdoors in (a, b)
        is_sure = (gap.is_between_ends and (is_narrow or is_outer)) or (is_narrow and not (labels or has_doors))
        if a != b and (is_sure or (is_named[a] and is_named[b])):
            kept.append((gap, is_outer))
        else:
            group, is_named[max(a, b)] = [max(a, b) if x == min(a, b) else x for x in group], is_named[a] or is_named[b]
    for gap, is_outer in kept:
        is_door = gap.line.width <= _WIDEST_DOOR and not has_doors
        cut = Cut(
            "door" if is_door else "window" if is_outer else "open_edge", gap.line, gap.thickness / 2 + _FRAME, 0.9
        )
        yield gap, cut._replace(is_inferred=True)


def spans(mark: Cut, walls: BaseGeometry) -> bool:
    """Whether a mark runs from one wall to another, with none along it."""
    line = line_of(mark.line)
    return max(map(walls.distance, line.boundary.geoms)) < 0.1 < walls.distance(line.centroid)
