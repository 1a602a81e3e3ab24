"""Random floor plans: a rectangle, and the features that builders add to one."""

import math
from collections.abc import Callable
from random import Random

from msgspec import Struct

from rlss_env._scene import Point, clockwise_area

# Features keep this far from each other and from the walls that they do not touch.
PASSAGE = 0.85
# How often a room is tried with 0, 1, 2, 3 and 4 features. Those that do not fit are left out.
FEATURE_COUNTS = (30, 30, 22, 12, 6)
THIN_SHARE = 0.12
ROTATED_SHARE = 0.08

# Points as (along a side of the rectangle, in from it). A profile that starts at 0 replaces the corner.
Profile = list[Point]


class _Feature(Struct, frozen=True):
    points: list[Point]
    side: int
    along: float
    # The part of the rectangle that it takes up or adjoins, as least x and z, then most x and z.
    claim: tuple[float, float, float, float]


def sample_polygon(area: float, most: float, narrowest: float, random: Random) -> list[Point]:
    """A clockwise polygon of at least `area` and at most `most`, at the origin, to the millimetre."""
    width, depth = _rectangle(area, narrowest, random)
    count = random.choices(range(len(FEATURE_COUNTS)), FEATURE_COUNTS)[0]
    features = _features(width, depth, count, random)
    polygon = _polygon(width, depth, features)
    while features and clockwise_area(polygon) > most:
        features.pop()
        polygon = _polygon(width, depth, features)
    # Scale the room up to restore the area that the features cut away. That cannot narrow a passage.
    scale = math.sqrt(max(area / clockwise_area(polygon), 1.0))
    if random.random() < 0.5:
        polygon = [(-x, z) for x, z in reversed(polygon)]
    degrees = random.uniform(0, 360) if random.random() < ROTATED_SHARE else 90 * random.randrange(4)
    cos, sin = scale * math.cos(math.radians(degrees)), scale * math.sin(math.radians(degrees))
    polygon = [(x * cos - z * sin, x * sin + z * cos) for x, z in polygon]
    least_x, least_z = map(min, zip(*polygon, strict=True))
    # A feature may end within a millimetre of a corner.
    return list(dict.fromkeys((round(x - least_x, 3), round(z - least_z, 3)) for x, z in polygon))


def _rectangle(area: float, narrowest: float, random: Random) -> tuple[float, float]:
    aspect = random.uniform(2.0, 3.5) if random.random() < THIN_SHARE else random.triangular(1.0, 2.0, 1.25)
    depth = min(max(math.sqrt(area / aspect), narrowest), math.sqrt(area))
    return area / depth, depth


def _features(width: float, depth: float, count: int, random: Random) -> list[_Feature]:
    features: list[_Feature] = []
    for draw in random.choices(_DRAWS, _WEIGHTS, k=count):
        side = random.randrange(4)
        length, across = (width, depth) if side % 2 else (depth, width)
        profile = draw(length, across, random)
        if not _leaves_passages(profile, length, across):
            continue
        feature = _placed(profile, side, width, depth)
        if all(_gap(feature, other) >= PASSAGE for other in features):
            features.append(feature)
    return features


def _leaves_passages(profile: Profile, length: float, across: float) -> bool:
    start, end = profile[0][0], profile[-1][0]
    inward = max(point[1] for point in profile)
    if inward <= 0:
        return start >= 0 and end <= length
    return (start == 0 or start >= PASSAGE) and end <= length - PASSAGE and inward <= across - PASSAGE


def _on_side(point: Point, side: int, width: float, depth: float) -> Point:
    """The sides run clockwise from the origin: left, top, right, bottom."""
    along, inward = point
    return (
        (inward, along),
        (along, depth - inward),
        (width - inward, depth - along),
        (width - along, inward),
    )[side]


def _placed(profile: Profile, side: int, width: float, depth: float) -> _Feature:
    inward = max(0.0, *(point[1] for point in profile))
    x0, z0 = _on_side((profile[0][0], 0.0), side, width, depth)
    x1, z1 = _on_side((profile[-1][0], inward), side, width, depth)
    claim = min(x0, x1), min(z0, z1), max(x0, x1), max(z0, z1)
    return _Feature([_on_side(point, side, width, depth) for point in profile], side, profile[0][0], claim)


def _gap(first: _Feature, second: _Feature) -> float:
    """The distance between two features along x or along z, whichever is greater."""
    a, b = first.claim, second.claim
    return max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3])


def _polygon(width: float, depth: float, features: list[_Feature]) -> list[Point]:
    polygon: list[Point] = []
    for side, corner in enumerate([(0.0, 0.0), (0.0, depth), (width, depth), (width, 0.0)]):
        on_side = sorted((each for each in features if each.side == side), key=lambda each: each.along)
        if not on_side or on_side[0].along > 0:
            polygon.append(corner)
        polygon += [point for feature in on_side for point in feature.points]
    # A feature as long as its side ends on the next corner.
    return list(dict.fromkeys(polygon))


def _cut_corner(along: float, inward: float) -> Profile:
    return [(0.0, inward), (along, inward), (along, 0.0)]


def _ell(length: float, across: float, random: Random) -> Profile:
    return _cut_corner(length * random.uniform(0.25, 0.6), across * random.uniform(0.25, 0.55))


def _notch(length: float, across: float, random: Random) -> Profile:
    """A duct or a built-in cupboard in a corner."""
    return _cut_corner(random.triangular(0.15, 1.8, 0.4), random.uniform(0.12, 0.7))


def _door_niche(length: float, across: float, random: Random) -> Profile:
    width, deep = random.uniform(1.02, 1.35), min(random.triangular(0.1, 1.5, 0.5), 0.35 * across)
    if length < width + 0.6 or random.random() < 0.75:
        return [(0.0, -deep), (width, -deep), (width, 0.0)]
    start = random.uniform(0.3, length - width - 0.3)
    return [(start, 0.0), (start, -deep), (start + width, -deep), (start + width, 0.0)]


def _pillar(length: float, across: float, random: Random) -> Profile:
    """A pillar, a chimney breast or the stub of a partition."""
    (least, most), (shallow, deep) = random.choice(
        [((0.2, 0.5), (0.12, 0.45)), ((0.8, 1.6), (0.2, 0.5)), ((0.08, 0.15), (0.4, 1.0))]
    )
    width, inward = random.uniform(least, most), random.uniform(shallow, deep)
    start = random.uniform(PASSAGE, length - width - PASSAGE)
    return [(start, 0.0), (start, inward), (start + width, inward), (start + width, 0.0)]


def _slant(length: float, across: float, random: Random) -> Profile:
    return [(0.0, -min(length * random.uniform(0.04, 0.45), 0.4 * across)), (length, 0.0)]


def _chamfer(length: float, across: float, random: Random) -> Profile:
    along = min(length, across) * random.uniform(0.2, 0.5)
    return [(0.0, along * random.choice([1.0, random.uniform(0.6, 1.4)])), (along, 0.0)]


def _bay(length: float, across: float, random: Random) -> Profile:
    deep = random.uniform(0.4, 0.8)
    width = 2 * deep + random.uniform(1.0, 1.8)
    start = (length - width) * random.uniform(0.3, 0.7)
    return [(start, 0.0), (start + deep, -deep), (start + width - deep, -deep), (start + width, 0.0)]


def _curve(length: float, across: float, random: Random) -> Profile:
    bulge = min(length * random.uniform(0.08, 0.22), 0.3 * across)
    steps = min(max(int(length / random.uniform(0.4, 1.1)), 4), 12)
    shares = [step / steps for step in range(steps + 1)]
    return [(length * share, -4 * bulge * share * (1 - share)) for share in shares]


_KINDS: dict[Callable[[float, float, Random], Profile], int] = {
    _notch: 30,
    _door_niche: 19,
    _ell: 17,
    _pillar: 16,
    _slant: 8,
    _chamfer: 4,
    _bay: 4,
    _curve: 2,
}
_DRAWS, _WEIGHTS = list(_KINDS), list(_KINDS.values())
