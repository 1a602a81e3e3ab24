"""What a bundle of rays sees: the first surface for the labels, and what lies behind glass or in a mirror."""

from typing import NamedTuple

import numpy as np

from rlss_env._rendering.cameras import Camera
from rlss_env._rendering.materials import GLASS, MIRROR, Materials
from rlss_env._rendering.tracing import World

_MOST_PANES = 6


class Sight(NamedTuple):
    """Each array has a column for each ray. `points` and `directions` are in the world's frame, as are `normals`."""

    parts: np.ndarray
    distance: np.ndarray
    points: np.ndarray
    directions: np.ndarray
    normals: np.ndarray
    albedo: np.ndarray
    faces: np.ndarray
    uv: np.ndarray


def sight_along(
    world: World, materials: Materials, origins: np.ndarray, directions: np.ndarray, spread: float
) -> Sight:
    hits = world.cast(origins, directions)
    (normals, uv), parts = world.surfaces(hits, directions), world.part_of_face.take(hits.face)
    ways = directions.T.copy()
    points = ways * hits.distance + origins.T.reshape(3, -1)
    albedo = materials.albedo(parts, uv, hits.distance * spread)
    return Sight(parts, hits.distance, points, ways, normals, albedo, hits.face, uv)


def first_sight(
    world: World,
    materials: Materials,
    camera: Camera,
    shift: tuple[float, float] = (0, 0),
    lens: tuple[float, float] = (0, 0),
) -> Sight:
    """`shift` moves each ray within its pixel, and `lens` within the aperture."""
    directions, start = camera.directions(shift), np.array([*lens, 0], np.float32) * np.float32(camera.aperture)
    directions -= start / np.float32(camera.focus)
    eye = (camera.eye + start @ camera.turn - world.origin).astype(np.float32)
    spread = float((1 if any(shift) else 2) / camera.K[0, 0])
    return sight_along(world, materials, eye, directions @ camera.turn.astype(np.float32), spread)


def last_sight(world: World, materials: Materials, camera: Camera, first: Sight) -> tuple[Sight, np.ndarray]:
    """Follow rays through glass and off mirrors. Also returns how much the glass hides of what they then see."""
    last, clear = Sight(*(each.copy() for each in first)), np.ones(len(first.parts), np.float32)
    rays = np.arange(len(clear))
    for _ in range(_MOST_PANES):
        kinds = materials.kinds.take(last.parts[rays])
        rays, is_mirror = rays[(goes_on := (kinds == GLASS) | (kinds == MIRROR))], kinds[goes_on] == MIRROR
        if not len(rays):
            break
        ways, normals = last.directions[:, rays], last.normals[:, rays]
        facing = (ways * normals).sum(0)
        # Glass reflects more at a grazing angle, which draws the outline of a wine glass.
        haze = 0.12 + (1 - np.abs(facing) / np.linalg.norm(ways, axis=0)) ** 4
        ways -= 2 * is_mirror * facing * normals
        clear[rays] *= np.where(is_mirror, 1, 1 - haze * materials.opacity.take(last.parts[rays]))
        starts = last.points[:, rays] + np.where(is_mirror, np.float32(2e-4), np.float32(-2e-4)) * normals
        for old, new in zip(
            last, sight_along(world, materials, starts.T, ways.T, float(2 / camera.K[0, 0])), strict=True
        ):
            old[..., rays] = new
    return last, 1 - clear
