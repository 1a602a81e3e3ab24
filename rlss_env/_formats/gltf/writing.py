"""A house as one `.glb`. A point (x, y, z) of the stage is (x, z, -y) here, so that y is up and nothing is mirrored."""

import json
import math
import struct
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from rlss_env._formats.table import STAGE_CONFIG
from rlss_env._meshes import (
    UP,
    Look,
    Mesh,
    Model,
    Part,
    Stage,
    Storey,
    Thing,
    Viewpoint,
    cross,
    normal_png,
    relief_of,
    texture_png,
    unit,
)
from substructures._files import Files, Json

_LIGHTS = "KHR_lights_punctual"
_COMPONENTS = {"<f4": 5126, "<u2": 5123, "<u4": 5125}
_VERTICES, _INDICES = 34962, 34963
_TO_Y_UP = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]], float)


def _rounded(values: Any) -> list[float]:
    return [round(float(value), 7) + 0.0 for value in values]


def _quaternion(axis: Sequence[float], degrees: float) -> list[float]:
    half = math.radians(degrees) / 2
    return _rounded([*(_TO_Y_UP @ axis * math.sin(half)), math.cos(half)])


def _text(text: str) -> str:
    """A lone surrogate cannot be written as UTF-8."""
    return text.encode(errors="replace").decode()


def _tangents(mesh: Mesh) -> np.ndarray:
    """Each vertex takes the axes of one of its triangles. A normal map needs them."""
    normals, axes = unit(mesh.normals), np.zeros((2, *mesh.vertices.shape))
    axes[:, mesh.faces] = mesh.texture_axes()[:, :, None]
    # The odd vector settles a vertex whose texture runs along its normal.
    top = unit(cross(normals, axes[0] + (1e-4, 2e-4, 3e-4)))
    return np.column_stack([cross(top, normals) @ _TO_Y_UP.T, np.where((top * axes[1]).sum(1) < 0, -1, 1)])


class _Document:
    def __init__(self) -> None:
        self.lists: dict[str, list[Json]] = defaultdict(list)
        self._views: dict[object, tuple[int, bytearray]] = {}
        self._known: dict[object, int] = {}

    def add(self, kind: str, entry: Json) -> int:
        self.lists[kind].append(entry)
        return len(self.lists[kind]) - 1

    def _stored(self, key: object, content: bytes, **view: int) -> tuple[int, int]:
        """Append to the buffer view of this key. Returns the view, and where in it the content starts."""
        if key not in self._views:
            self._views[key] = self.add("bufferViews", {"buffer": 0, **view}), bytearray()
        index, stored = self._views[key]
        stored += content
        return index, len(stored) - len(content)

    def _accessor(self, values: np.ndarray, has_bounds: bool = False) -> int:
        """Equal arrays are stored once. Models that differ only in size or look share most of theirs."""
        width, dtype = values.shape[1], values.dtype.str
        if (key := (width, dtype, has_bounds, values.tobytes())) in self._known:
            return self._known[key]
        layout = {"target": _VERTICES, "byteStride": 4 * width} if width > 1 else {"target": _INDICES}
        view, start = self._stored((width, dtype), values.tobytes(), **layout)
        entry = {"bufferView": view, "byteOffset": start, "componentType": _COMPONENTS[dtype], "count": len(values)}
        bounds = {"min": values.min(0).tolist(), "max": values.max(0).tolist()} if has_bounds else {}
        self._known[key] = self.add("accessors", entry | {"type": f"VEC{width}" if width > 1 else "SCALAR"} | bounds)
        return self._known[key]

    def _texture(self, texture: str | bytes) -> int:
        if texture not in self._known:
            image = {"bufferView": self._stored(texture, texture_png(texture))[0], "mimeType": "image/png"}
            self._known[texture] = self.add("textures", {"source": self.add("images", image)})
        return self._known[texture]

    def _material(self, look: Look) -> int:
        if look not in self._known:
            pbr: Json = {
                "baseColorFactor": _rounded([*look.color, look.opacity]),
                "metallicFactor": look.metalness,
                "roughnessFactor": look.roughness,
            }
            entry: Json = {"name": look.name, "pbrMetallicRoughness": pbr}
            if look.texture:
                pbr["baseColorTexture"] = {"index": self._texture(look.texture)}
            if relief := relief_of(look.texture):
                entry["normalTexture"] = {"index": self._texture(normal_png(relief))}
            if look.opacity < 1:
                entry["alphaMode"] = "BLEND"
            elif look.cutoff:
                entry |= {"alphaMode": "MASK", "alphaCutoff": look.cutoff}
            if look.is_two_sided:
                entry["doubleSided"] = True
            if look.glow:
                entry["emissiveFactor"] = _rounded(min(look.glow * x, 1) for x in look.color)
                entry |= {"emissiveTexture": pbr["baseColorTexture"]} if look.texture else {}
            self._known[look] = self.add("materials", entry)
        return self._known[look]

    def _primitive(self, part: Part, origin: Sequence[float]) -> Json:
        mesh, look = part.mesh, part.look
        attributes = {
            "POSITION": self._accessor(((mesh.vertices - origin) @ _TO_Y_UP.T).round(6).astype("<f4"), has_bounds=True),
            "NORMAL": self._accessor((unit(mesh.normals) @ _TO_Y_UP.T).round(6).astype("<f4")),
        }
        if part.look.texture:
            attributes["TEXCOORD_0"] = self._accessor((part.texture_points * (1, -1) + (0, 1)).round(6).astype("<f4"))
        if relief_of(look.texture):
            attributes["TANGENT"] = self._accessor(_tangents(mesh.with_uv()).round(6).astype("<f4"))
        if mesh.colors is not None:
            attributes["COLOR_0"], look = self._accessor(mesh.colors.astype("<f4")), look._replace(color=(1, 1, 1))
        indices = self._accessor(mesh.faces.reshape(-1, 1).astype("<u2" if len(mesh.vertices) < 0xFFFF else "<u4"))
        return {
            "attributes": attributes,
            "indices": indices,
            "material": self._material(look),
            "extras": {"part": part.name},
        }

    def mesh(self, model: Model, joint: int | None) -> Json:
        """The `mesh` key of a node, for the parts that one joint moves. Equal models share their meshes."""
        parts = [part for part in model.parts if part.joint == joint]
        if parts and (model, joint) not in self._known:
            primitives = [
                self._primitive(part, (0, 0, 0) if joint is None else model.joints[joint].origin) for part in parts
            ]
            self._known[model, joint] = self.add("meshes", {"name": _text(model.name), "primitives": primitives})
        return {"mesh": self._known[model, joint]} if parts else {}

    def file(self, head: Json) -> bytes:
        binary = bytearray()
        for index, stored in self._views.values():
            self.lists["bufferViews"][index] |= {"byteOffset": len(binary), "byteLength": len(stored)}
            binary += stored + bytes(-len(stored) % 4)
        if lights := self.lists.pop("lights", None):
            head |= {"extensionsUsed": [_LIGHTS], "extensions": {_LIGHTS: {"lights": lights}}}
        text = json.dumps(
            head | self.lists | {"buffers": [{"byteLength": len(binary)}]}, separators=(",", ":")
        ).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(binary), b"BIN") + binary
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def _thing(document: _Document, thing: Thing) -> int:
    model, name, children = thing.model, _text(thing.id), []
    for index, joint in enumerate(model.joints):
        is_hinge = joint.kind == "hinge"
        node = {
            "name": f"{name}/{joint.name}",
            "translation": _rounded(_TO_Y_UP @ (joint.origin + np.array(joint.axis) * joint.start * (not is_hinge))),
            "rotation": _quaternion(joint.axis, joint.start * is_hinge),
            "extras": {"joint": joint.kind, "axis": _rounded(_TO_Y_UP @ joint.axis)}
            | {"limit": round(joint.limit, 4), "start": round(joint.start, 4)},
        }
        children.append(document.add("nodes", node | document.mesh(model, index)))
    for light in model.lights:
        index = document.add("lights", {"type": "point", "color": light.color, "intensity": light.candela})
        node = {"name": f"{name}/light", "translation": _rounded(_TO_Y_UP @ light.position)}
        children.append(document.add("nodes", node | {"extensions": {_LIGHTS: {"light": index}}}))
    extras: Json = {"category": _text(thing.category), "kind": thing.kind} | (
        {"room": _text(thing.room)} if thing.room else {}
    )
    if thing.kind == "piece":
        extras["size"] = _rounded(np.ptp(model.bounds, axis=0).round(3))
    node = {"name": name, "translation": _rounded(_TO_Y_UP @ thing.position), "rotation": _quaternion(UP, -thing.yaw)}
    return document.add(
        "nodes", node | document.mesh(model, None) | {"extras": extras} | ({"children": children} if children else {})
    )


def _camera(document: _Document, view: Viewpoint) -> int:
    matrix = np.eye(4)
    matrix[:3] = _TO_Y_UP @ np.column_stack([*view.axes, view.eye])
    camera = document.add("cameras", {"type": "perspective", "perspective": {"yfov": 1.1, "znear": 0.05}})
    return document.add(
        "nodes", {"name": f"{_text(view.room)}/camera", "camera": camera, "matrix": _rounded(matrix.T.ravel())}
    )


def _level(document: _Document, storey: Storey, children: list[int]) -> int:
    """It does not move its children, so that their translations are places in the house."""
    extras = {"level": storey.level, "height": round(storey.floor, 6)}
    return document.add("nodes", {"name": f"level_{storey.level}", "children": children, "extras": extras})


def glb_of(stage: Stage, name: str, extras: Json | None = None) -> bytes:
    document = _Document()
    nodes = [(thing.storey, _thing(document, thing)) for thing in stage.things]
    nodes += [(view.storey, _camera(document, view)) for view in stage.viewpoints]
    roots = [node for _, node in nodes]
    if len(storeys := stage.storeys) > 1:
        roots = [_level(document, storey, [node for own, node in nodes if own == storey]) for storey in storeys]
    scene = {"name": _text(name), "nodes": roots} | ({"extras": extras} if extras else {})
    return document.file({"asset": {"version": "2.0", "generator": "RLSS"}, "scene": 0, "scenes": [scene]})


def glb_files(stage: Stage, stem: str) -> Files:
    """The `.glb` comes last. Without its stage config, Habitat takes z for up."""
    config = {"render_asset": f"{stem}.glb", "up": [0, 1, 0], "front": [0, 0, -1], "shader_type": "material"}
    return {stem + STAGE_CONFIG: json.dumps(config).encode() + b"\n", f"{stem}.glb": glb_of(stage, stem)}
