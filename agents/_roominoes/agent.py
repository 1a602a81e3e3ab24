"""The agent that furnishes a room with the layout of a library room."""

from collections.abc import Sequence
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from msgspec.structs import replace

from agents._policies import Player
from agents._roominoes.deforming import Deformation
from agents._roominoes.floor import Floor
from agents._roominoes.groups import runs_in
from agents._roominoes.library import Entry, Library, Shape, has_essentials, shape_of
from agents._roominoes.retrieval import comparable, retrieve
from agents._roominoes.warping import Warp
from rlss_env._fitting_out import FITTINGS, RUNS, fitted_out
from rlss_env._kernel import Start
from rlss_env._mdp import Episode, Key
from rlss_env._planning import MOST_GIVEN
from rlss_env._scene import Borrowing, Outline, Room
from rlss_env._validation import check_room

if TYPE_CHECKING:
    from rlss_env._planning import Preparer

# The seed chooses among the best few, each the likelier the lower its cost.
_FEW, _TEMPERATURE = 4, 0.05
# The next room is tried if one keeps less than this share of its pieces. Each tear in a kitchen run counts as a loss.
_ENOUGH, _TEAR = 0.85, 0.2
# How many results to choose among: if pieces are lost, and if all so far have a tear.
_TRIES, _TRIES_IF_TORN = 3, 8
# The usual agent adds to a room that is this many times as large as the one whose layout it has.
_ROOMY = 1.3
_NOT_ADDED = FITTINGS - {"rug", "curtain"}


class Borrowed(NamedTuple):
    room: Room
    source: Shape
    target: Shape
    warp: Warp
    kept: float
    tears: int

    @property
    def worth(self) -> float:
        return self.kept - _TEAR * self.tears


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
            Episode(self._filled(each, key), "success", each.kept, 0, True, is_sample=True) if each else next(played)
            for each, key in zip(found, keys, strict=True)
        ]

    def _filled(self, borrowed: Borrowed, key: Key) -> Room:
        """A small room's layout would leave a large one bare, so the usual agent adds what kinds of piece it lacks."""
        room, held = borrowed.room, {piece.category for piece in borrowed.room.pieces}
        if borrowed.target.area < _ROOMY * borrowed.source.area or len(room.pieces) > MOST_GIVEN:
            return room
        alike = (group for group in self.task.in_force.important if not held.isdisjoint(group))
        start = Start(self.preparer.adopt(room), frozenset(held.union(RUNS, FITTINGS, *alike)))
        [episode] = self._usual.play([start], [key])
        return room if check_room(filled := Room(room.outline, episode.room.pieces)) else filled

    def _sources(self, target: Shape, named: Borrowing | None, rng: Random) -> list[Shape]:
        """A stitched room names its own source. The rooms with other numbers of portals are the last resort."""
        own: list[Entry] = [entry for entry in self._entries if named and entry.room.outline.id == named.library_room]
        best = retrieve(comparable(self._entries, target), target, _FEW)
        best.sort(key=lambda each: each[0] - _TEMPERATURE * rng.expovariate(1))
        found: dict[str, Shape] = {}
        for _, shape in (*retrieve(own, target, 1), *best, *retrieve(self._entries, target, _TRIES_IF_TORN)):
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
                kept = 1 - len(left_out) / max(len(moving.source), 1)
                tears = max(runs_in(room.pieces) - runs_in(moving.source), 0)
                results.append(Borrowed(room, source, target, moving.warp, kept, tears))
                tries = _TRIES_IF_TORN if all(each.tears for each in results) else 1 if outline.borrowed else _TRIES
                if results[-1].worth >= _ENOUGH or len(results) >= tries:
                    break
        best = max(results, key=lambda each: each.worth, default=None)
        return best and best._replace(room=fitted_out(best.room, rng.getrandbits(32), frozenset(), _NOT_ADDED, True))
