"""Walls, and the doors and windows in them."""

import math
import re
from collections.abc import Sequence

import shapely

from rlss_env._formats.plans.storey import Cut
from rlss_env._formats.plans.sweethome3d.document import Element
from rlss_env._formats.plans.sweethome3d.pieces import box_of, words_of
from rlss_env._geometry import band, to_plan
from rlss_env._scene import Opening, Piece

_ARC_STEP, _PAST_WALL = math.radians(12), 0.15
# What starts lower than the first is a door, even if it is a French window. The second holds if it is called a door.
_HIGHEST_THRESHOLD, _HIGHEST_STEP = 0.25, 0.7
_LOWEST_DOOR, _TALL_DOOR = 1.0, 1.8
_THICKEST_WALL, _MOST_WALLS_AT_A_CUT = 1.2, 8
# A round wall is straightened at an opening if that takes no more than this from a room.
_DEEPEST_BOW = 0.3
_DOOR = re.compile(r"door|porte|tür|tuer|puerta|porta|french|patio|slid|coulissant")
_WINDOW = re.compile(r"window|fen[eê]tre|fenster|ventana|finestra|glazing|glass wall")
_NO_LEAF = re.compile(r"slid|pocket|garage|door frame|\barch(way)?\b|coulissant|encadrement|schiebe|correder|scorrevol")


def is_round(wall: Element) -> bool:
    return 1e-3 < abs(wall.number("arcExtent", 0.0)) < math.tau


def footprint_of(wall: Element) -> shapely.Geometry:
    """A wall that joins another is lengthened to fill the corner. A round one turns clockwise by `arcExtent`."""
    line = Opening(wall.point("xStart", "yStart"), wall.point("xEnd", "yEnd"))
    half, extent = abs(wall.metres("thickness")) / 2, wall.number("arcExtent", 0.0)
    if is_round(wall):
        radius, steps = line.width / 2 / math.sin(extent / 2), math.ceil(abs(extent) / _ARC_STEP)
        turns = [extent * (step / steps - 0.5) for step in range(steps + 1)]
        rise = radius * math.cos(extent / 2)
        points = [line.at(line.width / 2 + radius * math.sin(turn), rise - radius * math.cos(turn)) for turn in turns]
        return shapely.LineString(points).buffer(half, cap_style="square", join_style="mitre")
    before, after = (half * (key in wall.attributes) for key in ("wallAtStart", "wallAtEnd"))
    return shapely.LineString([line.at(-before), line.at(line.width + after)]).buffer(half, cap_style="flat")


def is_cut(element: Element) -> bool:
    return element.tag == "doorOrWindow" or element.flag("doorOrWindow", False)


def cut_of(element: Element, rise: float) -> Cut:
    """The box includes an open leaf. The part in the wall is given as shares of it, from its back, left and top.

    `rise` is the height of the element's level above the storey's floor.
    """
    box = box_of(element)
    (width, depth, height), thickness = box.size, element.number("wallThickness", 1.0)
    front = depth * (element.number("wallDistance", 0.0) + thickness / 2 - 0.5)
    left, share = element.number("wallLeft", 0.0), element.number("wallWidth", 1.0)
    line = Opening(*(_spot(element, box, across, front) for across in (left, left + share)))
    sill = box.elevation + rise + height * (1 - element.number("wallTop", 0.0) - element.number("wallHeight", 1.0))
    cut = Cut("window", line, depth * abs(thickness) / 2 + _PAST_WALL, sill)
    words, sashes = words_of(element), sorted(element.each("sash"), key=lambda each: -each.number("width", 0.0))
    if not _is_door(words, sill, height, bool(sashes)):
        return cut
    cut = cut._replace(kind="door", slides=not sashes and _NO_LEAF.search(words) is not None)
    if not sashes:
        return cut
    # A sash's angles are anticlockwise from the right, so a negative one points to the front.
    start, end = sashes[0].number("startAngle"), sashes[0].number("endAngle")
    ahead = -round(math.sin((start + end) / 2), 2) or -round(math.sin(end), 2)
    if start == end or not ahead:
        return cut._replace(slides=True)
    hinge = _spot(element, box, sashes[0].number("xAxis"), front)
    return cut._replace(hinge=hinge, tip=_spot(element, box, 0.5, front + math.copysign(width, ahead)))


def _spot(element: Element, box: Piece, across: float, front: float) -> tuple[float, float]:
    """`across` is a share of the width, from the left on the plan. That is the right of one who faces as it does."""
    hand = 1 if element.flag("modelMirrored", False) else -1
    return to_plan(box, [(hand * box.size[0] * (across - 0.5), front)])[0]


def _is_door(words: str, sill: float, height: float, opens: bool) -> bool:
    if _DOOR.search(words) and height >= _TALL_DOOR and not re.search(r"\bfixe", words):
        return sill < _HIGHEST_STEP
    return sill < _HIGHEST_THRESHOLD and height >= _LOWEST_DOOR and (opens or not _WINDOW.search(words))


def through_its_wall(cut: Cut, walls: shapely.STRtree, are_round: Sequence[bool]) -> tuple[Cut, list[shapely.Polygon]]:
    """The cut, deep enough to reach both faces of its wall. In a round wall it also gets a straight piece of wall."""
    line, middle = cut.line, cut.line.width / 2
    near = shapely.LineString([line.at(middle, -cut.reach), line.at(middle, cut.reach)])
    across = shapely.LineString([line.at(middle, -_THICKEST_WALL), line.at(middle, _THICKEST_WALL)])
    straights = []
    for index in sorted(walls.query(near, "intersects"))[:_MOST_WALLS_AT_A_CUT]:
        low, high = _depths(line, walls.geometries[index].intersection(across))
        if are_round[index]:
            around = band(line, low - _DEEPEST_BOW, high + _DEEPEST_BOW)
            low, high = _depths(line, walls.geometries[index].intersection(around))
            straights.append(band(line, low, high))
        if high - low < _THICKEST_WALL:
            cut = cut._replace(reach=max(cut.reach, _PAST_WALL / 3 + max(-low, high)))
    return cut, straights


def _depths(line: Opening, shape: shapely.Geometry) -> tuple[float, float]:
    depths = [line.offsets(point)[1] for point in shapely.get_coordinates(shape)] or [0.0]
    return min(depths), max(depths)
