"""What the formats for simulators share: a thing as rigid links, and the place where a robot starts."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from rlss_env._geometry.walking import clear_of
from rlss_env._meshes import (
    Collider,
    Joint,
    Look,
    Mesh,
    Model,
    Stage,
    boxes_of,
    cut_out,
    footprints_of,
    joined,
    triangle_areas,
)
from rlss_env._scene import WALKER_RADIUS, Pose

FLOOR_FRICTION = 0.6
# A door or a drawer weighs this much for each cubic metre of its colliders, and at least _LIGHTEST.
_DENSITY, _LIGHTEST = 350.0, 0.3
# A robot of 0.3 m radius with a margin, and the heights between which things are in its way.
_ROBOT_RADIUS, _ROBOT_HEIGHTS = 0.32, (0.03, 1.8)


class Link(NamedTuple):
    """The part of a model that one joint moves, or the rest of it. `frictions` has a number for each collider."""

    meshes: dict[Look, Mesh]
    colliders: list[Collider]
    frictions: list[float]

    @property
    def volumes(self) -> np.ndarray:
        return np.array([8 * math.prod(each.half) for each in self.colliders])

    @property
    def leaf_mass(self) -> float:
        """Its mass as a door or a drawer."""
        return max(_DENSITY * float(self.volumes.sum()), _LIGHTEST)


def _regular(collider: Collider) -> Collider:
    """A cylinder or a sphere is the round one that fits in its box, and stands on its bottom."""
    (x, y, z), (a, b, c) = (max(half, 1e-4) for half in collider.half), collider.center
    half = {"box": (x, y, z), "cylinder": (min(x, y), min(x, y), z), "sphere": (min(x, y, z),) * 3}[collider.shape]
    return collider._replace(center=(a, b, c - z + half[2]), half=half)


def _friction(look: Look) -> float:
    """Glass, glaze and metal have about 0.4, wood and paint 0.5, and cloth 0.9."""
    by_roughness = round(float(np.interp(look.roughness, (0.2, 0.5, 0.95), (0.4, 0.5, 0.9))), 1)
    return 0.4 if look.metalness > 0.5 else by_roughness


def _frictions(meshes: dict[Look, Mesh], colliders: list[Collider]) -> list[float]:
    """Each collider is of the material that has the most surface in it or, failing that, in the link."""
    values = [_friction(look) for look in meshes] or [FLOOR_FRICTION]
    if len(set(values)) == 1:
        return values[:1] * len(colliders)
    corners = np.concatenate([mesh.vertices[mesh.faces] for mesh in meshes.values()])
    owners = np.repeat(np.arange(len(meshes)), [len(mesh.faces) for mesh in meshes.values()])
    middles, areas, found = corners.mean(1), triangle_areas(corners), []
    for each in colliders:
        offsets = middles - each.center if each.turn is None else (middles - each.center) @ each.turn
        is_inside = (np.abs(offsets) < np.add(each.half, 0.002)).all(1)
        found.append(values[np.bincount(owners, areas * (is_inside + 1e-6)).argmax()])
    return found


def link_of(model: Model, joint: int | None) -> Link:
    """A mesh has whole triangles of one colour or texture, and is seen from one side."""
    parts = defaultdict(list)
    for part in (cut_out(part) for part in model.parts if part.joint == joint):
        mesh = part.mesh._replace(uv=part.texture_points if part.look.texture else None)
        if len(mesh.faces):
            parts[part.look].append(mesh.two_sided() if part.look.is_two_sided else mesh)
    meshes = {look: joined(each) for look, each in parts.items()}
    colliders = [_regular(each) for each in model.colliders if each.joint == joint]
    return Link(meshes, colliders, _frictions(meshes, colliders))


def folds(joint: Joint) -> bool:
    """Whether gravity would turn it, as it would an oven's door. Springs hold such a door."""
    return joint.kind == "hinge" and not joint.axis[2]


def joint_friction(joint: Joint, mass: float) -> float:
    """In newtons, or newton metres."""
    return mass * (1.0 if joint.kind == "slide" else 0.04)


def quaternion(turn: np.ndarray) -> np.ndarray:
    """The w, x, y and z of a rotation matrix."""
    products = np.empty((4, 4))
    products[1:, 1:] = turn + turn.T + (1 - np.trace(turn)) * np.eye(3)
    products[0] = products[:, 0] = 1 + np.trace(turn), *(turn - turn.T)[(2, 0, 1), (1, 2, 0)]
    row = products[products.diagonal().round(6).argmax()]
    return row / np.linalg.norm(row)


def robot_start(stage: Stage) -> Pose:
    """The house's start, or the nearest place with room for a robot. One that can be walked to is preferred."""
    shapes, start = footprints_of(map(boxes_of, stage.things), *_ROBOT_HEIGHTS), shapely.Point(stage.start.position)
    if not shapely.dwithin(shapes, start, _ROBOT_RADIUS - 0.01).any():
        return stage.start
    floor = shapely.union_all([view.floor for view in stage.viewpoints if view.storey.floor == 0])
    free = clear_of(floor, shapes, _ROBOT_RADIUS)
    if free.is_empty:
        return stage.start
    walked = min(shapely.get_parts(clear_of(floor, shapes, WALKER_RADIUS - 0.01)), key=start.distance)
    x, y = shapely.shortest_line(free.intersection(walked) or free, start).coords[0]
    return Pose((round(x, 3), round(y, 3)), stage.start.yaw)
