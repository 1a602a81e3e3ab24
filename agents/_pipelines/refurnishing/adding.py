"""Adding to a furnished house only what a brief asks for. Every other object stays as it is."""

from collections.abc import Iterator
from random import Random

from msgspec.structs import replace

from agents._pipelines.refurnishing.choosing import number_of
from agents._pipelines.refurnishing.work import Refurnishing, Work, out_of_reach
from agents._policies import as_player
from rlss_env._fitting_out import FITTINGS, fitted_out
from rlss_env._houses import likeliest_room
from rlss_env._planning import Brief, Count, Preparer, check_brief, check_objects, for_room
from rlss_env._scene import Piece, Room, with_contents
from substructures import InputError

# How often a room is tried for one wish, as the first place that is found may block a door.
_TRIES = 3


def add_furniture(work: Work, job: Refurnishing) -> None:
    """Record in `work.furnished` every room that has an agent, with the furniture that its wishes add."""
    agents = {index: job.agent_for(outline.room_type) for index, outline in work.outlines.items()}
    preparers = {index: as_player(agent).preparer for index, agent in agents.items() if agent}
    work.furnished = {index: Room(outline, work.kept[index].pieces) for index, outline in work.outlines.items()}
    if not preparers:
        return
    vocabularies = [each.planner.vocabulary for each in preparers.values()]
    areas = [outline.area for outline in work.outlines.values()]
    chosen = list(preparers)[likeliest_room(work.brief, vocabularies, areas)]
    for index, preparer in preparers.items():
        edges = work.brief.edges * (index == chosen or not job.is_home)
        _add(work, job, index, for_room(Brief(edges=edges, rooms=work.brief.rooms), work.outlines[index]), preparer)
    for count in work.brief.counts:
        for _ in range(count.least - sum(number_of(count.name, room) for room in _rooms(work))):
            if not any(_add(work, job, k, brief, preparers[k]) for k, brief in _places(work, count, preparers)):
                break


def _rooms(work: Work) -> tuple[Room, ...]:
    return with_contents(work.kept, {index: room.pieces for index, room in work.furnished.items()})


def _count_cut_off(work: Work, job: Refurnishing) -> int:
    return len(out_of_reach(work, job, {index: room.pieces for index, room in work.furnished.items()}))


def _places(work: Work, count: Count, preparers: dict[int, Preparer]) -> Iterator[tuple[int, Brief]]:
    """The rooms where one more such piece is most usual, each with the brief that asks for it there."""
    rng, held = Random(f"{work.key} {count}"), {k: number_of(count.name, work.furnished[k]) for k in preparers}
    odds = {k: each.planner.vocabulary.odds_of(count.name, frozenset()) for k, each in preparers.items()}
    merits = {k: (odds[k] / 10 ** held[k] * rng.uniform(0.5, 1), work.outlines[k].area) for k in preparers}
    for index in sorted(preparers, key=merits.__getitem__, reverse=True):
        if odds[index] or not any(odds.values()):
            yield index, Brief((Count(count.name, held[index] + 1),))


def _add(work: Work, job: Refurnishing, index: int, brief: Brief, preparer: Preparer) -> bool:
    """Add to one room the furniture that the brief lacks there, unless that cuts a room off. Say whether it did."""
    room, vocabulary = work.furnished[index], preparer.planner.vocabulary
    unmet = [wish for wish, is_met in check_brief(room, brief) if not is_met]
    wanted = frozenset(x for wish in unmet if isinstance(wish, Count) for x in vocabulary.supplied(wish.name))
    furniture = replace(preparer.furniture_of(brief), exclusions=())
    if not wanted and set(unmet).isdisjoint(furniture.wishes):
        return False
    try:
        check_objects(room, preparer.task.book.catalog)
    except InputError as error:
        work.notes.append(f"{error} Nothing is added there.")
        return False
    cut_off = _count_cut_off(work, job)
    for attempt in range(_TRIES):
        key = (*work.key, index, len(room.pieces), attempt)
        changed = Room(room.outline, room.pieces + _planned(room, furniture, preparer, key))
        if wanted:
            changed = fitted_out(changed, sum(key), wanted, (FITTINGS | {"tv"}) - wanted, True)
        work.furnished[index] = changed
        if changed != room and _count_cut_off(work, job) <= cut_off:
            return True
    work.furnished[index] = room
    return False


def _planned(room: Room, brief: Brief, preparer: Preparer, key: tuple[int, ...]) -> tuple[Piece, ...]:
    """The new pieces, with parents among the room's own pieces and themselves."""
    given = preparer.adopt(room)
    start = preparer.planner.start(given, brief, key, hurry=not brief.edges, only_wishes=True) if brief.wishes else None
    # Adopting may reorder the pieces, and add stand-ins after them.
    own = {(piece.center, piece.elevation): index for index, piece in enumerate(room.pieces)}
    moved = {index: own.get((piece.center, piece.elevation)) for index, piece in enumerate(given.pieces)}
    new: list[Piece] = []
    for piece in start.room.pieces[len(given.pieces) :] if start else ():
        parent = None if piece.parent is None else moved[piece.parent]
        moved[len(moved)] = len(room.pieces) + len(new)
        new.append(replace(piece, parent=parent, relation=None if parent is None else piece.relation))
    return tuple(new)
