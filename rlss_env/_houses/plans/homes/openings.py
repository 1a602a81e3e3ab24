"""The doors and windows of a shell. A leaf swings clear of walls, of other doors and of stairs, or else it slides."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from random import Random
from typing import NamedTuple

import shapely

from rlss_env._geometry import TINY_ROOM, Extent
from rlss_env._houses.plans.homes.parts import is_free
from rlss_env._houses.plans.homes.shells import Face, Shell, without
from rlss_env._scene import (
    DOOR_APPROACH,
    LONGEST_LEAF,
    OPEN_EDGE_STRIP,
    Door,
    Hinge,
    Opening,
    Outline,
    Point,
    Swing,
    Window,
)
from substructures._catalogs import room_is, room_record

JAMB = 0.04
_CORNER_GAP, _PAST_A_DUCT = 0.1, 0.85
# A leaf may swing into a room of the first area, and into one of the second if it has no other way.
_ROOM_FOR_A_SWING, _LAST_RESORT = 4.0, 3.2
# The floor that stays free beside an open leaf, in a hall and in a room that has furniture.
_WAY_PAST, _FURNISHED_WAY_PAST = 0.55, 1.2
# No way through a room is narrower than this, which is about the narrowest door of a bedroom.
_NECK = 0.7
# A window keeps the depth of a wardrobe from the corners, if its wall is long enough.
_WINDOW_GAP, _NARROWEST_WINDOW = 0.55, 0.45


class Way(NamedTuple):
    """A way into a room. It is `width` wide if its wall allows, and else at least `least`.

    An open edge has no door. A way with no leaf is a frame or a sliding door. `asset_id` names a door's model.
    """

    width: float
    least: float
    has_leaf: bool = True
    is_open: bool = False
    asset_id: str | None = None


def _box(one: Point, other: Point) -> Extent:
    return min(one[0], other[0]), min(one[1], other[1]), max(one[0], other[0]), max(one[1], other[1])


@dataclass
class Openings:
    """Collects the openings of one storey. No door or window opens onto `stairs`, and no leaf onto the `landings`."""

    shell: Shell
    types: dict[int, str]
    may_slide: bool
    rng: Random
    stairs: Sequence[Extent] = ()
    landings: Sequence[Extent] = ()
    _cut: list[tuple[Face, Opening]] = field(default_factory=list)
    _leaves: list[Extent] = field(default_factory=list)
    _approaches: list[Extent] = field(default_factory=list)
    _ways_past: list[tuple[int, Extent]] = field(default_factory=list)

    def join(self, room: int, parents: Sequence[int], way: Way) -> bool:
        """Make a way into the room from one of the parents, and say whether there was a place."""
        walls = [(face, parent) for parent in parents for face in self.shell.shared(room, parent)]
        sliding = None
        for face, parent, hinge in self._places(walls, way):
            back, depth = self.shell.behind(face, parent), OPEN_EDGE_STRIP if way.is_open else DOOR_APPROACH
            if not all(is_free(each.floor(depth), (*self._leaves, *self.stairs)) for each in (face, back)):
                continue
            if not way.has_leaf or way.is_open or face.length > LONGEST_LEAF:
                return self._add(face, back, None, hinge, way)
            if into := self._swing(face, back):
                return self._add(face, back, into, hinge, way)
            sliding = sliding or (face, back, None, hinge, way)
        return bool(sliding and self.may_slide and self._add(*sliding))

    def enter(self, rooms: Sequence[int], way: Way) -> bool:
        """Make the front door, which opens outwards. It takes a short wall, away from other doors and balconies."""
        doors = [opening.start for face, opening in self._cut if face.room in rooms]
        outdoors = [x for k, kind in self.types.items() if room_is(kind, "outdoors") for x in self.shell.polygons[k]]

        def rank(wall: Face) -> float:
            def gap(points: list[Point]) -> float:
                return min([3.0, *(math.dist(end, point) for end in wall.ends() for point in points)])

            return min(wall.length, 2.5) - 0.3 * gap(doors) - gap(outdoors)

        walls = sorted((wall for room in rooms for wall in self.shell.outside(room)), key=rank)
        for wall in walls:
            for face, _, hinge in self._places([(wall, 0)], way):
                if is_free(face.floor(DOOR_APPROACH), (*self._leaves, *self.stairs)):
                    return self._add(face, None, None, hinge, way)
        return False

    def add_duct(self, room: int, depth: float, length: float) -> None:
        """Take a rectangle from a corner of the room, if one has no door near it and leaves a way past."""
        polygon, walls = self.shell.polygons[room], [wall.floor(0) for wall in self.shell.faces[room]]
        for k in self.rng.sample(range(len(polygon)), len(polygon)):
            before, after = Opening(polygon[k - 1], polygon[k]), Opening(polygon[k], polygon[(k + 1) % len(polygon)])
            back, on = (length, depth) if before.width > after.width else (depth, length)
            if (
                before.offsets(after.end)[1] > 0
                and min(before.width - back, after.width - on) >= _PAST_A_DUCT
                and is_free(_box(polygon[k], after.at(on + _PAST_A_DUCT, back + _PAST_A_DUCT)), walls)
                and is_free(_box(polygon[k], after.at(on + JAMB, back + JAMB)), (*self._approaches, *self._leaves))
            ):
                corners = ((round(x, 3), round(z, 3)) for x, z in (after.at(0, back), after.at(on, back), after.at(on)))
                return self.shell.reshape(room, (*polygon[:k], *corners, *polygon[k + 1 :]))

    def has_a_neck(self, room: int) -> bool:
        """Whether a door or an open edge is cut off from the room's main floor by a place too narrow to pass."""
        if len(self.shell.faces[room]) == 4 or not any(
            0 < (b.level - a.level) * a.inward < _NECK and max(a.low, b.low) - min(a.high, b.high) < _NECK
            for a, b in combinations(self.shell.faces[room], 2)
            if a.axis == b.axis and a.inward != b.inward
        ):
            return False
        polygon, ways = self.shell.polygons[room], [face for face, _ in self._cut if face.room == room]
        parts = shapely.get_parts(shapely.Polygon(polygon).buffer(0.001 - _NECK / 2, join_style="mitre"))
        # A closet is too small to walk in, so nothing is left of it.
        main = max(parts, key=shapely.area)
        return len(ways) > main.is_empty and not all(main.intersects(shapely.box(*way.floor(_NECK))) for way in ways)

    def glaze(self, room: int, widths: Sequence[float]) -> int:
        """Cut windows of about these widths, each in another wall, and return how many there is a place for."""
        cut = [face for face, _ in self._cut if face.room == room]
        open_air = [other for other, kind in self.types.items() if other != room and room_is(kind, "outdoors")]
        walls = [
            part
            for wall in self.shell.outside(room, open_air)
            for part in without(wall, [(x.low - 0.1, x.high + 0.1) for x in cut if x[1:4] == wall[1:4]])
            if part.length > _NARROWEST_WINDOW + 0.2 and is_free(part.floor(0.3), self.stairs)
        ]
        walls.sort(key=lambda wall: -wall.length * self.rng.uniform(0.6, 1))
        for wall, wish in zip(walls, widths, strict=False):
            width = min(max(wish, _NARROWEST_WINDOW), wall.length - 0.2)
            gap = min(_WINDOW_GAP, (wall.length - width) / 2)
            low = self.rng.triangular(wall.low + gap, wall.high - gap - width)
            face, sill = (
                wall.between(low, low + width),
                room_record(self.types[room]).windows.sill or Window((0, 0), (0, 0)).sill,
            )
            self._cut.append((face, Window(*face.ends(), sill)))
        return min(len(walls), len(widths))

    def outline(self, room: int, name: str, level: int) -> Outline:
        mine = [opening for face, opening in self._cut if face.room == room]
        return Outline(
            name,
            self.types[room],
            self.shell.polygons[room],
            tuple(each for each in mine if isinstance(each, Door)),
            tuple(each for each in mine if isinstance(each, Window)),
            tuple(each for each in mine if type(each) is Opening),
            level=level,
        )

    def _places(self, walls: list[tuple[Face, int]], way: Way) -> Iterator[tuple[Face, int, bool]]:
        """Places for the opening, and whether its hinge is at the low end. Those in the room's corners come first."""
        for wish in dict.fromkeys((way.width, way.least)):
            ranked = []
            for wall, parent in walls:
                jamb = 0 if way.is_open else JAMB
                if (width := min(wish, round(wall.length - 2 * jamb, 3))) < way.least - 1e-9:
                    continue
                gap = min(_CORNER_GAP * bool(jamb), (wall.length - width) / 2)
                corners = {point[wall.axis] for point in self.shell.polygons[wall.room]}
                for low, is_low, end in (wall.low + gap, True, wall.low), (wall.high - gap - width, False, wall.high):
                    rank = (wish - width) - (end in corners) + self.rng.random() / 2
                    ranked.append((rank, wall.between(low := round(low, 3), low + width), parent, is_low))
                if wall.length > width + 0.8:
                    low = round((wall.low + wall.high - width) / 2, 3)
                    ranked.append((1 if way.has_leaf else -0.9, wall.between(low, low + width), parent, True))
            yield from (each[1:] for each in sorted(ranked))

    def _swing(self, face: Face, back: Face) -> Face | None:
        """The side that the leaf can open to."""
        area, kind = self.shell.areas[face.room], self.types[face.room]
        is_passage = room_is(kind, "circulation", "outdoors")
        past = _WAY_PAST if room_is(self.types[back.room], "circulation") or not self.may_slide else _FURNISHED_WAY_PAST
        opens_in = area >= (_ROOM_FOR_A_SWING if self.may_slide else TINY_ROOM) and not is_passage
        last = self.may_slide and area >= _LAST_RESORT and not is_passage
        for side, beyond, is_allowed in (face, 0.3, opens_in), (back, past, True), (face, _WAY_PAST, last):
            leaf = side.floor(side.length)
            taken = *self._approaches, *self.landings, *(x for room, x in self._ways_past if room == side.room)
            solid = *(wall.floor(0) for wall in self.shell.faces[side.room]), *self.stairs, *self._leaves
            if is_allowed and is_free(leaf, taken) and is_free(side.floor(side.length + beyond), solid):
                return side
        return None

    def _add(self, face: Face, back: Face | None, into: Face | None, is_low: bool, way: Way) -> bool:
        for side in filter(None, (face, back)):
            swing: Swing = "in" if side is into else "out" if into or not back else "none"
            start, end = side.ends()
            hinge: Hinge = "start" if math.isclose(start[side.axis], side.low, abs_tol=0.01) == is_low else "end"
            self._cut.append(
                (side, Opening(start, end) if way.is_open else Door(start, end, swing, hinge, way.asset_id))
            )
            self._approaches.append(side.floor(OPEN_EDGE_STRIP if way.is_open else DOOR_APPROACH))
        if into:
            self._leaves.append(into.floor(into.length))
            x0, z0, x1, z1 = self._leaves[-1]
            self._ways_past.append((into.room, (x0 - _WAY_PAST, z0 - _WAY_PAST, x1 + _WAY_PAST, z1 + _WAY_PAST)))
        return True
