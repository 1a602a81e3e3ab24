"""The triangles of a glTF file's scene."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from rlss_env._meshes.own.gltf.document import Document
from rlss_env._meshes.own.gltf.materials import EXTENSIONS, Material, material_of
from rlss_env._meshes.own.parts import GREY, Patch, check_parts, check_triangles
from rlss_env._meshes.surfaces.looks import Look
from substructures._files import Json

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_MOST_TARGETS = 16
# The last three say nothing that the rest of a file does not.
_KNOWN = (*EXTENSIONS, "KHR_mesh_quantization", "KHR_xmp", "KHR_xmp_json_ld", "KHR_draco_mesh_compression")
_UNUSED = {"animations": "animations", "skins": "joints", "cameras": "cameras"}


def read_gltf(path: Path, left_out: set[str]) -> list[Patch]:
    document = Document(path)
    top, material = document.json, cache(partial(material_of, document, left_out=left_out))
    left_out.update(name for key, name in _UNUSED.items() if top.get(key))
    left_out.update(str(name)[:60] for name in top.get("extensionsUsed", ()) if name not in _KNOWN)
    left_out.update(["its other scenes"] * (len(top.get("scenes", ())) > 1))
    found = [(node, at, x) for node, at in _nodes(top) for x in top["meshes"][node["mesh"]]["primitives"]]
    solid = [each for each in found if each[2].get("mode", _TRIANGLES) >= _TRIANGLES]
    left_out.update(["points and lines"] * (len(solid) < len(found)))
    check_parts(len(solid))
    check_triangles(sum(_count(top, primitive) for *_, primitive in solid))
    patches = []
    for node, transform, primitive in (each for each in solid if _count(top, each[2])):
        attributes = primitive["attributes"]
        weights = node.get("weights", top["meshes"][node["mesh"]].get("weights", ()))
        plain = Material(Look("plain", (1.0, 1.0, 1.0) if "COLOR_0" in attributes else GREY))
        chosen = material(primitive["material"]) if "material" in primitive else plain
        patch = Patch(chosen.look, _morphed(document, primitive, weights), _faces(document, primitive), transform)
        if "NORMAL" in attributes and not any(weights):
            patch = patch._replace(normals=document.array(attributes["NORMAL"]))
        left_out.update(["morph targets"] * bool(primitive.get("targets")))
        left_out.update(["parts that are wholly transparent"] * (not chosen.look.opacity))
        patches += [_coloured(document, attributes, patch, chosen, left_out)] if chosen.look.opacity else []
    return patches


def _nodes(top: Json) -> Iterator[tuple[Json, np.ndarray]]:
    """Each node of the scene that has a mesh, with its place."""
    nodes, seen = top.get("nodes", []), set[int]()
    children = {child for node in nodes for child in node.get("children", ())}
    scenes = top.get("scenes") or [{"nodes": [index for index in range(len(nodes)) if index not in children]}]
    waiting = [(index, np.eye(4)) for index in reversed(scenes[top.get("scene", 0)].get("nodes", []))]
    while waiting:
        index, outer = waiting.pop()
        if index not in seen:
            seen.add(index)
            node = nodes[index]
            transform = outer @ _matrix(node)
            waiting += [(child, transform) for child in reversed(node.get("children", []))]
            if "mesh" in node:
                yield node, transform


def _matrix(node: Json) -> np.ndarray:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    quaternion, matrix = np.array(node.get("rotation", (0, 0, 0, 1)), float), np.eye(4)
    x, y, z, w = quaternion / np.linalg.norm(quaternion)
    skew = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix[:3, :3] = (np.eye(3) + 2 * w * skew + 2 * skew @ skew) * node.get("scale", (1, 1, 1))
    matrix[:3, 3] = node.get("translation", (0, 0, 0))
    return matrix


def _count(top: Json, primitive: Json) -> int:
    corners = top["accessors"][primitive.get("indices", primitive["attributes"]["POSITION"])]["count"]
    return max(corners // 3 if primitive.get("mode", _TRIANGLES) == _TRIANGLES else corners - 2, 0)


def _faces(document: Document, primitive: Json) -> np.ndarray:
    steps, mode = np.arange(_count(document.json, primitive))[:, None], primitive.get("mode", _TRIANGLES)
    if mode == _STRIP:
        faces = steps + np.where(steps % 2, (0, 2, 1), (0, 1, 2))
    else:
        faces = steps * (1, 1, 0) + (1, 2, 0) if mode == _FAN else 3 * steps + (0, 1, 2)
    return document.array(primitive["indices"])[faces, 0].astype(int) if "indices" in primitive else faces


def _morphed(document: Document, primitive: Json, weights: Sequence[float]) -> np.ndarray:
    """The vertices in the shape that the file starts in."""
    vertices = document.array(primitive["attributes"]["POSITION"])
    used = [(x, weight) for x, weight in zip(primitive.get("targets", ()), weights, strict=False) if weight]
    for target, weight in used[:_MOST_TARGETS]:
        vertices = vertices + weight * document.array(target["POSITION"]) if "POSITION" in target else vertices
    return vertices


def _coloured(document: Document, attributes: Json, patch: Patch, material: Material, left_out: set[str]) -> Patch:
    if "COLOR_0" in attributes:
        colors = document.array(attributes["COLOR_0"])
        patch = patch._replace(colors=colors[:, :3]) if (colors[:, :3] != 1).any() else patch
        left_out.update(["the transparency of vertices"] * bool((colors[:, 3:] < 1).any()))
    if not patch.look.texture:
        return patch
    if material.points not in attributes:
        left_out.add("a texture that has no coordinates")
        return patch._replace(look=patch.look._replace(texture=None, cutoff=0.0))
    uv = document.array(attributes[material.points]) @ material.placing[:, :2].T + material.placing[:, 2]
    is_past_edge = (np.abs(uv[patch.faces][..., list(material.clamped)] - 0.5) > 0.51).any()
    left_out.update(["the clamping of a texture, which repeats instead"] * bool(is_past_edge))
    return patch._replace(uv=uv)
