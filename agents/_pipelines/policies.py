"""Loading the network of any task's trained agent."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from agents._blocks import FINGERPRINT as BLOCKS_FINGERPRINT, PRETRAINED as BUILDER
from agents._fit import FINGERPRINT as FIT_FINGERPRINT, PRETRAINED as FITTER, fit_task_of
from agents._policies import (
    DESIGN,
    DESIGN_EDITION,
    DESIGN_FINGERPRINT,
    DESIGNER,
    NAVIGATION,
    TASKS,
    Checkpoint,
    TrainConfig,
    TrainedPolicy,
    check_network,
    check_rule_book,
    check_task,
    pretrained_for_room,
    read_checkpoint,
    space_seen,
    task_of,
    trained_rules,
)
from rlss_env._blocks import BlocksTask
from rlss_env._design import DesignTask
from rlss_env._mdp import Spaces
from substructures import InputError, load_rule_book, room_types
from substructures._catalogs import CATALOGS
from substructures._files import canonical, check_choice, suggest

if TYPE_CHECKING:
    from agents._training import Network

# For each task that has no rule book: its shipped agent, its fingerprint, and the spaces that a run's settings give.
_BOOKLESS: dict[str, tuple[Path, str, Callable[[TrainConfig], Spaces]]] = {
    DESIGN: (DESIGNER, DESIGN_FINGERPRINT, lambda _: DesignTask()),
    "fit": (FITTER, FIT_FINGERPRINT, fit_task_of),
    "blocks": (BUILDER, BLOCKS_FINGERPRINT, lambda _: BlocksTask()),
}
_SHIPPED = {"pretrained": DESIGNER} | {name: path for name, (path, _, _) in _BOOKLESS.items()}


def load_policy(
    agent: str | Path = DESIGN,
    *,
    edition: int | None = None,
    catalog: str | None = None,
    network: "Network | None" = None,
) -> TrainedPolicy:
    """Return a trained network, which gives logits and values and is a `Policy`. Only your own needs torch.

    Args:
        agent: A shipped agent: `design`, `fit`, `blocks`, or a room type for its per-room agent. Or the path of a
            run's folder or a checkpoint.
        edition: With a room type: 0, which is the default, or 1.
        catalog: With a room type: `thor`, `full` or `real`. The default is `thor` in edition 0, and else `real`.
        network: For a run that was trained with a network of your own: the function that `train` was given.

    Raises:
        InputError: A name is unknown, a file is damaged, or `network` is missing or is not the run's.
    """
    checkpoint = read_checkpoint(path := _path_of(agent, edition, catalog))
    check_network(checkpoint, network is not None, agent)
    task = _task_of(checkpoint, path, catalog and canonical(catalog))
    if network is not None:
        from agents._training import with_own_network

        checkpoint = with_own_network(checkpoint, network, space_seen(checkpoint, task), len(task.action_names), path)
    return TrainedPolicy(checkpoint, task, path)


def _steers_a_robot(agent: object) -> InputError:
    return InputError(f"{agent} steers a robot, and remembers its way. Load it with `agents.load_navigator`.")


def _path_of(agent: str | Path, edition: int | None, catalog: str | None) -> Path:
    name, rooms = canonical(agent) if isinstance(agent, str) else None, room_types(edition=DESIGN_EDITION - 1)
    if name in rooms:
        if (rules := load_rule_book(name, edition=edition or 0)).edition >= DESIGN_EDITION:
            raise InputError(f"Edition {edition} has one agent for all room types. Load `design`, or give edition=1.")
        if catalog is not None:
            check_choice("catalog", catalog := canonical(catalog), CATALOGS)
        return pretrained_for_room(rules, catalog)
    if name in NAVIGATION:
        raise _steers_a_robot(agent)
    if not (path := _SHIPPED.get(name or "", Path(agent))).exists():
        raise InputError(
            f"{agent}: no such run, checkpoint or shipped policy. {suggest(str(agent), [*_SHIPPED, *rooms])}"
        )
    if edition is not None or catalog is not None:
        raise InputError(f"`edition` and `catalog` choose among a room type's agents. Leave them out for {agent}.")
    return path


def _task_of(checkpoint: Checkpoint, path: Path, catalog: str | None) -> Spaces:
    config = checkpoint.config
    if TASKS[config.task].has_one_book:
        if (rules := trained_rules(checkpoint, path)) is None:
            raise InputError(f"{path} was trained on a rule book that its run keeps. Name the run's folder.")
        check_rule_book(checkpoint, rules, path)
        return task_of(config, rules, catalog)
    if TASKS[config.task].network == "recurrent":
        raise _steers_a_robot(path)
    _, fingerprint, spaces_of = _BOOKLESS[config.task]
    check_task(checkpoint, config.task, path, fingerprint)
    return spaces_of(config)
