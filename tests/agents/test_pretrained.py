"""The shipped agents, on a smaller sample than docs/results.md uses."""

import numpy as np
import pytest

import agents
import rlss_env
from agents._policies.agent import pretrained_agents
from agents._policies.episodes import room_keys
from exhaustive import find_pair
from substructures import newest_edition, room_types
from support import SHARED, errors_in, needs_shared, rectangle


def test_they_are_small():
    assert pretrained_agents(newest_edition())["design"].stat().st_size < 5_000_000
    for edition in (0, 1):
        suffixes = ("", ".real") if edition else ("",)
        assert pretrained_agents(edition).keys() >= {x + end for x in room_types(edition=edition) for end in suffixes}
        assert sum(path.stat().st_size for path in pretrained_agents(edition).values()) < 5_000_000


@pytest.mark.parametrize(("room", "least", "most"), [("bedroom", 0.23, 0.54), ("living_room", 0.18, 0.44)])
def test_their_rooms_are_like_peoples(room, least, most):
    found = agents.evaluate(agents.load_agent(room), rlss_env.sample_outlines(room, 500, seed=1), seed=1).as_json()
    assert found["success_rate"] >= 0.98 and found["violation_rate"] == 0
    assert found["category_kl"] <= 0.12 and least <= found["median_footprint"] <= most
    assert found["distinct_sets_per_250"] >= 150
    assert found["tvs_facing_seat"] >= 0.9
    assert room != "bedroom" or (found["beds_with_side_table"] >= 0.55 and found["desks_with_seat"] >= 0.9)


@pytest.mark.parametrize("room", room_types())
def test_generated_rooms_are_valid_and_hold_their_essentials(room):
    rooms = agents.generate(room, 40, seed=2)
    assert len(rooms) == 40
    for each in rooms:
        assert errors_in(each) == []
        placed = {piece.category for piece in each.pieces}
        assert all(placed & set(group) for group in agents.load_agent(room).rules.important)


def test_a_room_does_not_depend_on_the_others():
    assert agents.generate("bedroom", 140, seed=5)[:3] == agents.generate("bedroom", 3, seed=5)
    assert agents.generate("bedroom", 0) == agents.generate("bedroom", -1) == []
    outlines = rlss_env.sample_outlines("office", 6)
    assert agents.furnish(outlines, seed=1)[::-1] == agents.furnish(outlines[::-1], seed=1)
    assert agents.furnish(outlines, seed=1) != agents.furnish(outlines, seed=2)


def test_temperature_trades_success_for_variety():
    outlines = rlss_env.sample_outlines("bedroom", 250)

    def measure(temperature):
        episodes = agents.load_agent("bedroom", temperature=temperature).play(outlines, room_keys(outlines, 0))
        sets = {tuple(sorted(piece.category for piece in episode.room.pieces)) for episode in episodes}
        return np.mean([episode.result == "success" for episode in episodes]), len(sets)

    (cold_success, cold_sets), (hot_success, hot_sets) = measure(0), measure(20)
    assert cold_success > hot_success and cold_sets < hot_sets


def test_a_room_that_is_too_small_is_refused_with_the_reason():
    [result] = agents.furnish([rectangle(1.4, 1.6)], attempts=3)
    assert result.room is None and result.attempts == 3
    assert "3 attempts found no layout with a double bed or single bed or bunk bed" in result.reason
    assert "cannot" not in result.reason and "its longest wall is 1.60 m" in result.reason


def test_a_room_is_said_to_be_too_small_only_if_its_area_proves_that():
    [result] = agents.furnish([rectangle(1.2, 1.2)], attempts=1)
    assert "its 1.4 m² cannot hold a double bed or single bed or bunk bed, which cover at least" in result.reason


@needs_shared
def test_a_real_room_is_furnished_unless_it_truly_cannot_be():
    results = agents.furnish(rlss_env.read_outlines(SHARED / "rooms/outlines.json"), seed=3)
    refused = [result.outline for result in results if result.room is None]
    assert [error for result in results if result.room for error in errors_in(result.room)] == []
    assert len(refused) <= 0.05 * len(results) and {outline.room_type for outline in refused} == {"bathroom"}
    assert [find_pair(outline, "toilet", "sink") for outline in refused] == [None] * len(refused)
    assert find_pair(rectangle(1.5, 2.1), "toilet", "sink") is not None
