"""Train the agents that ship: for each room type of the newest edition, for blocks and for Fit.

Each is a default run with seed 0 that does not stop early.

python scripts/build_pretrained.py [NAME ...]

A name is `ROOM` for the catalog `thor`, `ROOM.CATALOG`, `blocks` or `fit`.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from agents import TrainConfig, train
from agents._blocks.agent import PRETRAINED as PRETRAINED_FOR_BLOCKS
from agents._fit.agent import PRETRAINED as PRETRAINED_FOR_FIT
from agents._policies.agent import PRETRAINED
from agents._policies.checkpoint import BEST
from substructures import newest_edition, room_types
from substructures._files import write_atomically

# `full` gets agents of its own where it adds the most. Elsewhere it uses those of `thor`.
FOR_FULL = ("bathroom.full", "kitchen.full")


def build(name: str) -> str:
    room, _, catalog = name.partition(".")
    if name == "blocks":
        config, path = TrainConfig(task="blocks", device="cpu", patience=0), PRETRAINED_FOR_BLOCKS
    elif name == "fit":
        config, path = TrainConfig(task="fit", device="cpu"), PRETRAINED_FOR_FIT
    else:
        config = TrainConfig(room=room, edition=newest_edition(), catalog=catalog or "thor", device="cpu", patience=0)
        path = PRETRAINED / f"v{config.edition}" / f"{name}.safetensors"
    with tempfile.TemporaryDirectory() as run:
        train(config, run)
        write_atomically(path, (Path(run) / BEST).read_bytes())
    return name


if __name__ == "__main__":
    rooms = room_types(edition=newest_edition())
    with ProcessPoolExecutor() as pool:
        for done in pool.map(
            build, sys.argv[1:] or [*(f"{x}.real" for x in rooms), *rooms, *FOR_FULL, "blocks", "fit"]
        ):
            print(f"Trained {done}.", flush=True)
