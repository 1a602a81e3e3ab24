"""A level as Science Birds describes one, in its units: x to the right, y up, degrees anticlockwise."""

from typing import Literal, NamedTuple

from msgspec import Struct

Element = Literal["Block", "Pig", "TNT", "Platform"]
GROUND = -3.5
# The field is a square on the ground, where the game's generators put their structures.
FIELD_CENTRE, FIELD_SIDE = 3.0, 8.0
MATERIALS = ("wood", "stone", "ice")
# Width and height before any rotation, by element and type. They are those of the colliders in the game's prefabs.
SIZES: dict[Element, dict[str, tuple[float, float]]] = {
    "Block": {
        "SquareHole": (0.84, 0.84),
        "RectFat": (0.85, 0.43),
        "SquareSmall": (0.43, 0.43),
        "SquareTiny": (0.22, 0.21),
        "RectTiny": (0.43, 0.22),
        "RectSmall": (0.85, 0.22),
        "RectMedium": (1.68, 0.22),
        "RectBig": (2.06, 0.22),
        "TriangleHole": (0.84, 0.84),
        "Triangle": (0.83, 0.82),
        "Circle": (0.76, 0.75),
        "CircleSmall": (0.41, 0.41),
    },
    "Pig": {"BasicSmall": (0.47, 0.45), "BasicMedium": (0.78, 0.76), "BasicBig": (0.99, 0.97)},
    "TNT": {"": (0.66, 0.66)},
    "Platform": {"Platform": (0.64, 0.64)},
}


class Body(Struct, frozen=True):
    """One game object of a Science Birds level. Lengths are in the game's units.

    Attributes:
        element: `Block`, `Pig`, `TNT` or `Platform`.
        type: The game's name for its shape, such as `RectSmall` or `BasicSmall`.
        material: `wood`, `stone` or `ice` for a block, and empty for the others.
        x: The horizontal position of its centre, growing to the right.
        y: The height of its centre. The ground is at -3.5.
        rotation: In degrees, anticlockwise.
        scale: The factors on its width and its height.
    """

    element: Element
    type: str
    material: str
    x: float
    y: float
    rotation: float = 0.0
    scale: tuple[float, float] = (1.0, 1.0)

    @property
    def size(self) -> tuple[float, float]:
        """Width and height before the rotation."""
        width, height = SIZES[self.element][self.type]
        return width * self.scale[0], height * self.scale[1]


class Level(Struct, frozen=True):
    """A Science Birds level.

    Attributes:
        bodies: The blocks, pigs and other objects, in the order in which they were placed.
        birds: The types of the birds that the player gets, such as `BirdRed`.
    """

    bodies: tuple[Body, ...] = ()
    birds: tuple[str, ...] = ()


class LevelFrame(NamedTuple):
    """A snapshot of an episode: the level after `action`, which is None at the start. Only the last has a `result`."""

    level: Level
    action: str | None
    outcome: str | None
    reward: float
    score: float
    threshold: float
    closed: int
    result: str | None
