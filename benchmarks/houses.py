"""CPU time of a whole house, JSON included, beside `json.dumps` of the same houses in the same run.

python benchmarks/houses.py [procthor|real] [HOUSES TO VALIDATE]
"""

import json
import statistics
import sys
import time
from collections import Counter
from typing import cast

import agents
import rlss_env
from agents._houses.job import Job, make_chunk
from agents._houses.pipeline import CHUNK, Scale
from rlss_env._houses.spec import built_in_specs
from substructures import load_rule_book, room_types

ROUNDS = 9


def speed(scale: Scale) -> None:
    job = Job(seed=0, split="train", scale=scale, specs=built_in_specs())
    make_chunk(job, range(CHUNK), "jsonl")
    ours, theirs = [], []
    for start in range(CHUNK, CHUNK * (ROUNDS + 1), CHUNK):
        started = time.process_time()
        [block] = make_chunk(job, range(start, start + CHUNK), "jsonl")
        ours.append((time.process_time() - started) * 1000 / CHUNK)
        houses = [json.loads(line) for line in block.splitlines()]
        started = time.process_time()
        for house in houses:
            json.dumps(house)
        theirs.append((time.process_time() - started) * 1000 / CHUNK)
    ratios = [a / b for a, b in zip(ours, theirs, strict=True)]
    for label, values in (("ms a house", ours), ("ms for json.dumps", theirs), ("ratio", ratios)):
        print(
            f"{label:18}{statistics.median(values):7.2f}  ({min(values):.2f} to {max(values):.2f} in {ROUNDS} rounds)"
        )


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
    chosen = cast(Scale, sys.argv[1] if len(sys.argv) > 1 else "procthor")
    speed(chosen)
    if len(sys.argv) > 2:
        validity(chosen, int(sys.argv[2]))
