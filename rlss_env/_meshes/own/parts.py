"""What the readers of models share: their limits, the files beside a model, and making parts of triangles."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from rlss_env._meshes.model import Model, Part
from rlss_env._meshes.own.colliders import colliders_of
from rlss_env._meshes.solids import Mesh, cross, joined, unit
from rlss_env._meshes.surfaces.looks import Look
from substructures._files import InputError, note_input

MOST_BYTES, MOST_TRIANGLES, _MOST_PARTS = 64 << 20, 500_000, 1000
LARGEST_TEXTURE = 1024
GREY = (0.6, 0.6, 0.6)
# How many flat colours stand for the vertex colours of a model, and of one with a texture.
_SHADES, _TEXTURED_SHADES = 64, 8


class Patch(NamedTuple):
    """Triangles of one look, as a file has them. `uv` starts at the bottom left, and `colors` are linear."""

    look: Look
    vertices: np.ndarray
    faces: np.ndarray
    transform: np.ndarray
    normals: np.ndarray | None = None
    uv: np.ndarray | None = None
    colors: np.ndarray | None = None


def check_parts(count: int) -> None:
    if count > _MOST_PARTS:
        raise InputError(f"it has {count:,} parts, and the limit is {_MOST_PARTS:,}. Join those of one material.")


def check_triangles(count: int) -> None:
    if not 0 < count <= MOST_TRIANGLES:
        raise InputError(f"it has {count:,} triangles. Give a model of 1 to {MOST_TRIANGLES:,}.")


def beside(model: Path, *names: str) -> Path:
    """The first of these files that is in or below the model's folder. No name and no link leads out of that."""
    for name in (name for name in names if "\0" not in name):
        file = (model.parent / name.strip().replace("\\", "/")).resolve()
        if file.is_relative_to(model.parent.resolve()) and file.is_file() and file.stat().st_size <= MOST_BYTES:
            note_input(file)
            return file
    raise InputError(f"it needs {names[0][:200]!r}. Put that file in the model's folder, or export a .glb.")


def model_of(name: str, patches: list[Patch], frame: np.ndarray) -> Model:
    check_triangles(sum(len(patch.faces) for patch in patches))
    check_parts(len(patches))
    parts = _parts(patches, frame)
    if not 0 < (whole := joined([part.mesh for part in parts])).area < np.inf:
        raise InputError("its triangles have no area. Export it again.")
    return Model(name, parts, colliders_of(whole))


def _parts(patches: list[Patch], frame: np.ndarray) -> tuple[Part, ...]:
    """Vertex colours split a patch into parts of like colour, so that formats without them come close."""
    parts, coloured = [], sum(patch.colors is not None for patch in patches)
    for number, patch in enumerate(patches):
        rows, name = _corners(patch, frame @ patch.transform), f"part_{number}"
        if patch.colors is None:
            parts.append(Part(name, patch.look, _mesh(rows, patch)))
            continue
        means = rows[..., 8:].mean(1)
        shades = _shades(means, max((_TEXTURED_SHADES if patch.look.texture else _SHADES) // coloured, 2))
        for chosen in (shades == shade for shade in np.unique(shades)):
            r, g, b = means[chosen].mean(0).round(4).tolist()
            parts.append(Part(name, patch.look._replace(color=(r, g, b)), _mesh(rows[chosen], patch)))
    return tuple(parts)


def _corners(patch: Patch, transform: np.ndarray) -> np.ndarray:
    """The point, normal, place in the texture and colour at each corner of each face."""
    turn = transform[:3, :3]
    faces = patch.faces[:, ::-1] if np.linalg.det(turn) < 0 else patch.faces
    corners = patch.vertices[faces] @ turn.T + transform[:3, 3]
    uv = np.zeros((len(faces), 3, 2)) if patch.uv is None else patch.uv[faces]
    colors = uv[..., :0] if patch.colors is None else np.clip(patch.colors[faces] * patch.look.color, 0, 1)
    if patch.normals is None or not np.isfinite(given := patch.normals[faces]).all() or not given.any(-1).all():
        normals = _normals(corners, faces)
    else:
        normals = unit(given @ np.linalg.pinv(turn))
    if not np.isfinite(rows := np.concatenate([corners, normals, uv, colors], -1)).all():
        raise InputError("it has a coordinate that is not a number. Export it again.")
    return rows


def _normals(corners: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Faces that meet at a sharp angle stay flat, and others are shaded smoothly."""
    faces = np.unique(faces, return_inverse=True)[1].reshape(-1, 3)
    flat, smooth = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), np.zeros((faces.max() + 1, 3))
    np.add.at(smooth, faces, flat[:, None])
    flat, smooth = unit(flat)[:, None], unit(smooth)[faces]
    return np.where((flat * smooth).sum(-1, keepdims=True) > 0.85, smooth, flat)


def _mesh(corners: np.ndarray, patch: Patch) -> Mesh:
    rows, index = np.unique(corners.reshape(-1, corners.shape[-1]), axis=0, return_inverse=True)
    uv, colors = rows[:, 6:8] if patch.look.texture else None, None if patch.colors is None else rows[:, 8:]
    return Mesh(rows[:, :3], rows[:, 3:6], index.reshape(-1, 3), uv, colors)


def _shades(colors: np.ndarray, most: int) -> np.ndarray:
    """A group for each colour. The square root spaces them about as the eye does."""
    image = Image.fromarray((np.sqrt(colors[None]) * 255).round().astype(np.uint8))
    return np.asarray(image.quantize(most, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE))[0]
