"""The keys of house JSON that RLSS reads. Other keys are ignored, as AI2-THOR ignores them."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple

import msgspec
from msgspec import Meta, Struct

from rlss_env._formats.thor.limits import MOST_ACROSS, excess
from rlss_env._geometry import extent_of
from rlss_env._scene import Hinge, Opening, Relation, StandardName, Swing
from substructures._catalogs import Asset, Category, thor_assets

SCHEMA = "1.0.0"

# The bounds also refuse NaN and infinity, which Python's JSON parser lets through.
Number = Annotated[float, Meta(ge=-1e9, le=1e9)]
Length = Annotated[float, Meta(gt=0, le=1e3)]
PlanPoint = tuple[Number, Number]


class Span(Struct):
    start: PlanPoint
    end: PlanPoint


class DoorSpan(Span):
    swing: Swing
    hinge: Hinge
    asset_id: str | None = None


class WindowSpan(Span):
    sill: Number
    asset_id: str | None = None


class Box(Struct):
    center: PlanPoint
    size: tuple[Length, Length, Length]
    yaw: Number
    elevation: Number
    # The model in the `real` catalog, if it is a piece of that.
    asset_id: Annotated[str, Meta(pattern="^real:")] | None = None


class PieceRecord(Struct):
    """`id` and `parent` are object ids. Only a piece with no model, and so no object, has a `box`.

    A piece with no `parent` is `on` the object that lists it under `children`, if there is one.
    `shift` is how far its object's `position` was written above the centre of its box.
    """

    id: str
    category: str
    parent: str | None = None
    relation: Relation | None = None
    substructure: str | None = None
    box: Box | None = None
    shift: Annotated[float, Meta(ge=-1, le=1)] = 0.0
    fixed: bool | None = None


class RoomRecord(Struct):
    """`room` is the id in `rooms`. `splits` indexes the floor's vertices that were added to split walls.

    A record with neither `id` nor `room_type` lists pieces only, and says nothing of the outline.
    """

    room: str
    id: str = ""
    room_type: str = ""
    splits: frozenset[int] = frozenset()
    doors: list[DoorSpan] = []
    windows: list[WindowSpan] = []
    open_edges: list[Span] = []
    pieces: list[PieceRecord] = []
    catalog: dict[str, Category] = {}
    standard: StandardName | None = None
    holes: Annotated[list[Annotated[list[PlanPoint], Meta(min_length=3, max_length=256)]], Meta(max_length=32)] = []

    @property
    def has_outline(self) -> bool:
        return bool(self.id or self.room_type)


class Record(Struct):
    """`metadata.rlss`: what THOR's format cannot hold. Nulls and empty lists are left out.

    It is of version 2 if it has a `shift`, a `standard`, `holes` or a `fixed` piece, and else of version 1. The box of
    a piece that has a model comes from `objects`, so an object that is moved there is read at its new place.
    """

    version: Literal[1, 2]
    rooms: list[RoomRecord]


class Entry(Struct, rename="camel"):
    """An object of THOR's, whose keys are in camel case."""


class Vector(Entry):
    x: Number = 0.0
    y: Number = 0.0
    z: Number = 0.0


class Rotation(Entry):
    x: Number | None = None
    y: Number | None = None
    z: Number | None = None
    axis: Vector | None = None
    degrees: Number | None = None

    @property
    def turns(self) -> list[tuple[Vector, float]]:
        """Axes and degrees in the order that Unity applies them. Empty where a key is missing."""
        if self.x is not None and self.y is not None and self.z is not None:
            return [(Vector(z=1.0), self.z), (Vector(x=1.0), self.x), (Vector(y=1.0), self.y)]
        return [(self.axis, self.degrees)] if self.axis and self.degrees is not None else []


class Color(Entry):
    r: Number = 0.0
    g: Number = 0.0
    b: Number = 0.0


class MaterialEntry(Entry):
    name: str | None = None
    color: Color | None = None


class RoomEntry(Entry):
    id: str
    floor_polygon: list[Vector]
    floor_material: MaterialEntry
    ceilings: list[Any]
    room_type: str | None = None
    layer: str | None = None


class WallEntry(Entry):
    id: str
    polygon: Annotated[list[Vector], Meta(min_length=3)]
    material: MaterialEntry
    room_id: str | None = None
    empty: bool = False
    layer: str | None = None
    color: Any = None

    @property
    def line(self) -> Opening:
        """From p0 to p1: the two lowest vertices, in the file's order. The wall is seen from its right."""
        p0, p1, *_ = sorted(self.polygon, key=lambda vertex: vertex.y)
        return Opening((p0.x, p0.z), (p1.x, p1.z))

    @property
    def height(self) -> float:
        levels = [vertex.y for vertex in self.polygon]
        return max(levels) - min(levels)


class HoleEntry(Entry):
    """A door or a window."""

    id: str
    asset_id: str
    wall0: str
    hole_polygon: Annotated[list[Vector], Meta(min_length=2)]
    asset_position: Vector
    wall1: str | None = None
    scale: Vector | None = None


class ObjectEntry(Entry):
    asset_id: str
    rotation: Rotation
    id: str | None = None
    position: Vector = msgspec.field(default_factory=Vector)
    kinematic: bool = False
    children: "list[ObjectEntry] | None" = None
    layer: str | None = None
    material: MaterialEntry | None = None
    color: Any = None
    is_on: bool | None = None
    is_dirty: bool | None = None
    openness: Number | None = None


class LightEntry(Entry):
    type: str
    rgb: Color
    rotation: Rotation | None = None


class Parameters(Entry):
    ceiling_material: MaterialEntry
    skybox_id: str
    lights: list[LightEntry] | None = None
    floor_collider_thickness: Number = 0.0


class PoseEntry(Entry):
    position: Vector
    rotation: Any = None


class Metadata(Entry):
    schema: str
    room_spec_id: Any = None
    agent: PoseEntry | None = None
    agent_poses: dict[str, PoseEntry] | None = None
    rlss: Record | None = None


class HouseFile(Entry):
    metadata: Metadata
    procedural_parameters: Parameters
    rooms: list[RoomEntry] = []
    walls: list[WallEntry] = []
    doors: list[HoleEntry] = []
    windows: list[HoleEntry] = []
    objects: list[ObjectEntry] = []
    id: str | None = None

    @property
    def records(self) -> list[RoomRecord]:
        """The rooms of `metadata.rlss`. A house that RLSS has not written has none."""
        return self.metadata.rlss.rooms if self.metadata.rlss else []

    @property
    def recorded_outlines(self) -> int:
        return sum(record.has_outline for record in self.records)

    @property
    def assets(self) -> Mapping[str, Asset]:
        """By id: THOR's, and the user's own that the record defines."""
        own = [entry.own_models(name) for record in self.records for name, entry in record.catalog.items()]
        return ChainMap(thor_assets(), *own)


class Flaw(NamedTuple):
    """Why a value is not a house file at all."""

    rule: str
    path: str
    message: str


_PARTS = {"metadata": Metadata, "proceduralParameters": Parameters}
_LISTS = {"rooms": RoomEntry, "walls": WallEntry, "doors": HoleEntry, "windows": HoleEntry, "objects": ObjectEntry}


def parse_house(data: Any) -> HouseFile | list[Flaw]:
    """The typed file, or else the first flaw of each of its entries."""
    metadata = data.get("metadata") if isinstance(data, dict) else None
    if isinstance(metadata, dict) and (schema := metadata.get("schema")) != SCHEMA:
        # The rest of such a file follows other rules, so its flaws would only be noise.
        found = repr(schema) if isinstance(schema, str) else "missing or not a string"
        return [Flaw("schema", "$.metadata.schema", f"The schema is {found}. AI2-THOR 5 loads only {SCHEMA!r}.")]
    if too_much := excess(data):
        return [Flaw("limit", *too_much)]
    house = _convert(data, HouseFile, "$")
    if not isinstance(house, Flaw):
        return _extent_flaws(house) or house
    flaws = [flaw for part in _parts(data) if isinstance(flaw := _convert(*part), Flaw)]
    return list(dict.fromkeys([house, *flaws]))


def walk_objects(objects: Sequence[ObjectEntry]) -> Iterator[tuple[str, ObjectEntry, str | None]]:
    """Each object's path, the object and its parent's path. A parent comes before its children."""
    stack: list[tuple[str, ObjectEntry, str | None]]
    stack = [(f"$.objects[{index}]", entry, None) for index, entry in reversed(list(enumerate(objects)))]
    while stack:
        path, entry, _ = visit = stack.pop()
        yield visit
        stack += [(f"{path}.children[{k}]", child, path) for k, child in enumerate(entry.children or ())][::-1]


def _extent_flaws(house: HouseFile) -> list[Flaw]:
    across = extent_of((corner.x, corner.z) for room in house.rooms for corner in room.floor_polygon)
    message = f"It is {across:g} across, and the limit is {MOST_ACROSS:,g} m. Give its coordinates in metres."
    return [Flaw("limit", "$.rooms", message)] if across > MOST_ACROSS else []


def _parts(data: Any) -> Iterator[tuple[Any, Any, str]]:
    if not isinstance(data, dict):
        return
    yield from ((data[key], kind, f"$.{key}") for key, kind in _PARTS.items() if key in data)
    for key, entry_kind in _LISTS.items():
        entries = data.get(key, [])
        if isinstance(entries, list):
            yield from ((entry, entry_kind, f"$.{key}[{index}]") for index, entry in enumerate(entries))
        else:
            yield entries, list, f"$.{key}"


def _convert(data: Any, kind: Any, path: str) -> Any:
    try:
        return msgspec.convert(data, kind)
    except RecursionError:
        return Flaw("shape", path, "It is nested too deeply to read.")
    except UnicodeError:
        return Flaw("shape", path, "It holds text that is not valid Unicode.")
    except msgspec.ValidationError as error:
        message, _, place = str(error).partition(" - at `$")
        path += place.removesuffix("`")
        if missing := re.fullmatch("Object missing required field `(.+)`", message):
            return Flaw("missing-key", f"{path}.{missing[1]}", "This key is required.")
        return Flaw("shape", path, f"{message}.")


def is_thor(data: Any) -> bool:
    if not isinstance(data, dict) or "polygon" in data:
        return False
    rooms = data.get("rooms")
    first = rooms[0] if isinstance(rooms, list) and rooms and isinstance(rooms[0], dict) else {}
    return "walls" in data or "proceduralParameters" in data or "floorPolygon" in first
