"""Random episodes of every room type and action mode, as the validator judges their exported JSON.

python benchmarks/constraints.py [EPISODES]
"""

import sys
from itertools import product

import rlss_env
from agents import load_agent
from agents._policies.episodes import room_keys
from rlss_env._mdp.task import ActionMode
from substructures import room_types

MODES: tuple[ActionMode, ...] = ("substructure", "object")


def main(episodes: int) -> int:
    broken = 0
    for room, (seed, mode) in product(room_types(), enumerate(MODES, 100)):
        outlines = rlss_env.sample_outlines(room, episodes, seed=seed)
        played = load_agent(room, "masked-random", actions=mode).play(outlines, room_keys(outlines, seed))
        findings = [
            (each.room.outline.id, x) for each in played for x in rlss_env.validate(rlss_env.to_json(each.room))
        ]
        pieces = sum(len(each.room.pieces) for each in played)
        print(
            f"{room}, {mode}: {len(findings)} findings in {episodes:,} rooms of {pieces:,} pieces",
            *findings[:5],
            flush=True,
        )
        broken += len(findings)
    return 1 if broken else 0


if __name__ == "__main__":
    raise SystemExit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000))
