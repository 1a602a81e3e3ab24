"""A labelled point cloud of the surfaces that can be seen from inside a house, as a scan would have them."""

from random import Random

import numpy as np
from scipy.spatial import KDTree

from rlss_env._meshes import triangle_areas
from rlss_env._rendering.developing import srgb
from rlss_env._rendering.labels import Instances
from rlss_env._rendering.materials import Materials
from rlss_env._rendering.sights import sight_along
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.free_space import FreeSpace

_FIELDS = [
    *((name, "<f4") for name in ("x", "y", "z", "nx", "ny", "nz")),
    *((name, "u1") for name in ("red", "green", "blue", "semantic")),
    ("instance", "<u2"),
]
_TYPES = {"<f4": "float", "u1": "uchar", "<u2": "ushort"}
# Each room is scanned from these shares of the ceiling's height, and each point is tried from so many near places.
_HEIGHTS, _NEAREST = (0.2, 0.6, 0.85, 0.6) * 3, 10
_BATCH, _SAME_POINT = 50_000, 0.001


def ply_header(count: int) -> bytes:
    fields = "".join(f"property {_TYPES[kind]} {name}\n" for name, kind in _FIELDS)
    return f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n{fields}end_header\n".encode()


def _seen_from(world: World, eyes: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each point, the index of a near eye that sees it, or -1."""
    found = np.full(len(points), -1)
    for near in KDTree(eyes).query(points, _NEAREST)[1].T:
        left = np.flatnonzero(found < 0)
        if len(left):
            rays = points[left] - eyes[near[left]]
            gaps = np.abs(world.cast(eyes[near[left]], rays).distance - 1) * np.linalg.norm(rays, axis=1)
            found[left] = np.where(gaps < _SAME_POINT, near[left], -1)
    return found


def cloud_of(world: World, space: FreeSpace, materials: Materials, labels: Instances, count: int, seed: str) -> bytes:
    """A PLY file of `count` points, spread evenly by area."""
    rng, batches, numbers = Random(f"{seed}|points"), list[np.ndarray](), labels.numbers(world)
    places = ((room, share * space.ceiling, x.floor) for room, x in enumerate(space.storeys) for share in _HEIGHTS)
    eyes = np.array([(*space.point(room, up, rng), floor + up) for room, up, floor in places]) - world.origin
    corners = np.concatenate([part.mesh.vertices[part.mesh.faces] for part in world.parts])
    areas = triangle_areas(corners)
    draws = np.random.default_rng(rng.getrandbits(64))
    while (missing := count - sum(map(len, batches))) > 0:
        faces = draws.choice(len(areas), min(1000 + 4 * missing, _BATCH), p=areas / areas.sum())
        points = np.einsum("nk,nkd->nd", draws.dirichlet((1, 1, 1), len(faces)), corners[faces])
        seen = _seen_from(world, eyes, points)
        starts = eyes[seen[seen >= 0]]
        sight = sight_along(world, materials, starts, (points[seen >= 0] - starts).astype(np.float32), 0.01)
        colors, instances = srgb(sight.albedo, (len(starts), 1))[0].T, numbers.take(sight.parts)
        columns = *(sight.points + world.origin[:, None]), *sight.normals, *colors, labels.classes.take(instances)
        batches.append(np.rec.fromarrays([*columns, instances], dtype=_FIELDS)[:missing])
    return ply_header(count) + b"".join(batch.tobytes() for batch in batches)
