"""CPU time of whole houses from PyPI's `procthor`, as a line of JSON a house.

make .venv-procthor/installed && .venv-procthor/bin/python benchmarks/procthor_peer.py COUNT

Its algorithm runs unchanged, with a stand-in for its Unity controller. What Unity would do costs it nothing here:
starting up, loading the house, giving the meshes of an asset group (its first arrangement never collides), finding a
place for each small object (each lands at its receptacle's centre at once, so `objects` is on the high side),
letting dropped objects settle, and the check that each room can be reached.
"""

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import redirect_stdout
from types import SimpleNamespace
from typing import Any

from procthor.databases import asset_id_database
from procthor.generation import PROCTHOR10K_ROOM_SPEC_SAMPLER, HouseGenerator
from procthor.generation.objects import OrthogonalPolygon


def with_children(objects: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for item in objects:
        yield item
        yield from with_children(item.get("children", ()))


class StandInController:
    """Remembers the objects that it is given, and reports that every action succeeded."""

    def __init__(self) -> None:
        self._objects: dict[str, dict[str, Any]] = {}

    def reset(self) -> None:
        self._objects = {}

    def step(self, action: str, **arguments: Any) -> SimpleNamespace:
        if action == "CreateHouse":
            for item in with_children(arguments["house"]["objects"]):
                self._add(item["id"], item["assetId"], item["position"])
        elif action == "SpawnAsset":
            self._add(arguments["generatedId"], arguments["assetId"], arguments["position"])
        elif action == "InitialRandomSpawn":
            [small], [receptacle, *_] = arguments["objectIds"], arguments["receptacleObjectIds"]
            self._objects[small]["position"].update(self._objects[receptacle]["position"])
        # The generator reads only an asset's meshes from the answer. With no meshes, nothing collides.
        return SimpleNamespace(metadata={"objects": list(self._objects.values()), "actionReturn": []})

    def _add(self, object_id: str, asset_id: str, position: dict[str, float]) -> None:
        centre = dict(position)
        self._objects[object_id] = {
            "objectId": object_id,
            "objectType": asset_id_database[asset_id]["objectType"],
            "position": centre,
            "rotation": {"x": 0.0, "y": 0.0, "z": 0.0},
            "axisAlignedBoundingBox": {"center": centre},
            "breakable": False,
        }


class Stopwatch:
    """The CPU time spent in a function."""

    def __init__(self) -> None:
        self.seconds = 0.0

    def timed(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any) -> Any:
            started = time.process_time()
            result = function(*arguments)
            self.seconds += time.process_time() - started
            return result

        return call


def measure(count: int) -> Iterator[dict[str, float]]:
    search = Stopwatch()
    OrthogonalPolygon.get_all_rectangles = search.timed(OrthogonalPolygon.get_all_rectangles)
    # The generator keeps its asset groups per controller, so all houses share one.
    controller = StandInController()
    for seed in range(count):
        search.seconds, started = 0.0, time.process_time()
        with redirect_stdout(sys.stderr):
            house, _ = HouseGenerator(
                split="train", seed=seed, room_spec_sampler=PROCTHOR10K_ROOM_SPEC_SAMPLER, controller=controller
            ).sample()
        seconds = time.process_time() - started
        yield {
            "seed": seed,
            "seconds": seconds,
            "rooms": len(house.data["rooms"]),
            "objects": sum(1 for _ in with_children(house.data["objects"])),
            "rectangle_share": search.seconds / seconds,
        }


if __name__ == "__main__":
    for row in measure(int(sys.argv[1])):
        print(json.dumps(row), flush=True)
