"""Which views a data set's folders hold, and the indexes of those: Nerfstudio's, COCO's and a contact sheet."""

import io
import json
import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from rlss_env._pipelines.progress import JOB_FILE, read_progress
from rlss_env._pipelines.saving import CREDITS
from rlss_env._rendering import NYU40, classes_of, ply_header
from substructures._catalogs import coco_ids, record, records
from substructures._files import InputError, Json, blaming, write_atomically, writing_atomically

TRANSFORMS, CLOUD, CLOUD_LABELS = "transforms.json", "points.ply", "points.json"
_VIEW_FILE = re.compile(r"([0-9]{3,})\.([a-z]+(?:\.[0-9]+)?\.png|json)")
OUR_FILES = re.compile("|".join([_VIEW_FILE.pattern, *map(re.escape, (TRANSFORMS, CLOUD, CLOUD_LABELS, CREDITS))]))
_ALWAYS = {"json", *(f"{name}.png" for name in ("rgb", "depth", "normal", "albedo", "semantic", "instance"))}
_SWEPT_ALBEDO = re.compile(r"albedo\.[0-9]+\.png")
COCO, SHEET = "coco.json", "sheet.jpg"
_MODELS = {"fisheye": "OPENCV_FISHEYE", "panorama": "EQUIRECTANGULAR"}
_NOT_OBJECTS = ("void", "wall", "floor", "ceiling")
_OF_THE_HOUSE = ("door", "window", "railing", "socket")
_COLUMNS, _ROWS, _CELL = 6, 8, 320


def view_path(folder: Path, number: int) -> Path:
    return folder / f"{number:03}.json"


def whole_views(folder: Path, steps: int) -> set[int]:
    """The numbers of the views that lack no file. `steps` is the length of the sweep."""
    endings = defaultdict[int, set[str]](set)
    for match in filter(None, (_VIEW_FILE.fullmatch(path.name) for path in folder.glob("*"))):
        endings[int(match[1])].add(match[2])
    # A step has an albedo of its own if it changes a material, and then it has one in every view.
    albedos = {each for found in endings.values() for each in found if _SWEPT_ALBEDO.fullmatch(each)}
    needed = (
        _ALWAYS | {f"rgb.{step}.png" for step in range(steps)} | albedos & {f"albedo.{k}.png" for k in range(steps)}
    )
    return {number for number, found in endings.items() if found >= needed}


def all_views(out: Path) -> list[Path]:
    """The JSON of each whole view in a folder and in the folders in it, whatever their settings."""
    folders = (out, *sorted(out.glob("*/")))
    return [view_path(folder, number) for folder in folders for number in sorted(whole_views(folder, 0))]


def has_cloud(folder: Path, count: int) -> bool:
    if not ((folder / CLOUD).is_file() and (folder / CLOUD_LABELS).is_file()):
        return False
    with (folder / CLOUD).open("rb") as file:
        return file.read(len(header := ply_header(count))) == header


def finished_houses(out: Path, settings: str) -> tuple[list[Path], list[Path]]:
    """The folders of the finished houses that were taken with these settings, and those of all others."""
    folders = sorted(path.parent for path in out.glob(f"*/{TRANSFORMS}") if (path.parent / JOB_FILE).exists())
    is_same = {each: (job := read_progress(each / JOB_FILE)) and job.settings == settings for each in folders}
    return [each for each in folders if is_same[each]], [each for each in folders if not is_same[each]]


def finished_views(out: Path, settings: str, steps: int) -> list[Path]:
    """The JSON of each whole view of each finished house that was taken with these settings."""
    folders, _ = finished_houses(out, settings)
    return [view_path(folder, number) for folder in folders for number in sorted(whole_views(folder, steps))]


def _view(path: Path) -> Json:
    try:
        view = json.loads(path.read_bytes())
    except (OSError, ValueError):
        view = None
    if not (isinstance(view, dict) and view.keys() >= {"K", "world_to_camera", "instances", "width", "height", "lens"}):
        raise InputError(f"{path} is missing or damaged. Delete it, and repeat the command.")
    return view


def write_transforms(folder: Path, count: int) -> None:
    """Nerfstudio's cameras look along -z with y up, and its pixel centres lie at halves."""
    frames = []
    for number in range(count):
        view = _view(view_path(folder, number))
        (fx, _, cx), (_, fy, cy), _ = view["K"]
        if view["lens"] == "panorama":
            fx, fy = view["width"] / 2, view["height"]
        pose = np.linalg.inv(view["world_to_camera"]) * (1, -1, -1, 1)
        files = {"file_path": f"{number:03}.rgb.png", "depth_file_path": f"{number:03}.depth.png"}
        lens = {"fl_x": fx, "fl_y": fy, "cx": cx + 0.5, "cy": cy + 0.5, "w": view["width"], "h": view["height"]}
        frames.append(files | lens | {"transform_matrix": (pose.round(9) + 0.0).tolist()})
    shared = {key: value for key, value in lens.items() if all(frame[key] == value for frame in frames)}
    head = {"camera_model": _MODELS.get(view["lens"], "OPENCV"), **shared}
    if view["lens"] == "fisheye":
        # Otherwise Nerfstudio would learn from the black corners.
        head["fisheye_crop_radius"] = max(view["width"], view["height"]) / 2
    write_atomically(folder / TRANSFORMS, json.dumps(head | {"frames": frames}).encode() + b"\n")


def _labelled(view: Json, labels: str) -> Iterator[tuple[Any, Json]]:
    """Each object with its class in a label set. Older views have only NYU40's."""
    for each in (each for each in view["instances"] if NYU40[each["nyu40"]] not in _NOT_OBJECTS):
        if (found := (each if labels in each else classes_of(record(each["category"])))[labels]) is not None:
            yield found, each


def _categories(views: list[Path], labels: str) -> dict[Any, Json]:
    """COCO's entry for each class. Ours always come first, so that data sets agree on their ids."""
    if labels == "rlss":
        ours = [*_OF_THE_HOUSE, *records()]
        others = {name for path in views for name, _ in _labelled(_view(path), labels)}.difference(ours)
        return {name: {"id": k, "name": name} for k, name in enumerate([*ours, *sorted(others)], 1)}
    ids = coco_ids() if labels == "coco" else {name: k for k, name in enumerate(NYU40) if name not in _NOT_OBJECTS}
    return {k: {"id": k, "name": name} for name, k in ids.items()}


def _annotation(each: Json, view: Json) -> Json:
    mask = {"size": [view["height"], view["width"]], "counts": each["mask"]}
    found = {"bbox": each["box_2d"], "area": each["pixels"], "iscrowd": 0, "segmentation": mask}
    return found | {"piece": each["id"], "piece_category": each["category"]}


def write_coco(out: Path, views: list[Path], labels: str) -> None:
    """The annotations wait in a temporary file, so that memory does not grow with their number."""
    classes, count = _categories(views, labels), 0
    head = json.dumps({"info": {"description": "Rendered by RLSS"}, "licenses": [], "categories": [*classes.values()]})
    with writing_atomically(out / COCO) as write, blaming(out / COCO), tempfile.TemporaryFile(dir=out) as waiting:
        write(head[:-1].encode() + b', "images": [')
        for image, path in enumerate(views, 1):
            view, name = _view(path), f"{path.parent.name}/{path.stem}.rgb.png"
            entry = {"id": image, "file_name": name, "width": view["width"], "height": view["height"]}
            write(b",\n" * (image > 1) + json.dumps(entry).encode())
            for found, each in _labelled(view, labels):
                count += 1
                ids = {"id": count, "image_id": image, "category_id": classes[found]["id"]}
                waiting.write(b",\n" * (count > 1) + json.dumps(ids | _annotation(each, view)).encode())
        write(b'], "annotations": [')
        waiting.seek(0)
        while block := waiting.read(1 << 20):
            write(block)
        write(b"]}\n")


def write_sheet(out: Path, views: list[Path]) -> None:
    """As many views as fit, spread evenly over the data set."""
    count = min(len(views), _COLUMNS * _ROWS)
    columns, pictures = min(count, _COLUMNS), []
    for path in (views[k * len(views) // count] for k in range(count)):
        with blaming(out / SHEET), Image.open(path.with_suffix(".rgb.png")) as picture:
            picture.thumbnail((_CELL, _CELL))
            pictures.append(picture.copy())
    width, height = (max(each.size[axis] for each in pictures) + 4 for axis in (0, 1))
    sheet, content = Image.new("RGB", (columns * width, -(-count // columns) * height), "white"), io.BytesIO()
    for index, each in enumerate(pictures):
        sheet.paste(each, (index % columns * width + 2, index // columns * height + 2))
    sheet.save(content, "JPEG", quality=88)
    write_atomically(out / SHEET, content.getvalue())
