"""The table of tasks. A new task is a row here, and a module of hooks with its name in `agents/_pipelines/tasks`."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from substructures._files import InputError, suggest


class TaskRow(NamedTuple):
    """What is known of a task without loading it.

    Attributes:
        takes: The flags and training settings that apply to it. One that is in no row applies to every task.
        training: Its defaults for settings of training.
        steps: How long each algorithm trains by default. It has no other algorithms.
        has_poses: Whether its agent always chooses among candidate poses.
        has_one_book: Whether a run belongs to the rule book of one room type.
        rooms: The room type and the catalog that it trains on by default.
        for_dqn: The defaults in which DQN differs from `training`.
        hooks: The name of its module of hooks, if that is not its own.
        evaluation_takes: Further flags, which apply only to its evaluation.
        network: Its kind of network. The `usual` one is dense or scores poses, as the settings say.
        edition: The edition of all its runs, if they do not choose one.
    """

    takes: set[str]
    training: Mapping[str, float]
    steps: Mapping[str, int] = {"ppo": 700_000, "dqn": 500_000}
    has_poses: bool = False
    has_one_book: bool = False
    rooms: Mapping[str, str] = {"room": "bedroom", "catalog": "thor"}
    for_dqn: Mapping[str, float] = {}
    hooks: str = ""
    evaluation_takes: tuple[str, ...] = ()
    network: Literal["usual", "design", "recurrent"] = "usual"
    edition: int = 0


DEFAULT_TASK, DESIGN = "furniture", "design"
# In place of a room type, a catalog or a goal: Design trains on all of them.
EVERY = "all"
# Design has rule books from the first of these editions on. The grammars, PlanIT and `procthor` end with the second.
DESIGN_EDITION, LAST_SAMPLED_EDITION = 2, 1
TASKS = {
    "furniture": TaskRow(
        {"room", "rules", "edition", "catalog", "actions", "tidiness", "likeness", "policy", "attempts", "format"}
        | {"require", "exclude", "brief", "density", "clutter", "rooms", "people", "goal", "score", "effort"},
        {"discount": 0.98, "entropy": 0.02},
        has_one_book=True,
        evaluation_takes=("houses",),
    ),
    # A lower discount favours closed structures over filler blocks. More entropy keeps more kinds of post in use.
    "blocks": TaskRow({"attempts"}, {"discount": 0.95, "entropy": 0.06}),
    "fit": TaskRow(
        {"grade", "policy", "format", "people"},
        {"discount": 0.99, "entropy": 0.01},
        steps={"ppo": 1_500_000, "dqn": 500_000},
        has_poses=True,
    ),
    # A piece mostly lowers the terms, so with a discount the agent would put off the large ones.
    "design": TaskRow(
        {"room", "rules", "catalog", "goal", "score", "effort", "start", "attempts", "format"}
        | {"require", "exclude", "brief", "density", "clutter", "rooms", "people"},
        {"discount": 1.0, "entropy": 0.015, "gae_lambda": 0.85, "learning_rate": 1e-3},
        steps={"ppo": 1_000_000, "dqn": 500_000},
        has_poses=True,
        rooms={"room": EVERY, "catalog": EVERY},
        # With no discount, the errors in DQN's values add up over an episode, and it unlearns success.
        for_dqn={"discount": 0.9, "target_update_interval": 512},
        network="design",
        edition=DESIGN_EDITION,
    ),
    **{
        name: TaskRow(
            {"houses", "sensors", "imitation"},
            {"discount": 0.99, "entropy": 0.01, "learning_rate": 3e-3},
            steps={"ppo": steps},
            hooks="navigation",
            network="recurrent",
        )
        for name, steps in (("pointnav", 4_000_000), ("objectnav", 10_000_000))
    },
}
NAVIGATION = tuple(name for name, row in TASKS.items() if row.hooks == "navigation")


def row_of(task: str) -> TaskRow:
    if not isinstance(task, str) or task not in TASKS:
        raise InputError(f"The task {str(task)[:60]!r} is unknown. {suggest(str(task), TASKS)}")
    return TASKS[task]


def foreign_to(task: str) -> set[str]:
    """The flags and settings that only other tasks take."""
    return {name for row in TASKS.values() for name in row.takes} - row_of(task).takes


def refuse_foreign(task: str, given: Iterable[str], prefix: str = "--", evaluates: bool = False) -> None:
    foreign = foreign_to(task)
    for name in (name for name in given if name in foreign):
        owners = [other for other, row in TASKS.items() if name in (*row.takes, *row.evaluation_takes * evaluates)]
        if task not in owners:
            raise InputError(f"{prefix}{name} is for {' and '.join(owners)}, and the task is {task}. Leave it out.")
