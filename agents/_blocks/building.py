"""Building levels with a policy."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from agents._blocks.agent import load_builder
from agents._policies import Policy, play_out
from rlss_env._blocks import BlocksTask, Level, LevelBatch, LevelFrame
from substructures import InputError

BATCH_SIZE = 128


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
        """Why it is no level to hand out. The paper's success needs no pig, but the game does."""
        if self.result != "success":
            return self.result.replace("_", " ")
        return None if self.pigs else "no pig"


def build(policy: Policy, numbers: Sequence[int], seed: int, attempt: int = 0, record: bool = False) -> list[Built]:
    """An episode for each number, which depends on that, the seed and the attempt alone."""
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give 0 or more.")
    batch = LevelBatch(BlocksTask(), len(numbers))
    for index, number in enumerate(numbers):
        # The seed is last, as it may take more than one word. The first keeps these apart from training's streams.
        batch.seed(index, 1, number + 1, attempt, seed)
    batch.restart(~batch.done)
    frames, steps = play_out(batch, policy, record), batch.reports["steps"]
    return [
        Built(batch.level(i), info["result"], info["score"], info["closed"], info["pigs"], int(steps[i]), frames[i])
        for i, info in enumerate(batch.infos())
    ]


def built_levels(policy: Policy, count: int, seed: int, attempts: int, record: bool = False) -> Iterator[Built]:
    """For each level in turn its first attempt without a flaw, or else its last."""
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
    """Successful levels, with at least one pig each. Level i depends on the agent, the seed and i alone."""
    levels = []
    for number, built in enumerate(built_levels(load_builder(agent, temperature), count, seed, attempts)):
        if built.flaw:
            raise InputError(f"Level {number} was not built in {attempts} attempts ({built.flaw}). Allow more.")
        levels.append(built.level)
    return levels
