"""A room or a house as house JSON, in one call."""

import gzip
from pathlib import Path
from typing import Any

import msgspec

from rlss_env._formats.sources import is_stream
from rlss_env._formats.thor.finishes import with_finishes, with_thors_openings
from rlss_env._formats.thor.writing.house import house_to_json
from rlss_env._scene import House, Room
from substructures._files import json_bytes, write_atomically

# zlib's own default. Python's is 9, which takes far longer and saves little.
_GZIP_LEVEL = 6


def _house(scene: Room | House, seed: int) -> House:
    return scene if isinstance(scene, House) else with_finishes(House((with_thors_openings(scene),)), seed)


def to_json(scene: Room | House, /, *, seed: int = 0) -> dict[str, Any]:
    """What `ai2thor.controller.Controller(scene=...)` takes.

    A room becomes a house of one room, with finishes chosen by the seed and its id. A house has its own.
    """
    return house_to_json(_house(scene, seed), seed)


def save_json(scene: Room | House | dict[str, Any], /, path: str | Path, *, seed: int = 0) -> None:
    """Write `to_json(scene)`, or such a dictionary as it is, whole or not at all."""
    write_atomically(Path(path), file_content(scene, Path(path), seed=seed))


def file_content(scene: Room | House | dict[str, Any], path: Path, *, seed: int = 0, fast: bool = False) -> bytes:
    """The bytes of one scene in the file `path`. Every command that writes rooms or houses gets them here.

    A `.jsonl` gets one line, and any other file indented JSON. In a `.jsonl.gz` each line is a gzip member with no
    time stamp, so that the same houses give the same bytes. `fast` is passed to `json_bytes`.
    """
    text = json_bytes(scene if isinstance(scene, dict) else to_json(scene, seed=seed), path, fast=fast)
    line = (text if is_stream(path) else msgspec.json.format(text)) + b"\n"
    return gzip.compress(line, _GZIP_LEVEL, mtime=0) if is_stream(path) and path.suffix.lower() == ".gz" else line
