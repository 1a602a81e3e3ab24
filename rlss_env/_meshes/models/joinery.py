"""The parts of cabinets: carcasses, and the doors and drawers that open in them."""

from contextlib import AbstractContextManager

from rlss_env._meshes.kit import SIDES, Kit, Y, around, border, divided, inset, middle
from rlss_env._meshes.solids import Span

BOARD = 0.018
# How far a handle stands out, and the gap between two fronts.
HANDLE, GAP = 0.026, 0.004


def face(k: Kit) -> float:
    """Where the carcass ends, so that fronts and handles stay inside the box."""
    return k.y - HANDLE - BOARD - 0.001


def carcass(k: Kit, look: str, xs: Span, ys: Span, zs: Span, shelves: int = 0, lid: bool = True) -> None:
    """Two sides, a back, a bottom and a lid."""
    inner = inset(xs, BOARD)
    k.box("carcass", look, (xs[0], inner[0]), ys, zs)
    k.box("carcass", look, (inner[1], xs[1]), ys, zs)
    k.box("carcass", look, inner, (ys[0], ys[0] + 0.008), zs)
    for bottom in [low for low, _ in divided(zs, shelves + 1)] + [zs[1] - BOARD] * lid:
        k.box("carcass", look, inner, (ys[0] + 0.008, ys[1]), (bottom, bottom + BOARD))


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


def swinging(k: Kit, xs: Span, front: float, side: int, limit: float = 90) -> AbstractContextManager[None]:
    """A hinge at the front edge of a door's left (-1) or right (1) end, so that it clears its neighbours."""
    return k.moving("door", "hinge", (xs[side > 0], front, 0), (0, 0, -side), limit)


def doors(k: Kit, look: str, xs: Span, zs: Span, grip: float | None = None, count: int = 0) -> None:
    """A row of doors that open in pairs. `grip` is the height of the handles, by default near the top."""
    y, zs = face(k) + 0.001, inset(zs, GAP / 2)
    count = count or max(1, round((xs[1] - xs[0]) / 0.46))
    length = min(0.3 if zs[1] - zs[0] > 1.2 else 0.14, (zs[1] - zs[0]) / 2)
    for index, span in enumerate(divided(xs, count, GAP)):
        side = 1 if index % 2 else -1
        with swinging(k, span, y + BOARD, side):
            panel(k, look, span, y, zs)
            height = zs[1] - 0.04 - length / 2 if grip is None else grip
            handle(k, span[side < 0] + side * 0.028, y + BOARD, height, length, upright=True)


def drawers(k: Kit, look: str, xs: Span, zs: Span, rows: int, columns: int = 1) -> None:
    """Drawers that fill the front of a carcass with these spans."""
    y, back = face(k) + 0.001, -k.y + 0.03
    for across in divided(xs, columns, GAP):
        for up in divided(zs, rows, GAP):
            (x0, x1), (z0, z1) = inset(across, BOARD + 0.003), inset(up, BOARD + 0.003)
            with k.moving("drawer", "slide", (middle(across), y, middle(up)), Y, round(0.75 * (y - back), 3)):
                panel(k, look, across, y, up)
                handle(k, middle(across), y + BOARD, middle(up), min(0.16, (x1 - x0) / 2))
                k.box("drawers", "paint", (x0, x1), (back, y), (z0, z0 + 0.008))
                for wall in (
                    ((x0, x0 + 0.008), (back, y)),
                    ((x1 - 0.008, x1), (back, y)),
                    ((x0, x1), (back, back + 0.008)),
                ):
                    k.box("drawers", "paint", *wall, (z0 + 0.008, z1))
                k.space((x0 + 0.008, x1 - 0.008), (back + 0.008, y), (z0 + 0.008, z1))


def flap(k: Kit, look: str, xs: Span, zs: Span, window: bool = False) -> None:
    """A door that folds down, as an oven's does."""
    y = face(k) + 0.001
    with k.moving("door", "hinge", (0, y + BOARD, zs[0]), (-1, 0, 0), 85):
        k.box("door", look, xs, (y, y + BOARD), zs)
        if window:
            k.trim("window", "screen", inset(xs, 0.05), (y + BOARD, y + BOARD + 0.002), (zs[0] + 0.06, zs[1] - 0.1))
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
