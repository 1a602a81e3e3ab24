"""Exact ray casts into a house, by Embree."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np

from rlss_env._meshes import Part, Stage, cut_out, joined
from substructures._files import InputError


def check_embree() -> Any:
    try:
        import embreex.mesh_construction
        import embreex.rtcore_scene
    except ImportError:
        raise InputError(
            "Photographs need Embree, which has no build for this machine. Use Linux or Windows on x86-64, or a Mac."
        ) from None
    return embreex


class Hits(NamedTuple):
    """For each ray: the triangle that it meets, the distance in lengths of the ray, and where in the triangle.

    A ray that meets nothing has the triangle -1 and the distance 0.
    """

    face: np.ndarray
    distance: np.ndarray
    u: np.ndarray
    v: np.ndarray


class World:
    """All triangles of a stage. Points are measured from `origin`, as Embree counts in single precision.

    Things of the `hidden` categories keep their numbers and have no triangles.
    Each table of triangles or parts has one row more at its end, for the index -1 of a ray that meets nothing.
    """

    def __init__(self, stage: Stage, hidden: Collection[str] = ()) -> None:
        embree, self.stage, self.origin = check_embree(), stage, stage.bounds.mean(0).round() * (1, 1, 0)
        self.parts: list[Part] = []
        shown = {k: thing for k, thing in enumerate(stage.things) if thing.category not in hidden}
        self.owners = np.array([k for k, thing in shown.items() for _ in thing.model.parts] + [-1], np.int32)
        for thing in shown.values():
            shift = thing.position - self.origin
            self.parts += (
                part._replace(mesh=part.mesh.with_uv().moved(thing.turn, shift))
                for part in map(cut_out, thing.model.posed)
            )
        mesh, counts = joined([part.mesh for part in self.parts]), [len(part.mesh.faces) for part in self.parts]
        self.part_of_face = np.append(np.repeat(np.arange(len(counts), dtype=np.int32), counts), np.int32(-1))
        # For each triangle, the normal and the place in the texture at one corner, and their steps to the other two.
        corners = np.column_stack([mesh.normals, mesh.uv]).astype(np.float32)[mesh.faces]  # type: ignore[list-item]
        corners[:, 1:] -= corners[:, :1]
        self._corners = np.concatenate([corners, np.zeros_like(corners[:1])]).transpose(1, 2, 0).copy()
        self.texture_axes = mesh.texture_axes().astype(np.float32).transpose(0, 2, 1).copy()
        self.embree = embree.rtcore_scene.EmbreeScene(robust=True)
        embree.mesh_construction.TriangleMesh(
            self.embree, mesh.vertices.astype(np.float32), mesh.faces.astype(np.int32)
        )

    def cast(self, origins: np.ndarray, directions: np.ndarray) -> Hits:
        """`origins` may be one point."""
        directions = np.ascontiguousarray(directions, np.float32)
        starts = np.empty_like(directions)
        starts[:] = origins
        found = self.embree.run(starts, directions, output=1)
        face = np.where(found["geomID"] < 0, -1, found["primID"])
        return Hits(face, *(np.where(face < 0, np.float32(0), found[key]) for key in ("tfar", "u", "v")))

    def things(self, hits: Hits) -> np.ndarray:
        """The index of the thing that each ray meets."""
        return self.owners.take(self.part_of_face.take(hits.face))

    def surfaces(self, hits: Hits, directions: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Unit normals that face the rays, as three rows, and places in the texture in metres, as two."""
        first, second, third = self._corners
        values = np.stack(
            [
                a.take(hits.face) + b.take(hits.face) * hits.u + c.take(hits.face) * hits.v
                for a, b, c in zip(first, second, third, strict=True)
            ]
        )
        normals = values[:3]
        normals /= np.copysign(np.sqrt((normals * normals).sum(0)) + 1e-12, -(normals * directions.T).sum(0))
        return normals, values[3:]
