"""The task Fit, for the commands."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from agents._evaluation import Evaluation, mean_figure, share_figure, timed_batches
from agents._fit import Attempt, Fitter, Instance, load_fitter, peoples_instances, solve
from agents._pipelines.furnishing import Furnished
from agents._pipelines.options import AgentOptions
from agents._policies import BATCH_SIZE
from rlss_env._geometry import footprint_share
from rlss_env._posing import TEST_INSTANCES


def fitter_for(agent: str | Path, options: AgentOptions) -> Fitter:
    """At the default temperature, a trained agent takes its best action."""
    return load_fitter(agent, 0.0 if options.temperature == 1 else options.temperature, options.grade or "medium")


def numbers_from(seed: int) -> Iterator[int]:
    return (number % TEST_INSTANCES for number in count(seed))


def attempts_of(agent: str | Path, options: AgentOptions, seed: int, record: bool) -> Iterator[Attempt]:
    fitter = fitter_for(agent, options)
    return (solve(fitter, [number], seed, record)[0] for number in numbers_from(seed))


def fitted_rooms(
    agent: str | Path, options: AgentOptions, most: int, seed: int, record: bool
) -> Iterator[tuple[str, Furnished]]:
    for _, (room, result, share, frames) in zip(range(most), attempts_of(agent, options, seed, record), strict=False):
        is_in = result == "success"
        yield (
            room.outline.id,
            Furnished(
                room.outline, room if is_in else None, is_in, 1, f"only {share:.0%} of its pieces went in", frames
            ),
        )


def instances_for(people: str | Path | None, episodes: int | None) -> list[Instance]:
    every: list[Instance] = [*range(TEST_INSTANCES)] if people is None else [*peoples_instances(Path(people))]
    return every[:episodes]


def evaluate_fitter(fitter: Fitter, instances: list[Instance], seed: int) -> Evaluation:
    attempts, times = timed_batches(
        len(instances), BATCH_SIZE, lambda rows: solve(fitter, instances[rows.start : rows.stop], seed)
    )
    figures = {
        "success_rate": share_figure([each.result == "success" for each in attempts]),
        "share_placed": mean_figure([each.share_placed for each in attempts]),
        "footprint": mean_figure([footprint_share(each.room) for each in attempts]),
        "ms_per_room": mean_figure(times),
    }
    return Evaluation(len(attempts), figures, dict(Counter(each.result for each in attempts).most_common()))
