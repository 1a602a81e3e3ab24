"""From a command's options to the task, the rule book, the agents, the rooms and the brief that they select."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import msgspec

from agents._planit import is_planit
from agents._policies import Agent, edition_of_runs, is_grammar, kept_rules, load_agent, read_checkpoint, room_types_of
from rlss_env._formats import make_brief, merged, read_brief, read_partial_rooms
from rlss_env._pipelines import catalog_choice, choose_rule_book, or_newest
from rlss_env._planning import Brief
from rlss_env._scene import Room
from substructures import InputError, RuleBook, room_types
from substructures._catalogs import default_catalog, load_catalog
from substructures._files import convert, file_stems, suggest
from substructures._rules import catalog_of

TaskChoice = Literal["furniture", "blocks", "fit"] | None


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
            file or the run, or else the newest.
        temperature: Higher gives more variety and less success. At 0 a trained agent takes its best action.
        actions: What one action of a baseline places. A trained agent has its own setting.
        tidiness: A grammar's β. At 1 rooms are as loose as its examples, and the default, 30, is neat.
        grade: How hard the instances of the task Fit are. The default is `medium`.
    """

    room: str | None = None
    rules: str | Path | None = None
    catalog: str | Path | None = None
    edition: int | None = None
    temperature: float = 1.0
    actions: Literal["substructure", "object", "pose"] | None = None
    tidiness: float | None = None
    grade: Literal["easy", "medium", "hard"] | None = None


DEFAULT_OPTIONS = AgentOptions()


def names_a_room(options: AgentOptions) -> bool:
    return options.room is not None or options.rules is not None


def rule_book_for(options: AgentOptions, room_type: str | None = None) -> RuleBook:
    """The rule book that the options select, or else the built-in one of `room_type`."""
    room = options.room if names_a_room(options) else room_type
    return choose_rule_book(room, options.rules, options.catalog, options.edition)


def edition_for(options: AgentOptions) -> int:
    return rule_book_for(options).edition if options.rules else or_newest(options.edition)


def named_rule_book(options: AgentOptions) -> RuleBook | None:
    return rule_book_for(options) if names_a_room(options) else None


def with_kept_rules(options: AgentOptions, *runs: str | Path) -> AgentOptions:
    """If the options name no rule book file, use the first that one of these runs keeps, or else their edition."""
    if rules := options.rules or next(filter(None, map(kept_rules, runs)), None):
        return replace(options, rules=rules)
    return options if options.edition is not None else replace(options, edition=edition_of_runs(*runs))


def for_one_room_type(options: AgentOptions, *agents: str | Path) -> AgentOptions:
    """If the options name no room type, use that of the first run among the agents."""
    options, run = with_kept_rules(options, *agents), _first_run(agents)
    known = room_types_of(run) if run and not names_a_room(options) else []
    return replace(options, room=known[0]) if len(known) == 1 else options


def _first_run(agents: Sequence[str | Path]) -> Path | None:
    return next(filter(Path.exists, map(Path, agents)), None)


def agent_for(
    options: AgentOptions, agent: str | Path, room_type: str | None = None, format: str | None = None
) -> Agent:
    """Load `agent`. If `room_type` is not the rule book's, use its built-in rule book, and `pretrained` for a run.

    `format` is that of the output, which decides the default catalog. A run keeps its own.
    """
    book = rule_book_for(with_kept_rules(options, agent), room_type)
    if room_type not in (None, book.room_type) and options.room is None:
        book = rule_book_for(replace(options, rules=None, edition=book.edition), room_type)
        agent = "pretrained" if Path(agent).exists() and not is_grammar(agent) else agent
    catalog, _ = catalog_choice(options.catalog)
    if catalog is None and (is_grammar(agent) or is_planit(agent) or not Path(agent).exists()):
        catalog = default_catalog(book.edition, format)
    return load_agent(
        book,
        agent,
        temperature=options.temperature,
        tidiness=options.tidiness,
        actions=options.actions,
        catalog=catalog,
    )


def task_for(task: TaskChoice, options: AgentOptions, *agents: str | Path, **furniture_only: object) -> TaskChoice:
    """If neither the task nor a room type is given, the first run among the agents decides.

    Any other task than `furniture` refuses the options for furniture.
    """
    task = convert(task, TaskChoice, "task")  # type: ignore[arg-type]
    if task is None and not names_a_room(options) and (run := _first_run(agents)):
        # The file may be a grammar. If it is damaged, loading it will say so.
        with suppress(InputError):
            task = read_checkpoint(run).config.task
    if task in ("blocks", "fit"):
        refuse_for(task, **furniture_only, **vars(options) | {"temperature": None, "grade": None})
    if options.grade and task != "fit":
        raise InputError("--grade is for the task fit. Pass --task fit, or leave it out.")
    return task or "furniture"


def refuse_for(task: str, **furniture_only: object) -> None:
    for name, value in furniture_only.items():
        if value is not None:
            raise InputError(f"--{name} is for furniture, and the task is {task}. Leave it out.")


def chosen_rooms(path: Path, options: AgentOptions, notes: list[str] | None = None) -> list[tuple[Room, str]]:
    """The rooms of a rooms file that the options select, each with the stem of its output file."""
    own = rule_book_for(options).room_type if names_a_room(options) else None
    wanted = None if options.room is None else own
    rooms = read_partial_rooms(path, room_type=own, notes=notes)
    stems = file_stems([room.outline.id for room in rooms])
    chosen = [pair for pair in zip(rooms, stems, strict=True) if wanted in (None, pair[0].outline.room_type)]
    if not chosen:
        found = ", ".join(sorted({room.outline.room_type for room in rooms}))
        raise InputError(f"{path} holds no {wanted}, only: {found}. Change or leave out --room.")
    known = room_types(edition=edition_for(options))
    for outline in (room.outline for room, _ in chosen):
        if outline.room_type not in (own, *known):
            raise InputError(
                f"{path}: room {outline.id!r} has the unknown type {outline.room_type!r}. "
                f"{suggest(outline.room_type, known)} Or give its --rules, select one type with --room, "
                "or pass --whole, which leaves such a room empty."
            )
    return chosen


def brief_for(
    options: AgentOptions,
    require: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    brief: Brief | str | Path | None = None,
    density: str | None = None,
) -> Brief:
    """Merge the wishes given as arguments into the brief. They may name the rule book's own categories."""
    rules = named_rule_book(options)
    categories = (catalog_of(rules, "full") if rules else load_catalog("full", None, edition_for(options))).categories
    wishes = make_brief(require=require or (), exclude=exclude or (), categories=categories)
    if brief is not None:
        wishes = merged(brief if isinstance(brief, Brief) else read_brief(brief, categories=categories), wishes)
    return msgspec.structs.replace(wishes, density=make_brief(density=density).density if density else wishes.density)
