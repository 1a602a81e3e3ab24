"""An empty room: its floor polygon, and the openings in its walls."""

import math
from collections.abc import Sequence
from itertools import pairwise, starmap
from typing import Literal

from msgspec import UNSET, Struct, UnsetType

from rlss_env._scene.constraints import LONGEST_LEAF
from substructures._catalogs import room_is
from substructures._sums import sum_in_order

Point = tuple[float, float]
Edge = tuple[Point, Point]
Swing = Literal["in", "out", "none"]
Hinge = Literal["start", "end"]
# The `room_type` of a room whose file gives none.
NO_TYPE = "room"
# The area from which one walks into a closet, and the depth up to which a balcony is a ledge.
_WALK_IN, _LEDGE = 2.0, 0.6
# The same door as seen from the room behind it.
OPPOSITE_SWING: dict[Swing, Swing] = {"in": "out", "out": "in", "none": "none"}
OPPOSITE_HINGE: dict[Hinge, Hinge] = {"start": "end", "end": "start"}


class Opening(Struct, frozen=True):
    """A segment of one edge of an outline. It runs the way the edge does, so the room is on its right."""

    start: Point
    end: Point

    @property
    def width(self) -> float:
        return math.dist(self.start, self.end)

    def at(self, along: float, right: float = 0.0) -> Point:
        """The point so far along the segment, and so far to its right."""
        (x, z), (dx, dz) = self.start, self.direction
        return x + along * dx + right * dz, z + along * dz - right * dx

    def offsets(self, point: Point) -> Point:
        """How far `point` lies along the segment and to its right: the inverse of `at`."""
        x, z, (dx, dz) = point[0] - self.start[0], point[1] - self.start[1], self.direction
        return x * dx + z * dz, x * dz - z * dx

    @property
    def direction(self) -> Point:
        """The unit vector from start to end. A segment with no length points along x."""
        (x0, z0), (x1, z1), width = self.start, self.end, math.dist(self.start, self.end)
        return ((x1 - x0) / width, (z1 - z0) / width) if width else (1.0, 0.0)


class Door(Opening, frozen=True):
    """`swing` is into this room, out of it, or `none` for a bare frame or a sliding door.

    `asset_id` asks for one model of a catalog. Without it, an exporter chooses models that fill the width.
    """

    swing: Swing = "in"
    hinge: Hinge = "start"
    asset_id: str | None = None


class Window(Opening, frozen=True):
    """`sill` is the height of its lower edge. `asset_id` is as for a door."""

    sill: float = 0.9
    asset_id: str | None = None


class DrawnOpening(Opening, frozen=True):
    """An opening as a user drew it. It may lie off its wall. A field that is None has not been chosen yet."""

    swing: Swing | None = None
    hinge: Hinge | None = None
    sill: float | None = None


class Sketch(Struct, frozen=True, eq=False):
    """A room as a user drew it, before its openings were moved onto its walls. It plays no part in comparisons."""

    polygon: tuple[Point, ...]
    doors: tuple[DrawnOpening, ...]
    windows: tuple[DrawnOpening, ...]
    open_edges: tuple[DrawnOpening, ...]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sketch | UnsetType)

    def __hash__(self) -> int:
        return hash(UNSET)


class Borrowing(Struct, frozen=True):
    library_room: str
    left_out: tuple[str, ...] = ()


class Outline(Struct, frozen=True):
    """An empty room. Make one with `make_outline`, which checks and mends what it is given.

    Lengths are metres. A plan is seen from above, with x to the right and z up the page.

    Attributes:
        id: The room's name. It also seeds the room's furniture, and names its file.
        room_type: Such as `bedroom` or `living_room`.
        polygon: The inner faces of the walls, as (x, z) corners in clockwise order. The first is not repeated.
        doors: Each has a `start`, an `end`, a `width`, a `swing` (`in`, `out` or `none`) and a `hinge` (`start`
            or `end`). Every opening lies on one edge and runs the same way, and no two overlap.
        windows: Each has a `start`, an `end`, a `width`, and the height of its `sill`.
        open_edges: Parts of the boundary that have no wall. Each has a `start`, an `end` and a `width`.
        sketch: For RLSS's own use. If an opening is too narrow for some catalog's models, or a window has no sill,
            `make_outline` keeps what was drawn here, so that furnishing can adapt it to the catalog.
        holes: Pillars and shafts inside the polygon, each as its corners in anticlockwise order.
        ceiling_height: In metres, if the user gave one. A `House` has one height for all its rooms.
        borrowed: If its furniture comes from a library: the `library_room`'s id, and the categories `left_out`.
        level: Its storey: 0 on the ground, 1 above that, and -1 in a cellar.
    """

    id: str
    room_type: str
    polygon: tuple[Point, ...]
    doors: tuple[Door, ...] = ()
    windows: tuple[Window, ...] = ()
    open_edges: tuple[Opening, ...] = ()
    sketch: Sketch | UnsetType = UNSET
    holes: tuple[tuple[Point, ...], ...] = ()
    ceiling_height: float | None = None
    borrowed: Borrowing | None = None
    level: int = 0

    @property
    def edges(self) -> list[Edge]:
        """Each edge of the polygon, as its two ends."""
        return edges_of(self.polygon)

    @property
    def faces(self) -> list[Edge]:
        """The `edges`, and then those of the holes. The floor is on the right of each."""
        return [edge for ring in (self.polygon, *self.holes) for edge in edges_of(ring)]

    @property
    def area(self) -> float:
        """The floor area in square metres, without the holes."""
        return sum_in_order(map(clockwise_area, (self.polygon, *self.holes)))


def is_a_cupboard(outline: Outline) -> bool:
    """Whether it is a closet that one reaches into, or a balcony that is only a ledge. Nobody has to get in."""
    if room_is(outline.room_type, "storage"):
        return outline.area < _WALK_IN
    return room_is(outline.room_type, "outdoors") and outline.area < _LEDGE * max(starmap(math.dist, outline.edges))


def edges_of(polygon: Sequence[Point]) -> list[Edge]:
    return list(pairwise((*polygon, *polygon[:1])))


def clockwise_area(polygon: Sequence[Point]) -> float:
    """The signed area: positive for a clockwise polygon, and negative for an anticlockwise one."""
    return sum_in_order([z0 * x1 - x0 * z1 for (x0, z0), (x1, z1) in edges_of(polygon)]) / 2


def door_leaves(width: float, hinge: Hinge) -> tuple[float, tuple[Hinge, ...]]:
    """The length of a door's leaves, and the ends at which they are hinged. A wide door has two."""
    return (width, (hinge,)) if width <= LONGEST_LEAF else (min(width / 2, LONGEST_LEAF), ("start", "end"))
