"""What stops AI2-THOR's agent, as boxes in plan: walls, the leaves of open doors, and pieces."""

import math
from collections.abc import Iterator, Sequence

from rlss_env._geometry.frames import obstructs, openings_by_edge, point_at
from rlss_env._geometry.shapes import arms, bends, is_bent
from rlss_env._scene import LONGEST_LEAF, Door, Opening, Outline, Piece, Point, Room

# The centre's x and z, half the width, half the depth, and the sine and cosine of the yaw.
Obstacle = tuple[float, float, float, float, float, float]

# An allowance for what a door's frame takes from each end of its span, and for a leaf's thickness.
JAMB = 0.05
# Two rooms' doors are one door if their ends are this near.
SAME_DOOR = 0.02


def inner_doors(rooms: Sequence[Room]) -> list[list[Door]]:
    """For each room, the doors that another room has too. They stand open, and the rest are shut."""
    doors = [door for room in rooms for door in room.outline.doors]

    def is_inner(door: Door) -> bool:
        return any(
            math.dist(door.start, other.end) <= SAME_DOOR and math.dist(door.end, other.start) <= SAME_DOOR
            for other in doors
        )

    return [[door for door in room.outline.doors if is_inner(door)] for room in rooms]


def wall_boxes(outline: Outline, doors: Sequence[Door] = (), gaps: Sequence[Opening] = ()) -> Iterator[Obstacle]:
    """The outline's edges, less the clear width of `doors` and the whole of `gaps`."""
    edges = outline.edges
    cuts = openings_by_edge(edges, (*doors, *gaps))
    for index, (start, end) in enumerate(edges):
        for _, opening in cuts.get(index, ()):
            inset = JAMB if isinstance(opening, Door) else 0.0
            yield from _line(start, point_at(opening, inset))
            start = point_at(opening, opening.width - inset)
        yield from _line(start, end)


def leaf_boxes(doors: Sequence[Door]) -> Iterator[Obstacle]:
    """The leaves that swing into the room, at a right angle to their wall."""
    for door in doors:
        if door.swing != "in":
            continue
        hinges = {"start": JAMB / 2, "end": door.width - JAMB / 2}
        single = door.width <= LONGEST_LEAF
        length = door.width if single else min(door.width / 2, LONGEST_LEAF)
        for along in [hinges[door.hinge]] if single else hinges.values():
            yield from _line(point_at(door, along), point_at(door, along, length), JAMB)


def piece_boxes(pieces: Sequence[Piece]) -> Iterator[Obstacle]:
    for piece in filter(obstructs, pieces):
        for part in (*arms(piece), *bends(piece)) if is_bent(piece.asset_id) else (piece,):
            yaw = math.radians(part.yaw)
            yield *part.center, part.size[0] / 2, part.size[1] / 2, math.sin(yaw), math.cos(yaw)


def _line(start: Point, end: Point, thickness: float = 0.0) -> Iterator[Obstacle]:
    """No box where an opening leaves nothing of a wall but rounding error."""
    (x0, z0), (x1, z1), length = start, end, math.dist(start, end)
    if length > 1e-6:
        yield (x0 + x1) / 2, (z0 + z1) / 2, thickness / 2, length / 2, (x1 - x0) / length, (z1 - z0) / length
