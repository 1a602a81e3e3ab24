"""The categories of furniture: their assets, and the space that each needs to be used."""

from functools import cache, lru_cache
from typing import Annotated, Literal, get_args

import msgspec

from substructures._catalogs.ai2thor import THOR_OPENINGS, thor, thor_assets
from substructures._catalogs.assets import Asset, Narrowest, Split, Surface
from substructures._catalogs.editions import edition_folder
from substructures._files import InputError, convert, read_toml

Side = Literal["front", "back", "left", "right"]
Metres = Annotated[float, msgspec.Meta(ge=0, le=20)]
Range = tuple[Metres, Metres]
_Length = Annotated[float, msgspec.Meta(ge=0.001, le=20)]
Size = tuple[_Length, _Length, _Length]
# The built-in catalogs, each with the narrowest openings that it can fill.
CATALOGS = {"thor": THOR_OPENINGS, "full": THOR_OPENINGS}
# What a plan can draw. The drawing code, in a package above this one, has a symbol for each.
SYMBOL_NAMES = (
    "appliance", "armchair", "bathtub", "bed", "bin", "bunk_bed", "chair", "coffee_table", "cot", "counter",
    "desk", "dishwasher", "dresser", "dressing_table", "fan", "faucet", "fireplace", "fridge", "hamper",
    "hanger", "island", "lamp", "laptop", "loudspeaker", "microwave", "nightstand", "office_chair",
    "ottoman", "painting", "piano", "pillow", "plain", "plant", "shelving", "shower", "side_table", "sink",
    "sofa", "stool", "stove", "table", "toilet", "tv", "tv_stand", "wardrobe", "washer", "whiteboard",
)  # fmt: skip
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


class OwnAsset(msgspec.Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """A model in a user's own build of THOR. A `surface` that is only a height spans the whole box."""

    id: Annotated[str, msgspec.Meta(min_length=1)]
    size: Size
    # No bounds here: msgspec crashes on a union of a bounded number and a fixed tuple.
    surface: float | tuple[float, float, float, float, float] | None = None

    def __post_init__(self) -> None:
        if surface := self.model("").surface:
            (width, depth, height), (level, x0, z0, x1, z1) = self.size, surface
            inside = -width / 2 <= x0 < x1 <= width / 2 and -depth / 2 <= z0 < z1 <= depth / 2
            if not (inside and 0 < level <= height):
                raise ValueError(
                    f"`surface` is not within the box. Give a height up to {height:g}, "
                    "or [height, x0, z0, x1, z1] measured from the middle"
                )

    def model(self, category: str) -> Asset:
        x, z = self.size[0] / 2, self.size[1] / 2
        surface = (self.surface, -x, -z, x, z) if isinstance(self.surface, float) else self.surface
        return Asset(self.id, category, self.size, None, Surface(*surface) if surface else None)


class Category(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A kind of piece. `rules/v0/shared/catalog.toml` explains the fields."""

    symbol: str = "plain"
    thor: Selection | None = None
    assets: tuple[str | OwnAsset, ...] = ()
    sizes: tuple[Size, ...] = ()
    use: Annotated[tuple[Side, ...], msgspec.Meta(max_length=4)] = ()
    clearance: Metres = 0.0
    head: Metres = 0.0
    elbow_room: Metres = 0.0
    role: Literal["seat", "table"] | None = None
    aliases: tuple[str, ...] = ()
    fallback: str | None = None

    def own_models(self, name: str) -> dict[str, Asset]:
        """The user's own models, which stock THOR lacks, by id. `name` is the category's name."""
        return {each.id: each.model(name) for each in self.assets if isinstance(each, OwnAsset)}


class Catalog(msgspec.Struct, frozen=True):
    """Categories by name, and the assets of each. A category with no assets is never placed."""

    name: str
    categories: dict[str, Category]
    assets: dict[str, tuple[Asset, ...]]

    @property
    def narrowest(self) -> Narrowest:
        return CATALOGS[self.name]


class _CatalogFile(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, Category]


def assets_of(name: str, category: Category, with_modelless: bool) -> tuple[Asset, ...]:
    selected = filter(category.thor.admits, thor().assets) if category.thor else ()
    listed = (thor_assets()[each] if isinstance(each, str) else each.model(name) for each in category.assets)
    modelless = (Asset(None, name, size) for size in category.sizes if with_modelless)
    return tuple(dict.fromkeys((*selected, *listed, *modelless)))


def _restricted(catalog: Catalog, split: Split) -> Catalog:
    own = {name: tuple(asset for asset in assets if asset.is_in(split)) for name, assets in catalog.assets.items()}
    assets = {name: own[name] or own[category.fallback or name] for name, category in catalog.categories.items()}
    return Catalog(catalog.name, catalog.categories, assets)


@cache
def load_catalog(name: str = "thor", split: Split | None = None, edition: int = 0) -> Catalog:
    """`thor` places only what AI2-THOR can load. `full` also places what it has no model of."""
    if name not in CATALOGS:
        raise InputError(f"Unknown catalog {name!r}. Choose from: {', '.join(CATALOGS)}.")
    if split not in (None, *get_args(Split)):
        raise InputError(f"Unknown split {split!r}. Choose from: {', '.join(get_args(Split))}.")
    if split is not None:
        return _restricted(load_catalog(name, None, edition), split)
    path = edition_folder(edition) / "shared" / "catalog.toml"
    categories = convert(read_toml(path), _CatalogFile, path).categories
    assets = {key: assets_of(key, category, name == "full") for key, category in categories.items()}
    return Catalog(name, categories, assets)


@lru_cache(maxsize=32)
def extended_catalog(own: tuple[tuple[str, Category], ...], name: str, split: Split | None, edition: int) -> Catalog:
    """A built-in catalog with a user's categories added. Those are placed even if they have no model."""
    catalog = load_catalog(name, split, edition)
    if not own:
        return catalog
    assets = load_catalog(name, None, edition).assets | {key: assets_of(key, category, True) for key, category in own}
    whole = Catalog(name, catalog.categories | dict(own), assets)
    return _restricted(whole, split) if split else whole
