"""The options of the task Fit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, get_args

import numpy as np
from gymnasium import spaces

from rewards import Reward, TieredReward
from rlss_env._kernel import POSE_FEATURES, PackedBook
from rlss_env._mdp import GRID_SHAPE, InfoMode, ObservationMode, Spaces
from rlss_env._posing.compiled.fitting import FIT_FEATURES
from rlss_env._posing.compiled.records import MOST_ITEMS, POSES_AN_ITEM
from rlss_env._posing.fit.instances import GRADES, Grade, Rooms, fit_book, sampled_rooms
from substructures._files import check_at_least, check_choice


@dataclass(frozen=True, eq=False, kw_only=True)
class FitTask(Spaces):
    """`FitEnv` documents the options."""

    grade: Grade = "medium"
    split: Literal["train", "test"] = "train"
    observation: ObservationMode = "grid"
    reward: Reward | None = None
    max_steps: int = 30
    info: InfoMode = "numeric"

    def __post_init__(self) -> None:
        check_choice("grade", self.grade, GRADES)
        check_choice("split", self.split, ("train", "test"))
        check_choice("observation", self.observation, get_args(ObservationMode))
        check_choice("info", self.info, get_args(InfoMode))
        check_at_least("max_steps", self.max_steps, 1)

    @property
    def book(self) -> PackedBook:
        return fit_book()

    @property
    def rooms(self) -> Rooms:
        return sampled_rooms(self.split == "test")

    @cached_property
    def judge(self) -> Reward:
        """The kernel reports the number of pieces as the density, so the threshold is the score of them all."""
        return self.reward or TieredReward(0.1, too_much_footprint=1.0)

    @property
    def has_numeric_info(self) -> bool:
        return self.info == "numeric"

    @cached_property
    def action_names(self) -> Sequence[str]:
        return tuple(f"piece_{item}/{pose}" for item in range(MOST_ITEMS) for pose in range(POSES_AN_ITEM))

    @property
    def tier_columns(self) -> None:
        return None

    def observation_space(self) -> spaces.Space:
        shapes = {"candidates": (len(self.action_names), len(POSE_FEATURES)), "vector": (len(FIT_FEATURES),)}
        grid: dict[str, spaces.Space] = (
            {"grid": spaces.Box(0, 255, GRID_SHAPE, np.uint8)} if self.observation == "grid" else {}
        )
        return spaces.Dict({**{key: spaces.Box(0.0, 1.0, shape, np.float32) for key, shape in shapes.items()}, **grid})
