"""What bounds a model's rooms: walls, chimneys and columns. RLSS has a wall of glass as a wall with windows."""

import re
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.ifc.cuts import shows_on
from rlss_env._formats.plans.ifc.levels import Levels
from rlss_env._formats.plans.ifc.model import Model, name_of, texts_of
from rlss_env._formats.plans.ifc.pieces import piece_of
from rlss_env._formats.plans.ifc.solids import Solid, box_of, long_axis
from rlss_env._formats.plans.storey import AT_WALL, MOST_PIECES, MOST_WALLS, Cut, Storey
from rlss_env._scene import Opening, edges_of

# An architect cuts a plan at this height. What starts above it is overhead, and what ends below this is underfoot.
_CUT_HEIGHT, _KERB = 1.2, 0.6
_THICKEST_GLAZING, _WIDEST_COLUMN = 0.5, 1.0
_FILLINGS = ("IfcDoor", "IfcWindow")
_GLASS = re.compile(
    r"gla[sz](?!s? ?(wool|wolle|faser|fib))|vitr|(?<!de )verre|vidrio|vetr[oa]|storefront", re.IGNORECASE
)
_NOT_GLASS = re.compile(r"solid|opaque|spandrel|(fib\w+|foam|schaum) ?glas", re.IGNORECASE)
# Panes that only a mullion divides are one window. The room may end this far from the glass, behind the mullions.
_MULLION, _REACH, _NARROWEST = 0.15, 0.45, 0.3


def _stands_on(solid: Solid, level: float) -> bool:
    return solid.bottom < level + _CUT_HEIGHT and solid.top > level + _KERB


def add_walls(model: Model, levels: Levels) -> None:
    tops: dict[float, list[float]] = {level: [] for level in levels}
    for element in model.unused(MOST_WALLS, "IfcCurtainWall"):
        with model.reading(element):
            _add_curtain_wall(model, element, levels)
    for element in model.unused(MOST_WALLS, "IfcWall", "IfcChimney"):
        with model.reading(element):
            if solid := model.whole(element, *_FILLINGS):
                for level in _add(solid, levels, _is_glass(element)):
                    tops[level].append(solid.top - level)
    for element in model.unused(MOST_PIECES, "IfcPlate"):
        with model.reading(element):
            is_part = any(x.RelatingObject.is_a("IfcElement") for x in element.Decomposes)
            if not is_part and _is_glass(element) and (solid := model.solid(element)) and not _is_flat(solid):
                model.use([element])
                _add(solid, levels, True)
    for level, storey in levels.items():
        if storey.ceiling_height is None and tops[level]:
            above = min((other - level for other in levels if other > level + 2 * _CUT_HEIGHT), default=float("inf"))
            storey.ceiling_height = min(median([x for x in tops[level] if x > _CUT_HEIGHT] or tops[level]), above)


def _is_flat(solid: Solid) -> bool:
    """Whether it lies like the glass of a roof, and covers floor."""
    return not solid.footprint().buffer(-_THICKEST_GLAZING / 2).is_empty


def _add(solid: Solid, levels: Levels, is_glazed: bool) -> list[float]:
    """Add a wall to each storey that it stands on, and return their levels."""
    found = [level for level in levels if _stands_on(solid, level)]
    for level in found:
        levels[level].walls.append(solid.footprint())
    for level in (each for each in levels if is_glazed and shows_on(solid, each)):
        levels[level].cuts += _windows_of([solid], level)
    return found


def _add_curtain_wall(model: Model, element: Any, levels: Levels) -> None:
    """Its doors and windows close the wall, and are read later like any others."""
    family = model.family(element)
    model.use(model.family(element, *_FILLINGS))
    parts = [(part, solid) for part in family if (solid := model.solid(part))]
    panels = [(x, solid) for x, solid in parts if not any(map(x.is_a, (*_FILLINGS, "IfcMember", "IfcShadingDevice")))]
    panes = [
        solid for part, solid in panels if _is_glass(part, by_default=not part.is_a("IfcWall")) and not _is_flat(solid)
    ]
    for level, storey in levels.items():
        if standing := [solid for _, solid in parts if _stands_on(solid, level)]:
            shape = _closed([solid.footprint() for solid in standing])
            # The mullions of a straight wall would leave the room's edge toothed.
            is_straight = box_of(shape, long_axis(shape))[2] < _THICKEST_GLAZING
            storey.walls.append(shapely.oriented_envelope(shape) if is_straight else shape)
        if seen := [pane for pane in panes if shows_on(pane, level)]:
            storey.cuts += _windows_of(seen, level)


def add_columns(model: Model, levels: Levels) -> None:
    """A column that stands free in a room is a piece. Any other is part of the walls."""
    walls = {level: shapely.union_all(storey.walls) for level, storey in levels.items()}
    for element in model.unused(MOST_WALLS, "IfcColumn"):
        with model.reading(element):
            if not (solid := model.whole(element)):
                continue
            for level in (each for each in levels if _stands_on(solid, each)):
                storey, piece = levels[level], piece_of("column", name_of(element), solid, level)
                is_slim = max(piece.size[:2]) <= _WIDEST_COLUMN
                is_free = not shapely.dwithin(walls[level], solid.hull, AT_WALL)
                if is_slim and is_free and _makes_way(storey, solid.hull):
                    storey.pieces.append(piece)
                else:
                    storey.walls.append(solid.footprint())


def _makes_way(storey: Storey, column: BaseGeometry) -> bool:
    """Whether the column is within a room. If that room's space was cut out round it, the hole is filled."""
    for index, area in enumerate(storey.areas):
        if shapely.Polygon(area.shape.exterior).contains(column.buffer(AT_WALL / 2)):
            holes = [ring for ring in area.shape.interiors if not column.buffer(AT_WALL).contains(ring)]
            storey.areas[index] = area._replace(shape=shapely.Polygon(area.shape.exterior, holes))
            return True
    return not storey.areas


def _is_glass(element: Any, by_default: bool = False) -> bool:
    """Whether all its materials are glass, or else whether its names say that it is."""
    from ifcopenshell.util.element import get_materials

    materials = [f"{x.Name} {getattr(x, 'Category', '')}" for x in get_materials(element) if x]
    if materials and all(_GLASS.search(x) and not _NOT_GLASS.search(x) for x in materials):
        return True
    text = " ".join(texts_of(element))
    # A wall of several layers is no pane, whatever it is called.
    return not _NOT_GLASS.search(text) and (by_default or (bool(_GLASS.search(text)) and not materials[1:]))


def _closed(shapes: Sequence[BaseGeometry]) -> BaseGeometry:
    """The shapes as one, with the joints between them filled."""
    grown = shapely.union_all(shapely.buffer(shapes, _MULLION / 2, join_style="mitre", cap_style="square"))
    return shapely.union_all([grown.buffer(-_MULLION / 2, join_style="mitre"), *shapes])


def _windows_of(panes: Sequence[Solid], level: float) -> Iterator[Cut]:
    """A window along each long side of the glass, whichever way it bends."""
    shapes = [pane.footprint() for pane in panes]
    tree = shapely.STRtree(shapes)
    for ring in shapely.get_rings(shapely.get_parts(_closed(shapes).simplify(0.02))):
        for edge in (Opening(*x) for x in edges_of(ring.coords[:-1])):
            near = tree.query(shapely.Point(edge.at(edge.width / 2)), "dwithin", _MULLION)
            if edge.width > _NARROWEST and len(near):
                yield Cut("window", edge, _REACH, min(panes[k].bottom for k in near) - level, is_inferred=True)
