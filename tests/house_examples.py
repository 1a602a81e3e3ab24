"""Rooms and houses for the tests of the export, the reader and the validator."""

import json
import math
from random import Random

from msgspec.structs import replace

from rlss_env._formats.thor.writing.house import house_to_json
from rlss_env._houses import draw_ceiling_height, finish_house
from rlss_env._scene import Pose
from rlss_env._scene.outline import Door, Opening, Outline, Window
from rlss_env._scene.room import Piece, Room
from substructures._catalogs.ai2thor import thor_assets
from support import SHARED

RECTANGLE = ((0.0, 0.0), (0.0, 5.0), (6.0, 5.0), (6.0, 0.0))
# It swings into the bedroom.
DOOR = Door((4.0, 2.55), (4.0, 1.45), "out", "start", "Doorway_4")
FRONT_DOOR = Door((2.0, 0.0), (0.9, 0.0), "out", "start", "Doorway_1")


def room(*pieces, polygon=RECTANGLE, doors=(), windows=(), open_edges=()):
    outline = Outline("flat 1/a", "living_room", polygon, tuple(doors), tuple(windows), tuple(open_edges))
    return Room(outline, pieces, "thor" if pieces else None)


def asset(category, asset_id, x, z, yaw=0.0, **fields):
    return Piece(category, (x, z), thor_assets()[asset_id].size, yaw, asset_id=asset_id, **fields)


def study():
    """A legal room with every relation and every kind of opening, two of them on one wall."""
    return room(
        asset("desk", "Desk_229_1", 1.0, 4.7, 180.0, substructure="work"),
        asset("chair", "Chair_201_1", 1.0, 4.3, parent=0, relation="tucked", substructure="work"),
        asset("table_lamp", "Desk_Lamp_1", 0.6, 4.8, 180.0, elevation=0.74781, parent=0, relation="on"),
        asset("tv_stand", "TV_Stand_201_1", 5.6, 2.5, 270.0),
        asset("sofa", "RoboTHOR_sofa_alrid", 3.0, 2.5, 90.0, parent=3, relation="facing"),
        asset("plant", "Houseplant_11", 5.6, 3.5, parent=3, relation="next_to"),
        doors=[Door((2.0, 0.0), (0.9, 0.0), "in", "end")],
        windows=[Window((2.0, 5.0), (3.3, 5.0), 1.1), Window((4.0, 5.0), (5.0, 5.0))],
        open_edges=[Opening((0.0, 1.5), (0.0, 3.0))],
    )


def turned(original, degrees, shift=(-20.0, -7.0)):
    """The room turned clockwise about the origin, then moved."""
    sin, cos = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))

    def move(point):
        return point[0] * cos + point[1] * sin + shift[0], point[1] * cos - point[0] * sin + shift[1]

    openings = {
        kind: tuple(replace(o, start=move(o.start), end=move(o.end)) for o in getattr(original.outline, kind))
        for kind in ("doors", "windows", "open_edges")
    }
    outline = replace(original.outline, polygon=tuple(map(move, original.outline.polygon)), **openings)
    return Room(
        outline,
        tuple(replace(p, center=move(p.center), yaw=p.yaw + degrees) for p in original.pieces),
        original.standard,
    )


def reverse(opening):
    """As the room behind the wall lists it."""
    ends = {"start": opening.end, "end": opening.start}
    if not isinstance(opening, Door):
        return replace(opening, **ends)
    swing = {"in": "out", "out": "in", "none": "none"}[opening.swing]
    return replace(opening, **ends, swing=swing, hinge="end" if opening.hinge == "start" else "start")


def crate(x0, z0, x1, z1, **fields):
    return Piece("crate", ((x0 + x1) / 2, (z0 + z1) / 2), (x1 - x0, z1 - z0, 0.5), 0.0, **fields)


def flat(doors=(DOOR,), living=(), bedroom=(), kitchen=()):
    """A living room with `doors` to a bedroom in the east, open to a kitchen that lies north of both."""
    gap = Opening((0.5, 4.0), (3.0, 4.0))
    window = Window((6.0, 0.0), (4.7, 0.0), 1.0, "Window_Slider_48x36")
    west, east = (
        ((0.0, 0.0), (0.0, 4.0), (4.0, 4.0), (4.0, 0.0)),
        ((4.0, 0.0), (4.0, 4.0), (7.0, 4.0), (7.0, 0.0)),
    )
    north = ((0.0, 4.0), (0.0, 6.0), (7.0, 6.0), (7.0, 4.0), (4.0, 4.0))
    return (
        Room(Outline("a", "living_room", west, (FRONT_DOOR, *doors), (), (gap,)), tuple(living)),
        Room(Outline("b", "bedroom", east, tuple(map(reverse, doors)), (window,)), tuple(bedroom)),
        Room(Outline("c", "kitchen", north, (), (), (reverse(gap),)), tuple(kitchen)),
    )


def finished(rooms, seed=0, start=None):
    house = finish_house(rooms, 3.0, Random(seed))
    return replace(house, start=Pose(start, 0.0)) if start else house


def export(original, seed=0):
    """As another program would read it from the file."""
    return json.loads(json.dumps(house_to_json(make_house(original, Random(seed)), 0, [])))


def shared_house(name):
    return json.loads((SHARED / "houses" / name).read_text(encoding="utf-8"))


def procthor_houses():
    return [shared_house(f"procthor/{path.name}") for path in sorted((SHARED / "houses/procthor").iterdir())]


def make_house(original, rng):
    return finish_house((original,), draw_ceiling_height(rng), rng)
