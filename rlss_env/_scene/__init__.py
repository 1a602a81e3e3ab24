"""Outlines, rooms and houses as immutable values."""

from .constraints import (
    DOOR_APPROACH,
    LONGEST_LEAF,
    MAX_TUCK,
    NARROWEST_ENTRY,
    OPEN_EDGE_STRIP,
    REACH_DEPTH,
    REACH_PAST,
    SIGHT_HEIGHT,
    SIGHT_WIDTH,
    WALKER_RADIUS,
    WINDOW_DEPTH,
)
from .definitions import asset_of, with_definitions
from .house import Finish, Fitting, House, Material, Pose
from .kinds import category_type, floor_type, thor_type, type_of
from .room import (
    GIVEN,
    HIGHEST_FOOT,
    Door,
    Frame,
    FurnishedRoom,
    Opening,
    Outline,
    Piece,
    Point,
    Relation,
    Room,
    Window,
    lies_flat,
    stands_on_floor,
)
