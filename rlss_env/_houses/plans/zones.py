"""Choosing which rooms to connect: a spanning tree over the children of each zone (ProcTHOR, appendix B.4)."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, count, product
from typing import NamedTuple

from rlss_env._houses.plans.spec import HouseSpec, Node
from substructures._catalogs import room_is, room_record
from substructures._sums import sum_in_order

# Whether two rooms share enough wall for a door. With no such test, all do.
Touch = Callable[[int, int], bool]


class Connection(NamedTuple):
    """A possible connection between two `rooms`, which lie in two `children` of a zone. An awkward one costs more."""

    cost: int
    rooms: tuple[int, int]
    children: tuple[int, int]


class Subtree(NamedTuple):
    """A node of a spec and all below it. Rooms are their indices among the spec's leaves.

    Attributes:
        shares: The fraction of its area that each of its `rooms` should have.
        entrances: The rooms by which it may be entered.
        connections: Every way in which two of its children may be connected, cheapest first.
        least_cost: What connecting its children would cost if every room touched every other.
    """

    rooms: tuple[int, ...]
    shares: tuple[float, ...]
    entrances: tuple[int, ...]
    children: tuple["Subtree", ...] = ()
    connections: tuple[Connection, ...] = ()
    dead_ends: frozenset[int] = frozenset()
    least_cost: float = 0
    is_hallway: bool = False

    def zones(self) -> Iterator["Subtree"]:
        if self.children:
            yield self
        for child in self.children:
            yield from child.zones()


@lru_cache(maxsize=256)
def tree_of(spec: HouseSpec) -> Subtree:
    root = spec.rooms[0] if len(spec.rooms) == 1 else Node(1.0, rooms=spec.rooms)
    return _subtree(root, spec.room_types, count())


def join(zone: Subtree, connections: Iterable[Connection], touch: Touch | None = None) -> list[Connection] | None:
    """Connect all the zone's children by Kruskal's algorithm, taking connections in the order given.

    Only rooms that `touch` are connected, and a dead end gets only one door. Return None if that is impossible.
    """
    groups = list(range(len(zone.children)))
    shut: set[int] = set()
    chosen = []
    for connection in connections:
        one, other = groups[connection.children[0]], groups[connection.children[1]]
        if one != other and shut.isdisjoint(connection.rooms) and (not touch or touch(*connection.rooms)):
            groups = [one if group == other else group for group in groups]
            shut |= zone.dead_ends.intersection(connection.rooms)
            chosen.append(connection)
            if len(chosen) == len(groups) - 1:
                return chosen
    return None


def cost_of(zone: Subtree, touch: Touch | None = None) -> float:
    """The cost of the cheapest way to connect the zone's children, or infinity if there is none."""
    connections = join(zone, zone.connections, touch)
    return float("inf") if connections is None else sum_in_order(connection.cost for connection in connections)


def crosses_a_bedroom(types: Sequence[str], pairs: Iterable[tuple[int, int]]) -> bool:
    """Whether some room, other than a bedroom's own dead end, reaches the only bathroom through a bedroom."""
    reached, pairs = {room for room, kind in enumerate(types) if room_is(kind, "washing")}, list(pairs)
    if len(reached) != 1:
        return False
    for _ in types:
        passable = {room for room in reached if not room_is(types[room], "private")}
        reached |= {b for pair in pairs for a, b in (pair, pair[::-1]) if a in passable}
    return any(room not in reached and not room_is(kind, "dead_end") for room, kind in enumerate(types))


@lru_cache(maxsize=256)
def demands_an_ensuite(spec: HouseSpec) -> bool:
    """Whether the spec's zones put the only bathroom behind a bedroom, however the rooms lie."""
    best = (join(zone, zone.connections) or () for zone in tree_of(spec).zones())
    return crosses_a_bedroom(spec.room_types, (connection.rooms for each in best for connection in each))


def _subtree(node: Node, types: tuple[str, ...], numbers: Iterator[int]) -> Subtree:
    if node.room_type:
        room = (next(numbers),)
        return Subtree(room, (1.0,), room, is_hallway=room_is(node.room_type, "circulation"))
    children = tuple(_subtree(child, types, numbers) for child in node.rooms)
    pairs = list(zip(node.rooms, children, strict=True))
    growth = sum_in_order(child.growth for child in node.rooms)
    rooms = tuple(room for child in children for room in child.rooms)
    zone = Subtree(
        rooms,
        shares=tuple(share * child.growth / growth for child, subtree in pairs for share in subtree.shares),
        entrances=tuple(entrance for child, subtree in pairs if child.leads_on for entrance in subtree.entrances),
        children=children,
        connections=tuple(sorted(_connections(children, types))),
        dead_ends=frozenset(room for room in rooms if room_is(types[room], "dead_end")),
    )
    return zone._replace(least_cost=cost_of(zone))


def _connections(children: tuple[Subtree, ...], types: tuple[str, ...]) -> Iterator[Connection]:
    for (i, one), (j, other) in combinations(enumerate(children), 2):
        for a, b in product(one.entrances, other.entrances):
            if not (room_is(types[a], "dead_end") and room_is(types[b], "dead_end")):
                yield Connection(_cost(types[a], types[b]), (a, b), (i, j))


def _cost(one: str, other: str) -> int:
    """How awkward such a door is. Routes should avoid bedrooms, and doors should spare a kitchen's walls."""
    first, second = room_record(one), room_record(other)
    if "common" in first.tags & second.tags:
        return 0
    if first.entered_from or second.entered_from:
        return 1 if other in first.entered_from or one in second.entered_from else 2
    if "cooking" in (purposes := (first.purpose, second.purpose)):
        return 4 if "washing" in purposes else 2
    return 1 if "common" in first.tags | second.tags else 3
