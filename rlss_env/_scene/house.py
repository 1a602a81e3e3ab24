"""A house: rooms, and the finishes that a simulator needs to build them."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from msgspec import Struct

from rlss_env._scene.house_fittings import Fitting, choose_fitting, model
from rlss_env._scene.house_pose import Pose, start_pose
from rlss_env._scene.types import Room
from substructures._thor import thor

T = TypeVar("T")

# ProcTHOR, appendices B.5 and B.6.
PAINTED_ODDS = 0.5
SAME_MATERIAL_ODDS = 0.35
LOWEST_CEILING, HIGHEST_CEILING = 2.5, 7.0
CEILING_BETA = (1.25, 5.5)
# Above the tallest piece or opening. The room's light hangs in this space.
HEADROOM = 0.25


class Material(Struct, frozen=True):
    """One of THOR's materials, tinted by `color` (red, green, blue in 0..1) if that is given."""

    name: str
    color: tuple[float, float, float] | None = None


class Finish(Struct, frozen=True):
    """One room's materials, and a fitting for each door and each window of its outline, in order."""

    wall: Material
    floor: Material
    doors: tuple[Fitting, ...]
    windows: tuple[Fitting, ...]


class House(Struct, frozen=True):
    """`finishes` has an entry for each room. `start` is where the simulator's agent is put."""

    rooms: tuple[Room, ...]
    finishes: tuple[Finish, ...]
    ceiling: Material
    ceiling_height: float
    skybox: str
    start: Pose


def make_house(room: Room, rng: np.random.Generator) -> House:
    """A house of one room, with finishes drawn as ProcTHOR draws them."""
    finish = Finish(
        wall=_wall_material(rng),
        floor=Material(_pick(thor().floor_materials, rng)),
        doors=tuple(choose_fitting(door, rng) for door in room.outline.doors),
        windows=tuple(choose_fitting(window, rng) for window in room.outline.windows),
    )
    drawn_height = LOWEST_CEILING + (HIGHEST_CEILING - LOWEST_CEILING) * rng.beta(*CEILING_BETA)
    return House(
        rooms=(room,),
        finishes=(finish,),
        ceiling=finish.wall if rng.random() < SAME_MATERIAL_ODDS else _wall_material(rng),
        ceiling_height=max(drawn_height, _highest_point(room, finish) + HEADROOM),
        skybox=_pick(tuple(thor().skyboxes), rng),
        start=start_pose(room),
    )


def _pick(choices: Sequence[T], rng: np.random.Generator) -> T:
    return choices[int(rng.integers(len(choices)))]


def _wall_material(rng: np.random.Generator) -> Material:
    if rng.random() < PAINTED_ODDS:
        return Material("PureWhite", _pick(thor().paints, rng))
    return Material(_pick(thor().wall_materials, rng))


def _highest_point(room: Room, finish: Finish) -> float:
    windows = zip(room.outline.windows, finish.windows, strict=True)
    tops = [piece.elevation + piece.size[2] for piece in room.pieces]
    tops += [model(fitting.asset_id).height for fitting in finish.doors]
    tops += [window.sill + model(fitting.asset_id).height for window, fitting in windows]
    return max(tops, default=0.0)
