"""A room as Shapely shapes, with the questions that the constraints ask of it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice
from operator import itemgetter
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import AGENT_RADIUS, Shapes, floor_of, obstructs, plan_shapes
from rlss_env._scene import HIGHEST_FOOT, REAL_STANDARD, THOR_STANDARD, WALKER_RADIUS, Opening, Piece, Room, lies_flat
from rlss_env._validation.findings import Finding, Severity
from rlss_env._validation.natures import category_of, is_as_built, is_bulky, is_furniture, is_sat_at, is_structure
from rlss_env._validation.resting import TOLERANCE, find_support, is_drawn_up, may_rest, stated_support

# Real kitchens and bathrooms break these rules, and no furnishing can mend that.
_EXCUSED_AS_BUILT = ("outside", "overlap", "door", "open-edge", "window", "use", "landing", "well")
_ZONES_AT_ONCE = 64
# Only in a heap do more pieces lie over each other, and a heap fails in any case.
_MOST_PAIRS = 20_000
# Furniture that hangs lower than this is as much in the way as if it stood.
_KNEE = 0.5


class Source(NamedTuple):
    """The JSON paths of a room and its pieces. RLSS did not place the `foreign` pieces, which are judged loosely."""

    room: str
    pieces: tuple[str, ...]
    foreign: frozenset[int] = frozenset()


class Layout:
    """The shapes of one room and its pieces. Methods refer to a piece by its index in the room.

    `supports` has what each piece rests on, whether or not it says so. `on_floor` is true of those that are in a
    walker's way, and `flat` of those that are walked on. `wells` are where stairs from below leave no floor.
    """

    def __init__(self, room: Room, source: Source, well: BaseGeometry | None = None) -> None:
        self.wells = [well] if well else []
        self.outline, self.pieces, self.source = room.outline, room.pieces, source
        is_real = room.standard != "thor"
        self.standard = REAL_STANDARD if is_real else THOR_STANDARD
        self.categories = [category_of(x, is_real, k in source.foreign) for k, x in enumerate(room.pieces)]
        self.tops = [piece.elevation + piece.size[2] for piece in room.pieces]
        self.footprints = plan_shapes(room.pieces)
        self.floor = floor_of(room.outline)
        shapely.prepare(self.floor)
        self._tree = shapely.STRtree(self.footprints)
        self.supports = list(map(stated_support, room.pieces))
        self._infer_supports()
        self.flat = [lies_flat(x) and (k in source.foreign or not is_furniture(x)) for k, x in enumerate(room.pieces)]
        self.on_floor = [self._stands(k) and not flat for k, flat in enumerate(self.flat)]

    def _infer_supports(self) -> None:
        raised = [k for k, piece in enumerate(self.pieces) if may_rest(piece)]
        for zone, pairs in groupby(islice(self.meetings(self.footprints[raised]), _MOST_PAIRS), itemgetter(0)):
            near = (k for _, k in pairs if not self.rests_on(k, raised[zone]))
            self.supports[raised[zone]] = find_support(self.pieces, raised[zone], near, self.floor)

    def _stands(self, index: int) -> bool:
        piece = self.pieces[index]
        if self.supports[index] is not None:
            return piece.elevation <= HIGHEST_FOOT and is_bulky(piece)
        if piece.elevation <= HIGHEST_FOOT:
            return True
        return piece.elevation < _KNEE and index not in self.source.foreign and is_furniture(piece)

    @cached_property
    def entries(self) -> list[tuple[str, Opening]]:
        doors = [(describe("door", door), door) for door in self.outline.doors]
        return [*doors, *((describe("open edge", edge), edge) for edge in self.outline.open_edges)]

    @cached_property
    def is_a_stairwell(self) -> bool:
        """Whether stairs or other structure cover most of the floor, so that nobody is meant to walk on it."""
        structure = [*self.footprints[np.array(list(map(is_structure, self.pieces)), dtype=bool)], *self.wells]
        return len(structure) > 0 and shapely.union_all(structure).intersection(self.floor).area > self.floor.area / 2

    @cached_property
    def walkable(self) -> Shapes:
        """The connected areas where the walker's centre may be. Arcs are approximated to 1 % of its radius."""
        obstacles = [*self.footprints[np.array(self.on_floor, dtype=bool)], *self.wells]
        radius = WALKER_RADIUS - TOLERANCE / 2
        blocked = shapely.GeometryCollection(obstacles).buffer(radius, quad_segs=8)
        parts = shapely.get_parts(self.floor.buffer(-radius, quad_segs=8).difference(blocked))
        parts = parts[~shapely.is_empty(parts)]
        shapely.prepare(parts)
        return parts

    @cached_property
    def barred(self) -> BaseGeometry:
        """Where the pieces leave no room for the agent's centre."""
        obstacles = [*self.footprints[np.array(list(map(obstructs, self.pieces)), dtype=bool)], *self.wells]
        return shapely.GeometryCollection(obstacles).buffer(AGENT_RADIUS - TOLERANCE, quad_segs=3)

    @cached_property
    def cores(self) -> Shapes:
        """The footprints, shrunk by the tolerance."""
        return plan_shapes(self.pieces, TOLERANCE)

    def meetings(self, zones: Shapes | Sequence[shapely.Polygon]) -> Iterator[tuple[int, int]]:
        """Each zone's index with each piece whose footprint meets it, in order."""
        shapes = np.asarray(zones, dtype=object)
        # In batches, as pieces that lie in one heap have millions of intersections.
        for first in range(0, len(shapes), _ZONES_AT_ONCE):
            found, pieces = self._tree.query(shapes[first : first + _ZONES_AT_ONCE], predicate="intersects")
            yield from sorted(zip((first + found).tolist(), pieces.tolist(), strict=True))

    def intersections(self) -> Iterator[tuple[int, int]]:
        """Each piece with each earlier one that its box cuts into, in order."""
        tops, undersides = np.array(self.tops), np.array([piece.elevation for piece in self.pieces])
        for first in range(0, len(self.pieces), _ZONES_AT_ONCE):
            later, earlier = self._tree.query(self.cores[first : first + _ZONES_AT_ONCE]) + np.array([[first], [0]])
            shared = np.minimum(tops[later], tops[earlier]) - np.maximum(undersides[later], undersides[earlier])
            later, earlier = (each[(later > earlier) & (shared > TOLERANCE)] for each in (later, earlier))
            meet = shapely.intersects(self.cores[later], self.footprints[earlier])
            yield from sorted(zip(later[meet].tolist(), earlier[meet].tolist(), strict=True))

    def rests_on(self, index: int, support: int) -> bool:
        """Whether a piece rests on `support`, directly or through other pieces."""
        under = self.supports[index]
        while under is not None and under != support:
            under = self.supports[under]
        return under is not None

    def sits_at(self, seat: int, table: int) -> bool:
        """Whether one piece is a seat that is drawn up to the other."""
        chair, desk = self.pieces[seat], self.pieces[table]
        if self.categories[seat].role != "seat":
            return False
        is_stated = (chair.parent, chair.relation) == (table, "tucked")
        if is_stated and (desk.definition or chair.definition):
            return True
        if not is_sat_at(desk, self.categories[table]):
            return False
        if is_stated and seat in self.source.foreign:
            return True
        return is_drawn_up(chair, desk, self.footprints[seat].distance(self.footprints[table]), is_stated)

    def is_loose(self, index: int) -> bool:
        """Whether it is a foreign object that may lie on a shelf, in a drawer or in a bowl, which no box shows."""
        return index in self.source.foreign and self.supports[index] is not None and not is_bulky(self.pieces[index])

    def name(self, index: int) -> str:
        return name_of(self.pieces[index])

    def fault(self, rule: str, index: int, predicate: str, *others: int) -> Finding:
        """An error of one piece, in which `others` have a part. It is a warning if all are as they were built."""
        ids = tuple(name for k in (index, *others) if (name := self.pieces[k].id) is not None)
        message = f"The {self.name(index)} {predicate}."
        is_excused = rule in _EXCUSED_AS_BUILT and all(is_as_built(self.pieces[k]) for k in (index, *others))
        severity: Severity = "warning" if is_excused else "error"
        return Finding(severity, "geometry", rule, self.source.pieces[index], message, ids, self.outline.id)

    def doubt(self, rule: str, index: int, predicate: str) -> Finding:
        """A warning about one piece."""
        fault = self.fault(rule, index, predicate)
        return replace(fault, severity="warning", message=fault.message.replace("?.", "?"))

    def room_fault(self, rule: str, message: str, severity: Severity = "error") -> Finding:
        return Finding(severity, "geometry", rule, self.source.room, message, room=self.outline.id)


def name_of(piece: Piece) -> str:
    return f"{piece.category} at ({piece.center[0]:.2f}, {piece.center[1]:.2f})"


def describe(kind: str, opening: Opening) -> str:
    (x0, z0), (x1, z1) = opening.start, opening.end
    return f"{kind} at ({(x0 + x1) / 2:.2f}, {(z0 + z1) / 2:.2f})"
