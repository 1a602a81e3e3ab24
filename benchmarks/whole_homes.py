"""Empty real homes, join their rooms, and furnish each as one house.

python benchmarks/whole_homes.py homes-furnished.json flats-swiss.json

RLSS uses the validator's test of reach to choose among its attempts at a home, so that is no independent check here.
"""

import json
import math
import sys
import tempfile
import time
import warnings
from collections import defaultdict
from pathlib import Path
from statistics import median
from typing import Any

import agents
import rlss_env
from rlss_env._geometry import parts_of

_KEYS = ("id", "room_type", "polygon", "doors", "windows", "open_edges")


def _matched_doors(rooms: list[dict[str, Any]], plan: rlss_env.FloorPlan) -> list[bool]:
    """For each door of the file, whether the nearest one of the plan leads where `door_to` says."""
    verdicts = []
    for index, room in enumerate(rooms):
        portals = [x for x in plan.portals if x.room == index and x.opening in plan.outlines[index].doors]
        for (start, end), behind in zip(room["doors"], room["door_to"], strict=True):
            middle = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            found = min(portals, key=lambda x: math.dist(x.opening.at(x.opening.width / 2), middle))
            theirs = behind if any(each["id"] == behind for each in rooms) else None
            verdicts.append(theirs == (None if found.behind is None else plan.outlines[found.behind].id))
    return verdicts


def main(paths: list[Path]) -> None:
    homes = defaultdict(list)
    for room in (room for path in paths for room in json.loads(path.read_bytes())):
        homes[room["home"]].append(room)
    warnings.simplefilter("ignore")
    for catalog, format in (("real", "scene"), ("thor", "thor")):
        sound, apart, seconds, doors = 0, 0, [], []
        for rooms in homes.values():
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "home.json")
                path.write_text(json.dumps([{key: room[key] for key in _KEYS if key in room} for room in rooms]))
                began = time.process_time()
                [house] = agents.furnish_homes(path, catalog=catalog).values()
                data = rlss_env.to_json(house, format=format)  # type: ignore[arg-type]
                seconds.append(time.process_time() - began)
            is_connected = len(parts_of(rlss_env.to_house(data).plan)) == 1
            apart += not is_connected
            sound += is_connected and not any(each.severity == "error" for each in rlss_env.validate(data))
            doors += _matched_doors(rooms, house.plan)
        # The first loads the agents.
        slowest = max(seconds[1:])
        print(f"| {format} | {sound} of {len(homes)} | {apart} | {sum(doors)} of {len(doors)} |", end="")
        print(f" {median(seconds):.2f} s | {slowest:.2f} s |")


if __name__ == "__main__":
    main([Path(name) for name in sys.argv[1:]])
