"""Finding runs: the straight segments of an outline's walls that furniture can back onto."""

import math
from itertools import pairwise
from typing import NamedTuple

from rlss_env._scene import Opening, Outline, Point
from substructures._sums import sum_in_order

# Measured walls are uneven, and door frames sit in shallow recesses. A wall that deviates by no more than this counts
# as straight.
_STRAIGHTNESS = 0.045
_SHORTEST = 0.3
# On a curved wall, furniture backs onto chords of about these lengths, if the gap behind the chord is small.
_CHORDS = (1.3, 2.4)
_GAP_BEHIND_CHORD = 0.15
_GENTLE_TURN = math.radians(30)
# A round or many-sided room has fewer than this many walls that a bed or a sofa fits on. It gets longer chords too.
_FEWEST_WALLS = 3
_LONG_CHORDS, _LONG_CHORD_SPACING, _GAP_BEHIND_LONG_CHORD, _WIDEST_BEND = (1.9, 2.6), 0.9, 0.65, math.radians(62)
_ON_WALL = 0.002


class Run(NamedTuple):
    """A segment of wall with the room on its right. An end is a corner if the wall turns into the room there."""

    start: Point
    end: Point
    corner_at_start: bool
    corner_at_end: bool


def along_and_inward(start: Point, end: Point, point: Point) -> Point:
    """A point's distance along the line from `start` to `end`, and its distance to the right of that line."""
    dx, dz, length = end[0] - start[0], end[1] - start[1], math.dist(start, end)
    x, z = point[0] - start[0], point[1] - start[1]
    return (x * dx + z * dz) / length, (x * dz - z * dx) / length


def _turn(before: Point, vertex: Point, after: Point) -> float:
    """The angle by which the wall turns at a vertex, in radians. It is positive for a turn into the room."""
    along, inward = along_and_inward(before, vertex, after)
    return math.atan2(inward, along - math.dist(before, vertex))


def _solid_parts(start: Point, end: Point, open_edges: tuple[Opening, ...]) -> list[tuple[Point, Point]]:
    length, gaps = math.dist(start, end), []
    for edge in open_edges:
        (low, off_low), (high, off_high) = (along_and_inward(start, end, point) for point in (edge.start, edge.end))
        if max(abs(off_low), abs(off_high)) < _ON_WALL and -_ON_WALL < low < high < length + _ON_WALL:
            gaps.append((low, edge.start, edge.end))
    points = [start, *(point for _, *ends in sorted(gaps) for point in ends), end]
    return [part for part in zip(points[::2], points[1::2], strict=True) if math.dist(*part) > _ON_WALL]


def solid_walls(outline: Outline) -> list[tuple[Point, Point]]:
    """The segments of the outline that are walls, which is all but its open edges."""
    return [part for edge in outline.edges for part in _solid_parts(*edge, outline.open_edges)]


def _chains(outline: Outline) -> list[list[Point]]:
    """The unbroken polylines of wall. Without open edges there is one, which starts and ends at the sharpest corner."""
    ring = outline.polygon
    first = max(range(len(ring)), key=lambda i: round(_turn(ring[i - 2], ring[i - 1], ring[i]), 3)) - 1
    chains: list[list[Point]] = []
    for edge in outline.edges[first:] + outline.edges[:first]:
        for start, end in _solid_parts(*edge, outline.open_edges):
            if chains and math.dist(chains[-1][-1], start) <= _ON_WALL:
                chains[-1].append(end)
            else:
                chains.append([start, end])
    if len(chains) > 1 and math.dist(chains[-1][-1], chains[0][0]) <= _ON_WALL:
        chains[0] = chains.pop() + chains[0][1:]
    return chains


def _offsets(points: list[Point]) -> list[float]:
    if math.dist(points[0], points[-1]) <= _ON_WALL:
        return [math.inf]
    return [0.0, *(along_and_inward(points[0], points[-1], point)[1] for point in points[1:-1])]


def _is_straight(points: list[Point]) -> bool:
    detour = sum_in_order(math.dist(*edge) for edge in pairwise(points)) - math.dist(points[0], points[-1])
    # A small step at either end would tilt the whole run, so every point must also be near the longest edge's line.
    start, end = max(pairwise(points), key=lambda edge: math.dist(*edge))
    if max(map(abs, _offsets(points))) > _STRAIGHTNESS or detour > 4 * _STRAIGHTNESS:
        return False
    return all(abs(along_and_inward(start, end, point)[1]) <= _STRAIGHTNESS for point in points)


def _straightened(points: list[Point]) -> tuple[Point, Point]:
    """One segment to replace a nearly straight polyline: parallel to its longest edge, and in front of every point."""
    start, end = max(pairwise(points), key=lambda edge: math.dist(*edge))
    places = [along_and_inward(start, end, point) for point in points]
    inward, length = max(place[1] for place in places), math.dist(start, end)
    dx, dz = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    first, last = (
        (start[0] + along * dx + inward * dz, start[1] + along * dz - inward * dx)
        for along in (places[0][0], places[-1][0])
    )
    return first, last


def _straight_runs(chain: list[Point]) -> list[Run]:
    parts = [chain[:2]]
    for point in chain[2:]:
        if _is_straight([*parts[-1], point]):
            parts[-1].append(point)
        else:
            parts.append([parts[-1][-1], point])
    corners = [_turn(a[0], b[0], b[-1]) > _GENTLE_TURN for a, b in pairwise(parts)]
    closed = math.dist(chain[0], chain[-1]) <= _ON_WALL
    seam = closed and _turn(chain[-2], chain[0], chain[1]) > _GENTLE_TURN
    ends = [seam, *corners, seam]
    return [
        Run(*(_straightened(part) if len(part) > 2 else (part[0], part[1])), ends[index], ends[index + 1])
        for index, part in enumerate(parts)
    ]


def _chords(chain: list[Point]) -> list[Run]:
    found, since_last = [], math.inf
    for first in range(len(chain) - 2):
        wanted = list(_CHORDS) if since_last >= _SHORTEST else []
        for last in range(first + 2, len(chain)):
            if not wanted or not 0.01 < _turn(*chain[last - 2 : last + 1]) <= _GENTLE_TURN:
                break
            if math.dist(chain[first], chain[last]) >= wanted[0]:
                wanted.pop(0)
                if _STRAIGHTNESS < max(map(abs, _offsets(chain[first : last + 1]))) <= _GAP_BEHIND_CHORD:
                    found.append(Run(chain[first], chain[last], False, False))
                    since_last = 0.0
        since_last += math.dist(chain[first], chain[first + 1])
    return found


def _long_chords(chain: list[Point]) -> list[Run]:
    """Chords across bends of any length that leave a modest gap behind them, spaced out along the wall."""
    is_closed = math.dist(chain[0], chain[-1]) <= _ON_WALL
    points, found, since_last = chain + chain[1:-1] * is_closed, [], math.inf
    for first in range(len(chain) - 1):
        wanted = list(_LONG_CHORDS) if since_last >= _LONG_CHORD_SPACING else []
        for last in range(first + 2, min(first + len(chain) - 1, len(points))):
            if not wanted or not -0.01 < _turn(*points[last - 2 : last + 1]) <= _WIDEST_BEND:
                break
            if math.dist(points[first], points[last]) >= wanted[0]:
                wanted.pop(0)
                if _STRAIGHTNESS < max(map(abs, _offsets(points[first : last + 1]))) <= _GAP_BEHIND_LONG_CHORD:
                    found.append(Run(points[first], points[last], False, False))
                    since_last = 0.0
        since_last += math.dist(chain[first], chain[first + 1])
    return found


def find_runs(outline: Outline, spans_bends: bool = False) -> list[Run]:
    """The runs of an outline, longest first. With `spans_bends`, a room with few long walls also gets long chords."""
    chains = _chains(outline)
    straight = [_straight_runs(chain) for chain in chains]
    runs = [run for chain, own in zip(chains, straight, strict=True) for run in own + _chords(chain)]
    if spans_bends and sum(math.dist(*run[:2]) >= _LONG_CHORDS[0] for own in straight for run in own) < _FEWEST_WALLS:
        runs += [run for chain in chains for run in _long_chords(chain)]
    return sorted(
        (run for run in runs if math.dist(run.start, run.end) >= _SHORTEST),
        key=lambda run: -math.dist(run.start, run.end),
    )
