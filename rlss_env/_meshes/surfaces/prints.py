"""The patterns of bed linen. Each says how much of a first and a second ink lies on each point of white cloth."""

from collections.abc import Callable

import numpy as np

from rlss_env._meshes.surfaces.noise import SIDE, billows, noise

_Inks = tuple[np.ndarray, np.ndarray]
_DOWN, _ACROSS = np.mgrid[:SIDE, :SIDE] / SIDE


def _cells(count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The distance and the angle from the middle of each cell of a staggered grid, and a random number for the cell."""
    (row, y), luck = np.divmod(_DOWN * count, 1), np.random.default_rng(count).random((count, count))
    column, x = np.divmod((_ACROSS * count + row / 2) % count, 1)
    luck = luck[row.astype(int), column.astype(int)]
    x, y = x - 0.4 - 0.2 * luck, y - 0.4 - 0.2 * (7 * luck % 1)
    return np.hypot(x, y), np.arctan2(x, y), luck


def _flowers() -> _Inks:
    far, angle, luck = _cells(6)
    petals = far < (0.24 + 0.1 * luck) * (0.6 + 0.5 * np.abs(np.sin(2.5 * angle + 9 * luck)))
    leaves = (billows(20, 14, 14) > 0.17) & (far > 0.3)
    return 0.85 * leaves + 0.9 * (far < 0.06), petals * (far > 0.06) * (0.5 + 1.5 * far)


def _tartan() -> _Inks:
    across, down = _ACROSS * 4 % 1, _DOWN * 4 % 1
    return 0.1 + 0.45 * (across < 0.5) + 0.45 * (down < 0.5), 0.8 * (
        (abs(across - 0.75) < 0.05) | (abs(down - 0.75) < 0.05)
    )


def _patchwork() -> _Inks:
    first, second, busy = np.random.default_rng(3).random((3, 4, 4))[
        :, (_DOWN * 4).astype(int), (_ACROSS * 4).astype(int)
    ]
    return first * (1 - 0.6 * (busy > 0.4) * (noise(21, 50, 50) > 0.2)), (second > 0.65) * (
        0.8 + 0.2 * noise(22, 60, 60)
    )


def _dots() -> _Inks:
    return 0.9 * (_cells(12)[0] > 0.2), 0 * _DOWN


PRINTS: dict[str, Callable[[], _Inks]] = {
    "plain": lambda: (0 * _DOWN + 0.95, 0 * _DOWN),
    "pale": lambda: (0.08 + 0.1 * (_ACROSS * 16 % 1 < 0.5), 0 * _DOWN),
    "stripes": lambda: (0.9 * (_ACROSS * 6 % 1 < 0.45), 0.9 * (abs(_ACROSS * 6 % 1 - 0.72) < 0.06)),
    "ticking": lambda: (0.1 + 0.8 * (_DOWN * 18 % 1 < 0.35), 0 * _DOWN),
    "gingham": lambda: (0.45 * (_ACROSS * 10 % 1 < 0.5) + 0.45 * (_DOWN * 10 % 1 < 0.5), 0 * _DOWN),
    "zigzag": lambda: (0.85 * ((_DOWN * 8 + abs(_ACROSS * 8 % 1 - 0.5)) % 1 < 0.6), 0 * _DOWN),
    "damask": lambda: (0.95 - 0.7 * (abs(billows(23, 7, 7) + billows(23, 7, 7)[:, ::-1]) < 0.11), 0 * _DOWN),
    "flowers": _flowers,
    "tartan": _tartan,
    "patchwork": _patchwork,
    "dots": _dots,
}


def printed(pattern: str, *inks: str) -> np.ndarray:
    """The cloth's colours, as a screen shows them. An ink is `rrggbb`."""
    cloth = np.full((SIDE, SIDE, 3), (0.95, 0.94, 0.91))
    for ink, amount in zip(inks, PRINTS[pattern](), strict=True):
        cloth += (np.array(list(bytes.fromhex(ink))) / 255 - cloth) * np.clip(amount, 0, 1)[..., None]
    return cloth
