import math

import numpy as np
import pytest

import agents
from agents._evaluation.figures import share_figure
from agents._evaluation.likeness import KL_TYPES, category_kl, furniture_set, paired
from agents._evaluation.rooms import evaluate_houses
from rlss_env import Piece, Room, sample_outlines
from substructures import load_rule_book
from support import SHARED, needs_shared, rectangle


def room_with(*pieces):
    return Room(rectangle(5, 5), tuple(Piece(name, center, (1.0, 1.0, 0.5), yaw) for name, center, yaw in pieces))


@pytest.mark.parametrize(
    ("figure", "pieces", "expected"),
    [
        ("beds_with_side_table", [("bed", (1, 1), 0), ("nightstand", (2.29, 1), 0)], [True]),
        ("beds_with_side_table", [("bed", (1, 1), 0), ("nightstand", (2.31, 1), 0)], [False]),
        (
            "desks_with_seat",
            [("desk", (1, 1), 0), ("desk", (4, 4), 0), ("stool", (1, 2.4), 0)],
            [True, False],
        ),
        ("tvs_facing_seat", [("tv", (1, 1), 0), ("sofa", (1, 4), 180)], [True]),
        ("tvs_facing_seat", [("tv", (1, 1), 0), ("sofa", (1, 4), 90)], [False]),
        ("tvs_facing_seat", [("tv", (1, 1), 90), ("sofa", (1, 4), 180)], [False]),
    ],
)
def test_pairings(figure, pieces, expected):
    assert paired(room_with(*pieces), figure) == expected


def test_a_set_counts_thor_types():
    room = room_with(*((name, (1, 1), 0) for name in ("wardrobe", "dresser", "ottoman", "tv_stand")))
    assert furniture_set(room) == {"dresser": 2, "stool": 1, "tv_stand": 1}


def test_category_kl():
    beds, chairs = np.eye(len(KL_TYPES))[:2]
    assert category_kl(beds, 7 * beds) == 0
    assert category_kl(beds, chairs) == pytest.approx(math.log(1.005 / 0.005) / 1.065)


def test_wilsons_interval():
    assert share_figure([True] * 81 + [False] * 182) == pytest.approx((0.308, 0.2553, 0.3662), abs=1e-4)


def test_the_baselines_rank_as_they_should():
    outlines = sample_outlines("bedroom", 120)
    rates = [
        agents.evaluate(agents.load_agent("bedroom", name), outlines).figures["success_rate"].value
        for name in ("masked-random", "greedy")
    ]
    assert 0.2 < rates[0] < 0.85 < rates[1]


def test_greedy_takes_the_highest_reward():
    from agents._policies.baselines import greedy

    def checked(situation):
        actions = greedy(situation)
        previews.append((situation.preview(0), actions[0]))
        return actions

    previews = []
    [episode] = agents.load_agent("bedroom", checked).play([rectangle(4, 5)], [(0,)], True)
    earned = [frame.reward for frame in episode.frames[1:]]
    assert earned == pytest.approx([rewards.max() for rewards, _ in previews])


@needs_shared
def test_procthors_houses_stand_in_the_same_table():
    found = evaluate_houses(SHARED / "houses/procthor", load_rule_book("bedroom")).as_json()
    assert found["episodes"] == 53
    assert (found["category_kl"], found["median_footprint"]) == pytest.approx((0.41, 0.20), abs=0.02)
