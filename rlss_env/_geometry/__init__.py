"""Plan geometry: mending and sampling outlines, the shapes of pieces, and where a disc can walk."""

from .boxes import Box, Extent, Span, before_edge, before_opening, box_of, sight_line, views
from .frames import (
    AGENT_RADIUS,
    Corners,
    Edge,
    Shapes,
    direction,
    footprint,
    locate,
    obstructs,
    offsets,
    openings_by_edge,
    point_at,
    reach_box,
    rectangles,
    strip,
    to_local,
    to_plan,
    walkable_parts,
)
from .obstacles import Obstacle, inner_doors, leaf_boxes, piece_boxes, wall_boxes
from .outlines.mending import HIGHEST_SILL, MOST_OPENINGS, Drawn, DrawnDoor, check_count, make_outline
from .outlines.polygon import FARTHEST, MOST_ACROSS, MOST_VERTICES
from .outlines.spans import Hinge, Kind, Swing
from .outlines.swings import TINY_ROOM
from .raster import GRID, Raster, rasterize
from .sampling.rooms import sample_outline
from .shapes import arms, bends, footprint_share, is_bent, plan_shapes
