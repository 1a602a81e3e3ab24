"""The materials of one house. Models name roles, such as `wood` or `fabric`, and `palette.toml` fills them."""

from pathlib import Path
from random import Random
from typing import Any

import msgspec

from rlss_env._houses import HOMES, Scheme
from rlss_env._meshes.surfaces.looks import Look, linear
from rlss_env._meshes.surfaces.pictures import PAINTINGS
from rlss_env._meshes.surfaces.prints import PRINTS
from rlss_env._meshes.surfaces.textures import PERIODS

Palette = dict[str, Look]
# A house has so many printed cloths, with the roles `print_0` and so on.
DUVETS = 2
_ROLES = msgspec.toml.decode(Path(__file__).with_suffix(".toml").read_bytes())


class SketchPalette(Palette):
    """Whatever is built with this palette gets few faces, and no texture coordinates."""


def draw_palette(rng: Random, scheme: Scheme | None = None) -> Palette:
    def one_of(value: Any) -> Any:
        return rng.choice(value) if isinstance(value, list | tuple) else value

    drawn = rng.choice(HOMES.schemes)
    colors = {**(scheme or drawn), "wall_tile": rng.choice(HOMES.wall_tiles), "floor_tile": HOMES.floor_tiles}
    colors |= {"carpet": HOMES.carpets[0], "facade": HOMES.facades, "ceiling": HOMES.ceiling}
    palette: Palette = {}
    for role, entry in _ROLES.items():
        keys = {key: one_of(value) for key, value in one_of(entry).items()}
        if "like" in keys:
            palette[role] = palette[keys["like"]]._replace(name=role)
        else:
            keys["color"] = linear(one_of(colors.get(keys["color"], keys["color"])))
            keys.setdefault("period", PERIODS.get(keys.get("texture", ""), 1.0))
            palette[role] = Look(role, **keys)
    # These are not drawn from `rng`, whose later draws colour navigation's walls.
    own = Random(repr(palette))
    inks = [str(colors[key]) for key in ("bedding", "accent", "second_accent", "upholstery")]
    for number, pattern in enumerate(own.sample(list(PRINTS), DUVETS)):
        texture = " ".join(["print", pattern, *own.sample(inks, 2)])
        palette[f"print_{number}"] = Look(f"print_{number}", (1.0, 1.0, 1.0), 0.95, texture=texture, period=0.8)
    paintings = (f"painting_{number}" for number in range(PAINTINGS))
    return palette | {name: Look(name, (1.0, 1.0, 1.0), 0.8, texture=name) for name in paintings}
