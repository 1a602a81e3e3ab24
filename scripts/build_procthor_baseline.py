"""Reduce the `procthor` wheel's placement annotations and asset groups to `agents/_procthor/facts.json`.

pip download --no-deps procthor
python scripts/build_procthor_baseline.py procthor-*.whl
"""

import json
import re
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path

from substructures._files.json_file import Json

TARGET = Path(__file__).parent.parent / "agents" / "_procthor" / "facts.json"
ROOMS = {"bathroom": "Bathrooms", "bedroom": "Bedrooms", "kitchen": "Kitchens", "living_room": "LivingRooms"}
PLACES = {"corner": "inCorner", "edge": "onEdge", "middle": "inMiddle"}


def _types(annotations: Json) -> Json:
    return {
        kind: {
            "weights": {room: annotations[f"in{key}"][kind] or 0 for room, key in ROOMS.items()},
            "places": [place for place, key in PLACES.items() if annotations[key][kind]],
        }
        for kind, on_floor in annotations["onFloor"].items()
        if on_floor
    }


def _parents_first(nodes: list[Json]) -> Iterator[str]:
    for node in nodes:
        yield str(node["instanceId"])
        yield from _parents_first(node.get("children", []))


def _member(entry: Json, order: list[str], pools: Json) -> Json:
    """Adds its assets to `pools`. The wheel numbers anchors on a 3 by 3 grid, and its x is mirrored."""
    ((kind, names),) = entry["assetIds"].items()
    pool = f"{kind}-{len(names)}"
    if pools.setdefault(pool, sorted(names)) != sorted(names):
        raise ValueError(f"Two different pools would be named {pool}.")
    member = {
        "name": entry["name"],
        "pool": pool,
        "yaw": entry["rotation"],
        "sway": entry["randomness"]["dtheta"],
    }
    if "parentInstanceId" not in entry:
        return member
    position = entry["position"]
    row, column = divmod(position["relativeAnchorToParent"], 3)
    return member | {
        "parent": order.index(str(entry["parentInstanceId"])),
        "on": position["verticalAlignment"] == "above",
        "anchor": [1 - column, row - 1],
        "pivot": [1 - position["xAlignment"], 1 - position["zAlignment"]],
        "offset": [round(-position["x"], 3) + 0.0, round(position["z"], 3)],
    }


def _group(group: Json, pools: Json) -> Json:
    properties, order = group["groupProperties"], list(_parents_first(group["treeData"]))
    weights = {key.lower(): weight for key, weight in properties["roomWeights"].items()}
    return {
        "weights": {room: weights[key.lower()] for room, key in ROOMS.items()},
        "places": [place for place in PLACES if properties["location"][place]],
        "repeats": properties["properties"]["allowDuplicates"],
        "members": [_member(group["assetMetadata"][key], order, pools) for key in order],
    }


def reduce(wheel: Path) -> Json:
    pools: Json = {}
    with zipfile.ZipFile(wheel) as archive:
        annotations = json.loads(archive.read("procthor/databases/placement-annotations.json"))
        groups = {
            Path(name).stem: _group(json.loads(archive.read(name)), pools)
            for name in sorted(archive.namelist())
            if re.search(r"/asset_groups/.*\.json$", name)
        }
    types = _types(annotations)
    used = {*types, *(pool.partition("-")[0] for pool in pools)}
    once = sorted(kind for kind in used if not annotations["multiplePerRoom"][kind])
    return {"once_a_room": once, "types": types, "groups": groups, "pools": pools}


if __name__ == "__main__":
    text = json.dumps(reduce(Path(sys.argv[1])), separators=(",", ":"))
    TARGET.write_text(re.sub(r',(?="[\w-]+":(\{"weights"|\{"\w+-\d|\["[A-Z]))', ",\n", text) + "\n", encoding="utf-8")
