"""Matching the doors, windows and open edges of rooms that were drawn one by one, across walls of any thickness."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely
from msgspec import UNSET
from msgspec.structs import replace

from rlss_env._geometry.frames import line_of, shared_width
from rlss_env._geometry.outlines.mending import make_outline
from rlss_env._geometry.outlines.walls import straight_walls
from rlss_env._scene import DEEPEST_DOORWAY, THICKEST_WALL, Door, DrawnOpening, Opening, Outline, Window
from substructures._files import errors_at

# The two faces of a wall are parallel to within 15 degrees, and may overlap by this much where they were traced.
_PARALLEL, _OVERLAP = math.cos(math.radians(15)), 0.045
# The least width that a door, a window or an open edge must share with the room behind it.
_NARROWEST = {Door: 0.4, Window: 0.3, Opening: 0.05}
# What is left of an open edge beside the room behind it is the end of a wall, unless it is this wide.
_WALL_END = 0.7
_DIGITS = 9


class _Match(NamedTuple):
    """The part of an opening, from `low` to `high`, that has the `face` of the room `behind` at this `gap`."""

    gap: float
    low: float
    high: float
    behind: int
    face: Opening


def with_matched_openings(outlines: Sequence[Outline]) -> list[Outline]:
    """The rooms, each listing every opening between it and another, at the same place. Swings are not yet agreed."""
    faces = [
        (room, Opening(x.start, x.end)) for room, each in enumerate(outlines) for x in straight_walls(each.polygon)
    ]
    tree = shapely.STRtree([line_of(face) for _, face in faces])
    listed: list[list[Opening]] = [[] for _ in outlines]
    for room, outline in enumerate(outlines):
        for opening in (*outline.doors, *outline.open_edges, *outline.windows):
            nearby = (faces[k] for k in sorted(tree.query(line_of(opening), "dwithin", DEEPEST_DOORWAY)))
            matches = _matches(opening, room, [x for x in nearby if outlines[x[0]].level == outline.level], outlines)
            listed[room] += _unmatched_parts(opening, matches)
            for match in matches:
                near = replace(opening, start=opening.at(match.low), end=opening.at(match.high))
                far = replace(opening, start=_across(near, near.end, match), end=_across(near, near.start, match))
                # The room that lists a door or a window first decides where it is.
                if type(opening) is Opening or not any(_is_same(near, other) for other in listed[room]):
                    listed[room].append(near)
                    listed[match.behind].append(far)
    return [_rebuilt(outline, openings) for outline, openings in zip(outlines, listed, strict=True)]


def _matches(
    opening: Opening, room: int, faces: list[tuple[int, Opening]], outlines: Sequence[Outline]
) -> list[_Match]:
    """The rooms behind an opening, nearest first. Only an open edge can have several."""
    found: list[_Match] = []
    for match in sorted(_faces_behind(opening, faces), key=lambda each: each.gap):
        is_hidden = any(min(x.high, match.high) - max(x.low, match.low) > (match.high - match.low) / 2 for x in found)
        is_listed = isinstance(opening, Door) and any(
            shared_width(opening, door) > _NARROWEST[Door] and abs(match.face.offsets(door.start)[1]) < _OVERLAP
            for door in outlines[match.behind].doors
        )
        is_wide = type(opening) is Opening or match.high - match.low >= min(opening.width / 2, 0.6)
        if not is_hidden and is_wide and (is_listed or match.gap <= THICKEST_WALL - 0.001):
            found.append(match)
    return [match for match in (found if type(opening) is Opening else found[:1]) if match.behind != room]


def _faces_behind(opening: Opening, faces: list[tuple[int, Opening]]) -> Iterator[_Match]:
    dx, dz = opening.direction
    for room, face in faces:
        if face.direction[0] * dx + face.direction[1] * dz < -_PARALLEL:
            (last, right1), (first, right0) = opening.offsets(face.start), opening.offsets(face.end)
            low, high = max(first, 0.0), min(last, opening.width)
            gaps = [-(right0 + (right1 - right0) * (along - first) / (last - first)) for along in (low, high)]
            if high - low >= _NARROWEST[type(opening)] and min(gaps) >= -_OVERLAP and max(gaps) < DEEPEST_DOORWAY:
                yield _Match(max(gaps), low, high, room, face)


def _across(opening: Opening, point: tuple[float, float], match: _Match) -> tuple[float, float]:
    """The point of the face behind that lies straight across the wall from a point of the opening."""
    last, first = (opening.offsets(end)[0] for end in (match.face.start, match.face.end))
    x, z = match.face.at(match.face.width * (last - opening.offsets(point)[0]) / (last - first))
    return round(x, _DIGITS), round(z, _DIGITS)


def _is_same(opening: Opening, other: Opening) -> bool:
    is_in_line = max(abs(opening.offsets(end)[1]) for end in (other.start, other.end)) < _OVERLAP
    return type(opening) is type(other) and is_in_line and shared_width(opening, other) > _NARROWEST[Window]


def _unmatched_parts(opening: Opening, matches: list[_Match]) -> list[Opening]:
    """What leads outdoors: all of the opening, none of it, or the wide parts of an open edge."""
    if not matches or type(opening) is not Opening:
        return [] if matches else [opening]
    ends = [0.0, *(end for match in sorted(matches, key=lambda each: each.low) for end in match[1:3]), opening.width]
    spans = zip(ends[::2], ends[1::2], strict=True)
    return [Opening(opening.at(low), opening.at(high)) for low, high in spans if high - low >= _WALL_END]


def _rebuilt(outline: Outline, openings: list[Opening]) -> Outline:
    doors = [DrawnOpening(each.start, each.end) for each in openings if isinstance(each, Door)]
    windows, edges = ([each for each in openings if type(each) is kind] for kind in (Window, Opening))
    with errors_at(f"room {outline.id!r}"):
        mended = make_outline(outline.polygon, doors, windows, edges, id=outline.id, room_type=outline.room_type)
    return replace(mended, holes=outline.holes, sketch=UNSET, level=outline.level)
