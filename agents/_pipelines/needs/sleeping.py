"""Who sleeps where."""

from collections.abc import Iterator

from agents._pipelines.needs.home import Home
from agents._pipelines.needs.places import Chosen, Place, Want
from agents._pipelines.needs.things import BED, BUNK, COT, DOUBLE, SINGLE, Thing, sleepers_in
from rlss_env._home import Household

BEDROOM, STUDIO, NURSERY = "bedroom", "studio", "nursery"
BEDS = (BED, DOUBLE, SINGLE, BUNK)
# A child's room has a single bed, unless it has to share. Two singles need this many square metres.
_FOR_TWO_SINGLES = 9.5


def free_bedrooms(home: Home, chosen: Chosen) -> list[int]:
    """The bedrooms that nobody has yet, largest first."""
    rooms = home.meant_for("sleeping")
    return [k for k in rooms if not (chosen.in_room(k) or home.has(k, BED) or home.has(k, COT))]


def _hosts(home: Home, chosen: Chosen) -> Iterator[tuple[int, str | None]]:
    """The rooms in which somebody could sleep, best first, with the type that each is then furnished as."""
    taken = chosen.rooms_with(*BEDS, COT)
    yield from ((k, None) for k in free_bedrooms(home, chosen) if home.allowed(k, BED))
    others: list[tuple[int, str | None]] = [(k, None) for k in home.tagged("sleeping") if home.is_for(k, "sitting")]
    if home.is_designed:
        kinds = (("work", BEDROOM), ("eating", BEDROOM), ("sitting", STUDIO))
        others += [(k, kind) for purpose, kind in kinds for k in home.meant_for(purpose) if (k, None) not in others]
    yield from ((k, kind) for k, kind in others if k not in taken and not home.has(k, BED))


def _places(home: Home, chosen: Chosen, thing: Thing) -> Iterator[Place]:
    for index, kind in _hosts(home, chosen):
        if names := home.allowed(index, thing, kind):
            # A bunk bed is for two children.
            names = tuple(name for name in names if name not in BUNK.categories) or names
            others = tuple(name for name in BED.categories if name not in names)
            yield Place(index, kind, must=names if thing is BED else (), without=others)


def _shared(home: Home, chosen: Chosen) -> Iterator[Place]:
    for index, kind in _hosts(home, chosen):
        if home.area(index) >= _FOR_TWO_SINGLES and (names := home.allowed(index, SINGLE, kind)) and kind != STUDIO:
            yield Place(index, kind, asked=names * 2, without=DOUBLE.categories + BUNK.categories)
        if home.allowed(index, BUNK, kind):
            yield Place(index, kind, without=DOUBLE.categories + SINGLE.categories)


def _cots(home: Home, chosen: Chosen) -> Iterator[Place]:
    """A baby has the smallest bedroom that is left, or else sleeps in with somebody."""
    named = [k for k in home.tagged("sleeping") if home.kind(k) == NURSERY and not chosen.in_room(k)]
    for index in dict.fromkeys([*named, *reversed(free_bedrooms(home, chosen))]):
        if home.allowed(index, COT, NURSERY) and not home.has(index, COT):
            yield Place(index, NURSERY, without=BED.categories)
    slept_in = [*chosen.rooms_with(*BEDS), *(k for k in home.tagged("sleeping") if home.has(k, BED))]
    for index in dict.fromkeys([*slept_in, *home.meant_for("sitting")]):
        if index not in chosen.rooms_with(COT) and not home.has(index, COT):
            yield Place(index, asked=home.allowed(index, COT, as_guest=True))


def sleeping(home: Home, household: Household | None, chosen: Chosen) -> Iterator[Want]:
    """With no household, a whole home needs one bed. Every bedroom that nobody takes has a bed too."""
    if household is None:
        if home.is_whole and home.is_designed and not home.total(BED):
            yield Want(BED, _places(home, chosen, BED))
        return
    couples = max(household.couples - home.total(DOUBLE), 0)
    places = sum(sleepers_in(home.given(k)) or home.has(k, BED) for k in range(len(home.rooms)))
    # The beds that are there go to the couples, then to the children, and then to the other adults.
    places = max(places - 2 * (household.couples - couples), 0)
    children = max(household.children - places, 0)
    singles = max(household.singles - max(places - household.children, 0), 0)
    rooms = sum(bool(home.allowed(k, BED)) for k in free_bedrooms(home, chosen))
    # A bedroom that stays, and whose single bed nobody else needs, is a couple's. They do not move to the living room.
    narrow = sum(home.has(k, BED) > 0 and not home.has(k, DOUBLE) for k in home.staying)
    couples -= max(min(narrow, places - household.children - household.singles, couples - rooms), 0)
    pairs = min(max(couples + singles + children - rooms, 0), children // 2)
    for number in range(couples):
        yield Want(DOUBLE, _places(home, chosen, DOUBLE), number)
    for number in range(pairs):
        yield Want(BUNK, _shared(home, chosen), number, lambda pieces: sleepers_in(pieces) >= 2)
    for number in range(singles):
        yield Want(BED, _places(home, chosen, BED), number)
    for number in range(children - 2 * pairs):
        yield Want(SINGLE, _places(home, chosen, SINGLE), number)
    for number in range(household.babies - home.total(COT)):
        yield Want(COT, _cots(home, chosen), number)


def main_bed(home: Home) -> Iterator[Want]:
    """The largest bedroom has a double bed, unless another has. One whose brief rules that out is not the main one."""
    bedrooms = home.meant_for("sleeping")
    if not any(home.has(k, DOUBLE) >= home.has(k, BED) > 0 for k in bedrooms):
        main = [k for k in bedrooms if home.allowed(k, DOUBLE) and not home.has(k, BED)][:1]
        yield Want(DOUBLE, [Place(index, without=SINGLE.categories + BUNK.categories) for index in main])
