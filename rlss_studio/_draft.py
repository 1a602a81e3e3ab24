"""All that a user has made so far, as one immutable value. So undo is keeping the old one."""

from typing import Annotated, Literal

from msgspec import Meta, Struct
from msgspec.structs import replace

from rlss import House, InputError, Unplaced

# The page can name only these. Any other goal would be a path.
Goal = Literal["everyday", "spacious", "daylight", "wheelchair"]
Units = Literal["metric", "imperial"]
Text = Annotated[str, Meta(max_length=1000)]
Coordinate = Annotated[float, Meta(ge=-10_000, le=10_000)]
Length = Annotated[float, Meta(gt=0, le=1000)]
Point = tuple[Coordinate, Coordinate]
Size = tuple[Length, Length, Length]


class Wish(Struct, frozen=True):
    """A sentence of a brief, for one room or for the whole home."""

    text: Text
    room: Text | None = None


class Picture(Struct, frozen=True):
    """Where the picture to trace lies: its bottom left corner, and its width and height in metres."""

    corner: Point
    size: tuple[Length, Length]
    is_scaled: bool = False


class Notes(Struct, frozen=True):
    """What a scene file cannot hold. `own` has the user's furniture, whether or not it has a place yet."""

    version: Literal[1] = 1
    units: Units = "metric"
    goal: Goal = "everyday"
    wishes: tuple[Wish, ...] = ()
    own: tuple[Unplaced, ...] = ()
    locked_rooms: tuple[str, ...] = ()
    picture: Picture | None = None
    has_rooms: bool = True


class Alternative(Struct, frozen=True):
    """A layout on offer, and what RLSS has to say of it."""

    house: House
    remarks: tuple[str, ...]


class Draft(Struct, frozen=True):
    """`image` is the picture as a PNG file."""

    house: House | None = None
    notes: Notes = Notes()
    image: bytes | None = None

    @property
    def home(self) -> House:
        if self.house is None:
            raise InputError("There is no room yet. Draw one first.")
        return self.house

    def with_house(self, house: House | None) -> "Draft":
        return replace(self, house=house and house.with_ids())

    def with_notes(self, **changes: object) -> "Draft":
        return replace(self, notes=replace(self.notes, **changes))


def categories_in(house: House) -> dict[str, str]:
    """The category of each piece by its id, whether or not it has a place."""
    return {str(x.id): x.category for x in house.pieces} | {str(x.id): x.category for x in house.unplaced}
