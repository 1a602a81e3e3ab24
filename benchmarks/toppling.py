"""What a level does under gravity, in pymunk. It reads the exported XML, and shares no code with RLSS."""

import math
from typing import NamedTuple
from xml.etree import ElementTree

import pymunk

SECONDS, STEPS_A_SECOND = 5, 1000
# A level has moved if a body shifts by a tenth of the thinnest block's thickness, or a block turns by a degree.
MOST_SHIFT, MOST_TURN = 0.022, 1.0
# These figures are from the prefabs and physics materials of Science Birds (github.com/lucasnfe/science-birds).
_GROUND, _GRAVITY, _DENSITY, _PIG_MASS = -3.5, 0.5 * 9.81, 1.0, 0.1
# Pigs and the ground have no material, and so Unity's default friction.
_FRICTIONS = {"wood": 4.0, "stone": 4.0, "ice": 0.74, "": 0.4}
_PIG = [
    (-0.165, 0.225), (-0.235, 0.105), (-0.235, -0.175), (-0.165, -0.225),
    (0.215, -0.225), (0.235, -0.175), (0.235, 0.115), (0.115, 0.225),
]  # fmt: skip
_SIZES = {
    "SquareHole": (0.84, 0.84),
    "SquareSmall": (0.43, 0.43),
    "SquareTiny": (0.22, 0.21),
    "RectFat": (0.85, 0.43),
    "RectTiny": (0.43, 0.22),
    "RectSmall": (0.85, 0.22),
    "RectMedium": (1.68, 0.22),
    "RectBig": (2.06, 0.22),
}


class Motion(NamedTuple):
    """The most that any centre moved, in the game's units, and that any block turned, in degrees."""

    shift: float
    turn: float

    @property
    def is_noticeable(self) -> bool:
        return self.shift > MOST_SHIFT or self.turn > MOST_TURN


def motion(xml: bytes) -> Motion:
    """Unlike in the game, nothing is damped and nothing sleeps."""
    space = pymunk.Space()
    space.gravity, space.collision_slop = (0, -_GRAVITY), 0.001
    ground = pymunk.Poly(space.static_body, [(-50, _GROUND), (50, _GROUND), (50, _GROUND - 5), (-50, _GROUND - 5)])
    # Unity takes the geometric mean of two frictions, and pymunk their product.
    ground.friction = math.sqrt(_FRICTIONS[""])
    space.add(ground)
    starts = []
    for element in ElementTree.fromstring(xml).iterfind("GameObjects/*"):
        body, fields, is_block = pymunk.Body(), element.attrib, element.tag == "Block"
        body.position, body.angle = (float(fields["x"]), float(fields["y"])), math.radians(float(fields["rotation"]))
        shape = pymunk.Poly.create_box(body, _SIZES[fields["type"]]) if is_block else pymunk.Poly(body, _PIG)
        shape.density = _DENSITY if is_block else _PIG_MASS / shape.area
        shape.friction = math.sqrt(_FRICTIONS[fields["material"]])
        space.add(body, shape)
        starts.append((body, body.position, body.angle, is_block))
    shift = turn = 0.0
    for _ in range(SECONDS * 10):
        for _ in range(STEPS_A_SECOND // 10):
            space.step(1 / STEPS_A_SECOND)
        for body, position, angle, is_block in starts:
            shift = max(shift, abs(body.position - position))
            turn = max(turn, is_block * abs(math.degrees(body.angle - angle)))
    return Motion(shift, turn)
