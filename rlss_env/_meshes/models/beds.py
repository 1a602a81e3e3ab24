"""Beds, with their bedding."""

import numpy as np

from rlss_env._meshes.cloth import Field, draped, eased, rumples
from rlss_env._meshes.kit import SIDES, Kit, X, Z, around, divided, inset, middle
from rlss_env._meshes.solids import Span
from rlss_env._meshes.surfaces.palette import DUVETS


def _pressed(k: Kit, top: float, lift: Field) -> Field:
    """What lies on the bed presses the cloth down to `top`, and no cloth rises out of the bed's box."""

    def heights(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        found = np.minimum(lift(x, y), k.h - top)
        for xs, ys, _ in k.order.taken:
            away = np.hypot(x - x.clip(*xs), y - y.clip(*ys))
            found = np.minimum(found, 0.15 * eased((away - 0.04) / 0.25))
        return found

    return heights


def _covers(k: Kit, xs: Span, ys: Span, top: float, thick: float, hang: float) -> None:
    """A duvet whose end is turned down. If the bed was slept in, it is thrown back from one side in a heap."""
    is_slept_in, look, length = k.order.is_dirty, f"print_{k.rng.randrange(DUVETS)}", ys[1] - ys[0]
    swell, creases, side = rumples(k.rng, 0.6), rumples(k.rng, 0.26), k.rng.choice(SIDES)

    def start(x: np.ndarray) -> np.ndarray:
        thrown = eased(0.4 + side * x / (xs[1] - xs[0])) + 0.12 * np.sin(9 * x)
        return ys[0] + length * (0.27 + 0.22 * is_slept_in * thrown) + 0.012 * np.sin(5 * x + side)

    def duvet(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        heap = is_slept_in * (0.6 + 1.3 * eased(1 - (y - start(x)) / 0.8))
        return 0.012 + (0.024 + 0.03 * heap) * swell(x, y) + (0.012 + 0.02 * heap) * creases(x, y)

    def layer(name: str, look: str, above: float, span: Span, lift: Field = duvet, fall: float = hang) -> None:
        pressed, block = _pressed(k, top, lift), (inset(xs, 0.012 - above), inset(ys, 0.012 - above), top - 0.003)
        cloth = draped(
            block, fall, lambda x: (start(x) + span[0], start(x) + span[1]), lambda x, y: pressed(x, y) + above / 4
        )
        k.add(name, look, cloth)

    def raised(by: float) -> Field:
        return lambda x, y: duvet(x, y) + by * (1 - 0.7 * eased((np.abs(x) - xs[1] + 0.06) / 0.06))

    k.cushion("mattress", "linen", (inset(xs, 0.05), (ys[0], ys[1] - 0.05), (top - thick, top - 0.002)), 0.05, 0.008)
    layer("duvet", look, 0, (0, 9))
    layer("duvet", "linen" if k.rng.random() < 0.6 else look, 0.011, (-0.02, 0.26), raised(0.022), 0.93 * hang)
    if k.style != 1 and not is_slept_in and hang > 0.15:
        layer("throw", "second", 0.011, (0.44 * length, 0.65 * length), raised(0.012), 0.85 * hang)


def _pillows(k: Kit, xs: Span, head: float, top: float) -> None:
    """One leans on the headboard, and another on that one, unless something lies there."""
    room, back = k.h - top, (head, head + 0.13)
    for across in divided(inset(xs, 0.06), 1 + (xs[1] - xs[0] > 1.25), 0.02):
        width, x, front = around(0, min(across[1] - across[0], 0.72)), middle(across), (head, head + 0.52)
        if room > 0.17 and k.is_free(across, back, (top, k.h)):
            tall = min(room + 0.03, 0.44)
            with k.turned(X, k.rng.uniform(104, 110), to=(x, head + 0.1, top - 0.03 + tall / 2)):
                look = f"print_{k.style % DUVETS}" if k.style else "linen"
                k.pillow("pillows", look, width, around(0, tall), around(0, 0.17))
            k.solid(inset(across, 0.04), back, (top, top + tall - 0.04))
        if room > 0.06 and k.is_free(across, front, (top, k.h)):
            plump, tilt, askew = min(room, 0.17), 24 * (room > 0.28), k.rng.uniform(-1, 1) * (3 + 9 * k.order.is_dirty)
            with k.turned(Z, askew, to=(x, head + 0.3, top + 0.4 * plump + tilt / 600)), k.turned(X, -tilt):
                k.pillow("pillows", "linen", inset(width, 0.03), around(0, 0.44), around(0, plump))
            k.solid(inset(across, 0.04), inset(front, 0.06), (top, top + 0.8 * plump))


def _bedding(k: Kit, xs: Span, ys: Span, top: float, thick: float, hang: float) -> None:
    """Things lie on it at the height `top`."""
    k.solid(xs, ys, (top - thick, top))
    if not k.is_sketch:
        _covers(k, xs, ys, top, thick, hang)
        _pillows(k, xs, ys[0], top)
        return
    fold, hem = ys[0] + 0.3 * (ys[1] - ys[0]), top - 0.8 * thick
    k.trim("mattress", "linen", inset(xs, 0.015), (ys[0], ys[1] - 0.015), (top - thick, top - 0.004), 0.045)
    k.trim("duvet", "bedding", inset(xs, 0.004), (fold, ys[1]), (hem, top - 0.002), 0.055)
    k.trim("duvet", "linen", inset(xs, 0.001), (fold - 0.02, fold + 0.2), (hem - 0.005, top), 0.05)
    if k.style != 1:
        k.trim("throw", "second", xs, (ys[1] - 0.55, ys[1] - 0.16), (hem - 0.02, top), 0.05)
    plump = min(0.14, k.h - top + 0.02)
    for across in divided(inset(xs, 0.07), 1 + (xs[1] - xs[0] > 1.25), 0.05):
        along, up = (ys[0] + 0.02, ys[0] + min(0.44, fold - ys[0])), (top - 0.02, top - 0.02 + plump)
        if plump > 0.05 and k.is_free(across, along, (top, up[1])):
            k.pillow("pillows", "linen", across, along, up)


def bed(k: Kit) -> None:
    """A wooden frame, an upholstered one, and one with a slatted head."""
    top, look = k.top(0.52), ("wood", "fabric", "dark_wood")[k.style]
    thick = min(0.24, top / 2)
    frame, head = top - thick + 0.02, (-k.y, -k.y + (0.05, 0.09, 0.045)[k.style])
    feet = 0.06 if k.style == 1 else frame / 2
    # The duvet hangs over the frame.
    margin = 0.0 if k.is_sketch else 0.075
    k.legs("dark_wood" if k.style else "wood", feet + 0.01, 0.06, 0.02 + margin, turned=k.style == 2)
    sides, ends = inset(k.xs, 0.002 + margin), (head[0] + 0.004, k.y - margin)
    under = "dark_wood" if k.style == 1 and not k.is_sketch else look
    k.box("frame", under, sides, ends, (feet, frame), 0.025 if k.style == 1 else 0.008)
    k.solid(k.xs, head, (feet, k.h))
    if k.style == 0:
        k.trim("headboard", look, k.xs, head, (feet, k.h), 0.01)
    elif k.style == 1:
        rim = 0.6 * margin
        for xs in divided(inset(k.xs, rim), max(2, round(k.w / 0.3))):
            k.cushion("headboard", look, (xs, inset(head, rim / 9), (feet, k.h - rim)), 0.03, 0.02, 0)
        if rim:
            k.trim("headboard", "dark_wood", k.xs, (-k.y, -k.y + 0.06), (0, k.h), 0.008)
    else:
        k.trim("headboard", look, k.xs, head, (k.h - 0.06, k.h), 0.008)
        for xs in divided(k.xs, round(k.w / 0.11), 0.06):
            k.trim("headboard", look, xs, inset(head, 0.01), (frame, k.h - 0.05))
    _bedding(k, inset(k.xs, 0.015), (head[1], k.y - 0.02), top, thick, 0.62 * top)


def bunk_bed(k: Kit) -> None:
    look, decks = ("wood", "paint", "dark_wood")[k.style], (min(k.top(0.42), 0.6), k.h - 0.2)
    k.legs(look, k.h, 0.055)
    for top in decks:
        k.box("frame", look, inset(k.xs, 0.02), inset(k.ys, 0.01), (top - 0.22, top - 0.12))
        _bedding(k, inset(k.xs, 0.045), inset(k.ys, 0.05), top, 0.14, 0.11)
        for side in SIDES:
            k.box("rails", look, inset(k.xs, 0.055), around(side * (k.y - 0.027), 0.022), around(top + 0.15, 0.07))
    for side in SIDES:
        x = around(side * (k.x - 0.012), 0.022)
        k.box("rails", look, x, (-k.y + 0.055, k.y - 0.45), around(k.h - 0.05, 0.07))
        k.box("ladder", look, x, around(k.y - 0.43, 0.04), (0, k.h - 0.01))
        for low, _ in divided((0.3, decks[1]), 4):
            k.trim("ladder", look, x, (k.y - 0.41, k.y - 0.05), around(low, 0.035))


def cot(k: Kit) -> None:
    look, top = ("paint", "wood", "dark_wood")[k.style], min(k.top(0.4), k.h - 0.15)
    k.legs(look, k.h, 0.04)
    k.box("mattress", "linen", inset(k.xs, 0.03), inset(k.ys, 0.03), (top - 0.1, top), 0.03)
    if not k.is_sketch:
        k.trim("ends", look, inset(k.xs, 0.015), inset(k.ys, 0.01), (top - 0.14, top - 0.08))
    cover = "bedding" if k.is_sketch else "print_0"
    k.trim("duvet", cover, inset(k.xs, 0.028), (0, k.y - 0.028), (top - 0.06, top + 0.001), 0.03)
    for side in SIDES:
        x, y = around(side * (k.x - 0.02), 0.02), around(side * (k.y - 0.02), 0.02)
        k.solid(ends := inset(k.xs, 0.04), y, (top - 0.14, k.h - 0.01))
        k.trim("ends", look, ends, y, (top - 0.14 if k.is_sketch else k.h - 0.07, k.h - 0.01))
        for xs in () if k.is_sketch else divided(ends, round(k.w / 0.09), 0.06):
            k.trim("ends", look, xs, inset(y, 0.004), (top - 0.12, k.h - 0.06))
        k.solid(x, k.ys, (top - 0.14, k.h))
        for z in (top - 0.12, k.h - 0.03):
            k.trim("rails", look, x, inset(k.ys, 0.04), around(z, 0.04))
        for ys in divided(inset(k.ys, 0.04), round(k.d / 0.09), 0.07):
            k.trim("rails", look, inset(x, 0.004), ys, (top - 0.1, k.h - 0.05))


def dog_bed(k: Kit) -> None:
    k.box("cushions", "second", inset(k.xs, 0.06), (-k.y + 0.06, k.y), (0, 0.5 * k.h), 0.04)
    k.box("bolsters", "fur", k.xs, (-k.y, -k.y + 0.16), (0, k.h), 0.08)
    for side in SIDES:
        k.box("bolsters", "fur", (side * k.x, side * (k.x - 0.16)), (-k.y, k.y - 0.02), (0, 0.95 * k.h), 0.08)
