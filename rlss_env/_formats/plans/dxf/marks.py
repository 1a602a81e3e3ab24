"""The marks of doors and windows among a drawing's lines."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.storey import Cut
from rlss_env._geometry import band
from rlss_env._scene import Opening, Point

LEAVES = (0.3, 1.35)
# No wall is thicker than this, and no door or window narrower than the next.
THICKEST, NARROWEST = 0.55, 0.35
_SHARP, _SWEEPS = math.radians(32), (math.radians(40), math.radians(110))
# How far a leaf's lines may be from the radius of its arc.
_LEAF = 0.075


class Arc(NamedTuple):
    centre: Point
    ends: tuple[Point, Point]

    @property
    def radius(self) -> float:
        return math.dist(self.centre, self.ends[0])


def point_of(values: Sequence[float] | np.ndarray) -> Point:
    return float(values[0]), float(values[1])


def runs_of(points: np.ndarray) -> Iterator[tuple[np.ndarray, Arc | None]]:
    """The line in parts between its sharp corners, each with its arc if it is about a quarter of a circle."""
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(points) < 4:
        yield from [(points, None)] * (len(points) > 1)
        return
    steps = np.diff(points[:, 0] + 1j * points[:, 1])
    corners = np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > _SHARP) + 1
    for start, end in zip([0, *corners], [*corners, len(steps)], strict=True):
        yield (run := points[start : end + 1]), _arc_through(run[:, 0] + 1j * run[:, 1]) if len(run) > 3 else None


def _arc_through(run: np.ndarray) -> Arc | None:
    a, b, c = run[[0, len(run) // 2, -1]]
    if a == b or abs((ratio := (c - a) / (b - a)).imag) < 1e-3:
        return None
    centre = a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)
    sweep = abs(np.angle((run[1:] - centre) / (run[:-1] - centre)).sum())
    if np.ptp(np.abs(run - centre)) > 0.03 * abs(a - centre) or not _SWEEPS[0] < sweep < _SWEEPS[1]:
        return None
    middle, start, end = (point_of((x.real, x.imag)) for x in (centre, a, c))
    return Arc(middle, (start, end))


def leaves_of(arc: Arc, tree: shapely.STRtree) -> list[list[int]]:
    """For each end of the arc, the lines that draw a leaf from the centre to there. Those of a wall run on."""
    found = []
    for end in arc.ends:
        near = tree.query(shapely.LineString([arc.centre, end]).buffer(_LEAF, cap_style="square"), "contains")
        found.append(near.tolist() if shapely.length(tree.geometries[near]).max(initial=0) > 0.8 * arc.radius else [])
    return found


def door_of(arc: Arc, has_leaf: Sequence[bool], walls: BaseGeometry, gaps: shapely.STRtree) -> Cut:
    """It is shut along the radius that lies in a gap, or else that has no leaf, or else that ends at a wall."""

    def cost(k: int) -> tuple[bool, bool, float]:
        line = Opening(arc.centre, arc.ends[k])
        inner = shapely.LineString([line.at(0.2 * line.width), line.at(0.8 * line.width)])
        return not len(gaps.query(inner, "within")), has_leaf[k], walls.distance(shapely.Point(line.end))

    shut = min((0, 1), key=cost)
    return Cut("door", Opening(arc.centre, arc.ends[shut]), THICKEST, hinge=arc.centre, tip=arc.ends[1 - shut])


def paired(doors: Sequence[Cut]) -> list[Cut]:
    """Two leaves that meet are one door. So are two arcs of one leaf."""
    result: list[Cut] = []
    for door in doors:
        other = next((x for x in result if x.hinge and math.dist(x.line.end, door.line.end) < 2 * _LEAF), None)
        span = Opening(other.line.start, door.line.start) if other else door.line
        if other and span.width > 0.9 * (door.line.width + other.line.width):
            result[result.index(other)] = other._replace(line=span, hinge=None)
        elif not (other and span.width < 2 * _LEAF):
            result.append(door)
    return result


def bundles(lines: Sequence[shapely.LineString]) -> Iterator[tuple[Opening, float]]:
    """The middle and the thickness of each bundle of lines, such as a window's faces, glass and jambs."""
    tree, left = shapely.STRtree(lines), set(range(len(lines)))
    for k in np.argsort(-shapely.length(tree.geometries).round(4), kind="stable").tolist():
        if k in left and (line := Opening(*map(point_of, lines[k].coords))).width >= NARROWEST:
            near = left.intersection(tree.query(band(line, -THICKEST, THICKEST, past=_LEAF), "contains").tolist())
            left -= near
            rights = [line.offsets(end)[1] for each in near for end in map(point_of, lines[each].coords)]
            middle = (min(rights) + max(rights)) / 2
            yield Opening(line.at(0, middle), line.at(line.width, middle)), max(rights) - min(rights)
