"""A home to scale: a sheet for each storey, with its dimensions and its list of furniture."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.paper import schedule
from rlss_env._drawing.paper.dimensions import REACH, draw_dimensions
from rlss_env._drawing.paper.page import MEASURES, PAPERS, Measures, draw_frame, inside, times
from rlss_env._drawing.paper.storeys import Storey, storeys_of, view_of
from rlss_env._drawing.plan import name_of_level
from rlss_env._drawing.upright import upright_turn
from rlss_env._drawing.vectors import MM, Vectors
from rlss_env._geometry import Extent
from rlss_env._scene import Room
from substructures._files import InputError


class _Layout(NamedTuple):
    """Where the plan goes on a page, and the list, unless that needs pages of its own."""

    plan: Extent
    listing: Extent | None


def sheets_of(rooms: Sequence[Room], title: str, units: str) -> list[Vectors]:
    """All storeys have one scale and one paper: the largest scale that fits, on the smallest paper."""
    measures, turn = MEASURES[units], upright_turn(rooms)
    storeys = storeys_of(rooms, turn)
    figures = [[_figures(floor, measures) for floor in storey.shell.floors] for storey in storeys]
    lists = [schedule.rows_of(x, [each[0] for each in f], measures) for x, f in zip(storeys, figures, strict=True)]
    ratio, paper, size, layouts = _best_fit(storeys, [rows for rows, _ in lists], measures)
    scale, pages = 1000 * MM / ratio, list[tuple[Vectors, Storey, bool]]()
    for storey, lines, (rows, keys), layout in zip(storeys, figures, lists, layouts, strict=True):
        pages.append((page := Vectors(*size), storey, True))
        view = view_of(page, layout.plan, scale, storey.shell.bounds)
        draw_dimensions(view, storey.shell, measures)
        storey.draw(view)
        storey.annotate(view, lines, keys)
        box = layout.listing or inside(size)
        places = list(schedule.places_in(box))
        for k, column in enumerate(schedule.columns_of(rows, box[3] - box[1])):
            if not (layout.listing or k % len(places)):
                pages.append((page := Vectors(*size), storey, False))
            schedule.draw_column(page, column, places[k % len(places)], measures)
    for number, (page, storey, has_plan) in enumerate(pages, 1):
        about = [name_of_level(storey.level)] * bool(storeys[1:] or storey.level)
        about += [measures.area(storey.shell.floor.area)]
        about += [f"Inside measures{', in metres' * measures.is_metric}"] * has_plan
        about += [f"Turned {abs(turn):.0f}°"] * bool(turn and has_plan)
        cells = [(f"SCALE ON {paper.upper()}, AT 100 %", measures.scale(ratio))] * has_plan
        cells += [("SHEET", f"{number} of {len(pages)}")]
        draw_frame(page, title, " · ".join(about), cells, scale if has_plan else None, measures)
    return [page for page, *_ in pages]


def _figures(floor: BaseGeometry, measures: Measures) -> list[str]:
    """A room's size and its area. One that is no rectangle has the size of the box round it."""
    if not floor.area:
        return [""]
    (x0, z0, x1, z1), box = floor.bounds, shapely.oriented_envelope(floor)
    a, b, c = map(shapely.Point, shapely.get_coordinates(box)[:3])
    is_askew = box.area < 0.9 * (x1 - x0) * (z1 - z0) and floor.area > 0.9 * box.area
    width, depth = (a.distance(b), b.distance(c)) if is_askew else (x1 - x0, z1 - z0)
    size = times(measures.length(width), measures.length(depth))
    return [size + " max" * (floor.area < 0.98 * width * depth), measures.area(floor.area)]


def _best_fit(
    storeys: Sequence[Storey], lists: Sequence[list[schedule.Row]], measures: Measures
) -> tuple[int, str, tuple[float, float], list[_Layout]]:
    for ratio, paper in product(measures.scales, measures.papers):
        found = []
        for size in (PAPERS[paper][::-1], PAPERS[paper]):
            fits = (_layouts(x, rows, inside(size), ratio) for x, rows in zip(storeys, lists, strict=True))
            layouts = [layout for each in fits if (layout := next(each, None))]
            found += [(ratio, paper, size, layouts)] * (len(layouts) == len(storeys))
        if found:
            return min(found, key=lambda each: sum(layout.listing is None for layout in each[3]))
    raise InputError("The rooms lie too far apart to be drawn to scale on one sheet. Are their lengths in metres?")


def _layouts(storey: Storey, rows: list[schedule.Row], box: Extent, ratio: int) -> Iterator[_Layout]:
    """Those that fit: with the list beside the plan, then under it, and then on another page."""
    (left, top, right, bottom), (x0, z0, x1, z1) = box, storey.shell.bounds
    width, height = (side * 1000 * MM / ratio + 2 * REACH for side in (x1 - x0, z1 - z0))
    across, deep = len(list(schedule.places_in(box))), 3 * schedule.LINE
    while len(schedule.columns_of(rows, deep)) > across and deep < bottom - top:
        deep += schedule.LINE
    wide = len(schedule.columns_of(rows, bottom - top)) * (schedule.WIDTH + schedule.GAP) - schedule.GAP
    options = (
        _Layout((left, top, right - wide, bottom), (right - wide, top, right, bottom)),
        _Layout((left, top, right, bottom - deep), (left, bottom - deep - 0.01, right, bottom)),
        _Layout(box, None),
    )
    return (x for x in options if width <= x.plan[2] - x.plan[0] and height <= x.plan[3] - x.plan[1])
