"""Furnish real homes as wholes, and count those in which one can sleep, wash and cook.

python benchmarks/needs.py plans-japan.json plans-resplan.json homes-furnished.json flats-swiss.json

Only the homes that were held out are measured, unless you pass --tuning or --all. This judges by the categories in the
written files, and shares no code with what plans the homes. `--start alone` furnishes each empty room by itself.
"""

import argparse
import json
import tempfile
import zlib
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

import agents

Json = dict[str, Any]
_NEEDS = {
    "bed": {"double_bed", "single_bed", "bunk_bed"},
    "toilet": {"toilet"},
    "basin": {"sink", "vanity"},
    "bath": {"bathtub", "shower"},
    "stove": {"stove"},
    "kitchen sink": {"kitchen_sink"},
    "fridge": {"fridge"},
}
_COMFORTS = {"table": {"dining_table"}, "washer": {"washer"}}
_FIXTURES = {"toilet", "sink", "bathtub", "shower", "counter", "column", "appliance_space", "entrance_area"}
_HELD_OUT_SPANISH = {f"ravh-{number:02}" for number in (1, 4, 8, 13, 17, 22, 26)}


def _is_held_out(room: Json) -> bool:
    if room["home"].startswith("ravh"):
        return room["home"] in _HELD_OUT_SPANISH
    return zlib.crc32(str(room.get("split_group", room["home"])).encode()) % 3 == 0


def _toilets_that_suit(rooms: list[Json]) -> int:
    """As many as the source shows, if it shows any. Else one for each bedroom and one more, at most one a bathroom."""
    kinds = Counter(room["room_type"] for room in rooms)
    drawn = sum(each["category"] == "toilet" for room in rooms for each in room.get("objects", ()))
    return drawn or max(min(kinds["bedroom"] + 1, kinds["bathroom"]), 1)


def _faults(rooms: list[Json], source: list[Json]) -> list[str]:
    if not rooms:
        return ["refused"]
    held = Counter(each["category"] for room in rooms for each in room["objects"])
    faults = [name for name, categories in (_NEEDS | _COMFORTS).items() if categories.isdisjoint(held)]
    return faults + ["too many toilets"] * (held["toilet"] > _toilets_that_suit(source))


def measure(homes: dict[str, list[Json]], start: str, folder: Path) -> dict[str, list[str]]:
    """What each home lacks."""
    with_fixtures, is_whole = start == "fixtures", start != "alone"
    rooms = [
        room | {"objects": [x for x in room.get("objects", ()) if with_fixtures and x["category"] in _FIXTURES]}
        for home in homes.values()
        for room in home
    ]
    folder.mkdir(parents=True, exist_ok=True)
    (source := folder / "homes.json").write_text(json.dumps(rooms))
    report = agents.furnish_files(source, folder / "out", whole=is_whole, format="scene")
    (folder / "messages.txt").write_text("\n".join(report.messages))

    def written(names: list[str]) -> list[Json]:
        paths = (folder / "out" / f"{name}.json" for name in names)
        return [room for path in paths if path.exists() for room in json.loads(path.read_bytes())["rooms"]]

    return {
        name: _faults(written([name] if is_whole else [room["id"] for room in home]), home)
        for name, home in homes.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--tuning", action="store_true")
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--start", choices=("empty", "fixtures", "alone"))
    parser.add_argument("--most", type=int, help="how many homes of each file")
    parser.add_argument("--out", type=Path, help="keep the houses in this folder")
    flags = parser.parse_args()
    print("| file | start | homes | fit to live in | toilets suit | table | washer | what the others lack |")
    for path in flags.files:
        homes = defaultdict(list)
        for room in json.loads(path.read_bytes()):
            if flags.all or _is_held_out(room) != flags.tuning:
                homes[room["home"]].append(room)
        if not (chosen := dict(list(homes.items())[: flags.most])):
            parser.error(f"{path} has no such homes. Pass --all.")
        # The furnished homes' objects are furniture, and not a builder's fixtures.
        has_fixtures = all(x["category"] in _FIXTURES for rooms in homes.values() for y in rooms for x in y["objects"])
        has_fixtures &= any(room["objects"] for rooms in homes.values() for room in rooms)
        for start in [flags.start] if flags.start else ("empty", "fixtures")[: 1 + has_fixtures]:
            with tempfile.TemporaryDirectory() as scratch:
                folder = (flags.out or Path(scratch)) / f"{path.stem}-{start}"
                faults = measure(chosen, start, folder)
                (folder / "faults.json").write_text(json.dumps(faults))
            counts = Counter(fault for each in faults.values() for fault in each)
            fit = sum(_COMFORTS.keys() >= set(each) for each in faults.values())
            shares = [fit, *(len(faults) - counts.pop(name, 0) for name in ("too many toilets", *_COMFORTS))]
            cells = [f"{count} ({count / len(faults):.0%})" for count in shares]
            lacks = ", ".join(f"{name} {count}" for name, count in counts.most_common())
            print(f"| {path.stem} | {start} | {len(faults)} | {' | '.join(cells)} | {lacks} |", flush=True)


if __name__ == "__main__":
    main()
