"""The hole that a staircase cuts into the floor above it."""

import shapely
from msgspec.structs import replace

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.storey import Storey
from rlss_env._geometry import LANDING, RAIL_HEIGHT, box_shape, floor_before, spanning
from rlss_env._scene import Piece


def add_well(storey: Storey, stairs: Piece) -> None:
    """Keep furniture off the hole, with low stairs whose front is where one steps off those from below.

    Nothing is added where the rooms were drawn round the hole, or where the next flight stands over it.
    """
    category, hole = category_named("stairwell", stairs.size), box_shape(stairs)
    if any(x.category == category and box_shape(x).intersection(hole).area > hole.area / 2 for x in storey.pieces):
        return
    walls = shapely.union_all([wall for wall in storey.walls if hole.distance(wall) < LANDING])
    hole = max(shapely.get_parts(hole.difference(walls)), key=shapely.area, default=shapely.Polygon())
    floors = [shapely.make_valid(area.shape) for area in storey.areas]
    shares = [floor.intersection(hole).area for floor in floors]
    if not hole.area or (floors and max(shares) < hole.area / 2):
        return
    floor = hole.buffer(2 * LANDING)
    if floors:
        index = shares.index(max(shares))
        floor = max(shapely.get_parts(floors[index].union(hole)), key=shapely.area)
        storey.areas[index] = storey.areas[index]._replace(shape=floor)
    # Straight stairs end at their back. Those that turn end at whichever side has floor beyond it.
    ways = [spanning(replace(stairs, yaw=stairs.yaw + turn), hole.exterior.coords) for turn in (180, 90, 270, 0)]
    well = max(ways, key=lambda way: round(_free_share(way, floor.difference(walls)), 1))
    storey.pieces.append(replace(well, category=category, size=(*well.size[:2], RAIL_HEIGHT), elevation=0.0))


def _free_share(well: Piece, floor: shapely.Geometry) -> float:
    """How much of the landing before the well is floor that no wall cuts off."""
    landing = floor_before(well, LANDING)
    parts = shapely.get_parts(landing.intersection(floor))
    return sum(part.area for part in parts if part.distance(box_shape(well)) < 0.01) / landing.area
