"""Writing marks as SVG, with presentation attributes only."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from itertools import chain

from rlss_env._drawing.colours import PAPER, Colour
from rlss_env._drawing.surface import Text
from rlss_env._drawing.vectors import BASELINE, MM, Area, Line, Mark, Rounded, Vectors
from rlss_env._scene import Point

_FONTS = "'Helvetica Neue',Helvetica,Arial,'Liberation Sans','DejaVu Sans',sans-serif"
_ANCHORS = {"left": "start", "centre": "middle", "right": "end"}
_NOT_XML = re.compile("[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def number(value: float) -> str:
    return f"{round(value, 3) + 0.0:.12g}"


def quoted(text: str) -> str:
    """Any text as an attribute's value. A parser would turn a bare tab or newline into a space."""
    return '"' + re.sub("[\t\n\r]", lambda x: f"&#{ord(x[0])};", escape(_NOT_XML.sub("\ufffd", text))) + '"'


def document(box: Iterable[float], content: str, attributes: str = "") -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{" ".join(map(number, box))}"{attributes} fill="none" '
        f'stroke-linejoin="round" font-family="{_FONTS}">{content}</svg>'
    )


def svg_bytes(pages: Sequence[Vectors]) -> bytes:
    """The pages one under another, at their true size. Their unit is the point."""
    width, top, groups = max(page.width for page in pages), 0.0, []
    for page in pages:
        paper = f'<rect width="{number(page.width)}" height="{number(page.height)}" fill="{_colour(PAPER)}"/>'
        groups.append(f'<g transform="translate(0 {number(top)})">{paper}{elements(page.marks)}</g>')
        top += page.height
    size = f' width="{number(width / MM)}mm" height="{number(top / MM)}mm"'
    return document((0, 0, width, top), "\n".join(groups), size).encode()


def elements(marks: Iterable[Mark], unit: float = 1) -> str:
    """`unit` is the length of one of the marks' pixels in the SVG's user units."""
    return "".join(_element(mark, unit) for mark in marks)


def _colour(colour: Colour) -> str:
    return "#{:02x}{:02x}{:02x}".format(*colour)


def _path(points: list[Point], unit: float) -> str:
    is_closed = points[0] == points[-1]
    return "M" + " ".join(number(x * unit) for x in chain(*points[: len(points) - is_closed])) + "z" * is_closed


def _element(mark: Mark, unit: float) -> str:
    match mark:
        case Area(rings, colour):
            return f'<path d="{"".join(_path(ring, unit) for ring in rings)}" fill="{_colour(colour)}"/>'
        case Line(points, colour, width):
            return f'<path d="{_path(points, unit)}" stroke="{_colour(colour)}" stroke-width="{number(width * unit)}"/>'
        case Rounded((x, y), (width, height), (rx, ry), turn, colour, edge, weight):
            values = {"x": x - width / 2, "y": y - height / 2, "width": width, "height": height, "rx": rx}
            values |= {"ry": ry} if ry != rx else {}
            shape = " ".join(f'{name}="{number(value * unit)}"' for name, value in values.items() if value)
            turned = f' transform="rotate({number(turn)} {number(x * unit)} {number(y * unit)})"' if turn % 180 else ""
            border = f' stroke="{_colour(edge)}" stroke-width="{number(weight * unit)}"' if weight else ""
            return f'<rect {shape}{turned} fill="{_colour(colour)}"{border}/>'
        case Text(text, (x, y), size, colour, align, upward):
            # Browsers set a font of a fraction of a unit badly, so a large one is scaled down.
            place = f"translate({number(x * unit)} {number(y * unit)}){' rotate(-90)' * upward}"
            return (
                f'<text transform="{place} scale({size * unit / 100:.4g})" y="{100 * BASELINE:g}" font-size="100" '
                f'text-anchor="{_ANCHORS[align]}" fill="{_colour(colour)}">{escape(text)}</text>'
            )
