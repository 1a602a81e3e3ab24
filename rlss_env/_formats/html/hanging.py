"""What carries each thing, and so what would hang in the air if the walls were cut down."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from rlss_env._meshes import Thing, box_around, boxes_of

# The height to which the dollhouse cuts its walls.
LOW_WALL = 0.873
# A thing stands on a floor or on a surface if it is at most this far from it.
_ON_THE_FLOOR, _ON_A_SURFACE = 0.08, 0.03


def _are_around(boxes: np.ndarray, point: np.ndarray, margin: float) -> np.ndarray:
    (dx, dy), (cos, sin) = (point[:2] - boxes[:, :2]).T, boxes[:, 6:].T
    return (abs(dx * cos + dy * sin) < boxes[:, 3] + margin) & (abs(dy * cos - dx * sin) < boxes[:, 4] + margin)


def _is_in(thing: Thing, holder: Thing) -> bool:
    """The box of a staircase is mostly air."""
    corners = thing.to_world(np.array(list(product(*thing.model.bounds.T))))
    within, (low, high) = (corners - holder.position) @ holder.turn, holder.model.bounds
    return not holder.is_walked_on and bool(((within > low - _ON_A_SURFACE) & (within < high + _ON_A_SURFACE)).all())


def _is_on(box: np.ndarray, support: Thing) -> bool:
    solids = np.concatenate([boxes_of(support), box_around(support)])
    is_level = abs(solids[:, 2] + solids[:, 5] - box[2] + box[5]) < _ON_A_SURFACE
    return bool((is_level & _are_around(solids, box, box[3:5].min())).any())


def carriers_of(things: Sequence[Thing]) -> dict[int, int]:
    """For each thing that is on or in another, the index of that one. A carrier is listed before its load.

    This goes by shape alone, as many files do not say what rests on what.
    """
    boxes = np.concatenate([box_around(thing) for thing in things])
    bottoms, tops = boxes[:, 2] - boxes[:, 5], boxes[:, 2] + boxes[:, 5]
    can_carry = np.array([thing.kind != "shell" and thing.category != "curtain" for thing in things])
    carriers = {}
    for index in np.argsort(bottoms, kind="stable").tolist():
        if not can_carry[index] or bottoms[index] < things[index].storey.floor + _ON_THE_FLOOR:
            continue
        is_under = can_carry & (bottoms < bottoms[index]) & (tops > bottoms[index] - _ON_A_SURFACE)
        near = np.flatnonzero(is_under & _are_around(boxes, boxes[index], 0.0))
        for other in near[np.argsort(-bottoms[near], kind="stable")].tolist():
            if _is_in(things[index], things[other]) or _is_on(boxes[index], things[other]):
                carriers[index] = other
                break
    return carriers


def hung_on_high(things: Sequence[Thing], carriers: dict[int, int]) -> set[int]:
    """The indices of what hangs mostly above a low wall, and of all that is on or in it."""
    hung = set()
    for index, thing in enumerate(things):
        bottom, top = thing.model.bounds[:, 2] + thing.position[2] - thing.storey.floor
        if thing.kind != "shell" and index not in carriers and bottom >= _ON_THE_FLOOR and bottom + top > 2 * LOW_WALL:
            hung.add(index)
    for index, carrier in carriers.items():
        if carrier in hung:
            hung.add(index)
    return hung
