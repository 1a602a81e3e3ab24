"""A storey's pieces as the given objects of its rooms: which room has each, and which way it faces."""

import math
from collections import Counter
from collections.abc import Sequence

import shapely
from msgspec.structs import replace

from rlss_env._formats.plans.names import OTHER
from rlss_env._formats.plans.storey import AT_WALL, DIGITS, Storey, listing
from rlss_env._formats.plans.units import as_units
from rlss_env._geometry import LANDING, STAIRS, box_shape, floor_before, quarter_turns, spanning, to_plan
from rlss_env._scene import GIVEN, HIGHEST_FOOT, Piece
from substructures._catalogs import record

_LARGEST, _LEAST_STAIR_AREA = 20.0, 0.3


def contents_of(storey: Storey, floors: Sequence[shapely.Polygon], notes: list[str]) -> list[list[Piece]]:
    """The pieces of each floor."""
    contents: list[list[Piece]] = [[] for _ in floors]
    outside: Counter[str] = Counter()
    for piece in storey.pieces:
        # Stairs and columns often start in the slab, or in the storey below.
        lowest = -piece.size[2] / 2 if record(piece.category).has("built_in") else 0.0
        is_level = min(lowest, -0.5) < piece.elevation < (storey.ceiling_height or math.inf) - HIGHEST_FOOT
        if floors and is_level and max(piece.size) <= _LARGEST and (room := _room_of(piece, floors)) is not None:
            contents[room].append(piece)
        else:
            outside[piece.id or piece.category] += 1
    if outside and floors:
        notes.append(f"Left out, as they are in no room: {outside.total():,} objects ({listing(outside)}).")
    return contents


def _room_of(piece: Piece, floors: Sequence[shapely.Polygon]) -> int | None:
    if piece.category == STAIRS:
        shares = shapely.area(shapely.intersection(floors, box_shape(piece)))
        return int(shares.argmax()) if shares.max() > _LEAST_STAIR_AREA else None
    distances = shapely.distance(floors, shapely.Point(piece.center))
    return int(distances.argmin()) if distances.min() <= max(min(piece.size[:2]) / 2, AT_WALL) else None


def as_used(
    pieces: Sequence[Piece], room_type: str, floor: shapely.Polygon, storey: Storey, ceiling: float, notes: list[str]
) -> tuple[Piece, ...]:
    """The pieces of one room as given objects."""
    turned = []
    for piece in pieces:
        has_front = storey.has_fronts or piece in storey.fronted or piece.category == OTHER
        if piece.category == STAIRS:
            piece = _clipped(piece if has_front else _with_free_foot(piece, floor), floor)
        elif not has_front:
            piece = _with_back_to_wall(piece, floor)
        if record(piece.category).has("built_in") and piece.elevation <= HIGHEST_FOOT:
            height = min(piece.size[2] + piece.elevation, ceiling)
            piece = replace(piece, size=(*piece.size[:2], height), elevation=0.0)
        turned.append(piece)
    return tuple(map(_rounded, as_units(turned, room_type, notes)))


def _with_back_to_wall(piece: Piece, floor: shapely.Polygon) -> Piece:
    if record(piece.category).has("heater") and piece.size[0] < piece.size[1]:
        piece = quarter_turns(piece)[1]
    back, front = shapely.points(to_plan(piece, [(0, -piece.size[1] / 2), (0, piece.size[1] / 2)]))
    gaps = [floor.exterior.distance(point) * floor.contains(point) for point in (back, front)]
    return replace(piece, yaw=piece.yaw + 180 * (gaps[1] < min(gaps[0], 2 * AT_WALL)))


def _with_free_foot(stairs: Piece, floor: shapely.Polygon) -> Piece:
    """Stairs that are only a box rise along their length, from the end that has more floor before it."""

    def free(piece: Piece, depth: float) -> float:
        return float(round(floor.intersection(floor_before(piece, depth)).area / max(piece.size[0] * depth, 1e-9), 1))

    along = quarter_turns(stairs)[1] if stairs.size[0] > stairs.size[1] else stairs
    ways = [quarter_turns(along)[turns] for turns in (0, 2, 1, 3)]
    ends = ways[:2] if any(free(way, LANDING) > 0.5 for way in ways[:2]) else ways
    return max(ends, key=lambda way: (free(way, LANDING), free(way, 2 * LANDING)))


def _clipped(piece: Piece, floor: shapely.Polygon) -> Piece:
    """The box of the part that is in the room, since stairs run on over walls and into other rooms."""
    return spanning(piece, shapely.get_coordinates(floor.intersection(box_shape(piece))).tolist())


def _rounded(piece: Piece) -> Piece:
    # A panel may be drawn with no thickness, which no box can have.
    width, depth, height = (max(round(length, 3), 0.001) for length in piece.size)
    return Piece(
        piece.category,
        (round(piece.center[0], DIGITS), round(piece.center[1], DIGITS)),
        (width, depth, height),
        round(piece.yaw % 360, 2) % 360,
        round(piece.elevation, 3) if piece.elevation > HIGHEST_FOOT else 0.0,
        substructure=GIVEN,
        id=piece.id,
        shape=piece.shape,
    )
