"""Environments that take random allowed actions, for timing. The time includes choosing. Resets are not steps."""

import time
from collections.abc import Callable
from typing import Any

import gymnasium
import minigrid
import numpy as np

import rlss_env

SECONDS, BATCH = 0.5, 256
PEER = "MiniGrid-DoorKey-8x8-v0"
gymnasium.register_envs(minigrid)
gymnasium.register_envs(rlss_env)

# A function that takes some steps, and returns how many it took.
Stepper = Callable[[], int]


def peer() -> Stepper:
    env = gymnasium.make(PEER)
    env.reset(seed=0)
    actions = np.random.default_rng(0).integers(7, size=200).tolist()

    def step() -> int:
        for action in actions:
            _, _, terminated, truncated, _ = env.step(action)
            if terminated or truncated:
                env.reset()
        return len(actions)

    return step


def single(name: str, **options: Any) -> Stepper:
    env: Any = gymnasium.make(name, **options)
    env.reset(seed=0)
    marks = np.random.default_rng(0).random(200).tolist()

    def step() -> int:
        for mark in marks:
            [allowed] = env.action_masks().nonzero()
            _, _, terminated, truncated, _ = env.step(allowed[int(mark * len(allowed))] if len(allowed) else 0)
            if terminated or truncated:
                env.reset()
        return len(marks)

    return step


def batch(name: str, size: int = BATCH, **options: Any) -> Stepper:
    envs: Any = gymnasium.make_vec(name, size, **options)
    envs.reset(seed=0)
    rng, restarting = np.random.default_rng(0), 0

    def step() -> int:
        nonlocal restarting
        _, _, terminated, truncated, _ = envs.step(random_actions(envs, rng))
        taken, restarting = size - restarting, int((terminated | truncated).sum())
        return taken

    return step


def pieces_a_step(name: str, **options: Any) -> float:
    """How many pieces a step of `batch` places, on average."""
    envs: Any = gymnasium.make_vec(name, BATCH, **options)
    envs.reset(seed=0)
    rooms = envs.unwrapped._driver.batch
    rng, steps, pieces, is_live = np.random.default_rng(0), 0, 0, np.ones(BATCH, bool)
    for _ in range(100):
        before = rooms.counts.sum(1)
        _, _, terminated, truncated, _ = envs.step(random_actions(envs, rng))
        steps, pieces = steps + is_live.sum(), pieces + (rooms.counts.sum(1) - before)[is_live].sum()
        is_live = ~(terminated | truncated)
    return pieces / steps


def random_actions(envs: Any, rng: np.random.Generator) -> np.ndarray:
    masks = envs.action_masks()
    return (rng.random(masks.shape, np.float32) * masks).argmax(axis=1)


def rate(step: Stepper, clock: Callable[[], float] = time.process_time) -> float:
    steps, started = 0, clock()
    while (elapsed := clock() - started) < SECONDS:
        steps += step()
    return steps / elapsed
