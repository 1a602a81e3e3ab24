"""Turning a home so that its walls run along the page. A scan or a building model lies at any angle."""

import math
from collections.abc import Sequence

import numpy as np

from rlss_env._geometry import aligned
from rlss_env._scene import Room

# Walls this near in direction count as parallel, and a smaller turn than the second is not worth making.
_ALIKE, _LEAST_TURN = 3.0, 0.5


def upright_turn(rooms: Sequence[Room]) -> float:
    """The least clockwise turn, in degrees, that puts the greatest length of wall along the axes."""
    steps = np.array([np.subtract(end, start) for room in rooms for start, end in room.outline.edges]).reshape(-1, 2)
    lengths, angles = np.hypot(*steps.T), np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    if not lengths.any():
        return 0.0
    longest = angles[np.argsort(-lengths, kind="stable")[:200]]
    offsets = (angles - longest[:, None] + 45) % 90 - 45
    weights = lengths * (np.abs(offsets) <= _ALIKE)
    best = weights.sum(1).argmax()
    turn = (longest[best] + np.average(offsets[best], weights=weights[best]) + 45) % 90 - 45
    return float(turn) if abs(turn) >= _LEAST_TURN else 0.0


def turned(room: Room, degrees: float) -> Room:
    """The room turned clockwise about the origin."""
    return aligned([room], (math.cos(math.radians(degrees)), math.sin(math.radians(degrees))))[0]
