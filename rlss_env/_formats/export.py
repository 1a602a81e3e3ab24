"""A room or a house as house JSON, in one call."""

from pathlib import Path
from random import Random
from typing import Any

from rlss_env._formats.saving import write_house_json
from rlss_env._formats.thor.finishes import make_house
from rlss_env._formats.thor.writing.house import house_to_json
from rlss_env._scene import House, Room


def _house(scene: Room | House, seed: int) -> House:
    if isinstance(scene, House):
        return scene
    return make_house(scene, Random(f"{seed}|{scene.outline.id}".encode(errors="replace")))


def to_json(scene: Room | House, /, *, seed: int = 0) -> dict[str, Any]:
    """What `ai2thor.controller.Controller(scene=...)` takes.

    A room becomes a house of one room, with finishes chosen by the seed and its id. A house has its own.
    """
    return house_to_json(_house(scene, seed))


def save_json(scene: Room | House | dict[str, Any], /, path: str | Path, *, seed: int = 0) -> None:
    """Write `to_json(scene)`, or such a dictionary as it is, whole or not at all."""
    write_house_json(scene if isinstance(scene, dict) else to_json(scene, seed=seed), Path(path))
