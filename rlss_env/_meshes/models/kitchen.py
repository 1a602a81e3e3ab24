"""Kitchen units and appliances."""

import math
from collections.abc import Sequence
from itertools import product

from rlss_env._meshes.kit import Kit, Y, around, border, divided, inset, middle
from rlss_env._meshes.models.joinery import BOARD, HANDLE, bar, carcass, face, flap, fronts, panel, shelves, swinging
from rlss_env._meshes.models.plumbing import bowl
from rlss_env._meshes.models.storage import with_levels
from rlss_env._meshes.solids import Span
from rlss_env._scene import FRIDGE_DOOR, GAP, PLINTH, WORKTOP, Section, sections_of

_NARROWEST_DOOR = 0.12


def _fronts(k: Kit) -> str:
    return "wood" if k.style == 2 else "fronts"


def _plinth(k: Kit, height: float = PLINTH) -> None:
    k.box("plinth", "black" if k.style == 2 else "fronts", k.xs, (-k.y, face(k) - 0.04), (0, height))


def _unit(k: Kit, model: str, top: float, lid: bool = False) -> Sequence[Section]:
    sections = sections_of(model, k.order.size)
    _plinth(k, low := min(section.zs[0] for section in sections))
    carcass(k, _fronts(k), k.xs, (-k.y, face(k)), (low, top), lid)
    shelves(k, _fronts(k), sections)
    fronts(k, _fronts(k), sections)
    return sections


def _worktop(k: Kit) -> None:
    k.box("worktop", "worktop", k.xs, k.ys, (k.h - WORKTOP, k.h), 0.001)


def counter(k: Kit) -> None:
    _worktop(k)
    _unit(k, "counter", k.h - WORKTOP)


def blind_corner(k: Kit) -> None:
    _worktop(k)
    k.box("carcass", _fronts(k), k.xs, (-k.y, k.y - HANDLE), (0, k.h - WORKTOP))


def worktop(k: Kit) -> None:
    k.box("worktop", "worktop", k.xs, k.ys, (0, k.h), 0.001)


def kitchen_sink(k: Kit) -> None:
    [cupboard] = _unit(k, "kitchen_sink", k.h - WORKTOP)
    panel(k, _fronts(k), inset(k.xs, GAP / 2), face(k) + 0.001, inset((cupboard.zs[1], k.h - WORKTOP), GAP / 2))
    look, width = "ceramic" if k.style == 1 else "brushed", min(k.w - 0.12, 0.8)
    xs, ys, zs = around(0, width + 0.05), (-k.y + 0.1, k.y - 0.06), (k.h - WORKTOP, k.h)
    for across, along in border((k.xs, k.ys), (xs, ys)):
        k.box("worktop", "worktop", across, along, zs, 0.001)
    for half in divided(xs, 1 + (k.is_sketch and width > 0.65)):
        bowl(k, look, (half, ys), (inset(half, 0.022), inset(ys, 0.025)), k.h, 0.17, shape=0.75)


def _knobs(k: Kit, z: float, count: int) -> None:
    y = face(k) + BOARD
    for span in divided(inset(k.xs, 0.05), count):
        if abs(x := middle(span)) > 0.07:
            if not k.is_sketch:
                k.pipe("knobs", "black", [(x, y, z), (x, y + 0.004, z)], 0.021)
            k.pipe("knobs", "steel", [(x, y, z), (x, y + 0.024, z)], 0.016, 0.014)
    k.trim("controls", "screen", around(0, 0.11), (y - 0.002, y + 0.002), around(z, 0.045))
    k.picture("controls", "orange", around(0, 0.045), y + 0.0025, around(z, 0.013))


def _oven(k: Kit, zs: Span) -> None:
    xs = inset(k.xs, 0.002)
    flap(k, "brushed", xs, (zs[0] + 0.002, zs[1] - 0.11), window=True)
    k.box("controls", "brushed", xs, (face(k), face(k) + BOARD), (zs[1] - 0.106, zs[1] - 0.002))
    k.box("rack", "steel", inset(k.xs, BOARD), (-k.y + 0.01, face(k) - 0.01), around(zs[0] + 0.2, 0.008))
    k.box("rack", "black", inset(k.xs, BOARD), (-k.y + 0.01, face(k)), (zs[0], zs[0] + BOARD))
    k.space(inset(k.xs, BOARD), (-k.y + 0.01, face(k) - 0.01), (zs[0] + 0.204, zs[1] - 0.11))
    _knobs(k, zs[1] - 0.055, max(2, round(k.w / 0.085)))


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


def _cooker_top(k: Kit) -> None:
    """It is of one piece with the oven's front, and has gas burners under iron grates."""
    top, look = k.h - 0.02, "brushed"
    k.box("hob", look, k.xs, (-k.y, face(k) + BOARD), (k.h - WORKTOP - 0.002, top), 0.004)
    k.box("hob", look, k.xs, (-k.y, 0.05 - k.y), (top, k.h), 0.004)
    for xs in divided(inset(k.xs, 0.025), 1 + (k.w > 0.45), 0.012):
        for ys in divided((0.065 - k.y, face(k)), 2, 0.008):
            at, zs = (middle(xs), middle(ys)), (k.h - 0.01, k.h)
            k.lathe("burners", "steel", [(0.062, top), (0.045, top + 0.007), (0, top + 0.007)], at)
            k.lathe("burners", "black", [(0.038, top), (0.038, top + 0.013), (0, top + 0.013)], at)
            for across, along in border((xs, ys), (inset(xs, 0.01), inset(ys, 0.01))):
                k.trim("burners", "black", across, along, (top, k.h))
            k.trim("burners", "black", xs, around(at[1], 0.01), zs)
            k.trim("burners", "black", around(at[0], 0.01), ys, zs)
            k.solid(xs, ys, (top, k.h))


def stove(k: Kit) -> None:
    """An oven under a hob."""
    [drawer] = _unit(k, "stove", k.h - WORKTOP)
    _oven(k, (drawer.zs[1], k.h - WORKTOP))
    if k.is_sketch:
        _burners(k, k.h - WORKTOP)
    else:
        _cooker_top(k)


def hob(k: Kit) -> None:
    _burners(k, 0.0)


def inset_sink(k: Kit) -> None:
    """Only the bowl, which lies on a worktop."""
    look = "ceramic" if k.style == 1 else "steel"
    bowl(k, look, (k.xs, k.ys), (inset(k.xs, 0.03), (-k.y + 0.1, k.y - 0.03)), k.h, k.h - 0.011, shape=0.85)
    k.loft("bowl", look, [(k.xs, k.ys, z, 1) for z in (0.0, k.h)])


def oven(k: Kit) -> None:
    if k.h > 1.4:
        below, above = _unit(k, "oven", k.h, lid=True)
        _oven(k, (below.zs[1], above.zs[0]))
    else:
        stove(k)


def larder(k: Kit) -> None:
    _unit(k, "cabinet", k.h, lid=True)


def wall_cabinet(k: Kit) -> None:
    """Where a neighbour is in the way of its doors, it has a blind front, as a corner unit does."""
    [section] = sections = sections_of("wall_cabinet", k.order.size)
    carcass(k, _fronts(k), k.xs, (-k.y, face(k)), section.zs)
    shelves(k, _fronts(k), sections)
    left, right = k.xs
    for (low, high), (near, _), _ in k.order.taken:
        if near - k.y < (right - left) / section.columns + HANDLE:
            left, right = max((left, low - HANDLE), (high + HANDLE, right), key=lambda xs: xs[1] - xs[0])
            section = section._replace(xs=(left, right), columns=max(1, math.ceil((right - left) / 0.5)))
    if right - left < _NARROWEST_DOOR:
        left = right = k.x
    else:
        fronts(k, _fronts(k), [section])
    for xs in (xs for xs in ((-k.x, left), (right, k.x)) if xs[1] - xs[0] > 2 * GAP):
        panel(k, _fronts(k), inset(xs, GAP / 2), face(k) + 0.001, inset(section.zs, GAP / 2))


def hood(k: Kit) -> None:
    look, flue = ("steel", "white", "black")[k.style], (around(0, min(0.24, k.w / 2)), (-k.y, -k.y + k.d / 2))
    k.box("canopy", look, k.xs, k.ys, (0.003, 0.05))
    k.trim("filter", "grey", inset(k.xs, 0.04), inset(k.ys, 0.04), (0, 0.004))
    if k.style < 2:
        k.loft("canopy", look, [(k.xs, k.ys, 0.05, 1), (*flue, 0.35 * k.h, 1)])
    k.box("flue", look, *flue, (0.05, k.h))


def dishwasher(k: Kit) -> None:
    """In two styles it is built in, behind a front like its neighbours'."""
    _plinth(k)
    carcass(k, "steel", k.xs, (-k.y, face(k)), (PLINTH, k.h))
    shelves(k, "steel", sections_of("dishwasher", k.order.size))
    if k.style and not k.is_sketch:
        flap(k, _fronts(k), inset(k.xs, 0.002), (PLINTH, k.h - GAP))
        return
    flap(k, _fronts(k) if k.style else "appliance", inset(k.xs, 0.002), (PLINTH, k.h - 0.1))
    k.box("controls", "appliance", inset(k.xs, 0.002), (face(k), face(k) + BOARD), (k.h - 0.096, k.h))
    k.trim("controls", "screen", around(0, k.w / 2), (face(k), face(k) + BOARD + 0.002), around(k.h - 0.05, 0.03))


def _fridge_front(k: Kit, xs: Span, y: float, zs: Span, side: int) -> None:
    """A maker's badge, a water dispenser on a tall steel door, and notes under magnets."""
    k.trim("badge", "grey", around(middle(xs), 0.08), (y, y + 0.002), around(zs[1], 0.014))
    if k.style == 0 and side < 0 and zs[1] - zs[0] > 0.7:
        k.trim("dispenser", "steel", around(middle(xs), 0.2), (y, y + 0.004), (zs[0] + 0.1, zs[0] + 0.42))
        k.trim("dispenser", "screen", around(middle(xs), 0.17), (y, y + 0.005), (zs[0] + 0.125, zs[0] + 0.405))
        k.trim("dispenser", "grey", around(middle(xs), 0.04), (y, y + 0.012), (zs[0] + 0.19, zs[0] + 0.3))
        zs = zs[0] + 0.45, zs[1]
    for note in range(round(7 * (zs[1] - zs[0])) if min(xs[1] - xs[0], zs[1] - zs[0]) > 0.2 else 0):
        x, z = k.rng.uniform(*inset(xs, 0.05)), k.rng.uniform(*inset(zs, 0.1))
        with k.turned(Y, k.rng.uniform(-9, 9), to=(x, y + 0.0004 * (note + 1), z)):
            k.picture("notes", "covers", around(0, 0.09), 0, around(0, 0.12), k.rng.choice((0, 2, 5, 6, 12, 15)))
            k.trim("notes", k.rng.choice(("red", "yellow", "blue")), around(0, 0.022), (0, 0.008), around(0.05, 0.022))


def fridge(k: Kit) -> None:
    look, front = ("brushed", "white", "appliance")[k.style], k.y - HANDLE
    sections = with_levels(k, sections_of("fridge", k.order.size), 0.32)
    ys, foot = (-k.y, sections[0].face(k.d)), sections[0].zs[0]
    k.box("plinth", "black", inset(k.xs, 0.01), ys, (0, foot))
    carcass(k, look, k.xs, ys, (foot, k.h))
    shelves(k, "white", sections)
    split, is_wide = sections[0].zs[1], sections[0].xs != sections[1].xs
    for section in sections:
        side = 1 if section.xs[0] > -0.01 else -1
        xs, zs = inset(section.xs, 0.004 if is_wide else 0.006), inset(section.zs, 0.003)
        with swinging(k, xs, front, side, thick=FRIDGE_DOOR, gap=0.007):
            k.box("door", look, xs, (front - FRIDGE_DOOR + 0.01, front), inset(zs, 0.003), 0.018)
            k.trim("seal", "black", inset(xs, 0.006), (front - FRIDGE_DOOR, front - 0.03), zs)
            length = min(0.6 * (zs[1] - zs[0]), 0.75 if is_wide else 0.5)
            grip = 0.58 * k.h if is_wide else min(max(split, zs[0] + 0.05 + length / 2), zs[1] - 0.05 - length / 2)
            x = xs[side < 0] + side * 0.055
            k.box("handles", "steel", around(x, 0.026), (front + 0.016, k.y), around(grip, length), 0.005)
            k.as_handle()
            for z in inset(around(grip, length), 0.025):
                k.trim("handles", "grey", around(x, 0.022), (front, front + 0.018), around(z, 0.04))
            if zs[1] > 0.6 * k.h and not k.is_sketch:
                _fridge_front(k, (xs[0] + 0.1, xs[1] - 0.1), front, (max(zs[0], 0.45 * k.h) + 0.05, zs[1] - 0.05), side)


def washer(k: Kit) -> None:
    """A washing machine or a dryer, with a porthole that opens."""
    front, radius, z = k.y - 0.04, min(0.36 * k.w, 0.3 * k.h), 0.47 * k.h
    k.box("case", "white", k.xs, (-k.y, front), (0, k.h), 0.011)
    k.pipe("drum", "black", [(0, front - 0.01, z), (0, front + 0.001, z)], 0.8 * radius)
    k.trim("controls", "screen", (-0.4 * k.w, -0.14 * k.w), (front, front + 0.003), around(k.h - 0.07, 0.045))
    k.trim("controls", "paint", (0.14 * k.w, 0.45 * k.w), (front, front + 0.006), around(k.h - 0.07, 0.07))
    if not k.is_sketch:
        k.picture("controls", "screen", (-0.46 * k.w, 0.11 * k.w), front + 0.002, (k.h - 0.125, k.h - 0.035))
        for height in (0.09, k.h - 0.14):
            k.picture("case", "grey", inset(k.xs, 0.008), front + 0.001, around(height, 0.006))
        for xs in divided((-0.42 * k.w, -0.1 * k.w), 5, 0.014):
            k.picture("controls", "white", xs, front + 0.0035, around(k.h - 0.108, 0.01))
    k.pipe("knobs", "chrome", [(0, front, k.h - 0.07), (0, front + 0.025, k.h - 0.07)], 0.032)
    with swinging(k, (-radius, radius), k.y - 0.008, -1, 110):
        k.pipe("door", "chrome" if k.style else "grey", [(0, front + 0.002, z), (0, k.y - 0.008, z)], radius)
        k.pipe("window", "screen", [(0, k.y - 0.008, z), (0, k.y, z)], 0.76 * radius, 0.66 * radius)
        k.solid((-radius, radius), (front + 0.004, k.y - 0.008), around(z, 2 * radius))
        k.box("handles", "grey", (0.8 * radius, 0.93 * radius), (k.y - 0.009, k.y), around(z, 0.5 * radius), 0.004)
        k.as_handle()


def microwave(k: Kit) -> None:
    xs, y = (-k.x + 0.24 * k.w, k.x), face(k) + 0.001
    carcass(k, "appliance", k.xs, (-k.y, face(k)), (0, k.h))
    k.space((xs[0], k.x - BOARD), (0.01 - k.y, face(k)), (BOARD, k.h - BOARD))
    k.box("controls", "appliance", (-k.x, xs[0] - 0.004), (-k.y + 0.01, y + BOARD), (0.001, k.h - 0.001))
    panel, front = (-k.x + 0.012, xs[0] - 0.016), y + BOARD
    k.trim("controls", "screen", panel, (y, front + 0.002), (0.06 * k.h, 0.94 * k.h))
    k.trim("controls", "green", inset(panel, 0.02), (y, front + 0.003), around(0.83 * k.h, 0.018))
    for across, up in product(divided(panel, 3, 0.012), divided((0.38 * k.h, 0.72 * k.h), 4, 0.012)):
        k.picture("controls", "white", across, front + 0.003, up)
    k.pipe("knobs", "steel", [(middle(panel), depth, 0.21 * k.h) for depth in (y, k.y - 0.01)], 0.021)
    with swinging(k, xs, front, 1):
        k.box("door", "appliance", xs, (y, front), (0.008, k.h))
        k.trim("window", "screen", (xs[0] + 0.045, k.x - 0.018), (y, front + 0.001), (0.13 * k.h, 0.89 * k.h))
        k.trim("window", "smoked", (xs[0] + 0.075, k.x - 0.05), (y, front + 0.002), (0.25 * k.h, 0.77 * k.h))
        bar(k, "steel", xs[0] + 0.025, front, k.h / 2, 0.7 * k.h, upright=True)
