"""The look of every part under a user's settings, and the colour that it has at a point."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from rlss_env._meshes import PERIODS, Look, Thing, relief_of, slopes_of, texture_pixels
from rlss_env._rendering.settings.reading import Settings
from rlss_env._rendering.tracing import World
from substructures._files import canonical

PLAIN, GLASS, MIRROR, GLOWING, SCREEN = range(5)
_SIDE, _LEVELS = 512, 10
_STARTS = np.cumsum([0, *((_SIDE >> level) ** 2 for level in range(_LEVELS))]).astype(np.int32)


def _selectors(thing: Thing, part: str) -> list[str]:
    """The keys of the settings that reach a part, the most general first."""
    names = ["objects"] * (thing.kind != "shell") + [canonical(thing.category)]
    return [f"materials.{name}" for name in names * (part != "skirting") + [f"{name}.{part}" for name in names]]


def _changed(look: Look, name: str, value: object) -> Look:
    if name == "texture":
        return look._replace(texture=None if value == "none" else str(value), period=PERIODS.get(str(value), 0.4))
    return look._replace(**{name: value})  # type: ignore[arg-type]


def looks_of(world: World, settings: Settings, seed: str) -> list[Look]:
    """Glass and lit shades change only if their part is named."""
    rules = {key: settings.draw(key, seed) for key in settings.given if key.startswith("materials.")}
    looks = [part.look for part in world.parts]
    for index, (part, owner) in enumerate(zip(world.parts, world.owners, strict=False)) if rules else ():
        selectors = _selectors(world.stage.things[owner], part.name)
        for selector in (x for x in selectors if x.count(".") == 2 or not (part.look.glow or part.look.opacity < 1)):
            for name in (name for name in Look._fields if f"{selector}.{name}" in rules):
                looks[index] = _changed(looks[index], name, rules[f"{selector}.{name}"])
    return looks


def unused_materials(world: World, settings: Settings) -> Iterator[str]:
    """A sentence on each setting that reaches no part of this house."""
    things = (world.stage.things[owner] for owner in world.owners)
    known = {key for thing, part in zip(things, world.parts, strict=False) for key in _selectors(thing, part.name)}
    keys = (key for key in (*settings.given, settings.swept or "") if key.startswith("materials."))
    for selector in sorted({key.rpartition(".")[0] for key in keys} - known):
        category = ".".join(selector.split(".")[:2])
        parts = sorted(key.rpartition(".")[2] for key in known if key.startswith(f"{category}."))
        yield f"{selector} matches nothing here." + (f" The parts are: {', '.join(parts)}." if parts else "")


@lru_cache(maxsize=64)
def _pyramid(texture: str | bytes, is_relief: bool = False) -> np.ndarray:
    """The texture at each level of detail, bottom row first, with a row of texels for each channel."""
    pixels = (slopes_of(str(texture)) if is_relief else texture_pixels(texture))[::-1]
    for axis in (0, 1):
        places = (np.arange(_SIDE) + 0.5) * pixels.shape[axis] / _SIDE - 0.5
        low, high = (pixels.take(np.floor(places).astype(int) + step, axis, mode="wrap") for step in (0, 1))
        pixels = low + (high - low) * np.expand_dims(places % 1, (1 - axis, 2)).astype(np.float32)
    levels = [pixels]
    while len(last := levels[-1]) > 1:
        levels.append((last[::2, ::2] + last[1::2, ::2] + last[::2, 1::2] + last[1::2, 1::2]) / 4)
    return np.concatenate([level.reshape(-1, pixels.shape[2]) for level in levels]).T


def kind_of(look: Look) -> int:
    is_mirror = look.metalness > 0.9 and look.roughness < 0.05
    if look.glow:
        return GLOWING if look.glow >= 1 else SCREEN
    return GLASS if look.opacity < 1 else MIRROR if is_mirror else PLAIN


class Materials:
    """Tables by part, with a last row for a ray that meets nothing."""

    def __init__(self, looks: list[Look]) -> None:
        self.looks, rows = looks, [*looks, Look("nothing", (0.0, 0.0, 0.0))]
        textures = [None, *dict.fromkeys(look.texture for look in looks if look.texture)]
        self._texels = np.concatenate(
            [_pyramid(x) if x else np.ones((3, _STARTS[-1]), np.float32) for x in textures], 1
        )
        self._starts = np.array([textures.index(look.texture) for look in rows], np.int32) * _STARTS[-1]
        reliefs = [None, *dict.fromkeys(filter(None, map(relief_of, textures)))]
        self._slopes = np.concatenate(
            [_pyramid(x, True) if x else np.zeros((2, _STARTS[-1]), np.float32) for x in reliefs], 1
        )
        self.reliefs = np.array([reliefs.index(relief_of(look.texture)) for look in rows], np.int32)
        self._scales = np.array([_SIDE / look.period for look in rows], np.float32)
        self._colors = np.array([look.color for look in rows], np.float32).T.copy()
        self.kinds = np.array([kind_of(look) for look in rows], np.uint8)
        self.opacity, self.metalness = np.array([(look.opacity, look.metalness) for look in rows], np.float32).T.copy()

    def _texel(self, parts: np.ndarray, uv: np.ndarray, footprint: np.ndarray) -> np.ndarray:
        scales = self._scales.take(parts)
        level = np.log2(np.clip(footprint * scales, 1, _SIDE)).astype(np.int32)
        x, y = (np.floor(uv * scales).astype(np.int32) & (_SIDE - 1)) >> level
        return _STARTS.take(level) + y * (_SIDE >> level) + x

    def albedo(self, parts: np.ndarray, uv: np.ndarray, footprint: np.ndarray) -> np.ndarray:
        """Linear colours, as three rows. `footprint` is the width in metres that a ray stands for."""
        index = self._starts.take(parts) + self._texel(parts, uv, footprint)
        return self._texels.take(index, 1) * self._colors.take(parts, 1)

    def slopes(self, parts: np.ndarray, uv: np.ndarray, footprint: np.ndarray) -> np.ndarray:
        """How far the normal map leans to the texture's right and to its top, as two rows."""
        return self._slopes.take(self.reliefs.take(parts) * _STARTS[-1] + self._texel(parts, uv, footprint), 1)
