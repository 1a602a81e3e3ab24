"""The radiators, sockets and switches that a scene does not list. Where they are depends on the room alone."""

import math
from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import box_shape, footprint, line_of, plan_shapes, to_plan
from rlss_env._meshes.kit import Order
from rlss_env._meshes.model import Thing
from rlss_env._meshes.models.table import RECIPES
from rlss_env._meshes.shell.masonry import Masonry
from rlss_env._meshes.shell.walls import faces_of
from rlss_env._meshes.solids import Vector
from rlss_env._meshes.workshop import Workshop, recipe_of
from rlss_env._scene import Opening, Piece, Room, has_tags, lies_flat
from substructures._catalogs import room_is

# A radiator leaves so wide a way past it, where a robot had one. It hangs `_GAP` from its wall, clear of the skirting.
_PASSAGE, _NO_WAY, _GAP = 0.7, 0.3, 0.014
_SWITCH, _SOCKET = (0.085, 0.014, 0.085), (0.15, 0.012, 0.08)


def _against(face: Opening, along: float, category: str, size: Vector, elevation: float, gap: float = 0.0) -> Piece:
    """The room is on the face's left."""
    dx, dz = face.direction
    return Piece(category, face.at(along, -gap - size[1] / 2), size, math.degrees(math.atan2(-dz, dx)) % 360, elevation)


def _with_front(piece: Piece, depth: float, sides: float = 0.0) -> BaseGeometry:
    """Its footprint, and the floor in front of it."""
    x, y = piece.size[0] / 2 + sides, piece.size[1] / 2
    return shapely.Polygon(to_plan(piece, [(-x, -y), (x, -y), (x, y + depth), (-x, y + depth)]))


def _nearest(faces: list[Opening], point: tuple[float, float]) -> tuple[Opening, float]:
    face = min(faces, key=lambda x: math.dist(point, x.at(min(max(x.offsets(point)[0], 0), x.width))))
    return face, face.offsets(point)[0]


def _kept_clear(room: Room, low: list[Piece]) -> Iterator[BaseGeometry]:
    """The doorways, the pieces, and the floor that their doors need. A curtain is drawn back to its two ends."""
    for way in (*room.outline.doors, *room.outline.open_edges):
        yield line_of(way).buffer(way.width if getattr(way, "swing", "") == "in" else 0.15)
    for piece in low:
        outline = _with_front(piece, 0.55 if _opens(piece) else 0.02, 0.02)
        is_curtain = recipe_of(piece) is RECIPES["curtain"]
        yield outline.difference(_with_front(piece, 1, -0.23 * piece.size[0]).buffer(0.001)) if is_curtain else outline


def _opens(piece: Piece) -> bool:
    return recipe_of(piece).family in ("cabinet", "desk", "kitchen", "plumbing") or piece.leads_to is not None


def _radiators(room: Room, faces: list[Opening], floor: BaseGeometry) -> Iterator[Piece]:
    """The widest that fits under each window, or else under one end of it, and narrows no way to under `_PASSAGE`."""
    low = [x for x in room.pieces if x.elevation < 0.8 and x.relation not in ("on", "in") and not lies_flat(x)]
    taken, shapes = list(_kept_clear(room, low)), plan_shapes(low)
    for window in (x for x in room.outline.windows if x.sill >= 0.6 and x.width >= 0.6):
        face, along = _nearest(faces, window.at(window.width / 2))
        # What stands close to the same wall leaves no way there anyhow.
        apart = shapes[[min(-face.offsets(corner)[1] for corner in footprint(x)) > _NO_WAY for x in low]]
        for share, shift in ((0.8, 0), (0.5, 0), (0.45, -0.3), (0.45, 0.3), (0.4, -0.5), (0.4, 0.5)):
            size = round(min(max(share * window.width, 0.4), 1.4), 1), 0.07, round(min(window.sill - 0.15, 0.7), 2)
            radiator = _against(face, along + shift * window.width, "radiator", size, 0.0, _GAP)
            body, way = box_shape(radiator), _with_front(radiator, _PASSAGE, 0.05)
            is_tight = shapely.dwithin(apart, body, _PASSAGE).any() or shapely.intersects(taken, body).any()
            if floor.contains(way) and not is_tight:
                taken.append(way)
                yield radiator
                break


def _plates(room: Room, faces: list[Opening]) -> Iterator[Piece]:
    """A switch beside each door's handle, and sockets along the walls, at the floor and over worktops."""
    for door in () if any(x.category == "light_switch" for x in room.pieces) else room.outline.doors:
        face, along = _nearest(faces, door.at(door.width + 0.16 if door.hinge == "start" else -0.16))
        yield _against(face, along, "light_switch", _SWITCH, 1.05)
    worktops = plan_shapes([x for x in room.pieces if recipe_of(x) is RECIPES["counter"]])
    for face in () if room_is(room.outline.room_type, "washing") else (x for x in faces if x.width > 1.5):
        for along in (0.45, face.width - 0.6)[: 1 + (face.width > 3)]:
            is_high = shapely.contains_xy(worktops, *face.at(along, -0.2)).any()
            yield _against(face, along, "socket", _SOCKET, 1.08 if is_high else 0.26, 0.002)


def _is_bare(plate: Piece, room: Room, masonry: Masonry) -> bool:
    """Whether it has solid wall behind it, and nothing in front."""
    x, y, height = (plate.size[0] / 2 + 0.05, plate.size[1] / 2 + 0.004, plate.size[2])
    near = [each for each in room.pieces if -height - 0.03 < plate.elevation - each.elevation < each.size[2] + 0.03]
    is_hidden = shapely.intersects([*plan_shapes(near), masonry.wells], _with_front(plate, 0.08, 0.02)).any()
    return not is_hidden and masonry.solid.contains(shapely.LineString(to_plan(plate, [(-x, -y), (x, -y)])))


def services(room: Room, floor: BaseGeometry, masonry: Masonry, workshop: Workshop) -> Iterator[Thing]:
    if room_is(room.outline.room_type, "outdoors") or not (faces := list(faces_of(floor))):
        return
    is_heated = any(has_tags(x, "heater") for x in room.pieces)
    radiators = [] if is_heated else list(_radiators(room, faces, floor.difference(masonry.wells)))
    for each in (*radiators, *(x for x in _plates(room, faces) if _is_bare(x, room, masonry))):
        model = workshop.built(RECIPES[each.category], Order(each.category, each.size, workshop.style("radiator")))
        # A plate is too flat to be in anything's way.
        model = model if each in radiators else replace(model, colliders=())
        name, position = room.outline.id, (*each.center, each.elevation)
        yield Thing(f"{name}/{each.category}", each.category, name, model, position, each.yaw, "fixture")
