"""Variants of a floor plan: stretched a little, mirrored and turned.

A stretch moves points by one rising, piecewise-linear map of x and another of z, on all levels alike. So rooms keep
their right angles, their order and their neighbours. What must keep its size forbids a change in the spans that it
covers on each axis.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple, TypeVar

from msgspec import UNSET
from msgspec.structs import replace

from rlss_env._geometry.frames import footprint, locate, strip
from rlss_env._geometry.stairs import LANDING
from rlss_env._scene import (
    OPPOSITE_HINGE,
    THICKEST_WALL,
    Door,
    Opening,
    Outline,
    Piece,
    Point,
    Room,
    StairShape,
    plan_of,
)
from substructures._catalogs import room_is
from substructures._sums import sum_in_order

_Opening = TypeVar("_Opening", bound=Opening)
Rooms = tuple[Room, ...]

# The shares by which a whole axis grows, and by which each run of so many metres grows on top of that.
_OVERALL, _LOCAL, _RUN = (-0.12, 0.1), (-0.08, 0.1), 2.0
# A face is slanted if its ends are this far apart on both axes. One as short as a `_JOG` is the end of a wall.
_SLANT, _JOG = 0.15, 0.35
# These do not shrink: floor between walls that are this near, and an opening that is this narrow.
_NARROW_FLOOR, _NARROW_OPENING = 2.2, 1.3
# The sine of the angle within which walls count as parallel, or the cosine for a right angle.
_ASKEW = 0.03
_DIGITS = 6
_MIRRORED: dict[StairShape | None, StairShape] = {
    "l_left": "l_right",
    "l_right": "l_left",
    "u_left": "u_right",
    "u_right": "u_left",
}


class _Limit(NamedTuple):
    """A span of one axis that must not shrink. If it `is_rigid`, it must not grow either."""

    axis: int
    low: float
    high: float
    is_rigid: bool


class _Part(NamedTuple):
    """A span of one axis, with no corner and no end of a limit inside it."""

    low: float
    high: float
    least: float
    most: float


class Stretchable:
    """A plan, turned so that most of its walls run along the axes. Its pieces are taken to be built in."""

    def __init__(self, rooms: Sequence[Room]) -> None:
        self._rooms = aligned(rooms, _main_direction(rooms))
        limits = list(_limits(self._rooms))
        self._axes = [_parts(axis, self._rooms, limits) for axis in (0, 1)]

    def variant(self, rng: Random, corner: Point = (0.0, 0.0)) -> Rooms:
        """The rooms of a random variant, whose least x and z are those of `corner`."""
        along_x, along_z = (_draw_map(parts, rng) for parts in self._axes)
        rooms = [_stretched(room, lambda point: (along_x(point[0]), along_z(point[1]))) for room in self._rooms]
        rooms = list(map(_mirrored, rooms)) if rng.random() < 0.5 else rooms
        placed = aligned(rooms, rng.choice([(1, 0), (0, 1), (-1, 0), (0, -1)]))
        xs, zs = zip(*(point for room in placed for point in room.outline.polygon), strict=True)
        dx, dz = corner[0] - min(xs), corner[1] - min(zs)
        return tuple(_moved(room, lambda point: (point[0] + dx, point[1] + dz)) for room in placed)


def _faces(outline: Outline) -> list[Opening]:
    return [Opening(*edge) for edge in outline.faces]


def _is_square_to(one: Opening, other: Opening) -> bool:
    (ax, az), (bx, bz) = one.direction, other.direction
    return abs(ax * bx + az * bz) < _ASKEW


def _main_direction(rooms: Sequence[Room]) -> Point:
    """The direction of a long wall that the greatest length of wall is parallel or square to."""
    faces = sorted((face for room in rooms for face in _faces(room.outline)), key=lambda face: -face.width)

    def support(face: Opening) -> float:
        dx, dz = face.direction
        return sum_in_order(
            x.width for x in faces if min(map(abs, Opening((0, 0), (dx, dz)).offsets(x.direction))) < _ASKEW
        )

    return max(faces[:50], key=support).direction


def _is_slanted(face: Opening) -> bool:
    return min(abs(a - b) for a, b in zip(face.start, face.end, strict=True)) > _SLANT


def _over(points: Sequence[Point], is_rigid: bool) -> Iterator[_Limit]:
    for axis, values in enumerate(zip(*points, strict=True)):
        yield _Limit(axis, min(values), max(values), is_rigid)


def _limits(rooms: Rooms) -> Iterator[_Limit]:
    plan = plan_of(rooms)
    for portal in plan.portals:
        if portal.twin:
            yield from _over((portal.opening.start, portal.twin.end), True)
    for wall in plan.walls:
        if wall.behind is not None and _is_slanted(wall.face):
            yield from _over(strip(wall.face, -(wall.thickness or 0.0)), True)
    for room in rooms:
        yield from _limits_of_shell(room.outline)
        for piece in room.pieces:
            corners = footprint(piece)
            yield from _over(corners, True)
            # Stairs may end on any side.
            free = footprint(piece, -LANDING) if piece.leads_to else strip(Opening(corners[3], corners[2]), -LANDING)
            yield from _over(free, False)
    yield from _limits_between_faces(rooms)


def _limits_of_shell(outline: Outline) -> Iterator[_Limit]:
    faces = _faces(outline)
    for index, face in enumerate(faces):
        if _is_slanted(face):
            # An outer wall that makes no right angle may tilt a little, or one such wall would hold a whole plan.
            beside = (faces[index - 1], faces[(index + 1) % len(faces)])
            yield from _over((face.start, face.end), any(_is_square_to(face, each) for each in beside))
        elif face.width < _JOG:
            yield from _over((face.start, face.end), True)
        else:
            yield min(_over((face.start, face.end), True), key=lambda limit: limit.high - limit.low)
    for opening in (*outline.doors, *outline.windows, *outline.open_edges):
        if isinstance(opening, Door) or opening.width < _NARROW_OPENING:
            yield from _over((opening.start, opening.end), False)
    for hole in outline.holes:
        yield from _over(hole, True)
    if room_is(outline.room_type, "washing"):
        yield from _over(outline.polygon, False)


def _limits_between_faces(rooms: Rooms) -> Iterator[_Limit]:
    """The thickness of walls, and the width of narrow floor."""
    faces = [(x, room.outline) for room in rooms for x in _faces(room.outline) if not _is_slanted(x)]
    for (one, room), (other, other_room) in combinations(faces, 2):
        (ax, az), (bx, bz) = one.direction, other.direction
        if room.level != other_room.level or ax * bx + az * bz > -0.9:
            continue
        (high, gap), (low, _) = one.offsets(other.start), one.offsets(other.end)
        is_near = -THICKEST_WALL <= gap < 0 or (room is other_room and 0 < gap < _NARROW_FLOOR)
        if is_near and max(low, 0.0) <= min(high, one.width):
            axis = int(abs(ax) > abs(az))
            values = [point[axis] for point in (one.start, one.end, other.start, other.end)]
            yield _Limit(axis, min(values), max(values), gap < 0)


def _parts(axis: int, rooms: Rooms, limits: Sequence[_Limit]) -> list[_Part]:
    own = [limit for limit in limits if limit.axis == axis]
    stops = {point[axis] for room in rooms for point in room.outline.polygon}
    parts = []
    for low, high in pairwise(sorted(stops.union(*((limit.low, limit.high) for limit in own)))):
        held = [limit.is_rigid for limit in own if limit.low <= low and high <= limit.high]
        parts.append(_Part(low, high, 0.0 if held else -math.inf, 0.0 if any(held) else math.inf))
    return parts


def _draw_map(parts: Sequence[_Part], rng: Random) -> Callable[[float], float]:
    overall, growth, redrawn_at = rng.uniform(*_OVERALL), 0.0, -math.inf
    shifts, growths = [0.0], []
    for part in parts:
        if part.low >= redrawn_at:
            growth, redrawn_at = overall + rng.uniform(*_LOCAL), part.low + _RUN
        growths.append(min(max(growth, part.least), part.most))
        shifts.append(shifts[-1] + growths[-1] * (part.high - part.low))
    lows = [part.low for part in parts]

    def mapped(value: float) -> float:
        index = max(bisect_right(lows, value) - 1, 0)
        return value + round(shifts[index] + growths[index] * (value - lows[index]), 3)

    return mapped


def _rounded(point: Point) -> Point:
    # Adding zero turns -0.0 into 0.0.
    return round(point[0], _DIGITS) + 0.0, round(point[1], _DIGITS) + 0.0


def _rebuilt(
    room: Room,
    ring: Callable[[Sequence[Point]], tuple[Point, ...]],
    opening: Callable[[_Opening], _Opening],
    piece: Callable[[Piece], Piece],
) -> Room:
    old = room.outline
    openings = {key: tuple(map(opening, getattr(old, key))) for key in ("doors", "windows", "open_edges")}
    outline = replace(old, polygon=ring(old.polygon), holes=tuple(map(ring, old.holes)), sketch=UNSET, **openings)
    return replace(room, outline=outline, pieces=tuple(map(piece, room.pieces)))


def _moved(room: Room, move: Callable[[Point], Point], turn: float = 0.0) -> Room:
    return _rebuilt(
        room,
        lambda ring: tuple(_rounded(move(point)) for point in ring),
        lambda x: replace(x, start=_rounded(move(x.start)), end=_rounded(move(x.end))),
        lambda x: replace(x, center=_rounded(move(x.center)), yaw=round(x.yaw + turn, _DIGITS) % 360),
    )


def aligned(rooms: Sequence[Room], direction: Point) -> Rooms:
    """The rooms turned so that `direction`, a unit vector, points along x."""
    cos, sin = direction
    turn = math.degrees(math.atan2(sin, cos))
    return tuple(_moved(room, lambda p: (p[0] * cos + p[1] * sin, p[1] * cos - p[0] * sin), turn) for room in rooms)


def _mirrored(room: Room) -> Room:
    """Each ring and each opening is reversed too, so that the floor stays on its right."""

    def flipped(point: Point) -> Point:
        return -point[0], point[1]

    def opening(old: _Opening) -> _Opening:
        new = replace(old, start=flipped(old.end), end=flipped(old.start))
        return replace(new, hinge=OPPOSITE_HINGE[old.hinge]) if isinstance(old, Door) else new

    return _rebuilt(
        room,
        lambda ring: tuple(map(flipped, reversed(ring))),
        opening,
        lambda x: replace(x, center=flipped(x.center), yaw=-x.yaw % 360, shape=_MIRRORED.get(x.shape, x.shape)),
    )


def _stretched(room: Room, move: Callable[[Point], Point]) -> Room:
    faces = _faces(room.outline)

    def opening(old: _Opening) -> _Opening:
        """It stays on its wall. A door keeps its width, in the middle of the space that it is given."""
        face = faces[locate(old, faces)[0]]
        wall, ends = Opening(move(face.start), move(face.end)), (old.start, old.end)
        if _is_slanted(face):
            low, high = (face.offsets(end)[0] * wall.width / face.width for end in ends)
        else:
            low, high = (wall.offsets(move(end))[0] for end in ends)
        spare = max(high - low - old.width, 0.0) / 2 if isinstance(old, Door) else 0.0
        return replace(old, start=wall.at(max(low + spare, 0.0)), end=wall.at(min(high - spare, wall.width)))

    return _rebuilt(room, lambda ring: tuple(map(move, ring)), opening, lambda x: replace(x, center=move(x.center)))
