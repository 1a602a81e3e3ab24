"""Beds, with their bedding."""

from rlss_env._meshes.kit import SIDES, Kit, around, divided, inset
from rlss_env._meshes.solids import Span


def _bedding(k: Kit, xs: Span, ys: Span, top: float, thick: float) -> None:
    """A mattress under a duvet whose upper face is at `top`, with pillows unless the scene has laid its own."""
    fold, hem = ys[0] + 0.3 * (ys[1] - ys[0]), top - 0.8 * thick
    k.trim("mattress", "linen", inset(xs, 0.015), (ys[0], ys[1] - 0.015), (top - thick, top - 0.004), 0.045)
    k.trim("duvet", "bedding", inset(xs, 0.004), (fold, ys[1]), (hem, top - 0.002), 0.055)
    k.trim("duvet", "linen", inset(xs, 0.001), (fold - 0.02, fold + 0.2), (hem - 0.005, top), 0.05)
    if k.style != 1:
        k.trim("throw", "second", xs, (ys[1] - 0.55, ys[1] - 0.16), (hem - 0.02, top), 0.05)
    k.solid(xs, ys, (top - thick, top))
    plump = min(0.14, k.h - top + 0.02)
    for across in divided(inset(xs, 0.07), 1 + (xs[1] - xs[0] > 1.25), 0.05):
        along, up = (ys[0] + 0.02, ys[0] + min(0.44, fold - ys[0])), (top - 0.02, top - 0.02 + plump)
        if plump > 0.05 and k.is_free(across, along, (top, up[1])):
            k.pillow("pillows", "linen", across, along, up)
            k.solid(inset(across, 0.04), inset(along, 0.04), up)


def bed(k: Kit) -> None:
    """A wooden frame, an upholstered one, and one with a slatted head."""
    top, look = k.top(0.52), ("wood", "fabric", "dark_wood")[k.style]
    thick = min(0.24, top / 2)
    frame, head = top - thick + 0.02, (-k.y, -k.y + (0.05, 0.09, 0.045)[k.style])
    feet = 0.06 if k.style == 1 else frame / 2
    k.legs("dark_wood" if k.style else "wood", feet + 0.01, 0.06, 0.02, turned=k.style == 2)
    k.box("frame", look, inset(k.xs, 0.002), (head[0] + 0.004, k.y), (feet, frame), 0.025 if k.style == 1 else 0.008)
    k.solid(k.xs, head, (feet, k.h))
    if k.style == 0:
        k.trim("headboard", look, k.xs, head, (feet, k.h), 0.01)
    elif k.style == 1:
        for xs in divided(k.xs, max(2, round(k.w / 0.3))):
            k.trim("headboard", look, xs, head, (feet, k.h), 0.03)
    else:
        k.trim("headboard", look, k.xs, head, (k.h - 0.06, k.h), 0.008)
        for xs in divided(k.xs, round(k.w / 0.11), 0.06):
            k.trim("headboard", look, xs, inset(head, 0.01), (frame, k.h - 0.05))
    _bedding(k, inset(k.xs, 0.015), (head[1], k.y - 0.02), top, thick)


def bunk_bed(k: Kit) -> None:
    look, decks = ("wood", "paint", "dark_wood")[k.style], (min(k.top(0.42), 0.6), k.h - 0.2)
    k.legs(look, k.h, 0.055)
    for top in decks:
        k.box("frame", look, inset(k.xs, 0.02), inset(k.ys, 0.01), (top - 0.22, top - 0.12))
        _bedding(k, inset(k.xs, 0.045), inset(k.ys, 0.05), top, 0.14)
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
    k.trim("duvet", "bedding", inset(k.xs, 0.028), (0, k.y - 0.028), (top - 0.06, top + 0.001), 0.03)
    for side in SIDES:
        x, y = around(side * (k.x - 0.02), 0.02), around(side * (k.y - 0.02), 0.02)
        k.box("ends", look, inset(k.xs, 0.04), y, (top - 0.14, k.h - 0.01))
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
