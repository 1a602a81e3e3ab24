"""Every speed beside its peer, in one run, as a Markdown table. About twenty minutes, on an idle machine.

    make .venv-procthor/installed && python benchmarks/speed.py [PART ...]

Times are CPU time, except where a row says `wall`. Each of our rounds is next to one of the peer's, as a shared
machine's speed drifts.
"""

import hashlib
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from steppers import Stepper, batch, peer, rate, single

from agents._pipelines.data_sets.job import Job, make_chunk, parcel_of
from agents._pipelines.houses.building import CHUNK
from rlss_env._houses.plans.spec import built_in_specs
from rlss_env._pipelines import Output

ROUNDS, SLOW_ROUNDS, PEER_HOUSES = 7, 3, 25
HERE = Path(__file__).parent
PEER_PYTHON = HERE.parent / ".venv-procthor/bin/python"
ROOMS = ("Bedroom", "LivingRoom", "Office", "Kitchen", "Bathroom")


class Row(NamedTuple):
    """`pairs` has our figure and the peer's for each round. With `inverse` the ratio is the peer's to ours."""

    what: str
    beside: str
    unit: str
    target: str
    pairs: Sequence[tuple[float, float]]
    inverse: bool = False

    def __str__(self) -> str:
        ours, theirs = (_number(statistics.median(each)) for each in zip(*self.pairs, strict=True))
        ratios = sorted(b / a if self.inverse else a / b for a, b in self.pairs)
        ratio = f"**{_number(statistics.median(ratios))}** ({_number(ratios[0])} to {_number(ratios[-1])})"
        return f"| {self.what} | {ours} {self.unit} | {self.beside} | {theirs} | {ratio} | {self.target} |"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _paired(ours: Callable[[], float], theirs: Callable[[], float], rounds: int = ROUNDS) -> list[tuple[float, float]]:
    """The first round only warms up."""
    return [(ours(), theirs()) for _ in range(rounds + 1)][1:]


def steps() -> Iterator[Row]:
    minigrid = partial(rate, peer())
    for mode, target in (("object", "≥ 40"), ("substructure", "≥ 15")):
        for room in ROOMS:
            pairs = _paired(partial(rate, batch(f"RLSS/{room}-v0", actions=mode)), minigrid)
            yield Row(f"256 of {room}, {mode} actions", "Minigrid", "steps/s", target, pairs)
    for room in ROOMS:
        yield Row(
            f"one {room}", "Minigrid", "steps/s", "≥ 3", _paired(partial(rate, single(f"RLSS/{room}-v0")), minigrid)
        )
    yield Row("256 of Blocks", "Minigrid", "steps/s", "", _paired(partial(rate, batch("RLSS/Blocks-v0")), minigrid))


def threads() -> Iterator[Row]:
    """Time hashing, which releases the GIL. It shows the most speed-up that two cores can give."""

    def together(steppers: Sequence[Stepper]) -> float:
        with ThreadPoolExecutor(len(steppers)) as pool:
            return sum(pool.map(partial(rate, clock=time.perf_counter), steppers))

    block, rooms = bytes(2**20), [batch("RLSS/Bedroom-v0") for _ in range(2)]
    hashers = [lambda: len(hashlib.sha256(block).digest()) // 32] * 2
    for what, unit, target, steppers in (("Bedroom", "steps/s", "≥ 1.7", rooms), ("SHA-256", "MB/s", "", hashers)):
        pairs = _paired(partial(together, steppers), partial(together, steppers[:1]), 2 * ROUNDS)
        yield Row(f"two threads of {what}, wall", "one thread", unit, target, pairs)


def _output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def training() -> Iterator[Row]:
    runs = [json.loads(_output(sys.executable, HERE / "training_time.py", seed)) for seed in range(SLOW_ROUNDS)]
    yield Row("the environment in PPO", "SB3's own", "s", "≤ 0.25", [(run["environment"], run["sb3"]) for run in runs])
    yield Row("PPO to 95 % on bedrooms, wall", "30 s", "s", "≤ 1", [(run["seconds_to_95"], 30) for run in runs])


def houses() -> Iterator[Row]:
    job, starts = Job(seed=0, split="train", scale="procthor", specs=built_in_specs()), count(0, CHUNK)
    made: list[object] = []

    def ours() -> float:
        start, started = next(starts), time.process_time()
        [block] = make_chunk(parcel_of(job), Output(), "jsonl", range(start, start + CHUNK))[0].values()
        elapsed, made[:] = time.process_time() - started, map(json.loads, block.splitlines())
        return 1000 * elapsed / CHUNK

    def dumps() -> float:
        started = time.process_time()
        for house in made:
            json.dumps(house)
        return 1000 * (time.process_time() - started) / CHUNK

    pairs = _paired(ours, dumps)
    yield Row("a whole house, with its JSON", "`json.dumps`", "ms", "≤ 12", pairs)
    if PEER_PYTHON.exists():
        command = list(map(str, (PEER_PYTHON, HERE / "procthor_peer.py", PEER_HOUSES)))
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as other:
            pairs = [(ours(), 1000 * json.loads(line)["seconds"]) for line in other.stdout or ()]
        if other.returncode:
            raise subprocess.CalledProcessError(other.returncode, command)
        yield Row("the same", "`procthor`, one house", "ms", "≥ 500", pairs, inverse=True)
        # ProcTHOR's time for a house varies a hundredfold, so the mean is what predicts a data set's time.
        mean = statistics.mean(theirs for _, theirs in pairs)
        yield Row("the same", "`procthor`, their mean", "ms", "≥ 500", [(ms, mean) for ms, _ in pairs], inverse=True)
    else:
        print("No row for procthor: run `make .venv-procthor/installed` first.", file=sys.stderr)


def start_up() -> Iterator[Row]:
    def seconds(*arguments: object) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        _output(sys.executable, *arguments)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    # Time the start with bytecode already compiled, as it is after an install.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    torch, rlss = partial(seconds, "-c", "import torch"), partial(seconds, "-m", "rlss_cli")
    yield Row("`rlss --help`", "`import torch`", "s", "≤ 0.2", _paired(partial(rlss, "--help"), torch))
    with tempfile.TemporaryDirectory() as folder:
        room = partial(rlss, "generate", "--room", "bedroom", "--out", folder)
        yield Row("`rlss generate`, one room", "`import torch`", "s", "≤ 1.5", _paired(room, torch))
        first = []
        for number in range(SLOW_ROUNDS):
            warm, os.environ["NUMBA_CACHE_DIR"] = room(), f"{folder}/cache-{number}"
            first.append((room() - warm, 40.0))
    del os.environ["NUMBA_CACHE_DIR"]
    yield Row("its first run's compilation", "40 s", "s", "≤ 1", first)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (steps, threads, training, houses, start_up)}
    print("| what | ours | beside | its | ratio (least to most) | target |\n" + "| --- " * 6 + "|")
    for name in sys.argv[1:] or parts:
        for row in parts[name]():
            print(row, flush=True)
