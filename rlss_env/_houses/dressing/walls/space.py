"""The free stretches of a room's walls, for windows, paintings and TVs.

A wall is a `Box` with no depth that faces its room, so places along it are measured from its middle.
"""

import random
from collections.abc import Iterable, Sequence
from typing import TypeVar

from rlss_env._geometry import Box, Span, before_opening, gaps_between
from rlss_env._scene import LONGEST_LEAF, Outline

T = TypeVar("T")

# ProcTHOR, appendix B.8.4: under a higher ceiling, things are placed as if it were this high.
HIGHEST_WALL = 3.0
# The least bare wall between a window, a painting or a TV and whatever is next to it.
MARGIN = 0.15


def entry_zones(outline: Outline) -> list[Box]:
    """The boxes to keep clear at doors and open edges, including the squares that door leaves sweep."""
    doors = [
        before_opening(door, min(door.width, LONGEST_LEAF) if door.swing == "in" else MARGIN) for door in outline.doors
    ]
    return doors + [before_opening(edge, MARGIN) for edge in outline.open_edges]


def before_wall(wall: Box, boxes: Iterable[Box], depth: float) -> list[tuple[Span, float]]:
    """For each box within `depth` of the wall, the span of wall that it covers and the height of its top."""
    reach = wall.half_width + MARGIN
    return [((left, right), box.top) for (left, _, right, _), box in wall.meetings(boxes, (-reach, 0, reach, depth))]


def free_spans(wall: Box, taken: Iterable[Span]) -> list[Span]:
    """The spans of a wall that are at least `MARGIN` from its ends and from all that is taken."""
    wider = [(left - MARGIN, right + MARGIN) for left, right in taken]
    return gaps_between(MARGIN - wall.half_width, wall.half_width - MARGIN, wider)


def sample_place(spans: Sequence[tuple[T, Span]], width: float, rng: random.Random) -> tuple[T, float] | None:
    """Sample a wall and the middle of an object on it, or None if no span is wide enough. Long spans are likelier."""
    wide = [(wall, span) for wall, span in spans if span[1] - span[0] >= width]
    if not wide:
        return None
    ((wall, (left, right)),) = rng.choices(wide, [right - left for _, (left, right) in wide])
    return wall, rng.uniform(left + width / 2, right - width / 2)
