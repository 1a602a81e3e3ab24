"""Listing the pieces that the planner must place for a brief: their categories, dependencies and order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from random import Random
from typing import Literal, NamedTuple

from msgspec.structs import replace

from rlss_env._fitting_out import supplied_in
from rlss_env._planning.brief import Brief, Count, Edge, Node, Wish, piece_nodes
from rlss_env._planning.language.vocabulary import is_meant_by
from rlss_env._scene import Piece, record_of
from substructures import RuleBook, load_rule_book, room_types
from substructures._catalogs import Catalog, Record, names_of, record, room_is
from substructures._rules import slots

# The least weight that a category is sampled with, however rare it is in people's rooms.
_RARE = 0.02

# A member sits at a table, stands in a row with its host or in front of it, watches it, or is only turned to it.
BondKind = Literal["table", "row", "front", "view", "turned"]


class Bond(NamedTuple):
    member: "Item"
    host: "Item"
    kind: BondKind


@dataclass(eq=False)
class Item:
    """A piece that the planner must place.

    `index` is its index in the room once it is placed, and `after` has the items that must be placed before it.
    """

    category: str
    record: Record
    node: Node | None = None
    index: int | None = None
    after: list["Item"] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    bonds: list[Bond] = field(default_factory=list)

    @property
    def is_supported(self) -> bool:
        """Whether the brief puts this piece on another."""
        return any(edge.kind == "on" and edge.subject == self.node for edge in self.edges)


def _is_ordinary(known: Record, name: str) -> bool:
    """Whether a general name means this when nothing else is said. A bed is no bunk, and a table is one to eat at."""
    return name in known.names.en and (known.has("bed") or known.has("dining"))


class RoomVocabulary:
    """Which categories a name can mean in one room type."""

    def __init__(self, rules: RuleBook, catalog: Catalog) -> None:
        self.rules, self._catalog = rules, catalog
        # The categories that the room type's actions place.
        self.own = set(rules.maximum) - set(rules.without)
        self._odds = (rules.people.usual if rules.people else {}) | rules.usual

    @cached_property
    def _books(self) -> list[RuleBook]:
        edition = self.rules.edition
        return [self.rules, *(load_rule_book(kind, edition=edition) for kind in room_types(edition=edition))]

    @cached_property
    def _resting(self) -> set[str]:
        return {x for book in self._books for link in book.links if link.relation == "on" for x in link.children}

    def record(self, category: str) -> Record:
        return record(category, self.rules.catalog.get(category))

    def goes_by(self, category: str, name: str) -> bool:
        if category in self._catalog.categories:
            return category in self.called(name)
        return name in names_of(category, self._catalog.categories)

    def called(self, name: str) -> list[str]:
        """The catalog's categories that go by this name."""
        return self._by_name.get(name, [])

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for category in self._catalog.categories:
            for name in names_of(category, self._catalog.categories):
                found[name].append(category)
        return found

    def stands_for(self, category: str, name: str) -> bool:
        return self.goes_by(category, name) and is_meant_by(name, category)

    def supplied(self, name: str) -> frozenset[str]:
        """The categories of this name that fitting out adds. It is empty if an action places a piece of that name."""
        if not self._catalog.fits_out or any(self.goes_by(each, name) for each in self.own):
            return frozenset()
        return frozenset(each for each in supplied_in(self.own) if self.goes_by(each, name))

    def wanted(self, brief: Brief) -> frozenset[str]:
        """The categories that fitting out must add for the brief."""
        return frozenset(each for count in brief.counts for each in self.supplied(count.name))

    def is_planned(self, name: str) -> bool:
        """Whether the planner places pieces of this name. Fitting out and the small objects supply the others."""
        is_small = self._catalog.fits_out and name in self.rules.without and self.rests(name)
        return bool(self.called(name)) and not is_small and not self.supplied(name)

    def excluded(self, brief: Brief) -> frozenset[str]:
        return frozenset(each for exclusion in brief.exclusions for each in self.called(exclusion.name))

    def rests(self, category: str) -> bool:
        """Whether any rule book puts this category on top of another piece."""
        return category in self._resting

    def meanings(self, name: str, is_on: bool, excluded: frozenset[str], is_ordinary: bool = True) -> list[str]:
        """The categories that suit a name best. `is_on` says whether the piece must rest on another.

        In order of importance, a category should rest on things just if the piece must, not be switched off, have
        exactly that name, be the ordinary thing of that name, be in this room type's rule book, and be important.
        """
        essential = {category for group in self.rules.important for category in group}

        def merit(category: str) -> tuple[bool, ...]:
            suits = self.rests(category) == is_on or (category == name and not is_on)
            return (
                suits,
                category not in self.rules.without,
                category == name,
                is_ordinary and _is_ordinary(self.record(category), name),
                category in self.own,
                category in essential,
            )

        known = [
            each
            for each, assets in self._catalog.assets.items()
            if assets and each not in excluded and self.stands_for(each, name)
        ]
        best = max(map(merit, known), default=None)
        return [category for category in known if merit(category) == best]

    def note_on_models(self, wishes: Sequence[Wish]) -> str:
        """A remedy to add to an error message if a wish has a small object in a relation, or a piece with no model."""
        related = (node.name for wish in wishes if isinstance(wish, Edge) for node in wish.nodes)
        if small := next((x for x in related if self.record(x).place == "on" and not self.called(x)), None):
            return f" (a small object cannot be in a relation. Require the {small.replace('_', ' ')} instead)"
        names = (wish.name for wish in wishes if isinstance(wish, Count) and self.called(wish.name))
        lacking = [name for name in names if not self.meanings(name, False, frozenset())]
        return " (THOR has no model of one. Use --catalog real)" if lacking else ""

    def odds_of(self, name: str, excluded: frozenset[str]) -> float:
        """How usual such a piece is in this room type, or 0 if the rule book has none."""
        if self.supplied(name):
            return 1.0
        return max(map(self._odds_here, self.meanings(name, False, excluded)), default=0.0)

    def _odds_here(self, category: str) -> float:
        """Furniture that is in no rule book at all goes where its stand-in is usual, or else in any room to live in."""
        if category in self.own:
            return self._weight(category)
        known = self.record(category)
        if known.place != "floor" or known.has("kitchen_unit") or any(category in x.maximum for x in self._books):
            return 0.0
        if known.stand_in in self.own:
            return self._weight(known.stand_in)
        return 0.0 if room_is(self.rules.room_type, "dead_end") else _RARE**2

    def sample(self, categories: Iterable[str], rng: Random) -> str:
        options = list(categories)
        return rng.choices(options, [self._weight(each) for each in options])[0]

    def _weight(self, category: str) -> float:
        return max([_RARE, *self._odds.get(category, ())])

    def extended(self, categories: Iterable[str]) -> RuleBook:
        """The rule book, extended by the categories that it lacks. Their rules come from other room types."""
        rules, categories = self.rules, set(categories)
        if without := set(rules.without) & categories:
            kept = tuple(name for name in rules.without if name not in without)
            rules = replace(rules, without=kept, thor=None)
        rules = replace(rules, maximum={name: most or int(name in categories) for name, most in rules.maximum.items()})
        for category in sorted(set(categories) - set(rules.maximum)):
            entries = [
                (book, entry)
                for book in self._books
                for entry in book.substructures.values()
                if category in entry.categories
            ]
            rules = replace(rules, maximum=rules.maximum | {category: 1})
            if entries:
                book, entry = min(entries, key=lambda pair: pair[1].anchor != category)
                rules = replace(
                    rules,
                    maximum=rules.maximum
                    | {each: book.maximum[each] for each in sorted(entry.categories - set(rules.maximum))},
                    poses={each: book.poses[each] for each in entry.categories if each in book.poses} | rules.poses,
                    links=book.links + rules.links,
                    substructures=rules.substructures | {f"with {category}": entry},
                )
        return rules


def meanings_in(brief: Brief, vocabulary: RoomVocabulary) -> dict[Node | str, list[str]]:
    """The categories that each node, and the name in each count, can stand for."""
    excluded = vocabulary.excluded(brief)
    resting = {edge.subject for edge in brief.edges if edge.kind == "on"}
    # A table that something is put on, or that stands with a bed or a soft seat, may be of any kind.
    soft = {node for node in piece_nodes(brief) if not {"bed", "lounge"}.isdisjoint(vocabulary.record(node.name).tags)}
    loose = (edge for edge in brief.edges if edge.kind == "on" or not soft.isdisjoint(edge.nodes))
    any_table = {node for edge in loose for node in edge.nodes if node.name == "table"}
    found: dict[Node | str, list[str]] = {
        node: vocabulary.meanings(node.name, node in resting, excluded, node not in any_table)
        for node in piece_nodes(brief)
    }
    return found | {count.name: vocabulary.meanings(count.name, False, excluded) for count in brief.counts}


class Unplannable(Exception):
    """No room can meet the brief: a piece that it needs is excluded or has no model, or its relations clash."""


class ItemSampler:
    """Samples the items for one attempt. New items are of the `usable` categories only."""

    def __init__(
        self, brief: Brief, given: tuple[Piece, ...], vocabulary: RoomVocabulary, rules: RuleBook, usable: set[str]
    ) -> None:
        self._brief, self._given, self._vocabulary = brief, given, vocabulary
        self._rules, self._usable = rules, usable
        self._meanings = meanings_in(brief, vocabulary)
        self._parents: dict[str, list[str]] = {}
        for parent, places in slots(rules).items():
            for child in dict.fromkeys(child for child, _ in places if child != parent):
                self._parents.setdefault(child, []).append(parent)

    def items(self, rng: Random, only_wishes: bool = False) -> list[Item]:
        """The given pieces, those that the brief asks for, the important objects, and any parents that they need."""
        items = [Item(piece.category, record_of(piece), index=index) for index, piece in enumerate(self._given)]
        for node in sorted(piece_nodes(self._brief), key=lambda node: node.name not in self._rules.maximum):
            free = [x for x in items if x.node is None and self._vocabulary.stands_for(x.category, node.name)]
            item = rng.choice(free) if free else self._add(items, self._meanings[node], rng)
            item.node = node
        self._attach_edges(items)
        for count in sorted(self._brief.counts, key=lambda count: count.name not in self._rules.maximum):
            for _ in range(count.least - sum(self._vocabulary.stands_for(x.category, count.name) for x in items)):
                self._add(items, self._meanings[count.name], rng)
        for group in () if only_wishes else self._rules.important:
            if not any(item.category in group for item in items):
                self._add(items, group, rng)
        for item in items:  # Parents are appended during this loop, and get their own parents in turn.
            self._give_parent(item, items, rng)
        return items

    def _add(self, items: list[Item], categories: Iterable[str], rng: Random) -> Item:
        options = [category for category in categories if category in self._usable]
        if not options:
            raise Unplannable
        present = {item.category for item in items}
        rivals = {each for group in self._rules.exclusive if present & set(group) for each in group} - present
        category = self._vocabulary.sample([each for each in options if each not in rivals] or options, rng)
        items.append(Item(category, self._vocabulary.record(category)))
        return items[-1]

    def _attach_edges(self, items: list[Item]) -> None:
        by_node = {item.node: item for item in items}
        for edge in self._brief.edges:
            by_node[edge.subject].edges.append(edge)
            for target in (by_node[node] for node in edge.nodes[1:] if node in by_node):
                target.edges.append(edge)
                by_node[edge.subject].after.append(target)

    def _give_parent(self, item: Item, items: list[Item], rng: Random) -> None:
        """Make the item wait for a parent if its category has no poses of its own and no edge says where it goes."""
        parents = [each for each in self._parents.get(item.category, []) if each in self._usable]
        is_free_to_stand = item.after and not self._vocabulary.rests(item.category)
        if item.index is not None or self._rules.poses.get(item.category) or is_free_to_stand or item.is_supported:
            return
        present = [other for other in items if other.category in parents]
        if present or parents:
            item.after += present or [self._add(items, parents, rng)]
        elif self._vocabulary.rests(item.category):
            raise Unplannable


def in_order(items: list[Item], sizes: Mapping[str, float], failures: Counter[str]) -> list[Item]:
    """Order the unplaced items, most constrained first.

    An item comes after those that it depends on, and as soon after them as it can. Otherwise it comes earlier if it
    is large, has many edges, or is involved in the `failures` of earlier attempts.
    """
    waiting = [item for item in items if item.index is None]
    done = {item for item in items if item.index is not None}
    order: list[Item] = []
    failure_counts = Counter({item: failures[item.category] for item in waiting})
    for item in waiting:
        failure_counts.update(dict.fromkeys(item.after, failures[item.category]))

    def urgency(item: Item) -> tuple[bool, bool, float]:
        is_ready = done.issuperset(item.after)
        difficulty = sizes[item.category] * (1 + len(item.edges) / 2) * (1 + failure_counts[item])
        return is_ready, is_ready and bool(item.after), difficulty

    while waiting:
        order.append(max(waiting, key=urgency))
        waiting.remove(order[-1])
        done.add(order[-1])
        failure_counts.subtract(dict.fromkeys(order[-1].after, failures[order[-1].category]))
    return order
