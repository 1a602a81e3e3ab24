"""Options that several commands take."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Self

from cyclopts import Parameter, validators

if TYPE_CHECKING:
    from agents import Agent
    from substructures import RuleBook

Seed = Annotated[int, Parameter(help="The same seed gives the same bytes.", validator=validators.Number(gte=0))]
Count = Annotated[int, Parameter(validator=validators.Number(gte=1))]
Attempts = Annotated[Count, Parameter(help="Episodes to try in a room before giving up.")]
Png = Annotated[bool, Parameter(help="Also draw each room.")]
Gif = Annotated[bool, Parameter(help="Also animate each episode.")]
Out = Annotated[Path, Parameter(help="The folder to write to.")]
AgentName = Annotated[
    str,
    Parameter(
        help="`pretrained` (PPO), a run's folder, a checkpoint, `grammar`, a grammar file, "
        "`random`, `masked-random`, `greedy` or `procthor`."
    ),
]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class RoomOptions:
    """
    Attributes:
        room: The room type: `bedroom`, `living_room`, `office`, `kitchen` or `bathroom`.
        rules: A rule book to use in place of the built-in one.
        catalog: `full` also places what AI2-THOR has no model of. Or a file of your own categories.
    """

    room: str | None = None
    rules: Path | None = None
    catalog: str | None = None

    @property
    def is_given(self) -> bool:
        return self.room is not None or self.rules is not None

    def following(self, *runs: str | Path) -> Self:
        """Without `--rules`, the rule book is the first that one of these runs keeps."""
        from agents._training import kept_rules

        return replace(self, rules=self.rules or next(filter(None, map(kept_rules, runs)), None))

    def for_agents(self, *agents: str) -> Self:
        """For a command about one room type, which the first run among the agents knows if no option does."""
        from agents._policies import room_types_of

        options = self.following(*agents)
        run = next((Path(name) for name in agents if Path(name).exists()), None)
        known = room_types_of(run) if run and not options.is_given else []
        return replace(options, room=known[0]) if len(known) == 1 else options

    def rule_book(self, room_type: str | None = None) -> "RuleBook":
        from agents._policies import catalog_choice
        from substructures import InputError, load_rule_book, read_rule_book, room_types
        from substructures._files import canonical

        _, own = catalog_choice(self.catalog)
        if self.rules is not None:
            book = read_rule_book(self.rules, own)
            if self.room is not None and canonical(self.room) != book.room_type:
                raise InputError(f"{self.rules} is for {book.room_type}, not {self.room}. Leave --room out.")
            return book
        name = self.room if self.room is not None else room_type
        if name is None:
            raise InputError(f"Say which room with --room: {', '.join(room_types())}.")
        return load_rule_book(name, own)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class AgentOptions(RoomOptions):
    """
    Attributes:
        temperature: Higher gives more variety and less success. At 0 a trained agent takes its best action.
        actions: What one action of a baseline places. A trained agent has its own.
        tidiness: The grammar's β. At 1 rooms are as loose as its examples, and the default, 30, is neat.
    """

    temperature: float = 1.0
    actions: Literal["substructure", "object"] | None = None
    tidiness: float | None = None

    def load(self, agent: str, room_type: str | None = None) -> "Agent":
        """A `room_type` other than the rule book's has its built-in one, and no use for a run's agent."""
        from agents._policies import catalog_choice, is_grammar, load_agent

        book = self.following(agent).rule_book(room_type)
        if room_type not in (None, book.room_type) and self.room is None:
            book = replace(self, rules=None).rule_book(room_type)
            agent = "pretrained" if Path(agent).exists() and not is_grammar(agent) else agent
        catalog, _ = catalog_choice(self.catalog)
        return load_agent(
            book, agent, temperature=self.temperature, tidiness=self.tidiness, actions=self.actions, catalog=catalog
        )


NO_OPTIONS = AgentOptions()
