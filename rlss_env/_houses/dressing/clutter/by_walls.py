"""Small things that go on no furniture: shoes by the front door, and paper beside a toilet."""

import math
from collections.abc import Sequence
from itertools import chain
from random import Random

from rlss_env._fitting_out import Space, at_back_of, blocking, is_clear
from rlss_env._geometry import Box, before_opening, box_of
from rlss_env._houses.dressing.clutter.levels import Level
from rlss_env._scene import Door, Outline, Piece, Room, has_tags, lies_flat, stands_on_floor
from substructures._catalogs import real_assets, real_id, room_is

_SHOES, _HOLDER = "shoes", "toilet_paper_hanger"
_ROLL_HEIGHT, _BESIDE_TOILET = 0.62, 0.13
# Shoes are this near to the door at most, and leave a way this wide, which is also what they leave before furniture.
_NEAR_THE_DOOR, _WAY = 2.2, 0.9
# On each side they leave room to pass a piece or a wall that juts out.
_PASSING = 0.55
_STEP, _OFF_THE_WALL = 0.12, 0.025
# The two rooms of an inner door list it at most this far apart.
_THROUGH_A_WALL = 0.7


def _middle(door: Door) -> tuple[float, float]:
    return door.at(door.width / 2)


def front_door(room: Room, rooms: Sequence[Room]) -> Door | None:
    if not room_is(room.outline.room_type, "common") or room.outline.level:
        return None
    others = [_middle(door) for other in rooms if other is not room for door in other.outline.doors]
    lone = (x for x in room.outline.doors if all(math.dist(_middle(x), at) > _THROUGH_A_WALL for at in others))
    return next(lone, None)


def by_walls(room: Room, door: Door | None, level: Level, rng: Random) -> list[Piece]:
    held = {piece.category for piece in room.pieces}
    toilets = [x for x in room.pieces if has_tags(x, "toilet") and _HOLDER not in held]
    pairs = level.rank + rng.randrange(2) if door and level.rank and _SHOES not in held else 0
    if not (toilets or pairs):
        return []
    space = Space(room, rng)
    for toilet in toilets:
        size, reach = real_assets(_HOLDER)[0].size, toilet.size[0] / 2 + _BESIDE_TOILET
        places = (at_back_of(box_of(toilet), toilet.yaw, _HOLDER, x, size, _ROLL_HEIGHT) for x in (reach, -reach))
        any(map(space.hang, places))
    if door and pairs:
        _put_shoes(space, door, pairs)
    return space.pieces[len(room.pieces) :]


def _grown(box: Box, side: float, ahead: float) -> Box:
    """The floor beside and before a box, with the box."""
    return Box(*box.at(0, ahead / 2), *box[2:4], box.half_width + side, box.half_depth + ahead / 2, box.bottom, 1.0)


def _is_at_a_neck(box: Box, outline: Outline) -> bool:
    """Whether a corner of the room is near, and ahead of the wall that the box stands at."""
    return any(
        abs(along) < box.half_width + _PASSING and -box.half_depth < ahead < box.half_depth + _PASSING
        for along, ahead in map(box.local, chain(outline.polygon, *outline.holes))
    )


def _put_shoes(space: Space, door: Door, pairs: int) -> None:
    """Toes to the wall, or along it where the way is narrow."""
    furniture = [box_of(x) for x in space.pieces if stands_on_floor(x) and not lies_flat(x)]
    kept = [_grown(box, 0.03, _WAY) for box in furniture]
    # The other doors stand open.
    furniture += [before_opening(x, x.width) for x in space.outline.doors if x.swing == "in" and x is not door]
    kept += [_grown(before_opening(x, 0.1), 0.2, _WAY) for x in (*space.outline.doors, *space.outline.open_edges)]
    size, places, in_the_way = real_assets(_SHOES)[0].size, [], list[Box]()
    middle, kept = _middle(door), [*kept, *space.entries, *space.boxes]
    for wall in space.walls[: len(space.outline.polygon)]:
        for step in range(int(2 * wall.half_width / _STEP)):
            along = step * _STEP - wall.half_width
            if (distance := math.dist(wall.at(along, 0), middle)) < _NEAR_THE_DOOR:
                places.append((distance, along, wall))
    for _, along, wall in sorted(places):
        for turn, (width, depth) in ((180, size[:2]), (90, size[1::-1])):
            x, z = wall.at(along, depth / 2 + _OFF_THE_WALL)
            box = Box(x, z, wall.sin, wall.cos, width / 2 + 0.02, depth / 2, 0.0, size[2])
            # Most places fail on the same obstacle as the one before.
            if abs(along) + box.half_width >= wall.half_width or not is_clear(box, in_the_way):
                continue
            if in_the_way := blocking(box, kept):
                continue
            way = _grown(box, 0.0, _WAY)
            is_free = not way.is_crossed(space.edges) and not _is_at_a_neck(box, space.outline)
            if is_free and is_clear(_grown(box, _PASSING, _WAY), furniture):
                yaw = round((wall.yaw + turn) % 360, 3)
                space.add(Piece(_SHOES, (round(x, 4), round(z, 4)), size, yaw, 0.0, real_id(_SHOES)))
                kept.append(way)
                if not (pairs := pairs - 1):
                    return
                break
