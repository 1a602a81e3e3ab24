"""Assigning pieces to a brief's nodes, by branch and bound on the number of missed edges."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

# Step limits. A first search looks for an assignment that misses nothing. If it fails, a second looks for the best.
_EXACT_STEPS, _BEST_STEPS = 20_000, 3_000


class Pair(NamedTuple):
    """An edge between two nodes. `misses` is (choices, choices): 1 where the edge fails, else 0."""

    subject: int
    target: int
    misses: np.ndarray


def best_assignment(costs: np.ndarray, pairs: Sequence[Pair]) -> list[int]:
    """The choice for each node that misses the fewest edges.

    A choice is a piece's index. The last choice means "no piece", and is the only one that several nodes may take.
    `costs` is (nodes, choices). It counts the missed edges that involve no other node, and is infinite for a piece of
    the wrong kind.
    """
    costs = costs.copy()
    neighbours: list[list[tuple[int, np.ndarray]]] = [[] for _ in costs]
    for subject, target, misses in pairs:
        # If a choice misses the edge whatever the other node takes, charge that to the choice, to tighten the bound.
        rows = misses[:, np.isfinite(costs[target])].min(axis=1)
        misses = misses - rows[:, None]
        columns = misses[np.isfinite(costs[subject])].min(axis=0)
        misses = misses - columns
        costs[subject] += rows
        costs[target] += columns
        neighbours[subject].append((target, misses))
        neighbours[target].append((subject, misses.T))
    exact = _Search(neighbours, 1, _EXACT_STEPS).run(costs)
    # The first descent takes a step for each node and always ends in an assignment, so the result is never empty.
    return exact or _Search(neighbours, np.inf, len(costs) + _BEST_STEPS).run(costs)


class _Search:
    def __init__(self, neighbours: list[list[tuple[int, np.ndarray]]], to_beat: float, steps: int) -> None:
        self._neighbours, self._to_beat, self._steps = neighbours, to_beat, steps
        self._chosen = [0] * len(neighbours)
        self._best: list[int] = []

    def run(self, costs: np.ndarray) -> list[int]:
        """The best assignment found, or an empty list if none costs less than `to_beat`."""
        self._descend(costs, list(range(len(costs))), 0.0)
        return self._best

    def _descend(self, costs: np.ndarray, waiting: list[int], spent: float) -> None:
        if not waiting:
            self._best, self._to_beat = self._chosen.copy(), spent
            return
        self._steps -= 1
        rows = costs[waiting]
        least = rows.min(axis=1)
        bound = spent + least.sum()
        # The node with the fewest good choices goes first.
        place = int((rows == least[:, None]).sum(axis=1).argmin())
        node, rest = waiting[place], waiting[:place] + waiting[place + 1 :]
        for choice in np.argsort(costs[node], kind="stable").tolist():
            if self._steps < 0 or bound - least[place] + costs[node, choice] >= self._to_beat:
                return
            self._chosen[node] = choice
            self._descend(self._after(costs, node, choice), rest, spent + costs[node, choice])

    def _after(self, costs: np.ndarray, node: int, choice: int) -> np.ndarray:
        """The costs of the other nodes once `node` has taken `choice`."""
        after = costs.copy()
        for other, misses in self._neighbours[node]:
            after[other] += misses[choice]
        if choice < costs.shape[1] - 1:
            after[:, choice] = np.inf
        return after
