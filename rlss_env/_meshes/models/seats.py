"""Sofas, chairs and stools."""

import math

import numpy as np

from rlss_env._meshes.kit import SIDES, Kit, X, Z, around, divided, inset
from rlss_env._meshes.solids import Span, skin


def _seat_cushion(k: Kit, look: str, xs: Span, ys: Span, seat: float) -> None:
    """It is plump, unless something lies on it."""
    rise = 0.025 * (not k.is_sketch and k.is_free(xs, ys, (seat, k.h)))
    k.cushion("cushions", look, (xs, ys, (seat - 0.14, seat + rise)), 0.045, 0.005 + 1.4 * rise)


def _couch(k: Kit, look: str, front: float, seat: float) -> list[Span]:
    """The straight part of a sofa, up to `front`. The styles have square arms, rolled arms, and a wooden frame."""
    _, left, back, right, _ = k.order.surface or (0, 0.15 - k.x, 0.2 - k.y, k.x - 0.15, 0)
    arm, rear = min(max(min(left + k.x, k.x - right), 0.07), 0.22), -k.y + min(max(back + k.y, 0.14), 0.3)
    feet, rest, inner = (0.05, 0.09, 0.17)[k.style], min(seat + 0.19, k.h), inset(k.xs, arm)
    for x in inset(k.xs, 0.06):
        for y in inset((-k.y, front), 0.06):
            k.leg("dark_wood" if k.style < 2 else "wood", (x, y), (0, feet + 0.01), 0.05, turned=k.style > 0)
    k.box("base", look, inset(k.xs, 0.015), (-k.y + 0.01, front - 0.015), (feet, seat - 0.13), 0.02)
    k.box("back", look, inset(k.xs, 0.02), (-k.y, (rear - k.y) / 2), (feet, k.h - 0.06), 0.04)
    for side in SIDES:
        xs, ys = (side * k.x, side * (k.x - arm)), (-k.y + 0.005, front - 0.005)
        if k.style == 0:
            k.cushion("arms", look, (xs, ys, (feet, rest)), 0.03, 0.015)
            k.solid(xs, ys, (feet, rest))
        elif k.style == 1:
            k.box("arms", look, (side * (k.x - 0.02), xs[1]), inset(ys, 0.005), (feet, rest - arm / 2), 0.02)
            k.box("arms", look, xs, ys, (rest - arm, rest), arm / 2)
        else:
            k.box("arms", "wood", (xs[0], side * (k.x - 0.06)), ys, (rest - 0.03, rest), 0.01)
            for y in inset(ys, 0.05):
                k.box("arms", "wood", (xs[0], side * (k.x - 0.035)), around(y, 0.045), (feet, rest - 0.03), 0.006)
    inner = inset(k.xs, 0.06) if k.style == 2 else inner
    places = divided(inner, max(1, round((inner[1] - inner[0]) / 0.68)), 0.004)
    for xs in places:
        _seat_cushion(k, look, xs, (rear - 0.06, front), seat)
        depth = 0.1 * k.is_free(xs, (rear, rear + 0.1), (seat, k.h))
        ys, zs = (-k.y + 0.05, rear + depth), (seat - 0.02, k.h)
        k.solid(xs, ys, zs)
        k.cushion(
            "cushions", look, (xs, ys, zs if k.is_sketch else inset(zs, 0.012)), 0.065, 0.05, k.rng.uniform(7, 11)
        )
    k.solid(inner, (rear, front), (seat - 0.14, seat))
    return places


def _scatter(k: Kit, places: list[Span], seat: float) -> None:
    """A cushion leans in each corner that nothing lies in."""
    side, looks = min(0.38, k.h - seat), ("accent", "second" if k.is_sketch else "print_1")
    for x, look, sign in zip((places[0][0] + 0.22, places[-1][1] - 0.22), looks, SIDES, strict=True):
        if len(places) > 1 and k.is_free(around(x, 0.42), (-k.y, -k.y + 0.55), (seat, k.h)):
            askew = 0 if k.is_sketch else sign * k.rng.uniform(8, 24)
            with k.turned(Z, askew, to=(x, -k.y + 0.39 + abs(askew) / 400, seat + 0.47 * side)), k.turned(X, 108):
                k.pillow("scatter_cushions", look, around(0, 0.38), around(0, side), around(0, 0.13 + abs(askew) / 600))


def sofa(k: Kit) -> None:
    seat = min(k.top(0.44), k.h - 0.1)
    _scatter(k, _couch(k, "fabric", k.y, seat), seat)


def armchair(k: Kit) -> None:
    """A shaped back and a seat in a wooden frame with open arms. The second style has pads on them."""
    look, seat = ("accent", "second", "fabric")[k.style], min(k.top(0.43), k.h - 0.1)
    if k.is_sketch:
        _couch(k, look, k.y, seat)
        return
    frame, rest, inner = ("wood", "dark_wood", "dark_wood")[k.style], min(seat + 0.18, k.h), inset(k.xs, 0.055)
    rear, under = -k.y + 0.14, seat - 0.13
    k.box("base", frame, inset(k.xs, 0.03), inset(k.ys, 0.04), (under - 0.04, under + 0.01), 0.008)
    _seat_cushion(k, look, inner, (rear - 0.05, k.y), seat)
    k.solid(inner, (rear, k.y), (under, seat))
    k.solid(inner, (-k.y, rear), (under, k.h))
    _shaped_back(k, look, k.x - 0.06, (seat - 0.04, k.h), 0.1, 0.13)
    for side in SIDES:
        x, ys = side * (k.x - 0.028), (-k.y + 0.03, k.y - 0.02)
        k.box("arms", frame, around(x, 0.056), ys, (rest - 0.028, rest), 0.012)
        for y in inset(ys, 0.04):
            k.leg(frame, (x, y), (0, rest - 0.02), 0.046, turned=k.style != 2)
        if k.style == 1:
            k.cushion("arms", look, (around(x, 0.056), inset(ys, 0.1), (rest - 0.01, rest + 0.025)), 0.016, 0.005)


def corner_sofa(k: Kit) -> None:
    """The chaise is at its right end."""
    front, seat = min(-k.y + 0.92, k.y - 0.2), min(0.44, k.h - 0.1)
    places, feet = _couch(k, "fabric", front, seat), (0.05, 0.09, 0.17)[k.style]
    xs = places[-1][0], k.x - 0.015
    k.box("base", "fabric", xs, (front - 0.03, k.y - 0.015), (feet, seat - 0.13), 0.02)
    _seat_cushion(k, "fabric", xs, (front, k.y), seat)
    k.solid(xs, (front, k.y), (seat - 0.14, seat))
    for x in inset(xs, 0.06):
        k.leg("dark_wood", (x, k.y - 0.08), (0, feet + 0.01), 0.05, turned=k.style > 0)
    _scatter(k, places, seat)


def _shaped_back(k: Kit, look: str, half: float, zs: Span, thick: float, curve: float) -> None:
    """A padded back with round shoulders, whose sides and foot come forward by up to `curve`."""
    up = np.array([0, 0, 0.04, 0.15, 0.4, 0.65, 0.85, 0.95, 0.99, 1, 1])[:, None]
    girth = np.array([0, 0.7, 0.88, 0.97, 1, 0.98, 0.93, 0.84, 0.68, 0.45, 0])[:, None]
    angle = np.arange(20) * math.tau / 20
    x = girth * np.cos(angle)
    y = -k.y + thick / 2 * (1 + girth * np.cbrt(np.sin(angle))) + curve * (0.6 * x * x + 0.5 * np.cos(1.57 * up))
    k.add("back", look, skin(np.stack([half * x, y, zs[0] + (zs[1] - zs[0]) * up + 0 * x], -1)))


def chair(k: Kit) -> None:
    """A ladder back, an upholstered chair, and a spindle back."""
    seat, rear = min(k.top(0.46), k.h - 0.08), (-k.y, -k.y + 0.034)
    look = ("wood", "dark_wood", "wood")[k.style]
    k.legs(look, seat - 0.03, 0.034, turned=k.style == 2)
    if k.style == 1:
        pad, back = (k.xs, k.ys, (seat - 0.07, seat)), (k.xs, (-k.y, -k.y + 0.055), (seat - 0.03, k.h))
        k.solid(*pad)
        k.solid(*back)
        k.cushion("seat", "second", pad, 0.025, 0.012)
        if k.is_sketch:
            k.trim("back", "second", *back, 0.025)
            return
        _shaped_back(k, "second", k.x - 0.012, (seat + 0.3 * (k.h - seat), k.h), 0.04, 0.02)
        for side in SIDES:
            k.trim("back", look, (side * k.x, side * (k.x - 0.034)), rear, (seat - 0.04, k.h - 0.07), 0.006)
            k.trim("legs", look, around(side * (k.x - 0.017), 0.02), inset(k.ys, 0.02), (seat - 0.11, seat - 0.06))
            k.trim("legs", look, inset(k.xs, 0.02), around(side * (k.y - 0.017), 0.02), (seat - 0.11, seat - 0.06))
        return
    k.box("seat", look, k.xs, k.ys, (seat - 0.03, seat), 0.01)
    k.solid(k.xs, rear, (seat, k.h))
    k.trim("back", look, inset(k.xs, 0.002), inset(rear, 0.005), (k.h - 0.07, k.h), 0.01)
    for side in SIDES:
        k.trim("legs", look, around(side * (k.x - 0.017), 0.016), inset(k.ys, 0.02), around(0.45 * seat, 0.022))
    if k.style == 0:
        k.trim("back", look, inset(k.xs, 0.02), inset(rear, 0.009), around((seat + k.h) / 2 - 0.02, 0.05))
        for side in SIDES:
            k.trim("back", look, (side * k.x, side * (k.x - 0.034)), rear, (seat, k.h - 0.002), 0.005)
    for low, high in divided(k.xs, 6) if k.style == 2 else ():
        k.pipe("back", look, [((low + high) / 2, -k.y + 0.017, z) for z in (seat, k.h - 0.05)], 0.008)


def office_chair(k: Kit) -> None:
    seat, reach = min(k.top(0.47), k.h - 0.1), min(k.x, k.y) - 0.025
    look = ("black", "fabric", "accent")[k.style]
    for spoke in range(5):
        x, y = reach * math.sin(spoke * math.tau / 5), reach * math.cos(spoke * math.tau / 5)
        with k.turned(Z, -72 * spoke):
            k.box("base", "steel", around(0, 0.03), (0, reach), (0.05, 0.075), 0.008)
        k.ball("castors", "black", (x, y, 0.025), (0.024, 0.024, 0.025))
        k.solid(around(x, 0.03), around(y, 0.03), (0, 0.05))
    k.disc("base", "steel", 0.025, (0.06, seat - 0.07))
    cushion = inset(k.xs, 0.05), (-k.y + 0.08, k.y), (seat - 0.07, seat)
    back = inset(k.xs, 0.07), (-k.y + 0.015, -k.y + 0.08), (seat + 0.07, k.h)
    k.solid(*cushion)
    k.solid(*back)
    k.cushion("seat", look, cushion, 0.033, 0.012)
    if k.is_sketch:
        k.trim("back", look, *back, 0.032)
    else:
        _shaped_back(k, look, k.x - 0.07, (seat + 0.02, k.h), 0.06, 0.085)
        k.trim("base", "black", around(0, 0.09), (-k.y + 0.01, -k.y + 0.05), (seat - 0.07, seat + 0.25), 0.01)
        k.trim("base", "black", around(0, 0.2), (-k.y + 0.03, 0.1), (seat - 0.1, seat - 0.06), 0.01)
    k.pipe("base", "black", [(0, 0, seat - 0.08), (0, -k.y + 0.02, seat - 0.07), (0, -k.y + 0.02, seat + 0.2)], 0.016)
    for side in SIDES:
        x = side * (k.x - 0.025)
        k.box("arms", "black", around(x, 0.05), (-k.y + 0.1, 0.08), (seat + 0.13, seat + 0.155), 0.01)
        k.pipe(
            "arms", "black", [(0.7 * x, -0.04, seat - 0.06), (x, -0.04, seat - 0.03), (x, -0.04, seat + 0.14)], 0.011
        )


def stool(k: Kit) -> None:
    look, radius = ("wood", "black", "dark_wood")[k.style], min(k.x, k.y)
    if k.style == 2:
        k.box("seat", "accent", k.xs, k.ys, (k.h - 0.06, k.h), 0.025)
    else:
        k.disc("seat", "wood", k.x, (k.h - 0.035, k.h), squash=k.d / k.w)
    margin = 0.01 if k.style == 2 else 0.3 * radius
    k.legs(look, k.h - 0.035, 0.03, margin, turned=k.style == 0)
    x, y = k.x - margin - 0.015, k.y - margin - 0.015
    for side in SIDES:
        k.trim("legs", look, (-x, x), around(side * y, 0.014), around(0.4 * k.h, 0.018))
        k.trim("legs", look, around(side * x, 0.014), (-y, y), around(0.4 * k.h, 0.018))


def ottoman(k: Kit) -> None:
    feet = min((0.04, 0.12, 0.28)[k.style], k.h - 0.1)
    k.legs("dark_wood", feet + 0.01, 0.04, 0.03, turned=k.style > 0)
    k.cushion("cushions", "accent", (k.xs, k.ys, (k.h - 0.1, k.h)), 0.04, 0.008)
    k.solid(k.xs, k.ys, (k.h - 0.1, k.h))
    k.box("base", "accent", inset(k.xs, 0.008), inset(k.ys, 0.008), (feet, k.h - 0.08), 0.02)
