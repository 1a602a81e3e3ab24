"""What follows from the furniture of a `real` room: the units of its kitchen runs, and what hangs on its walls."""

from .fittings import FITTINGS
from .kitchens import RUNS
from .rooms import fitted_out, supplied_in
from .runs import own_units, with_runs
from .space import Space
