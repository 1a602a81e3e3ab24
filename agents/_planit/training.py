"""Fitting both networks to furnished rooms."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np
import torch

from agents._planit.generator import Encoded
from agents._planit.graphs import ON, graph_of
from agents._planit.model import Model
from agents._planit.prior import SIDE, Prior, Question, cells_of
from agents._weights import one_thread
from rlss_env._scene import Room

_GRAPH_BATCH, _PRIOR_BATCH = 48, 24
# A few rooms are each put in several orders.
_FEW_ROOMS, _ORDERS = 600, 3
# The spread of a true place, in pixels.
_BLUR = 0.6


class Placement(NamedTuple):
    question: Question
    cell: np.ndarray
    log_size: np.ndarray

    def mirrored(self) -> "Placement":
        turn, row, column = self.cell
        return Placement(self.question.mirrored(), np.array([-turn % 4, row, SIDE - 1 - column]), self.log_size)


class Lessons(NamedTuple):
    steps: list[tuple[Encoded, int]]
    placements: list[Placement]


def lessons_of(model: Model, rooms: Sequence[Room], rng: Random) -> Lessons:
    lessons = Lessons([], [])
    for graph in (graph_of(room, rng) for room in rooms for _ in range(_ORDERS if len(rooms) < _FEW_ROOMS else 1)):
        encoded = model.generator.encoded(graph)
        lessons.steps.extend((encoded, index) for index in range(graph.first_piece, len(graph.vertices) + 1))
        for index, vertex in enumerate(graph.vertices):
            if index >= graph.first_piece and (piece := vertex.piece) and all(kind != ON for _, kind in vertex.edges):
                for anchor, question in model.prior.questions(graph._replace(vertices=graph.vertices[:index]), vertex):
                    [cell] = cells_of(anchor, *np.array([[*piece.center, piece.yaw]]).T)
                    if cell[1:].min() >= 0 and cell[1:].max() <= SIDE - 1:
                        lessons.placements.append(Placement(question, cell, np.log(np.maximum(piece.size[:2], 0.05))))
    return lessons


def placement_losses(prior: Prior, placements: Sequence[Placement]) -> torch.Tensor:
    """Rows of the cross entropy of the place and the turn, and the negative log likelihood of the size."""
    places, sizes = prior([each.question for each in placements])
    cells, truth = (
        torch.tensor(np.array([each[field] for each in placements]), dtype=torch.float32) for field in (1, 2)
    )
    rows, columns = (
        (-((torch.arange(SIDE) - cells[:, axis, None]) ** 2) / (2 * _BLUR**2)).softmax(1) for axis in (1, 2)
    )
    place = -(places[torch.arange(len(cells)), cells[:, 0].long()] * rows[:, :, None] * columns[:, None]).sum((1, 2))
    spread = sizes[:, 2:].clamp(min=-3)
    return torch.stack([place, (0.5 * ((truth - sizes[:, :2]) / spread.exp()) ** 2 + spread).sum(1)], 1)


def fit(
    model: Model,
    sources: Sequence[tuple[Sequence[Room], float]],
    steps: int,
    rate: float,
    seed: int,
    on_progress: Callable[[int, int], None] | None = None,
) -> None:
    """Each source is some rooms, as `example_of` gives them, and their share of every batch. Half are mirrored."""
    rng = Random(seed)
    lessons, weights = [lessons_of(model, rooms, rng) for rooms, _ in sources], [share for _, share in sources]
    optimizer = torch.optim.AdamW(model.parameters(), rate, weight_decay=0.02, fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, lambda step: min((step + 1) / 20, 1.02 - step / steps))
    with one_thread():
        for step in range(steps):
            graphs = [rng.choice(each.steps) for each in rng.choices(lessons, weights, k=_GRAPH_BATCH)]
            placements = [
                rng.choice(x.placements) for x in rng.choices(lessons, weights, k=_PRIOR_BATCH) if x.placements
            ]
            graphs = [(x.mirrored() if rng.random() < 0.5 else x, k) for x, k in graphs]
            loss = model.generator.losses(graphs).sum(1).mean()
            if placements := [x.mirrored() if rng.random() < 0.5 else x for x in placements]:
                loss = loss + (placement_losses(model.prior, placements) @ torch.tensor([1.0, 0.2])).mean()
            optimizer.zero_grad()
            loss.backward()
            for part in (model.generator, model.prior):
                torch.nn.utils.clip_grad_norm_(part.parameters(), 2.0)
            optimizer.step()
            schedule.step()
            if on_progress:
                on_progress(step + 1, steps)
