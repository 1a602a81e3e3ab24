"""The layout problem of appendix A, for CP-SAT: no overlap, portals aligned, least change, and shared walls.

Changes are penalised by their size and not its square, which keeps the problem linear.
"""

from importlib.util import find_spec
from itertools import combinations, pairwise, product
from typing import Any, NamedTuple

import numpy as np

from agents._roominoes.stitching.tiles import JAMB, Lines, Slot, Tile
from substructures._files import missing_extra

# The cost of a unit of change in a room's size and in a portal's place, and the reward for a shared wall.
_SIZE, _SLIDE, _SHARED = 3, 1, 24
_LEAST, _MOST, _FAR = 0.75, 1.3, 4000
# Rectangles may come to share a wall if they are this near, and would share at least that length, in units.
_NEAR, _SHORTEST_SHARED = 12, 8
# In the solver's own measure of work, which is the same on every machine.
_WORK = 0.05


class Placed(NamedTuple):
    """A room in a plan. A door with its middle at `door` joins its `own` slot to the slot `theirs` of `parent`."""

    tile: Tile
    lines: Lines
    parent: int = 0
    own: Slot | None = None
    theirs: Slot | None = None
    door: int = 0

    @property
    def width(self) -> int:
        return min(slot.width for slot in (self.own, self.theirs) if slot)


def check_solver() -> None:
    if not find_spec("ortools"):
        raise missing_extra("--stitch needs OR-Tools", "stitch")


class _Problem:
    def __init__(self, rooms: list[Placed]) -> None:
        from ortools.sat.python import cp_model

        self.model, self._rooms, self.costs = cp_model.CpModel(), rooms, list[Any]()
        self.lines = [[[self._number(line) for line in axis] for axis in room.lines] for room in rooms]
        self.doors = [self._number(room.door) for room in rooms]

    def _number(self, now: int) -> Any:
        return self.model.new_int_var(now - _FAR // 40, now + _FAR // 40, "")

    def _change(self, expression: Any, wanted: int, weight: int) -> None:
        change = self.model.new_int_var(0, _FAR, "")
        self.model.add(change >= expression - wanted)
        self.model.add(change >= wanted - expression)
        self.costs.append(weight * change)

    def keep_shapes(self) -> None:
        for room, axis in product(range(len(self._rooms)), (0, 1)):
            was = self._rooms[room].tile.lines[axis]
            for (low, high), (old_low, old_high) in zip(pairwise(self.lines[room][axis]), pairwise(was), strict=True):
                gap = old_high - old_low
                self.model.add_linear_constraint(high - low, max(int(_LEAST * gap), min(gap, 22)), int(_MOST * gap) + 4)
                self._change(high - low, gap, _SIZE * (1 + (was[-1] - was[0] < 50)))
        for axis in (0, 1):
            self.model.add(self.lines[0][axis][0] == self._rooms[0].lines[axis][0])

    def join(self, index: int) -> None:
        room, walls = self._rooms[index], []
        for owner, slot in ((index, room.own), (room.parent, room.theirs)):
            assert slot is not None
            side, reach = slot.side, room.width // 2 + JAMB
            low, high = (self.lines[owner][1 - side.axis][end] for end in (side.low, side.high))
            walls.append(self.lines[owner][side.axis][side.line])
            self.model.add(self.doors[index] >= low + reach)
            self.model.add(self.doors[index] <= high - reach)
            self._change(self.doors[index] - low, slot.offset, _SLIDE)
        self.model.add(walls[0] == walls[1])

    def keep_apart(self, one: int, other: int) -> None:
        """Two rectangles that are apart stay so on the same side. If they overlap, the solver chooses the side."""
        rooms = self._rooms[one], self._rooms[other]
        for (a, now_a), (b, now_b) in product(
            *(zip(x.tile.rectangles, x.tile.boxes(x.lines), strict=True) for x in rooms)
        ):
            first, second = (
                [self.lines[k][end % 2][line] for end, line in enumerate(x)] for k, x in ((one, a), (other, b))
            )
            gaps = [second[0] - first[2], second[1] - first[3], first[0] - second[2], first[1] - second[3]]
            now = np.concatenate([now_b[:2] - now_a[2:], now_a[:2] - now_b[2:]])
            if now[side := int(now.argmax())] < 0:
                choices = [self.model.new_bool_var("") for _ in gaps]
                self.model.add_bool_or(choices)
                for gap, choice in zip(gaps, choices, strict=True):
                    self.model.add(gap >= 0).only_enforce_if(choice)
                continue
            self.model.add(gaps[side] >= 0)
            if now[side] <= _NEAR and max(now[side - 1], now[side - 3]) <= -_SHORTEST_SHARED:
                is_shared = self.model.new_bool_var("")
                self.model.add(gaps[side] == 0).only_enforce_if(is_shared)
                self.costs.append(_SHARED * (1 - is_shared) * (2 if now[side] < 6 else 1))


def settled(rooms: list[Placed]) -> tuple[int, list[Placed]] | None:
    """The cost of the best layout that was found, and the rooms in it."""
    from ortools.sat.python import cp_model

    problem = _Problem(rooms)
    problem.keep_shapes()
    for index in range(1, len(rooms)):
        problem.join(index)
    for pair in combinations(range(len(rooms)), 2):
        problem.keep_apart(*pair)
    problem.model.minimize(cp_model.LinearExpr.sum(problem.costs))
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers, settings.max_deterministic_time, settings.catch_sigint_signal = 1, _WORK, False
    settings.cp_model_probing_level = settings.symmetry_level = 0
    if solver.solve(problem.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    return round(solver.objective_value), [
        room._replace(lines=(tuple(map(solver.value, xs)), tuple(map(solver.value, zs))), door=solver.value(door))
        for room, (xs, zs), door in zip(rooms, problem.lines, problem.doors, strict=True)
    ]
