"""Doors and windows are flat, so a gently curved wall is made flat where one crosses it."""

import math
from collections.abc import Sequence

from rlss_env._geometry.outlines.walls import SNAP, Stretch, Wall, offset_of, stretches_between, wall_between
from rlss_env._scene import Point

# A curve is gentle while no part of it turns further than this from its chord.
GENTLE = math.cos(math.radians(30))
# A step in a wall up to this deep is a flaw in the drawing.
JOG = 0.05
# A chord that ends this near a corner ends at the corner, so that no tiny wall is left between them.
CRUMB = 0.01


def chords(walls: Sequence[Wall], stretches: Sequence[Stretch], least_width: float) -> list[Wall]:
    """The chords that flatten `stretches`, each lengthened to `least_width` if the curve is long enough."""
    runs = _flat_runs(walls, stretches)
    return [_chord(walls, _lengthened(walls, run, least_width)) for run in runs if len(run) > 1]


def with_chord(walls: Sequence[Wall], chord: Wall) -> list[Point]:
    """The polygon in which `chord` replaces the walls that it spans."""
    first, last = _nearest(walls, chord.start), _nearest(walls, chord.end)
    polygon = [chord.start, chord.end]
    for stretch in stretches_between(walls, last, first):
        wall = walls[stretch.wall]
        polygon += [stop for stop in wall.stops if stretch.low < wall.along(stop) < stretch.high]
        if stretch.high == wall.length:
            polygon.append(wall.end)
    return polygon


def _nearest(walls: Sequence[Wall], point: Point) -> float:
    index = min(range(len(walls)), key=lambda index: walls[index].distance(point))
    return offset_of(walls, index, walls[index].along(point))


def _chord(walls: Sequence[Wall], run: Sequence[Stretch]) -> Wall:
    first, last = walls[run[0].wall], walls[run[-1].wall]
    start = first.start if run[0].low < CRUMB else first.at(run[0].low)
    end = last.end if last.length - run[-1].high < CRUMB else last.at(run[-1].high)
    return wall_between(start, end)


def _bulges(walls: Sequence[Wall], run: Sequence[Stretch]) -> list[float]:
    """How far each corner inside `run` is from its chord."""
    chord = _chord(walls, run)
    return [chord.distance(walls[stretch.wall].start) for stretch in run[1:]]


def _is_gentle(walls: Sequence[Wall], run: Sequence[Stretch]) -> bool:
    chord = _chord(walls, run)
    return all(walls[stretch.wall].cosine(chord) >= GENTLE for stretch in run) and all(
        bulge <= SNAP for bulge in _bulges(walls, run)
    )


def _flat_runs(walls: Sequence[Wall], run: Sequence[Stretch]) -> list[Sequence[Stretch]]:
    """Splits `run` at its sharpest corners until a chord can stand for each part."""
    if len(run) < 2:
        return [run]
    bulges = _bulges(walls, run)
    if max(bulges) <= JOG or _is_gentle(walls, run):
        return [run]
    corner = 1 + bulges.index(max(bulges))
    return _flat_runs(walls, run[:corner]) + _flat_runs(walls, run[corner:])


def _lengthened(walls: Sequence[Wall], run: Sequence[Stretch], least_width: float) -> Sequence[Stretch]:
    if len(run) < 2 or (width := _chord(walls, run).length) >= least_width:
        return run
    # A step along a gentle curve lengthens the chord by at least GENTLE times as much.
    missing = (least_width - width) / GENTLE
    start, end = offset_of(walls, run[0].wall, run[0].low), offset_of(walls, run[-1].wall, run[-1].high)
    for share in (0.5, 0.0, 1.0):
        longer = stretches_between(walls, start - share * missing, end + (1 - share) * missing)
        if longer and _is_gentle(walls, longer):
            return longer
    return run
