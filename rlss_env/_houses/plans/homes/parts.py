"""Rooms as the layout sees them: rectangles between the middles of walls, in a tree of who opens from whom."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from rlss_env._geometry import Extent
from substructures._sums import sum_in_order

# A cost from here up means that the layout cannot be built.
FAULT = 100.0
# The least outside wall for a window, and the least width of a part of a room.
WINDOW_WALL, LEAST_ARM = 1.3, 0.8
_NEAR = 1e-6


class Patch(NamedTuple):
    """A rectangle of a room's floor."""

    room: int
    extent: Extent


@dataclass(eq=False)
class Part:
    """A room, and the rooms that open from it. Together they fill one rectangle, which is their *suite*.

    Attributes:
        door: The wall that its door needs.
        arm: The least width of a part of it.
        light: What it costs to have no outside wall.
        is_small: Whether it keeps its size, where a larger room would stretch to fill its place.
        is_rectangular: Whether it gives away the floor beside a small child, and so stays a rectangle.
        may_step: Whether that floor may be left outdoors.
        total: The area of the suite.
        longest: The greatest ratio of its sides.
        sides: The lengths that would suit a side of the suite.
    """

    room: int
    short: float
    long: float
    narrowest: float
    door: float
    arm: float
    light: float
    is_small: bool
    is_rectangular: bool = False
    is_closet: bool = False
    purpose: str = ""
    is_entrance: bool = False
    may_step: bool = False
    children: list["Part"] = field(default_factory=list)
    total: float = 0.0
    longest: float = 0.0
    sides: tuple[float, ...] = ()

    @property
    def is_wet(self) -> bool:
        return self.purpose == "washing"

    def adopt(self, children: Iterable["Part"]) -> "Part":
        self.children = sorted(children, key=lambda child: -child.total)
        self.total = self.short * self.long + sum_in_order(child.total for child in self.children)
        if self.is_rectangular and self.children and self.children[-1].is_small:
            self.total += self.children[-1].short * max(self.short - self.children[-1].long, 0)
        self.sides = self.short, self.long
        own = max(1.3 * self.long / self.short, 4 if self.is_closet else 2.2)
        self.longest = own * self.total / self.short / self.long
        if self.children:
            self.is_small = self.is_small and all(child.is_small for child in self.children)
            deep = max(self.long, self.children[0].long) if not self.children[0].is_small else self.long
            wide = max(self.short, self.children[0].short)
            self.sides = wide, deep, self.total / wide, self.total / deep
        return self

    def misfit(self, one: float, other: float) -> float:
        """What it costs if the suite has these sides."""
        shape, size = math.inf, math.log(one * other / self.total)
        for side in self.sides:
            if (off := abs(math.log(one / side))) < shape:
                shape = off
        short, long = (one, other) if one < other else (other, one)
        too_narrow = max(self.narrowest, long / self.longest) - short
        return 11 * shape * shape + 25 * size * size + (FAULT * (1 + too_narrow) if too_narrow > _NEAR else 0)

    def tree(self) -> Iterator["Part"]:
        yield self
        for child in self.children:
            yield from child.tree()

    def needs_light(self) -> float:
        return max([FAULT if self.is_entrance else self.light, *(child.needs_light() for child in self.children)])


def contact(one: Extent, other: Extent) -> float:
    """The length of the wall between two rectangles that do not overlap."""
    across = min(one[2], other[2]) - max(one[0], other[0])
    along = min(one[3], other[3]) - max(one[1], other[1])
    return max(across, along) if across > -_NEAR and along > -_NEAR else 0.0


def beyond(extent: Extent, side: int, depth: float) -> Extent:
    """The strip outside a side, or inside it if `depth` is negative. Sides are numbered as an extent's values are."""
    values, edge = list(extent), extent[side]
    values[side % 2], values[side % 2 + 2] = sorted((edge, edge + (depth if side > 1 else -depth)))
    return values[0], values[1], values[2], values[3]


def area_of(extent: Extent) -> float:
    return (extent[2] - extent[0]) * (extent[3] - extent[1])


def overlapping(extent: Extent, others: Iterable[Extent]) -> list[Extent]:
    left, bottom, right, top = extent[0] + _NEAR, extent[1] + _NEAR, extent[2] - _NEAR, extent[3] - _NEAR
    return [x for x in others if x[0] < right and x[2] > left and x[1] < top and x[3] > bottom]


def is_free(extent: Extent, taken: Iterable[Extent]) -> bool:
    return not overlapping(extent, taken)


def with_span(extent: Extent, axis: int, low: float, high: float) -> Extent:
    return (extent[0], low, extent[2], high) if axis else (low, extent[1], high, extent[3])
