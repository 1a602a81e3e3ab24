"""The MDP over a batch of levels: the kernel places blocks, and the reward function scores the result."""

from typing import Any

import numpy as np

from rewards import Facts
from rlss_env._blocks.kernel import FIELD, MOST_OF_A_KIND, PIG, STATE, TIERS, advance, scratch
from rlss_env._blocks.level import FIELD_CENTRE, FIELD_SIDE, GROUND, MATERIALS, SIZES, Body, Level, LevelFrame
from rlss_env._blocks.task import BLOCKS, ENOUGH_CLOSED, PIXEL_SIZES, PIXELS, BlocksTask
from rlss_env._kernel import RESTART
from rlss_env._mdp import Batch, share_rows

_OVER_MAXIMUM, _START = TIERS + 1, TIERS + 2
_PIG_TYPE = "BasicSmall"
_LEAST_BIRDS = 3


class LevelBatch(Batch):
    """Levels that step together."""

    task: BlocksTask
    OUTCOMES = np.array(["no_fit", "tier_1", "tier_2", "tier_3", "tier_4", "over_maximum", "start"], dtype=object)
    RESULTS = np.array(["running", "success", "step_limit", "no_legal_action", "failure"], dtype=object)
    _VIEWS = ("reports",)

    def __init__(self, task: BlocksTask, size: int) -> None:
        self.task, self.size = task, size
        self.states = np.zeros(size, STATE)
        self._link_views()
        self._score_step(np.full(size, RESTART))

    def _link_views(self) -> None:
        self.reports = self.states

    def _record(self, width: int) -> np.dtype:
        return STATE

    @property
    def counts(self) -> np.ndarray:
        return self.states["counts"].copy()

    @property
    def areas(self) -> np.ndarray:
        return np.full(self.size, FIELD_SIDE**2)

    def step(self, orders: np.ndarray) -> None:
        restarts = np.flatnonzero(orders == RESTART)
        streams = self.states["stream"][restarts]
        self._state_bytes()[restarts] = 0
        self.states["stream"][restarts] = streams
        share_rows(
            lambda rows: advance(self.states[rows], PIXEL_SIZES, orders[rows], *scratch()), self.size, self.threads
        )
        self._score_step(orders)

    def _score_step(self, orders: np.ndarray) -> None:
        states, zeros = self.states, np.zeros(self.size, np.int64)
        self.masks = states["open_tiers"] > 0
        facts = Facts(
            new_tiers=1 * (states["new_tier"][:, None] == np.arange(1, TIERS + 1)),
            new_important=zeros,
            tiers=states["tiers"],
            important=states["closed"],
            all_important=states["closed"] >= ENOUGH_CLOSED,
            over_maximum=states["over_maximum"] > 0,
            # The step limit is the paper's condition of failure here, so it ends the episode and does not truncate it.
            any_legal=self.masks.any(axis=1) & (states["steps"] < self.task.max_steps),
            area=self.areas,
            footprint=0.0 * zeros,
            density=1.0 + zeros,
        )
        self._apply_verdict(self.task.judge(facts), orders, self.task.max_steps)

    def observations(self) -> np.ndarray:
        states = self.states
        columns = [
            states["counts"] / MOST_OF_A_KIND,
            states["open_tiers"] / TIERS,
            states["profile"] / FIELD,
            self.verdict.score / (2 * np.maximum(self.verdict.threshold, 1e-6)),
            states["closed"] / (2 * ENOUGH_CLOSED),
            states["steps"] / self.task.max_steps,
        ]
        return np.column_stack(columns).clip(0, 1).astype(np.float32)

    def _numeric_info(self) -> dict[str, np.ndarray]:
        states, succeeded = self.states, self.terminated & self.verdict.succeeded
        outcome = np.where(states["steps"], states["new_tier"] + _OVER_MAXIMUM * states["over_maximum"], _START)
        endings = [~self.done, succeeded, states["steps"] >= self.task.max_steps, ~self.masks.any(axis=1), self.done]
        return {
            "outcome": outcome,
            "tier": states["new_tier"].copy(),
            "result": np.argmax(endings, axis=0),
            "is_success": succeeded,
            "score": np.array(self.verdict.score),
            "threshold": np.array(self.verdict.threshold),
            "closed": states["closed"].copy(),
            "pigs": states["pigs"].copy(),
            "action_mask": self.masks.copy(),
        }

    def _empty(self, size: int) -> "LevelBatch":
        return LevelBatch(self.task, size)

    def level(self, index: int) -> Level:
        state = self.states[index]
        # One material for each kind, so that twins match and a level looks planned.
        materials = np.random.default_rng(int(state["seed"])).integers(len(MATERIALS), size=len(BLOCKS))
        bodies = []
        for kind, offset, bottom in state["pieces"][: state["piece_count"]].tolist():
            # The offset is rounded first, so that twins round alike.
            x, y = round(FIELD_CENTRE + round(offset / PIXELS, 5), 5), GROUND + bottom / PIXELS
            if kind == PIG:
                bodies.append(Body("Pig", _PIG_TYPE, "", x, round(y + SIZES["Pig"][_PIG_TYPE][1] / 2, 5)))
            else:
                (name, rotation), y = BLOCKS[kind], y + float(PIXEL_SIZES[kind, 1]) / PIXELS / 2
                bodies.append(Body("Block", name, MATERIALS[materials[kind]], x, round(y, 5), float(rotation)))
        return Level(tuple(bodies), ("BirdRed",) * max(_LEAST_BIRDS, int(state["pigs"]) // 2 + 1))

    def _frame(self, index: int, info: dict[str, Any], **common: Any) -> LevelFrame:
        return LevelFrame(self.level(index), closed=info["closed"], **common)
