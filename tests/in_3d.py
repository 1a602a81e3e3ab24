"""Houses for the tests of 3D formats and photographs."""

from functools import cache

from msgspec.structs import replace

import agents
import rlss_env
from rlss_env import House, Piece, Room
from rlss_env._geometry import stairs_size
from rlss_env._scene import bays_of

HOSTILE = "</script><img src=x onerror=\"document.title='x'\">&'../$house"


@cache
def real_houses():
    return tuple(agents.generate_houses(4, seed=5, scale="real", catalog="real", edition=1, format="scene"))


@cache
def thor_house():
    return next(iter(agents.generate_houses(1, seed=5)))


def lopsided(sofa_id="sofa", room_id="den"):
    """An L-shaped room that no mirror or turn maps onto itself. The sofa faces +x, and the mug is on the table."""
    polygon = [(0, 0), (0, 4), (2.5, 4), (2.5, 3), (5, 3), (5, 0)]
    outline = rlss_env.make_outline(
        polygon, [[(3.5, 0), (4.4, 0)]], [[(5, 1), (5, 2)]], room_type="living_room", id=room_id
    )
    pieces = (
        Piece("sofa", (0.5, 2.6), (2.0, 0.9, 0.85), 90, id=sofa_id),
        Piece("dining_table", (2.4, 1.2), (1.4, 0.8, 0.75), 30, id="table"),
        Piece("mug", (2.4, 1.2), (0.11, 0.08, 0.1), 0, 0.75, parent=1, relation="on", id="mug"),
        Piece("dresser", (4.0, 2.75), (1.0, 0.45, 0.8), 180, id="dresser"),
    )
    return House((Room(outline, pieces),))


def ajar():
    """That room, with a dresser, a fridge and a stove that are half open. A book lies in the lowest drawer."""
    [room] = lopsided().rooms
    fridge = Piece("fridge", (1.6, 3.62), (0.6, 0.65, 1.8), 180, id="fridge")
    stove = Piece("stove", (0.9, 0.7), (0.6, 0.6, 0.9), 340, id="stove")
    opened = (replace(piece, openness=0.5) for piece in (room.pieces[3], fridge, stove))
    bowl = Piece("bowl", (2.1, 1.35), (0.24, 0.24, 0.1), 0, 0.75, parent=1, relation="on", id="bowl")
    apple = Piece("apple", (2.7, 1.0), (0.07, 0.07, 0.07), 0, 0.75, parent=1, relation="on", id="apple")
    bay = bays_of(room.pieces[3])[0]
    place = 4.0 - sum(bay.xs) / 2, 2.75 - sum(bay.ys) / 2
    book = Piece("book", place, (0.15, 0.2, 0.03), 0, bay.zs[0], parent=3, relation="in", id="book")
    return House((Room(room.outline, (*room.pieces[:3], *opened, bowl, apple, book)),))


CEILING, RISE = 2.5, 2.75


def _room(id, room_type, level, box, doors=(), windows=(), pieces=()):
    x0, z0, x1, z1 = box
    outline = rlss_env.make_outline(
        [(x0, z0), (x0, z1), (x1, z1), (x1, z0)], doors, windows, room_type=room_type, id=id
    )
    return Room(replace(outline, level=level), tuple(pieces))


def storeyed(shape="straight", levels=(0, 1)):
    """On each level a hall, with stairs up its west wall, and a room with a mug on a table.

    The top room is shorter than those below. Over the rest of them lie a roof, and a balcony that juts out.
    """
    rooms, size = [], stairs_size(shape, RISE)
    for level in levels:
        is_top, hall = level == levels[-1], f"hall{level}"
        stairs = Piece("stairs", (size[0] / 2 + 1.1 * (shape == "l_left"), 5.2 - size[1] / 2), size, 180)
        stairs = replace(stairs, id=f"stairs{level}", shape=shape, leads_to=f"hall{level + 1}")
        doors = [[(3.4, 0.3), (3.4, 1.2)], *[[(1.2, 0), (2.1, 0)]] * (level == 0)]
        rooms.append(
            _room(hall, "hallway", level, (0, 0, 3.4, 6.4), doors, [[(1, 6.4), (2.4, 6.4)]], [stairs][is_top:])
        )
        table = Piece("dining_table", (6, 1.5), (1.4, 0.8, 0.75), 0, id=f"table{level}")
        mug = Piece("mug", (6, 1.5), (0.11, 0.08, 0.1), 0, 0.75, parent=0, relation="on", id=f"mug{level}")
        chair = Piece("chair", (6, 2.4), (0.45, 0.5, 0.85), 180, id=f"chair{level}")
        doors = [[(3.5, 0.3), (3.5, 1.2)], *[[(4, 3.5), (4.9, 3.5)]] * is_top]
        box, window = (3.5, 0, 7.5, 3.5 if is_top else 6.4), [(7.5, 1), (7.5, 2.5)]
        rooms.append(_room(f"room{level}", "dining_room", level, box, doors, [window], [table, mug, chair]))
    doors, windows = [[(4, 3.6), (4.9, 3.6)], [(8.5, 3.8), (8.5, 4.7)]], [[(5, 5.2), (7, 5.2)]]
    rooms.append(_room("balcony", "balcony", levels[-1], (3.5, 3.6, 8.5, 5.2), doors, windows))
    return House(tuple(rooms), ceiling_height=CEILING)


def with_a_low_well():
    """A box room is built over the lower half of the stairs."""
    above = _room("hall1", "hallway", 1, (0, 3.25, 3.4, 6.4)), _room("boxroom", "bedroom", 1, (0, 0, 3.4, 3.15))
    return House((storeyed().rooms[0], *above), ceiling_height=CEILING)
