"""What stops a walker, as boxes in plan: walls, the leaves of open doors, and pieces."""

import math
from collections.abc import Iterator, Sequence

from rlss_env._geometry.boxes import Box, box_of
from rlss_env._geometry.frames import obstructs, openings_by_edge
from rlss_env._geometry.shapes import arms, bends, wings_of
from rlss_env._scene import Door, Opening, Point, Room, door_leaves

# An allowance for what a door's frame takes from each end of its span, and for a leaf's thickness.
JAMB = 0.05


def room_boxes(room: Room, gaps: Sequence[Opening] = (), jamb: float = 0.0) -> Iterator[Box]:
    """The pieces, and the walls without `gaps`. A gap that is a door loses `jamb` at each end."""
    cuts = openings_by_edge(room.outline.edges, gaps)
    for index, (start, end) in enumerate(room.outline.faces):
        for _, opening in cuts.get(index, ()):
            inset = jamb if isinstance(opening, Door) else 0.0
            yield from _line(start, opening.at(inset))
            start = opening.at(opening.width - inset)
        yield from _line(start, end)
    for piece in filter(obstructs, room.pieces):
        yield from map(box_of, (*arms(piece), *bends(piece)) if wings_of(piece) else (piece,))


def leaf_boxes(doors: Sequence[Door], jamb: float = 0.0) -> Iterator[Box]:
    """The leaves that swing into the room, at a right angle to their wall. Each is as thick as `jamb`."""
    for door in doors:
        if door.swing != "in":
            continue
        hinges = {"start": jamb / 2, "end": door.width - jamb / 2}
        length, ends = door_leaves(door.width, door.hinge)
        for end in ends:
            yield from _line(door.at(hinges[end]), door.at(hinges[end], length), jamb)


def _line(start: Point, end: Point, thickness: float = 0.0) -> Iterator[Box]:
    """No box where an opening leaves nothing of a wall but rounding error."""
    (x0, z0), (x1, z1), length = start, end, math.dist(start, end)
    if length > 1e-6:
        sin, cos = (x1 - x0) / length, (z1 - z0) / length
        yield Box((x0 + x1) / 2, (z0 + z1) / 2, sin, cos, thickness / 2, length / 2, 0.0, math.inf)
