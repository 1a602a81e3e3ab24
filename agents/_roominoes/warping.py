"""A map from one room to another: a correspondence of their outlines, and mean value coordinates inside (section 6)."""

import numpy as np

from agents._roominoes.library import Ring, Shape

_SAMPLES, _FINER, _LONGEST_STEP = 48, 2, 7
_ELASTICITY, _NORMAL, _CORNER, _PORTAL, _PLACE = 0.06, 1.0, 0.5, 0.3, 2.0


def _samples(shape: Shape, count: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Even steps of u, with the nearest moved onto each corner. Also which are corners, and which lie in a portal."""
    u, is_corner = np.arange(count) / count, np.zeros(count, bool)
    nearest = np.minimum(np.rint(shape.ring.starts[:-1] * count).astype(int), count - 1)
    u[nearest], is_corner[nearest] = shape.ring.starts[:-1], True
    gaps = np.abs((u[:, None] - shape.portals[:, 0] + 0.5) % 1 - 0.5)
    return u, is_corner, (gaps < shape.portals[:, 1] / 2).any(1)


def _in_bounds(ring: Ring, u: np.ndarray) -> np.ndarray:
    return ring.at(u) / np.ptp(ring.corners, axis=0)


class Warp:
    """The correspondence keeps its order. It spreads evenly, and matches directions, corners and portals."""

    def __init__(self, source: Shape, target: Shape) -> None:
        self.source, self.target, count = source.ring, target.ring, _SAMPLES * _FINER
        (u, corners, portals), (v, their_corners, their_portals) = _samples(source, _SAMPLES), _samples(target, count)
        costs = _NORMAL * (1 - np.cos(source.ring.heading(u + 1e-6)[:, None] - target.ring.heading(v + 1e-6))) / 2
        costs += _PORTAL * (portals[:, None] != their_portals) - _CORNER * (corners[:, None] & their_corners)
        costs += _PLACE * ((_in_bounds(source.ring, u)[:, None] - _in_bounds(target.ring, v)) ** 2).sum(2)
        # Dynamic programming over the target's samples, unrolled so that the start may slide either way.
        unrolled, steps = np.arange(-count // 4, count + count // 4), np.arange(_LONGEST_STEP + 1)
        before, stretch = np.arange(len(unrolled))[:, None] - steps, _ELASTICITY * (steps - _FINER) ** 2
        totals, choices = np.where(unrolled < count // 4, costs[0, unrolled % count], np.inf), []
        for row in costs[1:, unrolled % count]:
            options = np.where(before >= 0, totals[before], np.inf) + stretch
            choices.append(options.argmin(1))
            totals = options.min(1) + row
        path = [int(totals.argmin())]
        for choice in reversed(choices):
            path.append(path[-1] - choice[path[-1]])
        indices = unrolled[path[::-1]]
        self._u, self._v = u, v[indices % count] + indices // count
        self.cage, self.moved_cage = source.ring.at(u), target.ring.at(self._v)

    def along(self, points: np.ndarray) -> np.ndarray:
        """The target's u for points on or near the source's outline."""
        return np.interp(self.source.u_of(points), [*self._u, 1], [*self._v, self._v[0] + 1])

    def inside(self, points: np.ndarray) -> np.ndarray:
        """Mean value coordinates (Floater, 2003), in the form that also holds where the cage is not convex."""
        spokes = self.cage - points[:, None]
        after, radii = np.roll(spokes, -1, 1), np.linalg.norm(spokes, axis=2) + 1e-9
        halves = (spokes[..., 0] * after[..., 1] - spokes[..., 1] * after[..., 0]) / (
            radii * np.roll(radii, -1, 1) + (spokes * after).sum(2) + 1e-9
        )
        weights = (halves + np.roll(halves, 1, 1)) / radii
        return weights @ self.moved_cage / (weights.sum(1, keepdims=True) + 1e-300)
