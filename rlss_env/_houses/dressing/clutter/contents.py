"""What is kept in drawers, in cupboards and on shelves. `contents.toml` says what belongs where."""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.resources import files
from random import Random
from typing import NamedTuple

import msgspec

from rlss_env._geometry import box_of
from rlss_env._houses.dressing.clutter.levels import Level
from rlss_env._scene import RAIL, RESTING, Bay, Piece, Room, bays_of, divided, record_of
from substructures._catalogs import Size, is_real, real_assets, real_id, room_record

# What is left free at a bay's sides and top, and at least between two rows.
_MARGIN, _BETWEEN = 0.008, 0.02
# A hook reaches this far above its rail's middle.
_HOOK = 0.02
# The bare part of an open shelf is at most this many times its mean width.
_MOST_BARE = 1.4
_OVER_A_BOARD, _DEEP = 0.27, 0.3


class _Row(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    of: str = ""
    sizes: tuple[Size, ...] = ()
    run: tuple[int, int] = (1, 1)
    pile: tuple[int, int] = (1, 1)
    gap: float = 0.015


class _Kept(msgspec.Struct, forbid_unknown_fields=True):
    rows: dict[str, float]
    within: frozenset[str] = msgspec.field(name="in", default=frozenset())
    bay: frozenset[str] = frozenset()
    room: frozenset[str] = frozenset()


class _File(msgspec.Struct, forbid_unknown_fields=True):
    rows: dict[str, _Row]
    kept: list[_Kept]


class _Fitted(NamedTuple):
    """A row with the sizes that fit in a bay, if they are turned by `turn`. The widest is `width` across."""

    row: _Row
    sizes: tuple[Size, ...]
    turn: float
    width: float
    weight: float


@cache
def _file() -> _File:
    return msgspec.toml.decode((files(__package__) / "contents.toml").read_bytes(), type=_File)


@cache
def _choices(holder: tuple[str | None, ...], room_type: str, kind: str, depth: float, height: float) -> list[_Fitted]:
    """`holder` has its name, its model and its tags."""
    room = room_record(room_type)
    facts: list[set[object]] = [{*holder}, {kind}, {room.shelves, *room.tags}]

    def suits(entry: _Kept) -> bool:
        pairs = zip((entry.within, entry.bay, entry.room), facts, strict=True)
        return all(not asked or asked & known for asked, known in pairs)

    found = []
    for name, weight in next(filter(suits, _file().kept)).rows.items():
        row = _file().rows.get(name, _Row())
        row = msgspec.structs.replace(row, of=row.of or name)
        sizes = row.sizes or [asset.size for asset in real_assets(row.of)]
        # A hanger is as wide as its wardrobe allows.
        sizes = [(w, min(d, depth), h) if kind == "rail" else (w, d, h) for w, d, h in sizes]
        for across in (0,) if row.sizes else (0, 1):
            if fitting := tuple(x for x in sizes if x[1 - across] <= depth and x[2] <= height):
                found.append(_Fitted(row, fitting, 90.0 * across, max(x[across] for x in fitting), weight))
                break
    return found


def filled(holder: Piece, bay: Bay, room_type: str, share: float, rng: Random) -> Iterator[Piece]:
    """Rows of things over about this share of the bay's width. They have no parent yet."""
    frame, (low, high), (back, front) = box_of(holder), bay.zs, bay.ys
    high -= (RAIL - _HOOK) if bay.kind == "rail" else _MARGIN
    depth, height = (round(length - 0.005, 2) for length in (front - back - 2 * _MARGIN, high - low))
    known = record_of(holder)
    choices = _choices((known.name, known.model, *known.tags), room_type, bay.kind, depth, height)
    x, end = bay.xs[0] + _MARGIN + _BETWEEN * rng.random(), bay.xs[1] - _MARGIN
    # Chance alone would leave some open shelves bare.
    spare = _MOST_BARE * (1 - share) * (end - x) if bay.is_open else math.inf
    while fitting := [each for each in choices if x + each.width <= end]:
        [(row, sizes, turn, widest, _)] = rng.choices(fitting, [each.weight for each in fitting])
        run = min(rng.randint(*row.run), int((end - x + row.gap) / (widest + row.gap)) or 1)
        if rng.random() >= share and spare > 0:
            bare = min(max(run * (widest + row.gap), 0.15), spare)
            x, spare = x + bare, spare - bare
            continue
        # Things on open shelves are lined up at the front.
        setback = 0.5 if bay.kind == "rail" else 0.15 * rng.random() if bay.is_open else 0.6 * rng.random()
        for size in rng.choices(sizes, k=run):
            across, along = (size[1], size[0]) if turn else size[:2]
            y = front - _MARGIN - along / 2 - setback * (depth - along)
            east, north = frame.at(x + across / 2, y)
            center, yaw = (round(east, 4), round(north, 4)), (holder.yaw + turn) % 360
            for tier in range(min(rng.randint(*row.pile), int(height / size[2] + 1e-9))):
                above = high - size[2] if bay.kind == "rail" else low + tier * size[2]
                yield Piece(row.of, center, size, yaw, round(holder.elevation + above, 5), real_id(row.of))
            x += across + row.gap
        x += _BETWEEN * (1 + 2 * rng.random())


def over_board(board: Piece, others: Sequence[Piece]) -> Bay | None:
    """The space over a shelf on a wall, if nothing is there."""
    if not (record_of(board).has("shelves", "hung") and board.size[2] < 0.08):
        return None
    frame, top, (width, depth, height) = box_of(board), board.elevation + board.size[2], board.size
    above = (box_of(x) for x in others if x is not board and top - x.size[2] < x.elevation < top + _OVER_A_BOARD)
    if frame.meetings(above, (-width / 2, -depth / 2, width / 2, depth / 2)):
        return None
    return Bay("shelf", (-width / 2, width / 2), (-depth / 2, depth / 2), (height, height + _OVER_A_BOARD), True)


def _in_rows(bay: Bay, level: Level, rng: Random) -> list[Bay]:
    """A deep bay may have one row behind another."""
    is_deep = bay.kind != "rail" and not bay.is_open and bay.ys[1] - bay.ys[0] > _DEEP
    return [bay._replace(ys=ys) for ys in divided(bay.ys, 2)] if is_deep and rng.random() < level.two_deep else [bay]


def contents(room: Room, level: Level, rng: Random) -> Iterator[Piece]:
    """Things for each piece of our own furniture that holds nothing yet. Above the lowest level none stays empty."""
    kind, pieces = room.outline.room_type, room.pieces
    inner = (x for x in pieces if x.relation in RESTING and x.parent is not None)
    taken = {x.parent for x in inner if x.elevation < pieces[x.parent].elevation + pieces[x.parent].size[2] - 0.02}  # type: ignore[index]
    for index, piece in enumerate(pieces):
        if not is_real(piece.asset_id) or index in taken:
            continue
        bays = [part for bay in bays_of(piece) for part in _in_rows(bay, level, rng)]
        shares = [level.open if bay.is_open else level.shut + 0.25 * (bay.kind == "rail") * level.rank for bay in bays]
        found = [x for bay, share in zip(bays, shares, strict=True) for x in filled(piece, bay, kind, share, rng)]
        if bays and level.rank and not found:
            found = list(filled(piece, rng.choice(bays), kind, 1.0, rng))
        yield from (msgspec.structs.replace(each, parent=index, relation="in") for each in found)


def on_boards(room: Room, level: Level, rng: Random) -> Iterator[Piece]:
    for index, piece in enumerate(room.pieces):
        if is_real(piece.asset_id) and (bay := over_board(piece, room.pieces)):
            found = filled(piece, bay, room.outline.room_type, level.open, rng)
            # What lies on another thing of its pile is not on the board.
            lowest = (x for x in found if x.elevation < piece.elevation + bay.zs[0] + 0.001)
            yield from (msgspec.structs.replace(each, parent=index, relation="on") for each in lowest)
