"""House plants. Each of the twelve styles is one of six kinds, in one of three pots."""

import math

import numpy as np

from rlss_env._meshes import solids
from rlss_env._meshes.kit import Kit, Z, around

# The width of a leaf along its length.
_OVAL, _HEART, _BLADE = (0.05, 0.85, 1.0, 0.6, 0.02), (0.4, 1.0, 0.9, 0.5, 0.02), (0.5, 0.9, 1.0, 0.7, 0.03)
_GOLDEN = 2.39996


def _arcs(roots: np.ndarray, yaw: np.ndarray, rise: np.ndarray, length: np.ndarray, droop: float) -> np.ndarray:
    """Five points along each curve. It sets out at the angle `rise`, and turns down by `droop`, both in radians."""
    angles = rise[:, None] - droop * np.linspace(0, 1, 4)
    steps = np.stack([np.cos(angles) * np.sin(yaw)[:, None], np.cos(angles) * np.cos(yaw)[:, None], np.sin(angles)], -1)
    return roots.reshape(-1, 1, 3) + np.pad(steps.cumsum(1), ((0, 0), (1, 0), (0, 0))) * length[:, None, None] / 4


def _leaves(k: Kit, look: str, ribs: np.ndarray, width: float, outline: tuple[float, ...]) -> None:
    """A leaf along each rib, `width` as wide as it is long, and folded a little."""
    chord = ribs[:, -1] - ribs[:, 0]
    lean = np.array([[k.rng.gauss(0, 0.35), k.rng.gauss(0, 0.35), 1] for _ in ribs])
    side = solids.unit(solids.cross(chord, lean))[:, None]
    half = width / 2 * np.linalg.norm(chord, axis=1)[:, None, None] * np.array(outline)[:, None]
    fold = 0.3 * solids.unit(solids.cross(side, chord[:, None]))
    points = np.stack([ribs + half * (fold - side), ribs, ribs + half * (fold + side)], 2)
    k.add("leaves", look, solids.patches(points, points[..., :2] + points[..., 2:]))


def _stalks(
    k: Kit, soil: float, count: int, spread: float, droop: float, radius: float, reach: float = 1
) -> np.ndarray:
    """The outer ones are shorter, and lean by up to `spread` radians."""
    share, yaw = np.linspace(0.05, 1, count), _GOLDEN * np.arange(count)
    roots = np.column_stack([0.25 * k.x * share * np.sin(yaw), 0.25 * k.x * share * np.cos(yaw), np.full(count, soil)])
    length = reach * (k.h - soil) * (1 - 0.5 * share) * [k.rng.uniform(0.8, 1.05) for _ in share]
    slim = min(1.3 * k.x / (k.h - soil), 1)
    stalks = _arcs(roots, yaw, math.pi / 2 - slim * spread * share, length, slim * droop)
    if radius:
        # Each is a ribbon, folded along its middle, so that it shows from any side.
        points = stalks[:, :, None] + radius * np.array([(-1, -1, 0), (0, 1, 0), (1, -1, 0)])
        k.add("stalks", "young_leaf", solids.patches(points, points[..., :2]))
    return stalks


def _sprigs(k: Kit, roots: np.ndarray, length: float, droop: float) -> np.ndarray:
    """The ribs of leaves that grow from these points, mostly outwards."""
    yaw, rise, size = np.array(
        [[k.rng.gauss(0, 1), k.rng.uniform(-0.3, 0.9), k.rng.uniform(0.7, 1.1)] for _ in roots]
    ).T
    return _arcs(roots, yaw + np.arctan2(roots[:, 0], roots[:, 1]), rise, length * size, droop)


def _along(stalks: np.ndarray, shares: np.ndarray) -> np.ndarray:
    weights = np.maximum(1 - np.abs(4 * shares[:, None] - np.arange(5)), 0)
    return (weights @ stalks).reshape(-1, 3)


def _broad_leaved(k: Kit, soil: float) -> None:
    tips = _stalks(k, soil, 20, 0.55, 0.25, 0.003, 0.9)[:, -1]
    _leaves(k, "foliage", _sprigs(k, tips, 0.95 * k.x, 1.2), 0.75, _HEART)


def _snake_plant(k: Kit, soil: float) -> None:
    blades = _stalks(k, soil, 18, 0.4, 0.25, 0)
    _leaves(k, "foliage", blades[::2], 0.17, _BLADE)
    _leaves(k, "young_leaf", blades[1::2], 0.15, _BLADE)


def _palm(k: Kit, soil: float) -> None:
    stalks, count = _stalks(k, soil, 9, 0.45, 0.8, 0.002), 7
    roots, chords = _along(stalks, np.linspace(0.35, 1, count)), np.repeat(stalks[:, -1] - stalks[:, 0], count, 0)
    lengths = np.tile(np.linspace(1.0, 0.6, count), len(stalks)) * k.x
    for side in (-0.9, 0.9):
        yaw = np.arctan2(chords[:, 0], chords[:, 1]) + side
        _leaves(k, "foliage", _arcs(roots, yaw, np.full(len(yaw), 0.6), lengths, 1.0), 0.23, _OVAL)


def _bush(k: Kit, soil: float) -> np.ndarray:
    stalks = _stalks(k, soil, 12, 0.6, 0.25, 0.002)
    ribs = _sprigs(k, _along(stalks, np.linspace(0.3, 1, 8)), 0.6 * k.x, 0.9)
    _leaves(k, "foliage", np.delete(ribs, np.s_[::4], 0), 0.55, _OVAL)
    _leaves(k, "young_leaf", ribs[::4], 0.55, _OVAL)
    return stalks[:, -1]


def _flowering(k: Kit, soil: float) -> None:
    heads = np.repeat(_bush(k, soil)[:8], 5, 0) + np.array([0, 0, 0.1 * k.x])
    petals = _arcs(heads, math.tau / 5 * np.arange(40), np.full(40, 0.9), np.full(40, 0.2 * k.x), 1.2)
    _leaves(k, "petal", petals, 0.9, _OVAL)


def _dragon_tree(k: Kit, soil: float) -> None:
    for x, share in ((-0.15, 0.62), (0.2, 0.3)):
        crown = (x * k.x, x * k.x, soil + share * (k.h - soil))
        k.pipe("stalks", "cardboard", [(x * k.x / 2, 0, soil), crown], 0.05 * k.x)
        ribs = _arcs(
            np.array(crown), _GOLDEN * np.arange(32), np.linspace(0.2, 1.6, 32), np.full(32, 0.4 * (k.h - soil)), 0.9
        )
        _leaves(k, "foliage", ribs, 0.13, _BLADE)


def _sketch(k: Kit, soil: float) -> None:
    """A few leaves that arch outwards. The first share `stalk` of each is bare."""
    count, width, stalk = ((18, 0.3, 0.42), (22, 0.13, 0.05), (30, 0.2, 0.5))[k.style // 4]
    t = np.concatenate([[0.0], np.linspace(stalk, 1, 6)])
    half = np.maximum(width * k.x * np.array([0.0, 0.0, 0.75, 1.0, 0.9, 0.55, 0.0]), 0.002)
    for index in range(count):
        share = (index + 0.5) / count
        y, z = k.x * (1.05 - 0.6 * share**2) * t**1.7, soil + (k.h - soil / 0.9) * (0.3 + 0.7 * share) * np.sin(t * 1.9)
        rows = [np.column_stack([side * half, y, z + 0.3 * half * abs(side)]) for side in (-1, 0, 1)]
        with k.turned(Z, 137.5 * index):
            k.add("leaves", "leaf", solids.sheet(np.stack(rows, 1)))


_KINDS = _broad_leaved, _snake_plant, _palm, _bush, _flowering, _dragon_tree


def plant(k: Kit) -> None:
    pot, radius = min(0.36 * k.h, 0.34 if k.is_sketch else 1.1 * k.x), 0.6 * k.x
    look = ("ceramic", "terracotta", "wicker")[k.style // 4]
    profile = [(0, 0), (0.75 * radius, 0), (radius, pot), (0.9 * radius, pot), (0.88 * radius, 0.9 * pot)]
    k.lathe("pot", look, profile)
    k.lathe("soil", "soil", [(0.89 * radius, 0.9 * pot), (0, 0.92 * pot)])
    k.solid(around(0, 1.5 * radius), around(0, 1.5 * radius), (0, pot))
    if k.is_sketch:
        _sketch(k, 0.9 * pot)
        return
    lip = 0.8 * pot
    k.lathe("pot", look, [(0.94 * radius, lip), (1.06 * radius, lip), (1.09 * radius, pot), (radius, pot)])
    k.lathe("pot", look, [(0.9 * radius, 0), (1.02 * radius, 0.12 * pot), (0.96 * radius, 0.12 * pot), (0, 0.02 * pot)])
    with k.inside_the_box():
        _KINDS[k.style % len(_KINDS)](k, 0.9 * pot)


pot_plant = plant
