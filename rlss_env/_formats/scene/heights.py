"""A height for each object that a file gives none. A lamp goes on the table under it, and a painting on its wall."""

from collections.abc import Collection, Iterator, Sequence

import shapely
from msgspec.structs import replace

from rlss_env._geometry import floor_of, footprint, plan_shapes, to_local, to_plan
from rlss_env._scene import RESTING, TOUCHING, USUAL_CEILING, Outline, Piece, bays_of, lies_flat, record_of, surface_of

# Each object looks at all that is over or under it, so a room with more than this is left as it is.
_MOST_SETTLED = 500
_ON_WALL, _EYE_LEVEL, _BOTTOM = 0.05, 1.5, 0.008
# A piece with one of these tags and no model has a flat top.
_FLAT_TOPPED = frozenset({"table", "storage", "worktop", "appliance"})


def settled(pieces: Sequence[Piece], unknown: Collection[int], outline: Outline, ceiling: float | None) -> list[Piece]:
    """`unknown` has the indices of the pieces with no elevation. Furniture, and whatever finds no place, stays at 0."""
    loose = [k for k in unknown if _may_be_raised(pieces[k])]
    if not loose or len(pieces) > _MOST_SETTLED:
        return list(pieces)
    room = _Settling(pieces, loose, outline, ceiling or USUAL_CEILING)
    # Large things come first, as small ones stand on them. A shelf may have to hang before its books can rest.
    loose.sort(key=lambda k: (-pieces[k].size[0] * pieces[k].size[1], pieces[k].center, pieces[k].category))
    for find in (room.resting, room.hanging, room.resting):
        for index in (index for index in loose if index in room.waiting):
            room.settle(index, find(index))
        # A plant that is on no furniture stands on the floor, and what hangs must clear it.
        room.waiting -= {k for k in loose if record_of(pieces[k]).place == "floor"}
    return room.pieces


def _may_be_raised(piece: Piece) -> bool:
    record = record_of(piece)
    return piece.relation in RESTING or record.place in ("on", "hung") or record.has("plant")


class _Settling:
    """A room whose `waiting` pieces have no height yet."""

    def __init__(self, pieces: Sequence[Piece], waiting: Collection[int], outline: Outline, ceiling: float) -> None:
        self.pieces, self.waiting, self._ceiling = list(pieces), set(waiting), ceiling
        self._walls, self._cores = floor_of(outline).boundary, plan_shapes(pieces, TOUCHING / 2)
        self._tree = shapely.STRtree(self._cores)

    def _column(self, index: int) -> dict[int, Piece]:
        """The pieces over and under one, of those that have a height."""
        found = sorted(self._tree.query(self._cores[index], predicate="intersects").tolist())
        return {k: self.pieces[k] for k in found if k not in self.waiting and not lies_flat(self.pieces[k])}

    def settle(self, index: int, places: Iterator[tuple[float, int | None]]) -> None:
        """Take the first place that is free. Each is an elevation, and the piece that it is on."""
        piece, column = self.pieces[index], self._column(index)
        for low, support in places:
            high = low + piece.size[2]
            others = (x for k, x in column.items() if k != support)
            is_free = all(min(high, x.elevation + x.size[2]) - max(low, x.elevation) <= TOUCHING for x in others)
            if is_free and low >= 0 and high <= self._ceiling + TOUCHING:
                self.pieces[index] = replace(piece, elevation=round(low, 6))
                self.waiting.remove(index)
                return

    def resting(self, index: int) -> Iterator[tuple[float, int | None]]:
        """The surfaces that hold all of it, the lowest first. If it names its support, those of that."""
        piece, column = self.pieces[index], self._column(index)
        if piece.relation == "in":
            tops = [(height, k) for k in column if k == piece.parent for height in _floors_in(column[k], piece)]
        elif piece.relation == "on":
            tops = [(height, k) for k in column if k == piece.parent for height, _ in _tops(column[k])]
        elif record_of(piece).place == "hung":
            tops = []
        else:
            tops = [(h, k) for k in column for h, shape in _tops(column[k]) if shape.covers(self._cores[index])]
        yield from sorted(tops)

    def hanging(self, index: int) -> Iterator[tuple[float, int | None]]:
        """Heights on its wall, the nearest to the usual one first. A lamp hangs from the ceiling."""
        piece, column = self.pieces[index], self._column(index).values()
        record, height = record_of(piece), piece.size[2]
        is_at_wall = shapely.dwithin(self._walls, shapely.points(footprint(piece)[:2]), _ON_WALL).all()
        if record.has("hung", "lamp"):
            yield self._ceiling - height, None
        elif is_at_wall and piece.relation not in RESTING and (record.has("hung") or record.companions_by("opposite")):
            usual = (record.hangs_at or _EYE_LEVEL) - height / 2
            flush = [end for x in column for end in (x.elevation + x.size[2], x.elevation - height)]
            for low in sorted([usual, self._ceiling - height, *flush], key=lambda low: abs(low - usual)):
                yield low, None


def _tops(piece: Piece) -> Iterator[tuple[float, shapely.Polygon]]:
    if surface := surface_of(piece):
        height, x0, z0, x1, z1 = surface
        yield piece.elevation + height, shapely.Polygon(to_plan(piece, ((x0, z0), (x1, z0), (x1, z1), (x0, z1))))
    if piece.asset_id is None and (surface or not _FLAT_TOPPED.isdisjoint(record_of(piece).tags)):
        yield piece.elevation + piece.size[2], plan_shapes([piece])[0]


def _floors_in(holder: Piece, piece: Piece) -> list[float]:
    """The heights of the shelves and drawers that a piece is tall enough for. A bowl or a box has only its bottom."""
    (x, z), bays = to_local(holder, piece.center), bays_of(holder)
    under = (bay for bay in bays if bay.xs[0] <= x <= bay.xs[1] and bay.ys[0] <= z <= bay.ys[1])
    floors = [bay.zs[0] for bay in under if piece.size[2] <= bay.zs[1] - bay.zs[0]] if bays else [_BOTTOM]
    return [holder.elevation + floor for floor in floors]
