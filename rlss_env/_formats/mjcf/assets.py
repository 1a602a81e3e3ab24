"""The meshes, textures and materials of an MJCF file."""

import hashlib
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from rlss_env._formats.physics import Link, link_of
from rlss_env._meshes import Look, Mesh, Model, joined, on_screen, texture_png


def numbers(values: Iterable[float]) -> str:
    return " ".join(f"{round(float(value), 6) + 0.0:.8g}" for value in values)


def _lines(form: str, rows: np.ndarray) -> str:
    return (form * len(rows)) % tuple(rows.ravel().tolist())


def _obj(mesh: Mesh) -> bytes:
    if len(mesh.vertices) < 4:  # MuJoCo refuses fewer.
        mesh = joined([mesh, mesh])
    text = _lines("v %.5f %.5f %.5f\n", mesh.vertices.round(5) + 0.0) + _lines(
        "vn %.3f %.3f %.3f\n", mesh.normals.round(3) + 0.0
    )
    if mesh.uv is None:
        return (text + _lines("f %d//%d %d//%d %d//%d\n", np.repeat(mesh.faces + 1, 2, 1))).encode()
    text += _lines("vt %.4f %.4f\n", mesh.uv.round(4) + 0.0)
    return (text + _lines("f %d/%d/%d %d/%d/%d %d/%d/%d\n", np.repeat(mesh.faces + 1, 3, 1))).encode()


class Assets:
    """A file is named after its content, so writing a house again never spoils the files of the old one."""

    def __init__(self, element: Element) -> None:
        self._element = element
        self.files: dict[str, bytes] = {}
        self._materials: dict[Look, str] = {}
        self._links: dict[tuple[Model, int | None], tuple[Link, list[dict[str, str]]]] = {}

    def _file(self, tag: str, content: bytes, suffix: str, **attributes: str) -> str:
        name = hashlib.sha256(content).hexdigest()[:16]
        if name + suffix not in self.files:
            self.files[name + suffix] = content
            SubElement(self._element, tag, {"name": name, "file": name + suffix, **attributes})
        return name

    def _material(self, look: Look) -> str:
        if look not in self._materials:
            self._materials[look] = f"{look.name}_{len(self._materials)}"
            attributes = {
                "name": self._materials[look],
                "rgba": numbers([*on_screen(np.array(look.color)), look.opacity]),
                "specular": numbers([0.5 * (1 - look.roughness) ** 2]),
                "shininess": numbers([1 - look.roughness]),
                "emission": numbers([look.glow]),
                "metallic": numbers([look.metalness]),
                "roughness": numbers([look.roughness]),
            }
            if look.texture:
                attributes["texture"] = self._file("texture", texture_png(look.texture), ".png", type="2d")
            SubElement(self._element, "material", attributes)
        return self._materials[look]

    def link(self, model: Model, joint: int | None) -> tuple[Link, list[dict[str, str]]]:
        """What one joint moves, and the attributes of a geom for each of its materials."""
        if (model, joint) not in self._links:
            link = link_of(model, joint)
            visuals = [
                {"mesh": self._file("mesh", _obj(mesh), ".obj", inertia="shell"), "material": self._material(look)}
                for look, mesh in link.meshes.items()
            ]
            self._links[model, joint] = link, visuals
        return self._links[model, joint]
