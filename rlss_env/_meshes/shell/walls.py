"""Walls, skirting, floors and ceilings as meshes, and the boxes that make the walls solid."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import band, line_of
from rlss_env._home import House
from rlss_env._meshes import solids
from rlss_env._meshes.model import UP, Collider, Model, Part, Thing
from rlss_env._meshes.shell.masonry import OUTER_WALL, Masonry
from rlss_env._meshes.solids import Mesh, Span
from rlss_env._meshes.surfaces.looks import Look
from rlss_env._meshes.surfaces.palette import Palette, SketchPalette
from rlss_env._scene import Opening
from substructures._catalogs import room_is

_SKIRTING, _SKIRTING_DEPTH = 0.08, 0.012
_DEPTHS = (OUTER_WALL, 0.099, 0.05, 0.025, 0.008, 0.003)
_FOUNDATION = -0.04
_PROBE = 5e-4


def faces_of(region: BaseGeometry) -> Iterator[Opening]:
    """The sides of a region, each with the open air on its right."""
    polygons = [part for part in shapely.get_parts(region) if part.area > 1e-7]
    for ring in shapely.get_rings(shapely.orient_polygons(shapely.simplify(polygons, 1e-6))) if polygons else ():
        yield from (face for a, b in pairwise(ring.coords) if (face := Opening(a, b)).width > 1e-5)


def upright(face: Opening, zs: Span, off: float = 0.0) -> Mesh:
    (dx, dz), ends = face.direction, (face.at(0, off), face.at(face.width, off))
    corners = [(*ends[end], z) for end, z in ((0, zs[0]), (1, zs[0]), (1, zs[1]), (0, zs[1]))]
    return solids.quad(corners, [(x * dx + y * dz, z) for x, y, z in corners])


def _block(face: Opening, offs: Span, zs: Span) -> Collider:
    center = (*face.at(face.width / 2, sum(offs) / 2), sum(zs) / 2)
    turn = solids.rotation(UP, math.degrees(math.atan2(*face.direction[::-1])))
    return Collider("box", center, (face.width / 2, abs(offs[1] - offs[0]) / 2, (zs[1] - zs[0]) / 2), None, turn)


def _backing(face: Opening, air: BaseGeometry) -> float:
    """The depth of the thickest box behind a face that reaches into no room."""
    for depth in _DEPTHS:
        if not air.intersects(band(face, -_PROBE, -depth, past=-0.002)):
            break
    return depth


class _Builder:
    def __init__(self, house: House, masonry: Masonry, ceiling: float, is_sketch: bool) -> None:
        self.house, self.masonry, self.ceiling, self.is_sketch = house, masonry, ceiling, is_sketch
        self.meshes: dict[tuple[int | None, str], list[Mesh]] = defaultdict(list)
        self.colliders: dict[int | None, list[Collider]] = defaultdict(list)
        self.gaps = [cut.region().intersection(masonry.walls) for cut in masonry.cuts]
        self.air = shapely.union_all([*masonry.floors, *self.gaps])
        shapely.prepare([*masonry.floors, *self.gaps, self.air, masonry.walls])

    def level(self, room: int | None, name: str, region: BaseGeometry, height: float, up: bool = True) -> None:
        self.meshes[room, name] += filter(None, [solids.level(region, height, up)])

    def sides(self, region: BaseGeometry, zs: Span, is_solid: bool) -> None:
        """Give each side of a prism to the room that sees it."""
        for face in faces_of(region):
            probe = face.at(face.width / 2, _PROBE)
            rooms, cuts = (np.flatnonzero(shapely.contains_xy(x, *probe)) for x in (self.masonry.floors, self.gaps))
            if len(rooms):
                self._inner_face(int(rooms[0]), face, zs, is_solid)
            elif len(cuts) and is_solid:
                self.meshes[self.masonry.cuts[cuts[0]].room, "reveals"].append(upright(face, zs))
            elif is_solid or not shapely.contains_xy(self.masonry.walls, *probe):
                self.meshes[None, "exterior"].append(upright(face, zs))
                if is_solid and self._is_by_a_balcony(face):
                    self.colliders[None].append(_block(face, (0, -_backing(face, self.air)), zs))

    def _is_by_a_balcony(self, face: Opening) -> bool:
        """Other outer faces are out of anybody's reach."""
        floors = [self.masonry.floors[room] for room in self.masonry.outdoors]
        return bool(floors and shapely.dwithin(floors, line_of(face), OUTER_WALL).any())

    def _inner_face(self, room: int, face: Opening, zs: Span, is_solid: bool) -> None:
        self.meshes[room, "walls"].append(upright(face, zs))
        if self.is_sketch:
            return
        if is_solid and face.width > 0.006:
            self.colliders[room].append(_block(face, (0, -_backing(face, self.air)), zs))
        is_bare = room_is(self.house.rooms[room].outline.room_type, "washing", "outdoors")
        if zs[0] == 0 and zs[1] > _SKIRTING and not is_bare:
            self._skirting(room, face)

    def _skirting(self, room: int, face: Opening) -> None:
        """It stops at a stairwell."""
        stretches, wells = [face], self.masonry.wells
        if wells.intersects(line := shapely.LineString([face.at(x, _SKIRTING_DEPTH) for x in (0, face.width)])):
            parts = (part for part in shapely.get_parts(line.difference(wells)) if part.length > _SKIRTING_DEPTH)
            stretches = [Opening(*(face.at(face.offsets(x.coords[k])[0]) for k in (0, -1))) for x in parts]
        for stretch in stretches:
            _, center, half, _, turn, *_ = _block(stretch, (0, _SKIRTING_DEPTH), (0, _SKIRTING))
            assert turn is not None
            self.meshes[room, "skirting"].append(solids.box((0, 0, 0), half, 0.002).moved(turn, center))

    def build(self, is_lowest: bool, wells_above: BaseGeometry) -> None:
        masonry, ceiling = self.masonry, self.ceiling
        self.sides(masonry.solid, (0, ceiling), is_solid=True)
        for cut, gap in zip(masonry.cuts, self.gaps, strict=True):
            for zs, height, up in (((0.0, cut.bottom), cut.bottom, True), ((cut.top, ceiling), cut.top, False)):
                if zs[1] > zs[0]:
                    self.sides(gap, zs, is_solid=False)
                    self.level(cut.room, "reveals", gap, height, up)
                    self.colliders[cut.room].append(_block(cut.opening, (cut.near, -cut.far), zs))
        lintels = [gap for cut, gap in zip(masonry.cuts, self.gaps, strict=True) if cut.top < ceiling]
        tops = shapely.union_all([masonry.solid, *lintels])
        self.level(None, "top", tops, ceiling)
        if is_lowest:
            self.level(None, "foundation", masonry.footprint, _FOUNDATION, up=False)
            self.meshes[None, "exterior"] += (upright(face, (_FOUNDATION, 0)) for face in faces_of(masonry.footprint))
        if masonry.outdoors:
            self.level(None, "exterior", masonry.rim, 0.0)
        # What lies in a wall but under open ceiling is an open edge, or where two of them meet.
        spare = list(shapely.get_parts(masonry.walls.difference(tops)))
        owners = [int(np.argmin(shapely.distance(masonry.floors, part))) for part in spare if part.area]
        for room, floor in enumerate(masonry.floors):
            whole = shapely.union_all([floor, *(x for x, k in zip(spare, owners, strict=False) if k == room)])
            doorways = [
                x
                for cut, x in zip(masonry.cuts, self.gaps, strict=True)
                if cut.room == room and cut.bottom == 0 and cut.top < ceiling
            ]
            self.level(room, "floor", shapely.union_all([whole, *doorways]).difference(masonry.wells), 0.0)
            if room not in masonry.outdoors:
                self.level(room, "ceiling", whole.difference(wells_above), ceiling, up=False)

    def model(self, room: int | None, name: str, looks: dict[str, Look]) -> Model:
        parts = (
            Part(x, look, solids.joined(self.meshes[room, x])) for x, look in looks.items() if self.meshes[room, x]
        )
        return Model(name, tuple(parts), tuple(self.colliders[room]) if name == "wall" else ())


def walls_and_floors(
    house: House,
    masonry: Masonry,
    ceiling: float,
    looks: list[tuple[Look, Look]],
    palette: Palette,
    is_lowest: bool,
    wells_above: BaseGeometry,
) -> list[Thing]:
    """`looks` has the walls' and the floor's look for each room. Only the lowest storey gets a foundation."""
    builder = _Builder(house, masonry, ceiling, isinstance(palette, SketchPalette))
    builder.build(is_lowest, wells_above)
    outer = {"exterior": palette["exterior"], "top": palette["wall_top"], "foundation": palette["wall_top"]}
    things = [Thing("exterior", "wall", None, builder.model(None, "wall", outer), kind="shell")]
    for index, (room, (wall, floor)) in enumerate(zip(house.rooms, looks, strict=True)):
        for category, parts in (
            ("wall", {"walls": wall, "reveals": wall, "skirting": palette["trim"]}),
            ("floor", {"floor": floor}),
            ("ceiling", {"ceiling": palette["ceiling"]}),
        ):
            name, model = room.outline.id, builder.model(index, category, parts)
            things.append(Thing(f"{name}/{category}", category, name, model, kind="shell"))
    return [thing for thing in things if thing.model.parts]
