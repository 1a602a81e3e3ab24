"""Which views a data set's folders hold, and with what settings they were taken."""

import re
from collections import defaultdict
from pathlib import Path

from rlss_env._pipelines.progress import JOB_FILE, read_progress
from rlss_env._pipelines.saving import CREDITS
from rlss_env._rendering import ply_header

TRANSFORMS, CLOUD, CLOUD_LABELS = "transforms.json", "points.ply", "points.json"
_VIEW_FILE = re.compile(r"([0-9]{3,})\.([a-z]+(?:\.[0-9]+)?\.png|json)")
OUR_FILES = re.compile("|".join([_VIEW_FILE.pattern, *map(re.escape, (TRANSFORMS, CLOUD, CLOUD_LABELS, CREDITS))]))
_ALWAYS = {"json", *(f"{name}.png" for name in ("rgb", "depth", "normal", "albedo", "semantic", "instance"))}
_SWEPT_ALBEDO = re.compile(r"albedo\.[0-9]+\.png")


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
