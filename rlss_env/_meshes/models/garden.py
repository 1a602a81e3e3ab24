"""Furniture for a balcony: wood or cushions on a steel frame."""

import math

from rlss_env._meshes.kit import SIDES, Kit, around, divided, inset
from rlss_env._meshes.solids import Span

_SLAT, _STEEL = 0.018, 0.022


def _slats(k: Kit, name: str, ys: Span, top: float) -> None:
    """They run from side to side, on a rail at each end."""
    under, look = top - _SLAT, "dark_wood" if k.style == 1 else "wood"
    for span in divided(ys, max(round((ys[1] - ys[0]) / 0.075), 2)):
        k.trim(name, look, k.xs, inset(span, 0.005), (under, top), 0.004)
    for side in SIDES:
        k.trim("frame", "black", (side * k.x, side * (k.x - _STEEL)), ys, (under - 0.012, under))
    k.solid(k.xs, ys, (under - 0.012, top))


def garden_table(k: Kit) -> None:
    """The last style has a pedestal, which leaves space for seats all round."""
    k.box("top", ("wood", "glaze", "worktop")[k.style], k.xs, k.ys, (k.h - _SLAT, k.h), 0.008)
    if k.style < 2:
        k.legs("black", k.h - _SLAT, _STEEL)
        return
    k.trim("frame", "black", inset(k.xs, _STEEL), around(0, 0.05), (k.h - _SLAT - 0.012, k.h - _SLAT))
    k.disc("legs", "black", 0.025, (0.012, k.h - _SLAT))
    k.disc("legs", "black", max(min(k.x, k.y) - 0.27, 0.08), (0, 0.012))


def garden_bench(k: Kit) -> None:
    _slats(k, "seat", k.ys, k.h)
    k.legs("black", k.h - _SLAT, _STEEL)


def _bistro_chair(k: Kit, seat: float) -> None:
    """A cushion, and a hooped back with a fan of rods."""
    k.box("frame", "black", k.xs, k.ys, (seat - 0.045, seat - 0.03), 0.006)
    k.cushion(
        "seat", ("accent", "second", "print_0")[k.style], (k.xs, (_STEEL - k.y, k.y), (seat - 0.04, seat)), 0.02, 0.01
    )
    k.solid(k.xs, k.ys, (seat - 0.03, seat))
    x, y, rise = k.x - _STEEL / 2, _STEEL / 2 - k.y, min(k.x, k.h - seat) * 0.8
    hoop = [
        (x * math.cos(a), y, k.h - _STEEL / 2 - rise * (1 - math.sin(a))) for a in (math.pi * n / 10 for n in range(11))
    ]
    k.pipe("back", "black", [(x, y, seat - 0.04), *hoop, (-x, y, seat - 0.04)], _STEEL / 2)
    for end in hoop[3:8]:
        k.pipe("back", "black", [(0.6 * end[0], y, seat - 0.04), end], 0.007)


def garden_chair(k: Kit) -> None:
    seat, rear = min(k.top(0.45), k.h - 0.08), (-k.y, -k.y + _STEEL)
    k.legs("black", seat - _SLAT, _STEEL)
    k.solid(k.xs, rear, (seat, k.h))
    if not k.is_sketch:
        _bistro_chair(k, seat)
        return
    _slats(k, "seat", (rear[1], k.y), seat)
    for side in SIDES:
        k.trim("back", "black", (side * k.x, side * (k.x - _STEEL)), rear, (seat - _SLAT, k.h))
    for zs in divided((seat, k.h), 5)[2:]:
        k.trim("back", "dark_wood" if k.style == 1 else "wood", inset(k.xs, _STEEL), rear, inset(zs, 0.005), 0.004)
