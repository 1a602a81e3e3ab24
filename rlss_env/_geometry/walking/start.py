"""Where a person or a robot starts in a house."""

import math
from collections.abc import Sequence

import shapely

from rlss_env._geometry.frames import reach_box, rectangles
from rlss_env._geometry.jambs import at_both_jambs
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.walking.floor import free_floor
from rlss_env._geometry.walking.obstacles import JAMB, leaf_boxes, room_boxes
from rlss_env._geometry.walking.raster import GRID, Raster, rasterize
from rlss_env._geometry.wells import with_wells
from rlss_env._scene import (
    REACH_DEPTH,
    WALKER_RADIUS,
    Door,
    Opening,
    Point,
    Pose,
    Room,
    ground_level,
    levels_of,
    plan_of,
)
from substructures._sums import sum_in_order

# Slightly less than the walker's radius, so that a gap of exactly its width can be passed.
_RADIUS = WALKER_RADIUS - 0.0005
# The grid point nearest to a spot this far before an entry is within reach of it, at any angle.
_DOORSTEP = REACH_DEPTH - GRID / math.sqrt(2)


def start_pose(rooms: Sequence[Room]) -> Pose:
    """A pose on open floor that connects to the entries, in the largest room that has such a grid point.

    It is on the ground floor.
    """
    if levels_of(rooms)[1:]:
        rooms, ground = with_wells(rooms), ground_level(rooms)
        rooms = [room for room in rooms if room.outline.level == ground]
    plan, by_size = plan_of(rooms), sorted(enumerate(rooms), key=lambda pair: -pair[1].outline.area)
    for index, room in by_size:
        if point := _roomiest_grid_point(room, plan.inner_doors(index)):
            return _facing_the_furniture(point, room)
    _, largest = by_size[0]
    return _facing_the_furniture(_any_clear_point(largest), largest)


def _facing_the_furniture(point: Point, room: Room) -> Pose:
    """A pose at `point` that faces the room's pieces, square to its longest wall."""
    (x0, z0), (x1, z1) = max(room.outline.edges, key=lambda edge: math.dist(*edge))
    askew = round(math.degrees(math.atan2(x1 - x0, z1 - z0)), 1) % 90
    east = sum_in_order(piece.center[0] - point[0] for piece in room.pieces)
    north = sum_in_order(piece.center[1] - point[1] for piece in room.pieces)
    return Pose(point, round(askew + 90 * (round((math.degrees(math.atan2(east, north)) - askew) / 90) % 4), 1))


def _roomiest_grid_point(room: Room, open_doors: Sequence[Door]) -> Point | None:
    """A central grid point of the walkable part that reaches the most entries. The larger part wins a tie."""
    outline = room.outline
    boxes = [*room_boxes(room), *leaf_boxes(at_both_jambs(open_doors), JAMB)]
    raster = rasterize([outline], boxes, _RADIUS)
    doorsteps = [_doorstep(raster, entry) for entry in (*outline.doors, *outline.open_edges)]
    ranked = [(sum(bool(part & step) for step in doorsteps), part.bit_count(), part) for part in raster.parts()]
    entries, _, part = max(ranked, default=(0, 0, 0))
    if not part or (doorsteps and not entries):
        return None
    core = raster.core(part)
    for _ in range(core.bit_count() // 2):
        core &= core - 1
    return raster.point((core & -core).bit_length() - 1)


def _doorstep(raster: Raster, entry: Opening) -> int:
    """The grid points along an entry, just inside the room."""
    count, points = math.ceil(entry.width / GRID), 0
    for k in range(count):
        points |= raster.nearest(entry.at((k + 0.5) * entry.width / count, _DOORSTEP))
    return points


def _any_clear_point(room: Room) -> Point:
    """A start for a room whose entries miss the grid or are blocked. If the walker fits nowhere, any floor is used."""
    outline = room.outline
    parts = [part for part in shapely.get_parts(free_floor([room], _RADIUS)) if part.area]
    entries = rectangles([reach_box(entry) for entry in (*outline.doors, *outline.open_edges)])
    area = max(parts, key=lambda part: (shapely.intersects(part, entries).sum(), part.area), default=floor_of(outline))
    x0, z0, x1, z1 = (round(bound / GRID) for bound in area.bounds)
    grid = ((i * GRID, j * GRID) for i in range(x0, x1 + 1) for j in range(z0, z1 + 1))
    anywhere = area.point_on_surface()
    return next((point for point in grid if shapely.contains_xy(area, *point)), (anywhere.x, anywhere.y))
