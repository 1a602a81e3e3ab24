"""A `House` as ProcTHOR house JSON, schema 1.0.0.

Rooms are numbered from 2. Room N has the ceiling light `light_N`, and its lamp `Type|N|K` the light `light_N_K`. A door
swings into `room1`. `metadata.roomSpecId` is the spec's name, or else the room types joined by `-`. No list or dict is
used twice, so the result is safe to edit.
"""

from collections import Counter
from collections.abc import Sequence

from rlss_env._formats.thor.resting import shift_of
from rlss_env._formats.thor.schema import SCHEMA
from rlss_env._formats.thor.values import color_json, material_json, rounded, vector_json
from rlss_env._formats.thor.writing.adapting import for_thor
from rlss_env._formats.thor.writing.lights import lights_json
from rlss_env._formats.thor.writing.shell import shell_json
from rlss_env._formats.thor.writing.walls import WallPlan, plan_walls
from rlss_env._home import House
from rlss_env._scene import (
    FIRST_ROOM,
    HIGHEST_FOOT,
    RESTING,
    Door,
    Finish,
    Opening,
    Piece,
    Pose,
    Room,
    Window,
    check_parents,
    definitions_table,
    fixed_to_state,
    has_real_pieces,
    has_thor_model,
)
from substructures._catalogs import thor, thor_assets
from substructures._files import Json

# These figures are those of ProcTHOR's own houses.
AGENT_MODES = ("arm", "default", "locobot", "stretch")
AGENT_HEIGHT, AGENT_HORIZON = 0.95, 30
FLOOR_THICKNESS, RECEPTACLE_HEIGHT = 1.0, 0.7

_THINNEST = 1e-6
_KEYS_OF_VERSION_2 = frozenset({"standard", "holes", "shift", "fixed"})


def house_to_json(house: House, seed: int, notes: list[str]) -> Json:
    """House JSON in plain values, with no list or dict shared. `for_thor` explains the arguments."""
    check_parents(house.rooms)
    given, house = house, for_thor(house, seed, notes)
    assert house.ceiling_height and house.skybox and house.start
    plans, objects = plan_walls(house), []
    for room, finish in zip(house.rooms, house.finishes, strict=True):
        objects += objects_json(room.pieces, finish.layer, finish.centred)
    metadata = _metadata(house, house.start, plans, given.rooms)
    notes += filter(None, [metadata["warnings"].get("left_out")])
    return {
        "metadata": metadata,
        "proceduralParameters": {
            "ceilingMaterial": material_json(house.ceiling),
            "skyboxId": house.skybox,
            "lights": lights_json(house, house.ceiling_height, house.skybox),
            "reflections": [],
            "floorColliderThickness": FLOOR_THICKNESS,
            "receptacleHeight": RECEPTACLE_HEIGHT,
        },
        **shell_json(house, rounded(house.ceiling_height), plans),
        "objects": objects,
    }


def poses_json(pose: Pose) -> Json:
    """The keys of `metadata` that place the agent."""
    return {"agent": _pose(pose, "default"), "agentPoses": {mode: _pose(pose, mode) for mode in AGENT_MODES}}


def objects_json(pieces: Sequence[Piece], layer: str | None, centred: bool = False) -> list[Json]:
    """What rests on a piece is among its `children`. Every other piece stands at the top level."""
    top: list[Json] = []
    written: dict[int | None, Json] = {}
    for index, piece in enumerate(pieces):
        if not has_thor_model(piece):
            continue
        (x, z), y = piece.center, piece.elevation + piece.size[2] / 2 + (0.0 if centred else shift_of(piece))
        hung = piece.relation not in RESTING and piece.elevation > HIGHEST_FOOT
        entry = written[index] = {
            "id": piece.id,
            "assetId": piece.asset_id,
            "position": vector_json(x, y, z),
            "rotation": {"x": 0.0, "y": rounded(piece.yaw), "z": 0.0},
            "kinematic": hung or _is_fixed(piece),
        }
        if layer:
            entry["layer"] = layer
        _add_states(entry, piece)
        support = written.get(piece.parent) if piece.relation in RESTING else None
        (support.setdefault("children", []) if support else top).append(entry)
    return top


def pieces_record(pieces: Sequence[Piece], centred: bool = False) -> list[Json]:
    """What THOR's `objects` cannot say of the pieces. Nulls are left out, as is a parent that `children` implies."""
    records = []
    for piece in pieces:
        record: Json = {"id": piece.id, "category": piece.category}
        if piece.parent is not None and not (
            piece.relation == "on" and has_thor_model(piece) and has_thor_model(pieces[piece.parent])
        ):
            record["parent"], record["relation"] = pieces[piece.parent].id, piece.relation
        if piece.substructure is not None:
            record["substructure"] = piece.substructure
        if (fixed := fixed_to_state(piece)) is not None:
            record["fixed"] = fixed
        if not has_thor_model(piece):
            record["box"] = _box(piece)
        if not centred and (shift := shift_of(piece)):
            record["shift"] = shift
        records.append(record)
    return records


def boxes_in(data: Json) -> set[str]:
    """The categories of the pieces that are only in the record, because AI2-THOR has no model of them."""
    rooms = ((data.get("metadata") or {}).get("rlss") or {}).get("rooms", ())
    return {piece["category"] for room in rooms for piece in room.get("pieces", ()) if piece.get("box")}


def recorded_standard(room: Room) -> str | None:
    """The room's standard, before it gets THOR's models. None where a reader would take it for `thor` anyway."""
    standard = room.standard or "real"
    return standard if room.pieces and (standard == "real" or has_real_pieces(room)) else None


def versioned(rooms: list[Json]) -> Json:
    """`metadata.rlss`, in the lowest version that holds these records."""
    entries = (entry for room in rooms for entry in (room, *room.get("pieces", ())))
    is_new = not all(map(_KEYS_OF_VERSION_2.isdisjoint, entries))
    return {"version": 2 if is_new else 1, "rooms": rooms}


def _is_fixed(piece: Piece) -> bool:
    """Whether a piece is kinematic. THOR's type decides. A user's own model is, unless it rests on something."""
    asset = thor_assets().get(piece.asset_id or "")
    return asset.type in thor().kinematic_types if asset else piece.relation not in RESTING


def _add_states(entry: Json, piece: Piece) -> None:
    if piece.color is not None:
        entry["material"] = {"color": color_json(piece.color)}
    if piece.is_on is not None:
        entry["isOn"] = bool(piece.is_on)
    if piece.is_dirty is not None:
        entry["isDirty"] = bool(piece.is_dirty)
    if piece.openness is not None:
        entry["openness"] = float(piece.openness)


def _box(piece: Piece) -> Json:
    """The record of a piece with no model. A rug or a poster of no thickness gets a little, as the schema requires."""
    return {
        "center": [rounded(x) for x in piece.center],
        "size": [rounded(x) or _THINNEST for x in piece.size],
        "yaw": rounded(piece.yaw),
        "elevation": rounded(piece.elevation),
    } | ({"asset_id": piece.asset_id} if piece.asset_id else {})


def _pose(pose: Pose, mode: str) -> Json:
    return {
        "position": vector_json(pose.position[0], AGENT_HEIGHT, pose.position[1]),
        "rotation": vector_json(0, pose.yaw, 0),
        "horizon": AGENT_HORIZON,
    } | ({} if mode == "locobot" else {"standing": True})


def _metadata(house: House, start: Pose, plans: Sequence[Sequence[WallPlan]], given: Sequence[Room]) -> Json:
    standards = map(recorded_standard, given)
    rooms = enumerate(zip(house.rooms, plans, house.finishes, standards, strict=True), FIRST_ROOM)
    return {
        "schema": SCHEMA,
        "roomSpecId": house.spec or "-".join(room.outline.room_type for room in house.rooms),
        **poses_json(start),
        "warnings": _warnings(given, house.rooms),
        "rlss": versioned([_record(number, *parts) for number, parts in rooms]),
    }


def _warnings(given: Sequence[Room], rooms: Sequence[Room]) -> Json:
    warnings, gone = {}, []
    if modelless := sorted({p.category for room in rooms for p in room.pieces if not has_thor_model(p)}):
        warnings["no_model"] = (
            f"AI2-THOR has no model of: {', '.join(modelless)}. They are listed under metadata.rlss only."
        )
    for old, new in zip(given, rooms, strict=True):
        # What was inside furniture is left out for another reason, and has a note of its own.
        before, after = ([x.category for x in room.pieces if x.relation != "in"] for room in (old, new))
        if len(after) < len(before):
            gone.append(f"{', '.join(sorted(Counter(before) - Counter(after)))} in {old.outline.id!r}")
    if gone:
        warnings["left_out"] = f"Left out, to make room for AI2-THOR's larger models: {'; '.join(gone)}."
    return warnings


def _record(number: int, room: Room, walls: Sequence[WallPlan], finish: Finish, standard: str | None) -> Json:
    """What THOR's keys cannot say about a room. An empty list is left out."""
    outline = room.outline
    lists = {
        "splits": [index for index, wall in enumerate(walls) if wall.split],
        "doors": [_span(door) | {"swing": door.swing, "hinge": door.hinge} for door in outline.doors],
        "windows": [_span(window) | {"sill": float(window.sill)} for window in outline.windows],
        "open_edges": [_span(opening) for opening in outline.open_edges],
        "holes": [[[float(x), float(z)] for x, z in ring] for ring in outline.holes],
        "standard": standard,
        "pieces": pieces_record(room.pieces, finish.centred),
        "catalog": definitions_table(room.pieces),
    }
    names = {"room": f"room|{number}", "id": outline.id, "room_type": outline.room_type}
    return names | {key: entries for key, entries in lists.items() if entries}


def _span(opening: Opening) -> Json:
    span: Json = {"start": [float(x) for x in opening.start], "end": [float(x) for x in opening.end]}
    if isinstance(opening, Door | Window) and opening.asset_id:
        span["asset_id"] = opening.asset_id
    return span
