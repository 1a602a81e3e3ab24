"""Reading and checking a user's categories, which add to the built-in ones or change them."""

import difflib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, Literal

import msgspec

from substructures._catalogs.ai2thor import thor, thor_assets
from substructures._catalogs.catalog import assets_of, load_catalog
from substructures._catalogs.category import Category, OwnAsset, Selection
from substructures._catalogs.category_records import record_faults, records
from substructures._files import InputError, canonical, convert, read_toml, respelt, suggest

MOST_CATEGORIES = 256
# The constraints are judged to 2 mm all round, which would leave nothing of a piece or a side that is much shorter.
_SHORTEST_SIDE = 0.01
_LIBRARY = ".sh3f"
_SOURCES = ("thor", "assets", "sizes")
_Axis = Literal["+x", "-x", "+y", "-y", "+z", "-z", "x", "y", "z"]


class _File(msgspec.Struct, forbid_unknown_fields=True):
    version: Literal[1]
    categories: dict[str, Any] | None = None
    libraries: list[str] | str = []


class MeshFile(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    """A 3D model of the user's, and which of its axes point to its front and up. The defaults are glTF's."""

    file: str
    front: _Axis = "+z"
    up: _Axis = "+y"

    def __post_init__(self) -> None:
        if self.front[-1] == self.up[-1]:
            raise ValueError("`front` and `up` lie on one axis. Give both, such as front = '-y' and up = '+z'")


def is_library(path: str | Path) -> bool:
    """Whether a catalog is a furniture library of Sweet Home 3D, or a folder of them."""
    return Path(path).suffix.lower() == _LIBRARY or Path(path).is_dir()


def _in_folder(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    if not (found := sorted(x for x in path.glob("*") if x.suffix.lower() == _LIBRARY and x.name[0] != ".")):
        raise InputError(f"The folder {path} holds no {_LIBRARY} file. Name a catalog file, or a folder of libraries.")
    return found


def _file(path: str | Path) -> _File:
    if is_library(path):
        return _File(1, libraries=[str(each) for each in _in_folder(Path(path))])
    file = convert(read_toml(Path(path)), _File, path)
    if file.categories is None and not file.libraries:
        raise InputError(f"{path}: `categories` is missing. Give it, or `libraries`.")
    names = [file.libraries] if isinstance(file.libraries, str) else file.libraries
    return _File(1, file.categories, [str(Path(path).parent / name.replace("\\", "/")) for name in names])


def libraries_in(path: str | Path) -> list[Path]:
    """The files of Sweet Home 3D that a catalog is, holds or names."""
    return list(dict.fromkeys(file for name in _file(path).libraries for file in _in_folder(Path(name))))


def _entries(path: str | Path) -> dict[str, dict[str, Any]]:
    return convert(_file(path).categories or {}, dict[str, dict[str, Any]], path, "categories")


def read_catalog(path: str | Path, edition: int = 0) -> dict[str, Category]:
    """The categories of a catalog file. Their `meshes` play no part in placing, and are left out."""
    entries = {name: entry for name, entry in _entries(path).items() if set(entry) != {"meshes"}}
    kept = {name: {key: x for key, x in entry.items() if key != "meshes"} for name, entry in entries.items()}
    return own_categories(kept, path, "categories", edition)


def read_mesh_files(path: str | Path) -> dict[str, list[MeshFile]]:
    """The `meshes` of each category of a catalog file that has any."""
    files = {}
    for name, entry in _entries(path).items():
        listed = meshes if isinstance(meshes := entry.get("meshes", []), list) else [meshes]
        tables = [{"file": each} if isinstance(each, str) else each for each in listed]
        files[canonical(name)] = convert(tables, list[MeshFile], path, f"categories.{name}.meshes")
    return {name: entries for name, entries in files.items() if entries}


def own_categories(table: Any, source: object, key: str, edition: int = 0) -> dict[str, Category]:
    """A user's categories from a parsed table. `source` and `key` name the file and the table in an error."""
    entries = convert(table, dict[str, dict[str, Any]], source, key)
    if len(entries) > MOST_CATEGORIES:
        raise InputError(
            f"{source}: {key}: there are {len(entries):,}, and the limit is {MOST_CATEGORIES}. Remove some."
        )
    built_in = load_catalog("full", None, edition).categories
    categories = {
        name: _category(built_in.get(name), entry, source, f"{key}.{name}") for name, entry in entries.items()
    }
    models = {each.id: each for entry in categories.values() for each in entry.assets if isinstance(each, OwnAsset)}
    for name, category in categories.items():
        for fault in _faults(category, built_in | categories, models):
            raise InputError(f"{source}: {key}.{name}{fault}")
    return categories


def as_table(category: Category) -> dict[str, Any]:
    """A category with every key that has a value, so that it inherits nothing built in when it is read back."""
    return {key: value for key, value in msgspec.to_builtins(category).items() if value is not None}


def _category(built_in: Category | None, entry: dict[str, Any], source: object, key: str) -> Category:
    """A built-in category keeps what the entry leaves out, but any new models replace all of its own.

    They are then used at the sizes given, and not cut or widened.
    """
    kept = as_table(built_in) if built_in else {}
    if not entry.keys().isdisjoint(_SOURCES):
        kept = {field: value for field, value in kept.items() if field not in (*_SOURCES, "cut", "widest")}
    category = convert(kept | respelt(entry, verbatim=(*_SOURCES, "names")), Category, source, key)
    if category.thor is None:
        return category
    kind = _thor_types().get(canonical(category.thor.type), category.thor.type)
    return msgspec.structs.replace(category, thor=msgspec.structs.replace(category.thor, type=kind))


@cache
def _thor_types() -> dict[str, str]:
    kinds = {asset.type for asset in thor().assets}
    return {spelling: kind for kind in kinds for spelling in (canonical(kind), kind.lower())}


def _faults(category: Category, known: dict[str, Category], models: dict[str, OwnAsset]) -> Iterator[str]:
    """A message for each fault. It starts with the rest of the key at fault, as the caller puts the category first."""
    yield from record_faults(category, {*known, *records()})
    if not (category.thor or category.assets or category.sizes):
        yield ": it has nothing to place. Give it `thor`, `assets` or `sizes`."
    if category.hangs_at is not None:
        yield ".hangs_at: RLSS hangs only its own categories on walls. Remove the key."
    if category.fallback is not None and category.fallback not in known:
        yield f".fallback: {category.fallback!r} is no category. {suggest(category.fallback, known)}"
    if category.thor:
        yield from _selection_faults(category.thor)
    for index, asset in enumerate(category.assets):
        key = f".assets[{index}]"
        yield from _id_faults(key, asset) if isinstance(asset, str) else _asset_faults(key, asset, models)
    yield from _measure_faults(category)


def _measure_faults(category: Category) -> Iterator[str]:
    own = [*category.sizes, *(each.size for each in category.assets if isinstance(each, OwnAsset))]
    if any(min(size[:2]) < _SHORTEST_SIDE for size in own):
        yield f": a width or a depth is under {_SHORTEST_SIDE} m. Give at least that."
    if category.head and {"left", "right"} & set(category.use):
        depth = min(asset.size[1] for asset in assets_of("", category, with_modelless=True))
        if category.head > depth - _SHORTEST_SIDE:
            yield f".head: {category.head:g} m leaves no side to use of a model {depth:g} m deep. Give less."


def _selection_faults(selection: Selection) -> Iterator[str]:
    of_type = [asset for asset in thor().assets if asset.type == selection.type]
    if not of_type:
        remedy = suggest(selection.type, set(_thor_types().values()))
        yield f".thor.type: AI2-THOR has no type {selection.type!r}. {remedy}"
    elif not any(map(selection.admits, of_type)):
        lengths = zip(*(asset.size for asset in of_type), strict=True)
        width, depth, height = (f"{min(each):.2f} to {max(each):.2f}" for each in lengths)
        yield (
            f".thor: it matches none of the {len(of_type)} {selection.type} assets. They are {width} m wide, "
            f"{depth} m deep and {height} m high, with ids such as {of_type[0].id!r}. Widen it."
        )


def _id_faults(key: str, name: str) -> Iterator[str]:
    if name not in thor_assets():
        spellings = {known.lower(): known for known in thor_assets()}
        close = difflib.get_close_matches(name[:100].lower(), spellings, n=1)
        hint = f"Did you mean {spellings[close[0]]!r}? " if close else ""
        yield f"{key}: AI2-THOR has no asset {name!r}. {hint}Your own model needs an `id` and a `size`."


def _asset_faults(key: str, asset: OwnAsset, models: dict[str, OwnAsset]) -> Iterator[str]:
    if asset.id in thor_assets():
        yield f"{key}.id: {asset.id!r} is AI2-THOR's, and has its size. List the id alone, or choose another."
    if models[asset.id] != asset:
        yield f"{key}.id: {asset.id!r} is given twice, with different measures. Give each model its own id."
