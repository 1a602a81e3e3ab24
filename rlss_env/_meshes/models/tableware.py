"""Crockery, cutlery, pans, food and small appliances. Each is drawn at one size, and stretched to fill its box."""

import math
from collections.abc import Sequence

from rlss_env._meshes.kit import SIDES, Kit, Y, Z, around
from rlss_env._meshes.solids import Span, Vector


def glaze(k: Kit) -> str:
    return ("glaze", "second_glaze", "ceramic")[k.style]


def vessel(k: Kit, look: str, profile: Sequence[Span], at: Span = (0, 0), wall: float = 0.004) -> None:
    """An open container with this outside. Its colliders are a floor and eight walls, so things can be put in it."""
    (foot, _), (rim, height) = profile[0], profile[-1]
    inside = [(r - wall, max(z, wall)) for r, z in reversed(profile)]
    k.lathe("body", look, [(0, 0), *profile, *inside, (0, wall)], at)
    k.solid(around(at[0], 1.5 * foot), around(at[1], 1.5 * foot), (0, 0.008))
    lean, length = math.degrees(math.atan2(rim - foot, height)), math.hypot(rim - foot, height) - 0.012
    for side in range(8):
        with k.turned(Z, 45 * side, to=(*at, 0.006)), k.turned(Y, lean, to=(0.92 * foot - wall, 0, 0)):
            k.solid(around(0, wall), around(0, 0.38 * (rim + foot)), (0, length))


def grip(k: Kit, look: str, x: float, reach: float, zs: Span, radius: float) -> None:
    """A loop of a handle that stands out from `x` by `reach`."""
    low, high = zs
    steps = ((0.0, 0.0), (0.7, 0.1), (1.0, 0.4), (1.0, 0.75), (0.7, 1.0), (0.0, 1.0))
    k.pipe("handle", look, [(x + out * reach, 0, low + up * (high - low)) for out, up in steps], radius)


def mug(k: Kit) -> None:
    vessel(k, glaze(k), [(0.04, 0), (0.042, 0.095)])
    grip(k, glaze(k), 0.04, 0.03, (0.02, 0.078), 0.006)
    k.solid((0.06, 0.076), around(0, 0.012), (0.025, 0.08))


def cup(k: Kit) -> None:
    vessel(k, glaze(k), [(0.03, 0), (0.04, 0.11)])


def bowl(k: Kit) -> None:
    vessel(k, glaze(k), [(0.04, 0), (0.07, 0.028), (0.085, 0.07)])


def plate(k: Kit) -> None:
    k.lathe("body", "ceramic", [(0, 0), (0.08, 0), (0.125, 0.017), (0.124, 0.02), (0.08, 0.005), (0, 0.005)])
    k.lathe("pattern", glaze(k), [(0.121, 0.0195), (0.112, 0.0165)])


def pot(k: Kit) -> None:
    vessel(k, ("steel", "glaze", "steel")[k.style], [(0.108, 0), (0.11, 0.14)])
    for side in SIDES:
        k.box("handle", "black", around(0, 0.08), (side * 0.108, side * 0.15), (0.112, 0.124), 0.005)


def pan(k: Kit) -> None:
    vessel(k, "black", [(0.105, 0), (0.13, 0.045)])
    k.pipe("handle", "dark_wood", [(0, 0.125, 0.034), (0, 0.3, 0.04)], 0.01)
    k.solid(around(0, 0.012), (0.13, 0.3), (0.034, 0.046))


def _utensil(k: Kit, look: str, width: float = 0.012, thick: float = 0.005) -> None:
    k.trim("handle", look, around(0, width), (-0.1, 0.02), (0, thick), 0.003)


def fork(k: Kit) -> None:
    _utensil(k, "steel")
    k.trim("head", "steel", around(0, 0.025), (0.02, 0.045), (0, 0.005))
    for x in (-0.0105, -0.0035, 0.0035, 0.0105):
        k.pipe("head", "steel", [(x, 0.04, 0.002), (x, 0.07, 0.003), (x, 0.09, 0.012)], 0.002, 0.001)


def spoon(k: Kit) -> None:
    _utensil(k, "steel", 0.01)
    k.lathe("head", "steel", [(0, 0), (0.014, 0.004), (0.02, 0.014), (0.012, 0.006), (0, 0.003)], (0, 0.048), 1.6)


def ladle(k: Kit) -> None:
    k.pipe("handle", "steel", [(0, -0.2, 0.005), (0, -0.1, 0.02), (0, 0.012, 0.044)], 0.005)
    k.lathe("head", "steel", [(0, 0), (0.028, 0.012), (0.04, 0.046), (0.026, 0.015), (0, 0.004)], (0, 0.05))


def spatula(k: Kit) -> None:
    _utensil(k, "wood", 0.018, 0.014)
    for x in (-0.026, 0.0, 0.026):
        k.trim("head", "black", around(x, 0.018), (0.03, 0.085), (0, 0.004))
    for y in (0.026, 0.088):
        k.trim("head", "black", around(0, 0.07), around(y, 0.014), (0, 0.004))


def knife(k: Kit) -> None:
    _utensil(k, "steel" if "butter" in k.order.category else "black", 0.02, 0.014)
    k.ball("blade", "steel", (0.005, 0.085, 0.004), (0.016, 0.11, 0.002))


def _fruit(k: Kit, look: str, half: Vector) -> None:
    k.ball("body", look, (0, 0, half[2]), half)


def apple(k: Kit) -> None:
    skin = [(0.0, 0.004), (0.016, 0.0), (0.034, 0.018), (0.04, 0.045), (0.032, 0.066), (0.016, 0.072), (0.0, 0.064)]
    k.lathe("body", "green" if k.style == 1 else "red", skin)
    k.pipe("stalk", "soil", [(0, 0, 0.064), (0.004, 0, 0.08)], 0.0015)


def tomato(k: Kit) -> None:
    _fruit(k, "red", (0.035, 0.035, 0.028))
    for turn in (0, 60, 120):
        with k.turned(Z, turn):
            k.ball("stalk", "leaf", (0, 0, 0.056), (0.016, 0.003, 0.003))


def potato(k: Kit) -> None:
    _fruit(k, "cardboard", (0.03, 0.04, 0.025))
    k.ball("body", "cardboard", (0.003, 0.02, 0.023), (0.024, 0.027, 0.021))


def egg(k: Kit) -> None:
    k.lathe("shell", "paper", [(0, 0), (0.014, 0.005), (0.022, 0.022), (0.019, 0.042), (0.01, 0.056), (0, 0.06)])


def lettuce(k: Kit) -> None:
    _fruit(k, "green", (0.06, 0.06, 0.07))
    for leaf in range(7):
        with k.turned(Z, 51 * leaf), k.turned(Y, 14, to=(0.04, 0, 0.058)):
            k.ball("leaves", "leaf" if leaf % 2 else "green", (0, 0, 0), (0.028, 0.048, 0.058))


def bread(k: Kit) -> None:
    k.trim("crust", "crust", around(0, 0.12), around(0, 0.26), (0, 0.11), 0.045)
    for y in (-0.06, 0.0, 0.06):
        with k.turned(Z, 25, (0, y, 0)):
            k.ball("cuts", "shade", (0, y, 0.105), (0.038, 0.008, 0.006))


def bottle(k: Kit) -> None:
    look = "wine" if "wine" in k.order.category else ("blue", "wine", "glaze")[k.style]
    k.lathe("body", look, [(0, 0), (0.037, 0), (0.037, 0.17), (0.03, 0.2), (0.014, 0.23), (0.013, 0.28)])
    k.lathe("label", "paper", [(0.0375, 0.05), (0.0375, 0.13)])
    k.lathe("cap", "red", [(0.015, 0.265), (0.015, 0.3), (0, 0.3)])


def shaker(k: Kit) -> None:
    look = "black" if "pepper" in k.order.category else "ceramic"
    k.lathe("body", look, [(0, 0), (0.0225, 0), (0.017, 0.078)])
    k.lathe("cap", "steel", [(0.018, 0.078), (0.017, 0.092), (0.01, 0.099), (0, 0.1)])


def kettle(k: Kit) -> None:
    k.lathe("base", "black", [(0, 0), (0.08, 0), (0.08, 0.02)])
    k.lathe("body", ("steel", "white", "glaze")[k.style], [(0.08, 0.02), (0.064, 0.2), (0.04, 0.22), (0, 0.225)])
    k.ball("lid", "black", (0, 0, 0.228), (0.014, 0.014, 0.012))
    k.pipe("spout", "steel", [(0, 0.05, 0.16), (0, 0.095, 0.205)], 0.02, 0.011)
    with k.turned(Z, -90):
        grip(k, "black", 0.066, 0.045, (0.05, 0.195), 0.01)


def toaster(k: Kit) -> None:
    k.trim("base", "black", around(0, 0.17), around(0, 0.25), (0, 0.02))
    k.trim("body", ("steel", "white", "glaze")[k.style], around(0, 0.18), around(0, 0.26), (0.012, 0.188), 0.03)
    k.trim("lever", "black", around(0, 0.04), (0.12, 0.15), around(0.13, 0.014))
    for side in SIDES:
        k.trim("slots", "black", around(side * 0.032, 0.028), around(0, 0.17), (0.18, 0.19))


def coffee_machine(k: Kit) -> None:
    xs = around(0, 0.2)
    k.trim("body", "black", xs, (-0.15, 0.15), (0, 0.03), 0.01)
    k.trim("body", "black", xs, (-0.15, -0.03), (0.03, 0.23), 0.01)
    k.trim("head", "steel", xs, (-0.15, 0.13), (0.22, 0.32), 0.02)
    k.lathe("jug", "screen", [(0.05, 0.03), (0.068, 0.07), (0.062, 0.13), (0.045, 0.18), (0, 0.185)], (0, 0.055))
    k.lathe("jug", "steel", [(0.056, 0.15), (0.049, 0.175)], (0, 0.055))
    with k.turned(Z, 60, to=(0, 0.055, 0)):
        grip(k, "black", 0.055, 0.04, (0.06, 0.165), 0.007)
