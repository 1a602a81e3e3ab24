"""The hooks of the task Fit."""

from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import Any

from agents._evaluation import (
    Comparison,
    Evaluation,
    comparison,
    evaluation_of,
    mean_figure,
    share_figure,
    timed_batches,
)
from agents._fit import FINGERPRINT, Attempt, Fitter, Instance, fit_task_of, load_fitter, peoples_instances, solve
from agents._pipelines.files.saving import check_folder, save_rooms
from agents._pipelines.furnishing import Furnished
from agents._pipelines.options import AgentOptions
from agents._pipelines.playing import FitGame
from agents._pipelines.tasks.orders import Order
from agents._policies import BATCH_SIZE, TrainConfig
from rlss_env._envs import FitDriver
from rlss_env._geometry import footprint_share
from rlss_env._pipelines import JobReport, Output
from rlss_env._posing import TEST_INSTANCES, Grade
from substructures import InputError

_GRADE: Grade = "medium"


def _fitter(agent: str | Path, options: AgentOptions) -> Fitter:
    """At the default temperature, a trained agent takes its best action."""
    return load_fitter(agent, 0.0 if options.temperature == 1 else options.temperature, options.grade or _GRADE)


def _numbers_from(seed: int) -> Iterator[int]:
    return (number % TEST_INSTANCES for number in count(seed))


def _attempts(order: Order, record: bool) -> Iterator[Attempt]:
    fitter = _fitter(order.agent, order.options)
    return (solve(fitter, [number], order.seed, record)[0] for number in _numbers_from(order.seed))


def _furnished(attempt: Attempt) -> tuple[str, Furnished]:
    room, result, share, frames = attempt
    is_in, reason = result == "success", f"only {share:.0%} of its pieces went in"
    return room.outline.id, Furnished(room.outline, room if is_in else None, is_in, 1, reason, frames)


def generate(order: Order) -> JobReport:
    check_folder(order.out, output := Output(order.format, order.seed))
    rooms = map(_furnished, islice(_attempts(order, order.gif), max(order.count, 0)))
    return save_rooms(rooms, order.out, output, order.png, JobReport("room", order.count), order.on_progress)


def _measured(fitter: Fitter, instances: list[Instance], seed: int) -> Evaluation:
    attempts, times = timed_batches(
        len(instances), BATCH_SIZE, lambda rows: solve(fitter, instances[rows.start : rows.stop], seed)
    )
    figures = {
        "success_rate": share_figure([each.result == "success" for each in attempts]),
        "share_placed": mean_figure([each.share_placed for each in attempts]),
        "footprint": mean_figure([footprint_share(each.room) for each in attempts]),
        "ms_per_room": mean_figure(times),
    }
    return evaluation_of(attempts, figures)


def evaluate(order: Order) -> Comparison:
    grade, people = order.options.grade or _GRADE, order.people
    if people and grade != _GRADE:
        raise InputError("--grade is for the test set, and --people takes its place. Leave one of them out.")
    fitters = [(str(name), _fitter(name, order.options)) for name in order.agents]
    instances: list[Instance] = [*peoples_instances(Path(people))] if people else [*range(TEST_INSTANCES)]
    columns = [(name, _measured(fitter, instances[: order.episodes], order.seed)) for name, fitter in fitters]
    return comparison("fit", columns, {"task": "fit"} | ({} if people else {"grade": grade}))


def watch(order: Order) -> tuple[Iterator, None]:
    return (attempt.frames for attempt in _attempts(order, True)), None


def play(order: Order) -> FitGame:
    fitter = _fitter(order.agent, order.options)
    return FitGame(fitter, _numbers_from(order.seed), order.seed, order.out, order.overwrite)


def training(config: TrainConfig, rules: None) -> tuple[Any, str]:
    from agents._training import TallyingVecEnv

    return TallyingVecEnv(FitDriver(fit_task_of(config), config.settings()["envs"], None, config.threads)), FINGERPRINT
