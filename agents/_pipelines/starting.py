"""The start of the episodes in a room that has given pieces. It completes what is there, and doubles nothing."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, pairwise, product

import shapely
from msgspec.structs import replace

from rlss_env._fitting_out import RUNS, Completion, completion_of, fitted_kitchen, free_floor, placeholder_for
from rlss_env._geometry import floor_of, footprint
from rlss_env._kernel import Start
from rlss_env._mdp import Key
from rlss_env._planning import Brief, Count, Distance, Edge, Node, Preparer
from rlss_env._scene import Piece, Room, has_tags
from substructures._catalogs import Record
from substructures._rules import MAX_PIECES

# How many kinds of unit are tried as the neighbour of a piece that a kitchen lacks.
_NEIGHBOURS = 2
_DISTANCES: tuple[Distance, ...] = ("adjacent", "proximal")
# The widest gap behind a piece that stands against a wall.
_AT_WALL = 0.12
# The kernel's records that placeholders leave for new furniture.
_SPARE_RECORDS = 10


def start_in(
    preparer: Preparer, room: Room, brief: Brief, key: Key, hurry: bool, is_open: bool = False, own: Sequence[str] = ()
) -> Start | None:
    """As `start_around`, for a room that may be empty."""
    if room.pieces:
        return start_around(preparer, room, brief, key, hurry, is_open, own)
    if is_open:
        return preparer.open_start(preparer.adopt(room), brief, key, own)
    return preparer.start(room, brief, key, hurry)


def start_around(
    preparer: Preparer, room: Room, brief: Brief, key: Key, hurry: bool, is_open: bool = False, own: Sequence[str] = ()
) -> Start | None:
    """A start that meets the brief, or None if the planner finds none. It may hold placeholders.

    If it `is_open`, the planner places no more than it must, and the agent of Design the rest. That includes
    the user's unplaced pieces, whose categories are in `own`.
    """
    room, vocabulary = _adopted(room, preparer), preparer.planner.vocabulary
    known = {name: vocabulary.record(name) for name, assets in preparer.task.book.catalog.assets.items() if assets}
    run = RUNS[0] if preparer.task.book.catalog.fits_out else next(iter(_base_units(known)), RUNS[0])
    wanted = vocabulary.wanted(brief)
    completion = completion_of(room, known, run, vocabulary.excluded(brief), wanted)
    room = Room(room.outline, room.pieces + completion.insets)
    missing = (*completion.missing, *_plumbing_to_add(room, preparer, completion))
    completion = completion._replace(missing=tuple(name for name in missing if name not in own))
    plans = list(_plans(brief, completion))
    for number, (added, wishes) in enumerate(plans, 1):
        marks = [*_essentials_there(room, preparer, completion, (*added, *own)), *free_floor(room)]
        marked = Room(room.outline, (*room.pieces, *marks[: max(MAX_PIECES - _SPARE_RECORDS - len(room.pieces), 0)]))
        # A kitchen has many plans, so each but the last gets only a short search.
        is_short = hurry or (bool(completion.neighbours) and number < len(plans))
        start = preparer.open_start(marked, wishes, key, own) if is_open and not added else None
        start = start or preparer.start_in(marked, wishes, key, is_short)
        if start and (wishes.edges == brief.edges or _are_at_walls(start.room, len(marked.pieces), added)):
            return start._replace(excluded=start.excluded | (completion.excluded - wanted))
    return None


def _are_at_walls(room: Room, first: int, added: Sequence[str]) -> bool:
    """To meet a relation, the planner may stand a fridge in the open. The new pieces begin at index `first`."""
    walls, new = floor_of(room.outline).boundary, (piece for piece in room.pieces[first:] if piece.category in added)
    return all(shapely.dwithin(walls, shapely.points(footprint(piece)[:2]), _AT_WALL).all() for piece in new)


def _base_units(known: dict[str, Record]) -> Iterator[str]:
    return (name for name, each in known.items() if each.has("worktop", "storage"))


def _adopted(room: Room, preparer: Preparer) -> Room:
    """A bare counter is taken for a run, to be divided into units. One in a kitchen with a sink or a stove is not."""
    is_equipped = any(has_tags(piece, "basin") or has_tags(piece, "cooking") for piece in room.pieces)
    units = {_place(room.pieces[k]): room.pieces[k].fixed for k in fitted_kitchen(room) if is_equipped}
    pieces = tuple(replace(x, fixed=True) if _place(x) in units else x for x in room.pieces)
    adopted = preparer.adopt(Room(room.outline, pieces))
    return Room(adopted.outline, tuple(replace(x, fixed=units.get(_place(x), x.fixed)) for x in adopted.pieces))


def _place(piece: Piece) -> object:
    return piece.center, piece.yaw, piece.elevation


def _lacking_groups(room: Room, preparer: Preparer, added: Sequence[str] = ()) -> Iterator[list[str]]:
    """The groups of important objects that the room has none of, by the categories that the agent can place."""
    held = {piece.category for piece in room.pieces}.union(added)
    for group in filter(held.isdisjoint, preparer.task.in_force.important):
        if names := [name for name in group if name in preparer.planner.vocabulary.own]:
            yield names


def _plumbing_to_add(room: Room, preparer: Preparer, completion: Completion) -> Iterator[str]:
    """A bathroom with fixed plumbing may have no place for the rest, as a shower room has none for a toilet."""
    vocabulary = preparer.planner.vocabulary
    if any(piece.fixed and has_tags(piece, "plumbing") for piece in room.pieces):
        for name, *_ in _lacking_groups(room, preparer):
            if vocabulary.record(name).has("plumbing") and not (name in completion.excluded or vocabulary.rests(name)):
                yield name


def _plans(brief: Brief, completion: Completion) -> Iterator[tuple[Sequence[str], Brief]]:
    """The missing pieces to add, each time with the brief that asks for them, from the best plan to the barest.

    They should adjoin the kitchen, or be near it, or else stand anywhere. What fits nowhere is given up.
    """
    missing, units, asked = (
        completion.missing,
        completion.neighbours[:_NEIGHBOURS],
        {count.name for count in brief.counts},
    )
    for added in dict.fromkeys([missing, *((name,) for name in missing), ()]):
        counted = replace(brief, counts=brief.counts + tuple(Count(name) for name in added if name not in asked))
        nodes = list(map(Node, added))
        backs = tuple(Edge(node, "at", Node("wall"), "adjacent", "back") for node in nodes)
        # Each stands at the one before it, so a fridge is at the end of a new run.
        for distances, name in product(combinations_with_replacement(_DISTANCES, len(added)), units if added else ()):
            pairs = zip(pairwise([Node(name), *nodes]), distances, strict=True)
            row = tuple(Edge(node, "at", before, distance) for (before, node), distance in pairs)
            yield added, replace(counted, edges=brief.edges + row + backs)
        yield added, counted


def _essentials_there(room: Room, preparer: Preparer, completion: Completion, added: Sequence[str]) -> list[Piece]:
    """A placeholder for each important object that is there under another name, or that the room does without."""
    groups = list(_lacking_groups(room, preparer, added))
    names = [group[0] for group in groups if not completion.excluded.union(completion.missing).isdisjoint(group)]
    # A tap cannot be put on the placeholder of a basin.
    names += [group[0] for group in groups if names and preparer.planner.vocabulary.rests(group[0])]
    host = next((piece for piece in room.pieces if piece.category in completion.neighbours), room.pieces[0])
    return [placeholder_for(name, host) for name in names]
