"""The small things in the TOML files beside `recipes.toml`. Each is drawn at one size, and stretched to fill its box.

A thing has the keys of a `Recipe`, and its `parts`. A part has these keys:

- `add` names a shape: a method of `Kit`, or a function in `_SHAPES`. Any key not listed here is an argument of it.
- `look` is a role of the palette, or a list with one for each style.
- `styles` lists the styles that have the part. By default all do.
- `turned` holds the arguments of `Kit.turned`.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from typing import Any

import numpy as np

from rlss_env._meshes.cloth import hanging
from rlss_env._meshes.kit import Kit, Y, Z, around
from rlss_env._meshes.solids import Span, Vector, patches, rounded


def vessel(k: Kit, look: str, profile: Sequence[Span], at: Span = (0, 0), wall: float = 0.004) -> None:
    """An open container with this outside. Its colliders are a floor and eight walls, so things can be put in it."""
    (foot, _), (rim, height) = profile[0], profile[-1]
    inside = [(r - wall, max(z, wall)) for r, z in reversed(profile)]
    k.turnery("body", look, [(0, 0), *profile, *inside, (0, wall)], at)
    k.solid(around(at[0], 1.5 * foot), around(at[1], 1.5 * foot), (0, 0.008))
    lean, length = math.degrees(math.atan2(rim - foot, height)), math.hypot(rim - foot, height) - 0.012
    for side in range(8):
        with k.turned(Z, 45 * side, to=(*at, 0.006)), k.turned(Y, lean, to=(0.92 * foot - wall, 0, 0)):
            k.solid(around(0, wall), around(0, 0.38 * (rim + foot)), (0, length))


def grip(k: Kit, look: str, x: float, reach: float, zs: Span, radius: float) -> None:
    """A loop of a handle that stands out from `x` by `reach`."""
    low, high = zs
    steps: Sequence[Span] = ((0.0, 0.0), (0.7, 0.1), (1.0, 0.4), (1.0, 0.75), (0.7, 1.0), (0.0, 1.0))
    steps = steps if k.is_sketch else rounded(steps)
    k.pipe("handle", look, [(x + out * reach, 0, low + up * (high - low)) for out, up in steps], radius)


def hoop(k: Kit, name: str, look: str, center: Vector, radius: float, thick: float, squash: float = 1) -> None:
    """A level ring."""
    x, y, z = center
    section = [(radius + thick * math.cos(a), z + thick * math.sin(a)) for a in (i * math.tau / 8 for i in range(9))]
    k.lathe(name, look, section, (x, y), squash)


def label(k: Kit, radius: float, zs: Span, squash: float = 1) -> None:
    """A printed band round a bottle, with the same picture on its front and its back. A sketch has none."""
    across, up = np.meshgrid(np.linspace(0, 1, 9), (0, 1))
    cell = k.rng.randrange(16)
    for start in () if k.is_sketch else (0, 1):
        angle = math.pi * (start + across)
        band = np.stack([radius * np.cos(angle), radius * squash * np.sin(angle), zs[0] + up * (zs[1] - zs[0])], -1)
        k.printed("label", "covers", patches(band, np.stack([across, up], -1)), cell)


def towel(k: Kit, look: str) -> None:
    k.add("cloth", look, hanging((-0.2, 0.2), (-0.02, 0.02), 0.59, (0.1, 0), k.rng))


_SHAPES: dict[str, Callable[..., None]] = {"vessel": vessel, "grip": grip, "hoop": hoop, "label": label, "towel": towel}


def assemble(parts: Sequence[dict[str, Any]], k: Kit) -> None:
    for part in map(dict, parts):
        shape, styles, turn = part.pop("add"), part.pop("styles", [k.style]), part.pop("turned", None)
        if isinstance(part.get("look"), list):
            part["look"] = part["look"][k.style]
        if k.style in styles:
            with k.turned(**turn) if turn else nullcontext():
                (_SHAPES.get(shape) or getattr(Kit, shape))(k, **part)
