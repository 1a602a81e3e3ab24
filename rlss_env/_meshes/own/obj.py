"""Reading an OBJ file, with its materials."""

import io
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from rlss_env._meshes.own.parts import GREY, LARGEST_TEXTURE, MOST_BYTES, Patch, beside, check_parts, check_triangles
from rlss_env._meshes.surfaces.looks import Look, in_linear_light, linear
from rlss_env._meshes.surfaces.textures import png_of
from substructures._files import InputError, read_text

_LARGEST_IMAGE = 8192
_OTHER_MAPS = re.compile(r"^\s*(map_(?!kd\b)\w{1,10}|bump|disp|norm|refl)\s", re.IGNORECASE | re.MULTILINE)


def read_obj(path: Path, left_out: set[str]) -> list[Patch]:
    def fetch(name: str) -> bytes:
        file = beside(path, name)
        return read_text(file).encode() if file.suffix.lower() == ".mtl" else file.read_bytes()

    return parse_obj(read_text(path, MOST_BYTES), fetch, left_out)


def parse_obj(text: str, fetch: Callable[[str], bytes], left_out: set[str]) -> list[Patch]:
    """`fetch` gives a file that the model names, and a file of materials in UTF-8."""
    import trimesh

    class Beside(trimesh.resolvers.ZipResolver):
        """The library skips a file that it cannot find. This remembers which."""

        def get(self, name: str) -> bytes:
            try:
                content = fetch(name)
            except InputError as error:
                missing.append(error)
                raise FileNotFoundError(name) from None
            if name.strip().lower().endswith(".mtl"):
                left_out.update(f"its {key} texture" for key in _OTHER_MAPS.findall(content.decode()))
            return content

    missing, content = list[InputError](), text.encode()
    check_parts(len(set(re.findall(rb"\n(usemtl .*)", content))))
    check_parts(content.count(b"\no "))
    check_triangles(max(1, content.count(b"\nf ")))
    try:
        scene = trimesh.load_scene(io.BytesIO(content), "obj", resolver=Beside({}), process=False)
    except OSError:
        if not missing:
            raise
    if missing:
        raise missing[0]
    placed = ((at, scene.geometry[name]) for at, name in map(scene.graph.get, sorted(scene.graph.nodes_geometry)))
    solid = [(at, geometry) for at, geometry in placed if len(getattr(geometry, "faces", ()))]
    return [_patch(geometry, at, f"part_{number}") for number, (at, geometry) in enumerate(solid)]


def _patch(geometry: Any, transform: np.ndarray, name: str) -> Patch:
    visual, white = geometry.visual, Look(name, (1.0, 1.0, 1.0))
    patch = Patch(Look(name, GREY), np.asarray(geometry.vertices), np.asarray(geometry.faces), transform)
    if (material := getattr(visual, "material", None)) is None:
        colors = in_linear_light(visual.vertex_colors[:, :3] / 255) if visual.defined else None
        return patch._replace(look=white, colors=colors) if visual.defined else patch
    # Exporters write 0.9 or so for what is meant to be solid.
    opacity = float(np.ravel(material.kwargs.get("d", 1))[-1])
    white = white._replace(opacity=max(opacity, 0.1) if opacity < 0.8 else 1.0)
    if not material.image or min(material.image.size) <= 2 or visual.uv is None:
        return patch._replace(look=white._replace(color=linear(tuple(material.diffuse[:3] / 255))))
    if max(material.image.size) > _LARGEST_IMAGE:
        raise InputError(f"a texture has over {_LARGEST_IMAGE:,} pixels a side. Make it smaller.")
    image = material.image.convert("RGBA")
    alpha = np.asarray(image.getchannel("A"))
    has_holes = bool(alpha.min() < 128 <= alpha.max())
    image = image if has_holes else image.convert("RGB")
    image.thumbnail((LARGEST_TEXTURE, LARGEST_TEXTURE))
    return patch._replace(
        look=white._replace(texture=png_of(image, has_holes), cutoff=0.5 * has_holes), uv=np.asarray(visual.uv)
    )
