"""Plan geometry: mending and sampling outlines, the shapes of pieces, and how pieces stand to each other."""

from .boxes import Box, Extent, Span, before_edge, before_opening, box_of, gaps_between, overlap, sight_line, views
from .frames import (
    AGENT_RADIUS,
    Corners,
    Shapes,
    band,
    footprint,
    line_of,
    locate,
    obstructs,
    openings_by_edge,
    polygons_in,
    reach_box,
    rectangles,
    shared_width,
    strip,
    to_local,
    to_plan,
    uncovered,
)
from .jambs import at_both_jambs, cut_off_by_any_jamb
from .joining.doorways import with_closed_gaps, with_shared_edges
from .joining.homes import faults_of, front_door, joined, parts_of
from .joining.stairs import NARROWEST_TURN, arrival, climbs, quarter_turns, without_drawn_wells
from .joining.swings import leaves_meet, rehung
from .outlines.mending import HIGHEST_SILL, MOST_OPENINGS, Drawn, check_count, make_outline, widened
from .outlines.polygon import FARTHEST, MOST_ACROSS, MOST_VERTICES, clean_polygon, extent_of, floor_of, with_holes
from .outlines.spans import Kind
from .outlines.swings import TINY_ROOM
from .outlines.walls import straight_walls
from .relations import HOVER, Link, Relations, relations_of
from .sampling.rooms import REAL_DOOR, sample_outline
from .shapes import arms, bends, box_shape, floor_before, footprint_share, plan_shapes, spanning, wings_of
from .stairs import (
    FLIGHT_WIDTH,
    HEADROOM,
    LANDING,
    RAIL_HEIGHT,
    STAIRS,
    Flight,
    Staircase,
    flight_of,
    is_stairs,
    staircases,
    stairs_size,
)
from .stretching import Stretchable, aligned
from .wells import is_well, with_wells, without_wells
