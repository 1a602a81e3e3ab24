"""Scoring rooms that people furnished, and fitting a rule book's threshold and frequencies to them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from msgspec.structs import replace

from rewards import TieredReward, fit_threshold
from rlss_env._geometry import box_shape
from rlss_env._kernel import NONE, PIECE, REPORT, ROOM, tally
from rlss_env._mdp.task import Task
from rlss_env._scene import FurnishedRoom, Piece, Room, floor_type, stands_on_floor
from substructures import InputError, RuleBook
from substructures._catalogs import Catalog
from substructures._rules import Link, People, catalog_of

# People are less exact than a rule book: a member may be this much further from its parent.
_SLACK = 0.5


def is_linked(link: Link, parent: Piece, child: Piece, slack: float = _SLACK) -> bool:
    if (link.relation == "on") == stands_on_floor(child):
        return False
    if link.relation == "on":
        return box_shape(parent).contains(shapely.Point(child.center))
    if link.relation == "facing":
        yaw, (dx, dz) = math.radians(parent.yaw), np.subtract(child.center, parent.center)
        if dx * math.sin(yaw) + dz * math.cos(yaw) < math.hypot(dx, dz) * math.sqrt(0.5):
            return False
    return box_shape(parent).distance(box_shape(child)) <= max(*link.gaps, 0.0) + slack


def nearest_in_size(piece: Piece, names: Iterable[str], catalog: Catalog) -> list[str]:
    def misfit(name: str) -> float:
        sizes = np.array([asset.size for asset in catalog.assets[name]])
        return float(np.abs(np.log(np.maximum(piece.size, 0.01) / np.median(sizes, axis=0))).sum())

    names = list(names)
    return sorted(names, key=misfit) if len(names) > 1 else names


def names_for(piece: Piece, names: Iterable[str], catalog: Catalog) -> list[str]:
    """The categories in `names` whose name or alias is the piece's category, the nearest in size first."""
    return nearest_in_size(piece, (x for x in names if piece.category in (x, *catalog.categories[x].aliases)), catalog)


class Scorer:
    """Reads a furnished room as a rule book would have built it, and has the kernel count its tiers."""

    def __init__(self, rules: RuleBook) -> None:
        self._rules, self._catalog = rules, catalog_of(rules, "full")
        self._task = Task(rules, catalog="full")

    def _free_slot(self, name: str, piece: Piece, read: list[tuple[Piece, int, int]]) -> tuple[int, int]:
        taken = {(parent, slot) for _, parent, slot in read}
        for parent in sorted(range(len(read)), key=lambda index: math.dist(read[index][0].center, piece.center)):
            holder = read[parent][0]
            for slot, (child, _) in enumerate(self._task.book.slots[holder.category]):
                link = self._rules.link(holder.category, child) if child == name else None
                if link and (parent, slot) not in taken and is_linked(link, holder, piece):
                    return parent, slot
        return NONE, NONE

    def read(self, room: Room) -> list[tuple[Piece, int, int]]:
        """The pieces that the rule book knows, up to its maxima, each with its parent and slot."""
        read: list[tuple[Piece, int, int]] = []
        counts: Counter[str] = Counter()
        # Parents are larger than their members, and stand lower.
        for piece in sorted(room.pieces, key=lambda x: (not stands_on_floor(x), -x.size[0] * x.size[1])):
            names = names_for(piece, self._rules.categories, self._catalog)
            names = [name for name in names if counts[name] < self._rules.maximum[name]]
            options = [(name, *self._free_slot(name, piece, read)) for name in names]
            if options:
                name, parent, slot = next((option for option in options if option[1] != NONE), options[0])
                read.append((replace(piece, category=name), parent, slot))
                counts[name] += 1
        return read

    def tiers(self, room: Room) -> tuple[np.ndarray, int]:
        """The pieces in each tier, and the important objects."""
        read, report = self.read(room), np.zeros(1, REPORT)
        pieces = np.zeros(len(read), PIECE)
        pieces["category"] = [self._task.book.categories.index(piece.category) for piece, _, _ in read]
        pieces["parent"], pieces["slot"] = [entry[1] for entry in read], [entry[2] for entry in read]
        tally(np.zeros(1, ROOM), self._task.book.record, pieces, report)
        return report["tiers"][0], int(report["important"][0])

    def score(self, room: Room) -> float:
        tiers, important = self.tiers(room)
        return float(TieredReward(0.0).score(tiers, np.array(important)))


def calibrate(rules: RuleBook, furnished: Sequence[FurnishedRoom], source: object) -> RuleBook:
    """Return the rule book with `threshold` and `people` fitted to the furnished rooms of its type."""
    rooms = [entry for entry in furnished if entry.room.outline.room_type == rules.room_type]
    measured = [entry.room for entry in rooms if entry.outline_ok and entry.room.pieces]
    if not measured:
        raise InputError(
            f"{source}: no {rules.room_type} has both `objects` and a usable outline. Add some, or change --room."
        )
    scorer, areas = Scorer(rules), [room.outline.area for room in measured]
    score, area = fit_threshold(areas, [scorer.score(room) for room in measured], rules.threshold.growth)
    counts = [Counter(piece.category for piece, _, _ in scorer.read(entry.room)) for entry in rooms]
    usual = {
        name: tuple(round(sum(count[name] > rank for count in counts) / len(rooms), 2) for rank in range(most))
        for name in rules.categories
        if (most := max(count[name] for count in counts))
    }
    kinds = Counter(floor_type(piece) for entry in rooms for piece in entry.room.pieces)
    furniture = {kind: count for kind, count in kinds.most_common() if kind}
    # The fitted threshold holds for every catalog.
    thor = rules.thor and replace(rules.thor, threshold=None)
    people = People(len(rooms), usual, furniture)
    return replace(
        rules, threshold=replace(rules.threshold, score=round(score, 2), area=round(area, 1)), people=people, thor=thor
    )
