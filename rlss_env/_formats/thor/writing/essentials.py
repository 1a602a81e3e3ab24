"""A model for each important piece that none fits in. THOR's toilets, fridges and counters are larger than real ones.

The model takes the room that it needs. Kitchen units are cut back. Other pieces in its way go to another wall, or else
are left out.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain

import shapely
from msgspec.structs import replace

from rlss_env._formats.thor.writing.places import places
from rlss_env._formats.thor.writing.stand_ins import with_stand_ins
from rlss_env._geometry import footprint, plan_shapes, to_local, to_plan
from rlss_env._scene import (
    CARRIED,
    GIVEN,
    TOUCHING,
    Piece,
    Room,
    has_real_pieces,
    has_tags,
    has_thor_model,
    lies_flat,
    record_of,
    selected,
    stands_on_floor,
)
from rlss_env._validation import Source, check_room
from substructures import load_rule_book, room_types
from substructures._catalogs import Asset, is_real, load_catalog, newest_edition, record

# Pieces by their index in the room as it was. A `parent` is such an index too.
_Pieces = dict[int, Piece]
# Categories of which a room needs one, the best first.
_Group = tuple[str, ...]
# A rule that is broken, and the pieces that it is about.
_Fault = tuple[str, tuple[int, ...]]
# What it costs to lose a piece that THOR shows, one that it does not, and one that must stay.
_SEEN, _UNSEEN, _KEPT = 1.0, 0.25, 100.0
# The cost of a model of another category, such as a single bed for a double.
_OTHER_KIND = 1.5
# How many layouts are checked for a room. A place this near to one that was tried would fail in the same way.
_MOST_CHECKS, _TRIES_TO_PUT_BACK, _ALIKE = 120, 3, 0.15
# A neighbour is cut back by at most this share of its width.
_MOST_CUT = 0.3


def with_essentials(room: Room) -> Room:
    """The room with a model for each important piece that `with_stand_ins` would leave a box. Or else the same room."""
    if not has_real_pieces(room):
        return room
    pieces = with_stand_ins(room.pieces)
    boxes = {k: piece for k, piece in enumerate(pieces) if is_real(piece.asset_id) and stands_on_floor(piece)}
    groups = [
        (group, [k for k, x in boxes.items() if x.category in group and _models(x)]) for group in _important(room)
    ]
    if not (groups := [(group, indices) for group, indices in groups if indices]):
        return room
    search = _Search(room, tuple(chain(*_important(room))))
    for group, found in groups:
        found.sort(key={k: (group.index(boxes[k].category), -math.prod(boxes[k].size[:2])) for k in found}.__getitem__)
    lost = [found[0] for group, found in groups if not any(x.category in group and has_thor_model(x) for x in pieces)]
    best = search.with_all(dict(enumerate(room.pieces)), lost)[1]
    for index in (k for _, found in groups for k in found if k not in lost):
        best = search.with_a_second(best, index)
    for index in (k for k in range(len(pieces)) if k not in best):
        best = search.with_put_back(best, index)
    return replace(room, pieces=search.in_order(best))


def _important(room: Room) -> tuple[_Group, ...]:
    """A room of a user's own type has those of all built-in types."""
    kind, kinds = room.outline.room_type, room_types(edition=newest_edition())
    return tuple(dict.fromkeys(group for each in ([kind] if kind in kinds else kinds) for group in _groups(each)))


@cache
def _groups(room_type: str) -> tuple[_Group, ...]:
    """A sink or a stove that is set into a run is no group of its own, as THOR has no such model."""
    names = load_catalog("real", None, newest_edition()).categories
    important = load_rule_book(room_type, edition=newest_edition()).important
    groups = [x for x in important if not any(y != x and all(_serves_as(name, y) for name in x) for y in important)]
    return tuple((*group, *(x for x in names if _serves_as(x, group))) for group in groups)


def _serves_as(name: str, group: Sequence[str]) -> bool:
    """A vanity serves as a sink, and any unit that a kitchen's run is divided into as that run."""
    return record(name).stand_in in group or (
        record(name).has("kitchen_unit", "worktop") and any(record(x).has("run") for x in group)
    )


def _models(piece: Piece) -> dict[Asset, float]:
    """THOR's smallest models of its kind and the one nearest in size, each with the cost of choosing it."""
    assets, own = load_catalog("thor", None, newest_edition()).assets, record_of(piece)
    found: dict[Asset, float] = {}
    alike = [
        name
        for name in assets
        if own.group and record(name).group == own.group and record(name).tags[:1] == own.tags[:1]
        # A wash basin does not belong in a row of kitchen units.
        if not (own.has("kitchen_unit", "basin") and not record(name).has("kitchen_unit"))
    ]
    for names, cost in (([own.name, own.stand_in or ""], 0.0), (alike, _OTHER_KIND)):
        if models := [x for name in names for x in assets.get(name, ()) if not x.wings]:
            nearest = min(models, key=lambda x: math.dist(x.size, piece.size))
            least = [min(models, key=lambda x: (x.size[axis], math.prod(x.size))) for axis in (0, 1)]
            found = dict.fromkeys([nearest, *least], cost) | found
    return found


class _Search:
    """The validator has the last word on each layout. It may find what was wrong with the room before, and no more."""

    def __init__(self, room: Room, important: _Group) -> None:
        # The room as it was counts as the first check.
        self._room, self._important, self._checks = room, important, 1
        self._shown = {k for k, piece in enumerate(with_stand_ins(room.pieces)) if has_thor_model(piece)}

    def in_order(self, pieces: _Pieces) -> tuple[Piece, ...]:
        return selected([pieces.get(k, piece) for k, piece in enumerate(self._room.pieces)], sorted(pieces))

    def with_all(self, pieces: _Pieces, lost: Sequence[int]) -> tuple[int, _Pieces]:
        """How many of the lost pieces got a model, and the layout. One may have to move again to let the next in."""
        if not lost:
            return 0, pieces
        best = None
        anywhere = self._layouts(pieces, lost[0], may_move=not _is_users(self._room.pieces[lost[0]]))
        for layout in chain(self._harmless(pieces, lost[0]), anywhere):
            count, layout = self.with_all(layout, lost[1:])
            if count + 1 == len(lost):
                return len(lost), layout
            best = best if best and best[0] > count else (count + 1, layout)
        if best:
            return best
        self._checks = min(self._checks, _MOST_CHECKS // 2)
        return self.with_all(pieces, lost[1:])

    def with_a_second(self, pieces: _Pieces, index: int) -> _Pieces:
        """A further piece of a group gets a model only where it stands, and only if no furniture is lost by that."""
        self._checks = 0
        return next(self._harmless(pieces, index), pieces)

    def with_put_back(self, pieces: _Pieces, index: int) -> _Pieces:
        """A piece that was in the way goes to another wall, with what was on it. A kitchen's unit needs its row."""
        old = self._room.pieces[index]
        if old.relation in CARRIED or has_tags(old, "kitchen_unit") or has_tags(old, "worktop"):
            return pieces
        whole = pieces | {k: x for k, x in enumerate(self._room.pieces) if x.parent == index and x.relation == "on"}
        own, others = {Asset(old.asset_id, "", old.size): 0.0}, dict.fromkeys(pieces.values(), _KEPT)
        options = places(replace(old, parent=None, relation=None), own, self._room.outline, others, may_move=True)
        for new in options[:_TRIES_TO_PUT_BACK]:
            if not self._new_faults(layout := _swapped(whole, index, old, new)):
                return layout
        return pieces

    def _harmless(self, pieces: _Pieces, index: int) -> Iterator[_Pieces]:
        """The first layout in which the piece stays where it is, and no furniture is lost."""
        if old := pieces.get(index):
            for new in places(old, _models(old), self._room.outline, {}, may_move=False):
                swapped = _swapped(pieces, index, old, new)
                layout = None if _collides(swapped, index) else self._cleared(swapped, index)
                if layout and all(k in layout or has_tags(piece, "small") for k, piece in pieces.items()):
                    yield layout
                    return

    def _cost(self, index: int, piece: Piece) -> float:
        is_shown = index in self._shown or has_thor_model(piece)
        if _is_users(piece) or (is_shown and piece.category in self._important):
            return _KEPT
        return _SEEN if is_shown or piece.category in self._important else _UNSEEN

    def _layouts(self, pieces: _Pieces, index: int, may_move: bool) -> Iterator[_Pieces]:
        old, tried = pieces.get(index, self._room.pieces[index]), list[Piece]()
        others = {piece: self._cost(k, piece) for k, piece in pieces.items() if k != index}
        for new in places(old, _models(old), self._room.outline, others, may_move):
            if self._checks >= _MOST_CHECKS:
                return
            if not any(_is_alike(new, each) for each in tried):
                tried.append(new)
                if layout := self._cleared(_swapped(pieces, index, old, new), index):
                    yield layout

    def _cleared(self, pieces: _Pieces, index: int) -> _Pieces | None:
        """The layout without what is in the way of the piece with this index, or None if that must stay."""
        while faults := self._new_faults(pieces):
            going = set()
            for _, involved in faults:
                costs = {k: self._cost(k, pieces[k]) for k in involved if k != index}
                if not costs or min(costs.values()) >= _KEPT:
                    return None
                going.add(min(costs, key=lambda k: (costs[k], -k)))
            for k, piece in sorted(pieces.items()):
                if piece.parent in going and piece.relation == "on":
                    going.add(k)
            if any(self._cost(k, pieces[k]) >= _KEPT for k in going):
                return None
            pieces = {k: piece for k, piece in pieces.items() if k not in going}
        return pieces

    @cached_property
    def _known(self) -> list[_Fault]:
        return self._faults(dict(enumerate(self._room.pieces)))

    def _new_faults(self, pieces: _Pieces) -> list[_Fault]:
        self._checks += 1
        return [each for each in self._faults(pieces) if each not in self._known]

    def _faults(self, pieces: _Pieces) -> list[_Fault]:
        named = with_stand_ins(self.in_order({k: replace(piece, id=str(k)) for k, piece in pieces.items()}))
        given = frozenset(k for k, piece in enumerate(named) if piece.substructure == GIVEN)
        findings = check_room(replace(self._room, pieces=named), Source("", ("",) * len(named), given))
        return [(each.rule, tuple(map(int, each.pieces))) for each in findings]


def _is_users(piece: Piece) -> bool:
    return piece.fixed or piece.substructure == GIVEN


def _collides(pieces: _Pieces, index: int) -> bool:
    """Whether the piece stands in another that is no seat. This is much quicker than the validator."""
    solid = [
        x for k, x in pieces.items() if k != index and stands_on_floor(x) and not (lies_flat(x) or has_tags(x, "seat"))
    ]
    return bool(shapely.intersects(plan_shapes([pieces[index]], TOUCHING), plan_shapes(solid)).any())


def _is_alike(one: Piece, other: Piece) -> bool:
    return math.dist(one.center, other.center) < _ALIKE and (one.asset_id, one.yaw) == (other.asset_id, other.yaw)


def _swapped(pieces: _Pieces, index: int, old: Piece, new: Piece) -> _Pieces:
    """The layout with the new piece, what was on the old one, and its neighbours cut back."""
    result, moved = {index: new}, {index}
    for k, piece in sorted(pieces.items()):
        if piece.parent in moved and piece.relation == "on":
            moved.add(k)
            right, ahead = to_local(old, piece.center)
            [center] = to_plan(new, [(right * new.size[0] / old.size[0], ahead * new.size[1] / old.size[1])])
            result[k] = replace(piece, center=center, yaw=(piece.yaw + new.yaw - old.yaw) % 360)
        elif k != index:
            result[k] = _cut_back(piece, new) if stands_on_floor(new) else piece
    return result


def _cut_back(piece: Piece, new: Piece) -> Piece:
    """A unit of a kitchen's row, narrowed where the new piece reaches into its side."""
    is_unit = has_tags(piece, "kitchen_unit") or has_tags(piece, "worktop")
    if not (is_unit and is_real(piece.asset_id)) or _is_users(piece):
        return piece
    rights, aheads = zip(*(to_local(piece, corner) for corner in footprint(new)), strict=True)
    width, depth, height = piece.size
    cut = min(width / 2 - min(rights), max(rights) + width / 2)
    if min(aheads) >= depth / 2 or max(aheads) <= -depth / 2 or not TOUCHING / 2 < cut <= _MOST_CUT * width:
        return piece
    [center] = to_plan(piece, [(-math.copysign(cut, min(rights) + max(rights)) / 2, 0.0)])
    return replace(piece, center=center, size=(width - cut, depth, height))
