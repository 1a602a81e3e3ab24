"""Houses of the old schema, 0.0.1, as schema 1.0.0.

Whatever is not in the old form is passed on untouched, so that the schema's parser reports any flaw.
"""

from collections.abc import Callable
from typing import Any

import msgspec

from rlss_env._formats.scene.reading import is_scene
from rlss_env._formats.thor.schema import SCHEMA, Vector, is_thor
from substructures._catalogs import thor_assets
from substructures._files import Json

OLD_SCHEMAS = (None, "0.0.1")


class _Bounds(msgspec.Struct):
    min: Vector
    max: Vector


class _OldHole(msgspec.Struct, rename="camel"):
    asset_id: str
    bounding_box: _Bounds
    asset_offset: Vector = msgspec.field(default_factory=Vector)


def is_old(data: Any) -> bool:
    metadata = data.get("metadata", {}) if isinstance(data, dict) and (is_thor(data) or not is_scene(data)) else None
    return isinstance(metadata, dict) and metadata.get("schema") in OLD_SCHEMAS


def upgrade(data: dict[str, Any]) -> dict[str, Any]:
    """Bring house JSON of schema 0.0.1, or of none, to the schema 1.0.0 that AI2-THOR 5 loads.

    Args:
        data: A parsed house. It is not changed. Any other schema, and a scene file, is returned as it is.

    Returns:
        The house with its objects and unknown keys. It shares its unchanged parts with `data`.
    """
    if not is_old(data):
        return data
    house = data | {"metadata": data.get("metadata", {}) | {"schema": SCHEMA}}
    if isinstance(parameters := data.get("proceduralParameters"), dict):
        house["proceduralParameters"] = _with_material(parameters, "ceilingMaterial", "ceilingColor")
    steps = {"rooms": _room, "walls": _wall, "doors": _hole, "windows": _hole, "objects": _object}
    for key, step in steps.items():
        house = _with_each(house, key, step)
    return house


def _with_each(owner: Json, key: str, step: Callable[[Json], Json]) -> Json:
    if not isinstance(entries := owner.get(key), list):
        return owner
    return owner | {key: [step(entry) if isinstance(entry, dict) else entry for entry in entries]}


def _with_material(entry: Json, key: str = "material", color_key: str = "color") -> Json:
    """The old colour stays beside the material too, as in the files that ProcTHOR's authors upgraded."""
    material, color = entry.get(key), entry.get(color_key)
    if isinstance(material, str):
        material = {"name": material}
    if color is not None and isinstance(material, dict | None) and "color" not in (material or {}):
        material = (material or {}) | {"color": color}
    return entry if material is None else entry | {key: material}


def _room(room: Json) -> Json:
    return _with_material(room, "floorMaterial", "floorColor") | {"ceilings": room.get("ceilings", [])}


def _wall(wall: Json) -> Json:
    wall = _with_material(wall)
    outside = {"roomId": "exterior"} if str(wall.get("id")).startswith("wall|exterior|") else {}
    return wall | {"material": wall.get("material") or {}} | outside


def _object(entry: Json) -> Json:
    return _with_each(_with_material(entry), "children", _object)


def _hole(hole: Json) -> Json:
    hole = _with_material(hole)
    try:
        old = msgspec.convert(hole, _OldHole)
    except msgspec.ValidationError:
        return hole
    new = {
        "holePolygon": [hole["boundingBox"]["min"], hole["boundingBox"]["max"]],
        "assetPosition": _asset_position(old),
    }
    return new | {key: value for key, value in hole.items() if key not in ("boundingBox", "assetOffset")}


def _asset_position(hole: _OldHole) -> Json:
    low, high, offset = hole.bounding_box.min, hole.bounding_box.max, hole.asset_offset
    asset = thor_assets().get(hole.asset_id)
    width, depth, height = asset.size if asset else (high.x - low.x, 0.0, high.y - low.y)
    return {
        "x": low.x + offset.x + width / 2,
        "y": low.y + offset.y + height / 2,
        "z": low.z + offset.z + depth / 2,
    }
