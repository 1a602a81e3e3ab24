"""The bare plan of one storey as SVG, for a web page that draws it again after each edit."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Literal

import shapely
from msgspec.structs import replace

from rlss_env._drawing.colours import FLOOR, Colour, Tint
from rlss_env._drawing.furniture import draw_piece, main_pieces
from rlss_env._drawing.labels import draw_label, named_label, names_of
from rlss_env._drawing.paper.page import MEASURES
from rlss_env._drawing.plan import shell_of
from rlss_env._drawing.shell import Shell
from rlss_env._drawing.stairs import draw_well
from rlss_env._drawing.surface import View
from rlss_env._drawing.svg import document, elements, number, quoted
from rlss_env._drawing.vectors import Vectors
from rlss_env._geometry import staircases
from rlss_env._home import House
from rlss_env._scene import Outline, Piece, check_parents, ground_level, on_level
from substructures._files import InputError, check_choice

# Symbols and labels are laid out as for a picture with this many pixels to the metre.
_SCALE, _WEIGHT, _LETTERING = 60, 0.9, 10
_MARGIN = 0.3


def plan_svg(
    house: House,
    *,
    level: int | None = None,
    units: Literal["metric", "imperial"] = "metric",
    names: Mapping[str, str] | None = None,
) -> str:
    """Draw one storey from above as SVG, for a web page. Only what changed since the last call is drawn again.

    User units are metres, and a plan point (x, z) is (x, -z). The root has four groups, of the classes `floors`,
    `pieces`, `shell` and `labels`. Each room is a group of the class `room` in the first, and each piece one of the
    class `piece` in the second, lowest first. Both have their id as `data-id`. Small clutter is left out.

    Args:
        house: The house.
        level: The storey. The default is the ground floor.
        units: Those of the areas in the labels.
        names: What the labels call rooms, by their ids. The default is the id or the type.

    Raises:
        InputError: No room is on that level, or there is no floor to draw.
    """
    check_choice("units", units, MEASURES)
    check_parents(rooms := house.with_ids().rooms)
    indices = on_level(rooms, ground_level(rooms) if level is None else level)
    if rooms and not indices:
        raise InputError(f"No room is on level {str(level)[:40]}. Give one of {', '.join(map(str, house.levels))}.")
    shell, walls = _shell(tuple(rooms[k].outline for k in indices))
    stairs, usual_names = staircases(rooms, house.ceiling_height), names_of(rooms)
    floors, labels, pieces = [], [], list[tuple[Piece, Colour]]()
    for place, k in enumerate(indices):
        outline, shown = rooms[k].outline, main_pieces(rooms[k].pieces)
        wells = [each for each in stairs if each.upper == k]
        floor = _floor(shell, place) + "".join(_drawn(draw_well, each) for each in wells)
        floors.append(f'<g class="room" data-id={quoted(outline.id)}>{floor}</g>')
        holes = tuple(each.well for each in stairs if each.upper in indices)
        name = (names or {}).get(outline.id, usual_names[k])
        labels.append(_label(shell, place, name, tuple(piece for piece, _ in shown), holes, units))
        pieces += shown
    groups = {"floors": floors, "pieces": [_piece(*each) for each in pieces], "shell": [walls], "labels": labels}
    x0, z0, x1, z1 = shell.bounds
    return document(
        (x0 - _MARGIN, -z1 - _MARGIN, x1 - x0 + 2 * _MARGIN, z1 - z0 + 2 * _MARGIN),
        "".join(f'<g class="{name}">{"".join(parts)}</g>' for name, parts in groups.items()),
    )


def _drawn(draw: Callable[..., None], *arguments: object) -> str:
    draw(View(surface := Vectors(), (0, 0), _SCALE, _WEIGHT), *arguments)
    return elements(surface.marks, 1 / _SCALE)


@lru_cache(16)
def _shell(outlines: tuple[Outline, ...]) -> tuple[Shell, str]:
    shell = shell_of(outlines)
    return shell, _drawn(shell.draw_openings, False) + _drawn(shell.draw_walls)


@lru_cache(256)
def _floor(shell: Shell, place: int) -> str:
    return _drawn(View.region, shell.floors[place], FLOOR)


@lru_cache(256)
def _label(
    shell: Shell, place: int, name: str, pieces: Sequence[Piece], wells: Sequence[shapely.Geometry], units: str
) -> str:
    floor, view = shell.floors[place], View(Vectors(), (0, 0), _SCALE, _WEIGHT)
    free = floor.difference(shapely.union_all(wells)) if wells else floor
    label = named_label(view, name, [MEASURES[units].area(floor.area)], free, pieces, shell, _LETTERING)
    return _drawn(draw_label, label) if label else ""


def _piece(piece: Piece, hue: Colour) -> str:
    """The symbol is drawn at the origin, so that a piece that has moved need not be drawn again."""
    (x, z), bare = piece.center, replace(piece, center=(0.0, 0.0), yaw=0.0, id=None, parent=None)
    place = f"translate({number(x)} {number(-z)}) rotate({number(piece.yaw)})"
    return f'<g class="piece" data-id={quoted(str(piece.id))}><g transform="{place}">{_symbol(bare, hue)}</g></g>'


@lru_cache(2048)
def _symbol(piece: Piece, hue: Colour) -> str:
    return _drawn(draw_piece, piece, Tint.of(hue))
