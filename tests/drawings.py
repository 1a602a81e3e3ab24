"""Rooms as DXF drawings, in the styles of several kinds of CAD user."""

import math
from itertools import pairwise

import ezdxf
import numpy as np
import shapely

from rlss_env._scene import Door, FloorPlan

UNITS = {"mm": (4, 1000), "cm": (5, 100), "m": (6, 1), "in": (1, 1 / 0.0254), "ft": (2, 1 / 0.3048)}
LAYERS = {
    "aia": ("A-WALL", "A-AREA", "A-DOOR", "A-GLAZ", "A-AREA-IDEN", "A-ANNO-DIMS"),
    "plain": ("ExteriorWalls", "Rooms", "Doors", "Windows", "Text", "Dimensions"),
    "german": ("01_Wände", "Räume", "Türen", "Fenster", "Beschriftung", "Bemaßung"),
    "french": ("MURS", "Pièces", "Menuiseries", "Menuiseries", "Textes", "Cotes"),
    "none": ("0",) * 6,
}


def write_dxf(
    path, outlines, walls="double", layers="aia", unit="mm", stated=True, blocks=False, marks=True, turn=0, shift=0
):
    """`walls` is `rooms` for closed polylines, `double`, `unjambed`, `hatch`, `both`, or `single` if rooms touch."""
    drawing = ezdxf.new("R2010", units=UNITS[unit][0] * stated)
    space, (wall, room, door, window, text, dimension) = drawing.modelspace(), LAYERS[layers]
    floors = [shapely.Polygon(x.polygon, x.holes) for x in outlines]
    floor, plan = shapely.union_all(floors), FloorPlan(tuple(outlines))
    solid = floor.buffer(0.3, join_style="mitre").difference(floor)
    lines, holes, seen = shapely.union_all(shapely.boundary(floors)), [], []
    for portal in sorted((*plan.portals, *plan.windows), key=lambda x: getattr(x.opening, "swing", "") != "in"):
        gap, deep = portal.opening, 0 if walls == "single" else portal.depth if portal.behind is not None else 0.3
        corners = [
            gap.at(0, 0.005),
            gap.at(gap.width, 0.005),
            gap.at(gap.width, -deep - 0.005),
            gap.at(0, -deep - 0.005),
        ]
        holes.append(shapely.Polygon(corners))
        if marks and portal.twin not in seen and (portal in plan.windows or isinstance(gap, Door)):
            _add_mark(drawing, gap, deep, door if isinstance(gap, Door) else window, blocks)
        seen.append(gap)
    holes = shapely.union_all(holes)
    if walls in ("rooms", "both"):
        for each in outlines:
            space.add_lwpolyline(each.polygon, close=True, dxfattribs={"layer": room})
    if walls == "hatch":
        for part in shapely.get_parts(solid.difference(holes)):
            hatch = space.add_hatch(dxfattribs={"layer": wall})
            for ring in shapely.get_rings(part):
                hatch.paths.add_polyline_path(ring.coords[:-1])
    elif walls != "rooms":
        drawn = {"single": lines.difference(holes), "unjambed": solid.boundary.difference(holes)}
        for line in shapely.get_parts(drawn.get(walls, solid.difference(holes).boundary)):
            for ends in pairwise(line.coords):
                space.add_line(*ends, dxfattribs={"layer": wall})
    for outline, each in zip(outlines, floors, strict=True):
        at, name = shapely.maximum_inscribed_circle(each).coords[0], outline.room_type.replace("_", " ")
        if blocks:
            label = space.add_mtext(rf"{{\fArial|b1;{name.title()}}}\P{each.area:.1f} m²", {"layer": text})
            label.set_location(at, attachment_point=5).dxf.char_height = 0.15
        else:
            space.add_text(name.upper(), height=0.06, dxfattribs={"layer": text, "insert": (at[0] - 0.15, at[1])})
    x0, z0, x1, z1 = floor.bounds
    space.add_line((x0, z0 - 1.8), (x1, z0 - 1.8), dxfattribs={"layer": dimension})
    space.add_lwpolyline(shapely.box(x0 - 3, z0 - 4, x1 + 3, z1 + 3).exterior.coords)
    space.add_text("Ground floor plan", height=0.2, dxfattribs={"insert": (x0, z0 - 3)})
    matrix = ezdxf.math.Matrix44
    for entity in space:
        entity.transform(matrix.z_rotate(turn) @ matrix.translate(shift, shift, 0) @ matrix.scale(UNITS[unit][1]))
    drawing.saveas(path)
    return path


def _add_mark(drawing, gap, deep, layer, as_block):
    """Drawn from the hinge along x, with the room towards y."""
    is_door, width, space = isinstance(gap, Door), gap.width, drawing.modelspace()
    block = drawing.blocks.new(
        f"{'Door' if is_door else 'Window'} {len(drawing.blocks)}" if layer != "0" else f"B{len(drawing.blocks)}"
    )
    if is_door and gap.swing != "none":
        face, side = (0, 1) if gap.swing == "in" else (-deep, -1)
        for x, way in [(0, 1)] if width < 1.2 else [(0, 1), (width, -1)]:
            leaf = width if width < 1.2 else width / 2
            start = {(1, 1): 0, (-1, 1): 90, (-1, -1): 180, (1, -1): 270}[way, side]
            block.add_arc((x, face), leaf, start, start + 90)
            block.add_lwpolyline(shapely.box(x, face, x + way * 0.04, face + side * leaf).exterior.coords)
    elif is_door:
        block.add_lwpolyline(shapely.box(0, -deep / 2 - 0.02, width, -deep / 2 + 0.02).exterior.coords)
    else:
        for y in np.linspace(0, -deep, 3) if deep else (-0.03, 0, 0.03):
            block.add_line((0, y), (width, y))
    is_mirrored = not (is_door and gap.hinge == "end")
    at, to = (gap.start, gap.end) if is_mirrored else (gap.end, gap.start)
    place = {"rotation": math.degrees(math.atan2(to[1] - at[1], to[0] - at[0])), "yscale": -1 if is_mirrored else 1}
    insert = space.add_blockref(block.name, at, dxfattribs={"layer": layer, **place})
    for entity in () if as_block else insert.explode():
        entity.dxf.layer = layer
