"""Playing episodes with a policy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents._policy import Policy, play_out
from rlss_env._envs.batch import RoomBatch
from rlss_env._envs.task import Task
from rlss_env._kernel.layout import ROOM
from rlss_env._kernel.starts import Start
from rlss_env._scene.types import Frame, Outline, Room

BATCH_SIZE = 128
# The result of a sampler whose constraints are soft, where it broke one.
INVALID = "invalid"
_SPARE_MEMORY: list[np.ndarray] = []
# Whole numbers from which alone an episode's chance follows.
Key = tuple[int, ...]


class Episode(NamedTuple):
    """`result` is `success` or the reason for the failure. `completed` counts the pieces in tier 3.

    With `is_sample` the room is a draw from a distribution, which trying again for a higher score would bend.
    """

    room: Room
    result: str
    score: float
    completed: int
    has_essentials: bool
    walkable: bool = True
    frames: tuple[Frame, ...] = ()
    is_sample: bool = False

    @property
    def may_be_kept(self) -> bool:
        return self.has_essentials and self.result != INVALID

    @property
    def is_last_attempt(self) -> bool:
        return self.result == "success" or not self.walkable or (self.is_sample and self.may_be_kept)


def play(
    task: Task, policy: Policy, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool = False
) -> list[Episode]:
    """One episode in each outline. With `record`, each keeps its frames."""
    episodes = []
    # Taken out while it is in use, as a policy may play episodes of its own, and so may another thread.
    memory = _SPARE_MEMORY.pop() if _SPARE_MEMORY else np.zeros(BATCH_SIZE, ROOM)
    for start in range(0, len(outlines), BATCH_SIZE):
        part = slice(start, start + BATCH_SIZE)
        batch = RoomBatch(task, len(outlines[part]), memory)
        episodes += _play_batch(batch, policy, outlines[part], keys[part], record)
    _SPARE_MEMORY.append(memory)
    return episodes


def _play_batch(
    batch: RoomBatch, policy: Policy, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool
) -> list[Episode]:
    for index, key in enumerate(keys):
        batch.seed(index, *key)
    batch.restart_in(dict(enumerate(outlines)))
    frames = play_out(batch, policy, record)
    return [
        Episode(
            room=batch.room(index),
            result=info["result"],
            score=info["score"],
            completed=int(report["tiers"][-1]),
            has_essentials=bool(report["all_important"]),
            walkable=bool(report["walkable"]),
            frames=frames[index],
        )
        for index, (info, report) in enumerate(zip(batch.infos(), batch.reports, strict=True))
    ]
