"""The check of the hard constraints, with Shapely. It shares no code with whatever places the pieces."""

from .findings import Finding, format_error, format_warning, geometry_error
from .house import check_house, check_room, cut_off_rooms
from .layout import TOLERANCE, Source
