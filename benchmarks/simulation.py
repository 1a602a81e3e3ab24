"""Load houses in MuJoCo, and see whether they start clear, stay still and open. Also time their GLB files.

    python benchmarks/simulation.py HOUSES [COUNT] [--doors]

HOUSES is anything that `rlss convert` reads. With --doors, only the doors and drawers are measured, which is quick.
The peer for a GLB is trimesh, which writes the same meshes.
"""

import argparse
import io
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import mujoco
import numpy as np
import trimesh

from rlss_env import tune_mujoco
from rlss_env._formats import WRITERS, stored_houses
from rlss_env._meshes import Stage
from rlss_env._meshes.models.table import RECIPES
from rlss_env._pipelines import Output
from substructures._catalogs import record
from substructures._files import write_files

SECONDS, STILL = 5.0, 0.01
# A sweep has this many steps, and an overlap deeper than TOUCH stops it. A house door must reach FULL degrees.
STEPS, TOUCH, FULL = 18, 0.001, 90


class Trial(NamedTuple):
    """`depth` is the worst penetration at the start, and `speed` is simulated time over CPU time."""

    depth: float
    deepest: tuple[str, ...]
    loose: int
    moved: list[str]
    drift: float
    speed: float


def simulated(path: Path, seconds: float = SECONDS, sleeps: bool = False) -> Trial:
    model = mujoco.MjModel.from_xml_path(str(path))
    if sleeps:
        tune_mujoco(model)
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    contacts = [(-x.dist, tuple(model.body(model.geom_bodyid[k]).name for k in x.geom)) for x in data.contact]
    is_free = model.jnt_type == mujoco.mjtJoint.mjJNT_FREE
    bodies, before, began = model.jnt_bodyid[is_free], data.xipos.copy(), time.process_time()
    mujoco.mj_step(model, data, round(seconds / model.opt.timestep))
    speed, shifts = seconds / (time.process_time() - began), np.linalg.norm(data.xipos - before, axis=1)
    assert data.time > 0.99 * seconds, "MuJoCo found the simulation unstable, and reset it"
    moved = [model.body(body).name for body in bodies if shifts[body] >= STILL]
    depth, deepest = max(contacts, default=(0.0, ()))
    return Trial(depth, deepest, len(bodies), moved, shifts[model.jnt_bodyid[~is_free]].max(initial=0), speed)


class Sweep(NamedTuple):
    """`obstacle` is the category of what keeps a joint from opening fully, if anything does."""

    name: str
    group: str
    category: str
    obstacle: str | None


def _first_met(model: Any, data: Any, joint: Any) -> str | None:
    """Move one joint through its range, with what lies in it, and name the first body that it runs into."""
    mujoco.mj_resetData(model, data)
    mujoco.mj_kinematics(model, data)
    body, riders = joint.bodyid[0], []
    if joint.type == mujoco.mjtJoint.mjJNT_SLIDE:
        own, turn = np.flatnonzero(model.geom_bodyid == body), data.xmat[body].reshape(3, 3)
        reach = np.abs(turn.T @ data.geom_xmat[own].reshape(-1, 3, 3)) @ model.geom_aabb[own, 3:, None]
        low, high = (data.geom_xpos[own] @ turn + sign * reach[..., 0] for sign in (-1, 1))
        free = np.flatnonzero(model.jnt_type == mujoco.mjtJoint.mjJNT_FREE)
        places = data.xipos[model.jnt_bodyid[free]] @ turn
        riders = free[((places > low.min(0)) & (places < high.max(0))).all(1)].tolist()
    moving, rows = [body, *model.jnt_bodyid[riders]], model.jnt_qposadr[riders, None] + np.arange(3)
    for value in np.linspace(0, joint.range[1], STEPS + 1):
        data.qpos[joint.qposadr] = value
        data.qpos[rows] = model.qpos0[rows] + (value - joint.qpos0) * data.xaxis[joint.id]
        mujoco.mj_kinematics(model, data)
        mujoco.mj_collision(model, data)
        pairs = model.geom_bodyid[data.contact.geom[data.contact.dist < -TOUCH]]
        is_moving = np.isin(pairs, moving)
        if len(met := pairs[~is_moving & is_moving[:, ::-1]]):
            return model.body(model.body_rootid[met[0]]).name
    return None


def swept(path: Path, stage: Stage) -> Iterator[Sweep]:
    """Every door and drawer in turn, against all else as it stands at the start, loose things too."""
    model = mujoco.MjModel.from_xml_path(str(path))
    data, categories = mujoco.MjData(model), {thing.id: thing.category for thing in stage.things}
    for thing in stage.things:
        drawers = {space.joint for space in thing.model.spaces}
        for index, joint in enumerate(thing.model.joints):
            name, is_house = f"{thing.id}/{joint.name}", thing.kind == "shell"
            if not model.body(name).jntnum:
                obstacle: str | None = "jammed"
            elif is_house and joint.kind == "hinge" and joint.limit < FULL:
                obstacle = "its limit"
            else:
                met = _first_met(model, data, model.joint(name))
                obstacle = met and ("itself" if met == thing.id else categories.get(met, met))
            group = "house doors" if is_house else "drawers" if index in drawers else "doors of furniture"
            yield Sweep(name, group, thing.category, obstacle)


def report_sweeps(sweeps: list[Sweep]) -> None:
    for group in sorted({x.group for x in sweeps}):
        stopped = Counter(f"{x.category} by {x.obstacle}" for x in sweeps if x.group == group and x.obstacle)
        total = sum(x.group == group for x in sweeps)
        share = f"{total - stopped.total()} of {total} {group} open fully ({1 - stopped.total() / total:.1%})."
        print(share, "Stopped:", stopped.most_common(12))


def glb_timed(data: dict[str, Any]) -> dict[str, Any]:
    began = time.process_time()
    glb = Output("glb").files(data, "house")["house.glb"]
    seconds, scene = time.process_time() - began, trimesh.load_scene(io.BytesIO(glb), "glb")
    began = time.process_time()
    scene.export(file_type="glb")
    return {"seconds": seconds, "ratio": seconds / (time.process_time() - began), "bytes": len(glb)}


def measured(data: dict[str, Any], only_doors: bool = False) -> dict[str, Any]:
    stage = Output("mjcf").stage(data)
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), WRITERS["mjcf"].files(stage, "house"))
        sweeps = list(swept(Path(folder, "house.xml"), stage))
        if only_doors:
            return {"sweeps": sweeps}
        trial, rooms = simulated(Path(folder, "house.xml")), len(stage.viewpoints)
        speeds = (
            [(trial.speed, simulated(Path(folder, "house.xml"), sleeps=True).speed, trial.loose)] if rooms == 4 else []
        )
    light = [
        x for x in stage.things if x.kind == "piece" and (model := record(x.category).model) and RECIPES[model].mass
    ]
    fixed = [thing.category for thing in light if thing.mass is None]
    return {"sweeps": sweeps, "trial": trial, "speeds": speeds, "fixed": fixed} | glb_timed(data)


def main(source: Path, count: int, doors: bool) -> None:
    houses = [house.data for house in islice(stored_houses(source), count) if not isinstance(house, Exception)]
    rows = [measured(house, doors) for house in houses]
    report_sweeps([sweep for row in rows for sweep in row["sweeps"]])
    if doors:
        return
    trials, fixed = [row["trial"] for row in rows], Counter(name for row in rows for name in row["fixed"])
    loose, moved = sum(x.loose for x in trials), [name for x in trials for name in x.moved]
    worst, speeds = max(trials), [each for row in rows for each in row["speeds"]]
    print(f"{len(rows)} houses load. The deepest penetration is {1000 * worst.depth:.2f} mm {worst.deepest}.")
    print(f"{loose - len(moved)} of {loose} loose objects stay still. Moved: {moved[:20]}")
    print(f"{fixed.total()} more were fixed in place: {fixed.most_common(8)}")
    print(f"With those as failures, {(loose - len(moved)) / (loose + fixed.total()):.2%} are loose and still.")
    print(f"No door or drawer drifts by more than {1000 * max(x.drift for x in trials):.1f} mm.")
    titles = "Times real time", "The same with sleep", "Loose objects"
    for title, values in zip(titles, zip(*speeds, strict=True), strict=False):
        spread = f"{median(values):.1f} ({min(values):.1f} to {max(values):.1f})"
        print(f"{title} in {len(values)} houses of four rooms: {spread}")
    seconds, ratio, size = (median(row[key] for row in rows) for key in ("seconds", "ratio", "bytes"))
    print(f"A GLB: {seconds:.2f} s and {size / 1e6:.1f} MB. That is {ratio:.1f} times trimesh's writing alone.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("source", type=Path)
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("--doors", action="store_true")
    main(**vars(parser.parse_args()))
