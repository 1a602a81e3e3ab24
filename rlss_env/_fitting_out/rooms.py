"""Fitting out one room."""

from collections.abc import Collection
from random import Random

from msgspec.structs import replace

from rlss_env._fitting_out.completing import is_a_way, is_placeholder
from rlss_env._fitting_out.fittings import FITTINGS, add_fittings
from rlss_env._fitting_out.kitchens import RUNS, UNITS, add_units
from rlss_env._fitting_out.space import Space, kept_free
from rlss_env._geometry import box_of
from rlss_env._scene import Room, has_tags


def supplied_in(categories: Collection[str]) -> frozenset[str]:
    """The categories that fitting out can add to a room whose rule book has these."""
    return FITTINGS | UNITS if RUNS[0] in categories else FITTINGS


def fitted_out(room: Room, seed: int, wanted: frozenset[str], excluded: frozenset[str], is_finished: bool) -> Room:
    """The room with units in place of its kitchen runs. If it `is_finished`, it also gets mirrors, rugs and the like.

    `wanted` categories are added wherever they fit, and `excluded` ones never.
    """
    runs = {index: x for index, x in enumerate(room.pieces) if x.category in RUNS and not is_placeholder(x)}
    set_in = {
        k: x for k, x in enumerate(room.pieces) if x.parent in runs and has_tags(x, "kitchen_unit") and not x.elevation
    }
    kept = [index for index in range(len(room.pieces)) if index not in runs and index not in set_in]
    moved: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
    pieces = tuple(
        replace(piece, parent=moved.get(piece.parent), relation=piece.relation if piece.parent in moved else None)
        for piece in (room.pieces[index] for index in kept)
    )
    space = Space(Room(room.outline, pieces), Random(seed), wanted, excluded | {x.category for x in set_in.values()})
    space.entries += (kept_free(box_of(piece)) for piece in pieces if is_a_way(piece))
    add_units(space, runs, list(set_in.values()))
    if is_finished:
        add_fittings(space)
    return Room(room.outline, tuple(space.pieces))
