"""The time of `copy.deepcopy` in mid-episode, beside that of Minigrid and CartPole.

python benchmarks/copies.py
"""

import copy
import statistics
import timeit

import gymnasium

IDS = ["minigrid:MiniGrid-DoorKey-8x8-v0", "CartPole-v1", "rlss_env:RLSS/Bedroom-v0", "rlss_env:RLSS/Blocks-v0"]
ROUNDS, COPIES = 7, 200


def microseconds(name: str) -> float:
    env = gymnasium.make(name)
    env.reset(seed=0)
    env.step(0)
    return 1e6 * timeit.timeit(lambda: copy.deepcopy(env), number=COPIES) / COPIES


if __name__ == "__main__":
    rounds = [[microseconds(name) for name in IDS] for _ in range(ROUNDS)]
    print("| environment | µs a copy | ratio to Minigrid |\n| --- | --- | --- |")
    for index, name in enumerate(IDS):
        time, ratio = (statistics.median(x[index] / (x[0] if relative else 1) for x in rounds) for relative in (0, 1))
        print(f"| {name.rpartition(':')[2]} | {time:.0f} | {ratio:.2f} |")
