"""A `House` as ProcTHOR house JSON, schema 1.0.0."""

from pathlib import Path
from typing import Any

import msgspec
import shapely

from rlss_env._formats.house_schema import SCHEMA
from rlss_env._formats.house_walls import Gap, WallPlan, plan_walls
from rlss_env._scene.house import Finish, House, Material
from rlss_env._scene.house_fittings import Fitting, model
from rlss_env._scene.house_pose import Pose
from rlss_env._scene.types import Door, Opening, Piece, Point, Room, Window
from substructures._files import write_atomically
from substructures._thor import thor, thor_assets

Json = dict[str, Any]

# The figures below are those of ProcTHOR's own houses.
OUTDOORS, FIRST_ROOM = 1, 2
AGENT_MODES = ("arm", "default", "locobot", "stretch")
AGENT_HEIGHT, AGENT_HORIZON = 0.95, 30
LIGHT_DROP, LIGHT_RANGE, LIGHT_COLOR = 0.2, 15, (1.0, 0.855, 0.722)
# By time of day: the sun's intensity, colour and rotation, and the intensity of the rooms' lights.
DAYLIGHT = {
    "Midday": (1.0, (1.0, 1.0, 1.0), (66, 75, 0), 0.45),
    "GoldenHour": (1.0, (1.0, 0.694, 0.78), (6, -166, 0), 0.75),
    "BlueHour": (0.5, (0.638, 0.843, 1.0), (82, -30, 0), 0.75),
}


def write_house(house: House, path: Path) -> None:
    """Write atomically. The same house gives the same bytes."""
    write_atomically(path, msgspec.json.format(msgspec.json.encode(house_to_json(house))) + b"\n")


def house_to_json(house: House) -> Json:
    """Every wall's twin is an exterior wall, so the rooms must not touch."""
    data: Json = {
        "metadata": _metadata(house),
        "proceduralParameters": _parameters(house),
        **{section: [] for section in ("rooms", "walls", "doors", "windows", "objects")},
    }
    for number, (room, finish) in enumerate(zip(house.rooms, house.finishes, strict=True), FIRST_ROOM):
        walls = plan_walls(room.outline, finish)
        data["rooms"].append(_room(number, room, finish, walls))
        _add_walls(data, number, walls, finish.wall, house.ceiling_height)
        data["objects"] += _objects(number, room.pieces)
        data["metadata"]["rlss"]["rooms"].append(_record(number, room, walls))
    return data


def _number(value: float) -> float:
    """To a micrometre, as a plain float, and never -0.0."""
    return round(float(value), 6) + 0.0


def _vector(x: float, y: float, z: float) -> Json:
    return {"x": _number(x), "y": _number(y), "z": _number(z)}


def _vertex(point: Point, y: float) -> Json:
    """An outline's coordinates are the user's, so they are not rounded."""
    return {"x": float(point[0]), "y": y, "z": float(point[1])}


def _color(color: tuple[float, float, float]) -> Json:
    return dict(zip("rgb", color, strict=True))


def _material(material: Material) -> Json:
    return {"name": material.name} | ({"color": _color(material.color)} if material.color else {})


def _pose(pose: Pose, mode: str) -> Json:
    return {
        "position": _vector(pose.position[0], AGENT_HEIGHT, pose.position[1]),
        "rotation": _vector(0, pose.yaw, 0),
        "horizon": AGENT_HORIZON,
    } | ({} if mode == "locobot" else {"standing": True})


def _metadata(house: House) -> Json:
    modelless = sorted({p.category for room in house.rooms for p in room.pieces if p.asset_id is None})
    warning = f"AI2-THOR has no model of: {', '.join(modelless)}. They are listed under metadata.rlss only."
    return {
        "schema": SCHEMA,
        "roomSpecId": "-".join(room.outline.room_type for room in house.rooms),
        "agent": _pose(house.start, "default"),
        "agentPoses": {mode: _pose(house.start, mode) for mode in AGENT_MODES},
        "warnings": {"no_model": warning} if modelless else {},
        "rlss": {"version": 1, "rooms": []},
    }


def _shadow(bias: float) -> Json:
    return {
        "type": "Soft",
        "strength": 1,
        "bias": bias,
        "normalBias": 0,
        "nearPlane": 0.2,
        "resolution": "FromQualitySettings",
    }


def _room_light(number: int, room: Room, ceiling_height: float, intensity: float) -> Json:
    floor = shapely.Polygon(room.outline.polygon)
    centroid = floor.centroid
    # The centroid of a U or a thin L lies outside it.
    x, z = (centroid if floor.contains(centroid) else floor.point_on_surface()).coords[0]
    return {
        "id": f"light_{number}",
        "type": "point",
        "position": _vector(x, ceiling_height - LIGHT_DROP, z),
        "intensity": intensity,
        "range": LIGHT_RANGE,
        "rgb": _color(LIGHT_COLOR),
        "shadow": _shadow(bias=0.05),
    }


def _parameters(house: House) -> Json:
    intensity, color, rotation, indoors = DAYLIGHT[thor().skyboxes[house.skybox]]
    sun = {
        "id": "DirectionalLight",
        "type": "directional",
        "position": _vector(0, house.ceiling_height, 0),
        "rotation": _vector(*rotation),
        "intensity": intensity,
        "indirectMultiplier": 1.0,
        "rgb": _color(color),
        "shadow": _shadow(bias=0),
    }
    rooms = enumerate(house.rooms, FIRST_ROOM)
    return {
        "ceilingMaterial": _material(house.ceiling),
        "skyboxId": house.skybox,
        "lights": [sun, *(_room_light(n, room, house.ceiling_height, indoors) for n, room in rooms)],
        "reflections": [],
        "floorColliderThickness": 1.0,
        "receptacleHeight": 0.7,
    }


def _room(number: int, room: Room, finish: Finish, walls: list[WallPlan]) -> Json:
    return {
        "id": f"room|{number}",
        "roomType": room.outline.room_type.title().replace("_", ""),
        "floorPolygon": [_vertex(wall.line.start, 0.0) for wall in walls],
        "floorMaterial": _material(finish.floor),
        "ceilings": [],
        "children": [],
    }


def _wall_place(line: Opening, taken: set[str]) -> str:
    """The bounds that end a wall's id. Where two decimals would repeat an id, it gets more."""
    (x0, z0), (x1, z1) = line.start, line.end
    bounds, decimals = (min(x0, x1), min(z0, z1), max(x0, x1), max(z0, z1)), 2
    while (place := "|".join(f"{bound:z.{decimals}f}" for bound in bounds)) in taken:
        decimals += 1
    taken.add(place)
    return place


def _wall(name: str, number: int, polygon: list[Json], material: Material, gap: Gap | None) -> Json:
    wall = {"id": name, "roomId": f"room|{number}", "polygon": polygon, "material": _material(material)}
    return wall | {"empty": True} if gap and gap.fitting is None else wall


def _add_walls(data: Json, number: int, walls: list[WallPlan], material: Material, height: float) -> None:
    """Each wall, its exterior twin, and the door or window that pierces the two."""
    taken: set[str] = set()
    twins = []
    levels = (0.0, _number(height))
    for line, _, gap in walls:
        place = _wall_place(line, taken)
        inner, outer = f"wall|{number}|{place}", f"wall|exterior|{place}"
        polygon = [_vertex(end, y) for y in levels for end in (line.start, line.end)]
        data["walls"].append(_wall(inner, number, polygon, material, gap))
        twins.append(_wall(outer, number, [dict(vertex) for vertex in reversed(polygon)], material, gap))
        if gap and gap.fitting:
            joins = {"room0": f"room|{number}", "room1": f"room|{number}", "wall0": inner, "wall1": outer}
            _add_hole(data, number, gap.opening, joins | _hole(gap, gap.fitting))
    data["walls"] += twins


def _add_hole(data: Json, number: int, opening: Opening, hole: Json) -> None:
    if isinstance(opening, Door):
        count = len(data["doors"])
        # Behind every door is the void, so it stays shut, as ProcTHOR's front door does.
        state = {} if opening.swing == "none" else {"openable": False, "openness": 0}
        name = f"door|{OUTDOORS}|{number}" + (f"|{count}" if count else "")
        data["doors"].append({"id": name} | hole | state)
    else:
        data["windows"].append({"id": f"window|{number}|{len(data['windows'])}"} | hole)


def _hole(gap: Gap, fitting: Fitting) -> Json:
    width, height, hole = model(fitting.asset_id)
    bottom = gap.opening.sill if isinstance(gap.opening, Window) else 0.0
    middle = gap.low + (hole.offset_x + width / 2) * fitting.scale
    return {
        "assetId": fitting.asset_id,
        "holePolygon": [_vector(gap.low, bottom, 0), _vector(gap.high, bottom + hole.height, 0)],
        "assetPosition": _vector(middle, bottom + hole.offset_y + height / 2, 0),
    } | ({"scale": _vector(fitting.scale, 1, 1)} if fitting.scale != 1 else {})


def _object_id(number: int, index: int, piece: Piece) -> str:
    kind = thor_assets()[piece.asset_id].type if piece.asset_id else piece.category
    return f"{kind}|{number}|{index}"


def _objects(number: int, pieces: tuple[Piece, ...]) -> list[Json]:
    """What rests on a piece is among its `children`. Every other piece stands at the top level."""
    top: list[Json] = []
    written: dict[int | None, Json] = {}
    for index, piece in enumerate(pieces):
        if piece.asset_id is None:
            continue
        written[index] = {
            "id": _object_id(number, index, piece),
            "assetId": piece.asset_id,
            "position": _vector(piece.center[0], piece.elevation + piece.size[2] / 2, piece.center[1]),
            "rotation": _vector(0, piece.yaw, 0),
            "kinematic": thor_assets()[piece.asset_id].type in thor().kinematic_types,
        }
        support = written.get(piece.parent) if piece.relation == "on" else None
        (support.setdefault("children", []) if support else top).append(written[index])
    return top


def _span(opening: Opening) -> Json:
    return {"start": [float(x) for x in opening.start], "end": [float(x) for x in opening.end]}


def _piece_record(number: int, index: int, pieces: tuple[Piece, ...]) -> Json:
    piece = pieces[index]
    record: Json = {
        "id": _object_id(number, index, piece),
        "category": piece.category,
        "parent": None if piece.parent is None else _object_id(number, piece.parent, pieces[piece.parent]),
        "relation": piece.relation,
        "substructure": piece.substructure,
    }
    if piece.asset_id is None:
        record["box"] = {
            "center": [_number(x) for x in piece.center],
            "size": [_number(x) for x in piece.size],
            "yaw": _number(piece.yaw),
            "elevation": _number(piece.elevation),
        }
    return record


def _record(number: int, room: Room, walls: list[WallPlan]) -> Json:
    """What THOR's keys cannot say about a room."""
    outline = room.outline
    return {
        "room": f"room|{number}",
        "id": outline.id,
        "room_type": outline.room_type,
        "splits": [index for index, wall in enumerate(walls) if wall.split],
        "doors": [_span(door) | {"swing": door.swing, "hinge": door.hinge} for door in outline.doors],
        "windows": [_span(window) | {"sill": float(window.sill)} for window in outline.windows],
        "open_edges": [_span(opening) for opening in outline.open_edges],
        "pieces": [_piece_record(number, index, room.pieces) for index in range(len(room.pieces))],
    }
