"""The choices that every part of a job must agree on, and what follows from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import get_args

from rlss_env._houses.dressing.clutter.levels import Clutter, check_clutter
from rlss_env._houses.dressing.clutter.rooms import with_clutter
from rlss_env._houses.dressing.surfaces.objects import place_small_objects
from rlss_env._houses.plans.sizes import Scale, Style
from rlss_env._scene import Room
from substructures import InputError, room_types
from substructures._catalogs import REAL, Split, default_catalog, load_catalog

Rooms = tuple[Room, ...]


@dataclass(frozen=True)
class Setup:
    """Each way in makes one from its own defaults. The code below asks it what follows, and not what was chosen.

    `catalog` is a built-in one, by default that of the edition and the `format`, which is what will be written.
    """

    edition: int = 0
    catalog: str = ""
    scale: Scale = "procthor"
    format: str | None = None
    clutter: Clutter | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "catalog", self.catalog or default_catalog(self.edition, self.format))
        load_catalog(self.catalog, None, self.edition)
        check_clutter(self.clutter)
        if self.scale not in get_args(Scale):
            raise InputError(f"Unknown scale {self.scale!r}. Choose from: {', '.join(get_args(Scale))}.")

    @property
    def room_types(self) -> tuple[str, ...]:
        return tuple(room_types(edition=self.edition))

    @property
    def for_thor(self) -> bool:
        """Whether the houses must suit AI2-THOR: thin walls, its door models, and a way for its agent."""
        return self.format == "thor"

    @property
    def makes_homes(self) -> bool:
        """Whether there are specs of real homes, and a room that spoils a house is furnished again.

        Edition 0 follows ProcTHOR, which draws the whole house again.
        """
        return self.edition > 0

    @property
    def fits_plans(self) -> bool:
        """Whether plans follow the statistics of real ones, in place of ProcTHOR's subdivision."""
        return self.edition > 1 and self.scale == "real"

    @property
    def has_tiny_rooms(self) -> bool:
        """Whether there may be closets, WCs and sliding doors. THOR's furniture and its agent need more space."""
        return self.fits_plans and self.catalog == REAL and not self.for_thor

    @property
    def place_small_objects(self) -> Callable[[Rooms, Random, Split | None], Rooms]:
        """Unless clutter is asked for, AI2-THOR's furniture and the first editions get only ProcTHOR's objects."""
        clutter = self.clutter or ("normal" if self.edition > 1 and self.catalog == REAL else None)
        return (
            partial(with_clutter, clutter=clutter, with_contents=not self.for_thor) if clutter else place_small_objects
        )

    @property
    def style(self) -> Style:
        return Style(is_home=self.makes_homes and self.scale == "real", real_doors=self.catalog == REAL)
