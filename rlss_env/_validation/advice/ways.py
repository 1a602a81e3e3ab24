"""Getting about: the routes between doors, the turning circle, and the way to each piece."""

import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rewards import Goal, _guidelines as g
from rewards._guidelines import Kind
from rlss_env._geometry import line_of, to_plan
from rlss_env._validation.advice.faults import Fault, length, ramp
from rlss_env._validation.advice.survey import Survey
from rlss_env._validation.advice.things import Thing

# A wider door is likely to lead to a balcony or a closet.
_WIDEST_WAY_IN = 1.3
# A person who has come in may be this much further from the entry than they must.
_FIRST_STEP = 0.15
# Distances over the floor are this exact. A way is narrowed until the empty room has _SPARE beside it.
_PRECISION, _SPARE = 0.005, 0.07
# Files round the places of pieces, which may take this much from a route.
_ROUNDING = 0.0005
# The steps in which a way that is too narrow is measured.
_STEP = 0.05
_USED_FROM_ANY_SIDE = (Kind.BED, Kind.DINING, Kind.BATH, Kind.DESK, Kind.ISLAND)


def route_faults(survey: Survey, goal: Goal) -> Iterator[Fault]:
    """The narrowest place on any route between entries.

    Obstacles are joined into barriers across their gaps, the narrowest gap first. The first barrier that has furniture
    in it and touches two stretches of wall lies across a route, and its last gap is the widest way through.
    """
    solids, count = survey.solids, len(survey.solids) + len(survey.pillars)
    shapes = np.array([*map(survey.shapes.get, solids), *survey.pillars, *survey.stretches], dtype=object)
    pairs = [(a, b) for a, b in combinations(range(len(shapes)), 2) if a < count]
    gaps = shapely.distance(*shapes[np.array(pairs, dtype=int).reshape(-1, 2).T]).tolist()
    barriers = [{index} for index in range(count)]
    for gap, (a, b) in sorted(each for each in zip(gaps, pairs, strict=True) if each[0] < goal.route_width - _ROUNDING):
        joined = barriers[a] | (barriers[b] if b < count else {b})
        barriers = [joined if index in joined else each for index, each in enumerate(barriers)]
        if min(joined) < len(solids) and sum(index >= count for index in joined) > 1:
            things = tuple(solids[k] for k in (a, b) if k < len(solids))
            one, other = (
                solids[k].name if k < len(solids) else "a pillar" if k < count else "the wall" for k in (a, b)
            )
            x, z = shapely.shortest_line(shapes[a], shapes[b]).centroid.coords[0]
            between = f"between {'it' if things else one} and {other}, at ({x:.2f}, {z:.2f})"
            text = f"a route through the room narrows to {length(gap, goal.route_width)} {between}"
            text += f", and at least {goal.route_width:g} m is wanted"
            shortfall = ramp(gap, (goal.route_width, goal.route_width - g.SHORTFALL))
            yield Fault(g.ROUTES, math.sqrt(shortfall), text, things)
            return


class _Floor:
    """Where the middle of a person of some width can get to from the way in."""

    def __init__(self, survey: Survey, obstacles: list[Thing]) -> None:
        self._floor = survey.floor.difference(shapely.union_all([survey.shapes[thing] for thing in obstacles]))
        self._way_in = min(survey.entries, key=lambda entry: entry.width > _WIDEST_WAY_IN, default=None)
        self._reached: dict[float, shapely.MultiPolygon] = {}

    def reached(self, width: float) -> shapely.MultiPolygon:
        """A room with no entry is taken to be entered on its largest free area."""
        if width not in self._reached:
            parts = shapely.get_parts(self._floor.buffer(_PRECISION - width / 2, quad_segs=8))
            if self._way_in:
                inside = line_of(self._way_in).buffer(-(width + _FIRST_STEP) / 2, single_sided=True)
                parts = parts[shapely.dwithin(parts, inside, _FIRST_STEP / 2)]
            else:
                parts = parts[np.argsort(shapely.area(parts))[-1:]]
            self._reached[width] = shapely.MultiPolygon(parts.tolist())
        return self._reached[width]

    def circle(self, width: float) -> float:
        """The diameter of the widest free circle that such a person can get to."""
        if (reached := self.reached(width)).is_empty:
            return 0.0
        return width + 2 * shapely.maximum_inscribed_circle(reached, _PRECISION).length

    def leads_to(self, place: BaseGeometry, width: float) -> bool:
        return bool(shapely.dwithin(self.reached(width), place, width / 2 + g.ARMS_LENGTH))


def floor_faults(survey: Survey, goal: Goal) -> Iterator[Fault]:
    """The faults of `turning` and `access`."""
    empty, floor, width = _Floor(survey, []), _Floor(survey, survey.solids), goal.access_width
    possible = empty.circle(g.NARROWEST_WAY)
    enough = min(possible, max(goal.turning_circle, width)) - 4 * _PRECISION
    while width - g.NARROWING > g.NARROWEST_WAY - _PRECISION and empty.circle(width + _SPARE) < enough:
        width = round(width - g.NARROWING, 6)
    if structure := survey.solid(Kind.BUILT_IN):
        possible = _Floor(survey, structure).circle(g.NARROWEST_WAY)
    yield _turning_fault(floor, width, possible, goal)
    for thing in survey.solids:
        for cost, words, place in _places_of_use(survey, thing):
            if not floor.leads_to(place, width):
                narrower = np.arange(width - _STEP, g.NARROWEST_WAY - _PRECISION, -_STEP).round(6).tolist()
                widest = next((length(x) for x in narrower if floor.leads_to(place, x)), f"under {g.NARROWEST_WAY} m")
                text = f"the way to {words} is {widest} wide, and at least {width:g} m is wanted"
                yield Fault(g.ACCESS, cost, text, (thing,))


def _turning_fault(floor: _Floor, width: float, possible: float, goal: Goal) -> Fault:
    circle, wanted = floor.circle(width), goal.turning_circle
    if not circle:
        text = f"no way {width:g} m wide leads into the room, and one is wanted to a turning circle of {wanted:g} m"
    else:
        text = f"the widest free circle that a way of {width:g} m leads to is {length(circle, wanted)} across"
        text += f", and at least {wanted:g} m is wanted"
    if is_hopeless := possible < wanted:
        text += f", though even the empty room has only {length(possible, wanted)}"
    return Fault(g.TURNING, max(1 - circle / wanted, 0.0), text, is_quiet=is_hopeless)


def _places_of_use(survey: Survey, thing: Thing) -> Iterator[tuple[float, str, BaseGeometry]]:
    """Each place that a person must get near, with what it costs if they cannot."""
    right, front = thing.width / 2, thing.depth / 2
    if thing.kind == Kind.DOUBLE_BED:
        for side, across in (("left", -right), ("right", right)):
            yield 0.5, f"its {side} side", shapely.LineString(to_plan(thing.piece, [(across, 0.0), (across, front)]))
    elif thing.kind in _USED_FROM_ANY_SIDE:
        yield 1.0, "it", survey.shapes[thing]
    elif thing.front:
        edge = shapely.LineString(to_plan(thing.piece, [(-right, front), (right, front)]))
        yield 0.5 if thing.kind in (Kind.CABINET, Kind.ARMCHAIR) else 1.0, "its front", edge
