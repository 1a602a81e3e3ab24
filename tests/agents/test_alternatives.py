"""Alternatives that differ, and furnishing only some rooms."""

import math
from itertools import combinations

import pytest

import rlss
from rlss_env import make_outline

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def flat():
    def room(id, kind, x, width, doors):
        corners = [(x, 0), (x, 4), (x + width, 4), (x + width, 0)]
        return rlss.Room(make_outline(corners, doors, [[(x + 1, 4), (x + 2, 4)]], id=id, room_type=kind))

    left, right = [(4, 0.3), (4, 1.1)], [(9, 0.3), (9, 1.1)]
    lounge = room("lounge", "living_room", 4, 5, [left, right, [(6, 0), (6.9, 0)]])
    return rlss.House((room("a", "bedroom", 0, 4, [left]), lounge, room("cook", "kitchen", 9, 4, [right])))


@pytest.fixture(scope="module")
def three():
    return rlss.alternatives(flat(), 3, seed=1, clutter="low")


def test_alternatives_are_valid_begin_with_the_usual_layout_and_differ(three):
    assert three[0] == rlss.furnish(flat(), seed=1, clutter="low")
    assert not [x for house in three for x in rlss.validate(house) if x.severity == "error"]
    for one, other in combinations(three, 2):
        large = [x for x in other.pieces if not x.elevation and x.size[0] * x.size[1] > 0.5 and x.size[2] > 0.1]
        moved = [x for x in large if all(math.dist(x.center, y.center) > 0.5 for y in one.find(x.category))]
        assert len(moved) >= len(large) / 2


def test_other_rooms_stay_exactly_and_count_towards_needs_and_wishes(three):
    house = three[0].add("piano", (2.000000123, 2), id="mine")
    [table] = house.find("dining_table")
    redone = {"lounge", "cook"} - {house.room_of(table.id).outline.id}
    new = rlss.furnish(house, seed=5, rooms=list(redone), require=["bed"])
    assert {x.outline.id for x, y in zip(house.rooms, new.rooms, strict=True) if x != y} == redone
    assert new.find("dining_table") == [table] and new.find("bed") == house.find("bed")


def test_a_near_copy_and_a_wish_that_a_locked_room_misses_are_owned_up_to(three):
    with pytest.warns(UserWarning) as caught:
        rlss.alternatives(three[0], 2, keep=["all"], rooms=["lounge"], exclude=["bed"], require=["plant"])
    said = " ".join(str(each.message) for each in caught)
    assert "alternative 2: It is much like alternative 1" in said and "a stays as it is, so this is not met" in said


def test_bad_arguments_are_named():
    with pytest.raises(rlss.InputError, match="Did you mean 'lounge'"):
        rlss.furnish(flat(), rooms=["longe"])
    with pytest.raises(rlss.InputError, match="from 1 to 12"):
        rlss.alternatives(flat(), 0)
    with pytest.raises(TypeError, match="sead"):
        rlss.alternatives(flat(), sead=1)
