"""Quick proofs that a brief cannot be met. Without them the search would spend its whole budget on such a brief.

Where there is no proof, `most_in_the_way` finds what to blame.
"""

import math
from collections.abc import Callable, Sequence
from graphlib import CycleError, TopologicalSorter

from msgspec.structs import replace

from rlss_env._planning.brief import ARCHITECTURE, Brief, Edge, Node
from rlss_env._planning.search.items import RoomVocabulary
from rlss_env._scene import Opening, Outline, Room
from substructures._catalogs import Catalog

_MOST_TRIED, _HIGH_SILL = 3, 3.0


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
    if any(openings.get(node.name) == () for edge in brief.edges for node in edge.nodes):
        return True
    raised = len({edge.subject for edge in brief.edges if edge.kind == "on"})
    for count in brief.counts:
        # A piece that is placed for another wish counts too, so consider every category that has this name.
        namesakes = vocabulary.called(count.name)
        if not any(vocabulary.rests(each) or catalog.categories[each].role == "seat" for each in namesakes):
            least = min((x.size[0] * x.size[1] for each in namesakes for x in catalog.assets[each]), default=0.0)
            if (count.least - len(room.pieces) - raised) * least > room.outline.area:
                return True
    return False


def most_in_the_way(outline: Outline, is_solved: Callable[[Outline], bool]) -> str:
    """A clause on what kept a search from a layout. It is found by trying the room without each thing in turn."""
    trials = []
    for index, window in list(enumerate(outline.windows))[:_MOST_TRIED]:
        windows = (*outline.windows[:index], replace(window, sill=_HIGH_SILL), *outline.windows[index + 1 :])
        trials.append(
            (f"the {window.sill:g} m sill of the window at {_place(window)}", replace(outline, windows=windows))
        )
    for index, door in list(enumerate(outline.doors))[:_MOST_TRIED]:
        others = outline.doors[:index] + outline.doors[index + 1 :]
        if door.swing == "in":
            outward = replace(outline, doors=(*others, replace(door, swing="out")))
            trials.append((f"the inward swing of the door at {_place(door)}", outward))
        trials.append((f"the free floor before the door at {_place(door)}", replace(outline, doors=others)))
    if outline.open_edges:
        trials.append(("the lack of a wall along its open edges", replace(outline, open_edges=())))
    if culprit := next((name for name, changed in trials if is_solved(changed)), None):
        return f". Most in the way is {culprit}"
    longest = max(math.dist(*edge) for edge in outline.edges)
    return (
        f". No single door or window is to blame: it has {outline.area:.1f} m², and its longest wall is {longest:.2f} m"
    )


def _place(opening: Opening) -> str:
    return "({:.2f}, {:.2f})".format(*opening.at(opening.width / 2))
