"""Outlines cut into the walls that AI2-THOR can build: each whole, empty, or with one hole."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from rlss_env._formats.thor.fittings import OVERHANG, model
from rlss_env._geometry import locate, openings_by_edge
from rlss_env._home import House
from rlss_env._scene import OPPOSITE_SWING, Door, Edge, Finish, Fitting, Opening, Outline
from substructures._files import InputError

# Cuts closer together than this are one cut.
SHORTEST_WALL = 1e-4


class Gap(NamedTuple):
    """A gap in a wall, measured from its start. It is one model's hole, or an open edge if `fitting` is None."""

    low: float
    high: float
    opening: Opening
    fitting: Fitting | None


class WallPlan(NamedTuple):
    """`split` says that the wall starts part of the way along an edge of the outline.

    `behind` indexes the room on its other side, and is None for the outdoors.
    """

    line: Opening
    split: bool
    gap: Gap | None
    behind: int | None


def plan_walls(house: House) -> list[list[WallPlan]]:
    """Each room's walls in its outline's order. Their starts are the floor polygon.

    An edge that two rooms share is cut once and mirrored, so that the two faces of its walls match exactly.
    """
    outlines = [room.outline for room in house.rooms]
    owners = {edge: index for index, outline in enumerate(outlines) for edge in outline.edges}
    cut: dict[Edge, tuple[list[Gap], list[WallPlan]]] = {}
    plans: list[list[WallPlan]] = [[] for _ in outlines]
    for index, (outline, finish) in enumerate(zip(outlines, house.finishes, strict=True)):
        for (start, end), gaps in _gaps_by_edge(outline, finish):
            behind = owners.get((end, start))
            if behind is not None and behind < index:
                twin_gaps, twins = cut[end, start]
                _check_alike(outline, gaps, outlines[behind], twin_gaps, Opening(end, start))
                walls = _mirrored(twins, behind)
            else:
                walls = _split(Opening(start, end), gaps, behind)
            cut[start, end] = gaps, walls
            plans[index] += walls
    return plans


def _gaps_by_edge(outline: Outline, finish: Finish) -> Iterator[tuple[Edge, list[Gap]]]:
    """Each edge, in plain floats, with its gaps in order."""
    edges = [((float(x0), float(z0)), (float(x1), float(z1))) for (x0, z0), (x1, z1) in outline.edges]
    fittings: dict[Opening, Fitting | None] = dict(
        zip((*outline.doors, *outline.windows), (*finish.doors, *finish.windows), strict=True)
    )
    found = openings_by_edge(edges, (*fittings, *outline.open_edges))
    for index, edge in enumerate(edges):
        placed = found.get(index, ())
        yield edge, [gap for start, each in placed for gap in _gaps(start, each, fittings.get(each))]


def _gaps(start: float, opening: Opening, fitting: Fitting | None) -> list[Gap]:
    if fitting is None:
        return [Gap(start, start + opening.width, opening, None)]
    half = model(fitting.asset_id).hole.width * fitting.scale / 2
    middles = (start + (k + 0.5) * opening.width / fitting.count for k in range(fitting.count))
    return [Gap(middle - half, middle + half, opening, fitting) for middle in middles]


def _check_alike(
    outline: Outline, gaps: Sequence[Gap], other: Outline, twin_gaps: Sequence[Gap], edge: Opening
) -> None:
    """Each hole that the `other` room cuts in its `edge` must lie in an opening of the same kind in this room."""
    openings = {gap.opening for gap in gaps}

    def is_listed(gap: Gap) -> bool:
        alike = [x for x in openings if type(x) is type(gap.opening)]
        return bool(alike) and locate(Opening(edge.at(gap.low), edge.at(gap.high)), alike)[1] <= OVERHANG

    if len(openings) != len({gap.opening for gap in twin_gaps}) or not all(map(is_listed, twin_gaps)):
        raise InputError(
            f"Rooms {other.id!r} and {outline.id!r} disagree on the openings in a wall that they share. "
            "List each door, window and open edge between them in both outlines."
        )


def _cuts(length: float, gaps: Sequence[Gap]) -> list[float]:
    """Where to cut an edge: at its ends, at the ends of each open edge, and half way between neighbouring holes."""
    wanted = [end for gap in gaps if gap.fitting is None for end in (gap.low, gap.high)]
    wanted += [(a.high + b.low) / 2 for a, b in pairwise(gaps) if a.fitting and b.fitting]
    cuts = [0.0]
    for cut in sorted(wanted):
        if cuts[-1] + SHORTEST_WALL < cut < length - SHORTEST_WALL:
            cuts.append(cut)
    return [*cuts, length]


def _split(edge: Opening, gaps: Sequence[Gap], behind: int | None) -> list[WallPlan]:
    if not gaps:
        return [WallPlan(edge, False, None, behind)]
    cuts, walls = _cuts(edge.width, gaps), []
    inner = (edge.at(float(cut)) for cut in cuts[1:-1])
    points = [edge.start, *((round(x, 9), round(z, 9)) for x, z in inner), edge.end]
    for (low, high), ends in zip(pairwise(cuts), pairwise(points), strict=True):
        gap = next((gap for gap in gaps if low <= (gap.low + gap.high) / 2 < high), None)
        if gap is not None:
            gap = Gap(max(gap.low, low) - low, min(gap.high, high) - low, gap.opening, gap.fitting)
        walls.append(WallPlan(Opening(*ends), low > 0, gap, behind))
    return walls


def _mirrored(twins: Sequence[WallPlan], behind: int) -> list[WallPlan]:
    return [
        WallPlan(Opening(line.end, line.start), index > 0, gap and _from_behind(gap, line.width), behind)
        for index, (line, _, gap, _) in enumerate(reversed(twins))
    ]


def _from_behind(gap: Gap, length: float) -> Gap:
    opening = gap.opening
    if isinstance(opening, Door):
        opening = replace(opening, swing=OPPOSITE_SWING[opening.swing])
    return Gap(length - gap.high, length - gap.low, opening, gap.fitting)
