"""What follows from a room's pieces: a `real` kitchen's units, what hangs on the walls, and what is built in."""

from .built_in import fitted_kitchen, with_built_ins_fixed
from .completing import (
    Completion,
    completion_of,
    free_floor,
    free_floor_from,
    is_a_kitchen,
    is_placeholder,
    lacking_in,
    past_the_leaves,
    placeholder_for,
    without_placeholders,
)
from .fittings import FITTINGS, hang_tv, hosts_of, places_on_walls, wall_piece
from .kitchens import RUNS
from .rooms import fitted_out, supplied_in
from .runs import own_units, with_runs
from .space import Space, at_back_of, blocking, is_clear
