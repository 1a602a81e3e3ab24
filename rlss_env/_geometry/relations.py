"""What each piece rests on, is tucked under, stands beside or faces, where a file does not say."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import shapely

from rlss_env._geometry.frames import Shapes, to_local
from rlss_env._geometry.shapes import plan_shapes, wings_of
from rlss_env._scene import Piece, Relation, asset_of, record_of, stands_on_floor

# Measured rooms are inexact, so a piece may hover this far over what it rests on.
HOVER = 0.15
# It must all but touch a support that has less than half its footprint. A basin hangs over a bin.
_TOUCH = 0.02
_COMPANY: dict[str, Relation] = {
    **dict.fromkeys(("at", "beside", "before", "near"), "next_to"),
    **dict.fromkeys(("facing", "opposite"), "facing"),
}


class Link(NamedTuple):
    """The index of the piece that one belongs with, and how it stands to that."""

    parent: int
    relation: Relation


def relations_of(pieces: Sequence[Piece]) -> list[Link | None]:
    """Each piece's link: the one that it states, or else the firmest that its record and its place suggest.

    A link that would close a cycle is passed over. A parent may come after its child, and their order plays no part.
    """
    relations, links = Relations(pieces), list[Link | None]([None] * len(pieces))
    # The smaller of two companions belongs with the larger, so it chooses first.
    order = sorted(range(len(pieces)), key=relations.rank)
    for suggest in (relations.stated, relations.carried, relations.companions):
        for index in (index for index in order if links[index] is None):
            links[index] = next((link for link in suggest(index) if not _leads_to(index, link, links)), None)
    return links


def _leads_to(index: int, link: Link | None, links: Sequence[Link | None]) -> bool:
    while link and link.parent != index:
        link = links[link.parent]
    return link is not None


class Relations:
    """The questions that `relations_of` asks, for a reader that has its own candidates. Pieces are indices."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        self.pieces, self.records = pieces, [record_of(piece) for piece in pieces]
        self._radii = [math.hypot(*piece.size[:2]) / 2 for piece in pieces]
        self.standing = [k for k, piece in enumerate(pieces) if stands_on_floor(piece)]

    @cached_property
    def _shapes(self) -> Shapes:
        return plan_shapes(self.pieces)

    def rank(self, index: int) -> tuple[object, ...]:
        """A key that orders pieces by their footprints, and settles ties by what they are and where."""
        piece = self.pieces[index]
        return piece.size[0] * piece.size[1], piece.center, piece.elevation, piece.size, piece.yaw, piece.category

    def gaps(self, index: int, among: Iterable[int], reach: float) -> dict[int, float]:
        """The others that are within `reach` in plan, each with its gap. The nearest comes first."""
        center, within = self.pieces[index].center, self._radii[index] + reach
        apart = {k: math.dist(center, self.pieces[k].center) for k in among if k != index}
        near = [k for k in apart if apart[k] <= within + self._radii[k]]
        if not near:
            return {}
        gaps = dict(zip(near, shapely.distance(self._shapes[index], self._shapes[near]).tolist(), strict=True))
        near.sort(key=lambda k: (round(gaps[k], 2), apart[k], self.rank(k)))
        return {k: gaps[k] for k in near if gaps[k] <= reach}

    def support(self, index: int, among: Iterable[int]) -> int | None:
        """Of the pieces under its centre, the one whose top or surface is nearest to its underside.

        It may be far below that top, as a pillow is below a headboard, or a book below the top shelf.
        """
        piece, found = self.pieces[index], []
        for k in among:
            other = self.pieces[k]
            if 0 < (height := piece.elevation - other.elevation) <= other.size[2] + HOVER and self._holds(k, piece):
                surface = asset.surface.height if (asset := asset_of(other)) and asset.surface else math.inf
                gap = min(abs(height - other.size[2]), abs(height - surface))
                if gap <= _TOUCH or 2 * other.size[0] * other.size[1] >= piece.size[0] * piece.size[1]:
                    found.append((round(gap, 3), self.rank(k), k))
        return min(found)[2] if found else None

    def _holds(self, index: int, piece: Piece) -> bool:
        """Whether the piece's centre is over this one."""
        own = self.pieces[index]
        if math.dist(own.center, piece.center) > self._radii[index]:
            return False
        right, ahead = to_local(own, piece.center)
        is_over = abs(right) <= own.size[0] / 2 and abs(ahead) <= own.size[1] / 2
        return is_over and (not wings_of(own) or bool(shapely.intersects_xy(self._shapes[index], *piece.center)))

    def table(self, index: int, among: Iterable[int]) -> int | None:
        """The one that a seat reaches furthest under, if any."""
        overlaps = {k: (self._shapes[index] & self._shapes[k]).area for k in self.gaps(index, among, 0.0)}
        return max((k for k in overlaps if overlaps[k] > 1e-9), key=lambda k: round(overlaps[k], 6), default=None)

    def stated(self, index: int) -> Iterator[Link]:
        piece = self.pieces[index]
        if piece.parent is not None and 0 <= piece.parent < len(self.pieces):
            yield Link(piece.parent, piece.relation or "next_to")

    def carried(self, index: int) -> Iterator[Link]:
        """What it rests on, or is tucked under."""
        tags = self.records[index].tags
        if not stands_on_floor(self.pieces[index]):
            if "hung" not in tags and (support := self.support(index, self._solid)) is not None:
                yield Link(support, "on")
        elif "seat" in tags and "lounge" not in tags and (table := self.table(index, self._tables)) is not None:
            yield Link(table, "tucked")

    @cached_property
    def _solid(self) -> list[int]:
        """Nothing rests on a curtain or a painting."""
        outside = ((k, each) for k, each in enumerate(self.records) if self.pieces[k].relation != "in")
        return [k for k, each in outside if "hung" not in each.tags or "decor" not in each.tags]

    @cached_property
    def _tables(self) -> list[int]:
        tags = {k: set(self.records[k].tags) for k in self.standing}
        return [k for k in tags if tags[k] & {"table", "worktop", "instrument"} and "side" not in tags[k]]

    def companions(self, index: int) -> Iterator[Link]:
        """The pieces in reach that its record says it stands by or faces: in the record's order, the nearest first."""
        piece = self.pieces[index]
        for companion in self.records[index].companions:
            relation = _COMPANY.get(companion.relation)
            if relation is None or (relation == "next_to" and not stands_on_floor(piece)):
                continue
            words = set(companion.to)
            hosts = [k for k, each in enumerate(self.records) if each.name in words or not words.isdisjoint(each.tags)]
            for k in self.gaps(index, hosts, companion.within):
                right, ahead = to_local(piece, self.pieces[k].center)
                if relation == "next_to" or ahead > abs(right):
                    yield Link(k, relation)
