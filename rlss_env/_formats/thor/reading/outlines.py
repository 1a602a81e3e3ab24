"""The outlines of a house file's rooms."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

import shapely

from rlss_env._formats.thor.schema import HoleEntry, HouseFile, RoomEntry, RoomRecord
from rlss_env._geometry import floor_of, locate, uncovered
from rlss_env._scene import Door, Opening, Outline, Point, Swing, Window, clockwise_area, edges_of
from substructures._catalogs import room_records
from substructures._files import InputError, canonical

# A hole or a wall belongs to an edge of the floor that is this near.
ON_EDGE = 0.01
# The record and THOR's keys agree to within this.
SAME_PLACE = 0.002
# Vertices closer than this are one. Shapely divides by zero on edges that are far shorter.
SAME_VERTEX = 1e-9
# A narrower gap between two walls is a seam, and not an open edge.
NARROWEST_GAP = 0.1


def room_type_of(name: str) -> str:
    """`master bedroom` and `Bedroom 2` are a `bedroom`. A name of no known type is only made canonical.

    Holodeck's room types are free text. The last noun decides: a `master bedroom closet` is no bedroom.
    """
    name, nouns = canonical(name), {kind: record.holodeck for kind, record in room_records().items() if record.holodeck}
    known = (kind for kind in nouns if re.search(rf"(^|_)({nouns[kind]})_?\d{{0,4}}$", name))
    return next(known, name)


def floor_fault(ring: Sequence[Point]) -> str | None:
    """Why a floor polygon is not a simple ring, or None if it is one."""
    corners = _corners(ring)
    if len(corners) < 3:
        return "A floor needs at least three different vertices."
    polygon = shapely.Polygon(corners)
    if polygon.is_valid and polygon.area > 0:
        return None
    return "The floor crosses or touches itself, so AI2-THOR meshes only part of it."


def floor_ring(entry: RoomEntry) -> list[Point]:
    return [(vertex.x, vertex.z) for vertex in entry.floor_polygon]


def built_outlines(house: HouseFile) -> list[Outline]:
    """Each room with the holes and empty walls that AI2-THOR would build. The record plays no part."""
    lines = {wall.id: wall.line for wall in house.walls}
    doors = [(hole, hole_line(hole, lines, f"$.doors[{k}]")) for k, hole in enumerate(house.doors)]
    windows = [(hole, hole_line(hole, lines, f"$.windows[{k}]")) for k, hole in enumerate(house.windows)]
    empty = [wall.line for wall in house.walls if wall.empty]
    standing = dict.fromkeys(wall.line for wall in house.walls)
    outlines = []
    for index, entry in enumerate(house.rooms):
        polygon = _clockwise(floor_ring(entry), f"$.rooms[{index}].floorPolygon")
        edges = [Opening(*edge) for edge in edges_of(polygon)]
        emptied = [found[0] for line in empty if (found := _on_edge(line, edges)) and found[1]]
        bare = [gap for edge in edges if edge not in standing for gap in _without_wall(edge, standing)]
        outline = Outline(
            id=entry.id,
            room_type=room_type_of(entry.room_type or ""),
            polygon=polygon,
            doors=tuple(_door(hole, *found) for hole, line in doors if (found := _on_edge(line, edges))),
            windows=tuple(_window(hole, found[0]) for hole, line in windows if (found := _on_edge(line, edges))),
            open_edges=(*emptied, *bare),
        )
        outlines.append(outline)
    return outlines


def recorded_outline(built: Outline, record: RoomRecord) -> Outline | None:
    """The outline that was exported, or None if the walls and holes no longer agree with the record."""
    outline = Outline(
        id=record.id,
        room_type=record.room_type,
        polygon=tuple(point for index, point in enumerate(built.polygon) if index not in record.splits),
        doors=tuple(Door(door.start, door.end, door.swing, door.hinge, door.asset_id) for door in record.doors),
        windows=tuple(Window(window.start, window.end, window.sill, window.asset_id) for window in record.windows),
        open_edges=tuple(Opening(span.start, span.end) for span in record.open_edges),
        holes=tuple(map(tuple, record.holes)),
    )
    if floor_fault(outline.polygon) or (outline.holes and not floor_of(outline).is_valid):
        return None
    edges = [Opening(*edge) for edge in outline.edges]
    splits = (point for index, point in enumerate(built.polygon) if index in record.splits)
    agrees = (
        all(locate(Opening(point, point), edges)[1] <= SAME_PLACE for point in splits)
        and _match(outline.doors, built.doors)
        and _match(outline.windows, built.windows)
        and _match(outline.open_edges, built.open_edges)
    )
    return outline if agrees else None


def _corners(ring: Sequence[Point]) -> tuple[Point, ...]:
    return tuple(start for start, end in edges_of(ring) if math.dist(start, end) > SAME_VERTEX)


def _clockwise(ring: list[Point], path: str) -> tuple[Point, ...]:
    if fault := floor_fault(ring):
        raise InputError(f"{path}: {fault}")
    polygon = _corners(ring)
    return polygon if clockwise_area(polygon) > 0 else polygon[::-1]


def hole_line(hole: HoleEntry, lines: dict[str, Opening], path: str) -> Opening:
    """Where a hole lies in the plan. It runs the way wall0 does, and ends where that does at the latest."""
    if hole.wall0 not in lines:
        raise InputError(f"{path}.wall0: There is no wall {hole.wall0!r}.")
    wall = lines[hole.wall0]
    low, high = sorted(min(max(corner.x, 0.0), wall.width) for corner in hole.hole_polygon[:2])
    return Opening(wall.at(low), wall.at(high))


def _on_edge(line: Opening, edges: Sequence[Opening]) -> tuple[Opening, bool] | None:
    """The stretch of an edge that `line` covers, and whether the room is on the line's right."""
    index, miss = locate(line, edges)
    if miss > ON_EDGE:
        return None
    edge = edges[index]
    start, end = (min(max(edge.offsets(point)[0], 0.0), edge.width) for point in (line.start, line.end))
    if start == end:
        return None
    return Opening(edge.at(min(start, end)), edge.at(max(start, end))), start < end


def _without_wall(edge: Opening, walls: Iterable[Opening]) -> Iterator[Opening]:
    """The stretches of an edge that no wall stands on. That is how Holodeck writes an open plan."""
    placed = ((edge.offsets(wall.start), edge.offsets(wall.end)) for wall in walls)
    covered = (sorted((a[0], b[0])) for a, b in placed if max(abs(a[1]), abs(b[1])) <= ON_EDGE)
    return uncovered(edge, covered, NARROWEST_GAP)


def _door(hole: HoleEntry, span: Opening, before_wall0: bool) -> Door:
    """A leaf swings away from wall0's face. The file does not give its hinge: we take the end nearer p0."""
    swing: Swing = "out" if before_wall0 else "in"
    frame = hole.asset_id.startswith("Doorframe")
    return Door(span.start, span.end, "none" if frame else swing, "start" if before_wall0 else "end")


def _window(hole: HoleEntry, span: Opening) -> Window:
    return Window(span.start, span.end, sill=min(corner.y for corner in hole.hole_polygon[:2]))


def _covers(span: Opening, hole: Opening) -> bool:
    if isinstance(span, Window) and isinstance(hole, Window) and abs(span.sill - hole.sill) > SAME_PLACE:
        return False
    forward = span.offsets(hole.start)[0] < span.offsets(hole.end)[0]
    return forward and locate(hole, [span])[1] <= SAME_PLACE


def _match(spans: Sequence[Opening], holes: Sequence[Opening]) -> bool:
    """Every hole lies in a span, and every span holds a hole."""
    pairs = [(i, j) for i, span in enumerate(spans) for j, hole in enumerate(holes) if _covers(span, hole)]
    return len({i for i, _ in pairs}) == len(spans) and len({j for _, j in pairs}) == len(holes)
