"""From light to pixels: the exposure, the tone curve, and what is drawn at a fixed brightness."""

from typing import NamedTuple

import numpy as np

from rlss_env._meshes import on_screen
from rlss_env._rendering.lighting import Lighting, Source
from rlss_env._rendering.materials import GLOWING, SCREEN, Materials
from rlss_env._rendering.outdoors import outdoors
from rlss_env._rendering.sights import Sight
from rlss_env._rendering.tracing import World

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
# After exposure, the typical pixel has at most the first brightness, and all but 3 % of pixels at most the second.
_TYPICAL, _BRIGHT = 0.4, 2.2
_SRGB = np.rint(255 * on_screen(np.linspace(0, 1, 4096))).astype(np.uint8)
# The power of the tone curve, which turns about a middle grey.
_CONTRAST, _GREY = 1.25, 0.3
# The share of the light that comes straight from the brightest sources, and how many of them count.
_DIRECT, _MOST_SOURCES = 0.9, 2


class Overlay(NamedTuple):
    """The outdoors, lit shades and screens are painted in after exposure, so that they never burn out.

    `cover` is their share of each pixel, and `color` is already multiplied by it. `veil` is the haze of glass.
    `relief` is the factor that normal maps put on the light.
    """

    cover: np.ndarray
    color: np.ndarray
    veil: np.ndarray
    relief: np.ndarray


def overlay_of(sight: Sight, veil: np.ndarray, relief: np.ndarray, materials: Materials, lighting: Lighting) -> Overlay:
    is_out, color = sight.parts < 0, np.zeros_like(sight.albedo)
    kinds = materials.kinds.take(sight.parts)
    is_lit, is_screen = (kinds == GLOWING) & lighting.lamp_color.any(), kinds == SCREEN
    color[:, is_screen] = 1.4 * sight.albedo[:, is_screen] + 0.02
    if is_out.any():
        color[:, is_out] = outdoors(lighting.seed, sight.directions[:, is_out], lighting.day)
    facing = np.abs((sight.normals[:, is_lit] * sight.directions[:, is_lit]).sum(0))
    hue = lighting.lamp_color / (lighting.lamp_color.max() + 1e-9)
    color[:, is_lit] = (0.9 + 1.3 * facing) * sight.albedo[:, is_lit] * hue[:, None]
    return Overlay((is_out | is_lit | is_screen).astype(np.float32), color, veil, relief)


def exposure_for(light: np.ndarray, counts: np.ndarray) -> float:
    """The factor for the light, from a sample of the pixels that count."""
    brightness = (_LUMINANCE @ light[:, ::7])[counts[::7]]
    if not brightness.any():
        return 1.0
    typical = np.sqrt(brightness).mean() ** 2
    return float(
        max(min(_TYPICAL / typical, _BRIGHT / (np.percentile(brightness, 97) + 1e-9)), 0.55 * _TYPICAL / typical)
    )


def balance_for(light: np.ndarray, albedo: np.ndarray, lamps: np.ndarray) -> np.ndarray:
    """A factor for each colour. It takes out most of the cast that walls add, and keeps that of the `lamps`."""
    cast = (light.sum(1) + 1e-9) / (albedo.sum(1) + 1e-9) / (lamps + 0.02 * lamps.max() + 1e-9)
    factors = np.clip(cast / cast.mean(), 0.6, 1.6) ** -0.75
    return factors / (_LUMINANCE @ factors)


def srgb(color: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Three rows of linear colours from 0 to 1, as a picture."""
    return np.stack(_SRGB.take((color * 4095 + 0.5).astype(np.int32), mode="clip"), -1).reshape(size[1], size[0], 3)


def developed(light: np.ndarray, exposure: np.ndarray, overlay: Overlay, size: tuple[int, int]) -> np.ndarray:
    """The tone curve deepens the shadows, and rolls off towards white. `exposure` has a factor a colour."""
    color = light * (exposure / _GREY).astype(np.float32)[:, None] * overlay.relief
    color = color * (_GREY * np.maximum(_LUMINANCE @ color, 0) ** (_CONTRAST - 1) * (1 - overlay.cover)) + overlay.color
    color += (np.array([[0.7], [0.85], [0.9]], np.float32) - color) * overlay.veil * np.float32(0.6)
    return srgb(color / np.sqrt(1 + color * color), size)


def relief_shading(
    world: World, materials: Materials, sight: Sight, sources: list[Source], shares: np.ndarray, spread: float
) -> np.ndarray:
    """The factor that normal maps put on each ray's light. `spread` is the angle that a ray stands for.

    It is laid over the picture, as a denoiser would smooth it away.
    """
    factors, rays = np.ones(len(sight.parts), np.float32), np.flatnonzero(materials.reliefs.take(sight.parts))
    slopes = materials.slopes(sight.parts[rays], sight.uv.take(rays, 1), sight.distance[rays] * np.float32(spread))
    lean = (world.texture_axes.take(sight.faces[rays], 2) * slopes[:, None]).sum(0)
    points, brightest = sight.points.take(rays, 1), np.argsort(-shares)[:_MOST_SOURCES]
    for index in brightest:
        way = sources[index].position.astype(np.float32)[:, None] - points
        weight = np.float32(_DIRECT * shares[index] / (shares[brightest].sum() + 1e-9))
        factors[rays] += weight * (lean * way).sum(0) / np.sqrt((way * way).sum(0) + 0.01)
    return factors.clip(0.5, 1.4)
