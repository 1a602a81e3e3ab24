"""A home of 1 to 25 rooms, to time the jobs that work on one."""

import runpy
from pathlib import Path

import rlss
from rlss_env import make_outline
from rlss_env._scene import Door

_TYPES = ("living_room", "bedroom")
_WIDTH, _DEPTH, _WALL = 3.9, 4.5, 0.1


def terrace(rooms: int) -> rlss.House:
    """Empty rooms in a row. Each has a window, and opens from the one before it."""

    def room(number: int) -> rlss.Room:
        right = (left := number * (_WIDTH + _WALL)) + _WIDTH
        polygon, window = [(left, 0), (left, _DEPTH), (right, _DEPTH), (right, 0)], [(left + 1, 0), (right - 1, 0)]
        doors = [Door((left, 0.3), (left, 1.2), "in", "start"), Door((right, 1.2), (right, 0.3), "out", "end")]
        doors, kind = doors[: rooms - number], _TYPES[number % len(_TYPES)]
        return rlss.Room(make_outline(polygon, doors, [window], id=f"room-{number}", room_type=kind))

    return rlss.House(tuple(map(room, range(rooms))))


def as_dxf(house: rlss.House, path: Path) -> Path:
    """Draw it as the tests do: walls as double lines, with door arcs and labels."""
    write = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "drawings.py"))["write_dxf"]
    write(path, [room.outline for room in house.rooms])
    return path
