"""How much each level of clutter adds."""

from typing import Literal, NamedTuple, get_args

from substructures._files import InputError

Clutter = Literal["low", "normal", "high"]


class Level(NamedTuple):
    """The shares of open and of shut shelves that are filled, and a factor on the odds of scattered objects.

    `rank` picks a group's odds. `two_deep` is the share of deep shelves and drawers that have two rows.
    """

    rank: int
    open: float
    shut: float
    scattered: float
    two_deep: float = 0.0


LEVELS = {"low": Level(0, 0.3, 0.1, 0.55), "normal": Level(1, 0.6, 0.33, 0.85), "high": Level(2, 0.95, 1.0, 2.2, 0.5)}


def check_clutter(clutter: object) -> None:
    if clutter is not None and clutter not in get_args(Clutter):
        raise InputError(f"Unknown clutter {clutter!r:.60}. Choose from: {', '.join(LEVELS)}.")
