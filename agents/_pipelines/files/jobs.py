"""The jobs behind `rlss generate` and `rlss furnish`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from agents._pipelines.belongings.meanings import check_names, doubts_about, meant_by, note_on, obstacle_to
from agents._pipelines.belongings.placing import delivered
from agents._pipelines.differences import check_count
from agents._pipelines.files.saving import check_folder, lived_in, save_houses, save_rooms
from agents._pipelines.files.series import Series
from agents._pipelines.furnishing import ATTEMPTS, AgentFor, Furnished, Request, furnish_requests, requests_for
from agents._pipelines.libraries import borrowing
from agents._pipelines.options import (
    DEFAULT_OPTIONS,
    AgentOptions,
    agent_for,
    brief_for,
    categories_for,
    changed,
    check_agents_take,
    chosen_rooms,
    names_a_room,
    rule_book_for,
    setup_for,
    with_kept_rules,
)
from agents._pipelines.refurnishing.choosing import means_all, names_in, unknown_name
from agents._pipelines.refurnishing.remarks import on_lacks
from agents._pipelines.tasks.orders import Order, carry_out
from agents._policies import BATCH_SIZE, DEFAULT_TASK, Agent, Player, as_player, is_grammar, refuse_foreign
from rlss_env._formats import (
    Format,
    PlanOptions,
    holds_a_plan,
    holds_houses,
    notes_on_errors,
    skip,
    stored_houses,
    writer_of,
)
from rlss_env._home import household_of
from rlss_env._houses import Clutter, Setup
from rlss_env._pipelines import (
    JobReport,
    OnProgress,
    check_destination,
    check_stems,
    checked_types,
    guarded,
    notify,
    output_for,
    pass_on,
    stems_of,
)
from rlss_env._planning import Brief, Density, check_objects, for_home, names_room
from rlss_env._scene import NO_TYPE
from substructures import InputError, newest_edition, room_types
from substructures._files import canonical


@guarded
def generate_files(
    out: str | Path,
    count: int = 1,
    *,
    agent: str | Path = "pretrained",
    options: AgentOptions = DEFAULT_OPTIONS,
    task: str | None = None,
    brief: Brief | str | Path | None = None,
    require: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    density: Density | None = None,
    seed: int = 0,
    attempts: int = ATTEMPTS,
    format: Format = "thor",
    png: bool = False,
    gif: bool = False,
    on_progress: OnProgress = None,
    houses: Sequence[str | Path] | None = None,
    clutter: Clutter | None = None,
) -> JobReport:
    """Furnish sampled rooms, or build levels of blocks, and write a file for each, as `rlss generate` does.

    Args:
        out: The folder. It gets a file `<room type>-<number>` or `level-<number>` for each.
        count: How many rooms or levels.
        agent: A built-in agent's name, or the path of a run, a checkpoint or a grammar. See `load_agent`.
        options: The room type, the rule book and the agent's settings.
        task: `blocks` builds Science Birds levels, and `fit` plays instances of Fit's test set from number `seed` on.
            `pointnav` and `objectnav` write a GIF of each test episode from that number on.
            The default is the run's task, or else `furniture`.
        brief: What each room must meet, as a `Brief` or a TOML file.
        require: Pieces that must be there, such as `["desk", "armchair:2"]`. They add to the brief.
        exclude: Pieces that must not be there. They add to the brief.
        density: `sparse`, `normal` or `full`. It overrides the brief's density.
        seed: The same seed gives the same bytes.
        attempts: How many episodes to try in a room or level before giving up.
        format: `thor` (house JSON for AI2-THOR), `scene`, `glb`, `mjcf` (for MuJoCo), `usd` or `html` (a viewer).
        png: Also draw each room or level.
        gif: Also animate each episode.
        on_progress: Called with the report after each room or level.
        houses: The files or folders in which a robot drives. The default is 10 generated houses.
        clutter: Add small things: `low`, `normal` or `high`. By default a single room gets none.

    Returns:
        What was written. A room or level that fails is counted and explained there, and raises nothing.

    Raises:
        InputError: An argument or a file is invalid, or a file cannot be written.
    """
    writer_of(format)
    wishes = brief, require, exclude, density
    order = Order([agent], options, seed, Path(out), count, *wishes, attempts, format, png, gif, on_progress, houses)
    return carry_out("generate", task, replace(order, clutter=clutter))


@guarded
def furnish_files(
    source: str | Path,
    out: str | Path,
    *,
    agent: str | Path = "pretrained",
    options: AgentOptions = DEFAULT_OPTIONS,
    brief: Brief | str | Path | None = None,
    require: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    density: Density | None = None,
    keep: Sequence[str] | None = None,
    seed: int = 0,
    attempts: int = ATTEMPTS,
    format: Format = "thor",
    png: bool = False,
    gif: bool = False,
    overwrite: bool = False,
    whole: bool = False,
    types: Mapping[str, str] | None = None,
    only_wishes: bool | None = None,
    library: str | Path | None = None,
    free: Sequence[str] | None = None,
    household: str | None = None,
    join_storeys: bool = False,
    clutter: Clutter | None = None,
    count: int = 1,
    on_progress: OnProgress = None,
) -> JobReport:
    """Furnish a rooms file or a plan file, or replace the objects of stored houses, as `rlss furnish` does.

    Args:
        source: A rooms file, a RoomPlan scan, a `.sh3d`, an `.ifc` or a `.dxf`. Or houses in a file, a folder,
            a `.jsonl` or a `.jsonl.gz`.
        out: The folder to write to. Houses may also go to a `.jsonl` or a `.jsonl.gz`.
        agent: A built-in agent's name, or the path of a run, a checkpoint or a grammar. See `load_agent`.
        options: The room type or the room id to select, the rule book and the agent's settings.
        brief: What each room or house must meet, as a `Brief` or a TOML file.
        require: Pieces that must be there, such as `["desk", "armchair:2"]`. They add to the brief.
        exclude: Pieces that must not be there. They add to the brief.
        density: `sparse`, `normal` or `full`. It overrides the brief's density.
        keep: Objects of a house or a plan that stay, by kind or id, such as `["bed", "sofa-1"]` or `["all"]`.
        seed: The same seed gives the same bytes.
        attempts: How many episodes to try in a room before giving up.
        format: `thor` (house JSON for AI2-THOR), `scene`, `glb`, `mjcf` (for MuJoCo), `usd` or `html` (a viewer).
        png: Also draw each room or house.
        gif: Also animate each episode. This needs a rooms file.
        overwrite: Replace a stream that exists.
        whole: Join the rooms of a rooms file into one house for each `home`. A plan file is whole without it.
        types: Room types by room id, which correct those of a plan file or of a whole home.
        only_wishes: Add what the wishes ask for and nothing else, and keep every other object and id. By default
            that is done if `keep` is `["all"]` and there are wishes.
        library: Furnished rooms whose layouts to borrow.
        free: What is fixed or built in stays too, unless it is named here, such as `["kitchen"]` or `["all"]`.
        household: Who lives there, such as `2 adults, 1 baby, 2 who work at home`. It sets the beds, seats and desks.
            With it, a rooms file is `whole`.
        join_storeys: Make one house of the storeys of a plan file that stairs join. It implies `whole`.
        clutter: `low`, `normal` or `high`. By default houses get `normal`, and single rooms no small things.
        count: How many alternatives of each, up to 12. Their names end in `-1`, `-2` and so on, and the sheet
            `alternatives.pdf` compares them.
        on_progress: Called with the report after each room or house, and whenever it gets a message.

    Returns:
        What was written. A room that fails or a house that cannot be read is counted and explained there.

    Raises:
        InputError: An argument or a file is invalid, `out` would replace an input, or a file cannot be written.
    """
    source, out, options, report = Path(source), Path(out), with_kept_rules(options, agent), JobReport("room")
    refuse_foreign(DEFAULT_TASK, changed(options))
    check_count(count)
    series = Series(out, count, options.goal)
    (options, room_id), keep, free = _with_room_id(options), names_in(keep, "keep"), names_in(free, "free")
    # With a rule book of the user's, an agent's file leaves the other room types to the pretrained agents.
    is_helped = options.rules and not options.room and Path(agent).exists() and not is_grammar(agent)
    check_agents_take(options, [agent, "pretrained"] if is_helped else [agent])
    output, borrow = output_for(format, seed, options.catalog), _borrower(library)
    options = replace(options, catalog=options.catalog or "real") if library else options
    brief = brief_for(options, require, exclude, brief, density)
    if brief.room_type and not names_a_room(options):
        notify(
            on_progress, report, f"The brief is for the room type {brief.room_type}, so other rooms are passed over."
        )
        options = replace(options, room=brief.room_type)
    setup = setup_for(options, agent, format=format, clutter=clutter)
    is_plan, notes = holds_a_plan(source), list[str]()
    is_rooms_file = not (is_plan or holds_houses(source))
    for flag in (flag for flag, names in (("--keep", keep), ("--free", free)) if names and is_rooms_file):
        raise InputError(f"{flag} is for houses. The objects of {source}, a rooms file, always stay.")
    people = None if household is None else household_of(household)
    whole = whole or (is_rooms_file and (people is not None or join_storeys))
    if join_storeys and not (is_rooms_file or is_plan or source.is_dir()):
        raise InputError(f"--join-storeys is for plan files, and {source} holds houses already. Leave it out.")
    if whole or not is_rooms_file:
        from agents._pipelines.refurnishing.homes import furnished_homes, refurnished
        from agents._pipelines.refurnishing.houses import adds_only
        from agents._pipelines.refurnishing.work import Refurnishing

        is_home, report.kind = whole or is_plan, "house"
        if brief.edges and not (is_home or room_id or names_a_room(options)):
            raise InputError(
                "The brief has relations. Say with --room which rooms of the houses they are for, "
                "or put them under a room, as in [rooms.bedroom]."
            )
        if gif:
            raise InputError(f"--gif animates single rooms, and {source} holds houses. Use --png.")
        check_destination(out, overwrite, format)
        kept = None if means_all(keep) else keep
        is_adding = adds_only(only_wishes, kept, brief)
        idle = {"attempts": attempts != ATTEMPTS, "temperature": options.temperature != 1, "library": library}
        idle |= {"household": household, "clutter": clutter}
        for flag in (
            flag for flag, value in (idle | {"density": density not in (None, "normal")}).items() if value and is_adding
        ):
            raise InputError(
                f"--{flag} is for furnishing rooms, and only the wishes are to be added. "
                "Leave it out, or pass --keep all --no-only-wishes."
            )
        kept = None if is_adding or is_rooms_file else kept
        by_type = _agents_by_type(options, setup, agent, borrow, is_home)
        job = Refurnishing(by_type, seed, attempts, brief, kept, setup, is_home, is_adding, free, room_id, people)
        job = job._replace(alternatives=count)
        own = [rule_book_for(options).room_type] if options.rules else []
        types = checked_types(types, [*setup.room_types, *own])
        known = categories_for(options)
        houses = (
            furnished_homes(source, job, types, notes, known, join_storeys)
            if is_home
            else refurnished(
                stored_houses(source, plans=PlanOptions(types=types, notes=notes, join_storeys=join_storeys)),
                job,
                known,
            )
        )
        quietly = PlanOptions(is_home, types, join_storeys=join_storeys)

        def stems() -> Iterator[str]:
            return series.stems(stems_of(stored_houses(source, plans=quietly)))

        save_houses(series.of_houses(houses), out, stems, output, png, report, on_progress, notes)
        return series.compared(report, on_progress)
    for flag in (flag for flag, value in (("--type", types), ("--only-wishes", only_wishes)) if value):
        raise InputError(f"{flag} is for whole homes and houses, and {source} is a rooms file. Add --whole.")
    check_folder(out, output)
    chosen = chosen_rooms(source, options, notes)
    brief = for_home(brief, [each.room.outline for each, _ in chosen], notes)
    if room_id and not any(names_room(room_id, each.room.outline) for each, _ in chosen):
        raise unknown_name("room", room_id, [each.room.outline.id for each, _ in chosen])
    pass_on(notes, report, on_progress)
    check_stems(out, (output.suffix, *[".png"] * png, *[".gif"] * gif), lambda: series.stems(x for _, x in chosen))
    # All agents are loaded first, so that a wrong one stops the job before it writes anything.
    kinds = dict.fromkeys(each.room.outline.room_type for each, _ in chosen)
    agents = {kind: borrow(agent_for(options, setup, agent, kind)) for kind in kinds}
    # Keys are made within each type, so that a room comes out the same with and without `--room`.
    groups = [[pair for pair in chosen if pair[0].room.outline.room_type == kind] for kind in kinds]
    requests = [each for pairs in groups for each in requests_for([x.room for x, _ in pairs], seed, brief)]
    listed = zip((pair for pairs in groups for pair in pairs), requests, strict=True)
    named = ((stem, request._replace(own=drawn.unplaced)) for (drawn, stem), request in listed)
    by_stem = {stem: each for stem, each in named if not room_id or names_room(room_id, each.room.outline)}
    by_stem = _with_sound_objects(by_stem, agents, source, notes)
    pass_on(notes, report, on_progress)
    requests = list(by_stem.values())
    batches = [requests[start : start + BATCH_SIZE] for start in range(0, len(requests), BATCH_SIZE)]
    results = (result for batch in batches for result in _alternatives(batch, count, agents.get, attempts, gif))
    requests = [request for request in requests for _ in range(count)]
    report.total, report.wishes = len(requests), tuple(map(str, brief.wishes))
    results = (_with_remarks(*pair, setup, report, on_progress) for pair in zip(requests, results, strict=True))
    save_rooms(series.of_rooms(by_stem, lived_in(results, setup, brief, seed)), out, output, png, report, on_progress)
    return series.compared(report, on_progress)


def _alternatives(batch: list[Request], count: int, agents: AgentFor, attempts: int, gif: bool) -> Iterator[Furnished]:
    """The alternatives of the first room, then those of the second, and so on."""
    series = [[result] for result in furnish_requests(batch, agents, attempts, gif)]
    for number in range(1, count):
        again = [
            request._replace(key=(*request.key, 0, 0, number), unlike=tuple(x.room for x in earlier if x.room))
            for request, earlier in zip(batch, series, strict=True)
        ]
        for earlier, result in zip(series, furnish_requests(again, agents, attempts, gif), strict=True):
            earlier.append(result)
    return (result for results in series for result in results)


def _with_sound_objects(
    requests: dict[str, Request], agents: Mapping[str, Agent], source: Path, notes: list[str]
) -> dict[str, Request]:
    """Skip each room whose objects would stop its whole batch."""
    errors = {}
    for stem, request in requests.items():
        room, agent = request.room, agents[request.room.outline.room_type]
        try:
            if request.own:
                check_names(request.own, list(as_player(agent).rules.catalog))
                notes += [f"{room.outline.id}: {doubt}" for doubt in doubts_about(request.own)]
            if room.pieces and isinstance(agent, Player):
                check_objects(room, agent.task.book.catalog)
        except InputError as error:
            errors[stem] = InputError(f"{source}: {error}")
    if errors and len(errors) == len(requests):
        raise next(iter(errors.values()))
    skip(list(errors.values()), notes)
    return {stem: request for stem, request in requests.items() if stem not in errors}


def _borrower(library: str | Path | None) -> Callable[[Agent], Agent]:
    if library is None:
        return lambda agent: agent
    from agents._roominoes import read_library

    return partial(borrowing, read_library(Path(library)))


def _agents_by_type(
    options: AgentOptions, setup: Setup, agent: str | Path, borrow: Callable[[Agent], Agent], is_home: bool
) -> AgentFor:
    """One agent for each built-in type, loaded when first needed.

    If the options select a type, there is only that type's agent. It also gets the rooms that have no type.
    In a home, a rule book of the user's selects nothing, and only adds its type.
    """
    built_in = cache(lambda kind: borrow(agent_for(options, setup, agent, kind)) if kind in setup.room_types else None)
    if not names_a_room(options):
        return built_in
    player = borrow(agent_for(options, setup, agent))
    own = {player.rules.room_type: player, NO_TYPE: player}
    return (lambda kind: own.get(kind) or built_in(kind)) if is_home and options.room is None else own.get


def _with_room_id(options: AgentOptions) -> tuple[AgentOptions, str | None]:
    """A `room` that is no room type is an id. Return the options without it, and it as `id:NAME`."""
    name = options.room
    if not isinstance(name, str):
        return options, None
    if name[:5].lower() == "type:":
        return replace(options, room=name[5:]), None
    others = replace(options, room=None)
    own = [rule_book_for(others).room_type] if options.rules else []
    if canonical(name) in (*own, *room_types(edition=newest_edition())):
        return options, None
    return others, name if name[:3].lower() == "id:" else f"id:{name}"


def _with_remarks(
    request: Request, result: Furnished, setup: Setup, report: JobReport, on_progress: OnProgress
) -> Furnished:
    """Say what a room with given pieces still lacks, which constraints they break, and what is not placed."""
    room, brief = request.room, request.brief
    for own in result.unplaced if result.room else ():
        obstacle = obstacle_to(meant_by(own, room.outline.room_type, {}), room, brief, room.outline.ceiling_height)
        notify(on_progress, report, f"{room.outline.id}: {note_on(own, [room.outline.id], obstacle)}")
    if result.room and (room.pieces or request.own):
        errors = (f"{result.outline.id}: {note}" for note in notes_on_errors(result.room))
        notify(on_progress, report, *on_lacks(result.room, request.brief, setup), *errors)
    ids = {own.id for own in request.own}
    return result._replace(room=delivered(result.room, ids)) if result.room and ids else result
