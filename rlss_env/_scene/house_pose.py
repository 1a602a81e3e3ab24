"""Where AI2-THOR's agent starts."""

import math

import numpy as np
import shapely
from msgspec import Struct

from rlss_env._scene.constraints import WALKER_RADIUS
from rlss_env._scene.house_geometry import reach_box, rectangles, stands_on_floor, walkable_parts
from rlss_env._scene.house_shapes import plan_shapes
from rlss_env._scene.types import Point, Room

GRID = 0.25
# A hair under the walker's radius, so that a gap of exactly its width is open.
_RADIUS = WALKER_RADIUS - 0.0005


class Pose(Struct, frozen=True):
    position: Point
    yaw: float


def start_pose(room: Room) -> Pose:
    """In the open, on floor that connects to the entries, turned towards the furniture by a right angle."""
    area = _walkable_area(room)
    x, z = _roomiest_grid_point(area) or area.point_on_surface().coords[0]
    east = sum(piece.center[0] - x for piece in room.pieces)
    north = sum(piece.center[1] - z for piece in room.pieces)
    return Pose((x, z), 90.0 * (round(math.degrees(math.atan2(east, north)) / 90) % 4))


def _walkable_area(room: Room) -> shapely.Polygon:
    """The largest of the parts that meet most entries, or the whole floor if the walker fits nowhere."""
    outline = room.outline
    floor = shapely.Polygon(outline.polygon)
    obstacles = plan_shapes([piece for piece in room.pieces if stands_on_floor(piece)])
    parts = walkable_parts(floor, obstacles, _RADIUS)
    entries = rectangles([reach_box(entry) for entry in (*outline.doors, *outline.open_edges)])
    return max(parts, key=lambda part: (shapely.intersects(part, entries).sum(), part.area), default=floor)


def _roomiest_grid_point(area: shapely.Polygon) -> Point | None:
    x0, z0, x1, z1 = area.bounds
    xs = GRID * np.arange(math.floor(x0 / GRID), math.ceil(x1 / GRID) + 1)
    zs = GRID * np.arange(math.floor(z0 / GRID), math.ceil(z1 / GRID) + 1)
    shapely.prepare(area)
    free = shapely.contains_xy(area, xs[:, None], zs)
    if not free.any():
        return None
    # Peel off the outermost points until the next layer would be the last.
    while (
        inner := free[1:-1, 1:-1] & free[:-2, 1:-1] & free[2:, 1:-1] & free[1:-1, :-2] & free[1:-1, 2:]
    ).any():
        free, xs, zs = inner, xs[1:-1], zs[1:-1]
    points = np.argwhere(free)
    i, j = points[len(points) // 2]
    return float(xs[i]), float(zs[j])
