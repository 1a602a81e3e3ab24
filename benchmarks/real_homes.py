"""Empty real rooms, furnish them from `real`, and compare the result with what people and architects put there.

python benchmarks/real_homes.py homes-furnished.json flats-swiss.json outlines.json
"""

import json
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np

import agents
import rlss_env
from agents._evaluation.traits import traits_of
from rlss_env._formats import examples_in
from substructures import newest_edition, room_types
from substructures._catalogs import Narrowest

SEEDS = (0, 1, 2)
_FIXTURES = ({"toilet"}, {"sink"}, {"bathtub", "shower"})
_LAYOUT = ("share of floor covered", "share of wall lined")


def _measures(given: rlss_env.Room, ours: rlss_env.Room | None) -> dict[str, bool]:
    theirs, held = ({piece.category for piece in room.pieces} if room else set() for room in (given, ours))
    measures = {"rooms furnished": ours is not None}
    if ours:
        measures["of those, valid and walkable"] = not rlss_env.validate(rlss_env.to_json(ours, format="scene"))
    match given.outline.room_type:
        case "kitchen":
            measures["kitchens with a sink, a stove and a fridge"] = {"kitchen_sink", "stove", "fridge"} <= held
        case "bedroom":
            measures["bedrooms with a wardrobe"] = not held.isdisjoint({"wardrobe", "built_in_wardrobe"})
        case "living_room":
            measures["living rooms with a dining table"] = "dining_table" in held
        case "bathroom" if theirs:
            measures["bathrooms with all that they had"] = all(held & each for each in _FIXTURES if theirs & each)
    return measures


def main(path: Path) -> None:
    known = room_types(edition=newest_edition())
    rooms = [x.room for x in examples_in(path, Narrowest()) if x.outline_ok and x.room.outline.room_type in known]
    flags, layouts = defaultdict(list), defaultdict(list)
    for seed in SEEDS:
        results = agents.furnish([room.outline for room in rooms], seed=seed, edition=newest_edition())
        for room, result in zip(rooms, results, strict=True):
            for name, flag in _measures(room, result.room).items():
                flags[name].append(flag)
            if result.room:
                traits = (traits_of(each) for each in (room, result.room))
                layouts[room.outline.room_type].append([each[name] for each in traits for name in _LAYOUT])
    print(f"\n{path.name}: {len(rooms)} of {len(json.loads(path.read_bytes()))} rooms are of a known type")
    for name, each in flags.items():
        print(f"| {name} | {np.mean(each):.1%} of {len(each) // len(SEEDS)} |")
    for kind in ("bedroom", "living_room", "kitchen", "bathroom"):
        print(
            "| {} | covered {:.0%}, lined {:.0%} | ours {:.0%}, {:.0%} |".format(kind, *np.mean(layouts[kind], axis=0))
        )


if __name__ == "__main__":
    for name in sys.argv[1:]:
        main(Path(name))
