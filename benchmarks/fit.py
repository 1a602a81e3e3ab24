"""The agents of Fit beside their rivals.

python benchmarks/fit.py [PEOPLE ...]       the table, with a column for each file of people's rooms
python benchmarks/fit.py --tune             the weights of `greedy` and `lookahead`, from training instances
python benchmarks/fit.py --curves FOLDER    trains the runs that FOLDER lacks, and draws FOLDER/curves.png
python benchmarks/fit.py --rescue ROOMS     the tight rooms that `furnish` completes only with the agent of Fit
"""

import copy
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from itertools import count, product
from pathlib import Path
from typing import get_args
from unittest import mock

import numpy as np
from matplotlib.figure import Figure

import agents
import rlss_env
from agents._fit import Fitter, Instance, load_fitter, peoples_instances, solve
from agents._fit.rivals import FORESIGHT, SNUGNESS, by_foresight, largest_first
from agents._policies import play_out
from rlss_env._kernel import POSE_FEATURES
from rlss_env._posing import GRADES, TEST_INSTANCES, FitBatch, FitTask, Grade

TESTS: list[Instance] = list(range(TEST_INSTANCES))
AMPLE = 1000


def played(fitter: Fitter, instances: list[Instance]) -> tuple[float, float]:
    """The share that is solved, and the milliseconds for each."""
    began = time.process_time()
    attempts = [x for k in range(0, len(instances), 250) for x in solve(fitter, instances[k : k + 250], 0)]
    share = float(np.mean([each.result == "success" for each in attempts]))
    return share, (time.process_time() - began) / len(instances) * 1000


def at_equal_time(planner: str) -> str:
    """The planner with the fewest steps that take longer than the pretrained agent."""
    budget = min(played(load_fitter("pretrained"), TESTS[:250])[1] for _ in range(3))
    names = (f"{planner}:{steps}" for steps in count(4, 2))
    return next(name for name in names if min(played(load_fitter(name), TESTS[:250])[1] for _ in range(2)) > budget)


def table(people: list[Path]) -> None:
    planners = [name for each in ("planner", "lookahead-planner") for name in (at_equal_time(each), f"{each}:{AMPLE}")]
    print("| agent |", " | ".join([*GRADES, "ms, medium", *(path.name for path in people)]), "|")
    for name in ("pretrained", "masked-random", "greedy", "lookahead", *planners):
        results = {grade: played(load_fitter(name, grade=grade), TESTS) for grade in get_args(Grade)}
        theirs = [(played(load_fitter(name), [*rooms])[0], len(rooms)) for rooms in map(peoples_instances, people)]
        cells = [f"{100 * share:.1f}" for share, _ in results.values()] + [f"{results['medium'][1]:.1f}"]
        print(f"| {name} |", " | ".join(cells + [f"{share * n:.0f} of {n}" for share, n in theirs]), "|", flush=True)


def tuned(score: Callable[..., np.ndarray], start: np.ndarray) -> tuple[float, np.ndarray]:
    """Hill climbing from `start`, on 1,000 training instances. Weights of zero stay so."""
    batch, rng = FitBatch(FitTask(observation="vector"), 1000), np.random.default_rng(0)
    for index in range(batch.size):
        batch.seed(index, index)
    batch.restart(np.ones(batch.size, bool))

    def solved(weights: np.ndarray) -> float:
        trial = copy.deepcopy(batch)
        play_out(trial, lambda situation: score(situation.observations["candidates"], weights).argmax(1), False)
        return float(trial.reports["all_important"].mean())

    best = solved(start), start
    for _ in range(60):
        trial = (best[1] * np.exp(rng.normal(0, 0.6, len(start)))).astype(np.float32)
        best = max(best, (solved(trial), trial), key=lambda each: each[0])
    return best


def curves(folder: Path) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for (algo, colour), seed in product({"ppo": "C0", "dqn": "C1"}.items(), range(3)):
        if not ((run := folder / f"{algo}-{seed}") / "curve.png").exists():
            agents.train(replace(agents.TrainConfig(task="fit", seed=seed), algo=algo), run)  # type: ignore[arg-type]
        log = np.genfromtxt(run / "log.csv", delimiter=",", names=True)
        steps, success = (np.convolve(log[name], np.ones(3) / 3, "valid") for name in ("steps", "success_rate"))
        axes.plot(steps / 1e6, 100 * success, colour, linewidth=1, label=None if seed else algo.upper())
        print(f"{run.name}: {log['seconds'][-1] / 60:.0f} min, {played(load_fitter(run), TESTS)[0]:.1%} of the tests")
    for name, style in (("lookahead", "--"), ("greedy", ":")):
        axes.axhline(100 * played(load_fitter(name), TESTS)[0], color="grey", linestyle=style, label=name)
    axes.set(xlabel="million steps", ylabel="success while exploring, %", ylim=(0, 100), title="Fit, medium: 3 seeds")
    axes.legend(loc="lower right")
    figure.savefig(folder / "curves.png", dpi=110)


def rescue(path: Path) -> None:
    known = [x for x in rlss_env.read_outlines(path) if x.room_type in ("bathroom", "kitchen")]
    for kind, catalog in product(("bathroom", "kitchen"), ("real", "thor")):
        agent = agents.load_agent(kind, edition=1, catalog=catalog)
        outlines = [x for x in known if x.room_type == kind] + list(rlss_env.sample_outlines(kind, 500, edition=1))
        ours = sum(x.room is None for x in agents.furnish(outlines, agent))
        with mock.patch("agents._pipelines.furnishing._squeezed", return_value=None):
            plain = sum(x.room is None for x in agents.furnish(outlines, agent))
        print(f"{kind}, {catalog}: of {len(outlines)} rooms, {plain} fail without the agent of Fit, and {ours} with it")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--tune"]:
            for share, weights in (tuned(largest_first, SNUGNESS), tuned(by_foresight, FORESIGHT)):
                print(share, {name: round(float(x), 2) for name, x in zip(POSE_FEATURES, weights, strict=True) if x})
        case ["--curves", folder]:
            curves(Path(folder))
        case ["--rescue", rooms]:
            rescue(Path(rooms))
        case paths:
            table(list(map(Path, paths)))
