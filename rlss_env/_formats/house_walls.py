"""An outline cut into the walls that AI2-THOR can build: each whole, empty, or with one hole."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rlss_env._scene.house import Finish
from rlss_env._scene.house_fittings import Fitting, model
from rlss_env._scene.house_geometry import locate, offsets, point_at
from rlss_env._scene.types import Opening, Outline

# Cuts closer together than this are one cut.
SHORTEST_WALL = 1e-4


class Gap(NamedTuple):
    """Where a wall is missing, measured from its start: one model's hole, or with no fitting an open edge."""

    low: float
    high: float
    opening: Opening
    fitting: Fitting | None


class WallPlan(NamedTuple):
    """`split` says that the wall starts part of the way along an edge of the outline."""

    line: Opening
    split: bool
    gap: Gap | None


def plan_walls(outline: Outline, finish: Finish) -> list[WallPlan]:
    """The walls in the outline's order. Their starts are the floor polygon."""
    edges = [Opening(*edge) for edge in outline.edges]
    fitted: list[tuple[Opening, Fitting | None]] = [
        *zip(outline.doors, finish.doors, strict=True),
        *zip(outline.windows, finish.windows, strict=True),
        *((opening, None) for opening in outline.open_edges),
    ]
    gaps: dict[int, list[Gap]] = defaultdict(list)
    for opening, fitting in fitted:
        index, _ = locate(opening, edges)
        gaps[index] += _gaps(edges[index], opening, fitting)
    return [wall for index, edge in enumerate(edges) for wall in _split(edge, gaps[index])]


def _gaps(edge: Opening, opening: Opening, fitting: Fitting | None) -> list[Gap]:
    start, _ = offsets(edge, opening.start)
    if fitting is None:
        return [Gap(start, start + opening.width, opening, None)]
    half = model(fitting.asset_id).hole.width * fitting.scale / 2
    middles = (start + (k + 0.5) * opening.width / fitting.count for k in range(fitting.count))
    return [Gap(middle - half, middle + half, opening, fitting) for middle in middles]


def _cuts(length: float, gaps: list[Gap]) -> list[float]:
    """At the ends of the edge and of each open edge, and half way between neighbouring holes."""
    wanted = [end for gap in gaps if gap.fitting is None for end in (gap.low, gap.high)]
    wanted += [(a.high + b.low) / 2 for a, b in pairwise(gaps) if a.fitting and b.fitting]
    cuts = [0.0]
    for cut in sorted(wanted):
        if cuts[-1] + SHORTEST_WALL < cut < length - SHORTEST_WALL:
            cuts.append(cut)
    return [*cuts, length]


def _split(edge: Opening, gaps: list[Gap]) -> Iterator[WallPlan]:
    cuts = _cuts(edge.width, sorted(gaps, key=lambda gap: gap.low))
    inner = (point_at(edge, cut) for cut in cuts[1:-1])
    points = [edge.start, *((round(x, 9), round(z, 9)) for x, z in inner), edge.end]
    for (low, high), ends in zip(pairwise(cuts), pairwise(points), strict=True):
        gap = next((gap for gap in gaps if low <= (gap.low + gap.high) / 2 < high), None)
        if gap is not None:
            gap = gap._replace(low=max(gap.low, low) - low, high=min(gap.high, high) - low)
        yield WallPlan(Opening(*ends), low > 0, gap)
