"""What a house needs in 3D and a scene does not list: taps, splashbacks and ceiling lamps."""

import math
from collections.abc import Iterator
from itertools import product

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import footprint, plan_shapes, to_plan
from rlss_env._meshes.kit import Order, divided
from rlss_env._meshes.model import Model, Part, Thing
from rlss_env._meshes.models.table import RECIPES
from rlss_env._meshes.shell.walls import upright
from rlss_env._meshes.solids import joined
from rlss_env._meshes.surfaces.palette import Palette
from rlss_env._meshes.workshop import Workshop, recipe_of
from rlss_env._scene import Opening, Piece, Room, has_tags
from substructures._catalogs import is_real, room_is

_SPLASHBACK_TOP = 1.46
_AREA_FOR_A_LAMP, _MOST_LAMPS = 18.0, 8


def taps(room: Room, workshop: Workshop) -> Iterator[Thing]:
    """A tap is a thing of its own, because it rises above the box of its basin."""
    tap = RECIPES["tap"]
    served = {piece.parent for piece in room.pieces if recipe_of(piece) is tap}
    for index, piece in enumerate(room.pieces):
        if (fitted := recipe_of(piece).tap) and index not in served and min(piece.size[:2]) > 0.2:
            (width, depth, height), share = fitted
            depth = min(depth, piece.size[1] / 2)
            model = workshop.built(tap, Order("faucet", (width, depth, height)))
            x, y = to_plan(piece, [(share * piece.size[0], (depth - piece.size[1]) / 2 + 0.02)])[0]
            position = x, y, piece.elevation + piece.size[2]
            yield Thing(f"{piece.id}/tap", "faucet", room.outline.id, model, position, piece.yaw, "fixture")


def _splashback(room: Room, piece: Piece, face: Opening) -> tuple[float, float, float] | None:
    """From where to where along a wall the unit stands against it, and how high the tiles go."""
    near = [along for along, off in map(face.offsets, footprint(piece)) if -0.01 < off < 0.06]
    if len(near) < 2 or (low := max(min(near), 0.0)) >= (high := min(max(near), face.width)) - 0.02:
        return None
    top, outline = _SPLASHBACK_TOP, room.outline
    for opening in (*outline.windows, *outline.doors, *outline.open_edges):
        (start, off), (end, _) = face.offsets(opening.start), face.offsets(opening.end)
        if abs(off) < 0.01 and start < high and end > low:
            top = min(top, getattr(opening, "sill", 0.0))
    return low, high, top


def splashbacks(room: Room, palette: Palette) -> Iterator[Thing]:
    """Tiles on the wall behind the worktops of a kitchen of our own furniture."""
    meshes, units = [], [x for x in room.pieces if has_tags(x, "worktop") and is_real(x.asset_id)]
    for face, piece in product((Opening(*edge) for edge in room.outline.edges), units):
        low, high, top = _splashback(room, piece, face) or (0.0, 0.0, 0.0)
        if top > (bottom := piece.elevation + piece.size[2] - 0.04) + 0.05:
            meshes.append(upright(Opening(face.at(low), face.at(high)), (bottom, top), 0.0015))
    if meshes:
        model = Model("splashback", (Part("splashback", palette["splashback"], joined(meshes)),))
        yield Thing(f"{room.outline.id}/splashback", "wall", room.outline.id, model, kind="shell")


def middle_of(region: BaseGeometry) -> tuple[float, float]:
    """Its centroid if that is well inside it, and else the point that is farthest from its edges."""
    line, centroid = shapely.maximum_inscribed_circle([region], 0.02)[0], region.centroid
    is_inside = region.contains(centroid) and region.boundary.distance(centroid) > 0.7 * line.length
    x, y = (centroid if is_inside else line).coords[0]
    return round(x, 4), round(y, 4)


def ceiling_lamps(room: Room, floor: BaseGeometry, ceiling: float, workshop: Workshop) -> Iterator[Thing]:
    """One lamp for each part of a long room. A balcony has none."""
    if room_is(room.outline.room_type, "outdoors"):
        return
    free = floor.difference(
        shapely.union_all(plan_shapes([x for x in room.pieces if x.elevation + x.size[2] > ceiling - 0.4]))
    )
    count, (x0, y0, x1, y1) = min(math.ceil(floor.area / _AREA_FOR_A_LAMP), _MOST_LAMPS), floor.bounds
    count = min(max(count, round(max(x1 - x0, y1 - y0) / 4)), _MOST_LAMPS)
    for span in divided((x0, x1) if x1 - x0 > y1 - y0 else (y0, y1), count):
        cell = shapely.box(span[0], y0, span[1], y1) if x1 - x0 > y1 - y0 else shapely.box(x0, span[0], x1, span[1])
        parts = [part for part in shapely.get_parts(free.intersection(cell)) if part.area > 0.2]
        if parts:
            width = 0.26 if floor.area / count < 6 else 0.38
            order = Order("ceiling_lamp", (width, width, 0.09), workshop.style("lamp"))
            position, name = (*middle_of(max(parts, key=shapely.area)), ceiling - 0.09), room.outline.id
            model = workshop.built(RECIPES["ceiling_lamp"], order)
            yield Thing(f"{name}/ceiling_lamp", "ceiling_lamp", name, model, position, kind="fixture")
