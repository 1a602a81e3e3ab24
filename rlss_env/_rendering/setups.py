"""A house's materials and lights under one set of settings, and the light that a camera gets from them."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rlss_env._meshes import UP
from rlss_env._rendering.cameras import Camera
from rlss_env._rendering.developing import Overlay, balance_for, exposure_for, overlay_of, relief_shading
from rlss_env._rendering.draft import draft_light
from rlss_env._rendering.lighting import lighting_of, shares
from rlss_env._rendering.materials import Materials, looks_of
from rlss_env._rendering.path_tracing.scene import PathTracer, denoised
from rlss_env._rendering.settings.reading import Settings
from rlss_env._rendering.sights import Sight, first_sight, last_sight
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.free_space import FreeSpace

# Four places in a pixel, on a turned grid. The denoiser's guides are their mean, so that its edges are smooth.
_SHIFTS = ((-0.125, -0.375), (0.375, -0.125), (0.125, 0.375), (-0.375, 0.125))
_PROBES = 300


class Negative(NamedTuple):
    """The light that reaches each pixel, as three rows, and the exposure that suits it, for each colour."""

    light: np.ndarray
    overlay: Overlay
    exposure: np.ndarray


class Setup:
    def __init__(self, world: World, space: FreeSpace, settings: Settings, seed: str) -> None:
        self.world, self.settings = world, settings
        self.materials = Materials(looks_of(world, settings, seed))
        self.lighting = lighting_of(world, space, settings, seed)

    @cached_property
    def tracer(self) -> PathTracer:
        return PathTracer(self.world, self.materials, self.lighting)

    def _probes(self, camera: Camera, first: Sight) -> np.ndarray:
        """Some points just off the surfaces in view, and the eye."""
        rays = np.linspace(0, len(first.parts) - 1, _PROBES).astype(int)
        points = (first.points[:, rays] + 0.02 * first.normals[:, rays]).T[first.parts[rays] >= 0]
        return np.vstack([points, np.tile(camera.eye - self.world.origin, (_PROBES // 10, 1))])

    def _overlaid(self, camera: Camera, first: Sight, found: np.ndarray) -> tuple[Sight, Overlay]:
        last, veil = last_sight(self.world, self.materials, camera, first)
        relief = relief_shading(self.world, self.materials, last, self.lighting.sources, found, 2 / camera.K[0, 0])
        return last, overlay_of(last, veil, relief, self.materials, self.lighting)

    def guides(self, camera: Camera, found: np.ndarray) -> tuple[np.ndarray, np.ndarray, Overlay]:
        """The albedo, the normals and the overlay, each averaged over the pixel and the aperture.

        `found` has the sources' `shares`.
        """
        count, totals = 16 if camera.f_stop else 4, [np.float32(0)] * 6
        for k in range(count):
            radius, angle = math.sqrt((k + 0.5) / count), 2.39996 * k
            first = first_sight(
                self.world, self.materials, camera, _SHIFTS[k % 4], (radius * math.cos(angle), radius * math.sin(angle))
            )
            last, seen = self._overlaid(camera, first, found)
            layers = last.albedo, last.normals, *seen
            totals = [total + layer / count for total, layer in zip(totals, layers, strict=True)]
        albedo, normals, *overlay = map(np.asarray, totals)
        return albedo, normals, Overlay(*overlay)

    def shares(self, camera: Camera, first: Sight) -> np.ndarray:
        return shares(self.world, self.lighting.sources, self._probes(camera, first))

    def _outdoors(self, camera: Camera, first: Sight) -> float:
        """A room whose ceiling is hidden is still indoors."""
        if not self.settings["ceilings"]:
            return 0.0
        probes = self._probes(camera, first)
        return float(np.mean(self.world.cast(probes, np.tile(UP, (len(probes), 1))).face < 0))

    def aim(self, camera: Camera, first: Sight) -> None:
        probes = self._probes(camera, first)
        hits = self.world.cast(probes, np.tile(self.lighting.to_sun, (len(probes), 1)))
        is_sunlit = (hits.face < 0) | (self.materials.opacity.take(self.world.part_of_face.take(hits.face)) < 1)
        self.tracer.aim(self.shares(camera, first), bool(is_sunlit.any()))

    def negative(self, camera: Camera, first: Sight, seed: int) -> Negative:
        found = self.shares(camera, first)
        if self.settings["quality"] == "draft":
            last, overlay = self._overlaid(camera, first, found)
            albedo = last.albedo
            light = draft_light(last, self.materials, self.lighting, found, self._outdoors(camera, first), camera.size)
        else:
            self.aim(camera, first)
            noisy = self.tracer.light(camera, self.settings["samples"], seed)
            albedo, normals, overlay = self.guides(camera, found)
            guides = (np.ascontiguousarray(each.T).reshape(noisy.shape) for each in (albedo, normals))
            light = denoised(noisy, *guides).reshape(-1, 3).T
        counts = (overlay.cover == 0) & (first.parts >= 0)
        balance = balance_for(light[:, ::7] * counts[::7], albedo[:, ::7] * counts[::7], self.lighting.mixed(found))
        return Negative(light, overlay, exposure_for(light, counts) * balance)
