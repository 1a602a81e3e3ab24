"""The closed-form part of a fit: branching probabilities, size densities, and where things usually are."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from agents._grammar.compiled.energy import FLUSH
from agents._grammar.compiled.layout import AWAY
from agents._grammar.model import (
    MOST_OF_A_KIND,
    MOST_SIZES,
    Floor,
    Node,
    Place,
    RoomGrammar,
    Sector,
    SizeDensity,
    Statistic,
    Supported,
    Wall,
    Weights,
)
from agents._grammar.parsing import Parse
from agents._grammar.scene import SECTORS, Terminal
from rlss_env._scene import DOOR_APPROACH, OPEN_EDGE_STRIP, Outline
from substructures import RuleBook
from substructures._catalogs import Catalog
from substructures._sums import sum_in_order

# The pseudo-count of an outcome that no example has. The paper's value of 1 suits its 45,000 scenes, but would outweigh
# a handful of examples.
ALPHA = 0.05
# Priors for the spreads. Each counts as one more example, so that a single real example does not give a spread of zero.
_LENGTH, _SHARE, _DEGREES = 0.1, 0.15, 8.0
# Among many examples, anything rarer than these shares is mostly noise, or an example that was parsed wrongly.
_RAREST_CHOICE, _RAREST_PLACE = 0.04, 0.2
# The gap behind a seat that stands right at a wall, in metres.
_PUSHED_BACK = 0.2
_USUAL_GROWTH, _GROWTH_CONFIDENCE, _FLOOR_SPREAD = 0.7, 1.0, 0.25
_CATEGORY = attrgetter("terminal.piece.category")


class _Measured(NamedTuple):
    """A terminal of an example, with the distances and angles that the energy function measured for it."""

    example: int
    number: int
    terminal: Terminal
    at_wall: list[float] | None
    at_leader: list[float]
    sector: int


def _grouped(seen: Sequence[_Measured], key: Callable[[_Measured], Any]) -> defaultdict[Any, list[_Measured]]:
    groups = defaultdict(list)
    for each in seen:
        groups[key(each)].append(each)
    return groups


def _statistic(values: Sequence[float], prior: float) -> Statistic:
    median = float(np.median(values))
    spread = (np.abs(np.subtract(values, median)).sum() + prior) / (len(values) + 1)
    return Statistic(round(median, 3), round(max(float(spread), prior / 4), 3))


def _turn_statistic(radians: Sequence[float]) -> Statistic:
    """The statistic of angles, in degrees. They are first unwrapped around the whole degree nearest to them all."""
    degrees = np.degrees(radians)
    offsets = (degrees - np.arange(-179, 181)[:, None] + 180) % 360 - 180
    best = int(np.abs(offsets).sum(axis=1).argmin())
    return _statistic((offsets[best] + best - 179).tolist(), _DEGREES)


def _wall(seen: Sequence[_Measured]) -> Wall | None:
    if not (rows := [each.at_wall for each in seen if each.at_wall]):
        return None
    back, side, turn = zip(*rows, strict=True)
    at_back, at_side = _statistic(back, _LENGTH), _statistic(side, 10 * _LENGTH)
    if at_back.median > AWAY:
        at_back = at_back._replace(spread=max(at_back.spread, round(at_back.median / 3, 3)))
    has_leader = seen[0].terminal.piece.parent is not None
    return Wall(
        None if has_leader and at_back.median > AWAY else at_back,
        None if has_leader or at_side.median > AWAY else at_side,
        _turn_statistic(turn),
    )


def _place(seen: Sequence[_Measured], share: float, first_prior: float) -> Place:
    first, second, turn = zip(*(each.at_leader for each in seen), strict=True)
    return Place(round(share, 4), _statistic(first, first_prior), _statistic(second, _SHARE), _turn_statistic(turn))


def _places(seen: Sequence[_Measured], faces: bool) -> dict[Sector, Place]:
    by_sector = {name: [each for each in seen if each.sector == index] for index, name in enumerate(SECTORS)}
    if faces:
        # The distance from a sofa to its TV mostly reflects the size of the room, so it gets a wide spread.
        ahead = _place(by_sector["front"] or seen, 1.0, _LENGTH)
        first = ahead.first._replace(spread=max(ahead.first.median, 1.0))
        return {"front": replace(ahead, first=first, turn=ahead.turn._replace(median=180.0))}
    shares = {name: len(some) / len(seen) for name, some in by_sector.items()}
    return {name: _place(by_sector[name], x, _LENGTH) for name, x in shares.items() if x >= _RAREST_PLACE}


def _least_count(examples: int) -> float:
    """How many times something must occur in the examples to be kept."""
    return min(_RAREST_CHOICE * examples, 2)


def _counts(numbers: Sequence[int], least: float) -> tuple[float, ...]:
    tally = Counter(min(number, MOST_OF_A_KIND) for number in numbers)
    largest = max((number for number in tally if tally[number] >= least), default=min(tally))
    weights = [tally[number] or ALPHA for number in range(1, largest + 1)]
    return tuple(round(weight / sum_in_order(weights), 4) for weight in weights)


def _sizes(seen: Sequence[_Measured]) -> SizeDensity:
    """A kernel density of the sizes, with Scott's bandwidth. Of many sizes, an evenly spaced selection is kept."""
    sizes = np.array(sorted(each.terminal.piece.size for each in seen))
    sizes = sizes[np.linspace(0, len(sizes) - 1, min(len(sizes), MOST_SIZES)).round().astype(int)]
    width, depth, height = np.clip(np.log(sizes).std(axis=0) * len(sizes) ** (-1 / 7), 0.05, 1).round(3).tolist()
    return SizeDensity(tuple(map(tuple, np.minimum(sizes, 20).round(2).tolist())), (width, depth, height))


def footprint_of(terminals: Sequence[Terminal]) -> float:
    return sum_in_order(math.prod(each.piece.size[:2]) for each in terminals if not each.is_supported)


def free_area(outline: Outline) -> float:
    """The floor area, minus what the doors and open edges keep free."""
    kept = sum_in_order(door.width * DOOR_APPROACH for door in outline.doors)
    kept += sum_in_order(edge.width * OPEN_EDGE_STRIP for edge in outline.open_edges)
    return max(outline.area - kept, outline.area / 4)


def _floor(parses: Sequence[Parse]) -> Floor:
    """Regress the log of the footprint on the log of the free area. A prior steadies the slope for few examples."""
    measured = [parse for parse in parses if parse.has_walls] or parses
    areas, footprints = np.log([(free_area(x.outline), footprint_of(x.terminals)) for x in measured]).T
    x, y = areas - areas.mean(), footprints - footprints.mean()
    growth = np.clip((x @ y + _GROWTH_CONFIDENCE * _USUAL_GROWTH) / (x @ x + _GROWTH_CONFIDENCE), 0, 1)
    spread = math.sqrt((((y - growth * x) ** 2).sum() + _FLOOR_SPREAD**2) / (len(x) + 1))
    figures = math.exp(areas.mean()), math.exp(footprints.mean()), growth, spread
    return Floor(*(round(min(max(float(figure), 0.001), 1000), 3) for figure in figures))


class _Tree:
    """Builds the And-Or tree that covers all the examples."""

    def __init__(self, seen: Sequence[_Measured], rules: RuleBook, catalog: Catalog) -> None:
        self._rules, self._catalog = rules, catalog
        self._least = _least_count(len({each.example for each in seen}))
        self._members = _grouped(seen, lambda each: (each.example, each.terminal.piece.parent))
        self._by_category = _grouped(seen, _CATEGORY)

    def _purpose(self, terminal: Terminal) -> str:
        """A key for the piece's purpose. Categories with the same purpose become the choices of one Or-node."""
        name = terminal.piece.category
        if terminal.faces:
            return "to face"
        if terminal.piece.parent is not None and self._catalog.categories[name].role == "seat":
            return "to sit on"
        return next((group[0] for group in self._rules.exclusive if name in group), name)

    def branches(self, leaders: Sequence[tuple[int, int | None]]) -> tuple[dict[str, Node], ...]:
        """The Or-nodes under these leaders. A leader with several choices of one Or-node counts for the commonest."""
        found: dict[str, dict[str, list[list[_Measured]]]] = defaultdict(lambda: defaultdict(list))
        for leader in leaders:
            by_purpose = _grouped(self._members[leader], lambda each: self._purpose(each.terminal))
            for purpose, members in by_purpose.items():
                [(name, _)] = Counter(each.terminal.piece.category for each in members).most_common(1)
                found[purpose][name].append([each for each in members if each.terminal.piece.category == name])
        branches = (
            {name: self._node(sets, len(leaders)) for name, sets in sorted(choices.items()) if len(sets) >= self._least}
            for _, choices in sorted(found.items())
        )
        return tuple(
            filter(None, ({k: x for k, x in each.items() if not self._is_orphan_seat(k, x)} for each in branches))
        )

    def _is_orphan_seat(self, name: str, node: Node) -> bool:
        """Whether the node is a seat with no leader that should be dropped.

        A seat alone in the middle of a room belonged to something that no catalog has, such as a breakfast bar. A seat
        that is meant for a table looks wrong alone unless it is right at a wall. It looks wrong there too if the rule
        book never places it alone.
        """
        back = node.wall.back if node.wall and not node.places else None
        if back is None or self._catalog.categories[name].role != "seat":
            return False
        links = [link for link in self._rules.links if name in link.children]
        tucks = any(min(link.gaps) < 0 for link in links)
        return back.median > (_PUSHED_BACK if tucks else AWAY) or bool(links and name not in self._rules.poses)

    def _without_leader(self, node: Node, name: str) -> Node:
        """Give a node with no leader its wall statistics.

        An armchair in the middle of a room had a leader that was not recognised. Without one, it is sent to a wall.
        """
        category, wall = self._catalog.categories[name], node.wall or _wall(self._by_category[name]) or AT_A_WALL
        may_follow = any(name in link.children for link in self._rules.links)
        lost_its_leader = may_follow and category.use and not category.role and not node.members
        return replace(node, wall=AT_A_WALL if lost_its_leader and wall.back and wall.back.median > AWAY else wall)

    def _wall_of_its_category(self, name: str) -> Wall | None:
        """For a member seen only in rooms without walls: its category's statistics, if that stands flush with walls."""
        wall, category = _wall(self._by_category[name]), self._catalog.categories[name]
        is_flush = wall and wall.back and wall.back.median < FLUSH
        return replace(wall, side=None) if wall and is_flush and category.use and not category.role else None

    def _node(self, sets: Sequence[Sequence[_Measured]], opportunities: int) -> Node:
        seen = [each for members in sets for each in members]
        terminal = seen[0].terminal
        node = Node(
            share=round(len(sets) / opportunities, 4),
            counts=_counts([len(members) for members in sets], self._least),
            wall=_wall(seen),
            faces=terminal.faces,
            members=self.branches([(each.example, each.number) for each in seen]),
        )
        if terminal.piece.parent is None:
            return self._without_leader(node, terminal.piece.category)
        wall = node.wall or self._wall_of_its_category(terminal.piece.category)
        return replace(node, wall=wall, places=_places(seen, node.faces))


AT_A_WALL = Wall(Statistic(0.02, _LENGTH), Statistic(0.1, 10 * _LENGTH), Statistic(0.0, _DEGREES))


def _supported(seen: Sequence[_Measured], parses: Sequence[Parse]) -> Supported:
    """The statistics of one supported category.

    Its share is taken among the rooms that have a support for it. An address's share is relative to the number of such
    supports in the rooms that have the category.
    """
    rooms = Counter(each.example for each in seen)
    offered = Counter(terminal.path for example in rooms for terminal in parses[example].terminals)
    by_path = _grouped(seen, lambda each: parses[each.example].terminals[each.terminal.piece.parent or 0].path)
    rates = {path: len(some) / (offered[path] + 1) for path, some in sorted(by_path.items())}
    addresses = {
        path: _place(by_path[path], rate / sum_in_order(rates.values()), _SHARE) for path, rate in rates.items()
    }
    opportunities = sum(any(each.path in addresses for each in parse.terminals) for parse in parses)
    least = _least_count(len(parses))
    share = len(rooms) / opportunities if len(rooms) >= least else 0.0
    return Supported(round(share, 4), _counts(list(rooms.values()), least), addresses)


def fit_statistics(parses: Sequence[Parse], scenes: np.ndarray, rules: RuleBook, catalog: Catalog) -> RoomGrammar:
    """Fit everything but the weights, which stay 1. `scenes` holds the parses, packed and already measured."""
    seen = [
        _Measured(
            example,
            index,
            terminal,
            pose["at_wall"].tolist() if parse.has_walls else None,
            pose["at_leader"].tolist(),
            int(pose["place"]),
        )
        for example, parse in enumerate(parses)
        for index, (terminal, pose) in enumerate(zip(parse.terminals, scenes[example]["poses"], strict=False))
    ]
    by_category = _grouped(sorted(seen, key=_CATEGORY), _CATEGORY)
    raised = {name: [each for each in some if each.terminal.is_supported] for name, some in by_category.items()}
    tree = _Tree([each for each in seen if not each.terminal.is_supported], rules, catalog)
    return RoomGrammar(
        examples=len(parses),
        floor=_floor(parses),
        groups=tree.branches([(example, None) for example in range(len(parses))]),
        supported={name: _supported(some, parses) for name, some in raised.items() if some},
        sizes={name: _sizes(some) for name, some in by_category.items()},
        weights=Weights(),
    )
