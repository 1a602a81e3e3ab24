"""Drawing the plan. Each edit changes the house as a scene file has it, and RLSS then reads and mends that."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count, pairwise
from typing import Any, Literal

import numpy as np
import shapely

import rlss_env
from rlss import House, InputError
from rlss_studio._draft import Point

Kind = Literal["doors", "windows", "open_edges"]
Json = dict[str, Any]
KINDS: tuple[Kind, ...] = ("doors", "windows", "open_edges")
# Two rooms share a wall if they are at most this far apart. An opening keeps this far from a corner.
_THICKEST_WALL, _JAMB = 0.45, 0.03
_OTHER_WAY = {"in": "out", "out": "in"}


class Plan:
    """A house while its rooms and openings are edited. A door between two rooms is listed in both."""

    def __init__(self, house: House | None) -> None:
        self._scene: Json = rlss_env.to_json(house, format="scene") if house else {"version": 2, "rooms": []}
        self.rooms: list[Json] = self._scene["rooms"]
        for room in self.rooms:
            room["open_edges"] = [{"segment": segment} for segment in room["open_edges"]]

    def house(self) -> House | None:
        for key in ("start", "front_door"):
            self._scene.pop(key, None)
        for room in self.rooms:
            self._lead_stairs(room)
        return rlss_env.to_house(self._scene) if self.rooms else None

    def room(self, id: str) -> Json:
        for room in (room for room in self.rooms if room["id"] == id):
            return room
        raise InputError("That room is gone. Reload the page.")

    def add_room(self, polygon: Sequence[Point], room_type: str | None, level: int) -> str:
        taken = {room["id"] for room in self.rooms}
        id = next(name for number in count(1) if (name := f"room-{number}") not in taken)
        room = {"id": id, "room_type": room_type, "level": level, "polygon": polygon, "objects": []}
        self.rooms.append(room | {kind: [] for kind in KINDS})
        self._share_openings()
        return id

    def delete_room(self, id: str) -> None:
        with self._alone(room := self.room(id)):
            self.rooms.remove(room)
        if waiting := [each for each in room["objects"] if "center" not in each]:
            self._scene["objects"] = [*self._scene.get("objects", ()), *waiting]

    def reshape(self, id: str, polygon: Sequence[Point]) -> None:
        """Each opening keeps its wall. If the whole room moves, so does all that is in it."""
        with self._alone(room := self.room(id)):
            old, new = np.array(room["polygon"]), np.array(polygon)
            if old.shape != new.shape:
                raise InputError("That room has changed. Reload the page.")
            room["polygon"], shifts = new.tolist(), new - old
            for opening in (each for kind in KINDS for each in room[kind]):
                ends = np.array(opening["segment"])
                wall = _nearest_wall(old, ends.mean(0))[0]
                corners = shifts[[wall, (wall + 1) % len(old)]]
                moved = ends.mean(0) + min(corners, key=lambda shift: float(np.hypot(*shift)))
                _put(opening, _on_wall(new, wall, moved, math.dist(*ends)))
            if np.ptp(shifts, axis=0).max() < 1e-6:
                for piece in (each for each in room["objects"] if "center" in each):
                    piece["center"] = (piece["center"] + shifts[0]).tolist()
                room["holes"] = [(hole + shifts[0]).tolist() for hole in room.get("holes", ())]

    def add_opening(self, id: str, kind: Kind, at: Point, width: float) -> None:
        corners = np.array((room := self.room(id))["polygon"])
        segment = _on_wall(corners, _nearest_wall(corners, at)[0], at, width)
        self._check_free(room, segment)
        room[kind].append({"segment": segment})
        self._share_openings()

    def change_opening(
        self, id: str, kind: Kind, index: int, at: Point | None, width: float | None, **keys: Any
    ) -> None:
        """`keys` are those of a scene file, such as `swing`."""
        corners = np.array((room := self.room(id))["polygon"])
        with self._alone(room):
            opening = self._opening(room, kind, index)
            middle = np.mean(opening["segment"], 0) if at is None else at
            segment = _on_wall(
                corners, _nearest_wall(corners, middle)[0], middle, width or math.dist(*opening["segment"])
            )
            self._check_free(room, segment, opening)
            _put(opening, segment)
            opening |= {key: value for key, value in keys.items() if value is not None}

    def delete_opening(self, id: str, kind: Kind, index: int) -> None:
        with self._alone(room := self.room(id)):
            room[kind].remove(self._opening(room, kind, index))

    def _opening(self, room: Json, kind: Kind, index: int) -> Json:
        if not 0 <= index < len(room[kind]):
            raise InputError("That opening is gone. Reload the page.")
        return room[kind][index]

    def _check_free(self, room: Json, segment: list[list[float]], itself: Json | None = None) -> None:
        if any(_share(segment, x["segment"], 0.01) for kind in KINDS for x in room[kind] if x is not itself):
            raise InputError("There is a door or a window there already. Choose a free part of the wall.")

    def _neighbours(self, room: Json) -> list[Json]:
        return [x for x in self.rooms if x is not room and x.get("level", 0) == room.get("level", 0)]

    @contextmanager
    def _alone(self, room: Json) -> Iterator[None]:
        """While a room is edited, only it lists the doors that it shares."""
        for other, kind in ((other, kind) for other in self._neighbours(room) for kind in ("doors", "open_edges")):
            other[kind] = [x for x in other[kind] if not any(_share(x["segment"], y["segment"]) for y in room[kind])]
        yield
        self._share_openings()

    def _share_openings(self) -> None:
        for room, kind in ((room, kind) for room in self.rooms for kind in ("doors", "open_edges")):
            for opening, other in ((x, other) for x in room[kind] for other in self._neighbours(room)):
                twin = _across(opening["segment"], room["polygon"], other["polygon"])
                if twin and not any(_share(twin, x["segment"], 0.01) for each in KINDS for x in other[each]):
                    keys = {key: opening[key] for key in ("swing", "hinge") if key in opening}
                    other[kind].append({"segment": twin} | {key: _OTHER_WAY.get(x, x) for key, x in keys.items()})

    def _lead_stairs(self, room: Json) -> None:
        """Stairs that lead to no room lead to the one above them, if there is one."""
        above = {
            x["id"]: shapely.Polygon(x["polygon"]) for x in self.rooms if x.get("level", 0) == room.get("level", 0) + 1
        }
        for stairs in (x for x in room["objects"] if x["category"] == "stairs" and "center" in x):
            if stairs.get("leads_to") not in above:
                over = (id for id, floor in above.items() if floor.intersects(shapely.Point(stairs["center"])))
                stairs["leads_to"] = next(over, None)


def _put(opening: Json, segment: list[list[float]]) -> None:
    """The model that was chosen for the old opening may not fit the new one."""
    opening["segment"] = segment
    opening.pop("fitting", None)


def _walls(corners: np.ndarray) -> np.ndarray:
    return np.array(list(pairwise([*corners, corners[0]])))


def _nearest_wall(corners: np.ndarray, point: Sequence[float]) -> tuple[int, float]:
    distances = shapely.distance(shapely.linestrings(_walls(corners)), shapely.Point(point))
    return int(distances.argmin()), float(distances.min())


def _on_wall(corners: np.ndarray, wall: int, middle: Sequence[float], width: float) -> list[list[float]]:
    """The segment of a wall that is nearest to a point, and as wide as the wall allows."""
    start, end = _walls(corners)[wall]
    length = math.dist(start, end)
    way, half = (end - start) / (length or 1), max(min(width, length - 2 * _JAMB), 0) / 2
    along = min(max(float((middle - start) @ way), half + _JAMB), length - half - _JAMB)
    return [(start + way * (along + side * half)).round(4).tolist() for side in (-1, 1)]


def _share(one: Sequence[Sequence[float]], other: Sequence[Sequence[float]], within: float = _THICKEST_WALL) -> bool:
    """Whether two openings are parallel and at one place, or face each other through a wall."""
    band = shapely.LineString(one).buffer(within, cap_style="flat")
    first, second = (np.diff(each, axis=0)[0] / (math.dist(*each) or 1) for each in (one, other))
    return abs(float(first @ second)) > 0.99 and band.intersection(shapely.LineString(other)).length > 0.02


def _across(segment: Sequence[Point], own: Sequence[Point], other: Sequence[Point]) -> list[list[float]] | None:
    """The same opening on the wall of the room behind it, if that wall spans it."""
    ends, floor = np.array(segment), shapely.Polygon(own).buffer(-0.005)
    for start, end in _walls(np.array(other)):
        length = math.dist(start, end)
        along = (ends - start) @ (way := (end - start) / (length or 1))
        twin = start + along[:, None] * way
        gaps = np.hypot(*(twin - ends).T)
        is_spanned = along.min() > -0.01 and along.max() < length + 0.01
        if is_spanned and gaps.max() <= _THICKEST_WALL and np.ptp(gaps) < 0.05:
            return None if floor.contains(shapely.Point(twin.mean(0))) else twin.round(4).tolist()
    return None
