"""From a scan's walls and floors to rooms. Few scans have all the walls of their rooms."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.names import type_holding, type_named
from rlss_env._formats.plans.roomplan.extent import box_round, floor_within
from rlss_env._formats.plans.roomplan.walls import Network, as_line, faces_of
from rlss_env._formats.plans.rooms import SMALLEST_ROOM, tidied
from rlss_env._formats.plans.storey import MOST_ROOMS, check_count, check_walls
from rlss_env._geometry import footprint, polygons_in
from rlss_env._scene import Opening, Piece, Point, edges_of
from substructures._catalogs import room_is, room_record

# Scanned walls often stop this far short of each other. A wall between two rooms may lack this much.
_GAP, _LONGEST_GUESS = 0.25, 4.0
# The half thickness of a wall that ends inside a room. A floor's edge may be this far from its wall.
_STUB, _FLOOR_TO_WALL = 0.04, 0.15
# A gap in a wall up to this width is a doorway, if there is this much floor on both sides.
_DOORWAY, _BOTH_SIDES = 1.4, 2.0
_BESIDE_DOOR, _SEAM, _MOST_LOOSE_ENDS = 0.4, 1e-4, 12


class Seen(NamedTuple):
    """What a scan has of one storey."""

    walls: list[Opening]
    floors: list[shapely.Polygon]
    doors: list[Opening]
    sections: list[tuple[Point, str]]
    pieces: list[Piece]


def rooms_in(seen: Seen) -> list[shapely.Polygon]:
    """The rooms that the walls enclose, and those on the rest of the floor. The largest comes first."""
    check_walls([as_line(wall, _GAP) for wall in seen.walls])
    network = Network(seen.walls, _GAP)
    faces = [face for face in faces_of(network.lines) if face.area >= SMALLEST_ROOM]
    check_count("rooms", len(faces), MOST_ROOMS, "a storey")
    solid = shapely.union_all([as_line(wall).buffer(_STUB, cap_style="flat") for wall in seen.walls])
    floors, faces = _floors(seen, network, solid, faces), [part for face in faces for part in _without_strips(face)]
    for floor in floors:
        rest = _pieces_of(floor.difference(shapely.union_all(faces)), network.lines)
        faces += [part for face in rest for part in _without_strips(face)]
        check_count("rooms", len(faces), MOST_ROOMS, "a storey")
    if seen.floors and seen.walls and (lost := [x for x, _ in seen.sections if not _is_on(faces, x)]):
        # The floor may lack a whole room that has a section.
        for floor in _floors(seen._replace(floors=[]), network, solid, faces):
            rest = _pieces_of(floor.difference(shapely.union_all(faces)), network.lines)
            faces += [x for face in rest for x in _without_strips(face) if any(_is_on([x], point) for point in lost)]
    rooms = [room for face in faces for part in _divided(face, network, solid, seen) if (room := tidied(part))]
    rooms = [_without_stubs(room, solid) for room in rooms]
    return sorted(rooms, key=lambda room: (-round(room.area, 3), room.bounds))


def unseen_edges(rooms: Sequence[shapely.Polygon], walls: Sequence[Opening]) -> Iterator[Opening]:
    """The stretches of the rooms' outlines that have neither a wall nor another room."""
    near_walls = shapely.union_all([as_line(wall).buffer(_FLOOR_TO_WALL, cap_style="flat") for wall in walls])
    for room in rooms:
        others = [x.buffer(_FLOOR_TO_WALL) for x in rooms if x is not room and x.distance(room) < _FLOOR_TO_WALL]
        known = shapely.union_all([near_walls, *others])
        for edge in _edges(room):
            for part in shapely.get_parts(as_line(edge).difference(known)):
                if part.length > 2 * _GAP:
                    low, high = (edge.offsets(end)[0] for end in (part.coords[0], part.coords[-1]))
                    yield Opening(
                        edge.at(max(low - _FLOOR_TO_WALL, 0)), edge.at(min(high + _FLOOR_TO_WALL, edge.width))
                    )


def edges_along(rooms: Sequence[shapely.Polygon], doors: Sequence[Opening]) -> Iterator[Opening]:
    """The edges of the rooms that these doors are in."""
    for edge in (each for room in rooms for each in _edges(room)):
        if any(as_line(edge).buffer(_FLOOR_TO_WALL).contains(as_line(door)) for door in doors):
            yield edge


def _is_on(shapes: Sequence[BaseGeometry], point: Point) -> bool:
    return any(shapely.contains_xy(shape, *point) for shape in shapes)


def _edges(room: shapely.Polygon) -> list[Opening]:
    return [Opening(*edge) for edge in edges_of([(x, z) for x, z in room.exterior.coords[:-1]])]


def _beside(door: Opening) -> list[Point]:
    return [door.at(door.width / 2, side) for side in (-_BESIDE_DOOR, _BESIDE_DOOR)]


def _floors(seen: Seen, network: Network, solid: BaseGeometry, closed: list[shapely.Polygon]) -> list[BaseGeometry]:
    """RoomPlan often gives only the rectangle round a floor, and before iOS 17 it gave none."""
    if not seen.walls:
        return list(seen.floors)
    points = [*(point for point, _ in seen.sections), *(piece.center for piece in seen.pieces)]
    inside = [*points, *((x.x, x.y) for x in (face.representative_point() for face in closed))]
    # What stands outside closed rooms was seen through a door, and says little about the floor there.
    corners = [] if closed else [corner for piece in seen.pieces for corner in footprint(piece, _STUB)]
    floors = seen.floors or [box_round(seen.walls, corners + ([] if closed else points))]
    at_doors = [point for door in seen.doors for point in _beside(door)]
    return [
        floor_within(floor, network, solid, inside, at_doors)
        if floor.area > 0.99 * floor.oriented_envelope.area
        else floor
        for floor in floors
        if floor.area >= SMALLEST_ROOM
    ]


def _pieces_of(floor: BaseGeometry, lines: Sequence[BaseGeometry]) -> list[shapely.Polygon]:
    polygons = [part for part in polygons_in(floor) if part.area]
    faces = faces_of([*(polygon.boundary for polygon in polygons), *(x for x in lines if x.intersects(floor))])
    return [face for face in faces if floor.contains(face.representative_point())]


def _without_strips(face: shapely.Polygon) -> Iterator[shapely.Polygon]:
    """The parts of a face but for narrow strips, which lie behind a wall, or between its two scanned sides."""
    core = face.buffer(-_FLOOR_TO_WALL, join_style="mitre")
    for part in shapely.get_parts(core.buffer(_FLOOR_TO_WALL, join_style="mitre")):
        if room := tidied(part.intersection(face)):
            yield room


def _divided(room: shapely.Polygon, network: Network, solid: BaseGeometry, seen: Seen) -> list[BaseGeometry]:
    """Cut the room wherever a wall that ends in it may go on. Then join the parts again, at the widest gap first."""
    core = room.buffer(-_FLOOR_TO_WALL)
    runs = sorted((x for x in network.loose if shapely.contains_xy(core, *x.end)), key=lambda x: -x.width)
    if not (runs := runs[:_MOST_LOOSE_ENDS]):
        return [room]
    onward = network.onward(runs, _LONGEST_GUESS)
    cells = _pieces_of(room, [*network.lines, *onward, *network.sideways(runs, _LONGEST_GUESS)])
    likely, borders = shapely.union_all([solid, *shapely.buffer(onward, _SEAM)]), dict[tuple[int, int], np.ndarray]()
    for a, b in shapely.STRtree(cells).query(cells, "touches").T.tolist():
        if a < b:
            border = cells[a].boundary.intersection(cells[b].boundary)
            gap = border.difference(solid).length
            # The last says how unlikely a wall is there. One goes straight on more often than it turns.
            borders[a, b] = np.array([border.length, gap, gap + 3 * border.difference(likely).length])
    parts: dict[int, BaseGeometry] = dict(enumerate(cells))
    while True:
        gaps = sorted((pair for pair in borders if borders[pair][1] > _STUB), key=lambda pair: -borders[pair][2])
        pair = next(
            (x for x in gaps if not _are_apart(parts[x[0]], parts[x[1]], borders[x][0], borders[x][1], seen)), None
        )
        if pair is None:
            return [part.buffer(_SEAM, join_style="mitre") for part in parts.values()]
        kept, gone = pair
        parts[kept] = parts[kept].union(parts.pop(gone))
        for old in [each for each in borders if gone in each]:
            lengths, other = borders.pop(old), old[0] + old[1] - gone
            if other != kept:
                new = min(kept, other), max(kept, other)
                borders[new] = lengths + borders.get(new, 0.0)


def _are_apart(one: BaseGeometry, other: BaseGeometry, border: float, gap: float, seen: Seen) -> bool:
    """Whether two parts of a floor are rooms of their own, although their border has this gap."""
    sides = [_beside(door) for door in seen.doors]
    if any(_is_on([one], x) and _is_on([other], y) for a, b in sides for x, y in ((a, b), (b, a))):
        return True
    labels = [[text for point, text in seen.sections if _is_on([part], point)] for part in (one, other)]
    held = [type_holding([x.category for x in seen.pieces if _is_on([part], x.center)]) for part in (one, other)]
    # A table or a washer may well stand in a bathroom.
    telling = [x[0] if x and room_record(x[0]).purpose not in ("eating", "work", "laundry") else None for x in held]
    kinds = [type_named(texts) or kind for texts, kind in zip(labels, telling, strict=True)]
    are_bathrooms = [room_is(kind, "washing") for kind in kinds if kind]
    if are_bathrooms.count(True) == 1 and (are_bathrooms[1:] or all(labels)):
        return True
    if all(labels):
        return gap <= max(_DOORWAY, border / 2)
    return gap <= min(_DOORWAY, border / 2) and min(one.area, other.area) >= _BOTH_SIDES


def _without_stubs(room: shapely.Polygon, solid: BaseGeometry) -> shapely.Polygon:
    stubs = solid.intersection(room.buffer(-2 * _STUB)).buffer(2.5 * _STUB, join_style="mitre").intersection(solid)
    return tidied(room.difference(stubs)) or room
