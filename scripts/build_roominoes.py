"""Train the retrieval networks that ship: on generated plans, and on people's homes.

python scripts/build_roominoes.py homes-furnished.json
"""

import sys
from pathlib import Path
from random import Random

from agents._roominoes import SHIPPED, Header, Retriever, fit, homes_in, plan_with
from rlss_env._houses import Setup, connect, floor_plan, specs_for
from substructures import room_types

GENERATED, STEPS, TUNING = 1500, 2500, 150


def main(people: Path) -> None:
    rng, specs = Random(0), specs_for(None, Setup(1, "real", "real"))
    plans = [plan_with(connect(x, floor_plan(x, rng, "real"), rng, "train")) for x in rng.choices(specs, k=GENERATED)]
    network, theirs = Retriever(Header(1, tuple(room_types(edition=1)))), homes_in(people)
    fit(network, plans + theirs, STEPS, 0, None)
    fit(network, plans[:40] + theirs, TUNING, 1, None)
    network.write(SHIPPED)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
