"""The looks of a room's walls and floor: the user's colour, a likeness of a THOR material, or the palette's."""

import re
from random import Random

from rlss_env._meshes.surfaces.looks import Look, linear
from rlss_env._meshes.surfaces.palette import Palette
from rlss_env._meshes.surfaces.textures import PERIODS
from rlss_env._scene import Finish, Material, Room, has_thor_model
from substructures._catalogs import thor

# We do not have THOR's textures, so a material is imitated from the words in its name. The first match counts.
_TEXTURES = {"brick|subway": "brick", "tile": "tile", "marble|granite|concrete|counter": "stone", "wood": "planks"}
_COLOURS = {
    "black": "4a4644", "dark": "75604f", "white|pale|clean": "ebe8e1", "cream|beige|eggshell|tan|sand": "e3d6bd",
    "red|rose|brick": "b06a55", "orange": "d49a62", "yellow": "e4d295", "green": "aabd9f", "pink": "dfbcb4",
    "blue|turquoise|robin": "a7c2d0", "grey|concrete": "b4b4b1", "brown": "a58465",
}  # fmt: skip
_TILED = ("bathroom", "utility")


def _first(table: dict[str, str], name: str) -> str | None:
    return next((value for words, value in table.items() if re.search(words, name, re.IGNORECASE)), None)


def look_of(material: Material | None, usual: Look, is_thors: bool) -> Look:
    """THOR's names and paints are drawn at random, so they are followed only in a room of THOR's furniture."""
    if material is None:
        return usual
    look = usual
    if is_thors and material.name:
        texture = _first(_TEXTURES, material.name)
        texture = "planks" if usual.texture == "planks" and texture != "tile" else texture
        color = linear(found) if (found := _first(_COLOURS, material.name)) else usual.color
        look = usual._replace(color=color, texture=texture, period=PERIODS.get(texture or "", 1.0))
    if material.color and (is_thors or material.color not in thor().paints):
        look = look._replace(color=linear(material.color))
    return look


def room_looks(room: Room, finish: Finish, palette: Palette, rng: Random) -> tuple[Look, Look]:
    """The looks of the walls and of the floor."""
    kind, is_thors = room.outline.room_type, any(map(has_thor_model, room.pieces))
    is_painted = rng.random() < (0.6 if kind in ("bedroom", "office") else 0.2)
    wall = "wall_tile" if kind == "bathroom" else "feature_wall" if is_painted else "wall"
    floor = "floor_tile" if kind in (*_TILED, "kitchen") and not is_thors else "floor"
    return look_of(finish.wall, palette[wall], is_thors), look_of(finish.floor, palette[floor], is_thors)
