"""Writing a data set in this process, in worker processes or on Dask. Chunks are always stored in order."""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from msgspec.structs import replace

from agents._pipelines.data_sets.job import (
    Job,
    Parcel,
    built_in_catalog,
    load_builder,
    make_chunk,
    own_rule_books,
    parcel_of,
    shard_of,
)
from agents._pipelines.data_sets.sinks import Sink, begun_job, open_sink
from agents._pipelines.houses.building import HouseError
from agents._pipelines.houses.stages import Scale
from agents._policies import edition_of_runs
from rlss_env._formats import Format, writer_of
from rlss_env._houses import specs_for
from rlss_env._pipelines import JobReport, OnProgress, catalog_choice, notify, or_newest
from rlss_env._planning import NO_WISHES, Brief
from substructures import InputError
from substructures._catalogs import Split

_CONNECT_SECONDS = 10
# Chunks submitted for each worker: enough to keep it busy, and few enough to keep memory flat.
_AHEAD = 3
_MOST_WORKERS_ON_WINDOWS = 61

# An executor, and a function that says how many workers it has now.
Pool = tuple[Executor, Callable[[], int]]


def _set_up_worker() -> None:
    """Make a worker ignore Ctrl-C, which the parent handles, and exit when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def usable_workers(asked: int, platform: str = sys.platform) -> int:
    return min(asked, _MOST_WORKERS_ON_WINDOWS) if platform == "win32" else asked


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    executor = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _set_up_worker)
    try:
        yield executor, lambda: workers
    except BrokenProcessPool:
        raise HouseError("A worker process died. Repeat the command to go on.") from None
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str, job: Job) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. In the RLSS checkout, run: pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}. Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
            # The user's files travel with each chunk, so only what is installed has to agree.
            bare = replace(job, agents=(), catalog="thor")
            if set(client.run(Job.fingerprint, bare).values()) != {bare.fingerprint()}:
                raise InputError(f"Workers at {address} have another RLSS. Install the same on all.")
            yield client.get_executor(pure=False), lambda: sum(client.nthreads().values())
        except ModuleNotFoundError as error:
            raise InputError(f"A worker at {address} lacks RLSS ({error}). Install it on all of them.") from None
        except (
            distributed.KilledWorker,
            distributed.comm.CommClosedError,
            TimeoutError,
            CancelledError,
        ) as error:
            raise HouseError(f"The cluster at {address} failed: {error}. Repeat the command to go on.") from None


def _in_order(parcel: Parcel, sink: Sink, pool: Pool) -> Iterator[tuple[Sequence[int], list[bytes]]]:
    executor, workers = pool
    pending: deque[tuple[Sequence[int], Future]] = deque()
    for numbers in sink.missing():
        pending.append((numbers, executor.submit(make_chunk, parcel, numbers, sink.form)))
        while len(pending) >= _AHEAD * max(workers(), 1):
            first, future = pending.popleft()
            yield first, future.result()
    yield from ((first, future.result()) for first, future in pending)


def write_houses(
    out: str | Path,
    count: int = 1,
    *,
    seed: int = 0,
    split: Split = "train",
    scale: Scale = "procthor",
    spec: str | Path | None = None,
    brief: Brief = NO_WISHES,
    agents: Sequence[str | Path] = (),
    temperature: float = 1.0,
    edition: int | None = None,
    catalog: str | Path | None = None,
    format: Format = "thor",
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
        out: A `.jsonl` or `.jsonl.gz` file, or a folder that gets one JSON file for each house.
        count: How many houses, over all shards.
        seed: The same seed and settings give the same bytes.
        split: Use the assets of `train`, `val` or `test`.
        scale: `procthor` for ProcTHOR's large rooms, or `real` for the room sizes of real flats.
        spec: A built-in spec's name or a TOML file. By default each house draws a built-in spec.
        brief: Counts and exclusions that each house must meet, over all its rooms.
        agents: Runs or grammar files, each for its own room types, or the name of one baseline for all types.
            A spec may name the room type of a run, even if it is your own.
        temperature: Higher gives more varied furniture.
        edition: The edition of the rule books. The default is that of the first run in `agents`, or of the data set
            that `out` holds the start of, or else the newest.
        catalog: `real`, `thor`, `full` (which adds boxes to `thor`), or a catalog file of your own. The default is
            `thor` for house JSON and in edition 0, and else `real`.
        format: `thor` writes house JSON for AI2-THOR, and `scene` writes scene files.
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
    names = tuple(map(str, [agents] if isinstance(agents, str) else agents))
    areas = {kind: book.areas for kind, book in own_rule_books(names, catalog).items()}

    def job_in(edition: int) -> Job:
        built_in = built_in_catalog(catalog, edition, format)
        return Job(
            seed=seed,
            split=split,
            scale=scale,
            specs=specs_for(spec, edition, scale, built_in, areas),
            agents=names,
            temperature=temperature,
            brief=brief,
            edition=edition,
            catalog=str(catalog_choice(catalog)[1] or built_in),
            format=format,
        )

    edition = edition_of_runs(*names) if edition is None else edition
    job = job_in(or_newest(edition))
    if edition is None and not overwrite and (begun := begun_job(Path(out))):
        # A data set that was begun before there was a newer edition goes on in its own.
        for earlier in range(job.edition):
            with suppress(InputError):
                job = job_in(earlier) if job_in(earlier).fingerprint() == begun else job
    writer_of(format)
    numbers = shard_of(count, shard)
    if scheduler is not None and workers > 1:
        raise InputError("--workers is for this machine, and --scheduler for a cluster. Pass one of them.")
    # Loading from the user's own paths comes first, so that an error names those.
    builder, parcel, report = load_builder(job), parcel_of(job), JobReport("house", len(numbers))
    with ExitStack() as stack:
        pool = None
        if scheduler is not None:
            pool = stack.enter_context(_cluster(scheduler, job))
        elif workers > 1:
            builder.build(numbers[:1])  # Compiles the kernel once, instead of in each worker.
            if (usable := usable_workers(workers)) < workers:
                notify(on_progress, report, f"warning: Windows allows {usable} workers, so that many are used.")
            pool = stack.enter_context(_processes(usable))
        sink = stack.enter_context(open_sink(Path(out), job.fingerprint(), numbers, png, overwrite))
        if job.catalog in ("full", "real") and format == "thor":
            notify(on_progress, report, "warning: pieces that AI2-THOR has no model of are listed under `metadata`.")
        here = ((chunk, make_chunk(parcel, chunk, sink.form)) for chunk in sink.missing())
        for chunk, contents in _in_order(parcel, sink, pool) if pool else here:
            sink.store(chunk, contents)
            report.written += len(chunk)
            report.done = chunk[-1] + 1 - numbers.start
            notify(on_progress, report)
    return report
