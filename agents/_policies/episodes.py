"""Playing episodes with a policy."""

import hashlib
from collections import Counter
from collections.abc import Sequence

from agents._policies.policy import Policy, play_out
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key, RoomBatch, Task
from rlss_env._posing import batch_for
from rlss_env._scene import Outline
from substructures._files import check_at_least

BATCH_SIZE = 128


def play(
    task: Task, policy: Policy, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool = False
) -> list[Episode]:
    """One episode in each outline. With `record`, each keeps its frames."""
    episodes = []
    for start in range(0, len(outlines), BATCH_SIZE):
        part = slice(start, start + BATCH_SIZE)
        batch = batch_for(task, len(outlines[part]))
        episodes += _play_batch(batch, policy, outlines[part], keys[part], record)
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
    """Seed each room by its id, so that its result depends neither on its place in a file nor on the other rooms."""
    check_at_least("The seed", seed, 0)
    seen: Counter[str] = Counter()
    keys: list[Key] = []
    for outline in outlines:
        digest = hashlib.sha256(outline.id.encode(errors="replace")).digest()
        keys.append((seed, int.from_bytes(digest[:8]), seen[outline.id]))
        seen[outline.id] += 1
    return keys
