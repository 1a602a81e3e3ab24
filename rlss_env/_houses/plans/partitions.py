"""Walls of real thickness for a generated plan, whose rooms touch."""

from typing import TypeVar

from msgspec.structs import replace

from rlss_env._geometry import locate
from rlss_env._scene import TOUCHING, Opening, Outline, Point, edges_of

PARTITION = 0.1
# A room of a usual size keeps its floor area if the plan grows by this factor before the walls go in.
_GROWTH = 1.03
_Opening = TypeVar("_Opening", bound=Opening)


def grown(outlines: tuple[Outline, ...]) -> tuple[Outline, ...]:
    """Rooms that have no openings yet, enlarged to make space for the walls."""
    return tuple(
        replace(each, polygon=tuple(_rounded(x * _GROWTH, z * _GROWTH) for x, z in each.polygon)) for each in outlines
    )


def with_partitions(outlines: tuple[Outline, ...]) -> tuple[Outline, ...]:
    """Each room with all its walls moved in by half a partition. Its corners must be square."""
    return tuple(map(_shrunk, outlines))


def _rounded(x: float, z: float) -> Point:
    return round(x, 3), round(z, 3)


def _shrunk(outline: Outline) -> Outline:
    old, corners = [Opening(*edge) for edge in outline.edges], []
    for before, after in zip([old[-1], *old], old, strict=False):
        (x0, z0), (x1, z1) = before.direction, after.direction
        corners.append(_rounded(*after.at(PARTITION / 2 * (z0 * x1 - x0 * z1), PARTITION / 2)))
    new = [Opening(*edge) for edge in edges_of(corners)]
    # A short edge beside a corner may be used up.
    polygon = tuple(b.start for a, b in zip(old, new, strict=True) if a.offsets(b.end)[0] > a.offsets(b.start)[0])

    def moved(opening: _Opening) -> _Opening:
        index, is_open = locate(opening, old)[0], type(opening) is Opening
        edge, (low, high) = new[index], (old[index].offsets(end)[0] for end in (opening.start, opening.end))
        shift = edge.offsets(old[index].start)[0]
        low = 0.0 if is_open and low < TOUCHING else max(low + shift, 0.0)
        high = edge.width if is_open and high > old[index].width - TOUCHING else min(high + shift, edge.width)
        return replace(opening, start=_rounded(*edge.at(low)), end=_rounded(*edge.at(high)))

    return replace(
        outline,
        polygon=polygon,
        doors=tuple(map(moved, outline.doors)),
        windows=tuple(map(moved, outline.windows)),
        open_edges=tuple(map(moved, outline.open_edges)),
    )
