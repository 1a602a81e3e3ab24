"""PlanIT on homes that it has not seen, and each of its networks beside a plain alternative.

    python benchmarks/planit.py homes-furnished.json FOLDER [OUTLINES]

FOLDER is that of scripts/build_planit.py. Each home is furnished by the model that was not tuned on it.
"""

import math
import sys
import time
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import torch

import agents
import rlss_env
from agents._evaluation import told_apart
from agents._pipelines.people import peoples_rooms
from agents._planit import Model, PlanIt, example_of, load_planit, read_model
from agents._planit.graphs import Graph, Vertex, graph_of
from agents._planit.prior import SIDE
from agents._planit.training import lessons_of
from rlss_env import Room
from rlss_env._validation import check_room
from substructures import load_rule_book


class Counted(PlanIt):
    """Draws each category's count, and each piece's edges, as often as the examples of its room type have them."""

    examples: list[Graph]

    def graphs(self, start: Graph, excluded: frozenset[str], rng: np.random.Generator) -> list[Graph]:
        seen, ranks, graph = defaultdict(list), defaultdict(list), start
        for example in self.examples:
            for rank, vertex in enumerate(example.vertices[example.first_piece :]):
                seen[vertex.category].append([(example.vertices[to].category, kind) for to, kind in vertex.edges])
                ranks[vertex.category].append(rank)
        for name in sorted(seen, key=lambda name: float(np.mean(ranks[name]))):
            for _ in range(sum(x.category == name for x in self.examples[rng.integers(len(self.examples))].vertices)):
                wanted = seen[name][rng.integers(len(seen[name]))]
                targets = [([k for k, x in enumerate(graph.vertices) if x.category == to], kind) for to, kind in wanted]
                if name in self._may_add(graph, excluded):
                    edges = tuple((int(rng.choice(found)), kind) for found, kind in targets if found)
                    graph = graph._replace(vertices=(*graph.vertices, Vertex(name, edges)))
        return [graph]


def _contents(room: Room) -> frozenset[tuple[str, int]]:
    return frozenset(Counter(piece.category for piece in example_of(room).pieces).items())


def _likelihoods(model: Model, seen: list[Room], unseen: list[Room]) -> list[float]:
    """Nats for a category, and for a place and turn: the network's, and then those of smoothed counts."""
    train, test = (lessons_of(model, rooms, Random(0)) for rooms in (seen, unseen))
    names, maps = np.full((len(model.header.room_types), len(model.header.names)), 0.05), defaultdict(list)
    for graph, index in train.steps:
        names[graph.room_type, graph.names[index, 0] if index < len(graph.names) else 0] += 1
    for each in (x for placement in train.placements for x in (placement, placement.mirrored())):
        maps[each.question.given[2] < 3, each.question.given[3]].append(each.cell)
    names /= names.sum(1, keepdims=True)
    counted = [-math.log(names[x.room_type, x.names[k, 0] if k < len(x.names) else 0]) for x, k in test.steps]
    places, nearest = [], []
    with torch.inference_mode():
        for each in test.placements:
            cells = np.array(maps[each.question.given[2] < 3, each.question.given[3]]).reshape(-1, 3)
            kernel = (cells[:, 0] == each.cell[0]) * np.exp(-((cells - each.cell)[:, 1:] ** 2).sum(1) / 2) / math.tau
            places.append(-math.log((kernel.sum() + 3 / (4 * SIDE**2)) / (len(cells) + 3)))
            nearest.append(-float(model.prior([each.question])[0][0, *np.rint(each.cell).astype(int)]))
        ours = float(model.generator.losses(test.steps)[:, 0].mean())
    return [ours, *(float(np.mean(each)) for each in (counted, nearest, places))]


def _furnished(agent_for: object, outlines: list[rlss_env.Outline]) -> list[Room | None]:
    assert callable(agent_for)
    return [agents.furnish([outline], agent_for(outline.room_type))[0].room for outline in outlines]


def main(people: Path, folder: Path, outlines: Path | None = None) -> None:
    rooms = peoples_rooms(people, Model().header.room_types)
    homes, nats = sorted({home for _, home in rooms}), []
    results: dict[str, list[tuple[Room | None, str, object]]] = defaultdict(list)
    for half in (0, 1):
        path, unseen = folder / f"without-{half}.safetensors", [x for x in rooms if x[1] in homes[half::2]]
        seen = [example_of(room) for room, home in rooms if home not in homes[half::2]]
        nats.append(_likelihoods(read_model(path), seen, [example_of(room) for room, _ in unseen]))
        for variant in ("both networks", "counted graphs", "the rule book's poses"):

            @cache
            def agent_for(kind: str, variant: str = variant, path: Path = path, seen: list[Room] = seen) -> PlanIt:
                agent = load_planit(load_rule_book(kind, edition=1), path, None, None)
                examples = [graph_of(room, Random(0)) for room in seen if room.outline.room_type == kind]
                if variant == "counted graphs" and examples:
                    agent = Counted(agent.model, agent.task)
                    agent.examples = examples
                agent.prior = None if variant == "the rule book's poses" else agent.prior
                return agent

            made = _furnished(agent_for, [room.outline for room, _ in unseen])
            known = set(map(_contents, seen))
            results[variant] += [
                (room, home, room and _contents(room) in known) for room, (_, home) in zip(made, unseen, strict=True)
            ]
        results["people"] += [(room, home, _contents(room) in known) for room, home in unseen]
    print("Nats for a category, learnt and counted, and for a place, likewise:", np.mean(nats, 0).round(2))
    for variant, rows in results.items():
        ours = [(room, home) for room, home, _ in rows if room]
        (apart, *_), telling = told_apart(rooms, ours, 0) if variant != "people" else ((0.5,), ())
        repeats = np.mean([is_known for room, _, is_known in rows if room and len(room.pieces) > 2])
        print(f"{variant}: {len(ours)} of {len(rows)}, told apart {apart:.1%}, a training room's pieces {repeats:.0%}")
        print("   ", [(x.figure, x.room_type, round(x.people, 2), round(x.ours, 2)) for x in telling[:4]])
    if outlines:
        shipped = cache(lambda kind: agents.load_agent(kind, "planit"))
        empty = [x for x in rlss_env.read_outlines(outlines) if x.room_type in Model().header.room_types]
        began, made = time.process_time(), _furnished(shipped, empty)
        valid = sum(room is not None and not check_room(room) for room in made)
        seconds = (time.process_time() - began) / len(empty)
        print(f"{valid} of {len(empty)} outlines furnished and valid, in {seconds:.2f} s each")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
