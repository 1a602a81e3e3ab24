"""ProcTHOR's validator (appendix B.11): the agent must reach every room by steps on the grid."""

from rlss_env._formats.thor.start import start_pose
from rlss_env._geometry import AGENT_RADIUS, Box, leaf_boxes, piece_boxes, rasterize, wall_boxes
from rlss_env._scene import House

FEWEST_POINTS = 5


def unreachable_rooms(house: House) -> list[int]:
    """The indices of the rooms in which the agent reaches too few grid points from where it starts."""
    plan, boxes = house.plan, list[Box]()
    for index, room in enumerate(house.rooms):
        doors = plan.inner_doors(index)
        boxes += wall_boxes(room.outline, doors, room.outline.open_edges)
        boxes += leaf_boxes(doors)
        boxes += piece_boxes(room.pieces)
    raster = rasterize(plan.outlines, boxes, AGENT_RADIUS)
    reached = raster.flood(raster.nearest((house.start or start_pose(house.rooms)).position))
    return [k for k, floor in enumerate(raster.floors) if (floor & reached).bit_count() < FEWEST_POINTS]
