"""The light and shade that normal maps add. It is laid over the picture, as a denoiser would smooth it away."""

import numpy as np

from rlss_env._rendering.lighting import Source
from rlss_env._rendering.materials import Materials
from rlss_env._rendering.sights import Sight
from rlss_env._rendering.tracing import World

# The share of the light that comes straight from the brightest sources, and how many of them count.
_DIRECT, _MOST_SOURCES = 0.9, 2


def relief_shading(
    world: World, materials: Materials, sight: Sight, sources: list[Source], shares: np.ndarray, spread: float
) -> np.ndarray:
    """A factor for each ray's light. `spread` is the angle that a ray stands for."""
    factors, rays = np.ones(len(sight.parts), np.float32), np.flatnonzero(materials.reliefs.take(sight.parts))
    slopes = materials.slopes(sight.parts[rays], sight.uv.take(rays, 1), sight.distance[rays] * np.float32(spread))
    lean = (world.texture_axes.take(sight.faces[rays], 2) * slopes[:, None]).sum(0)
    points, brightest = sight.points.take(rays, 1), np.argsort(-shares)[:_MOST_SOURCES]
    for index in brightest:
        way = sources[index].position.astype(np.float32)[:, None] - points
        weight = np.float32(_DIRECT * shares[index] / (shares[brightest].sum() + 1e-9))
        factors[rays] += weight * (lean * way).sum(0) / np.sqrt((way * way).sum(0) + 0.01)
    return factors.clip(0.5, 1.4)
