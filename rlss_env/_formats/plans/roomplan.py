"""Apple RoomPlan's JSON: a `CapturedRoom` or a `CapturedStructure`, as Swift's JSONEncoder writes it.

Its axes are right-handed with y up, so a plan point is (x, -z). A transform is stored by columns: the first runs
along the width, and the last is the centre. Walls have no thickness.
"""

import math
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Annotated, Any

import shapely
from msgspec import Meta, Struct
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.rooms import SMALLEST_ROOM, tidied
from rlss_env._formats.plans.storey import (
    MOST_PIECES,
    MOST_ROOMS,
    MOST_STOREYS,
    MOST_WALLS,
    Area,
    Cut,
    Storey,
    check_count,
    check_walls,
)
from rlss_env._geometry import FARTHEST, Kind
from rlss_env._scene import Opening, Piece, Point
from substructures._files import convert, errors_at

_Number = Annotated[float, Meta(ge=-FARTHEST, le=FARTHEST)]
_Length = Annotated[float, Meta(ge=0, le=1000)]
# Scanned walls often stop short of each other. They are lengthened by each of these in turn until rooms close.
_EXTENSIONS = (0.25, 0.7, 1.5)
# The half thickness of a wall that ends inside a room, and how far a door may be from the edge of its room.
_STUB, _REACH = 0.04, 0.2
# RoomPlan's attributes that tell kinds of one category apart, and the names that they stand for.
_KINDS = {"coffee": "coffee table", "lshaped": "corner sofa", "singleseat": "armchair", "swivel": "office chair"}
_KINDS |= {"stool": "stool", "shelf": "shelf"}
_TALL, _SEAM = 1.6, 1e-4


class _Item(Struct):
    dimensions: tuple[_Length, _Length, _Length]
    transform: Annotated[list[Any], Meta(min_length=4, max_length=16)]
    category: Any = None
    attributes: Any = None
    curve: Any = None
    story: int = 0


class _Section(Struct):
    center: tuple[_Number, _Number, _Number]
    label: str = ""
    story: int = 0


_Items = Annotated[list[_Item], Meta(max_length=MOST_WALLS)]


class _Scan(Struct):
    walls: _Items
    doors: _Items = []
    windows: _Items = []
    openings: _Items = []
    objects: Annotated[list[_Item], Meta(max_length=MOST_PIECES)] = []
    sections: Annotated[list[_Section], Meta(max_length=MOST_WALLS)] = []


def is_scan(data: Any) -> bool:
    walls = data.get("walls") if isinstance(data, dict) else None
    has_surfaces = isinstance(walls, list) and bool(walls) and isinstance(walls[0], dict) and "transform" in walls[0]
    return has_surfaces or (isinstance(walls, list) and "coreModel" in data)


def read_scan(data: Any, path: Path, notes: list[str]) -> list[Storey]:
    scan = convert(data, _Scan, path)
    lists = {"walls": scan.walls, "doors": scan.doors, "windows": scan.windows, "openings": scan.openings}
    for key, items in (lists | {"objects": scan.objects}).items():
        for index, item in enumerate(items):
            flat = [x for column in item.transform for x in (column if isinstance(column, list) else [column])]
            sixteen = Annotated[list[_Number], Meta(min_length=16, max_length=16)]
            item.transform = convert(flat, sixteen, path, f"{key}[{index}].transform")
    if curved := sum(wall.curve is not None for wall in scan.walls):
        notes.append(f"{path}: {curved} curved walls are read as straight, from end to end.")
    walls = defaultdict(list)
    for wall in scan.walls:
        walls[wall.story].append(wall)
    with errors_at(path):
        check_count("storeys", len(walls), MOST_STOREYS)
        return [_storey(scan, story, walls[story]) for story in sorted(walls)]


def _middle(item: _Item) -> Point:
    return item.transform[12], -item.transform[14]


def _bottom(item: _Item) -> float:
    return float(item.transform[13] - item.dimensions[1] / 2)


def _line(item: _Item) -> Opening:
    (x, z), half = _middle(item), item.dimensions[0] / 2
    dx, dz = item.transform[0] * half, -item.transform[2] * half
    return Opening((x - dx, z - dz), (x + dx, z + dz))


def _storey(scan: _Scan, story: int, walls: list[_Item]) -> Storey:
    floor, lines = median(map(_bottom, walls)), [_line(wall) for wall in walls if wall.dimensions[0] > 0]
    kinds: dict[Kind, list[_Item]] = {"door": scan.doors, "window": scan.windows, "open_edge": scan.openings}
    labels = [((x.center[0], -x.center[2]), x.label) for x in scan.sections if x.story == story]
    return Storey(
        f"storey-{story}",
        median(wall.dimensions[1] for wall in walls),
        [Area(shape) for shape in _closed(lines, [point for point, _ in labels], _beside(scan.doors, story))],
        # They only mark where there is a wall, so they are too thin to take anything from a room.
        [shapely.LineString([line.start, line.end]) for line in lines],
        [Cut(kind, _line(x), _REACH, _bottom(x) - floor) for kind, xs in kinds.items() for x in xs if x.story == story],
        [_piece(item, floor) for item in scan.objects if item.story == story],
        labels,
        has_fronts=False,
    )


def _beside(doors: list[_Item], story: int) -> list[Point]:
    """A point on each side of each door."""
    lines = [_line(door) for door in doors if door.story == story]
    return [line.at(line.width / 2, side) for line in lines for side in (-2 * _REACH, 2 * _REACH)]


def _closed(lines: list[Opening], centres: list[Point], at_doors: list[Point]) -> list[shapely.Polygon]:
    """The rooms that the walls enclose. Longer gaps are bridged only round a point that is in no room yet."""
    rooms: list[shapely.Polygon] = []
    walls = shapely.MultiLineString([(line.start, line.end) for line in lines])
    for extra in _EXTENSIONS:
        check_walls(longer := [shapely.LineString([x.at(-extra), x.at(x.width + extra)]) for x in lines])
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(longer))))
        faces = faces[shapely.area(faces) >= SMALLEST_ROOM]
        if not rooms:
            check_count("rooms", len(faces), MOST_ROOMS, "a storey")
        lacking = [x for x in centres + at_doors if not any(shapely.contains_xy(room, *x) for room in rooms)]
        is_first = not rooms
        for face in faces:
            is_new = not any(room.intersection(face).area > _STUB for room in rooms)
            if is_new and (is_first or any(shapely.contains_xy(face, *point) for point in lacking)) and tidied(face):
                rooms.append(face)
    solid = _along(lines)
    rooms = [_without_stubs(room, walls, solid) for room in _merged(rooms, solid, centres)]
    return sorted(rooms, key=lambda room: (-round(room.area, 3), room.bounds))


def _merged(faces: list[shapely.Polygon], solid: BaseGeometry, centres: list[Point]) -> list[shapely.Polygon]:
    """Join the faces that only a lengthened wall divides, unless each has a section of its own."""
    rooms: list[shapely.Polygon] = []
    for face in faces:
        for other in list(rooms):
            border = face.boundary.intersection(other.buffer(_SEAM))
            are_sections = all(any(shapely.contains_xy(x, *point) for point in centres) for x in (face, other))
            if border.length > _REACH and border.intersection(solid).length < border.length / 3 and not are_sections:
                rooms.remove(other)
                face = tidied(face.union(other.buffer(_SEAM, join_style="mitre"))) or face
        rooms.append(face)
    return rooms


def _without_stubs(room: shapely.Polygon, walls: BaseGeometry, solid: BaseGeometry) -> shapely.Polygon:
    stubs = walls.intersection(room.buffer(-2 * _STUB)).buffer(_STUB, cap_style="flat")
    return tidied(room.difference(stubs.buffer(_STUB * 2, cap_style="square").intersection(solid))) or room


def _along(lines: list[Opening]) -> BaseGeometry:
    strips = [shapely.LineString([x.start, x.end]).buffer(_STUB, cap_style="flat") for x in lines]
    return shapely.union_all(strips)


def _piece(item: _Item, floor: float) -> Piece:
    width, height, depth = item.dimensions
    category = str(next(iter(item.category), "") if isinstance(item.category, dict) else item.category or "")
    values = item.attributes.values() if isinstance(item.attributes, dict) else ()
    name = next((_KINDS[str(value).lower()] for value in values if str(value).lower() in _KINDS), category)
    name = "wardrobe" if name == "storage" and height > _TALL else name
    size, yaw = (width, depth, height), math.degrees(math.atan2(item.transform[8], -item.transform[10]))
    return Piece(category_named(name, size), _middle(item), size, yaw, _bottom(item) - floor, id=name)
