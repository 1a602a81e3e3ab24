"""Constraints 2, 3 and 4: the space that doors, windows and pieces need."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from rlss_env._geometry import arms, footprint, rectangles, strip
from rlss_env._scene import LONGEST_LEAF, OPEN_EDGE_STRIP, SIGHT_HEIGHT, SIGHT_WIDTH, Door, Opening, Piece, Point
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import TOLERANCE, Layout, describe
from substructures._catalogs import Side

# A unit quarter circle: its centre, then points on its arc. For the longest leaf, the chords are 0.6 mm inside the arc.
_ANGLES = np.linspace(0, np.pi / 2, 25)
_QUARTER = np.vstack([(0, 0), np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])])
_ACCESS_STEP, _MOST_STEPS = 0.05, 12


def _within_frame(opening: Opening, layout: Layout) -> Opening:
    inset = min(layout.standard.frame, opening.width / 4)
    return Opening(opening.at(inset), opening.at(opening.width - inset)) if inset else opening


def check_entries(layout: Layout) -> Iterator[Finding]:
    zones: list[tuple[str, str, shapely.Polygon]] = []
    for name, entry in layout.entries:
        rule, line, depth = "open-edge", entry, OPEN_EDGE_STRIP
        if isinstance(entry, Door):
            rule, line, depth = "door", _within_frame(entry, layout), layout.standard.door_approach
        zones.append((rule, f"blocks the {name}", shapely.Polygon(strip(line, depth, inset=TOLERANCE))))
        if isinstance(entry, Door) and entry.swing == "in":
            zones += [(rule, f"is in the swing of the {name}", leaf) for leaf in leaves_of(entry)]
    for zone, index in layout.meetings([shape for _, _, shape in zones]):
        if layout.on_floor[index]:
            yield layout.fault(zones[zone][0], index, zones[zone][1])


def check_windows(layout: Layout) -> Iterator[Finding]:
    windows = layout.outline.windows
    depth, over_sill = layout.standard.window_depth, layout.standard.over_sill
    zones = rectangles([strip(_within_frame(window, layout), depth, inset=TOLERANCE) for window in windows])
    for zone, index in layout.meetings(zones):
        window, top = windows[zone], layout.tops[index]
        if top > window.sill + over_sill + TOLERANCE and not layout.categories[index].see_through:
            sill = f"the {window.sill:.2f} m sill of the {describe('window', window)}"
            yield layout.fault("window", index, f"rises to {top:.2f} m, above {sill}")


def _parts(side: Opening, access: float | None) -> list[Opening]:
    """The parts of a side of which one must be free: the whole, or any stretch as long as `access`."""
    if not access or side.width <= access:
        return [side]
    # An even number of steps includes the middle.
    steps = 2 * min(math.ceil((side.width - access) / (2 * _ACCESS_STEP)), _MOST_STEPS)
    starts = np.linspace(0.0, side.width - access, steps + 1).tolist()
    return [Opening(side.at(start), side.at(start + access)) for start in starts]


def clear_sides(layout: Layout) -> dict[int, list[Opening]]:
    """For each floor piece that has use sides, those whose zone is free. Each has its zone on its right."""
    sides = [
        (index, side, part)
        for index, category in enumerate(layout.categories)
        if layout.on_floor[index]
        for arm in arms(layout.pieces[index])
        for side in (_side(arm, name, category.head) for name in category.use)
        for part in _parts(side, category.access)
    ]
    zones = rectangles([strip(part, layout.categories[k].clearance, inset=TOLERANCE) for k, _, part in sides])
    free = shapely.covers(layout.floor, zones)
    for zone, other in layout.meetings(zones):
        owner, piece = sides[zone][0], layout.pieces[other]
        own_seat = (piece.parent, piece.relation, layout.categories[other].role) == (owner, "tucked", "seat")
        if layout.on_floor[other] and other != owner and not own_seat:
            free[zone] = False
    # A zone that is no deeper than its two tolerances shrinks to nothing, so it counts as free.
    free |= np.array([layout.categories[index].clearance <= 2 * TOLERANCE for index, *_ in sides], bool)
    clear: dict[int, list[Opening]] = {index: [] for index, *_ in sides}
    for (index, line, _), is_free in zip(sides, free, strict=True):
        if is_free and line not in clear[index]:
            clear[index].append(line)
    return clear


def check_use(layout: Layout, clear: dict[int, list[Opening]]) -> Iterator[Finding]:
    for index, sides in clear.items():
        if not sides:
            category = layout.categories[index]
            lack = f"lacks {category.clearance} m of free floor at its {' or '.join(category.use)}"
            yield layout.fault("use", index, lack)


def check_sight_lines(layout: Layout) -> Iterator[Finding]:
    for index, piece in enumerate(layout.pieces):
        if piece.relation != "facing" or piece.parent is None:
            continue
        ends, target = (piece.parent, index), layout.name(piece.parent)
        axis = Opening(_front_middle(layout.pieces[piece.parent]), _front_middle(piece))
        left = Opening(axis.at(0, -SIGHT_WIDTH / 2), axis.at(axis.width, -SIGHT_WIDTH / 2))
        corridor = shapely.Polygon(strip(left, SIGHT_WIDTH, inset=TOLERANCE))
        if not layout.floor.covers(corridor):
            yield layout.fault("sight", index, f"has a wall between it and the {target}")
        for _, other in layout.meetings([corridor]):
            exempt = any(other == end or layout.rests_on(other, end) for end in ends)
            if not exempt and layout.tops[other] > SIGHT_HEIGHT + TOLERANCE:
                yield layout.fault("sight", other, f"hides the {layout.name(index)} from the {target}")


def leaves_of(door: Door) -> list[shapely.Polygon]:
    """The quarter circle of each leaf, shrunk by the tolerance."""
    single = door.width <= LONGEST_LEAF
    length = door.width if single else min(door.width / 2, LONGEST_LEAF)
    dx, dz = door.direction
    hinges = {"start": (door.start, [(dx, dz), (dz, -dx)]), "end": (door.end, [(-dx, -dz), (dz, -dx)])}
    fan = np.maximum(_QUARTER * (length - TOLERANCE), TOLERANCE)
    used = [hinges[door.hinge]] if single else hinges.values()
    return [shapely.Polygon(fan @ np.array(axes) + hinge) for hinge, axes in used]


def _side(piece: Piece, side: Side, head: float) -> Opening:
    back_left, back_right, front_right, front_left = footprint(piece)
    if side == "back":
        return Opening(back_left, back_right)
    if side == "front":
        return Opening(front_right, front_left)
    if side == "right":
        return Opening(Opening(back_right, front_right).at(head), front_right)
    return Opening(front_left, Opening(back_left, front_left).at(head))


def _front_middle(piece: Piece) -> Point:
    return _side(piece, "front", 0.0).at(piece.size[0] / 2)
