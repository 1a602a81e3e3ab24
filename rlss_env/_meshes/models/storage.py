"""Wardrobes, chests, cabinets and shelves."""

from collections.abc import Sequence
from itertools import pairwise

from rlss_env._meshes.kit import SIDES, Kit, around, divided, inset
from rlss_env._meshes.models.joinery import BOARD, base, carcass, face, fronts, shelves, woods
from rlss_env._meshes.solids import Span
from rlss_env._scene import PANEL, TOP, Section, sections_of


def _cabinet(k: Kit, sections: Sequence[Section]) -> None:
    """A carcass on its base, under a top that covers the whole box."""
    (look, front), zs = woods(k), (min(x.zs[0] for x in sections), max(x.zs[1] for x in sections))
    base(k, look, zs[0])
    carcass(k, look, k.xs, (-k.y, face(k)), zs, lid=False)
    k.box("top", "wood", k.xs, (-k.y, k.y - 0.012), (zs[1], zs[1] + TOP), 0.004)
    shelves(k, look, sections)
    fronts(k, front, sections)


def chest(k: Kit) -> None:
    _cabinet(k, sections_of("chest", k.order.size))


def changing_table(k: Kit) -> None:
    """A chest with a padded mat on top, and a rail round three sides of it."""
    _cabinet(k, sections_of("changing_table", k.order.size))
    top, ys = (k.h - 0.07, k.h), (-k.y + BOARD, k.y - 0.03)
    k.box("mat", "second", inset(k.xs, BOARD), ys, top, 0.03)
    k.box("rail", "wood", k.xs, (-k.y, ys[0]), top, 0.004)
    for side in SIDES:
        k.box("rail", "wood", (side * k.x, side * (k.x - BOARD)), ys, top, 0.004)


def nightstand(k: Kit) -> None:
    """It is open below if something stands there."""
    lower, upper = sections_of("nightstand", k.order.size)
    _cabinet(k, [lower if k.is_free(k.xs, k.ys, (0, k.h - 0.03)) else lower._replace(kind="open"), upper])


def sideboard(k: Kit) -> None:
    _cabinet(k, sections_of("sideboard", k.order.size))


def cabinet(k: Kit) -> None:
    _cabinet(k, sections_of("cabinet", k.order.size))


def wardrobe(k: Kit) -> None:
    _cabinet(k, sections_of("wardrobe", k.order.size))


def levels(k: Kit, zs: Span, spacing: float) -> list[float]:
    """The heights of the boards' upper faces: those that things stand on, and more at even steps between."""
    wanted = sorted({round(low, 3) for *_, (low, _) in k.order.taken if zs[0] + 0.05 < low < zs[1] - 0.08})
    surface = [k.order.surface[0]] if k.order.surface and zs[0] + 0.1 < k.order.surface[0] < zs[1] - 0.1 else []
    fixed = [zs[0]]
    for height in sorted(wanted + surface):
        fixed += [height] * (height > fixed[-1] + 0.06)
    found = []
    for low, high in pairwise([*fixed, zs[1]]):
        steps = [step for step, _ in divided((low, high), max(1, round((high - low) / spacing)))]
        found += [z for z in steps if z == low or k.is_free(k.xs, k.ys, (z - BOARD, z))]
    return found


def with_levels(k: Kit, sections: Sequence[Section], spacing: float) -> list[Section]:
    """The sections, with their shelves moved to where a scene has things that are `on` the piece and inside it."""
    if not k.order.taken and (not k.order.surface or k.order.surface[0] > k.h - 0.1):
        return list(sections)
    return [x._replace(levels=tuple(levels(k, (x.zs[0] + BOARD, x.zs[1]), spacing))) for x in sections]


def shelving(k: Kit) -> None:
    """A bookcase, the same with no back, or boards in a metal frame."""
    look, sections = ("wood", "paint", "wood")[k.style], sections_of("shelving", k.order.size)
    lowest = min([sections[0].zs[0], *(low - BOARD for *_, (low, _) in k.order.taken if low > BOARD)])
    sections = with_levels(k, [x._replace(zs=(lowest, k.h)) for x in sections], 0.36)
    for bay in (bay for section in sections for bay in section.bays(k.d)):
        k.space(bay.xs, bay.ys, bay.zs)
    for z in [*(bay.zs[0] for bay in sections[0].bays(k.d)), k.h]:
        k.box("shelves", look, inset(k.xs, 0.001), inset(k.ys, 0.001), (z - BOARD, z))
    for x in [BOARD / 2 - k.x, *(section.xs[1] for section in sections[:-1]), k.x - BOARD / 2]:
        if abs(x) < k.x - BOARD and not k.is_free(around(x, BOARD), k.ys, (0, k.h - BOARD)):
            continue
        for ys in ((-k.y, -k.y + BOARD), (k.y - BOARD, k.y)) if k.style == 2 else (k.ys,):
            k.box("frame", "black" if k.style == 2 else look, around(x, BOARD), ys, (0, k.h - 0.001))
    if k.style == 0:
        k.box("frame", look, inset(k.xs, BOARD), (-k.y, -k.y + PANEL), (0, k.h - BOARD))


def tv_stand(k: Kit) -> None:
    if k.is_free(k.xs, k.ys, (0, k.h - 0.03)):
        _cabinet(k, sections_of("tv_stand", k.order.size))
    else:
        shelving(k)


def wall_shelf(k: Kit) -> None:
    k.box("board", ("wood", "paint", "dark_wood")[k.style], k.xs, k.ys, (0, k.h), 0.004)


def safe(k: Kit) -> None:
    carcass(k, "black", k.xs, (-k.y, face(k)), (0, k.h))
    y = face(k) + 0.001
    with k.moving("door", "hinge", (-k.x, y + BOARD, 0), (0, 0, 1), 90):
        k.box("door", "grey", k.xs, (y, y + BOARD), (0.01, k.h))
        k.pipe("dial", "steel", [(0, y + BOARD, 0.6 * k.h), (0, k.y, 0.6 * k.h)], 0.04)
        k.box("handles", "steel", around(k.x - 0.06, 0.02), (y + BOARD, k.y), around(k.h / 2, 0.12))
        k.as_handle()
    k.space(inset(k.xs, BOARD), (PANEL - k.y, face(k)), inset((0, k.h), BOARD))


def cart(k: Kit) -> None:
    k.legs("steel", k.h, 0.025)
    for z in (0.15 * k.h, 0.55 * k.h, 0.95 * k.h):
        k.box("shelves", "grey", inset(k.xs, 0.005), inset(k.ys, 0.005), (z - 0.03, z))
    for z in (0.15 * k.h, 0.55 * k.h):
        k.space(inset(k.xs, 0.025), inset(k.ys, 0.025), (z, z + 0.4 * k.h - 0.03))
    for x in inset(k.xs, 0.05):
        for y in inset(k.ys, 0.05):
            k.pipe("wheels", "black", [(x - 0.012, y, 0.045), (x + 0.012, y, 0.045)], 0.045)
