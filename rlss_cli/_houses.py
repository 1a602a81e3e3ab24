"""`rlss houses`"""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from rlss_cli._console import run_data_set
from rlss_cli._options import NO_COUNT_FLAGS, NO_JOB_FLAGS, Clutter, Count, CountFlags, Format, JobFlags, Seed


def houses(
    *,
    out: Path,
    count: Count = 1,
    seed: Seed = 0,
    split: Literal["train", "val", "test"] = "train",
    scale: Literal["procthor", "real"] | None = None,
    spec: str | None = None,
    storeys: int | None = None,
    plans: Path | None = None,
    household: str | None = None,
    clutter: Clutter = None,
    wishes: CountFlags = NO_COUNT_FLAGS,
    catalog: str | None = None,
    format: Format = "thor",
    png: bool = False,
    agent: Annotated[list[str] | None, Parameter(consume_multiple=True)] = None,
    rules: Annotated[list[Path] | None, Parameter(consume_multiple=True)] = None,
    temperature: float = 1.0,
    goal: str | None = None,
    score: Path | None = None,
    effort: int | None = None,
    edition: int | None = None,
    library: Path | None = None,
    stitch: bool = False,
    graphs: Path | None = None,
    retriever: str | None = None,
    job: JobFlags = NO_JOB_FLAGS,
) -> int:
    """Generate whole houses. If the command is stopped or killed, repeat it to continue.

    Args:
        out: A file that ends in `.jsonl` or `.jsonl.gz`, or a folder that gets a file for each house.
        count: How many houses, over all shards.
        split: Use only the assets of this split.
        scale: `procthor` for ProcTHOR's large rooms, or `real` for the room sizes of real flats.
            The default is `procthor`, or `real` with a library, a household or your own plans.
        spec: Which rooms a house has: a TOML file or a built-in spec's name. By default each house samples one.
        storeys: How many storeys each house has: 1 (the default), 2 or 3. With `--plans`, only such plans are used.
        plans: Floor plans of your own, in any file or folder that RLSS reads. Each house gets one of them, gently
            stretched, mirrored and turned.
        catalog: `real`, `thor`, `full`, a file of your own or a `.sh3f` library. The default is `thor` for house JSON
            with no `--plans`, and else `real`.
        household: Who lives there, such as `"2 adults, 1 baby, 2 who work at home"`. By default each home draws one.
        png: Also draw each house. `--out` must be a folder.
        agent: Runs or grammar files, each for its own room types, or the name of one baseline for all types.
        rules: Rule book files. Each replaces the built-in one of its room type, or adds a type that a spec may name.
        temperature: Higher gives more varied furniture.
        goal: What makes a room good: `everyday` (the default), `spacious`, `daylight`, `wheelchair` or a TOML file.
        score: A Python file whose function `score` judges rooms too. RLSS runs that file, in every worker.
        effort: How many episodes the agent searches in each room, for a better one. The default is 3.
        edition: The edition of the rule books. The default is that of `--rules` or the runs, or else the newest.
        library: Furnished rooms whose layouts the houses borrow: a rooms file, scenes, scans or ProcTHOR houses.
        stitch: Also put each plan together from the library's rooms. This needs the extra `stitch`.
        graphs: Homes whose graphs of rooms the stitched houses take, in place of the specs'.
        retriever: A model from `rlss fit-roominoes` that chooses the rooms to stitch, or `none` to choose at random.
    """
    import agents
    from substructures import InputError

    if plans and scale == "procthor":
        raise InputError("Your own --plans keep their real sizes. Leave out --scale.")
    return run_data_set(
        lambda show: agents.write_houses(
            out,
            count,
            seed=seed,
            split=split,
            scale=scale or ("real" if library or household else "procthor"),
            spec=spec,
            storeys=storeys,
            plans=plans,
            household=household,
            clutter=clutter,
            agents=agent or (),
            rules=rules or (),
            temperature=temperature,
            goal=goal,
            score=score,
            effort=effort,
            edition=edition,
            catalog=catalog,
            format=format,
            png=png,
            library=library,
            stitch=stitch,
            graphs=graphs,
            retriever=retriever,
            on_progress=show,
            **vars(wishes),
            **vars(job),
        ),
        out,
    )
