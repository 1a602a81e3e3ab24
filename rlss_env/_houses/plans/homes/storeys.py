"""The plan of a house of several storeys. They share one frame, so walls rest on walls, and the stairs are in line."""

import math
from dataclasses import replace
from itertools import pairwise
from random import Random
from typing import NamedTuple

from rlss_env._geometry import FLIGHT_WIDTH, LANDING, Extent, stairs_size
from rlss_env._houses.plans.generation import AREA_TOLERANCE, sample_areas
from rlss_env._houses.plans.homes.designing import Design
from rlss_env._houses.plans.homes.parts import Patch, area_of, beyond
from rlss_env._houses.plans.homes.poses import Pose, pose_for
from rlss_env._houses.plans.homes.programme import Wanted
from rlss_env._houses.plans.homes.rows import Frame
from rlss_env._houses.plans.homes.sharing import WC_WIDTH, shared_out
from rlss_env._houses.plans.homes.shells import shell_of
from rlss_env._houses.plans.spec import HouseSpec
from rlss_env._houses.setups import Setup
from rlss_env._scene import FIRST_ROOM, GIVEN, Outline, Piece, Point, Room, StairShape
from substructures._catalogs import Split, room_is
from substructures._files import InputError
from substructures._sums import sum_in_order

_TRIES, _TRIES_PER_STOREY, _TRIES_PER_SHAPE = 800, 3, 28
# A hall runs along at most this share of the house. After so many tries, the leeway in all sizes is doubled.
_LONGEST_HALL, _PATIENCE = 0.7, 120
# Stairs keep this far from walls, for the sake of rounding.
_CLEAR = 0.01
# A storey that would be less than this much shorter than the one below is as long.
_LEAST_SETBACK = 1.5


class _Stairs(NamedTuple):
    """Stairs in a bay at the start of the left lane, before the plan is turned. They face along `front`."""

    shape: StairShape | None
    size: tuple[float, float, float]
    front: Point
    extent: Extent
    landings: tuple[Extent, Extent]


def _bay(kind: str, rise: float, wall: float) -> Point:
    """The least depth and length of a bay for such stairs. The spine gives the free floor on their inner side."""
    width, depth, _ = stairs_size(_SHAPES[kind], rise)
    across, along = (depth, width) if kind == "u" else (width, depth + LANDING * (1 if kind == "l" else 2))
    return round(across + wall / 2 + 2 * _CLEAR, 2), round(along + wall + 3 * _CLEAR, 2)


_SHAPES: dict[str, StairShape | None] = {"straight": None, "l": "l_right", "u": "u_right"}


def _stairs(kind: str, rise: float, wall: float, frame: Frame) -> _Stairs:
    size, left, near = stairs_size(_SHAPES[kind], rise), wall / 2 + _CLEAR - frame.lanes[0], wall / 2 + _CLEAR
    if kind == "u":
        extent = left, near, left + size[1], near + size[0]
        return _Stairs(_SHAPES[kind], size, (1, 0), extent, (beyond(extent, 2, LANDING),) * 2)
    extent = left, near + LANDING, left + size[0], near + LANDING + size[1]
    foot = left, near, left + FLIGHT_WIDTH, near + LANDING
    head = beyond((*extent[:1], extent[3] - FLIGHT_WIDTH, *extent[2:]), 2 if kind == "l" else 3, LANDING)
    return _Stairs(_SHAPES[kind], size, (0, -1), extent, (foot, head))


def _piece(stairs: _Stairs, pose: Pose, leads_to: str) -> Piece:
    x0, z0, x1, z1 = pose.extent(stairs.extent)
    shapes: dict[StairShape | None, StairShape] = {"l_right": "l_left", "u_right": "u_left"}
    shape = shapes.get(stairs.shape) if pose.is_mirrored else stairs.shape
    center, yaw = (
        (round((x0 + x1) / 2, 3), round((z0 + z1) / 2, 3)),
        math.degrees(math.atan2(*pose.direction(*stairs.front))) % 360,
    )
    return Piece("stairs", center, stairs.size, yaw, substructure=GIVEN, fixed=True, leads_to=leads_to, shape=shape)


def _floor(rooms: dict[int, Wanted], wall: float) -> float:
    """The area of the rooms round the hall, with their walls."""
    indoors = (x for x in rooms.values() if x.parent is not None and not room_is(x.room_type, "outdoors"))
    return sum_in_order((math.sqrt(room.area) + wall) ** 2 for room in indoors)


def _is_in_proportion(patches: list[Patch], design: Design, frame: Frame, leeway: float) -> bool:
    """Whether the hall is not much larger than the stairs need, and each main room is near to its size."""
    areas = {k: sum_in_order(area_of(extent) for room, extent in patches if room == k) for k in design.rooms}
    hall = frame.lanes[0] * frame.bay + frame.spine * max(frame.bay, _LONGEST_HALL * frame.length) + 1
    mains = {k: x for k, x in design.rooms.items() if not room_is(x.room_type, "dead_end", "circulation")}
    ratios = [areas[k] / (math.sqrt(room.area) + design.wall) ** 2 for k, room in mains.items()]
    return areas[design.entrance] <= leeway * hall and all(
        max(ratio, 1 / ratio) <= leeway * AREA_TOLERANCE for ratio in ratios
    )


def _frames(design: Design, floors: list[float], bay: Point, box: Point | None) -> list[Frame] | None:
    """One for each storey, none longer than the one below. `box` is the width and the length that the spec asks for."""
    rng, spine, ground = design.rng, round(design.corridor(), 2), (floors[0] + 3 * max(floors)) / 4
    left, right = bay[0], rng.uniform(0.6, 0.95) * math.sqrt(max(room.area for room in design.rooms.values()) + 5)
    # Beside a short bay, a lane that is deep enough for bedrooms wastes little floor. Any other can hold a WC.
    left = max(left, rng.uniform(0.6, 0.9) * right if bay[0] > bay[1] else WC_WIDTH + design.wall + _CLEAR)
    if box:
        left = max(left, box[0] - spine - rng.uniform(1, 1.5) * right)
        right = box[0] - spine - left
    lanes, lengths = (round(left, 2), round(right, 2)), list[float]()
    for floor in ground, *floors[1:]:
        corridor = bay[1] * rng.uniform(1, 1.3)
        length = max((floor + left * bay[1] + spine * corridor) / (left + spine + right), bay[1])
        lengths.append(
            box[1] if box else lengths[-1] if lengths and length > lengths[-1] - _LEAST_SETBACK else round(length, 2)
        )
    return [Frame(lanes, spine, length, bay[1]) for length in lengths] if right > 1 and lengths[-1] >= bay[1] else None


def _fitted(rooms: dict[int, Wanted], frame: Frame, wall: float) -> dict[int, Wanted]:
    """The rooms, with the large ones grown or shrunk to fill the frame."""
    spare = (frame.lanes[0] + frame.spine + frame.lanes[1]) * frame.length - (
        frame.lanes[0] + 1.1 * frame.spine
    ) * frame.bay
    large = {k: room for k, room in rooms.items() if not room_is(room.room_type, "dead_end")}
    factor = max(1 + (spare - _floor(rooms, wall)) / _floor(large, wall), 0.7)
    return rooms | {k: room._replace(area=room.area * factor) for k, room in large.items()}


def house_plan(
    spec: HouseSpec, storeys: int, rise: float, rng: Random, setup: Setup, split: Split, has_windows: bool
) -> tuple[Room, ...]:
    """The spec's rooms in order and then any halls that it lacks, with their doors and stairs."""
    kind = ""
    for tried in range(_TRIES):
        # A shape gets several tries, so that the easy ones are not much favoured.
        kind = kind if tried % _TRIES_PER_SHAPE else rng.choice(list(_SHAPES))
        shares = shared_out(spec, sample_areas(spec, rng, setup.scale), storeys, rng)
        designs = [Design(spec, rooms, setup, split, has_windows, rng) for rooms in shares]
        if rooms := _house(designs, kind, rise, 1.1 + tried / _PATIENCE):
            return rooms
    remedy = "Change its width and depth, or leave them out" if spec.dimensions else "Change the number of storeys"
    raise InputError(
        f"No plan of {storeys} storeys was found for the spec {spec.name!r}. {remedy}; or make its zones smaller."
    )


def _house(designs: list[Design], kind: str, rise: float, leeway: float) -> tuple[Room, ...] | None:
    spec, rng, wall = designs[0].spec, designs[0].rng, designs[0].wall
    is_swapped, sides = rng.random() < 0.5, [round(rng.uniform(*side), 2) for side in spec.dimensions or ()]
    box = (sides[is_swapped], sides[not is_swapped]) if sides else None
    frames = _frames(designs[0], [_floor(each.rooms, wall) for each in designs], _bay(kind, rise, wall), box)
    if frames is None:
        return None
    floors: list[list[Patch]] = []
    for design, frame in zip(designs, frames, strict=True):
        design = replace(design, rooms=_fitted(design.rooms, frame, wall))
        found = filter(None, (design.patches(frame) for _ in range(_TRIES_PER_STOREY)))
        if not (patches := next((each for each in found if _is_in_proportion(each, design, frame, leeway)), None)):
            return None
        floors.append(patches)
    pose, stairs = (
        pose_for((x for floor in floors for x in floor), is_swapped, rng),
        _stairs(kind, rise, wall, frames[0]),
    )
    (left, right), spine = frames[0].lanes, frames[0].spine
    fixed = [
        pose.extent(x) for frame in frames for x in ((-left, 0, 0, frame.bay), (spine, 0, spine + right, frame.length))
    ]
    names = [str(FIRST_ROOM + index) for index in range(sum(len(each.rooms) for each in designs))]
    outlines: dict[int, Outline] = {}
    for level, (design, patches) in enumerate(zip(designs, floors, strict=True)):
        shell = shell_of(pose.patches(patches), wall, fixed)
        made = shell and design.outlines(
            shell, names, level, [pose.extent(stairs.extent)], list(map(pose.extent, stairs.landings))
        )
        if not made:
            return None
        outlines |= made
    flights = {below.entrance: (_piece(stairs, pose, names[above.entrance]),) for below, above in pairwise(designs)}
    return tuple(Room(outlines[index], flights.get(index, ())) for index in sorted(outlines))
