"""The pieces of a house file's rooms. Boxes come from `objects` and THOR's sizes, not the record."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._formats.thor.resting import shift_of
from rlss_env._formats.thor.schema import HouseFile, ObjectEntry, RoomRecord, Rotation, walk_objects
from rlss_env._geometry import Relations
from rlss_env._scene import GIVEN, Outline, Piece, stands_on_floor
from substructures._catalogs import Asset, category_of, load_catalog, thor_assets

Size = tuple[float, float, float]


class Item(NamedTuple):
    """A piece whose parent is still named by its JSON path. A `foreign` one was not placed by RLSS."""

    path: str
    piece: Piece
    parent: str | None
    foreign: bool


def read_items(
    house: HouseFile, outlines: Sequence[Outline], records: dict[int, tuple[str, RoomRecord]]
) -> list[list[Item]]:
    """For each outline its items, parents first. `records` maps an outline's index to a path and a record.

    An object whose asset is neither THOR's nor in the record is left out, as THOR leaves it out.
    """
    assets = house.assets
    known = [visit for visit in walk_objects(house.objects) if visit[1].asset_id in assets]
    by_id = {entry.id: (path, entry, parent) for path, entry, parent in known}
    rooms: list[list[Item]] = [[] for _ in outlines]
    for index, (path, record) in records.items():
        rooms[index] = _recorded_items(path, record, by_id, assets)
    room_of: dict[str | None, int] = {item.path: k for k, items in enumerate(rooms) for item in items}
    foreign = [visit for visit in known if visit[0] not in room_of]
    if not (foreign and outlines):
        return rooms
    floors = [shapely.Polygon(outline.polygon) for outline in outlines]
    defined = {name: entry for _, record in records.values() for name, entry in record.catalog.items()}
    for path, entry, parent in foreign:
        asset = assets[entry.asset_id]
        if entry.asset_id in thor_assets():
            piece = _piece(entry, category_of(entry.asset_id), asset)
        else:
            piece = replace(_piece(entry, asset.type, asset), definition=defined.get(asset.type))
        if parent in room_of:
            room_of[path], piece = room_of[parent], replace(piece, relation="on")
        else:
            room_of[path] = int(np.argmin(shapely.distance(floors, shapely.Point(piece.center))))
        rooms[room_of[path]].append(Item(path, _lowered(piece, shift_of(piece)), parent, foreign=True))
    return [_tuck_seats(items) for items in rooms]


def link(items: Sequence[Item]) -> tuple[Piece, ...]:
    """The pieces, with parents as indices. One whose parent is gone, or comes later, stands alone."""
    indices: dict[str | None, int] = {}
    pieces = []
    for index, item in enumerate(items):
        parent = indices.get(item.parent)
        pieces.append(replace(item.piece, parent=parent, relation=None if parent is None else item.piece.relation))
        indices[item.path] = index
    return tuple(pieces)


def _recorded_items(
    path: str,
    record: RoomRecord,
    by_id: dict[str | None, tuple[str, ObjectEntry, str | None]],
    assets: Mapping[str, Asset],
) -> list[Item]:
    items = []
    paths: dict[str | None, str] = {}
    for index, listed in enumerate(record.pieces):
        if listed.id in by_id:
            place, entry, support = by_id[listed.id]
            piece = _piece(entry, listed.category, assets[entry.asset_id])
            piece = _lowered(piece, listed.shift)
        elif box := listed.box:
            place, support = f"{path}.pieces[{index}]", None
            piece = Piece(listed.category, box.center, box.size, box.yaw, box.elevation, box.asset_id)
        else:
            continue
        parent, relation = (paths.get(listed.parent), listed.relation) if listed.parent else (support, "on")
        piece = replace(
            piece,
            relation=relation if parent else None,
            substructure=listed.substructure,
            definition=record.catalog.get(listed.category),
        )
        items.append(Item(place, piece, parent, foreign=piece.substructure == GIVEN))
        paths[listed.id] = place
    return items


def _piece(entry: ObjectEntry, category: str, asset: Asset) -> Piece:
    yaw, size = _upright_box(entry.rotation, asset.size)
    at, tint = entry.position, entry.material.color if entry.material else None
    return Piece(
        category,
        (at.x, at.z),
        size,
        yaw,
        # THOR's sizes are kept to 0.01 mm, so this brings a floor piece back to exactly 0.
        elevation=round(at.y - size[2] / 2, 5) + 0.0,
        asset_id=entry.asset_id,
        color=(tint.r, tint.g, tint.b) if tint else None,
        is_on=entry.is_on,
        is_dirty=entry.is_dirty,
        openness=entry.openness,
    )


def _lowered(piece: Piece, shift: float) -> Piece:
    return replace(piece, elevation=round(piece.elevation - shift, 5) + 0.0) if shift else piece


def _upright_box(rotation: Rotation, size: Size) -> tuple[float, Size]:
    """The yaw, and the size of the upright box around an asset that may be tilted."""
    if rotation.x == rotation.z == 0 and rotation.y is not None:
        return rotation.y, size
    axes = np.eye(3)
    for axis, degrees in rotation.turns:
        axes = _turned(axes, (axis.x, axis.y, axis.z), degrees)
    yaw = math.degrees(math.atan2(axes[2, 0], axes[2, 2])) % 360
    width, height, depth = np.array([size[0], size[2], size[1]]) @ np.abs(_turned(axes, (0, 1, 0), -yaw))
    return yaw, (float(width), float(depth), float(height))


def _turned(vectors: np.ndarray, axis: Size, degrees: float) -> np.ndarray:
    """Each row turned about the axis."""
    from rlss_env._meshes import rotation

    length = math.hypot(*axis)
    return vectors @ rotation([each / length for each in axis], degrees).T if length else vectors


def _has_role(item: Item, role: str) -> bool:
    category = item.piece.definition or load_catalog().categories.get(item.piece.category)
    return category is not None and category.role == role and stands_on_floor(item.piece)


def _tuck_seats(items: list[Item]) -> list[Item]:
    """A foreign seat that overlaps a table becomes its child, and moves to the end with all that is on it."""
    relations = Relations([item.piece for item in items])
    tables = [index for index, item in enumerate(items) if _has_role(item, "table")]
    staying = []
    moved: dict[str | None, Item] = {}
    for index, item in enumerate(items):
        if item.foreign and _has_role(item, "seat") and (table := relations.table(index, tables)) is not None:
            moved[item.path] = item._replace(piece=replace(item.piece, relation="tucked"), parent=items[table].path)
        elif item.parent in moved:
            moved[item.path] = item
        else:
            staying.append(item)
    return [*staying, *moved.values()]
