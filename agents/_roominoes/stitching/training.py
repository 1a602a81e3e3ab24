"""Training both networks together, on homes with one room taken out."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import torch

from agents._roominoes.library import portals_of
from agents._roominoes.stitching.graphs import graph_of
from agents._roominoes.stitching.network import Doorway, Gap, Retriever, gap_at, room_picture
from agents._weights import one_thread
from rlss_env._scene import FloorPlan

_BATCH, _MARGIN, _RATE = 32, 10.0, 1.5e-3


class Case(NamedTuple):
    """A gap in a plan, and the room that was there."""

    gap: Gap
    picture: np.ndarray
    home: int

    def mirrored(self) -> "Case":
        return Case(self.gap._replace(owners=self.gap.owners[:, ::-1]), self.picture[..., ::-1], self.home)


def cases_of(plans: Sequence[FloorPlan]) -> Iterator[Case]:
    for home, plan in enumerate(plans):
        graph, order = graph_of(plan)
        for place, room in enumerate(order[1:], 1):
            outline = plan.outlines[room]
            doors = [x.opening for x in plan.portals if (x.room, x.behind) == (room, order[graph.parents[place]])]
            for door in doors[:1]:
                doorway = Doorway(door.at(door.width / 2), (door.direction[1], -door.direction[0]))
                picture = room_picture(outline.polygon, [x.at(x.width / 2) for x in portals_of(outline)], doorway)
                yield Case(gap_at(graph, [plan.outlines[k].polygon for k in order[:place]], doorway), picture, home)


def fit(
    network: Retriever,
    plans: Sequence[FloorPlan],
    steps: int,
    seed: int,
    on_progress: Callable[[int, int], None] | None,
) -> None:
    """A batch has rooms of one type, and those of other homes are the negatives. Hard ones count more as it goes on."""
    rng, cases, by_type = Random(seed), list(cases_of(plans)), defaultdict(list)
    for case in cases:
        by_type[case.gap.graph.types[case.gap.room]].append(case)
    optimizer = torch.optim.AdamW(network.parameters(), _RATE, weight_decay=0.05)
    with one_thread():
        for step in range(steps):
            gap = rng.choice(cases).gap
            drawn = rng.choices(by_type[gap.graph.types[gap.room]], k=_BATCH)
            batch = [x.mirrored() if rng.random() < 0.5 else x for x in drawn]
            scores = network([x.gap for x in batch], network.embedded([x.picture for x in batch]))
            homes = torch.tensor([x.home for x in batch])
            losses = (_MARGIN + scores - scores.diag()[:, None]).relu() * (homes[:, None] != homes)
            weights = (0.1 * step / steps * losses.detach()).softmax(1)
            optimizer.param_groups[0]["lr"] = _RATE * (1.02 - step / steps)
            optimizer.zero_grad()
            (losses * weights).sum(1).mean().backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 5.0)
            optimizer.step()
            if on_progress:
                on_progress(step + 1, steps)
