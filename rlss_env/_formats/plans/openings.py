"""Putting a storey's doors, windows and passages onto the edges of its rooms."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.storey import AT_WALL, DIGITS, Cut
from rlss_env._geometry import Kind, band, line_of, make_outline, shared_width, uncovered
from rlss_env._scene import DrawnOpening, Opening, Outline, Point
from substructures._files import InputError

# Where an edge has no wall, a room this near makes it an open edge.
_NEXT_ROOM, _NARROWEST_OPEN_EDGE = 0.3, 0.5
_PARALLEL, _NARROWEST = math.cos(math.radians(12)), 0.3
# An edge that is shorter than this, and that turns less than this from the next, is a facet of a curve.
_FACET, _BEND = 1.0, math.cos(math.radians(25))
_SMOOTHING = (0.01, 0.03, 0.06)
_KINDS: dict[Kind, str] = {"door": "door", "window": "window", "open_edge": "passage"}


class Opened(NamedTuple):
    """An empty room, those of its doors whose swing the file gives, and the cuts that it has."""

    outline: Outline
    drawn: tuple[DrawnOpening, ...]
    cuts: set[Cut]


def opened(
    id: str, shape: shapely.Polygon, cuts: Sequence[Cut], walls: BaseGeometry, floors: Sequence[shapely.Polygon]
) -> Opened:
    """The room with the cuts that go through its edges. One that does not fit is left out, and the room stays."""
    bare = _bare(id, shape)
    edges = [Opening(*edge) for edge in bare.edges]
    found = [(cut, _as_hung(cut, line)) for cut in cuts for line in _stretches(cut, edges, shape)]
    others = shapely.union_all([floor for floor in floors if floor is not shape and floor.distance(shape) < _NEXT_ROOM])
    gaps = [gap for edge in edges for gap in _without_wall(edge, walls, others)]
    found += [(Cut("open_edge", gap, 0.0), DrawnOpening(gap.start, gap.end)) for gap in gaps]

    def outline_with(chosen: Sequence[tuple[Cut, DrawnOpening]]) -> Outline:
        doors, windows, passages = ([line for cut, line in chosen if cut.kind == kind] for kind in _KINDS)
        return make_outline(bare.polygon, doors, _joined(windows), passages, holes=bare.holes, id=id)

    try:
        outline = outline_with(found)
    except InputError:
        tried, found, outline = sorted(found, key=lambda each: (each[0].kind != "door", -each[1].width)), [], bare
        for each in tried:
            with suppress(InputError):
                outline = outline_with([*found, each])
                found.append(each)
    drawn = tuple(line for cut, line in found if cut.kind == "door" and (line.swing or line.hinge))
    return Opened(outline, drawn, {cut for cut, _ in found})


def note_on_strays(cuts: Sequence[Cut]) -> list[str]:
    """A sentence on the cuts that no room has."""
    counts = Counter(_KINDS[cut.kind] for cut in cuts if not cut.is_inferred)
    listed = ", ".join(f"{count:,} {name}{'s' * (count > 1)}" for name, count in counts.items())
    return [f"Left out, as they are on no room's wall: {listed}."] if counts else []


def _bare(id: str, shape: shapely.Polygon) -> Outline:
    """An outline with too many corners, or with edges that nearly touch, is smoothed until it can be a room's."""
    for tolerance in _SMOOTHING:
        with suppress(InputError):
            return make_outline(_ring(shape.exterior), holes=map(_ring, shape.interiors), id=id)
        filled = shape.buffer(tolerance / 2, join_style="mitre").buffer(-tolerance / 2, join_style="mitre")
        shape = max(shapely.get_parts(filled.simplify(tolerance)), key=shapely.area, default=shape)
    return make_outline(_ring(shape.exterior), holes=map(_ring, shape.interiors), id=id)


def _ring(ring: shapely.LinearRing) -> list[Point]:
    return [(round(x, DIGITS), round(z, DIGITS)) for x, z in ring.coords[:-1]]


def _as_hung(cut: Cut, line: Opening) -> DrawnOpening:
    """The cut on the edge of a room, which is on the right of `line`."""
    if cut.kind != "door":
        return DrawnOpening(line.start, line.end, sill=round(max(cut.sill, 0.0), 3) if cut.kind == "window" else None)
    door = DrawnOpening(line.start, line.end, "none" if cut.slides else None)
    if cut.tip:
        is_inward = line.offsets(cut.tip)[1] > line.offsets(cut.line.at(cut.line.width / 2))[1]
        door = replace(door, swing="in" if is_inward else "out")
    if cut.hinge:
        door = replace(door, hinge="start" if line.offsets(cut.hinge)[0] < line.width / 2 else "end")
    return door


def _stretches(cut: Cut, edges: Sequence[Opening], shape: shapely.Polygon) -> list[Opening]:
    """The stretches of the room's edges that the cut goes through. Glazing may run past several rooms, a door not."""
    options = []
    for edge in edges:
        (a, right_a), (b, right_b) = edge.offsets(cut.line.start), edge.offsets(cut.line.end)
        low, high = max(min(a, b), 0.0), min(max(a, b), edge.width)
        least = max(abs(a - b) / 2, _NARROWEST) if cut.kind == "door" else _NARROWEST
        if abs(a - b) >= _PARALLEL * cut.line.width and high - low > least:
            right = right_a + (right_b - right_a) * ((low + high) / 2 - a) / (b - a)
            options += [(abs(right), Opening(edge.at(low), edge.at(high)))] if -cut.reach <= right <= AT_WALL else []
    kept: list[Opening] = []
    for _, line in sorted(options, key=lambda option: option[0]):
        if not any(cut.kind == "door" or shared_width(other, line) > AT_WALL for other in kept):
            kept.append(line)
    is_whole = sum(line.width for line in kept) > 0.9 * cut.line.width
    return kept if is_whole else _chord(cut, edges, shape) or kept


def _chord(cut: Cut, edges: Sequence[Opening], shape: shapely.Polygon) -> list[Opening]:
    """The cut across the facets of a curved wall, if it is on one."""
    ring, ends = shape.exterior, shapely.points([cut.line.start, cut.line.end])
    if shapely.distance(ring, ends).max() > cut.reach:
        return []
    start, end = map(tuple, shapely.get_coordinates(ring.interpolate(ring.project(ends))).tolist())
    line, near = Opening(start, end), shapely.LineString([start, end]).buffer(cut.reach, cap_style="flat")
    facets = [x for x in edges if near.intersection(line_of(x)).length > AT_WALL / 4]
    turns = [x.direction[0] * line.direction[0] + x.direction[1] * line.direction[1] for x in facets]
    is_curve = len(facets) > 1 and min(x.width for x in facets) < _FACET and min(map(abs, turns)) > _BEND
    if not is_curve or line.width < max(_NARROWEST, cut.line.width / 2):
        return []
    return [line if turns[0] > 0 else Opening(end, start)]


def _joined(windows: Sequence[DrawnOpening]) -> list[DrawnOpening]:
    """Windows that overlap on one wall become one, as a room may have only so many."""
    joined: list[DrawnOpening] = []
    for window in windows:
        for other in list(joined):
            (a, right_a), (b, right_b) = window.offsets(other.start), window.offsets(other.end)
            if max(abs(right_a), abs(right_b)) < 1e-3 and shared_width(window, other) > 1e-3:
                joined.remove(other)
                ends = window.at(min(a, b, 0.0)), window.at(max(a, b, window.width))
                window = DrawnOpening(*ends, sill=min(window.sill or 0.0, other.sill or 0.0))
        joined.append(window)
    return joined


def _without_wall(edge: Opening, walls: BaseGeometry, others: BaseGeometry) -> Iterator[Opening]:
    """The stretches of an edge with another room behind it, and no wall. A plan with no walls has none."""
    beyond = band(edge, 0, -_NEXT_ROOM)
    if walls.is_empty or not beyond.intersects(others):
        return
    line = shapely.LineString([edge.at(0, -AT_WALL / 2), edge.at(edge.width, -AT_WALL / 2)])
    near = walls.intersection(line.buffer(AT_WALL, cap_style="flat"))
    spans = [sorted(edge.offsets(x)[0] for x in shapely.get_coordinates(each)) for each in shapely.get_parts(near)]
    for gap in uncovered(edge, ((x[0], x[-1]) for x in spans if x), _NARROWEST_OPEN_EDGE):
        if others.distance(shapely.Point(gap.at(gap.width / 2))) < _NEXT_ROOM:
            yield gap
