"""CPU time and peak memory at the usual size of a job and at ten times it. Each runs in a process of its own.

python benchmarks/scaling.py [JOB ...]
"""

import math
import os
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import gymnasium
from steppers import batch
from studio import Session
from terraces import as_dxf, terrace

import agents
import rlss
import rlss_env
from agents._pipelines.data_sets.runner import write_houses

ROOMS, ROUNDS = 128, 3
Work = Callable[[], object]


def _bedrooms(area: float, walls: int) -> Work:
    """Square rooms. Each four walls beyond the first four add a square tooth to the far wall."""
    side, teeth = math.sqrt(area), (walls - 4) // 4
    far = [
        (side * (2 * tooth + along) / (2 * teeth + 1), side + depth)
        for tooth in range(teeth)
        for along, depth in ((1, 0), (1, 0.1), (2, 0.1), (2, 0))
    ]
    polygon, door = [(0, 0), (0, side), *far, (side, side), (side, 0)], [(0.2, 0), (1.1, 0)]
    agent = agents.load_agent("bedroom")

    def work() -> object:
        outlines = [rlss_env.make_outline(polygon, [door], id=str(k), room_type="bedroom") for k in range(ROOMS)]
        return [rlss_env.to_json(each.room) for each in agents.furnish(outlines, agent, attempts=1) if each.room]

    return work


def room_area(times: int) -> Work:
    return _bedrooms(15 * times, 4)


def wall_count(times: int) -> Work:
    return _bedrooms(20, 8 * times)


def batch_size(times: int) -> Work:
    step = batch("RLSS/Bedroom-v0", 256 * times)
    return lambda: [step() for _ in range(20)]


def house_count(times: int) -> Work:
    def work() -> object:
        with tempfile.TemporaryDirectory() as folder:
            return write_houses(Path(folder) / "houses.jsonl.gz", 64 * times).written

    return work


def _in_a_folder(job: Callable[[Path, Path], object], houses: int) -> Work:
    """`job` takes a stream of so many houses, and a folder to write."""
    kept = tempfile.TemporaryDirectory()
    write_houses(Path(kept.name, "houses.jsonl"), houses, scale="real", format="scene")

    def work() -> object:
        with tempfile.TemporaryDirectory() as folder:
            return job(Path(kept.name, "houses.jsonl"), Path(folder))

    return work


def houses_as_glb(times: int) -> Work:
    return _in_a_folder(lambda source, out: rlss_env.convert_files(source, out=out, format="glb"), 4 * times)


def houses_for_mujoco(times: int) -> Work:
    return _in_a_folder(lambda source, out: rlss_env.convert_files(source, out=out, format="mjcf"), 4 * times)


def variants(times: int) -> Work:
    return _in_a_folder(lambda source, out: rlss_env.vary_files(source, out=out, count=4 * times), 1)


def draft_views(times: int) -> Work:
    settings = {"quality": "draft", "views": 8 * times}
    return _in_a_folder(lambda source, out: rlss_env.photograph_files(source, out=out, settings=settings), 1)


def library_size(times: int) -> Work:
    return _in_a_folder(
        lambda source, out: write_houses(out, 8, scale="real", format="scene", library=source), 20 * times
    )


def stitched_houses(times: int) -> Work:
    return _in_a_folder(
        lambda source, out: write_houses(out, 2 * times, format="scene", library=source, stitch=True), 20
    )


def _with_a_file(name: str, prepare: Callable[[Path], Work]) -> Work:
    """`prepare` takes the path of a file that does not exist yet."""
    kept = tempfile.TemporaryDirectory()
    work = prepare(Path(kept.name, name))
    return lambda: (work(), kept)


def rooms_with_high_clutter(times: int) -> Work:
    return partial(rlss.vary, rlss.furnish(terrace(2 * times)), only=["clutter"], clutter="high")


def rooms_as_usd(times: int) -> Work:
    return _with_a_file("home.usd", lambda path: partial(rlss.save, rlss.furnish(terrace(2 * times)), path))


def rooms_in_a_printed_plan(times: int) -> Work:
    return _with_a_file("plan.pdf", lambda path: partial(rlss.save, rlss.furnish(terrace(2 * times)), path))


def rooms_in_a_dxf_drawing(times: int) -> Work:
    return _with_a_file("plan.dxf", lambda path: partial(rlss.load, as_dxf(terrace(2 * times), path)))


def rooms_in_two_alternatives(times: int) -> Work:
    return partial(rlss.alternatives, terrace(2 * times), 2)


def rooms_for_drags_in_the_studio(times: int) -> Work:
    def prepare(path: Path) -> Work:
        rlss.save(rlss.furnish(terrace(2 * times)), path)
        session = Session(path)
        return lambda: [session.drag() for _ in range(10)]

    return _with_a_file("home.json", prepare)


def _navigating(robots: int, rooms: int) -> Work:
    """The time includes making the world, as the cache is empty."""
    house = rlss.furnish(terrace(rooms))

    def work() -> object:
        with tempfile.TemporaryDirectory() as os.environ["RLSS_CACHE_DIR"]:
            envs = gymnasium.make_vec("RLSS/ObjectNav-v0", robots, houses=house, size=(64, 64))
            info = envs.reset(seed=0)[1]
            for _ in range(20):
                info = envs.step(info["expert_action"])[-1]
        return envs

    return work


def robots(times: int) -> Work:
    return _navigating(32 * times, 2)


def rooms_to_navigate(times: int) -> Work:
    return _navigating(32, 2 * times)


JOBS = (
    room_area,
    wall_count,
    batch_size,
    house_count,
    houses_as_glb,
    houses_for_mujoco,
    variants,
    draft_views,
    library_size,
    stitched_houses,
    rooms_with_high_clutter,
    rooms_as_usd,
    rooms_in_a_printed_plan,
    rooms_in_a_dxf_drawing,
    rooms_in_two_alternatives,
    rooms_for_drags_in_the_studio,
    robots,
    rooms_to_navigate,
)


def measure(make: Callable[[int], Work], times: int) -> tuple[float, float]:
    """The CPU seconds, without the warm-up round, and the peak memory in megabytes."""
    work, seconds = make(times), []
    for _ in range(ROUNDS + 1):
        started = time.process_time()
        work()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds[1:]), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


if __name__ == "__main__":
    print("| ten times the | seconds | growth | peak MB | growth |\n" + "| --- " * 5 + "|")
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        for make in (each for each in JOBS if each.__name__ in sys.argv[1:] or not sys.argv[1:]):
            (usual, memory), (tenfold, more) = pool.map(partial(measure, make), (1, 10))
            time_cells = f"{usual:.2f}, {tenfold:.2f} | {tenfold / usual:.1f}"
            print(
                f"| {make.__name__.replace('_', ' ')} | {time_cells} | {memory:.0f}, {more:.0f} | {more / memory:.1f} |"
            )
