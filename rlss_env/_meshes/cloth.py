"""Meshes of what is soft: draped and hanging cloth, pillows and upholstery."""

import math
from collections.abc import Callable
from random import Random

import numpy as np

from rlss_env._meshes.solids import Mesh, Span, Vector, joined, patches, skin

# A height for each point of a plane.
Field = Callable[[np.ndarray, np.ndarray], np.ndarray]
# The distance between a cloth's points, and the radius with which it bends over an edge.
_STEP, _BEND = 0.045, 0.06


def eased(values: np.ndarray) -> np.ndarray:
    """A smooth step from 0 to 1."""
    share = np.clip(values, 0, 1)
    return share * share * (3 - 2 * share)


def rumples(rng: Random, size: float, count: int = 5) -> Field:
    """Ridges from 0 to about 1, some `size` metres apart, that wander and fade out."""
    waves = [
        (rng.uniform(0, math.pi), rng.uniform(1.6, 4) / size, rng.uniform(0, 9), rng.uniform(0, 9))
        for _ in range(count)
    ]

    def heights(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        total = np.zeros_like(x)
        for angle, rate, first, second in waves:
            across = rate * (x * math.cos(angle) + y * math.sin(angle))
            along = rate * (y * math.cos(angle) - x * math.sin(angle))
            ridge = np.sin(across + first + 0.7 * np.sin(0.6 * along + second)) ** 6
            total += np.square(ridge * eased(0.3 + np.sin(0.55 * along + 0.4 * across + first + second)))
        return np.sqrt(total + 0.02)

    return heights


def draped(
    top: tuple[Span, Span, float], hang: float, ends: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]], lift: Field
) -> Mesh:
    """A cloth over the top of a block, which falls in folds by `hang` down its sides and its front.

    `ends` gives the y at which it begins and ends for each x. Both ends are tucked in. `lift` raises it off the top.
    """
    (left, right), (_, front), height = top
    over = hang - 0.43 * _BEND
    across = np.linspace(left - over, right + over, round((right - left + 2 * over) / _STEP) + 2)
    first, last = ends(across)
    last = np.minimum(last, front + over)
    rows = np.linspace(0, 1, round(float((last - first).max()) / _STEP) + 3)
    u, v = np.broadcast_arrays(across, first + (last - first) * np.r_[0, 0.2 * rows[1], rows[1:]][:, None])
    x, y = u.clip(left + _BEND, right - _BEND), np.minimum(v, front - _BEND)
    past = np.hypot(u - x, v - y) + 1e-9
    angle = np.minimum(past / _BEND, math.pi / 2)
    drop = np.minimum(_BEND * (1 - np.cos(angle) - angle) + past, 1.15 * hang)
    folds = 0.5 + 0.5 * np.sin(21 * (u + v) + 2.5 * np.sin(7 * v - 5 * u))
    reach = (_BEND * np.sin(angle) - 0.03 * folds * eased(1.3 * drop / hang)) / past
    z = height - drop + lift(u, v)
    z[0] -= 0.03
    z[-1] -= 0.02 * (drop[-1] < _BEND)
    return patches(np.stack([x + (u - x) * reach, y + (v - y) * reach, z], -1), np.stack([u, v], -1))


def hanging(xs: Span, y: Span, top: float, hems: Span, rng: Random) -> Mesh:
    """A towel over a bar. It fills the span `y`, and its back and its front end at the heights `hems`."""
    radius, centre, across = (y[1] - y[0]) / 2, (y[0] + y[1]) / 2, np.linspace(-1, 1, 13)
    arc = [(math.cos(a), top - radius + radius * math.sin(a)) for a in np.linspace(math.pi, 0, 5)]
    back, front = (np.linspace(top - radius, hem, 5)[1:] for hem in hems)
    side, z = np.array([*((-1, z) for z in back[::-1]), *arc, *((1, z) for z in front)]).T[..., None]
    fall = (top - z) / (top - min(hems))
    waves = 0.5 + 0.5 * np.sin(rng.uniform(6, 9) * across + rng.uniform(0, 6) + 1.5 * fall)
    x = (xs[0] + xs[1]) / 2 + (xs[1] - xs[0]) / 2 * across * (1 - 0.07 * fall)
    points = np.stack([x, centre + side * radius * (1 - 0.5 * waves * np.sqrt(fall)), z + 0.012 * waves * fall], -1)
    return patches(points, np.stack([x, side * (top - z) + 0 * x], -1)).two_sided()


def pillow(center: Vector, half: Vector, rng: Random) -> Mesh:
    """It is plump in the middle. Its sides are drawn in between its corners, and pucker."""
    steps = np.sin(np.linspace(-1, 1, 13) * math.pi / 2)
    u, v = np.meshgrid(steps, steps)
    plump = ((1 - u * u) * (1 - v * v)).clip(0) ** 0.38
    plump *= 1 - 0.3 * rumples(rng, 0.8, 4)(u, v).clip(0, 1) * (0.3 + np.maximum(u * u, v * v))
    x, y = half[0] * u * (0.93 + 0.07 * v * v), half[1] * v * (0.93 + 0.07 * u * u)
    upper, uv = np.stack([x, y, half[2] * plump / plump.max()], -1), np.stack([x, y], -1)
    return joined([patches(upper + center, uv), patches((upper * (1, 1, -1))[::-1] + center, uv[::-1])])


def padded(half: Vector, radius: float, crown: float, rng: Random) -> Mesh:
    """A cushion about the origin, with round corners. Its top falls by `crown` to its edges, and is a little dented."""
    x, y, z = half
    radius = min(radius, 0.95 * min(half))
    crown, arc = min(crown, z - radius / 2), np.radians([0, 30, 60, 90])
    quarter = [(1, 0, 0), (1, 0.55, 0), *((1, 1, a) for a in arc), (0.55, 1, arc[-1]), (0, 1, arc[-1])]
    a, b, angle = np.array(quarter).T
    inner, out = np.column_stack([a * (x - radius), b * (y - radius)]), np.column_stack([np.cos(angle), np.sin(angle)])
    inner, out = (
        np.concatenate([(each * sign)[:: sign[0] * sign[1]][:-1] for sign in ((1, 1), (-1, 1), (-1, -1), (1, -1))])
        for each in (inner, out)
    )
    edge = z - crown - radius / 2
    rows: list[Vector] = [
        (0, 0, -z),
        (1, 0, -z),
        (1, 0.7, 0.3 * radius - z),
        (1, 1, min(radius - z, edge)),
        (1, 1, edge),
    ]
    rows += [
        (1, 0.75, edge + 0.33 * radius),
        (1, 0, z - crown),
        *((k, 0, z - crown * k**3) for k in (0.8, 0.55, 0.3, 0)),
    ]
    rings = np.array([np.column_stack([k * inner + radius * j * out, np.full(len(out), h)]) for k, j, h in rows])
    rings[6:, :, 2] -= 0.4 * crown * rumples(rng, 0.3, 3)(rings[6:, :, 0], rings[6:, :, 1]).clip(0, 1)
    return skin(rings)
