"""A model's spaces as the floors of rooms."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._formats.plans.ifc.levels import Levels
from rlss_env._formats.plans.ifc.model import Model, setting, type_of
from rlss_env._formats.plans.ifc.solids import long_axis, middle_line
from rlss_env._formats.plans.names import type_named
from rlss_env._formats.plans.rooms import SMALLEST_ROOM
from rlss_env._formats.plans.storey import AT_WALL, MOST_ROOMS, Area, Cut, check_count
from rlss_env._geometry import polygons_in

# Names of spaces that measure a whole storey or flat.
_GROSS = re.compile(r"\b(gross|gfa|gea|gia|bgf|brutto\w*|bvo|shob)\b", re.IGNORECASE)
_MEASURES = "they measure an area that holds rooms"


class Space(NamedTuple):
    """`height` is None if it is drawn only in plan."""

    element: Any
    shape: BaseGeometry
    bottom: float
    height: float | None


def spaces_of(model: Model) -> Iterator[Space]:
    """The spaces that have a body or an outline."""
    for element in model.unused(MOST_ROOMS, "IfcSpace"):
        with model.reading(element):
            if setting(element, "PredefinedType") == "GFA" or _GROSS.search(_name(element)):
                model.leave_out(element, _MEASURES)
            elif solid := model.solid(element):
                height = solid.top - solid.bottom
                yield Space(element, solid.footprint(), solid.bottom, height if height > AT_WALL else None)
            elif (edges := model.outline(element)) is not None:
                shape = shapely.build_area(shapely.union_all(shapely.linestrings(edges[..., :2]), grid_size=1e-5))
                yield from [Space(element, shape, float(edges[..., 2].min()), None)] if shape.area else []


def _name(space: Any) -> str:
    """Its names, or else whatever other text says what kind of room it is."""
    name = f"{space.LongName or ''} {space.Name or ''}"
    others = (space.ObjectType, space.Description, getattr(type_of(space), "Name", None))
    return next((x for x in (name, *others) if isinstance(x, str) and type_named([x])), name)


def add_spaces(model: Model, spaces: Sequence[Space], levels: Levels) -> None:
    """A space that is mostly covered by smaller ones is a zone, such as a flat. Any other gives way to them."""
    for level, storey in levels.items():
        own = [space for space in spaces if levels.near(space.bottom) == level]
        check_count("rooms", len(own), 2 * MOST_ROOMS, "a storey")
        kept: dict[int, Space] = {}
        for index, space in sorted(enumerate(own), key=lambda each: round(each[1].shape.area, 2)):
            model.use([space.element])
            with model.reading(space.element):
                smaller = [x.shape for x in kept.values() if x.shape.intersection(space.shape).area > AT_WALL]
                rest = space.shape.difference(shapely.union_all(smaller)) if smaller else space.shape
                if rest.area < space.shape.area / 2:
                    model.leave_out(space.element, _MEASURES)
                else:
                    kept[index] = space._replace(shape=rest)
        rooms = [kept[index] for index in sorted(kept)]
        storey.areas = [area for room in rooms for area in _areas(room)]
        storey.cuts += _virtual_boundaries(model, rooms)
        if heights := [space.height for space in rooms if space.height]:
            storey.ceiling_height = float(np.median(heights))
    for element in model.unused(MOST_ROOMS, "IfcSpace"):
        with model.reading(element):
            _add_label(model, element, levels)


def _areas(space: Space) -> Iterator[Area]:
    """A space may be in several parts, of which each is a room."""
    for rank, part in enumerate(sorted(polygons_in(space.shape), key=lambda each: -each.area)):
        if not rank or part.area >= SMALLEST_ROOM:
            yield Area(part, str(space.element.Name or space.element.LongName or ""), _name(space.element))


def _virtual_boundaries(model: Model, rooms: Sequence[Space]) -> Iterator[Cut]:
    """Two spaces that share a virtual element are open to each other. A model without walls has no other sign of it."""
    virtual: list[set[int]] = [set() for _ in rooms]
    for room, ids in zip(rooms, virtual, strict=True):
        with model.reading(room.element):
            elements = (boundary.RelatedBuildingElement for boundary in room.element.BoundedBy)
            ids.update(x.id() for x in elements if x and x.is_a("IfcVirtualElement"))
    for (one, ids), (other, other_ids) in combinations(zip(rooms, virtual, strict=True), 2):
        if ids & other_ids:
            border = shapely.line_merge(one.shape.boundary.intersection(other.shape.buffer(0.01, join_style="mitre")))
            for line in (x for x in shapely.get_parts(border) if x.length):
                yield Cut("open_edge", middle_line(line, long_axis(line))[0], AT_WALL, is_inferred=True)


def _add_label(model: Model, space: Any, levels: Levels) -> None:
    """A space with no shape names the room that its contents or its walls are in, or else where it is placed."""
    bounding = [boundary.RelatedBuildingElement for boundary in space.BoundedBy]
    held = [element for relation in space.ContainsElements for element in relation.RelatedElements]
    solids = [solid for x in held or bounding if x and not x.is_a("IfcSlab") and (solid := model.solid(x))]
    if solids:
        x, z = np.mean([solid.hull.centroid.coords[0] for solid in solids], axis=0)
        height = float(np.median([solid.bottom for solid in solids]))
    else:
        x, z, height = model.placement(space)[3]
    levels[levels.under(height)].labels.append(((float(x), float(z)), _name(space).strip()))
    model.leave_out(space, "they are spaces with no shape, whose rooms are taken from the walls")
