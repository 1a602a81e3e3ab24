"""Arranging suites in rows round a *hub*: the hall or the living room that they open from.

The hub's *spine* runs along z from the origin. A *lane* of suites lies on each side of it, and a *cap* may close each
end. The hub also has *bays*, which are gaps in a lane, and *niches* before shallow suites. An arrangement is decided
by a list of random numbers, its *genes*. A short climb finds the one that is nearest to the sizes that were drawn.
"""

import math
from dataclasses import dataclass, field
from itertools import pairwise
from random import Random
from typing import NamedTuple

from msgspec import Struct

from rlss_env._geometry import Extent
from rlss_env._houses.plans.homes.parts import FAULT, LEAST_ARM, WINDOW_WALL, Part

# The first genes: for each lane, whether it has a bay, and where its gap is. For each cap and lane, whether the cap
# takes the corner between them. Then the spine's width. Each suite has four more: its row, order, side and setback.
_BAY, _GAP, _CORNER, _WIDTH, _SUITES = 0, 2, 4, 8, 9
_LEFT, _RIGHT, _FAR, _NEAR = range(4)
# The odds of the rows, added up, for a large suite and for a small one.
_ROW_ODDS = (0.27, 0.52, 0.9), (0.62, 0.9, 0.96)
# A suite stretches by this factor to line up with its neighbours.
_STRETCH = 1.2
# No part of the outline that is narrower than this should stand out alone.
_WART = 1.8
# In a frame, even a small room fills a lane of less than this depth.
_SHALLOW_LANE = 2.8
# What it costs to put rooms of these purposes side by side. Wet rooms share pipes, and a kitchen keeps sleepers awake.
_BESIDE = {("washing", "washing"): -0.7, ("cooking", "sleeping"): 2.0, ("sleeping", "cooking"): 2.0}
_FRESH_STARTS = 11
_ROUNDING = 1e-6


class Aims(NamedTuple):
    """What the outline should be like: the share of its box that it fills, its length over its width, its corners.

    `arms` is how often the hub branches.
    """

    fill: float
    length: float
    corners: float
    corridor: float
    is_stepped: bool
    arms: int


class Frame(NamedTuple):
    """A box to fill: the depths of the lanes, the spine's width, the length, and a bay at the left lane's start."""

    lanes: tuple[float, float]
    spine: float
    length: float
    bay: float


class Arrangement(NamedTuple):
    """`hub` starts with the spine. Each suite has its place, and the index of the hub's part that it opens from."""

    cost: float
    hub: list[Extent]
    suites: list[tuple[Part, Extent, int]]
    spare: list[Extent]


class _Slot(Struct):
    part: Part
    length: float
    depth: float
    setback: float


class _Row(Struct):
    slots: list[_Slot]
    depth: float
    length: float
    stretchable: float
    cost: float = 0.0
    misfit: float = 0.0


_Members = tuple[tuple[int, float, float], ...]
_EMPTY = _Row([], 0.0, 0.0, 0.0)


@dataclass
class Arranger:
    hub: Part
    is_hall: bool
    aims: Aims
    frame: Frame | None = None
    _rows: dict[tuple[_Members, float], _Row] = field(default_factory=dict)
    _caps: dict[tuple[_Members, float], _Row] = field(default_factory=dict)

    def search(self, steps: int, rng: Random) -> Arrangement:
        """The best of so many trials. Its cost is `FAULT` or more if none of them can be built."""
        count, random = len(self.hub.children), rng.random
        best, genes = Arrangement(math.inf, [], [], []), list[float]()
        for step in range(steps):
            if step < _FRESH_STARTS:
                trial = [random() for _ in range(_SUITES + 4 * count)]
            else:
                # Move two suites, or one and some of the first genes, or only those.
                trial, move = genes.copy(), random()
                for _ in range((move < 0.3) + (move < 0.7) if count else 0):
                    suite = _SUITES + 4 * int(random() * count)
                    trial[suite : suite + 4] = random(), random(), random(), random()
                for _ in range(3 * (move >= 0.3)):
                    trial[int(random() * _SUITES)] = random()
            if (found := self._arranged(trial, best.cost)) and found.cost < best.cost:
                best, genes = found, trial
        return best

    def _members(self, genes: list[float]) -> list[_Members]:
        rows: list[list[tuple[float, int, float, float]]] = [[], [], [], []]
        for index, part in enumerate(self.hub.children):
            place, order, side, setback = genes[_SUITES + 4 * index : _SUITES + 4 * index + 4]
            left, right, far = _ROW_ODDS[part.is_small]
            row = _LEFT if place < left else _RIGHT if place < right else _FAR if place < far or self.frame else _NEAR
            if self.frame and (part.is_small if row == _FAR else self.frame.lanes[row] < part.narrowest):
                row = _RIGHT if part.is_small or place < 0.6 * left else _FAR
            rows[row].append((order, index, side, setback))
        return [tuple([member[1:] for member in sorted(row)]) if row else () for row in rows]

    def _row(self, members: _Members, depth: float = 0.0) -> _Row:
        """The suites side by side. Unless it is given, the depth is what suits the large ones."""
        if not members:
            return _Row([], depth, 0.0, 0.0) if depth else _EMPTY
        if known := self._rows.get((members, depth)):
            return known
        parts = [self.hub.children[index] for index, _, _ in members]
        wishes = [part.sides[int(each[1] * len(part.sides))] for part, each in zip(parts, members, strict=True)]
        leading = [(part.total, wish) for part, wish in zip(parts, wishes, strict=True) if not part.is_small]
        common = depth or (
            math.fsum([area for area, _ in leading]) / math.fsum([area / wish for area, wish in leading])
            if leading
            else max(wishes)
        )
        slots, length, stretchable = [], 0.0, 0.0
        for part, own, (_, _, setback) in zip(parts, wishes, members, strict=True):
            if part.is_small:
                own = min(part.sides, key=lambda side: abs(side - common) + 9 * (side > _STRETCH * common))
                own = part.short if part.is_closet and part.long > 1.3 * part.short and setback < 0.8 else own
                own = common if own * _STRETCH > common or common - own < 0.3 or 0 < depth < _SHALLOW_LANE else own
            elif depth or not self.aims.is_stepped or abs(own - common) < 0.2:
                own = common
            slots.append(
                _Slot(part, max(part.total / own, own / part.longest, part.narrowest, part.door), own, setback)
            )
            length += slots[-1].length
            stretchable += 0 if part.is_small and leading else slots[-1].length
        cost = math.fsum([_BESIDE.get((one.purpose, other.purpose), 0) for one, other in pairwise(parts)])
        row = self._rows[members, depth] = _Row(
            slots, max([depth, *(x.depth for x in slots)]), length, stretchable, cost
        )
        return row

    def _cap(self, members: _Members, span: float) -> _Row:
        """A row whose large suites grow shallower or deeper until it is `span` long."""
        if known := self._caps.get((members, span)):
            return known
        row = self._row(members)
        factor = max(1 + (span - row.length) / row.stretchable, 0.2)
        if all(slot.part.is_small for slot in row.slots):
            factor = factor if factor < _STRETCH else 1.0
            slots = [_Slot(x.part, x.length * factor, x.depth / factor, 1) for x in row.slots]
        else:
            slots = [x if x.part.is_small else _Slot(x.part, x.length * factor, x.depth / factor, 1) for x in row.slots]
        depth, misfit = max([x.depth for x in slots]), math.fsum([x.part.misfit(x.length, x.depth) for x in slots])
        cap = _Row(slots, depth, row.length + (factor - 1) * row.stretchable, 0.0, row.cost, misfit)
        return self._caps.setdefault((members, span), cap)

    def _spine_width(self, genes: list[float], lanes: list[_Row], has_bay: bool, area: float) -> float:
        hub, share = self.hub, genes[_WIDTH]
        if self.frame or self.is_hall:
            return self.frame.spine if self.frame else self.aims.corridor
        if has_bay:
            return self.aims.corridor + share * share * max(hub.short - self.aims.corridor, 0)
        length = max(lanes[0].length, lanes[1].length, hub.short if share < 0.5 else hub.long)
        return max(area / length, hub.narrowest)

    def _is_set_back(self, slot: _Slot, depth: float) -> bool:
        """Whether the suite lies on the outside wall, with a niche of the hub before it."""
        is_niche = depth > slot.depth and slot.setback < 0.5 and slot.length >= self.aims.corridor - 0.1
        return is_niche and (slot.part.is_small or not self.is_hall)

    def _arranged(self, genes: list[float], bound: float) -> Arrangement | None:
        """None if it is sure to cost more than `bound`."""
        hub, frame, members = self.hub, self.frame, self._members(genes)
        depths, odds = frame.lanes if frame else (0.0, 0.0), 0.2 if self.is_hall else 0.45
        lanes = [self._row(members[_LEFT], depths[0]), self._row(members[_RIGHT], depths[1])]
        bays = lanes[0].depth > 0 and genes[_BAY] < odds, lanes[1].depth > 0 and genes[_BAY + 1] < odds
        area = hub.short * hub.long
        for lane in lanes:
            for slot in lane.slots:
                area -= self._is_set_back(slot, lane.depth) and slot.length * (lane.depth - slot.depth)
        width = self._spine_width(genes, lanes, any(bays), area)
        # How far each lane runs on beside the far cap and the near one.
        caps, overruns, flanks = [], [[0.0, 0.0], [0.0, 0.0]], [[0.0, 0.0], [0.0, 0.0]]
        for end in 0, 1:
            if not members[_FAR + end]:
                caps.append((_EMPTY, 0.0))
                flanks[_RIGHT][end] = -width
                continue
            takes = [genes[_CORNER + 2 * end + side] < 0.7 or not lanes[side].slots for side in (_LEFT, _RIGHT)]
            start, stop = -lanes[0].depth * takes[0], width + lanes[1].depth * takes[1]
            cap = self._cap(members[_FAR + end], stop - start)
            caps.append((cap, min(max(start, width - cap.length), 0.0)))
            for side in _LEFT, _RIGHT:
                overruns[side][end] = 0.0 if takes[side] else cap.depth
                flanks[side][end] = caps[-1][1] + cap.length - width if side else -caps[-1][1]
        taken = [lane.length - far - near for lane, (far, near) in zip(lanes, overruns, strict=True)]
        length = max(taken[0] + bays[0] * self.aims.corridor, taken[1] + bays[1] * self.aims.corridor, 1.2)
        if frame:
            length = max(frame.length - caps[0][0].depth, frame.bay)
        elif not self.is_hall or not (lanes[0].slots or lanes[1].slots):
            left, right = lanes[0].depth * bays[0], lanes[1].depth * bays[1]
            length = max(length, (area + left * taken[0] + right * taken[1]) / (width + left + right))
        rows = *lanes, caps[0][0], caps[1][0]
        draft = _Draft(self, [(0.0, 0.0, width, length)], cost=math.fsum([row.cost for row in rows]))
        # From here on the cost only grows, so most trials can be dropped before they are laid out in full.
        draft.most = bound + _ROUNDING - caps[0][0].misfit - caps[1][0].misfit
        for side in _LEFT, _RIGHT:
            far, near = overruns[side]
            if draft.cost <= draft.most:
                draft.add_lane(side, lanes[side], (-near, length + far), genes[_GAP + side], bays[side], flanks[side])
        if draft.cost > draft.most:
            return None
        for end, (cap, start) in enumerate(caps):
            draft.add_cap(end, cap, start)
        return draft.finished() if draft.cost < bound else None


class _Draft(Struct):
    """An arrangement as it is laid out. `outside` is the hub's outside wall, and `steps` are those of the outline.

    A lane is left unfinished once the cost is over `most`.
    """

    arranger: Arranger
    hub: list[Extent]
    suites: list[tuple[Part, Extent, int]] = []
    spare: list[Extent] = []
    cost: float = 0.0
    most: float = math.inf
    outside: float = 0.0
    steps: int = 0
    thin_bays: int = 0

    def _add(self, part: Part, place: Extent, way_in: int, wall: float) -> None:
        self.suites.append((part, place, way_in))
        self.cost += part.misfit(place[2] - place[0], place[3] - place[1])
        self.cost += FAULT * (1 + part.door - wall) if wall < part.door - 1e-6 else 0

    def add_lane(
        self, side: int, lane: _Row, span: tuple[float, float], gap_at: float, has_bay: bool, flanks: list[float]
    ) -> None:
        """`flanks` are how far the far cap and the near one stand out on this side."""
        (_, _, width, length), (z, stop), frame = self.hub[0], span, self.arranger.frame

        def extent(inner: float, outer: float, low: float, high: float) -> Extent:
            return (width + inner, low, width + outer, high) if side else (-outer, low, -inner, high)

        if frame and frame.bay and side == _LEFT:
            self.hub.append(extent(0, lane.depth, 0, z := frame.bay))
        if not lane.depth:
            self.outside += length
            return
        gap, factor = stop - z - lane.length, 1.0
        if lane.slots and (gap < 0.3 or (not has_bay and gap < (_STRETCH - 1) * lane.stretchable + bool(frame) * 2)):
            gap, factor = 0.0, max(1 + gap / lane.stretchable, 0.1)
        # A gap that is outdoors is mostly at an end.
        count = len(lane.slots)
        position = int(gap_at * (count + 1)) if has_bay or gap_at > 0.85 else 0 if gap_at < 0.7 else count
        # In a frame, it may be an alcove of the room in the cap.
        is_alcove = bool(frame) and not has_bay and 0 < gap < lane.depth <= flanks[0] + 1e-6
        depths, lengths = [], []
        for index in range(count + 1):
            if index == position and gap > 0 and not is_alcove:
                is_bay = bool(has_bay or frame) and min(z + gap, length) - max(z, 0) >= min(LEAST_ARM, gap - 1e-6)
                self.hub += [extent(0, lane.depth, z, z + gap)] * is_bay
                self.outside += gap
                # One thin bay may lead to the front door. Any other leads nowhere.
                self.thin_bays += is_bay and gap < 0.7 * lane.depth
                self.cost += FAULT * (is_bay and 0.4 < gap < self.arranger.hub.arm)
                self.cost += FAULT * bool(frame and not is_bay)
                depths.append(lane.depth * is_bay)
                lengths.append(gap)
                z += gap
            if index == count:
                break
            slot = lane.slots[index]
            end = z + slot.length * (factor if not slot.part.is_small or lane.stretchable == lane.length else 1)
            wall = min(end, length) - max(z, 0)
            if self.arranger._is_set_back(slot, lane.depth):
                self.hub.append(extent(0, lane.depth - slot.depth, z, end))
                self._add(slot.part, extent(lane.depth - slot.depth, lane.depth, z, end), len(self.hub) - 1, wall)
                depths.append(lane.depth)
            else:
                self._add(slot.part, extent(0, slot.depth, z, end), 0, wall)
                is_spare = slot.depth < lane.depth and lane.stretchable < lane.length and slot.part.is_small
                is_spare = is_spare and end - z >= max(slot.part.arm, 0.8 * (lane.depth - slot.depth))
                is_spare = is_spare and (frame is not None or not slot.part.light)
                self.spare += [extent(slot.depth, lane.depth, z, end)] * is_spare
                self.cost += FAULT * bool(frame and slot.depth < lane.depth and not is_spare)
                depths.append(lane.depth if is_spare else slot.depth)
            if self.cost > self.most:
                return
            lengths.append(end - z)
            z = end
        self.spare += [extent(0, lane.depth, z, stop)] * is_alcove
        self.steps += len([1 for one, other in pairwise(depths) if one != other])
        profile = [flanks[1], *depths, flanks[0]]
        for index, mouth in enumerate(lengths):
            # A notch between two rooms is worse the deeper and the narrower it is.
            if (notch := min(profile[index], profile[index + 2]) - profile[index + 1]) > 0.3:
                self.cost += 4 * min(notch / mouth, 4)
            self.cost += 5 * (mouth < _WART and profile[index + 1] > max(profile[index], profile[index + 2]) + 0.3)

    def add_cap(self, end: int, cap: _Row, x: float) -> None:
        _, _, width, length = self.hub[0]
        self.outside += 0 if cap.slots else width
        self.cost += 5 * (0 < cap.length < _WART)
        self.steps += len([1 for one, other in pairwise(cap.slots) if abs(one.depth - other.depth) > 0.1])
        for slot in cap.slots:
            part, size, depth = slot.part, slot.length, slot.depth
            place = (x, -depth, x + size, 0.0) if end else (x, length, x + size, length + depth)
            self._add(part, place, 0, min(x + size, width) - max(x, 0))
            self.cost += FAULT * bool(self.arranger.frame and abs(depth - cap.depth) > 1e-6)
            x += size

    def finished(self) -> Arrangement:
        arranger, (_, _, width, length) = self.arranger, self.hub[0]
        hub, aims, cost = arranger.hub, arranger.aims, self.cost
        area = math.fsum([(x1 - x0) * (z1 - z0) for x0, z0, x1, z1 in self.hub])
        if not arranger.frame:
            cost += (20 if arranger.is_hall else 30) * math.log(area / hub.short / hub.long) ** 2
            cost += FAULT * (self.outside < hub.is_entrance * hub.door + (hub.light >= FAULT) * WINDOW_WALL)
            across = max([x[2] for x in self.hub]) - min([x[0] for x in self.hub])
            stretch = abs(math.log(across / length)) - math.log(hub.long / hub.short)
            cost += (2 if arranger.is_hall else 5) * stretch**2
            cost += 0.25 * min(abs(1.5 * (len(self.hub) - 1) - aims.arms), 3) ** 2
        cost += 5 * max(self.thin_bays - (hub.is_entrance and not arranger.frame), 0)
        if not arranger.is_hall:
            cores = [(x1 - x0 + width, min(z1, length) - max(z0, 0)) for x0, z0, x1, z1 in self.hub[1:]]
            widest = max([min(width, length), *map(min, cores)])
            cost += FAULT * (widest < hub.narrowest - 1e-6) + 25 * min(math.log(widest / hub.short / 0.8), 0) ** 2
        places = [*self.hub, *self.spare, *[place for _, place, _ in self.suites]]
        lefts, bottoms, rights, tops = zip(*places, strict=True)
        across, along = max(rights) - min(lefts), max(tops) - min(bottoms)
        fill = math.fsum([(x1 - x0) * (z1 - z0) for x0, z0, x1, z1 in places]) / across / along
        if arranger.frame:
            cost += FAULT * (fill < 0.999 or along > arranger.frame.length + 1e-6) + 1.5 * area
        else:
            cost += 250 * (fill - aims.fill) ** 2 + 14 * (abs(math.log(across / along)) - math.log(aims.length)) ** 2
            cost += 0.02 * (4 + 2 * self.steps - aims.corners) ** 2
        return Arrangement(cost, self.hub, self.suites, self.spare)
