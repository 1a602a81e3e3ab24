"""From a room as a user drew it to a valid `Outline`."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import pairwise

from msgspec import UNSET, Struct
from msgspec.structs import replace

from rlss_env._geometry.outlines.chords import chords, with_chord
from rlss_env._geometry.outlines.polygon import as_point, check_simple, clean_polygon, show, with_holes
from rlss_env._geometry.outlines.spans import SLIVER, Kind, Span, settle
from rlss_env._geometry.outlines.swings import choose_swings
from rlss_env._geometry.outlines.walls import EPSILON, Stretch, Wall, locate, straight_walls, wall_between
from rlss_env._scene import OPPOSITE_HINGE, Door, DrawnOpening, Opening, Outline, Point, Sketch, Window, clockwise_area
from substructures._catalogs import CATALOGS, Narrowest
from substructures._files import InputError

MOST_OPENINGS: dict[Kind, int] = {"door": 32, "window": 32, "open_edge": 64}
HIGHEST_SILL = 10.0
LOWEST_CEILING, HIGHEST_CEILING = 1.0, 30.0

Drawn = Opening | Sequence[Sequence[float]]


class _Given(Struct, frozen=True):
    kind: Kind
    place: str
    opening: DrawnOpening


def make_outline(
    polygon: Iterable[Sequence[float]],
    doors: Iterable[Drawn] = (),
    windows: Iterable[Drawn] = (),
    open_edges: Iterable[Drawn] = (),
    *,
    id: str = "room",
    room_type: str = "bedroom",
    holes: Iterable[Iterable[Sequence[float]]] = (),
    ceiling_height: float | None = None,
    level: int = 0,
) -> Outline:
    """Make a valid `Outline` from a room as it was drawn, in the same coordinates.

    Openings are moved onto their walls, and each door gets a swing and a hinge. They keep their widths. Furnishing
    from THOR's catalog later widens those that it has no model for. docs/rooms-files.md lists all that is mended.

    Args:
        polygon: The corners as (x, z) in metres, in either direction round the room.
        doors: Each is a segment `[[x, z], [x, z]]` from jamb to jamb, or a door of another outline.
        windows: Each is a segment, or a window of another outline.
        open_edges: Segments of the boundary that have no wall.
        id: The room's name.
        room_type: Such as `bedroom` or `living_room`.
        holes: Pillars and shafts, each as its corners. One that touches a wall becomes part of that wall.
        ceiling_height: In metres. By default an export chooses one.
        level: Its storey, which is 0 on the ground.

    Returns:
        The empty room.

    Raises:
        InputError: The polygon cannot be a room, an opening is on no wall, or a limit is passed.
    """
    if ceiling_height is not None and not LOWEST_CEILING <= ceiling_height <= HIGHEST_CEILING:
        raise InputError(
            f"ceiling_height is {ceiling_height:g}. Give {LOWEST_CEILING:g} to {HIGHEST_CEILING:g} m, or its `units`."
        )
    (points, inner), glazed = with_holes(tuple(clean_polygon(polygon)), holes), _checked("window", windows)
    sketch = Sketch(points, _checked("door", doors), glazed, _checked("open_edge", open_edges))
    outline = replace(
        _mended(sketch, Narrowest(), id, room_type), holes=inner, ceiling_height=ceiling_height, level=level
    )
    # On a curved wall, an opening may be narrow in the sketch and not in the outline, so both are checked.
    narrow = (_is_narrow(each, narrowest) for each in (outline, sketch) for narrowest in CATALOGS.values())
    return replace(outline, sketch=sketch) if any(narrow) or any(x.sill is None for x in glazed) else outline


def widened(outline: Outline, narrowest: Narrowest) -> Outline:
    """The outline with its doors and windows as wide as a catalog needs, as far as its walls have space.

    Only an outline from `make_outline` is changed. It is mended again, since a wider door may swing the other way.
    """
    if outline.sketch is UNSET:
        return outline
    bare, names = replace(outline, sketch=UNSET), (outline.id, outline.room_type)
    if narrowest.sill is None and not any(_is_narrow(each, narrowest) for each in (outline, outline.sketch)):
        return bare
    with suppress(InputError):
        if _mended(outline.sketch, Narrowest(), *names) == replace(bare, holes=(), ceiling_height=None, level=0):
            wider = _mended(outline.sketch, narrowest, *names)
            return replace(wider, holes=outline.holes, ceiling_height=outline.ceiling_height, level=outline.level)
    # It was edited after it was made, or a wider opening does not fit its curved wall.
    return bare


def _is_narrow(room: Outline | Sketch, narrowest: Narrowest) -> bool:
    least = ((room.doors, narrowest.door), (room.windows, narrowest.window))
    return any(opening.width < width - EPSILON for openings, width in least for opening in openings)


def _mended(sketch: Sketch, narrowest: Narrowest, id: str, room_type: str) -> Outline:
    # Doors follow windows so that, where both need a curved wall flattened, the door's chord is cut last.
    kinds: dict[Kind, Sequence[DrawnOpening]] = {
        "window": [replace(each, sill=narrowest.sill) if each.sill is None else each for each in sketch.windows],
        "door": sketch.doors,
        "open_edge": sketch.open_edges,
    }
    given = [_Given(kind, f"{kind}s[{k}]", each) for kind, drawn in kinds.items() for k, each in enumerate(drawn)]
    flat, walls = given[: len(sketch.windows) + len(sketch.doors)], straight_walls(sketch.polygon)
    located = [locate(walls, each.opening, each.place) for each in given]
    if any(len(stretches) > 1 for stretches in located[: len(flat)]):
        walls = _flattened(walls, flat, narrowest)
        located = [locate(walls, each.opening, each.place) for each in given]
    spans: list[list[Span]] = [[] for _ in walls]
    for each, stretches in zip(given, located, strict=True):
        for stretch in [_doorway(each, stretches)] if each.kind == "door" else stretches:
            spans[stretch.wall].append(_span(each, stretch, walls[stretch.wall]))
    settled = [settle(on_wall, wall.length, narrowest) for wall, on_wall in zip(walls, spans, strict=True)]
    outline = assemble(walls, settled, first=sketch.polygon[0], id=id, room_type=room_type)
    if outline.polygon != sketch.polygon:
        check_simple(outline.polygon)
    check_count("window", len(outline.windows))
    check_count("open_edge", len(outline.open_edges))
    return outline


def assemble(walls: Sequence[Wall], spans: Sequence[list[Span]], *, first: Point, id: str, room_type: str) -> Outline:
    """The outline of `walls` and their settled spans. It starts at `first` if that is still a vertex."""
    choose_swings(walls, spans, clockwise_area([wall.start for wall in walls]))
    polygon: list[Point] = []
    openings: list[Opening] = []
    for wall, on_wall in zip(walls, spans, strict=True):
        edges = _edges(wall, on_wall)
        polygon += [edge.start for edge in edges]
        for span in on_wall:
            openings += _openings(wall, edges, span)
    start = polygon.index(first) if first in polygon else 0
    return Outline(
        id,
        room_type,
        tuple(polygon[start:] + polygon[:start]),
        tuple(opening for opening in openings if isinstance(opening, Door)),
        tuple(opening for opening in openings if isinstance(opening, Window)),
        tuple(opening for opening in openings if type(opening) is Opening),
    )


def _checked(kind: Kind, drawn: Iterable[Drawn]) -> tuple[DrawnOpening, ...]:
    items = list(drawn)
    check_count(kind, len(items))
    return tuple(_as_opening(item, f"{kind}s[{index}]") for index, item in enumerate(items))


def check_count(kind: Kind, count: int) -> None:
    if count > MOST_OPENINGS[kind]:
        raise InputError(
            f"{kind}s has {count} segments, and the limit is {MOST_OPENINGS[kind]}. "
            "Join neighbouring ones, or divide the room."
        )


def _as_opening(drawn: Drawn, place: str) -> DrawnOpening:
    try:
        start, end = (drawn.start, drawn.end) if isinstance(drawn, Opening) else drawn
    except (TypeError, ValueError):
        raise InputError(f"{place} is not a segment. Write it as two points, [[x, z], [x, z]].") from None
    ends = as_point(start, f"{place}[0]"), as_point(end, f"{place}[1]")
    swing, hinge, sill = (getattr(drawn, key, None) for key in ("swing", "hinge", "sill"))
    if swing not in ("in", "out", "none", None) or hinge not in ("start", "end", None):
        raise InputError(
            f"{place} has swing {swing!r} and hinge {hinge!r}. "
            "A swing is 'in', 'out' or 'none', and a hinge is 'start' or 'end'."
        )
    if sill is not None and not 0 <= sill <= HIGHEST_SILL:
        raise InputError(f"{place} has its sill at {sill:g}. Give metres above the floor, 0 to {HIGHEST_SILL:g}.")
    return DrawnOpening(*ends, swing, hinge, None if sill is None else float(sill))


def _flattened(walls: list[Wall], given: Sequence[_Given], narrowest: Narrowest) -> list[Wall]:
    for each in given:
        for chord in chords(walls, locate(walls, each.opening, each.place), getattr(narrowest, each.kind)):
            try:
                walls = straight_walls(clean_polygon(with_chord(walls, chord)))
            except InputError:
                raise InputError(
                    f"{each.place} is on a bent wall that cannot be made flat for it. "
                    f"Draw one straight edge from {show(chord.start)} to {show(chord.end)}, or move it."
                ) from None
    return walls


def _doorway(door: _Given, stretches: Sequence[Stretch]) -> Stretch:
    """A door is never split: it takes the wall that holds most of it."""
    widest = max(stretches, key=lambda stretch: stretch.width, default=Stretch(0, 0.0, 0.0))
    if widest.width < SLIVER["door"] - EPSILON:
        raise InputError(
            f"{door.place}, from {show(door.opening.start)} to {show(door.opening.end)}, covers only "
            f"{widest.width:.2g} m of a wall. Draw it along the wall, from one jamb to the other."
        )
    return widest


def _span(given: _Given, stretch: Stretch, wall: Wall) -> Span:
    opening, hinge = given.opening, given.opening.hinge
    if hinge and wall.cosine(wall_between(opening.start, opening.end)) < 0:
        hinge = OPPOSITE_HINGE[hinge]
    return Span(given.kind, stretch.low, stretch.high, opening.swing, hinge, opening.sill)


def _edges(wall: Wall, spans: Sequence[Span]) -> list[Wall]:
    """The wall, cut at those of its vertices that are not inside a door or a window."""
    if not wall.stops:
        return [wall]
    holes = [span for span in spans if span.kind != "open_edge"]
    kept = [
        stop
        for stop in wall.stops
        if not any(hole.low + EPSILON < wall.along(stop) < hole.high - EPSILON for hole in holes)
    ]
    return [wall_between(start, end) for start, end in pairwise([wall.start, *kept, wall.end])]


def _openings(wall: Wall, edges: Sequence[Wall], span: Span) -> list[Opening]:
    """An opening for each edge that `span` covers. Only an open edge can cover more than one."""
    openings = []
    for edge in edges:
        low, high = wall.along(edge.start), wall.along(edge.end)
        if min(span.high, high) - max(span.low, low) > 10 * EPSILON:
            start = edge.start if span.low <= low + EPSILON else _point_on(edge, span.low, low, high)
            end = edge.end if span.high >= high - EPSILON else _point_on(edge, span.high, low, high)
            openings.append(_opening(span, start, end))
    return openings


def _point_on(edge: Wall, along: float, low: float, high: float) -> Point:
    x, z = edge.at((along - low) / (high - low) * edge.length)
    # Rounding gives the user's 5.09 back where the arithmetic made it 5.090000000000001.
    return round(x, 10), round(z, 10)


def _opening(span: Span, start: Point, end: Point) -> Opening:
    if span.kind == "door":
        return Door(start, end, span.swing or "in", span.hinge or "start")
    if span.kind == "window":
        return Window(start, end) if span.sill is None else Window(start, end, span.sill)
    return Opening(start, end)
