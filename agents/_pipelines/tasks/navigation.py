"""The hooks of the tasks PointNav and ObjectNav."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Any

from agents._evaluation import Comparison, Evaluation, comparison, evaluation_of, mean_figure, share_figure
from agents._navigation import FINGERPRINT, Journey, Pilot, journeys, pilot_for
from agents._pipelines.tasks.orders import Order
from agents._policies import TrainConfig
from rlss_env._envs import NavigationDriver
from rlss_env._navigation import FIXED_EPISODES, NavigationTask
from rlss_env._pipelines import JobReport, notify
from substructures._files import InputError, check_not_inputs

# Without `--houses`, so many of the test split are generated.
_HOUSES_TO_EVALUATE, _HOUSES_TO_SHOW = 100, 10
# The side of the pictures that an agent gets, and how many robots are stepped together.
_SIDE, _ROWS = 64, 100


def _task(order: Order, generated: int) -> NavigationTask:
    """A single whole number that is no path is a count."""
    houses: Any = list(order.houses or ()) or generated
    if order.houses and len(houses) == 1 and (text := str(houses[0])).isdecimal() and not Path(text).exists():
        houses = int(text)
    return NavigationTask(seeks_objects=order.task == "objectnav", houses=houses, split="test", size=(_SIDE, _SIDE))


def _with_sensors(task: NavigationTask, pilot: Pilot) -> NavigationTask:
    """It shares the houses, which are then read only once."""
    own = replace(task, sensors=pilot.sensors)
    vars(own).update(town=task.town, tables=task.tables)
    return own


def _pilot(order: Order, agent: str | Path) -> Pilot:
    return pilot_for(order.task, agent, order.options.temperature, order.seed)


def _measured(task: NavigationTask, pilot: Pilot, episodes: int) -> Evaluation:
    played = list(journeys(_with_sensors(task, pilot), pilot, range(episodes), min(_ROWS, episodes)))
    figures = {
        "success_rate": share_figure([each.result == "success" for each in played]),
        "spl": mean_figure([each.spl for each in played], highest=1.0),
        "steps": mean_figure([each.steps for each in played]),
    }
    return evaluation_of(played, figures)


def evaluate(order: Order) -> Comparison:
    if not 1 <= (episodes := FIXED_EPISODES if order.episodes is None else order.episodes) <= FIXED_EPISODES:
        raise InputError(f"--episodes is {episodes:,}, and the test set has {FIXED_EPISODES:,}. Give 1 to that many.")
    pilots = [(str(name), _pilot(order, name)) for name in order.agents or ["pretrained"]]
    task = _task(order, _HOUSES_TO_EVALUATE)
    columns = [(name, _measured(task, pilot, episodes)) for name, pilot in pilots]
    settings = {"task": order.task, "houses": len(set(task.tables.worlds["house"].tolist()))}
    return comparison(order.task, columns, settings, unit="episodes")


def _shown(order: Order) -> Iterator[Journey]:
    pilot, numbers = _pilot(order, order.agent), (number % FIXED_EPISODES for number in count(order.seed))
    return journeys(_with_sensors(_task(order, _HOUSES_TO_SHOW), pilot), pilot, numbers, 1, record=True)


def watch(order: Order) -> tuple[Iterator, Callable]:
    from rlss_env._navigation import draw_journey

    return (journey.frames for journey in _shown(order)), draw_journey


def generate(order: Order) -> JobReport:
    """An episode is a GIF, and with `png` also a picture of its end."""
    from rlss_env._drawing import save_gif, save_png
    from rlss_env._navigation import draw_journey

    report = JobReport("episode", order.count)
    for journey in islice(_shown(order), max(order.count, 0)):
        path = order.out / f"{order.task}-{journey.number:03}.gif"
        check_not_inputs([path, path.with_suffix(".png")])
        save_gif(journey.frames, path, draw_journey)
        if order.png:
            save_png(draw_journey(journey.frames), path.with_suffix(".png"))
        report.done, report.written = report.done + 1, report.written + 1
        notify(order.on_progress, report)
    return report


def training(config: TrainConfig, rules: None) -> tuple[Any, str]:
    from agents._training import TallyingVecEnv

    sensors = ("scan",) * (config.sensors == "scan")
    task = NavigationTask(seeks_objects=config.task == "objectnav", houses=config.houses, sensors=sensors)
    return TallyingVecEnv(NavigationDriver(task, config.settings()["envs"], None, config.threads)), FINGERPRINT
