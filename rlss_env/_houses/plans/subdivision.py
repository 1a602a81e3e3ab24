"""Recursive subdivision of a boundary among the rooms of a spec (ProcTHOR, appendix B.3)."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from rlss_env._houses.plans.grid import Cell, Grid, Lines, Region
from rlss_env._houses.plans.zones import Subtree, cost_of
from substructures._sums import sum_in_order

# A room fills at least this much of its bounding box, and has at most this many corners. So it may be an L, a T or
# a Z, but nothing more winding.
LEAST_FILL = 0.66
MOST_CORNERS = 8
# The probability that a small room is tried in a corner, which leaves an L, before a straight cut is tried.
CORNER_ODDS = 0.2
# Found by timing: a few tries at each level, and then a new boundary, beat a long search.
TRIES = 6
CUTS_PER_ROOM = 8
# Several rooms together use this share of their leeway in area, and leave the rest to later cuts.
GROUP_LEEWAY = 0.7
# A prime that never divides the number of possible splits, so that stepping by it visits each split once.
_STRIDE = 1_000_003

Subtrees = Sequence[Subtree]


class Demand(NamedTuple):
    """What a room or a group of rooms needs, in cells.

    Attributes:
        area: The ideal area. It must be between `least` and `most`.
        box: A rectangle that must be able to slide over all of the region.
        core: A rectangle that must fit somewhere in the region.
        longest: The greatest ratio of length to width, or None for a group.
    """

    area: float
    least: float
    most: float
    box: Cell
    core: Cell
    longest: float | None = None


@dataclass
class Subdivision:
    """One search for a way to divide the boundary among the rooms.

    `door` is the length of shared wall that a connection needs, in cells along x and along z. `slack` is how much a
    zone's connections may cost above the least possible.
    """

    grid: Grid
    boundary: Region
    demands: Sequence[Demand]
    door: Cell
    slack: int
    rng: Random
    # For each room, the smallest region that is known to hold it.
    _regions: dict[int, Region] = field(default_factory=dict)
    _groups: dict[tuple[int, ...], Demand] = field(default_factory=dict)
    _cuts: int = 0

    def run(self, root: Subtree) -> list[Region] | None:
        if self._fits(self._demand([root]), self.boundary) and self._assign([([root], self.boundary)], ()):
            return [self._regions[room] for room in root.rooms]
        return None

    def _assign(self, shares: list[tuple[Subtrees, Region]], zones: Subtrees, axis: int | None = None) -> bool:
        """Give each group of siblings its region. If the `zones` can still be connected, divide each further."""
        for parts, region in shares:
            for part in parts:
                for room in part.rooms:
                    self._regions[room] = region
        for zone in zones:
            if cost_of(zone, self._touch) > zone.least_cost + self.slack:
                return False
        return all(self._divide(parts, region, zones, axis) for parts, region in shares)

    def _touch(self, one: int, other: int) -> bool:
        here, there = self._regions[one], self._regions[other]
        return here == there or self.grid.share_wall(here, there, self.door)

    def _divide(self, parts: Subtrees, region: Region, zones: Subtrees, axis: int | None) -> bool:
        """Divide the region among the parts. If `axis` is given, cut only across that axis."""
        if len(parts) == 1:
            return not parts[0].children or self._divide(parts[0].children, region, (parts[0], *zones), None)
        if len(parts) > 2 and any(part.is_hallway for part in parts):
            if any(self._try_hallway_strip(parts, region, zones) for _ in range(TRIES // 2)):
                return True
            if not self.slack:
                return False
        for first, rest, piece in self._halves(parts, region, axis):
            if self._assign([(first, piece), (rest, region ^ piece)], zones, axis):
                return True
        return False

    def _may_cut(self) -> bool:
        self._cuts += 1
        return self._cuts <= CUTS_PER_ROOM * len(self.demands)

    def _halves(self, parts: Subtrees, region: Region, axis: int | None) -> Iterator[tuple[Subtrees, Subtrees, Region]]:
        """Ways to split the parts into two groups that both fit, each with the first group's piece of the region."""
        lines = self.grid.lines(region)
        axes = _axes(lines) if axis is None else (axis,)
        ways = ((1 << len(parts)) - 2) * len(axes)
        start = int(self.rng.random() * ways)
        for step in range(min(ways, TRIES)):
            if not self._may_cut():
                return
            subset, which = divmod((start + step * _STRIDE) % ways, len(axes))
            first = [part for index, part in enumerate(parts) if subset + 1 >> index & 1]
            rest = [part for index, part in enumerate(parts) if not subset + 1 >> index & 1]
            one, other = self._demand(first), self._demand(rest)
            for piece in self._pieces(region, lines, axes[which], one, other):
                if piece and self._fits(one, piece) and self._fits(other, region ^ piece):
                    yield first, rest, piece
                    break

    def _pieces(self, region: Region, lines: Lines, axis: int, one: Demand, other: Demand) -> Iterator[Region]:
        """Regions to try for `one`: a straight cut and, for a small room, a corner after it and sometimes before."""
        small = one.longest and 2 * one.area < other.area
        if small and self.rng.random() < CORNER_ODDS:
            yield self._corner(region, lines, one)
        yield self._cut(region, axis, lines[axis], one, other)
        if small:
            yield self._corner(region, lines, one)

    def _try_hallway_strip(self, parts: Subtrees, region: Region, zones: Subtrees) -> bool:
        """Try a hallway as a strip with a row of rooms on each side. Random cuts would seldom find that layout."""
        if not self._may_cut():
            return False
        hall = next(part for part in parts if part.is_hallway)
        others = sorted((part for part in parts if part is not hall), key=lambda _: self.rng.random())
        count = (len(others) + self.rng.randrange(2)) // 2
        left, right = others[:count], others[count:]
        axis = self._hallway_axis(region)
        lines = self.grid.lines(region)[axis]
        first = self._cut(region, axis, lines, self._demand(left), self._demand([hall, *right]))
        if not (first and self._fits(self._demand(left), first)):
            return False
        rest, demand = region ^ first, self._demand([hall])
        strip = rest & self.grid.before[axis][self.grid.lines(first)[axis][-1] + demand.core[axis]]
        return (
            self._fits(demand, strip)
            and self._fits(self._demand(right), rest ^ strip)
            and self._assign([([hall], strip), (left, first), (right, rest ^ strip)], zones, 1 - axis)
        )

    def _hallway_axis(self, region: Region) -> int:
        """The axis to cut across, so that the hallway leads away from the rest of the house."""
        along_x, along_z = self.grid.walls_between(region, self.boundary ^ region)
        return int(along_x.bit_count() + self.rng.random() < along_z.bit_count() + 0.5)

    def _demand(self, parts: Subtrees) -> Demand:
        rooms = parts[0].rooms
        for part in parts[1:]:
            rooms += part.rooms
        if len(rooms) == 1:
            return self.demands[rooms[0]]
        if rooms not in self._groups:
            areas, leasts, mosts, boxes, cores, _ = zip(*[self.demands[room] for room in rooms], strict=True)
            area = sum_in_order(areas)
            least = area + GROUP_LEEWAY * (sum_in_order(leasts) - area)
            most = area + GROUP_LEEWAY * (sum_in_order(mosts) - area)
            self._groups[rooms] = Demand(area, least, most, min(boxes), max(cores))
        return self._groups[rooms]

    def _cut(self, region: Region, axis: int, lines: list[int], one: Demand, other: Demand) -> Region:
        """The low side of a straight cut, or 0 if there is no space for one. `lines` are the region's walls."""
        before = self.grid.before[axis]
        low, high = lines[0] + one.core[axis], lines[-1] - other.core[axis]
        if low > high:
            return 0
        total = region.bit_count()
        area = total * one.area / (one.area + other.area)
        at = bisect_left(before, area, low, high, key=lambda cells: (region & cells).bit_count())
        least, most = max(one.least, total - other.most), min(one.most, total - other.least)
        # Prefer to cut in line with a nearby wall, which leaves no sliver beside it.
        near = min(lines, key=lambda line: abs(line - at))
        if low <= near <= high and least <= (region & before[near]).bit_count() <= most:
            return region & before[near]
        if at > low and (region & before[at]).bit_count() > most:
            at -= 1
        return region & before[at]

    def _corner(self, region: Region, lines: Lines, demand: Demand) -> Region:
        width = max(round(math.sqrt(demand.area) * self.rng.uniform(0.8, 1.25)), demand.core[0])
        depth = max(round(demand.area / width), demand.core[1])
        for before, walls, length in zip(self.grid.before, lines, (width, depth), strict=True):
            if self.rng.random() < 0.5:
                region &= before[min(walls[0] + length, walls[-1])]
            else:
                region &= ~before[max(walls[-1] - length, 0)]
        return region

    def _fits(self, demand: Demand, region: Region) -> bool:
        area, grid = region.bit_count(), self.grid
        if not demand.least <= area <= demand.most:
            return False
        corners = grid.corners(region).bit_count()
        if corners == 4:
            columns, rows = grid.rectangle(region)
            wide = columns >= demand.core[0] and rows >= demand.core[1]
            return wide and not (demand.longest and max(columns, rows) ** 2 > demand.longest * area)
        if (demand.longest and corners > MOST_CORNERS) or not grid.can_slide(region, demand.box):
            return False
        if demand.longest:
            columns, rows = (walls[-1] - walls[0] for walls in grid.lines(region))
            if max(columns, rows) ** 2 > demand.longest * area or area < LEAST_FILL * columns * rows:
                return False
        return demand.core == demand.box or bool(grid.placements(region, demand.core))


def _axes(lines: Lines) -> tuple[int, ...]:
    """The axes to cut across. A long region is only cut short, as a lengthwise cut would leave two thinner ones."""
    columns, rows = lines[0][-1] - lines[0][0], lines[1][-1] - lines[1][0]
    if 3 * max(columns, rows) > 5 * min(columns, rows):
        return (int(rows > columns),)
    return 0, 1
