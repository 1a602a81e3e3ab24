"""A room as house JSON, in one call."""

import zlib
from pathlib import Path
from typing import Any

import numpy as np

from rlss_env._formats.house_writer import house_to_json, write_house
from rlss_env._scene.house import House, make_house
from rlss_env._scene.types import Room


def _house(room: Room, seed: int) -> House:
    return make_house(
        room, np.random.default_rng([zlib.crc32(room.outline.id.encode(errors="replace")), seed])
    )


def to_json(room: Room, *, seed: int = 0) -> dict[str, Any]:
    """What `ai2thor.controller.Controller(scene=...)` takes. The seed and the room's id choose the finishes."""
    return house_to_json(_house(room, seed))


def save_json(room: Room, path: str | Path, *, seed: int = 0) -> None:
    """Write `to_json(room)`, whole or not at all."""
    write_house(_house(room, seed), Path(path))
