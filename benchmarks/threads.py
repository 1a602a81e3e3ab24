"""What threads gain in a batched environment. Only `step` is timed, and not the choice of actions."""

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from unittest import mock

import gymnasium
import numpy as np
from steppers import random_actions

from rlss_env._mdp.threads import share_rows

ROOM, STEPS, WARM_UP = "RLSS/Bedroom-v1", 10, 25


class Stepping:
    def __init__(self, size: int, threads: int) -> None:
        self.envs: Any = gymnasium.make_vec(ROOM, size, threads=threads)
        self.envs.reset(seed=0)
        self.rng = np.random.default_rng(0)
        self.seconds(WARM_UP)

    def seconds(self, steps: int = STEPS) -> float:
        total = 0.0
        for _ in range(steps):
            actions, began = random_actions(self.envs, self.rng), time.perf_counter()
            self.envs.step(actions)
            total += time.perf_counter() - began
        return total

    def rate(self) -> float:
        return self.envs.num_envs * STEPS / self.seconds()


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

    def timed(work: Callable[[slice], object], size: int, asked: int) -> None:
        began = time.perf_counter()
        work(slice(0, size))
        parallel.append(time.perf_counter() - began)
        share_rows(lambda _: work(slice(0, 0)), size, min(asked, threads))
        handing_out.append(time.perf_counter() - began - parallel[-1])

    with mock.patch("rlss_env._mdp.kernel_batch.share_rows", timed):
        total = batch.seconds()
    return (total - sum(parallel)) / (total - sum(handing_out))
