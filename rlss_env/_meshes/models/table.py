"""The models that a category can name: what builds each, in what range of sizes, and whether it is loose."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

import msgspec

from rlss_env._meshes.kit import Kit
from rlss_env._meshes.models.small import assemble
from rlss_env._meshes.solids import Vector

STYLES = 3


class Recipe(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A piece that is smaller than `least` is built at that size and shrunk.

    With no `least`, the function draws at a size of its own, and the result is stretched to fill the box. If it adds
    no collider, it gets one of the shape `hull`. Pieces of one `family` share a style within a house, and those of
    none each draw their own. A piece with a `mass`, in kilograms, is loose. `tap` is the size of its tap, and how
    far to the right of the middle that is, as a share of the width. What `stands` is drawn lying, and is put on end
    in a box that is tall and narrow, with its left side to the front.
    """

    build: Callable[[Kit], None]
    least: Vector | None = None
    family: str | None = None
    mass: float | None = None
    hull: Literal["box", "cylinder", "sphere"] = "box"
    styles: int = STYLES
    tap: tuple[Vector, float] | None = None
    stands: bool = False


def _tables(name: str) -> dict[str, dict[str, Any]]:
    return msgspec.toml.decode(Path(__file__).with_name(name).read_bytes())


def _recipes() -> Iterator[tuple[str, Recipe]]:
    for module, entries in _tables("recipes.toml").items():
        for name, entry in entries.items():
            yield name, _recipe(getattr(import_module(f"{__package__}.{module}"), name), entry)
    for name, entry in (_tables("belongings.toml") | _tables("tableware.toml") | _tables("household.toml")).items():
        yield name, _recipe(partial(assemble, entry.pop("parts")), entry)


def _recipe(build: Callable[[Kit], None], entry: dict[str, Any]) -> Recipe:
    return msgspec.convert({"build": build, **entry}, Recipe)


RECIPES = dict(_recipes())
UNKNOWN = RECIPES["plain_box"]
