"""The `real` catalog: our own furniture. A model is its category and a size, so it can be cut to any width."""

from functools import cache
from typing import Literal

import msgspec

from substructures._catalogs.assets import Asset, Surface
from substructures._catalogs.category import Category, Metres, Size
from substructures._catalogs.editions import edition_folder
from substructures._files import canonical, convert, read_toml

REAL = "real"
# An id is `real:CATEGORY` or `real:CATEGORY:STYLE`. The piece has the size.
_PREFIX = f"{REAL}:"
# The margins of a surface that is lower than its piece: for arms or a frame, and for a back or a headboard.
_SIDE_MARGIN, _BACK_MARGIN = 0.15, 0.2


class _Entry(Category, frozen=True):
    type: str = ""
    styles: tuple[str, ...] = ()
    surface: Literal["top"] | Metres | None = None


class _File(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, _Entry]
    small: dict[str, Size]


@cache
def _file() -> _File:
    path = edition_folder(1) / "shared" / "real.toml"
    return convert(read_toml(path), _File, path)


@cache
def real_categories() -> dict[str, Category]:
    fields = Category.__struct_fields__
    return {name: Category(*(getattr(entry, key) for key in fields)) for name, entry in _file().categories.items()}


def is_real(asset_id: str | None) -> bool:
    return asset_id is not None and asset_id.startswith(_PREFIX)


def real_id(category: str) -> str:
    return _PREFIX + category


@cache
def real_assets(category: str) -> tuple[Asset, ...]:
    """The sizes in which a category is sold. There are none for a category that the catalog lacks."""
    entry = _file().categories.get(category, _Entry())
    styles = [f":{style}" for style in entry.styles] or [""] * len(entry.sizes)
    models = (real_asset(real_id(category) + style, size) for style, size in zip(styles, entry.sizes, strict=True))
    return tuple(filter(None, models))


def small_real_asset(kind: str) -> Asset | None:
    """The small object of this AI2-THOR type, such as `Mug`."""
    size = _file().small.get(canonical(kind))
    return size and Asset(real_id(canonical(kind)), kind, size)


@cache
def _small_types() -> dict[str, str]:
    return {name: "CD" if name == "cd" else name.title().replace("_", "") for name in _file().small}


def real_asset(asset_id: str, size: Size) -> Asset | None:
    """The model with this id, made to this size. None if the catalog has no such id."""
    name = asset_id.split(":")[1]
    if (entry := _file().categories.get(name)) is None:
        return Asset(asset_id, _small_types()[name], size) if name in _small_types() else None
    x, z, surface = size[0] / 2, size[1] / 2, None
    if entry.surface == "top":
        surface = Surface(size[2], -x, -z, x, z)
    elif entry.surface:
        surface = Surface(min(entry.surface, size[2]), _SIDE_MARGIN - x, _BACK_MARGIN - z, x - _SIDE_MARGIN, z)
    return Asset(asset_id, entry.type, size, surface=surface)
