"""Furniture: its box on the plan, and what it is."""

import math
import re
from collections.abc import Sequence

from msgspec.structs import replace

from rlss_env._formats.plans.names import OTHER, category_named
from rlss_env._formats.plans.sweethome3d.document import Element
from rlss_env._geometry import footprint, spanning
from rlss_env._scene import Piece, has_tags
from substructures._files import canonical

PIECES = ("pieceOfFurniture", "light", "shelfUnit")
_SIDES = ("width", "depth", "height")
# Models of the default catalog whose names say something else to us.
_MEANT = {"eTeks#sink": "kitchen sink", "eTeks#frame": "picture"}
_SOURCE = re.compile(r"light source|light panel|source (de )?lumi|lichtquelle|fuente de luz|sorgente (di )?lu")
_LAMP = re.compile(r"light|lamp|lumi|leuchte|licht|luz|luce")
_RAILING = re.compile(r"rail|banister|balustr|rampe|geländer|barandilla|ringhiera")
# What is this near to the floor or the ceiling touches it, and what starts above `_HUNG` hangs.
_TOUCH, _HUNG = 0.15, 1.2
_THICKEST_COLUMN, _THINNEST_COLUMN, _NARROWEST_STAIRS = 0.8, 0.08, 0.45


def _spaced(text: str) -> str:
    return canonical(text[:200]).replace("_", " ")


def _model(element: Element) -> str:
    """A catalog id, such as `eTeks#cooker`, is a maker and a name. That is mostly English, in any language."""
    id = element.attributes.get("catalogId", "")
    return _MEANT.get(id) or _spaced(id.rpartition("#")[2])


def words_of(element: Element) -> str:
    return f"{_spaced(element.name)}, {_model(element)}"


def is_light_source(element: Element) -> bool:
    """Whether it only lights photographs, and has no body."""
    return element.tag == "light" and _SOURCE.search(words_of(element)) is not None


def has_cut_out(element: Element) -> bool:
    return bool(element.attributes.get("staircaseCutOutShape"))


def box_of(element: Element) -> Piece:
    """The upright box around a piece, which may be pitched or rolled."""
    width, depth, height = (abs(element.metres(key)) for key in _SIDES)
    if any(f"{key}InPlan" in element.attributes for key in _SIDES):
        width, depth, height = (abs(element.metres(f"{key}InPlan", element.number(key))) for key in _SIDES)
    else:
        depth, height = _around(depth, height, element.number("pitch", 0.0))
        width, height = _around(width, height, element.number("roll", 0.0))
    yaw = 180 + math.degrees(element.number("angle", 0.0))
    return Piece(OTHER, element.point(), (width, depth, height), yaw, element.metres("elevation", 0.0), id=element.name)


def _around(first: float, second: float, turn: float) -> tuple[float, float]:
    cos, sin = abs(math.cos(turn)), abs(math.sin(turn))
    return first * cos + second * sin, first * sin + second * cos


def as_one_piece(group: Element, members: Sequence[Element]) -> Element | None:
    """A group as one piece, if it was built from plain shapes and is named for what they make."""
    boxes = [box_of(member) for member in members]
    frame = replace(boxes[0], yaw=180 + math.degrees(group.number("angle", 0.0)))
    whole = spanning(frame, (corner for box in boxes for corner in footprint(box)))
    bottom, top = min(box.elevation for box in boxes), max(box.elevation + box.size[2] for box in boxes)
    (x, z), size = whole.center, (*whole.size[:2], top - bottom)
    parts = (replace(box, category=_named(member, box)) for member, box in zip(members, boxes, strict=True))
    has_furniture = any(x.category != OTHER and not has_tags(x, "small") for x in parts)
    if has_furniture or category_named(group.name, size) == OTHER:
        return None
    lengths = dict(zip((*_SIDES, "x", "y", "elevation"), (*size, x, -z, bottom), strict=True))
    return group._replace(tag=PIECES[0], attributes=group.attributes | {k: str(100 * v) for k, v in lengths.items()})


def _named(element: Element, box: Piece) -> str:
    """The user's name counts before the model's, unless that says the same and more."""
    name, model = _spaced(element.name), _model(element)
    texts = (model, name) if set(name.split()) <= set(model.split()) else (name, model)
    return next((found for text in texts if (found := category_named(text, box.size)) != OTHER), OTHER)


def piece_of(element: Element, rise: float, ceiling: float) -> Piece:
    """`rise` is the height of the element's level above the storey's floor."""
    box = box_of(element)
    piece = replace(box, category=_named(element, box), elevation=box.elevation + rise)
    if (meant := _by_its_kind(element, piece, ceiling)) is not None:
        piece = replace(piece, category=category_named(meant, piece.size))
    return piece


def _by_its_kind(element: Element, piece: Piece, ceiling: float) -> str | None:
    """What to call a piece whose element or place says more than its name."""
    (*sides, height), words = piece.size, words_of(element)
    is_unknown, stands = piece.category == OTHER, piece.elevation < _TOUCH
    reaches_up = piece.elevation + height > ceiling - _TOUCH
    if has_cut_out(element) and is_unknown and min(sides) >= _NARROWEST_STAIRS and height > _HUNG:
        return "stairs"
    if has_tags(piece, "built_in") and _RAILING.search(words) and min(sides) < _NARROWEST_STAIRS:
        return ""
    if has_tags(piece, "lamp") or (element.tag == "light" and (is_unknown or _LAMP.search(_spaced(element.name)))):
        if piece.elevation > _HUNG and (reaches_up or is_unknown or not has_tags(piece, "lamp")):
            return "ceiling lamp" if reaches_up else ""
        return None if has_tags(piece, "lamp") else "lamp"
    is_shelves = has_tags(piece, "shelves") or (is_unknown and element.tag == "shelfUnit")
    if piece.elevation > _HUNG and (is_shelves or has_tags(piece, "storage")):
        return "wall shelf" if is_shelves else "wall cabinet"
    if is_unknown and is_shelves:
        return "shelving"
    is_slender = min(sides) >= _THINNEST_COLUMN and max(sides) <= _THICKEST_COLUMN
    is_shape = re.search(r"\b(box|cylinder|post)\b", words) is not None
    return "column" if is_unknown and is_shape and is_slender and stands and reaches_up else None
