"""Environment steps per CPU second, with masks, beside Minigrid's DoorKey-8x8 in the same run.

python benchmarks/steps.py
"""

import statistics
import time
from collections.abc import Callable
from typing import Any

import gymnasium
import minigrid
import numpy as np

import rlss_env

ROUNDS, SECONDS, BATCH = 7, 0.6, 256
PEER, BLOCKS = "MiniGrid-DoorKey-8x8-v0", "RLSS/Blocks-v0"
gymnasium.register_envs(minigrid)
gymnasium.register_envs(rlss_env)

# Takes some steps, and says how many.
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


def batch(name: str, **options: Any) -> Stepper:
    """Random allowed actions. Choosing them and restarting rooms take time, but a restart counts as no step."""
    envs = gymnasium.make_vec(name, BATCH, **options)
    envs.reset(seed=0)
    assert isinstance(envs, rlss_env.RoomVectorEnv | rlss_env.BlocksVectorEnv)
    rng, restarting = np.random.default_rng(0), 0

    def step() -> int:
        nonlocal restarting
        masks = envs.action_masks()
        _, _, terminated, truncated, _ = envs.step((rng.random(masks.shape, np.float32) * masks).argmax(axis=1))
        taken, restarting = BATCH - restarting, int((terminated | truncated).sum())
        return taken

    return step


def rate(step: Stepper) -> float:
    steps, started = 0, time.process_time()
    while (elapsed := time.process_time() - started) < SECONDS:
        steps += step()
    return steps / elapsed


def main() -> None:
    names = [name for name in gymnasium.registry if name.startswith("RLSS/") and name != BLOCKS]
    ours = {f"{name}, {mode}": batch(name, actions=mode) for mode in ("object", "substructure") for name in names}
    ours[BLOCKS] = batch(BLOCKS)
    theirs = peer()
    for step in (theirs, *ours.values()):
        rate(step)
    # Each of our rounds follows one of the peer's, as a shared machine's speed drifts.
    rounds = [{label: (rate(theirs), rate(step)) for label, step in ours.items()} for _ in range(ROUNDS)]
    print(f"{'':36}{'steps/s':>10}{'ratio':>8}  least to most, of {ROUNDS} rounds")
    print(f"{PEER:36}{statistics.median(pair[0] for each in rounds for pair in each.values()):>10,.0f}")
    for label in ours:
        ratios = sorted(each[label][1] / each[label][0] for each in rounds)
        speed = statistics.median(each[label][1] for each in rounds)
        print(f"{label:36}{speed:>10,.0f}{statistics.median(ratios):>8.1f}  {ratios[0]:.1f} to {ratios[-1]:.1f}")


if __name__ == "__main__":
    main()
