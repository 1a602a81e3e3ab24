"""Dividing a kitchen's runs into a sink, a stove, appliances and cabinets, and hanging what goes above them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import NamedTuple

from msgspec.structs import replace

from rlss_env._fitting_out.space import Space, at_back_of, blocking
from rlss_env._geometry import Box, Span, box_of, gaps_between
from rlss_env._scene import Piece, divided
from substructures._catalogs import real_assets, room_record, tagged
from substructures._sums import sum_in_order

# The main run comes first.
RUNS = tagged("run")
# What a run is divided into, and what goes above it.
SINK, STOVE, _OVEN, _DISHWASHER, _WASHER = "kitchen_sink", "stove", "oven", "dishwasher", "washer"
_COUNTER, _CORNER, _TOP, _LARDER = "counter", "corner_counter", "worktop", "tall_cabinet"
_HOOD, _WALL_CABINET = "hood", "wall_cabinet"
UNITS = frozenset({_CORNER, _DISHWASHER, _HOOD, SINK, _OVEN, STOVE, _LARDER, _WALL_CABINET, _WASHER})
# The worktop that a sink and a hob need beside them, and the narrowest cabinet that is made.
_LANDING, _NARROWEST = 0.3, 0.15
_MODULE, _WIDEST_BASE, _WIDEST_WALL_CABINET = 0.6, 1.3, 0.8
_HEIGHT, _WORKTOP, _TALL = 0.9, 0.04, 2.17
_WALL_CABINET_BOTTOM, _HOOD_BOTTOM = 1.45, 1.57
# How many kitchens have each of these, where there is space. The shares follow the real homes that NOTICE credits.
_ODDS = {_DISHWASHER: 0.95, _WASHER: 0.8, _LARDER: 0.65, _OVEN: 0.25}
# The widths to try, widest first, and the cost of each step down. Only a long kitchen gets the first.
_WIDTHS = [{SINK: sink, STOVE: stove} for sink, stove in ((0.8, 0.6), (0.6, 0.6), (0.45, 0.6), (0.45, 0.4))]
_LONG_KITCHEN, _NARROWER_COST = 2.9, 8.0
_SLACK = 1e-6


class _Unit(NamedTuple):
    low: float
    high: float
    category: str


@dataclass(eq=False)
class _Run:
    """Positions are measured to the right from the run's middle. `low` and `high` bound what has a free front."""

    piece: Piece
    box: Box
    low: float
    high: float
    # Whether each end adjoins the worktop of a corner.
    corners: list[bool]
    # Where something tall would be in the way of a window.
    windows: list[Span]
    units: list[_Unit] = field(default_factory=list)

    def gaps(self) -> list[Span]:
        ends = [self.low, *(end for unit in sorted(self.units) for end in unit[:2]), self.high]
        return [(low, high) for low, high in zip(ends[::2], ends[1::2], strict=True) if high - low > _SLACK]

    def is_at_window(self, low: float, high: float) -> bool:
        return any(left < high and right > low for left, right in self.windows)


class _Spot(NamedTuple):
    cost: float
    run: _Run
    unit: _Unit


def add_units(space: Space, pieces: Mapping[int, Piece], set_in: Sequence[Piece] = ()) -> None:
    """Add the units that take the place of these runs. The keys are the indices that their `parent`s refer to.

    The units that were `set_in` a run keep their places.
    """
    if not pieces:
        return
    runs = _runs(space, pieces)
    for unit in set_in:
        run = runs[list(pieces).index(unit.parent or 0)]
        middle, half = run.box.local(unit.center)[0], unit.size[0] / 2
        run.units.append(_Unit(max(middle - half, run.low), min(middle + half, run.high), unit.category))
    if not set_in:
        _place_sink_and_stove(space, runs)
    if space.wants(_DISHWASHER, _ODDS[_DISHWASHER]):
        _place_dishwasher(runs)
    is_a_kitchen = room_record(space.outline.room_type).purpose == "cooking"
    for category in (_OVEN, _LARDER, _WASHER):
        if space.wants(category, _ODDS[category] * (is_a_kitchen or category != _WASHER)):
            _place_at_an_end(runs, category)
    for run in runs:
        _add_base_units(space, run)
    for run in runs:
        _hang_hood(space, run)
    for run in runs if space.wants(_WALL_CABINET, 1.0) else ():
        _hang_wall_cabinets(space, run)


def _runs(space: Space, pieces: Mapping[int, Piece]) -> list[_Run]:
    runs: dict[int | None, _Run] = {}
    for index, piece in pieces.items():
        box = box_of(piece)
        beside = (-box.half_width, -box.half_depth, box.half_width, box.half_depth)
        windows = [(left, right) for (left, _, right, _), _ in box.meetings(space.views, beside)]
        run = runs[index] = _Run(piece, box, -box.half_width, box.half_width, [False, False], windows)
        if piece.relation == "tucked" and (parent := runs.get(piece.parent)):
            across, _ = parent.box.local(piece.center)
            is_right = across > 0
            parent.corners[is_right] = run.corners[box.local(parent.piece.center)[0] > 0] = True
            if is_right:
                parent.high = across - box.half_depth
            else:
                parent.low = across + box.half_depth
    return list(runs.values())


def _spots(space: Space, runs: list[_Run], category: str, width: float) -> Iterator[_Spot]:
    """Places for a sink or a stove. The cost is for what is wrong with each, whatever stands beside it."""
    for run in runs:
        last = run.high - width
        starts = [x for margin in (0.0, 0.3, 0.6, 0.9, 1.2) for x in (run.low + margin, last - margin)]
        starts += [(left + right - width) / 2 for left, right in run.windows]
        for low in (x for x in starts if run.low - _SLACK <= x <= last + _SLACK):
            room = low - run.low + run.corners[0] * _MODULE, last - low + run.corners[1] * _MODULE
            cramped = sum(side < _LANDING - _SLACK for side in room)
            at_window = run.is_at_window(low, low + width)
            if category == STOVE:
                cost = (0.0, 5.0, 40.0)[cramped] + 20.0 * at_window
            else:
                has_dishwasher_space = max(low - run.low, last - low) >= _MODULE - _SLACK
                cost = (0.0, 1.5, 30.0)[cramped] - 1.5 * at_window - 3.0 * has_dishwasher_space
            yield _Spot(cost + space.rng.random(), run, _Unit(low, low + width, category))


def _pair_cost(sink: _Spot, stove: _Spot) -> float:
    """Adds the cost of too little worktop between the two, of no space for a dishwasher, and of a long walk."""
    cost = sink.cost + stove.cost
    if sink.run is stove.run:
        gap = max(sink.unit.low - stove.unit.high, stove.unit.low - sink.unit.high)
        outer = sink.unit.low - sink.run.low if sink.unit < stove.unit else sink.run.high - sink.unit.high
        cost += math.inf if gap < -_SLACK else 70.0 * (gap < _LANDING - _SLACK) + 2.0 * (gap < _MODULE - _SLACK)
        return cost + 3.0 * (max(gap, outer) < _MODULE - _SLACK)
    middles = [spot.run.box.at((spot.unit.low + spot.unit.high) / 2, 0.0) for spot in (sink, stove)]
    return cost + max(math.dist(*middles) - 2.0, 0.0)


def _place_sink_and_stove(space: Space, runs: list[_Run]) -> None:
    """Choose the best pair of places. A short kitchen gets a narrower sink, and at last a hob of two rings."""
    length = sum_in_order(run.high - run.low for run in runs)
    names = [name for name in (SINK, STOVE) if space.wants(name, 1.0)]
    best: tuple[_Spot, ...] = ()
    least = math.inf
    for rank, widths in enumerate(_WIDTHS[length < _LONG_KITCHEN :]):
        options = [sorted(_spots(space, runs, name, widths[name]), key=lambda spot: spot.cost) for name in names]
        best = best or tuple(spots[0] for spots in options if spots)[:1]
        for sink, stove in product(*options) if len(options) == 2 else ():
            penalty = rank * _NARROWER_COST
            if sink.cost + stove.cost + penalty < least and (cost := _pair_cost(sink, stove) + penalty) < least:
                best, least = (sink, stove), cost
        if least < (rank + 1) * _NARROWER_COST:
            break
    for spot in best:
        spot.run.units.append(spot.unit)


def _place_dishwasher(runs: list[_Run]) -> None:
    """It goes right beside the sink, under the worktop."""
    for run, width in product(runs, (_MODULE, 0.45)):
        for sink, (low, high) in product((x for x in run.units if x.category == SINK), run.gaps()):
            if high - low >= width - _SLACK and min(abs(low - sink.high), abs(high - sink.low)) < _SLACK:
                start = low if abs(low - sink.high) < _SLACK else high - width
                run.units.append(_Unit(start, start + width, _DISHWASHER))
                return


def _place_at_an_end(runs: list[_Run], category: str) -> None:
    """A tall unit goes at the free end of a run, and leaves worktop beside it. A washer may take any place."""
    is_tall = category != _WASHER
    for run in reversed(runs):
        for low, high in run.gaps():
            for side, start, end in ((0, low, run.low), (1, high - _MODULE, run.high)):
                is_end = abs((low, high)[side] - end) < _SLACK and not run.corners[side]
                suits = not is_tall or (is_end and not run.is_at_window(start, start + _MODULE))
                if suits and high - low >= _MODULE + _LANDING * is_tall - _SLACK:
                    run.units.append(_Unit(start, start + _MODULE, category))
                    return


def _divided(low: float, high: float, widest: float) -> list[Span]:
    return divided((low, high), math.ceil((high - low) / widest - _SLACK))


def _add_base_units(space: Space, run: _Run) -> None:
    """Fill the rest of the run with cabinets. A gap that is too narrow for one goes to the unit beside it."""
    for low, high in run.gaps():
        beside = [unit for unit in run.units if min(abs(unit.high - low), abs(unit.low - high)) < _SLACK]
        if high - low < _NARROWEST and beside:
            unit = min(beside, key=lambda each: each.category != SINK)
            run.units[run.units.index(unit)] = unit._replace(low=min(low, unit.low), high=max(high, unit.high))
        else:
            run.units += [_Unit(*span, _COUNTER) for span in _divided(low, high, _WIDEST_BASE)]
    blind = ((-run.box.half_width, run.low), (run.high, run.box.half_width))
    run.units += [_Unit(low, high, _CORNER) for low, high in blind if high - low > _SLACK]
    for low, high, category in sorted(run.units):
        is_appliance = category in (_DISHWASHER, _WASHER)
        height = _TALL if category in (_OVEN, _LARDER) else _HEIGHT - _WORKTOP * is_appliance
        base = _piece(run, category, low, high, run.piece.size[1], height, 0.0)
        index = space.add(base)
        if is_appliance:
            worktop = _piece(run, _TOP, low, high, run.piece.size[1], _WORKTOP, base.size[2])
            space.add(replace(worktop, parent=index, relation="on"))


def _piece(run: _Run, category: str, low: float, high: float, depth: float, height: float, bottom: float) -> Piece:
    piece = at_back_of(run.box, run.piece.yaw, category, (low + high) / 2, (high - low, depth, height), bottom)
    return replace(piece, substructure=run.piece.substructure, fixed=run.piece.fixed and not bottom)


def _hang_hood(space: Space, run: _Run) -> None:
    _, depth, height = real_assets(_HOOD)[0].size
    for low, high, category in run.units:
        if category == STOVE and space.wants(_HOOD, 1.0):
            _hang(space, run, _piece(run, _HOOD, low, high, depth, height, _HOOD_BOTTOM))


def _hang(space: Space, run: _Run, piece: Piece) -> None:
    """Hang it over the run. A run stands a little off an uneven wall, so it is also tried further back."""
    for shift in (0.0, 0.012, 0.03, 0.05):
        center = round(piece.center[0] - shift * run.box.sin, 4), round(piece.center[1] - shift * run.box.cos, 4)
        if space.hang(replace(piece, center=center)):
            return


def _hang_wall_cabinets(space: Space, run: _Run) -> None:
    """Fill the wall above the run, except at windows, tall units and the hob. Round a corner they meet the others."""
    _, depth, height = real_assets(_WALL_CABINET)[0].size
    reach = run.box.half_width + (run.piece.size[1] - depth) * (run.piece.relation == "tucked")
    low = -reach if run.corners[0] else -run.box.half_width
    high = reach if run.corners[1] else run.box.half_width
    strip = box_of(_piece(run, _WALL_CABINET, low, high, depth, height, _WALL_CABINET_BOTTOM))
    obstacles = blocking(strip, space.boxes + space.entries + space.views)
    taken = [(left, right) for (left, _, right, _), _ in run.box.meetings(obstacles, (low, -1.0, high, 1.0))]
    for left, right in gaps_between(low, high, [*taken, *(unit[:2] for unit in run.units if unit.category == STOVE)]):
        for span in _divided(left, right, _WIDEST_WALL_CABINET) if right - left >= _LANDING else ():
            _hang(space, run, _piece(run, _WALL_CABINET, *span, depth, height, _WALL_CABINET_BOTTOM))
