"""Train the agents that ship: a default run for each room type of the newest edition, and for blocks, with seed 0.

python scripts/build_pretrained.py [ROOM ...] [blocks]
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from agents import TrainConfig, train
from agents._blocks.agent import PRETRAINED as PRETRAINED_FOR_BLOCKS
from agents._policies.agent import PRETRAINED
from agents._policies.checkpoint import BEST
from substructures import newest_edition, room_types
from substructures._files import write_atomically


def build(name: str) -> str:
    if name == "blocks":
        config, path = TrainConfig(task="blocks", device="cpu"), PRETRAINED_FOR_BLOCKS
    else:
        config = TrainConfig(room=name, edition=newest_edition(), device="cpu")
        path = PRETRAINED / f"v{config.edition}" / f"{name}.safetensors"
    with tempfile.TemporaryDirectory() as run:
        train(config, run)
        write_atomically(path, (Path(run) / BEST).read_bytes())
    return name


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for done in pool.map(build, sys.argv[1:] or [*room_types(edition=newest_edition()), "blocks"]):
            print(f"Trained {done}.")
