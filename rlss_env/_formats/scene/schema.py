"""The keys of a scene file, and their limits. docs/scene-files.md describes them."""

from functools import lru_cache
from typing import Annotated, Any

import msgspec
from msgspec import Meta, Struct

from rlss_env._formats.rooms.keys import Color, Degrees, GivenObject, Name, PointEntry, RoomKeys, Share, Sill
from rlss_env._formats.thor.limits import MOST_OBJECTS, MOST_ROOMS
from rlss_env._geometry import MOST_ACROSS, clean_polygon
from rlss_env._home import House
from rlss_env._scene import Hinge, Relation, Room, StandardName, Swing

VERSION = 2


class SceneEntry(Struct):
    rooms: Annotated[list[Any], Meta(min_length=1, max_length=MOST_ROOMS)]
    version: int = VERSION
    spec: Name | None = None
    ceiling_height: Annotated[float, Meta(ge=1, le=MOST_ACROSS)] | None = None
    ceiling: Any = None
    exterior: Any = None
    skybox: Name | None = None
    start: Any = None
    front_door: PointEntry | None = None
    household: str | None = None
    look: Annotated[int, Meta(ge=0, le=2**53)] = 0
    objects: list[Any] | None = None


class RoomEntry(RoomKeys):
    wall_material: Any = None
    floor_material: Any = None
    layer: Name | None = None
    centred: bool = False
    standard: StandardName | None = None
    catalog: Any = None
    library_room: str | None = None
    left_out: tuple[str, ...] = ()


class EdgeEntry(Struct):
    segment: tuple[PointEntry, PointEntry]


class HoleEntry(EdgeEntry):
    asset_id: Name | None = None
    fitting: Any = None


class DoorEntry(HoleEntry):
    swing: Swing | None = None
    hinge: Hinge | None = None


class WindowEntry(HoleEntry):
    sill: Sill | None = None


class FittingEntry(Struct):
    asset_id: Name
    count: Annotated[int, Meta(ge=1, le=200)] = 1
    scale: Annotated[float, Meta(gt=0, le=100)] = 1.0


class MaterialEntry(Struct):
    name: Name | None = None
    color: Color | None = None


class StartEntry(Struct):
    position: PointEntry
    yaw: Degrees = 0.0


class ObjectEntry(GivenObject):
    # Left out, it is worked out from what the object is and what is under it.
    elevation: Annotated[float, Meta(ge=-MOST_ACROSS, le=MOST_ACROSS)] | None = None  # type: ignore[assignment]
    id: Name | int | None = None
    asset_id: Name | None = None
    parent: Name | int | None = None
    relation: Relation | None = None
    substructure: Name | None = None
    color: Color | None = None
    is_on: bool | None = None
    is_dirty: bool | None = None
    openness: Share | None = None


def is_plain(house: House) -> bool:
    """Whether the house is made of tuples, and has no number or count that a scene file would refuse."""
    try:
        is_small = 0 < len(house.rooms) <= MOST_ROOMS and sum(map(_plain_pieces, house.rooms)) <= MOST_OBJECTS
        return is_small and not house.unplaced
    except (TypeError, ValueError, msgspec.ValidationError):
        return False


@lru_cache(maxsize=64)
def _plain_pieces(room: Room) -> int:
    clean_polygon(room.outline.polygon)
    return len(msgspec.convert(room.pieces, list[GivenObject], from_attributes=True))
