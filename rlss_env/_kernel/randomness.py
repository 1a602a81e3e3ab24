"""Randomness as a hash of the episode's seed, so that no result depends on the order of the draws."""

import numpy as np

from rlss_env._kernel.compiling.decorators import leaf

# The constants of SplitMix64 (Steele, Lea and Flood, 2014).
GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_MIX_1, _MIX_2 = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)

# The purposes of a random draw. A draw's key is its purpose plus `KEY_STEP` times the index of its subject.
FOR_ASSET, FOR_POSE, FOR_RUN, FOR_SPOT, FOR_SIDE, FOR_JITTER, KEY_STEP = range(7)


@leaf
def mix(state: np.uint64) -> np.uint64:
    state = (state ^ (state >> np.uint64(30))) * _MIX_1
    state = (state ^ (state >> np.uint64(27))) * _MIX_2
    return state ^ (state >> np.uint64(31))


@leaf
def uniform(seed: np.uint64, key: int) -> float:
    """A number in [0, 1) that depends on the seed and the key alone."""
    return float(np.int64(mix(seed + np.uint64(key + 1) * GOLDEN) >> np.uint64(11))) * 2.0**-53


@leaf
def wrapped(index: int, count: int) -> int:
    """`index % count`, for a loop that starts at a random index. Subtracting is many times faster than dividing."""
    while index >= count:
        index -= count
    return index
