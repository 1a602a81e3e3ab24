"""Finding, reading and checking rule books."""

from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

import msgspec

from substructures import _rulebook as limits
from substructures._catalog import Catalog, load_catalog
from substructures._files import InputError, canonical, convert, read_toml, suggest, write_atomically
from substructures._rulebook import RuleBook, SharedRules, Substructure, members, slots

_RULES = Path(__file__).parent / "rules"
_SHARED = Path(__file__).parent / "data" / "placement.toml"


def room_types() -> tuple[str, ...]:
    """The room types that have a built-in rule book."""
    return tuple(sorted(path.stem for path in _RULES.glob("*.toml")))


def load_rule_book(room_type: str) -> RuleBook:
    """The built-in rule book of a room type, in any spelling: `living_room`, `Living Room`."""
    name = canonical(room_type)
    if name not in room_types():
        raise InputError(f"Unknown room type {room_type!r}. {suggest(name, room_types())}")
    return _built_in(name)


@cache
def _built_in(name: str) -> RuleBook:
    return read_rule_book(_RULES / f"{name}.toml")


@cache
def _shared() -> SharedRules:
    return convert(read_toml(_SHARED), SharedRules, _SHARED)


def read_rule_book(path: str | Path) -> RuleBook:
    """A rule book from a TOML file, with the shared poses and links behind its own."""
    own = convert(read_toml(Path(path)), RuleBook, path)
    shared = _shared()
    book = msgspec.structs.replace(
        own,
        room_type=canonical(own.room_type),
        poses={name: poses for name, poses in (shared.poses | own.poses).items() if name in own.maximum},
        links=shared.links + own.links,
    )
    for fault in _faults(own, book, load_catalog("full")):
        raise InputError(f"{path}: {fault}")
    return book


def write_rule_book(book: RuleBook, path: Path) -> None:
    """The whole rule book as one file, with the shared poses and links that it uses."""
    links = []
    for link in book.links:
        parents, children = (
            tuple(filter(book.maximum.__contains__, names)) for names in (link.parents, link.children)
        )
        if parents and children:
            links.append(msgspec.structs.replace(link, parents=parents, children=children))
    write_atomically(path, msgspec.toml.encode(msgspec.structs.replace(book, links=tuple(links))))


def _unknown(key: str, names: Iterable[str], known: Iterable[str], where: str) -> Iterator[str]:
    for name in names:
        if name not in known:
            yield f"`{key}` names {name!r}, which is not in {where}. {suggest(name, known)}"


def _faults(own: RuleBook, book: RuleBook, catalog: Catalog) -> Iterator[str]:
    """Lazily, as each check relies on those before it."""
    yield from _unknown("maximum", own.maximum, catalog.categories, "the catalog")
    tables: dict[str, Iterable[str]] = {
        "poses": own.poses,
        "maximum_alone": own.maximum_alone,
        "usual": own.usual,
    }
    for key, table in (tables | {"people.usual": own.people.usual if own.people else {}}).items():
        yield from _unknown(key, table, own.maximum, "[maximum]")
    for key, groups in (("important", own.important), ("exclusive", own.exclusive)):
        yield from _unknown(key, (name for group in groups for name in group), own.maximum, "[maximum]")
    for index, link in enumerate(own.links):
        yield from _unknown(f"links[{index}]", link.parents + link.children, own.maximum, "[maximum]")
    if not own.areas[0] <= own.areas[1] <= own.areas[2]:
        yield "`areas` must be the least, the typical and the largest floor area, in that order."
    for name, substructure in book.substructures.items():
        yield from _substructure_faults(f"substructures.{name}", substructure, book, catalog)
    yield from _size_faults(book)


def _substructure_faults(
    key: str, substructure: Substructure, book: RuleBook, catalog: Catalog
) -> Iterator[str]:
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
            yield f"`{key}`: nothing says how a {child} stands to a {parent}. Add a [[links]] entry for them."
        elif link.relation != "on" and min(link.gaps) < 0:
            if (catalog.categories[parent].role, catalog.categories[child].role) != ("table", "seat"):
                yield f"`{key}`: only a seat goes under a table. Give {parent} and {child} gaps of 0 or more."
    required = [needed for _, needed in members(substructure)]
    if len(required) > limits.MAX_MEMBERS or sum(required) > limits.MAX_REQUIRED:
        yield (
            f"`{key}` may have {limits.MAX_MEMBERS} members, {limits.MAX_REQUIRED} of them required. "
            "Split it in two."
        )


def _size_faults(book: RuleBook) -> Iterator[str]:
    places = slots(book)
    poses = [*book.poses.values(), *(entry.poses for entry in book.substructures.values())]
    sizes = (
        ("pieces in [maximum]", sum(book.maximum.values()), limits.MAX_PIECES),
        ("poses", sum(map(len, poses)), limits.MAX_POSES),
        ("members at one category", max(map(len, places.values())), limits.MAX_SLOTS),
        ("linked pairs", sum(rank == 0 for each in places.values() for _, rank in each), limits.MAX_LINKS),
    )
    for what, count, limit in sizes:
        if count > limit:
            yield f"The rule book has {count} {what}, and the limit is {limit}. Remove some."
