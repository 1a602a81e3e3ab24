"""Design's places on offer, as a heat map over the plan."""

import math
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from rlss_env._drawing.canvas import Canvas
from rlss_env._drawing.colours import INK, MUTED, PAPER, Colour, mix
from rlss_env._drawing.panel import HEIGHT
from rlss_env._drawing.surface import View
from rlss_env._geometry import box_shape, footprint, plan_shapes, to_plan
from rlss_env._scene import Frame, Piece, Point

# From unlikely to certain. A trained agent all but rules out most places, so each colour stands for a power of ten.
HEAT: tuple[Colour, ...] = (
    (168, 198, 232), (120, 204, 204), (170, 218, 130), (250, 218, 80), (248, 150, 44), (214, 36, 56),
)  # fmt: skip
_LEGEND = {0: "less", 1: "0.01%", 3: "1%", 5: "100%"}
# The opacity of the footprints while the agent chooses, and once it has chosen.
_BEFORE, _AFTER = 0.6, 0.25
# The length of the arrow at a place's front, and the size of a colour in the legend, in pixels.
_ARROW, _SWATCH = 13, (34, 8)
_ARROWHEAD = (0, 0), (0.42, 1), (0, 0.7), (-0.42, 1)
# Footprints that all but coincide are snapped to this grid, which leaves no slivers between them.
_GRID = 1e-4

Place = tuple[Piece, float]


def has_odds(places: Sequence[Place]) -> bool:
    """Without an agent, every place weighs 1. An only place that weighs 1 is a certain one."""
    return len(places) == 1 or any(share != 1 for _, share in places)


def place_taken(frames: Sequence[Frame]) -> Place | None:
    """The place that the last step took, if it took one of those on offer."""
    places, choice = frames[-2].places if frames[1:] else (), frames[-1].choice
    return places[choice] if choice is not None and choice < len(places) else None


def places_at(places: Sequence[Place], point: Point) -> list[int]:
    """The places that cover a point, from the one whose middle is nearest. If none does, the nearest of all."""
    gaps = shapely.distance([box_shape(piece) for piece, _ in places], shapely.Point(point))
    nearest = (index for index, gap in enumerate(gaps) if gap == gaps.min())
    return sorted(nearest, key=lambda index: math.dist(places[index][0].center, point))


def percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.01 else "under 1%"


def paint_places(view: View, frames: Sequence[Frame], new: Sequence[Piece]) -> None:
    """Draw the places that are on offer, or those that the last step chose from. It added the `new` pieces."""
    taken = place_taken(frames)
    if not (places := frames[-2].places if taken else frames[-1].places):
        return
    is_weighed = has_odds(places)
    levels: list[list[Piece]] = [[] for _ in HEAT]
    for piece, share in places:
        levels[_level(share) if is_weighed else 0].append(piece)
    # Each colour gets only the floor that no likelier place and no new piece covers.
    covered, layers = shapely.union_all(shapely.buffer(plan_shapes(list(new) if taken else []), 0.05)), []
    for colour, pieces in zip(HEAT[::-1], levels[::-1], strict=True):
        layers.append((colour, pieces, covered))
        covered = shapely.union_all([covered, *map(box_shape, pieces)], grid_size=_GRID)
    assert isinstance(view.canvas, Canvas)
    with view.canvas.translucent(_AFTER if taken and frames[-1].result != "preview" else _BEFORE):
        for layer in layers[::-1]:
            _draw_footprints(view, *layer)
    for colour, pieces, covered in layers[::-1]:
        for piece in pieces:
            _draw_arrow(view, piece, colour, covered)
    if taken:
        view.stroke([*(corners := footprint(taken[0])), corners[0]], INK, 1.8)
    piece, share = taken or max(places, key=lambda place: place[1])
    if is_weighed:
        _draw_tag(view, piece, percent(share), HEAT[_level(share)])
        _draw_legend(view)


def _level(share: float) -> int:
    return max(len(HEAT) - 1 + round(math.log10(max(share, 1e-300))), 0)


def _draw_footprints(view: View, colour: Colour, pieces: Sequence[Piece], covered: BaseGeometry) -> None:
    shapes = list(map(box_shape, pieces))
    for shape in shapes:
        view.region(shape.difference(covered), colour)
    for line in shapely.get_parts([shape.boundary.difference(covered) for shape in shapes]) if shapes else ():
        view.stroke(shapely.get_coordinates(line).tolist(), mix(colour, INK, 0.3), 0.8)


def _draw_arrow(view: View, piece: Piece, colour: Colour, covered: BaseGeometry) -> None:
    """It lies inside the footprint, and points the way that the piece would face."""
    length = min(_ARROW / view.scale, 0.45 * min(piece.size[:2]))
    tip = piece.size[1] / 2 - length / 4
    corners = to_plan(piece, [(x * length, tip - z * length) for x, z in _ARROWHEAD])
    if not covered.intersects(shapely.Polygon(corners)):
        view.fill(corners, colour)
        view.stroke([*corners, corners[0]], mix(colour, INK, 0.6), 0.7)


def _draw_tag(view: View, piece: Piece, text: str, colour: Colour) -> None:
    """It stands before the piece, so as not to hide a small one."""
    width, height = view.canvas.text_width(text, 12) + 14, 20
    angle = math.radians(piece.yaw)
    reach = (abs(math.sin(angle)) * width + abs(math.cos(angle)) * height) / 2 + 9
    [(x, y)] = view.pixels(to_plan(piece, [(0, piece.size[1] / 2 + reach / view.scale)]))
    x, y = min(max(x, width / 2), HEIGHT - width / 2), min(max(y, height / 2), HEIGHT - height / 2)
    view.canvas.box((x - width / 2, y - height / 2), (width, height), colour, height / 2)
    view.canvas.text(text, (x, y), 12, PAPER if colour == HEAT[-1] else INK, "centre")


def _draw_legend(view: View) -> None:
    (width, height), left, top = _SWATCH, 300, HEIGHT - 33
    view.canvas.text("Probability", (left - 8, top + height / 2), 11, MUTED, "right")
    for level, colour in enumerate(HEAT):
        view.canvas.box((left + level * width, top), (width, height), colour)
        view.canvas.text(_LEGEND.get(level, ""), (left + (level + 0.5) * width, top + height + 9), 10, MUTED, "centre")
