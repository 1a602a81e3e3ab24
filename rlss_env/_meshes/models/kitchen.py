"""Kitchen units and large appliances."""

from rlss_env._meshes.kit import SIDES, Kit, around, border, divided, inset, middle
from rlss_env._meshes.models.joinery import BOARD, HANDLE, bar, carcass, doors, drawers, face, flap, swinging
from rlss_env._meshes.models.plumbing import bowl
from rlss_env._meshes.models.storage import levels
from rlss_env._meshes.solids import Span

PLINTH, WORKTOP = 0.1, 0.04


def _fronts(k: Kit) -> str:
    return "wood" if k.style == 2 else "fronts"


def _plinth(k: Kit, xs: Span) -> None:
    k.box("plinth", "black" if k.style == 2 else "fronts", xs, (-k.y, face(k) - 0.04), (0, PLINTH))


def _unit(k: Kit, xs: Span, top: float) -> Span:
    _plinth(k, xs)
    carcass(k, _fronts(k), xs, (-k.y, face(k)), (PLINTH, top), lid=False)
    return PLINTH, top


def _worktop(k: Kit) -> None:
    k.box("worktop", "worktop", k.xs, k.ys, (k.h - WORKTOP, k.h), 0.001)


def counter(k: Kit) -> None:
    """Units of drawers, and cupboards with a drawer above."""
    _worktop(k)
    for xs in divided(k.xs, max(1, round(k.w / 0.62))):
        low, high = _unit(k, xs, k.h - WORKTOP)
        if k.rng.random() < 0.4:
            drawers(k, _fronts(k), xs, (low, high), 3)
        else:
            drawers(k, _fronts(k), xs, (high - 0.16, high), 1)
            doors(k, _fronts(k), xs, (low, high - 0.16), count=1 + (xs[1] - xs[0] > 0.62))


def blind_corner(k: Kit) -> None:
    _worktop(k)
    k.box("carcass", _fronts(k), k.xs, (-k.y, k.y - HANDLE), (0, k.h - WORKTOP))


def worktop(k: Kit) -> None:
    k.box("worktop", "worktop", k.xs, k.ys, (0, k.h), 0.001)


def kitchen_sink(k: Kit) -> None:
    doors(k, _fronts(k), k.xs, _unit(k, k.xs, k.h - WORKTOP), count=1 + (k.w > 0.5))
    basin = around(0, min(k.w - 0.12, 0.56)), (-k.y + 0.13, k.y - 0.09)
    xs, ys, zs = inset(basin[0], -0.015), inset(basin[1], -0.015), (k.h - WORKTOP, k.h)
    for across, along in border((k.xs, k.ys), (xs, ys)):
        k.box("worktop", "worktop", across, along, zs, 0.001)
    bowl(k, "ceramic" if k.style == 1 else "steel", (xs, ys), basin, k.h, 0.17, shape=0.85)


def _knobs(k: Kit, z: float, count: int) -> None:
    y = face(k) + BOARD
    for span in divided(inset(k.xs, 0.05), count):
        k.pipe("knobs", "black", [(middle(span), y, z), (middle(span), y + 0.02, z)], 0.017)


def _oven(k: Kit, zs: Span) -> None:
    xs = inset(k.xs, 0.002)
    flap(k, "steel", xs, (zs[0] + 0.002, zs[1] - 0.11), window=True)
    k.box("controls", "steel", xs, (face(k), face(k) + BOARD), (zs[1] - 0.106, zs[1] - 0.002))
    k.box("rack", "steel", inset(k.xs, BOARD), (-k.y + 0.01, face(k) - 0.01), around(zs[0] + 0.2, 0.008))
    _knobs(k, zs[1] - 0.055, max(2, round(k.w / 0.13)))


def _burners(k: Kit, below: float) -> None:
    """A hob, which has gas burners in one style and is of glass in the others. `below` is what it lies on."""
    top = k.h - 0.016 * (k.style == 1) - 0.003
    k.box("worktop", "worktop", k.xs, k.ys, (below, top - 0.002), 0.001)
    k.box("hob", "steel" if k.style == 1 else "screen", inset(k.xs, 0.02), inset(k.ys, 0.04), (top - 0.004, top))
    for x in map(middle, divided(inset(k.xs, 0.03), 1 + (k.w > 0.45))):
        for y, radius in ((-0.2 * k.d, 0.075), (0.2 * k.d, 0.095)):
            if k.style == 1:
                k.disc("burners", "black", 0.04, (top, top + 0.01), (x, y))
                k.box("burners", "black", around(x, 0.2), around(y, 0.01), (top, k.h))
                k.box("burners", "black", around(x, 0.01), around(y, 0.2), (top, k.h))
            else:
                k.lathe("burners", "grey", [(radius, top + 0.001), (radius - 0.01, top + 0.001)], (x, y))


def stove(k: Kit) -> None:
    """An oven under a hob."""
    low, high = _unit(k, k.xs, k.h - WORKTOP)
    drawers(k, _fronts(k), k.xs, (low, low + 0.15), 1)
    _oven(k, (low + 0.15, high))
    _burners(k, high)


def hob(k: Kit) -> None:
    _burners(k, 0.0)


def inset_sink(k: Kit) -> None:
    """Only the bowl, which lies on a worktop."""
    look = "ceramic" if k.style == 1 else "steel"
    bowl(k, look, (k.xs, k.ys), (inset(k.xs, 0.03), (-k.y + 0.1, k.y - 0.03)), k.h, k.h - 0.011, shape=0.85)
    k.loft("bowl", look, [(k.xs, k.ys, z, 1) for z in (0.0, k.h)])


def oven_tower(k: Kit) -> None:
    low, high = _unit(k, k.xs, k.h)
    first, second = low + 0.33 * (high - low), low + 0.62 * (high - low)
    drawers(k, _fronts(k), k.xs, (low, first), 2)
    _oven(k, (first, second))
    doors(k, _fronts(k), k.xs, (second, high), grip=second + 0.12, count=1)
    for z in (first, second, high - BOARD):
        k.box("carcass", _fronts(k), inset(k.xs, BOARD), (-k.y, face(k)), (z, z + BOARD))


def oven(k: Kit) -> None:
    (oven_tower if k.h > 1.4 else stove)(k)


def larder(k: Kit) -> None:
    low, high = _unit(k, k.xs, k.h)
    split = min(0.86, high / 2)
    doors(k, _fronts(k), k.xs, (low, split))
    doors(k, _fronts(k), k.xs, (split, high), grip=split + 0.25)
    for z in (split, (split + high) / 2, high - BOARD):
        k.box("carcass", _fronts(k), inset(k.xs, BOARD), (-k.y, face(k)), (z, z + BOARD))


def wall_cabinet(k: Kit) -> None:
    carcass(k, _fronts(k), k.xs, (-k.y, face(k)), (0, k.h), shelves=1)
    doors(k, _fronts(k), k.xs, (0, k.h), grip=min(0.11, k.h / 2))


def hood(k: Kit) -> None:
    look, flue = ("steel", "white", "black")[k.style], (around(0, min(0.24, k.w / 2)), (-k.y, -k.y + k.d / 2))
    k.box("canopy", look, k.xs, k.ys, (0.003, 0.05))
    k.trim("filter", "grey", inset(k.xs, 0.04), inset(k.ys, 0.04), (0, 0.004))
    if k.style < 2:
        k.loft("canopy", look, [(k.xs, k.ys, 0.05, 1), (*flue, 0.35 * k.h, 1)])
    k.box("flue", look, *flue, (0.05, k.h))


def dishwasher(k: Kit) -> None:
    _plinth(k, k.xs)
    carcass(k, "steel", k.xs, (-k.y, face(k)), (PLINTH, k.h), shelves=1)
    flap(k, "appliance", inset(k.xs, 0.002), (PLINTH, k.h - 0.1))
    k.box("controls", "appliance", inset(k.xs, 0.002), (face(k), face(k) + BOARD), (k.h - 0.096, k.h))
    k.trim("controls", "screen", around(0, k.w / 2), (face(k), face(k) + BOARD + 0.002), around(k.h - 0.05, 0.03))


def fridge(k: Kit) -> None:
    """The freezer is below, above, or in a wide one at the side."""
    look, front = ("steel", "white", "appliance")[k.style], k.y - HANDLE
    ys, split = (-k.y, front - 0.052), k.h * (0.68 if k.style == 1 else 0.36)
    carcass(k, look, k.xs, ys, (0, k.h))
    for z in levels(k, (BOARD, k.h), 0.32)[1:]:
        k.box("shelves", "white", inset(k.xs, BOARD), (ys[0] + 0.01, ys[1] - 0.02), (z - 0.008, z))
    leaves = [(k.xs, zs, -1) for zs in ((0.04, split - 0.004), (split + 0.004, k.h))]
    if k.w > 0.82:
        leaves = [(xs, (0.04, k.h), side) for xs, side in zip(divided(k.xs, 2, 0.01), SIDES, strict=True)]
    for xs, zs, side in leaves:
        with swinging(k, xs, front, side):
            k.box("door", look, xs, (front - 0.05, front), zs, 0.011)
            grip = min(max(split, zs[0] + 0.2), zs[1] - 0.2) if k.w <= 0.82 else 0.58 * k.h
            bar(k, "chrome", xs[side < 0] + side * 0.05, front, grip, 0.3, upright=True)
