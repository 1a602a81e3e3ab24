"""From a storey's walls, floors, cuts and pieces to rooms."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.names import type_holding, type_named
from rlss_env._formats.plans.openings import note_on_strays, opened
from rlss_env._formats.plans.pieces import as_used, contents_of
from rlss_env._formats.plans.storey import MOST_PIECES, MOST_ROOMS, MOST_WALLS, Area, Storey, check_count, check_walls
from rlss_env._formats.rooms.reading import DrawnRoom
from rlss_env._geometry import STAIRS, polygons_in
from rlss_env._scene import NO_TYPE, USUAL_CEILING, Outline, Piece, Point, Room
from substructures._catalogs import record, room_is, room_record
from substructures._files import InputError, canonical, one

# Walls that miss each other by twice this still close a room.
_WALL_GAP = 0.08
SMALLEST_ROOM, _NARROWEST_ROOM, _SLIVER = 0.8, 0.5, 0.02
_LOWEST_CEILING, _HIGHEST_CEILING = 1.8, 30.0
# An unnamed room with no fixtures is a hallway if it has this many doors, or if it has two and is this narrow.
_HALLWAY_DOORS, _HALLWAY_WIDTH = 3, 1.8
# With windows it must also be narrow on average.
_MEAN_WIDTH = 1.4
_WASHROOM = 8.0


def rooms_of(
    storey: Storey, types: Mapping[str, str], notes: list[str], taken: set[str], reached: BaseGeometry | None
) -> list[DrawnRoom]:
    """The storey's rooms. `types` corrects their types, by a room's id in canonical form.

    Their ids avoid those that are `taken`, which grows. A space is a room if stairs from below have `reached` it.
    """
    check_walls(storey.walls)
    check_count("doors and windows", len(storey.cuts), MOST_WALLS, "a storey")
    check_count("rooms", len(storey.areas), MOST_ROOMS, "a storey")
    check_count("pieces of furniture", len(storey.pieces), MOST_PIECES, "a storey")
    notes += storey.notes
    walls = shapely.union_all(storey.walls)
    areas = [_around_voids(area, storey, notes) for area in _floors(storey, walls, notes)]
    floors = [area.shape for area in areas]
    contents = contents_of(storey, floors, notes)
    height = storey.ceiling_height
    height = round(height, 3) if height and _LOWEST_CEILING <= height <= _HIGHEST_CEILING else None
    rooms, strays, has_doors = [], set(storey.cuts), any(cut.kind == "door" for cut in storey.cuts)
    for id, area, pieces in zip(_ids(areas, taken), areas, contents, strict=True):
        try:
            outline, drawn, cuts = opened(id, area.shape, storey.cuts, walls, floors)
        except InputError as error:
            notes.append(f"The room {id!r} is left out: {error}")
            continue
        is_named = area.id or area.name or any(type_named([text]) for text in _labels_on(area, storey.labels))
        is_main = area.shape.area == max(x.area for x in floors) and not (areas[1:] and has_doors)
        if not (is_named or is_main or outline.doors or outline.open_edges or pieces or area.shape.intersects(reached)):
            notes.append(f"A space of {outline.area:.1f} m² is left out, as it has no name and no door.")
            continue
        kind = types.get(canonical(id)) or _room_type(area, outline, storey.labels, pieces, notes)
        given = as_used(pieces, kind, area.shape, storey, height or USUAL_CEILING, notes)
        rooms.append(DrawnRoom(Room(replace(outline, room_type=kind, ceiling_height=height), given), drawn))
        strays -= cuts
    notes += note_on_strays([cut for cut in storey.cuts if cut in strays]) if rooms else []
    return rooms


def tidied(shape: BaseGeometry) -> shapely.Polygon | None:
    """The largest part of a shape without its slivers, or None if that is too small for a room."""
    opened = shapely.buffer(shapely.buffer(shape, -_SLIVER, join_style="mitre"), _SLIVER, join_style="mitre")
    part = max(polygons_in(opened.simplify(_SLIVER / 4)), key=lambda each: each.area, default=None)
    if not part or part.area < SMALLEST_ROOM or part.buffer(-_NARROWEST_ROOM / 2).is_empty:
        return None
    holes = [ring for ring in part.interiors if not shapely.Polygon(ring).buffer(-_SLIVER / 2).is_empty]
    return shapely.Polygon(part.exterior, holes)


def _floors(storey: Storey, walls: BaseGeometry, notes: list[str]) -> list[Area]:
    """The file's rooms up to the inner faces of the walls, and then the other spaces that the walls enclose."""
    areas: list[Area] = []
    for area in sorted(storey.areas, key=lambda each: not (each.id or each.name)):
        shape, taken = tidied(shapely.make_valid(area.shape).difference(walls)), [each.shape for each in areas]
        # An unnamed floor over or around other rooms is there for its texture.
        if shape and not (area.id or area.name) and shape.intersection(shapely.union_all(taken)).area > SMALLEST_ROOM:
            shape = tidied(shape.difference(shapely.union_all(taken)))
        if shape:
            areas.append(area._replace(shape=shape))
        elif area.id or area.name:
            notes.append(f"The room {area.id or area.name!r} is left out, as it is too small to stand in.")
    solid = shapely.buffer(shapely.buffer(walls, _WALL_GAP, join_style="mitre"), -_WALL_GAP, join_style="mitre")
    inner = [ring for part in polygons_in(solid) for ring in part.interiors]
    covered = shapely.union_all([area.shape for area in areas])
    for space in (shapely.Polygon(ring).difference(solid) for ring in inner[:MOST_ROOMS]):
        if space.intersection(covered).area < space.area / 5 and (shape := tidied(space.difference(covered))):
            areas.append(Area(shape))
    return areas


def _around_voids(area: Area, storey: Storey, notes: list[str]) -> Area:
    """The floor without its stairwells, unless that would take most of it, or the way to a door."""
    for void in storey.voids:
        if area.shape.intersection(void).area < SMALLEST_ROOM / 2:
            continue
        rest, left = tidied(area.shape.difference(void)), area.shape.difference(void).area
        doors = [(shapely.Point(x.line.at(x.line.width / 2)), x.reach) for x in storey.cuts if x.kind == "door"]
        name = f"{area.id or area.name!r}" if area.id or area.name else f"of {area.shape.area:.1f} m²"
        is_whole = rest is not None and rest.area > max(0.9 * left, area.shape.area / 3)
        if rest and is_whole and not any(area.shape.distance(x) < reach < rest.distance(x) for x, reach in doors):
            notes.append(f"The room {name} loses {area.shape.area - rest.area:.1f} m² to an opening in its floor.")
            area = area._replace(shape=rest)
        else:
            notes.append(f"An opening in the floor of the room {name} is left out, as it would cut the room off.")
    return area


def _labels_on(area: Area, labels: Sequence[tuple[Point, str]]) -> list[str]:
    return [text for point, text in labels if shapely.contains_xy(area.shape, *point)]


def _ids(areas: Sequence[Area], taken: set[str]) -> Iterator[str]:
    for number, area in enumerate(areas, 1):
        name = id = (area.id or area.name).strip()[:100] or f"room-{number}"
        repeats = count(2)
        while canonical(id) in taken:
            id = f"{name}-{next(repeats)}"
        taken.add(canonical(id))
        yield id


def _type_by_fixtures(pieces: Sequence[Piece], area: float) -> tuple[str, str] | None:
    """As `type_holding`. A sink gives a room away too: in a row of units it is a kitchen's, and else a washroom's."""
    found = type_holding([piece.category for piece in pieces])
    if not any(record(x.category).has("basin") for x in pieces):
        return found
    has_row = sum(record(x.category).has("kitchen_unit") and not record(x.category).has("basin") for x in pieces) > 1
    # A scan takes a washstand for a table, so a table says less than the sink.
    if not found or room_record(found[0]).purpose == "eating":
        return ("kitchen", "sink") if has_row else ("bathroom", "sink") if area < _WASHROOM else found
    is_open = has_row and room_is(found[0], "sitting") and not room_is(found[0], "cooking")
    return ("living_kitchen", f"{found[1]} and its sink") if is_open else found


def _room_type(
    area: Area, outline: Outline, labels: Sequence[tuple[Point, str]], pieces: Sequence[Piece], notes: list[str]
) -> str:
    """The type that its name gives, or else its labels, its fixtures or its shape. A guess gets a note."""
    if kind := type_named([area.name]):
        return kind
    texts = _labels_on(area, labels)
    entries = len(outline.doors) + len(outline.open_edges)
    is_narrow = area.shape.buffer(-_HALLWAY_WIDTH / 2).is_empty
    is_slim = 2 * area.shape.area / area.shape.length < _MEAN_WIDTH
    is_hall = entries >= _HALLWAY_DOORS and (is_slim or not outline.windows)
    is_hall = (is_hall and area.shape.buffer(-_HALLWAY_WIDTH).is_empty) or (is_narrow and entries > 1)
    found = _type_by_fixtures(pieces, area.shape.area)
    if kind := type_named(texts):
        reason = f"its label, {' and '.join(repr(text[:40]) for text in texts if type_named([text]))}"
        # A scan often gives an open kitchen no label of its own.
        stoves = [piece.category for piece in pieces if record(piece.category).has("cooking")]
        if stoves and room_record(kind).purpose == "sitting" and not room_is(kind, "cooking"):
            kind, reason = type_named([*texts, "kitchen"]) or kind, f"{reason}, and its {stoves[0]}"
    elif sum(x.size[0] * x.size[1] for x in pieces if x.category == STAIRS) > area.shape.area / 2:
        kind, reason = STAIRS, "the stairs that fill it"
    elif found and not (is_hall and room_record(found[0]).purpose in ("work", "eating")):
        kind, reason = found[0], f"its {found[1].replace('_', ' ')}"
    elif is_hall:
        kind, reason = "hallway", f"its shape and its {entries} doors"
    else:
        notes.append(f'Nothing says what the room {outline.id!r} is. Give its type with --type "{outline.id}=bedroom".')
        return NO_TYPE
    taken = kind if kind == STAIRS else one(kind.replace("_", " "))
    notes.append(f"The room {outline.id!r} is taken for {taken}, from {reason}. --type corrects that.")
    return kind
