"""The furniture and the stairs of a drawing."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from rlss_env._formats.plans.dxf.document import Block, Role, Stroke
from rlss_env._formats.plans.dxf.marks import LEAVES, THICKEST, point_of, runs_of
from rlss_env._formats.plans.names import OTHER, category_named
from rlss_env._formats.plans.storey import MOST_PIECES, check_count, listing
from rlss_env._geometry import STAIRS, polygons_in
from rlss_env._scene import USUAL_CEILING, Piece
from substructures._catalogs import record

# A larger block is a part of the plan, and no single thing.
_LARGEST, _USUAL_HEIGHT, _SMALLEST_STAIRS = 4.5, 0.8, 0.8


def take_pieces(strokes: Sequence[Stroke], notes: list[str]) -> tuple[list[Piece], list[Stroke]]:
    """The blocks that are named as furniture, and the other lines. Another block is judged by its look."""
    held, pieces, unknown = defaultdict[Block, list[np.ndarray]](list), list[Piece](), list[str]()
    for stroke in strokes:
        for holder in stroke.blocks:
            held[holder].append(stroke.points)
    points = {block: np.vstack(lines) for block, lines in held.items()}
    roles: dict[Block, Role] = {}
    things = {block for block, each in points.items() if np.ptp(each, axis=0).max() < _LARGEST}
    rest = []
    for stroke in strokes:
        block = next((x for x in stroke.blocks if x in things), None) if stroke.role in ("", "furniture") else None
        if block and block not in roles:
            piece = _box(points[block], block.turn, block.name)
            is_loose = not stroke.role and piece.category == OTHER
            roles[block] = _by_look(held[block], piece) if is_loose else "furniture"
            pieces += [piece] * (piece.category != OTHER)
            unknown += [block.name] * (piece.category == OTHER and roles[block] == "furniture")
        if not block or roles[block] != "furniture":
            rest.append(stroke._replace(role=roles[block]) if block else stroke)
    check_count("pieces of furniture", len(pieces), MOST_PIECES)
    if unknown:
        notes.append(f"Blocks whose names are no furniture that RLSS knows are left out: {listing(unknown)}.")
    return [*pieces, *_stairs([x for x in rest if x.role == "stairs"])], [x for x in rest if x.role != "stairs"]


def _by_look(lines: Sequence[np.ndarray], box: Piece) -> Role:
    arcs = (arc for line in lines for _, arc in runs_of(line) if arc)
    if any(max(LEAVES[0], 0.4 * max(box.size[:2])) < arc.radius < LEAVES[1] for arc in arcs):
        return "door"
    return "window" if min(box.size[:2]) < min(THICKEST * 0.7, max(box.size[:2]) / 2) else "furniture"


def _box(points: np.ndarray, turn: float, name: str) -> Piece:
    """A drawing has no heights, so the piece gets the usual one of its category."""
    axes = np.array([(math.cos(turn), math.sin(turn)), (-math.sin(turn), math.cos(turn))])
    low, high = (points @ axes.T).min(axis=0), (points @ axes.T).max(axis=0)
    width, depth = point_of(high - low)
    known = record(category := category_named(name, (width, depth, _USUAL_HEIGHT)))
    height = USUAL_CEILING if category == STAIRS else known.sizes[0][2] if known.sizes else _USUAL_HEIGHT
    middle, yaw = point_of((low + high) / 2 @ axes), -math.degrees(turn) % 360
    return Piece(category, middle, (width, depth, height), yaw, known.hangs_at or 0.0, id=name)


def _stairs(strokes: Sequence[Stroke]) -> Iterator[Piece]:
    check_count("lines of stairs", len(strokes), MOST_PIECES)
    lines = [shapely.LineString(x.points) for x in strokes]
    for flight in polygons_in(shapely.union_all(shapely.buffer(lines, 0.2, quad_segs=1))):
        drawn = shapely.GeometryCollection([line for line in lines if flight.intersects(line)])
        if (box := shapely.oriented_envelope(drawn)).area > _SMALLEST_STAIRS:
            corners = shapely.get_coordinates(box)
            x, z = min(np.diff(corners[:3], axis=0), key=lambda side: np.hypot(*side))
            yield _box(corners, math.atan2(z, x), STAIRS)
