"""A model's doors, windows and bare openings."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.ifc.levels import SUNK, Levels
from rlss_env._formats.plans.ifc.model import Model, setting
from rlss_env._formats.plans.ifc.solids import Solid, box_of, long_axis, middle_line
from rlss_env._formats.plans.storey import AT_WALL, MOST_WALLS, Cut, Storey
from rlss_env._geometry import Kind, line_of
from rlss_env._scene import Opening

_HIGHEST_THRESHOLD, _LOWEST_LINTEL, _PAST_WALL = 0.25, 1.7, 0.15
# A thinner opening is for a frame only, and a wall may stand this far to either side of it.
_USUAL_REACH, _FARTHEST_REACH = 0.3, 0.6
# A window lights a storey if some of it lies between these heights. A smaller hole is for a duct.
_ABOVE_FLOOR, _BELOW_CEILING, _SMALLEST_HOLE = 0.4, 2.3, 0.4
_NO_LEAF = ("SLIDING", "FOLDING", "ROLLING", "LIFTING", "REVOLVING")
_HORIZONTAL = ("IfcSlab", "IfcRoof", "IfcCovering")


def shows_on(solid: Solid, level: float) -> bool:
    return solid.top > level + _ABOVE_FLOOR and solid.bottom < level + _BELOW_CEILING


def add_cuts(model: Model, levels: Levels) -> None:
    for element in model.unused(MOST_WALLS, "IfcDoor", "IfcWindow"):
        with model.reading(element):
            _add_filling(model, element, levels)
    for opening in model.unused(MOST_WALLS, "IfcOpeningElement"):
        with model.reading(opening):
            _add_bare(model, opening, levels)


def _host_of(opening: Any) -> Any:
    return next((relation.RelatingBuildingElement for relation in opening.VoidsElements), None)


def _body_of(model: Model, host: Any) -> BaseGeometry | None:
    """The footprint of a wall, or of all the layers of one."""
    solids = [solid for solid in map(model.solid, model.family(host, "IfcDoor", "IfcWindow")) if solid] if host else []
    return shapely.union_all([solid.footprint() for solid in solids]) if solids else None


def _through(shape: BaseGeometry, wall: BaseGeometry | None) -> tuple[Opening, float]:
    """The line along the middle of the wall where the shape goes through it, and the depth there."""
    if not wall or not (inside := shape.intersection(wall)).area:
        return middle_line(shape, long_axis(shape))
    # Of the shape's two axes, that is taken along which more of the wall's faces run nearby.
    long = long_axis(shape)
    near = wall.boundary.intersection(shape.buffer(2 * _FARTHEST_REACH))
    steps = np.concatenate([np.diff(shapely.get_coordinates(line), axis=0) for line in shapely.get_parts(near)])
    axis = max((long, np.array([-long[1], long[0]])), key=lambda each: np.abs(steps @ each).sum())
    return middle_line(inside if box_of(inside, axis)[1] > box_of(shape, axis)[1] / 2 else shape, axis)


def _reach(depth: float) -> float:
    return min(max(depth / 2 + _PAST_WALL, _USUAL_REACH), _FARTHEST_REACH)


def _add_filling(model: Model, element: Any, levels: Levels) -> None:
    """A door or a window takes the size of the opening that it fills, unless it shares that with others."""
    opening = next((relation.RelatingOpeningElement for relation in element.FillsVoids), None)
    host, hole = (_host_of(opening), model.solid(opening)) if opening else (None, None)
    own = None if opening and hole and len(opening.HasFillings) == 1 else model.whole(element)
    model.use([*model.family(element), *filter(None, [opening])])
    if not (solid := own or hole or _nominal(model, element)):
        model.leave_out(element, "they have no shape")
        return
    line, depth = _through(solid.hull, wall := _body_of(model, host))
    is_flat = not wall and depth > (solid.top - solid.bottom) / 2 and depth > _USUAL_REACH + _PAST_WALL
    if is_flat or (host and any(map(host.is_a, _HORIZONTAL))):
        model.leave_out(element, "they are in a roof or a floor")
        return
    if element.is_a("IfcDoor"):
        cut, found = _hung(model, element, Cut("door", line, _reach(depth))), [levels.under(solid.bottom)]
    else:
        cut, found = Cut("window", line, _reach(depth)), [level for level in levels if shows_on(solid, level)]
    for count, level in enumerate(found or [levels.under(solid.bottom)]):
        levels[level].cuts.append(cut._replace(sill=solid.bottom - level, is_inferred=count > 0))
        _close_wall(levels[level], line, depth)


def _nominal(model: Model, element: Any) -> Solid | None:
    """A door or a window that has only its measures starts at its placement, and runs along its x axis."""
    if not (element.OverallWidth and element.OverallHeight and element.ObjectPlacement):
        return None
    rows, width, height = model.placement(element), element.OverallWidth, element.OverallHeight
    corners = np.array([[(0, 0, 0), (width, 0, 0), (width, 0, height)]]) * model.scale
    return Solid(corners @ rows[:3] + rows[3], rows[:3])


def _close_wall(storey: Storey, line: Opening, depth: float) -> None:
    """Some programs end the wall at each jamb. In a model with no spaces, the door must then close the room."""
    middle = shapely.Point(line.at(line.width / 2))
    if not storey.areas and not shapely.dwithin(storey.walls, middle, depth / 2 + 0.01).any():
        jambs = shapely.MultiLineString(
            [[line.at(x, -_USUAL_REACH), line.at(x, _USUAL_REACH)] for x in (-AT_WALL, line.width + AT_WALL)]
        )
        storey.walls.append(
            shapely.union_all([*shapely.intersection(storey.walls, jambs), line_of(line).buffer(0.01)]).convex_hull
        )


def _hung(model: Model, door: Any, cut: Cut) -> Cut:
    """A door opens towards its own y axis, and its left is as seen in that direction."""
    operation = setting(door, "OperationType")
    if any(word in operation for word in _NO_LEAF):
        return cut._replace(slides=True)
    if "SWING" not in operation or "DOUBLE_SWING" in operation or not door.ObjectPlacement:
        return cut
    x_axis, y_axis = model.placement(door)[:2, :2]
    if abs(along := float(x_axis @ cut.line.direction)) < 0.9:
        return cut
    x, z = (np.array(cut.line.at(cut.line.width / 2)) + y_axis).tolist()
    if operation.startswith("DOUBLE"):
        return cut._replace(tip=(x, z))
    return cut._replace(tip=(x, z), hinge=cut.line.start if operation.endswith("LEFT") == (along > 0) else cut.line.end)


def _add_bare(model: Model, opening: Any, levels: Levels) -> None:
    """An opening through a wall with no door or window in it is a passage, or if it is higher up a window."""
    host = _host_of(opening)
    if not (host and host.is_a("IfcWall") and (hole := model.solid(opening)) and (wall := _body_of(model, host))):
        return
    line, depth = _through(hole.hull, wall)
    if min(line.width, hole.top - hole.bottom) < _SMALLEST_HOLE:
        return
    across = shapely.LineString([line.at(line.width / 2, side) for side in (-1, 1)]).intersection(wall)
    is_filled = bool(opening.HasFillings)
    if setting(opening, "PredefinedType") == "RECESS" or (depth < 0.9 * across.length and not is_filled):
        model.leave_out(opening, "they are recesses in a wall")
        return
    model.use(relation.RelatedBuildingElement for relation in opening.HasFillings)
    for level in (each for each in levels if shows_on(hole, each)):
        is_walkable = -SUNK < hole.bottom - level < _HIGHEST_THRESHOLD and hole.top - level > _LOWEST_LINTEL
        kind: Kind = "window" if not is_walkable else "door" if is_filled else "open_edge"
        # A curtain wall, or a door that does not say so, may fill it.
        taken = shapely.MultiLineString([(cut.line.start, cut.line.end) for cut in levels[level].cuts])
        near = line_of(line).buffer(_reach(depth), cap_style="flat")
        if taken.intersection(near).length < line.width / 2:
            levels[level].cuts.append(Cut(kind, line, _reach(depth), hole.bottom - level, is_inferred=True))
