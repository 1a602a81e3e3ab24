"""Alternatives side by side, each with what it lacks of the guidelines."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from rlss_env._drawing.colours import BAD, GOOD, INK, MUTED, RULE, Colour
from rlss_env._drawing.labels import draw_label
from rlss_env._drawing.paper.page import MEASURES, PAPERS, draw_frame, inside
from rlss_env._drawing.paper.storeys import Storey, storeys_of, view_of
from rlss_env._drawing.plan import name_of_level
from rlss_env._drawing.upright import upright_turn
from rlss_env._drawing.vectors import Vectors
from rlss_env._scene import Room
from rlss_env._validation import Finding

# What is good about a layout that has no advice on a term, and what is amiss in one that has.
_WORDS = {
    "routes": ("wide routes", "A narrow route"),
    "access": ("all within reach", "Hard to reach"),
    "clearance": ("room to use things", "Tight before a piece"),
    "windows": ("clear windows", "A window is covered"),
    "turning": ("room to turn", "Little room to turn"),
    "bedside": ("", "Tight beside the bed"),
    "seating": ("", "Seats sit awkwardly"),
    "dining": ("", "Awkward at the table"),
    "kitchen": ("", "Awkward to cook in"),
    "daylight": ("", "Far from daylight"),
    "rest": ("", "The bed is not in a quiet spot"),
    "order": ("", "Out of line"),
    "pairs": ("", "A piece lacks its partner"),
    "slivers": ("", "A gap of no use"),
    "contents": ("", "Something is missing"),
}
_LETTERING, _LINE, _HEADING, _GAP, _MOST_LINES = 6.2, 8.5, 16, 14, 9
_NARROWEST = 170


def comparison(layouts: Sequence[tuple[str, Sequence[Room], Sequence[Finding]]], title: str) -> Iterator[Vectors]:
    """A page for each storey. Each layout has a name, the same rooms as the others, and what was found in it."""
    turn = upright_turn(layouts[0][1])
    levels = list(zip(*(storeys_of(rooms, turn) for _, rooms, _ in layouts), strict=True))
    for storeys in levels:
        words = [_in_words(findings, storey) for (*_, findings), storey in zip(layouts, storeys, strict=True)]
        caption, bounds = _HEADING + _LINE * max(map(len, words)), storeys[0].shell.bounds
        scale, size, columns, (width, height) = _best_grid(len(storeys), bounds, caption)
        page, (left, top, *_) = Vectors(*size), inside(size)
        for k, storey in enumerate(storeys):
            x, y = left + k % columns * (width + _GAP), top + k // columns * (height + _GAP)
            view = view_of(page, (x, y, x + width, below := y + height - caption - 4), scale, bounds)
            storey.draw(view)
            for label in filter(None, storey.names(view, [()] * len(storey.outlines), min(2.5 + scale / 10, 7))):
                draw_label(view, label)
            page.text(layouts[k][0], (x, below + 10), 8.5, fit=width)
            page.stroke([(x, below + 17), (x + width, below + 17)], RULE, 0.6)
            for row, (line, colour) in enumerate(words[k]):
                page.text(line, (x, below + 24 + row * _LINE), _LETTERING, colour, fit=width)
        about = f"{len(layouts)} alternatives" + f" · {name_of_level(storeys[0].level)}" * bool(levels[1:])
        draw_frame(page, title, about, [], scale, MEASURES["metric"])
        yield page


def _in_words(findings: Sequence[Finding], storey: Storey) -> list[tuple[str, Colour]]:
    names = {outline.id: name for outline, name in zip(storey.outlines, storey.room_names, strict=True)}
    rooms = defaultdict[str, dict[str, None]](dict)
    for each in (x for x in findings if x.room in names and (x.severity == "error" or x.rule in _WORDS)):
        rooms[each.rule if each.rule in _WORDS and each.kind == "goal" else ""][names[str(each.room)]] = None

    def where(rule: str) -> str:
        return f": {', '.join(rooms[rule])}" * (len(names) > 1)

    good = ", ".join(words for rule, (words, _) in _WORDS.items() if words and rule not in rooms)
    lines = [(f"Breaks a hard constraint{where('')}", BAD)] if "" in rooms else []
    lines += [(good.capitalize() if rooms else "Meets every guideline", GOOD)] * bool(good)
    lines += [(words + where(rule), INK) for rule, (_, words) in _WORDS.items() if rule in rooms]
    more = (f"and {len(lines) - _MOST_LINES + 1} more, which `rlss validate --advice` gives", MUTED)
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], more]


def _best_grid(
    count: int, bounds: Sequence[float], caption: float
) -> tuple[float, tuple[float, float], int, tuple[float, float]]:
    """The largest scale, and its size of page, number of columns and size of cell."""
    paper, options = PAPERS["A4" if count <= 4 else "A3"], []
    for size, columns in product((paper[::-1], paper), range(1, count + 1)):
        (left, top, right, bottom), rows = inside(size), math.ceil(count / columns)
        cell = (right - left + _GAP) / columns - _GAP, (bottom - top + _GAP) / rows - _GAP
        scale = min(cell[0] / (bounds[2] - bounds[0]), (cell[1] - caption - 4) / (bounds[3] - bounds[1]))
        options += [(scale, size, columns, cell)] * (cell[0] >= _NARROWEST)
    return max(options)
