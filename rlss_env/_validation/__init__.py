"""The independent check of a house: its format, and its geometry by Shapely."""

from .findings import Finding, format_error, format_warning, geometry_error
from .house import check_constraints, check_room, is_a_heap
from .layout import TOLERANCE, Layout, Source
from .passages import check_leaves, check_reach
from .walking import check_agent
