"""The categories of furniture: their assets, and the space that each needs to be used."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal, get_args

import msgspec

from substructures._files import InputError, convert, read_toml
from substructures._thor import Asset, Split, thor

Side = Literal["front", "back", "left", "right"]
Metres = Annotated[float, msgspec.Meta(ge=0, le=20)]
Range = tuple[Metres, Metres]
CATALOGS = ("thor", "full")
_ANY: Range = (0.0, 20.0)


class Selection(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """The THOR assets of one type whose size lies in the ranges and whose id holds one of `named`."""

    type: str
    width: Range = _ANY
    depth: Range = _ANY
    height: Range = _ANY
    named: tuple[str, ...] = ("",)
    not_named: tuple[str, ...] = ()

    def admits(self, asset: Asset) -> bool:
        name, ranges = asset.id or "", (self.width, self.depth, self.height)
        return (
            asset.type == self.type
            and all(low <= length <= high for length, (low, high) in zip(asset.size, ranges, strict=True))
            and any(part in name for part in self.named)
            and not any(part in name for part in self.not_named)
        )


class Category(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A kind of piece. `data/catalog.toml` explains the fields."""

    symbol: str
    thor: Selection | None = None
    sizes: tuple[tuple[Metres, Metres, Metres], ...] = ()
    use: tuple[Side, ...] = ()
    clearance: Metres = 0.0
    head: Metres = 0.0
    elbow_room: Metres = 0.0
    role: Literal["seat", "table"] | None = None
    aliases: tuple[str, ...] = ()
    fallback: str | None = None


class Catalog(msgspec.Struct, frozen=True):
    """Categories by name, and the assets of each. A category with no assets is never placed."""

    name: str
    categories: dict[str, Category]
    assets: dict[str, tuple[Asset, ...]]


class _CatalogFile(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, Category]


def _assets(name: str, category: Category, with_modelless: bool) -> tuple[Asset, ...]:
    if category.thor is not None:
        return tuple(filter(category.thor.admits, thor().assets))
    return tuple(Asset(None, name, size) for size in category.sizes) if with_modelless else ()


def _restricted(catalog: Catalog, split: Split) -> Catalog:
    own = {
        name: tuple(asset for asset in assets if asset.is_in(split))
        for name, assets in catalog.assets.items()
    }
    assets = {
        name: own[name] or own[category.fallback or name] for name, category in catalog.categories.items()
    }
    return Catalog(catalog.name, catalog.categories, assets)


@cache
def load_catalog(name: str = "thor", split: Split | None = None) -> Catalog:
    """`thor` places only what AI2-THOR can load. `full` also places what it has no model of."""
    if name not in CATALOGS:
        raise InputError(f"Unknown catalog {name!r}. Choose from: {', '.join(CATALOGS)}.")
    if split not in (None, *get_args(Split)):
        raise InputError(f"Unknown split {split!r}. Choose from: {', '.join(get_args(Split))}.")
    if split is not None:
        return _restricted(load_catalog(name), split)
    path = Path(__file__).parent / "data" / "catalog.toml"
    categories = convert(read_toml(path), _CatalogFile, path).categories
    assets = {key: _assets(key, category, name == "full") for key, category in categories.items()}
    return Catalog(name, categories, assets)
