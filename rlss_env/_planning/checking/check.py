"""Checking a room against each wish of a brief."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product

import numpy as np

from rlss_env._home import House
from rlss_env._planning.brief import ARCHITECTURE, Brief, Edge, Node, Wish, for_room
from rlss_env._planning.checking.matching import Pair, best_assignment
from rlss_env._planning.checking.measurements import Measurements, Target
from rlss_env._planning.language.vocabulary import Categories, is_meant_by, with_built_in
from rlss_env._scene import Piece, Room, type_of
from substructures._catalogs import is_real, names_of, real_categories
from substructures._files import canonical


def check_brief(room: Room | House, brief: Brief, *, categories: Categories | None = None) -> list[tuple[Wish, bool]]:
    """Check which wishes of a brief a furnished room or house meets.

    The room is measured from its geometry alone, by code that the planner does not use. Where several pieces have the
    same name, one assignment of pieces to names serves all the relations: the one that meets the most. The search for
    it is bounded, so it may report a relation as unmet that another assignment would meet, but never the reverse.

    Args:
        room: The furnished room, or a `House`. There counts are over all rooms, and a relation is met if one room has
            it. The wishes for single rooms come last, once for each room that they name.
        brief: The brief. Its density and room type are not checked. Its `rooms` count if they name this one.
        categories: A user's own categories by name, which add to the built-in ones. A rule book that was loaded with a
            user's catalog has them as `catalog`.

    Returns:
        A pair for each of `brief.wishes`, in order: the wish, and whether it is met. `str(wish)` gives it in words.
    """
    if isinstance(room, House):
        return _in_house(room, brief, categories)
    brief, named = for_room(brief, room.outline), dict[str, list[int]]()
    if not brief.wishes:
        return []
    known = with_built_in(categories)
    for index, piece in enumerate(room.pieces):
        for name in _names(piece, known):
            named.setdefault(name, []).append(index)
    present = set(named)
    named = {name: [k for k in each if is_meant_by(name, room.pieces[k].category)] for name, each in named.items()}
    verdicts = [
        *(len(named.get(count.name, ())) >= count.least for count in brief.counts),
        *(exclusion.name not in present for exclusion in brief.exclusions),
        *(_edges_met(Measurements(room), brief.edges, named) if brief.edges else ()),
    ]
    return list(zip(brief.wishes, verdicts, strict=True))


def _in_house(house: House, brief: Brief, categories: Categories | None) -> list[tuple[Wish, bool]]:
    check = partial(check_brief, categories=categories)
    everything = Room(house.rooms[0].outline, tuple(piece for room in house.rooms for piece in room.pieces))
    best = max((check(room, Brief(edges=brief.edges)) for room in house.rooms), key=lambda x: sum(met for _, met in x))
    sections = [pair for room in house.rooms for pair in check(room, Brief(rooms=brief.rooms))]
    return [*check(everything, Brief(brief.counts, brief.exclusions)), *best, *sections]


def _names(piece: Piece, categories: Categories) -> set[str]:
    kind, known = type_of(piece), real_categories() if is_real(piece.asset_id) else categories
    return names_of(piece.category, known) | ({canonical(kind)} if kind else set())


def _edges_met(measured: Measurements, edges: Sequence[Edge], named: Mapping[str, list[int]]) -> list[bool]:
    pieces = _assignment(measured, edges, named)

    def is_met(edge: Edge) -> bool:
        subject = pieces.get(edge.subject)
        target, *other = (node.name if _is_architecture(node) else pieces.get(node) for node in edge.nodes[1:])
        return subject is not None and target is not None and measured.meets(edge, subject, target, *other)

    return [is_met(edge) for edge in edges]


def _is_architecture(node: Node) -> bool:
    return node.name in ARCHITECTURE


def _assignment(measured: Measurements, edges: Sequence[Edge], named: Mapping[str, list[int]]) -> dict[Node, int]:
    """Assign a different piece to each node, missing as few edges as possible. A node may be left without one."""
    ends = [edge.subject for edge in edges] + [x for edge in edges for x in edge.nodes[1:] if not _is_architecture(x)]
    rows = {node: row for row, node in enumerate(dict.fromkeys(ends))}
    nothing = len(measured.pieces)
    costs = np.full((len(rows), nothing + 1), np.inf)
    for node, row in rows.items():
        costs[row, [*named.get(node.name, ()), nothing]] = 0
    pairs = []

    def choices(node: Node | None) -> Sequence[Target | None]:
        return [None] if node is None else [node.name] if _is_architecture(node) else named.get(node.name, ())

    # `between` counts once for each of its targets, as met if any piece will do for the other.
    halves = [(x, x.target, x.other) for x in edges] + [(x, x.other, x.target) for x in edges if x.other]
    for edge, target, other in halves:
        misses = np.ones((nothing + 1, nothing + 1), np.int8)
        for k, end in product(named.get(edge.subject.name, []), choices(target)):
            if end is not None and any(measured.meets(edge, k, end, third) for third in choices(other)):
                misses[k, slice(None) if isinstance(end, str) else end] = 0
        if _is_architecture(target):
            costs[rows[edge.subject]] += misses[:, 0]
        else:
            pairs.append(Pair(rows[edge.subject], rows[target], misses))
    return {node: k for node, k in zip(rows, best_assignment(costs, pairs), strict=True) if k != nothing}
