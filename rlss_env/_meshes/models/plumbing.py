"""Toilets, basins, baths, showers and taps."""

import math

from rlss_env._meshes.cloth import hanging
from rlss_env._meshes.kit import SIDES, Kit, X, around, border, inset, middle
from rlss_env._meshes.models.joinery import carcass, face, fronts, shelves, woods
from rlss_env._meshes.solids import Ring, Span
from rlss_env._scene import sections_of

_Area = tuple[Span, Span]


def _ring(area: _Area, margin: float, z: float, shape: float) -> Ring:
    margin = min(margin, *((high - low) / 2 for low, high in area))
    return inset(area[0], margin), inset(area[1], margin), z, shape


def bowl(k: Kit, look: str, outer: _Area, inner: _Area, top: float, depth: float, shape: float, rim: float = 1) -> None:
    """A level rim around a hollow with a drain. `shape` and `rim` say how square each is."""
    slope, bottom = (0.42 - 0.32 * shape) * min(high - low for low, high in inner), top - depth
    edge, lip, centre = _ring(outer, 0, top, rim), _ring(inner, 0, top, shape), (middle(inner[0]), middle(inner[1]))
    curve = ((0.1, 0.07), (0.3, 0.55), (0.55, 0.84), (0.85, 0.97), (1.15, 1.0))
    sides = [
        _ring(inner, min(across * slope, 0.15), top - down * depth, shape) for across, down in curve[:: 1 + k.is_sketch]
    ]
    k.loft("bowl", look, [edge, lip, lip, *sides, (around(centre[0], 0), around(centre[1], 0), bottom, 0)])
    k.lathe("drain", "chrome", [(0.032, bottom), (0.029, bottom + 0.003), (0.02, bottom + 0.003)], centre)
    k.lathe("drain", "black", [(0.02, bottom + 0.002), (0, bottom + 0.002)], centre)
    back, z = inner[1][0] + 0.2 * slope, top - 0.3 * depth
    k.pipe("drain", "black", [(centre[0], back - 0.004, z - 0.002), (centre[0], back + 0.003, z + 0.001)], 0.011)
    k.solid(*inner, (bottom - 0.01, bottom))
    for area in border(outer, inner):
        k.solid(*area, (bottom, top))


def _washbowl(k: Kit, depth: float, is_set_in: bool) -> None:
    """It is set into a worktop, or else tapers from its rim. The back ledge is as deep as what stands on it needs."""
    outer, shape = (k.xs, k.ys), (0.55, 0.0, 0.25)[k.style]
    inner = around(0, min(k.w - 0.07, 0.52)), (-k.y + (0.12 if k.d > 0.35 else 0.07), k.y - 0.03 - 0.02 * is_set_in)
    if is_set_in:
        rim = inset(inner[0], -0.02), inset(inner[1], -0.02)
        bowl(k, "ceramic", rim, inner, k.h, depth - 0.02, shape, rim=shape)
        hole, slab = (*rim, k.h - 0.001, shape), [(*outer, z, 1.0) for z in (k.h - 0.03, k.h - 0.001)]
        k.loft("worktop", "worktop", [_ring(outer, 0.02, k.h - 0.03, 1), slab[0], *slab, slab[1], hole])
        for xs, ys in border(outer, rim):
            k.solid(xs, ys, (k.h - depth, k.h))
        for xs, ys in border(
            (inset(k.xs, 0.008), (-k.y, face(k) + 0.018)), (inset(k.xs, 0.02), (0.01 - k.y, face(k) + 0.006))
        ):
            k.trim("carcass", woods(k)[0], xs, ys, (k.h - depth, k.h - 0.03))
        return
    bowl(k, "ceramic", outer, inner, k.h, depth - 0.02, shape, rim=0.8)
    belly = [_ring(inner, margin, k.h - down * depth, shape) for margin, down in ((9, 1), (0.03, 1), (-0.005, 0.7))]
    edge = [_ring(outer, margin, k.h - down * depth, 0.8) for margin, down in ((0.012, 0.36), (0, 0.24), (0, 0))]
    k.loft("bowl", "ceramic", belly + edge)


def sink(k: Kit) -> None:
    """A basin on a cabinet, on a pedestal, or hung on the wall over its trap. A low one is only the bowl."""
    variant, depth = k.order.variant or ("vanity" if k.w > 0.62 else "pedestal"), min(0.13, k.h)
    _washbowl(k, depth, variant == "vanity" and k.h >= 0.4)
    under, y = k.h - depth, -k.y + min(0.24, 0.6 * k.d)
    if k.h < 0.4:
        return
    if variant == "vanity":
        look, front = woods(k)
        k.box("plinth", look, inset(k.xs, 0.03), (-k.y, face(k) - 0.05), (0, 0.1))
        carcass(k, look, inset(k.xs, 0.008), (-k.y, face(k)), (0.1, under), lid=False)
        shelves(k, look, sections := sections_of("sink", k.order.size))
        fronts(k, front, sections)
    elif variant == "pedestal":
        profile = [(0.11, 0), (0.085, 0.08), (0.08, under - 0.15), (0.11, under)]
        k.lathe("pedestal", "ceramic", profile, (0, max(y - 0.04, 0.11 - k.y)), shape=0.3)
        k.solid(around(0, 0.17), around(y - 0.04, 0.17), (0, under))
    else:
        path = [(0.0, y, under), (0.0, y, under - 0.16), (0.0, y - 0.03, under - 0.2), (0.0, -k.y + 0.05, under - 0.2)]
        k.pipe("trap", "chrome", [*path, (0, -k.y + 0.02, under - 0.24), (0, -k.y + 0.02, 0)], 0.017)


def toilet(k: Kit) -> None:
    """A tall one has a cistern. The seat is down and the lid is up, or both are down if there is nothing to lean on."""
    seat, has_tank = min(0.42, k.h), k.h > 0.6
    back = -k.y + (0.26 * k.d if has_tank else 0.06)
    pan, shape = (inset(k.xs, 0.09 * k.w * has_tank), (back, k.y)), (0.1, 0.0, 0.45)[k.style]
    foot, rim = (around(0, 0.58 * k.w), (-k.y + 0.02, k.y - 0.2 * k.d)), seat - 0.035
    rings = [_ring(foot, 0, 0, 0.5), _ring(foot, 0.008, 0.35 * rim, 0.5), _ring(pan, 0.02, 0.78 * rim, shape)]
    k.loft("pan", "ceramic", [*rings, _ring(pan, 0.005, rim, shape)])
    k.box("pan", "ceramic", around(0, 0.66 * k.w), (-k.y, back + 0.08), (0.4 * rim, rim), 0.025)
    k.solid(*foot, (0, rim))
    k.solid(*pan, (0.7 * rim, seat))
    look, top = "wood" if k.style == 1 else "white", seat - 0.016
    edge = [_ring(pan, 0.005, rim, shape), _ring(pan, 0, rim + 0.008, shape), _ring(pan, 0.006, top, shape)]
    k.loft("seat", look, [*edge, _ring(pan, 0.055, top, shape), _ring(pan, 0.06, rim, shape)])
    if not has_tank:
        lid = [_ring(pan, 0.004, top, shape), _ring(pan, 0.002, seat - 0.006, shape), _ring(pan, 0.02, seat, shape)]
        k.loft("lid", look, [*lid, _ring(pan, 9, seat, shape)])
        k.trim("lid", "chrome", around(0, 0.2), (back - 0.02, back + 0.01), (rim, seat - 0.004), 0.008)
        return
    hollow = [(0.05, 0.0), (0.1, 0.06), (9, 0.07)] if k.is_sketch else [(0.05, 0.0), (0.055, 0.05), (0.1, 0.14)]
    k.loft("pan", "ceramic", [_ring(pan, margin, rim - down, shape * (margin < 9)) for margin, down in hollow])
    k.box("cistern", "ceramic", inset(k.xs, 0.008), (-k.y, back - 0.03), (rim, k.h - 0.03), 0.025)
    k.box("cistern", "ceramic", k.xs, (-k.y, back - 0.022), (k.h - 0.035, k.h), 0.011)
    k.trim("flush", "chrome", (k.x - 0.1, k.x - 0.03), (back - 0.03, back - 0.018), around(k.h - 0.07, 0.016))
    raised = inset(pan[0], 0.02), (back - 0.018, back + 0.006), (top, min(top + 0.36, k.h - 0.09))
    if k.is_sketch:
        k.trim("lid", look, *raised, 0.011)
        return
    k.loft("water", "water", [_ring(pan, 0.09, rim - 0.12, shape), _ring(pan, 9, rim - 0.12, 0)])
    k.loft("seat", "grey", [_ring(pan, 0.003, z, shape) for z in (rim - 0.004, rim + 0.002)])
    with k.turned(X, -90, to=(0, back - 0.018, top)):
        oval = inset(pan[0], 0.005), (top - k.h + 0.01, 0.0)
        section = ((9, 0), (0, 0), (0, 0.014), (0.008, 0.022), (0.03, 0.016), (9, 0.014))
        k.loft("lid", look, [_ring(oval, margin, z, shape + 0.15) for margin, z in section])


def bathtub(k: Kit) -> None:
    outer, look = (k.xs, k.ys), ("white", "wall_tile", "ceramic")[k.style]
    bowl(
        k, "ceramic", outer, (inset(k.xs, 0.09), (-k.y + 0.09, k.y - 0.06)), k.h, 0.72 * k.h, (0.65, 0.8, 0.35)[k.style]
    )
    for margin, zs, part in ((0.0, (k.h - 0.04, k.h - 0.0005), "ceramic"), (0.012, (0.0, k.h - 0.04), look)):
        for side in SIDES:
            k.trim("panels", part, inset(k.xs, margin), (side * (k.y - margin), side * (k.y - 0.04)), zs)
            k.trim("panels", part, (side * (k.x - margin), side * (k.x - 0.04)), inset(k.ys, 0.04), zs)


def shower_head(k: Kit, low: float = 0.0, reach: float = 0.0) -> None:
    """A riser at the back, with a mixer at `low` and a rose at the top."""
    y, tip, top = -k.y + 0.03, -k.y + (reach or k.d - min(k.x, 0.1)), k.h - 0.012
    path = [(0, y, low), (0, y, top - 0.06), (0, y + 0.05, top), (0, tip, top), (0, tip, top - 0.05)]
    k.pipe("riser", "chrome", path, 0.01)
    k.disc("rose", "chrome", min(k.x, 0.1), (top - 0.065, top - 0.05), (0, tip))
    k.pipe("mixer", "chrome", [(side * min(k.x, 0.13), y, low + 0.022) for side in SIDES], 0.022)


def shower(k: Kit) -> None:
    """A tray with glass at both sides and in front, where one pane slides behind the other."""
    look, zs = ("chrome", "white", "black")[k.style], (0.06, k.h - 0.03)
    bowl(k, "ceramic", (k.xs, k.ys), (inset(k.xs, 0.05), inset(k.ys, 0.05)), 0.06, 0.035, 0.92)
    k.loft("tray", "ceramic", [(k.xs, k.ys, 0, 1), (k.xs, k.ys, 0.06, 1)])
    for side in SIDES:
        x = around(side * (k.x - 0.012), 0.024)
        k.box("glass", "glass", inset(x, 0.009), inset(k.ys, 0.02), zs)
        k.trim("frame", look, x, k.ys, (zs[1], k.h))
        for ys in ((-k.y, -k.y + 0.024), (k.y - 0.024, k.y)):
            k.box("frame", look, x, ys, zs)
    k.trim("frame", look, inset(k.xs, 0.024), (k.y - 0.045, k.y), (zs[1], k.h))
    k.box("glass", "glass", (-k.x + 0.024, 0), around(k.y - 0.008, 0.006), zs)
    with k.moving("door", "slide", (0, k.y, 1), (-1, 0, 0), round(k.x - 0.12, 3)):
        k.box("glass", "glass", (-0.02, k.x - 0.028), around(k.y - 0.034, 0.006), inset(zs, 0.006))
        k.box("handles", look, around(k.x - 0.07, 0.016), (k.y - 0.03, k.y - 0.002), around(k.h / 2, 0.25), 0.006)
        k.as_handle()
    shower_head(k, k.h / 2, 0.4 * k.d)


def _mixer(k: Kit, y: float) -> None:
    """A slim pillar with a straight spout, and a cross for a handle."""
    top = 0.62 * k.h
    k.lathe("body", "chrome", [(0.022, 0), (0.022, 0.008), (0.013, 0.016), (0.013, top), (0.006, top + 0.01)], (0, y))
    k.solid(around(0, 0.044), around(y, 0.044), (0, top))
    k.pipe("spout", "chrome", [(0, y, 0.6 * top), (0, k.y - 0.025, top), (0, k.y - 0.01, top - 0.025)], 0.009)
    k.pipe("lever", "chrome", [(0, y, top), (0, y, k.h - 0.012)], 0.006)
    k.pipe("lever", "chrome", [(side * k.x, y, k.h - 0.012) for side in SIDES], 0.006)
    k.pipe("lever", "chrome", [(0, y + side * 0.022, k.h - 0.012) for side in SIDES], 0.006)
    k.ball("lever", "ceramic", (0, y, k.h - 0.008), (0.009, 0.009, 0.008))


def tap(k: Kit) -> None:
    """Its foot is at the back. A tall one has a swan neck."""
    y, radius = -k.y + 0.022, 0.011
    if k.h < 0.2 and not k.is_sketch:
        _mixer(k, y)
        return
    k.disc("body", "chrome", 0.022, (0, min(0.11, 0.75 * k.h)), (0, y))
    k.pipe("lever", "chrome", [(0, y, 0.05), (k.x - 0.006, y, 0.075)], 0.006)
    top, tip = k.h - radius, k.y - radius
    bend = min((tip - y) / 2, 0.4 * k.h)
    ups = [
        (bend * (1 - math.cos(angle)), top - bend * (1 - math.sin(angle)))
        for angle in map(math.radians, (0, 30, 60, 85))
    ]
    arch = [*((0.0, y + out, z) for out, z in ups), *((0.0, tip - out, z) for out, z in ups[::-1])]
    k.pipe("spout", "chrome", [(0, y, 0.03), *arch, (0, tip, top - 1.2 * bend)], radius)


def towel_rail(k: Kit) -> None:
    """A ladder with a towel over it, or only a bar if it is low."""
    y = -k.y + 0.55 * k.d
    for side in SIDES:
        x = side * (k.x - 0.012)
        k.pipe("rail", "chrome", [(x, y, 0), (x, y, k.h)], 0.012)
        k.trim("rail", "chrome", around(x, 0.016), (-k.y, y), around(0.7 * k.h, 0.016))
    for step in range(count := max(1, round(k.h / 0.1))):
        k.pipe("rail", "chrome", [(side * (k.x - 0.012), y, (step + 0.5) * k.h / count) for side in SIDES], 0.008)
    k.solid(k.xs, k.ys, (0, k.h))
    if k.h > 0.3 and k.is_sketch:
        k.trim("towel", "bedding", inset(k.xs, 0.13 * k.w), around(y, 0.05), (0.02 * k.h, 0.8 * k.h))
    elif k.h > 0.3:
        bar = (count - 1.5) * k.h / count + 0.02
        towel = hanging(
            inset(k.xs, 0.13 * k.w), around(y, min(2 * (k.y - y), 0.05)), bar, (0.3 * k.h, 0.02 * k.h), k.rng
        )
        k.add("towel", k.rng.choice(("terry", "bedding", "second")), towel)
