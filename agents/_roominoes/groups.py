"""How the pieces of a library room belong together."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import product
from typing import Literal, NamedTuple

import numpy as np
import shapely

from agents._roominoes.library import UNITS, Shape, back_at_a_wall
from rlss_env._geometry import plan_shapes, to_local
from rlss_env._scene import Piece, asset_of, stands_on_floor
from substructures._catalogs import real_categories

_SOFAS, _BEDS = ("sofa", "corner_sofa"), ("double_bed", "single_bed", "bunk_bed")
# What each category keeps beside it, and from how far.
_COMPANIONS = {"nightstand": (_BEDS, 0.4), "side_table": (_BEDS + _SOFAS, 0.4), "coffee_table": (_SOFAS, 1.0)}
_IN_A_ROW, _AT_A_TABLE, _IN_ONE_KITCHEN = 0.2, 0.5, 1.2


class Tie(NamedTuple):
    """`host` is the piece that this one moves with. `back` is the middle of its back, if that is at a wall.

    A piece in a `row` stands side by side with its host. A `near` one begins a kitchen's second leg or its island.
    """

    kind: Literal["alone", "beside", "row", "near", "seat", "on", "hung", "stray"]
    host: int | None = None
    back: tuple[float, float] | None = None


def _role(piece: Piece) -> str | None:
    entry = piece.definition or real_categories().get(piece.category)
    return entry.role if entry else None


def _is_stray(pieces: tuple[Piece, ...], floor: list[int], gaps: np.ndarray) -> bool:
    """Whether a seat has only other seats near it, as happens where a file lacks its table."""
    return all(gaps[k] > _AT_A_TABLE or _role(pieces[k]) == "seat" for k in floor)


def _in_line(host: Piece, piece: Piece) -> bool:
    return abs(to_local(host, piece.center)[1]) < 0.25 and math.cos(math.radians(piece.yaw - host.yaw)) > 0.85


def _face_each_other(one: Piece, other: Piece) -> bool:
    """As the two sides of a galley do, which part when the room widens."""
    return math.cos(math.radians(one.yaw - other.yaw)) < -0.85


def runs_in(pieces: Sequence[Piece]) -> int:
    """How many separate stretches the kitchen's units form."""
    units = [piece for piece in pieces if piece.category in UNITS and stands_on_floor(piece)]
    return int(shapely.get_num_geometries(shapely.union_all(shapely.buffer(plan_shapes(units), _IN_A_ROW / 2))))


@lru_cache(maxsize=2048)
def ties_of(shape: Shape) -> list[Tie]:
    """A host is larger than its piece, under it, or joined before it, so the ties have no cycle."""
    pieces = shape.room.pieces
    shapes, backs = plan_shapes(pieces), [back_at_a_wall(shape.ring, piece) for piece in pieces]
    gaps, floor = (
        shapely.distance(shapes[:, None], shapes),
        [k for k, piece in enumerate(pieces) if stands_on_floor(piece)],
    )
    ties = [Tie("alone", None, back) for back in backs]
    units = [k for k in floor if pieces[k].category in UNITS]
    island = [k for k in units if not backs[k]]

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
        elif _role(piece) == "seat" and (host := nearest(index, island, _AT_A_TABLE)) is not None:
            ties[index] = Tie("beside", host)
        elif _role(piece) == "seat" and not backs[index] and _is_stray(pieces, floor, gaps[index]):
            ties[index] = Tie("stray")
        elif piece.category in _COMPANIONS:
            names, reach = _COMPANIONS[piece.category]
            if (host := nearest(index, [k for k in floor if pieces[k].category in names], reach)) is not None:
                ties[index] = Tie("beside", host, backs[index])
    units.sort(key=lambda k: (k in island, pieces[k].category != "kitchen_sink", -pieces[k].size[0]))
    joined = units[:1]

    def joins() -> Iterator[tuple[int, Tie]]:
        """The units that wait, each with a tie to one that is joined. The firmest ties come first."""
        waiting = [k for k in units if k not in joined]
        for k in waiting:
            if (host := nearest(k, [x for x in joined if _in_line(pieces[x], pieces[k])], _IN_A_ROW)) is not None:
                yield k, Tie("row", host, backs[k])
        for reach, k in product((_IN_A_ROW, _IN_ONE_KITCHEN), waiting):
            others = [x for x in joined if k in island or not _face_each_other(pieces[x], pieces[k])]
            if (host := nearest(k, others, reach)) is not None:
                yield k, Tie("near", host, backs[k])
        yield from ((k, ties[k]) for k in waiting)

    while found := next(joins(), None):
        ties[found[0]] = found[1]
        joined.append(found[0])
    return ties
