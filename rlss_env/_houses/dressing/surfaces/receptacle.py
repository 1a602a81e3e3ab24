"""The surface of one piece of furniture, and finding free space on it."""

import math
import random
from functools import cached_property

from rlss_env._geometry import Box, Extent
from rlss_env._houses.dressing.surfaces.odds import UPHOLSTERED, Model
from rlss_env._scene import Piece, Point
from substructures._catalogs import Asset, Surface, is_real

# ProcTHOR, appendix B.8.5: the poses tried for each object.
ATTEMPTS = 5
# The least gap between two objects, and from an object to the edge.
GAP = 0.015
# Loose things lie askew by up to this many degrees.
WIDEST_SKEW = 35.0
# FACING_FRONT types face the way their support does. AT_THE_BACK types also stand at its back edge.
AT_THE_BACK = frozenset({"CoffeeMachine", "DeskLamp", "Microwave", "Pillow", "Toaster"})
FACING_FRONT = AT_THE_BACK | {"AlarmClock", "Box", "Laptop", "Statue", "TeddyBear"}
# So that these can be seen or used, only flat things lie within this distance in front of them.
FRONTAGE = {"Television": 0.6, "Painting": 0.3, "Microwave": 0.3, "CoffeeMachine": 0.2, "Laptop": 0.2, "Monitor": 0.3}
FLAT = 0.05
# Nobody types on top of a wardrobe.
HIGHEST_LAPTOP = 1.0
# A sink's surface spans its basin. Only this strip at the back is solid.
SINK_LEDGE = 0.17
# The width that is left for the tap, in the middle of that strip.
TAP = 0.07
# A surface more than UNDER_A_BOARD below the top of a hard piece may have a board over it, about BOARD thick. There
# may be more boards in between, so at most SHELF_HEIGHT is taken to be free.
UNDER_A_BOARD, BOARD, SHELF_HEIGHT = 0.1, 0.04, 0.28


def frontage(box: Box, depth: float) -> Box:
    """The space in front of a piece in which only flat things may lie."""
    x, z = box.at(0, box.half_depth + depth / 2)
    return Box(x, z, box.sin, box.cos, box.half_width, depth / 2, box.bottom + FLAT, box.top)


def _turned(model: Model, turn: float) -> tuple[float, float]:
    """The width and the depth of the rectangle around it."""
    (width, depth, _), angle = model.asset.size, math.radians(turn)
    sin, cos = abs(math.sin(angle)), abs(math.cos(angle))
    return width * cos + depth * sin, width * sin + depth * cos


class Receptacle:
    """One surface, and the space that is taken on it.

    Positions are in the support's frame. `obstacles` are the room's pieces and the spaces that must stay empty.
    """

    def __init__(
        self, index: int, support: Piece, frame: Box, asset: Asset, surface: Surface, obstacles: list[Box]
    ) -> None:
        height, left, back, right, front = surface
        if asset.type == "Sink":
            front = back + SINK_LEDGE
        self.index, self.type = index, asset.type
        self._yaw, self._frame = support.yaw, frame
        self._elevation = support.elevation + height
        self.extent = left + GAP, back + GAP, right - GAP, front - GAP
        covered = asset.type not in UPHOLSTERED and asset.size[2] - height > UNDER_A_BOARD
        self._headroom = min(asset.size[2] - height - BOARD, SHELF_HEIGHT) if covered else math.inf
        self._top, self._obstacles = (left, back, right, front), obstacles
        self._has_a_tap = asset.type == "Sink" and is_real(asset.id)

    @cached_property
    def _taken(self) -> list[tuple[Extent, float]]:
        """The rectangles that are taken, each with the height of what still fits under it."""
        above = [box for box in self._obstacles if box.top > self._elevation and box is not self._frame]
        taken = [(extent, box.bottom - self._elevation) for extent, box in self._frame.meetings(above, self._top)]
        return taken + [((-TAP / 2, self._top[1], TAP / 2, self._top[3]), -math.inf)] * self._has_a_tap

    def place(self, model: Model, rng: random.Random) -> Piece | None:
        """Put an object in the first free pose of a few random ones, or return None."""
        kind, height = model.asset.type, model.asset.size[2]
        if height > self._headroom or (kind == "Laptop" and self._elevation > HIGHEST_LAPTOP):
            return None
        (left, back, right, front), random = self.extent, rng.random
        for _ in range(ATTEMPTS):
            turn = 0.0 if kind in FACING_FRONT else 90 * int(4 * random()) + WIDEST_SKEW * (random() - random())
            across, along = _turned(model, turn)
            if across > right - left or along > front - back:
                continue
            x = left + (right - left - across) * random()
            z = back if kind in AT_THE_BACK else back + (front - back - along) * random()
            if self._is_free(place := (x, z, x + across, z + along), height):
                return self._put(model, place, turn)
        return None

    def place_at(self, model: Model, center: Point, turn: float) -> Piece | None:
        """Put an object in this pose if that is free, or return None."""
        (across, along), (x, z), height = _turned(model, turn), center, model.asset.size[2]
        place, (left, back, right, front) = (x - across / 2, z - along / 2, x + across / 2, z + along / 2), self.extent
        is_inside = left <= place[0] and back <= place[1] and place[2] <= right and place[3] <= front
        fits = is_inside and height <= self._headroom and self._is_free(place, height)
        return self._put(model, place, turn) if fits else None

    def lay_pillows(self, models: tuple[Model, ...], rng: random.Random) -> list[Piece]:
        """Put pillows at the head of a bed: a matching pair if one fits, or else one in the middle."""
        left, back, right, _ = self.extent
        pairs = [model for model in models if 2 * (model.asset.size[0] + GAP) <= right - left]
        model, shares = (rng.choice(pairs), (0.25, 0.75)) if pairs else (rng.choice(models), (0.5,))
        width, depth, height = model.asset.size
        middles = [left + share * (right - left) for share in shares]
        places = [(x - width / 2, back, x + width / 2, back + depth) for x in middles]
        if width > right - left or not all(self._is_free(place, height) for place in places):
            return []
        return [self._put(model, place, 0.0) for place in places]

    def _is_free(self, extent: Extent, height: float) -> bool:
        x0, z0, x1, z1 = extent[0] - GAP, extent[1] - GAP, extent[2] + GAP, extent[3] + GAP
        # This is `overlap` written out. Calling that here makes placing small objects about 15 % slower.
        for (left, back, right, front), fits_under in self._taken:
            if x0 < right and x1 > left and z0 < front and z1 > back and height > fits_under:
                return False
        return True

    def _put(self, model: Model, extent: Extent, turn: float) -> Piece:
        left, back, right, front = extent
        asset, center = model.asset, self._frame.at((left + right) / 2, (back + front) / 2)
        self._taken.append((extent, -math.inf))
        if asset.type in FRONTAGE:
            self._taken.append(((left, front, right, front + FRONTAGE[asset.type]), FLAT))
        yaw = (self._yaw + turn) % 360
        return Piece(model.category, center, asset.size, yaw, self._elevation, asset.id, self.index, "on")
