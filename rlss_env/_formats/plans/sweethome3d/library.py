"""Reading the list of models in a furniture library, a `.sh3f` file."""

import hashlib
import math
import posixpath
import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

import javaproperties
import numpy as np

from rlss_env._formats.plans.storey import listing
from rlss_env._formats.plans.sweethome3d.matching import categories_for
from rlss_env._meshes import Archive, Item, open_archive
from substructures._catalogs import Category, libraries_in, read_catalog
from substructures._files import InputError, decoded, errors_at, note_input

_LIST = "PluginFurnitureCatalog.properties"
_MOST_BYTES, _MOST_MODELS, _MOST_FAULTS = 8 << 20, 10_000, 5
_Table = dict[str, str]


def _tables(archive: Archive, name: str) -> dict[str, _Table]:
    """The keys of each model, by its number. Those of the library itself have no number."""
    try:
        pairs = javaproperties.loads(decoded(archive.read(name, _MOST_BYTES)))
    except javaproperties.InvalidUEscapeError as error:
        raise InputError(f"{_LIST}: {error.escape!r} is no escape. Write a backslash twice.") from None
    tables = defaultdict[str, _Table](dict, {"": {}})
    for key, value in pairs.items():
        field, _, number = key.lower().partition("#")
        # One printable line, as it goes into messages and credits.
        tables[number][field] = "".join(x if x.isprintable() else " " for x in value[:500]).strip()
    if len(tables) > _MOST_MODELS + 1:
        raise InputError(f"it lists over {_MOST_MODELS:,} models, which is the limit. Split it.")
    return tables


def _length(table: _Table, key: str, least: float = 0.001) -> float:
    try:
        length = float(table.get(key) or 0)
    except ValueError:
        length = math.nan
    if not least <= length <= 1e5:
        raise InputError(f"`{key}` is {table.get(key, '')[:40]!r}. Give centimetres, such as 45.5.")
    return length / 100


def _rotation(text: str) -> tuple[float, ...]:
    try:
        matrix = np.array(text.split() or np.eye(3), float).reshape(3, 3)
    except ValueError:
        matrix = np.zeros((3, 3))
    if not (np.abs(matrix) < 2).all() or not np.allclose(matrix @ matrix.T, np.eye(3), atol=0.05):
        raise InputError(f"`modelRotation` is {text[:100]!r}. Give the nine numbers of a rotation, row by row.")
    return tuple(matrix.ravel().tolist())


def _credit(table: _Table, head: _Table, path: Path) -> str:
    creator = table.get("creator") or head.get("provider") or "an unnamed creator"
    licence = table.get("license") or head.get("license") or "not stated"
    library = head.get("name") or ascii(path.name)
    return f'"{table["name"]}" by {creator}, from the library {library}. Licence: {licence}'


def _read(path: Path, own: Mapping[str, Category], notes: list[str]) -> list[Item]:
    """The models that match a category. Their meshes are not read. `own` has the user's categories."""
    note_input(path)
    items, unmatched, faults = list[Item](), Counter[str](), list[str]()
    with errors_at(path), open_archive(path) as archive:
        lists = [name for name in archive.members if posixpath.basename(name).lower() == _LIST.lower()]
        if not lists:
            raise InputError(f"it holds no {_LIST}. Name a furniture library of Sweet Home 3D, and unzip a download.")
        tables = _tables(archive, index := min(lists, key=len))
        head, content = tables.pop(""), sorted((name, each.CRC) for name, each in archive.members.items())
        checksum = hashlib.sha256(ascii(content).encode()).hexdigest()
        for number, table in ((k, x) for k, x in tables.items() if x.keys() & {"name", "model"}):
            try:
                if missing := [key for key in ("name", "model") if not table.get(key)]:
                    raise InputError(f"it has no `{missing[0]}`. Give one.")
                size = _length(table, "width"), _length(table, "depth"), _length(table, "height")
                words = table["name"], table.get("category", ""), table.get("tags", "").split(",")
                is_out = "true" in (table.get(key, "").lower() for key in ("doororwindow", "ignored"))
                if is_out or not (categories := categories_for(*words, size, _length(table, "elevation", -1e5), own)):
                    unmatched[table["name"]] += 1
                    continue
                if not (member := archive.find(table["model"], index)).lower().endswith((".obj", ".zip")):
                    raise InputError(f"RLSS cannot read {member[:100]!r}. Export the model as an OBJ file.")
                place = path.absolute(), checksum, member, _rotation(table.get("modelrotation", ""))
                items.append(Item(*place, size, categories, _credit(table, head, path)))
            except InputError as error:
                faults.append(f"{path}: {_LIST}: model {number[:20]!r} is left out: {error}")
        if not items and not unmatched:
            raise InputError(faults[0].removeprefix(f"{path}: ") if faults else f"{_LIST} lists no models. Add some.")
    notes += faults[:_MOST_FAULTS]
    if more := len(faults[_MOST_FAULTS:]):
        notes.append(f"{path}: {more:,} more models are left out for such faults.")
    if unmatched:
        total = len(items) + unmatched.total() + len(faults)
        notes.append(f"{path}: {unmatched.total():,} of {total:,} models match no category: {listing(unmatched)}.")
    return items


def read_libraries(catalog: Path, edition: int) -> tuple[Item, ...]:
    """The items of all a catalog's libraries. Warnings say what is left out."""
    paths, notes = libraries_in(catalog), list[str]()
    items = tuple(item for path in paths for item in _read(path, read_catalog(catalog, edition), notes))
    if paths and not items:
        remedy = "Name models in English, or list the library in a catalog file whose categories have their `names`."
        notes.append(f"{catalog}: no model of a library is used. {remedy}")
    for note in notes:
        warnings.warn(note, stacklevel=1)
    return items
