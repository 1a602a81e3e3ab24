"""The search on the grid and the validator's own, side by side."""

from random import Random

import pytest
from msgspec.structs import replace

from house_examples import DOOR, crate, finished, flat, procthor_houses, turned
from rlss_env import to_json, validate
from rlss_env._formats.houses import from_json
from rlss_env._formats.thor.reach import unreachable_rooms
from rlss_env._scene.outline import Door
from support import needs_shared

START = (2.0, 2.0)


def cut_off(house):
    """By the grid, and by the validator."""
    found = [int(finding.path[8:-1]) for finding in validate(to_json(house)) if finding.rule == "unreachable"]
    return unreachable_rooms(house), found


@pytest.mark.parametrize("degrees", [0, 17, 45, 90, 233])
def test_doors_and_open_edges_lead_to_every_room_and_walls_to_none(degrees):
    assert cut_off(finished([turned(room, degrees) for room in flat()])) == ([], [])
    assert cut_off(finished([turned(room, degrees) for room in flat(doors=())])) == ([1], [1])


def test_furniture_before_a_door_or_an_open_edge_cuts_a_room_off():
    assert cut_off(finished(flat(living=[crate(3.5, 1.2, 3.9, 2.8)]), start=START)) == ([1], [1])
    assert cut_off(finished(flat(living=[crate(0.2, 3.5, 3.3, 3.9)]), start=START)) == ([2], [2])


@pytest.mark.parametrize(("elevation", "expected"), [(1.2, [1]), (1.9, [])])
def test_the_agent_passes_only_under_what_hangs_above_it(elevation, expected):
    rooms = flat(living=[crate(3.5, 1.2, 3.9, 2.8, elevation=elevation)])
    assert cut_off(finished(rooms, start=START)) == (expected, expected)


@pytest.mark.parametrize(("swing", "expected"), [("in", [1]), ("out", []), ("none", [])])
def test_an_open_leaf_is_an_obstacle_on_the_side_it_swings_to(swing, expected):
    pen = [crate(2.5, 1.0, 2.8, 2.7), crate(2.8, 1.0, 4.0, 1.3)]
    house = finished(flat([replace(DOOR, swing=swing, asset_id=None)], living=pen), start=(1.0, 2.0))
    assert cut_off(house) == (expected, expected)


@pytest.mark.parametrize("hinge", ["start", "end"])
def test_a_room_must_be_reached_with_the_leaf_at_either_jamb(hinge):
    """The only way to the door runs along its wall, so a leaf at that side closes it."""
    pen = [crate(2.5, 1.0, 2.8, 2.7), crate(2.8, 1.0, 4.0, 1.3)]
    house = finished(flat([replace(DOOR, swing="in", hinge=hinge, asset_id=None)], living=pen), start=(1.0, 2.0))
    found = [(x.severity, x.rule) for x in validate(to_json(house)) if x.path == "$.rooms[1]"]
    assert unreachable_rooms(house) == [1]
    assert found == [("error", "unreachable") if hinge == DOOR.hinge else ("warning", "jamb")]


def test_a_door_may_be_passable_with_either_leaf_though_not_with_both():
    house = finished(flat([replace(DOOR, swing="in", asset_id=None)], living=[crate(2.5, 1.0, 2.8, 3.0)]), start=(1, 2))
    assert unreachable_rooms(house) == [] and not [x for x in validate(to_json(house)) if x.rule == "jamb"]


@pytest.mark.parametrize(("gap", "expected"), [(0.36, [2]), (0.42, [])])
def test_a_step_does_not_slip_between_corners_that_are_too_close(gap, expected):
    """Every grid point on the way through is clear, as the barrier is thin and lies between two rows."""
    barrier = [crate(0.0, 3.12, 2.0 - gap / 2, 3.13), crate(2.0 + gap / 2, 3.12, 4.0, 3.13)]
    assert cut_off(finished(flat(living=barrier), start=START)) == (expected, expected)


@pytest.mark.parametrize(("east", "expected"), [(4.4, [1]), (5.0, [])])
def test_a_room_needs_five_points(east, expected):
    rooms = flat([replace(DOOR, swing="in")], bedroom=[crate(east, 0, 7, 4), crate(4, 0, 5, 1.5), crate(4, 2.5, 5, 4)])
    assert unreachable_rooms(finished(rooms, start=START)) == expected


@pytest.mark.parametrize("start", [(4.0, 0.5), (-9.0, 2.0), (2.0, 90.0), (90.0, 2.0)])
def test_nothing_is_reached_from_a_wall_or_from_outdoors(start):
    assert unreachable_rooms(finished(flat(), start=start)) == [0, 1, 2]


def test_the_validator_accepts_what_the_grid_accepts():
    rng, verdicts = Random(0), []
    for _ in range(40):
        spots = [(rng.uniform(0, 3.4), rng.uniform(0, 3.4)) for _ in range(7)]
        pieces = [replace(crate(x, z, x + 0.6, z + 0.6), yaw=rng.uniform(0, 90)) for x, z in spots]
        degrees = rng.choice([0, rng.uniform(0, 360)])
        by_grid, by_validator = cut_off(finished([turned(room, degrees) for room in flat(living=pieces)]))
        assert set(by_validator) <= set(by_grid)
        verdicts.append(bool(by_validator))
    assert any(verdicts) and not all(verdicts)


def leaf_findings(data):
    return [(finding.severity, finding.path) for finding in validate(data) if finding.rule == "door-leaves"]


def corner_doors(swing):
    """The bedroom's door and the front door, both in the living room's south-east corner."""
    living, *others = flat([Door((4.0, 1.2), (4.0, 0.1), "in", "start")])
    doors = Door((3.9, 0.0), (2.8, 0.0), swing, "end"), living.outline.doors[1]
    return to_json(finished([replace(living, outline=replace(living.outline, doors=doors)), *others]))


def test_leaves_that_swing_into_each_other_are_reported():
    assert leaf_findings(corner_doors("in")) == [("error", "$.rooms[0]")]
    assert leaf_findings(corner_doors("out")) == []


def test_a_collision_is_a_warning_where_some_hinges_are_guessed():
    data = corner_doors("in")
    del data["metadata"]["rlss"]["rooms"][1]
    assert leaf_findings(data) == [("warning", "$.rooms[0]")]


@needs_shared
def test_procthors_houses_can_be_walked_through():
    houses = procthor_houses()
    assert not [f for data in houses for f in validate(data) if f.rule in ("unreachable", "door-leaves")]
    # In one, the leaf of a double door stands across the next doorway. Another depends on a door's jamb.
    assert sum(bool(unreachable_rooms(finished(from_json(data)))) for data in houses) == 2
