"""What each type of room is. The records are in `data/room_types.toml`."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, Literal

from msgspec import Struct

from substructures._files import convert

Use = Literal["sleeping", "cooking", "eating", "sitting", "washing", "laundry", "work", "storage"]
Place = Literal["circulation", "outdoors"]
# People pass through a `common` room on the way to others, and should not through a `private` one. A `dead_end` has one
# door. A room with `daylight` needs an outside wall. Any two `open_plan` rooms may be open to each other.
RoomTag = Literal[Use, Place, "common", "private", "dead_end", "daylight", "open_plan"]
Ranking = Literal["entrance", "eating", "telltale"]
Range = tuple[float, float]
OTHER_ROOM = "other"


class _Record(Struct, frozen=True, forbid_unknown_fields=True):
    pass


class Sizes(_Record, frozen=True):
    """The limits on a room of a generated house.

    `growth` is its growth weight if the spec gives none, `narrowest` its least width, and `longest` its greatest ratio
    of length to width. `real` is the usual range of areas in people's homes. `procthor`, the range at that scale, only
    cuts off the absurd, such as a 70 m² bathroom.
    """

    growth: float
    narrowest: float
    longest: float
    real: Range
    procthor: Range


class Openings(_Record, frozen=True):
    """The openings of a sampled room, after the real flats credited in NOTICE.

    Attributes:
        further_door: For each of three further doors, the chance in a room of typical area.
        windows: The weights of 0, 1, 2 and 3 windows.
        open_edge: The chance of an open edge.
        doorless: The chance that a room with an open edge has no door of its own.
    """

    further_door: float
    windows: tuple[int, int, int, int]
    open_edge: float
    doorless: float
    window_width: float
    door_width: float


class Windows(_Record, frozen=True):
    """The windows of a generated home: the widths to try, widest first, and the chance of a first and a second."""

    widths: tuple[float, ...]
    sill: float
    odds: tuple[float, ...]


class InProcthor(_Record, frozen=True):
    """A room type in ProcTHOR's terms. ProcTHOR has four types of its own, and names objects by THOR's types.

    Attributes:
        type: The type whose furniture its sampler draws. Its bedroom is its only room with a desk and a chair.
        must_have: What its sampler places first. Only its own types have any.
        windows: Whether it gets windows.
        wall_tv: The chance of trying for a TV on a wall.
        holds_as: The types whose small objects the room holds, less those that it `never` has.
    """

    type: str
    must_have: tuple[str, ...]
    windows: bool
    wall_tv: float
    holds_as: tuple[str, ...]
    never: frozenset[str] = frozenset()


class RoomRecord(_Record, frozen=True):
    """All that RLSS knows of a room type, apart from its rule book.

    Attributes:
        names: For each language, a regular expression for what plans call it, in lower case and without accents.
        holodeck: A regular expression for the last noun of Holodeck's names for it, if there are any.
        edition: The first edition that has its rule book.
        purpose: What it is mainly for. Its `tags` have that, and all its other uses.
        ranks: Its place, from 1, among the rooms where a home is entered or eats, and among those with `telltales`.
        telltales: The categories that give away a room of this type that has no name.
        essentials: What it is no use without: one category from each group.
        entered_from: The types that it is best entered from, if it has a preference.
        shaped_like: The type whose outlines stand in, if a library of rooms has none of this one.
        largest: A room with a larger area than this was probably drawn in feet.
        walls: The weight of each finish of its walls. An `accent` is a coloured paint.
        floors: The weight of each finish of its floor.
        fittings: For a category that is added after the furniture, the chance of trying for one, for a second, and so
            on. These follow the real homes in NOTICE, but for rugs and curtains, which are our choice.
        shelves: What fills its shelves.
        like: The type that gives the keys which it leaves out, and stands in for it before its `edition`.
    """

    names: dict[str, str]
    holodeck: str
    edition: int
    purpose: Literal[Use, Place, "other"]
    tags: frozenset[RoomTag]
    ranks: dict[Ranking, int]
    telltales: frozenset[str]
    essentials: tuple[tuple[str, ...], ...]
    entered_from: frozenset[str]
    shaped_like: str
    sizes: Sizes
    largest: float
    openings: Openings
    windows: Windows
    walls: dict[Literal["paint", "accent", "tile"], float]
    floors: dict[Literal["wood", "tile", "carpet"], float]
    fittings: dict[str, tuple[float, ...]]
    shelves: Literal["books", "linen", "crockery", "stores"]
    procthor: InProcthor
    like: str = ""


@cache
def room_records() -> dict[str, RoomRecord]:
    path = files("substructures") / "data" / "room_types.toml"
    tables = tomllib.loads(path.read_text(encoding="utf-8"))

    def whole(name: str) -> dict[str, Any]:
        own = tables[name]
        return whole(own["like"]) | own if "like" in own else own

    return {name: convert(whole(name), RoomRecord, path, name) for name in tables}


def room_record(room_type: str) -> RoomRecord:
    """The record of a room type. A user's own type has the record `other`."""
    return room_records().get(room_type) or room_records()[OTHER_ROOM]


def type_in_edition(room_type: str, edition: int) -> str:
    """The type itself or, if it came after this edition, the one that it is like."""
    known = room_record(room_type)
    return type_in_edition(known.like, edition) if known.like and known.edition > edition else room_type


def room_is(room_type: str, *tags: RoomTag) -> bool:
    """Whether the room type has any of these tags."""
    return not room_record(room_type).tags.isdisjoint(tags)


@cache
def ranked_rooms(ranking: Ranking) -> tuple[str, ...]:
    """The room types that have a place in this ranking, best first."""
    ranks = {name: record.ranks[ranking] for name, record in room_records().items() if ranking in record.ranks}
    return tuple(sorted(ranks, key=ranks.__getitem__))
