"""What is in a piece: it is inside, on a shelf or a rail, and apart from the other things there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import shapely

from rlss_env._geometry import footprint, plan_shapes, to_local
from rlss_env._scene import RAIL, Piece, Room, bay_around, bays_of, has_tags, has_thor_model
from rlss_env._validation.findings import Finding
from rlss_env._validation.layout import Source, name_of
from rlss_env._validation.resting import TOLERANCE
from rlss_env._validation.solids import MOST_OVERLAPS


def check_contents(room: Room, source: Source, indices: Sequence[int]) -> Iterator[Finding]:
    """`indices` are those of the pieces that are in another, or on such a piece."""
    pieces, held = room.pieces, defaultdict[int, list[int]](list)
    for index in indices:
        holder = pieces[index]
        while holder.relation != "in":
            holder = pieces[holder.parent or 0]
        held[holder.parent or 0].append(index)
    for parent, inside in held.items():
        for index, predicate, other in islice(_faults(pieces, parent, inside), MOST_OVERLAPS):
            ids = tuple(name for k in (index, other) if (name := pieces[k].id) is not None)
            rule, message = "overlap" if other != parent else "support", f"The {name_of(pieces[index])} {predicate}."
            yield Finding("error", "geometry", rule, source.pieces[index], message, ids, room.outline.id)


def _box_in(holder: Piece, piece: Piece) -> list[tuple[float, float]]:
    xs, ys = zip(*(to_local(holder, corner) for corner in footprint(piece)), strict=True)
    low = piece.elevation - holder.elevation
    return [(min(xs), max(xs)), (min(ys), max(ys)), (low, low + piece.size[2])]


def _faults(pieces: Sequence[Piece], parent: int, inside: list[int]) -> Iterator[tuple[int, str, int]]:
    holder, boxes = pieces[parent], np.array([_box_in(pieces[parent], pieces[k]) for k in inside])
    is_known = bool(bays_of(holder)) and not has_thor_model(holder)
    for number, (index, box) in enumerate(zip(inside, boxes.tolist(), strict=True)):
        shared = np.minimum(boxes[..., 1], boxes[number, :, 1]) - np.maximum(boxes[..., 0], boxes[number, :, 0])
        is_over = (shared[:, :2] > TOLERANCE).all(1)
        is_over[number] = False
        is_piled = bool((is_over & (np.abs(boxes[:, 2, 1] - box[2][0]) <= TOLERANCE)).any())
        if fault := _off_its_shelf(holder, box, is_piled) if is_known else _outside(holder, box):
            yield index, fault, parent
        for other in np.flatnonzero(is_over[:number] & (shared[:number, 2] > TOLERANCE)).tolist() if is_known else ():
            is_nested = pieces[index].parent == inside[other]
            if not is_nested and shapely.intersects(*plan_shapes([pieces[index], pieces[inside[other]]], TOLERANCE)):
                yield index, f"overlaps the {name_of(pieces[inside[other]])}", inside[other]


def _outside(holder: Piece, box: list[list[float]]) -> str | None:
    """Something small, such as a vase or a bowl, may hold what is taller than itself."""
    (width, depth, height), (xs, ys, (low, high)) = holder.size, box
    is_within = abs(xs[0] + xs[1]) <= width and abs(ys[0] + ys[1]) <= depth and -TOLERANCE <= low < height
    if is_within and (high <= height + TOLERANCE or has_tags(holder, "small") or has_tags(holder, "waste")):
        return None
    return f"is not inside the {name_of(holder)}"


def _off_its_shelf(holder: Piece, box: list[list[float]], is_piled: bool) -> str | None:
    x, y, z = ((low + high) / 2 for low, high in box)
    bay, (low, high) = bay_around(holder, (x, y, z)), box[2]
    if bay and all(a - TOLERANCE <= c and d <= b + TOLERANCE for (a, b), (c, d) in zip(bay[1:4], box, strict=True)):
        if is_piled or low <= bay.zs[0] + TOLERANCE or (bay.kind == "rail" and high >= bay.zs[1] - RAIL):
            return None
        return f"floats in the {name_of(holder)}: the shelf under it is at {holder.elevation + bay.zs[0]:.3f} m"
    if outside := _outside(holder, box):
        return outside
    heights = ", ".join(dict.fromkeys(f"{holder.elevation + x.zs[0]:.3f}" for x in bays_of(holder)))
    return f"does not fit on one shelf or in one drawer of the {name_of(holder)}. Those are at {heights} m"
