"""The agent that furnishes a room with the layout of a library room."""

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from agents._policies import Player
from agents._roominoes.deforming import Deformation
from agents._roominoes.floor import Floor
from agents._roominoes.library import Entry, Library, Shape, has_essentials, shape_of
from agents._roominoes.retrieval import comparable, retrieve
from agents._roominoes.warping import Warp
from rlss_env._fitting_out import FITTINGS, fitted_out
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key
from rlss_env._scene import Borrowing, Outline, Room
from rlss_env._validation import check_room

if TYPE_CHECKING:
    from rlss_env._planning import Preparer

# The seed chooses among the best few, each the likelier the lower its cost.
_FEW, _TEMPERATURE = 4, 0.05
# The next room is tried if one keeps less than this share of its pieces.
_ENOUGH = 0.85
_NOT_ADDED = FITTINGS - {"rug", "curtain"}


class Borrowed(NamedTuple):
    room: Room
    source: Shape
    target: Shape
    warp: Warp
    kept: float


class Borrower:
    """The `usual` agent gets a room that has wishes or given objects, or that no library room's essentials fit."""

    def __init__(self, library: Library, usual: Player) -> None:
        self._usual, self._entries = usual, library.get(usual.rules.room_type, [])
        self.rules, self.task = usual.rules, usual.task

    @property
    def preparer(self) -> "Preparer":
        return self._usual.preparer

    def play(self, outlines: Sequence[Outline | Start], keys: Sequence[Key], record: bool = False) -> list[Episode]:
        found = [self.borrow(x, key) if isinstance(x, Outline) else None for x, key in zip(outlines, keys, strict=True)]
        others = [
            (x if isinstance(x, Start) else replace(x, borrowed=None), key)
            for x, key, own in zip(outlines, keys, found, strict=True)
            if not own
        ]
        played = iter(self._usual.play([each for each, _ in others], [key for _, key in others], record))
        return [
            Episode(each.room, "success", each.kept, 0, True, is_sample=True) if each else next(played)
            for each in found
        ]

    def _sources(self, target: Shape, named: Borrowing | None, rng: Random) -> list[Shape]:
        """A stitched room names its own source. The rooms with other numbers of portals are the last resort."""
        own: list[Entry] = [entry for entry in self._entries if named and entry.room.outline.id == named.library_room]
        best = retrieve(comparable(self._entries, target), target, _FEW)
        best.sort(key=lambda each: each[0] - _TEMPERATURE * rng.expovariate(1))
        found: dict[str, Shape] = {}
        for _, shape in (*retrieve(own, target, 1), *best, *retrieve(self._entries, target, _FEW)):
            found.setdefault(shape.room.outline.id, shape)
        return list(found.values())

    def borrow(self, outline: Outline, key: Key) -> Borrowed | None:
        if not self._entries or not (floor := Floor(outline)).is_walkable:
            return None
        target, rng, results = shape_of(Room(outline)), Random(str(key)), list[Borrowed]()
        for source in self._sources(target, outline.borrowed, rng):
            room = (moving := Deformation(source, target, outline, floor)).room()
            if has_essentials(room) and not check_room(room):
                left_out = tuple(
                    piece.category for index, piece in enumerate(moving.source) if index not in moving.places
                )
                room = Room(replace(outline, borrowed=Borrowing(source.room.outline.id, left_out)), room.pieces)
                results.append(
                    Borrowed(room, source, target, moving.warp, 1 - len(left_out) / max(len(moving.source), 1))
                )
                if results[-1].kept >= _ENOUGH or outline.borrowed or len(results) == _FEW - 1:
                    break
        best = max(results, key=lambda each: each.kept, default=None)
        return best and best._replace(room=fitted_out(best.room, rng.getrandbits(32), frozenset(), _NOT_ADDED, True))
