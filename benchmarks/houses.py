"""Validate whole houses of the newest edition, and time them beside edition 0's at ProcTHOR's scale.

python benchmarks/houses.py COUNT
"""

import statistics
import sys
import time
from collections import Counter
from itertools import product
from typing import Any

import agents
import rlss_env
from substructures import newest_edition

_ROUNDS, _TIMED = 5, 128


def milliseconds(seed: int, format: Any, **settings: Any) -> float:
    """CPU time for a house and its JSON. The first house loads the agents, so it is left out."""
    houses = agents.generate_houses(64 + _TIMED, seed=seed, format=format, **settings)
    for _ in range(64):
        next(houses)
    start = time.process_time()
    for house in houses:
        rlss_env.to_json(house, format=format)
    return 1000 * (time.process_time() - start) / _TIMED


def main(count: int) -> None:
    for scale, format in product(("procthor", "real"), ("thor", "scene")):
        settings: dict[str, Any] = {"scale": scale, "edition": newest_edition()}
        tally: Counter[str] = Counter(findings=0)
        for house in agents.generate_houses(count, format=format, **settings):  # type: ignore[arg-type]
            findings = rlss_env.validate(rlss_env.to_json(house, format=format))  # type: ignore[arg-type]
            print(*(f"{house.rooms[0].outline.id} {each}\n" for each in findings), end="", flush=True)
            tally.update(
                findings=len(findings), rooms=len(house.rooms), objects=sum(len(x.pieces) for x in house.rooms)
            )
        pairs = [(milliseconds(seed, format, **settings), milliseconds(seed, "thor")) for seed in range(_ROUNDS)]
        ours, ratio = statistics.median(a for a, _ in pairs), statistics.median(a / b for a, b in pairs)
        print(
            f"| {scale} | {format} | {tally['findings']} | {tally['rooms'] / count:.1f} "
            f"| {tally['objects'] / tally['rooms']:.1f} | {ours:.1f} | {ratio:.2f} |"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]))
