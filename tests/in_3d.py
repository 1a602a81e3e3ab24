"""Houses for the tests of 3D formats and photographs."""

from functools import cache

import agents
import rlss_env
from rlss_env import House, Piece, Room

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
