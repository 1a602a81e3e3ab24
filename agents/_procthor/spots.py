"""Where in a rectangle an arrangement goes, and the margins that it keeps free."""

import math
from typing import NamedTuple

import numpy as np

from agents._procthor.chance import pick
from agents._procthor.facts import Place
from rlss_env._scene import Point

_FRONT_MARGIN, _MIDDLE_MARGIN = 0.5, 0.35
# Half of this lies between a piece and each wall that it stands against.
_PADDING = 0.05
# The margins that each kind of place adds to an arrangement's width and depth.
_EXTRA: dict[Place, Point] = {
    "corner": (_PADDING, _PADDING + _FRONT_MARGIN),
    "edge": (0.0, _PADDING + _FRONT_MARGIN),
    "middle": (2 * _MIDDLE_MARGIN, 2 * _MIDDLE_MARGIN),
}
# A side of a rectangle, as its outward direction along x and z. The sum of two adjacent sides is a corner.
Side = tuple[int, int]
_YAW_WITH_BACK_TO: dict[Side, int] = {(0, -1): 0, (-1, 0): 90, (0, 1): 180, (1, 0): 270}


class Rectangle(NamedTuple):
    x0: float
    z0: float
    x1: float
    z1: float


class Pose(NamedTuple):
    """The pose of an arrangement. `claim` is the floor that it takes, including its margins."""

    center: Point
    yaw: float
    claim: Rectangle


class Spot:
    """A rectangle, and the corner or side of it to place at. The side (0, 0) stands for its middle."""

    def __init__(self, rectangle: Rectangle, side: Side) -> None:
        backs = [back for back in ((side[0], 0), (0, side[1])) if any(back)]
        places: tuple[Place, ...] = ("middle", "edge", "corner")
        self.place = places[len(backs)]
        self._rectangle, self._side = rectangle, side
        spans, extra = (rectangle.x1 - rectangle.x0, rectangle.z1 - rectangle.z0), _EXTRA[self.place]
        yaws = (_YAW_WITH_BACK_TO[back] for back in backs or _YAW_WITH_BACK_TO)
        self._limits = [(yaw, *np.subtract(_turned(spans, yaw), extra).tolist()) for yaw in yaws]

    def holds(self, size: Point) -> bool:
        return bool(self._yaws(size))

    def pose(self, size: Point, rng: np.random.Generator) -> Pose:
        """Draw a pose against the spot's walls. Along an axis with no wall, the position is uniformly random."""
        yaw, extra = pick(self._yaws(size), rng), _EXTRA[self.place]
        width, depth = _turned((size[0] + extra[0], size[1] + extra[1]), yaw)
        along_x, along_z = ((step + 1) / 2 if step else rng.random() for step in self._side)
        x0, z0, x1, z1 = self._rectangle
        x, z = x0 + along_x * (x1 - x0 - width), z0 + along_z * (z1 - z0 - depth)
        back, angle = 0.0 if self.place == "middle" else _FRONT_MARGIN / 2, math.radians(yaw)
        center = x + width / 2 - back * math.sin(angle), z + depth / 2 - back * math.cos(angle)
        return Pose(center, yaw, Rectangle(x, z, x + width, z + depth))

    def _yaws(self, size: Point) -> list[int]:
        return [yaw for yaw, width, depth in self._limits if size[0] <= width and size[1] <= depth]


def _turned(size: Point, yaw: int) -> Point:
    return (size[1], size[0]) if yaw % 180 else size
