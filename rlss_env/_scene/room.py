"""The values that flow through the product.

Lengths are metres and angles degrees. A plan is seen from above, x to the right and z up the page. A yaw turns
clockwise: a piece faces (sin yaw, cos yaw), and its right-hand side is (cos yaw, -sin yaw).
"""

import math
from typing import Literal

from msgspec import Struct

from substructures._catalogs import Category

# The `substructure` of a piece that was in the room before.
GIVEN = "given"
Point = tuple[float, float]
Relation = Literal["next_to", "tucked", "on", "facing"]


class Opening(Struct, frozen=True):
    """A stretch of one edge of an outline. It runs the way the edge does, so the room is on its right."""

    start: Point
    end: Point

    @property
    def width(self) -> float:
        return math.dist(self.start, self.end)


class Door(Opening, frozen=True):
    """`swing` is into this room, out of it, or `none` for a frame or a sliding door.

    Without an `asset_id`, here and on a window, the export chooses models to fill the span.
    """

    swing: Literal["in", "out", "none"] = "in"
    hinge: Literal["start", "end"] = "start"
    asset_id: str | None = None


class Window(Opening, frozen=True):
    sill: float = 0.9
    asset_id: str | None = None


class Outline(Struct, frozen=True):
    """An empty room: a simple clockwise polygon, first vertex not repeated, with openings that do not overlap."""

    id: str
    room_type: str
    polygon: tuple[Point, ...]
    doors: tuple[Door, ...] = ()
    windows: tuple[Window, ...] = ()
    open_edges: tuple[Opening, ...] = ()

    @property
    def edges(self) -> list[tuple[Point, Point]]:
        return list(zip(self.polygon, self.polygon[1:] + self.polygon[:1], strict=True))

    @property
    def area(self) -> float:
        return sum(z0 * x1 - x0 * z1 for (x0, z0), (x1, z1) in self.edges) / 2


class Piece(Struct, frozen=True):
    """One object: an upright box of `size` (width, depth, height) whose underside is at `elevation`.

    `parent` indexes the room's pieces, and `relation` says how this one stands to it. `substructure` names the
    entry of the rule book that placed it. `asset_id` is None where THOR has no model. `color` to `openness`
    are set only on what is tinted, or can be switched on, dirtied or opened. `definition` is that of a
    category from a user's catalog, so that the piece can be drawn, checked and exported without the file.
    """

    category: str
    center: Point
    size: tuple[float, float, float]
    yaw: float
    elevation: float = 0.0
    asset_id: str | None = None
    parent: int | None = None
    relation: Relation | None = None
    substructure: str | None = None
    color: tuple[float, float, float] | None = None
    is_on: bool | None = None
    is_dirty: bool | None = None
    openness: float | None = None
    definition: Category | None = None


class Room(Struct, frozen=True):
    """An outline and its pieces. A parent comes before its children."""

    outline: Outline
    pieces: tuple[Piece, ...] = ()


class Frame(Struct, frozen=True):
    """One moment of an episode: the room after `action`, which is None at the start.

    `outcome` is that of the step (`tier_1`, `no_fit`, ...). `result` is None until the last frame, and then
    `success` or the reason for the failure.
    """

    room: Room
    action: str | None
    outcome: str | None
    reward: float
    score: float
    threshold: float
    footprint: float
    result: str | None = None


# Anything whose underside is higher than this hangs on a wall or rests on something else.
HIGHEST_FOOT = 0.05


def stands_on_floor(piece: Piece) -> bool:
    return piece.relation != "on" and piece.elevation <= HIGHEST_FOOT


def lies_flat(piece: Piece) -> bool:
    """As a user's rug does, which is in nobody's way."""
    return piece.asset_id is None and piece.elevation + piece.size[2] <= HIGHEST_FOOT and piece.substructure == GIVEN


class FurnishedRoom(Struct, frozen=True):
    """Where `outline_ok` is false the polygon is only a guess, and its area means nothing."""

    room: Room
    outline_ok: bool
