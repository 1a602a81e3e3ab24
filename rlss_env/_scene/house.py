"""A house: a floor plan, its pieces and its finishes. It needs nothing of any simulator."""

import re
from collections.abc import Sequence
from itertools import count
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from rlss_env._scene.definitions import asset_of
from rlss_env._scene.outline import Point
from rlss_env._scene.plan import FloorPlan, plan_of
from rlss_env._scene.room import Piece, Room

# The number of a house's first room in ids. As in ProcTHOR, 1 stands for the outdoors.
FIRST_ROOM = 2
# The height of a home's ceiling where none is given.
USUAL_CEILING = 2.6
# The form of the ids that RLSS gives: a type, the number of the room, and that of the piece.
NUMBERED_ID = re.compile(r"[^|]+\|(\d+)\|(\d+)")


class Material(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    """A catalog's material by its `name`, a plain `color` (red, green, blue from 0 to 1), or a tinted material."""

    name: str | None = None
    color: tuple[float, float, float] | None = None


class Fitting(Struct, frozen=True, omit_defaults=True):
    """`count` copies of a door or window model, spread evenly over an opening. `scale` multiplies their width."""

    asset_id: str
    count: int = 1
    scale: float = 1.0


class Pose(Struct, frozen=True):
    position: Point
    yaw: float


class Finish(Struct, frozen=True):
    """One room's materials, and a fitting for each of its doors and windows. An exporter chooses what is None.

    Where two rooms share an opening, the earlier room's fitting is built. `layer` names a group of lights, for
    renderers that need one to keep a room's light out of the next room. `centred` marks a room from house JSON
    that has no allowance for shut or breakable objects, so that it is exported as it was. `standard` is `real`
    for a room that was furnished from that catalog and has THOR's models in its place.
    """

    wall: Material | None = None
    floor: Material | None = None
    layer: str | None = None
    doors: tuple[Fitting | None, ...] = ()
    windows: tuple[Fitting | None, ...] = ()
    centred: bool = False
    standard: Literal["real"] | None = None


class House(Struct, frozen=True):
    """A home of one or more rooms. Only `rooms` is needed: an exporter chooses whatever else its target requires.

    Attributes:
        rooms: The furnished rooms, in common coordinates.
        finishes: Empty, or for each room its `wall` and `floor` materials, and the models in its `doors` and
            `windows`. A material has a catalog's `name`, a `color`, or both.
        ceiling: The material of all ceilings.
        exterior: The material on the outside of the walls.
        ceiling_height: In metres.
        skybox: A catalog's name for the sky outside.
        start: Where a person or a robot begins: a `position` (x, z), and a `yaw` in degrees.
        spec: The name of the house spec that it was generated from.
        front_door: The middle of the door by which the home is entered, as (x, z), if that is known.
    """

    rooms: tuple[Room, ...]
    finishes: tuple[Finish, ...] = ()
    ceiling: Material | None = None
    exterior: Material | None = None
    ceiling_height: float | None = None
    skybox: str | None = None
    start: Pose | None = None
    spec: str | None = None
    front_door: Point | None = None

    @property
    def plan(self) -> FloorPlan:
        """The house without its contents: its walls, and which rooms each door joins."""
        return plan_of(self.rooms, self.ceiling_height)

    def with_ids(self) -> "House":
        """The same house, with every piece under the unique `id` that it has in the files that are written.

        A piece keeps its own id, unless an earlier piece has it too. Any other gets `Type|room|number`.
        """
        taken = {piece.id for room in self.rooms for piece in room.pieces}
        seen: set[str | None] = {None}
        rooms = [
            Room(room.outline, named(room.pieces, number, taken, seen))
            for number, room in enumerate(self.rooms, FIRST_ROOM)
        ]
        return replace(self, rooms=tuple(rooms))


def named(pieces: Sequence[Piece], number: int, taken: set[str | None], seen: set[str | None]) -> tuple[Piece, ...]:
    """One room's pieces with ids. New ids avoid `taken`, and repeats of `seen` are replaced. Both sets grow."""
    result = []
    for index, piece in enumerate(pieces):
        if piece.id in seen:
            kind = asset.type if (asset := asset_of(piece)) else piece.category
            if (name := f"{kind}|{number}|{index}") in taken:
                name = next(new for k in count(len(pieces)) if (new := f"{kind}|{number}|{k}") not in taken)
            piece = replace(piece, id=name)
            taken.add(name)
        seen.add(piece.id)
        result.append(piece)
    return tuple(result)
