"""The check of the hard constraints and the guidelines, with Shapely. It shares no code with what places pieces.

It is lenient with what RLSS did not place. A given object, or one that `metadata.rlss` does not list, may be 1 cm
outside its room and 5 cm into the floor or the ceiling. If it is a small child, it only has to be over its parent.
Without recorded outlines the hinges are guessed, so `door-leaves` only warns and `unreachable` ignores leaves. `walk`
and `unreachable` skip a room that stairs cover by more than half. Checking stops after 1,000 overlaps in one room.
"""

from .advice import advise, shared_with
from .findings import Finding, format_error, format_warning
from .house import check_house, check_room
from .layout import TOLERANCE, Source
from .passages import Hinges
