"""An episode's start beyond its outline, packed into a room's record before it restarts."""

import math
from typing import Any, NamedTuple, get_args

import numpy as np

from rlss_env._kernel.book import PackedBook
from rlss_env._kernel.layout import FACING, NEXT_TO, NONE, ON, OTHER
from rlss_env._kernel.sites import SiteFrame, site_frame
from rlss_env._scene import Piece, Room
from substructures._catalogs import Side

# Lower than this, a piece stands on the floor. One that is no taller either, a rug, is in nobody's way.
_FLOOR = 0.05


class Start(NamedTuple):
    """The room's pieces never move. None of `excluded` is placed, and `density` scales the targets of success."""

    room: Room
    excluded: frozenset[str] = frozenset()
    density: float = 1.0


def site_box(frame: SiteFrame, piece: Piece) -> tuple[float, ...]:
    turn = math.radians(piece.yaw) - math.atan2(frame.sin, frame.cos)
    sin, cos, half_w, half_d = (
        round(math.sin(turn), 12),
        round(math.cos(turn), 12),
        piece.size[0] / 2,
        piece.size[1] / 2,
    )
    spans = abs(cos) * half_w + abs(sin) * half_d, abs(sin) * half_w + abs(cos) * half_d
    return *frame.to_site(piece.center), sin, cos, half_w, half_d, *spans


def _slots(pieces: tuple[Piece, ...], book: PackedBook) -> list[int]:
    """The slot that each takes at its parent, where the rule book has one."""
    taken: list[tuple[int | None, int]] = []
    for piece in pieces:
        places = book.slots.get(pieces[piece.parent].category, []) if piece.parent is not None else []
        free = (k for k, (child, _) in enumerate(places) if child == piece.category and (piece.parent, k) not in taken)
        taken.append((piece.parent, next(free, NONE)))
    return [slot for _, slot in taken]


def _pack_piece(record: Any, usage: Any, piece: Piece, book: PackedBook) -> None:
    top = piece.elevation + piece.size[2]
    is_flat, is_raised = top <= _FLOOR, piece.elevation > _FLOOR
    record["bottom"], record["top"] = (-1.0, -1.0) if is_flat else (piece.elevation * is_raised, top)
    record["category"] = book.categories.index(piece.category) if piece.category in book.categories else OTHER
    record["asset"] = book.asset_index.get(piece.asset_id, NONE)
    record["parent"] = NONE if piece.parent is None else piece.parent
    record["is_tucked"] = piece.relation == "tucked"
    record["relation"] = ON if is_flat or is_raised else FACING if piece.relation == "facing" else NEXT_TO
    entry = None if is_flat or is_raised else book.catalog.categories.get(piece.category)
    sides = [get_args(Side).index(side) for side in entry.use] if entry else []
    usage["use_count"], usage["use"][: len(sides)] = len(sides), sides
    usage["clearance"], usage["head"] = (entry.clearance, entry.head) if entry else (0.0, 0.0)


def pack_start(state: np.void, book: PackedBook, start: Start) -> None:
    pieces, frame = start.room.pieces, site_frame(start.room.outline)
    state["is_prepared"], state["given"], state["density"] = True, len(pieces), start.density
    state["barred"] = [name in start.excluded for name in book.categories] + [False] * (OTHER - len(book.categories))
    for index, (piece, slot) in enumerate(zip(pieces, _slots(pieces, book), strict=True)):
        record = state["pieces"][index]
        record["box"], record["slot"] = site_box(frame, piece), slot
        _pack_piece(record, state["usages"][index], piece, book)
