"""The kernel's rooms, as the validator judges their exported JSON."""

import math

import numpy as np
import pytest

import rlss_env
from agents import load_agent
from agents._policies.baselines import masked_random
from agents._policies.episodes import play, room_keys
from rewards import TieredReward
from rlss_env._mdp.task import Task, sample_numbered_outline
from substructures import load_rule_book, room_types
from support import SHARED, errors_in, needs_shared, rectangle

UNTIL_FULL = TieredReward(100.0, enough_footprint=1.0, too_much_footprint=1.0)


def crammed(room, outlines, actions="substructure"):
    """Random actions until nothing more fits, which tests far more than an episode that ends in success."""
    task = Task(room, actions=actions, catalog="full", reward=UNTIL_FULL, max_steps=200)
    return [episode.room for episode in play(task, masked_random, outlines, room_keys(outlines, 0))]


@pytest.mark.parametrize("room", room_types())
@pytest.mark.parametrize("actions", ["substructure", "object"])
def test_random_episodes_break_no_constraint(room, actions):
    rooms = crammed(room, rlss_env.sample_outlines(room, 100, seed=11), actions)
    assert np.mean([len(each.pieces) for each in rooms]) > 5
    assert [error for each in rooms for error in errors_in(each)] == []


def star(rng):
    """A polygon with corners of any angle, and a door and a window on its two longest walls."""
    angles = (np.arange(count := rng.integers(3, 12)) + rng.uniform(0, 0.6, count)) * 2 * np.pi / count
    ring = rng.uniform(1.6, 4.5, (count, 1)) * np.column_stack([np.cos(angles), np.sin(angles)]) + rng.uniform(
        -50, 50, 2
    )
    walls = sorted(zip(ring, np.roll(ring, -1, axis=0), strict=True), key=lambda wall: -math.dist(*wall))
    door, window = ([(a + share * (b - a)).tolist() for share in (0.35, 0.6)] for a, b in walls[:2])
    return rlss_env.make_outline(ring.tolist(), [door], [window])


@pytest.mark.parametrize("room", room_types())
def test_any_simple_polygon(room):
    rng = np.random.default_rng(5)
    rooms = crammed(room, [star(rng) for _ in range(40)])
    assert sum(len(each.pieces) > 3 for each in rooms) > 30
    assert [error for each in rooms for error in errors_in(each)] == []


def circle(corners, radius):
    angles = np.linspace(0, 2 * np.pi, corners, endpoint=False)
    ring = (radius * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()
    return rlss_env.make_outline(ring, [[ring[0], ring[corners // 20]]])


@pytest.mark.parametrize(
    "outline",
    [
        circle(200, 3),
        circle(24, 3),
        rectangle(26, 27),
        rectangle(3, 90),
        rectangle(99, 99),
        rectangle(4, 4, doors=[]),
    ],
    ids=["round", "faceted", "hall", "corridor", "largest", "doorless"],
)
def test_unusual_rooms_get_a_bed(outline):
    [episode] = load_agent("bedroom", "greedy").play([outline], [(0,)])
    assert episode.has_essentials
    assert errors_in(episode.room) == errors_in(*crammed("living_room", [outline])) == []


@needs_shared
def test_real_outlines():
    outlines = rlss_env.read_outlines(SHARED / "rooms/outlines.json")
    rooms = [room for kind in room_types() for room in crammed(kind, [x for x in outlines if x.room_type == kind])]
    assert len(rooms) == 191
    assert [error for room in rooms for error in errors_in(room)] == []


@pytest.mark.parametrize(("seed", "number"), [(100, 7249), (100, 8997), (101, 2723)])
def test_a_sliver_of_open_edge_is_no_entry(seed, number):
    outline = sample_numbered_outline(load_rule_book("kitchen"), seed, number)
    assert min(edge.width for edge in outline.open_edges) < 0.05
    [room] = crammed("kitchen", [outline])
    assert room.pieces and errors_in(room) == []
