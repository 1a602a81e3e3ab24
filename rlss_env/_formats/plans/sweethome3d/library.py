"""The models in a furniture library, a `.sh3f` file, and which of our categories each can stand for."""

import hashlib
import math
import posixpath
import re
import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path

import javaproperties
import numpy as np

from rlss_env._formats.plans.names import records_named, words_in
from rlss_env._formats.plans.storey import listing
from rlss_env._meshes import Archive, Item, open_archive, strain
from substructures._catalogs import Category, Record, Size, libraries_in, read_catalog, records
from substructures._files import InputError, decoded, errors_at, note_input

_LIST = "PluginFurnitureCatalog.properties"
_MOST_BYTES, _MOST_MODELS, _MOST_FAULTS = 8 << 20, 10_000, 5
_Table = dict[str, str]
# What follows one of these only describes the thing: `Sofa 2 seats`, `Table with tablecloth`.
_REMARK = re.compile(r"(?<=\w)(\s+(with|without|on|in|for|unit|-|\d+)\b|\s*[,(]).*", re.IGNORECASE)
_NO_FURNITURE = re.compile(r"\b(vehicles|characters|staircases|doors)\b")
# These make another thing of a table, a chair, a bed or a lamp.
_NOT_AT_HOME = re.compile(
    r"\b(pool|billiard|football|soccer|tennis|pong|game|toy|doll|hospital|street|park|camping|beach|inflatable|"
    r"water heater|high chair|wheel ?chair|open(ed)?|broken)\b"
)
_OUTDOORS = re.compile(r"\b(exterior|outdoor|garden)\b")
# From these heights on, a model does not stand on the floor, and does not stand on furniture.
_RAISED, _HUNG = 0.3, 1.2
# How far a model may be from its category's usual sizes, as a `strain`. Less is allowed if its name does not say so.
_IF_NAMED, _IF_GUESSED = 2.5, 1.0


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


def _is_placed_like(known: Record, elevation: float, is_outdoors: bool) -> bool:
    is_as_high = known.has("hung") or elevation < (_HUNG if known.place == "on" else _RAISED)
    return is_as_high and (not is_outdoors or known.name.startswith("garden") or known.has("plant"))


def _meanings(name: str, place: str, tags: list[str], own: Mapping[str, Category]) -> list[tuple[list[Record], float]]:
    """The likeliest first. In English the last word says what a thing is, so a `table fan` is no table."""
    words = words_in(_REMARK.sub("", name[:200]))
    for phrase in (words_in(name), *(words[start:] for start in range(len(words)))):
        if len(phrase) > 1 and (meant := records_named(phrase, own)):
            return [(meant, _IF_NAMED)]
    if place == "office" and (meant := records_named([place, *words[-1:]], own)):
        return [(meant, _IF_NAMED)]
    # In a kitchen, a sink is also a kitchen sink if it has the size of one.
    found = [(records_named([place, *words[-1:]], own), 1.5), (records_named(words[-1:], own), _IF_NAMED)]
    return found if found[1][0] else [(records_named(words_in(tag), own), _IF_GUESSED) for tag in tags]


def categories_for(
    name: str, section: str, tags: list[str], size: Size, elevation: float, own: Mapping[str, Category]
) -> tuple[str, ...]:
    """The nearest in size first. `section` is the library's own category. Tags count if the name says nothing."""
    plain, place = " ".join(words_in(name)), "".join(words_in(section))
    is_outdoors = bool(_OUTDOORS.search(" ".join([plain, place, *words_in(" ".join(tags))])))
    is_other = _NO_FURNITURE.search(section.lower()) or _NOT_AT_HOME.search(plain)
    found: dict[str, float] = {}
    for meant, most in _meanings(name, "garden" if is_outdoors else place, tags, own):
        for known in meant:
            misfit = min((strain(size, usual) for usual in known.sizes), default=0.0)
            if known.name not in records():
                found[known.name] = 0.0
            elif misfit <= most and not is_other and _is_placed_like(known, elevation, is_outdoors):
                found[known.name] = misfit
    return tuple(sorted(found, key=found.__getitem__))
