"""Train the agents that ship in `agents/pretrained/`: a default run of each room type, with seed 0.

python scripts/build_pretrained.py [ROOM ...]
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from agents import TrainConfig, train
from agents._agent import PRETRAINED
from agents._checkpoint import BEST
from substructures import room_types
from substructures._files import write_atomically


def build(room: str) -> str:
    with tempfile.TemporaryDirectory() as run:
        train(TrainConfig(room=room, device="cpu"), run)
        write_atomically(PRETRAINED / f"{room}.safetensors", (Path(run) / BEST).read_bytes())
    return room


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        for done in pool.map(build, sys.argv[1:] or room_types()):
            print(f"Trained {done}.")
