"""Lamps, screens, soft furnishings, and other things that stand about or hang on walls."""

import math

import numpy as np

from rlss_env._meshes import solids
from rlss_env._meshes.kit import SIDES, Kit, X, Z, around, border, divided, inset
from rlss_env._meshes.surfaces.pictures import PAINTINGS


def _shade(k: Kit, low: float, candela: float) -> None:
    """The light of a lamp that is on is just above the middle of its shade, which is open at both ends."""
    top = k.x * (0.68, 1.0, 0.5)[k.style]
    profile = [(k.x, low), (top, k.h), (top - 0.003, k.h), (k.x - 0.003, low), (k.x, low)]
    k.lathe("shade", "lit" if k.order.is_on else "shade", profile, squash=k.d / k.w)
    k.solid(inset(k.xs, 0.15 * k.x), inset(k.ys, 0.15 * k.y), (low, k.h))
    if k.order.is_on:
        k.light((0, 0, low + 0.6 * (k.h - low)), candela)


def table_lamp(k: Kit) -> None:
    low, radius = 0.55 * k.h, 0.6 * min(k.x, k.y)
    urn = [(0.7, 0.0), (1.0, 0.3), (0.85, 0.6), (0.25, 0.85), (0.15, 1.15), (0.0, 1.15)]
    stem = [(1.0, 0.0), (1.0, 0.07), (0.12, 0.1), (0.12, 1.15), (0.0, 1.15)]
    look = ("second_glaze", "metal", "wood")[k.style]
    k.lathe("base", look, [(0, 0), *((r * radius, z * low) for r, z in (stem if k.style == 1 else urn))])
    k.solid(around(0, 1.6 * radius), around(0, 1.6 * radius), (0, low))
    _shade(k, low, 8)


def floor_lamp(k: Kit) -> None:
    low, radius = k.h - min(0.3, k.h / 3), min(k.x, k.y)
    if k.style == 2:
        for angle in (0, math.tau / 3, -math.tau / 3):
            foot = (0.9 * radius * math.sin(angle), 0.9 * radius * math.cos(angle), 0.003)
            k.pipe("stand", "wood", [foot, (0, 0, low + 0.04)], 0.011)
        k.solid(around(0, radius), around(0, radius), (0, low))
    else:
        k.disc("stand", "metal", 0.75 * radius, (0, 0.02))
        k.disc("stand", "metal", 0.011, (0.02, low + 0.04))
    _shade(k, low, 18)


def ceiling_lamp(k: Kit) -> None:
    """Its light is below it, so that its own body throws no shadow on the room."""
    shape = 0.9 * (k.style == 2)
    dome = (
        [(0.0, 0.0), (0.55, 0.12), (0.85, 0.4), (0.94, 0.75)]
        if k.style == 0
        else [(0.0, 0.0), (0.94, 0.0), (0.94, 0.75)]
    )
    k.lathe("shade", "lit", [(r * k.x, z * k.h) for r, z in dome], squash=k.d / k.w, shape=shape)
    k.lathe("rim", "metal", [(0.9 * k.x, 0.75 * k.h), (k.x, 0.75 * k.h), (k.x, k.h)], squash=k.d / k.w, shape=shape)
    k.light((0, 0, -0.25), round(480 * k.w * k.d))


def television(k: Kit) -> None:
    """One that is shallow hangs on a wall, and has no foot."""
    foot = 0.09 * k.h * (k.d > 0.1)
    ys = around(0, 0.04) if foot else k.ys
    k.box("case", "black", k.xs, ys, (foot, k.h), 0.005)
    k.trim("screen", "screen", inset(k.xs, 0.01), (ys[1] - 0.004, ys[1] + 0.0005), (foot + 0.016, k.h - 0.01), 0.001)
    if not k.is_sketch:
        k.trim("case", "dark_steel", k.xs, (ys[0] + 0.002, ys[1] + 0.002), (foot, foot + 0.018))
        k.picture("case", "white", around(0, 0.05), ys[1] + 0.0025, around(foot + 0.009, 0.007))
    if k.order.is_on and not k.is_sketch:
        k.picture(
            "screen", "display", inset(k.xs, 0.012), ys[1] + 0.001, (foot + 0.018, k.h - 0.012), k.rng.randrange(2)
        )
    if foot:
        k.box("foot", "black", around(0, 0.4 * k.w), k.ys, (0, 0.012), 0.005)
        k.box("foot", "black", around(0, 0.08), (-0.035, -0.01), (0.012, foot + 0.1))


def _framed(k: Kit, look: str, width: float) -> None:
    k.box("backing", "paper", inset(k.xs, width / 2), (-k.y, 0), inset((0, k.h), width / 2))
    for xs, zs in border((k.xs, (0, k.h)), (inset(k.xs, width), inset((0, k.h), width))):
        k.trim("frame", look, xs, k.ys, zs)


def painting(k: Kit) -> None:
    _framed(k, ("wood", "black", "paint")[k.style % 3], 0.022)
    mount = 0.022 + 0.07 * min(k.w, k.h)
    k.picture("canvas", f"painting_{k.style % PAINTINGS}", inset(k.xs, mount), 0.002, inset((0, k.h), mount))


def mirror(k: Kit) -> None:
    _framed(k, ("wood", "metal", "paint")[k.style], 0.02)
    k.picture("mirror", "mirror", inset(k.xs, 0.02), 0.002, (0.02, k.h - 0.02))


def rug(k: Kit) -> None:
    """It has no collider, as the furniture on it stands on the floor."""
    k.trim("border", ("fabric", "linen", "accent")[k.style], k.xs, k.ys, (0, 0.85 * k.h), 0.003)
    k.trim("pile", "rug", inset(k.xs, 0.07), inset(k.ys, 0.07), (0.2 * k.h, k.h), 0.001)


def curtain(k: Kit) -> None:
    """A pair, drawn back on a pole. Cloth gives way, so it has no collider."""
    k.pipe("pole", "metal", [(side * k.x, 0, k.h - 0.012) for side in SIDES], 0.011)
    for side in SIDES:
        width = min(0.21 * k.w, 0.42)
        phase = np.linspace(0, 1, 6 * max(2, round(width / 0.08)) + 1)
        turns, falls = phase * (len(phase) - 1) * math.pi / 3, (1, 0) if k.is_sketch else (1, 0.7, 0.35, 0.1, 0)
        rows, loose, start = [], not k.is_sketch, k.rng.uniform(0, 6)
        for fall in falls:
            waves = np.sin(turns + loose * 1.6 * fall * np.sin(0.37 * turns + start + fall)) / (1 if loose else 0.86603)
            x = side * (k.x - 0.02 - width * phase * (1 - loose * 0.12 * math.sin(2.4 * fall)))
            rows.append(
                np.column_stack([x, (k.y - 0.001) * waves * (0.6 + 0.4 * fall), 0 * x + (k.h - 0.02) * (1 - fall)])
            )
        k.add("cloth", "curtain", solids.sheet(np.array(rows)))


def blinds(k: Kit) -> None:
    k.box("rail", "white", k.xs, k.ys, (k.h - 0.03, k.h))
    for zs in divided((0, k.h - 0.03), max(2, round(k.h / 0.04)), 0.004):
        k.trim("slats", "paint", inset(k.xs, 0.005), inset(k.ys, 0.3 * k.y), zs)


def fireplace(k: Kit) -> None:
    look, jamb, mouth = ("paint", "brick", "worktop")[k.style], 0.2 * k.w, 0.66 * k.h
    ys = -k.y, k.y - 0.08
    k.box("hearth", "grey", k.xs, k.ys, (0, 0.05))
    k.box("mantel", "wood", k.xs, (-k.y, k.y - 0.03), (k.h - 0.06, k.h), 0.006)
    k.box("surround", look, inset(k.xs, 0.04), ys, (mouth, k.h - 0.06))
    k.box("firebox", "black", inset(k.xs, jamb), (-k.y, -k.y + 0.03), (0.05, mouth))
    for side in SIDES:
        k.box("surround", look, (side * (k.x - 0.04), side * (k.x - jamb)), ys, (0.05, mouth))
        ends = [(-0.2 * k.w, side * 0.05 - 0.03, 0.095), (0.2 * k.w, side * 0.04 - 0.03, 0.095)]
        k.pipe("logs", "dark_wood", ends, 0.045)
    for x, height in ((-0.09, 0.2), (0.0, 0.3), (0.1, 0.22)):
        k.lathe(
            "flames", "orange", [(0, 0.11), (0.05, 0.17), (0.03, 0.11 + 0.6 * height), (0, 0.11 + height)], (x, -0.03)
        )


def _coat(k: Kit, look: str, reach: float, top: float) -> None:
    """It hangs by its collar, in folds, with a sleeve at each side."""
    fall, angle = np.array([0.95, 0.95, 0.7, 0.45, 0.22, 0.12, 0.05, 0.0, 0.0])[:, None], np.arange(32) * math.tau / 32
    girth = np.array([0.0, 0.72, 0.66, 0.6, 0.58, 0.5, 0.22, 0.2, 0.0])[:, None]
    folds = 0.3 * (not k.is_sketch) * np.sqrt(fall) * np.sin(7 * angle + 2 * fall + k.rng.uniform(0, 6)) ** 3 / 2
    girth = reach * girth * (1 + folds)
    z = top - fall * (0.9 + 0.04 * np.sin(3 * angle))
    k.add(
        "coats", look, solids.skin(np.stack([girth * np.cos(angle), 0.55 * reach + 0.5 * girth * np.sin(angle), z], -1))
    )
    for side in () if k.is_sketch else SIDES:
        sleeve = ((0.3, 0.6, 0.11), (0.56, 0.66, 0.22), (0.62, 0.72, 0.45), (0.52, 0.76, 0.68))
        k.pipe(
            "coats", look, [(side * x * reach, y * reach, top - z) for x, y, z in sleeve], 0.24 * reach, 0.19 * reach
        )


def coat_stand(k: Kit) -> None:
    radius = min(k.x, k.y)
    k.disc("stand", "dark_wood", radius, (0, 0.025))
    k.disc("stand", "dark_wood", 0.018, (0.025, k.h))
    for hook in range(6):
        with k.turned(Z, 60 * hook):
            z = k.h - 0.14 - 0.16 * (hook % 2)
            k.pipe("hooks", "dark_wood", [(0, 0, z), (0, 0.6 * radius, z + 0.03), (0, 0.9 * radius, z + 0.11)], 0.008)
            if hook in (1, 4):
                _coat(k, "accent" if hook == 1 else "fabric", radius, z + 0.05)


def loudspeaker(k: Kit) -> None:
    k.box("case", "dark_wood", k.xs, (-k.y, k.y - 0.008), (0, k.h), 0.006)
    for share, size in ((0.88, 0.35), (0.68, 0.72), (0.46, 0.72)):
        radius = min(size * k.x, 0.1 * k.h)
        k.pipe("drivers", "black", [(0, k.y - 0.01, share * k.h), (0, k.y - 0.003, share * k.h)], radius)
        k.pipe("drivers", "grey", [(0, k.y - 0.01, share * k.h), (0, k.y, share * k.h)], 0.35 * radius)


def fan(k: Kit) -> None:
    reach = min(k.x, k.h / 2)
    hub = k.h - reach
    k.disc("stand", "white", min(k.x, k.y), (0, 0.03))
    k.disc("stand", "white", 0.016, (0.03, hub))
    k.solid((-reach, reach), (-0.1, 0.1), (hub - reach, k.h))
    k.pipe("motor", "white", [(0, -0.1, hub), (0, 0.09, hub)], 0.055, 0.035)
    with k.turned(X, -90, to=(0, 0.06, hub)):
        for radius, z in ((reach, 0.0), (0.72 * reach, 0.04), (0.4 * reach, 0.055)):
            k.lathe(
                "guard", "steel", [(radius - 0.005, z), (radius, z), (radius, z + 0.005), (radius - 0.005, z + 0.005)]
            )
        for blade in range(4):
            with k.turned(Z, 90 * blade + 20):
                k.ball("blades", "blue", (0, 0.52 * reach, 0), (0.25 * reach, 0.4 * reach, 0.006))


def whiteboard(k: Kit) -> None:
    """On a stand, unless it is thin enough to hang."""
    low = 0.45 * k.h * (k.d > 0.15)
    k.box("frame", "steel", k.xs, around(0, 0.024), (low, k.h))
    k.trim("board", "ceramic", inset(k.xs, 0.02), around(0, 0.027), (low + 0.02, k.h - 0.02))
    for line, zs in enumerate(divided((low + 0.3 * (k.h - low), k.h - 0.1), 4)):
        k.trim("writing", "blue", (k.x * (0.3 - 0.25 * line), 0.8 * k.x), around(0, 0.029), around(zs[0], 0.012))
    for side in SIDES if low else ():
        k.box("stand", "steel", around(side * (k.x - 0.015), 0.03), around(0, 0.03), (0.03, low))
        k.box("stand", "steel", around(side * (k.x - 0.015), 0.03), k.ys, (0, 0.03))


def plain_box(k: Kit) -> None:
    k.box("body", "paint", k.xs, k.ys, (0, k.h), 0.01)
