"""What AI2-THOR's build holds: assets, wall holes, materials and skyboxes."""

from functools import cache
from importlib.resources import files
from typing import Literal, NamedTuple

import msgspec

Split = Literal["train", "val", "test"]


class Surface(NamedTuple):
    """Where things rest on an asset: a height, and a rectangle about the centre of its box (+z is the front)."""

    height: float
    x0: float
    z0: float
    x1: float
    z1: float


class Asset(msgspec.Struct, frozen=True, array_like=True):
    """One model. `size` is width, depth, height. `id` is None for a piece that THOR has no model of."""

    id: str | None
    type: str
    size: tuple[float, float, float]
    split: str | None = None
    surface: Surface | None = None

    def is_in(self, split: Split | None) -> bool:
        """Types with few assets are not split, and appear in all. No split means every asset."""
        return split is None or self.split in (None, split)


class Hole(NamedTuple):
    """The cut-out of a door or window, and the offset from its low corner to that of the asset's box."""

    width: float
    height: float
    offset_x: float
    offset_y: float


class Thor(msgspec.Struct, frozen=True):
    assets: tuple[Asset, ...]
    holes: dict[str, Hole]
    kinematic_types: frozenset[str]
    wall_materials: tuple[str, ...]
    floor_materials: tuple[str, ...]
    materials: frozenset[str]
    paints: tuple[tuple[float, float, float], ...]
    skyboxes: dict[str, str]


@cache
def thor() -> Thor:
    return msgspec.json.decode((files("substructures") / "data" / "thor.json").read_bytes(), type=Thor)


@cache
def thor_assets() -> dict[str, Asset]:
    return {asset.id: asset for asset in thor().assets if asset.id}
