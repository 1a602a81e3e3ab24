"""The surfaces, objects and sections of a scan, and its objects as pieces.

RoomPlan has 16 categories of object, and attributes that tell kinds of some apart.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import shapely
from msgspec import Meta, Struct
from msgspec.structs import replace

from rlss_env._formats.plans.names import category_named
from rlss_env._formats.plans.pieces import spanning
from rlss_env._formats.plans.storey import MOST_PIECES, MOST_WALLS, STOREYS_AT_THE_LIMIT, check_count
from rlss_env._geometry import FARTHEST, box_shape, footprint
from rlss_env._scene import Opening, Piece, Point
from substructures._files import InputError, convert, errors_at

_Number = Annotated[float, Meta(ge=-FARTHEST, le=FARTHEST)]
_Length = Annotated[float, Meta(ge=0, le=1000)]
_Vector = tuple[_Number, _Number, _Number]
_KEYS = ("walls", "floors", "doors", "windows", "openings", "objects", "sections")
_MOST_NAMED = 3
_KINDS = {"coffee": "coffee table", "lshaped": "corner sofa", "singleseat": "armchair", "swivel": "office chair"}
_KINDS |= {"stool": "stool", "shelf": "shelf"}
_EXTENSION = "lshapedextension"
# Storage that is higher than this is a wardrobe. A sofa that is no deeper than this has no corner.
_TALL, _STRAIGHT, _TOUCHING = 1.6, 1.25, 0.3


class Item(Struct, rename="camel"):
    """A transform is stored by columns: the first runs along the width, and the last is the centre."""

    dimensions: tuple[_Length, _Length, _Length]
    transform: Annotated[list[Any], Meta(min_length=4, max_length=16)]
    identifier: Any = None
    parent_identifier: Any = None
    category: Any = None
    attributes: Any = None
    curve: Any = None
    polygon_corners: Annotated[list[_Vector], Meta(max_length=MOST_WALLS)] | None = None
    story: _Number | None = None

    def at(self, x: float, y: float = 0.0, z: float = 0.0) -> Point:
        """A point of its own frame, on the plan."""
        t = self.transform
        return t[0] * x + t[4] * y + t[8] * z + t[12], -(t[2] * x + t[6] * y + t[10] * z + t[14])

    @property
    def line(self) -> Opening:
        return Opening(self.at(-self.dimensions[0] / 2), self.at(self.dimensions[0] / 2))

    @property
    def bottom(self) -> float:
        return float(self.transform[13] - abs(self.transform[5]) * self.dimensions[1] / 2)


class _Section(Struct):
    center: _Vector
    label: Any = ""
    story: _Number | None = None


# The lists of a scan by their keys. A section is an item with no size, and its label is its category.
Scan = dict[str, list[Item]]


def case_of(value: Any) -> str:
    """The name of a Swift enum's case, which is written as a string or as an object with one key."""
    return str(next(iter(value), "") if isinstance(value, dict) else value or "")


def _is_captured(data: Any) -> bool:
    if not isinstance(data, dict) or not isinstance(data.get("walls"), list):
        return False
    firsts = [x for key in _KEYS if isinstance(data.get(key), list) for x in data[key][: _MOST_NAMED + 1]]
    return "coreModel" in data or any(isinstance(x, dict) and {"transform", "dimensions"} & x.keys() for x in firsts)


def _rooms_in(data: Any) -> list[Any]:
    """The captured rooms of a structure or of a list. An app may also keep its one room under a key of its own."""
    if isinstance(data, dict) and not isinstance(data.get("rooms"), list):
        return [each for each in data.values() if _is_captured(each)]
    rooms = data["rooms"] if isinstance(data, dict) else data
    return list(filter(_is_captured, rooms)) if isinstance(rooms, list) else []


def is_scan(data: Any) -> bool:
    return _is_captured(data) or bool(_rooms_in(data))


def read_items(data: Any, path: Path, notes: list[str]) -> Scan:
    """A structure has each list twice, merged and room by room. The merged one is read unless it is empty."""
    scan: Scan = defaultdict(list)
    faults: list[InputError] = []
    rooms = _rooms_in(data)
    for key in _KEYS:
        is_merged = isinstance(data, dict) and bool(data.get(key))
        holders = [("", data)] if is_merged else [(f"rooms[{k}].", room) for k, room in enumerate(rooms)]
        lists = [(f"{at}{key}", x, convert(x.get(key) or [], list[Any], path, f"{at}{key}")) for at, x in holders]
        with errors_at(path):
            limit = MOST_PIECES if key == "objects" else MOST_WALLS
            check_count(key, sum(len(entries) for *_, entries in lists), STOREYS_AT_THE_LIMIT * limit)
        for place, holder, entries in lists:
            story = holder["story"] if isinstance(holder.get("story"), int | float) else 0
            for index, entry in enumerate(entries):
                try:
                    item = (_section if key == "sections" else _item)(entry, path, f"{place}[{index}]")
                except InputError as error:
                    faults.append(error)
                    continue
                item.story = story if item.story is None else item.story
                scan[key].append(item)
    if faults and not (scan["walls"] or scan["floors"]):
        raise faults[0]
    notes += [f"{fault} It is left out." for fault in faults[:_MOST_NAMED]]
    if faults[_MOST_NAMED:]:
        notes.append(f"{path}: {len(faults) - _MOST_NAMED:,} more damaged entries are left out.")
    return scan


def _item(entry: Any, path: Path, place: str) -> Item:
    item = convert(entry, Item, path, place)
    flat = [x for column in item.transform for x in (column if isinstance(column, list) else [column])]
    sixteen = Annotated[list[_Number], Meta(min_length=16, max_length=16)]
    item.transform = t = convert(flat, sixteen, path, f"{place}.transform")
    if max(map(abs, (*t[0:3], *t[4:7], *t[8:11]))) > 2 or not any(t[0:3]):
        raise InputError(f"{path}: {place}.transform is no rotation. Export the scan again.")
    return item


def _section(entry: Any, path: Path, place: str) -> Item:
    section = convert(entry, _Section, path, place)
    transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, *section.center, 1]
    return Item((0, 0, 0), transform, category=case_of(section.label), story=section.story)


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
