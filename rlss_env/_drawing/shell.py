"""Drawing the building round the furniture: floors, walls, doors, windows and open edges."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.colours import FLOOR, GLASS, GRID, INK, MUTED, PAPER, mix
from rlss_env._drawing.pen import WHOLE, split
from rlss_env._drawing.surface import View
from rlss_env._geometry import Span, floor_of, line_of
from rlss_env._scene import LONGEST_LEAF, Door, FloorPlan, Opening, Outline, Point, Portal, door_leaves

# An outline's edges have no thickness, so the drawing adds it. An outer wall is drawn outside the floor, and a party
# wall between two rooms takes a strip of each.
OUTER_WALL = 0.14
_PARTY_STRIP = 0.045
# How far apart two things may be that are meant to coincide.
_SLACK = 0.005
_GRID = 1e-5
_LEAF_THICKNESS = 0.04
_DASH = 0.2
_SWEPT = mix(FLOOR, PAPER, 0.7)


class _Gap(NamedTuple):
    """An opening in a wall. `faces` says how far outside the room the wall's two faces are, in metres.

    If it `is_measured`, the far face is that of the room behind, and not one that the drawing adds.
    """

    opening: Opening
    faces: Span
    is_measured: bool = False

    def at(self, along: float, outward: float) -> Point:
        return self.opening.at(along, -outward)

    def band(self, along: Span = WHOLE, through: Span = WHOLE) -> list[Point]:
        """A closed rectangle, given as fractions of the opening's width and of the wall's thickness."""
        a0, a1 = (share * self.opening.width for share in along)
        t0, t1 = (self.faces[0] + share * (self.faces[1] - self.faces[0]) for share in through)
        return [self.at(a0, t0), self.at(a1, t0), self.at(a1, t1), self.at(a0, t1), self.at(a0, t0)]


class _Leaf(NamedTuple):
    """An open leaf, and the arc of its edge from shut to open."""

    hinge: Point
    arc: list[Point]
    panel: list[Point]


def _leaves(door: Door, gap: _Gap) -> list[_Leaf]:
    if door.swing == "none":
        return []
    jambs = {"start": (0.0, 1), "end": (door.width, -1)}
    length, ends = door_leaves(door.width, door.hinge)
    face, reach = (gap.faces[0], -length) if door.swing == "in" else (gap.faces[1], length)
    angles = [step * math.pi / 40 for step in range(21)]
    leaves = []
    for jamb, way in map(jambs.__getitem__, ends):
        arc = [gap.at(jamb + way * length * math.cos(a), face + reach * math.sin(a)) for a in angles]
        hinge, side = gap.at(jamb, face), jamb + way * _LEAF_THICKNESS
        leaves.append(_Leaf(hinge, arc, [hinge, arc[-1], gap.at(side, face + reach), gap.at(side, face), hinge]))
    return leaves


def _strip(lines: BaseGeometry, reach: float) -> BaseGeometry:
    return shapely.buffer(lines, reach, cap_style="flat", join_style="mitre", mitre_limit=3)


class Shell:
    """The geometry of one or more rooms without their furniture."""

    def __init__(self, outlines: Sequence[Outline]) -> None:
        self.floors = [
            shapely.make_valid(floor_of(outline), method="structure", keep_collapsed=False) for outline in outlines
        ]
        self.floor = shapely.union_all(self.floors)
        plan = FloorPlan(tuple(outlines))
        doors = [portal for portal in plan.portals if isinstance(portal.opening, Door)]
        # Of a door's two sides, the one that it opens into comes first, and is the one that is drawn.
        self._doors = self._gaps(sorted(doors, key=lambda portal: getattr(portal.opening, "swing", "") != "in"))
        self._windows = self._gaps(plan.windows)
        self._open_edges = self._gaps([portal for portal in plan.portals if portal not in doors])
        self._leaves = {gap: _leaves(gap.opening, gap) for gap in self._doors if isinstance(gap.opening, Door)}
        self._walls = self._build_walls(plan)
        self.swings = [shapely.Polygon([leaf.hinge, *leaf.arc]) for leaves in self._leaves.values() for leaf in leaves]

    @cached_property
    def swept(self) -> BaseGeometry:
        """All the floor that doors sweep."""
        return shapely.union_all(self.swings)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and z, and then the greatest, of all that is drawn."""
        return shapely.GeometryCollection([self.floor, self._walls, *self.swings]).bounds

    def draw_floor(self, view: View) -> None:
        """Draw what lies under the furniture: the floor, its grid, door swings and open edges."""
        view.region(self.floor, FLOOR)
        self._draw_grid(view)
        self.draw_openings(view)

    def draw_openings(self, view: View, is_under_furniture: bool = True) -> None:
        """Draw thresholds, door swings and open edges."""
        for gap, leaves in self._leaves.items():
            view.fill(gap.band(), FLOOR)
            for leaf in leaves:
                if is_under_furniture:
                    view.fill([leaf.hinge, *leaf.arc], _SWEPT)
                view.stroke(leaf.arc, MUTED, 0.8)
        for gap in self._open_edges:
            if gap.is_measured:
                view.fill(gap.band(), FLOOR)
            width = gap.opening.width
            for dash in split((0, width), min(max(round(width / _DASH), 1), 200), 0.2):
                view.stroke([gap.at(along, 0) for along in dash], MUTED, 1.2)

    def draw_walls(self, view: View) -> None:
        """Draw what goes over the furniture: walls, windows and door leaves."""
        view.region(self._walls, INK)
        for gap in self._windows:
            view.fill(gap.band(), PAPER)
            view.fill(gap.band(through=(0.3, 0.7)), GLASS)
            view.stroke(gap.band(through=(0.3, 0.7)), mix(GLASS, INK, 0.55), 0.7)
            view.stroke(gap.band(through=(0.03, 0.97)), INK, 0.8)
        for gap, leaves in self._leaves.items():
            _draw_door(view, gap, leaves)

    def _gaps(self, portals: Sequence[Portal]) -> list[_Gap]:
        """An opening between two rooms is drawn once, though both rooms list it."""
        gaps: list[_Gap] = []
        for portal in portals:
            opening, twin = portal.opening, portal.twin
            is_same = twin and abs(twin.width - opening.width) < 10 * _SLACK
            if opening.width <= _SLACK or (is_same and any(gap.opening == twin for gap in gaps)):
                continue
            if portal.depth > _PARTY_STRIP:
                gaps.append(_Gap(opening, (0, portal.depth), is_measured=True))
                continue
            outer = _Gap(opening, (0, OUTER_WALL))
            is_party = shapely.contains_xy(self.floor, *outer.at(opening.width / 2, _PARTY_STRIP))
            gaps.append(_Gap(opening, (-_PARTY_STRIP, _PARTY_STRIP)) if is_party else outer)
        return gaps

    def _build_walls(self, plan: FloorPlan) -> BaseGeometry:
        unwalled = shapely.union_all([_strip(line_of(gap.opening), _SLACK) for gap in self._open_edges])
        # Where rooms meet at a slant, the corner of one would poke through the outer wall of both.
        outside = _strip(self.floor, OUTER_WALL).difference(self.floor)
        thick = (_Gap(wall.face, (0, wall.thickness)) for wall in plan.walls if wall.thickness)
        parts = [_strip(shapely.Polygon(gap.band()), _SLACK).difference(self.floor) for gap in thick]
        for floor in self.floors:
            runs = shapely.line_merge(floor.boundary.difference(unwalled))
            parts.append(_strip(runs, OUTER_WALL).intersection(outside))
            parts.append(_strip(runs, _PARTY_STRIP).difference(floor))
        parts += [shapely.Polygon(ring) for outline in plan.outlines for ring in outline.holes if len(ring) > 2]
        holes = [shapely.Polygon(gap.band(through=(-0.1, 1.1))) for gap in self._doors + self._windows]
        passages = (x for x in plan.portals if x.depth > _GRID and not isinstance(x.opening, Door))
        holes += [shapely.Polygon(_Gap(x.opening, (-2 * _SLACK, x.depth + 2 * _SLACK)).band()) for x in passages]
        # Rounding leaves slivers along the floor's edge, which would be drawn one sample wide. Shrinking the walls
        # and growing them again removes the slivers.
        walls = shapely.union_all(shapely.make_valid(parts), grid_size=_GRID).difference(shapely.union_all(holes))
        return _strip(_strip(walls, -_SLACK), _SLACK)

    def _draw_grid(self, view: View) -> None:
        """Draw a faint grid of one metre, if its squares are large enough to read."""
        if view.scale < 8:
            return
        x0, z0, x1, z1 = self.floor.bounds
        lines = [[(x0 + k, z0), (x0 + k, z1)] for k in range(1, math.ceil(x1 - x0))]
        lines += [[(x0, z0 + k), (x1, z0 + k)] for k in range(1, math.ceil(z1 - z0))]
        for line in shapely.get_parts(self.floor.intersection(shapely.MultiLineString(lines))):
            view.stroke(shapely.get_coordinates(line).tolist(), GRID, 0.8)


def _draw_door(view: View, gap: _Gap, leaves: Sequence[_Leaf]) -> None:
    """Draw a door's leaves. A door with none is drawn sliding if it is wide and leads outside, or else as a frame."""
    panels = [leaf.panel for leaf in leaves]
    if not leaves:
        view.stroke(gap.band(through=(0.05, 0.95)), MUTED, 0.7)
    if not leaves and gap.faces[0] == 0 and gap.opening.width > LONGEST_LEAF:
        panels = [gap.band((0, 0.55), (0.2, 0.5)), gap.band((0.45, 1), (0.5, 0.8))]
    for panel in panels:
        view.fill(panel, PAPER)
        view.stroke(panel, INK, 0.8)
