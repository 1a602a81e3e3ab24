"""A house: rooms, and the finishes that a simulator needs to build them."""

from msgspec import Struct

from rlss_env._scene.room import Point, Room


class Material(Struct, frozen=True):
    """One of THOR's materials, tinted by `color` (red, green, blue in 0..1) if that is given."""

    name: str
    color: tuple[float, float, float] | None = None


class Fitting(Struct, frozen=True):
    """`count` copies of a model, spread evenly over an opening, each with its width multiplied by `scale`."""

    asset_id: str
    count: int = 1
    scale: float = 1.0


class Pose(Struct, frozen=True):
    position: Point
    yaw: float


class Finish(Struct, frozen=True):
    """One room's materials and light layer, and a fitting for each door and each window of its outline.

    Where two rooms share an opening, the earlier room's fitting is the one that is built.
    """

    wall: Material
    floor: Material
    layer: str | None
    doors: tuple[Fitting, ...]
    windows: tuple[Fitting, ...]


class House(Struct, frozen=True):
    """`finishes` has an entry for each room. `start` is where the simulator's agent is put.

    `exterior` is on the outside of the walls. `spec` names the room spec that the house was drawn from.
    """

    rooms: tuple[Room, ...]
    finishes: tuple[Finish, ...]
    ceiling: Material
    exterior: Material
    ceiling_height: float
    skybox: str
    start: Pose
    spec: str | None = None
