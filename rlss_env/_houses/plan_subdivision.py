"""Recursive subdivision of a boundary among the rooms of a spec (ProcTHOR, appendix B.3)."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from rlss_env._houses.plan_grid import Cell, Grid, Region
from rlss_env._houses.plan_links import Part, cost_of

# A room fills this much of its bounding box, and has this many corners: an L, a T or a Z, and no snake.
LEAST_FILL = 0.68
MOST_CORNERS = 8
# A wall moves by up to this many cells to line up with another.
SNAP = 2
# The odds that a lone room is taken out of a corner, which leaves an L, and not cut off straight.
CORNER_ODDS = 0.3
# Found by timing: a few tries at each level, and then a new boundary, beat a long search.
TRIES = 4
CUTS_PER_ROOM = 16


class Demand(NamedTuple):
    """What a room needs, in cells: an area, a `box` that reaches all of it, and a `core` that fits in it."""

    area: float
    least: float
    most: float
    box: Cell
    core: Cell
    longest: float
    is_hallway: bool


@dataclass
class Subdivision:
    """One search. `door` is the wall that a link needs, and `slack` the needless cost allowed in a zone."""

    grid: Grid
    demands: Sequence[Demand]
    door: Cell
    slack: int
    rng: Random
    # For each room, the smallest region that is known to hold it.
    regions: dict[int, Region] = field(default_factory=dict)
    cuts: int = 0

    def run(self, root: Part, boundary: Region) -> list[Region] | None:
        found = self._fits([root], boundary) and self._share([root], boundary) and self._divide(root, ())
        return [self.regions[room] for room in root.rooms] if found else None

    def _divide(self, part: Part, above: tuple[tuple[Part, float], ...]) -> bool:
        """`above` has the zones round this part, each with the most that its links may cost."""
        if not part.children:
            return True
        region = self.regions[part.rooms[0]]
        zones = ((part, cost_of(part, lambda *_: True) + self.slack), *above)
        return any(
            self._share(part.children, region)
            and all(cost_of(zone, self._touch) <= most for zone, most in zones)
            and all(self._divide(child, zones) for child in part.children)
            for _ in range(TRIES)
        )

    def _touch(self, one: int, other: int) -> bool:
        return self.grid.share_wall(self.regions[one], self.regions[other], self.door)

    def _share(self, parts: Sequence[Part], region: Region, axis: int | None = None) -> bool:
        """Gives each of the siblings a piece of the region, by cuts across `axis` if that is given."""
        if len(parts) == 1:
            self.regions.update(dict.fromkeys(parts[0].rooms, region))
            return True
        for _ in range(TRIES):
            if self.cuts >= CUTS_PER_ROOM * len(self.demands):
                break
            self.cuts += 1
            order = list(parts)
            self.rng.shuffle(order)
            hall = next((part for part in order if self._is_hallway(part)), None)
            if hall and len(order) > 2:
                order.remove(hall)
                if self._line_hallway(hall, order, region):
                    return True
            elif self._halve(order, region, axis):
                return True
        return False

    def _halve(self, parts: list[Part], region: Region, axis: int | None) -> bool:
        count = self.rng.randrange(1, len(parts))
        first, rest = parts[:count], parts[count:]
        area = region.bit_count() * self._area(first) / self._area(parts)
        window = region
        if axis is None and count == 1 and area < region.bit_count() / 3 and self.rng.random() < CORNER_ODDS:
            across = 0
            window = self._band(region, math.sqrt(area) * self.rng.uniform(0.8, 1.25))
        else:
            across = self._long_axis(region) if axis is None else axis
        piece = self._cut(window, across, self.rng.random() < 0.5, area)
        return (
            self._fits(first, piece)
            and self._fits(rest, region ^ piece)
            and self._share(first, piece, axis)
            and self._share(rest, region ^ piece, axis)
        )

    def _line_hallway(self, hall: Part, parts: list[Part], region: Region) -> bool:
        """A strip with a row of rooms on each side, which chance alone would seldom find."""
        count = (len(parts) + self.rng.randrange(2)) // 2
        left, right = parts[:count], parts[count:]
        axis, far = self.rng.randrange(2), self.rng.random() < 0.5
        unit = region.bit_count() / self._area([hall, *parts])
        first = self._cut(region, axis, far, unit * self._area(left))
        if not self._fits(left, first):
            return False
        rest = region ^ first
        width = self.demands[hall.rooms[0]].box[axis]
        strip = rest & self.grid.side(axis, far, self._depth(rest, axis, far, 1) - 1 + width)
        strip |= self._cut(rest, axis, far, unit * self._area([hall]))
        return (
            self._fits([hall], strip)
            and self._fits(right, rest ^ strip)
            and self._share([hall], strip)
            and self._share(left, first, 1 - axis)
            and self._share(right, rest ^ strip, 1 - axis)
        )

    def _is_hallway(self, part: Part) -> bool:
        return not part.children and self.demands[part.rooms[0]].is_hallway

    def _area(self, parts: Sequence[Part]) -> float:
        return sum([self.demands[room].area for part in parts for room in part.rooms])

    def _long_axis(self, region: Region) -> int:
        """Likelier the longer it is, since a cut across it leaves squarer pieces."""
        columns, rows = self.grid.extent(region)
        return int(self.rng.random() * (columns**3 + rows**3) < rows**3)

    def _band(self, region: Region, rows: float) -> Region:
        far = self.rng.random() < 0.5
        return region & self.grid.side(1, far, self._depth(region, 1, far, 1) - 1 + round(rows))

    def _depth(self, region: Region, axis: int, far: bool, area: float) -> int:
        """How far from a side of the grid the region has gathered this area."""
        lines = self.grid.before[axis]
        if far:
            behind = region.bit_count() - area
            return len(lines) - bisect_left(lines, True, key=lambda at: (region & at).bit_count() > behind)
        return bisect_left(lines, area, key=lambda at: (region & at).bit_count())

    def _cut(self, region: Region, axis: int, far: bool, area: float) -> Region:
        """About this area from one side of the region, up to a straight line."""
        grid = self.grid
        depth = self._depth(region, axis, far, area)
        step = grid.steps[axis]
        # The first cells past each wall that a cut could continue.
        walls = region ^ (region >> step if far else region << step)
        for near in sorted(range(max(depth - SNAP, 1), depth + SNAP), key=lambda near: abs(near - depth)):
            side = grid.side(axis, far, near)
            if walls & (side ^ grid.side(axis, far, near + 1)):
                return region & side
        over, under = (region & grid.side(axis, far, max(depth - back, 0)) for back in (0, 1))
        return over if over.bit_count() - area < area - under.bit_count() else under

    def _fits(self, parts: Sequence[Part], region: Region) -> bool:
        demands = [self.demands[room] for part in parts for room in part.rooms]
        area = region.bit_count()
        if not sum([each.least for each in demands]) <= area <= sum([each.most for each in demands]):
            return False
        if len(demands) == 1 and not self._is_compact(region, demands[0]):
            return False
        return self.grid.is_swept(region, min([each.box for each in demands])) and bool(
            self.grid.seats(region, max([each.core for each in demands]))
        )

    def _is_compact(self, region: Region, demand: Demand) -> bool:
        corners = self.grid.corners(region).bit_count()
        if not 0 < corners <= MOST_CORNERS:
            return False
        columns, rows = self.grid.extent(region)
        # An L is longer than its bounding box says.
        length = max(columns, rows) ** 2 / region.bit_count()
        return length <= demand.longest and region.bit_count() >= LEAST_FILL * columns * rows
