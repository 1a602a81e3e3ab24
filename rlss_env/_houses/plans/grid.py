"""Regions of a grid, each stored as the bits of one integer, so that testing a whole region takes a few shifts."""

from collections.abc import Iterator
from functools import lru_cache

Region = int
Cell = tuple[int, int]
Lines = tuple[list[int], list[int]]


class Grid:
    """Cell (x, z) is bit z * stride + x. A spare column keeps the rows apart. Axis 0 is x, and 1 is z."""

    def __init__(self, columns: int, rows: int) -> None:
        self.size = columns, rows
        self.stride = stride = columns + 1
        first_column = sum(1 << z * stride for z in range(rows))
        self.whole = first_column * ((1 << columns) - 1)
        # The cells before each grid line, for each axis.
        self.before = (
            [first_column * ((1 << x) - 1) for x in range(columns + 1)],
            [self.whole & ((1 << z * stride) - 1) for z in range(rows + 1)],
        )

    def side(self, axis: int, far: bool, depth: int) -> Region:
        """The cells within `depth` of the near or the far side."""
        lines = self.before[axis]
        return self.whole ^ lines[-1 - depth] if far else lines[depth]

    def corners(self, region: Region) -> Region:
        """The region's corners. Each is given as the cell that has it as its corner of least x and z."""
        ends = region ^ region << 1
        return ends ^ ends << self.stride

    def is_one_piece(self, region: Region) -> bool:
        """Whether the region is connected and has no holes: then it has four more convex corners than concave."""
        corners = self.corners(region)
        pairs = region & region << 1
        concave = corners & (pairs | pairs << self.stride)
        return corners.bit_count() - 2 * concave.bit_count() == 4

    def lines(self, region: Region) -> Lines:
        """The x and the z at which the region has walls, in order."""
        xs, zs = zip(*self.cells(self.corners(region)), strict=True)
        return sorted(set(xs)), sorted(set(zs))

    def rectangle(self, region: Region) -> Cell:
        """The columns and rows of a region that is a rectangle."""
        rows, columns = divmod(region.bit_length() - (region & -region).bit_length(), self.stride)
        return columns + 1, rows + 1

    def placements(self, region: Region, box: Cell) -> Region:
        """The cells where a box's corner of least x and z can go, with the whole box inside the region."""
        for shift in _shifts(box, self.stride):
            region &= region >> shift
        return region

    def can_slide(self, region: Region, box: Cell) -> bool:
        """Whether a box can slide over all of the region without leaving it."""
        covered = self.placements(region, box)
        if not self.is_one_piece(covered):
            return False
        for shift in _shifts(box, self.stride):
            covered |= covered << shift
        return covered == region

    def walls_between(self, one: Region, other: Region) -> tuple[Region, Region]:
        """The shared walls along x, and those along z. Each is given as the cells on its low side."""
        return one & other >> self.stride | other & one >> self.stride, one & other >> 1 | other & one >> 1

    def share_wall(self, one: Region, other: Region, length: Cell) -> bool:
        """Whether a straight wall of this length, along x or along z, lies between the regions."""
        along_x, along_z = self.walls_between(one, other)
        return bool(
            (along_x and self.placements(along_x, (length[0], 1)))
            or (along_z and self.placements(along_z, (1, length[1])))
        )

    def cells(self, region: Region) -> Iterator[Cell]:
        while region:
            bit = region.bit_length() - 1
            region ^= 1 << bit
            yield bit % self.stride, bit // self.stride

    def ring(self, region: Region, stops: list[Cell]) -> list[Cell]:
        """The region's corners, clockwise, with those of the sorted `stops` that lie on its walls."""
        by_row = list(self.cells(self.corners(region)))
        by_column = sorted(by_row)
        ring: list[Cell] = []
        here = by_column[0]
        for turn in range(len(by_row)):
            # Sorted along a grid line, each successive pair of corners is the two ends of a wall.
            order = by_row if turn % 2 else by_column
            there = order[order.index(here) ^ 1]
            low, high = sorted((here, there))
            between = [stop for stop in stops if low < stop < high and (turn % 2 == 0 or stop[1] == low[1])]
            ring += [here, *(between if here < there else reversed(between))]
            here = there
        return ring


@lru_cache(maxsize=256)
def grid_of(columns: int, rows: int) -> Grid:
    return Grid(columns, rows)


@lru_cache(maxsize=4096)
def _shifts(box: Cell, stride: int) -> tuple[int, ...]:
    """Shifts that spread a cell over the box, doubling as they go."""
    shifts = []
    for length, step in zip(box, (1, stride), strict=True):
        done = 1
        while done < length:
            shifts.append(min(done, length - done) * step)
            done *= 2
    return tuple(shifts)
