"""Train the PlanIT model that ships: first on generated rooms, and then mostly on people's.

    python scripts/build_planit.py homes-furnished.json FOLDER

FOLDER keeps the pretrained model, and two more that have each seen half of the homes, for benchmarks/planit.py.
"""

import sys
from pathlib import Path

import agents
from agents._pipelines.people import peoples_rooms
from agents._planit import SHIPPED, Model, example_of, fit, read_model, write_model
from rlss_env import Room

PRETRAINING, TUNING, PEOPLES_SHARE = 2500, 450, 0.7
_MAIN = ("bathroom", "bedroom", "kitchen", "living_room")


def generated(model: Model, count: int, seed: int) -> list[Room]:
    kinds = [(kind, count * (3 if kind in _MAIN else 1)) for kind in model.header.room_types]
    return [
        example_of(x) for kind, n in kinds for x in agents.generate(agents.load_agent(kind, edition=1), n, seed=seed)
    ]


def main(people: Path, folder: Path) -> None:
    if not (start := folder / "pretrained.safetensors").exists():
        fit(model := Model(), [(generated(model, 110, 0), 1.0)], PRETRAINING, 4e-3, 0)
        write_model(model, start)
    rooms, ours = peoples_rooms(people, Model().header.room_types), generated(Model(), 30, 1)
    homes = sorted({home for _, home in rooms})
    for path, unseen in ((SHIPPED, []), *((folder / f"without-{half}.safetensors", homes[half::2]) for half in (0, 1))):
        theirs = [example_of(room) for room, home in rooms if home not in unseen]
        fit(model := read_model(start), [(theirs, PEOPLES_SHARE), (ours, 1 - PEOPLES_SHARE)], TUNING, 8e-4, 0)
        write_model(model, path)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
