"""Constraints 1 and 6: pieces are inside the room, apart from each other, and held up."""

from collections.abc import Iterator
from itertools import islice

import shapely

from rlss_env._geometry import plan_shapes, to_local
from rlss_env._scene import HIGHEST_FOOT, MAX_TUCK, has_tags, has_thor_model
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import TOLERANCE, Layout
from rlss_env._validation.natures import is_bulky, is_structure, may_hang
from rlss_env._validation.resting import is_at_a_wall, level_tops, tops_for

# How far ProcTHOR's own objects stray out of their room, and their children off their parent.
FOREIGN_OUTSIDE, FOREIGN_OVERHANG = 0.01, 0.05
# How far such an object may be above what holds it up, or sunk into the floor or the ceiling.
FOREIGN_HOVER, FOREIGN_SUNK = 0.3, 0.05
# Pieces that lie in one heap overlap in every pair. Reporting more overlaps than this would not help.
MOST_OVERLAPS = 1000


def check_containment(layout: Layout) -> Iterator[Finding]:
    for index, inside in enumerate(shapely.covers(layout.floor, layout.cores)):
        piece = layout.pieces[index]
        if not inside and index in layout.source.foreign:
            inside = layout.floor.covers(plan_shapes([piece], FOREIGN_OUTSIDE)[0])
        if not inside and (layout.supports[index] is None or is_bulky(piece)):
            yield layout.fault("outside", index, "is not wholly inside the room")
        if piece.elevation < -_slack(layout, index) and not layout.is_loose(index):
            yield layout.fault("below-floor", index, f"reaches {-piece.elevation:.3f} m below the floor")


def check_headroom(layout: Layout, ceiling: float) -> Iterator[Finding]:
    for index, top in enumerate(layout.tops):
        # Stairs and columns go on into the next storey.
        if top > ceiling + _slack(layout, index) and not (
            is_structure(layout.pieces[index]) or _will_fall(layout, index)
        ):
            yield layout.fault("ceiling", index, f"rises to {top:.3f} m, through the ceiling at {ceiling:.3f} m")


def _will_fall(layout: Layout, index: int) -> bool:
    """ProcTHOR puts some small objects high in the air, for the simulator to drop."""
    piece = layout.pieces[index]
    return index in layout.source.foreign and has_thor_model(piece) and has_tags(piece, "small")


def _slack(layout: Layout, index: int) -> float:
    return FOREIGN_SUNK if index in layout.source.foreign else TOLERANCE


def check_overlaps(layout: Layout) -> Iterator[Finding]:
    return islice(_overlaps(layout), MOST_OVERLAPS)


def _overlaps(layout: Layout) -> Iterator[Finding]:
    for later, earlier in layout.intersections():
        if not _boxes_collide(layout, later, earlier):
            continue
        seat, table = (earlier, later) if layout.categories[later].role == "table" else (later, earlier)
        if layout.categories[table].role != "table" or not layout.sits_at(seat, table):
            yield layout.fault("overlap", later, f"overlaps the {layout.name(earlier)}", earlier)
        elif (depth := _tuck_depth(layout, seat, table)) > MAX_TUCK * layout.pieces[seat].size[1] + TOLERANCE:
            excess = f"is {depth:.2f} m under its table, more than {MAX_TUCK:.0%} of its depth"
            yield layout.fault("overlap", seat, excess, table)


def check_supports(layout: Layout) -> Iterator[Finding]:
    for index, parent in enumerate(layout.supports):
        if parent is not None:
            if fault := (_off_parent if index in layout.source.foreign else _off_surface)(layout, index, parent):
                yield layout.fault("support", index, fault, parent)
        elif fault := _off_floor(layout, index):
            yield layout.fault("support", index, fault)


def _boxes_collide(layout: Layout, later: int, earlier: int) -> bool:
    """Whether two pieces collide, given that their boxes overlap."""
    pair = later, earlier
    if any(layout.flat[k] or layout.is_loose(k) for k in pair):
        return False
    for upper, lower in (pair, pair[::-1]):
        if _is_before_its_back(layout, upper, lower):
            return False
        if layout.rests_on(upper, lower):
            # The check of its surface finds a piece that is sunk into its support, unless it is foreign.
            is_sunk = layout.pieces[upper].elevation <= layout.pieces[lower].elevation + HIGHEST_FOOT
            return is_sunk and upper in layout.source.foreign
    return True


def _is_before_its_back(layout: Layout, thing: int, seat: int) -> bool:
    """Whether a thing lies on a table, over the part of a seat that is under that table."""
    table = layout.supports[thing]
    return table is not None and has_tags(layout.pieces[thing], "small") and layout.sits_at(seat, table)


def _tuck_depth(layout: Layout, seat: int, table: int) -> float:
    """How much of the seat, from front to back, is under the table."""
    under = shapely.get_coordinates(layout.footprints[seat].intersection(layout.footprints[table]))
    ahead = [to_local(layout.pieces[seat], point)[1] for point in under.tolist()]
    return max(ahead, default=0.0) - min(ahead, default=0.0)


def _off_surface(layout: Layout, index: int, parent: int) -> str | None:
    piece, support = layout.pieces[index], layout.pieces[parent]
    if not (tops := tops_for(piece, support)):
        return f"is on the {layout.name(parent)}, which has no known surface"
    if not (level := level_tops(piece, support)):
        return f"has its underside at {piece.elevation:.3f} m, but the surface under it is at {tops[0].height:.3f} m"
    if not any(top.covers(layout.cores[index]) for top in level):
        return f"overhangs the surface of the {layout.name(parent)}"
    return None


def _off_parent(layout: Layout, index: int, parent: int) -> str | None:
    """The fault of a child that RLSS did not place, if any. It need only be over its parent, and not far above."""
    piece = layout.pieces[index]
    if not shapely.dwithin(layout.footprints[index], layout.footprints[parent], FOREIGN_OVERHANG):
        return f"is not over its parent, the {layout.name(parent)}"
    if piece.elevation > layout.tops[parent] + FOREIGN_HOVER and not _will_fall(layout, index):
        return f"floats {piece.elevation - layout.tops[parent]:.2f} m above its parent, the {layout.name(parent)}"
    return None


def _off_floor(layout: Layout, index: int) -> str | None:
    piece = layout.pieces[index]
    if index in layout.source.foreign:
        if piece.elevation <= FOREIGN_HOVER or not is_bulky(piece) or _is_over_something(layout, index):
            return None
    elif abs(piece.elevation) <= TOLERANCE or piece.elevation < 0:
        return None
    if piece.elevation > HIGHEST_FOOT or layout.flat[index]:
        if may_hang(piece) and is_at_a_wall(piece, layout.floor):
            return None
        # A lamp hangs on a cord of any length, and a radiator stands off its wall on brackets or pipes.
        if has_tags(piece, "hung", "lamp") or (has_tags(piece, "heater") and piece.elevation <= FOREIGN_HOVER):
            return None
    return f"has its underside at {piece.elevation:.3f} m, on neither the floor, a support nor a wall"


def _is_over_something(layout: Layout, index: int) -> bool:
    underside = layout.pieces[index].elevation
    below = (k for _, k in layout.meetings([layout.footprints[index]]) if layout.pieces[k].elevation < underside)
    return any(underside <= layout.tops[k] + FOREIGN_HOVER for k in below)
