"""How large each type of room is, in metres and square metres."""

import math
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
    "balcony": Sizes(1, 1.4, 4.0, (3.5, 9), (3.5, 25)),
    "dining_room": Sizes(2.75, 2.7, 1.8, (10, 18), (10, 60)),
    "dressing_room": Sizes(1, 1.6, 2.4, (3.5, 7), (3.5, 20)),
    "living_kitchen": Sizes(7, 3.4, 2.4, (25, 46), (24, 120)),
    "storage": Sizes(0.6, 1.3, 2.7, (2, 4.5), (2, 14)),
    "studio": Sizes(6, 3.4, 2.2, (22, 36), (22, 90)),
    "utility": Sizes(0.9, 1.5, 2.7, (3, 6), (3, 18)),
}
# A growth weight of 1 is about this many square metres at real scale.
_AREA_PER_GROWTH = 4.7


def sizes_for(areas: tuple[float, float, float]) -> Sizes:
    """The sizes of a user's own room type, from the least, the typical and the largest area in its rule book."""
    _, typical, most = (max(area, _SIZES["storage"].real[0] / 0.8) for area in areas)
    least = 0.8 * typical
    narrowest = max(0.65 * math.sqrt(least), _SIZES["storage"].narrowest)
    return Sizes(typical / _AREA_PER_GROWTH, narrowest, 2.2, (least, 1.25 * typical), (least, max(most, 4 * typical)))


class Style(NamedTuple):
    """What a house's plan depends on, besides its rooms.

    Attributes:
        is_home: Whether it is planned as real homes are: entered through its hallway, with no bedroom on the way to
            its only bathroom.
        real_doors: Whether doors have the widths of real ones, and not those of THOR's models.
        own: The sizes of the user's own room types.
    """

    is_home: bool = False
    real_doors: bool = False
    own: tuple[tuple[str, Sizes], ...] = ()

    def sizes_of(self, room_type: str) -> Sizes:
        return dict(self.own).get(room_type) or _SIZES.get(room_type, _SIZES["office"])
