"""The autoregressive generator of graphs. It decides on a vertex's category, its symmetry and role, and its edges."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import nn
from torch.nn.functional import cross_entropy

from agents._planit.graphs import (
    ARCHITECTURE,
    IS_IN,
    MIRRORED,
    MOST_PIECES,
    RELATIONS,
    ROLES,
    SYMMETRIES,
    Graph,
    Vertex,
)

_WIDTH, _ROUNDS, _MOST_EDGES, _TRAITS = 48, 3, 2, len(SYMMETRIES) * len(ROLES)
_NEVER = -1e9


class Encoded(NamedTuple):
    """A graph as arrays. `names` is the category and the trait of each vertex, and `edges` lists (from, to, kind)."""

    room_type: int
    names: np.ndarray
    measures: np.ndarray
    edges: np.ndarray

    def before(self, count: int) -> "Encoded":
        return Encoded(self.room_type, self.names[:count], self.measures[:count], self.edges[self.edges[:, 0] < count])

    def mirrored(self) -> "Encoded":
        return self._replace(
            edges=np.column_stack([self.edges[:, :2], np.array([*MIRRORED, IS_IN - 1, IS_IN])[self.edges[:, 2]]])
        )


def _mlp(inputs: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, 2 * _WIDTH), nn.ReLU(), nn.Linear(2 * _WIDTH, outputs))


class Generator(nn.Module):
    """`names` are the architecture and then the categories. The category `wall` also stands for "no more"."""

    def __init__(self, names: Sequence[str], room_types: Sequence[str]) -> None:
        super().__init__()
        self.names, self.room_types = list(names), list(room_types)
        self.category, self.trait = nn.Embedding(len(names), _WIDTH), nn.Embedding(_TRAITS, _WIDTH)
        self.room_type, self.measures = nn.Embedding(len(room_types), _WIDTH), nn.Linear(4, _WIDTH)
        self.relation, self.counts = nn.Embedding(2 * (IS_IN + 1), _WIDTH), nn.Linear(len(names), _WIDTH)
        self.message, self.update = nn.Linear(2 * _WIDTH, _WIDTH), nn.GRUCell(_WIDTH, _WIDTH)
        self.gather, self.setting = nn.Linear(_WIDTH, 2 * _WIDTH), nn.Linear(4, _WIDTH)
        self.next_category, self.next_trait = _mlp(2 * _WIDTH, len(names)), _mlp(3 * _WIDTH, _TRAITS)
        self.query, self.earlier_edge = nn.Linear(4 * _WIDTH, _WIDTH), nn.Linear(2 * _WIDTH, _WIDTH)
        self.next_edge, self.no_edge = _mlp(2 * _WIDTH + 1, len(RELATIONS)), _mlp(_WIDTH, 1)

    def encoded(self, graph: Graph) -> Encoded:
        area, vertices = graph.outline.area, graph.vertices
        names = [(self.names.index(x.category), x.symmetry * len(ROLES) + x.role) for x in vertices]
        lengths = [x.piece.size[0] if x.piece and x.category in ARCHITECTURE else 0.0 for x in vertices]
        walls = sum(length for length, x in zip(lengths, vertices, strict=True) if x.category == "wall")
        measures = [
            (min(length, 9) / 3, math.log(area) - 2.3, min(area, 60) / 15, min(walls**2 / area, 50) / 8 - 2)
            for length in lengths
        ]
        edges = [(index, *edge) for index, each in enumerate(vertices) for edge in each.edges]
        return Encoded(
            self.room_types.index(graph.outline.room_type),
            np.array(names),
            np.array(measures, np.float32),
            np.array(edges),
        )

    def _states(self, graphs: Sequence[Encoded]) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """Each graph's vertices after message passing, padded. Which of those are real. And each graph's summary."""
        sizes = [len(each.names) for each in graphs]
        starts, owners = np.cumsum([0, *sizes[:-1]]), torch.from_numpy(np.repeat(np.arange(len(graphs)), sizes))
        names, measures = (
            torch.from_numpy(np.concatenate([getattr(x, key) for x in graphs])) for key in ("names", "measures")
        )
        edges = np.concatenate([x.edges + np.array([start, start, 0]) for x, start in zip(graphs, starts, strict=True)])
        senders, receivers, kinds = torch.from_numpy(np.concatenate([edges, edges[:, [1, 0, 2]] + (0, 0, IS_IN + 1)])).T
        types, relations = self.room_type(torch.tensor([each.room_type for each in graphs])), self.relation(kinds)
        states = 0.5 * (self.category(names[:, 0]) + self.trait(names[:, 1]) + self.measures(measures) + types[owners])
        for _ in range(_ROUNDS):
            messages = (self.message(torch.cat([states[senders], states[receivers]], 1)) + relations).relu()
            states = self.update(torch.zeros_like(states).index_add(0, receivers, messages), states)
        values, gates = self.gather(states).chunk(2, 1)
        summary = torch.zeros_like(types).index_add(0, owners, values * gates.sigmoid()) / 4
        counts = torch.zeros(len(graphs), len(self.names)).index_put(
            (owners, names[:, 0]), torch.ones(1), accumulate=True
        )
        plain = types + self.counts(2 * counts.sqrt()) + self.setting(measures[starts])
        is_real = torch.arange(max(sizes)) < torch.tensor(sizes)[:, None]
        return (
            nn.utils.rnn.pad_sequence(list(states.split(sizes)), batch_first=True),
            is_real,
            torch.cat([summary, plain], 1),
        )

    def _decisions(self, graphs: Sequence[Encoded], decide: Callable[[int, torch.Tensor], torch.Tensor]) -> None:
        """Ask for each decision in turn, given its logits. An edge is 0 for none, or 1 + target * relations + kind."""
        (states, is_real, summary), rows = self._states(graphs), torch.arange(len(graphs))
        category = self.category(decide(0, self.next_category(summary)))
        trait = self.trait(decide(1, self.next_trait(torch.cat([summary, category], 1))))
        query, is_taken = self.query(torch.cat([summary, category, trait], 1)), torch.zeros(*states.shape[:2], 1)
        for number in range(_MOST_EDGES):
            logits = self.next_edge(torch.cat([states, query[:, None].expand_as(states), is_taken], 2))
            edge = decide(
                2 + number,
                torch.cat([self.no_edge(query), logits.masked_fill(~is_real[..., None], _NEVER).flatten(1)], 1),
            )
            target, kind = (edge - 1).clamp(min=0) // len(RELATIONS), (edge - 1).clamp(min=0) % len(RELATIONS)
            query = query + self.earlier_edge(torch.cat([states[rows, target], self.relation(kind)], 1))
            is_taken = nn.functional.one_hot(target, states.shape[1]).float()[..., None]

    def losses(self, steps: Sequence[tuple[Encoded, int]]) -> torch.Tensor:
        """For each graph and vertex number, the negative log likelihood of each decision. The last is to stop."""
        truth = np.zeros((len(steps), 2 + _MOST_EDGES), np.int64)
        for row, (graph, index) in zip(truth, steps, strict=True):
            if index < len(graph.names):
                edges = graph.edges[graph.edges[:, 0] == index]
                row[: 2 + len(edges)] = *graph.names[index], *(1 + edges[:, 1] * len(RELATIONS) + edges[:, 2])
        wanted, losses = torch.from_numpy(truth), []

        def decide(number: int, logits: torch.Tensor) -> torch.Tensor:
            counts = torch.ones(len(steps)) if number == 0 else wanted[:, 0 if number < 3 else number - 1] > 0
            losses.append(cross_entropy(logits, wanted[:, number], reduction="none") * counts)
            return wanted[:, number]

        self._decisions([graph.before(index) for graph, index in steps], decide)
        return torch.stack(losses, 1)

    @torch.inference_mode()
    def next_vertices(
        self, graphs: Sequence[Graph], allowed: np.ndarray, rng: np.random.Generator | None
    ) -> list[Vertex | None]:
        """`allowed` has a row of names for each graph. With no `rng`, every decision is the likeliest."""
        chosen: list[np.ndarray] = []

        def decide(number: int, logits: torch.Tensor) -> torch.Tensor:
            scores = logits.numpy() + (rng.gumbel(size=logits.shape) if rng else 0)
            chosen.append((np.where(allowed, scores, _NEVER) if number == 0 else scores).argmax(1))
            return torch.from_numpy(chosen[-1])

        self._decisions([self.encoded(graph) for graph in graphs], decide)
        return [
            Vertex(
                self.names[name],
                tuple(dict.fromkeys(divmod(x - 1, len(RELATIONS)) for x in edges if x and edges[0])),
                *divmod(trait, len(ROLES)),
            )
            if name
            else None
            for name, trait, *edges in np.column_stack(chosen).tolist()
        ]

    def completed(
        self, start: Graph, count: int, may_add: Callable[[Graph], set[str]], rng: np.random.Generator
    ) -> list[Graph]:
        """So many samples that begin with `start`."""
        growing, done = [start] * count, []
        while growing:
            options = [
                may_add(each) if len(each.vertices) - each.first_piece < MOST_PIECES else set() for each in growing
            ]
            allowed = np.array([[name in each or name == "wall" for name in self.names] for each in options])
            steps = list(zip(growing, self.next_vertices(growing, allowed, rng), strict=True))
            done += [graph for graph, vertex in steps if vertex is None]
            growing = [graph._replace(vertices=(*graph.vertices, vertex)) for graph, vertex in steps if vertex]
        return done
