"""An agent: a policy together with the task that it plays, found by name or by path."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from agents._grammar import read_grammar
from agents._policies.baselines import BASELINES
from agents._policies.checkpoint import Checkpoint, check_rule_book, read_checkpoint, task_of
from agents._policies.episodes import play
from agents._policies.likeness_bonus import LikenessBonus
from agents._policies.network import NetworkPolicy, checked_network
from agents._policies.policy import Policy
from rlss_env._kernel import Start
from rlss_env._mdp import ActionMode, Episode, Key, Task, rule_book
from rlss_env._scene import Outline
from substructures import InputError, RuleBook
from substructures._catalogs import Split
from substructures._files import canonical, suggest

if TYPE_CHECKING:
    from rlss_env._planning import Preparer

PRETRAINED = Path(__file__).parents[1] / "pretrained"
NAMES = ("pretrained", *BASELINES, "procthor", "grammar")


class Agent(Protocol):
    """Whatever furnishes rooms of one type."""

    @property
    def rules(self) -> RuleBook: ...

    def play(self, outlines: Sequence[Outline], keys: Sequence[Key], record: bool = False) -> list[Episode]: ...


@dataclass(frozen=True)
class Player:
    task: Task
    policy: Policy

    @property
    def rules(self) -> RuleBook:
        return self.task.rules

    @cached_property
    def preparer(self) -> "Preparer":
        from rlss_env._planning import Preparer

        return Preparer(self.task)

    def play(self, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        return play(self.task, self.policy, outlines, keys, record)


def load_agent(
    room: str | RuleBook,
    agent: str | Path | Policy = "pretrained",
    *,
    temperature: float = 1.0,
    tidiness: float | None = None,
    actions: ActionMode | None = None,
    catalog: str | None = None,
    split: Split | None = None,
) -> Agent:
    """`agent` is `pretrained`, a baseline's name, a run's folder, a checkpoint, a grammar, or a policy of your own.

    A trained agent brings its own `actions` and `catalog`. For the others the defaults are the environment's,
    and `procthor` has no use for either. `tidiness` is a grammar's β.
    """
    rules = rule_book(room)
    name = canonical(agent).replace("_", "-") if isinstance(agent, str) else None
    if not callable(agent) and is_grammar(agent):
        from agents._grammar import load_sampler

        return load_sampler(rules, None if name == "grammar" else Path(agent), tidiness, catalog or "thor", split)
    if tidiness is not None:
        raise InputError("Only a grammar has a tidiness. Pass --agent grammar, or leave --tidiness out.")
    if name == "procthor":
        if split not in (None, "train"):
            raise InputError(f"The baseline procthor has the train split's assets only, and not those of {split}.")
        from agents._procthor import ProcthorSampler

        return ProcthorSampler(rules)
    if name in BASELINES:
        agent = BASELINES[name]
    if callable(agent):
        return Player(Task(rules, actions=actions or "substructure", catalog=catalog or "thor", split=split), agent)
    path = _pretrained(rules) if name == "pretrained" else Path(agent)
    if not path.exists():
        raise InputError(f"{agent}: no such run, checkpoint or built-in agent. {suggest(str(agent), NAMES)}")
    checkpoint = read_checkpoint(path)
    check_rule_book(checkpoint, rules, agent)
    if actions not in (None, checkpoint.config.actions):
        raise InputError(f"{agent} was trained with {checkpoint.config.actions} actions. Leave --actions out.")
    task = task_of(checkpoint.config, rules, catalog, split)
    return Player(task, _network(checkpoint, task, temperature, path))


def is_grammar(agent: str | Path) -> bool:
    return canonical(str(agent)) == "grammar" or Path(agent).suffix.lower() == ".json"


def room_types_of(path: Path) -> list[str]:
    """Those that a run, a checkpoint or a grammar file furnishes."""
    return list(read_grammar(path).rooms) if is_grammar(path) else [read_checkpoint(path).config.room]


def as_player(agent: Agent) -> Player:
    if not isinstance(agent, Player):
        raise InputError(
            "A grammar or procthor furnishes an empty room in one go. It takes no wishes (--require, --exclude, "
            "--brief) and no given objects, and cannot play. Leave those out, or use another --agent."
        )
    return agent


def _pretrained(rules: RuleBook) -> Path:
    for path in PRETRAINED.glob("*.safetensors"):
        if path.stem == rules.room_type:
            return path
    raise InputError(f"No pretrained agent furnishes {rules.room_type!r}. Train one, or pass --agent greedy.")


def _network(checkpoint: Checkpoint, task: Task, temperature: float, path: Path) -> NetworkPolicy:
    space = task.observation_space(LikenessBonus(task.rules, checkpoint.config.likeness).columns)
    return checked_network(checkpoint, task.rules, temperature, space, len(task.book.actions), path)
