"""The nearest place at which a piece breaks no hard constraint."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._formats import validate
from rlss_env._geometry import before_edge, floor_of, obstructs, plan_shapes, strip
from rlss_env._home import House
from rlss_env._scene import HIGHEST_FOOT, Piece, Room, has_tags

_STEP, _FARTHEST, _OFF_THE_WALL = 0.05, 4.0, 0.015
# A quarter turn counts as this many metres.
_TURNING = 0.4
# So many places are checked in full. Those this near to one that failed are passed over, and later those further off.
_MOST_CHECKED, _ALIKE, _GROWTH = 80, 0.06, 0.004


def nearest_legal(house: House, id: str, together: bool) -> Piece | None:
    """It is legal if the house then has no error that it would not have without the piece."""
    house, room = house.with_ids(), house.room_of(id)
    [piece] = (each for each in room.pieces if each.id == id)
    moving = {each.id for each in house.group(id, together=together)}
    excused = _errors(house.remove(id), moving)
    if not _errors(house, set()) - excused:
        return piece
    failed: list[Piece] = []
    for place in _places(room, piece, moving):
        near = _ALIKE + _GROWTH * len(failed)
        if any(each.yaw == place.yaw and math.dist(each.center, place.center) < near for each in failed):
            continue
        if not _errors(house.move(id, place.center, yaw=place.yaw, together=together), set()) - excused:
            return place
        failed.append(place)
        if len(failed) == _MOST_CHECKED:
            break
    return None


def _errors(house: House, apart_from: set[str | None]) -> set[tuple[str, str | None, tuple[str, ...]]]:
    errors = (x for x in validate(house) if x.severity == "error" and apart_from.isdisjoint(x.pieces))
    return {(x.rule, x.room, x.pieces) for x in errors}


def _places(room: Room, piece: Piece, moving: set[str | None]) -> Iterator[Piece]:
    """Poses in its room that are clear of the walls, the doorways and the other pieces, the nearest first."""
    floor, (x, z) = floor_of(room.outline), piece.center
    steps = np.arange(-_FARTHEST, _FARTHEST + _STEP / 2, _STEP)
    xs, zs = (each.ravel() for each in np.meshgrid(x + steps, z + steps))
    is_inside = shapely.contains_xy(floor, xs, zs) & (piece.elevation <= HIGHEST_FOOT)
    poses = [np.column_stack([xs, zs, np.full(len(xs), piece.yaw)])[is_inside]]
    for wall in (before_edge(*edge) for edge in room.outline.faces):
        slack, yaw = wall.half_width - piece.size[0] / 2 - _OFF_THE_WALL, wall.yaw
        along = [*np.arange(-slack, slack, _STEP), slack, np.clip(wall.local(piece.center)[0], -slack, slack)]
        found = [(*wall.at(each, piece.size[1] / 2 + _OFF_THE_WALL), round(yaw, 6) % 360) for each in along]
        poses += [np.array(found)] if slack >= 0 else []
    xs, zs, yaws = np.concatenate(poses).round(4).T
    sin, cos = np.sin(np.radians(yaws))[:, None], np.cos(np.radians(yaws))[:, None]
    right, ahead = np.array([[-1, 1, 1, -1], [-1, -1, 1, 1]]) * (np.array(piece.size[:2])[:, None] / 2 - 0.001)
    shapes = shapely.polygons(
        np.stack([xs[:, None] + right * cos + ahead * sin, zs[:, None] - right * sin + ahead * cos], -1)
    )
    top = piece.elevation + piece.size[2]
    level = (x for x in room.pieces if x.elevation < top and x.elevation + x.size[2] > piece.elevation)
    # A seat may be under its table.
    solid = [x for x in level if x.id not in moving and obstructs(x) and not _may_overlap(x, piece)]
    taken = shapely.union_all([*plan_shapes(solid), *(shapely.Polygon(strip(x, 0.3)) for x in room.outline.doors)])
    shapely.prepare([floor, taken])
    costs = np.hypot(xs - x, zs - z) + _TURNING * np.abs((yaws - piece.yaw + 180) % 360 - 180) / 90
    is_free = shapely.covers(floor, shapes) & ~shapely.intersects(taken, shapes)
    for index in np.flatnonzero(is_free)[np.argsort(costs[is_free].round(6), kind="stable")]:
        yield replace(piece, center=(float(xs[index]), float(zs[index])), yaw=float(yaws[index]))


def _may_overlap(other: Piece, piece: Piece) -> bool:
    return has_tags(piece, "seat") and not has_tags(piece, "lounge") and has_tags(other, "table")
