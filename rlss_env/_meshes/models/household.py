"""What fills cupboards and desks, where a list of parts cannot describe it."""

from rlss_env._meshes.kit import SIDES, Kit, around, divided, inset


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
