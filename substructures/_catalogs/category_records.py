"""One record for each category: what it is called, what it is for, how it looks, and what it belongs with."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping
from functools import cache, lru_cache
from typing import Literal

import msgspec
from msgspec.structs import replace

from substructures._catalogs.ai2thor import thor, thor_assets
from substructures._catalogs.built_in import PATH, built_in
from substructures._catalogs.category import Category, Companion, Names, Size
from substructures._catalogs.editions import newest_edition
from substructures._catalogs.real import real_assets
from substructures._catalogs.tags import TAGS, Tag
from substructures._files import InputError, canonical, suggest

_KEYS = ("names", "tags", "label", "coco", "model", "group", "stand_in", "hangs_at", "companions")
_LANGUAGES = Names.__struct_fields__
_PLURALS = (("s", ""), ("es", ""), ("ies", "y"), ("ves", "f"), ("ves", "fe"))
# These symbols are drawn for many kinds of thing, so they do not tell what a piece is.
_VAGUE_SYMBOLS = ("plain", "appliance")


class Record(msgspec.Struct, frozen=True):
    """What a category is. docs/rule-books.md explains the fields. An unknown one has no tags, label or model."""

    name: str
    names: Names = Names()
    tags: tuple[Tag, ...] = ()
    sizes: tuple[Size, ...] = ()
    label: str | None = None
    symbol: str = "plain"
    model: str | None = None
    group: str | None = None
    stand_in: str | None = None
    hangs_at: float | None = None
    companions: tuple[Companion, ...] = ()
    coco: str | None = None

    def has(self, *tags: Tag) -> bool:
        """Whether it has all of these tags."""
        if len(tags) == 1 and tags[0] in TAGS:
            return tags[0] in self.tags
        if not TAGS.issuperset(tags):
            unknown = min(set(tags) - TAGS)
            raise ValueError(f"{unknown!r} is no tag. {suggest(unknown, TAGS)}")
        return all(map(self.tags.__contains__, tags))

    @property
    def is_slept_in(self) -> bool:
        return self.has("bed") or self.has("cot")

    @property
    def place(self) -> Literal["floor", "on", "hung", "flat"]:
        """Where it goes by nature. `on` is on top of another piece."""
        if self.has("hung") or self.has("flat"):
            return "hung" if self.has("hung") else "flat"
        return "on" if self.has("small") or self.companions_by("on") else "floor"

    def rank_in(self, companion: Companion) -> int | None:
        """Its place among what a companion lists, where 0 is the best. None if it is not among them."""
        return next((rank for rank, word in enumerate(companion.to) if word == self.name or word in self.tags), None)

    def companions_by(self, *relations: str) -> list[Companion]:
        return [each for each in self.companions if each.relation in relations]

    def companion(self, other: "Record") -> Companion | None:
        """How a piece of this category belongs with one of the other, if it does."""
        return next((each for each in self.companions if other.rank_in(each) is not None), None)


def spelling(name: str) -> str:
    """A name without its case, accents and spaces, so that `Night stand` and `nightstand` are one."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def _overlaid(base: Record, name: str, entry: Category) -> Record:
    given = {key: value for key in _KEYS if (value := getattr(entry, key)) is not None}
    return replace(base, name=name, symbol=entry.symbol, sizes=entry.sizes or base.sizes, **given)


def _usual_sizes(name: str) -> tuple[Size, ...]:
    """Those of our own furniture, or else of THOR's models."""
    assets = real_assets(name, newest_edition()) or (x for x in thor().assets if canonical(x.type) == name)
    return tuple(asset.size for asset in assets)


@cache
def records() -> dict[str, Record]:
    """The built-in records, in the order of their file."""
    entries = built_in().categories
    for name, entry in entries.items():
        for fault in record_faults(entry, entries):
            raise InputError(f"{PATH}: categories.{name}{fault}")
    return {name: _overlaid(Record(name, sizes=_usual_sizes(name)), name, each) for name, each in entries.items()}


def nyu40() -> tuple[str, ...]:
    """The classes that a `label` can name. A class's number is its place here."""
    return built_in().labels


@cache
def coco_ids() -> dict[str, int]:
    """The classes that `coco` can name, with their ids."""
    return {name: number for number, name in enumerate(built_in().coco) if name}


@cache
def choices(key: Literal["symbol", "model", "label", "coco", "group"]) -> frozenset[str]:
    """What a category may have under this key. Tests hold the symbols and the models to those that the code has."""
    used = frozenset(filter(None, (getattr(entry, key) for entry in built_in().categories.values())))
    classes = {"label": nyu40()[1:], "coco": (*coco_ids(), "none")}
    return frozenset(map(canonical, classes[key])) if key in classes else used


def record_faults(entry: Category, categories: Collection[str]) -> Iterator[str]:
    """A message for each fault in what an entry says it is. It starts with the rest of the key at fault."""
    for key in ("symbol", "model", "label", "coco", "group"):
        if (value := getattr(entry, key)) is not None and canonical(value) not in choices(key):
            yield f".{key}: {value!r} is unknown. {suggest(value, choices(key))}"
    if entry.stand_in is not None and entry.stand_in not in categories:
        yield f".stand_in: {entry.stand_in!r} is no category. {suggest(entry.stand_in, categories)}"
    for index, companion in enumerate(entry.companions or ()):
        for word in (word for word in companion.to if word not in TAGS and word not in categories):
            yield f".companions[{index}].to: {word!r} is no tag or category. {suggest(word, [*TAGS, *categories])}"


def singulars(words: str) -> list[str]:
    """The words as they are, and then what they may be the English plural of. `chests of drawers` is one too."""
    head, of, rest = words.partition(" of ")
    parts = dict.fromkeys([(words, ""), (head, of + rest)])
    return [words, *(x.removesuffix(end) + stem + y for x, y in parts for end, stem in _PLURALS if x.endswith(end))]


def called(own: Mapping[str, Category], languages: Collection[str] = _LANGUAGES) -> dict[str, list[Record]]:
    """The categories that each `spelling` of a name can mean, with the user's `own` first."""
    found: dict[str, list[Record]] = {}
    for each in (*(record(name, entry) for name, entry in own.items()), *records().values()):
        names = [name for language in languages for name in getattr(each.names, language)]
        for name in dict.fromkeys(map(spelling, [each.name, *names])):
            found.setdefault(name, []).append(each)
    return found


@cache
def _by_spelling() -> dict[str, Record]:
    meant = {name: found[0] for name, found in called({}, ["en"]).items()}
    return meant | {spelling(name): each for name, each in records().items()}


@cache
def _by_look() -> dict[tuple[str, str | None], Record]:
    """The plainest category with each symbol and each model: the one of that name or its symbol's, or the first."""
    found: dict[tuple[str, str | None], Record] = {}
    for each in sorted(records().values(), key=lambda each: each.name != each.symbol):
        for key, look in (("symbol", each.symbol), ("model", each.model)):
            if (key, look) not in found or look == each.name:
                found[key, look] = each
    return {(key, look): each for (key, look), each in found.items() if look not in _VAGUE_SYMBOLS}


@lru_cache(maxsize=4096)
def record(category: str, definition: Category | None = None, asset_id: str | None = None) -> Record:
    """The record of a category, which may be given by any of its English names, such as `arm_chair` or `Couches`.

    A name that is unknown goes by the type of the THOR asset. A user's `definition` takes what it leaves out from the
    built-in category of its name, or else from the one that has its model, its THOR type or its symbol.
    """
    asset = thor_assets().get(asset_id or "")
    of_type = _by_spelling().get(spelling(asset.type)) if asset else None
    forms = map(spelling, singulars(canonical(category).replace("_", " ")))
    named = next((_by_spelling()[form] for form in forms if form in _by_spelling()), None)
    if definition is None:
        return named or of_type or Record(category)
    if category in records():
        return _overlaid(records()[category], category, definition)
    like = _by_look().get(("model", definition.model)) or of_type or _by_look().get(("symbol", definition.symbol))
    twin = like if definition.model else None
    base = replace(like or named or Record(category), names=Names(), sizes=(), stand_in=twin and twin.name)
    found = _overlaid(replace(base, hangs_at=None), category, definition)
    return replace(found, symbol=twin.symbol) if twin and found.symbol == "plain" else found


@cache
def tagged(*tags: Tag) -> tuple[str, ...]:
    """The built-in categories that have all of these tags, in the order of their file."""
    return tuple(name for name, each in records().items() if each.has(*tags))
