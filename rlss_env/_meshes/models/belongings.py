"""The other small things of a home. Each is drawn at one size, and stretched to fill its box."""

import math

from rlss_env._meshes.kit import SIDES, Kit, X, Y, Z, around, divided
from rlss_env._meshes.models.tableware import glaze, grip, vessel
from rlss_env._meshes.solids import Vector


def _slab(
    k: Kit, name: str, look: str, width: float, depth: float, zs: tuple[float, float], radius: float = 0.002
) -> None:
    k.trim(name, look, around(0, width), around(0, depth), zs, radius)


def _hoop(k: Kit, name: str, look: str, center: Vector, radius: float, thick: float, squash: float = 1) -> None:
    """A level ring."""
    x, y, z = center
    section = [(radius + thick * math.cos(a), z + thick * math.sin(a)) for a in (i * math.tau / 8 for i in range(9))]
    k.lathe(name, look, section, (x, y), squash)


def book(k: Kit) -> None:
    k.trim("pages", "paper", (-0.072, 0.071), around(0, 0.212), (0.002, 0.028))
    cover = ("glaze", "blue", "third_glaze")[k.style]
    k.trim("cover", cover, (-0.075, -0.07), around(0, 0.22), (0, 0.03))
    for zs in ((0, 0.003), (0.027, 0.0298)):
        _slab(k, "cover", cover, 0.15, 0.22, zs, 0.001)
    k.trim("title", "paper", around(0, 0.09), (0.03, 0.06), (0.029, 0.03), 0.0002)


def newspaper(k: Kit) -> None:
    _slab(k, "pages", "paper", 0.29, 0.2, (0, 0.014), 0.004)
    k.trim("print", "black", around(0, 0.24), (-0.085, -0.06), (0.013, 0.015), 0.0002)
    k.trim("print", "blue", (0.03, 0.12), (-0.04, 0.04), (0.013, 0.015), 0.0002)
    for ys in divided((-0.045, 0.09), 6, 0.014):
        k.trim("print", "grey", (-0.12, 0.015), ys, (0.013, 0.015), 0.0002)


def cell_phone(k: Kit) -> None:
    _slab(k, "case", "grey", 0.07, 0.15, (0, 0.009), 0.004)
    _slab(k, "screen", "screen", 0.064, 0.14, (0.008, 0.01), 0.0005)


def remote_control(k: Kit) -> None:
    _slab(k, "case", "black", 0.05, 0.19, (0, 0.017), 0.006)
    for row, ys in enumerate(divided((-0.05, 0.08), 5, 0.014)):
        for xs in divided((-0.02, 0.02), 2, 0.008):
            k.trim("buttons", "red" if row == 4 else "grey", xs, ys, (0.016, 0.02), 0.001)


def credit_card(k: Kit) -> None:
    _slab(k, "card", "blue", 0.086, 0.054, (0, 0.0026), 0.0005)
    k.trim("chip", "brass", (0.018, 0.032), (-0.008, 0.004), (0.002, 0.003), 0.0002)
    k.trim("number", "white", (-0.032, 0.032), (0.011, 0.015), (0.002, 0.003), 0.0002)


def disc(k: Kit) -> None:
    k.lathe("disc", "chrome", [(0.008, 0), (0.06, 0), (0.06, 0.002), (0.008, 0.002), (0.008, 0)])
    k.lathe("label", glaze(k), [(0.03, 0.0022), (0.012, 0.0022)])


def pen(k: Kit) -> None:
    is_pencil = "pencil" in k.order.category
    k.pipe("body", "yellow" if is_pencil else "blue", [(0, -0.06, 0), (0, 0.055, 0)], 0.005)
    k.pipe("tip", "cardboard" if is_pencil else "steel", [(0, 0.055, 0), (0, 0.072, 0)], 0.005, 0.0008)
    k.pipe("end", "terracotta" if is_pencil else "black", [(0, -0.072, 0), (0, -0.06, 0)], 0.005)


def key_chain(k: Kit) -> None:
    _hoop(k, "ring", "steel", (0, 0, 0.004), 0.014, 0.0015)
    k.trim("fob", "red", (-0.05, -0.012), around(0, 0.022), (0, 0.008), 0.003)
    for turn in (-20, 25):
        with k.turned(Z, turn):
            k.ball("keys", "brass", (0.018, 0, 0.002), (0.011, 0.011, 0.002))
            k.trim("keys", "brass", (0.025, 0.058), around(0, 0.007), (0.001, 0.003), 0.0005)


def watch(k: Kit) -> None:
    with k.turned(X, 90, to=(0, 0, 0.012)):
        k.lathe(
            "strap",
            "dark_wood",
            [(0.037, -0.009), (0.04, -0.009), (0.04, 0.009), (0.037, 0.009), (0.037, -0.009)],
            squash=0.3,
        )
    k.lathe("case", "steel", [(0, 0.022), (0.021, 0.022), (0.021, 0.03), (0.018, 0.03)])
    k.lathe("dial", "white", [(0.018, 0.0295), (0, 0.0295)])
    k.trim("hands", "black", around(0, 0.002), (-0.002, 0.015), (0.029, 0.03), 0.0002)


def alarm_clock(k: Kit) -> None:
    _slab(k, "case", glaze(k), 0.13, 0.056, (0, 0.092), 0.02)
    _slab(k, "button", "black", 0.05, 0.02, (0.09, 0.1))
    k.trim("display", "screen", around(0, 0.1), (0.02, 0.029), (0.022, 0.072))
    for xs in divided((-0.044, 0.044), 4, 0.008):
        k.trim("digits", "red", xs, (0.028, 0.03), (0.033, 0.061), 0.0005)


def laptop(k: Kit) -> None:
    """The lid is a joint. The box is that of the open laptop."""
    hinge, deck = (0, -k.y + 0.008, 0.016), 0.013
    k.box("base", "steel", k.xs, k.ys, (0, deck), 0.004)
    k.trim("keys", "black", around(0, 0.88 * k.w), (-0.8 * k.y, 0.2 * k.y), (deck - 0.002, deck + 0.001), 0.0005)
    k.trim("keys", "grey", around(0, 0.3 * k.w), (0.35 * k.y, 0.85 * k.y), (deck - 0.002, deck + 0.0005), 0.0005)
    start, ys = (
        90 * (1 if k.order.openness is None else k.order.openness),
        (hinge[1], hinge[1] + min(k.h - 0.016, k.d - 0.008)),
    )
    with k.moving("lid", "hinge", hinge, X, 90, round(min(max(start, 0), 90), 1)):
        k.box("lid", "steel", k.xs, ys, (0.0165, 0.023))
        k.trim("screen", "screen", around(0, k.w - 0.016), (ys[0] + 0.012, ys[1] - 0.008), (0.0155, 0.017), 0.0003)


def desktop(k: Kit) -> None:
    k.trim("case", "black", (-0.44, -0.25), around(0, 0.25), (0, 0.42), 0.008)
    k.trim("case", "black", (-0.2, 0.44), (-0.06, -0.03), (0.17, 0.57), 0.005)
    k.trim("screen", "screen", (-0.19, 0.43), (-0.035, -0.029), (0.185, 0.56))
    k.trim("foot", "steel", around(0.12, 0.07), (-0.085, -0.06), (0, 0.3))
    k.trim("keys", "grey", (-0.1, 0.34), (0, 0.125), (0, 0.018), 0.004)


def candle(k: Kit) -> None:
    k.lathe("dish", "brass", [(0, 0), (0.026, 0), (0.03, 0.012), (0.02, 0.008)])
    k.lathe("wax", "shade", [(0.022, 0.006), (0.022, 0.105), (0, 0.103)])
    k.pipe("wick", "black", [(0, 0, 0.1), (0.001, 0, 0.12)], 0.0012)


def vase(k: Kit) -> None:
    belly = ((0.065, 0.08, 0.028), (0.065, 0.15, 0.035), (0.055, 0.05, 0.018))[k.style]
    radius, z, neck = belly
    outside = [
        (0.04, 0.0),
        (0.93 * radius, 0.6 * z),
        (radius, z),
        (0.85 * radius, z + 0.04),
        (neck, 0.215),
        (neck + 0.008, 0.24),
    ]
    k.lathe("body", glaze(k), [(0, 0), *outside, (neck + 0.003, 0.24), (neck - 0.005, 0.2), (0, 0.19)])


def statue(k: Kit) -> None:
    """A bust on a plinth."""
    look = ("brass", "ceramic", "glaze")[k.style]
    _slab(k, "plinth", "black", 0.1, 0.1, (0, 0.04))
    k.lathe(
        "figure",
        look,
        [(0.025, 0.04), (0.03, 0.07), (0.06, 0.125), (0.05, 0.145), (0.018, 0.158), (0.018, 0.19)],
        squash=0.6,
    )
    k.ball("figure", look, (0, 0.003, 0.21), (0.031, 0.036, 0.04))
    k.ball("figure", look, (0, 0.038, 0.207), (0.005, 0.008, 0.011))


def centrepiece(k: Kit) -> None:
    k.lathe("dish", "wood", [(0, 0), (0.08, 0), (0.125, 0.04), (0.12, 0.04), (0.078, 0.008), (0, 0.008)], squash=0.8)
    for x, y, look in ((-0.05, 0.0, "orange"), (0.03, 0.03, "yellow"), (0.035, -0.035, "green")):
        k.ball("fruit", look, (x, y, 0.048), (0.04, 0.04, 0.04))


def teddy_bear(k: Kit) -> None:
    k.ball("body", "fur", (0, -0.02, 0.095), (0.08, 0.07, 0.095))
    k.ball("head", "fur", (0, -0.01, 0.225), (0.066, 0.06, 0.06))
    k.ball("muzzle", "shade", (0, 0.043, 0.21), (0.027, 0.022, 0.022))
    k.ball("eyes", "black", (0, 0.064, 0.217), (0.009, 0.005, 0.006))
    for side in SIDES:
        k.ball("head", "fur", (side * 0.05, -0.015, 0.278), (0.024, 0.012, 0.024))
        k.ball("eyes", "black", (side * 0.024, 0.044, 0.243), (0.006, 0.005, 0.006))
        k.ball("limbs", "fur", (side * 0.062, 0.05, 0.034), (0.036, 0.065, 0.034))
        k.ball("limbs", "fur", (side * 0.092, 0.01, 0.125), (0.03, 0.04, 0.048))


def pillow(k: Kit) -> None:
    k.pillow("cover", ("accent", "linen", "second")[k.style], around(0, 0.45), around(0, 0.32), (0, 0.12))


def cloth(k: Kit) -> None:
    _slab(k, "cloth", "second", 0.2, 0.15, (0, 0.011), 0.005)
    k.trim("cloth", "second", (-0.1, 0.08), (-0.075, 0.065), (0.01, 0.02), 0.005)


def towel(k: Kit) -> None:
    k.trim("cloth", "bedding", around(0, 0.4), (-0.02, 0.005), (0, 0.59), 0.012)
    k.trim("cloth", "bedding", around(0, 0.4), (-0.005, 0.02), (0.1, 0.59), 0.012)
    k.trim("stripe", "linen", around(0, 0.38), (0.01, 0.021), (0.16, 0.19))


def holder(k: Kit) -> None:
    """A ring on a bracket."""
    k.trim("bracket", "chrome", around(0, 0.04), (-0.025, 0.025), (0.17, 0.21), 0.008)
    with k.turned(X, 90, to=(0, 0.015, 0.09)):
        _hoop(k, "ring", "chrome", (0, 0, 0), 0.082, 0.005)


def light_switch(k: Kit) -> None:
    _slab(k, "plate", "white", 0.12, 0.015, (0, 0.14), 0.005)
    k.trim("rocker", "paint", around(0, 0.05), (0, 0.018), (0.035, 0.105), 0.004)


def carton(k: Kit) -> None:
    _slab(k, "body", "cardboard", 0.3, 0.24, (0, 0.179), 0.003)
    _slab(k, "tape", "crust", 0.301, 0.04, (0.12, 0.18), 0.003)
    k.trim("label", "paper", (0.03, 0.12), (0.119, 0.1205), (0.04, 0.1), 0.0002)


def tissue_box(k: Kit) -> None:
    _slab(k, "body", "third_glaze", 0.23, 0.12, (0, 0.055), 0.004)
    k.lathe("tissue", "white", [(0.045, 0.055), (0.035, 0.068), (0.05, 0.08), (0, 0.074)], squash=0.25)


def paper_roll(k: Kit) -> None:
    k.lathe("paper", "white", [(0.02, 0), (0.055, 0), (0.055, 0.1), (0.02, 0.1)])
    k.lathe("core", "cardboard", [(0.02, 0.1), (0.02, 0.001), (0, 0.001)])


def foil(k: Kit) -> None:
    _slab(k, "box", "blue", 0.24, 0.04, (0, 0.04))
    k.trim("foil", "chrome", around(0, 0.22), (0.015, 0.04), (0.034, 0.036), 0.0003)


def sponge(k: Kit) -> None:
    _slab(k, "foam", "yellow", 0.07, 0.1, (0, 0.022), 0.005)
    _slab(k, "scourer", "leaf", 0.07, 0.1, (0.021, 0.03), 0.004)


def soap_bar(k: Kit) -> None:
    _slab(k, "soap", "second_glaze", 0.055, 0.09, (0, 0.03), 0.014)


def soap_bottle(k: Kit) -> None:
    k.lathe("body", glaze(k), [(0, 0), (0.035, 0), (0.035, 0.1), (0.026, 0.118), (0.011, 0.125), (0, 0.125)])
    k.pipe("pump", "chrome", [(0, 0, 0.12), (0, 0, 0.158), (0, 0.008, 0.164), (0, 0.032, 0.16)], 0.006)


def spray_bottle(k: Kit) -> None:
    k.lathe("body", "blue", [(0, 0), (0.03, 0), (0.03, 0.11), (0.012, 0.18), (0.012, 0.22)], squash=1.5)
    k.trim("head", "white", around(0, 0.028), (-0.035, 0.05), (0.22, 0.26), 0.008)
    k.pipe("trigger", "white", [(0, 0.025, 0.225), (0, 0.042, 0.17)], 0.005)


def ball(k: Kit) -> None:
    k.ball("ball", "orange", (0, 0, 0.12), (0.12, 0.12, 0.12))
    for axis, turn in ((Z, 0), (X, 90), (Y, 90)):
        with k.turned(axis, turn, (0, 0, 0.12)):
            k.lathe("seams", "black", [(0.1204, 0.117), (0.1204, 0.123)])


def dumbbell(k: Kit) -> None:
    k.pipe("bar", "steel", [(0, -0.1, 0), (0, 0.1, 0)], 0.013)
    for side in SIDES:
        k.pipe("weights", "black", [(0, side * 0.06, 0), (0, side * 0.12, 0)], 0.045)


def racket(k: Kit) -> None:
    _hoop(k, "frame", "glaze", (0, 0.17, 0), 0.125, 0.01, 1.28)
    k.pipe("handle", "black", [(0, -0.34, 0), (0, -0.14, 0)], 0.015)
    for side in SIDES:
        k.pipe("frame", "glaze", [(0, -0.15, 0), (side * 0.06, 0.03, 0)], 0.008)
    for step in range(-3, 4):
        half = 0.125 * math.sqrt(1 - (step / 4) ** 2)
        k.trim("strings", "white", around(step * 0.031, 0.003), around(0.17, 2.56 * half), around(0, 0.002))
        k.trim("strings", "white", around(0, 2 * half), around(0.17 + step * 0.04, 0.003), around(0, 0.002))


def bat(k: Kit) -> None:
    k.lathe("bat", "wood", [(0, 0), (0.035, 0), (0.038, 0.25), (0.016, 0.62), (0.014, 0.92), (0.026, 0.94), (0, 0.96)])


def boots(k: Kit) -> None:
    for side in SIDES:
        k.trim("feet", "dark_wood", around(side * 0.06, 0.1), (-0.13, 0.13), (0, 0.09), 0.035)
        k.lathe("shafts", "dark_wood", [(0.045, 0.05), (0.055, 0.4), (0.05, 0.4), (0, 0.3)], (side * 0.06, -0.075))


def plunger(k: Kit) -> None:
    """A plunger, or a brush in its pot."""
    is_brush = "brush" in k.order.category
    profile = (
        [(0.0, 0.0), (0.075, 0.0), (0.07, 0.14), (0.0, 0.14)] if is_brush else [(0.075, 0), (0.06, 0.05), (0, 0.085)]
    )
    k.lathe("foot", "white" if is_brush else "red", profile)
    k.pipe("handle", "steel" if is_brush else "wood", [(0, 0, 0.07), (0, 0, 0.54)], 0.011)


def watering_can(k: Kit) -> None:
    k.lathe("body", "leaf", [(0, 0), (0.07, 0), (0.065, 0.15), (0.05, 0.15), (0, 0.1)])
    k.pipe("spout", "leaf", [(0, 0.05, 0.04), (0, 0.17, 0.18)], 0.012, 0.007)
    with k.turned(Z, -90):
        grip(k, "leaf", 0.062, 0.04, (0.03, 0.14), 0.006)


def vacuum_cleaner(k: Kit) -> None:
    k.trim("head", "black", around(0, 0.34), (-0.12, 0.16), (0, 0.08), 0.03)
    k.lathe("body", "red", [(0.04, 0.07), (0.085, 0.16), (0.085, 0.55), (0.04, 0.62), (0, 0.62)], (0, -0.05))
    k.pipe("handle", "grey", [(0, -0.07, 0.6), (0, -0.07, 0.94), (0, -0.14, 1.0)], 0.015)


def garbage_bag(k: Kit) -> None:
    k.lathe("bag", "black", [(0, 0), (0.2, 0), (0.25, 0.14), (0.21, 0.34), (0.03, 0.47), (0.08, 0.56), (0, 0.52)])


def waste_bin(k: Kit) -> None:
    """An open basket, or a pedal bin."""
    if k.style == 1:
        vessel(k, "grey", [(0.11, 0), (0.14, 0.4)])
        return
    k.lathe("body", "white" if k.style else "steel", [(0.135, 0.03), (0.135, 0.36)])
    k.lathe("base", "black", [(0, 0), (0.138, 0), (0.138, 0.03), (0.135, 0.03)])
    k.lathe("lid", "black", [(0.135, 0.355), (0.14, 0.355), (0.14, 0.38), (0.09, 0.396), (0, 0.4)])
    k.trim("pedal", "black", around(0, 0.07), (0.12, 0.16), (0.012, 0.025))


def hamper(k: Kit) -> None:
    shape = 0.75 * (k.style != 1)
    k.lathe("basket", "wicker", [(0, 0), (0.17, 0), (0.195, 0.52)], shape=shape)
    k.lathe("lining", "linen", [(0.194, 0.45), (0.198, 0.525), (0, 0.525)], shape=shape)
    k.lathe("lid", "wicker", [(0.2, 0.525), (0.2, 0.55), (0.04, 0.565), (0.025, 0.59), (0, 0.59)], shape=shape)
