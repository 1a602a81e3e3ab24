"""The robot's world: how it agrees with photographs, how fast it steps, and what 1,000 houses cost. Some five minutes.

    python benchmarks/navigation.py [labels] [speed] [houses]

`speed` needs MuJoCo and OSMesa. Run it on one core, as with `taskset -c 0`, or Mesa takes them all.
"""

import gc
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import gymnasium
import numpy as np

import rlss
from rlss_env._navigation import CLASSES
from rlss_env._rendering import NYU40
from rlss_env._scene import record_of

ROBOTS, HOUSES = 32, 5
_HEIGHT, _FIELD = 0.9, 79.0


class Agreement(NamedTuple):
    """Shares of the pixels. `on_furniture` is of those that show furniture in the photograph."""

    depth: float
    classes: float
    on_furniture: float


def _pose(info: dict[str, Any], row: int) -> dict[str, list[float]]:
    (x, z), heading, pitch = info["position"][row], *np.radians([info["heading"][row], info["pitch"][row]])
    ahead = math.sin(heading) * math.cos(pitch), math.cos(heading) * math.cos(pitch), math.sin(pitch)
    return {"position": [float(x), float(z), _HEIGHT], "target": np.add((x, z, _HEIGHT), ahead).tolist()}


def agreement(house: rlss.House, views: int, size: tuple[int, int]) -> Agreement:
    """Between the robot's camera and draft photographs from its poses. Depths agree if they are within 3 cm."""
    envs = gymnasium.make_vec("RLSS/PointNav-v0", views, houses=house, size=size, sensors=("depth", "semantic"))
    envs.reset(seed=0)
    seen, *_, info = envs.step(np.resize([1, 3, 4], views))
    settings = {"quality": "draft", "size": size, "camera.fov": _FIELD, "poses": [_pose(info, k) for k in range(views)]}
    photos = list(rlss.photograph(house, settings))
    depths, classes = (np.array([getattr(photo, name) for photo in photos]) for name in ("depth", "semantic"))
    # For the robot, a sink or a stove includes its cabinet.
    labels = {f"{x.id}/cabinet": record_of(x).label for room in house.with_ids().rooms for x in room.pieces}
    for photo, picture in zip(photos, classes, strict=True):
        for each in (each for each in photo.instances if each["id"] in labels):
            picture[photo.instance == each["instance"]] = NYU40.index(labels[each["id"]])
    # The classes that only the robot has are lumped in with others in a photograph.
    is_same = (seen["semantic"] == classes) | (
        (seen["semantic"] >= len(NYU40)) & (classes >= NYU40.index("otherstructure"))
    )
    is_furniture = ~np.isin(classes, [0, *map(CLASSES.index, ("wall", "floor", "ceiling", "door", "window"))])
    return Agreement((np.abs(seen["depth"] - depths) < 0.03).mean(), is_same.mean(), is_same[is_furniture].mean())


def labels() -> None:
    shares = np.mean([agreement(house, 12, (224, 224)) for house in rlss.houses(20, split="test")], axis=0)
    print("Pixels that agree with photographs: depth {:.1%}, class {:.1%}, class on furniture {:.1%}".format(*shares))


def _stepping(house: rlss.House, robots: int = ROBOTS, **options: Any) -> Callable[[], float]:
    """Robots follow the shortest path, so that episodes end and begin as often as they ever do. It is wall time."""
    envs = gymnasium.make_vec("RLSS/ObjectNav-v0", robots, houses=house, **options)
    infos = [envs.reset(seed=0)[1]]

    def rate() -> float:
        started, steps = time.perf_counter(), 0
        while time.perf_counter() < started + 1:
            infos[0], steps = envs.step(infos[0]["expert_action"])[-1], steps + robots
        return steps / (time.perf_counter() - started)

    return rate


def _mujoco(house: rlss.House, side: int, is_plain: bool) -> Callable[[], float]:
    """It draws from the robots' starts. A plain picture has no shadows, reflections or anti-aliasing."""
    os.environ.setdefault("MUJOCO_GL", "osmesa")
    import mujoco

    with tempfile.TemporaryDirectory() as folder:
        rlss.save(house, path := Path(folder, "house.xml"))
        spec = mujoco.MjSpec.from_file(str(path))
        spec.visual.quality.offsamples *= not is_plain
        info = gymnasium.make_vec("RLSS/ObjectNav-v0", ROBOTS, houses=house, sensors=()).reset(seed=0)[1]
        for row, heading in enumerate(np.radians(info["heading"])):
            axes = [math.cos(heading), -math.sin(heading), 0, 0, 0, 1]
            spec.worldbody.add_camera(name=f"robot {row}", pos=_pose(info, row)["position"], xyaxes=axes, fovy=_FIELD)
        model = spec.compile()
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)

    def rate() -> float:
        with mujoco.Renderer(model, side, side) as renderer:
            renderer.scene.flags[
                [int(mujoco.mjtRndFlag.mjRND_SHADOW), int(mujoco.mjtRndFlag.mjRND_REFLECTION)]
            ] *= not is_plain
            times = []
            for row in range(ROBOTS // 2):
                renderer.update_scene(data, f"robot {row}")
                renderer.render()
                times.append(time.perf_counter())
        return (len(times) - 1) / (times[-1] - times[0])

    return rate


def comparisons() -> Iterator[tuple[str, str, list[tuple[float, float]]]]:
    """What is measured, its peer, and their rates in each house."""
    houses = list(rlss.houses(HOUSES, split="test"))
    cases: list[tuple[str, int, bool, dict[str, Any]]] = [
        ("colour at 224 by 224", 224, False, {}),
        ("colour at 224 by 224", 224, True, {}),
        ("colour at 224 by 224, one robot", 224, True, {"robots": 1}),
        ("colour, depth and classes at 224 by 224", 224, True, {"sensors": ("rgb", "depth", "semantic")}),
        ("colour at 64 by 64", 64, True, {"size": (64, 64)}),
        ("`scan`", 64, True, {"sensors": ("scan",)}),
    ]
    for what, side, is_plain, options in cases:
        pairs = [(_stepping(house, **options)(), _mujoco(house, side, is_plain)()) for house in houses]
        yield what, f"MuJoCo at {side} by {side}, {'plain' if is_plain else 'as it comes'}", pairs


def speed() -> None:
    for what, peer, pairs in comparisons():
        ours, theirs, ratio = map(statistics.median, (*zip(*pairs, strict=True), [a / b for a, b in pairs]))
        print(f"| {what} | {ours:,.0f} | {peer} | {theirs:.1f} | {ratio:,.0f} |", flush=True)


def houses() -> None:
    """Run it alone, since the peak of memory is that of the whole process. Compiling is not timed."""
    import resource  # Windows lacks it, and the tests import this file.

    warm_up = "import rlss_env; rlss_env.ObjectNavEnv(houses=1).reset()"
    subprocess.run([sys.executable, "-c", warm_up], check=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["RLSS_CACHE_DIR"] = folder
        for time_ in ("first", "second"):
            started = time.perf_counter()
            envs = gymnasium.make_vec("RLSS/ObjectNav-v0", 64, houses=1000, sensors=("rgb", "depth"))
            envs.reset()
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
            print(
                f"1,000 houses, the {time_} time: {time.perf_counter() - started:.1f} s, at most {peak:,.0f} MB so far"
            )
            del envs
            gc.collect()


if __name__ == "__main__":
    parts = {part.__name__: part for part in (houses, labels, speed)}
    for name in sys.argv[1:] or parts:
        parts[name]()
