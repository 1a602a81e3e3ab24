"""Symbols for lamps, plants and devices, and a plain one for everything else."""

import math

from rlss_env._drawing.colours import FOLIAGE, INK, PAPER, Tint, mix
from rlss_env._drawing.pen import WHOLE, Pen, inset, ring, split
from rlss_env._scene import Point

_GLOW = (255, 240, 186)
_SCREEN = mix(INK, PAPER, 0.1)
_LEAVES = Tint.of(FOLIAGE)
# Half a leaf from stalk to tip, as shares of its length and of its half width.
_LEAF = ((0.0, 0.0), (0.3, 0.6), (0.55, 1.0), (0.8, 0.72), (1.0, 0.0))
# A piece with no symbol is drawn as clutter if it is no longer than _SMALL, or as a painting if no deeper than _FLAT.
_SMALL = 0.35
_FLAT = 0.12


def _leaf(tip: Point, breadth: float) -> list[Point]:
    du, dv = tip[0] - 0.5, tip[1] - 0.5
    outline = [*_LEAF, *((along, -across) for along, across in _LEAF[-2:0:-1])]
    return [(0.5 + du * a - dv * b * breadth, 0.5 + dv * a + du * b * breadth) for a, b in outline]


def plain(pen: Pen) -> None:
    if max(pen.width, pen.depth) <= _SMALL:
        pen.rect(WHOLE, WHOLE, pen.tint.pale, math.sqrt(pen.width * pen.depth) / 3, fine=True)
    elif pen.depth <= _FLAT:
        painting(pen)
    else:
        pen.rect(WHOLE, WHOLE, pen.tint.pale, 0.03, fine=True)


def painting(pen: Pen) -> None:
    pen.rect(WHOLE, (0, pen.v(0.07, 1)), pen.tint.deep, 0, fine=True)


def plant(pen: Pen) -> None:
    pen.oval(inset(0.2), inset(0.2), pen.tint.body)
    for tip in ring(7, 0.49):
        pen.shape(*_leaf(tip, 0.24), fill=FOLIAGE, edge=_LEAVES.line)
    for tip in ring(5, 0.33, 0.4):
        pen.shape(*_leaf(tip, 0.28), fill=_LEAVES.body, edge=_LEAVES.line)


def lamp(pen: Pen) -> None:
    """A round shade with a cross, as on an architect's plan."""
    side = min(pen.width, pen.depth)
    us, vs = inset((1 - side / pen.width) / 2), inset((1 - side / pen.depth) / 2)
    pen.oval(us, vs, _GLOW)
    du, dv = 0.33 * (us[1] - us[0]), 0.33 * (vs[1] - vs[0])
    pen.line((0.5 - du, 0.5 - dv), (0.5 + du, 0.5 + dv))
    pen.line((0.5 - du, 0.5 + dv), (0.5 + du, 0.5 - dv))
    pen.dot((0.5, 0.5), side * 0.2, pen.tint.body)


def tv(pen: Pen) -> None:
    half = pen.v(0.03, 0.4)
    pen.rect(inset(0.34), WHOLE, pen.tint.pale, 0.04, fine=True)
    pen.shape((0.14, 0.5), (0.26, 0.18), (0.74, 0.18), (0.86, 0.5), fill=pen.tint.line)
    pen.rect(WHOLE, (0.55 - half, 0.55 + half), _SCREEN)


def laptop(pen: Pen) -> None:
    pen.rect(inset(0.03), (0.16, 1), PAPER, 0.02)
    pen.rect(inset(0.14), (0.34, 0.68), pen.tint.deep, 0, fine=True)
    pen.line((0.4, 0.82), (0.6, 0.82))
    pen.rect(WHOLE, (0, 0.22), _SCREEN)


def loudspeaker(pen: Pen) -> None:
    pen.rect(WHOLE, WHOLE, pen.tint.line, 0.02)
    pen.dot((0.5, 0.62), pen.width * 0.36, pen.tint.pale)
    pen.dot((0.5, 0.62), pen.width * 0.12, pen.tint.line)
    pen.dot((0.5, 0.18), pen.width * 0.14, pen.tint.pale)


def waste_bin(pen: Pen) -> None:
    pen.rect(WHOLE, WHOLE, pen.tint.body, 0.12)
    pen.rect(inset(0.16), inset(0.16), pen.tint.line, 0.09, fine=True)


def hamper(pen: Pen) -> None:
    pen.rect(WHOLE, WHOLE, pen.tint.body, 0.09)
    pen.rect(inset(0.12), inset(0.12), pen.tint.pale, 0.04, fine=True)
    for _, strand in split(inset(0.12), 4)[:-1]:
        pen.line((strand, 0.14), (strand, 0.86))
        pen.line((0.14, strand), (0.86, strand))


def hanger(pen: Pen) -> None:
    pen.oval(inset(0.22), inset(0.22), pen.tint.pale, fine=True)
    for hook in ring(6, 0.42):
        pen.line((0.5, 0.5), hook, weight=1.3, colour=pen.tint.line)
        pen.dot(hook, 0.035, pen.tint.deep)
    pen.dot((0.5, 0.5), 0.045, pen.tint.deep)


def fan(pen: Pen) -> None:
    pen.oval(WHOLE, WHOLE, pen.tint.pale)
    for tip in ring(3, 0.42):
        pen.shape(*_leaf(tip, 0.42), fill=pen.tint.deep)
    pen.dot((0.5, 0.5), 0.035, PAPER)


def whiteboard(pen: Pen) -> None:
    for foot in ((0.03, 0.08), (0.92, 0.97)):
        pen.rect(foot, WHOLE, pen.tint.deep, 0.03)
    pen.rect(inset(0.25), (0.5, 0.72), pen.tint.body, fine=True)
    pen.rect(WHOLE, (0.38, 0.58), PAPER)


def rug(pen: Pen) -> None:
    pen.rect(WHOLE, WHOLE, pen.tint.pale, 0.02, fine=True)
    pen.rect(inset(pen.u(0.08)), inset(pen.v(0.08)), pen.tint.pale, 0.01, fine=True)


def curtain(pen: Pen) -> None:
    """Drawn back to both sides of its window."""
    gathered = pen.u(0.35, 0.3)
    for start in (0.0, 1 - gathered):
        pen.line(*((start + gathered * fold / 6, fold % 2) for fold in range(7)), weight=1.2, colour=pen.tint.deep)
