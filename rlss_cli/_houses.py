"""`rlss houses`"""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter, validators

from rlss_cli._console import DONE, INTERRUPTED, SOME_FAILED, counted, progress_bar, report, say
from rlss_cli._options import Count, Seed
from rlss_cli._wishes import NO_COUNTS, Counts


def houses(
    *,
    out: Path,
    count: Count = 1,
    seed: Seed = 0,
    split: Literal["train", "val", "test"] = "train",
    scale: Literal["procthor", "real"] = "procthor",
    spec: str | None = None,
    wishes: Counts = NO_COUNTS,
    png: bool = False,
    agent: Annotated[list[str] | None, Parameter(consume_multiple=True)] = None,
    temperature: float = 1.0,
    workers: Annotated[int, Parameter(validator=validators.Number(gte=1, lte=1024))] = 1,
    shard: str = "0/1",
    scheduler: str | None = None,
    overwrite: bool = False,
) -> int:
    """Generate whole houses. After a kill, the same command goes on where it stopped.

    Args:
        out: A file that ends in `.jsonl` or `.jsonl.gz`, or a folder for one JSON file a house.
        count: How many houses, over all shards.
        split: Whose assets to use.
        scale: ProcTHOR's large rooms, or rooms of the size of real flats.
        spec: A TOML file, or a built-in spec's name. By default each house draws a built-in one.
        png: Also draw each house. Needs a folder.
        agent: Runs or grammar files in place of the pretrained agents of their room types, or a baseline for all.
        temperature: Higher gives more varied furniture.
        workers: Processes on this machine.
        shard: `I/N` makes only part I of N, counted from 0.
        scheduler: The address of a Dask scheduler to run on.
        overwrite: Replace a finished stream, or houses that other settings left in `--out`.
    """
    from agents._pipelines import HouseError, Job, shard_of, write_houses
    from rlss_env._houses import specs_for

    job = Job(
        seed=seed,
        split=split,
        scale=scale,
        specs=specs_for(spec),
        agents=tuple(agent or ()),
        temperature=temperature,
        brief=wishes.read(),
    )
    numbers = shard_of(count, shard)
    try:
        with progress_bar("houses", len(numbers)) as update:
            made = write_houses(
                job,
                numbers,
                out,
                png=png,
                overwrite=overwrite,
                workers=workers,
                scheduler=scheduler,
                on_progress=lambda done: update(done, ""),
            )
    except HouseError as error:
        say(f"error: {error}")
        return SOME_FAILED
    except KeyboardInterrupt:
        say("Stopped. Repeat the command to go on.")
        return INTERRUPTED
    earlier = f" {len(numbers) - made:,} were there from an earlier run." if made < len(numbers) else ""
    report(f"Wrote {counted(made, 'house')} to {out}.{earlier}")
    return DONE
