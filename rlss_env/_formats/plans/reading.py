"""Recognising a plan file, and reading its homes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rlss_env._formats.plans.homes import Home, PlanOptions, homes_of_rooms, homes_of_storeys
from rlss_env._formats.plans.roomplan import is_scan, read_scan
from rlss_env._formats.plans.sweethome3d.document import holds_a_home
from rlss_env._formats.plans.sweethome3d.reading import read_home
from substructures._files import InputError


def is_plan_file(path: Path) -> bool:
    """Whether it is IFC, DXF or a file of Sweet Home 3D. A scan is JSON, and is recognised once it is parsed."""
    return path.suffix.lower() in (".ifc", ".dxf") or _is_sweet_home(path)


def _is_sweet_home(path: Path) -> bool:
    suffix = path.suffix.lower()
    return suffix in (".sh3d", ".sh3x") or (suffix in (".xml", ".zip") and path.is_file() and holds_a_home(path))


def read_plan(path: Path, data: Any, options: PlanOptions) -> Iterator[Home | InputError]:
    """The homes of a plan file, or of a rooms file. `data` is the content of one that is JSON."""
    if path.suffix.lower() == ".ifc":
        from rlss_env._formats.plans.ifc import read_model

        return homes_of_storeys(path, read_model(path, options.notes), options)
    if path.suffix.lower() == ".dxf":
        from rlss_env._formats.plans.dxf import read_drawing

        return homes_of_storeys(path, [read_drawing(path)], options)
    if _is_sweet_home(path):
        return homes_of_storeys(path, read_home(path, options.notes), options)
    if is_scan(data):
        return homes_of_storeys(path, read_scan(data, path, options.notes), options)
    return homes_of_rooms(path, options)
