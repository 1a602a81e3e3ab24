"""Draw rooms to look at. For each main type: the same 50 outlines by edition 1 and by the agent, and the best and the
worst of all those by the goal's score. Also the pair that the manual shows.

    python benchmarks/design_pictures.py FOLDER [--agent RUN] [--goal GOAL]
"""

import argparse
from pathlib import Path

import numpy as np
from PIL import Image

import agents
import rlss_env
from rewards import TERMS
from rlss_env._design import DesignTask, as_designed, terms_of
from rlss_env._drawing.sheet import draw_sheet

MAIN_ROOMS, COUNT, EXTREMES, TILE = ("bedroom", "living_room", "kitchen", "bathroom"), 50, 8, 260

# The manual shows this one of the living rooms.
SHOWN, CAPTIONS = 21, {"edition-1": "Written rules (edition 1)", "agent": "The agent"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--agent", default="pretrained")
    parser.add_argument("--goal", default="everyday")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    pair = []
    for kind in MAIN_ROOMS:
        outlines = rlss_env.sample_outlines(kind, COUNT, seed=1, edition=2)
        makers = {
            "edition-1": agents.load_agent(kind, edition=1, catalog="real"),
            "agent": agents.load_agent(kind, options.agent, edition=2, catalog="real", goal=options.goal),
        }
        judged: list[tuple[float, tuple[str, rlss_env.Room]]] = []
        for name, agent in makers.items():
            rooms = [each.room for each in agents.furnish(outlines, agent) if each.room]
            terms, scores = terms_of(DesignTask(goal=options.goal), list(map(as_designed, rooms)))
            titles = [f"{score:.1f}, worst: {TERMS[np.argmin(x)]}" for score, x in zip(scores, terms, strict=True)]
            plans = list(zip(titles, rooms, strict=True))
            Image.fromarray(draw_sheet(plans, tile=TILE)).save(options.folder / f"{kind}-{name}.png")
            pair += [(CAPTIONS[name], rooms[SHOWN])] * (kind == "living_room")
            judged += zip(scores, plans, strict=True)
            print(f"{kind}, {name}: {len(rooms)} rooms score {scores.mean():.1f} on average")
        ranked = [plan for _, plan in sorted(judged, key=lambda each: -each[0])]
        sheet = draw_sheet([*ranked[:EXTREMES], *ranked[-EXTREMES:]], tile=TILE)
        Image.fromarray(sheet).save(options.folder / f"{kind}-best-and-worst.png")
    Image.fromarray(np.hstack([rlss_env.draw_plan(room, size=480, title=title) for title, room in pair])).save(
        options.folder / "rules-and-agent.png", optimize=True
    )


if __name__ == "__main__":
    main()
