"""The catalogs: each edition's categories, with the models that `thor`, `full` or `real` offers for them."""

from functools import cache, lru_cache
from typing import Literal, get_args

import msgspec
from msgspec.structs import replace

from substructures._catalogs.ai2thor import THOR_OPENINGS, thor, thor_assets
from substructures._catalogs.assets import Asset, Narrowest, Split
from substructures._catalogs.category import Category, Size
from substructures._catalogs.editions import edition_folder
from substructures._catalogs.real import REAL, real_asset, real_assets, real_categories, real_id
from substructures._files import InputError, convert, read_toml

# The built-in catalogs, each with the narrowest openings that it can fill.
CATALOGS = {"thor": THOR_OPENINGS, "full": THOR_OPENINGS, REAL: Narrowest()}


class Catalog(msgspec.Struct, frozen=True):
    """Categories by name, and the assets of each. A category with no assets is never placed.

    Attributes:
        standard: Whose clearances at doors and windows its rooms keep.
        is_made_to_measure: Whether its models can be made to any size, so that one fits any given piece.
        fits_out: Whether its kitchen runs are divided into units, and its rooms get mirrors, rugs and the like.
        area_share: Scales the typical area of a room when sizes are drawn. Below 1, the smallest are for tight spots.
    """

    name: str
    categories: dict[str, Category]
    assets: dict[str, tuple[Asset, ...]]
    standard: Literal["real", "thor"] = "thor"
    is_made_to_measure: bool = False
    fits_out: bool = False
    area_share: float = 1.0

    @property
    def narrowest(self) -> Narrowest:
        return CATALOGS[self.name]


class _CatalogFile(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, Category]
    extends: bool = False


def stock_asset(asset_id: str | None, size: Size) -> Asset | None:
    """The model with this id in any built-in catalog. One of our own is made to this size."""
    return thor_assets().get(asset_id or "") or real_asset(asset_id or "", size)


def default_catalog(edition: int, format: str | None = None) -> str:
    """`real`, except in edition 0 and for house JSON."""
    return REAL if edition and format != "thor" else "thor"


@cache
def _categories(edition: int) -> dict[str, Category]:
    """The categories of `thor` and `full`. From edition 1 on, those that only `real` has are added as boxes."""
    path = edition_folder(edition) / "shared" / "catalog.toml"
    file = convert(read_toml(path), _CatalogFile, path) if path.is_file() else _CatalogFile(1, {}, extends=True)
    own = (_categories(edition - 1) if file.extends else {}) | file.categories
    return own | {name: each for name, each in real_categories(edition).items() if edition and name not in own}


def assets_of(name: str, category: Category, with_modelless: bool) -> tuple[Asset, ...]:
    selected = filter(category.thor.admits, thor().assets) if category.thor else ()
    listed = (thor_assets()[each] if isinstance(each, str) else each.model(name) for each in category.assets)
    modelless = (Asset(None, name, size) for size in category.sizes if with_modelless)
    return tuple(dict.fromkeys((*selected, *listed, *modelless)))


def _restricted(catalog: Catalog, split: Split) -> Catalog:
    own = {name: tuple(asset for asset in assets if asset.is_in(split)) for name, assets in catalog.assets.items()}
    assets = {name: own[name] or own[category.fallback or name] for name, category in catalog.categories.items()}
    return replace(catalog, assets=assets)


@cache
def load_catalog(name: str = "thor", split: Split | None = None, edition: int = 0) -> Catalog:
    """`thor` places only what AI2-THOR can load. `full` also places what it has no model of.

    `real` is our own furniture, which has no splits.
    """
    if name not in CATALOGS:
        raise InputError(f"Unknown catalog {name!r}. Choose from: {', '.join(CATALOGS)}.")
    if split not in (None, *get_args(Split)):
        raise InputError(f"Unknown split {split!r}. Choose from: {', '.join(get_args(Split))}.")
    if split is not None:
        return _restricted(load_catalog(name, None, edition), split)
    categories = _categories(edition)
    if name == REAL:
        categories = categories | real_categories(edition)
        assets = {key: real_assets(key, edition) for key in categories}
        return Catalog(name, categories, assets, "real", is_made_to_measure=True, fits_out=True, area_share=0.65)
    assets = {key: assets_of(key, category, name == "full") for key, category in categories.items()}
    return Catalog(name, categories, assets)


def made_to_measure(name: str, category: Category, edition: int) -> tuple[Asset, ...]:
    """Our own model in the user's sizes, if they gave a category of `real` only sizes."""
    if category.thor or category.assets or not real_assets(name, edition):
        return ()
    return tuple(filter(None, (real_asset(real_id(name), size) for size in category.sizes)))


@lru_cache(maxsize=32)
def extended_catalog(own: tuple[tuple[str, Category], ...], name: str, split: Split | None, edition: int) -> Catalog:
    """A built-in catalog with a user's categories added. Those are placed even if they have no model."""
    catalog = load_catalog(name, split, edition)
    if not own:
        return catalog
    assets = load_catalog(name, None, edition).assets | {key: assets_of(key, category, True) for key, category in own}
    if catalog.is_made_to_measure:
        assets |= {key: made for key, category in own if (made := made_to_measure(key, category, edition))}
    whole = replace(catalog, categories=catalog.categories | dict(own), assets=assets)
    return _restricted(whole, split) if split else whole
