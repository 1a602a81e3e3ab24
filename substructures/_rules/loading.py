"""Finding, reading and checking rule books."""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import msgspec

from substructures._catalogs import (
    TAGS,
    Catalog,
    Category,
    Split,
    as_table,
    edition_folder,
    extended_catalog,
    load_catalog,
    newest_edition,
    own_categories,
    read_catalog,
    record,
)
from substructures._files import InputError, canonical, convert, one, read_toml, respelt, suggest, write_atomically
from substructures._rules import rule_book as limits
from substructures._rules.placeable import placement_faults
from substructures._rules.rule_book import Link, RuleBook, SharedRules, Substructure, members, slots

# A room's file is named TYPE-NUMBER, and file names are cut at 120 bytes. This limit keeps the number whole.
_LONGEST_TYPE = 100
# In degrees. A seat that is turned more would have over half of its depth under the table, which is not allowed.
_MOST_TUCKED_TURN = 35
_MOST_INCLUDED = 8


def room_types(*, edition: int = 0) -> tuple[str, ...]:
    """Return the room types that have a built-in rule book, in alphabetical order.

    Args:
        edition: The edition of the rule books, from 0 to `newest_edition()`.

    Raises:
        InputError: There is no such edition.
    """
    return _books_in(edition_folder(edition))


@cache
def _books_in(folder: Path) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in folder.glob("*.toml")))


def catalog_of(rules: RuleBook, name: str = "thor", split: Split | None = None) -> Catalog:
    """The named catalog in the rule book's edition, with the book's own categories added."""
    return extended_catalog(tuple(rules.catalog.items()), name, split, rules.edition)


def definitions_of(rules: RuleBook, catalog: str) -> dict[str, Category]:
    """The user's categories, and those of the catalog that a later edition added or changed.

    Pieces carry these, so that a room can be checked without its rule book.
    """
    return _changed_categories(catalog, rules.edition) | rules.catalog


@cache
def _changed_categories(catalog: str, edition: int) -> dict[str, Category]:
    first, later = (load_catalog(catalog, None, each).categories for each in (0, edition))
    # One with nothing to place, such as stairs, is known by its record.
    return {name: x for name, x in later.items() if x != first.get(name) and (x.thor or x.assets or x.sizes)}


def load_rule_book(room_type: str, catalog: str | Path | None = None, *, edition: int = 0) -> RuleBook:
    """Return the built-in rule book of a room type.

    Args:
        room_type: One of `room_types()`, in any spelling: `living_room`, `Living Room`.
        catalog: A TOML file of categories that add to the built-in ones or change them.
        edition: The edition of the rule books, from 0 to `newest_edition()`.

    Raises:
        InputError: The room type or the edition is unknown, or the catalog file is invalid.
    """
    name, known = canonical(room_type), room_types(edition=edition)
    if name not in known:
        is_newer = name in room_types(edition=newest_edition())
        remedy = f"Edition {edition} lacks it. Use edition {newest_edition()}." if is_newer else suggest(name, known)
        raise InputError(f"Unknown room type {room_type!r}. {remedy}")
    path = edition_folder(edition) / f"{name}.toml"
    return _built_in(path) if catalog is None else read_rule_book(path, catalog)


@cache
def _built_in(path: Path) -> RuleBook:
    return read_rule_book(path)


@cache
def _shared(edition: int) -> SharedRules:
    path = edition_folder(edition) / "shared" / "placement.toml"
    data = read_toml(path)
    earlier = _shared(edition - 1) if data.pop("extends", False) else SharedRules(version=1)
    own = convert(data, SharedRules, path)
    return SharedRules(version=1, poses=earlier.poses | own.poses, links=earlier.links + own.links)


def _with_included(data: dict[str, Any], path: str | Path) -> dict[str, Any]:
    """A rule book's keys, on top of those of the built-in rule books that it `includes`."""
    names, merged = convert(data.pop("includes", []), list[str], path, "includes"), dict[str, Any]()
    if len(names) > _MOST_INCLUDED:
        raise InputError(f"{path}: `includes` has {len(names)} rule books, and the limit is {_MOST_INCLUDED}.")
    for name in map(canonical, names):
        edition = convert(data.get("edition", 0), int, path, "edition")
        for fault in _unknown("includes", [name], room_types(edition=edition), f"edition {edition}"):
            raise InputError(f"{path}: {fault}")
        included = edition_folder(edition) / f"{name}.toml"
        merged = _merged(merged, _with_included(read_toml(included), included))
    return _merged(merged, data)


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """Tables are merged key by key, and `links` and `without` are joined. Any other value is replaced."""
    merged = base | own
    for key in base.keys() & own.keys():
        if key in ("links", "without") and isinstance(own[key], list):
            merged[key] = base[key] + own[key]
        elif key != "threshold" and isinstance(own[key], dict) and isinstance(base[key], dict):
            merged[key] = _merged(base[key], own[key]) if key == "thor" else base[key] | own[key]
    return merged


def read_rule_book(path: str | Path, catalog: str | Path | None = None) -> RuleBook:
    """Read and check a rule book of your own.

    The book builds on the categories, poses and links of the edition that its `edition` key names, or else of
    edition 0. Its own poses and links override those.

    Args:
        path: The rule book's TOML file. `RuleBook` explains the keys.
        catalog: A TOML file of categories that add to the built-in ones or change them.

    Raises:
        InputError: A file is unreadable or invalid, or the book asks for something that can never be placed.
    """
    data = _with_included(read_toml(Path(path)), path)
    tables = data.pop("catalog", {})
    own = convert(respelt(data), RuleBook, path)
    if own.edition > newest_edition():
        raise InputError(f"{path}: `edition` is {own.edition}, and the newest is {newest_edition()}. Upgrade RLSS.")
    categories, shared = own_categories(tables, path, "catalog", own.edition), _shared(own.edition)
    book = msgspec.structs.replace(
        own,
        catalog=categories | ({} if catalog is None else read_catalog(catalog, own.edition)),
        poses={name: poses for name, poses in (shared.poses | own.poses).items() if name in own.maximum},
        links=shared.links + own.links,
    )
    for fault in _faults(own, book, catalog_of(book, "full")):
        raise InputError(f"{path}: {fault}")
    return book


def check_edition(book: RuleBook, edition: int | None) -> RuleBook:
    """Return the book, unless the caller asked for another edition than the one that it builds on."""
    if edition not in (None, book.edition):
        raise InputError(
            f"The {book.room_type} rule book builds on edition {book.edition}, not {edition}. "
            f"Ask for edition {book.edition}, or write `edition = {edition}` in its file."
        )
    return book


def write_rule_book(book: RuleBook, path: Path) -> None:
    """Write the rule book as one file, with its categories and the shared poses and links that it uses."""
    links = []
    for link in book.links:
        parents, children = (tuple(filter(book.maximum.__contains__, names)) for names in (link.parents, link.children))
        if parents and children:
            links.append(msgspec.structs.replace(link, parents=parents, children=children))
    data = msgspec.to_builtins(msgspec.structs.replace(book, links=tuple(links)))
    if book.catalog:
        data["catalog"] = {name: as_table(category) for name, category in book.catalog.items()}
    write_atomically(path, msgspec.toml.encode(data))


def _unknown(key: str, names: Iterable[str], known: Iterable[str], where: str) -> Iterator[str]:
    for name in names:
        if name not in known:
            yield f"`{key}` names {name!r}, which is not in {where}. {suggest(name, known)}"


def _faults(own: RuleBook, book: RuleBook, catalog: Catalog) -> Iterator[str]:
    """Yield what is wrong with the book. Take only the first, as later checks assume that earlier ones passed."""
    if len(own.room_type.encode()) > _LONGEST_TYPE:
        yield f"`room_type` is longer than the limit of {_LONGEST_TYPE} bytes. Shorten it."
    for fault in _unknown("maximum", own.maximum, catalog.categories, "the catalog"):
        yield f"{fault} A category of your own needs a catalog file (--catalog)."
    tables: dict[str, Iterable[str]] = {
        "poses": own.poses,
        "maximum_alone": own.maximum_alone,
        "usual": own.usual,
        "spare": own.spare,
        "without": own.without,
        "widths": own.widths,
        "thor": (*own.thor.without, *own.thor.usual) if own.thor else (),
    }
    for key, table in (tables | {"people.usual": own.people.usual if own.people else {}}).items():
        yield from _unknown(key, table, own.maximum, "[maximum]")
    for key, groups in (("important", own.important), ("exclusive", own.exclusive)):
        yield from _unknown(key, (name for group in groups for name in group), own.maximum, "[maximum]")
    poses = (pose for each in (*own.poses.values(), *(x.poses for x in own.substructures.values())) for pose in each)
    yield from _unknown("near", filter(None, (pose.near for pose in poses)), own.maximum, "[maximum]")
    for index, link in enumerate(own.links):
        yield from _unknown(f"links[{index}]", link.parents + link.children, own.maximum, "[maximum]")
    for index, need in enumerate(own.contents):
        yield from _unknown(
            f"contents[{index}].what", need.what, [*TAGS, *catalog.categories], "the tags or the catalog"
        )
    if not own.areas[0] <= own.areas[1] <= own.areas[2]:
        yield "`areas` must be the least, the typical and the largest floor area, in that order."
    for name, substructure in book.substructures.items():
        yield from _substructure_faults(f"substructures.{name}", substructure, book, catalog)
    yield from _odds_faults(book)
    if (pieces := sum(book.maximum.values())) > limits.MAX_PIECES:
        yield f"The rule book has {pieces} pieces in [maximum], and the limit is {limits.MAX_PIECES}. Remove some."
    yield from size_faults(book)
    yield from placement_faults(book, catalog)


def _substructure_faults(key: str, substructure: Substructure, book: RuleBook, catalog: Catalog) -> Iterator[str]:
    yield from _unknown(key, sorted(substructure.categories), book.maximum, "[maximum]")
    listed = substructure.required + substructure.optional
    if len(listed) > limits.MAX_MEMBERS:
        yield f"`{key}` has more than {limits.MAX_MEMBERS} members. Split it in two."
    for position, path in enumerate(listed):
        lead, _, child = path.rpartition("/")
        parent = lead.rpartition("/")[2] or substructure.anchor
        link = book.link(parent, child)
        if path.count("/") >= limits.MAX_DEPTH:
            yield f"`{key}`: {path!r} is more than {limits.MAX_DEPTH} steps from the anchor. Shorten it."
        elif lead and lead not in listed[:position]:
            yield f"`{key}`: {path!r} needs {lead!r} listed before it."
        elif link is None:
            yield f"`{key}`: nothing says how {one(child)} stands to {one(parent)}. Add a [[links]] entry for them."
        elif link.relation == "within" and not _is_set_in(parent, child, book):
            yield (
                f"`{key}`: only a kitchen unit, such as a stove, goes `within` a kitchen run. "
                f"Give {parent} and {child} another relation, such as `on`."
            )
        elif link.relation != "on" and min(link.gaps) < 0 and not _tucks(parent, child, catalog):
            yield f"`{key}`: only a seat goes under a table. Give {parent} and {child} gaps of 0 or more."
        elif link.relation not in ("on", "facing") and min(link.gaps) < 0 and not _faces_parent_squarely(link):
            yield (
                f"`{key}`: {one(child)} cannot go under {one(parent)} sideways. Give them gaps of 0 or more, or "
                '`around` or `next_to` with face = "parent", '
                f"and a `turn` and `jitter` of at most {_MOST_TUCKED_TURN} together."
            )
    required = [needed for _, needed in members(substructure)]
    if len(required) > limits.MAX_MEMBERS or sum(required) > limits.MAX_REQUIRED:
        yield (
            f"`{key}` may have {limits.MAX_MEMBERS} members, {limits.MAX_REQUIRED} of them required. Split it in two."
        )


def _faces_parent_squarely(link: Link) -> bool:
    beside = link.relation == "next_to" and not {"left", "right"}.isdisjoint(link.sides)
    is_facing = link.relation != "run" and (link.face == "parent" or not beside)
    return is_facing and abs(link.turn) * beside + abs(link.jitter) <= _MOST_TUCKED_TURN


def _is_set_in(parent: str, child: str, book: RuleBook) -> bool:
    run, unit = (record(name, book.catalog.get(name)) for name in (parent, child))
    return run.has("run") and unit.has("kitchen_unit")


def _tucks(parent: str, child: str, catalog: Catalog) -> bool:
    return (catalog.categories[parent].role, catalog.categories[child].role) == ("table", "seat")


def _odds_faults(book: RuleBook) -> Iterator[str]:
    for key, table in (("usual", book.usual), ("people.usual", book.people.usual if book.people else {})):
        for name, odds in table.items():
            if len(odds) > limits.MAX_PIECES:
                yield f"`{key}.{name}` has {len(odds):,} odds, and the limit is {limits.MAX_PIECES}. Remove some."


def size_faults(book: RuleBook) -> Iterator[str]:
    """Yield a message for each count that is too large for the kernel's fixed-size tables."""
    places = slots(book)
    poses = [*book.poses.values(), *(entry.poses for entry in book.substructures.values())]
    sizes = (
        ("categories", len(book.maximum), limits.MAX_CATEGORIES),
        ("substructures", len(book.substructures), limits.MAX_SUBSTRUCTURES),
        ("poses", sum(map(len, poses)), limits.MAX_POSES),
        ("members at one category", max(map(len, places.values())), limits.MAX_SLOTS),
        ("linked pairs", sum(rank == 0 for each in places.values() for _, rank in each), limits.MAX_LINKS),
    )
    for what, count, limit in sizes:
        if count > limit:
            yield f"The rule book has {count} {what}, and the limit is {limit}. Remove some."
