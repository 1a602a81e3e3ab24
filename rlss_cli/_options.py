"""Options that several commands take."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from cyclopts import Parameter, validators

if TYPE_CHECKING:
    from agents import Agent
    from substructures import RuleBook

Seed = Annotated[
    int, Parameter(help="The same seed gives the same bytes.", validator=validators.Number(gte=0))
]
Count = Annotated[int, Parameter(validator=validators.Number(gte=1))]
Attempts = Annotated[Count, Parameter(help="Episodes to try in a room before giving up.")]
Png = Annotated[bool, Parameter(help="Also draw each room.")]
Gif = Annotated[bool, Parameter(help="Also animate each episode.")]
Out = Annotated[Path, Parameter(help="The folder to write to.")]
AgentName = Annotated[
    str,
    Parameter(
        help="`pretrained`, a run's folder, a checkpoint, `random`, `masked-random`, `greedy` or `procthor`."
    ),
]


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class RoomOptions:
    """
    Attributes:
        room: The room type: `bedroom`, `living_room`, `office`, `kitchen` or `bathroom`.
        rules: A rule book to use in place of the built-in one.
    """

    room: str | None = None
    rules: Path | None = None

    @property
    def is_given(self) -> bool:
        return self.room is not None or self.rules is not None

    def rule_book(self, room_type: str | None = None) -> "RuleBook":
        from substructures import InputError, load_rule_book, read_rule_book, room_types
        from substructures._files import canonical

        if self.rules is not None:
            book = read_rule_book(self.rules)
            if self.room is not None and canonical(self.room) != book.room_type:
                raise InputError(f"{self.rules} is for {book.room_type}, not {self.room}. Leave --room out.")
            return book
        name = self.room if self.room is not None else room_type
        if name is None:
            raise InputError(f"Say which room with --room: {', '.join(room_types())}.")
        return load_rule_book(name)


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class AgentOptions(RoomOptions):
    """
    Attributes:
        temperature: Higher gives more variety and less success. At 0 a trained agent takes its best action.
        actions: What one action of a baseline places. A trained agent has its own.
        catalog: `full` also places what AI2-THOR has no model of.
    """

    temperature: float = 1.0
    actions: Literal["substructure", "object"] | None = None
    catalog: Literal["thor", "full"] | None = None

    def load(self, agent: str, room_type: str | None = None) -> "Agent":
        from agents import load_agent

        book = self.rule_book(room_type)
        return load_agent(
            book, agent, temperature=self.temperature, actions=self.actions, catalog=self.catalog
        )


NO_OPTIONS = AgentOptions()
