"""Stairs that join two storeys: their steps, their handrails, and the railing round their well."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product

import numpy as np
import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import Flight, Staircase, band, flight_of
from rlss_env._meshes.kit import SIDES, Kit, Order
from rlss_env._meshes.model import Model, Thing
from rlss_env._meshes.shell.railings import Style, level_paths, railing
from rlss_env._meshes.solids import Vector
from rlss_env._meshes.surfaces.palette import Palette
from rlss_env._scene import Opening, Piece

_BOARD, _NOSING, _WAIST = 0.035, 0.02, 0.1
# A railing stands this far from the edge that it guards. Stairs need none where a wall is as near as _BY_A_WALL.
_SET_BACK, _BY_A_WALL = 0.035, 0.2
# A railing that passes under a lower tread than this would pierce it.
_OVER_A_RAILING = 1.3


def steps(piece: Piece, rise: float, is_open: bool, palette: Palette) -> Model:
    """Each tread has one collider. It reaches down to the floor, unless the stairs are open underneath."""
    flight = flight_of(replace(piece, center=(0.0, 0.0), yaw=0.0), rise)
    k, before = Kit(Order(piece.category, piece.size), palette), None
    for tread in flight.treads:
        low, high, top = np.min(tread.corners, 0), np.max(tread.corners, 0), tread.height
        bottom, under = max(top - flight.riser - _WAIST, 0.0) * is_open, top - min(_BOARD, flight.riser / 2)
        k.solid((low[0], high[0]), (low[1], high[1]), (bottom, top))
        k.trim("risers", "trim", (low[0], high[0]), (low[1], high[1]), (bottom, under), 0.0005)
        if before and before.height < top:
            way = np.mean(before.corners, 0) - (low + high) / 2
            nose = _NOSING * np.sign(way) * (np.abs(way) == np.abs(way).max())
            low, high = low + np.minimum(nose, 0), high + np.maximum(nose, 0)
        k.trim("treads", "wood", (low[0], high[0]), (low[1], high[1]), (under, top), 0.004)
        before = tread
    x0, y0, x1, y1 = band(flight.head, 0, -0.004).bounds
    k.trim("risers", "trim", (x0, x1), (y0, y1), (rise - flight.riser, rise - 0.001), 0.0005)
    return k.model()


def _slope(flight: Flight, run: Opening) -> tuple[list[float], list[float]]:
    """Where along one stretch of the walking line the nosings begin and cease to rise, and their heights there."""
    spans = (([run.offsets(corner) for corner in tread.corners], tread.height) for tread in flight.treads)
    crossed = [(min(x)[0], height) for x, height in spans if min(off for _, off in x) < 0 < max(off for _, off in x)]
    nosings = [(along, height) for along, height in crossed if -1e-6 < along < run.width]
    if run.end == flight.line[-1]:
        nosings.append((run.width, flight.rise))
    (start, low), (end, high) = (nosings or crossed)[0], (nosings or crossed)[-1]
    if run.start != flight.line[0]:
        # After a turn, the slope begins on the landing, one step early.
        start, low = start - flight.going, crossed[0][1]
    return [start, end], [low, high]


def _beside(flight: Flight, right: float) -> Iterator[list[Vector]]:
    """A path at the height of the nosings for each stretch of the walking line, so far to its right."""
    runs = [Opening(*ends) for ends in pairwise(flight.line)]
    for index, run in enumerate(runs):
        first = run.offsets(runs[index - 1].at(runs[index - 1].width, right))[0] if index else _SET_BACK
        last = run.offsets(runs[index + 1].at(0, right))[0] if runs[index + 1 :] else run.width - _SET_BACK
        knots, heights = _slope(flight, run)
        places = [first, *(x for x in knots if first + 0.1 < x < last - 0.1), last]
        yield [(*run.at(x, right), float(np.interp(x, knots, heights))) for x in places]


def _on_a_wall(k: Kit, style: Style, path: list[Vector], walls: BaseGeometry) -> None:
    k.pipe("wall_rail", style.handrail, path, 0.02)
    for (a, b), share in product(pairwise(path), (0.1, 0.9)):
        x, y, z = (start + share * (end - start) for start, end in zip(a, b, strict=True))
        wall_x, wall_y = shapely.shortest_line(walls, shapely.Point(x, y)).coords[0]
        k.pipe("brackets", "metal", [(x, y, z), (wall_x, wall_y, z - 0.07)], 0.007)


def handrails(stairs: Staircase, room: str, walls: BaseGeometry, style: Style, palette: Palette) -> Thing:
    """A railing on each open side, and a bare rail along a wall. They rise above the box of the stairs."""
    k, flight = Kit(Order("railing", stairs.piece.size), palette), stairs.flight
    near_walls = walls.buffer(_BY_A_WALL)
    for side in SIDES:
        for path in _beside(flight, side * max(flight.foot.width / 2 - _SET_BACK, 0.01)):
            if near_walls.contains(shapely.LineString(path)):
                _on_a_wall(k, style, [(x, y, z + style.height) for x, y, z in path], walls)
            else:
                railing(k, style, path, sunk=flight.riser)
    name = f"{stairs.piece.id}/railing"
    return Thing(name, "railing", room, k.model(), kind="shell", label="otherstructure")


def well_paths(stairs: Staircase, onward: Sequence[Staircase]) -> list[list[Vector]]:
    """Where the railing of a well stands. It leaves the way free to the flights that go on from this storey."""
    edges = shapely.line_merge(shapely.MultiLineString(stairs.rails), directed=True)
    lines = shapely.union_all([x.offset_curve(-_SET_BACK, join_style="mitre") for x in shapely.get_parts(edges)])
    for flight in (each.flight for each in onward):
        lines -= (flight.over() - flight.over(_OVER_A_RAILING)) | band(flight.foot, 0.1, -0.1)
    return [] if lines.is_empty else list(level_paths(lines))


def way_up(stairs: Staircase) -> np.ndarray:
    """Where the feet of someone who climbs go, from free floor to free floor, as rows of x, y and height."""
    flight = stairs.flight
    foot, head = (edge.at(edge.width / 2, 0.45) for edge in (flight.foot, flight.head))
    treads = ((*np.mean(tread.corners, 0), tread.height) for tread in flight.treads)
    return np.array([(*foot, 0.0), *treads, (*head, flight.rise)]) + np.array([0, 0, stairs.base])
