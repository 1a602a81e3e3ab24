"""What comes with the building: stairs, columns, radiators and sockets."""

from rlss_env._meshes.kit import SIDES, Kit, around, divided, inset, middle


def stairs(k: Kit) -> None:
    """They rise from the front to the back."""
    count = max(2, round(k.h / 0.18))
    for step, ys in enumerate(reversed(divided(k.ys, count)), 1):
        k.box("risers", "paint", k.xs, ys, (0, k.h * step / count - 0.03))
        k.box("treads", "wood", k.xs, ys, (k.h * step / count - 0.03, k.h * step / count))


def column(k: Kit) -> None:
    """It is painted like a wall, and has a skirting board."""
    skirting = min(0.012, k.x / 4, k.y / 4)
    k.box("shaft", "wall", inset(k.xs, skirting), inset(k.ys, skirting), (0, k.h))
    k.box("skirting", "trim", k.xs, k.ys, (0, min(0.08, k.h / 2)))


def radiator(k: Kit) -> None:
    """A ribbed panel, or a row of sections. It has a pipe at each end, and a valve on the right."""
    xs, zs = inset(k.xs, 0.04), (min(0.1, k.h / 4), k.h)
    k.solid(k.xs, k.ys, (0, k.h))
    if k.style:
        k.trim("panel", "white", xs, inset(k.ys, 0.008), zs, 0.006)
    else:
        for z in (zs[0] + 0.03, zs[1] - 0.03):
            k.pipe("panel", "white", [(xs[0], 0, z), (xs[1], 0, z)], 0.016)
    for rib in divided(xs, min(max(round(k.w / 0.06), 2), 40), 0.018):
        k.trim("ribs", "white", rib, k.ys, inset(zs, 0.02 * bool(k.style)), 0.008)
    for side in SIDES:
        x, z = side * (k.x - 0.018), zs[0] + 0.03
        k.pipe("pipes", "chrome", [(x, 0, 0), (x, 0, z), (middle(xs), 0, z)], 0.008)
    k.trim("valve", "white", (k.x - 0.036, k.x), around(0, 0.036), (zs[0] + 0.03, zs[0] + 0.1), 0.012)


def socket(k: Kit) -> None:
    """A round outlet with two holes, or several side by side."""
    k.trim("plate", "white", k.xs, (-k.y, k.y - 0.002), (0, k.h), 0.003)
    for x in map(middle, divided(k.xs, max(1, round(k.w / k.h)))):
        k.pipe("outlet", "paint", [(x, 0, k.h / 2), (x, k.y - 0.001, k.h / 2)], 0.021)
        for side in SIDES:
            k.picture("holes", "black", around(x + 0.01 * side, 0.006), k.y, around(k.h / 2, 0.006))
