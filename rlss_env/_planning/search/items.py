"""From a brief to the pieces to place: their categories, what they depend on, and their order."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from random import Random

from msgspec.structs import replace

from rlss_env._planning.brief import ARCHITECTURE, Brief, Count, Edge, Node, Wish
from rlss_env._scene import Piece
from substructures import RuleBook, load_rule_book, room_types
from substructures._catalogs import Catalog, names_of
from substructures._rules import slots

_RARE = 0.02


@dataclass(eq=False)
class Item:
    """One piece of the plan. `index` is its place in the room once it stands."""

    category: str
    node: Node | None = None
    index: int | None = None
    after: list["Item"] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)


class RoomVocabulary:
    """Which categories a name can mean in one room type."""

    def __init__(self, rules: RuleBook, catalog: Catalog) -> None:
        self.rules, self._catalog = rules, catalog
        self._books = [rules, *map(load_rule_book, room_types())]
        self._resting = {
            child for book in self._books for link in book.links if link.relation == "on" for child in link.children
        }
        self._odds = (rules.people.usual if rules.people else {}) | rules.usual

    def goes_by(self, category: str, name: str) -> bool:
        return name in names_of(category, self._catalog.categories)

    def is_category(self, name: str) -> bool:
        return any(self.goes_by(category, name) for category in self._catalog.categories)

    def excluded(self, brief: Brief) -> frozenset[str]:
        names = [exclusion.name for exclusion in brief.exclusions]
        return frozenset(each for each in self._catalog.categories if any(self.goes_by(each, name) for name in names))

    def rests(self, category: str) -> bool:
        return category in self._resting

    def meanings(self, name: str, is_on: bool, excluded: frozenset[str]) -> list[str]:
        """The best ones: that rest on things if need be, by that very name, of this room type, and essential."""
        essential = {category for group in self.rules.important for category in group}

        def merit(category: str) -> tuple[bool, ...]:
            suits = self.rests(category) == is_on or (category == name and not is_on)
            return suits, category == name, category in self.rules.maximum, category in essential

        known = [
            each
            for each, assets in self._catalog.assets.items()
            if assets and each not in excluded and self.goes_by(each, name)
        ]
        best = max(map(merit, known), default=None)
        return [category for category in known if merit(category) == best]

    def note_on_models(self, wishes: Iterable[Wish]) -> str:
        """The remedy, if one of the wishes is for something that the catalog has no model of."""
        names = (wish.name for wish in wishes if isinstance(wish, Count) and self.is_category(wish.name))
        lacking = [name for name in names if not self.meanings(name, False, frozenset())]
        return " (THOR has no model of one. Single rooms can have it with --catalog full)" if lacking else ""

    def odds_of(self, name: str, excluded: frozenset[str]) -> float:
        """How usual such a piece is in this room type, and 0 if it has none."""
        own = [each for each in self.meanings(name, False, excluded) if each in self.rules.maximum]
        return max((max(_RARE, *self._odds.get(each, ()), 0) for each in own), default=0.0)

    def draw(self, categories: Iterable[str], rng: Random) -> str:
        options = list(categories)
        return rng.choices(options, [max(_RARE, *self._odds.get(each, ()), 0) for each in options])[0]

    def widened(self, categories: Iterable[str]) -> RuleBook:
        """The rule book, with what other room types know about the categories that it lacks."""
        rules = self.rules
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


def piece_nodes(brief: Brief) -> list[Node]:
    ends = (node for edge in brief.edges for node in (edge.subject, edge.target))
    return [node for node in dict.fromkeys(ends) if node.name not in ARCHITECTURE]


def meanings_in(brief: Brief, vocabulary: RoomVocabulary) -> dict[Node | str, list[str]]:
    """For each node, and for the name of each count."""
    excluded, resting = (
        vocabulary.excluded(brief),
        {edge.subject for edge in brief.edges if edge.kind == "on"},
    )
    found: dict[Node | str, list[str]] = {
        node: vocabulary.meanings(node.name, node in resting, excluded) for node in piece_nodes(brief)
    }
    return found | {count.name: vocabulary.meanings(count.name, False, excluded) for count in brief.counts}


class Unplannable(Exception):
    """Something that is asked for, or that it needs, is excluded or has no model, or the relations clash."""


class Itemiser:
    """Draws the items of one attempt."""

    def __init__(
        self,
        brief: Brief,
        given: tuple[Piece, ...],
        vocabulary: RoomVocabulary,
        rules: RuleBook,
        usable: set[str],
    ) -> None:
        self._brief, self._given, self._vocabulary, self._rules, self._usable = (
            brief,
            given,
            vocabulary,
            rules,
            usable,
        )
        self._meanings = meanings_in(brief, vocabulary)
        self._parents: dict[str, list[str]] = {}
        for parent, places in slots(rules).items():
            for child in dict.fromkeys(child for child, _ in places if child != parent):
                self._parents.setdefault(child, []).append(parent)

    def items(self, rng: Random) -> list[Item]:
        items = [Item(piece.category, index=index) for index, piece in enumerate(self._given)]
        for node in sorted(piece_nodes(self._brief), key=lambda node: node.name not in self._rules.maximum):
            free = [item for item in items if item.node is None and self._vocabulary.goes_by(item.category, node.name)]
            item = rng.choice(free) if free else self._add(items, self._meanings[node], rng)
            item.node = node
        self._link(items)
        for count in sorted(self._brief.counts, key=lambda count: count.name not in self._rules.maximum):
            for _ in range(count.least - sum(self._vocabulary.goes_by(item.category, count.name) for item in items)):
                self._add(items, self._meanings[count.name], rng)
        for group in self._rules.important:
            if not any(item.category in group for item in items):
                self._add(items, group, rng)
        for item in items:  # It grows as parents are added.
            self._give_parent(item, items, rng)
        return items

    def _add(self, items: list[Item], categories: Iterable[str], rng: Random) -> Item:
        options = [category for category in categories if category in self._usable]
        if not options:
            raise Unplannable
        present = {item.category for item in items}
        rivals = {each for group in self._rules.exclusive if present & set(group) for each in group} - present
        items.append(Item(self._vocabulary.draw([each for each in options if each not in rivals] or options, rng)))
        return items[-1]

    def _link(self, items: list[Item]) -> None:
        by_node = {item.node: item for item in items}
        for edge in self._brief.edges:
            by_node[edge.subject].edges.append(edge)
            if target := by_node.get(edge.target):
                target.edges.append(edge)
                by_node[edge.subject].after.append(target)

    def _give_parent(self, item: Item, items: list[Item], rng: Random) -> None:
        """A category with no poses of its own needs a piece to stand at, unless an edge names one."""
        parents = [each for each in self._parents.get(item.category, []) if each in self._usable]
        is_free_to_stand = item.after and not self._vocabulary.rests(item.category)
        is_supported = any(edge.kind == "on" and edge.subject == item.node for edge in item.edges)
        if item.index is not None or self._rules.poses.get(item.category) or is_free_to_stand or is_supported:
            return
        present = [other for other in items if other.category in parents]
        if present or parents:
            item.after += present or [self._add(items, parents, rng)]
        elif self._vocabulary.rests(item.category):
            raise Unplannable


def in_order(items: list[Item], sizes: Mapping[str, float], failures: Counter[str]) -> list[Item]:
    """The most constrained first: what is tied to placed pieces, then what is large, has edges, or failed before."""
    waiting, done = (
        [item for item in items if item.index is None],
        {item for item in items if item.index is not None},
    )
    order: list[Item] = []
    blames = Counter({item: failures[item.category] for item in waiting})
    for item in waiting:
        blames.update(dict.fromkeys(item.after, failures[item.category]))

    def urgency(item: Item) -> tuple[bool, bool, float]:
        is_ready = done.issuperset(item.after)
        return (
            is_ready,
            is_ready and bool(item.after),
            sizes[item.category] * (1 + len(item.edges) / 2) * (1 + blames[item]),
        )

    while waiting:
        order.append(max(waiting, key=urgency))
        waiting.remove(order[-1])
        done.add(order[-1])
        blames.subtract(dict.fromkeys(order[-1].after, failures[order[-1].category]))
    return order
