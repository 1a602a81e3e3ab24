"""A drawing as a storey."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.dxf import marks, walls
from rlss_env._formats.plans.dxf.document import Document, Role, Stroke
from rlss_env._formats.plans.dxf.marks import LEAVES, THICKEST, Arc
from rlss_env._formats.plans.dxf.pieces import take_pieces
from rlss_env._formats.plans.dxf.sheet import in_metres
from rlss_env._formats.plans.dxf.walls import Gap
from rlss_env._formats.plans.names import type_named
from rlss_env._formats.plans.rooms import SMALLEST_ROOM
from rlss_env._formats.plans.storey import MOST_ROOMS, MOST_WALLS, Area, Cut, Storey, check_count, listing
from rlss_env._geometry import Kind, line_of, polygons_in
from rlss_env._scene import NO_TYPE, Point
from substructures._catalogs import room_is
from substructures._files import InputError, errors_at

MOST_LINES, MOST_MEETINGS, MOST_LABELS = 20_000, 100_000, 3000
_SILL = 0.9
# A label's figures, such as `12.5 m²` or `4.1 x 3.2`.
_FIGURES = re.compile(r"\(?[\d.,'\"-]+ ?(m ?[2²]|qm|sq\.? ?\w+|sf\b|m? ?[x\u00d7] ?\d).*", re.IGNORECASE)

_Lines = list[tuple[shapely.LineString, Role]]


def read_drawing(path: Path) -> Storey:
    document = Document(path)
    storey = Storey("plan", has_fronts=False, notes=list(document.notes()))
    with errors_at(path):
        strokes, texts = in_metres(document, storey.notes)
        names = ((at, " ".join(_FIGURES.sub("", text).split()).strip(" :,-")) for at, text in texts)
        storey.labels = [(at, name) for at, name in names if re.search(r"[^\W\d]{2}|[^\0-\u024f]", name)]
        check_count("labels", len(storey.labels), MOST_LABELS)
        storey.pieces, strokes = take_pieces(strokes, storey.notes)
        try:
            _add_building(storey, strokes)
        except shapely.errors.GEOSException:
            raise InputError("its lines are too tangled to make walls of. Draw each room as a polyline.") from None
    return storey


def _add_building(storey: Storey, strokes: list[Stroke]) -> None:
    floors, labels = _floors(strokes), [at for at, _ in storey.labels]
    # With no layer for walls, they are the lines that are not known to be anything else.
    role: Role | None = "wall" if any(x.role == "wall" for x in strokes) else None if floors else ""
    strokes = strokes if floors else [x._replace(role="") if x.role == "room" else x for x in strokes]
    strokes = [x._replace(role="furniture") if role == x.role == "" and _is_a_thing(x, labels) else x for x in strokes]
    if unused := {x.layer for x in strokes if x.role == "furniture" or (not x.role and role != "")}:
        storey.notes.append(f"Lines that are no wall, door or window are left out, on: {listing(sorted(unused))}.")
    wide = [x for x in strokes if x.role == role and x.width > 0.02]
    lines, swings = _lines_and_swings([x for x in strokes if x.role != "furniture"])
    own = [line for line, each in lines if each == role]
    bands = [shapely.LineString(x.points).buffer(x.width / 2, cap_style="flat", join_style="mitre") for x in wide]
    solid = walls.solid_of(own, bands)
    solid = walls.without_frames(solid, labels) if role == "" else solid
    # A room that is drawn whole is not divided where a wall ends in it.
    cores = shapely.union_all(shapely.buffer(floors, -0.1))
    gaps = [gap for gap in walls.gaps_in(solid) if not cores.intersects(line_of(gap.line).centroid)]
    edges = shapely.union_all([solid, *shapely.boundary(floors)])
    wide_gaps = shapely.STRtree([gap.shape(0.06) for gap in gaps])
    found = marks.paired([marks.door_of(*swing, edges, wide_gaps) for swing in swings])
    thickness = dict(_other_marks(lines, found, [] if wide else own, solid))
    solid, bare = _with_marks(storey, solid, gaps, dict.fromkeys(found, 0.0) | thickness)
    inferred = list(walls.bare_openings(bare, solid, labels, any(cut.kind == "door" for cut in storey.cuts)))
    if counts := Counter(cut.kind.replace("open_edge", "passage") for _, cut in inferred):
        taken = ", ".join(f"{count} {kind}{'s' * (count > 1)}" for kind, count in counts.items())
        storey.notes.append(f"Gaps in the walls that have no mark are taken for: {taken}.")
    storey.cuts += [cut for _, cut in inferred]
    solid = shapely.union_all([solid, *(gap.shape() for gap, _ in inferred)])
    storey.walls = [*polygons_in(solid)]
    check_count("rooms", len(floors := floors or walls.spaces_in(solid)), MOST_ROOMS)
    storey.areas = [Area(floor, name=_name(floor, storey.labels)) for floor in floors]
    _add_ways_in(storey, any(x.role == "window" for x in strokes))
    storey.is_shared = len(polygons_in(shapely.union_all(shapely.buffer(floors, 1.0)))) > 1
    named = (name for at, name in storey.labels if not shapely.contains_xy(floors, *at).any() and type_named([name]))
    if floors and (lost := list(named)):
        storey.notes.append(f"No closed walls are round these labels, so they get no room: {listing(lost)}.")


def _enclosed(stroke: Stroke) -> BaseGeometry:
    """What a line encloses if it ends where it starts."""
    is_closed = len(stroke.points) > 3 and np.abs(stroke.points[0] - stroke.points[-1]).max() < 0.02
    return shapely.Polygon(stroke.points if is_closed else None)


def _floors(strokes: Sequence[Stroke]) -> list[shapely.Polygon]:
    """The closed lines on layers for rooms, without repeats, and without one round several others."""
    closed = [x for stroke in strokes if stroke.role == "room" and (x := _enclosed(stroke)).area > SMALLEST_ROOM / 2]
    check_count("outlines of rooms", len(closed), 2 * MOST_ROOMS)
    check_count("corners of rooms", shapely.get_num_coordinates(closed).sum(), MOST_LINES)
    floors: list[shapely.Polygon] = []
    for shape in sorted((x for each in closed for x in polygons_in(each.buffer(0))), key=lambda x: x.area):
        inner = [x for x in floors if shape.contains(x.representative_point())]
        if sum(x.area for x in inner) < shape.area / 2:
            floors += polygons_in(shape.difference(shapely.union_all(inner)))
    return floors[::-1]


def _is_a_thing(stroke: Stroke, labels: Sequence[Point]) -> bool:
    """Among lines of all kinds, a small closed one with no label is furniture, if it is too thick for a wall."""
    shape = _enclosed(stroke)
    is_small = 0 < shape.area < 5 and shape.is_valid and not shape.buffer(-0.22).is_empty
    return (
        is_small
        and shape.area > 0.7 * shape.convex_hull.area
        and not any(shapely.contains_xy(shape, *x) for x in labels)
    )


def _lines_and_swings(strokes: Sequence[Stroke]) -> tuple[_Lines, list[tuple[Arc, list[bool]]]]:
    """The straight lines that are no part of a swinging leaf. The doors' arcs, with which of their ends have a leaf."""
    lines, arcs, count = _Lines(), list[tuple[Arc, Role, range]](), 0
    for stroke in strokes:
        check_count("lines", count := count + len(stroke.points) - 1, MOST_LINES, "its plan")
        for run, arc in marks.runs_of(stroke.points):
            if arc and LEAVES[0] < arc.radius < LEAVES[1] and stroke.role != "room":
                arcs.append((arc, stroke.role, range(len(lines), len(lines) + len(run) - 1)))
            lines += [(line, stroke.role) for line in shapely.linestrings(list(pairwise(run)))]
    check_count("arcs", len(arcs), MOST_WALLS)
    tree, met = shapely.STRtree([line for line, _ in lines]), 0
    for start in range(0, len(lines), 100):
        if (met := met + tree.query(tree.geometries[start : start + 100], "intersects").shape[1]) > 2 * MOST_MEETINGS:
            raise InputError(f"its lines meet over {MOST_MEETINGS:,} times, which is the limit. Remove the hatching.")
    gone, swings = set[int](), []
    for arc, role, own in arcs:
        leaves = [[k for k in leaf if lines[k][1] == role] for leaf in marks.leaves_of(arc, tree)]
        if role in ("door", "opening", "window") or any(leaves):
            gone.update(own, *([] if all(leaves) and role in ("", "wall") else leaves))
            swings += [(arc, list(map(bool, leaves)))] * (role != "window")
    return [pair for k, pair in enumerate(lines) if k not in gone], swings


def _other_marks(
    lines: _Lines, doors: Sequence[Cut], own: Sequence[shapely.LineString], solid: BaseGeometry
) -> Iterator[tuple[Cut, float]]:
    """Windows, and doors that have no arc, with their thickness. Among a wall's `own` lines, glass runs inside it."""
    by_kind, near = defaultdict[Kind, list[shapely.LineString]](list), shapely.STRtree([line_of(x.line) for x in doors])
    for line, role in lines:
        if role in ("door", "window", "opening") and not len(
            near.query(line.centroid, "dwithin", 0.3 * (role != "window"))
        ):
            by_kind["door" if role == "door" else "window"].append(line)
    if not by_kind["window"]:
        shapely.prepare(core := solid.buffer(-0.015))
        inner = [x for x in own if marks.NARROWEST < x.length < 5 and core.contains(x)]
        # A line across a corner, or along a whole wall, is no glass. Glass ends at jambs, short lines across the wall.
        jambs = shapely.STRtree([x for x in own if 0.05 < x.length <= THICKEST])
        by_kind["window"] = [x for x in inner if all(len(jambs.query(y, "dwithin", 0.06)) for y in x.boundary.geoms)]
    for kind, each in by_kind.items():
        for middle, thickness in marks.bundles(each):
            yield Cut(kind, middle, THICKEST, _SILL, slides=kind == "door" and middle.width > LEAVES[1]), thickness


def _with_marks(
    storey: Storey, solid: BaseGeometry, gaps: Sequence[Gap], found: dict[Cut, float]
) -> tuple[BaseGeometry, list[Gap]]:
    """Add the marks to the storey's cuts. Return the walls with their gaps closed, and the gaps that have no mark."""
    check_count("doors and windows", len(found), MOST_WALLS)
    listed, fills, bare = list(found), [], []
    tree, used = shapely.STRtree([line_of(x.line) for x in listed]), set[Cut]()
    for gap in sorted(gaps, key=lambda each: (not each.is_between_ends, each.line.width)):
        cuts = walls.filled(gap, [listed[k] for k in sorted(tree.query(gap.shape(0.2)))])
        storey.cuts += [cut for mark, cut in cuts.items() if mark not in used]
        fills += [gap.shape()] * bool(cuts.keys() - used)
        bare += [gap] * (not cuts)
        used.update(cuts)
    storey.cuts += (rest := [mark for mark in listed if mark not in used])
    if solid.is_empty:
        return solid, bare
    solid = shapely.union_all([solid, *fills, *(Gap(x.line, found[x]).shape() for x in rest if x.kind == "window")])
    fills = [Gap(x.line, found[x]).shape() for x in rest if x.kind == "door" and walls.spans(x, solid)]
    return shapely.union_all([solid, *fills]), bare


def _add_ways_in(storey: Storey, has_named_windows: bool) -> None:
    """A sliding door and a French window are often drawn as a window, which is then a room's only way in."""
    tree = shapely.STRtree([area.shape for area in storey.areas])
    sides = [set(tree.query(line_of(cut.line).centroid, "dwithin", cut.reach).tolist()) for cut in storey.cuts]
    # Unless the drawing names it as a window, a mark between two rooms indoors is a door.
    indoors = {k for k, area in enumerate(storey.areas) if not room_is(type_named([area.name]) or NO_TYPE, "outdoors")}
    for k, cut in enumerate(() if has_named_windows else storey.cuts):
        if cut.kind == "window" and len(sides[k] & indoors) > 1:
            storey.cuts[k] = cut._replace(kind="door", slides=True)
    for room, area in enumerate(storey.areas):
        own = [k for k, rooms in enumerate(sides) if room in rooms and len(rooms) > 1]
        if own and all(cut.kind == "window" for cut, x in zip(storey.cuts, sides, strict=True) if room in x):
            k = max(own, key=lambda each: storey.cuts[each].line.width)
            storey.cuts[k] = storey.cuts[k]._replace(kind="door", slides=True)
            storey.notes.append(f"A window is taken for a door, as it is the only way into {area.name or 'a room'!r}.")


def _name(floor: shapely.Polygon, labels: Sequence[tuple[Point, str]]) -> str:
    names = list(dict.fromkeys(name for at, name in labels if shapely.contains_xy(floor, *at)))
    return " / ".join([name for name in names if type_named([name])][:3] or names[:1])
