"""Rooms as they are measured with a tape: a width and a depth, and openings by their wall and an offset."""

import re
from collections.abc import Collection
from typing import Any

from rlss_env._formats.rooms.keys import MOST_KEYS, PointEntry, near_miss
from rlss_env._formats.rooms.units import length_of
from rlss_env._scene import Opening, Point
from substructures._files import InputError, canonical, convert

_SIDES = {
    "north": ("n", "top", "up", "upper"),
    "east": ("e", "right"),
    "south": ("s", "bottom", "down", "lower"),
    "west": ("w", "left"),
}
_SIDE_NAMED = {name: side for side, names in _SIDES.items() for name in (side, *names)}
# The left and the right end of each wall: as on the plan, or for a side wall as one faces it from inside.
_ENDS = {"north": ("west", "east"), "east": ("north", "south"), "south": ("west", "east"), "west": ("south", "north")}
_OFFSETS = ("offset", *(f"from_{end}" for end in ("left", "right", "top", "bottom", *_SIDES)))
_ROOM_KEYS = ("width", "depth", "length", "height", "position", "polygon")
_OPENINGS = ("doors", "windows", "open_edges")
# Any other number beside an opening with no offset is probably meant for one.
_NO_PLACE = ("height", "id", "name", "note", "comment")
_CORNERS = ((0, 0), (0, 1), (1, 1), (1, 0))
_SLACK = 0.005


def with_corners(room: Any, place: str) -> Any:
    """A room's entry with a `polygon`, and a `segment` for each opening. Any other keys are left as they are."""
    if not isinstance(room, dict) or len(room) > MOST_KEYS:
        return room
    room = dict(room)
    if not any(_plain(key) == "polygon" for key in room):
        room |= _rectangle(room, place)
    for key, listed in room.items():
        if isinstance(listed, list | dict) and (kind := next((x for x in _OPENINGS if _plain(x) == _plain(key)), None)):
            listed = [listed] if _is_taped(listed) else listed
            if isinstance(listed, list) and any(map(_is_taped, listed)):
                polygon = next(value for name, value in room.items() if _plain(name) == "polygon")
                corners = convert(polygon, list[PointEntry], f"{place}: polygon")
                room[key] = [
                    _opening(dict(x), kind, corners, f"{place}: {kind}[{k}]") if _is_taped(x) else x
                    for k, x in enumerate(listed)
                ]
    return room


def _plain(key: object) -> str:
    return key if isinstance(key, str) and key.isalpha() and key.islower() else canonical(str(key)).replace("_", "")


def _is_taped(opening: Any) -> bool:
    keys = set(map(_plain, opening)) if isinstance(opening, dict) and len(opening) <= MOST_KEYS else set()
    return "segment" not in keys and not keys.isdisjoint(("wall", "width"))


def _taken(entry: dict[str, Any], names: Collection[str], place: str) -> dict[str, Any]:
    """Take these keys out of the entry. A misspelt one is refused."""
    known, found = {_plain(name): name for name in names}, dict[str, Any]()
    for key in list(entry):
        if (name := known.get(_plain(key))) in found:
            raise InputError(f"{place}: the key {name!r} is given twice, once as {key!r}. Keep one.")
        if name and (value := entry.pop(key)) is not None:
            found[name] = value
    for key in entry:
        if (meant := near_miss(canonical(key), tuple(names))) and meant not in found:
            raise InputError(f"{place}: the key {key!r} is unknown. Did you mean {meant!r}?")
    return found


def _rectangle(room: dict[str, Any], place: str) -> dict[str, Any]:
    given = _taken(room, _ROOM_KEYS, place)
    sides = [name for name in ("width", "length", "depth") if name in given]
    if len(sides) != 2:
        has = f"it has {' and '.join(map(repr, sides))}" if sides else "the key 'polygon' is missing"
        raise InputError(f'{place}: {has}. Give a "width" and a "depth", or the corners as a "polygon".')
    width, depth = (length_of(given[name], f"{place}: {name}", least=0.1) for name in sides)
    position = given.get("position", (0, 0))
    if not isinstance(position, list | tuple) or len(position) != 2:
        raise InputError(f"{place}: position: give the room's south-west corner as [x, z].")
    x, z = (length_of(each, f"{place}: position", least=None) for each in position)
    keys: dict[str, Any] = {"polygon": [[round(x + a * width, 9), round(z + b * depth, 9)] for a, b in _CORNERS]}
    for key in [key for key in room if _plain(key) == "ceilingheight" and room[key] is not None]:
        if "height" in given:
            raise InputError(f"{place}: it has both 'height' and {key!r}. Keep one.")
        given["height"] = room.pop(key)
    return keys | ({"ceiling_height": length_of(given["height"], f"{place}: height")} if "height" in given else {})


def _opening(entry: dict[str, Any], kind: str, corners: list[Point], place: str) -> dict[str, Any]:
    extra = {"doors": ["hinge"], "windows": ["sill"]}.get(kind, [])
    given = _taken(entry, ("wall", "width", *_OFFSETS, *extra), place)
    side = _SIDE_NAMED.get(re.sub("_?(wall|side)$", "", canonical(str(given.get("wall"))[:40])))
    if not side:
        has = f"the wall {str(given['wall'])[:40]!r} is unknown" if "wall" in given else "it has no 'wall'"
        raise InputError(f"{place}: {has}. Give north, east, south or west, or top, right, bottom or left.")
    wall, offsets = _wall(corners, side, place), [name for name in _OFFSETS if name in given]
    if "width" not in given and (offsets or kind != "open_edges"):
        raise InputError(f"{place}: it has no 'width'. Give its width, from jamb to jamb.")
    if offsets[1:]:
        raise InputError(f"{place}: it has both {offsets[0]!r} and {offsets[1]!r}. Keep one.")
    for key in (x for x in entry if not offsets and _plain(x) not in _NO_PLACE and re.search(r"\d", str(entry[x]))):
        raise InputError(f"{place}: the key {key!r} is unknown. Give its place as 'from_left' or 'from_right'.")
    width = length_of(given.get("width", wall.width), f"{place}.width", least=0.01)
    offset = length_of(given[offsets[0]], f"{place}.{offsets[0]}") if offsets else max(wall.width - width, 0) / 2
    if offset + width > wall.width + _SLACK:
        raise InputError(
            f"{place}: it ends {offset + width:g} m along the {side} wall, which is {wall.width:g} m long. "
            "Measure from the corner to its nearer jamb."
        )
    if offsets and _is_right(offsets[0].removeprefix("from_"), side, f"{place}.{offsets[0]}"):
        offset = wall.width - offset - width
    entry["segment"] = [[round(x, 9) for x in wall.at(along)] for along in (offset, offset + width)]
    if "hinge" in given:
        entry["hinge"] = "end" if _is_right(canonical(str(given["hinge"])[:40]), side, f"{place}.hinge") else "start"
    return entry | ({"sill": length_of(given["sill"], f"{place}.sill")} if "sill" in given else {})


def _wall(corners: list[Point], side: str, place: str) -> Opening:
    """The outermost wall on that side, from its left end to its right."""
    axis, outermost = int(side in ("north", "south")), max if side in ("north", "east") else min
    far = outermost((corner[axis] for corner in corners), default=0.0)
    ends = sorted((x for x in corners if abs(x[axis] - far) < 4 * _SLACK), key=lambda x: x[1 - axis])
    if not ends or ends[0] == ends[-1]:
        raise InputError(f"{place}: no wall of the polygon faces due {side}. Give its two ends as a 'segment'.")
    return Opening(ends[-1], ends[0]) if side == "east" else Opening(ends[0], ends[-1])


def _is_right(end: str, side: str, place: str) -> bool:
    """Whether this names the right end of the wall."""
    left, right = _ENDS[side]
    end = end if end in ("left", "right") else _SIDE_NAMED.get(end, end)
    if end not in ("left", "right", "start", "end", "offset", left, right):
        raise InputError(f"{place}: the {side} wall has no such end. Give left or right, or {left} or {right}.")
    return end in ("right", "end", right)
