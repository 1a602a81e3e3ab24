"""Sampling a house's boundary (ProcTHOR, appendix B.3). Lengths are in the paper's whole units."""

import math
from random import Random

from rlss_env._houses.plans.grid import Cell, Grid, Region

# The paper's l_min, mu_a, beta_c, a_max and s.
LEAST_SIDE = 2
MEAN_SIDE = 3
CUTS_BETA = 6
MOST_CUTS = 10
MOST_CUT_AREA = 6
SCALE_RANGE = (1.6, 2.2)

# Inner walls stand on a finer grid than the paper's, which is too coarse for a bathroom of 5 m².
CELLS_PER_UNIT = 6


def sample_side(rooms: int, rng: Random) -> int:
    middle = MEAN_SIDE * math.sqrt(rooms)
    return rng.randint(max(LEAST_SIDE, math.ceil(middle - MEAN_SIDE / 2)), int(middle + MEAN_SIDE / 2))


def sample_cut_count(rooms: int, rng: Random) -> int:
    return int(MOST_CUTS * rng.betavariate(rooms / 2, CUTS_BETA) + 0.5)


def sample_cut(width: int, rng: Random) -> Cell:
    across = rng.randint(1, max(2, min(width - 1, MOST_CUT_AREA // 2)) - 1)
    return across, rng.randint(1, MOST_CUT_AREA - across)


def sample_scale(rng: Random) -> float:
    """Sample the length of a unit, in metres."""
    return rng.uniform(*SCALE_RANGE)


def cut_corners(grid: Grid, count: int, rng: Random) -> Region:
    """Cut `count` rectangles from random corners of the grid. What is left may be in several pieces."""
    width, depth = (cells // CELLS_PER_UNIT for cells in grid.size)
    region = grid.whole
    for _ in range(count):
        across, along = sample_cut(width, rng)
        columns = grid.side(0, rng.random() < 0.5, across * CELLS_PER_UNIT)
        rows = grid.side(1, rng.random() < 0.5, min(along, depth - 1) * CELLS_PER_UNIT)
        region &= ~(columns & rows)
    return region
