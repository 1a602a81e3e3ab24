"""The things that a home needs, and how to tell whether a room has them."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from rlss_env._geometry import relations_of
from rlss_env._scene import Piece, has_tags, record_of
from substructures._catalogs import Record, Tag, record, records, tagged


class Thing(NamedTuple):
    """A piece is one if it has all the `tags` and none of those in `unless`. `need` is what it serves, for messages."""

    need: str
    noun: str
    tags: tuple[Tag, ...]
    unless: tuple[Tag, ...] = ()
    only: str | None = None

    def includes(self, known: Record) -> bool:
        has_tags = self.tags[0] in known.tags and known.has(*self.tags)
        return has_tags and not any(map(known.has, self.unless)) and self.only in (None, known.name)

    @property
    def categories(self) -> tuple[str, ...]:
        return _categories(self)

    def count(self, pieces: Sequence[Piece]) -> int:
        return sum(map(self.includes, map(record_of, pieces)))


@cache
def _categories(thing: Thing) -> tuple[str, ...]:
    return tuple(name for name in tagged(*thing.tags) if thing.includes(records()[name]))


BED = Thing("sleeping", "bed", ("bed",))
DOUBLE = Thing("sleeping", "double bed", ("double",))
SINGLE = Thing("sleeping", "single bed", ("bed",), only="single_bed")
BUNK = Thing("sleeping", "bunk bed", ("bed",), only="bunk_bed")
COT = Thing("sleeping", "cot", ("cot",))
WORKTOP = Thing("cooking", "worktop", ("worktop",))
STOVE = Thing("cooking", "stove", ("cooking", "worktop"))
SINK = Thing("cooking", "kitchen sink", ("basin", "worktop"))
FRIDGE = Thing("cooking", "fridge", ("cold",))
TABLE = Thing("eating", "dining table", ("dining",))
TOILET = Thing("washing", "toilet", ("toilet",))
BASIN = Thing("washing", "basin", ("basin",), ("worktop",))
BATH = Thing("washing", "bath or shower", ("bathing",))
WASHER = Thing("laundry", "washing machine", ("laundry", "appliance"), only="washer")
DESK = Thing("work", "desk", ("desk",))
CLOTHES = Thing("storage", "wardrobe", ("clothes", "storage"))
WARDROBES = tuple(name for name in CLOTHES.categories if record(name).group == record("wardrobe").group)
# How many the longest built-in table seats.
MOST_SEATS = 7


def sleepers_in(pieces: Sequence[Piece]) -> int:
    """How many people its beds take. Cots do not count."""
    return BED.count(pieces) + DOUBLE.count(pieces) + BUNK.count(pieces)


def seats_at_a_table(pieces: Sequence[Piece]) -> int:
    return _seats(tuple(pieces)) if TABLE.count(pieces) else 0


@lru_cache(maxsize=256)
def _seats(pieces: tuple[Piece, ...]) -> int:
    """This is asked when a room is furnished, and again when its home is."""
    links = zip(pieces, relations_of(pieces), strict=True)
    return sum(has_tags(piece, "seat") and has_tags(pieces[link.parent], "dining") for piece, link in links if link)
