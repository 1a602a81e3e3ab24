"""An agent: a policy together with the task that it plays, found by name or by path."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from agents._grammar import read_grammar
from agents._planit import is_planit, read_header
from agents._policies.baselines import BASELINES
from agents._policies.checkpoint import (
    Checkpoint,
    built_in_rules,
    check_rule_book,
    check_task,
    fingerprint,
    kept_rules,
    read_checkpoint,
    task_of,
    trained_rules,
)
from agents._policies.network import checked_network
from agents._policies.player import Player, Stepper
from agents._policies.policy import Policy
from agents._policies.tasks import DESIGN, DESIGN_EDITION, EVERY, LAST_SAMPLED_EDITION
from agents._policies.trained import TrainedPolicy, checkpoint_of, space_seen
from rlss_env._mdp import ActionMode, Episode, Key, Task, rule_book
from rlss_env._scene import Outline
from substructures import InputError, RuleBook, read_rule_book, room_types
from substructures._catalogs import Split, default_catalog
from substructures._files import canonical, suggest

if TYPE_CHECKING:
    from rewards import Goal
    from rewards._layouts import Score

PRETRAINED = Path(__file__).parents[1] / "pretrained"
DESIGNER = PRETRAINED / "design.safetensors"
NAMES = ("pretrained", *BASELINES, "procthor", "grammar", "planit")
_NO_TIDINESS = "Only a grammar has a tidiness. Pass --agent grammar, or leave --tidiness out."


class Agent(Protocol):
    """Anything that furnishes rooms of one type. Get one from `load_agent`, and pass it to `furnish` or `generate`."""

    @property
    def rules(self) -> RuleBook:
        """The rule book of the room type that the agent furnishes."""

    def play(self, outlines: Sequence[Outline], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        """Play one episode in each of the `outlines`, and return each one's room, result and score.

        `keys` has a tuple of integers for each outline, which seeds its episode. `record` keeps a frame of each step.
        """


def load_agent(
    room: str | RuleBook,
    agent: str | Path | Policy = "pretrained",
    *,
    temperature: float = 1.0,
    tidiness: float | None = None,
    actions: ActionMode | None = None,
    catalog: str | None = None,
    split: Split | None = None,
    edition: int | None = None,
    goal: "str | Path | Goal | None" = None,
    score: "Score | str | Path | None" = None,
    effort: int | None = None,
) -> Agent:
    """Return an agent that furnishes rooms of one type, for `furnish`, `generate` or `evaluate`.

    Args:
        room: A room type, or a rule book. Given a room type, a run or a checkpoint finds its own rule book.
        agent: `pretrained`, `random`, `masked-random`, `greedy`, `procthor`, `grammar` or `planit`. Or the path of
            a run's folder, a checkpoint, a grammar or a PlanIT model. Or a `Policy`: your own, or one from
            `load_policy`. `pretrained` is the agent of Design from edition 2 on, and for a rule book of your own.
        temperature: For a trained agent, from 0 to 1000. At 0 it takes its best action. Higher gives more variety.
        tidiness: For a grammar, its β. At 1 rooms are as loose as its examples, and the default, 30, is neat.
        actions: `substructure` (the default), `object` or `pose`. A trained agent has its own, and `procthor` has none.
        catalog: `thor`, `full` or `real`. The default is the one that a run was trained with. For other agents it is
            `thor` in edition 0, and `real` in later ones.
        split: Use only the assets of `train`, `val` or `test`. The default is all assets.
        edition: The edition of the built-in rule book and the pretrained agent. The default is that of the rule
            book, run or checkpoint that is given, or else 0, or 2 with any of the next three.
        goal: What makes a room good, as `rewards.load_goal` takes it. The default is that of the run, or `everyday`.
            With a goal, a score or an effort, a baseline or a `Policy` plays the task Design.
        score: A function of `rewards.Layouts` that is added to the goal's score, or a Python file that defines one.
        effort: How many episodes the agent of Design searches in each room, from 1 to 1,024. The default is 3.

    Raises:
        InputError: A name is unknown, a file is damaged, an option does not apply to this agent, or the agent
            was trained on another rule book.
    """
    name, steering = built_in_name(agent), {"goal": goal, "score": score, "effort": effort}
    steered = [key for key, value in steering.items() if value is not None]
    run = next(iter(runs_among(agent).values()), None)  # type: ignore[arg-type]
    if run and run.config.task == DESIGN and isinstance(room, str) and (kept := kept_rules(str(agent))):
        room = own if (own := read_rule_book(kept)).room_type == canonical(room) else room
    if steered or (run and run.config.task == DESIGN) or (name == "pretrained" and _is_designed(room, edition)):
        from agents._policies.designer import load_designer

        rules = rule_book(room, DESIGN_EDITION if edition is None and isinstance(room, str) else edition)
        _check_designing(agent, run, rules, steered, actions, tidiness)
        source = DESIGNER if name == "pretrained" else BASELINES.get(name or "", agent)
        return load_designer(rules, source, temperature, catalog, split, goal, score, effort)
    if not callable(agent) and is_grammar(agent):
        from agents._grammar import load_sampler

        file = None if name == "grammar" else Path(agent)
        return load_sampler(rule_book(room, edition), file, tidiness, catalog, split)
    if tidiness is not None:
        raise InputError(_NO_TIDINESS)
    if not callable(agent) and is_planit(agent):
        from agents._planit import load_planit

        rules = rule_book(room, LAST_SAMPLED_EDITION if edition is None and isinstance(room, str) else edition)
        return load_planit(rules, None if name == "planit" else Path(agent), catalog, split)
    if name == "procthor":
        if split not in (None, "train"):
            raise InputError(f"The baseline procthor has the train split's assets only, and not those of {split}.")
        from agents._procthor import ProcthorSampler

        return ProcthorSampler(rule_book(room, edition))
    if name in BASELINES:
        agent = BASELINES[name]
    if callable(agent) and not run:
        task = Task(room, actions=actions or "substructure", catalog=catalog or "", split=split, edition=edition)
        return Stepper(task, agent)
    path = pretrained_for_room(rule_book(room, edition), catalog) if name == "pretrained" else Path(str(agent))
    if not (run or path.exists()):
        raise no_such_agent(agent)
    checkpoint = run or read_checkpoint(path)
    if isinstance(room, str) and canonical(room) == checkpoint.config.room and edition in (None, checkpoint.edition):
        room, edition = trained_rules(checkpoint, path) or room, checkpoint.edition
    rules = rule_book(room, edition)
    check_rule_book(checkpoint, rules, agent)
    if actions not in (None, checkpoint.config.actions):
        raise InputError(f"{agent} was trained with {checkpoint.config.actions} actions. Leave --actions out.")
    task = task_of(checkpoint.config, rules, catalog, split)
    space = space_seen(checkpoint, task)
    return Stepper(task, checked_network(checkpoint, rules, temperature, space, len(task.action_names), path))


def _is_designed(room: str | RuleBook, edition: int | None) -> bool:
    """Whether no agent of the earlier editions was trained on this rule book."""
    rules = rule_book(room, edition)
    built_in = built_in_rules(rules.room_type, rules.edition)
    return rules.edition >= DESIGN_EDITION or built_in is None or fingerprint(built_in) != fingerprint(rules)


def check_design_edition(rules: RuleBook, what: str, cause: str = "--edition") -> None:
    if rules.edition < DESIGN_EDITION and rules == built_in_rules(rules.room_type, rules.edition):
        raise InputError(f"{what} needs edition {DESIGN_EDITION} or later, not {rules.edition}. Leave {cause} out.")


def _check_designing(
    agent: str | Path | Policy,
    run: Checkpoint | None,
    rules: RuleBook,
    steered: Sequence[str],
    actions: str | None,
    tidiness: float | None,
) -> None:
    flag = f"--{steered[0]}" if steered else "This agent"
    if (run and run.config.task != DESIGN) or (not callable(agent) and is_sampler(agent)):
        raise InputError(f"{agent} does not play the task design, so it takes no {flag}. Leave one of them out.")
    if not (callable(agent) or built_in_name(agent) in NAMES or Path(agent).exists()):
        raise no_such_agent(agent)
    check_design_edition(rules, flag)
    if tidiness is not None:
        raise InputError(_NO_TIDINESS)
    if actions not in (None, "substructure"):
        raise InputError("The agent of Design places substructures, and chooses their places. Leave --actions out.")


def no_such_agent(agent: object, names: Iterable[str] = NAMES) -> InputError:
    return InputError(f"{agent}: no such run, checkpoint or built-in agent. {suggest(str(agent), names)}")


def built_in_name(agent: object) -> str | None:
    """Text in the spelling of `NAMES`, and None for a path or a policy."""
    return canonical(agent).replace("_", "-") if isinstance(agent, str) else None


def is_grammar(agent: str | Path) -> bool:
    return canonical(str(agent)) == "grammar" or Path(agent).suffix.lower() == ".json"


def is_sampler(agent: str | Path) -> bool:
    """Whether it furnishes a room in its own way, and steps no environment with a policy."""
    return is_grammar(agent) or is_planit(agent) or built_in_name(agent) == "procthor"


def room_types_of(path: Path) -> list[str]:
    """The room types that a run, a checkpoint, a grammar or a PlanIT model furnishes."""
    if is_planit(path):
        return list(read_header(path).room_types)
    if is_grammar(path):
        return list(read_grammar(path).rooms)
    trained = read_checkpoint(path)
    return list(room_types(edition=trained.edition)) if trained.config.room == EVERY else [trained.config.room]


def runs_among(*agents: str | Path) -> dict[str, Checkpoint]:
    """The checkpoint of each of these agents that has one."""
    runs = {}
    for agent in agents:
        if loaded := checkpoint_of(agent):
            runs[str(agent)] = loaded
        elif not callable(agent) and built_in_name(agent) not in NAMES and not is_grammar(agent):
            # If the file is missing or damaged, loading the agent will say so.
            with suppress(InputError):
                runs[str(agent)] = read_checkpoint(Path(agent))
    return runs


def edition_of_runs(*agents: str | Path) -> int | None:
    """The edition that these agents need, if any does."""
    sampled = (LAST_SAMPLED_EDITION for agent in agents if not callable(agent) and is_sampler(agent))
    return next(iter([*(run.edition for run in runs_among(*agents).values()), *sampled]), None)


def checkpoint_for(
    task: str, fingerprint: str, agent: str | Path | TrainedPolicy, shipped: Path, rivals: Iterable[str]
) -> Checkpoint:
    """The checkpoint of a task that has no rule book. `rivals` are the names that its other agents have."""
    path = shipped if built_in_name(agent) == "pretrained" else Path(agent)
    if not ((loaded := checkpoint_of(agent)) or path.exists()):
        remedy = suggest(str(agent), ("pretrained", *rivals))
        raise InputError(f"{agent}: no such run, checkpoint or built-in agent for {task}. {remedy}")
    check_task(checkpoint := loaded or read_checkpoint(path), task, agent, fingerprint)
    return checkpoint


def takes_given_pieces(agent: Agent) -> bool:
    """A `Player` does. So does PlanIT, as it has a task and a preparer, and plays from a `Start`."""
    return hasattr(type(agent), "preparer")


def as_player(agent: Agent) -> Player:
    if not takes_given_pieces(agent):
        raise InputError(
            "A grammar or procthor furnishes an empty room in one go. It takes no wishes (--require, --exclude, "
            "--brief) and no given objects, and cannot play. Leave those out, or use another --agent."
        )
    return cast(Player, agent)


def pretrained_agents(edition: int) -> dict[str, Path]:
    """The checkpoints that ship for an edition, by name: `ROOM` for `thor`, and `ROOM.CATALOG` for the others."""
    if edition >= DESIGN_EDITION:
        return {DESIGN: DESIGNER}
    return {path.stem: path for path in sorted((PRETRAINED / f"v{edition}").glob("*.safetensors"))}


def pretrained_for_room(rules: RuleBook, catalog: str | None) -> Path:
    """The agent that was trained with the catalog, or else the one for `thor`."""
    shipped, catalog = pretrained_agents(rules.edition), catalog or default_catalog(rules.edition)
    return shipped.get(f"{rules.room_type}.{catalog}") or shipped[rules.room_type]
