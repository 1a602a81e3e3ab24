"""Textures that are computed, not downloaded. Each repeats without a seam, and its grain runs left to right."""

import io
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np
from PIL import Image

from rlss_env._meshes.surfaces.looks import in_linear_light
from rlss_env._meshes.surfaces.noise import SIDE, billows, noise
from rlss_env._meshes.surfaces.pictures import PICTURES
from rlss_env._meshes.surfaces.prints import printed

# The distance in metres after which a texture usually repeats.
PERIODS = {"wood": 0.9, "planks": 1.8, "tile": 0.6, "brick": 0.45, "fabric": 0.5, "stone": 0.7, "wicker": 0.16}


def _wood(side: int = SIDE) -> np.ndarray:
    rings = np.abs((noise(1, 2, 9, side) * 3.5 + noise(2, 5, 30, side) * 0.35) % 1 - 0.5)
    return 0.87 + 0.11 * rings + 0.04 * noise(3, 4, side // 2, side) + 0.03 * noise(4, 2, 12, side)


def _courses(rows: int, columns: int, stagger: float, side: int = SIDE) -> tuple[np.ndarray, np.ndarray]:
    """For a wall of blocks: a random number from -1 to 1 for each pixel's block, and where the joints are."""
    down, across = np.mgrid[:side, :side]
    row = down * rows // side
    across = (across + (row * stagger * side / columns).astype(int)) % side
    shades = np.random.default_rng(rows).uniform(-1, 1, (rows, columns))[row, across * columns // side]
    return shades, (down * rows % side < rows) | (across * columns % side < columns)


def _planks() -> np.ndarray:
    shades, joints = _courses(12, 1, 0.382, 512)
    grain = np.take_along_axis(_wood(512), (np.arange(512)[:, None] + (shades * 200).astype(int)) % 512, 0)
    return np.where(joints, 0.66, grain + 0.045 * shades - 0.02)


def _tile() -> np.ndarray:
    shades, joints = _courses(2, 2, 0.0)
    return np.where(joints | np.roll(joints, (1, 1), (0, 1)), 0.72, 0.96 + 0.015 * shades + 0.015 * noise(5, 9, 9))


def _brick() -> np.ndarray:
    shades, joints = _courses(6, 2, 0.5)
    return np.where(joints | np.roll(joints, (2, 2), (0, 1)), 0.7, 0.94 + 0.04 * shades + 0.015 * noise(6, 40, 40))


def _fabric() -> np.ndarray:
    return 0.92 + 0.035 * noise(7, 30, 128) + 0.035 * noise(8, 128, 30)


def _stone() -> np.ndarray:
    veins = np.exp(-np.abs(noise(9, 3, 4) + 0.35 * noise(10, 11, 11)) * 14)
    return 0.96 - 0.08 * veins + 0.02 * noise(11, 7, 7) + 0.015 * noise(12, 90, 90)


def _wicker() -> np.ndarray:
    down, across = np.mgrid[:128, :128]
    return 0.62 + 0.38 * np.abs(np.sin(down * np.pi / 16) * np.sin((across + down // 16 * 16) * np.pi / 32)) ** 0.5


def _rug() -> np.ndarray:
    down, across = np.abs(np.mgrid[:SIDE, :SIDE] / SIDE - 0.5)
    lattice = np.abs((down + across) - 0.5) < 0.025
    return np.where(lattice | (down + across < 0.07), 0.97, 0.8) + 0.03 * noise(13, 64, 64)


def _pile() -> np.ndarray:
    return 0.92 + 0.05 * noise(14, 64, 64, 128) + 0.03 * noise(15, 9, 9, 128)


def _brushed() -> np.ndarray:
    return 0.95 + 0.03 * noise(16, 2, 64, 128) + 0.02 * noise(17, 1, 7, 128)


def _foliage() -> np.ndarray:
    return 0.8 + 0.35 * billows(18, 5, 5, 128)


def _creases() -> np.ndarray:
    """Ridges that run both ways, and fade in and out."""
    ridges = (
        np.exp(-np.square(3.5 * noise(seed, *bumps) + 0.5 * noise(seed + 1, 9, 9))) * noise(seed + 2, 4, 4).clip(0)
        for seed, bumps in ((30, (2, 7)), (33, (8, 3)), (36, (4, 5)))
    )
    return np.sum(list(ridges), 0) + 0.5 * billows(39, 6, 6)


PATTERNS: dict[str, Callable[[], np.ndarray | Image.Image]] = {
    "wood": _wood,
    "planks": _planks,
    "tile": _tile,
    "brick": _brick,
    "fabric": _fabric,
    "stone": _stone,
    "wicker": _wicker,
    "rug": _rug,
    "cotton": lambda: 0.92 + 0.01 * noise(7, 30, 64, 64),
    "pile": _pile,
    "brushed": _brushed,
    "foliage": _foliage,
    **PICTURES,
}
# The height of the surface under a texture, as a share of the texture's side.
_RELIEFS: dict[str, Callable[[], np.ndarray]] = {
    "planks": lambda: 0.003 * _planks(),
    "tile": lambda: 0.012 * _tile() + 0.002 * noise(19, 6, 6),
    "brick": lambda: 0.016 * _brick(),
    "wicker": lambda: 0.04 * _wicker(),
    "fabric": lambda: 0.006 * _creases() + 0.008 * _fabric(),
    "cotton": lambda: 0.011 * _creases(),
    "pile": lambda: 0.04 * _pile(),
}


def _as_png(drawn: np.ndarray | Image.Image) -> bytes:
    if isinstance(drawn, np.ndarray):
        drawn = Image.fromarray((np.clip(drawn, 0, 1) * 255).round().astype(np.uint8))
    return png_of(drawn)


@lru_cache(maxsize=64)
def _pattern_png(name: str) -> bytes:
    """A printed cloth is named by `print`, its pattern and its two inks, with spaces between them."""
    return _as_png(PATTERNS[name]() if name in PATTERNS else printed(*name.split()[1:]))


def relief_of(texture: str | bytes | None) -> str | None:
    """The name of the normal map that lies under a texture, if it has one."""
    name = "cotton" if isinstance(texture, str) and texture.startswith("print ") else texture
    return name if isinstance(name, str) and name in _RELIEFS else None


@cache
def slopes_of(relief: str) -> np.ndarray:
    """How far each texel's normal leans to the texture's right and to its top. The top row is first."""
    heights = _RELIEFS[relief]()
    steps = [np.roll(heights, step, axis) - np.roll(heights, -step, axis) for step, axis in ((1, 1), (-1, 0))]
    return (np.stack(steps, -1) * len(heights) / 2).astype(np.float32)


@cache
def normal_png(relief: str) -> bytes:
    """In glTF's convention. Its steps are coarse, which halves the file."""
    normals = np.dstack([slopes := slopes_of(relief), np.ones(slopes.shape[:2])])
    return _as_png(0.5 + (32 * normals / np.linalg.norm(normals, axis=-1, keepdims=True)).round() / 64)


def png_of(image: Image.Image, keeps_alpha: bool = False) -> bytes:
    file = io.BytesIO()
    image.convert("RGBA" if keeps_alpha else "RGB").save(file, "PNG", compress_level=4)
    return file.getvalue()


def texture_png(texture: str | bytes) -> bytes:
    return texture if isinstance(texture, bytes) else _pattern_png(texture)


@lru_cache(maxsize=64)
def texture_pixels(texture: str | bytes) -> np.ndarray:
    """The texture as linear colours, with its top row first."""
    return in_linear_light(np.asarray(Image.open(io.BytesIO(texture_png(texture))), np.float32)[..., :3] / 255)
