"""A physically based material, in glTF's terms."""

from typing import NamedTuple

import numpy as np

Color = tuple[float, float, float]


class Look(NamedTuple):
    """`color` is linear, and multiplies the `texture`: a pattern's name, or a PNG from a user's model.

    The texture repeats every `period` metres. `glow` is the share of its colour that it gives off as light:
    all of it for a lamp, and less for a screen.
    Where the texture's alpha is under `cutoff`, there is no surface.
    """

    name: str
    color: Color
    roughness: float = 0.6
    metalness: float = 0.0
    texture: str | bytes | None = None
    period: float = 1.0
    opacity: float = 1.0
    glow: float = 0.0
    cutoff: float = 0.0
    is_two_sided: bool = False


def in_linear_light(shown: np.ndarray) -> np.ndarray:
    return np.where(shown <= 0.04045, shown / 12.92, ((shown + 0.055) / 1.055) ** 2.4)


def linear(color: Color | str) -> Color:
    """A colour as a screen shows it, given as `rrggbb` or from 0 to 1, in the linear terms of light."""
    channels = [byte / 255 for byte in bytes.fromhex(color)] if isinstance(color, str) else color
    r, g, b = (round(x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4, 4) for x in channels)
    return r, g, b


def on_screen(light: np.ndarray) -> np.ndarray:
    """The inverse of `in_linear_light`."""
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)
