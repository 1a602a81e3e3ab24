"""Triangle meshes of simple solids. Here x is to the right, y ahead and z up, and faces wind anticlockwise."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

Span = tuple[float, float]
Vector = tuple[float, float, float]
# A closed ring around the z axis: its spans in x and y, its height, and its shape from 0 (oval) to 1 (rectangle).
Ring = tuple[Span, Span, float, float]
# A profile that turns by more than this gets a sharp edge.
_CREASE = math.radians(50)
_OTHER_AXES = np.array([[1, 2], [0, 2], [0, 1]])


class Mesh(NamedTuple):
    """`uv` is in metres, or None if no texture is laid out on the mesh yet.

    `colors` are a user's vertex colours. A format that has those shows them in place of the look's colour.
    If `around` is above 0, the vertices are rings of so many points.
    """

    vertices: np.ndarray
    normals: np.ndarray
    faces: np.ndarray
    uv: np.ndarray | None = None
    colors: np.ndarray | None = None
    around: int = 0

    @property
    def area(self) -> float:
        return float(triangle_areas(self.vertices[self.faces]).sum())

    def moved(self, turn: np.ndarray, shift: np.ndarray | Vector) -> "Mesh":
        return self._replace(vertices=self.vertices @ turn.T + shift, normals=self.normals @ turn.T)

    def stretched(self, scale: np.ndarray, shift: np.ndarray) -> "Mesh":
        return self._replace(vertices=self.vertices * scale + shift, normals=unit(self.normals / scale))

    def two_sided(self) -> "Mesh":
        return joined([self, self._replace(normals=-self.normals, faces=self.faces[:, ::-1])])

    def texture_axes(self) -> np.ndarray:
        """For each triangle, the unit vectors along which its texture runs to the right, and to the top."""
        (a, b, c), (p, q, r) = self.vertices[self.faces.T], np.asarray(self.uv)[self.faces.T]
        first, second, (u1, v1), (u2, v2) = b - a, c - a, (q - p).T[..., None], (r - p).T[..., None]
        return unit(np.stack([first * v2 - second * v1, second * u1 - first * u2]) * np.sign(u1 * v2 - u2 * v1))

    def with_uv(self) -> "Mesh":
        """Each vertex is projected along the axis that it faces. The texture's grain follows the longer side."""
        if self.uv is not None:
            return self
        extent = np.ptp(self.vertices, axis=0)[_OTHER_AXES]
        ordered = np.where(extent[:, :1] < extent[:, 1:], _OTHER_AXES[:, ::-1], _OTHER_AXES)
        return self._replace(uv=np.take_along_axis(self.vertices, ordered[np.abs(self.normals).argmax(1)], 1))


def unit(vectors: np.ndarray) -> np.ndarray:
    """Each row at length 1. A row of no length points up."""
    length = np.sqrt((vectors * vectors).sum(-1, keepdims=True))
    return np.where(length > 1e-20, vectors / np.maximum(length, 1e-20), (0.0, 0.0, 1.0))


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """`np.cross` takes several times as long on small arrays."""
    return a[..., [1, 2, 0]] * b[..., [2, 0, 1]] - a[..., [2, 0, 1]] * b[..., [1, 2, 0]]


def triangle_areas(corners: np.ndarray) -> np.ndarray:
    """`corners` has the shape (triangles, 3, 3)."""
    return np.linalg.norm(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1) / 2


def rotation(axis: Sequence[float], degrees: float) -> np.ndarray:
    """The matrix of an anticlockwise turn about a unit vector."""
    (x, y, z), angle = axis, math.radians(degrees)
    skew = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    return np.eye(3) + math.sin(angle) * skew + (1 - math.cos(angle)) * skew @ skew


def joined(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    uvs = [mesh.uv for mesh in meshes if mesh.uv is not None]
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.normals for mesh in meshes]),
        np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]),
        np.concatenate(uvs) if len(uvs) == len(meshes) else None,
    )


def outward(corners: np.ndarray, faces: list[list[int]]) -> np.ndarray:
    """The faces of a convex solid around the origin, each wound to face away from it."""
    found = np.array(faces)
    a, b, c = corners[found].transpose(1, 0, 2)
    return np.where((cross(b - a, c - a) * (a + b + c)).sum(1, keepdims=True) > 0, found, found[:, ::-1])


@cache
def bevelled_cube() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Three vertices at each corner, one for each face. Shading blends across the bevels, so they look round."""
    keys = list(product(product((-1, 1), repeat=3), range(3)))
    signs = np.array([corner for corner, _ in keys], float)
    normals = signs * np.eye(3)[[axis for _, axis in keys]]
    faces = [[index, index + 1, index + 2] for index in range(0, 24, 3)]
    for axis, side in product(range(3), (-1, 1)):
        a, b, c, d = (k for k, (corner, own) in enumerate(keys) if own == axis and corner[axis] == side)
        faces += [[a, b, d], [a, d, c]]
    for (first, second), one, other in product(_OTHER_AXES, (-1, 1), (-1, 1)):
        on_edge = (
            k for k, (x, own) in enumerate(keys) if (x[first], x[second]) == (one, other) and own in (first, second)
        )
        a, b, c, d = on_edge
        faces += [[a, b, d], [a, d, c]]
    return signs, normals, outward(signs + 0.1 * normals, faces)


@cache
def _rounded_cube() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    steps = [(-1, -1.0), (-1, -0.42), (-1, 0.0), (1, 0.0), (1, 0.42), (1, 1.0)]
    rows: list[list[tuple[int, float]]] = []
    faces = []
    for axis, side in product(range(3), (-1, 1)):
        for (i, first), (j, second) in product(enumerate(steps), repeat=2):
            if i and j:
                last = len(rows)
                faces += [[last - 7, last - 6, last], [last - 7, last, last - 1]]
            row = [first, second]
            row.insert(axis, (side, float(side)))
            rows.append(row)
    signs, normals = np.array(rows)[..., 0], unit(np.array(rows)[..., 1])
    return signs, normals, outward(signs + normals, faces)


def box(center: Vector, half: Vector, radius: float) -> Mesh:
    """A box with rounded edges. A small radius gets a plain bevel, which has a ninth of the vertices."""
    radius = min(radius, 0.98 * min(half))
    signs, normals, faces = _rounded_cube() if radius > 0.012 else bevelled_cube()
    return Mesh(signs * (np.array(half) - radius) + normals * radius + center, normals, faces)


@cache
def grid_faces(rows: int, around: int) -> np.ndarray:
    index = np.arange(rows * around).reshape(rows, around)
    after = np.roll(index, -1, 1)
    quads = index[:-1], after[:-1], after[1:], index[:-1], after[1:], index[1:]
    return np.stack(quads, -1).reshape(-1, 3)


def skin(rings: np.ndarray) -> Mesh:
    """The smooth surface through closed rings of points. A ring that is repeated makes a sharp edge."""
    rows, around, _ = rings.shape
    after = np.concatenate([rings[:, 1:], rings[:, :1]], 1)
    quads = cross(after[1:] - rings[:-1], rings[1:] - after[:-1])
    quads /= np.sqrt((quads * quads).sum(-1, keepdims=True)) + 1e-12
    quads += np.concatenate([quads[:, -1:], quads[:, :-1]], 1)
    normals = np.zeros_like(rings)
    normals[1:] += quads
    normals[:-1] += quads
    return Mesh(rings.reshape(-1, 3), unit(normals.reshape(-1, 3)), grid_faces(rows, around), around=around)


@cache
def _circle(around: int) -> np.ndarray:
    return np.array([(math.cos(k * math.tau / around), math.sin(k * math.tau / around)) for k in range(around)])


def _points_around(radius: float) -> int:
    return 8 if radius < 0.022 else 16 if radius < 0.12 else 32


def loft(rings: Sequence[Ring], around: int = 0) -> Mesh:
    """The surface through level rings. It faces outward where they rise, and up where they shrink."""
    table = np.array([(*xs, *ys, z, shape) for xs, ys, z, shape in rings])
    center, half = (table[:, [1, 3]] + table[:, [0, 2]]) / 2, (table[:, [1, 3]] - table[:, [0, 2]]) / 2
    circle = _circle(around or _points_around(half.max()))
    square = circle / np.abs(circle).max(1, keepdims=True)
    flat = (circle + table[:, 5, None, None] * (square - circle)) * half[:, None] + center[:, None]
    return skin(np.concatenate([flat, np.broadcast_to(table[:, 4, None, None], (*flat.shape[:2], 1))], -1))


def lathe(at: Span, profile: Sequence[Span], squash: float = 1.0, shape: float = 0.0, around: int = 0) -> Mesh:
    """A turned solid. `profile` lists (radius, height) from the bottom, up the outside, and down any inside."""
    angles = [math.atan2(b[1] - a[1], b[0] - a[0]) for a, b in pairwise(profile)]
    turns = [0.0, *(abs(math.remainder(b - a, math.tau)) for a, b in pairwise(angles)), 0.0]
    points = [point for point, turn in zip(profile, turns, strict=True) for _ in range(1 + (turn > _CREASE))]
    x, y = at
    return loft([((x - r, x + r), (y - r * squash, y + r * squash), z, shape) for r, z in points], around)


@cache
def _sphere(rows: int, around: int) -> Mesh:
    arc = [(math.sin(k * math.pi / rows), -math.cos(k * math.pi / rows)) for k in range(rows + 1)]
    points = np.array([[(r * x, r * y, z) for x, y in _circle(around)] for r, z in arc]).reshape(-1, 3)
    return Mesh(points, unit(points), grid_faces(rows + 1, around), around=around)


def ellipsoid(center: Vector, half: Vector) -> Mesh:
    sphere = _sphere(4, 8) if max(half) < 0.022 else _sphere(8, 16)
    return sphere.stretched(np.array(half), np.array(center))


@cache
def _pillow() -> Mesh:
    heights = (-1.0, -0.94, -0.72, -0.36, 0.0, 0.36, 0.72, 0.94, 1.0)
    radii = (0.0, 0.36, 0.68, 0.9, 1.0, 0.9, 0.68, 0.36, 0.0)
    return loft([((-r, r), (-r, r), z, 0.55 + 0.4 * r) for r, z in zip(radii, heights, strict=True)])


def pillow(center: Vector, half: Vector) -> Mesh:
    """A sketch of a plump cushion that thins out to a level seam."""
    return _pillow().stretched(np.array(half), np.array(center))


def tube(path: Sequence[Vector], radii: Sequence[float]) -> Mesh:
    """A round bar along a path, closed at both ends."""
    points = np.array(path, float)
    steps = unit(np.diff(points, axis=0))
    along = unit(np.concatenate([steps[:1], steps[:-1] + steps[1:], steps[-1:]]))
    helper = np.eye(3)[np.abs(along).max(0).argmin()]
    first = unit(cross(helper, along))
    circle = _circle(_points_around(max(radii)))
    spokes = circle[:, :1] * first[:, None] + circle[:, 1:] * cross(along, first)[:, None]
    rows = [0, 0, *range(len(points)), -1, -1]
    widths = np.array([0.0, radii[0], *radii, radii[-1], 0.0])
    return skin(points[rows, None] + spokes[rows] * widths[:, None, None])


def sheet(rows: np.ndarray) -> Mesh:
    """A thin cloth or leaf through a grid of points, with a face on each side."""
    return skin(np.concatenate([rows, rows[:, ::-1]], 1))


def patches(points: np.ndarray, uv: np.ndarray) -> Mesh:
    """Smooth surfaces through one grid of points or several. A grid whose rows run along x and follow y faces up."""
    index = np.arange(points.size // 3).reshape(-1, *points.shape[-3:-1])
    a, b, c, d = index[:, :-1, :-1], index[:, :-1, 1:], index[:, 1:, 1:], index[:, 1:, :-1]
    normals = unit(cross(np.gradient(points, axis=-2), np.gradient(points, axis=-3)))
    faces = np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)
    return Mesh(points.reshape(-1, 3), normals.reshape(-1, 3), faces, uv.reshape(-1, 2))


def rounded(profile: Sequence[Span]) -> list[Span]:
    """The profile with a smooth curve through its gentle corners, by the four-point rule."""
    points, found = np.array([profile[0], *profile, profile[-1]], float), [profile[0]]
    for a, b, c, d in zip(points, points[1:], points[2:], points[3:], strict=False):
        length = math.dist(b, c)
        ways = [way * length / (math.hypot(*way) + 1e-12) for way in (b - a, d - c)]
        before, after = (way if way @ (c - b) > 0.3 * length**2 else c - b for way in ways)
        if math.hypot(*(before - after)) > 0.1 * length:
            found.append(tuple(((b + c) / 2 + (before - after) / 16).clip(points.min(0), points.max(0))))
        found.append(tuple(c))
    return found


def quad(corners: Sequence[Vector], uv: Sequence[Span]) -> Mesh:
    points = np.array(corners, float)
    normal = unit(cross(points[2] - points[0], points[3] - points[1]))
    return Mesh(points, np.tile(normal, (4, 1)), np.array([[0, 1, 2], [0, 2, 3]]), np.array(uv, float))


def level(region: BaseGeometry, height: float, up: bool = True) -> Mesh | None:
    """A flat region at a height, which faces up or down. None if it has no area."""
    polygons = [part for part in shapely.get_parts(region) if part.area > 1e-8]
    if not polygons:
        return None
    triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygons)))
    flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
    points = np.column_stack([flat, np.full(len(flat), height)])
    faces = np.arange(len(points)).reshape(-1, 3)
    return Mesh(points, np.tile((0.0, 0.0, 1.0 if up else -1.0), (len(points), 1)), faces[:, :: 1 if up else -1], flat)
