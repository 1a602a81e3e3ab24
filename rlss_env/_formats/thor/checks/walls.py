"""The format of a house's shell: floors, walls, doors and windows."""

import math
from collections.abc import Iterator

import shapely

from rlss_env._formats.thor.reading.outlines import ON_EDGE, floor_fault, floor_ring
from rlss_env._formats.thor.schema import HoleEntry, HouseFile, WallEntry
from rlss_env._scene import Opening, edges_of
from rlss_env._validation import TOLERANCE, Finding, format_error, format_warning

# How far beside a wall its room is looked for. Less than the thinnest partition.
PROBE = 1e-4
# In real houses a door's or window's centre is within 9 mm of its hole's.
OFF_CENTRE = 0.05


def check_floors(house: HouseFile) -> Iterator[Finding]:
    for index, room in enumerate(house.rooms):
        ring, path = floor_ring(room), f"$.rooms[{index}].floorPolygon"
        if fault := floor_fault(ring):
            yield format_error("floor", path, fault)
        elif ring[0] == ring[-1]:
            yield format_warning("floor", path, "The first vertex is repeated at the end. Leave it out.")


def check_walls(house: HouseFile) -> Iterator[Finding]:
    rings = {room.id: floor_ring(room) for room in house.rooms}
    floors = {name: shapely.Polygon(ring) for name, ring in rings.items() if not floor_fault(ring)}
    # A wall that is an edge of a clockwise floor faces that floor, so nearly all walls can skip `_faces_away`.
    clockwise = {
        name: set(edges_of(ring)) for name, ring in rings.items() if name in floors and not floors[name].exterior.is_ccw
    }
    lines = [wall.line for wall in house.walls]
    for index, twin_index in enumerate(_twins(lines)):
        wall, path = house.walls[index], f"$.walls[{index}]"
        twin = None if twin_index is None else house.walls[twin_index]
        floor = floors.get(wall.room_id or "")
        follows_floor = (lines[index].start, lines[index].end) in clockwise.get(wall.room_id or "", ())
        if floor is not None and not follows_floor and _belongs_inside(wall, twin) and _faces_away(lines[index], floor):
            message = "The wall faces away from its room, where it is invisible but still collides. Reverse it."
            yield format_error("wall-winding", f"{path}.polygon", message)
        elif twin is None:
            yield format_warning("wall-twin", path, "No wall runs the other way, so it has no back.")
        elif wall.empty and not twin.empty:
            yield format_error("wall-twin", f"{path}.empty", f"Its twin {twin.id!r} is solid. Mark both empty.")


def check_holes(house: HouseFile) -> Iterator[Finding]:
    walls = {wall.id: wall for wall in house.walls}
    pierced: dict[str, str] = {}
    for path, hole in holes(house):
        for key, name in (("wall0", hole.wall0), ("wall1", hole.wall1)):
            if name is None:
                yield format_error("hole-wall", f"{path}.{key}", "Without it the twin wall stays solid.")
            elif name not in walls:
                yield format_error("hole-wall", f"{path}.{key}", f"There is no wall {name!r}.")
            elif (first := pierced.setdefault(name, f"{path}.{key}")) != f"{path}.{key}":
                yield format_error("one-hole", f"{path}.{key}", f"{first} names this wall. A wall takes one hole.")
        if wall := walls.get(hole.wall0):
            yield from _check_cut(hole, wall, path)
            twin = walls.get(hole.wall1 or "")
            if twin and twin is not wall and not _reverses(wall.line, twin.line):
                message = "It is not wall0 reversed, so the hole in it is cut somewhere else."
                yield format_error("hole-wall", f"{path}.wall1", message)


def holes(house: HouseFile) -> Iterator[tuple[str, HoleEntry]]:
    yield from ((f"$.doors[{index}]", door) for index, door in enumerate(house.doors))
    yield from ((f"$.windows[{index}]", window) for index, window in enumerate(house.windows))


def _reverses(a: Opening, b: Opening) -> bool:
    return max(math.dist(a.start, b.end), math.dist(a.end, b.start)) <= ON_EDGE


def _twins(lines: list[Opening]) -> Iterator[int | None]:
    """For each line, the index of one that runs the other way. Nearly all match exactly."""
    exact = {(line.end, line.start): index for index, line in enumerate(lines)}
    for line in lines:
        near = (index for index, other in enumerate(lines) if other is not line and _reverses(line, other))
        yield exact[line.start, line.end] if (line.start, line.end) in exact else next(near, None)


def _belongs_inside(wall: WallEntry, twin: WallEntry | None) -> bool:
    """Whether a wall must face the room that it names.

    An exterior wall may carry the id of the room inside it. If two twins name the same room and neither has
    `exterior` in its id, either may be the outer one.
    """
    if "exterior" in wall.id:
        return False
    return twin is None or twin.room_id != wall.room_id or "exterior" in twin.id


def _faces_away(line: Opening, floor: shapely.Polygon) -> bool:
    right, left = (line.at(line.width / 2, side) for side in (PROBE, -PROBE))
    return not shapely.contains_xy(floor, *right) and bool(shapely.contains_xy(floor, *left))


def _check_cut(hole: HoleEntry, wall: WallEntry, path: str) -> Iterator[Finding]:
    low, high, *others = hole.hole_polygon
    length, height, centre = wall.line.width, wall.height, hole.asset_position
    if others or low.x >= high.x or low.y >= high.y:
        message = "A hole is two points: its low corner, then its high one. Only the first two are read."
        yield format_error("hole-shape", f"{path}.holePolygon", message)
    elif min(low.x, low.y, length - high.x, height - high.y) < -TOLERANCE:
        message = f"The hole does not fit its wall, {length:.3f} m long and {height:.3f} m high."
        yield format_error("hole-fit", f"{path}.holePolygon", message)
    elif math.dist((centre.x, centre.y), middle := ((low.x + high.x) / 2, (low.y + high.y) / 2)) > OFF_CENTRE:
        message = f"The model misses its hole, whose centre is x = {middle[0]:.3f}, y = {middle[1]:.3f}."
        yield format_error("asset-position", f"{path}.assetPosition", message)
