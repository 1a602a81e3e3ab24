"""The view from a house's windows: a panorama that is painted from the far to the near, by the seed."""

import math
from functools import lru_cache
from random import Random

import numpy as np
from PIL import Image, ImageDraw

from rlss_env._meshes import billows, in_linear_light

# The panorama's pixels, of which so many make a radian. Its middle row is the horizon.
_WIDTH, _HEIGHT = 2048, 768
_SCALE = _WIDTH / math.tau
_LINEAR = in_linear_light(np.arange(256, dtype=np.float32) / 255)
_NIGHT = np.array([[0.006], [0.01], [0.028]], np.float32)
_FACADES = ((214, 200, 176), (168, 98, 76), (226, 222, 212), (190, 160, 122), (150, 152, 156), (205, 168, 140))
_LEAVES = ((74, 112, 48), (56, 92, 50), (104, 132, 52), (88, 120, 66)), ((190, 120, 40), (160, 70, 36), (130, 128, 50))
# For each kind of place: the ground's colour, the height of the eye, and the numbers of blocks, houses and trees.
_PLACES = {
    "garden": ((100, 132, 66), 1.6, 0, 9, 60),
    "suburb": ((124, 142, 88), 3.0, 0, 34, 40),
    "city": ((128, 128, 130), 9.0, 60, 0, 22),
    "country": ((138, 148, 80), 2.5, 0, 4, 34),
    "coast": ((70, 124, 158), 12.0, 0, 0, 0),
}
_Color = tuple[int, int, int]


class _Painter:
    """It draws in metres, on an upright plane that stands at `distance` in the direction of the column `x`."""

    def __init__(self, image: Image.Image, eye: float, rng: Random) -> None:
        self._draw, self._eye, self.rng = ImageDraw.Draw(image), eye, rng
        self.x, self.distance = 0.0, 1.0

    def shape(self, corners: list[tuple[float, float]], color: _Color, light: float = 1.0) -> None:
        scale, haze = _SCALE / self.distance, 1 - math.exp(-self.distance / 260)
        ink = tuple(round(min(x * light, 255) * (1 - haze) + 205 * haze) for x in color)
        points = [(self.x + x * scale, _HEIGHT / 2 + (self._eye - z) * scale) for x, z in corners]
        for shift in {x // _WIDTH * _WIDTH for x, _ in points}:
            self._draw.polygon([(x - shift, y) for x, y in points], ink)

    def box(self, x: float, z: float, width: float, height: float, color: _Color, light: float = 1.0) -> None:
        self.shape([(x, z), (x + width, z), (x + width, z + height), (x, z + height)], color, light)

    def building(self, storeys: int, bays: int) -> None:
        rng, width, height = self.rng, 2.4 * bays, 2.9 * storeys
        wall, light = rng.choice(_FACADES), rng.uniform(0.75, 1.1)
        self.box(0, 0, width, height, wall, light)
        self.shape([(0, 0), (-2.5, 0.3), (-2.5, height - 0.3), (0, height)], wall, 0.65 * light)
        roof = [(-2.9, height - 0.3), (width + 0.4, height - 0.1), (width - 1, height + 2.4), (-0.6, height + 2.4)]
        self.shape(roof, rng.choice(((140, 76, 56), (78, 80, 88)))) if storeys < 4 else None
        for bay, storey in np.ndindex(bays, storeys):
            x, z = 2.4 * bay + 0.55, 2.9 * storey + 0.8
            self.box(x, z, 1.3, 1.6, (232, 230, 224), light)
            for pane in (0.1, 0.72):
                self.box(x + pane, z + 0.1, 0.48, 1.4, (62, 74, 90), rng.uniform(0.6, 1.5))

    def tree(self, leaves: _Color) -> None:
        rng, height, is_fir = self.rng, self.rng.uniform(4, 11), self.rng.random() < 0.2
        self.shape([(-0.2, 0), (0.2, 0), (0.05, 0.7 * height), (-0.05, 0.7 * height)], (72, 58, 46))
        count = round(min(6000 / self.distance, 420))
        for k in range(count):
            up, across, size = rng.random(), rng.uniform(-1, 1), height * (1.6 - 1.2 * k / count) / math.sqrt(count)
            x = 0.36 * height * across * (0.8 - 0.8 * up if is_fir else 2 * math.sqrt(up - up * up))
            z = height * (0.25 + 0.75 * up)
            tuft = [(x + size * rng.uniform(0.2, 0.7) * a, z + size * rng.uniform(0.2, 0.6) * b) for a, b in _AROUND]
            light = 0.4 + 0.35 * k / count + 0.3 * up + 0.15 * across + 0.3 * rng.random()
            self.shape(tuft, (44, 78, 52) if is_fir else leaves, light)

    def bush(self, leaves: _Color) -> None:
        rng, width = self.rng, self.rng.uniform(0.7, 2.5)
        for k in range(count := round(1500 / self.distance)):
            across, up, size = rng.uniform(-1, 1), rng.random(), 2.2 * math.sqrt(width / count) * rng.uniform(0.2, 0.6)
            x, z = width * across, 1.3 * up * math.sqrt(1 - across * across)
            self.shape([(x + size * a, z + size * b) for a, b in _AROUND], leaves, 0.4 + 0.5 * up + 0.4 * k / count)

    def fence(self) -> None:
        color = self.rng.choice(((150, 116, 84), (222, 220, 210), (104, 88, 74)))
        for k in range(50):
            self.box(0.16 * k, 0, 0.135, 1.25, color, self.rng.uniform(0.85, 1.05))


_AROUND = ((1, 0), (0.4, 1), (-0.8, 0.7), (-1, -0.4), (0.2, -1))


def _backdrop(ground: _Color, rng: Random) -> Image.Image:
    """The sky with its clouds, far hills, and the ground."""
    up, seed = np.linspace(1, -1, 512)[:, None, None], rng.randrange(1 << 30)
    rough = billows(seed, 20, 40, 512)[..., None]
    sky = (214, 226, 238) + np.array([-120, -76, -8]) * np.clip(3 * up, 0, 1)
    sky = sky + (246 - 50 * rough - sky) * np.clip(
        4 * billows(seed + 4, 12, 16, 512)[..., None] + rng.uniform(-1, 1.2), 0, 1
    )
    ridge = rng.uniform(0.05, 0.3) * billows(seed + 8, 7, 1, 512)[0][:, None] + 0.01
    fields = np.sign(billows(seed + 12, 5, 60, 512))[..., None] * np.clip(1 + 8 * up, 0, 1)
    land = np.where(up > 0, (132, 152, 164), ground) * (1 + 0.2 * rough + fields * (up < 0) * (0.14, 0.07, 0.04))
    picture = np.where(up > ridge.clip(0), sky, land).clip(0, 255).astype(np.uint8)
    large = np.array(Image.fromarray(picture).resize((_WIDTH, _HEIGHT), Image.Resampling.BILINEAR))
    # Blades of grass, gravel or ripples.
    grain = np.random.default_rng(seed).integers(0, 22, (_HEIGHT // 2, _WIDTH // 2, 1), np.uint8).repeat(2, 1)
    large[_HEIGHT // 2 :] -= np.minimum(grain, large[_HEIGHT // 2 :])
    return Image.fromarray(large)


@lru_cache(maxsize=4)
def panorama(seed: str) -> np.ndarray:
    """The colours as a screen shows them, with a row for each height."""
    rng = Random(f"{seed}|outdoors".encode(errors="replace"))
    ground, eye, blocks, houses, trees = rng.choice(list(_PLACES.values()))
    image, leaves = _backdrop(ground, rng), _LEAVES[rng.random() < 0.2]
    painter = _Painter(image, eye, rng)
    things = [(rng.uniform(22, 130), "block") for _ in range(blocks)]
    things += [(rng.uniform(18, 80), "house") for _ in range(houses)]
    things += [(11 * 9 ** rng.random(), "tree") for _ in range(trees)]
    things += [(rng.uniform(8, 10), "fence") for _ in range(7 * (eye < 2))]
    things += [(max(2.2 * eye, 7) * 4 ** rng.random(), "bush") for _ in range(trees)]
    for painter.distance, kind in sorted(things, reverse=True):
        painter.x = rng.uniform(0, _WIDTH)
        if kind == "tree":
            painter.tree(rng.choice(leaves))
        elif kind == "bush":
            painter.bush(rng.choice(_LEAVES[0]))
        elif kind == "fence":
            painter.fence()
        else:
            painter.building(rng.randint(3, 8) if kind == "block" else rng.randint(1, 2), rng.randint(3, 6))
    return np.asarray(image)


def outdoors(seed: str, directions: np.ndarray, day: float) -> np.ndarray:
    """The linear colours of its panorama in these directions, as three rows. It is a little overexposed."""
    x, y, z = directions
    columns = (np.arctan2(x, y) * _SCALE).astype(int) % _WIDTH
    rows = np.clip(_HEIGHT / 2 - _SCALE * z / (np.hypot(x, y) + 1e-6), 0, _HEIGHT - 1).astype(int)
    seen = _LINEAR.take(panorama(seed)[rows, columns].T)
    return (seen * np.float32(1.8) + np.float32(0.05)) * np.float32(day) + _NIGHT
