"""A scan's objects as pieces. RoomPlan has 16 categories, and attributes that tell kinds of some apart."""

import math
from collections.abc import Sequence

import shapely
from msgspec.structs import replace

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.pieces import spanning
from rlss_env._formats.plans.roomplan.items import Item, case_of
from rlss_env._geometry import box_shape, footprint
from rlss_env._scene import Piece

_KINDS = {"coffee": "coffee table", "lshaped": "corner sofa", "singleseat": "armchair", "swivel": "office chair"}
_KINDS |= {"stool": "stool", "shelf": "shelf"}
_EXTENSION = "lshapedextension"
# Storage that is higher than this is a wardrobe. A sofa that is no deeper than this has no corner.
_TALL, _STRAIGHT, _TOUCHING = 1.6, 1.25, 0.3


def pieces_of(objects: Sequence[Item], floor: float) -> list[Piece]:
    desks = {str(x.parent_identifier) for x in objects if x.parent_identifier and "swivel" in _attributes(x)}
    pieces = [_piece(item, floor, str(item.identifier) in desks) for item in objects]
    # An L-shaped sofa comes as its long side and an extension.
    sofas = [k for k, item in enumerate(objects) if "lshaped" in _attributes(item)]
    tree, joined = shapely.STRtree([box_shape(pieces[k]) for k in sofas]), set()
    for index in (k for k, item in enumerate(objects) if _EXTENSION in _attributes(item)):
        for near in tree.query_nearest(box_shape(pieces[index]), _TOUCHING)[:1]:
            sofa = pieces[sofas[near]]
            pieces[sofas[near]] = spanning(sofa, [*footprint(sofa), *footprint(pieces[index])])
            joined.add(index)
    for index in (k for k in sofas if min(pieces[k].size[:2]) <= _STRAIGHT):
        pieces[index] = replace(pieces[index], category="sofa", id="sofa")
    return [piece for index, piece in enumerate(pieces) if index not in joined]


def _attributes(item: Item) -> list[str]:
    values = item.attributes.values() if isinstance(item.attributes, dict) else item.attributes
    return [case_of(value).lower() for value in values] if isinstance(item.attributes, dict | list) else []


def _piece(item: Item, floor: float, has_office_chair: bool) -> Piece:
    (width, height, depth), category = item.dimensions, case_of(item.category)
    name = next((_KINDS[value] for value in _attributes(item) if value in _KINDS), category)
    name = "wardrobe" if name == "storage" and height > _TALL else name
    name = "desk" if name == "table" and has_office_chair and "dining" not in _attributes(item) else name
    size, yaw = (width, depth, height), math.degrees(math.atan2(item.transform[8], -item.transform[10]))
    return Piece(category_named(name, size), item.at(0), size, yaw, item.bottom - floor, id=name)
