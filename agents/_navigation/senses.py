"""What the recurrent agent makes of its observations and of its own last action.

A *sector* is the 30° round one of the twelve headings that the robot can turn to. Sector 0 is straight ahead.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from rlss_env._navigation import (
    ACTIONS,
    AHEAD,
    CLASSES,
    DOWN,
    FARTHEST,
    HEADINGS,
    LEFT,
    NEAR_ENOUGH,
    RAYS,
    RIGHT,
    STRIDE,
    TARGET_CLASSES,
    TURN,
    UP,
    NavigationTask,
)

_PER_SECTOR = RAYS // HEADINGS
_OWN_RAYS = (np.arange(HEADINGS)[:, None] * _PER_SECTOR + np.arange(-3, 4)) % RAYS
# The rays that can meet something in the way of a heading, and their angles to it.
_ASIDE = np.arange(-17, 18)
_RAYS_AHEAD = (np.arange(HEADINGS)[:, None] * _PER_SECTOR + _ASIDE) % RAYS
_SINES, _COSINES = (f(_ASIDE * math.tau / RAYS).astype(np.float32) for f in (np.sin, np.cos))
_ANGLES = (np.arange(HEADINGS) * TURN).astype(np.float32)
# The trail is a grid of so many cells of this size, which wraps round. Each sector reads it at these distances.
_CELLS, _CELL, _PROBES = 64, 0.5, np.array([0.6, 1.5, 3.0], np.float32)
_AROUND = np.array([(x, z) for x in (-1, 0, 1) for z in (-1, 0, 1)])
_MARKS = np.array([0.1, 0.25, 0.1, 0.25, 1.0, 0.25, 0.1, 0.25, 0.1], np.float32)
SECTOR_FIGURES, WHOLE_FIGURES, LABELS = 5 * _OWN_RAYS.shape[1] + 10, len(ACTIONS) + 7, 2 * _OWN_RAYS.shape[1]
GOALS = len(TARGET_CLASSES) + 1
_START = -1
_NO_ECHO = np.repeat([FARTHEST, 0], 3 * RAYS).reshape(6, RAYS).astype(np.float32)


class Inputs(NamedTuple):
    """The network's inputs, with a row for each robot.

    `labels` number the pairs of a goal and a class that each sector sees. `turns` are matrices that take the memory of
    each sector to where that sector is now. They are zero at the start of an episode.
    """

    sectors: Any
    labels: Any
    whole: Any
    goals: Any
    turns: Any


_TURNS = np.stack(
    [
        np.roll(np.eye(HEADINGS, dtype=np.float32), (a == RIGHT) - (a == LEFT), 1) * (a != _START)
        for a in (*range(len(ACTIONS)), _START)
    ]
)


def free_runs(ranges: np.ndarray) -> np.ndarray:
    """For each heading, how far the robot could drive before it touches what the scan has met."""
    met = ranges[:, _RAYS_AHEAD]
    spare = NavigationTask.radius**2 - np.square(met * _SINES)
    return np.where(spare > 0, met * _COSINES - np.sqrt(np.abs(spare)), np.float32(FARTHEST)).min(2)


def ranges_to(scans: np.ndarray, goals: np.ndarray) -> np.ndarray:
    """For each ray, the range to an object of the goal's type."""
    is_sought = scans[:, 3:] == np.take(TARGET_CLASSES, goals).astype(np.float32)[:, None, None]
    return np.where(is_sought, scans[:, :3], np.float32(FARTHEST)).min(1)


def _by_sector(of_rays: np.ndarray) -> np.ndarray:
    return of_rays[:, _OWN_RAYS].reshape(len(of_rays), HEADINGS, -1)


def _of_the_rays(scans: np.ndarray, sought: np.ndarray) -> np.ndarray:
    """Each range both at large and from close by."""
    low, tall = 0.5 * np.log(np.maximum(scans[:, :2], 0.05)).swapaxes(0, 1)
    in_sight = (sought < FARTHEST) * (1 + 1 / (1 + sought))
    return _by_sector(np.stack([low, tall, np.maximum(1 - scans[:, 0], 0), in_sight, np.maximum(1.5 - sought, 0)], 2))


def _of_the_point(distance: np.ndarray, bearing: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """For each heading: the goal's direction, how near one stride would get to it, and whether the way is free."""
    cos, sin = np.cos(bearing + _ANGLES), np.sin(bearing + _ANGLES)
    after = np.sqrt(np.maximum(distance * (distance - 2 * STRIDE * cos) + STRIDE**2, 0))
    return np.stack([cos, sin, np.maximum(1 - 2 * after, 0), np.maximum(cos, 0) ** 8 * (runs > distance)], 2)


class Senses:
    """It reckons each robot's path from its actions, and takes a move that changed no observation to be blocked."""

    def __init__(self, rows: int, has_scan: bool) -> None:
        self._has_scan, self._rows = has_scan, np.arange(rows)
        self._trail, self._places = np.zeros((rows, _CELLS, _CELLS), np.float32), np.zeros((rows, 2), np.float32)
        self._turns, self._pitches, self._steps, self._bumps = np.zeros((4, rows), np.int64)
        self._last = np.zeros((rows, 0), np.float32)

    def _follow(self, actions: np.ndarray, seen: np.ndarray) -> None:
        is_same = seen.size > 0 and seen.shape == self._last.shape and (seen == self._last).all(1)
        is_blocked = (actions == AHEAD) & is_same
        self._last, starts = seen, actions == _START
        self._turns += 1 * (actions == RIGHT) - (actions == LEFT)
        self._pitches = np.clip(self._pitches + (actions == UP) - (actions == DOWN), -1, 1)
        self._bumps, self._steps = (self._bumps + 1) * is_blocked, self._steps + 1
        headings, strides = _ANGLES[self._turns % HEADINGS], np.float32(STRIDE) * ((actions == AHEAD) & ~is_blocked)
        self._places += np.column_stack([np.sin(headings), np.cos(headings)]) * strides[:, None]
        for each in (self._trail, self._places, self._turns, self._pitches, self._steps):
            each[starts] = 0
        cells = (np.rint(self._places / _CELL).astype(np.int64)[:, None] + _AROUND) % _CELLS
        self._trail[self._rows[:, None], cells[..., 0], cells[..., 1]] += _MARKS

    def _time_spent(self, distances: np.ndarray) -> np.ndarray:
        """Near the points at these distances in each sector."""
        angles = _ANGLES[(self._turns[:, None] + np.arange(HEADINGS)) % HEADINGS][..., None]
        x, z = (
            np.rint((self._places[:, axis, None, None] + distances * f(angles)) / _CELL).astype(np.int64) % _CELLS
            for axis, f in enumerate((np.sin, np.cos))
        )
        return 0.5 * np.log1p(2 * self._trail[self._rows[:, None, None], x, z])

    def inputs(self, observations: Mapping[str, np.ndarray], actions: np.ndarray) -> Inputs:
        """`actions` led to these observations. They are -1 where an episode has just begun."""
        rows, goal = len(actions), observations["goal"]
        is_point, blank = goal.ndim == 2, np.broadcast_to(_NO_ECHO, (rows, *_NO_ECHO.shape))
        scans = observations["scan"] if self._has_scan else blank
        self._follow(actions, goal.copy() if is_point else scans[:, 0, : RAYS * self._has_scan].copy())
        goals, runs = np.full(rows, GOALS - 1) if is_point else goal.astype(np.int64), free_runs(scans[:, 0])
        sectors = (
            _of_the_rays(scans, blank[:, 0] if is_point else ranges_to(scans, goal)),
            np.stack([np.tanh(runs), np.tanh(30 * (runs - STRIDE - 0.02)), 0.5 * np.log1p(np.maximum(runs, 0))], 2),
            _of_the_point(goal[:, :1], goal[:, 1:], runs) if is_point else np.zeros((rows, HEADINGS, 4), np.float32),
            self._time_spent(np.minimum(_PROBES, np.maximum(scans[:, 0, ::_PER_SECTOR, None] - 0.3, 0))),
        )
        labels = scans[:, 3::2].astype(np.int64) + len(CLASSES) * (2 * goals[:, None, None] + np.arange(2)[:, None])
        distance, here = goal[:, 0] if is_point else np.zeros(rows), self._time_spent(np.zeros(1, np.float32))[:, 0, 0]
        whole = [*(actions == np.arange(len(ACTIONS))[:, None]), np.tanh(self._bumps)]
        whole += [self._pitches > 0, self._pitches < 0, self._steps / 250]
        whole += [0.5 * np.log1p(distance), is_point * (distance < NEAR_ENOUGH), here]
        return Inputs(
            np.concatenate(sectors, 2, dtype=np.float32),
            _by_sector(labels.swapaxes(1, 2)),
            np.stack(whole, 1, dtype=np.float32),
            goals,
            _TURNS[actions],
        )
