"""Check the labels of photographs against the pieces' boxes and against MuJoCo's renderer, and time a draft.

MUJOCO_GL=osmesa python benchmarks/labels.py HOUSES [COUNT]
"""

import json
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from PIL import Image
from scipy import ndimage

import rlss_env
from rlss_env._pipelines import Output
from rlss_env._rendering import Studio, files_of, read_settings
from substructures._files import write_files

# Depths are stored in whole millimetres.
ROUNDING = 0.001
VIEWS = 20


def read_view(path: Path) -> dict[str, Any]:
    view = json.loads(path.read_bytes())
    pictures = {key: np.array(Image.open(path.with_suffix(f".{key}.png"))) for key in ("depth", "instance", "normal")}
    return view | pictures | {"depth": pictures["depth"] / 1000}


def back_projected(view: dict[str, Any]) -> np.ndarray:
    """The point of each pixel in the world, worked out from the files alone."""
    rows, columns = np.indices(view["depth"].shape)
    rays = np.stack([columns, rows, np.ones_like(rows)], -1) @ np.linalg.inv(view["K"]).T
    x, y = rays[..., 0], rays[..., 1]
    if view["lens"] == "fisheye":
        angle = np.hypot(x, y)
        rays = np.stack([x * np.sinc(angle / np.pi), y * np.sinc(angle / np.pi), np.cos(angle)], -1)
    if view["lens"] == "panorama":
        rays = np.stack([np.cos(y) * np.sin(x), np.sin(y), np.cos(y) * np.cos(x)], -1)
    pose = np.linalg.inv(view["world_to_camera"])
    return rays * view["depth"][..., None] @ pose[:3, :3].T + pose[:3, 3]


def in_their_boxes(view: dict[str, Any], house: rlss_env.House) -> tuple[int, int, int]:
    """How many pixels show pieces, how many of them lie in the view's boxes, and how many in the house's own."""
    points, pieces, totals = (
        back_projected(view),
        {x.id: x for room in house.rooms for x in room.pieces},
        np.zeros(3, int),
    )
    for each in (each for each in view["instances"] if each["kind"] == "piece"):
        mine, box, piece = (
            points[(view["instance"] == each["instance"]) & (view["depth"] > 0)],
            each["box_3d"],
            pieces[each["id"]],
        )
        own = (*piece.center, piece.elevation + piece.size[2] / 2), piece.size, piece.yaw
        totals[0] += len(mine)
        for index, (center, size, yaw) in enumerate([(box["center"], box["size"], box["yaw"]), own], 1):
            sin, cos = np.sin(np.radians(yaw)), np.cos(np.radians(yaw))
            local = (mine - center) @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])
            totals[index] += (np.abs(local) <= np.array(size) / 2 + ROUNDING).all(1).sum()
    return tuple(totals.tolist())


def agreement_with_mujoco(xml: Path, views: list[dict[str, Any]]) -> tuple[int, int]:
    """How many pixels are away from edges, and at how many the two depths are within 5 mm."""
    import mujoco

    spec, (height, width) = mujoco.MjSpec.from_file(str(xml)), views[0]["depth"].shape
    spec.visual.quality.offsamples, spec.visual.global_.offwidth, spec.visual.global_.offheight = 0, width, height
    for number, view in enumerate(views):
        pose, fov = np.linalg.inv(view["world_to_camera"]), np.degrees(2 * np.arctan(height / 2 / view["K"][1][1]))
        spec.worldbody.add_camera(
            name=f"view {number}", pos=pose[:3, 3], xyaxes=[*pose[:3, 0], *-pose[:3, 1]], fovy=fov
        )
    model = spec.compile()
    model.geom_group[model.geom_group == 5] = 2  # The ceilings are hidden by default.
    model.mat_rgba[:, 3] = 1  # Glass has a depth only if it is opaque.
    data, totals = mujoco.MjData(model), np.zeros(2, int)
    mujoco.mj_forward(model, data)
    with mujoco.Renderer(model, height, width) as renderer:
        renderer.enable_depth_rendering()
        for number, view in enumerate(views):
            renderer.update_scene(data, f"view {number}")
            depth = view["depth"]
            is_smooth = (ndimage.maximum_filter(depth, 3) - ndimage.minimum_filter(depth, 3) < 0.05) & (depth > 0)
            totals += is_smooth.sum(), (np.abs(renderer.render() - depth)[is_smooth] <= 0.005).sum()
    return tuple(totals.tolist())


def draft_times(data: dict[str, Any], folder: Path) -> list[tuple[float, float, float]]:
    """Writes each view. Returns its time, that with a share of building the house, and that of the bare trace."""
    began, times = time.process_time(), []
    studio = Studio(Output("glb").stage(data), read_settings({"quality": "draft", "views": VIEWS}), 0)
    building = time.process_time() - began
    for number in range(VIEWS):
        began = time.process_time()
        write_files(folder, files_of(studio.photo(number), number))
        ours, camera = time.process_time() - began, studio.camera(number)
        directions = (camera.directions() @ camera.turn).astype(np.float32)
        origins = np.tile(camera.eye - studio.world.origin, (len(directions), 1)).astype(np.float32)
        began = time.process_time()
        studio.world.embree.run(origins, directions, output=1)
        times.append((ours, ours + building / VIEWS, time.process_time() - began))
    return times


def main(source: Path, count: int = 10) -> None:
    boxes, depths, times, pieces, unseen = np.zeros(3), np.zeros(2), [], [], 0
    for data in islice(rlss_env.read_houses(source), count):
        with tempfile.TemporaryDirectory() as name:
            folder, house = Path(name), rlss_env.to_house(data).with_ids()
            times += draft_times(data, folder)
            views = [read_view(path) for path in sorted(folder.glob("*.json"))]
            rlss_env.save_3d(data, folder / "house.xml")
            depths += agreement_with_mujoco(folder / "house.xml", views)
        boxes += np.sum([in_their_boxes(view, house) for view in views], 0)
        pieces += [sum(x["kind"] == "piece" and x["pixels"] >= 300 for x in view["instances"]) for view in views]
        unseen += len({room.outline.id for room in house.rooms} - {view["room"] for view in views})
    print(f"{len(pieces)} views. Pieces of 300 pixels or more: median {median(pieces)}, least {min(pieces)}.")
    print(f"Rooms with no view: {unseen}.")
    print(f"In the view's box: {boxes[1] / boxes[0]:.4%}. In the house's own: {boxes[2] / boxes[0]:.4%}.")
    print(f"Within 5 mm of MuJoCo's depth: {depths[1] / depths[0]:.4%}.")
    ours, in_all, bare = np.array(times).T
    print(f"A draft: {np.median(ours):.3f} s, or {np.median(ours / bare):.2f} times the bare trace.")
    print(f"With its share of building the house: {np.median(in_all / bare):.2f} times.")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
