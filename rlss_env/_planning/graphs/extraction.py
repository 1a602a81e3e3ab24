"""The relation graph of a furnished room, pruned to what a person would say of it. After PlanIT."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from msgspec import Struct

from rlss_env._planning.brief import ADJACENT, PROXIMAL, Brief, Count, Edge, Node
from rlss_env._planning.checking.measurements import Measurements, Target, band
from rlss_env._planning.graphs.groups import Furniture, Hub, find_chains, find_hubs
from rlss_env._planning.language.vocabulary import Categories, or_built_in
from rlss_env._scene import Room
from substructures._catalogs import Side

_MOST_EDGES = 2
# By symbol, what a piece is used with, and from how far. Seats of any catalog go with its tables besides.
_PARTNERS = {
    "armchair": ("coffee_table", "sofa"),
    "bin": ("desk", "sink", "toilet", "counter"),
    "coffee_table": ("sofa", "armchair"),
    "lamp": ("sofa", "armchair", "bed", "desk"),
    "nightstand": ("bed", "bunk_bed", "sofa", "armchair"),
    "ottoman": ("armchair", "sofa", "bed"),
    "side_table": ("bed", "bunk_bed", "sofa", "armchair"),
    "stool": ("island", "counter"),
}
_PARTNER_REACH = 0.9
_WATCHED = ("tv", "fireplace", "whiteboard")


class Link(NamedTuple):
    """An edge, with the pieces of the room that it runs between."""

    subject: int
    target: Target
    edge: Edge


class RelationGraph(Struct, frozen=True):
    """Pieces go by their index in the room. No path of links comes back to where it began."""

    room: Room
    nodes: dict[int, Node]
    links: tuple[Link, ...]
    hubs: tuple[Hub, ...]
    chains: tuple[tuple[int, ...], ...]

    @property
    def left_out(self) -> Counter[str]:
        """By category: clutter, what hangs on a wall, and what the catalog has no name for."""
        return Counter(piece.category for k, piece in enumerate(self.room.pieces) if k not in self.nodes)

    def notes(self) -> list[str]:
        """What a brief cannot say: the hubs, the chains and what was left out."""

        def names(pieces: tuple[int, ...]) -> str:
            return ", ".join(str(self.nodes[k]) for k in pieces)

        rest = ", ".join(f"{count} {name}" for name, count in sorted(self.left_out.items()))
        return [
            *(f"Hub: {self.nodes[hub.centre]} with {names(hub.spokes)}." for hub in self.hubs),
            *(f"Chain: {names(chain)}." for chain in self.chains),
            *([f"Left out: {rest}."] if rest else []),
        ]

    def brief(self) -> Brief:
        counts = Counter(node.name for node in self.nodes.values())
        return Brief(
            tuple(Count(*entry) for entry in counts.items()),
            edges=tuple(link.edge for link in self.links),
            room_type=self.room.outline.room_type or None,
        )


def brief_of(room: Room, *, categories: Categories | None = None) -> Brief:
    """A brief that asks for the room's furniture and its telling relations. The room itself meets it."""
    return extract_graph(room, categories).brief()


def extract_graph(room: Room, categories: Categories | None = None) -> RelationGraph:
    furniture = Furniture(Measurements(room), or_built_in(categories))
    hubs = find_hubs(furniture)
    chains = find_chains(furniture, {spoke for hub in hubs for spoke in hub.spokes})
    graph = _Pruned(furniture)
    for piece, support in furniture.supports.items():
        graph.add(graph.link(piece, "on", support))
    for hub in hubs:
        for spoke in hub.spokes:
            graph.add(graph.link(spoke, "at", hub.centre))
            if furniture.is_seat(spoke) and furniture.survey.faces(spoke, hub.centre):
                graph.add(graph.link(spoke, "facing", hub.centre))
    for chain in chains:
        for before, piece in pairwise(chain):
            graph.add(graph.link(piece, "at", before))
    for piece in furniture.standing:
        graph.describe(piece)
    links = tuple(link for piece in graph.nodes for link in graph.links[piece])
    return RelationGraph(room, graph.nodes, links, tuple(hubs), tuple(chains))


class _Pruned:
    """Of all the edges that hold, those that have been kept so far."""

    def __init__(self, furniture: Furniture) -> None:
        self._furniture, self._survey = furniture, furniture.survey
        self.nodes: dict[int, Node] = {}
        self.links: dict[int, list[Link]] = {}
        seen: Counter[str] = Counter()
        for piece in sorted([*furniture.standing, *furniture.supports]):
            name = self._survey.pieces[piece].category
            seen[name] += 1
            self.nodes[piece], self.links[piece] = Node(name, seen[name]), []

    def link(
        self, piece: int, kind: Literal["on", "facing", "at"], target: Target, own_side: Side | None = None
    ) -> Link:
        """With the distance and the side as they are measured, so that the room meets it."""
        other = Node(target) if isinstance(target, str) else self.nodes[target]
        if kind != "at":
            return Link(piece, target, Edge(self.nodes[piece], kind, other))
        distance = band(self._survey.gap(piece, target, own_side))
        side = own_side if isinstance(target, str) else self._survey.side(piece, target)
        return Link(piece, target, Edge(self.nodes[piece], kind, other, distance, side))

    def add(self, link: Link) -> None:
        kept = self.links[link.subject]
        if len(kept) < _MOST_EDGES and link not in kept and not self._leads(link.target, link.subject):
            kept.append(link)

    def describe(self, piece: int) -> None:
        for link in self._telling(piece):
            self.add(link)
        for link in self._loose(piece):
            if not self.links[piece]:
                self.add(link)

    def _leads(self, start: Target, end: int) -> bool:
        reached, waiting = {start}, [start]
        while waiting:
            if not isinstance(piece := waiting.pop(), str):
                found = {link.target for link in self.links[piece]} - reached
                reached |= found
                waiting += found
        return end in reached

    def _telling(self, piece: int) -> Iterator[Link]:
        """The most telling first."""
        furniture, survey = self._furniture, self._survey
        in_a_group = bool(self.links[piece])
        partners = [] if in_a_group else self._partners(piece)[:1]
        if furniture.is_seat(piece):
            tables = [k for k in partners if furniture.is_table(k) and survey.faces(piece, k)]
            yield from (self.link(piece, "facing", k) for k in (self._watched(piece) or tables)[:1])
        yield from (self.link(piece, "at", k) for k in partners)
        yield from self._against_a_wall(piece)
        if survey.gap(piece, "window") <= ADJACENT:
            yield self.link(piece, "at", "window")
        if not (in_a_group or partners):
            yield from (self.link(piece, "at", k) for k in self._larger(piece, ADJACENT)[:1])

    def _loose(self, piece: int) -> Iterator[Link]:
        """For a piece that stands free."""
        yield from (self.link(piece, "at", k) for k in self._larger(piece, PROXIMAL))
        if not self._survey.shape("wall").is_empty:
            yield self.link(piece, "at", "wall")

    def _against_a_wall(self, piece: int) -> Iterator[Link]:
        # What is used from no side, such as a plant, has no back to speak of.
        has_a_back = bool(self._furniture.kinds[piece].use)
        if has_a_back and self._survey.gap(piece, "wall", "back") <= ADJACENT:
            yield self.link(piece, "at", "wall", "back")
        elif self._survey.gap(piece, "wall") <= ADJACENT:
            yield self.link(piece, "at", "wall")

    def _larger(self, piece: int, reach: float) -> list[int]:
        return [k for k in self._furniture.near(piece, reach) if self._furniture.outranks(k, piece)]

    def _partners(self, piece: int) -> list[int]:
        furniture = self._furniture
        kind = furniture.kinds[piece]
        return [
            k
            for k in furniture.near(piece, _PARTNER_REACH)
            if furniture.kinds[k].symbol in _PARTNERS.get(kind.symbol, ())
            or (kind.role == "seat" and furniture.is_table(k))
            if not self._leads(k, piece)
        ]

    def _watched(self, piece: int) -> list[int]:
        """What a sofa or an armchair looks at. A chair at a table only happens to point at it."""
        kinds = self._furniture.kinds
        if kinds[piece].role == "seat":
            return []
        return [k for k in self.nodes if kinds[k].symbol in _WATCHED and self._survey.faces(piece, k)]
