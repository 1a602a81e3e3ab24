"""Doors and windows, in the openings of the masonry."""

import math

import shapely
from msgspec.structs import replace
from shapely.geometry.base import BaseGeometry

from rlss_env._geometry import plan_shapes
from rlss_env._home import House
from rlss_env._meshes.kit import SIDES, Kit, Order, around, border, divided, inset
from rlss_env._meshes.model import Thing
from rlss_env._meshes.shell.masonry import Cut, Masonry
from rlss_env._meshes.solids import Span
from rlss_env._meshes.surfaces.palette import Palette
from rlss_env._scene import Door, Window, door_leaves, lies_flat

_LINING, _LEAF, _GAP = 0.04, 0.036, 0.004
# How far a frame stands out from its wall, and its least depth.
_PROUD, _SHALLOWEST = 0.012, 0.07
_WIDEST_SOLID = 1.3
# How far a lever stands out, its length and its radius. It must clear a wall that meets the frame.
_STANDOFF, _LEVER, _BAR = 0.034, 0.11, 0.008
_ANGLES = range(5, 91, 5)


def _glazed(k: Kit, xs: Span, ys: Span, zs: Span, bar: float) -> None:
    k.solid(xs, ys, zs)
    k.trim("glass", "glass", inset(xs, bar / 2), around(sum(ys) / 2, 0.006), inset(zs, bar / 2), 0.0005)
    for across, up in border((xs, zs), (inset(xs, bar), inset(zs, bar))):
        k.trim("frame", "trim", across, ys, up)


def _window(k: Kit) -> None:
    ys = around(-0.4 * max(k.y - 0.03, 0), 0.05)
    panes, bar = list(divided(k.xs, max(1, round(k.w / 0.75)))), min(0.045, k.w / 5, k.h / 5)
    for xs in panes:
        _glazed(k, xs, ys, (0, k.h), bar)
    k.trim(
        "handles", "steel", around(panes[0][1] - bar / 2, 0.016), (ys[1], ys[1] + 0.025), around(k.h / 2, 0.11), 0.005
    )
    k.trim("sill", "trim", k.xs, (ys[1], k.y + 0.003), (0, 0.02))


def _frame(k: Kit) -> None:
    for side in SIDES:
        k.box("frame", "trim", (side * k.x, side * (k.x - _LINING)), k.ys, (0, k.h))
    k.box("frame", "trim", inset(k.xs, _LINING), k.ys, (k.h - _LINING, k.h))


def _leaf(k: Kit, hinge: float, tip: float, is_glazed: bool, is_front: bool) -> None:
    xs, ys, zs = (min(hinge, tip), max(hinge, tip)), (k.y - _LEAF, k.y), (0.012, k.h - _LINING - _GAP)
    look = "dark_wood" if is_front else "wood" if k.style == 2 else "trim"
    if is_glazed:
        _glazed(k, xs, ys, zs, 0.08)
    else:
        k.box("leaf", look, xs, ys, zs)
    for up in ((0.2, 0.4 * k.h), (0.46 * k.h, k.h - 0.2)) if k.style < 2 and not is_glazed else ():
        for across in divided(inset(xs, 0.07), 1 + k.style, 0.08):
            k.trim("panels", look, across, inset(ys, -0.006), up, 0.006)
    x, inward, z = tip + math.copysign(0.06, hinge - tip), math.copysign(_LEVER, hinge - tip), k.h / 2
    for y, out in ((ys[1], _STANDOFF), (ys[0], -_STANDOFF)):
        lever = [(x, y, z), (x, y + 0.85 * out, z), (x + 0.15 * inward, y + out, z), (x + inward, y + out, z)]
        k.pipe("handles", "metal", lever, _BAR)
        k.solid(around(x, 2 * _BAR), (y, y + out), around(z, 2 * _BAR))
        k.solid((x, x + inward), around(y + out, 2 * _BAR), around(z, 2 * _BAR))
        k.as_handle()


def _widest_angle(place: Thing, front: float, hinge: float, tip: float, blocked: list[BaseGeometry]) -> int:
    """How far a leaf opens before it meets something. Where it then stands is added to `blocked`."""
    side, length, widest, shape = math.copysign(1, tip - hinge), abs(tip - hinge) + 0.005, 0, None
    # The leaf, and the lever that goes before it.
    outer, inner, ahead = length - 0.05, max(length - 0.07 - _LEVER, 0.1), _STANDOFF + _BAR + 0.001
    corners = [(0.1, 0.002), (inner, 0.002), (inner, ahead), (outer, ahead), (length, 0.002)]
    corners += [(length, -_LEAF - 0.002), (0.1, -_LEAF - 0.002)]
    for angle in _ANGLES:
        sin, cos = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        local = [(hinge + side * (a * cos - b * sin), front + a * sin + b * cos, 0.0) for a, b in corners]
        moved = shapely.Polygon([place.to_world(corner)[:2] for corner in local])
        if shapely.intersects(moved, blocked).any():
            break
        widest, shape = angle, moved
    blocked += filter(None, [shape])
    return widest


def _door(k: Kit, door: Door, place: Thing, is_inner: bool, to_balcony: bool, blocked: list[BaseGeometry]) -> None:
    """An inner door stands open, and any other is shut. One that leads outdoors and has no leaf is glazed.

    A balcony's door is glazed too. If it slides, its panes stand one behind the other.
    """
    _frame(k)
    clear = k.x - _LINING - _GAP
    if door.swing == "none":
        panes = divided(inset(k.xs, _LINING), max(1, round(k.w / 0.9)))
        for xs in () if is_inner else panes:
            _glazed(k, xs, around(0, 0.04), (0, k.h - _LINING), 0.06)
        for ys in divided(around(0, 0.066), 2, 0.002) if is_inner and to_balcony and len(panes) > 1 else ():
            _glazed(k, panes[0], ys, (0, k.h - _LINING), 0.06)
        return
    length, ends = door_leaves(door.width, door.hinge)
    for end in ends:
        side = 1 if (end == "start") == (door.swing == "in") else -1
        hinge = side * clear
        tip = -hinge if len(ends) == 1 else side * max(k.x - length, _GAP)
        limit = _ANGLES[-1] if k.is_sketch else _widest_angle(place, k.y, hinge, tip, blocked)
        with k.moving("door", "hinge", (hinge, k.y, 0), (0, 0, -side), max(limit, 1), limit * is_inner):
            _leaf(k, hinge, tip, to_balcony or door.width > _WIDEST_SOLID, not is_inner)
    if len(ends) == 2 and k.x - length > 0.05:
        _glazed(k, inset(around(0, k.w - 2 * length), _GAP), (k.y - _LEAF, k.y), (0, k.h - _LINING), 0.04)


def _opening_of(door: Thing) -> float:
    return min(joint.limit for joint in door.model.joints)


def _fitted(cut: Cut, room: str, to_balcony: bool, style: int, palette: Palette, blocked: list[BaseGeometry]) -> Thing:
    opening, category = cut.opening, "door" if isinstance(cut.opening, Door) else "window"
    depth = max(cut.near + cut.far + 2 * _PROUD * (category == "door"), _SHALLOWEST)
    k = Kit(Order(category, (opening.width, depth, cut.top - cut.bottom), style), palette)
    (dx, dz), is_outward = opening.direction, getattr(opening, "swing", "") == "out"
    position = (*opening.at(opening.width / 2, (cut.near - cut.far) / 2), cut.bottom)
    yaw = (math.degrees(math.atan2(dz, -dx)) + 180 * is_outward) % 360
    thing = Thing(f"{room}/{category}", category, room, k.model(), position, yaw, "shell")
    if isinstance(opening, Door):
        _door(k, opening, thing, cut.behind is not None, to_balcony, blocked)
    else:
        _window(k)
    thing.model = k.model()
    if isinstance(opening, Door) and is_outward and cut.behind is None and _opening_of(thing) < _ANGLES[-1]:
        # The thick outer wall of the next room may stand before an outer door, which no plan shows. It then opens in.
        inward = _fitted(cut._replace(opening=replace(opening, swing="in")), room, to_balcony, style, palette, blocked)
        return max(thing, inward, key=_opening_of)
    return thing


def doors_and_windows(house: House, masonry: Masonry, style: int, palette: Palette) -> list[Thing]:
    pieces = [x for room in house.rooms for x in room.pieces if not lies_flat(x) and x.elevation < 2.06]
    blocked: list[BaseGeometry] = [masonry.solid, *([masonry.rim] if masonry.outdoors else ()), *plan_shapes(pieces)]
    shapely.prepare(masonry.solid)
    cuts = [cut for cut in masonry.cuts if isinstance(cut.opening, Door | Window) and cut.opening.width > 0.2]
    return [
        _fitted(x, house.rooms[x.room].outline.id, bool({x.room, x.behind} & masonry.outdoors), style, palette, blocked)
        for x in cuts
    ]
