"""How large each type of room is, in metres and square metres."""

from typing import Literal, NamedTuple

Scale = Literal["procthor", "real"]
Range = tuple[float, float]


class Sizes(NamedTuple):
    """The limits on one type of room.

    `growth` is its growth weight if the spec gives none, `narrowest` its least width, and `longest` its greatest ratio
    of length to width. `real` and `procthor` are its range of areas at each scale.
    """

    growth: float
    narrowest: float
    longest: float
    real: Range
    procthor: Range


# `real` is the usual range in people's rooms. `procthor` only cuts off the absurd, such as a 70 m² bathroom.
_SIZES = {
    "bathroom": Sizes(1, 1.5, 2.7, (3.5, 7), (3.5, 22)),
    "bedroom": Sizes(3, 2.4, 2.0, (11, 18), (10, 70)),
    # Wide enough to walk past a bathroom's open door.
    "hallway": Sizes(1.75, 1.6, 10.0, (4, 20), (4, 50)),
    "kitchen": Sizes(2.25, 1.9, 2.4, (6, 14), (8, 60)),
    "living_room": Sizes(5, 2.4, 2.2, (16, 38), (14, 110)),
    "office": Sizes(2.25, 2.4, 2.0, (8, 16), (8, 60)),
}


def sizes_of(room_type: str) -> Sizes:
    """The sizes of a room type. A type that has a rule book but no entry here is sized as an office."""
    return _SIZES.get(room_type, _SIZES["office"])
