"""Sharing the rows of a batch among threads. The kernel releases Python's lock, so they run at the same time."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from itertools import pairwise

MOST_THREADS = 1024


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One for each process, since a forked child inherits none of its parent's threads. They start when needed."""
    return ThreadPoolExecutor(MOST_THREADS, "rlss")


def share_rows(work: Callable[[slice], object], size: int, threads: int) -> None:
    """Call `work` on equal slices of the rows, one in each thread, and wait for all of them."""
    if (count := min(threads, size)) <= 1:
        work(slice(0, size))
        return
    own, *others = (slice(*ends) for ends in pairwise(size * part // count for part in range(count + 1)))
    pool = _pool(os.getpid())
    started = [pool.submit(work, rows) for rows in others]
    try:
        work(own)
    finally:
        wait(started)
    for each in started:
        each.result()
