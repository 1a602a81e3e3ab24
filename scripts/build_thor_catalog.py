"""Reduce the facts in the `procthor` wheel to `substructures/data/thor.json`.

pip download --no-deps procthor
python scripts/build_thor_catalog.py procthor-*.whl
"""

import json
import math
import re
import sys
import zipfile
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parent.parent / "substructures" / "data" / "thor.json"
FLAT_TOPPED = {"CoffeeTable", "Desk", "DiningTable", "Dresser", "SideTable", "TVStand", "Ottoman", "Stool"}
SUPPORTS = FLAT_TOPPED | {"ArmChair", "Bed", "Chair", "ShelvingUnit", "Sofa", "Toilet"}
SAME_HEIGHT = 0.025
STRAIGHT_COUNTER = re.compile("Countertop_(I|Island)_")
# The side arms of L- and C-shaped counters. ProcTHOR's houses show them by where small objects rest.
WINGS = {"Countertop_L": [1], "Countertop_C": [1, -1]}
LOWEST_PEDESTAL = 0.9
# A mattress is the bed's box less these margins for the frame.
BED_SIDE, BED_HEAD, BED_FOOT = 0.15, 0.2, 0.3
# Deeper desks are L-shaped, so their box says little about their top.
DEEPEST_STRAIGHT_DESK = 0.95
# Deeper sofas have a chaise on one side. The rest are the same on both.
DEEPEST_STRAIGHT_SOFA = 1.2

# Where one object rests on a support: height, then its extent x0, z0, x1, z1 in the support's frame.
Sighting = tuple[float, float, float, float, float]


def _sighting(support: dict[str, Any], item: dict[str, Any]) -> Sighting:
    outer, inner = support["axisAlignedBoundingBox"], item["axisAlignedBoundingBox"]
    height = inner["center"]["y"] - inner["size"]["y"] / 2 - (outer["center"]["y"] - outer["size"]["y"] / 2)
    yaw = math.radians(support["rotation"]["y"])
    dx, dz = (inner["center"][axis] - outer["center"][axis] for axis in "xz")
    x, z = dx * math.cos(yaw) - dz * math.sin(yaw), dx * math.sin(yaw) + dz * math.cos(yaw)
    half = min(inner["size"]["x"], inner["size"]["z"]) / 2
    return height, x - half, z - half, x + half, z + half


def _held(support: dict[str, Any], by_id: dict[str, dict[str, Any]], kind: str) -> list[dict[str, Any]]:
    if kind != "ShelvingUnit":
        return [by_id[name] for name in support["receptacleObjectIds"] or [] if name in by_id]
    # Each shelf is a receptacle of its own, so the whole unit lists few objects. Use those over its footprint.
    loose = (item for item in by_id.values() if item["pickupable"] or item["moveable"])
    return [item for item in loose if _is_over(item, support)]


def _is_over(item: dict[str, Any], support: dict[str, Any]) -> bool:
    inner, outer = item["axisAlignedBoundingBox"], support["axisAlignedBoundingBox"]
    return all(abs(inner["center"][axis] - outer["center"][axis]) < outer["size"][axis] / 2 for axis in "xz")


def _sightings(scenes: list[list[dict[str, Any]]], assets: dict[str, Any]) -> dict[str, list[Sighting]]:
    found: dict[str, list[Sighting]] = defaultdict(list)
    for scene in scenes:
        by_id = {item["objectId"]: item for item in scene}
        for support in scene:
            asset = assets.get(support["assetId"])
            if asset is None or asset["objectType"] not in SUPPORTS:
                continue
            rescaled = abs(support["axisAlignedBoundingBox"]["size"]["y"] - asset["boundingBox"]["y"]) > 0.03
            if not rescaled:
                held = _held(support, by_id, asset["objectType"])
                found[support["assetId"]] += [_sighting(support, item) for item in held]
    return found


def _surface(asset: dict[str, Any], seen: list[Sighting]) -> list[float] | None:
    """Height and extent of where things rest, or None where the artists' rooms do not show it."""
    kind = asset["objectType"]
    x, top, z = asset["boundingBox"]["x"] / 2, asset["boundingBox"]["y"], asset["boundingBox"]["z"] / 2
    # The counters were made for ProcTHOR, and are in no artist's room. Its houses put things on top of the box.
    # The artists' faucets stand within 3 cm of the top of their pedestal sinks.
    if STRAIGHT_COUNTER.match(asset["assetId"]) or (kind == "Sink" and top > LOWEST_PEDESTAL):
        return [top, -x, -z, x, z]
    seen = [sighting for sighting in seen if 0.1 < sighting[0] < top + SAME_HEIGHT]
    if not seen:
        return None
    height = Counter(round(sighting[0], 2) for sighting in seen).most_common(1)[0][0]
    if kind == "ShelvingUnit":
        # Use the highest shelf, as the free height above the others is not known.
        height = max(round(sighting[0], 2) for sighting in seen)
    if kind == "Bed":
        return [height, BED_SIDE - x, BED_HEAD - z, x - BED_SIDE, z - BED_FOOT]
    straight = kind != "Desk" or 2 * z <= DEEPEST_STRAIGHT_DESK
    if kind in FLAT_TOPPED and straight and top - height < SAME_HEIGHT:
        # A square box may hold a round top.
        share = math.sqrt(0.5) if abs(x - z) < 0.05 * x else 1.0
        return [top, -x * share, -z * share, x * share, z * share]
    if kind == "ShelvingUnit" and top - height < SAME_HEIGHT:
        return [top, -x, -z, x, z]
    if not straight:
        return None
    _, x0, z0, x1, z1 = zip(*(s for s in seen if abs(s[0] - height) < SAME_HEIGHT), strict=True)
    if kind == "Sofa" and 2 * z <= DEEPEST_STRAIGHT_SOFA:
        x0, x1 = (*x0, -max(x1)), (*x1, -min(x0))
    extent = [max(min(x0), -x), max(min(z0), -z), min(max(x1), x), min(max(z1), z)]
    return [height, *extent] if extent[0] < extent[2] and extent[1] < extent[3] else None


def _rounded(values: list[float] | None) -> list[float] | None:
    return values and [round(value, 5) + 0.0 for value in values]


def reduce(wheel: Path) -> dict[str, Any]:
    with zipfile.ZipFile(wheel) as archive:

        def database(name: str) -> Any:
            return json.loads(archive.read(f"procthor/databases/{name}.json"))

        assets = {asset["assetId"]: asset for kind in database("asset-database").values() for asset in kind}
        scenes = [scene for kind in database("ai2thor-object-metadata").values() for scene in kind]
        materials, kinematic = database("material-database"), database("placement-annotations")["isKinematic"]
        holes, skyboxes, paints = database("wall-holes"), database("skyboxes"), database("solid-wall-colors")
    seen = _sightings(scenes, assets)
    return {
        "version": 1,
        "assets": [
            [
                name,
                asset["objectType"],
                _rounded([asset["boundingBox"][axis] for axis in "xzy"]),
                asset["split"],
                _rounded(_surface(asset, seen[name])),
                *filter(None, [WINGS.get(name.rpartition("_")[0])]),
            ]
            for name, asset in sorted(assets.items())
        ],
        "holes": {
            name: _rounded([hole[part][axis] for part in ("max", "offset") for axis in "xy"])
            for name, hole in holes.items()
        },
        "kinematic_types": [kind for kind, fixed in kinematic.items() if fixed],
        "breakable": sorted(
            name for name, asset in assets.items() if "CanBreak" in asset.get("secondaryProperties", ())
        ),
        "openable": sorted(name for name, asset in assets.items() if "CanOpen" in asset.get("secondaryProperties", ())),
        "wall_materials": materials["Wall"],
        "floor_materials": materials["Wood"],
        "materials": sorted({name for names in materials.values() for name in names}),
        "paints": [_rounded([paint[channel] for channel in "rgb"]) for paint in paints],
        "skyboxes": {name: skybox["timeOfDay"] for name, skybox in skyboxes.items()},
    }


if __name__ == "__main__":
    text = json.dumps(reduce(Path(sys.argv[1])), separators=(",", ":"))
    TARGET.write_text(text.replace('],["', '],\n["') + "\n", encoding="utf-8")
