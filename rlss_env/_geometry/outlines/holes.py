"""Pillars and shafts: checking the holes in a floor, and the floor as a shape."""

from collections.abc import Iterable, Sequence
from itertools import islice

import shapely

from rlss_env._geometry.outlines.polygon import MOST_VERTICES, as_point, clean_polygon
from rlss_env._scene import Outline, Point, clockwise_area
from substructures._files import InputError

MOST_HOLES = 32
# A hole this near to a wall or to another hole is joined to it, as nothing could use the gap.
_NEAR = 0.02

Ring = tuple[Point, ...]


def floor_of(outline: Outline) -> shapely.Polygon:
    return shapely.Polygon(outline.polygon, outline.holes)


def with_holes(polygon: Ring, given: Iterable[Iterable[Sequence[float]]]) -> tuple[Ring, tuple[Ring, ...]]:
    """The polygon without the holes that touch its walls, and the other holes in anticlockwise order."""
    listed = list(islice(given, MOST_HOLES + 1))
    if not listed:
        return polygon, ()
    if len(listed) > MOST_HOLES:
        raise InputError(f"holes has over {MOST_HOLES} entries, which is the limit. Join neighbouring ones.")
    floor, rings = shapely.Polygon(polygon), [_ring(each, f"holes[{index}]") for index, each in enumerate(listed)]
    if len(polygon) + sum(map(len, rings)) > MOST_VERTICES:
        raise InputError(f"the polygon and its holes have over {MOST_VERTICES} corners, which is the limit.")
    shapes = [shapely.Polygon(ring) for ring in rings]
    for index, shape in enumerate(shapes):
        if not shape.intersection(floor).area:
            raise InputError(f"holes[{index}] is outside the room. Give it in the polygon's coordinates.")
    pairs = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=_NEAR)
    if pairs.shape[1] == len(shapes) and not shapely.dwithin(floor.exterior, shapes, _NEAR).any():
        return polygon, tuple(rings)
    rest = floor.difference(shapely.union_all(shapes))
    rest = rest.buffer(-_NEAR / 2, join_style="mitre").buffer(_NEAR / 2, join_style="mitre")
    if not isinstance(rest, shapely.Polygon) or rest.is_empty:
        raise InputError("its holes cut the floor in two, or cover it. Draw each part as a room of its own.")
    outer, *inner = ([(round(x, 6), round(z, 6)) for x, z in ring.coords[:-1]] for ring in shapely.get_rings(rest))
    return tuple(clean_polygon(outer)), tuple(_ring(ring, "holes") for ring in inner)


def _ring(given: Iterable[Sequence[float]], place: str) -> Ring:
    if isinstance(given, str | dict) or not isinstance(given, Iterable):
        raise InputError(f"{place} is not a list of corners. Write it as [[x, z], [x, z], [x, z], ...].")
    points = [as_point(point, f"{place}[{index}]") for index, point in enumerate(islice(given, MOST_VERTICES + 1))]
    ring = tuple(point for point, after in zip(points, points[1:] + points[:1], strict=True) if point != after)
    if len(ring) < 3 or not shapely.Polygon(ring).is_valid or abs(clockwise_area(ring)) < 1e-6:
        raise InputError(f"{place} encloses no area, or crosses itself. Give its corners in order round it.")
    return ring[::-1] if clockwise_area(ring) > 0 else ring
