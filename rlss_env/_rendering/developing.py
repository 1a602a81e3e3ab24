"""From light to pixels: the exposure, the tone curve, and what is drawn at a fixed brightness."""

from typing import NamedTuple

import numpy as np

from rlss_env._rendering.lighting import Lighting
from rlss_env._rendering.materials import GLOWING, Materials
from rlss_env._rendering.sights import Sight

_LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
# After exposure, the typical pixel has at most the first brightness, and all but 3 % of pixels at most the second.
_TYPICAL, _BRIGHT = 0.42, 1.8
_STEPS = np.linspace(0, 1, 4096)
_SRGB = np.rint(255 * np.where(_STEPS < 0.0031308, 12.92 * _STEPS, 1.055 * _STEPS ** (1 / 2.4) - 0.055)).astype(
    np.uint8
)
_ZENITH, _HORIZON, _TREES, _LAWN, _NIGHT = np.array(
    [(0.5, 0.85, 1.7), (1.5, 1.65, 1.8), (0.26, 0.4, 0.24), (0.5, 0.66, 0.34), (0.006, 0.01, 0.028)], np.float32
)[..., None]


class Overlay(NamedTuple):
    """The outdoors and lit shades are far brighter than a room, so they are painted in after exposure.

    `cover` is their share of each pixel, and `color` is already multiplied by it. `veil` is the haze of glass.
    """

    cover: np.ndarray
    color: np.ndarray
    veil: np.ndarray


def _outdoors(directions: np.ndarray, day: float) -> np.ndarray:
    """A sky, a hazy line of trees and a lawn."""
    x, y, z = directions
    around, up = np.arctan2(x, y), z / (np.hypot(x, y) + 1e-6)
    crowns = 0.05 + 0.02 * np.sin(5 * around) + 0.022 * np.abs(np.sin(13 * around)) + 0.008 * np.sin(61 * around)
    sky = _HORIZON + (_ZENITH - _HORIZON) * np.clip(2.2 * up, 0, 1)
    land = _TREES * (1 + 3 * np.clip(up, -0.1, 0.1)) + (_LAWN - _TREES) * np.clip(-30 * up - 2, 0, 1)
    return (land + (sky - land) * np.clip((up - crowns) * 70, 0, 1)) * np.float32(day) + _NIGHT


def overlay_of(sight: Sight, veil: np.ndarray, materials: Materials, lighting: Lighting) -> Overlay:
    is_out, color = sight.parts < 0, np.zeros_like(sight.albedo)
    is_lit = (materials.kinds.take(sight.parts) == GLOWING) & lighting.lamp_color.any()
    color[:, is_out] = _outdoors(sight.directions[:, is_out], lighting.day)
    facing = np.abs((sight.normals[:, is_lit] * sight.directions[:, is_lit]).sum(0))
    color[:, is_lit] = (
        (0.9 + 1.3 * facing)
        * sight.albedo[:, is_lit]
        * (lighting.lamp_color / (lighting.lamp_color.max() + 1e-9))[:, None]
    )
    return Overlay((is_out | is_lit).astype(np.float32), color, veil)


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
    """The tone curve is straight in the shadows, and rolls off towards white. `exposure` has a factor a colour."""
    color = light * exposure.astype(np.float32)[:, None] * (1 - overlay.cover) + overlay.color
    color += (np.array([[0.7], [0.85], [0.9]], np.float32) - color) * overlay.veil * np.float32(0.6)
    return srgb(color / np.sqrt(1 + color * color), size)
