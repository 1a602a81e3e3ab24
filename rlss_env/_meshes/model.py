"""What a house is made of in 3D. A plan's point (x, z) at height h is (x, z, h) here."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from shapely.geometry.base import BaseGeometry

from rlss_env._meshes.solids import Mesh, Vector, cross, rotation, unit
from rlss_env._meshes.surfaces.looks import Look
from rlss_env._scene import Pose
from substructures._catalogs import Record

UP = (0.0, 0.0, 1.0)


class Joint(NamedTuple):
    """A door or a drawer. It is shut at 0, opens to `limit` (degrees or metres), and is at `start` at first."""

    name: str
    kind: Literal["hinge", "slide"]
    origin: Vector
    axis: Vector
    limit: float
    start: float = 0.0

    def pose(self) -> tuple[np.ndarray, np.ndarray]:
        """The turn and the shift that take its parts from shut to `start`."""
        if self.kind == "slide":
            return np.eye(3), np.array(self.axis) * self.start
        turn = rotation(self.axis, self.start)
        return turn, self.origin - turn @ self.origin


class Part(NamedTuple):
    """`joint` is the index of the joint that moves it, if any."""

    name: str
    look: Look
    mesh: Mesh
    joint: int | None = None

    @property
    def texture_points(self) -> np.ndarray:
        """Each vertex's place in the look's texture, from its bottom left corner. The texture is 1 by 1."""
        uv = self.mesh.with_uv().uv
        assert uv is not None
        return uv / self.look.period


class Collider(NamedTuple):
    """A solid for physics. A cylinder stands upright. `half` is half the size of its box, before `turn`.

    The one that `is_handle` is the bar or the knob by which its joint is pulled.
    """

    shape: Literal["box", "cylinder", "sphere"]
    center: Vector
    half: Vector
    joint: int | None = None
    turn: np.ndarray | None = None
    is_handle: bool = False


class Space(NamedTuple):
    """The empty box over a shelf or in a drawer, with a name that is unique in its model, such as `shelf_0`.

    It moves with `joint`, which is a drawer's. `half` and `turn` are as for a collider.
    """

    name: str
    center: Vector
    half: Vector
    joint: int | None = None
    turn: np.ndarray | None = None


class Light(NamedTuple):
    """A point light. `color` is linear, and `candela` is its strength."""

    name: str
    position: Vector
    candela: float
    color: Vector = (1.0, 0.86, 0.7)


@dataclass(frozen=True, eq=False)
class Model:
    """A shape about the middle of its base, with its front towards +y. Parts and colliders are given shut."""

    name: str
    parts: tuple[Part, ...]
    colliders: tuple[Collider, ...] = ()
    joints: tuple[Joint, ...] = ()
    lights: tuple[Light, ...] = ()
    spaces: tuple[Space, ...] = ()

    @cached_property
    def posed(self) -> list[Part]:
        """The parts with every joint at its start."""
        poses = {index: joint.pose() for index, joint in enumerate(self.joints) if joint.start}
        return [x._replace(mesh=x.mesh.moved(*poses[x.joint])) if x.joint in poses else x for x in self.parts]

    @cached_property
    def bounds(self) -> np.ndarray:
        """The least and the greatest corner of the posed parts."""
        points = np.concatenate([part.mesh.vertices for part in self.posed])
        return np.array([points.min(0), points.max(0)])

    @cached_property
    def posed_colliders(self) -> list[Collider]:
        poses, posed = {index: joint.pose() for index, joint in enumerate(self.joints) if joint.start}, []
        for each in self.colliders:
            if each.joint in poses:
                turn, shift = poses[each.joint]
                own = turn if each.turn is None else turn @ each.turn
                each = each._replace(center=tuple((turn @ each.center + shift).tolist()), turn=own)
            posed.append(each)
        return posed

    @cached_property
    def blocks(self) -> np.ndarray:
        """The upright box around each posed collider, as rows of a centre and a half size."""
        rows = [(*x.center, *(x.half if x.turn is None else np.abs(x.turn) @ x.half)) for x in self.posed_colliders]
        return np.array(rows).reshape(-1, 6)


class Storey(NamedTuple):
    """A level of the house, and the height of its floor."""

    level: int
    floor: float


GROUND = Storey(0, 0.0)


@dataclass
class Thing:
    """A model in its place: a piece, a part of the shell, or a fixture such as a tap.

    `yaw` is clockwise, as in a plan. A thing with a `mass` is loose, and any other is fixed. The joints in
    `jammed` start inside another thing, so they must not move. `label` is the NYU40 class of a thing with no record.
    `position` includes the height of its `storey`. The colliders of a thing that `is_walked_on` carry a visitor.
    Only a piece of a user's own category has a `record`, and only one from a library has a `credit`.
    A piece's `size` is the one in its scene, which its model may not quite fill.
    """

    id: str
    category: str
    room: str | None
    model: Model
    position: Vector = (0.0, 0.0, 0.0)
    yaw: float = 0.0
    kind: Literal["piece", "shell", "fixture"] = "piece"
    mass: float | None = None
    jammed: frozenset[int] = frozenset()
    label: str | None = None
    storey: Storey = GROUND
    is_walked_on: bool = False
    record: Record | None = None
    credit: str | None = None
    size: Vector | None = None

    @cached_property
    def turn(self) -> np.ndarray:
        return rotation(UP, -self.yaw)

    def to_world(self, points: np.ndarray | Vector) -> np.ndarray:
        return np.asarray(points) @ self.turn.T + self.position


class Viewpoint(NamedTuple):
    """A room's `eye` looks at its `target`. `spot` is a place on open floor.

    `whole` is the room between its walls, and `floor` is that without a stairwell.
    """

    room: str
    room_type: str
    eye: Vector
    target: Vector
    spot: tuple[float, float]
    floor: BaseGeometry
    whole: BaseGeometry
    storey: Storey

    @property
    def axes(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The directions to the camera's right, top and back."""
        back = unit(np.subtract(self.eye, self.target) + np.array([0, -1e-6, 0]))
        right = unit(cross(np.array(UP), back))
        return right, cross(back, right), back


class Climb(NamedTuple):
    """The way up one flight of stairs. `line` has a row of x, y and height for each place that is trodden on."""

    lower: Storey
    upper: Storey
    line: np.ndarray


@dataclass
class Stage:
    """A whole house in 3D. The ids of its things are unique. A person or a robot begins at `start`.

    `key` is a seed for whatever else is drawn for this house. `start` is on the storey whose floor is at 0, and
    `ceiling_height` is measured from each storey's own floor. The things of lower storeys come first.
    """

    things: list[Thing]
    ceiling_height: float
    viewpoints: list[Viewpoint]
    start: Pose
    key: str = ""
    climbs: tuple[Climb, ...] = ()

    @property
    def storeys(self) -> list[Storey]:
        """From the lowest up."""
        return sorted({thing.storey for thing in self.things})

    @property
    def bounds(self) -> np.ndarray:
        """The least and the greatest corner of the building."""
        built = (x for x in self.things if x.category in ("wall", "floor", "railing") and x.kind == "shell")
        corners = [thing.model.bounds + thing.position for thing in built]
        return np.array([np.min(corners, axis=(0, 1)), np.max(corners, axis=(0, 1))])

    @property
    def credits(self) -> bytes:
        """A text file that names the makers of the models from libraries. It is empty if there are none."""
        lines = sorted({f"{thing.credit}\n" for thing in self.things if thing.credit})
        return "".join(["This house uses these 3D models, stretched to fit:\n\n", *lines] if lines else []).encode()

    @property
    def lights(self) -> list[Light]:
        """The lights of all lamps that are lit, in the house's frame. Each has its lamp's id."""
        lit = ((thing, light) for thing in self.things for light in thing.model.lights)
        return [x._replace(name=thing.id, position=tuple(thing.to_world(x.position).tolist())) for thing, x in lit]
