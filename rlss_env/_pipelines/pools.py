"""Running a job's tasks in this process, in worker processes or on Dask. Results always come in order."""

import multiprocessing
import os
import re
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeVar

from rlss_env._pipelines.report import HouseError, JobReport, OnProgress, notify
from substructures._files import InputError, missing_extra

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_CONNECT_SECONDS = 10
# Tasks submitted for each worker: enough to keep it busy, and few enough to keep memory flat.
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
def _cluster(address: str, fingerprint: Callable[[], str]) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise missing_extra("--scheduler needs Dask", "dask") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}. Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
            # The user's files travel with each task, so only what is installed has to agree.
            if set(client.run(fingerprint).values()) != {fingerprint()}:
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


def check_pool(workers: int, scheduler: str | None) -> None:
    if scheduler is not None and workers > 1:
        raise InputError("--workers is for this machine, and --scheduler for a cluster. Pass one of them.")


def open_pool(
    workers: int, scheduler: str | None, fingerprint: Callable[[], str], report: JobReport, on_progress: OnProgress
) -> AbstractContextManager[Pool | None]:
    """The pool is None if the work is to be done in this process. A cluster must agree on the `fingerprint`."""
    if scheduler is not None:
        return _cluster(scheduler, fingerprint)
    if (usable := usable_workers(workers)) < workers:
        notify(on_progress, report, f"warning: Windows allows {usable} workers, so that many are used.")
    return _processes(usable) if workers > 1 else nullcontext()


def in_order(
    work: Callable[[_Task], _Result], tasks: Iterable[_Task], pool: Pool | None
) -> Iterator[tuple[_Task, _Result]]:
    if pool is None:
        yield from ((task, work(task)) for task in tasks)
        return
    executor, workers = pool
    pending: deque[tuple[_Task, Future]] = deque()
    for task in tasks:
        pending.append((task, executor.submit(work, task)))
        while len(pending) >= _AHEAD * max(workers(), 1):
            first, future = pending.popleft()
            yield first, future.result()
    yield from ((first, future.result()) for first, future in pending)


def shard_of(count: int, shard: str, limit: str = "--count") -> range:
    """The numbers of shard `I/N`: the I-th of N consecutive parts, counted from 0."""
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", shard)
    index, parts = map(int, match.groups()) if match else (0, 0)
    if not index < parts <= count:
        raise InputError(f"--shard is {shard!r}. Give I/N with I from 0 to N-1, such as 0/4, and N at most {limit}.")
    return range(count * index // parts, count * (index + 1) // parts)
