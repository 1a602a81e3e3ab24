"""Noise that repeats without a seam, for computed textures."""

import numpy as np

SIDE = 256


def noise(seed: int, across: int, down: int, side: int = SIDE) -> np.ndarray:
    """Smooth noise from -1 to 1, with so many bumps across and down."""
    values = np.random.default_rng(seed).uniform(-1, 1, (down, across))
    for axis, count in enumerate((down, across)):
        whole, part = np.divmod(np.arange(side) * count / side, 1)
        blend = np.expand_dims(part * part * (3 - 2 * part), 1 - axis)
        low, high = (values.take((whole.astype(int) + step) % count, axis) for step in (0, 1))
        values = low + (high - low) * blend
    return values


def billows(seed: int, across: int, down: int, side: int = SIDE) -> np.ndarray:
    """Noise with finer and finer bumps on its bumps, as clouds have."""
    return np.sum([0.55 ** (k + 1) * noise(seed + k, across << k, down << k, side) for k in range(4)], 0)
