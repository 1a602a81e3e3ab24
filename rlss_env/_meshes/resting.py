"""Seating things on what supports them, and finding those that can move without starting inside something."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from msgspec.structs import replace

from rlss_env._geometry import HOVER, relations_of
from rlss_env._meshes.model import Thing
from rlss_env._meshes.workshop import recipe_of
from rlss_env._scene import Piece, has_tags

# Boxes may overlap by this much, and a thing may be this far from its support, and still count as touching.
_TOUCH = 6e-4
# How far a thing is lifted, and how far it is lowered, to seat it on one of our own models.
_LIFT, _DROP = 0.06, 0.4


def with_supports(pieces: Sequence[Piece]) -> list[Piece]:
    """Seats under their tables, and loose things on their supports, where the file does not say so."""
    found = list(pieces)
    for index, (piece, link) in enumerate(zip(pieces, relations_of(pieces), strict=True)):
        if piece.parent is not None or link is None:
            continue
        if link.relation == "tucked":
            found[index] = replace(piece, parent=link.parent, relation="tucked")
        elif link.relation == "on" and (recipe_of(piece).mass or has_tags(piece, "screen") or has_tags(piece, "plant")):
            top = pieces[link.parent].elevation + pieces[link.parent].size[2]
            elevation = top if top - piece.elevation < HOVER else piece.elevation
            found[index] = replace(piece, parent=link.parent, relation="on", elevation=elevation)
    return found


def boxes_of(thing: Thing) -> np.ndarray:
    """An upright box around each collider in the house's frame, as a centre, a half size, and its x axis in plan."""
    model, turn = thing.model, thing.turn
    halves, axes = model.blocks[:, 3:].copy(), np.tile(turn[:2, 0], (len(model.blocks), 1))
    for index, each in enumerate(model.posed_colliders):
        if each.turn is not None and each.turn[2, 2] > 1 - 1e-9:
            halves[index], axes[index] = each.half, (turn @ each.turn)[:2, 0]
    return np.column_stack([thing.to_world(model.blocks[:, :3]), halves, axes])


def box_around(thing: Thing) -> np.ndarray:
    """One such box around all its parts."""
    low, high = thing.model.bounds
    return np.array([[*thing.to_world((low + high) / 2), *(high - low) / 2, *thing.turn[:2, 0]]])


def footprints_of(boxes: Iterable[np.ndarray], low: float, high: float) -> np.ndarray:
    """The polygon under each such box that reaches in between two heights."""
    rows = np.concatenate([np.empty((0, 8)), *boxes])
    rows = rows[(rows[:, 2] + rows[:, 5] > low) & (rows[:, 2] - rows[:, 5] < high)]
    along, across = rows[:, 6:] * rows[:, 3:4], rows[:, [7, 6]] * (-1, 1) * rows[:, 4:5]
    corners = np.stack([rows[:, :2] + a * along + b * across for a, b in ((-1, -1), (1, -1), (1, 1), (-1, 1))], 1)
    return np.asarray(shapely.polygons(corners))


def _depths(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """How deeply each pair of boxes overlaps in plan. It is negative where they are apart."""
    a, b = one[:, None], other[None]
    dx, dy = a[..., 0] - b[..., 0], a[..., 1] - b[..., 1]
    cos = np.abs(a[..., 6] * b[..., 6] + a[..., 7] * b[..., 7])
    sin = np.abs(a[..., 6] * b[..., 7] - a[..., 7] * b[..., 6])
    depths = []
    for p, q in ((a, b), (b, a)):
        depths.append(p[..., 3] + q[..., 3] * cos + q[..., 4] * sin - np.abs(dx * p[..., 6] + dy * p[..., 7]))
        depths.append(p[..., 4] + q[..., 3] * sin + q[..., 4] * cos - np.abs(dy * p[..., 6] - dx * p[..., 7]))
    return np.min(depths, axis=0)


def _patch(thing: Thing, half: Sequence[float], offset: Sequence[float] = (0, 0)) -> np.ndarray:
    return np.array([[*thing.to_world((offset[0], offset[1], 0.0)), half[0], half[1], 0, *thing.turn[:2, 0]]])


def seat(thing: Thing, support: Thing, is_foreign: bool) -> None:
    """Move a thing up or down onto the surface under it. On a user's own model that may be at any height."""
    boxes, (x, y, z) = boxes_of(support), thing.position
    tops = (boxes[:, 2] + boxes[:, 5])[_depths(_patch(thing, 0.9 * thing.model.bounds[1]), boxes)[0] > 0]
    near = tops[(tops <= z + _LIFT) & (tops >= z - _DROP)]
    if is_foreign and len(tops):
        thing.position = x, y, round(float(tops[tops <= max(z + 0.25, tops.min())].max()), 5)
    elif len(near) and np.abs(near - z).min() > _TOUCH:
        thing.position = x, y, round(float(near.max()), 5)


def _is_supported(thing: Thing, others: np.ndarray) -> bool:
    """Whether it is on the floor, or has something under it all round its middle."""
    if abs(thing.position[2]) <= _TOUCH:
        return True
    under = others[np.abs(others[:, 2] + others[:, 5] - thing.position[2]) <= _TOUCH]
    x, y, _ = 0.2 * thing.model.bounds[1]
    points = np.concatenate([_patch(thing, (0, 0), (a, b)) for a in (-x, x) for b in (-y, y)])
    return bool((_depths(points, under) >= 0).any(1).all())


def fix_what_is_stuck(things: Sequence[Thing]) -> None:
    """A loose thing with no support, or inside another, loses its mass. A joint that is inside another is `jammed`."""
    boxes = [boxes_of(thing) for thing in things]
    every, owners = np.concatenate(boxes), np.repeat(np.arange(len(things)), [len(each) for each in boxes])
    cos, sin = np.abs(every[:, 6:]).T
    reach = np.column_stack([every[:, 3] * cos + every[:, 4] * sin, every[:, 3] * sin + every[:, 4] * cos, every[:, 5]])
    low, high = every[:, :3] - reach - _TOUCH, every[:, :3] + reach + _TOUCH
    for index, (thing, own) in enumerate(zip(things, boxes, strict=True)):
        if not len(own) or (thing.mass is None and not thing.model.joints):
            continue
        is_own = owners == index
        others = every[(low < high[is_own].max(0)).all(1) & (high > low[is_own].min(0)).all(1) & ~is_own]
        upright = own[:, None, 5] + others[:, 5] - np.abs(own[:, None, 2] - others[:, 2])
        depths = np.minimum(upright, _depths(own, others)).max(1, initial=0)
        # The least overlap would push a door open.
        joints = (each.joint for each, depth in zip(thing.model.colliders, depths, strict=True) if depth > 2e-5)
        thing.jammed = frozenset(joint for joint in joints if joint is not None)
        if thing.mass is not None and (depths.max() > _TOUCH or not _is_supported(thing, others)):
            thing.mass = None
