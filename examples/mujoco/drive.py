"""A two-wheeled robot drives through every room of a house's ground floor in MuJoCo.

    rlss houses --scale real --format mjcf --out sim/
    python examples/mujoco/drive.py sim/house-000000.xml

Add --watch to see it. On macOS that needs `mjpython` in place of `python`.
"""

import argparse
import math
import time

import numpy as np
from scipy import ndimage, sparse

try:
    import mujoco
except ImportError:
    raise SystemExit('This example needs MuJoCo. In the RLSS clone, run: pip install -e ".[sim]"') from None

RADIUS, WHEEL, AXLE, SPEED, CELL = 0.13, 0.04, 0.18, 0.5, 0.04
# It is round and as low as a robot vacuum cleaner. Its rear ball slides without friction.
ROBOT = f"""<mujoco><worldbody><body name="base" pos="0 0 {WHEEL}"><freejoint/>
  <geom type="cylinder" size="{RADIUS} 0.02" pos="0 0 0.015" mass="2" rgba="0.9 0.3 0.1 1"/>
  <geom size="0.02" pos="-0.1 0 -0.02" mass="1" condim="1" priority="1"/>
  <body pos="0 {AXLE / 2} 0"><joint name="left" axis="0 1 0" armature="0.002"/><geom size="{WHEEL}"/></body>
  <body pos="0 {-AXLE / 2} 0"><joint name="right" axis="0 1 0" armature="0.002"/><geom size="{WHEEL}"/></body>
</body></worldbody>
<actuator><velocity joint="left" kv="0.3"/><velocity joint="right" kv="0.3"/></actuator></mujoco>"""


def with_robot(path):
    house, robot = mujoco.MjSpec.from_file(path), mujoco.MjSpec.from_string(ROBOT)
    start = house.site("start")
    house.worldbody.add_frame(pos=start.pos, euler=start.alt.euler).attach_body(robot.body("base"), "robot/", "")
    return house.compile()


def clearances(model, data):
    """A grid over the house with each cell's distance to the nearest low collider, and the cells' places."""
    low = model.stat.center[:2] - model.stat.extent / 2
    steps = np.arange(math.ceil(model.stat.extent / CELL)) * CELL
    places = low + np.stack(np.meshgrid(steps, steps, indexing="ij"), -1)
    free = np.ones(places.shape[:2], bool)
    for geom in np.flatnonzero((model.geom_group == 3) & (model.geom_bodyid > 0)):
        turn, half, center = data.geom_xmat[geom].reshape(3, 3), model.geom_aabb[geom, 3:], data.geom_xpos[geom]
        height = np.abs(turn[2]) @ half
        if center[2] - height < 0.1 and center[2] + height > 0.02:
            offsets = (places - center[:2]) @ turn[:2]
            free &= (np.abs(offsets) > half + CELL / 2).any(-1)
    return ndimage.distance_transform_edt(free).ravel() * CELL, places.reshape(-1, 2)


def route(clearance, places, start, goal):
    """The shortest way that keeps well clear of things, by Dijkstra's algorithm. Empty if there is none."""
    side, costs = (
        math.isqrt(len(places)),
        np.where(clearance > RADIUS + 0.02, 1 + 0.1 / (clearance + 0.01) ** 2, np.inf),
    )
    moves = [(1, 1), (side, 1), (side - 1, 1.41), (side + 1, 1.41)]
    graph = sparse.diags(
        [(costs[step:] + costs[:-step]) * length for step, length in moves], [step for step, _ in moves]
    )
    first, last = (np.argmin(np.linalg.norm(places - point, axis=1) + 9 * np.isinf(costs)) for point in (start, goal))
    distances, before = sparse.csgraph.dijkstra(graph.tocsr(), directed=False, indices=last, return_predecessors=True)
    cells = [first] if np.isfinite(distances[first]) else []
    while cells and cells[-1] != last:
        cells.append(before[cells[-1]])
    return list(places[cells])


def follow(model, data, way, show):
    """Steer towards the first point of the way that is not yet reached. Returns whether the robot arrived."""
    base, deadline = data.body("robot/base"), data.time + 10 + 4 * len(way) * CELL / SPEED
    while way and data.time < deadline:
        ahead, left = (way[0] - base.xpos[:2]) @ base.xmat.reshape(3, 3)[:2, :2]
        if math.hypot(ahead, left) < 0.14:
            way.pop(0)
            continue
        angle = math.atan2(left, ahead)
        forward, spin = SPEED * max(0, 1 - abs(angle)), np.clip(5 * angle, -3, 3) * AXLE / 2
        data.ctrl += np.clip(np.array([forward - spin, forward + spin]) / WHEEL - data.ctrl, -1, 1)
        mujoco.mj_step(model, data, 5)
        show()
    return not way


def tour(model, data, show=lambda: None):
    """Drive to each room of the ground floor in turn. Yields the room's id, and whether the robot got there."""
    mujoco.mj_forward(model, data)
    grid = clearances(model, data)
    sites = (model.site(index) for index in range(model.nsite))
    for site in (site for site in sites if site.bodyid == 0 and site.name != "start" and site.pos[2] == 0):
        way = route(*grid, data.body("robot/base").xpos[:2], site.pos[:2])
        yield site.name, bool(way) and follow(model, data, way, show)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("house")
    parser.add_argument("--watch", action="store_true")
    arguments = parser.parse_args()
    model = with_robot(arguments.house)
    data, window = mujoco.MjData(model), None
    if arguments.watch:
        from mujoco import viewer

        window = viewer.launch_passive(model, data)

    def show():
        if window:
            window.sync()
            time.sleep(4 * model.opt.timestep)

    missed = 0
    for room, arrived in tour(model, data, show):
        print(f"{data.time:5.1f} s: {'reached' if arrived else 'could not reach'} {room}")
        missed += not arrived
    print(f"Rooms out of reach: {missed}." if missed else "The robot reached every room.")
    raise SystemExit(bool(missed))


if __name__ == "__main__":
    main()
