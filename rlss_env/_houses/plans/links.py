"""Choosing which rooms to connect: a spanning tree over the children of each zone (ProcTHOR, appendix B.4)."""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import combinations, count, product
from typing import NamedTuple

from rlss_env._houses.plans.spec import HouseSpec, Node

# Rooms that people pass through on the way to others.
COMMON = frozenset({"hallway", "kitchen", "living_room"})


class Link(NamedTuple):
    """A possible connection between two `rooms`, which lie in two `children` of a zone. An awkward one costs more."""

    cost: int
    rooms: tuple[int, int]
    children: tuple[int, int]


class Part(NamedTuple):
    """A node of a spec and all below it. Rooms are their indices among the spec's leaves.

    Attributes:
        shares: The fraction of its area that each of its `rooms` should have.
        entrances: The rooms by which it may be entered.
        connections: Every way in which two of its children may be connected, cheapest first.
        least_cost: What connecting its children would cost if every room touched every other.
    """

    rooms: tuple[int, ...]
    shares: tuple[float, ...]
    gates: tuple[int, ...]
    children: tuple["Part", ...] = ()
    links: tuple[Link, ...] = ()
    bathrooms: frozenset[int] = frozenset()
    least_cost: float = 0
    is_hallway: bool = False

    def zones(self) -> Iterator["Part"]:
        if self.children:
            yield self
        for child in self.children:
            yield from child.zones()


@lru_cache(maxsize=256)
def parts_of(spec: HouseSpec) -> Part:
    root = spec.rooms[0] if len(spec.rooms) == 1 else Node(1.0, rooms=spec.rooms)
    return _part(root, spec.room_types, count())


def join(zone: Part, links: Iterable[Link], touch: Callable[[int, int], bool]) -> list[Link] | None:
    """Connect all the zone's children by Kruskal's algorithm, taking connections in the order given.

    Only rooms that `touch` are connected, and a bathroom gets only one door. Return None if that is impossible.
    """
    groups = list(range(len(zone.children)))
    shut: set[int] = set()
    chosen = []
    for link in links:
        one, other = groups[link.children[0]], groups[link.children[1]]
        if one != other and shut.isdisjoint(link.rooms) and touch(*link.rooms):
            groups = [one if group == other else group for group in groups]
            shut |= zone.bathrooms.intersection(link.rooms)
            chosen.append(link)
            if len(chosen) == len(groups) - 1:
                return chosen
    return None


def cost_of(zone: Part, touch: Callable[[int, int], bool]) -> float:
    """The cost of the cheapest way to connect the zone's children, or infinity if there is none."""
    links = join(zone, zone.links, touch)
    return float("inf") if links is None else sum(link.cost for link in links)


def _part(node: Node, types: tuple[str, ...], numbers: Iterator[int]) -> Part:
    if node.room_type:
        room = (next(numbers),)
        return Part(room, (1.0,), room, is_hallway=node.room_type == "hallway")
    children = tuple(_part(child, types, numbers) for child in node.rooms)
    pairs = list(zip(node.rooms, children, strict=True))
    growth = sum(child.growth for child in node.rooms)
    rooms = tuple(room for child in children for room in child.rooms)
    zone = Part(
        rooms,
        shares=tuple(share * child.growth / growth for child, part in pairs for share in part.shares),
        gates=tuple(gate for child, part in pairs if child.leads_on for gate in part.gates),
        children=children,
        links=tuple(sorted(_links(children, types))),
        bathrooms=frozenset(room for room in rooms if types[room] == "bathroom"),
    )
    return zone._replace(least_cost=cost_of(zone, lambda *_: True))


def _links(children: tuple[Part, ...], types: tuple[str, ...]) -> Iterator[Link]:
    for (i, one), (j, other) in combinations(enumerate(children), 2):
        for a, b in product(one.gates, other.gates):
            if not types[a] == types[b] == "bathroom":
                yield Link(_cost(types[a], types[b]), (a, b), (i, j))


def _cost(one: str, other: str) -> int:
    """How awkward such a door is. Routes should avoid bedrooms, and doors should spare a kitchen's walls."""
    types = {one, other}
    if types <= COMMON:
        return 0
    if "kitchen" in types:
        return 4 if "bathroom" in types else 2
    return 3 if types.isdisjoint(COMMON) else 1
