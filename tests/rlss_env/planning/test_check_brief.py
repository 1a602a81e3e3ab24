import itertools

import numpy as np
import pytest
from msgspec.structs import replace

from house_examples import turned
from rlss_env import Piece, Room, check_brief, make_brief
from rlss_env._planning.checking.measurements import Measurements
from support import rectangle

OUTLINE = rectangle(6, 4, windows=[[(1, 4), (2, 4)]], open_edges=[[(6, 3), (6, 1)]])
STUDY = Room(
    OUTLINE,
    (
        Piece("desk", (1.5, 3.7), (1.2, 0.6, 0.75), 180),
        Piece("table_lamp", (1.1, 3.8), (0.2, 0.2, 0.4), 180, 0.75),
        Piece("office_chair", (1.5, 3.3), (0.5, 0.5, 0.9), 0),
        Piece("bin", (2.7, 3.7), (0.3, 0.3, 0.4), 0),
        Piece("sofa", (5.5, 2), (1.0, 0.8, 0.8), 90),
        Piece("shelving", (1.5, 3.85), (1.2, 0.3, 0.3), 180, 1.5),
    ),
)


def verdicts(room, **keys):
    return [met for _, met in check_brief(room, make_brief(**keys))]


def chair(x, z):
    return Piece("chair", (x, z), (0.4, 0.4, 0.9), 0)


@pytest.mark.parametrize("degrees", [0, 37])
@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("desk under window", "desk near window"),
        ("desk far from door", "desk near door"),
        ("bin proximal left of desk", "bin right of desk"),
        ("bin near desk", "bin adjacent left of desk"),
        ("chair in front of desk", "chair behind desk"),
        ("back of desk adjacent to wall", "front of desk adjacent to wall"),
        ("sofa near wall", "sofa against wall"),
        ("chair facing desk", "bin facing desk"),
        ("chair facing window", "sofa facing window"),
        ("desk facing wall", "sofa facing wall"),
        ("lamp on desk", "chair on desk"),
        ("lamp on desk", "shelf on desk"),
        ("lamp on desk", "lamp on shelf"),
    ],
)
def test_meanings_at_any_angle(true, false, degrees):
    room = turned(STUDY, degrees)
    assert verdicts(room, relations=true) == [True] and verdicts(room, relations=false) == [False]


def test_what_is_absent_meets_no_relation():
    room = replace(STUDY, outline=rectangle(6, 4))
    assert not any(verdicts(room, relations="desk far from window, desk facing window, bed far from desk"))
    assert verdicts(Room(OUTLINE), relations="lamp on desk") == [False]


def test_counts_and_exclusions_go_by_every_name():
    room = Room(OUTLINE, (*STUDY.pieces, Piece("thing", (3, 1), (0.1, 0.1, 0.1), 0, asset_id="Apple_1")))
    assert verdicts(room, require="chair,apple,desk:2", exclude="lamp,bed") == [
        True,
        True,
        False,
        False,
        True,
    ]


def test_one_piece_cannot_play_two_parts_nor_two_pieces_one():
    assert sum(verdicts(STUDY, relations="two chairs facing the desk")) == 1
    room = Room(OUTLINE, (chair(1.5, 3.7), chair(0.6, 0.3)))
    assert sum(verdicts(room, relations="chair by window, chair by door")) == 1
    assert verdicts(room, relations="chair by door, chair 2 by window") == [True, True]


def test_a_shuffled_row_of_25_like_pieces_is_matched():
    order = np.random.default_rng(0).permutation(25)
    room = Room(rectangle(14, 4), tuple(chair(0.5 + 0.5 * k, 2) for k in order))
    relations = [f"chair {k + 2} adjacent right of chair {k + 1}" for k in order if k < 24]
    assert all(verdicts(room, relations=relations))


@pytest.mark.parametrize("seed", range(8))
def test_it_meets_as_many_relations_as_trying_every_assignment(seed):
    rng = np.random.default_rng(seed)
    room = Room(OUTLINE, tuple(chair(*point) for point in rng.uniform(0.5, 3.5, (5, 2))))
    phrases = rng.choice(["beside", "near", "far from", "left of", "behind", "facing"], 8)
    relations = [f"chair {{}} {words} chair {{}}".format(*rng.permutation(4)[:2] + 1) for words in phrases]
    edges, measured = make_brief(relations=relations).edges, Measurements(room)
    most = max(
        sum(measured.meets(edge, order[edge.subject.number - 1], order[edge.target.number - 1]) for edge in edges)
        for order in itertools.permutations(range(5), 4)
    )
    assert sum(verdicts(room, relations=relations)) == most
