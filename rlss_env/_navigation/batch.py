"""Robots that step together, each in a world and an episode of its own."""

import math
import threading
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from rlss_env._kernel import RESTART, WAIT
from rlss_env._mdp import Episodes, share_rows
from rlss_env._navigation.camera import blank_pictures, take_pictures
from rlss_env._navigation.compiled import records as r
from rlss_env._navigation.compiled.episode import NO_EPISODE, advance
from rlss_env._navigation.compiled.expert import MOST_PLANS, PLAN
from rlss_env._navigation.task import FARTHEST_GOAL, NavigationTask
from substructures import InputError

# The least that a thread takes on at once, without a camera and with one.
_FEWEST_ROWS = (8, 2)


class Glimpse(NamedTuple):
    """One moment of an episode, for drawing. `state` is an array of one record."""

    task: NavigationTask
    state: np.ndarray
    action: str | None
    result: str | None
    # The share of the usual time for which `watch` and a GIF show a step.
    pace: float = 0.2


@lru_cache(64)
def _scratch(thread: int, cells: int) -> tuple[np.ndarray, ...]:
    return np.zeros((2, cells), np.int32), np.zeros(MOST_PLANS, PLAN), np.zeros(r.RAYS)


class NavigationBatch(Episodes):
    task: NavigationTask
    OUTCOMES, RESULTS = np.array(r.OUTCOMES, dtype=object), np.array(r.RESULTS, dtype=object)
    _VIEWS = ("reports",)

    def __init__(self, task: NavigationTask, size: int) -> None:
        self.task, self.size = task, size
        task.settings  # noqa: B018 (so that bad houses are refused at once)
        self.states, self.masks = np.zeros(size, r.STATE), np.ones((size, len(r.ACTIONS)), np.bool_)
        # The episode that each row's next restart begins, or -1 to draw one.
        self.chosen = np.full(size, -1)
        self._fields = np.zeros((size, 2, task.town.most_cells), np.float32)
        self._scans = np.zeros((size, 2 * r.ECHOES * ("scan" in task.sensors), r.RAYS), np.float32)
        self._pictures = blank_pictures(size, task.size, tuple(task.sensors))
        self._has_camera = any(each.size for each in self._pictures.values())
        self._link_views()
        self._note_endings()

    def _link_views(self) -> None:
        self.reports = self.states
        self._pictures = {name: np.require(each, requirements=["W"]) for name, each in self._pictures.items()}

    def _record(self, width: int) -> np.dtype:
        return r.STATE

    def step(self, orders: np.ndarray) -> None:
        task, tables = self.task, tuple(self.task.tables)

        def work(rows: slice) -> None:
            states, scratch = self.states[rows], _scratch(threading.get_ident(), task.town.most_cells)
            own = self._fields[rows], orders[rows], self.chosen[rows], self._scans[rows]
            advance(tables, task.settings, states, *own, *scratch)
            if self._has_camera:
                take_pictures(task, task.settings, states, orders[rows], [x[rows] for x in self._pictures.values()])

        share_rows(work, self.size, self.threads, _FEWEST_ROWS[self._has_camera])
        self.chosen[orders == RESTART] = -1
        if (failed := self.states["outcome"] == NO_EPISODE).any():
            house = task.tables.worlds["house"][self.states["world"][failed][0]]
            raise InputError(
                f"{task.town.source.name(house)}: no goal here is a stride or more from a start that leads to it. "
                "Give larger houses, or a smaller radius."
            )
        self._note_endings()

    def _note_endings(self) -> None:
        self.rewards, self.terminated = self.states["reward"].copy(), self.states["result"] != r.RUNNING
        self.truncated = (self.states["steps"] >= self.task.max_steps) > self.terminated

    @property
    def succeeded(self) -> np.ndarray:
        return self.states["result"] == r.SUCCESS

    def _goals(self) -> np.ndarray:
        states = self.states
        if self.task.seeks_objects:
            return states["target"].copy()
        across, along = states["goal_x"] - states["x"], states["goal_z"] - states["z"]
        bearings = (states["heading"] - np.arctan2(across, along) + math.pi) % math.tau - math.pi
        return np.column_stack([np.minimum(np.hypot(across, along), FARTHEST_GOAL), bearings]).astype(np.float32)

    def observations(self) -> dict[str, np.ndarray]:
        observations, shape = {"goal": self._goals()}, (self.size, *self.task.size[::-1])
        for name in self.task.sensors:
            values = self._scans if name == "scan" else self._pictures[name].reshape(shape + (3,) * (name == "rgb"))
            observations[name] = self._copied(values)
        return observations

    def _numeric_info(self) -> dict[str, np.ndarray]:
        states, worlds = self.states, self.task.tables.worlds
        is_success, shortest = self.succeeded, states["shortest"].copy()
        return {
            "outcome": states["outcome"].copy(),
            "result": np.where(self.truncated, r.STEP_LIMIT, states["result"]),
            "is_success": is_success,
            "spl": is_success * shortest / np.maximum(np.maximum(shortest, states["travelled"]), 1e-9),
            "expert_action": states["expert"].copy(),
            "distance": states["distance"].copy(),
            "shortest": shortest,
            "position": np.column_stack([states["x"], states["z"]]),
            "heading": np.degrees(states["heading"]),
            "pitch": 30.0 * states["pitch"],
            "house": worlds["house"][states["world"]],
            "level": worlds["level"][states["world"]],
            "episode_number": states["seed"].copy(),
        }

    def frames(self, orders: np.ndarray) -> dict[int, Any]:
        results, has_ended = self.info()["result"], self.done
        return {
            index: Glimpse(
                self.task,
                self.states[index : index + 1].copy(),
                r.ACTIONS[orders[index]] if orders[index] >= 0 else None,
                results[index] if has_ended[index] else None,
            )
            for index in np.flatnonzero(orders != WAIT).tolist()
        }
