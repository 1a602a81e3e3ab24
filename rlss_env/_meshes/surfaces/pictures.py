"""Textures that show something: paintings, what is on a screen, keys, and the covers of books."""

from collections.abc import Callable
from functools import partial
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from rlss_env._meshes.surfaces.noise import SIDE, billows, noise

PAINTINGS = 6
# These textures are sheets of pictures, with so many to a side.
SHEETS = {"displays": 2, "covers": 4}
_INKS = (
    ("#e9e0cf", "#c4623d", "#2f4858", "#dda74f", "#7f9a86"),
    ("#f0ece2", "#27496d", "#6b9ac4", "#d9a05b", "#22252b"),
    ("#eadfd6", "#8c4a5a", "#d99a84", "#4f6d5a", "#caa64b"),
)
_COVERS = ("#8f2a26", "#1f3552", "#e8e2d2", "#20211f", "#c99a35", "#2f5d50", "#f0eee8", "#5d3a5c", "#3f7ca6", "#c2572b")


def _painting(number: int) -> Image.Image:
    """Hills under a sun, or an abstract of discs and bars."""
    rng, (paper, *inks), side = np.random.default_rng(number), _INKS[number % len(_INKS)], 3 * SIDE
    image = Image.new("RGB", (side, side), paper)
    draw = ImageDraw.Draw(image)
    for index, ink in enumerate(inks):
        x, y, radius = (rng.uniform((0.25, 0.2, 0.1), (0.75, 0.75, 0.24)) * side).round().tolist()
        if number % 2:
            (draw.ellipse, draw.rectangle)[index % 2](
                (x - radius, y - radius, x + radius / (1 + index % 2), y + radius), ink
            )
        elif index:
            ridge = (0.3 + 0.16 * index + 0.09 * noise(number + index, 3, 1, side)[0]) * side
            draw.polygon([(0, side), *enumerate(ridge.round().tolist()), (side, side)], ink)
        else:
            draw.ellipse((x - 80, 110, x + 80, 270), ink)
    return image.reduce(3)


def _writing(draw: ImageDraw.ImageDraw, rng: Random, left: int, right: int, y: int, size: int, ink: str) -> None:
    """A line of strokes that passes for print."""
    while left < right:
        width = rng.randint(1, max(size // 2, 2))
        draw.rectangle((left, y + rng.choice((0, 0, size // 3)), left + width, y + size), ink)
        left += width + rng.choice((2, 2, 2, 3 + size // 2))


def _landscape(seed: int, sky: tuple[float, float, float]) -> Image.Image:
    """Mountains and woods, mirrored in a lake."""
    down = np.linspace(0, 1, SIDE)[:, None, None]
    rough = billows(seed, 9, 12)[..., None]
    view = sky + (0.9 - np.array(sky)) * (1.1 * down + 2 * billows(seed + 4, 3, 7)[..., None].clip(0)).clip(0, 1)
    for k, color in enumerate(((0.42, 0.45, 0.56), (0.22, 0.33, 0.3), (0.13, 0.24, 0.08))):
        ridge = 0.3 + 0.15 * k + (0.4 - 0.13 * k) * billows(seed + 8 + k, 3 + 3 * k, 1)[0][:, None]
        view = np.where(down > ridge, color * (1 + 1.2 * rough), view)
    view[176:] = 0.6 * view[175:15:-2] + (0.02, 0.08, 0.16)
    return Image.fromarray((255 * view.clip(0, 1)).astype(np.uint8))


def _displays() -> Image.Image:
    """Two programmes, and under them two computers' desktops."""
    sheet, rng = Image.new("RGB", (2 * SIDE, 2 * SIDE)), Random(0)
    for k in range(4):
        draw = ImageDraw.Draw(view := _landscape(40 + 12 * k, ((0.15, 0.4, 0.85), (0.75, 0.35, 0.2))[k == 1]))
        if k == 0:
            draw.rectangle((14, 204, 242, 234), "#16306b")
            draw.rectangle((14, 204, 50, 234), "#c22a25")
            _writing(draw, rng, 58, 220, 212, 12, "white")
        if k > 1:
            draw.rectangle((0, 242, SIDE, SIDE), "#1d2430")
            for y in range(12, 200, 34):
                draw.rectangle((8, y, 19, y + 17), rng.choice(("#f1c84b", "#f2f2f2", "#4a90d9")))
        if k == 3:
            draw.rectangle((44, 22, 232, 222), "#f6f6f6")
            draw.rectangle((44, 22, 232, 40), "#3567a8")
            for y in range(56, 210, 13):
                _writing(draw, rng, 56, rng.randint(140, 215), y, 4, "#55585e")
        sheet.paste(view, (k % 2 * SIDE, k // 2 * SIDE))
    return sheet


def _covers() -> Image.Image:
    """Each has a title and a picture. They also serve as labels and as notes."""
    sheet, rng = Image.new("RGB", (2 * SIDE, 2 * SIDE)), Random(1)
    for k in range(16):
        draw = ImageDraw.Draw(cover := Image.new("RGB", (128, 128), ground := _COVERS[k % len(_COVERS)]))
        ink = "#22201e" if ground > "#c9" else rng.choice(("#f2eee0", "#e3c46c"))
        for y, size, margin in ((14, 10, 20), (30, 8, 34), (112, 5, 36)):
            _writing(draw, rng, margin, 124 - margin, y, size, ink)
        picture = _painting(k % PAINTINGS) if k % 5 == 0 else _landscape(40, (0.3, 0.5, 0.8)) if k == 2 else None
        if picture:
            cover.paste(picture.resize((92, 54)), (18, 48))
        else:
            (draw.ellipse, draw.rectangle)[k % 2]((30, 52, 98, 98), rng.choice(_COVERS), ink, 2)
        sheet.paste(cover, (k % 4 * 128, k // 4 * 128))
    return sheet


def _keys() -> Image.Image:
    draw = ImageDraw.Draw(image := Image.new("RGB", (SIDE, SIDE // 2), "#85878b"))
    for row in range(6):
        edges = (0, 18, 36, 54, 76, 164, 184, 202, 220, 238) if row == 5 else (0, *range(18 + row * 5 % 14, 240, 18))
        for left, right in zip(edges, (*edges[1:], SIDE), strict=True):
            draw.rectangle((left + 2, 21 * row + 3, right - 2, 21 * row + 20), "#17181a")
            draw.rectangle((left + 7, 21 * row + 8, left + 9, 21 * row + 12), "#c8c8c8")
    return image


PICTURES: dict[str, Callable[[], Image.Image]] = {
    "displays": _displays,
    "covers": _covers,
    "keys": _keys,
    **{f"painting_{number}": partial(_painting, number) for number in range(PAINTINGS)},
}
