import json
import re
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

import rlss
import rlss_env
from rlss_env._geometry import to_local
from rlss_env._houses import filled
from rlss_env._houses.dressing.clutter.by_walls import by_walls
from rlss_env._houses.dressing.clutter.levels import LEVELS
from rlss_env._meshes import stage_of
from rlss_env._scene import Door, Outline, Room, bays_of, has_tags
from substructures._catalogs import real_assets


@pytest.fixture(scope="module")
def homes():
    return list(rlss.houses(6, seed=3))


@pytest.fixture(scope="module")
def full(homes):
    return [rlss.vary(house, only=["clutter"], clutter="high") for house in homes]


def pairs(houses, relation):
    rooms = (room.pieces for house in houses for room in house.rooms)
    return Counter((x[y.parent].category, y.category) for x in rooms for y in x if y.relation == relation)


def furniture(house):
    return [replace(x, parent=None) for x in house.pieces if not has_tags(x, "small")]


def test_each_level_has_more_and_all_are_valid(homes, full):
    low = [rlss.vary(house, only=["clutter"], clutter="low") for house in homes]
    means = [np.mean([len(room.pieces) for house in each for room in house.rooms]) for each in (low, homes, full)]
    assert means[0] < 0.7 * means[1] and means[1] < 0.7 * means[2] and means[2] >= 60
    assert [finding for house in (*low, *homes, *full) for finding in rlss.validate(house)] == []


def test_the_level_changes_no_furniture_and_no_finish():
    low, high = (next(rlss.houses(seed=3, clutter=level)) for level in ("low", "high"))
    assert [x.center for x in furniture(low)] == [x.center for x in furniture(high)] and low.finishes == high.finishes
    assert len(high.pieces) > 2 * len(low.pieces)


def test_furniture_holds_what_belongs_there(homes, full):
    held = pairs(full, "in")
    assert all(held[x] for x in [("fridge", "milk_carton"), ("wardrobe", "hanging_clothes"), ("shelving", "book")])
    assert {thing for holder, thing in held if holder == "fridge"}.isdisjoint({"book", "socks", "plate", "shoes"})
    for room in (room for house in homes for room in house.rooms):
        holders = {piece.parent for piece in room.pieces if piece.relation == "in"}
        kept_in = (k for k, x in enumerate(room.pieces) if x.category in ("fridge", "wardrobe", "dresser"))
        assert holders.issuperset(kept_in)


def test_things_come_in_groups_and_in_their_places(full):
    lying = pairs(full, "on")
    assert lying["dining_table", "fork"] >= 0.6 * lying["dining_table", "plate"] > 3
    assert lying["sink", "toothbrush_holder"] and not lying["sink", "dish_sponge"]
    assert any(x.category == "shoes" and x.parent is None for house in full for x in house.pieces)
    assert any(house.find("toilet_paper_hanger") for house in full)


@pytest.mark.parametrize("neck", [0.54, 0.6, 0.7])
def test_shoes_leave_the_way_open_where_a_hall_narrows(neck):
    polygon = ((0, 2 - neck), (0, 2), (5, 2), (5, 0), (1.4, 0), (1.4, 2 - neck))
    doors = (Door((0.1, 2), (1, 2), "out"), Door((5, 1.4), (5, 0.5), "out"))
    hall = Room(Outline("hall", "hallway", polygon, doors), ())
    shoes = by_walls(hall, doors[0], LEVELS["high"], Random(0))
    assert shoes and rlss.validate(replace(hall, pieces=tuple(shoes))) == []


def test_few_laptops_stand_open_on_beds(homes):
    variants = [rlss.vary(house, seed=seed, only=["clutter"], clutter="high") for house in homes for seed in range(4)]
    rooms = [room.pieces for house in variants for room in house.rooms]
    laptops = [y for x in rooms for y in x if y.category == "laptop" and y.openness and has_tags(x[y.parent], "bed")]
    assert len(laptops) <= 0.03 * sum(has_tags(y, "bed") for x in rooms for y in x)


def test_contents_are_loose_in_3d_and_ride_in_an_open_drawer(full):
    house = next(each for each in full if each.find("dresser"))
    dresser = house.find("dresser")[0]
    room = next(room for room in house.rooms if dresser in room.pieces)
    inside = [x for x in room.pieces if x.relation == "in" and room.pieces[x.parent] is dresser]
    opened = replace(room, pieces=tuple(replace(x, openness=0.5) if x is dresser else x for x in room.pieces))
    shut, ajar = ({x.id: x for x in stage_of(rlss.House((each,))).things} for each in (room, opened))
    reach = ajar[dresser.id].model.joints[0].start
    assert inside and reach > 0.05
    for piece in inside:
        assert shut[piece.id].mass and ajar[piece.id].mass
        shift = np.subtract(ajar[piece.id].position, shut[piece.id].position) @ shut[dresser.id].turn
        assert shift == pytest.approx([0, reach, 0], abs=1e-6)


def scene_with(*objects):
    fridge = {"id": "fridge", "category": "fridge", "center": [1, 0.32], "size": [0.6, 0.6, 1.8], "yaw": 0}
    room = {"polygon": [[0, 0], [0, 3], [3, 3], [3, 0]], "doors": [[[2, 3], [2.8, 3]]], "objects": [fridge, *objects]}
    return rlss_env.to_house({"version": 2, "rooms": [room]})


JAR = {"id": "jar", "category": "jar", "center": [1, 0.3], "size": [0.08, 0.08, 0.12], "parent": "fridge"}
JAR["relation"] = "in"


def test_a_thing_with_no_elevation_finds_a_free_shelf():
    house = scene_with(JAR, JAR | {"id": "other"})
    fridge, *jars = house.pieces
    assert sorted(x.elevation for x in jars) == pytest.approx([bay.zs[0] for bay in bays_of(fridge)[:2]])
    assert rlss.validate(house) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"elevation": 0.1}, "floats in the fridge at .* the shelf under it is at 0.058 m"),
        ({"elevation": 0.3}, "does not fit on one shelf"),
        ({"elevation": 0.058, "center": [2, 1]}, "is not inside the fridge"),
        ({"elevation": 0.058, "center": [1.13, 0.3]}, "overlaps the jar"),
    ],
)
def test_the_validator_checks_contents(change, message):

    [finding] = rlss.validate(scene_with(JAR | {"id": "a", "center": [1.1, 0.3], "elevation": 0.058}, JAR | change))
    assert re.search(message, finding.message) and finding.pieces[0] == "jar"
    assert finding.path == "$.rooms[0].objects[2]"


def test_contents_move_and_go_with_their_holder_and_can_be_taken_out():
    house = scene_with(JAR)
    moved = house.move("fridge", center=(0.32, 1.5), yaw=90)
    assert moved.find("jar")[0].relation == "in" and rlss.validate(moved) == []
    assert house.remove("fridge").pieces == []
    [jar] = house.move("jar", center=(2, 1)).find("jar")
    assert (jar.relation, jar.elevation) == (None, 0)


def test_kept_furniture_keeps_its_contents(full):
    house = max(full, key=lambda each: max(len(room.pieces) for room in each.rooms))
    assert max(len(room.pieces) for room in house.rooms) > 100
    again = rlss.furnish(house, keep=["all"], require=[f"plant:{len(house.find('plant')) + 1}"])
    assert {x.id for x in again.pieces} > {x.id for x in house.pieces} and rlss.validate(again) == []


def test_each_aspect_changes_only_itself(homes):
    def without(house, *fields):
        return [replace(x, **dict.fromkeys(fields)) for x in house.pieces]

    house = homes[0]
    clutter, states, look = (rlss.vary(house, seed=1, only=[name]) for name in ("clutter", "states", "look"))
    assert furniture(clutter) == furniture(house) and clutter.pieces != house.pieces
    assert replace(clutter, rooms=()) == replace(house, rooms=()) == replace(states, rooms=())
    assert without(states, "is_on", "is_dirty", "openness") == without(house, "is_on", "is_dirty", "openness")
    assert any(x.openness and bays_of(x) for x in states.pieces) and rlss.validate(states) == []
    assert without(look, "color") == without(house, "color") and look.finishes != house.finishes


def test_another_look_keeps_the_joints_and_the_ids(homes):
    stages = [stage_of(rlss.vary(homes[1], seed=seed, only=["look"])) for seed in range(3)]
    assert len({tuple((x.id, tuple(y.name for y in x.model.joints)) for x in stage.things) for stage in stages}) == 1
    assert len({tuple(y for x in stage.things if x.kind == "piece" for y in x.model.joints) for stage in stages}) == 1
    assert len({frozenset(y.look for x in stage.things for y in x.model.parts) for stage in stages}) == 3


def test_the_command_writes_what_the_function_returns_and_keeps_the_users_things(homes, tmp_path):
    table = homes[0].find("dining_table")[0]
    house = homes[0].add("mug", on=table.id, id="my-mug")
    rlss.save(house, tmp_path / "flat.json")
    report = rlss_env.vary_files(tmp_path / "flat.json", out=tmp_path / "out", count=2, only=["clutter,Look"], seed=4)
    first, second = (rlss.load(tmp_path / "out" / f"flat-00{k}.json") for k in (0, 1))
    assert report.written == 2 and first == rlss.vary(house, seed=4, only=["clutter", "look"]) != second
    assert first.find("my-mug")[0].center == house.find("my-mug")[0].center
    assert json.loads((tmp_path / "out" / "flat-000.json").read_text())["look"] == first.look > 0


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({"only": ["looks"]}, "'looks', which cannot be varied. Did you mean 'look'"),
        ({"only": ["look"], "clutter": "high"}, "Leave one out"),
        ({"clutter": "lots"}, "Choose from: low, normal, high"),
    ],
)
def test_bad_arguments_are_refused(homes, flags, message):
    with pytest.raises(rlss.InputError, match=message):
        rlss.vary(homes[0], **flags)


def test_the_shelves_of_a_house_with_no_contents_get_books_with_ids_of_their_own():
    def fixtures(room_type):
        outline = rlss_env.make_outline([(0, 0), (0, 3), (3, 3), (3, 0)], room_type=room_type)
        shelves = rlss.Piece("shelving", (1, 0.22), (1.47, 0.39, 1.47), 0, id="case")
        things = stage_of(rlss.House((rlss.Room(outline, (shelves,)),))).things
        return Counter(x.category for x in things if x.id.startswith("case/"))

    assert fixtures("living_room")["book"] > 10 and not fixtures("bathroom")["book"]
    assert fixtures("bathroom")["folded_towel"] and fixtures("kitchen")["jar"]


def test_single_rooms_get_clutter_only_on_request(request, tmp_path):
    counts = []
    for flags in ([], ["--clutter", "high", "--exclude", "book"]):
        out = tmp_path / str(len(flags))
        assert (
            request.getfixturevalue("rlss")("generate", "--room", "bedroom", "--format", "scene", "--out", out, *flags)[
                0
            ]
            == 0
        )
        counts.append(Counter(x.category for x in rlss.load(next(out.glob("bedroom*.json"))).pieces))
    assert counts[1].total() > counts[0].total() + 15 and not counts[1]["book"]


def test_no_open_shelf_of_a_bookcase_is_bare_at_normal_clutter():
    for asset, seed in product(real_assets("shelving"), range(10)):
        case = rlss_env.Piece("shelving", (0, 0), asset.size, 0, asset_id=asset.id)
        bays = bays_of(case)
        assert bays and all(list(filled(case, bay, "bedroom", LEVELS["normal"].open, Random(seed))) for bay in bays)


def test_pillows_lean_on_the_backs_of_sofas(homes):
    pieces = [room.pieces for house in homes for room in house.rooms]
    found = [(y, x[y.parent]) for x in pieces for y in x if y.category == "pillow" and has_tags(x[y.parent], "lounge")]
    leaning = [(pillow, sofa) for pillow, sofa in found if pillow.size[2] > 0.3]
    assert len(leaning) > 0.8 * len(found)
    assert all(to_local(sofa, pillow.center)[1] < 0 and pillow.yaw == sofa.yaw for pillow, sofa in leaning)
