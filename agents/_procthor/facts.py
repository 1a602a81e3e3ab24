"""ProcTHOR's placement annotations and asset groups, as extracted by `scripts/build_procthor_baseline.py`."""

from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Literal

import msgspec

from rlss_env._scene import Point
from substructures._catalogs import Asset, thor_assets

Place = Literal["corner", "edge", "middle"]


class Annotation(msgspec.Struct, frozen=True):
    """Where something may be placed. `weights` is keyed by room type: 0 is never, 1 is seldom and 2 is often."""

    weights: dict[str, int]
    places: frozenset[Place]


class Member(msgspec.Struct, frozen=True):
    """One asset sampler of a group. Members with the same `name` share an asset.

    The member's `pivot` lies at `offset` from its parent's `anchor`. Both are points of a piece's axis-aligned bounds,
    with coordinates from -1 to 1 along x and z. Its yaw varies by up to `sway` degrees either way.
    """

    name: str
    pool: str
    yaw: float
    sway: float
    parent: int | None = None
    on: bool = False
    anchor: Point = (0, 0)
    pivot: Point = (0, 0)
    offset: Point = (0, 0)


class Group(Annotation, frozen=True):
    """A semantic asset group, with parents listed before their children. Its back faces -z."""

    repeats: bool
    members: tuple[Member, ...]


class Facts(msgspec.Struct, frozen=True):
    once_a_room: frozenset[str]
    types: dict[str, Annotation]
    groups: dict[str, Group]
    pools: dict[str, tuple[str, ...]]


@cache
def facts() -> Facts:
    return msgspec.json.decode((files("agents._procthor") / "facts.json").read_bytes(), type=Facts)


def for_training(assets: Iterable[Asset]) -> tuple[Asset, ...]:
    """The assets of ProcTHOR's training split. A house uses only one split, and this is by far the largest."""
    return tuple(asset for asset in assets if asset.split in ("train", None))


@cache
def pool(name: str) -> tuple[Asset, ...]:
    return for_training(thor_assets()[asset_id] for asset_id in facts().pools[name])
