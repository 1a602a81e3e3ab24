"""The job behind `rlss houses`."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import msgspec

from agents._pipelines.data_sets.job import (
    Chunk,
    Job,
    builder_for,
    installed_fingerprint,
    load_builder,
    make_chunk,
    own_rule_books,
    parcel_of,
)
from agents._pipelines.data_sets.sinks import Sink, begun_job, open_sink
from agents._pipelines.houses.building import check_storeys
from agents._pipelines.houses.generating import catalog_for, check_plans
from agents._pipelines.houses.stages import Scale, needs_space
from agents._pipelines.options import AgentOptions, brief_for, check_agents_take, edition_for
from agents._pipelines.own_plans.reading import digest_of, read_plans
from agents._policies import NAMES, edition_of_runs, runs_among
from rewards import Goal, load_goal
from rlss_env._formats import Format
from rlss_env._home import household_of
from rlss_env._houses import Clutter, Setup, house_specs
from rlss_env._pipelines import (
    JobReport,
    OnProgress,
    catalog_choice,
    check_pool,
    guarded,
    in_order,
    notify,
    open_pool,
    or_newest,
    output_for,
    shard_of,
)
from rlss_env._planning import NO_WISHES, Brief
from substructures import InputError
from substructures._catalogs import Split, is_library

# So many of the rooms that miss the goal are named, and so many notes on a user's plans are shown.
_MOST_NAMED = 20


def _refuse_idle(job: Job, spec: str | Path | None) -> None:
    """Refuse settings that would have no effect. A data set that was begun with them has to go on with them."""
    check_agents_take(AgentOptions(temperature=job.temperature), job.agent_by_type().values())
    if len({name for name in job.agents if name in NAMES}) > 1:
        raise InputError("--agent names several built-in agents, and each is for all room types. Keep one of them.")
    kinds = {kind for each in job.specs for kind in each.room_types}.union(job.setup.room_types)
    for kind in (kind for kind in own_rule_books((), job.catalog, job.rules) if kind not in kinds and job.specs):
        raise InputError(f"--rules is for the type {kind[:60]!r}, and no house has such a room. Name it in a --spec.")
    if job.stitch and job.storeys:
        raise InputError("--stitch makes plans of one storey. Leave out --storeys or --stitch.")
    if spec and job.graphs:
        raise InputError("--spec and --graphs both say which rooms a house has. Leave one of them out.")


def _first_said(sentences: Iterable[str], said: set[str]) -> list[str]:
    """The sentences that are new. They are added to `said`."""
    said.update(new := [each for each in dict.fromkeys(sentences) if each not in said])
    return new


def _store(
    chunks: Iterable[tuple[Sequence[int], Chunk]], sink: Sink, first: int, report: JobReport, on_progress: OnProgress
) -> None:
    """Store each chunk as it is made, and pass on what is said of it. The shard starts at house `first`."""
    missed, noted, gone = 0, set[str](), set[str]()
    for numbers, (contents, shortfalls, notes, left_out) in chunks:
        sink.store(numbers, contents)
        report.written += len(numbers)
        report.done = numbers[-1] + 1 - first
        named, missed = shortfalls[: max(_MOST_NAMED - missed, 0)], missed + len(shortfalls)
        space = max(_MOST_NAMED - len(noted), 0)
        said = [*_first_said(left_out, gone), *_first_said(notes, noted)[:space], *(f"{x}." for x in named)]
        notify(on_progress, report, *(f"warning: {sentence}" for sentence in said))
    if len(noted) > _MOST_NAMED:
        notify(on_progress, report, f"warning: {len(noted) - _MOST_NAMED:,} more such notes on plans are not shown.")
    if missed > _MOST_NAMED:
        notify(on_progress, report, f"warning: {missed:,} rooms miss the goal. `rlss validate --goal` names them all.")


@guarded
def write_houses(
    out: str | Path,
    count: int = 1,
    *,
    seed: int = 0,
    split: Split = "train",
    scale: Scale = "procthor",
    spec: str | Path | None = None,
    storeys: int | None = None,
    plans: str | Path | None = None,
    household: str | None = None,
    clutter: Clutter | None = None,
    brief: Brief | str | Path | None = NO_WISHES,
    require: Sequence[str] | None = None,
    exclude: Sequence[str] | None = None,
    agents: Sequence[str | Path] = (),
    rules: Sequence[str | Path] = (),
    temperature: float = 1.0,
    goal: str | Path | Goal | None = None,
    score: str | Path | None = None,
    effort: int | None = None,
    edition: int | None = None,
    catalog: str | Path | None = None,
    format: Format = "thor",
    library: str | Path | None = None,
    stitch: bool = False,
    graphs: str | Path | None = None,
    retriever: str | Path | None = None,
    shard: str = "0/1",
    png: bool = False,
    workers: int = 1,
    scheduler: str | None = None,
    overwrite: bool = False,
    on_progress: OnProgress = None,
) -> JobReport:
    """Write a data set of the houses that `generate_houses` yields, as `rlss houses` does.

    If the job is stopped or killed, the same call continues where it left off. The bytes do not depend on `workers`.

    Args:
        out: A `.jsonl` or `.jsonl.gz` file, or a folder that gets a file for each house.
        count: How many houses, over all shards.
        seed: The same seed and settings give the same bytes.
        split: Use the assets of `train`, `val` or `test`.
        scale: `procthor` for ProcTHOR's large rooms, or `real` for the room sizes of real flats.
        spec: A built-in spec's name or a TOML file. By default each house draws a built-in spec.
        storeys: How many storeys each house has: 1 (the default), 2 or 3. With `plans`, only such plans are used.
        plans: Floor plans of your own, in any file or folder that RLSS reads. Each house gets a variant of one, at real
            scale.
        household: Who lives there, such as `2 adults, 1 baby, 2 who work at home`. By default each home draws one.
        clutter: How many small things there are: `low`, `normal` (the default) or `high`.
        brief: Counts and exclusions that each house must meet, over all its rooms, as a `Brief` or a TOML file.
        require: Pieces that must be there, such as `["desk", "armchair:2"]`. They add to the brief.
        exclude: Pieces that must not be there. They add to the brief.
        agents: Runs or grammar files, each for its own room types, or the name of one baseline for all types.
            A spec may name the room type of a run, even if it is your own.
        rules: Rule book files. Each replaces the built-in one of its room type, or adds a type that a spec may name.
        temperature: Higher gives more varied furniture.
        goal: What makes a room good: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A Python file whose function `score` judges rooms too. Every worker runs that file.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
        edition: The edition of the rule books. The default is that of the first of `rules`, or of the first run in
            `agents`, or of the data set that `out` holds the start of, or else the newest.
        catalog: `real`, `thor`, `full` (which adds boxes to `thor`), or a catalog file of your own. The default is
            `thor` in edition 0 and for house JSON with no `plans`, and else `real`.
        format: `thor` (house JSON for AI2-THOR), `scene`, `glb`, `mjcf` (for MuJoCo), `usd` or `html` (a viewer).
        library: Furnished rooms whose layouts the houses borrow. Use it with `scale="real"`.
        stitch: Also put each plan together from the library's rooms.
        graphs: Homes whose graphs of rooms the stitched houses take, in place of the specs'.
        retriever: A model from `fit_roominoes` that chooses the rooms to stitch, or `none` to choose at random.
        shard: `I/N` writes only part I of N, counted from 0.
        png: Also draw each house. `out` must be a folder.
        workers: How many processes to use on this machine. They import your script, so guard its `__main__`.
        scheduler: The address of a Dask scheduler to run on instead.
        overwrite: Replace a finished stream, or houses that other settings left in `out`.
        on_progress: Called with the report after each chunk of houses.

    Returns:
        The number of houses in the shard (`total`), and how many of them this call added (`written`).

    Raises:
        InputError: An argument is invalid, or `out` holds other houses or cannot be written.
        HouseError: A house could not be completed, or a worker died.
    """
    names = tuple(map(str, [agents] if isinstance(agents, str | Path) else agents))
    if callable(score):
        raise InputError("Workers cannot share a function. Give `score` as a Python file, or use `rlss.houses`.")
    if (stitch and not library) or ((graphs or retriever) and not stitch):
        raise InputError("--graphs and --retriever are for --stitch, which needs --library. Add what is missing.")
    check_storeys(storeys)
    check_plans(plans, spec=spec, stitch=stitch)
    books = tuple(map(str, [rules] if isinstance(rules, str | Path) else rules))
    options = AgentOptions(rules=next(iter(books), None), catalog=catalog, edition=edition)
    edition = edition_for(options) if books else edition
    wishes = brief_for(options, require, exclude, brief)
    if (kind := wishes.room_type) and not isinstance(brief, Brief):
        raise InputError(f"{brief}: it is for one {kind}. For houses, put its wishes under [rooms.{kind}].")
    catalog = catalog or ("real" if library else None)
    borrowed = {"library": library, "graphs": graphs, "retriever": retriever}
    digest = None if plans is None else digest_of(Path(plans))
    areas = {kind: book.areas for kind, book in own_rule_books(names, catalog, books).items()}

    is_roomy = bool(names or books or library) or needs_space(goal)

    def job_in(edition: int) -> Job:
        setup = Setup(edition, catalog_choice(catalog)[0] or catalog_for(plans, edition), scale, format, clutter)
        return Job(
            seed=seed,
            split=split,
            scale="real" if digest else scale,
            specs=() if digest else house_specs(spec, setup, areas, storeys or 1, stitch, is_roomy),
            storeys=None if storeys == 1 and not digest else storeys,
            plans=digest,
            household=None if household is None else household_of(household),
            clutter=clutter,
            agents=names,
            temperature=temperature,
            brief=wishes,
            edition=edition,
            catalog=str(file) if (file := catalog_choice(catalog)[1]) and not is_library(file) else setup.catalog,
            format=format,
            stitch=stitch,
            goal=None if goal is None else msgspec.json.encode(load_goal(goal)).decode(),
            score=None if score is None else str(score),
            effort=effort,
            rules=books,
            **{key: None if name is None else str(name) for key, name in borrowed.items()},
        )

    may_be_earlier = edition is None and not runs_among(*names)
    edition = edition_of_runs(*names) if edition is None else edition
    job, begun = job_in(or_newest(edition)), None if overwrite else begun_job(Path(out))
    if may_be_earlier and begun:
        # A data set that was begun before there was a newer edition goes on in its own.
        for earlier in range(job.edition):
            with suppress(InputError):
                job = job_in(earlier) if job_in(earlier).fingerprint() == begun else job
    if not begun:
        _refuse_idle(job, spec)
    output, numbers = output_for(format, seed, catalog), shard_of(count, shard)
    check_pool(workers, scheduler)
    report, notes = JobReport("house", len(numbers)), list[str]()
    own = None if plans is None else read_plans(Path(plans), job.setup, split, storeys, notes)
    if job.has_files:
        load_builder(job, own)  # So that an error names the user's own paths, and not those in the parcel.
    builder = builder_for(parcel := parcel_of(job, own))
    if workers > 1:
        builder.build(numbers[:1])  # Compiles the kernel once, instead of in each worker.
    fingerprint, is_slow = job.fingerprint() + output.fingerprint, bool(library)
    with (
        open_pool(workers, scheduler, installed_fingerprint, report, on_progress) as pool,
        open_sink(Path(out), fingerprint, numbers, png, overwrite, format, is_slow) as sink,
    ):
        if job.setup.for_thor and job.catalog in ("full", "real"):
            notes.append("pieces that AI2-THOR has no model of are listed under `metadata`.")
        for note in notes:
            notify(on_progress, report, f"warning: {note}")
        chunks = in_order(partial(make_chunk, parcel, output, sink.form), sink.missing(), pool)
        _store(chunks, sink, numbers.start, report, on_progress)
    return report
