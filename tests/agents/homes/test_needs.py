"""What a home needs, which room provides it, and who lives there."""

import json
from collections import Counter

import pytest

import rlss as front_door
from agents._pipelines.furnishing import pretrained_for, requests_for
from agents._pipelines.needs import Needs
from agents._pipelines.needs.things import seats_at_a_table, sleepers_in
from rlss_env import to_house
from rlss_env._home import Household, household_of
from rlss_env._houses import Setup
from rlss_env._planning import NO_WISHES
from substructures import InputError
from support import ROOT, categories_in, errors_in

FLAT = ROOT / "examples/flat.json"
BEDS = {"double_bed", "single_bed", "bunk_bed"}


def in_a_row(*rooms, depth=4.0):
    """Rooms side by side behind a hall. Each is an id, a type, a width, and perhaps more keys."""
    made, x = [], 0.0
    for id, kind, width, *more in rooms:
        far = (more[0] if more else {}).pop("depth", depth)
        polygon, door = [[x, 0], [x, far], [x + width, far], [x + width, 0]], [[x + 0.1, 0], [x + 0.8, 0]]
        made.append({"id": id, "room_type": kind, "polygon": polygon, "doors": [door], **(more[0] if more else {})})
        x += width + 0.1
    hall = [[0, -1.5], [0, -0.1], [x - 0.1, -0.1], [x - 0.1, -1.5]]
    return [*made, {"id": "hall", "room_type": "hallway", "polygon": hall, "doors": [[[0, -1.3], [0, -0.4]]]}]


def small_flat(**living):
    """Its WC, washroom and bath are each a `bathroom`, and it has no kitchen."""
    wet = [("wc", 0.9, 1.5), ("washroom", 1.7, 1.7), ("bath", 1.6, 1.8)]
    rooms = [(id, "bathroom", width, {"depth": depth}) for id, width, depth in wet]
    return in_a_row(("living", "living_room", 4.0, living), ("bed", "bedroom", 3.0), *rooms)


def large_flat(kitchen=4.5, bedrooms=(3.8, 3.2, 2.8)):
    bedrooms = [(f"bed-{k}", "bedroom", width) for k, width in enumerate(bedrooms)]
    others = ("living", "living_room", 5.5), ("kitchen", "kitchen", kitchen), ("bath", "bathroom", 2.2, {"depth": 2.8})
    return in_a_row(*others, *bedrooms)


@pytest.fixture
def furnish(tmp_path, rlss):
    def run(rooms, *flags):
        (tmp_path / "in.json").write_text(json.dumps(rooms))
        flags = ("--whole", "--format", "scene", "--out", tmp_path / "out", *flags)
        code, _, said = rlss("furnish", tmp_path / "in.json", *flags)
        return code, said, front_door.load(tmp_path / "out/in.json")

    return run


def where(house, *categories):
    return [room.outline.id for room in house.rooms for piece in room.pieces if piece.category in categories]


def test_a_bedroom_that_stays_costs_the_living_room_neither_its_kitchen_nor_its_floor():
    rooms = in_a_row(("living", "living_room", 5.5), ("bed", "bedroom", 3.0), ("bath", "bathroom", 2.2))
    house = to_house({"version": 2, "household": "1 couple", "rooms": rooms}).add("single bed", (7.5, 2.9), yaw=180)
    with pytest.warns(UserWarning) as said:
        house = front_door.furnish(house, rooms=["living", "bath", "hall"])
    assert where(house, "stove") == ["living"] and where(house, *BEDS) == ["bed"]
    assert any("no place was found for a double bed" in str(each.message) for each in said)


@pytest.mark.parametrize("seed", range(3))
def test_a_flat_with_no_kitchen_and_three_wet_rooms_gets_one_kitchen_and_one_toilet(seed, furnish):
    code, said, house = furnish(small_flat(), "--seed", seed)
    assert code == 0 and not errors_in(house, "scene") and "living was given a kitchen" in said
    assert where(house, "stove") == where(house, "kitchen_sink") == where(house, "fridge") == ["living"]
    assert where(house, "toilet") == ["wc"] and len(where(house, "bathtub", "shower")) == 1
    assert where(house, "sink", "vanity") and where(house, *BEDS) == ["bed"]
    assert next(x for x in house.rooms if x.outline.id == "living").outline.room_type == "living_room"
    advice = [x.message for x in front_door.validate(house, advice=True) if x.rule == "contents"]
    assert not [each for each in advice if "essential" in each]


def test_a_kitchen_that_is_partly_there_is_completed_and_its_spaces_get_the_machines(furnish):
    def thing(category, x, z, width, depth, yaw):
        return {"category": category, "center": [x, z], "size": [width, depth, 0.85], "yaw": yaw}

    counter, basin = thing("counter", 1.0, 3.7, 1.8, 0.6, 180), thing("sink", 3.78, 1.5, 0.6, 0.42, 270)
    spaces = [thing("appliance_space", 2.25, 3.7, 0.6, 0.6, 180), thing("Appliance space", 3.7, 0.5, 0.6, 0.6, 270)]
    _, said, house = furnish(small_flat(objects=[counter, basin, *spaces]))
    assert where(house, "stove") == where(house, "kitchen_sink") == ["living"]
    assert [x.center for x in (*house.find("fridge"), *house.find("washer"))] == [(2.25, 3.7), (3.7, 0.5)]
    assert said.count("the space for an appliance") == 2 and "no place" not in said


@pytest.mark.parametrize(("width", "host"), [(4.5, "kitchen"), (2.2, "living")])
def test_a_kitchen_of_18_square_metres_gets_the_table(width, host, furnish):
    assert where(furnish(large_flat(width))[2], "dining_table") == [host]


def test_a_home_of_three_bedrooms_has_a_table_for_four_though_its_kitchen_is_a_long_galley(furnish):
    rooms = large_flat(2.2)
    rooms[1]["polygon"][1][1] = rooms[1]["polygon"][2][1] = 5.6
    house = furnish(rooms)[2]
    assert len(where(house, "dining_table")) == 1 and max(seats_at_a_table(room.pieces) for room in house.rooms) >= 4


def test_a_long_and_narrow_wet_room_is_the_wc(furnish):
    wet = ("wc", "bathroom", 0.95, {"depth": 3.2}), ("bath", "bathroom", 1.6, {"depth": 1.7})
    house = furnish(in_a_row(("living", "living_room", 6.0), ("bed", "bedroom", 4.0), *wet))[2]
    assert where(house, "toilet") == ["wc"] and where(house, "bathtub", "shower") == ["bath"]


def test_fixed_units_in_which_no_kitchen_can_be_laid_out_still_get_a_fridge_next_door(tmp_path):
    living, *others = in_a_row(("living", "living_room", 5.0), ("bed", "bedroom", 3.0), ("bath", "bathroom", 2.0))
    counter = {"category": "counter", "center": [0.45, 5.1], "size": [0.9, 0.6, 0.9], "yaw": 180}
    is_open = {"open_edges": [[[0, 4], [0.9, 4]]]}
    nook = {"id": "nook", "room_type": "kitchen", "polygon": [[0, 4], [0, 5.4], [0.9, 5.4], [0.9, 4]]}
    (tmp_path / "in.json").write_text(json.dumps([living | is_open, nook | is_open | {"objects": [counter]}, *others]))
    rooms = front_door.load(tmp_path / "in.json").rooms
    needs = Needs(rooms, dict(enumerate(requests_for(rooms, 0, NO_WISHES))), pretrained_for(Setup(2, "real")))
    while needs.review({1: None}):
        pass
    assert "fridge" in needs.request(0).needed


def test_a_closet_is_its_bedrooms_wardrobe(furnish):
    rooms = small_flat()
    polygon = [[4.1, 4.1], [4.1, 4.8], [6.1, 4.8], [6.1, 4.1]]
    closet = {"id": "closet", "room_type": "storage", "polygon": polygon, "doors": [[[4.3, 4.1], [5.7, 4.1]]]}
    assert "bed" in where(furnish(rooms)[2], "wardrobe")
    assert "bed" not in where(furnish([*rooms, closet])[2], "wardrobe")


def test_a_need_that_finds_no_place_is_reported(furnish):
    rooms = in_a_row(("living", "living_room", 4.0), ("bed", "bedroom", 3.0), ("wc", "bathroom", 0.9, {"depth": 1.3}))
    code, said, house = furnish(rooms)
    assert code == 0 and where(house, "toilet") == ["wc"]
    assert "Washing: no place was found for a bath or shower." in said


@pytest.mark.parametrize(
    "text",
    [
        "two adults, a baby and two who work at home",
        "2 adults, 3 children",
        "2 adults, 4 children",
        "3 flatmates, 3 who work at home",
    ],
)
def test_a_household_sets_the_beds_the_seats_and_the_desks(text, furnish):
    code, said, house = furnish(large_flat(), "--household", text)
    people, held = household_of(text), Counter(piece.category for piece in house.pieces)
    assert code == 0 and not errors_in(house, "scene"), said
    assert house.household == str(people) and sleepers_in(house.pieces) >= people.at_table
    assert held["baby_bed"] == people.babies and held["desk"] >= people.workers and held["double_bed"] >= people.couples
    assert people.children or not held["bunk_bed"]
    assert people.at_table <= max(seats_at_a_table(room.pieces) for room in house.rooms) <= people.at_table + 2


def test_a_household_that_is_too_large_misses_a_wish(furnish):
    code, said, house = furnish(small_flat(), "--household", "6 flatmates")
    assert code == 1 and f"there are beds for only {sleepers_in(house.pieces)} of 6 people" in said


def test_a_house_keeps_its_household_when_it_is_furnished_again(tmp_path):
    house = front_door.furnish(front_door.load(FLAT), household="2 adults, 1 baby")
    front_door.save(house, tmp_path / "flat.json")
    again = front_door.furnish(front_door.load(tmp_path / "flat.json"), seed=5, keep=["piano"])
    assert again.household == "1 couple, 1 baby" and len(again.find("baby_bed")) == 1


def test_generated_houses_draw_a_household_and_provide_for_it():
    houses = list(front_door.houses(6, seed=1))
    assert len({house.household for house in houses}) > 2
    for house in houses:
        people = household_of(house.household)
        assert sleepers_in(house.pieces) >= people.at_table and len(house.find("desk")) >= people.workers
        assert {"stove", "toilet", "fridge"} <= {name for room in house.rooms for name in categories_in(room)}


def test_a_household_that_no_table_seats_gets_its_house_and_is_told(tmp_path, rlss):
    code, _, said = rlss("houses", "--household", "2 adults, 6 children", "--format", "scene", "--out", tmp_path)
    house = front_door.load(tmp_path / "house-000000.json")
    assert code == 0 and "there are seats at the table for only 7 of 8 people" in said
    assert sleepers_in(house.pieces) >= 8 and max(seats_at_a_table(room.pieces) for room in house.rooms) == 7


def test_such_a_household_also_gets_a_house_on_a_plan_of_ones_own(tmp_path, rlss):
    (plans := tmp_path / "plans.json").write_text(json.dumps(large_flat(bedrooms=(3.8, 3.4, 3.4, 3.4))))
    code, _, said = rlss("houses", "--plans", plans, "--household", "2 adults, 6 children", "--out", tmp_path / "out")
    assert code == 0 and "of 8 people" in said and (tmp_path / "out/house-000000.json").exists()


def test_a_drawn_plan_whose_kitchen_has_no_wall_for_a_worktop_is_drawn_again():
    """The first plan of this seed has a door in each wall of its kitchen."""
    [house] = front_door.houses(1, seed=0)
    [cooks] = (room for room in house.rooms if any(piece.category == "stove" for piece in room.pieces))
    assert cooks.outline.room_type == "kitchen"


def test_generated_houses_suit_a_given_household():
    for house in front_door.houses(2, household="2 adults, 3 children, 1 baby, 1 who works at home"):
        assert sleepers_in(house.pieces) >= 5 and house.find("baby_bed") and house.find("desk")
        assert max(seats_at_a_table(room.pieces) for room in house.rooms) >= 5


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("two adults, a baby and two who work at home", Household(1, 0, 0, 1, 2)),
        ("me and my wife", Household(1)),
        ("My husband and I, our two kids and my grandmother", Household(1, 1, 2)),
        ("just me", Household(0, 1)),
        ("me and my flatmate", Household(0, 2)),
        ("A Couple with 2 Kids.", Household(1, 0, 2)),
        ("adults=3; children: 1", Household(1, 1, 1)),
        ("\ufeff\uff13 flat-mates\r\n1 WFH", Household(0, 3, 0, 0, 1)),
        ("a baby and two adults who work at home", Household(1, 0, 0, 1, 2)),
    ],
)
def test_a_household_is_read_as_people_write_it(text, meant):
    assert household_of(text) == household_of(str(meant)) == meant


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "1 to 300 characters"),
        ("2 kids", "has no adult"),
        ("adults", "does not say how many"),
        ("2 adults, 1 babby", "not understood. Choose from"),
        ("30 adults", "limit of 20"),
        ("1 adult, 3 who work at home", "has only 1"),
    ],
)
def test_a_household_that_makes_no_sense_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        household_of(text)


def test_only_the_agent_of_design_takes_a_household(tmp_path, rlss):
    code, _, said = rlss("furnish", FLAT, "--household", "2 adults", "--edition", 1, "--out", tmp_path)
    assert code == 2 and "Only the agent of Design" in said and not list(tmp_path.iterdir())


def test_a_stored_household_is_provided_for():
    with pytest.warns(UserWarning, match="no place was found for a dining table"):
        house = front_door.furnish(front_door.load(ROOT / "tests/stored/v3/household.json"))
    assert {"double_bed", "baby_bed", "desk"} <= {piece.category for piece in house.pieces}
