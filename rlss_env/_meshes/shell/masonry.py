"""The plan of the masonry: where there is wall, and where an opening is cut through it."""

from collections.abc import Sequence
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import Staircase, band, floor_of, line_of, plan_shapes, relations_of, to_plan
from rlss_env._home import House
from rlss_env._scene import RESTING, THICKEST_WALL, Door, Opening, Portal, Room, Wall, Window
from substructures._catalogs import room_is, thor_assets

OUTER_WALL = 0.22
# How far the slab of a balcony reaches past its floor, to carry the railing.
RIM = 0.1
DOOR_HEIGHT, _WINDOW_TOP = 2.06, 2.15
# A thinner wall grows into each of its rooms by up to _GROWTH, as far as the furniture lets it.
_THIN, _GROWTH, _LEAST_GROWTH = 0.04, 0.05, 0.002
# What is left of a wall where two open edges meet is smaller than this, in square metres.
_STUMP = 0.03
_SLACK = 2e-4
# A piece hangs on a wall if it is this far above the floor, and its back is this near.
_HUNG = 0.12
# The wall between a room and a stairwell outside it, and the widest ledge that is not left beside a well.
_PARTITION, _LEDGE = 0.1, 0.06


class Cut(NamedTuple):
    """An opening through a wall. It reaches from `near` inside its room's outline to `far` behind it."""

    opening: Opening
    room: int
    behind: int | None
    near: float
    far: float
    bottom: float
    top: float

    def region(self, past: float = 0.0) -> shapely.Polygon:
        return band(self.opening, self.near + _SLACK, -self.far - _SLACK, past)


class Masonry(NamedTuple):
    """`floors` are the rooms between their walls, and `walls` is all wall, before the `cuts` are taken out.

    `outdoors` are the indices of the balconies. `footprint` is all that needs a slab under it, and `roofed` is that
    without the balconies. `wells` are the holes in the floors, through which stairs come up.
    """

    floors: list[BaseGeometry]
    walls: BaseGeometry
    solid: BaseGeometry
    cuts: list[Cut]
    outdoors: frozenset[int]
    footprint: BaseGeometry
    roofed: BaseGeometry
    wells: BaseGeometry

    @property
    def rim(self) -> BaseGeometry:
        """Where the railings of the balconies stand."""
        return self.footprint.difference(shapely.union_all([self.roofed, *self.floors]))


def _growths(house: House) -> list[tuple[int, Opening, float]]:
    """Each face of a wall that is too thin, with its room and how far it moves into that."""
    thin = [wall for wall in house.plan.walls if wall.thickness is not None and wall.thickness < _THIN]
    shapes = {room: plan_shapes(house.rooms[room].pieces) for room in {wall.room for wall in thin}}
    found = []
    for face, room, *_ in thin:
        gaps = shapely.distance(shapes[room], line_of(face))
        found.append((room, face, max(float(gaps.min(initial=_GROWTH + 0.001)) - 0.001, _LEAST_GROWTH)))
    return found


def _is_on(face: Opening, opening: Opening) -> bool:
    along, off = face.offsets(opening.at(opening.width / 2))
    return abs(off) < 0.01 and 0 <= along <= face.width


def _heights(opening: Opening, ceiling: float) -> tuple[float, float]:
    if isinstance(opening, Door):
        return 0.0, min(DOOR_HEIGHT, 0.95 * ceiling)
    if not isinstance(opening, Window):
        return 0.0, ceiling
    model = thor_assets().get(opening.asset_id or "")
    top = min(opening.sill + model.size[2] if model else max(_WINDOW_TOP, opening.sill + 0.5), 0.95 * ceiling)
    return min(max(opening.sill, 0.0), 0.9 * top), top


def _is_built_from(portal: Portal) -> bool:
    """An opening that two rooms list is built once: from the room that its door opens into, or else the first."""
    own, other = (getattr(each, "swing", None) == "in" for each in (portal.opening, portal.twin))
    return portal.behind is None or (own if own != other else portal.room < portal.behind)


def _carries_a_piece(face: Opening, room: Room) -> bool:
    links = zip(room.pieces, relations_of(room.pieces), strict=True)
    hung = (x for x, link in links if x.elevation > _HUNG and not (link and link.relation in RESTING))
    line = line_of(face)
    return any(line.distance(shapely.Point(to_plan(x, [(0, -x.size[1] / 2)])[0])) < _HUNG for x in hung)


def _balcony_walls(house: House, outdoors: frozenset[int]) -> list[Wall]:
    """The faces of balconies that are walls: those with a room behind them, or with a piece hanging on them.

    A balcony that adjoins no room belongs to a home that is not shown, and its doors are in the wall of that.
    """
    walls = [wall for wall in house.plan.walls if wall.room in outdoors] if outdoors else []
    alone = outdoors - {wall.room for wall in walls if wall.behind is not None}
    alone -= {portal.room for portal in house.plan.portals if portal.twin} if alone else set()
    return [
        wall
        for wall in walls
        if wall.behind is not None
        or _carries_a_piece(wall.face, room := house.rooms[wall.room])
        or (wall.room in alone and any(_is_on(wall.face, door) for door in room.outline.doors))
    ]


def _cuts(
    house: House, growths: list[tuple[int, Opening, float]], ceiling: float, outdoors: frozenset[int], kept: list[Wall]
) -> list[Cut]:
    """A railing has no openings. An open edge between a room and a balcony becomes a sliding door."""

    def growth(room: int | None, opening: Opening) -> float:
        near = (x for k, face, x in growths if k == room and abs(face.offsets(opening.start)[1]) < _THIN + 0.01)
        return max(near, default=0.0)

    plan, cuts = house.plan, []
    for portal in filter(_is_built_from, (*plan.portals, *plan.windows)):
        opening, room, behind, twin = portal
        wall = next((x for x in plan.walls if x.room == room and _is_on(x.face, opening)), None)
        if room in outdoors and twin is None and wall not in kept:
            continue
        depth = portal.depth if twin else OUTER_WALL
        if twin is None and wall and wall.thickness is not None:
            behind, depth = wall.behind, wall.thickness
        if twin and type(opening) is Opening:
            high, low = (opening.offsets(end)[0] for end in (twin.start, twin.end))
            opening = Opening(opening.at(max(low, 0.0)), opening.at(min(high, opening.width)))
        if type(opening) is Opening and behind is not None and (room in outdoors) != (behind in outdoors):
            opening = Door(opening.start, opening.end, "none")
        near, far = growth(room, opening), depth + growth(behind, opening)
        cuts.append(Cut(opening, room, behind, near, far, *_heights(opening, ceiling)))
    return [cut for cut in cuts if cut.opening.width > 0.01]


def _grown(shapes: list[BaseGeometry], margin: float) -> BaseGeometry:
    return shapely.union_all(shapes).buffer(margin, join_style="mitre", mitre_limit=2.0)


def _with_well(floor: BaseGeometry, stairs: Staircase, rooms: list[BaseGeometry]) -> BaseGeometry:
    """Some plans leave the well out of the upper room. It is then walled in, with a way through at the stairs' head."""
    head, beyond = stairs.flight.head, stairs.well.difference(_grown(rooms, _PARTITION))
    if _grown([beyond], -_LEDGE).is_empty:
        return floor
    gap = min(floor.distance(shapely.Point(head.at(head.width / 2))), THICKEST_WALL)
    return shapely.union_all([floor, beyond, band(head, gap + 0.001, -2 * _PARTITION)])


def _wells(air: BaseGeometry, arriving: Sequence[Staircase]) -> BaseGeometry:
    """The slab stays under every wall."""
    if not arriving:
        return shapely.Polygon()
    wells = shapely.union_all([stairs.well for stairs in arriving])
    left = _grown([_grown([air.difference(wells)], -_LEDGE / 2)], _LEDGE / 2)
    cut = air.intersection(_grown([wells], _LEDGE)).difference(left)
    return _grown([_grown([cut], -_SLACK)], _SLACK)


def masonry_of(house: House, ceiling: float, arriving: Sequence[Staircase] = ()) -> Masonry:
    """`house` is one storey, and `arriving` are the stairs that come up to it."""
    whole, growths = [shapely.make_valid(floor_of(room.outline)) for room in house.rooms], _growths(house)
    for stairs in arriving:
        upper = [room.outline.id for room in house.rooms].index(str(stairs.piece.leads_to))
        whole[upper] = _with_well(whole[upper], stairs, whole)
    floors: list[BaseGeometry] = list(whole)
    for room, face, growth in growths:
        floors[room] = floors[room].difference(band(face, growth, -0.001))
    outdoors = frozenset(k for k, room in enumerate(house.rooms) if room_is(room.outline.room_type, "outdoors"))
    kept = _balcony_walls(house, outdoors)
    cuts = _cuts(house, growths, ceiling, outdoors, kept)
    deep = [cut for cut in cuts if cut.behind is not None and cut.far > OUTER_WALL]
    passages = [cut.region() for cut in deep if outdoors.isdisjoint((cut.room, cut.behind))]
    outside = _grown([*(x for k, x in enumerate(whole) if k not in outdoors), *passages], OUTER_WALL)
    if outdoors:
        shared = (band(x.face, 0.0, -0.001 - (OUTER_WALL if x.thickness is None else x.thickness)) for x in kept)
        grown = (band(face, growth + 0.001, -0.001) for room, face, growth in growths if room in outdoors)
        pillars = (_grown([shapely.Polygon(x)], 0.001) for k in outdoors for x in house.rooms[k].outline.holes)
        outside = shapely.union_all(
            [outside, *shared, *grown, *pillars, *(cut.region(RIM) for cut in deep if cut.far > THICKEST_WALL)]
        )
    walls = outside.difference(shapely.union_all(floors))
    solid = walls.difference(shapely.union_all([cut.region() for cut in cuts]))
    open_edges = shapely.union_all([cut.region(0.01) for cut in cuts if cut.top == ceiling])
    framed = shapely.union_all([cut.region(0.01) for cut in cuts if cut.top < ceiling])
    parts = [
        x for x in shapely.get_parts(solid) if x.area > _STUMP or not x.intersects(open_edges) or x.intersects(framed)
    ]
    footprint = outside.union(_grown([whole[k] for k in sorted(outdoors)], RIM))
    roofed = outside.difference(shapely.union_all([floors[k] for k in sorted(outdoors)])) if outdoors else outside
    wells = _wells(shapely.union_all([*floors, *(cut.region() for cut in cuts if cut.bottom == 0)]), arriving)
    return Masonry(floors, walls, shapely.union_all(parts), cuts, outdoors, footprint, roofed, wells)
