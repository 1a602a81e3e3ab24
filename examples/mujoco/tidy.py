"""A gripper opens a drawer, puts a mug in and shuts it, by contact alone.

    python examples/mujoco/tidy.py

--seed gives another dresser. Add --watch to see it. On macOS that needs `mjpython` in place of `python`.
"""

import argparse
import math
import tempfile
import time
from pathlib import Path

import numpy as np

import rlss
import rlss_env

try:
    import mujoco
except ImportError:
    raise SystemExit('This example needs MuJoCo. In the RLSS clone, run: pip install -e ".[sim]"') from None

# A hand on three rails. It turns about the point between its fingertips, from pointing along +y to pointing down.
GRIPPER = """<mujoco><default><geom type="box" rgba="0.9 0.3 0.1 1" condim="4"/><joint armature="0.5"/></default>
<worldbody><body name="hand" gravcomp="1">
  <joint name="x" type="slide" axis="1 0 0"/><joint name="y" type="slide" axis="0 1 0"/>
  <joint name="z" type="slide" axis="0 0 1"/><joint name="pitch" axis="-1 0 0"/>
  <geom size="0.02 0.015 0.07" pos="0 -0.095 0"/><geom size="0.015 0.08 0.015" pos="0 -0.19 0"/>
  <body gravcomp="1"><joint name="a" type="slide" axis="0 0 1"/>
    <geom size="0.012 0.044 0.004" pos="0 -0.036 0.004"/></body>
  <body gravcomp="1"><joint name="b" type="slide" axis="0 0 -1"/>
    <geom size="0.012 0.044 0.004" pos="0 -0.036 -0.004"/></body>
</body></worldbody>
<actuator>
  <position joint="x" kp="5000" kv="200"/><position joint="y" kp="5000" kv="200"/>
  <position joint="z" kp="5000" kv="200"/><position joint="pitch" kp="200" kv="20"/>
  <position joint="a" kp="1500" kv="60"/><position joint="b" kp="1500" kv="60"/>
</actuator></mujoco>"""
AHEAD, DOWN, UP, BACK = 0.0, math.pi / 2, np.array([0, 0, 1.0]), np.array([0, -1.0, 0])


def bedroom(seed):
    """A dresser that faces -y, with a mug on it, and the gripper."""
    outline = rlss_env.make_outline([(0, 0), (0, 3), (3, 3), (3, 0)], [[(0.4, 0), (1.3, 0)]], room_type="bedroom")
    dresser = rlss.Piece("dresser", (1.5, 2.74), (0.8, 0.5, 0.85), 180, id="dresser")
    mug = rlss.Piece("mug", (1.4, 2.7), (0.11, 0.08, 0.09), 0, 0.85, parent=0, relation="on", id="mug")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "room.xml")
        rlss.save(rlss.House((rlss.Room(outline, (dresser, mug)),)), path, seed=seed)
        house, gripper = mujoco.MjSpec.from_file(str(path)), mujoco.MjSpec.from_string(GRIPPER)
        house.worldbody.add_frame().attach_body(gripper.body("hand"), "robot/", "")
        model = house.compile()
    rlss_env.tune_mujoco(model)
    return model


def tidy(model, data, show=lambda: None):
    """Yields the name of each step when it is done, and the drawer's."""

    def move(place=None, pitch=None, gap=None, seconds=1.0):
        """Ease the targets of the servos to new values. `gap` is the one between the fingers."""
        start, end = data.ctrl.copy(), data.ctrl.copy()
        end[:3] = end[:3] if place is None else place
        end[3] = end[3] if pitch is None else pitch
        end[4:] = end[4:] if gap is None else gap / 2
        for share in np.linspace(0, 1.2, round(seconds / model.opt.timestep / 5)):
            data.ctrl = start + (end - start) * (1 - math.cos(math.pi * min(share, 1))) / 2
            mujoco.mj_step(model, data, 5)
            show()

    def slide(distance):
        """Pinch the handle, move it towards the robot, and let go."""
        grip = handle.xpos + 0.004 * BACK
        move(grip + 0.1 * BACK, AHEAD, 0.06)
        move(grip)
        move(gap=-0.02, seconds=0.5)
        move(grip + distance * BACK, seconds=2)
        move(gap=0.06, seconds=0.5)
        move(grip + (distance + 0.1) * BACK, seconds=0.5)

    data.ctrl = data.qpos[-6:] = 1.5, 1.5, 1.1, AHEAD, 0.03, 0.03
    mujoco.mj_forward(model, data)
    sites = (data.site(index) for index in range(model.nsite))
    handle = max(
        (x for x in sites if x.name.startswith("dresser/drawer") and "handle" in x.name), key=lambda x: x.xpos[2]
    )
    drawer, mug = handle.name.removesuffix("/handle"), data.body("mug")
    yield "at the start", drawer

    slide(model.joint(drawer).range[1] - 0.01)
    yield "pulled the handle", drawer

    above = mug.xipos[2] + 0.2
    move([*data.ctrl[:2], above])
    move([*mug.xipos[:2], above], DOWN, 0.11)
    move(mug.xipos + 0.01 * UP)
    move(gap=0.06, seconds=0.5)
    held = data.ctrl[2] - mug.xpos[2]
    move([*data.ctrl[:2], above])
    yield "lifted the mug", drawer

    space = f"{drawer}/space"
    _, depth, height = model.site(space).size
    spot = data.site(space).xpos + (depth - 0.12) * BACK + (held + 0.003 - height) * UP
    move([*spot[:2], above])
    move(spot)
    move(gap=0.11, seconds=0.5)
    move([*spot[:2], above])
    yield "put it down", drawer

    move([handle.xpos[0], handle.xpos[1] - 0.1, above], AHEAD)
    slide(-data.joint(drawer).qpos[0])
    yield "pushed the handle", drawer


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--watch", action="store_true")
    arguments = parser.parse_args()
    model = bedroom(arguments.seed)
    data, window = mujoco.MjData(model), None
    state = rlss_env.HouseState(model, data)
    if arguments.watch:
        from mujoco import viewer

        window = viewer.launch_passive(model, data)

    def show():
        if window:
            window.sync()
            time.sleep(4 * model.opt.timestep)

    for step, drawer in tidy(model, data, show):
        is_open, is_inside = state.is_open(drawer), state.is_inside("mug", drawer)
        place = "in the drawer" if is_inside else "on the dresser" if state.is_on("mug", "dresser") else "elsewhere"
        print(f"{data.time:4.1f} s, {step}: the drawer is {'open' if is_open else 'shut'}, and the mug is {place}.")
    raise SystemExit(is_open or not is_inside)


if __name__ == "__main__":
    main()
