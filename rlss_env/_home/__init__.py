"""The `House`: a whole home as an immutable value, with its edits and its queries."""

from .arguments import is_called
from .edits import start_after
from .house import House
from .household import Household, household_of
