"""A floor plan: rooms, and how they adjoin. This is the one place that finds what lies behind a wall or a door."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

from msgspec import Struct

from rlss_env._scene.levels import levels_of
from rlss_env._scene.outline import Door, Edge, Opening, Outline, Point, edges_of
from rlss_env._scene.room import Room

# Two rooms whose faces are further apart than this do not share a wall.
THICKEST_WALL = 0.6
# A door that both rooms list may lead through a wall as thick as this.
DEEPEST_DOORWAY = 1.5
# Points this near each other are meant to be one point.
TOUCHING = 0.002
# The two faces of a wall are parallel to within 5 degrees.
_PARALLEL = math.cos(math.radians(5))


class Wall(NamedTuple):
    """One face of a wall, with its `room` on its right. `behind` and `thickness` are None for an outer wall."""

    face: Opening
    room: int
    behind: int | None
    thickness: float | None


class Portal(NamedTuple):
    """An opening of `room`. `twin` is its copy in the room `behind`. Both are None if it leads outdoors."""

    opening: Opening
    room: int
    behind: int | None
    twin: Opening | None

    @property
    def depth(self) -> float:
        """How far it is through the wall to its twin, or 0 if it has none."""
        return abs(self.opening.offsets(self.twin.start)[1]) if self.twin else 0.0


_Part = TypeVar("_Part", Wall, Portal)
_Given = TypeVar("_Given")


class FloorPlan(Struct, frozen=True, dict=True):
    """The empty rooms of one home, and how they adjoin. A single room is a plan of one room.

    Rooms are named by their index in `outlines`. Two rooms share a wall where their edges lie back to back, at
    most 0.6 m apart. An opening joins two rooms if both list it, and a door does so through up to 1.5 m.
    Only rooms of one level adjoin.

    Attributes:
        outlines: The rooms, in common coordinates.
        ceiling_height: In metres, or None if it is not known.
    """

    outlines: tuple[Outline, ...]
    ceiling_height: float | None = None

    @cached_property
    def walls(self) -> tuple[Wall, ...]:
        """Each room's wall faces in order, as (`face`, `room`, `behind`, `thickness`).

        An edge is divided wherever the room behind it changes. For an outer wall, the last two are None.
        """
        if self._is_stacked:
            return self._by_level(lambda plan: plan.walls)
        return _walls([outline.polygon for outline in self.outlines])

    @cached_property
    def portals(self) -> tuple[Portal, ...]:
        """Each room's doors and open edges, as (`opening`, `room`, `behind`, `twin`).

        One between two rooms is listed from both sides. For one that leads outdoors, the last two are None.
        """
        if self._is_stacked:
            return self._by_level(lambda plan: plan.portals)
        return (*_paired([x.doors for x in self.outlines]), *_paired([x.open_edges for x in self.outlines]))

    @cached_property
    def windows(self) -> tuple[Portal, ...]:
        """Each room's windows, in the same form as `portals`."""
        if self._is_stacked:
            return self._by_level(lambda plan: plan.windows)
        return _paired([outline.windows for outline in self.outlines])

    def inner_doors(self, room: int) -> list[Door]:
        """The doors of the room with this index that lead to another room."""
        return [x.opening for x in self.portals if x.room == room and x.twin and isinstance(x.opening, Door)]

    @property
    def _is_stacked(self) -> bool:
        return any(outline.level != self.outlines[0].level for outline in self.outlines)

    def _by_level(self, parts_of: Callable[["FloorPlan"], Iterable[_Part]]) -> tuple[_Part, ...]:
        """What each storey has as a plan of its own, with this plan's indices and in the order of its rooms."""
        found: list[_Part] = []
        for level in levels_of(self.outlines):
            rooms = [k for k, outline in enumerate(self.outlines) if outline.level == level]
            for x in parts_of(FloorPlan(tuple(self.outlines[k] for k in rooms))):
                found.append(x._replace(room=rooms[x.room], behind=None if x.behind is None else rooms[x.behind]))
        return tuple(sorted(found, key=lambda part: part.room))


def plan_of(rooms: Iterable[Room], ceiling_height: float | None = None) -> FloorPlan:
    return FloorPlan(tuple(room.outline for room in rooms), ceiling_height)


def _remembered(find: Callable[[Sequence[_Given]], Iterable[_Part]]) -> Callable[[Sequence[_Given]], tuple[_Part, ...]]:
    """A house's outlines are replaced at each stage, but most of their fields stay the same objects.

    Those are told by identity, since 1 equals 1.0 and is written differently. The cache keeps them alive.
    """
    cached = lru_cache(maxsize=256)(lambda given, _: tuple(find(given)))
    return lambda given: cached(tuple(given), tuple(map(id, given)))


@_remembered
def _walls(polygons: Sequence[tuple[Point, ...]]) -> Iterable[Wall]:
    edges = [(edge, room) for room, polygon in enumerate(polygons) for edge in edges_of(polygon)]
    owners: dict[Edge, int] = dict(edges)
    # In a generated house, most rooms that touch share whole edges, and those need no search.
    unmatched = [(Opening(*edge), room) for edge, room in edges if edge[::-1] not in owners]
    faces = [(face, room, *face.direction) for face, room in unmatched]
    walls: list[Wall] = []
    for (start, end), room in edges:
        face = Opening(start, end)
        if (behind := owners.get((end, start))) is not None:
            walls.append(Wall(face, room, behind, 0.0))
        else:
            dx, dz = face.direction
            opposite = [(other, k) for other, k, x, z in faces if x * dx + z * dz < -_PARALLEL and k != room]
            walls += _divided(face, room, opposite)
    return walls


def _behind(face: Opening, other: Opening, deepest: float = THICKEST_WALL) -> tuple[float, float, float] | None:
    """If `other` lies back to back with `face`: the gap, and from where to where along `face` they overlap."""
    (high, right0), (low, right1) = face.offsets(other.start), face.offsets(other.end)
    # Rooms that were traced by hand may overlap by a little.
    if not (-deepest <= right0 <= 0.05 and -deepest <= right1 <= 0.05):
        return None
    low, high, gap = max(low, 0.0), min(high, face.width), -(right0 + right1) / 2
    return (gap if gap > TOUCHING else 0.0, low, high) if high - low > TOUCHING else None


def _divided(face: Opening, room: int, opposite: list[tuple[Opening, int]]) -> Iterator[Wall]:
    """The parts of one edge, each with the nearest room behind it."""
    found = sorted((*span, k) for other, k in opposite if (span := _behind(face, other)))
    start, done = face.start, 0.0
    for cut in [*sorted(x for _, *ends, _ in found for x in ends if x < face.width - TOUCHING), None]:
        if cut is None or cut - done > TOUCHING:
            end, cut = (face.end, face.width) if cut is None else (face.at(cut), cut)
            behind = ((k, gap) for gap, low, high, k in found if low < (done + cut) / 2 < high)
            yield Wall(Opening(start, end), room, *next(behind, (None, None)))
            start, done = end, cut


@_remembered
def _paired(by_room: Sequence[tuple[Opening, ...]]) -> Iterator[Portal]:
    """Two openings are twins if they lie back to back, over at least half of the narrower one."""
    openings = [(opening, room) for room, listed in enumerate(by_room) for opening in listed]
    exact = {(opening.end, opening.start): (room, opening) for opening, room in openings}
    unmatched = [(opening, room) for opening, room in openings if (opening.start, opening.end) not in exact]
    reach = DEEPEST_DOORWAY + 2 * max((opening.width for opening, _ in unmatched), default=0.0)
    for opening, room in openings:
        near = (each for each in unmatched if math.dist(opening.start, each[0].end) <= reach)
        yield Portal(opening, room, *(exact.get((opening.start, opening.end)) or _twin(opening, room, near)))


def _twin(opening: Opening, room: int, others: Iterable[tuple[Opening, int]]) -> tuple[int | None, Opening | None]:
    deepest = DEEPEST_DOORWAY if isinstance(opening, Door) else THICKEST_WALL
    near = [
        (span[0], k, other)
        for other, k in others
        if k != room and (span := _behind(opening, other, deepest))
        if 2 * (span[2] - span[1]) >= min(opening.width, other.width)
    ]
    return min(near, key=lambda found: found[0])[1:] if near else (None, None)
