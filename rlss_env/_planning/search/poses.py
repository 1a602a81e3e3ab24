"""Extra poses, for a wish that none of the rule book's poses meets. Those most likely to look right come first."""

from functools import cache
from itertools import product

import numpy as np

from rlss_env._kernel import NEXT_TO, NONE, ON, PIECE, WALL_GAP
from rlss_env._planning.search.geometry import COS, HALF_D, HALF_W, SIDES, SIN, to_site
from substructures._catalogs import Asset, Surface

# The spacing of poses, in metres.
_ALONG_A_WALL, _OVER_THE_FLOOR = 0.12, 0.3
_MOST_STEPS = 40
_GAPS = (0.03, 0.2, 0.4, 0.7, 1.1, 1.7)
_SHIFTS = (0.0, -0.5, 0.5, -1.0, 1.0)
_RIM, _VIEWING = 0.01, 2.2
# The share of its depth by which a seat goes under a table.
_TUCK = 0.25
BOX_FIELDS = ("x", "z", "sin", "cos", "half_w", "half_d")


def boxes_of(poses: np.ndarray) -> np.ndarray:
    return np.stack([poses["box"][field] for field in BOX_FIELDS], axis=-1)


def _poses(frames: np.ndarray, across: np.ndarray, forward: np.ndarray, turns: np.ndarray, asset: Asset) -> np.ndarray:
    poses, sin, cos = np.zeros(len(across), PIECE), np.sin(turns).round(12), np.cos(turns).round(12)
    box = poses["box"]
    box["x"], box["z"] = to_site(frames, across, forward)
    box["sin"] = frames[..., SIN] * cos + frames[..., COS] * sin
    box["cos"] = frames[..., COS] * cos - frames[..., SIN] * sin
    box["half_w"], box["half_d"], poses["top"] = asset.size[0] / 2, asset.size[1] / 2, asset.size[2]
    poses["run"] = poses["parent"] = poses["slot"] = poses["relation"] = NONE
    return poses


def _half_extents(turns: np.ndarray, asset: Asset) -> tuple[np.ndarray, np.ndarray]:
    """Half the width and half the depth of the bounding box of the asset, at each of the turns."""
    sin, cos = np.abs(np.sin(turns)), np.abs(np.cos(turns))
    half_w, half_d = asset.size[0] / 2, asset.size[1] / 2
    return cos * half_w + sin * half_d, sin * half_w + cos * half_d


def _steps(half: float, step: float) -> np.ndarray:
    return np.linspace(-half, half, min(int(2 * half / step) + 2, _MOST_STEPS)) if half >= 0 else np.zeros(0)


def along_walls(runs: np.ndarray, asset: Asset, rng: np.random.Generator) -> np.ndarray:
    """Poses with their backs to the straight stretches of wall in `runs`, in random order."""
    places = [_steps(run[HALF_W] - asset.size[0] / 2 - WALL_GAP, _ALONG_A_WALL) for run in runs]
    which = np.repeat(np.arange(len(runs)), [len(each) for each in places])
    across = np.concatenate([[], *places])
    poses = _poses(runs[which], across, 0 * across + WALL_GAP + asset.size[1] / 2, 0 * across, asset)
    poses["run"] = which
    return rng.permutation(poses)


@cache
def _ring() -> tuple[np.ndarray, ...]:
    """The poses round a piece, as columns.

    They are the side (a unit vector, so two columns), the gap, the shift along that side, the turn, and a penalty
    for how unusual the pose looks.
    """
    rows = []
    for (right, front), gap, shift, quarter in product(SIDES.values(), _GAPS, _SHIFTS, range(4)):
        turn = np.arctan2(-right, -front) + quarter * np.pi / 2
        is_usual = quarter == 0 or np.cos(turn) > 0.99
        rows.append((right, front, gap, shift, turn, gap + abs(shift) + 3 * (not is_usual)))
    return tuple(np.array(rows).T)


def round_a_piece(parent: int, target: np.ndarray, asset: Asset, tucks: bool, rng: np.random.Generator) -> np.ndarray:
    """Poses on all four sides of `target`. With `tucks`, the nearest that face it go partly under it."""
    right, front, gap, shift, turns, penalty = _ring()
    span_across, span_forward = _half_extents(turns, asset)
    faces_it = np.abs(np.sin(turns) + right) + np.abs(np.cos(turns) + front) < 1e-6
    gap = np.where(tucks & faces_it & (gap == _GAPS[0]), -_TUCK * asset.size[1], gap)
    across = right * (target[HALF_W] + gap + span_across) + np.abs(front) * shift * target[HALF_W]
    forward = front * (target[HALF_D] + gap + span_forward) + np.abs(right) * shift * target[HALF_D]
    poses = _poses(target, across, forward, turns, asset)
    poses["parent"], poses["relation"], poses["is_tucked"] = parent, NEXT_TO, gap < 0
    return poses[np.argsort(penalty + 0.3 * rng.random(len(gap)))]


def in_a_row(target: np.ndarray, asset: Asset, rng: np.random.Generator) -> np.ndarray:
    """A pose on each side of `target`, with their backs in line."""
    across = rng.permutation([-1.0, 1.0]) * (target[HALF_W] + _RIM + asset.size[0] / 2)
    return _poses(target, across, 0 * across + asset.size[1] / 2 - target[HALF_D], 0 * across, asset)


def before_a_piece(target: np.ndarray, asset: Asset, rng: np.random.Generator) -> np.ndarray:
    """Poses that face the front of `target`, those on its centre line and at a good distance for viewing first."""
    gap, across = (axis.ravel() for axis in np.meshgrid(np.arange(1.1, 3.7, 0.1), np.linspace(-0.6, 0.6, 9)))
    poses = _poses(target, across, target[HALF_D] + gap + asset.size[1] / 2, 0 * gap + np.pi, asset)
    return poses[np.argsort(np.abs(gap - _VIEWING) + 3 * np.abs(across) + 0.5 * rng.random(len(gap)))]


def over_the_floor(width: float, length: float, asset: Asset, rng: np.random.Generator) -> np.ndarray:
    grid = np.meshgrid(
        _steps(width / 2, _OVER_THE_FLOOR), _steps(length / 2, _OVER_THE_FLOOR), np.arange(4) * np.pi / 2
    )
    across, forward, turns = (axis.ravel() for axis in grid)
    return rng.permutation(_poses(np.array([width / 2, length / 2, 0.0, 1.0]), across, forward, turns, asset))


def on_a_surface(parent: int, support: np.ndarray, bottom: float, surface: Surface, asset: Asset) -> np.ndarray:
    """Poses on the support's surface, from its back to its front."""
    slack_x = (surface.x1 - surface.x0 - asset.size[0]) / 2 - _RIM
    slack_z = (surface.z1 - surface.z0 - asset.size[1]) / 2 - _RIM
    across, forward = (
        axis.ravel() for axis in np.meshgrid(_steps(slack_x, _ALONG_A_WALL), _steps(slack_z, _ALONG_A_WALL))
    )
    middle_x, middle_z = (surface.x0 + surface.x1) / 2, (surface.z0 + surface.z1) / 2
    poses = _poses(support, across + middle_x, forward + middle_z, 0 * across, asset)
    poses["parent"], poses["relation"], poses["bottom"] = parent, ON, bottom + surface.height
    poses["top"] += poses["bottom"]
    return poses
