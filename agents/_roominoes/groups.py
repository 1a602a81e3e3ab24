"""How the pieces of a library room belong together."""

import math
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import shapely

from agents._roominoes.library import Shape
from rlss_env._geometry import plan_shapes, to_local, to_plan
from rlss_env._scene import Piece, asset_of, stands_on_floor
from substructures._catalogs import real_categories

UNITS = (
    "counter",
    "kitchen_cabinet",
    "corner_counter",
    "kitchen_sink",
    "stove",
    "oven",
    "dishwasher",
    "washer",
    "fridge",
)
_SOFAS, _BEDS = ("sofa", "corner_sofa"), ("double_bed", "single_bed", "bunk_bed")
# What each category keeps beside it, and from how far.
_COMPANIONS = {"nightstand": (_BEDS, 0.4), "side_table": (_BEDS + _SOFAS, 0.4), "coffee_table": (_SOFAS, 1.0)}
_AT_A_WALL, _IN_A_ROW, _AT_A_TABLE = 0.25, 0.2, 0.5


class Tie(NamedTuple):
    """`host` is the piece that this one moves with. `back` is the middle of its back, if that is at a wall."""

    kind: Literal["alone", "beside", "row", "seat", "on", "hung", "stray"]
    host: int | None = None
    back: tuple[float, float] | None = None


def _role(piece: Piece) -> str | None:
    entry = piece.definition or real_categories().get(piece.category)
    return entry.role if entry else None


def _back(shape: Shape, piece: Piece) -> tuple[float, float] | None:
    [back] = to_plan(piece, [(0, -piece.size[1] / 2)])
    u = shape.ring.u_of(np.array(back))
    faces_the_room = math.cos(shape.ring.heading(u)[0] + math.pi / 2 - math.radians(piece.yaw)) > 0.85
    return back if faces_the_room and math.dist(shape.ring.at(u)[0], back) < _AT_A_WALL else None


def _is_stray(pieces: tuple[Piece, ...], floor: list[int], gaps: np.ndarray) -> bool:
    """Whether a seat has only other seats near it, as happens where a file lacks its table."""
    return all(gaps[k] > _AT_A_TABLE or _role(pieces[k]) == "seat" for k in floor)


@lru_cache(maxsize=2048)
def ties_of(shape: Shape) -> list[Tie]:
    """A host is always larger than its piece, or under it, so the ties have no cycle."""
    pieces = shape.room.pieces
    shapes, backs = plan_shapes(pieces), [_back(shape, piece) for piece in pieces]
    gaps, floor = (
        shapely.distance(shapes[:, None], shapes),
        [k for k, piece in enumerate(pieces) if stands_on_floor(piece)],
    )
    ties = [Tie("alone", None, back) for back in backs]

    def nearest(index: int, others: list[int], reach: float) -> int | None:
        near = [k for k in others if k != index and gaps[index, k] < reach]
        return min(
            near,
            key=lambda k: (round(gaps[index, k], 2), math.dist(pieces[index].center, pieces[k].center)),
            default=None,
        )

    for index, piece in enumerate(pieces):
        if index not in floor:
            under = nearest(index, floor, 0.02)
            surface = under is not None and (asset := asset_of(pieces[under])) and asset.surface
            is_on = (
                under is not None
                and surface
                and piece.elevation < pieces[under].size[2] + 0.15
                and piece.category != "worktop"
            )
            is_on = is_on and (
                backs[index] is None or piece.category not in ("mirror", "painting", "wall_cabinet", "wall_shelf")
            )
            ties[index] = Tie("on" if is_on else "hung", under, backs[index])
        elif (
            _role(piece) == "seat"
            and (host := nearest(index, [k for k in floor if _role(pieces[k]) == "table"], _AT_A_TABLE)) is not None
        ):
            ties[index] = Tie("seat", host)
        elif _role(piece) == "seat" and not backs[index] and _is_stray(pieces, floor, gaps[index]):
            ties[index] = Tie("stray")
        elif piece.category in _COMPANIONS:
            names, reach = _COMPANIONS[piece.category]
            if (host := nearest(index, [k for k in floor if pieces[k].category in names], reach)) is not None:
                ties[index] = Tie("beside", host, backs[index])
    units = sorted(
        (k for k in floor if pieces[k].category in UNITS and backs[k]),
        key=lambda k: -pieces[k].size[0] - 9 * (pieces[k].category == "kitchen_sink"),
    )
    joined = units[:1]
    while waiting := [k for k in units if k not in joined]:
        options = (
            (k, nearest(k, [x for x in joined if abs(to_local(pieces[x], pieces[k].center)[1]) < 0.25], _IN_A_ROW))
            for k in waiting
        )
        index, host = next((each for each in options if each[1] is not None), (waiting[0], None))
        ties[index] = Tie("alone" if host is None else "row", host, backs[index])
        joined.append(index)
    return ties
