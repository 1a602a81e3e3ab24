"""A room that is being fitted out, and the test of whether something can hang on its wall."""

from collections.abc import Collection
from functools import cached_property
from random import Random

from rlss_env._geometry import LANDING, Box, before_edge, before_opening, box_of, is_stairs, views
from rlss_env._scene import LONGEST_LEAF, Piece, Room, has_tags, lies_flat
from substructures._catalogs import Size, real_id

# Nothing is fitted higher than this, which is under the lowest usual ceiling.
HIGHEST = 2.3
# What hangs has its back this near to a wall, and keeps this far from the jambs of a door or a window.
_ON_WALL, _BESIDE_OPENING = 0.045, 0.03
_BEFORE_OPENING = 0.5
_TOUCHING = 0.001
# What hangs may reach this far into the floor that stays free, as a picture does.
_FLAT = 0.14


class Space:
    """`pieces` grows as things are added."""

    def __init__(self, room: Room, rng: Random, wanted: Collection[str] = (), excluded: Collection[str] = ()) -> None:
        outline, pieces = room.outline, list(room.pieces)
        self.outline, self.pieces, self.rng, self.wanted, self.excluded = outline, pieces, rng, wanted, excluded
        self.edges, self.present = outline.faces, {piece.category for piece in pieces}
        boxes = list(map(box_of, pieces))
        self.boxes = [box for box, piece in zip(boxes, pieces, strict=True) if not lies_flat(piece)]
        depths = [min(door.width, LONGEST_LEAF) if door.swing == "in" else 0.0 for door in outline.doors]
        entries = [
            before_opening(x, max(depth, _BEFORE_OPENING)) for x, depth in zip(outline.doors, depths, strict=True)
        ]
        self.entries = _padded(entries + [before_opening(edge, _BEFORE_OPENING) for edge in outline.open_edges])
        self.entries += (kept_free(_before(piece)) for piece in pieces if is_stairs(piece))
        # Those of the windows come first.
        self.views = _padded(views(room, boxes))

    @cached_property
    def walls(self) -> list[Box]:
        return [before_edge(*edge) for edge in self.edges]

    @cached_property
    def tubs(self) -> list[Box]:
        """Baths and showers. None is ever added."""
        return [box_of(piece) for piece in self.pieces if has_tags(piece, "bathing")]

    def wants(self, category: str, odds: float) -> bool:
        """Whether to add a category that the room does not have yet, which is so in this share of rooms."""
        is_drawn = self.rng.random() < odds
        return (is_drawn or category in self.wanted) and category not in self.excluded and category not in self.present

    def add(self, piece: Piece) -> int:
        self.pieces.append(piece)
        self.boxes += [] if lies_flat(piece) else [box_of(piece)]
        return len(self.pieces) - 1

    def hang(self, piece: Piece, *, at_window: bool = False) -> bool:
        """Add the piece if its back is on a wall and it is in nothing's way. Say whether it was added."""
        box = box_of(piece)
        views = self.views[len(self.outline.windows) * at_window :]
        fits = box.top <= HIGHEST and is_clear(box, self.boxes + self.entries + views) and self._is_on_wall(box)
        if fits:
            self.add(piece)
        return fits

    def lay(self, piece: Piece) -> bool:
        """Add a piece that rests on another if it is in nothing's way. Say whether it was added."""
        if fits := is_clear(box_of(piece), self.boxes + self.views):
            self.add(piece)
        return fits

    def _is_on_wall(self, box: Box) -> bool:
        behind = box.crossings(self.edges, -box.half_depth - _ON_WALL, -box.half_depth + _TOUCHING)
        ends = (_TOUCHING - box.half_width, box.half_width - _TOUCHING)
        is_backed = all(any(left <= end <= right for left, right in behind) for end in ends)
        return is_backed and not box.is_crossed(self.edges, _TOUCHING)


def _before(stairs: Piece) -> Box:
    x, z = (box := box_of(stairs)).at(0.0, (stairs.size[1] + LANDING) / 2)
    return box._replace(x=x, z=z, half_depth=LANDING / 2)


def kept_free(floor: Box) -> Box:
    """The space over this floor in which nothing may hang."""
    half_width, half_depth = (max(half - _FLAT, 0.0) for half in (floor.half_width, floor.half_depth))
    return floor._replace(half_width=half_width, half_depth=half_depth, bottom=0.0, top=HIGHEST)


def _padded(zones: list[Box]) -> list[Box]:
    return [Box(*zone[:4], zone.half_width + _BESIDE_OPENING, *zone[5:]) for zone in zones]


def is_clear(box: Box, others: list[Box]) -> bool:
    return not blocking(box, others)


def blocking(box: Box, others: list[Box]) -> list[Box]:
    """Those of the others that reach into the box."""
    side, far = box.half_width - _TOUCHING, box.half_depth - _TOUCHING
    bottom, top = box.bottom + _TOUCHING, box.top - _TOUCHING
    level = [other for other in others if other.top > bottom and other.bottom < top]
    return level and [other for _, other in box.meetings(level, (-side, -far, side, far))]


def at_back_of(frame: Box, yaw: float, category: str, right: float, size: Size, elevation: float = 0.0) -> Piece:
    """A piece whose back is flush with that of `frame`, and whose middle is `right` of the frame's."""
    x, z = frame.at(right, size[1] / 2 - frame.half_depth)
    rounded = round(size[0], 3), size[1], round(size[2], 3)
    return Piece(category, (round(x, 4), round(z, 4)), rounded, yaw, round(elevation, 3), real_id(category))
