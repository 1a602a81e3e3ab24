"""What a command asks of a task, and how it finds the hook that does it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from agents._pipelines.furnishing import ATTEMPTS
from agents._pipelines.options import DEFAULT_OPTIONS, AgentOptions, changed, check_agents_take, names_a_room
from agents._policies import DEFAULT_TASK, TASKS, refuse_foreign, runs_among
from rlss_env._formats import Format
from rlss_env._houses import Clutter
from rlss_env._pipelines import OnProgress
from rlss_env._planning import Brief
from substructures import InputError


@dataclass(frozen=True)
class Order:
    """The arguments of `generate_files`, `compare`, `watch` or `play`, with the defaults that they share."""

    agents: Sequence[str | Path] = ()
    options: AgentOptions = DEFAULT_OPTIONS
    seed: int = 0
    out: Path = Path()
    count: int = 1
    brief: Brief | str | Path | None = None
    require: Sequence[str] | None = None
    exclude: Sequence[str] | None = None
    density: str | None = None
    attempts: int = ATTEMPTS
    format: Format = "thor"
    png: bool = False
    gif: bool = False
    on_progress: OnProgress = None
    houses: Sequence[str | Path] | None = None
    rooms: str | Path | None = None
    people: str | Path | None = None
    episodes: int | None = None
    overwrite: bool = False
    task: str = DEFAULT_TASK
    clutter: Clutter | None = None

    @property
    def agent(self) -> str | Path:
        return self.agents[0]


def hook(task: str, name: str) -> Callable[..., Any]:
    if not (function := getattr(import_module(f"{__package__}.{TASKS[task].hooks or task}"), name, None)):
        raise InputError(f"The task {task} has no {name}. Choose another --task or --agent.")
    return function


def carry_out(name: str, task: str | None, order: Order) -> Any:
    """Call a task's hook. If neither the task nor a room type is given, the first run among the agents decides."""
    if task is None:
        runs = {} if names_a_room(order.options) else runs_among(*order.agents)
        task = next((run.config.task for run in runs.values()), DEFAULT_TASK)
    refuse_foreign(task, [*changed(order), *changed(order.options)], evaluates=name == "evaluate")
    check_agents_take(order.options, order.agents)
    return hook(task, name)(replace(order, task=task))
