"""What tests in several folders need."""

import warnings
from pathlib import Path

import pytest

import rlss_env

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the real rooms and houses in ../shared are absent")


def rectangle(width, depth, *, room_type="bedroom", doors=None, **openings):
    """A room with its door in the wall z = 0, near the origin."""
    polygon = [(0, 0), (0, depth), (width, depth), (width, 0)]
    doors = [[(0.1, 0), (1.1, 0)]] if doors is None else doors
    return rlss_env.make_outline(polygon, doors, room_type=room_type, **openings)


def random_legal(masks, rng):
    return (rng.random(masks.shape) * masks).argmax(axis=-1)


def take(env, *names):
    """Step by the actions' names, and return the last step."""
    return [env.step(env.action_names.index(name)) for name in names][-1]


def errors_in(room, format="thor"):
    """What the validator finds wrong with the room's exported JSON."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Left out, to make room")
        data = rlss_env.to_json(room, format=format)
    return [each for each in rlss_env.validate(data) if each.severity == "error"]


def categories_in(room):
    return {piece.category for piece in room.pieces}
