"""Rooms with pose actions. Action a is pose `a % POSES_AN_ACTION` of substructure `a // POSES_AN_ACTION`."""

from typing import Any

import numpy as np

from rlss_env._kernel import POSE_FEATURES, POSES_AN_ACTION, WAIT, Sites, advance
from rlss_env._mdp import RoomBatch, Task
from rlss_env._posing.compiled.anchoring import offer_poses
from rlss_env._posing.compiled.records import ITEM, OFFER
from substructures._rules import MAX_IMPORTANT


class PoseBatch(RoomBatch):
    _ROWS = (*RoomBatch._ROWS, "offers", "features", "masks")

    def __init__(self, task: Task, size: int) -> None:
        super().__init__(task, size)
        self._kernel_masks, self.masks = self.masks, np.zeros((size, len(task.action_names)), np.bool_)
        self.offers, self._items = (
            np.zeros((size, len(task.book.actions), POSES_AN_ACTION), OFFER),
            np.zeros((size, MAX_IMPORTANT), ITEM),
        )
        self.features = np.zeros((*self.offers.shape, len(POSE_FEATURES)), np.float32)

    def _advance(self, orders: np.ndarray, sites: Sites, picks: np.ndarray) -> None:
        tables = self._items, self.offers, self.features, self.masks
        is_legal = (orders >= 0) & self.masks[np.arange(self.size), np.maximum(orders, 0)]
        self._run(offer_poses, [True], (np.where(is_legal, orders, WAIT), *tables))
        # To the kernel, a pose that is not on offer is a step that places nothing.
        idle = (orders >= 0) & ~is_legal
        steps = np.where(is_legal, orders // POSES_AN_ACTION, np.where(idle, WAIT, orders))
        self.reports["steps"] += idle
        for field in ("new_tiers", "new_tier", "new_important", "over_maximum") if idle.any() else ():
            self.reports[field][idle] = 0
        self._run(advance, [tuple(sites)], (steps, picks, self.reports, self.vectors, self._kernel_masks))
        self._run(offer_poses, [False], (steps, *tables))
        self._score_step(orders)

    def observations(self) -> Any:
        plain, candidates = (
            super().observations(),
            self._copied(self.features).reshape(self.size, -1, len(POSE_FEATURES)),
        )
        return {"candidates": candidates} | (plain if isinstance(plain, dict) else {"vector": plain})

    def _empty(self, size: int) -> "PoseBatch":
        return PoseBatch(self.task, size)


def batch_for(task: Task, size: int) -> RoomBatch:
    return (PoseBatch if task.actions == "pose" else RoomBatch)(task, size)
