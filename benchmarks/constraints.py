"""Random episodes of every room type and action mode, as the validator judges their exported JSON.

python benchmarks/constraints.py [EPISODES]
"""

import sys
from itertools import product

import rlss_env
from agents import load_agent
from agents._policies.episodes import room_keys
from rlss_env._formats import Format
from rlss_env._mdp.task import ActionMode
from substructures import room_types

MODES: tuple[ActionMode, ...] = ("substructure", "object")
CATALOGS = ((0, "thor"), (1, "thor"), (1, "real"))
FORMATS: dict[str, Format] = {"thor": "thor", "real": "scene"}


def main(episodes: int) -> int:
    broken = 0
    settings = [(room, edition, name) for edition, name in CATALOGS for room in room_types(edition=edition)]
    for (room, edition, catalog), (seed, mode) in product(settings, enumerate(MODES, 100)):
        outlines = rlss_env.sample_outlines(room, episodes, seed=seed, edition=edition)
        agent = load_agent(room, "masked-random", actions=mode, edition=edition, catalog=catalog)
        played, format = agent.play(outlines, room_keys(outlines, seed)), FORMATS[catalog]
        findings = [
            (each.room.outline.id, x)
            for each in played
            for x in rlss_env.validate(rlss_env.to_json(each.room, format=format))
        ]
        pieces = sum(len(each.room.pieces) for each in played)
        print(
            f"{room}-v{edition}, {catalog}, {mode}: {len(findings)} findings in {pieces:,} pieces",
            *findings[:5],
            flush=True,
        )
        broken += len(findings)
    return 1 if broken else 0


if __name__ == "__main__":
    raise SystemExit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000))
