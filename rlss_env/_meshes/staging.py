"""Putting a whole house into 3D."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from random import Random

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import plan_shapes, staircases
from rlss_env._home import House
from rlss_env._meshes.contents import in_sight, ride, shelf_things
from rlss_env._meshes.fixtures import ceiling_lamps, splashbacks, taps
from rlss_env._meshes.model import Climb, Model, Stage, Storey, Thing, Viewpoint
from rlss_env._meshes.own.fitting import NO_MODELS, Fitter, OwnModels
from rlss_env._meshes.resting import fix_what_is_stuck, seat, with_supports
from rlss_env._meshes.services import services
from rlss_env._meshes.shell.flights import handrails, steps, way_up, well_paths
from rlss_env._meshes.shell.masonry import masonry_of
from rlss_env._meshes.shell.openings import doors_and_windows
from rlss_env._meshes.shell.railings import INDOORS, OUTDOORS, balcony_railings, railing_along
from rlss_env._meshes.shell.slabs import roof, slab
from rlss_env._meshes.shell.walls import walls_and_floors
from rlss_env._meshes.solids import Vector
from rlss_env._meshes.surfaces.finishes import palette_of, room_looks
from rlss_env._meshes.surfaces.palette import SketchPalette
from rlss_env._meshes.viewpoints import Sights
from rlss_env._meshes.workshop import Workshop, recipe_of
from rlss_env._scene import (
    RESTING,
    USUAL_CEILING,
    Finish,
    Piece,
    Pose,
    Room,
    lies_flat,
    on_level,
    record_of,
    stands_on_floor,
)
from substructures._files import InputError


def _pieces(room: Room, workshop: Workshop, fitter: Fitter, flights: Mapping[int, Model]) -> list[Thing]:
    """Each support is built and seated before what rests on it. `flights` has the models of stairs, by index."""
    pieces, things = with_supports(room.pieces), dict[int, Thing]()
    children = defaultdict[int | None, list[Piece]](list)
    for piece in pieces:
        children[piece.parent].append(piece)
    for index, piece in sorted(enumerate(pieces), key=lambda pair: pair[1].elevation):
        on = piece.parent if piece.relation in RESTING and piece.parent in things else None
        on_bed = on is not None and record_of(pieces[on]).is_slept_in
        model = flights.get(index) or fitter.model(piece, children[index])
        model = model or workshop.model(piece, children[index], room.outline.room_type, on_bed, pieces)
        elevation = 0.0 if stands_on_floor(piece) and not lies_flat(piece) else piece.elevation
        elevation += 0.0 if on is None else things[on].position[2] - pieces[on].elevation
        thing = Thing(str(piece.id), piece.category, room.outline.id, model, (*piece.center, elevation), piece.yaw)
        thing.is_walked_on = index in flights and piece.leads_to is not None
        thing.mass, thing.size, thing.credit = recipe_of(piece).mass, piece.size, fitter.credits.get(model)
        thing.record = record_of(piece) if piece.definition else None
        things[index] = thing
        if on is not None and piece.relation == "in":
            ride(thing, things[on])
        elif on is not None:
            seat(thing, things[on], is_foreign=fitter.made(things[on].model))
    return [things[index] for index in range(len(pieces))]


def _less(floor: BaseGeometry, wells: BaseGeometry) -> BaseGeometry:
    """A room that is nothing but a stairwell keeps it all."""
    return left if wells.area and (left := floor.difference(wells)).area > 0.05 else floor


def _lifted(point: Vector, storey: Storey) -> Vector:
    return point[0], point[1], point[2] + storey.floor


def _with_unique_ids(things: list[Thing]) -> list[Thing]:
    """Pieces keep their ids. Any other thing whose id is taken gets a number."""
    taken = {thing.id for thing in things if thing.kind == "piece"}
    for thing in (thing for thing in things if thing.kind != "piece"):
        stem, number = thing.id, 1
        while thing.id in taken:
            number += 1
            thing.id = f"{stem}_{number}"
        taken.add(thing.id)
    return things


def _ceiling_of(house: House) -> float:
    """If it is not given, it clears every piece, as far as a storey above allows."""
    tops = (x.elevation + x.size[2] + 0.05 for room in house.rooms for x in room.pieces if x.leads_to is None)
    highest = min((above - below - 0.08 for below, above in pairwise(house.levels.values())), default=math.inf)
    return house.ceiling_height or min(max([USUAL_CEILING, *tops]), highest)


class _Site:
    """What the storeys of a house share. Each is built on the ground, and then lifted into its place."""

    def __init__(self, house: House, key: str, own: OwnModels, is_sketch: bool) -> None:
        rng, self.ceiling = Random(key), _ceiling_of(house)
        self.fills_shelves = not is_sketch and not any(x.relation == "in" for x in house.pieces)
        self.house, self.is_sketch = house, is_sketch
        self.palette = (SketchPalette if is_sketch else dict)(palette_of(house, rng))
        self.workshop, self.fitter = Workshop(self.palette, key), Fitter(own, key)
        finishes = house.finishes or [Finish()] * len(house.rooms)
        self.looks = [room_looks(*pair, self.palette, rng) for pair in zip(house.rooms, finishes, strict=True)]
        self.stairs = staircases(house.rooms, house.ceiling_height)
        self.rooms = {Storey(level, floor): on_level(house.rooms, level) for level, floor in house.levels.items()}
        self.masonries = {
            storey: masonry_of(self._alone(storey), self.ceiling, [x for x in self.stairs if x.upper in rooms])
            for storey, rooms in self.rooms.items()
        }

    def _alone(self, storey: Storey) -> House:
        return House(tuple(self.house.rooms[k] for k in self.rooms[storey]))

    def _between_storeys(self, storey: Storey, below: Storey | None, above: Storey | None) -> Iterator[Thing]:
        masonry, rooms, palette = self.masonries[storey], self.rooms[storey], self.palette
        arriving, leaving = [x for x in self.stairs if x.upper in rooms], [x for x in self.stairs if x.lower in rooms]
        style = INDOORS[self.workshop.style("stairs", len(INDOORS))]
        if below and masonry.footprint.area:
            lining = self.looks[arriving[0].upper][0] if arriving else palette["wall"]
            yield slab(masonry, storey.floor - below.floor - self.ceiling, lining, palette)
        if above:
            yield from roof(masonry, self.masonries[above], (self.ceiling, above.floor - storey.floor), palette)
        for stairs in arriving:
            yield from railing_along(well_paths(stairs, leaving), str(stairs.piece.leads_to), style, palette)
        for stairs in leaving:
            yield handrails(stairs, self.house.rooms[stairs.lower].outline.id, masonry.solid, style, palette)

    def _steps(self, piece: Piece, wells: BaseGeometry) -> Model | None:
        """The model of stairs that lead to a room, or that turn.

        Over other stairs they are open underneath, for headroom. So is a U, whose second flight would hide its first.
        """
        rise = next((x.flight.rise for x in self.stairs if x.piece.id == piece.id), None)
        if rise is None and (piece.shape or "straight") == "straight":
            return None
        is_over_a_well = wells.intersection(plan_shapes([piece])[0]).area > 0.05
        is_open = is_over_a_well or str(piece.shape).startswith("u") or self.workshop.style("soffit") == 0
        return steps(piece, rise or piece.size[2], is_open, self.palette)

    def things(self, storey: Storey) -> list[Thing]:
        house, masonry, workshop, palette = self._alone(storey), self.masonries[storey], self.workshop, self.palette
        below = max((x for x in self.rooms if x < storey), default=None)
        above = min((x for x in self.rooms if x > storey), default=None)
        wells = self.masonries[above].wells if above else shapely.Polygon()
        looks, ids = [self.looks[k] for k in self.rooms[storey]], [room.outline.id for room in house.rooms]
        things = walls_and_floors(house, masonry, self.ceiling, looks, palette, below is None, wells)
        things += doors_and_windows(house, masonry, workshop.style("door"), palette)
        things += balcony_railings(masonry, ids, OUTDOORS[workshop.style("railing", len(OUTDOORS))], palette)
        things += self._between_storeys(storey, below, above)
        for room in house.rooms:
            flights = {k: model for k, x in enumerate(room.pieces) if (model := self._steps(x, masonry.wells))}
            pieces = _pieces(room, workshop, self.fitter, flights)
            on_shelves = shelf_things(room, pieces, workshop) if self.fills_shelves else ()
            things += (*pieces, *on_shelves, *taps(room, workshop), *splashbacks(room, palette))
        for room, floor in zip(house.rooms, masonry.floors, strict=True):
            things += ceiling_lamps(room, _less(floor, wells), self.ceiling, workshop) if floor.area else ()
            things += () if self.is_sketch else services(room, floor, masonry, workshop)
        if not self.is_sketch:
            fix_what_is_stuck(things)
        for thing in things:
            thing.storey, thing.position = storey, _lifted(thing.position, storey)
        return things

    def viewpoints(self, storey: Storey, things: Sequence[Thing]) -> Iterator[Viewpoint]:
        masonry, own = self.masonries[storey], [thing for thing in things if thing.storey == storey]
        sights = Sights(own, shapely.union_all(masonry.floors), masonry.wells, storey)
        for room, floor in zip(self.rooms[storey], masonry.floors, strict=True):
            if floor.area:
                yield sights.viewpoint(self.house.rooms[room], floor, _less(floor, masonry.wells), self.ceiling)

    def climbs(self) -> Iterator[Climb]:
        storeys = {room: storey for storey, rooms in self.rooms.items() for room in rooms}
        return (Climb(storeys[x.lower], storeys[x.upper], way_up(x)) for x in self.stairs)


def stage_of(house: House, seed: int = 0, own: OwnModels = NO_MODELS, is_sketch: bool = False) -> Stage:
    """The house in 3D. The seed and the shape of its rooms choose its palette and its styles.

    A sketch is only for looking at. It has a tenth of the faces, no viewpoints, and inner doors at a right angle.
    """
    if not any(room.outline.area > 0.01 for room in house.rooms):
        raise InputError("A house needs at least one room.")
    house = house.with_ids()
    shape = [[(round(x, 3) + 0.0, round(z, 3) + 0.0) for x, z in room.outline.polygon] for room in house.rooms]
    key = hashlib.sha256(f"{seed}|{shape}{f'|{house.look}' if house.look else ''}".encode()).hexdigest()
    house = replace(house, rooms=tuple(map(in_sight, house.rooms))) if is_sketch else house
    site = _Site(house, key, own, is_sketch)
    things = [thing for storey in site.rooms for thing in site.things(storey)]
    if is_sketch:
        return Stage(things, site.ceiling, [], Pose((0.0, 0.0), 0.0), key)
    views = [view for storey in site.rooms for view in site.viewpoints(storey, things)]
    start = house.start or Pose(min(views, key=lambda view: abs(view.storey.floor)).spot, 0.0)
    return Stage(_with_unique_ids(things), site.ceiling, views, start, key, tuple(site.climbs()))
