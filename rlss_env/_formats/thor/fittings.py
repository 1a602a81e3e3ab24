"""Which of THOR's door and window models fill an opening."""

import math
from functools import cache
from random import Random
from typing import NamedTuple

from rlss_env._scene import Door, Fitting, Window
from substructures._catalogs import Hole, thor, thor_assets
from substructures._files import InputError

# A row of models is near enough to the span if it fills this share of what the best row fills.
NEAR_ENOUGH = 0.88
# A model that is asked for is narrowed only if its hole is wider than the span by more than this.
SLACK = 0.001
# A door or window model may be this much wider than its opening, as they are in ProcTHOR's own houses.
OVERHANG = 0.02


class Model(NamedTuple):
    """The width and height of a door's or window's box, and the hole to cut for it."""

    width: float
    height: float
    hole: Hole


@cache
def fitting_ids() -> dict[str, Hole]:
    """THOR's doors, frames and windows, each with its entry in the table of holes."""
    holes = ((name, thor().holes.get(name.replace("Doorframe", "Doorway"))) for name in thor_assets())
    return {name: hole for name, hole in holes if hole}


@cache
def model(asset_id: str) -> Model:
    if asset_id not in fitting_ids():
        raise InputError(f"AI2-THOR has no door or window {asset_id!r}. With no asset_id, one is chosen.")
    asset, listed = thor_assets()[asset_id], fitting_ids()[asset_id]
    width, _, height = asset.size
    # ProcTHOR cuts a window's hole by the table of holes, and a door's by its box.
    cut_width, cut_height = (listed.width, listed.height) if asset.type == "Window" else (width, height)
    return Model(width, height, listed._replace(width=cut_width, height=cut_height - listed.offset_y))


@cache
def _widths(thor_type: str) -> dict[str, float]:
    """The width of each model of a type. Bay windows are left out, as they would project into the room."""
    assets = thor_assets().items()
    return {name: asset.size[0] for name, asset in assets if asset.type == thor_type and "Bay" not in name}


def choose_fitting(opening: Door | Window, rng: Random, ceiling_height: float = math.inf) -> Fitting:
    """The model that the opening names, or else models that fill its width and, if they can, fit under the ceiling."""
    if opening.asset_id is None:
        return _fill(opening, rng, ceiling_height)
    needed = model(opening.asset_id).hole.width
    return Fitting(opening.asset_id, scale=1.0 if needed <= opening.width + SLACK else opening.width / needed)


def _fill(opening: Door | Window, rng: Random, ceiling_height: float) -> Fitting:
    """The fewest copies of one model that nearly fill the span, or the narrowest model made narrower."""
    if isinstance(opening, Window):
        widths = _widths("Window")
        widths = {
            name: x for name, x in widths.items() if opening.sill + model(name).height <= ceiling_height
        } or widths
    else:
        widths = _widths("Doorframe" if opening.swing == "none" else "Doorway")
    span = opening.width
    counts = {name: int(span / width) for name, width in widths.items()}
    fullest = max(counts[name] * width for name, width in widths.items())
    if not fullest:
        narrowest = min(widths, key=widths.__getitem__)
        return Fitting(narrowest, scale=span / widths[narrowest])
    near = [name for name, width in widths.items() if counts[name] * width >= NEAR_ENOUGH * fullest]
    fewest = min(counts[name] for name in near)
    choices = [name for name in near if counts[name] == fewest]
    return Fitting(rng.choice(choices), fewest)
