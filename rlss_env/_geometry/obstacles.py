"""What stops a walking robot, as boxes in plan: walls, the leaves of open doors, and pieces."""

import math
from collections.abc import Iterator, Sequence

from rlss_env._geometry.boxes import Box, box_of
from rlss_env._geometry.frames import obstructs, openings_by_edge
from rlss_env._geometry.shapes import arms, bends
from rlss_env._scene import Door, Opening, Outline, Piece, Point, door_leaves

# An allowance for what a door's frame takes from each end of its span, and for a leaf's thickness.
JAMB = 0.05


def wall_boxes(outline: Outline, doors: Sequence[Door] = (), gaps: Sequence[Opening] = ()) -> Iterator[Box]:
    """The outline's edges, less the clear width of `doors` and the whole of `gaps`."""
    cuts = openings_by_edge(outline.edges, (*doors, *gaps))
    for index, (start, end) in enumerate(outline.faces):
        for _, opening in cuts.get(index, ()):
            inset = JAMB if isinstance(opening, Door) else 0.0
            yield from _line(start, opening.at(inset))
            start = opening.at(opening.width - inset)
        yield from _line(start, end)


def leaf_boxes(doors: Sequence[Door]) -> Iterator[Box]:
    """The leaves that swing into the room, at a right angle to their wall."""
    for door in doors:
        if door.swing != "in":
            continue
        hinges = {"start": JAMB / 2, "end": door.width - JAMB / 2}
        length, ends = door_leaves(door.width, door.hinge)
        for end in ends:
            yield from _line(door.at(hinges[end]), door.at(hinges[end], length), JAMB)


def piece_boxes(pieces: Sequence[Piece]) -> Iterator[Box]:
    for piece in filter(obstructs, pieces):
        yield from map(box_of, (*arms(piece), *bends(piece)))


def _line(start: Point, end: Point, thickness: float = 0.0) -> Iterator[Box]:
    """No box where an opening leaves nothing of a wall but rounding error."""
    (x0, z0), (x1, z1), length = start, end, math.dist(start, end)
    if length > 1e-6:
        sin, cos = (x1 - x0) / length, (z1 - z0) / length
        yield Box((x0 + x1) / 2, (z0 + z1) / 2, sin, cos, thickness / 2, length / 2, 0.0, math.inf)
