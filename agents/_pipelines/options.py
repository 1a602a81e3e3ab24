"""From a command's options to the task, the rule book, the agents, the rooms and the brief that they select."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import msgspec

from agents._policies import (
    DESIGN,
    Agent,
    built_in_name,
    edition_of_runs,
    is_grammar,
    is_sampler,
    kept_rules,
    load_agent,
    room_types_of,
    runs_among,
)
from rlss_env._formats import DrawnRoom, make_brief, merged, read_brief, read_separate_rooms, skip
from rlss_env._houses import Clutter, Setup
from rlss_env._pipelines import catalog_choice, choose_rule_book, or_newest
from rlss_env._planning import Brief
from substructures import InputError, RuleBook, room_types
from substructures._catalogs import REAL, Category, load_catalog, read_catalog
from substructures._files import file_stems, suggest

if TYPE_CHECKING:
    from rewards import Goal
    from rewards._layouts import Score


@dataclass(frozen=True, kw_only=True)
class AgentOptions:
    """How a job chooses its rule book and loads its agents. The fields are the flags of the same names.

    With neither `room` nor `rules`, a job takes the room type from the run that it is given, or from its input.

    Attributes:
        room: The room type. A job on a file then handles only the rooms of this type.
        rules: A rule book file. The default is the one that the run keeps, or else the built-in one.
        catalog: `real` (our own furniture), `thor`, `full` (which adds boxes to `thor`), or a catalog file of your own.
            The default is `thor` for house JSON and in edition 0, and else `real`.
        edition: The edition of the built-in rule books and pretrained agents. The default is that of the rule book
            file or the run, or 1 for a grammar, PlanIT and `procthor`, or else the newest.
        temperature: Higher gives more variety and less success. At 0 a trained agent takes its best action.
        actions: What one action of a baseline places. A trained agent has its own setting.
        tidiness: A grammar's β. At 1 rooms are as loose as its examples, and the default, 30, is neat.
        grade: How hard the instances of the task Fit are. The default is `medium`.
        goal: What makes a room good, as `rewards.load_goal` takes it. The default is that of the run, or `everyday`.
        score: A Python file whose function `score` is added to the goal's score, or such a function.
        effort: How many episodes the agent of Design searches in each room. The default is 3.
    """

    room: str | None = None
    rules: str | Path | None = None
    catalog: str | Path | None = None
    edition: int | None = None
    temperature: float = 1.0
    actions: Literal["substructure", "object", "pose"] | None = None
    tidiness: float | None = None
    grade: Literal["easy", "medium", "hard"] | None = None
    goal: "str | Path | Goal | None" = None
    score: "Score | str | Path | None" = None
    effort: int | None = None


DEFAULT_OPTIONS = AgentOptions()


def changed(flags: object) -> list[str]:
    """The names of a dataclass's fields that are not at their defaults."""
    return [name for name, value in vars(flags).items() if value != getattr(type(flags), name)]


def names_a_room(options: AgentOptions) -> bool:
    return options.room is not None or options.rules is not None


def rule_book_for(options: AgentOptions, room_type: str | None = None) -> RuleBook:
    """The rule book that the options select, or else the built-in one of `room_type`."""
    room = options.room if names_a_room(options) else room_type
    return choose_rule_book(room, options.rules, options.catalog, options.edition)


def edition_for(options: AgentOptions) -> int:
    return rule_book_for(options).edition if options.rules else or_newest(options.edition)


def with_kept_rules(options: AgentOptions, *runs: str | Path) -> AgentOptions:
    """If the options name no rule book file, use the first that one of these runs keeps, or else their edition."""
    if rules := options.rules or next(filter(None, map(kept_rules, runs)), None):
        return replace(options, rules=rules)
    return options if options.edition is not None else replace(options, edition=edition_of_runs(*runs))


def for_one_room_type(options: AgentOptions, *agents: str | Path) -> AgentOptions:
    """If the options name no room type, use that of the first run among the agents."""
    options, run = with_kept_rules(options, *agents), next(filter(Path.exists, map(Path, agents)), None)
    known = room_types_of(run) if run and not names_a_room(options) else []
    return replace(options, room=known[0]) if len(known) == 1 else options


def setup_for(
    options: AgentOptions, *agents: str | Path, format: str | None = None, clutter: Clutter | None = None
) -> Setup:
    """The catalog is the one that is named, or else the one that an agent brings, or else the default."""
    has_procthor = "procthor" in map(built_in_name, agents)
    brought = [run.catalog for run in runs_among(*agents).values() if run.catalog] + ["thor"] * has_procthor
    catalog = catalog_choice(options.catalog)[0] or next(iter(brought), "")
    setup = Setup(edition_for(options), catalog, format=format, clutter=clutter)
    if has_procthor and setup.catalog == REAL:
        raise InputError("procthor has only AI2-THOR's models, and the catalog is real. Pass --catalog thor.")
    return setup


def agent_for(options: AgentOptions, setup: Setup, agent: str | Path, room_type: str | None = None) -> Agent:
    """Load `agent`. If `room_type` is not the rule book's, use its built-in rule book, and `pretrained` for a run."""
    book = rule_book_for(options, room_type)
    if room_type not in (None, book.room_type) and options.room is None:
        book = rule_book_for(replace(options, rules=None, edition=book.edition), room_type)
        if Path(agent).exists() and not (is_grammar(agent) or _designs(agent)):
            agent, setup = "pretrained", setup_for(options, format=setup.format)
    return load_agent(
        book,
        agent,
        temperature=options.temperature,
        tidiness=options.tidiness,
        actions=options.actions,
        catalog=setup.catalog,
        goal=options.goal,
        score=options.score,
        effort=options.effort,
    )


def _designs(agent: str | Path) -> bool:
    return any(run.config.task == DESIGN for run in runs_among(agent).values())


def _is_trained(agent: str | Path) -> bool:
    return built_in_name(agent) == "pretrained" or (Path(agent).exists() and _steps(agent))


def _steps(agent: str | Path) -> bool:
    return not is_sampler(agent)


# The options that only some agents take: how to tell those agents, and what to call them.
_TAKEN_BY = {
    "temperature": (_is_trained, "a trained agent"),
    "actions": (_steps, "a trained agent, random, masked-random or greedy"),
    "tidiness": (is_grammar, "a grammar"),
}


def check_agents_take(options: AgentOptions, agents: Collection[str | Path]) -> None:
    """Refuse an option that none of the agents takes."""
    for name, (takes, who) in _TAKEN_BY.items():
        if name in changed(options) and not any(callable(agent) or takes(agent) for agent in agents):
            raise InputError(f"--{name} is only for {who}. Leave it out, or choose such an --agent.")


def chosen_rooms(path: Path, options: AgentOptions, notes: list[str] | None = None) -> list[tuple[DrawnRoom, str]]:
    """The rooms of a rooms file that the options select, each with the stem of its output file."""
    own = rule_book_for(options).room_type if names_a_room(options) else None
    wanted = None if options.room is None else own
    rooms = read_separate_rooms(path, own, notes)
    stems = file_stems([each.room.outline.id for each in rooms])
    chosen = [pair for pair in zip(rooms, stems, strict=True) if wanted in (None, pair[0].room.outline.room_type)]
    if not chosen:
        found = ", ".join(sorted({each.room.outline.room_type for each in rooms}))
        raise InputError(f"{path} holds no {wanted}, only: {found}. Change or leave out --room.")
    known = room_types(edition=edition_for(options))
    errors = [
        InputError(
            f"{path}: room {outline.id!r} has the unknown type {outline.room_type!r}. "
            f"{suggest(outline.room_type, known)} Or give its --rules, select one type with --room, "
            "or pass --whole, which leaves such a room empty."
        )
        for outline in (each.room.outline for each, _ in chosen)
        if outline.room_type not in (own, *known)
    ]
    if len(errors) == len(chosen):
        raise errors[0]
    skip(errors, notes)
    return [pair for pair in chosen if pair[0].room.outline.room_type in (own, *known)]


def categories_for(options: AgentOptions) -> dict[str, Category]:
    """The categories that a user may name: the edition's, and those of their rule book or catalog file."""
    edition, file = edition_for(options), catalog_choice(options.catalog)[1]
    own = rule_book_for(options).catalog if names_a_room(options) else read_catalog(file, edition) if file else {}
    return load_catalog("full", None, edition).categories | own


def brief_for(
    options: AgentOptions,
    require: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    brief: Brief | str | Path | None = None,
    density: str | None = None,
) -> Brief:
    """Merge the wishes given as arguments into the brief. They may name the user's own categories."""
    categories = categories_for(options)
    wishes = make_brief(require=require or (), exclude=exclude or (), categories=categories)
    if brief is not None:
        wishes = merged(brief if isinstance(brief, Brief) else read_brief(brief, categories=categories), wishes)
    return msgspec.structs.replace(wishes, density=make_brief(density=density).density if density else wishes.density)
