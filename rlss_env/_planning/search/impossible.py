"""Quick proofs that a brief cannot be met. Without them the search would spend its whole budget on such a brief."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from rlss_env._planning.brief import ARCHITECTURE, Brief, Edge, Node
from rlss_env._planning.search.items import RoomVocabulary
from rlss_env._scene import Room
from substructures._catalogs import Catalog


def contradict_each_other(edges: Sequence[Edge]) -> bool:
    """Whether the edges give one pair two distances or two sides, or make pieces rest on each other in a cycle."""
    values: dict[object, object] = {}
    supports: TopologicalSorter[Node] = TopologicalSorter()
    for edge in edges:
        pair = edge.subject, edge.target
        if edge.kind == "on":
            supports.add(*pair)
        if edge.target.name in ARCHITECTURE:
            measures: dict[object, object] = {(*pair, edge.side): edge.distance}
        else:
            measures = {frozenset(pair): edge.distance, pair: edge.side}
        if any(value and values.setdefault(measure, value) != value for measure, value in measures.items()):
            return True
    try:
        supports.prepare()
    except CycleError:
        return True
    return False


def contradiction_in(edges: Sequence[Edge]) -> list[Edge]:
    """Reduce contradictory edges to a minimal set that is still contradictory."""
    kept = list(edges)
    for edge in edges:
        rest = [other for other in kept if other != edge]
        kept = rest if contradict_each_other(rest) else kept
    return kept


def exceeds_room(room: Room, brief: Brief, vocabulary: RoomVocabulary, catalog: Catalog) -> bool:
    """Whether the brief names a door or window that the room lacks, or more of one thing than its floor can hold."""
    openings = {"door": room.outline.doors, "window": room.outline.windows}
    if any(openings.get(edge.target.name) == () for edge in brief.edges):
        return True
    raised = len({edge.subject for edge in brief.edges if edge.kind == "on"})
    for count in brief.counts:
        # A piece that is placed for another wish counts too, so consider every category that has this name.
        namesakes = [each for each in catalog.categories if vocabulary.goes_by(each, count.name)]
        if not any(vocabulary.rests(each) or catalog.categories[each].role == "seat" for each in namesakes):
            least = min((x.size[0] * x.size[1] for each in namesakes for x in catalog.assets[each]), default=0.0)
            if (count.least - len(room.pieces) - raised) * least > room.outline.area:
                return True
    return False
