"""Boxes that follow the shape of any mesh, so that a chair still fits under a user's table."""

from collections.abc import Iterator

import numpy as np

from rlss_env._meshes.model import Collider
from rlss_env._meshes.solids import Mesh, cross

_CELLS, _LAYERS, _SAMPLES = 10, 12, 40_000
# Heights that differ by less than this share of the model's height count as one level.
_LEVEL = 0.004
_Run = tuple[float, float]


def _points(mesh: Mesh) -> np.ndarray:
    """Points spread evenly over the surface."""
    corners, rng = mesh.vertices[mesh.faces], np.random.default_rng(0)
    areas = np.linalg.norm(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) + 1e-30
    chosen = corners[rng.choice(len(areas), _SAMPLES, p=areas / areas.sum())]
    return np.concatenate([np.einsum("nk,nkd->nd", rng.dirichlet((1, 1, 1), _SAMPLES), chosen), corners.reshape(-1, 3)])


def _runs(heights: np.ndarray) -> Iterator[_Run]:
    """The solid stretches of a column. Only tops are exact, as things rest on those."""
    heights = np.sort(heights)
    for run in np.split(heights, np.flatnonzero(np.diff(heights) > 1.5 / _LAYERS) + 1):
        top = round(float(run[-1]) / _LEVEL) * _LEVEL
        yield max(min(float(np.floor(run[0] * 4 * _LAYERS)) / (4 * _LAYERS), top - _LEVEL), 0.0), max(top, _LEVEL)


def colliders_of(mesh: Mesh) -> tuple[Collider, ...]:
    """A grid of columns, in which equal neighbours are merged into rectangles."""
    points = _points(mesh)
    low, size = points.min(0), np.maximum(np.ptp(points, axis=0), 1e-9)
    points = (points - low) / size
    cells = np.minimum((points[:, :2] * _CELLS).astype(int), _CELLS - 1) @ (_CELLS, 1)
    grids: dict[_Run, np.ndarray] = {}
    for cell in np.unique(cells):
        for run in _runs(points[cells == cell, 2]):
            grids.setdefault(run, np.zeros((_CELLS + 1, _CELLS + 1), bool))[divmod(cell, _CELLS)] = True
    boxes = []
    for (bottom, top), grid in grids.items():
        while grid.any():
            x0, y0 = np.argwhere(grid)[0]
            y1 = y0 + grid[x0, y0:].argmin()
            x1 = x0 + grid[x0:, y0:y1].all(1).argmin()
            grid[x0:x1, y0:y1] = False
            ends = low + size * np.array([(x0 / _CELLS, y0 / _CELLS, bottom), (x1 / _CELLS, y1 / _CELLS, top)])
            boxes.append(Collider("box", tuple(ends.mean(0).tolist()), tuple(((ends[1] - ends[0]) / 2).tolist())))
    return tuple(boxes)
