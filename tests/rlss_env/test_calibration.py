import numpy as np
import pytest

from agents import load_agent
from agents._policies.episodes import room_keys
from rlss_env import Piece, Room, sample_outlines
from rlss_env._formats.rooms.reading import read_rooms
from rlss_env._mdp.scoring import Scorer, calibrate
from substructures import load_rule_book
from support import SHARED, needs_shared, rectangle

BED = Piece("bed", (2.0, 2.95), (1.6, 2.1, 0.8), 180.0)


def table_at(x, z):
    return Piece("side_table", (x, z), (0.45, 0.4, 0.55), 180.0)


@pytest.mark.parametrize(
    ("pieces", "score"),
    [
        ((BED,), 0.4),
        ((table_at(0.9, 3.8), BED), 0.6),
        ((BED, table_at(0.9, 3.8), table_at(3.1, 3.8)), 0.9),
        ((BED, table_at(3.7, 0.3)), 0.5),
        ((BED, table_at(0.9, 3.8), Piece("table_lamp", (0.9, 3.8), (0.2, 0.2, 0.4), 0.0, 0.55)), 0.8),
        ((BED, Piece("radiator", (0.1, 1.0), (0.7, 0.2, 0.6), 90.0)), 0.4),
    ],
)
def test_a_persons_room_scores_by_its_tiers(pieces, score):
    assert Scorer(load_rule_book("bedroom")).score(Room(rectangle(4, 4), pieces)) == pytest.approx(score)


@pytest.mark.bounds
def test_reading_a_room_from_its_geometry_neither_flatters_nor_slights_it():
    agent, outlines = load_agent("bedroom", "masked-random"), sample_outlines("bedroom", 60)
    scorer, episodes = Scorer(agent.rules), agent.play(outlines, room_keys(outlines, 0))
    errors = [scorer.score(episode.room) - episode.score for episode in episodes]
    assert np.median(np.abs(errors)) < 0.101 and abs(np.mean(errors)) < 0.1


@needs_shared
@pytest.mark.parametrize("room", ["bedroom", "living_room", "kitchen"])
def test_the_built_in_thresholds_are_what_peoples_rooms_give(room):
    book = load_rule_book(room)
    assert calibrate(book, read_rooms(SHARED / "rooms/furnished-by-people.json"), "people") == book


@needs_shared
def test_the_bathrooms_threshold_is_peoples_plus_a_faucet():
    book = load_rule_book("bathroom")
    measured = calibrate(book, read_rooms(SHARED / "rooms/furnished-by-people.json"), "people").threshold
    assert (book.threshold.score, book.threshold.area) == pytest.approx((measured.score + 0.5, measured.area))
