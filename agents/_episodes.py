"""Playing episodes with a policy."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from agents._policy import Policy, situation_in
from rlss_env._envs.batch import RoomBatch
from rlss_env._envs.task import Task
from rlss_env._kernel.layout import RESTART, ROOM, WAIT
from rlss_env._kernel.starts import Start
from rlss_env._scene.types import Frame, Outline, Room

BATCH_SIZE = 128
_SPARE_MEMORY: list[np.ndarray] = []
# Whole numbers from which alone an episode's chance follows.
Key = tuple[int, ...]


class Episode(NamedTuple):
    """`result` is `success` or the reason for the failure. `completed` counts the pieces in tier 3."""

    room: Room
    result: str
    score: float
    completed: int
    has_essentials: bool
    walkable: bool = True
    frames: tuple[Frame, ...] = ()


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
    orders = np.full(batch.size, RESTART)
    frames: list[list[Frame]] = [[] for _ in outlines]
    while True:
        if record:
            moved = np.flatnonzero(orders != WAIT).tolist()
            for index, frame in zip(moved, batch.frames(moved, orders), strict=True):
                frames[index].append(frame)
        if batch.done.all():
            break
        orders = np.where(batch.done, WAIT, batch.checked(policy(situation_in(batch))))
        batch.step(orders)
    return [
        Episode(
            room=batch.room(index),
            result=info["result"],
            score=info["score"],
            completed=int(report["tiers"][-1]),
            has_essentials=bool(report["all_important"]),
            walkable=bool(report["walkable"]),
            frames=tuple(frames[index]),
        )
        for index, (info, report) in enumerate(zip(batch.infos(), batch.reports, strict=True))
    ]
