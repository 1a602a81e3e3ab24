"""The parts of cabinets: carcasses, and the doors and drawers that open in them."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager

from rlss_env._meshes.kit import SIDES, Kit, Y, around, border, divided, inset, middle
from rlss_env._meshes.solids import Span
from rlss_env._scene import BOARD as BOARD, GAP, HANDLE as HANDLE, PANEL, RAIL, Section, face_at, in_drawer


def face(k: Kit) -> float:
    return face_at(k.d)


def carcass(k: Kit, look: str, xs: Span, ys: Span, zs: Span, lid: bool = True) -> None:
    """Two sides, a back, a bottom and a lid."""
    inner = inset(xs, BOARD)
    k.box("carcass", look, (xs[0], inner[0]), ys, zs)
    k.box("carcass", look, (inner[1], xs[1]), ys, zs)
    k.box("carcass", look, inner, (ys[0], ys[0] + PANEL), zs)
    for bottom in [zs[0]] + [zs[1] - BOARD] * lid:
        k.box("carcass", look, inner, (ys[0] + PANEL, ys[1]), (bottom, bottom + BOARD))


def shelves(k: Kit, look: str, sections: Sequence[Section]) -> None:
    """The boards, rails and partitions inside a carcass, whose own bottom is the lowest shelf."""
    left, right = min(x.xs[0] for x in sections), max(x.xs[1] for x in sections)
    bottom = min(x.zs[0] for x in sections)
    for section in sections:
        ys = PANEL - k.y, section.face(k.d)
        xs = max(section.xs[0] + BOARD / 2, left + BOARD), min(section.xs[1] - BOARD / 2, right - BOARD)
        if section.xs[1] < right - BOARD:
            k.box("carcass", look, around(section.xs[1], BOARD), ys, (section.zs[0] + 0.001, section.zs[1] - 0.001))
        if section.kind == "drawers":
            if section.zs[0] > bottom:
                k.box("carcass", look, xs, ys, (section.zs[0], section.zs[0] + BOARD))
            continue
        for bay in section.bays(k.d):
            k.space(bay.xs, bay.ys, bay.zs)
            if bay.zs[0] > bottom + BOARD + 1e-6:
                k.box("shelves", look, xs, ys, (bay.zs[0] - BOARD, bay.zs[0]))
            if bay.kind == "rail":
                k.trim("rail", "chrome", xs, around(middle(ys), 0.02), around(bay.zs[1] - RAIL, 0.02), 0.008)


def fronts(k: Kit, look: str, sections: Sequence[Section]) -> None:
    for section in sections:
        if section.kind == "drawers":
            drawers(k, look, section.xs, section.zs, section.rows, section.columns)
        elif section.kind in ("doors", "hanging"):
            doors(k, look, section.xs, section.zs, section.grip, section.columns)


def panel(k: Kit, look: str, xs: Span, y: float, zs: Span) -> None:
    """A front whose back is at `y`. In the second style it has a frame around a sunk field."""
    k.solid(xs, (y, y + BOARD), zs)
    if k.style != 1 or min(xs[1] - xs[0], zs[1] - zs[0]) < 0.2:
        k.trim("fronts", look, xs, (y, y + BOARD), zs)
        return
    field = inset(xs, 0.05), inset(zs, 0.05)
    k.trim("fronts", look, field[0], (y, y + 0.01), field[1])
    for across, up in border((xs, zs), field):
        k.trim("fronts", look, across, (y, y + BOARD), up)


def handle(k: Kit, x: float, y: float, z: float, length: float, upright: bool = False) -> None:
    """A bar, a knob or a flat pull, by style, on a face at `y`."""
    if k.style == 1:
        k.trim("handles", "metal", around(x, 0.01), (y, y + 0.012), around(z, 0.01))
        k.ball("handles", "metal", (x, y + HANDLE - 0.009, z), (0.015, 0.009, 0.015))
        k.solid(around(x, 0.026), (y + 0.01, y + HANDLE), around(z, 0.026))
        k.as_handle()
    else:
        bar(k, "metal", x, y, z, length * (1.0 if k.style == 0 else 0.6), upright, posts=k.style == 0)


def bar(k: Kit, look: str, x: float, y: float, z: float, length: float, upright: bool, posts: bool = True) -> None:
    xs, zs = (around(x, 0.011), around(z, length)) if upright else (around(x, length), around(z, 0.011))
    k.box("handles", look, xs, (y + 0.016 * posts, y + HANDLE), zs, 0.004)
    k.as_handle()
    for side in SIDES if posts else ():
        offset = side * 0.4 * length
        post = around(x + offset * (not upright), 0.008), around(z + offset * upright, 0.008)
        k.trim("handles", look, post[0], (y, y + 0.018), post[1])


def swinging(
    k: Kit, xs: Span, front: float, side: int, limit: float = 90, thick: float = BOARD, gap: float = GAP
) -> AbstractContextManager[None]:
    """A hinge at a door's left (-1) or right (1) end.

    Like a concealed hinge, it turns about a point before the door. So the open door stands a little inside the piece's
    side, and its handle clears a wall. That point is as far out as the `gap` at the door's other end allows.
    """
    ahead = min(max(math.sqrt(1.7 * gap * (xs[1] - xs[0])) - thick, 0.0), HANDLE)
    return k.moving("door", "hinge", (xs[side > 0], front + ahead, 0), (0, 0, -side), limit)


def doors(k: Kit, look: str, xs: Span, zs: Span, grip: float | None = None, count: int = 0) -> None:
    """A row of doors that open in pairs. `grip` is the height of the handles, by default near the top."""
    y, zs = face(k) + 0.001, inset(zs, GAP / 2)
    count = count or max(1, round((xs[1] - xs[0]) / 0.46))
    length = min(0.3 if zs[1] - zs[0] > 1.2 else 0.14, (zs[1] - zs[0]) / 2)
    for index, span in enumerate(divided(xs, count, GAP)):
        side = 1 if index % 2 else -1
        # A door's free end swings out a little, and must stay clear of a deeper neighbour.
        span = inset(span, GAP / 2) if index == count - 1 and side < 0 else span
        with swinging(k, span, y + BOARD, side):
            panel(k, look, span, y, zs)
            height = zs[1] - 0.04 - length / 2 if grip is None else grip
            handle(k, span[side < 0] + side * 0.028, y + BOARD, height, length, upright=True)


def drawers(k: Kit, look: str, xs: Span, zs: Span, rows: int, columns: int = 1) -> None:
    """Drawers that fill the front of a carcass with these spans."""
    y = face(k) + 0.001
    for across, up in Section("drawers", xs, zs, rows, columns).drawers():
        _, inside, (back, _), (low, high), _ = bay = in_drawer(across, up, k.d)
        (x0, x1), ys = inset(inside, -PANEL), (back - PANEL, y)
        with k.moving("drawer", "slide", (middle(across), y, middle(up)), Y, round(0.75 * (y - ys[0]), 3)):
            panel(k, look, across, y, up)
            handle(k, middle(across), y + BOARD, middle(up), min(0.16, (x1 - x0) / 2))
            k.box("drawers", "paint", (x0, x1), ys, (low - PANEL, low))
            for wall in (((x0, inside[0]), ys), ((inside[1], x1), ys), (inside, (ys[0], back))):
                k.box("drawers", "paint", *wall, (low, high))
            k.space(bay.xs, bay.ys, bay.zs)


def flap(k: Kit, look: str, xs: Span, zs: Span, window: bool = False) -> None:
    """A door that folds down, as an oven's does."""
    y = face(k) + 0.001
    with k.moving("door", "hinge", (0, y + BOARD, zs[0]), (-1, 0, 0), 85):
        k.box("door", look, xs, (y, y + BOARD), zs)
        if window:
            k.trim("window", "screen", inset(xs, 0.02), (y + BOARD, y + BOARD + 0.002), (zs[0] + 0.04, zs[1] - 0.085))
            k.picture("window", "smoked", inset(xs, 0.08), y + BOARD + 0.0025, pane := (zs[0] + 0.09, zs[1] - 0.14))
            for rack, _ in divided(pane, 3)[1:]:
                k.picture("window", "grey", inset(xs, 0.08), y + BOARD + 0.003, around(rack, 0.005))
        bar(k, "steel", middle(xs), y + BOARD, zs[1] - 0.05, 0.8 * (xs[1] - xs[0]), upright=False)


def base(k: Kit, look: str, height: float) -> None:
    """What a cabinet stands on: a plinth, block feet or turned legs, by style."""
    if k.style == 0:
        k.box("plinth", look, inset(k.xs, 0.01), (-k.y + 0.01, face(k) - 0.02), (0, height))
        return
    for side in SIDES:
        for y in (-k.y + 0.035, face(k) - 0.035):
            k.leg("dark_wood" if k.style == 2 else look, (side * (k.x - 0.04), y), (0, height), 0.04, k.style == 2)


def woods(k: Kit) -> tuple[str, str]:
    """The looks of the carcass and of the fronts."""
    return (("wood", "paint"), ("paint", "paint"), ("wood", "wood"))[k.style]
