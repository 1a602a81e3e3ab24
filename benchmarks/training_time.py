"""Where the time of a default PPO run on bedrooms goes, as one line of JSON. `speed.py` runs it in a new process.

python benchmarks/training_time.py SEED
"""

import json
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

STEPS, ENOUGH = 150_000, 0.95


class Enough(Exception):
    pass


def main(seed: int) -> None:
    started = time.monotonic()
    from sb3_contrib import MaskablePPO

    import agents
    from agents._training.training import _Recorder
    from agents._training.vec_env import TrainingVecEnv

    seconds: defaultdict[str, float] = defaultdict(float)
    figures: dict[str, float] = {}

    def timed(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **options: Any) -> Any:
            before = time.process_time()
            try:
                return method(*arguments, **options)
            finally:
                seconds[name] += time.process_time() - before

        return call

    parts: dict[str, list[tuple[type, str]]] = {
        "environment": [(TrainingVecEnv, "step"), (TrainingVecEnv, "env_method")],
        "set-up": [(TrainingVecEnv, "reset"), (_Recorder, "_on_rollout_start")],
        "all": [(MaskablePPO, "learn")],
    }
    for name, methods in parts.items():
        for owner, method in methods:
            setattr(owner, method, timed(name, getattr(owner, method)))

    def watch(progress: Any) -> None:
        if progress.success_rate >= ENOUGH:
            figures.setdefault("seconds_to_95", time.monotonic() - started)
        if progress.steps >= STEPS and figures:
            raise Enough

    with tempfile.TemporaryDirectory() as folder, suppress(Enough):
        agents.train(agents.TrainConfig(seed=seed), folder, on_progress=watch)
    sb3 = seconds["all"] - seconds["environment"] - seconds["set-up"]
    print(json.dumps(figures | {"environment": seconds["environment"], "sb3": sb3}))


if __name__ == "__main__":
    main(int(sys.argv[1]))
