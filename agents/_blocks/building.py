"""Building levels with a policy."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from agents._blocks.agent import load_builder
from agents._policies import BATCH_SIZE, Policy, play_out
from rlss_env._blocks import BlocksTask, Level, LevelBatch, LevelFrame
from substructures import InputError
from substructures._files import check_at_least


class Built(NamedTuple):
    """One episode. `result` is `success` or the reason for the failure."""

    level: Level
    result: str
    score: float
    closed: int
    pigs: int
    steps: int
    frames: tuple[LevelFrame, ...]

    @property
    def flaw(self) -> str | None:
        """Why the level is unusable, or None. The paper's success needs no pig, but the game does."""
        if self.result != "success":
            return self.result.replace("_", " ")
        return None if self.pigs else "no pig"


def build(policy: Policy, numbers: Sequence[int], seed: int, attempt: int = 0, record: bool = False) -> list[Built]:
    """Play an episode for each level number. It depends only on that number, the seed and the attempt."""
    check_at_least("The seed", seed, 0)
    batch = LevelBatch(BlocksTask(), len(numbers))
    for index, number in enumerate(numbers):
        # The leading 1 separates these streams from training's. The seed is last, as it may exceed 32 bits.
        batch.seed(index, 1, number + 1, attempt, seed)
    batch.restart(~batch.done)
    frames, steps = play_out(batch, policy, record), batch.reports["steps"]
    return [
        Built(batch.level(i), info["result"], info["score"], info["closed"], info["pigs"], int(steps[i]), frames[i])
        for i, info in enumerate(batch.infos())
    ]


def built_levels(policy: Policy, count: int, seed: int, attempts: int, record: bool = False) -> Iterator[Built]:
    """Yield each level's first attempt without a flaw, or its last attempt if all have one."""
    if count < 0 or attempts < 1:
        raise InputError(f"Cannot build {count} levels in {attempts} attempts each. Give 1 or more of both.")
    for start in range(0, count, BATCH_SIZE):
        left, latest = list(range(start, min(start + BATCH_SIZE, count))), dict[int, Built]()
        for attempt in range(attempts):
            latest.update(zip(left, build(policy, left, seed, attempt, record), strict=True))
            if not (left := [number for number in left if latest[number].flaw]):
                break
        yield from latest.values()


def generate_levels(
    agent: str | Path | Policy = "pretrained",
    count: int = 1,
    *,
    seed: int = 0,
    temperature: float = 1.0,
    attempts: int = 24,
) -> list[Level]:
    """Build Science Birds levels. Each is a successful episode of `BlocksEnv`, and holds at least one pig.

    Args:
        agent: `pretrained`, `random`, `masked-random`, `greedy`, a run's folder, a checkpoint, or a `Policy`.
        count: The number of levels.
        seed: 0 or more. Level i depends only on the agent, the seed and i, and not on `count`.
        temperature: For a trained agent, from 0 to 1000. At 0 it takes its best action. Higher gives more variety.
        attempts: The most episodes to try for each level.

    Raises:
        InputError: An argument is invalid, the agent cannot be loaded, or every attempt at a level failed.
    """
    levels = []
    for number, built in enumerate(built_levels(load_builder(agent, temperature), count, seed, attempts)):
        if built.flaw:
            raise InputError(f"Level {number} was not built in {attempts} attempts ({built.flaw}). Allow more.")
        levels.append(built.level)
    return levels
