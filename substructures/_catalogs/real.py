"""The `real` catalog: our own furniture. A model is its category and a size, so it can be cut to any width."""

from functools import cache, lru_cache
from itertools import chain
from typing import Literal

import msgspec
from msgspec.structs import replace

from substructures._catalogs.assets import Asset, Surface
from substructures._catalogs.built_in import PATH, Entry, built_in
from substructures._catalogs.category import Category, Size
from substructures._catalogs.editions import edition_folder, newest_edition
from substructures._files import InputError, convert, read_toml

REAL = "real"
# An id is `real:CATEGORY` or `real:CATEGORY:STYLE`. The piece has the size.
_PREFIX = f"{REAL}:"
# The margins of a surface that is lower than its piece: for arms or a frame, and for a back or a headboard.
_SIDE_MARGIN, _BACK_MARGIN = 0.15, 0.2


class _File(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, Entry] = {}
    small: dict[str, Size] = {}
    extends: bool = False


@cache
def _file(edition: int) -> _File:
    """An edition with no file of its own has the one before it. Edition 0 predates the catalog, and has the next."""
    path = edition_folder(edition) / "shared" / "real.toml"
    if not path.is_file():
        return _file(edition - 1 if edition else 1)
    earlier = _file(edition - 1) if edition > 1 else _File(1)
    file = convert(read_toml(path), _File, path)
    for name, entry in file.categories.items():
        if (old := earlier.categories.get(name)) and (old.type, old.surface) != (entry.type, entry.surface):
            raise InputError(
                f"{path}: categories.{name}: its `type` and its `surface` cannot change, because saved houses have "
                "this model. Add a category of another name."
            )
        if name not in built_in().categories:
            raise InputError(f"{path}: categories.{name}: it has no record. Add one to {PATH}.")
        if entry.symbol == "plain":
            file.categories[name] = replace(entry, symbol=built_in().categories[name].symbol)
    return _File(1, earlier.categories | file.categories, earlier.small | file.small) if file.extends else file


@cache
def _entries(edition: int | None) -> dict[str, Entry]:
    """The edition's categories, and then the others whose records have `sizes`, which no rule book of it places.

    Those that come with the building are not for sale. Stairs and the like are listed with no size, as furniture
    must leave them their free floor.
    """
    if edition is None:
        found = [_entries(each) for each in range(newest_edition() + 1)]
    else:
        sized = {name: each for name, each in built_in().categories.items() if each.sizes}
        sold = {name: each for name, each in sized.items() if "built_in" not in (each.tags or ())}
        standing = {name: replace(each, sizes=()) for name, each in sized.items() if "hung" not in (each.tags or ())}
        found = [_file(edition).categories, sold, standing]
    return {name: next(each[name] for each in found if name in each) for name in chain(*found)}


@cache
def real_categories(edition: int | None = None) -> dict[str, Category]:
    """With no edition, those of all editions, each as it first was. A piece carries any later change to its own."""
    return {name: entry.category() for name, entry in _entries(edition).items()}


def is_real(asset_id: str | None) -> bool:
    return asset_id is not None and asset_id.startswith(_PREFIX)


def real_id(category: str) -> str:
    return _PREFIX + category


@lru_cache(maxsize=1024)
def _entry(name: str, edition: int | None = None) -> Entry | None:
    """That of a category, or of a small object such as a mug."""
    small = _file(newest_edition()).small.get(name)
    return _entries(edition).get(name) or (small and Entry(sizes=(small,)))


@cache
def real_assets(category: str, edition: int | None = None) -> tuple[Asset, ...]:
    """The sizes in which a category is sold. There are none for a category that the catalog lacks."""
    entry = _entry(category, edition) or Entry()
    styles = [f":{style}" for style in entry.styles] or [""] * len(entry.sizes)
    models = (real_asset(real_id(category) + style, size) for style, size in zip(styles, entry.sizes, strict=True))
    return tuple(filter(None, models))


def real_asset(asset_id: str, size: Size) -> Asset | None:
    """The model with this id, made to this size. None if the catalog has no such id."""
    if not (model := _model(asset_id)):
        return None
    (kind, style, height), x, z, surface = model, size[0] / 2, size[1] / 2, None
    if height == "top":
        surface = Surface(size[2], -x, -z, x, z)
    elif height:
        surface = Surface(min(height, size[2]), _SIDE_MARGIN - x, _BACK_MARGIN - z, x - _SIDE_MARGIN, z)
    return Asset(asset_id, kind, size, surface=surface, style=style)


@lru_cache(maxsize=1024)
def _model(asset_id: str) -> tuple[str, str, float | Literal["top"] | None] | None:
    """The type, the style and the surface's height of the model with this id, at any size."""
    name, _, style = asset_id.removeprefix(_PREFIX).partition(":")
    if not is_real(asset_id) or (entry := _entry(name)) is None:
        return None
    return entry.type or ("CD" if name == "cd" else name.title().replace("_", "")), style, entry.surface
