"""What a second thread gains in a batched environment, as a Markdown table. Half a minute, once all is compiled.

    python benchmarks/threads.py

Only `step` is timed, and not the choice of actions. The gain is by the wall clock, so it needs an idle machine. The
serial share is by CPU time. Two threads can gain at most 2 / (1 + share).
"""

import statistics
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any
from unittest import mock

import gymnasium
import numpy as np
from steppers import random_actions

from rlss_env._mdp.threads import share_rows

SIZE, ROUNDS, SECONDS, WARM_UP = 2048, 7, 0.15, 15
CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "bedrooms": ("RLSS/Bedroom-v1", {}),
    "rooms of Design": ("RLSS/Design-v0", {"room": "bedroom"}),
    "robots with a scan": ("RLSS/ObjectNav-v0", {"houses": 2, "sensors": ("scan",)}),
    "robots with colour at 64 by 64": ("RLSS/ObjectNav-v0", {"houses": 2, "size": (64, 64)}),
}
_SHARING = ("_mdp.kernel_batch", "_mdp.stepping", "_navigation.batch")


class Stepping:
    """Rooms take random allowed actions, and robots follow the shortest path."""

    def __init__(self, size: int, threads: int, case: str = "bedrooms") -> None:
        name, options = CASES[case]
        self.envs: Any = gymnasium.make_vec(name, size, threads=threads, **options)
        self.info, self.rng = self.envs.reset(seed=0)[1], np.random.default_rng(0)
        for _ in range(WARM_UP):
            self.step()

    def step(self, clock: Callable[[], float] = time.perf_counter) -> float:
        """Returns the time that the step took, and that dropping its observations took."""
        actions = self.info["expert_action"] if "expert_action" in self.info else random_actions(self.envs, self.rng)
        began = clock()
        self.info = self.envs.step(actions)[-1]
        return clock() - began

    def rate(self, threads: int | None = None) -> float:
        """Steps a second. `threads` takes the place of the environment's own number from now on."""
        batch, times = self.envs.unwrapped._driver.batch, [0.0]
        batch.threads = threads or batch.threads
        while sum(times) < SECONDS:
            times.append(self.step())
        return batch.size * (len(times) - 1) / sum(times)


def side_by_side(batches: Sequence[Stepping]) -> float:
    """Batches that share nothing, each in a thread. That is the most that these cores can give."""
    with ThreadPoolExecutor(len(batches)) as pool:
        return sum(pool.map(Stepping.rate, batches))


def serial_share(batch: Stepping, threads: int) -> float:
    """The share of a step on one thread that would stay serial.

    It includes the time to wake so many threads, and to call the kernel for each of their slices, on no rows.
    """
    parallel: list[float] = []
    handing_out: list[float] = []

    def timed(work: Callable[[slice], object], size: int, asked: int, *fewest: int) -> None:
        began = time.process_time()
        work(slice(0, size))
        parallel.append(time.process_time() - began)
        share_rows(lambda _: work(slice(0, 0)), size, min(asked, threads), *fewest)
        handing_out.append(time.process_time() - began - parallel[-1])

    with ExitStack() as patches:
        for module in _SHARING:
            patches.enter_context(mock.patch(f"rlss_env.{module}.share_rows", timed))
        total = sum(batch.step(time.process_time) for _ in range(ROUNDS))
    return (total - sum(parallel)) / (total - sum(handing_out))


if __name__ == "__main__":
    print("| what | steps/s on one thread | gain on two (least to most) | serial share |\n" + "| --- " * 4 + "|")
    for case in CASES:
        stepping = Stepping(SIZE, 2, case)
        rounds = [(stepping.rate(1), stepping.rate(2)) for _ in range(ROUNDS)]
        alone, gains = statistics.median(one for one, _ in rounds), sorted(two / one for one, two in rounds)
        gain = f"**{statistics.median(gains):.2f}** ({gains[0]:.2f} to {gains[-1]:.2f})"
        print(f"| {SIZE:,} {case} | {alone:,.0f} | {gain} | {serial_share(stepping, 2):.1%} |", flush=True)
