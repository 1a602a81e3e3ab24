"""What defines the MDP: the kinds of block and the reward."""

from dataclasses import dataclass
from typing import get_args

import numpy as np
from gymnasium import spaces

from rewards import Reward, TieredReward
from rlss_env._blocks.kernel import FIELD, KINDS, PROFILE
from rlss_env._blocks.level import FIELD_SIDE, SIZES
from rlss_env._mdp import InfoMode, Spaces
from substructures._files import check_at_least, check_choice

PIXELS = FIELD / FIELD_SIDE
_SQUARES = ("SquareHole", "SquareSmall", "SquareTiny")
_RECTANGLES = ("RectFat", "RectTiny", "RectSmall", "RectMedium", "RectBig")
# Each action's type of block and its rotation: the paper's first group, and then its second.
# SquareTiny is a pixel lower than it is wide. On its side it is as high as a plank, and fits a square of that height.
BLOCKS = (
    *((name, 90 * (name == "SquareTiny")) for name in _SQUARES),
    *((name, rotation) for rotation in (0, 90) for name in _RECTANGLES),
)
ACTIONS = (*_SQUARES, *_RECTANGLES, *(f"{name}_upright" for name in _RECTANGLES))
PIXEL_SIZES = np.round(PIXELS * np.array([SIZES["Block"][name][:: -1 if turn else 1] for name, turn in BLOCKS]))
PIXEL_SIZES[: len(_SQUARES), 0] = PIXEL_SIZES[: len(_SQUARES), 1]

ENOUGH_CLOSED = 4
# R_thr is the score of a reference level, with a pig on each floor: a keep of three floors (posts 0.05, roof 0.5)
# between twin towers of two (post 0.05, level post 0.1, roof 0.5). The paper's is a mean over the game's own levels.
REWARD = TieredReward(threshold=2.95, tiers=(0.05, 0.1, 0.2, 0.5), important_bonus=0.0)
PROGRESS = 3


@dataclass(frozen=True, kw_only=True)
class BlocksTask(Spaces):
    """The options that every form of the environment takes. `BlocksEnv` documents them."""

    reward: Reward | None = None
    max_steps: int = 60
    info: InfoMode = "text"

    def __post_init__(self) -> None:
        check_at_least("max_steps", self.max_steps, 1)
        check_choice("info", self.info, get_args(InfoMode))

    @property
    def has_numeric_info(self) -> bool:
        return self.info == "numeric"

    @property
    def judge(self) -> Reward:
        return self.reward or REWARD

    @property
    def action_names(self) -> tuple[str, ...]:
        return ACTIONS

    @property
    def tier_columns(self) -> slice:
        return slice(KINDS, 2 * KINDS)

    def observation_space(self) -> spaces.Space:
        return spaces.Box(0.0, 1.0, (2 * KINDS + PROFILE + PROGRESS,), np.float32)
