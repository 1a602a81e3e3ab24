"""Every speed beside its peer, in one run, as a Markdown table. About half an hour, on an idle machine.

    make .venv-procthor/installed && python benchmarks/speed.py [PART ...]

Times are CPU time, except where a row says `wall`. Each of our rounds is next to one of the peer's, as a shared
machine's speed drifts.
"""

import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Any, NamedTuple, get_args

import design_speed
import photos
import roominoes
import studio
from steppers import batch, peer, pieces_a_step, rate, single
from terraces import as_dxf
from threads import Stepping, serial_share, side_by_side

import agents
import labels
import navigation
import rlss
import rlss_env
import simulation
from agents._pipelines.data_sets.job import Job, make_chunk, parcel_of
from agents._pipelines.houses.generating import CHUNK
from agents._pipelines.houses.stages import Scale
from rlss_env._houses import Setup, house_specs
from rlss_env._pipelines import Output
from substructures import newest_edition

ROUNDS, SLOW_ROUNDS, PEER_HOUSES, MANY_THREADS = 7, 3, 25, 32
HERE = Path(__file__).parent
PEER_PYTHON = HERE.parent / ".venv-procthor/bin/python"
ROOMS = ("Bedroom", "LivingRoom", "Office", "Kitchen", "Bathroom")


class Row(NamedTuple):
    """`pairs` has our figure and the peer's for each round. With `inverse` the ratio is the peer's to ours."""

    what: str
    beside: str
    unit: str
    pairs: Sequence[tuple[float, float]]
    inverse: bool = False

    def __str__(self) -> str:
        ours, theirs = (_number(statistics.median(each)) for each in zip(*self.pairs, strict=True))
        ratios = sorted(b / a if self.inverse else a / b for a, b in self.pairs)
        ratio = f"**{_number(statistics.median(ratios))}** ({_number(ratios[0])} to {_number(ratios[-1])})"
        return f"| {self.what} | {ours} {self.unit} | {self.beside} | {theirs} | {ratio} |"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _paired(ours: Callable[[], float], theirs: Callable[[], float], rounds: int = ROUNDS) -> list[tuple[float, float]]:
    """The first round only warms up."""
    return [(ours(), theirs()) for _ in range(rounds + 1)][1:]


def steps() -> Iterator[Row]:
    minigrid = partial(rate, peer())
    for mode, version, room in product(("object", "substructure"), (0, 1), ROOMS):
        pairs = _paired(partial(rate, batch(name := f"RLSS/{room}-v{version}", actions=mode)), minigrid)
        pieces = _number(pieces_a_step(name, actions=mode) * statistics.median(ours for ours, _ in pairs))
        yield Row(f"256 of {room}-v{version}, {mode} actions, {pieces} pieces/s", "Minigrid", "steps/s", pairs)
    for name in ("Bedroom-v0", "Bedroom-v1"):
        yield Row(f"one {name}", "Minigrid", "steps/s", _paired(partial(rate, single(f"RLSS/{name}")), minigrid))
    for name in ("Fit-v0", "Blocks-v0"):
        yield Row(f"256 of {name}", "Minigrid", "steps/s", _paired(partial(rate, batch(f"RLSS/{name}")), minigrid))


def design() -> Iterator[Row]:
    for what, beside, unit, ours, theirs in design_speed.comparisons():
        yield Row(what, beside, unit, _paired(ours, theirs))


def threads() -> Iterator[Row]:
    for size in (256, 1024, 16384):
        one, two = Stepping(size, 1), Stepping(size, 2)
        yield Row(f"{size:,} rooms on two threads, wall", "one thread", "steps/s", _paired(two.rate, one.rate))
        halves = partial(side_by_side, [Stepping(size // 2, 1) for _ in range(2)])
        yield Row("the same as two separate batches, wall", "one thread", "steps/s", _paired(halves, one.rate))
    for size in (16384, 65536):
        shares = _paired(partial(serial_share, Stepping(size, MANY_THREADS), MANY_THREADS), lambda: 1.0, SLOW_ROUNDS)
        yield Row(f"the serial share of {size:,} rooms on {MANY_THREADS} threads", "a whole step", "", shares)


def _output(*command: object) -> str:
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True).stdout


def training() -> Iterator[Row]:
    runs = [json.loads(_output(sys.executable, HERE / "training_time.py", seed)) for seed in range(SLOW_ROUNDS)]
    yield Row("the environment in PPO", "SB3's own", "s", [(run["environment"], run["sb3"]) for run in runs])
    yield Row("PPO to 95 % on bedrooms, wall", "30 s", "s", [(run["seconds_to_95"], 30) for run in runs])


class _Houses:
    """Builds one chunk after another, as `rlss houses` does. Each method gives the milliseconds for a house."""

    def __init__(self, setup: Setup) -> None:
        specs, settings = house_specs(None, setup), asdict(setup)
        self._parcel, self._starts = parcel_of(Job(seed=0, split="train", specs=specs, **settings)), count(0, CHUNK)
        self._output, self._block = Output(self._parcel.job.format), b""

    def built(self) -> float:
        start, started = next(self._starts), time.process_time()
        [self._block] = make_chunk(self._parcel, self._output, "jsonl", range(start, start + CHUNK))[0][0].values()
        return 1000 * (time.process_time() - started) / CHUNK

    def dumped(self) -> float:
        houses = list(map(json.loads, self._block.splitlines()))
        return 1000 * _seconds(lambda: [len(json.dumps(house)) for house in houses]) / CHUNK


def _seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.process_time()
    work(*arguments, **options)
    return time.process_time() - started


def houses() -> Iterator[Row]:
    for edition, scale, format in product((1, newest_edition()), get_args(Scale), ("thor", "scene")):
        made = _Houses(Setup(edition, "", scale, format))
        what = f"a house of edition {edition}, scale `{scale}`, with its JSON as `{format}`"
        yield Row(what, "`json.dumps`", "ms", _paired(made.built, made.dumped, SLOW_ROUNDS))
    ours = (made := _Houses(Setup(format="thor"))).built
    yield Row("a house of edition 0, with its JSON", "`json.dumps`", "ms", _paired(ours, made.dumped))
    if PEER_PYTHON.exists():
        command = list(map(str, (PEER_PYTHON, HERE / "procthor_peer.py", PEER_HOUSES)))
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as other:
            pairs = [(ours(), 1000 * json.loads(line)["seconds"]) for line in other.stdout or ()]
        if other.returncode:
            raise subprocess.CalledProcessError(other.returncode, command)
        yield Row("the same", "`procthor`, one house", "ms", pairs, inverse=True)
        # ProcTHOR's time for a house varies a hundredfold, so the mean is what predicts a data set's time.
        mean = statistics.mean(theirs for _, theirs in pairs)
        yield Row("the same", "`procthor`, their mean", "ms", [(ms, mean) for ms, _ in pairs], inverse=True)
    else:
        print("No row for procthor: run `make .venv-procthor/installed` first.", file=sys.stderr)


def clutter() -> Iterator[Row]:
    high, normal = (_Houses(Setup(newest_edition(), "", "real", "scene", level)) for level in ("high", "normal"))
    yield Row("a house with `high` clutter", "`normal`", "ms", _paired(high.built, normal.built, SLOW_ROUNDS))


def one_home() -> Iterator[Row]:
    """The jobs that a user does with a flat of six rooms."""
    import ezdxf
    from pxr import Sdf

    empty = rlss.load(studio.FLAT)
    flat, furnish = rlss.furnish(empty), partial(_seconds, rlss.furnish, empty)
    yield Row("a variant", "furnishing the flat", "s", _paired(partial(_seconds, rlss.vary, flat), furnish))
    yield Row(
        "four alternatives",
        "one layout",
        "s",
        _paired(partial(_seconds, rlss.alternatives, empty), furnish, SLOW_ROUNDS),
    )
    with tempfile.TemporaryDirectory() as folder:
        usd, pdf, png = (partial(_seconds, rlss.save, flat, Path(folder, f"flat.{x}")) for x in ("usd", "pdf", "png"))
        copy = partial(_seconds, lambda: Sdf.Layer.OpenAsAnonymous(f"{folder}/flat.usd").Export(f"{folder}/copy.usd"))
        yield Row("a flat built and written as USD", "OpenUSD reading and writing that file", "s", _paired(usd, copy))
        yield Row("its printed plan, as PDF", "its plan as PNG", "s", _paired(pdf, png))
        dxf = as_dxf(empty, Path(folder, "flat.dxf"))
        pairs = _paired(partial(_seconds, rlss.load, dxf), partial(_seconds, ezdxf.readfile, dxf))
        yield Row("reading it from DXF", "ezdxf parsing that file", "s", pairs)
    session = studio.Session().furnished()
    yield Row("a drag checked in the studio, wall", "serving its icon", "s", _paired(session.drag, session.icon, 100))


def _homes(count: int) -> list[dict[str, Any]]:
    return [rlss_env.to_json(x, format="scene") for x in agents.generate_houses(count, scale="real", format="scene")]


def in_3d() -> Iterator[Row]:
    rows = list(map(simulation.measured, _homes(2 * ROUNDS + 1)))[1:]
    pairs = [(row["seconds"], row["seconds"] / row["ratio"]) for row in rows]
    yield Row("a house built and written as GLB", "trimesh writing the same meshes", "s", pairs)
    pairs = [(simulation.SECONDS / row["trial"].speed, simulation.SECONDS) for row in rows]
    yield Row("simulating it in MuJoCo", "real time", "s", pairs)


def photographs() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        times = [each for home in _homes(2) for each in labels.draft_times(home, Path(folder))]
    yield Row("a draft, with all its labels written", "Embree's bare trace", "s", [(x[0], x[2]) for x in times])
    rows = [photos.compared(home, number, with_reference=True) for number, home in enumerate(_homes(SLOW_ROUNDS))]
    yield Row("a photo", f"plain Mitsuba to {photos.GOAL:g} dB", "s", [(x[1], x[1] * x[4]) for x in rows])


def robots() -> Iterator[Row]:
    for what, beside, pairs in navigation.comparisons():
        yield Row(f"ObjectNav with {what}, wall", beside, "steps/s", pairs)


def libraries() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        agents.write_houses(library := Path(folder, "library.jsonl.gz"), 40, seed=1, scale="real", format="scene")
        rounds = [roominoes.whole_houses(library) for _ in range(SLOW_ROUNDS)]
    for way in ("plan first", "rooms first"):
        yield Row(
            f"a house from a library, {way}", "from rule books", "s", [(x[way][0], x["rule books"][0]) for x in rounds]
        )


def start_up() -> Iterator[Row]:
    def seconds(*arguments: object) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        _output(sys.executable, *arguments)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime

    # Time the start with bytecode already compiled, as it is after an install.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    torch, command = partial(seconds, "-c", "import torch"), partial(seconds, "-m", "rlss_cli")
    yield Row("`rlss --help`", "`import torch`", "s", _paired(partial(command, "--help"), torch))
    with tempfile.TemporaryDirectory() as folder:
        room = partial(command, "generate", "--room", "bedroom", "--out", folder)
        yield Row("`rlss generate`, one room", "`import torch`", "s", _paired(room, torch))
        arguments = ("houses", "--scale", "real", "--format", "html", "--png", "--out")
        numbers = count()

        def home() -> float:
            return command(*arguments, f"{folder}/home-{next(numbers)}")

        yield Row("the README's first command", "`import torch`", "s", _paired(home, torch))
        first, after_install = [], []
        for number in range(SLOW_ROUNDS):
            warm, os.environ["NUMBA_CACHE_DIR"] = room(), f"{folder}/cache-{number}"
            first.append((room() - warm, 40.0))
            os.environ["NUMBA_CACHE_DIR"] += "-home"
            after_install.append((home(), 45.0))
    del os.environ["NUMBA_CACHE_DIR"]
    yield Row("the compilation in the first `rlss generate`", "40 s", "s", first)
    yield Row("the README's first command with no compiled code", "45 s", "s", after_install)


if __name__ == "__main__":
    learning = steps, design, threads, training, robots
    homes = houses, clutter, one_home, libraries, start_up, in_3d, photographs
    parts = {part.__name__: part for part in (*learning, *homes)}
    print("| what | ours | beside | its | ratio (least to most) |\n" + "| --- " * 5 + "|")
    for name in sys.argv[1:] or parts:
        for row in parts[name]():
            print(row, flush=True)
