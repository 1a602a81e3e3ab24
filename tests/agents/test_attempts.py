"""When a designed room is tried again, and which attempt is kept."""

import pytest

from agents._pipelines.attempts import DesignAims, best_of
from rewards import TERMS
from rlss_env import Brief, Piece, Room
from rlss_env._mdp import Episode
from support import rectangle

AIMS = DesignAims(Brief(), welcome="washer")


def bathroom(contents, score=0.0, holding="toilet", unmet=()):
    terms = tuple(contents if name == "contents" else 1.0 for name in TERMS)
    room = Room(rectangle(2, 2, room_type="bathroom"), (Piece(holding, (1, 1), (0.6, 0.6, 0.8), 0),))
    return Episode(room, "success", 1.0, 1, True, True, goal_score=score, terms=terms, unmet=unmet)


@pytest.mark.parametrize(("contents", "attempts"), [(0.5, 1), (0.49, 4)])
def test_a_room_that_lacks_half_of_its_contents_is_tried_three_more_times(contents, attempts):
    assert next(count for count in range(1, 24) if AIMS.are_met([bathroom(contents)] * count, 24)) == attempts


def test_a_welcome_piece_outweighs_the_score_but_not_the_contents_or_the_goal():
    plain, welcome = bathroom(1.0, score=9), bathroom(1.0, holding="washer")
    assert best_of([plain, welcome], AIMS) is welcome
    for harmful in (bathroom(0.25, 20, "washer"), bathroom(1.0, 20, "washer", ("turning",))):
        assert best_of([harmful, plain], AIMS) is plain
