"""Beds: the floor beside them, their nightstands, and a quiet place for the pillow."""

from collections.abc import Iterator

import shapely

from rewards import _guidelines as g
from rewards._guidelines import Kind
from rlss_env._geometry import line_of, to_local, to_plan
from rlss_env._validation.advice.faults import Fault, distance_fault, length, ramp, too_tight
from rlss_env._validation.advice.survey import Survey
from rlss_env._validation.advice.things import BEDS, KITCHEN, LOUNGE, Thing


def bed_faults(survey: Survey) -> Iterator[Fault]:
    for bed in survey.solid(*BEDS):
        sides = survey.sides(bed)
        if bed.kind == Kind.DOUBLE_BED:
            yield too_tight(g.BEDSIDE, 1.0, bed, sides["left"], "at its left side", g.BESIDE_A_DOUBLE_BED)
            yield too_tight(g.BEDSIDE, 1.0, bed, sides["right"], "at its right side", g.BESIDE_A_DOUBLE_BED)
            yield too_tight(g.BEDSIDE, 0.5, bed, sides["front"], "at its foot", g.AT_A_FOOT)
            yield from _nightstand_faults(survey, bed)
        else:
            yield too_tight(g.BEDSIDE, 1.0, bed, survey.flanks(bed)[1], "at its more open side", g.BESIDE_A_BED)
        yield from _rest_faults(survey, bed)
    served = {table for bed in survey.of(*BEDS) for table in _nightstands(survey, bed)}
    for table in survey.solid(Kind.SIDE):
        if table not in served and not survey.near(table, LOUNGE, g.BY_A_SEAT):
            text = f"no bed's head, sofa or armchair is within {g.BY_A_SEAT} m of it, and one is wanted"
            yield Fault(g.PAIRS, 0.6, text, (table,))


def _nightstands(survey: Survey, bed: Thing) -> list[Thing]:
    return [x for x in survey.near(bed, [Kind.SIDE], g.BY_A_SEAT) if to_local(bed.piece, x.piece.center)[1] < 0]


def _nightstand_faults(survey: Survey, bed: Thing) -> Iterator[Fault]:
    tables = reversed(_nightstands(survey, bed))
    at = {"right" if to_local(bed.piece, x.piece.center)[0] > 0 else "left": x for x in tables}
    if not at:
        yield Fault(g.PAIRS, 1.6, "it has no nightstand, and one at each side is wanted", (bed,))
    elif len(at) == 1:
        text = f"it has a nightstand only at its {next(iter(at))} side, and one at each side is wanted"
        yield Fault(g.PAIRS, 0.8, text, (bed,))
    else:
        left, right = at["left"], at["right"]
        text = (
            f"its nightstands {left.name} and {right.name} are {length(left.width)} and {length(right.width)} wide, "
            "and equal ones are wanted"
        )
        yield Fault(g.PAIRS, 0.25 * ramp(abs(left.width - right.width), g.UNEQUAL), text, (bed, left, right))


def _rest_faults(survey: Survey, bed: Thing) -> Iterator[Fault]:
    [pillow] = to_plan(bed.piece, [(0.0, g.PILLOW - bed.depth / 2)])
    if survey.entries:
        door = min(line_of(entry).distance(shapely.Point(pillow)) for entry in survey.entries)
        yield distance_fault(g.REST, 1.0, (bed,), door, "a doorway", g.PILLOW_FROM_A_DOOR, "its pillow")
    yield distance_fault(g.REST, 0.4, (bed,), survey.to_window(pillow), "a window", g.PILLOW_AT_A_WINDOW, "its pillow")
    for unit in survey.near(bed, KITCHEN)[:1]:
        yield distance_fault(g.REST, 1.0, (bed, unit), survey.gap(bed, unit), unit.name, g.BED_FROM_A_KITCHEN)
