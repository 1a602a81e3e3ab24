"""Paintings and wall TVs: ProcTHOR, appendix B.8.4. Here a TV hangs only where it can be watched."""

import math
import random
from collections.abc import Iterator

from msgspec.structs import replace

from rlss_env._geometry import Box, Span, before_edge, box_of, sight_line, views
from rlss_env._houses.dressing.walls.space import HIGHEST_WALL, before_wall, entry_zones, free_spans, sample_place
from rlss_env._houses.models import models_of
from rlss_env._scene import HIGHEST_FOOT, RESTING, SIGHT_HEIGHT, Piece, Room, type_of
from substructures._catalogs import Asset, Split, record, room_is, room_record

# Equation 3: the probability of trying for no painting in a room, for one, and so on.
PAINTING_ODDS = (0.05, 0.1, 0.5, 0.25, 0.1)
# From the paper: the height of furniture that nothing may hang over, and the beta distribution of the height at which
# things hang.
TALL = 1.15
HEIGHT_BETA = (12, 12)
# From ProcTHOR's houses: the gap behind a painting, and the TV models that hang on walls, which have no stand.
WALL_GAP = 0.005
WALL_TVS = frozenset(f"Television_{number}" for number in (3, 9, 14, 16, 25, 27))

# Furniture this near to a wall would hide what hangs behind it.
FURNITURE_REACH = 0.6
# No wall object stands out further than this.
THICKEST = 0.2
# What a TV is watched from, best first, and how far the screen may be from its front.
VIEWERS = ("Sofa", "Bed", "ArmChair", "Chair")
NEAREST_SCREEN, FARTHEST_SCREEN = 1.0, 5.0
# A viewer must face the screen's wall, and be in front of the screen's middle, both to within this angle.
WIDEST_TURN = math.radians(15)


class _Wall:
    """One wall, with its free `spans` and the furniture in front of it."""

    def __init__(self, frame: Box, taken: list[Span], furniture: list[tuple[Span, float]]) -> None:
        self.frame = frame
        self._taken = taken + [span for span, top in furniture if top >= TALL]
        self._low = [(span, top) for span, top in furniture if top < TALL]
        self.spans = free_spans(frame, self._taken)

    def keep_clear(self, zones: list[Box]) -> None:
        if taken := before_wall(self.frame, zones, THICKEST):
            self._taken += [span for span, _ in taken]
            self.spans = free_spans(self.frame, self._taken)

    def hang(self, asset: Asset, middle: float, top: float, rng: random.Random) -> Piece | None:
        """Hang a model between the furniture below it and `top`, or return None if it does not fit."""
        width, depth, height = asset.size
        below = (high for (left, right), high in self._low if left < middle + width / 2 and right > middle - width / 2)
        lowest = max(below, default=HIGHEST_FOOT)
        if lowest + height >= top:
            return None
        elevation = lowest + (top - height - lowest) * rng.betavariate(*HEIGHT_BETA)
        center = self.frame.at(middle, WALL_GAP + depth / 2)
        return Piece(record(asset.type).name, center, asset.size, self.frame.yaw % 360, elevation, asset.id)


def hang_wall_objects(
    rooms: tuple[Room, ...], ceiling_height: float, rng: random.Random, split: Split | None
) -> tuple[Room, ...]:
    """Hang paintings in every indoor room, and perhaps a TV where none is. The TV's parent is the piece facing it."""
    top, paintings = min(ceiling_height, HIGHEST_WALL), _paintings(rng, split)
    # A house with `real` furniture has been fitted out with paintings of its own.
    if any(room.standard == "real" for room in rooms):
        return rooms
    dressed = []
    for room in rooms:
        if room_is(room.outline.room_type, "outdoors"):
            dressed.append(room)
            continue
        boxes = [box_of(piece) for piece in room.pieces]
        walls, hung = _walls(room, boxes), []
        if _wants_tv(room, rng) and (found := _hang_tv(room, boxes, walls, top, rng, split)):
            tv, view = found
            hung.append(tv)
            for wall in walls:
                wall.keep_clear([box_of(tv), view])
        hung += _hang_paintings(walls, paintings, top, rng)
        dressed.append(replace(room, pieces=room.pieces + tuple(hung)))
    return tuple(dressed)


def _paintings(rng: random.Random, split: Split | None) -> Iterator[Asset]:
    """An endless stream of paintings, in which none comes again until all have been used."""
    models = models_of("Painting", split)
    while True:
        yield from rng.sample(models, len(models))


def _walls(room: Room, boxes: list[Box]) -> list[_Wall]:
    edges, zones = room.outline.edges, entry_zones(room.outline) + views(room, boxes)
    zones += [
        box
        for piece, box in zip(room.pieces, boxes, strict=True)
        if piece.relation not in RESTING and box.bottom > HIGHEST_FOOT
    ]
    walls = []
    for edge in edges:
        frame = before_edge(*edge)
        # In a sharp corner, the next wall leans over this one.
        taken = frame.crossings(edges, WALL_GAP, THICKEST)
        taken += [span for span, _ in before_wall(frame, zones, THICKEST)]
        walls.append(_Wall(frame, taken, before_wall(frame, boxes, FURNITURE_REACH)))
    return walls


def _hang_paintings(walls: list[_Wall], paintings: Iterator[Asset], top: float, rng: random.Random) -> list[Piece]:
    (count,) = rng.choices(range(len(PAINTING_ODDS)), PAINTING_ODDS)
    hung = []
    for _ in range(count):
        asset = next(paintings)
        place = sample_place([(wall, span) for wall in walls for span in wall.spans], asset.size[0], rng)
        if place and (painting := place[0].hang(asset, place[1], top, rng)):
            hung.append(painting)
            zones = [box_of(painting)]
            for wall in walls:
                wall.keep_clear(zones)
    return hung


def _wants_tv(room: Room, rng: random.Random) -> bool:
    has_one = any(type_of(piece) == "Television" for piece in room.pieces)
    return not has_one and rng.random() < room_record(room.outline.room_type).procthor.wall_tv


def _hang_tv(
    room: Room, boxes: list[Box], walls: list[_Wall], top: float, rng: random.Random, split: Split | None
) -> tuple[Piece, Box] | None:
    """Hang a TV in clear view of a seat or a bed. Return it with its sight line, or None."""
    models = [asset for asset in models_of("Television", split) if asset.id in WALL_TVS]
    for viewer in _viewers(room):
        for asset in rng.sample(models, len(models)):
            for wall, middle in _places_before(boxes[viewer], walls, asset.size[0]):
                tv = wall.hang(asset, middle, top, rng)
                if tv and _is_clear(view := sight_line(boxes[viewer], box_of(tv)), room, boxes, viewer):
                    return replace(tv, parent=viewer, relation="facing"), view
    return None


def _viewers(room: Room) -> list[int]:
    kinds = [type_of(piece) for piece in room.pieces]
    return [index for wanted in VIEWERS for index, kind in enumerate(kinds) if kind == wanted]


def _places_before(viewer: Box, walls: list[_Wall], width: float) -> Iterator[tuple[_Wall, float]]:
    """For each free span that the viewer faces, the wall and the screen's middle, as straight ahead as fits."""
    front = viewer.at(0, viewer.half_depth)
    for wall in walls:
        if -(viewer.sin * wall.frame.sin + viewer.cos * wall.frame.cos) < math.cos(WIDEST_TURN):
            continue
        opposite, distance = wall.frame.local(front)
        if NEAREST_SCREEN <= distance <= FARTHEST_SCREEN:
            for left, right in wall.spans:
                middle = min(max(opposite, left + width / 2), right - width / 2)
                if right - left >= width and abs(middle - opposite) <= distance * math.tan(WIDEST_TURN):
                    yield wall, middle


def _is_clear(view: Box, room: Room, boxes: list[Box], viewer: int) -> bool:
    side, far = view.half_width, view.half_depth
    tall = (box for index, box in enumerate(boxes) if index != viewer and box.top > SIGHT_HEIGHT)
    return not view.is_crossed(room.outline.faces) and not view.meetings(tall, (-side, -far, side, far))
