"""Outlines, pieces, rooms and finishes as immutable values."""

from .constraints import (
    DOOR_APPROACH,
    HEATER_DEPTH,
    HEATER_HEIGHT,
    LONGEST_LEAF,
    MAX_TUCK,
    NARROWEST_ENTRY,
    OPEN_EDGE_STRIP,
    REACH_DEPTH,
    REACH_PAST,
    REAL_STANDARD,
    SIGHT_HEIGHT,
    SIGHT_WIDTH,
    THOR_STANDARD,
    WALKER_RADIUS,
    WINDOW_DEPTH,
    Standard,
)
from .finishes import USUAL_CEILING, Finish, Fitting, Material, Pose
from .ids import FIRST_ROOM, NUMBERED_ID, fixed_to_state, is_clutter, is_users, named, with_fixed
from .interiors import (
    BOARD,
    FRIDGE_DOOR,
    GAP,
    HANDLE,
    PANEL,
    PLINTH,
    RAIL,
    TOP,
    WORKTOP,
    Bay,
    Section,
    bay_around,
    bays_of,
    face as face_at,
    in_drawer,
    sections_of,
)
from .kinds import (
    asset_of,
    category_type,
    definitions_table,
    floor_type,
    has_tags,
    record_of,
    surface_of,
    thor_type,
    type_of,
    with_definitions,
)
from .levels import MOST_LEVELS, SLAB, as_example, floor_heights, ground_level, levels_of, on_level, on_the_ground
from .outline import (
    NO_TYPE,
    OPPOSITE_HINGE,
    OPPOSITE_SWING,
    Borrowing,
    Door,
    DrawnOpening,
    Edge,
    Hinge,
    Opening,
    Outline,
    Point,
    Sketch,
    Swing,
    Window,
    clockwise_area,
    door_leaves,
    edges_of,
    is_a_cupboard,
)
from .parents import (
    CARRIED,
    check_parents,
    contents_in,
    parent_faults,
    selected,
    with_contents_of,
    without,
    without_contents,
)
from .plan import DEEPEST_DOORWAY, THICKEST_WALL, TOUCHING, FloorPlan, Portal, Wall, plan_of
from .room import (
    GIVEN,
    HIGHEST_FOOT,
    RESTING,
    Frame,
    FurnishedRoom,
    Piece,
    Relation,
    Room,
    StairShape,
    StandardName,
    has_real_pieces,
    has_thor_model,
    lies_flat,
    stands_on_floor,
    with_contents,
)
from .spans import around, divided, inset, middle
from .unplaced import Unplaced, as_piece, notes_on_unplaced, with_names
