"""ProcTHOR's validator (appendix B.11): the agent must reach every room by steps on the grid."""

from rlss_env._geometry import AGENT_RADIUS, Obstacle, inner_doors, leaf_boxes, piece_boxes, rasterize, wall_boxes
from rlss_env._scene import House

FEWEST_POINTS = 5


def unreachable_rooms(house: House) -> list[int]:
    """The indices of the rooms in which the agent reaches too few grid points from where it starts."""
    boxes: list[Obstacle] = []
    for room, doors in zip(house.rooms, inner_doors(house.rooms), strict=True):
        boxes += wall_boxes(room.outline, doors, room.outline.open_edges)
        boxes += leaf_boxes(doors)
        boxes += piece_boxes(room.pieces)
    raster = rasterize([room.outline for room in house.rooms], boxes, AGENT_RADIUS)
    reached = raster.flood(raster.nearest(house.start.position))
    return [k for k, floor in enumerate(raster.floors) if (floor & reached).bit_count() < FEWEST_POINTS]
