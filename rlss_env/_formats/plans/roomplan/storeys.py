"""A scan as storeys."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import shapely

from rlss_env._formats.plans.roomplan.closing import Seen, edges_along, rooms_in, unseen_edges
from rlss_env._formats.plans.roomplan.items import Item, Scan, pieces_of, read_items
from rlss_env._formats.plans.roomplan.walls import as_line, lines_of
from rlss_env._formats.plans.storey import (
    AT_WALL,
    MOST_PIECES,
    MOST_ROOMS,
    MOST_STOREYS,
    MOST_WALLS,
    Area,
    Cut,
    Storey,
    check_count,
)
from rlss_env._geometry import Kind
from rlss_env._scene import SLAB, USUAL_CEILING, Opening
from substructures._files import InputError, errors_at

_KINDS: dict[str, Kind] = {"doors": "door", "windows": "window", "openings": "open_edge"}
# How far a door may be from the edge of its room, and from the wall that it is in.
_REACH, _THICK_WALL = 0.2, 0.3
# One can walk under what starts this high, and two floors are at least this far apart.
_HEADROOM = 1.8
# An opening that starts higher than this is a hatch.
_HIGHEST_THRESHOLD, _SHORTEST_WALL = 0.5, 0.01


def read_scan(data: Any, path: Path, notes: list[str]) -> list[Storey]:
    scans = dict(_by_storey(read_items(data, path, notes)))
    with errors_at(path):
        check_count("storeys", len(scans), MOST_STOREYS)
    storeys, faults = [], []
    for name, scan in scans.items():
        try:
            storeys.append(_storey(name, scan))
        except InputError as error:
            faults.append(f"{path}: {name}: {error}" if len(scans) > 1 else f"{path}: {error}")
    for lower, upper in pairwise(storeys):
        upper.elevation = lower.elevation + (lower.ceiling_height or USUAL_CEILING) + SLAB
    if faults and not storeys:
        raise InputError(faults[0])
    notes += [f"{fault} This storey is left out." for fault in faults]
    return storeys


def _by_storey(scan: Scan) -> Iterator[tuple[str, Scan]]:
    """One walk up the stairs can give a scan in which all has the same `story`, so heights divide it too."""
    stories: dict[int, Scan] = defaultdict(lambda: defaultdict(list))
    for key, items in scan.items():
        for item in items:
            stories[round(item.story or 0)][key].append(item)
    for story, whole in sorted(stories.items()):
        bottoms = sorted(wall.bottom for wall in whole["walls"] if wall.dimensions[1] > _HEADROOM)
        upper = [high for low, high in pairwise(bottoms[:-2]) if high - low > _HEADROOM]
        levels: list[Scan] = [defaultdict(list) for _ in range(len(upper) + 1)]
        for key, items in whole.items():
            for item in items:
                levels[int(np.searchsorted(upper, item.bottom + _HIGHEST_THRESHOLD))][key].append(item)
        yield from ((f"storey-{story}" + f"-{k + 1}" * bool(upper), level) for k, level in enumerate(levels))


def _storey(name: str, scan: Scan) -> Storey:
    for key, limit in {"walls": MOST_WALLS, "floors": MOST_ROOMS, "objects": MOST_PIECES}.items():
        check_count(key, len(scan[key]), limit, "a storey")
    check_count("doors and windows", sum(len(scan[key]) for key in _KINDS), MOST_WALLS, "a storey")
    check_count("sections", len(scan["sections"]), MOST_ROOMS, "a storey")
    storey = Storey(name, labels=[(each.at(0), each.category) for each in scan["sections"]], has_fronts=False)
    floor = median([x.bottom for x in scan["walls"] or scan["floors"] or scan["objects"]] or [0.0])
    walls = [x for x in scan["walls"] if x.bottom < floor + _HEADROOM and x.line.width > _SHORTEST_WALL]
    if len(walls) < len(scan["walls"]):
        storey.notes.append(
            f"Walls that hang overhead or have no length are left out: {len(scan['walls']) - len(walls):,}."
        )
    if walls:
        # A long wall says more about the ceiling than the short sides of a pillar or a counter.
        tops, widths = [x.bottom + x.dimensions[1] - floor for x in walls], [x.line.width for x in walls]
        storey.ceiling_height = float(np.quantile(tops, 0.6, method="inverted_cdf", weights=widths))
    if any(abs(1 - _profile(wall).area / (wall.dimensions[0] * wall.dimensions[1] or 1)) > 0.05 for wall in walls):
        storey.notes.append("Some walls slope or step at the top, and the ceiling is read as flat.")
    storey.cuts = [_cut(kind, item, floor) for key, kind in _KINDS.items() for item in scan[key]]
    storey.pieces = pieces_of(scan["objects"], floor)
    lines = lines_of(walls, storey.notes)
    storey.cuts, orphans = _on_walls(storey.cuts, lines)
    # A door or a window whose wall is missing still shows where that wall is.
    lines += orphans
    doors = [cut.line for cut in storey.cuts if cut.kind != "window"]
    floors = [part for item in scan["floors"] for part in _floor(item)]
    rooms = rooms_in(Seen(lines, floors, doors, storey.labels, storey.pieces))
    storey.areas = [Area(room) for room in rooms]
    # They only mark where there is a wall, so they are too thin to take anything from a room.
    storey.walls = [as_line(line) for line in (*lines, *edges_along(rooms, orphans))]
    if unseen := list(unseen_edges(rooms, lines)):
        source = "the edge of its floor" if floors else "a guess from its walls and objects"
        length = sum(edge.width for edge in unseen)
        storey.notes.append(f"The scan saw no wall along {length:.1f} m, so {source} closes the rooms there.")
        if not doors:
            storey.cuts.append(Cut("open_edge", max(unseen, key=lambda edge: edge.width), _REACH, is_inferred=True))
            storey.notes.append("It has no door, so the longest of those stretches is left open as the way in.")
    return storey


def _cut(kind: Kind, item: Item, floor: float) -> Cut:
    sill = item.bottom - floor
    return Cut("window" if kind == "open_edge" and sill > _HIGHEST_THRESHOLD else kind, item.line, _REACH, sill)


def _on_walls(cuts: list[Cut], walls: list[Opening]) -> tuple[list[Cut], list[Opening]]:
    """The cuts, each moved onto a wall if it is beside one, and the lines of those that have none."""
    tree, moved, orphans = shapely.STRtree([as_line(wall) for wall in walls]), [], []
    for cut in cuts:
        middle = cut.line.at(cut.line.width / 2)
        if not len(near := tree.query_nearest(shapely.Point(middle), _THICK_WALL)):
            orphans += [cut.line] if cut.line.width > _SHORTEST_WALL else []
        elif abs(off := (wall := walls[near[0]]).offsets(middle)[1]) > AT_WALL and wall.width > cut.line.width:
            ends = (wall.offsets(end) for end in (cut.line.start, cut.line.end))
            cut = cut._replace(line=Opening(*(wall.at(along, right - off) for along, right in ends)))
        moved.append(cut)
    return moved, orphans


def _profile(item: Item) -> shapely.Polygon:
    """A surface's outline in its own plane."""
    corners, (width, height, _) = item.polygon_corners or [], item.dimensions
    return (
        shapely.Polygon([x[:2] for x in corners])
        if corners[2:]
        else shapely.box(-width / 2, -height / 2, width / 2, height / 2)
    )


def _floor(item: Item) -> list[shapely.Polygon]:
    """A floor's corners are in its own frame. They may cross each other."""
    x, y, z = (length / 2 for length in item.dimensions)
    corners = item.polygon_corners or []
    corners = corners if corners[2:] else [(-x, -y, -z), (x, -y, -z), (x, y, z), (-x, y, z)]
    shape = shapely.make_valid(shapely.Polygon([item.at(*corner) for corner in corners])).buffer(0)
    return [part for part in shapely.get_parts(shape) if part.area]
