"""The small things that a list of parts cannot describe well, as they have a joint or many parts in a pattern."""

import math
from itertools import product

import numpy as np

from rlss_env._meshes.kit import SIDES, Kit, X, Y, Z, around, divided, inset, middle
from rlss_env._meshes.models.small import hoop
from rlss_env._meshes.solids import patches


def laptop(k: Kit) -> None:
    """The lid is a joint. The box is that of the open laptop."""
    hinge, deck = (0, -k.y + 0.008, 0.016), 0.013
    look = "steel" if k.is_sketch else ("steel", "dark_steel", "black")[k.style]
    k.box("base", look, k.xs, k.ys, (0, deck), 0.004)
    k.trim("keys", "black", around(0, 0.88 * k.w), (-0.8 * k.y, 0.2 * k.y), (deck - 0.002, deck + 0.001), 0.0005)
    k.trim("keys", "grey", around(0, 0.3 * k.w), (0.35 * k.y, 0.85 * k.y), (deck - 0.002, deck + 0.0005), 0.0005)
    if not k.is_sketch:
        with k.facing_up(deck + 0.0012):
            k.picture("keys", "keys", around(0, 0.88 * k.w), 0, (-0.2 * k.y, 0.8 * k.y))
    start = 90 * (1 if k.order.openness is None else k.order.openness)
    ys = hinge[1], hinge[1] + min(k.h - 0.016, k.d - 0.008)
    with k.moving("lid", "hinge", hinge, X, 90, round(min(max(start, 0), 90), 1)):
        k.box("lid", look, k.xs, ys, (0.0165, 0.023))
        k.trim("screen", "screen", around(0, k.w - 0.016), (ys[0] + 0.012, ys[1] - 0.008), (0.0155, 0.017), 0.0003)
        if not k.is_sketch:
            k.lathe("badge", "white", [(0.018, 0.0233), (0, 0.0233)], (0, middle(ys)))
            k.pipe("hinge", "black", [(side * 0.4 * k.w, hinge[1] + 0.001, 0.017) for side in SIDES], 0.007)
            with k.turned(X, -90, to=(0, 0, 0.0153)):
                shown, desktop = "display" if k.order.is_on else "smoked", 2 + k.rng.randrange(2)
                k.picture("screen", shown, around(0, k.w - 0.03), 0, (ys[0] + 0.02, ys[1] - 0.014), desktop)


def book(k: Kit) -> None:
    """It lies on its back. Its cover wraps round its spine, which is at the front of a box that is wider than deep."""
    path = np.array([(0.075, 0), (-0.073, 0), (-0.075, 0.004), (-0.075, 0.026), (-0.073, 0.03), (0.075, 0.03)])
    back, front = ([[(u, v) for u in across] for v in (1, 0)] for across in ((0, 0.1), (1, 0)))
    title = [
        [(u, v) for v in ((0.005, 0.02, 0.2, 0.21)[::-1] if k.style % 3 else (0.995, 0.98, 0.775, 0.77))]
        for u in (0, 1)
    ]
    with k.turned(Z, -90 * (k.w > k.d)):
        k.trim("pages", "paper", (-0.072, 0.071), around(0, 0.212), (0.002, 0.028))
        for part, uv in ((path[:2], back), (path[1:5], title), (path[4:], front)):
            cover = patches(np.array([[(x, y, z) for x, z in part] for y in (-0.11, 0.11)]), np.array(uv))
            k.printed("cover", "covers", cover.two_sided(), k.style)


def newspaper(k: Kit) -> None:
    k.trim("pages", "paper", around(0, 0.29), around(0, 0.2), (0, 0.014), 0.004)
    k.trim("print", "black", around(0, 0.24), (-0.085, -0.06), (0.013, 0.015), 0.0002)
    k.trim("print", "blue", (0.03, 0.12), (-0.04, 0.04), (0.013, 0.015), 0.0002)
    for ys in divided((-0.045, 0.09), 6, 0.014):
        k.trim("print", "grey", (-0.12, 0.015), ys, (0.013, 0.015), 0.0002)


def remote_control(k: Kit) -> None:
    k.trim("case", "black", around(0, 0.05), around(0, 0.19), (0, 0.017), 0.006)
    for row, ys in enumerate(divided((-0.05, 0.08), 5, 0.014)):
        for xs in divided((-0.02, 0.02), 2, 0.008):
            k.trim("buttons", "red" if row == 4 else "grey", xs, ys, (0.016, 0.02), 0.001)


def _dial(k: Kit) -> None:
    """A clock's face, at about ten past ten."""
    k.pipe("dial", "chrome", [(0, y, 0.046) for y in (0.02, 0.029)], 0.043)
    k.pipe("dial", "white", [(0, y, 0.046) for y in (0.02, 0.0295)], 0.039)
    marks = [(30 * hour, (0.029, 0.036)) for hour in range(12)]
    for degrees, zs in (*marks, (55, (-0.004, 0.02)), (-62, (-0.004, 0.03))):
        with k.turned(Y, degrees, to=(0, 0, 0.046)):
            k.picture("hands", "black", around(0, 0.0035), 0.03, zs)


def cell_phone(k: Kit) -> None:
    k.trim("case", ("grey", "white", "steel")[k.style], around(0, 0.07), around(0, 0.15), (0, 0.009), 0.004)
    k.trim("screen", "screen", around(0, 0.062), around(0, 0.122), (0.008, 0.0098), 0.0005)
    if k.is_sketch:
        return
    k.lathe("button", "black", [(0.0045, 0.0094), (0, 0.0094)], (0, 0.067))
    with k.facing_up(0.01):
        k.picture("speaker", "black", around(0, 0.014), -0.0008, around(0.067, 0.002))
        for xs, zs in product(divided((-0.029, 0.029), 4, 0.005), divided((-0.03, 0.056), 6, 0.005)) if k.style else ():
            k.picture("icons", k.rng.choice(("blue", "green", "white", "orange")), xs, 0, zs)


def alarm_clock(k: Kit) -> None:
    k.trim("case", ("glaze", "second_glaze", "ceramic")[k.style], around(0, 0.13), around(0, 0.056), (0, 0.092), 0.02)
    k.trim("button", "black", around(0, 0.05), around(0, 0.02), (0.09, 0.1))
    if k.style and not k.is_sketch:
        _dial(k)
        return
    k.trim("display", "screen", around(0, 0.1), (0.02, 0.029), (0.022, 0.072))
    for xs in divided((-0.044, 0.044), 4, 0.008):
        k.trim("digits", "red", xs, (0.028, 0.03), (0.033, 0.061), 0.0005)
        for zs in () if k.is_sketch else ((0.036, 0.0455), (0.0485, 0.058)):
            k.picture(
                "digits", "screen", (xs[0] + k.rng.choice((0, 0.003)), xs[1] - k.rng.choice((0, 0.003))), 0.0301, zs
            )


def racket(k: Kit) -> None:
    hoop(k, "frame", "glaze", (0, 0.17, 0), 0.125, 0.01, 1.28)
    k.pipe("handle", "black", [(0, -0.34, 0), (0, -0.14, 0)], 0.015)
    for side in SIDES:
        k.pipe("frame", "glaze", [(0, -0.15, 0), (side * 0.06, 0.03, 0)], 0.008)
    for step in range(-3, 4):
        half = 0.125 * math.sqrt(1 - (step / 4) ** 2)
        k.trim("strings", "white", around(step * 0.031, 0.003), around(0.17, 2.56 * half), around(0, 0.002))
        k.trim("strings", "white", around(0, 2 * half), around(0.17 + step * 0.04, 0.003), around(0, 0.002))


def lettuce(k: Kit) -> None:
    k.ball("body", "green", (0, 0, 0.07), (0.06, 0.06, 0.07))
    up, across = np.meshgrid(np.linspace(0.3, 2.5, 7), np.linspace(-1, 1, 3 if k.is_sketch else 13), indexing="ij")
    for leaf in range(3 if k.is_sketch else 8):
        reach = 0.062 + 0.003 * leaf * up / 2.5 + 0.0012 * up**2 * np.sin(9 * across + leaf)
        polar, angle = up * (1 - 0.04 * leaf) * (1 - 0.25 * across**2), 2.4 * leaf + across
        points = reach[..., None] * np.stack(
            [np.sin(polar) * np.cos(angle), np.sin(polar) * np.sin(angle), -np.cos(polar)], -1
        )
        k.add("leaves", "young_leaf", patches(points + np.array([0, 0, 0.065]), points[..., :2]))


def keyboard(k: Kit) -> None:
    case, keys = (("black", "grey"), ("steel", "white"), ("grey", "black"))[k.style]
    k.trim("case", case, around(0, 0.42), around(0, 0.13), (0, 0.014), 0.004)
    if k.is_sketch:
        return
    *letters, front = divided(around(0, 0.118), 5, 0.004)
    for ys in letters:
        for xs in divided(around(0, 0.406), 18, 0.004):
            k.trim("keys", keys, xs, ys, (0.013, 0.02))
    for xs in ((-0.201, -0.17), (-0.166, -0.12), (-0.116, -0.07), (-0.066, 0.09), (0.094, 0.15), (0.154, 0.201)):
        k.trim("keys", keys, xs, front, (0.013, 0.02))


def carton(k: Kit) -> None:
    """A cardboard box, whose two flaps open."""
    wall, top = 0.004, k.h - 0.005
    k.box("body", "cardboard", k.xs, k.ys, (0, wall))
    for side in SIDES:
        k.box("body", "cardboard", (side * k.x, side * (k.x - wall)), k.ys, (wall, top))
        k.box("body", "cardboard", inset(k.xs, wall), (side * k.y, side * (k.y - wall)), (wall, top))
        with k.moving("flap", "hinge", (0, side * k.y, k.h), (-side, 0, 0), 90):
            k.box("flaps", "cardboard", k.xs, (side * 0.001, side * k.y), (k.h - wall, k.h))
            k.as_handle()
    k.trim("label", "paper", (0.1 * k.w, 0.4 * k.w), (k.y - 0.001, k.y + 0.0005), (0.25 * k.h, 0.55 * k.h), 0.0002)
    k.space(inset(k.xs, wall), inset(k.ys, wall), (wall, top))
