"""A brief for a whole house: its counts hold over all rooms together, and its exclusions in each."""

from collections import Counter
from collections.abc import Sequence
from random import Random

from msgspec.structs import replace

from rlss_env._houses.dressing.surfaces.required import add_small_objects, without
from rlss_env._planning import Brief, Count, Exclusion, Preparer, RoomVocabulary, Wish, as_exported, check_brief
from rlss_env._scene import Piece, Room
from substructures._catalogs import Split
from substructures._files import canonical


def _is_furniture(count: Count, rooms: Sequence[RoomVocabulary]) -> bool:
    return any(room.is_category(count.name) for room in rooms)


def impossible_in(brief: Brief, rooms: Sequence[RoomVocabulary]) -> list[Wish]:
    """The wishes that no house with rooms of these types can meet."""
    homeless = [
        count
        for count in brief.counts
        if _is_furniture(count, rooms) and not any(room.odds_of(count.name, room.excluded(brief)) for room in rooms)
    ]
    starves = any(room.excluded(brief).issuperset(group) for room in rooms for group in room.rules.important)
    return [*homeless, *(brief.exclusions if starves or homeless else ())]


def share_out(brief: Brief, rooms: Sequence[RoomVocabulary], areas: Sequence[float], rng: Random) -> list[Brief]:
    """A brief for each room. Each required piece goes to a room that is large and usually has one."""
    shares: list[Counter[str]] = [Counter() for _ in rooms]
    for count in brief.counts:
        odds = [room.odds_of(count.name, room.excluded(brief)) * area for room, area in zip(rooms, areas, strict=True)]
        for _ in range(count.least if any(odds) else 0):
            [index] = rng.choices(range(len(rooms)), odds)
            shares[index][count.name] += 1
            odds[index] /= 10
    return [replace(brief, counts=tuple(Count(*each) for each in share.items())) for share in shares]


def _unmet(room: Room, brief: Brief) -> list[Wish]:
    return [wish for wish, is_met in check_brief(room, brief) if not is_met]


def _goes_by(piece: Piece, room: Room, exclusions: tuple[Exclusion, ...]) -> bool:
    return bool(_unmet(Room(room.outline, (piece,)), Brief(exclusions=exclusions)))


def _cleared(room: Room, exclusions: tuple[Exclusion, ...]) -> Room:
    if not _unmet(room, Brief(exclusions=exclusions)):
        return room
    return without(room, lambda piece: _goes_by(piece, room, exclusions))


def kept_pieces(room: Room, names: Sequence[str] | None) -> Room:
    """With the pieces that go by one of the names, or for None with all. What rests on them stays too."""
    if names is None:
        return room
    named = tuple(Exclusion(canonical(name)) for name in names)
    return without(room, lambda piece: piece.relation != "on" and not (named and _goes_by(piece, room, named)))


def settle_brief(
    rooms: tuple[Room, ...], brief: Brief, rng: Random, split: Split | None, others: Sequence[Room] = ()
) -> tuple[tuple[Room, ...], list[Wish]]:
    """After the small objects: take out what is excluded, add what is missing, and name what is still unmet.

    `others` are rooms of the house that count, and do not change.
    """
    rooms = add_small_objects(tuple(_cleared(room, brief.exclusions) for room in rooms), brief.counts, rng, split)
    house = [*rooms, *others]
    everything = Room(house[0].outline, tuple(piece for room in house for piece in room.pieces))
    return rooms, _unmet(everything, Brief(brief.counts, brief.exclusions))


def finish_room(preparer: Preparer, room: Room, brief: Brief, key: tuple[int, ...]) -> tuple[Room, list[Wish]]:
    """The room with the small objects that were asked for, and the wishes that the check finds unmet."""
    catalog, split = preparer.task.book.catalog, preparer.task.split
    [room] = add_small_objects((as_exported(room, catalog),), preparer.small(brief), Random(str(key)), split)
    return room, [wish for wish, is_met in check_brief(room, brief, categories=catalog.categories) if not is_met]
