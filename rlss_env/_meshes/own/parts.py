"""What the readers of models share: their limits, the files beside a model, and making parts and colliders."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from rlss_env._meshes.model import Collider, Model, Part
from rlss_env._meshes.solids import Mesh, cross, joined, triangle_areas, unit
from rlss_env._meshes.surfaces.looks import Look
from substructures._files import InputError, note_input

MOST_BYTES, MOST_TRIANGLES, _MOST_PARTS = 64 << 20, 500_000, 1000
LARGEST_TEXTURE = 1024
GREY = (0.6, 0.6, 0.6)
# How many flat colours stand for the vertex colours of a model, and of one with a texture.
_SHADES, _TEXTURED_SHADES = 64, 8
_CELLS, _LAYERS, _SAMPLES = 10, 12, 40_000
# Heights that differ by less than this share of the model's height count as one level.
_LEVEL = 0.004
_Run = tuple[float, float]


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
    return Model(name, parts, _colliders_of(whole))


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


def _points(mesh: Mesh) -> np.ndarray:
    """Points spread evenly over the surface."""
    corners, rng = mesh.vertices[mesh.faces], np.random.default_rng(0)
    areas = triangle_areas(corners) + 1e-30
    chosen = corners[rng.choice(len(areas), _SAMPLES, p=areas / areas.sum())]
    return np.concatenate([np.einsum("nk,nkd->nd", rng.dirichlet((1, 1, 1), _SAMPLES), chosen), corners.reshape(-1, 3)])


def _runs(heights: np.ndarray) -> Iterator[_Run]:
    """The solid stretches of a column. Only tops are exact, as things rest on those."""
    heights = np.sort(heights)
    for run in np.split(heights, np.flatnonzero(np.diff(heights) > 1.5 / _LAYERS) + 1):
        top = round(float(run[-1]) / _LEVEL) * _LEVEL
        yield max(min(float(np.floor(run[0] * 4 * _LAYERS)) / (4 * _LAYERS), top - _LEVEL), 0.0), max(top, _LEVEL)


def _colliders_of(mesh: Mesh) -> tuple[Collider, ...]:
    """Boxes that follow the shape of any mesh, so that a chair still fits under a user's table.

    They are a grid of columns, in which equal neighbours are merged into rectangles.
    """
    points = _points(mesh)
    low, size = points.min(0), np.maximum(np.ptp(points, axis=0), 1e-9)
    points = (points - low) / size
    cells = np.minimum((points[:, :2] * _CELLS).astype(int), _CELLS - 1) @ (_CELLS, 1)
    grids: dict[_Run, np.ndarray] = {}
    for cell in np.unique(cells):
        for run in _runs(points[cells == cell, 2]):
            grids.setdefault(run, np.zeros((_CELLS + 1, _CELLS + 1), bool))[divmod(cell, _CELLS)] = True
    boxes = []
    for (bottom, top), grid in grids.items():
        while grid.any():
            x0, y0 = np.argwhere(grid)[0]
            y1 = y0 + grid[x0, y0:].argmin()
            x1 = x0 + grid[x0:, y0:y1].all(1).argmin()
            grid[x0:x1, y0:y1] = False
            ends = low + size * np.array([(x0 / _CELLS, y0 / _CELLS, bottom), (x1 / _CELLS, y1 / _CELLS, top)])
            boxes.append(Collider("box", tuple(ends.mean(0).tolist()), tuple(((ends[1] - ends[0]) / 2).tolist())))
    return tuple(boxes)
