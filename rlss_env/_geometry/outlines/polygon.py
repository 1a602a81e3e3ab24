"""Checking a user's polygon and its holes, such as pillars and shafts, and putting their corners in order."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import islice

import shapely

from rlss_env._scene import Outline, Point, clockwise_area
from substructures._files import InputError

MOST_VERTICES = 256
MOST_ACROSS = 100.0
FARTHEST = 10_000.0
LEAST_AREA = 0.25
# Vertices closer than this are one vertex. It is under a millimetre so that millimetre coordinates survive.
SAME_POINT = 5e-4
MOST_HOLES = 32
# A hole this near to a wall or to another hole is joined to it, as nothing could use the gap.
_NEAR = 0.02

Ring = tuple[Point, ...]


def clean_polygon(polygon: Iterable[Sequence[float]]) -> list[Point]:
    """The same vertices, clockwise and without repeats. A polygon that cannot be a room is refused."""
    points: list[Point] = []
    for index, given in enumerate(polygon):
        point = as_point(given, f"polygon[{index}]")
        if not points or math.dist(point, points[-1]) > SAME_POINT:
            points.append(point)
        # Repeated points do not count as vertices, so they have a limit of their own.
        if len(points) > MOST_VERTICES + 1 or index > 10 * MOST_VERTICES:
            raise _too_many_vertices()
    while len(points) > 1 and math.dist(points[0], points[-1]) <= SAME_POINT:
        points.pop()
    if len(points) < 3:
        raise InputError(f"polygon has {len(points)} distinct vertices. List at least 3, each as [x, z].")
    _check_extent(points)
    check_simple(points)
    area = clockwise_area(points)
    if abs(area) < LEAST_AREA:
        raise InputError(
            f"polygon encloses {abs(area):.3g} m², and a room needs {LEAST_AREA}. Give its corners in metres."
        )
    return points if area > 0 else [points[0], *points[:0:-1]]


def as_point(given: Sequence[float], place: str) -> Point:
    try:
        x, z = given
        # Otherwise "12" would be the point (1, 2), and true the number 1.
        if isinstance(given, str | dict) or isinstance(x, bool) or isinstance(z, bool):
            raise TypeError
        point = float(x), float(z)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{place} is not a point. Write it as two numbers, [x, z].") from None
    if not (math.isfinite(point[0]) and math.isfinite(point[1])):
        raise InputError(f"{place} is {show(point)}. Give finite numbers.")
    return point


def show(point: Point) -> str:
    return f"({point[0]:g}, {point[1]:g})"


def check_simple(points: Sequence[Point]) -> None:
    """Refuses a polygon with too many vertices, or one that meets itself."""
    if len(points) > MOST_VERTICES:
        raise _too_many_vertices()
    reason = shapely.is_valid_reason(shapely.polygons(points))
    if found := re.search(r"\[(\S+) (\S+)\]", str(reason)):
        where = show((float(found[1]), float(found[2])))
        raise InputError(
            f"polygon crosses or touches itself at {where}. List the corners in order, once round the room."
        )


def _too_many_vertices() -> InputError:
    return InputError(f"polygon has more than the limit of {MOST_VERTICES} vertices. Draw its curves with fewer.")


def extent_of(points: Iterable[Point]) -> float:
    """The longer side of the points' bounding rectangle."""
    return max((max(axis) - min(axis) for axis in zip(*points, strict=True)), default=0.0)


def _check_extent(points: Sequence[Point]) -> None:
    if (across := extent_of(points)) > MOST_ACROSS:
        raise InputError(f"polygon is {across:g} across, and the limit is {MOST_ACROSS:g} m. {_unit_remedy(across)}")
    if max(abs(x) for point in points for x in point) > FARTHEST:
        raise InputError(
            f"polygon lies at {show(points[0])}, and the limit is {FARTHEST:g} m from the origin. "
            "Subtract an offset from every coordinate."
        )


def _unit_remedy(across: float) -> str:
    # A room is likelier to be 1.5 m across than 15 m.
    if across < 1_500:
        return "That looks like centimetres: divide every coordinate by 100 to give metres."
    if across < 1_000 * MOST_ACROSS:
        return "That looks like millimetres: divide every coordinate by 1000 to give metres."
    return "Give the coordinates in metres."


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
