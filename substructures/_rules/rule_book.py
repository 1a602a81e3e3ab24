"""A rule book: what one room type may hold, where each piece stands, and which pieces form substructures.

`RuleBook` explains the keys, and the head of `rules/v0/shared/placement.toml` those of poses and links.
"""

from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from substructures._catalogs import REAL, Category, Metres, Record, Side
from substructures._files import one

MAX_CATEGORIES = 64
MAX_SUBSTRUCTURES = 64
MAX_LINKS = 160
MAX_POSES = 320
MAX_PIECES = 120
MAX_MEMBERS = 16
MAX_REQUIRED = 5
MAX_SLOTS = 32
MAX_DEPTH = 3
MAX_GAPS = 4
MAX_IMPORTANT = 8
MAX_SPARED = 4
MAX_NEEDS = 16

Count = Annotated[int, Meta(ge=0, le=MAX_PIECES)]
Degrees = Annotated[float, Meta(ge=-180, le=180)]
Share = Annotated[float, Meta(ge=0, le=1)]
Gap = Annotated[float, Meta(ge=-1, le=20)]
Area = Annotated[float, Meta(ge=1, le=1000)]
Names = Annotated[tuple[str, ...], Meta(min_length=1)]
At = Literal["centre", "corner", "flush", "window", "end", "anywhere", "alcove", "middle"]
Preference = Literal["window", "no_window", "no_door", "long", "apart"]
LinkRelation = Literal["next_to", "around", "on", "facing", "run", "within"]
Align = Literal["back", "centre", "front"]


class Pose(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """One way for an anchor to stand, relative to a wall."""

    at: At
    offset: Metres = 0.0
    margin: Metres = 0.0
    turn: Degrees = 0.0
    chance: Share = 1.0
    prefer: tuple[Preference, ...] = ()
    room_for: str | None = None
    near: str | None = None


class Link(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """How each of `children` stands to each of `parents`."""

    parents: Names
    children: Names
    relation: LinkRelation
    sides: Annotated[tuple[Side, ...], Meta(min_length=1, max_length=4)] = ("left", "right")
    align: Align = "centre"
    gaps: Annotated[tuple[Gap, ...], Meta(min_length=1, max_length=MAX_GAPS)] = (0.02,)
    shift: Gap = 0.0
    face: Literal["same", "parent"] = "same"
    turn: Degrees = 0.0
    jitter: Degrees = 0.0


class Substructure(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """An anchor and its members. A member is a path of categories from it: `nightstand/table_lamp`."""

    anchor: str
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    poses: tuple[Pose, ...] = ()
    extends: bool = False

    @property
    def categories(self) -> set[str]:
        return {self.anchor, *(name for path in self.required + self.optional for name in path.split("/"))}


class Threshold(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """R_thr is `score` in a room of `area` square metres, and grows as the area to the power `growth`.

    A room whose furniture covers the share `footprint` of its floor succeeds with a lower score too. The
    environment does not use `sparse`: `furnish` tries a few more times if a room of usual size covers less than that.
    """

    score: Annotated[float, Meta(ge=0, le=1000)]
    area: Area
    growth: Share = 0.5
    footprint: Annotated[float, Meta(gt=0, le=1)] = 0.4
    sparse: Share = 0.0


class Need(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What a room of at least `from_area` square metres should hold, for the guideline `contents`.

    It counts the pieces that have one of the tags or categories in `what`. There should be from `least` to `most` of
    them. If there are any, those on the floor should be `width` metres wide together. A whole miss costs `weight`.
    """

    what: Names
    least: Count = 0
    most: Count = MAX_PIECES
    width: Metres = 0.0
    from_area: Annotated[float, Meta(ge=0, le=1000)] = 0.0
    weight: Annotated[float, Meta(ge=0, le=10)] = 1.0

    def counts(self, record: Record) -> bool:
        return any(word == record.name or word in record.tags for word in self.what)


class ForThor(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """What differs with the catalogs `thor` and `full`. `sill` is the height of windows that were given none."""

    without: tuple[str, ...] = ()
    threshold: Threshold | None = None
    usual: dict[str, tuple[Share, ...]] = msgspec.field(default_factory=dict)
    sill: Metres | None = None


class People(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True):
    """Statistics of rooms that people furnished. Agents and evaluation use them, and the environment does not.

    `usual` gives, per category, the share of rooms with at least one, at least two, and so on. `furniture`
    counts the pieces on the floor by THOR type.
    """

    rooms: Annotated[int, Meta(ge=0)]
    usual: dict[str, tuple[Share, ...]]
    furniture: dict[str, Annotated[int, Meta(ge=0)]] = msgspec.field(default_factory=dict)


class SharedRules(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, kw_only=True):
    version: Literal[1]
    poses: dict[str, tuple[Pose, ...]] = msgspec.field(default_factory=dict)
    links: tuple[Link, ...] = ()


class RuleBook(SharedRules, frozen=True, kw_only=True):
    """What one room type may hold, and where each piece stands. It defines an environment's actions.

    Get one from `load_rule_book` or `read_rule_book`, which check it. `docs/rule-books.md` says how to write one.

    Attributes:
        version: The version of the file format, which is 1.
        poses: For each category, the ways it may stand as an anchor, in order of preference.
        links: How members stand relative to their parents.
        room_type: The room type's name, such as `living_room`.
        areas: The least, typical and largest floor area of sampled rooms, in square metres.
        threshold: The score that an episode needs for success, as a function of the floor area.
        important: Groups of categories. A finished room needs one piece from each group.
        maximum: The most pieces of each category. Its order is that of the observation's columns.
        substructures: The anchors and their members, by name. Each is one action.
        exclusive: Groups of categories of which a room may hold only one.
        maximum_alone: The most pieces of a category that may stand outside any substructure.
        usual: For each category, the share of rooms with at least one, two and so on. It overrides `people`.
        people: Statistics of the rooms that `rlss calibrate` fitted the book to.
        catalog: Your own categories, which add to the built-in ones or replace them.
        edition: The edition whose built-in categories, poses and links the book builds on.
        spare: Categories that important objects leave room for: the first in the list for which that is possible.
        without: Categories that no action places. A group of important objects that has only these is not needed.
        widths: For a category, the least and the greatest width of the models that the room uses, if it has such.
        thor: What takes the place of `without` and `threshold`, and adds to `usual`, with `thor` and `full`.
        contents: What a room should and should not hold. The task Design and `validate --advice` judge by it.
    """

    room_type: Annotated[str, Meta(min_length=1)]
    areas: tuple[Area, Area, Area]
    threshold: Threshold
    important: Annotated[tuple[Names, ...], Meta(max_length=MAX_IMPORTANT)]
    maximum: Annotated[dict[str, Count], Meta(max_length=MAX_CATEGORIES)]
    substructures: Annotated[dict[str, Substructure], Meta(min_length=1, max_length=MAX_SUBSTRUCTURES)]
    exclusive: tuple[Names, ...] = ()
    maximum_alone: dict[str, Count] = msgspec.field(default_factory=dict)
    usual: dict[str, tuple[Share, ...]] = msgspec.field(default_factory=dict)
    people: People | None = None
    catalog: dict[str, Category] = msgspec.field(default_factory=dict)
    edition: Annotated[int, Meta(ge=0)] = 0
    spare: Annotated[tuple[str, ...], Meta(max_length=MAX_SPARED)] = ()
    without: tuple[str, ...] = ()
    widths: dict[str, tuple[Metres, Metres]] = msgspec.field(default_factory=dict)
    thor: ForThor | None = None
    contents: Annotated[tuple[Need, ...], Meta(max_length=MAX_NEEDS)] = ()

    @property
    def categories(self) -> tuple[str, ...]:
        """The names of the categories that the room may hold, in the order of `maximum`."""
        return tuple(self.maximum)

    def link(self, parent: str, child: str) -> Link | None:
        """Return the link between the categories `parent` and `child`, or None. The last one listed wins."""
        return next((x for x in reversed(self.links) if parent in x.parents and child in x.children), None)


# A place that a child can take at its parent: the child's category and its rank, as in ("nightstand", 1).
Slot = tuple[str, int]


def members(substructure: Substructure) -> list[tuple[tuple[Slot, ...], bool]]:
    """Return each member's path of slots and whether it is required. Required members and parents come first.

    A path that is listed twice gives two pieces. `nightstand/table_lamp` gives a lamp for every nightstand.
    """
    paths: dict[str, list[tuple[Slot, ...]]] = {"": [()]}
    required: dict[tuple[Slot, ...], bool] = {(): True}
    listed = substructure.required + substructure.optional
    for position, path in enumerate(listed):
        lead, _, category = path.rpartition("/")
        for parent in paths[lead]:
            member = (*parent, (category, listed[:position].count(path)))
            paths.setdefault(path, []).append(member)
            required[member] = position < len(substructure.required) and required[parent]
    del required[()]
    return sorted(required.items(), key=lambda member: not member[1])


def slots(book: RuleBook) -> dict[str, list[Slot]]:
    """The slots that each category has over all substructures, sorted by the child's category."""
    found: dict[str, set[Slot]] = {category: set() for category in book.categories}
    for substructure in book.substructures.values():
        for path, _ in members(substructure):
            found[path[-2][0] if len(path) > 1 else substructure.anchor].add(path[-1])
    return {category: sorted(places) for category, places in found.items()}


def in_force(rules: RuleBook, catalog: str) -> RuleBook:
    """The rule book as it applies to a catalog."""
    if catalog != REAL and (thor := rules.thor):
        changes = {"threshold": thor.threshold or rules.threshold, "usual": rules.usual | thor.usual}
        rules = msgspec.structs.replace(
            rules, without=thor.without, thor=ForThor(thor.without, sill=thor.sill), **changes
        )
    needed = tuple(group for group in rules.important if not set(group) <= set(rules.without))
    return rules if needed == rules.important else msgspec.structs.replace(rules, important=needed)


def expected_in(rules: RuleBook) -> tuple[str, ...]:
    """The categories to spare, if their odds add up to 1. A room should then have one of them, wherever one fits."""
    odds = [round(100 * rules.usual[name][0]) for name in rules.spare if rules.usual.get(name)]
    return rules.spare if sum(odds) >= 100 else ()


def essentials_in_words(rules: RuleBook) -> str:
    """The important objects as a phrase, such as `a fridge and a counter or kitchen cabinet`."""
    groups = (" or ".join(x for x in group if x not in rules.without).replace("_", " ") for group in rules.important)
    return " and ".join(map(one, groups)) or "any furniture"
