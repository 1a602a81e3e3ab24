"""Validate whole houses, and count their rooms and objects.

python benchmarks/houses.py COUNT [procthor|real]
"""

import sys
from collections import Counter
from typing import cast

import agents
import rlss_env
from agents._pipelines.houses.stages import Scale
from substructures import load_rule_book, room_types


def validity(scale: Scale, count: int) -> None:
    tally: Counter[str] = Counter(findings=0, rooms_without_essentials=0)
    for house in agents.generate_houses(count, scale=scale):
        for finding in rlss_env.validate(rlss_env.to_json(house)):
            print(house.rooms[0].outline.id, finding, flush=True)
            tally["findings"] += 1
        for room in house.rooms:
            kind, placed = room.outline.room_type, {piece.category for piece in room.pieces}
            important = load_rule_book(kind).important if kind in room_types() else ()
            tally.update(
                rooms=1,
                objects=len(room.pieces),
                rooms_without_essentials=any(map(placed.isdisjoint, important)),
            )
    print(
        f"{count:,} houses:",
        ", ".join(f"{number:,} {name.replace('_', ' ')}" for name, number in tally.items()),
    )


if __name__ == "__main__":
    validity(cast(Scale, sys.argv[2] if len(sys.argv) > 2 else "procthor"), int(sys.argv[1]))
