"""Appliances that stand by themselves."""

from itertools import product

from rlss_env._meshes.kit import Kit, around, divided, inset, middle
from rlss_env._meshes.models.joinery import BOARD, bar, carcass, face, swinging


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
