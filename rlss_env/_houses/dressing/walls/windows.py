"""Windows in the outer walls of a furnished house: ProcTHOR, appendix B.8.4."""

import random
from collections import defaultdict
from typing import NamedTuple

from msgspec.structs import astuple, replace

from rlss_env._geometry import Box, Span, before_edge, before_opening, box_of
from rlss_env._houses.dressing.walls.space import (
    HIGHEST_WALL,
    MARGIN,
    before_wall,
    entry_zones,
    free_spans,
    sample_place,
)
from rlss_env._houses.models import models_of
from rlss_env._scene import WINDOW_DEPTH, Edge, Room, Window, plan_of
from substructures._catalogs import Split, room_record

# Equation 2: the probability of trying for no window in a room, for one and for two.
COUNT_ODDS = (0.125, 0.375, 0.5)
# A real window keeps the depth of a wardrobe from the corners, if its wall is long enough.
_CORNER_GAP = 0.55
# No other wall of the house may be within this distance, straight outside a window.
OUTLOOK = 1.5
# An allowance for rounding in the corners of rooms that touch.
_SLACK = 0.001


class _OuterWall(NamedTuple):
    """No window may go in a `taken` span. A span of `furniture` blocks windows whose sill is below its top."""

    frame: Box
    taken: list[Span]
    furniture: list[tuple[Span, float]]

    def spans(self, sill: float) -> list[Span]:
        return free_spans(self.frame, self.taken + [span for span, top in self.furniture if top > sill])

    def window(self, middle: float, width: float, sill: float, asset_id: str | None = None) -> Window:
        return Window(self.frame.at(middle + width / 2, 0), self.frame.at(middle - width / 2, 0), sill, asset_id)


def cut_windows(
    rooms: tuple[Room, ...], ceiling_height: float, rng: random.Random, split: Split | None
) -> tuple[Room, ...]:
    """Give each room up to two windows, each in a different wall. Existing windows count towards the two."""
    outer = _outer_faces(rooms)
    height = min(ceiling_height, HIGHEST_WALL)
    return tuple(
        _with_windows(room, outer[room.outline.level], height, rng, split)
        if room_record(room.outline.room_type).procthor.windows
        else room
        for room in rooms
    )


def cut_real_windows(
    rooms: tuple[Room, ...], ceiling_height: float, rng: random.Random, split: Split | None
) -> tuple[Room, ...]:
    """Give each room that has an outside wall the windows of a real home. They come before the furniture."""
    outer = _outer_faces(rooms)
    return tuple(_with_real_windows(room, outer[room.outline.level], rng) for room in rooms)


def _outer_faces(rooms: tuple[Room, ...]) -> dict[int, list[Edge]]:
    """By level."""
    faces = defaultdict[int, list[Edge]](list)
    for wall in (wall for wall in plan_of(rooms).walls if wall.behind is None):
        faces[rooms[wall.room].outline.level].append((wall.face.start, wall.face.end))
    return faces


def _with_real_windows(room: Room, outer: list[Edge], rng: random.Random) -> Room:
    widths, sill, odds = astuple(room_record(room.outline.room_type).windows)
    windows, draw = room.outline.windows, rng.random()
    count = sum(draw < chance for chance in odds) - len(windows)
    walls = _outer_walls(room, outer) if count > 0 else []
    for _ in range(count):
        spans = [(index, span) for index, wall in enumerate(walls) for span in wall.spans(sill)]
        sizes = ((width, gap) for gap in (_CORNER_GAP, 0.0) for width in widths[rng.random() < 0.5 :] or widths)
        for width, gap in sizes:
            if place := sample_place(spans, width + 2 * gap, rng):
                windows += (walls.pop(place[0]).window(round(place[1], 3), width, sill),)
                break
    return replace(room, outline=replace(room.outline, windows=windows))


def _with_windows(room: Room, outer: list[Edge], height: float, rng: random.Random, split: Split | None) -> Room:
    (count,) = rng.choices(range(len(COUNT_ODDS)), COUNT_ODDS)
    windows = room.outline.windows
    if len(windows) >= count:
        return room
    walls = _outer_walls(room, outer)
    # Bay windows are left out, as they would stand out into the room.
    flat = [asset for asset in models_of("Window", split) if "Bay" not in (asset.id or "")]
    # One model is used for as long as it fits, so that a room's windows tend to match.
    models = rng.sample(flat, len(flat))
    while walls and models and len(windows) < count:
        width, _, model_height = models[-1].size
        sill = (height - model_height) / 2
        spans = [(index, span) for index, wall in enumerate(walls) for span in wall.spans(sill)]
        if sill > 0 and (place := sample_place(spans, width, rng)):
            windows += (walls.pop(place[0]).window(place[1], width, sill, models[-1].id),)
        else:
            models.pop()
    return replace(room, outline=replace(room.outline, windows=windows))


def _outer_walls(room: Room, outer: list[Edge]) -> list[_OuterWall]:
    outline, boxes = room.outline, [box_of(piece) for piece in room.pieces]
    zones = entry_zones(outline) + [before_opening(window, MARGIN) for window in outline.windows]
    walls = []
    for edge in outline.edges:
        if edge in outer:
            frame = before_edge(*edge)
            taken = frame.crossings((other for other in outer if other != edge), -OUTLOOK, _SLACK)
            taken += [span for span, _ in before_wall(frame, zones, MARGIN)]
            walls.append(_OuterWall(frame, taken, before_wall(frame, boxes, WINDOW_DEPTH)))
    return walls
