"""Tables and desks. Where a tucked seat is in the way of one style's legs, the table is built in another."""

from rlss_env._meshes.kit import SIDES, Kit, around, inset
from rlss_env._meshes.models.joinery import BOARD, carcass, drawers, face
from rlss_env._meshes.models.storage import levels


def _frame(k: Kit, height: float) -> None:
    """Two styles beyond the usual three are for a table with seats all round: thin corner legs, and a pedestal."""
    thick = (0.035, 0.025, 0.03, 0.025, 0.03)[k.style]
    under, margin = height - thick, min(0.02, k.d / 20)
    k.box("top", "dark_wood" if k.style == 2 else "wood", k.xs, k.ys, (under, height), 0.011 if k.style == 1 else 0.004)
    if k.style == 0:
        k.legs("wood", under, min(0.055, k.d / 8), margin)
        k.box("apron", "wood", inset(k.xs, margin + 0.008), inset(k.ys, margin + 0.008), (under - 0.045, under))
    elif k.style == 1:
        k.legs("wood", under, min(0.05, k.d / 8), 1.5 * margin, turned=True)
    elif k.style == 2:
        k.legs("black", under, 0.028, margin)
        for side in SIDES:
            for zs in ((0, 0.028), (under - 0.028, under)):
                k.box("legs", "black", around(side * (k.x - margin - 0.014), 0.027), inset(k.ys, margin + 0.028), zs)
    elif k.style == 3:
        k.legs("black", under, 0.022)
    else:
        k.disc("legs", "black", 0.04, (0.012, under))
        k.disc("legs", "black", max(min(k.x, k.y) - 0.27, 0.08), (0, 0.012))


def table(k: Kit) -> None:
    _frame(k, k.h)
    for z in levels(k, (0, k.h), 9)[1:]:
        k.box("shelves", "wood", inset(k.xs, 0.02), inset(k.ys, 0.02), (z - BOARD, z))


def low_table(k: Kit) -> None:
    """A coffee, side or console table. The first style has a shelf."""
    table(k)
    xs, ys = inset(k.xs, 0.03), inset(k.ys, 0.03)
    if k.style == 0 and not k.order.taken:
        k.box("shelves", "wood", xs, ys, (0.11, 0.11 + BOARD))


def desk(k: Kit) -> None:
    """It has drawers at one end if the seat leaves space, and shelves above if it is tall."""
    height = k.top(0.74) if k.h > 1.0 else k.h
    height = 0.74 if height > 1.0 else height
    ends = [(k.x - 0.36, k.x), (-k.x, -k.x + 0.36)] if k.w > 0.95 else []
    if xs := next((xs for xs in ends if k.is_free(xs, k.ys, (0, height - 0.03))), None):
        under, far = height - 0.028, -k.x if xs[0] > 0 else k.x - 0.025
        k.box("top", "wood", k.xs, k.ys, (under, height), 0.004)
        carcass(k, "paint", xs, (-k.y, face(k)), (0, under))
        drawers(k, "paint", xs, (0.03, under), 3)
        k.box("legs", "paint", (far, far + 0.025), (-k.y, k.y - 0.02), (0, under))
    else:
        _frame(k, height)
    if k.h - height > 0.1:
        ys = -k.y, -k.y + min(0.19, k.d / 2)
        for side in SIDES:
            k.box("hutch", "paint", (side * k.x, side * (k.x - BOARD)), ys, (height, k.h))
        for z in (k.h, max(k.h - 0.3, height + 0.36)):
            if z <= k.h and k.is_free(k.xs, ys, (z - BOARD, z)):
                k.box("hutch", "paint", inset(k.xs, BOARD), ys, (z - BOARD, z))
                if z < k.h - 0.1:
                    k.space(inset(k.xs, BOARD), ys, (z, k.h - BOARD))


def dressing_table(k: Kit) -> None:
    if k.h > 1.0:
        height = min(k.top(0.76), 0.9)
        _frame(k, height)
        k.box("frame", "wood", inset(k.xs, k.w / 6), (-k.y, -k.y + 0.025), (height, k.h), 0.01)
        k.picture("mirror", "mirror", inset(k.xs, k.w / 6 + 0.03), -k.y + 0.026, (height + 0.04, k.h - 0.03))
    elif k.is_free(k.xs, k.ys, (k.h - 0.14, k.h - 0.03)):
        k.box("top", "wood", k.xs, k.ys, (k.h - 0.02, k.h), 0.004)
        k.legs("paint", k.h - 0.14, 0.04, 0.005, turned=k.style in (1, 2))
        carcass(k, "paint", k.xs, (-k.y, face(k)), (k.h - 0.14, k.h - 0.02), lid=False)
        drawers(k, "paint", k.xs, (k.h - 0.14, k.h - 0.02), 1, 2)
    else:
        _frame(k, k.h)


def piano(k: Kit) -> None:
    keys, body = min(0.72, k.h - 0.14), -k.y + 0.55 * k.d
    k.box("case", "screen", k.xs, (-k.y, body), (0, k.h), 0.01)
    k.box("case", "screen", k.xs, (body, k.y), (keys - 0.07, keys - 0.012), 0.006)
    k.trim("keys", "white", inset(k.xs, 0.06), (body, k.y - 0.015), (keys - 0.012, keys))
    count = int((k.w - 0.14) / 0.0235)
    for key in (key for key in range(count) if key % 7 not in (2, 6)):
        xs = around((key + 0.5 - count / 2) * 0.0235, 0.012)
        k.trim("keys", "black", xs, (body, k.y - 0.07), (keys, keys + 0.012))
    for side in SIDES:
        k.box("case", "screen", (side * k.x, side * (k.x - 0.055)), (body, k.y), (keys - 0.02, keys + 0.05), 0.01)
        k.leg("screen", (side * (k.x - 0.03), k.y - 0.035), (0, keys - 0.07), 0.05)
        k.trim("pedals", "brass", around(side * 0.06, 0.03), (body, body + 0.08), (0.03, 0.045))
    k.trim("music", "paper", around(0, 0.4), (body, body + 0.005), (keys + 0.04, min(keys + 0.32, k.h - 0.02)))
