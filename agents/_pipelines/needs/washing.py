"""Which of a home's wet rooms is the WC, the washroom and the bath, and how many toilets suit it."""

from collections.abc import Iterator
from functools import cache, cached_property

from agents._pipelines.needs.home import Home
from agents._pipelines.needs.places import Chosen, Place, Want
from agents._pipelines.needs.things import BASIN, BATH, TOILET, Thing
from rlss_env._geometry import floor_of
from substructures._catalogs import records

BATHROOM, WC, WASHROOM = "bathroom", "wc", "washroom"
# A room is a WC if it is smaller than the first area. One that is narrower than the width is a WC if it is smaller
# than the second area, or leads nowhere.
_WC_AREAS, _WC_WIDTH = (1.6, 2.6), 1.1
# From this area on, a room holds a bath, a basin and a toilet with ease. A smaller one leaves the toilet to a WC.
_FULL_BATHROOM = 3.2
# A larger room that leads to another wet room is a bathroom in its own right.
_LARGEST_ANTEROOM = 5.0
# The floor area of a home for each toilet that it may have.
_AREA_PER_TOILET = 30.0


class Washing:
    """The roles of the wet rooms, from their type, size, shape, neighbours and plumbing."""

    def __init__(self, home: Home) -> None:
        self._home, rooms = home, home.tagged("washing")
        self._is_narrow = cache(lambda k: floor_of(home.outlines[k]).buffer(-_WC_WIDTH / 2).is_empty)
        # The only wet room of a part of a home is furnished as its type says.
        self.rooms = rooms if home.is_whole or rooms[1:] else []
        self._roles = {index: self._role(index) for index in self.rooms}
        baths = [index for index in self.rooms if self._roles[index] == BATHROOM]
        if home.is_whole and self.rooms and not (baths or home.total(BATH)):
            self._roles[max(self.rooms, key=lambda k: (self._roles[k] == WC, home.area(k)))] = BATHROOM
        # Beside a WC, the second of two small rooms is for the basin and the washing machine.
        small = [k for k in baths if home.area(k) < _FULL_BATHROOM and not home.has(k, BATH) + home.has(k, TOILET)]
        if small and baths[1:] and WC in self._roles.values() and WASHROOM not in self._roles.values():
            self._roles[max(small, key=lambda k: (len(home.neighbours[k]), -home.area(k)))] = WASHROOM

    def _role(self, index: int) -> str:
        home, area = self._home, self._home.area(index)
        if home.kind(index) != BATHROOM or home.has(index, BATH) or len(self.rooms) == 1:
            return home.kind(index)
        if home.has(index, TOILET):
            return WC if self._is_tiny(index) else BATHROOM
        beside = home.neighbours[index]
        is_passed = len(beside) > 1 and any(k in self.rooms and len(home.neighbours[k]) == 1 for k in beside)
        if (is_passed and (area < _LARGEST_ANTEROOM or beside[2:])) or (
            home.has(index, BASIN) and area < _FULL_BATHROOM
        ):
            return WASHROOM
        return (WASHROOM if len(beside) > 1 and home.total(TOILET) else WC) if self._is_tiny(index) else BATHROOM

    def _is_tiny(self, index: int) -> bool:
        area = self._home.area(index)
        if area < _WC_AREAS[0] or (area >= _WC_AREAS[1] and self._home.neighbours[index][1:]):
            return area < _WC_AREAS[0]
        return self._is_narrow(index)

    def _with_role(self, role: str) -> list[int]:
        return [index for index in self.rooms if self._roles[index] == role]

    @cached_property
    def _for_toilets(self) -> list[int]:
        """The rooms that should get a toilet. A bathroom whose plumbing is fixed gets none if the home has one."""
        home = self._home
        wcs = sorted(self._with_role(WC), key=lambda k: len(home.neighbours[k]))
        has_a_wc = bool(wcs) or any(home.has(k, TOILET) and self._is_tiny(k) for k in self.rooms)
        baths = [
            k
            for k in self._with_role(BATHROOM)
            if not (has_a_wc and home.area(k) < _FULL_BATHROOM) and not (home.has(k, BATH) and home.total(TOILET))
        ]
        ranked = [index for index in (*wcs[:1], *baths, *wcs[1:]) if not home.has(index, TOILET)]
        # A room that its owner called a WC has a toilet, and so has each storey.
        named = [index for index in ranked if home.kind(index) == WC]
        firsts = {home.outlines[index].level: index for index in reversed(ranked)}
        ranked = list(dict.fromkeys([*named, *(k for k in ranked if k in firsts.values()), *ranked]))
        most = max(most_toilets(len(home.tagged("sleeping")), home.indoor_area), len(firsts)) - home.total(TOILET)
        return ranked[: max(most, len(named))] if home.is_whole else ranked

    def _want(self, thing: Thing, meant: list[int], others: list[int]) -> Iterator[Want]:
        """A want for each room that is `meant` to have one. The first goes on to `others` if the home has none."""
        home = self._home
        is_needed = home.is_whole and not home.total(thing)
        meant = [index for index in meant if not home.has(index, thing)]
        for number, rooms in enumerate([[*meant[:1], *[*meant[1:], *others] * is_needed], *([k] for k in meant[1:])]):
            places = [Place(k, must=names) for k in dict.fromkeys(rooms) if (names := home.allowed(k, thing, BATHROOM))]
            if thing is BATH:
                # A rule book asks for a bath wherever one fits. The home's only bath may then take more effort.
                tries = 2 if is_needed and not number else 1
                places = [x for each in places for x in (self._gently(each), each)[:tries]]
            yield Want(thing, places, number)

    def _gently(self, place: Place) -> Place:
        """A room that is only for bathing has a tub, if one fits."""
        is_for_bathing = place.room not in self._for_toilets and not self._home.has(place.room, TOILET)
        return Place(place.room, asked=place.must[:1] * is_for_bathing)

    def wants(self) -> Iterator[Want]:
        """The most urgent first. A room that is too small loses its basin, and then its bath."""
        baths, washrooms, wcs = map(self._with_role, (BATHROOM, WASHROOM, WC))
        yield from self._want(TOILET, self._for_toilets, [*wcs, *baths, *washrooms])
        yield from self._want(BATH, baths, [*washrooms, *wcs])
        home, unused = self._home, [index for index in wcs if index not in self._for_toilets]
        has_a_basin = bool(washrooms) or bool(home.total(BASIN))
        for_basins = [
            k
            for k in baths
            if k in self._for_toilets or home.has(k, TOILET) or home.area(k) >= _FULL_BATHROOM or not has_a_basin
        ]
        spare = [index for index in unused if not home.has(index, TOILET)]
        yield from self._want(BASIN, [*washrooms, *for_basins, *spare], [*baths, *wcs])

    def part_of(self, index: int, chosen: Chosen) -> tuple[str, list[str]]:
        """The type that the room is furnished as, and the categories that it does without."""
        home, things = self._home, (TOILET, BATH, BASIN)
        has = {x for x in things if home.has(index, x) or index in chosen.rooms_with(x)}
        is_roomy = home.area(index) >= _WC_AREAS[1] and home.kind(index) != WC and not self._is_tiny(index)
        kind = BATHROOM if BATH in has or (TOILET in has and is_roomy) else WC if TOILET in has else WASHROOM
        # A WC gets a hand basin if one fits.
        lacking = [x for x in things if x not in has and not (x is BASIN and kind == WC)]
        without = [name for thing in lacking for name in thing.categories]
        if kind == BATHROOM and TOILET not in has and home.area(index) < _FULL_BATHROOM:
            # All of its floor gets wet.
            without += [name for name, known in records().items() if not (known.has("plumbing") or known.has("small"))]
        return kind, without


def most_toilets(bedrooms: int, area: float) -> int:
    """One for each bedroom and one for guests, but no more than the floor area warrants."""
    return max(min(bedrooms + 1, round(area / _AREA_PER_TOILET)), 1)
