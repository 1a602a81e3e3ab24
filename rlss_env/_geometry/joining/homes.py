"""Joining rooms into one home, and finding what is wrong with it."""

from collections.abc import Iterator, Sequence

import shapely

from rlss_env._geometry.joining.openings import with_matched_openings
from rlss_env._geometry.joining.swings import with_agreed_swings
from rlss_env._geometry.outlines.polygon import floor_of
from rlss_env._geometry.stairs import Staircase
from rlss_env._scene import Door, DrawnOpening, FloorPlan, Outline, Piece, Portal, ground_level, levels_of
from substructures._catalogs import ranked_rooms, room_is

# Rooms that were traced may overlap by a strip this wide.
_OVERLAP = 0.05
_USUAL_WIDTH = (0.7, 1.35)
_MOST_NAMED = 12


def joined(
    outlines: Sequence[Outline], drawn: Sequence[Sequence[DrawnOpening]], stairs: Sequence[Sequence[Piece]] = ()
) -> FloorPlan:
    """One plan in which both rooms list each opening between them. `with_agreed_swings` explains the arguments."""
    return FloorPlan(tuple(with_agreed_swings(with_matched_openings(outlines), drawn, stairs)))


def parts_of(plan: FloorPlan, stairs: Sequence[Staircase] = ()) -> list[list[int]]:
    """The groups of rooms that doors, open edges and these stairs connect, largest first."""
    group = list(range(len(plan.outlines)))
    for room, behind in (*((x.room, x.behind) for x in plan.portals), *((x.lower, x.upper) for x in stairs)):
        if behind is not None:
            old, new = group[behind], group[room]
            group = [new if each == old else each for each in group]
    parts = [[room for room, each in enumerate(group) if each == name] for name in dict.fromkeys(group)]
    return sorted(parts, key=lambda part: -shapely.area([floor_of(plan.outlines[room]) for room in part]).sum())


def front_door(plan: FloorPlan) -> Portal | None:
    """The likeliest way in: a door to the outside, of a usual width, in a hallway. It is on the ground floor."""
    ground = ground_level(plan.outlines)
    main = next(part for part in parts_of(plan) if plan.outlines[part[0]].level == ground)

    def unlikeliness(portal: Portal) -> tuple[bool, int, float]:
        kind, width = plan.outlines[portal.room].room_type, portal.opening.width
        rank = (*ranked_rooms("entrance"), kind).index(kind)
        return rank > 0 and not _USUAL_WIDTH[0] <= width <= _USUAL_WIDTH[1], rank, abs(width - 1.0)

    outer = (x for x in plan.portals if x.behind is None and isinstance(x.opening, Door) and x.room in main)
    return min(
        (x for x in outer if not room_is(plan.outlines[x.room].room_type, "outdoors")), key=unlikeliness, default=None
    )


def faults_of(plan: FloorPlan, stairs: Sequence[Staircase] = ()) -> Iterator[str]:
    """A sentence for each pair of rooms that overlap, and for each group that no door joins to the rest."""
    ids, floors = [repr(outline.id) for outline in plan.outlines], [floor_of(outline) for outline in plan.outlines]
    cores = shapely.buffer(floors, -_OVERLAP / 2)
    meeting = shapely.STRtree(cores).query(cores, predicate="intersects").T.tolist()
    pairs = sorted((a, b) for a, b in meeting if a < b and plan.outlines[a].level == plan.outlines[b].level)
    for one, other in pairs[:_MOST_NAMED]:
        area = floors[one].intersection(floors[other]).area
        is_stacked = area > min(floors[one].area, floors[other].area) / 2
        remedy = " If one is a storey higher, give it a `level`." * is_stacked
        yield f"The rooms {ids[one]} and {ids[other]} overlap, by {area:.2f} m².{remedy}"
    if len(pairs) > _MOST_NAMED:
        yield f"So do {len(pairs) - _MOST_NAMED:,} more pairs of rooms. Are they all in the same coordinates?"
    way = "door or staircase" if levels_of(plan.outlines)[1:] else "door"
    for part in parts_of(plan, stairs)[1:]:
        yield f"No {way} leads from the rest of the home to {', '.join(ids[room] for room in part)}."
