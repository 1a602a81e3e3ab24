"""Vectorised tests of which candidate poses meet an edge.

A box is a row (x, z, sin, cos, half width, half depth) in the site's frame, which is the kernel's coordinates for
the room. Every test keeps a margin, so that a pose that passes here also passes the checker after rounding.
"""

from typing import NamedTuple

import numpy as np

from rlss_env._geometry import straight_walls
from rlss_env._kernel import site_frame, solid_walls, wall_box
from rlss_env._planning.brief import (
    ADJACENT,
    AROUND,
    FACING_SLACK,
    FARTHEST_FACED,
    FARTHEST_OPENING_FACED,
    OFF_CENTRE,
    PARALLEL,
    PROXIMAL,
    Edge,
)
from rlss_env._scene import Outline

X, Z, SIN, COS, HALF_W, HALF_D = range(6)
SIDES = {"right": (1, 0), "left": (-1, 0), "front": (0, 1), "back": (0, -1)}
_MARGIN = 0.002
_IN_A_ROW, _NEAREST_SCREEN, _MOST_ASIDE = 0.1, 1.0, 0.65
_BANDS = {"adjacent": (-1.0, ADJACENT), "proximal": (ADJACENT, PROXIMAL), "distant": (PROXIMAL, np.inf)}
_CORNERS = np.array([(1, 1), (1, -1), (-1, -1), (-1, 1)], float).T


class Architecture(NamedTuple):
    """A room's walls and openings, each as a box with no depth. A `side` is a whole straight edge of the room."""

    wall: np.ndarray
    door: np.ndarray
    window: np.ndarray
    open_edge: np.ndarray
    side: np.ndarray


def architecture_of(outline: Outline) -> Architecture:
    frame = site_frame(outline)
    openings = (
        [(each.start, each.end) for each in kind] for kind in (outline.doors, outline.windows, outline.open_edges)
    )
    sides = [(wall.start, wall.end) for wall in straight_walls(outline.polygon)]
    return Architecture(
        *(
            np.array([wall_box(frame, *ends, 0.0, 0.0)[:6] for ends in kind]).reshape(-1, 6)
            for kind in (solid_walls(outline), *openings, sides)
        )
    )


def to_site(box: np.ndarray, across: np.ndarray | float, forward: np.ndarray | float) -> tuple[np.ndarray, np.ndarray]:
    sin, cos = box[..., SIN], box[..., COS]
    return box[..., X] + across * cos + forward * sin, box[..., Z] - across * sin + forward * cos


def _in_frame(box: np.ndarray, x: np.ndarray, z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    dx, dz = x - box[..., X], z - box[..., Z]
    return dx * box[..., COS] - dz * box[..., SIN], dx * box[..., SIN] + dz * box[..., COS]


def _from_point(box: np.ndarray, x: np.ndarray, z: np.ndarray) -> np.ndarray:
    across, forward = _in_frame(box, x, z)
    return np.hypot(np.maximum(np.abs(across) - box[..., HALF_W], 0), np.maximum(np.abs(forward) - box[..., HALF_D], 0))


def _from_corners(box: np.ndarray, other: np.ndarray) -> np.ndarray:
    box, other = box[..., None, :], other[..., None, :]
    corners = to_site(other, other[..., HALF_W] * _CORNERS[0], other[..., HALF_D] * _CORNERS[1])
    return _from_point(box, *corners).min(axis=-1)


def _gap(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.minimum(_from_corners(a, b), _from_corners(b, a))


def _within(distance: str | None, gaps: np.ndarray) -> np.ndarray:
    low, high = _BANDS[distance] if distance else (-1.0, np.inf)
    return (gaps > low + _MARGIN) & (gaps < high - _MARGIN)


def _looks_at(box: np.ndarray, target: np.ndarray, slack: float, start_ahead: float = 0.0) -> np.ndarray:
    """Whether the ray straight ahead of the box hits the target, once that is grown all round by `slack`."""
    origin = _in_frame(target, box[..., X], box[..., Z])
    tip = _in_frame(target, *to_site(box, 0.0, 1.0))
    enter, leave = np.full(1, start_ahead), np.full(1, np.inf)
    for start, end, half in zip(origin, tip, (target[..., HALF_W], target[..., HALF_D]), strict=True):
        step = np.where(np.abs(end - start) < 1e-9, 1e-9, end - start)
        near, far = (-half - slack - start) / step, (half + slack - start) / step
        enter, leave = np.maximum(enter, np.minimum(near, far)), np.minimum(leave, np.maximum(near, far))
    return enter <= leave


def _faces(box: np.ndarray, target: np.ndarray, farthest: float) -> np.ndarray:
    # Dividing by the root of 2 keeps even the corners of the grown box within the slack.
    is_ahead = _looks_at(box, target, FACING_SLACK / np.sqrt(2) - _MARGIN, FACING_SLACK)
    return is_ahead & (_gap(box, target) < farthest - _MARGIN)


def _cosine(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a[..., SIN] * b[..., SIN] + a[..., COS] * b[..., COS]


def _is_opposite(box: np.ndarray, target: np.ndarray) -> np.ndarray:
    across, forward = _in_frame(target, *to_site(box, 0.0, box[..., HALF_D]))
    overlaps = np.abs(across) < np.maximum(box[..., HALF_W], target[..., HALF_W])
    return overlaps & (forward > target[..., HALF_D] + _MARGIN) & (_cosine(box, target) < -PARALLEL - _MARGIN)


def _is_centred(box: np.ndarray, target: np.ndarray) -> np.ndarray:
    across, _ = _in_frame(target, box[..., X], box[..., Z])
    return (np.abs(across) < OFF_CENTRE - _MARGIN) & (_gap(box, target) < PROXIMAL - _MARGIN)


def _side_gap(boxes: np.ndarray, side: str, segments: np.ndarray) -> np.ndarray:
    """From the middle of one side of each box to each segment."""
    right, front = SIDES[side]
    return _from_point(segments, *to_site(boxes, right * boxes[..., HALF_W], front * boxes[..., HALF_D]))


def is_well_under(boxes: np.ndarray, windows: np.ndarray) -> np.ndarray:
    """Whether a box at a window reaches hardly past its ends, or else spans nearly all of it."""
    across, forward = _in_frame(windows, boxes[:, None, X], boxes[:, None, Z])
    is_in_line = np.abs(across) < np.abs(windows[:, HALF_W] - boxes[:, None, HALF_W]) + ADJACENT
    return np.asarray((is_in_line & (np.abs(forward) < boxes[:, None, HALF_D] + ADJACENT)).any(axis=1))


def is_between(box: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Whether the line between two middles passes the box, with the box's centre well inside its ends."""
    dx, dz = other[..., X] - one[..., X], other[..., Z] - one[..., Z]
    along = ((box[..., X] - one[..., X]) * dx + (box[..., Z] - one[..., Z]) * dz) / (dx**2 + dz**2 + _MARGIN)
    is_passed = _from_point(box, one[..., X] + along * dx, one[..., Z] + along * dz) < FACING_SLACK / 2
    return is_passed & (np.abs(along - 0.5) < 0.25)


def is_in_a_row(box: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Whether the two stand side by side, with their backs in line."""
    is_beside = _is_at_side("left", box, target) | _is_at_side("right", box, target)
    _, forward = _in_frame(target, box[..., X], box[..., Z])
    is_in_line = np.abs(forward - box[..., HALF_D] + target[..., HALF_D]) < _IN_A_ROW
    return is_beside & is_in_line & (_cosine(box, target) > PARALLEL) & (_gap(box, target) < _IN_A_ROW)


def is_at_table(seat: np.ndarray, table: np.ndarray) -> np.ndarray:
    return _looks_at(seat, table, -_IN_A_ROW) & (_gap(seat, table) < _IN_A_ROW)


def watches(seat: np.ndarray, screen: np.ndarray) -> np.ndarray:
    """Whether the seat is squarely before a TV or a fireplace, and neither too near nor too far."""
    is_square = _is_opposite(seat, screen) & _faces(seat, screen, FARTHEST_FACED - FACING_SLACK)
    across, _ = _in_frame(screen, seat[..., X], seat[..., Z])
    return is_square & (np.abs(across) < _MOST_ASIDE) & (_gap(seat, screen) > _NEAREST_SCREEN)


def _is_at_side(side: str, box: np.ndarray, target: np.ndarray) -> np.ndarray:
    across, forward = _in_frame(target, box[..., X], box[..., Z])
    beyond = {
        name: right * across - target[..., HALF_W] if right else front * forward - target[..., HALF_D]
        for name, (right, front) in SIDES.items()
    }
    return beyond.pop(side) > np.max(list(beyond.values()), axis=0) + _MARGIN


def meets_piece(edge: Edge, subject: np.ndarray, target: np.ndarray) -> np.ndarray:
    """Which poses meet an edge between two pieces. Either argument holds the many boxes. The caller tests `on`."""
    if edge.kind == "facing":
        return _faces(subject, target, FARTHEST_FACED)
    if edge.kind in ("opposite", "centred"):
        return (_is_opposite if edge.kind == "opposite" else _is_centred)(subject, target)
    if edge.kind == "around":
        return _gap(subject, target) < AROUND - _MARGIN
    near = _within(edge.distance, _gap(subject, target))
    return near & _is_at_side(edge.side, subject, target) if edge.side else near


def meets_architecture(edge: Edge, subjects: np.ndarray, architecture: Architecture) -> np.ndarray:
    segments, subjects = getattr(architecture, edge.target.name), subjects[:, None, :]
    if edge.kind == "on" or not len(segments):
        return np.zeros(len(subjects), bool)
    if edge.kind == "facing" and edge.target.name == "wall":
        return _looks_at(subjects, architecture.open_edge, _MARGIN).sum(axis=1) == 0
    if edge.kind == "facing":
        return _faces(subjects, segments, FARTHEST_OPENING_FACED).sum(axis=1) > 0
    if edge.kind != "at":
        gaps = {side: _side_gap(subjects, side, architecture.wall).min(axis=1, initial=np.inf) for side in SIDES}
        is_backed = gaps["back"] < ADJACENT - _MARGIN
        if edge.kind == "corner":
            return is_backed & (np.minimum(gaps["left"], gaps["right"]) < ADJACENT / 2)
        if edge.kind == "opposite":
            return is_backed & _is_opposite(subjects, segments).any(axis=1)
        if edge.target.name != "wall":
            return np.asarray(_is_centred(subjects, segments).any(axis=1))
        is_behind = _side_gap(subjects, "back", architecture.side) < ADJACENT - _MARGIN
        return is_backed & (is_behind & _is_centred(subjects, architecture.side)).any(axis=1)
    if edge.side is None:
        return _within(edge.distance, _gap(subjects, segments).min(axis=1))
    return _within(edge.distance, _side_gap(subjects, edge.side, segments).min(axis=1))
