"""Choosing the way that each door of a home swings, so that no leaf hits another or blocks a room."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations, product

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry.frames import reach_box
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.outlines.swings import GRAZE, TINY_ROOM, WIDEST_INWARD
from rlss_env._geometry.shapes import plan_shapes
from rlss_env._scene import (
    LONGEST_LEAF,
    OPPOSITE_HINGE,
    OPPOSITE_SWING,
    WALKER_RADIUS,
    Door,
    DrawnOpening,
    FloorPlan,
    Hinge,
    Outline,
    Piece,
    Point,
    Portal,
    door_leaves,
    is_a_cupboard,
)
from substructures._catalogs import room_is

# A wider opening between two rooms gets sliding doors.
_WIDEST_HINGED = 1.7
# A door opens into a tiny room only as a last resort, and never into one under this area.
_SMALLEST_FOR_A_SWING = 3.5
# A smaller kitchen that is also a passage takes no leaf.
_GALLEY = 7.0
# Two leaves would take too much of a smaller room.
_FOR_TWO_LEAVES = 20.0
_ARC = [step * math.pi / 12 for step in range(7)]
# The chords of two arcs can be this much further apart than the arcs.
_CHORD_GAP = 0.02
# A leaf that the user drew is this near to the door that it became.
_SAME_DOOR = 0.5


def _sweeps(door: Door) -> Iterator[list[Point]]:
    """For each leaf, its hinge and then the arc of its edge, from shut to open."""
    length, ends = door_leaves(door.width, door.hinge)
    for jamb, way in ((0.0, 1) if end == "start" else (door.width, -1) for end in ends):
        yield [
            door.at(jamb),
            *(door.at(jamb + way * length * math.cos(turn), length * math.sin(turn)) for turn in _ARC),
        ]


class _Floor:
    """One room, and the leaves that swing into it so far."""

    def __init__(self, outline: Outline, stairs: Sequence[Piece]) -> None:
        self.outline, self.has_stairs, whole = outline, bool(stairs), floor_of(outline)
        floor = whole.difference(shapely.union_all(plan_shapes(stairs))) if stairs else whole
        self._roomy = floor.buffer(GRAZE, join_style="mitre")
        self._walkable: BaseGeometry = floor.buffer(-WALKER_RADIUS, quad_segs=2)
        self._entries = [shapely.Polygon(reach_box(each)) for each in (*outline.doors, *outline.open_edges)]
        self._fans: list[shapely.Polygon] = []

    def _joined(self, walkable: shapely.Geometry) -> int:
        """The most entries that one part of the floor reaches."""
        return max((int(shapely.intersects(x, self._entries).sum()) for x in shapely.get_parts(walkable)), default=0)

    def take(self, door: Door, regardless: bool = False) -> bool:
        """Reserve the door's swing if it is clear, and if the open leaf leaves a way between the room's entries."""
        fans, walkable = [], self._walkable
        for points in _sweeps(door):
            fans.append(shapely.Polygon(points))
            walkable = walkable.difference(
                shapely.LineString([points[0], points[-1]]).buffer(WALKER_RADIUS, quad_segs=2)
            )
        is_clear = all(self._roomy.covers(x) and not shapely.dwithin(x, self._fans, 2 * GRAZE).any() for x in fans)
        if not regardless and not (is_clear and self._joined(walkable) >= self._joined(self._walkable)):
            return False
        self._fans += fans
        self._walkable = walkable
        return True


def with_agreed_swings(
    outlines: Sequence[Outline], drawn: Sequence[Sequence[DrawnOpening]], stairs: Sequence[Sequence[Piece]] = ()
) -> list[Outline]:
    """Give each door one swing and hinge for both its rooms.

    `drawn` has each room's doors as the user gave them, and `stairs` its flights and wells, which no leaf may sweep.
    """
    floors, hung = list(map(_Floor, outlines, stairs or [()] * len(outlines))), dict[tuple[int, object], Door]()
    portals = [x for x in FloorPlan(tuple(outlines)).portals if isinstance(x.opening, Door)]
    # What the user gave comes first, and then the doors of small rooms, which have the least choice.
    portals.sort(key=lambda x: (_given(x, drawn) is None, x.behind is None, outlines[x.room].area))
    for portal in portals:
        if (portal.room, portal.opening) not in hung:
            door = hung[portal.room, portal.opening] = _hung(portal, floors, _given(portal, drawn))
            if portal.behind is not None:
                hung.setdefault((portal.behind, portal.twin), _from_behind(door, portal))
    return [
        replace(outline, doors=tuple(hung[room, door] for door in outline.doors))
        for room, outline in enumerate(outlines)
    ]


def rehung(outlines: Sequence[Outline]) -> tuple[Outline, ...]:
    """The doors hung anew, so that no leaf hits another. Those that have no leaf stay so."""
    leafless = [[DrawnOpening(x.start, x.end, "none") for x in each.doors if x.swing == "none"] for each in outlines]
    return tuple(with_agreed_swings(outlines, leafless))


def leaves_meet(outline: Outline) -> bool:
    return any(
        shapely.dwithin(shapely.Polygon(one), shapely.Polygon(other), _CHORD_GAP)
        for first, second in combinations((door for door in outline.doors if door.swing == "in"), 2)
        for one, other in product(_sweeps(first), _sweeps(second))
    )


def _given(portal: Portal, drawn: Sequence[Sequence[DrawnOpening]]) -> DrawnOpening | None:
    middle = portal.opening.at(portal.opening.width / 2)
    near = (x for x in drawn[portal.room] if math.dist(x.at(x.width / 2), middle) < _SAME_DOOR)
    return next((each for each in near if each.swing or each.hinge), None)


def _from_behind(door: Door, portal: Portal) -> Door:
    assert portal.twin
    return Door(portal.twin.start, portal.twin.end, OPPOSITE_SWING[door.swing], OPPOSITE_HINGE[door.hinge])


def _hung(portal: Portal, floors: Sequence[_Floor], given: DrawnOpening | None) -> Door:
    """The first way to hang the door that is clear, as its own room lists it. If none is, the door slides."""
    assert isinstance(portal.opening, Door)
    for door in _ways(portal, portal.opening, floors, given):
        is_users = bool(given and given.swing)
        if door.swing == "in":
            is_taken = floors[portal.room].take(door, is_users)
        else:
            is_inner = door.swing == "out" and portal.behind is not None
            is_taken = not is_inner or floors[portal.behind or 0].take(_from_behind(door, portal), is_users)
        if is_taken:
            return door
    return replace(portal.opening, swing="none")


def _ways(portal: Portal, door: Door, floors: Sequence[_Floor], given: DrawnOpening | None) -> Iterator[Door]:
    hinges: tuple[Hinge, ...] = (door.hinge, OPPOSITE_HINGE[door.hinge])[: 1 + (door.width <= LONGEST_LEAF)]
    if given and given.hinge:
        jamb = getattr(given, given.hinge)
        hinges = ("start" if math.dist(jamb, door.start) <= math.dist(jamb, door.end) else "end",)
    if given and given.swing:
        yield replace(door, swing=given.swing, hinge=hinges[0])
    elif portal.behind is None:
        opens_in = floors[portal.room].outline.area >= TINY_ROOM and door.width <= WIDEST_INWARD
        yield from (replace(door, swing="in", hinge=hinge) for hinge in hinges if opens_in)
        yield replace(door, swing="out", hinge=hinges[0])
    elif door.width <= _WIDEST_HINGED:
        sides = {"in": floors[portal.room], "out": floors[portal.behind]}
        if any(is_a_cupboard(floor.outline) for floor in sides.values()):
            return
        for swing, floor in sorted(sides.items(), key=lambda side: _reluctance(side[1])):
            if _takes_a_leaf(floor.outline) and (door.width <= LONGEST_LEAF or floor.outline.area >= _FOR_TWO_LEAVES):
                yield from (replace(door, swing=swing, hinge=hinge) for hinge in hinges)


def _takes_a_leaf(room: Outline) -> bool:
    is_a_galley = room_is(room.room_type, "cooking") and room.area < _GALLEY and len(room.doors) > 2
    return _is_passage(room) or (room.area >= _SMALLEST_FOR_A_SWING and not is_a_galley)


def _is_passage(room: Outline) -> bool:
    return room_is(room.room_type, "circulation", "outdoors")


def _reluctance(floor: _Floor) -> tuple[int, int]:
    """A door opens into the room that has fewer other doors, as from a hall or a living room into a bedroom.

    It opens onto a landing last of all.
    """
    room = floor.outline
    return ((3 if floor.has_stairs else 1) if _is_passage(room) else 2 if room.area < TINY_ROOM else 0), len(room.doors)
