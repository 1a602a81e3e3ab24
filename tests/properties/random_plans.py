"""Seeded floor plans of whole flats, as rooms files. Most are sound, and some have a fault that a real one might."""

import math
from itertools import combinations

from in_3d import HOSTILE

_TYPES = ("bedroom", "bathroom", "kitchen", "living_room", "hallway", "office", "balcony", "storage", "gym")


def _cells(rng, low, high, depth):
    axis = int(high[1] - low[1] > high[0] - low[0])
    if depth == 0 or high[axis] - low[axis] < 3:
        return [(low, high)]
    at = low[axis] + rng.uniform(0.3, 0.7) * (high[axis] - low[axis])
    end, start = ((at, high[1]), (at, low[1])) if axis == 0 else ((high[0], at), (low[0], at))
    return _cells(rng, low, end, depth - 1) + _cells(rng, start, high, depth - rng.choice([1, 1, depth]))


def _opening(rng, axis, at, low, high, width):
    """A segment on the line where coordinate `axis` is `at`, between `low` and `high`."""
    start = rng.uniform(low, high - width)
    return [(at, along) if axis == 0 else (along, at) for along in (start, start + width)]


def _join(rng, first, second, boxes, wall):
    for axis in (0, 1):
        (low, high), (other_low, other_high) = boxes
        start, end = max(low[1 - axis], other_low[1 - axis]), min(high[1 - axis], other_high[1 - axis])
        if math.isclose(high[axis] + wall, other_low[axis]) and end - start > 1.1 and rng.random() < 0.9:
            segment = _opening(rng, axis, high[axis], start + 0.05, end - 0.05, rng.uniform(0.62, 1))
            first[key := rng.choice(["doors"] * 4 + ["open_edges"])].append(segment)
            if rng.random() < 0.5:
                second[key].append([(x + wall * (1 - axis), z + wall * axis) for x, z in segment])


def flat(rng):
    wall, size = rng.choice([0, 0.07, 0.12, 0.3, 0.55]), (rng.uniform(4, 13), rng.uniform(3.5, 10))
    boxes = [(low, (x - wall, z - wall)) for low, (x, z) in _cells(rng, (0, 0), size, rng.randint(1, 3))]
    rooms = []
    for number, ((x0, z0), (x1, z1)) in enumerate(boxes):
        room = {"polygon": [(x0, z0), (x0, z1), (x1, z1), (x1, z0)], "doors": [], "open_edges": [], "windows": []}
        if z1 + wall > size[1] - 1e-6 and x1 - x0 > 1.5:
            room["windows"].append(_opening(rng, 1, z1, x0 + 0.6, x1, rng.uniform(0.4, x1 - x0 - 0.7)))
            room["polygon"][1:2] = [(x0, z1 - 0.05), (x0 + 0.5, z1)] if rng.random() < 0.3 else [(x0, z1)]
        if min(x1 - x0, z1 - z0) > 3 and rng.random() < 0.2:
            x, z = rng.uniform(x0 + 1.2, x1 - 1.5), rng.uniform(z0 + 1.2, z1 - 1.5)
            room["holes"] = [[(x, z), (x, z + 0.3), (x + 0.3, z + 0.3), (x + 0.3, z)]]
        rooms.append(
            room | {"id": rng.choice(["room", HOSTILE, "é椅 "]) + str(number), "room_type": rng.choice(_TYPES)}
        )
    if boxes[0][1][0] > 1.1 and rng.random() < 0.9:
        rooms[0]["doors"].append(_opening(rng, 1, 0, 0.05, boxes[0][1][0] - 0.05, 0.9))
    for a, b in combinations(range(len(rooms)), 2):
        _join(rng, rooms[a], rooms[b], (boxes[a], boxes[b]), wall)
    turn, far, noise = rng.choice([0, rng.uniform(0, math.tau)]), rng.choice([0, 500]), rng.choice([0, 0, 0.004])
    units, scale = rng.choice([("m", 1), ("cm", 100), ("feet", 1 / 0.3048)])

    def moved(value):
        if not isinstance(value, tuple):
            return list(map(moved, value)) if isinstance(value, list) else value
        x, z = (each + rng.uniform(-noise, noise) for each in value)
        sin, cos = math.sin(turn), math.cos(turn)
        return [round(scale * (far + x * cos + z * sin), 4), round(scale * (z * cos - x * sin - far), 4)]

    rooms = [{key: moved(value) for key, value in room.items()} | {"home": "../" + HOSTILE} for room in rooms]
    return {"units": units, "ceiling_height": scale * rng.uniform(2.1, 3.5), "rooms": rooms}


def house(rng):
    """Two storeys on one footprint, with stairs and other fixed pieces that stand anywhere, sensible or not."""
    wall, size, rooms = rng.choice([0, 0.12]), (rng.uniform(6, 10), rng.uniform(5, 8)), []
    hall = rng.uniform(2, 3)
    for level in (0, 1):
        cells = [((0, 0), (hall, size[1])), *_cells(rng, (hall, 0), size, 1)]
        boxes = [(low, (x - wall, z - wall)) for low, (x, z) in cells]
        storey = [
            {"id": f"{level}-{number}", "level": level, "room_type": rng.choice(_TYPES[:4]) if number else "hallway"}
            | {"polygon": [(x0, z0), (x0, z1), (x1, z1), (x1, z0)], "doors": [], "open_edges": [], "objects": []}
            for number, ((x0, z0), (x1, z1)) in enumerate(boxes)
        ]
        for a, b in combinations(range(len(storey)), 2):
            _join(rng, storey[a], storey[b], (boxes[a], boxes[b]), wall)
        for room, ((x0, z0), (x1, z1)) in zip(storey[1:], boxes[1:], strict=True):
            name, sides = rng.choice(
                [("radiator", (1, 0.1, 0.6)), ("column", (0.3, 0.3, 2.5)), ("piano", (1.4, 0.6, 1.2))]
            )
            center = [
                rng.uniform(x0 + 0.8, x1 - 0.8),
                z1 - sides[1] / 2 - rng.choice([0.02, 0.02, rng.uniform(0, z1 - z0)]),
            ]
            room["objects"].append({"category": name, "center": center, "size": sides, "yaw": 180, "fixed": True})
        rooms += storey
    run = rng.uniform(2.6, 3.6)
    stairs = {"category": "stairs", "center": [0.47, size[1] / 2 + rng.choice([0, 0, rng.uniform(-2, 2)])], "yaw": 180}
    rooms[0]["objects"].append(stairs | {"size": [0.9, run, 2.75]})
    rooms[0]["doors"].append([(1, 0), (1.85, 0)])
    return {"ceiling_height": 2.5, "rooms": rooms}
