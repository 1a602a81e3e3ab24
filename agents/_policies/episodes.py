"""Playing episodes with a policy."""

import hashlib
from collections import Counter
from collections.abc import Sequence

import numpy as np

from agents._policies.policy import Policy, play_out
from rlss_env._kernel import ROOM, Start
from rlss_env._mdp import Episode, Key, RoomBatch, Task
from rlss_env._scene import Outline
from substructures import InputError

BATCH_SIZE = 128
_SPARE_MEMORY: list[np.ndarray] = []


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


def room_keys(outlines: Sequence[Outline], seed: int) -> list[Key]:
    """By id, so that a room comes out the same wherever it stands in a file, and whatever else is in it."""
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give 0 or more.")
    seen: Counter[str] = Counter()
    keys: list[Key] = []
    for outline in outlines:
        digest = hashlib.sha256(outline.id.encode(errors="replace")).digest()
        keys.append((seed, int.from_bytes(digest[:8]), seen[outline.id]))
        seen[outline.id] += 1
    return keys
