"""Edits and queries of a house, by id."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

import rlss
import rlss_env
from rlss import House, InputError, Piece, Room
from support import rectangle

DESK = Piece("desk", (2.0, 3.6), (1.4, 0.7, 0.74), 180.0, id="desk")
# None of these states a parent, as in a file that a person typed.
TYPED = (
    Piece("laptop", (2.3, 3.6), (0.3, 0.24, 0.02), 180.0, 0.74, id="laptop"),
    Piece("mug", (2.3, 3.6), (0.1, 0.08, 0.09), 0.0, 0.76, id="mug"),
    DESK,
    Piece("office_chair", (2.0, 3.1), (0.56, 0.56, 0.9), 0.0, id="chair"),
    Piece("bin", (3.0, 3.7), (0.2, 0.2, 0.3), 0.0, id="bin"),
)
EMPTY = House((Room(rectangle(5, 4, id="study", room_type="office")),))


def one(house, name):
    [piece] = house.find(name)
    return piece


def errors(house):
    return [each for each in rlss.validate(house) if each.severity == "error"]


@pytest.fixture
def study():
    house = EMPTY.add(DESK).add("table lamp", on="desk", id="lamp").add("chair", (2.0, 3.1), id="chair")
    return house.add("bin", (3.0, 3.7), id="bin")


def test_added_pieces_are_seated_and_valid(study):
    assert set(study.relations("desk")) >= {("lamp", "on", "desk"), ("chair", "tucked", "desk")}
    assert (one(study, "lamp").center, one(study, "lamp").elevation) == (DESK.center, 0.74)
    assert one(study, "chair").asset_id == "real:chair" and all(piece.fixed for piece in study.pieces)
    assert rlss.validate(study) == [] and EMPTY.pieces == []


def test_new_ids_are_unused(study):
    house = study.add("plant", (4.5, 0.5)).add("potted plant", (4.5, 1.5), id="x").add(one(study, "bin"), (4.5, 2.5))
    assert [piece.id for piece in house.add("plant", (4.5, 3.5)).pieces[-4:]] == ["plant-1", "x", "bin-1", "plant-2"]


@pytest.mark.parametrize("is_typed", [False, True])
def test_what_is_on_or_under_a_piece_comes_along(study, is_typed):
    house = House((Room(EMPTY.rooms[0].outline, TYPED),)) if is_typed else study
    moved = house.move("desk", center=(4.6, 2.0), yaw=270)
    assert (one(moved, "desk").center, one(moved, "desk").yaw) == ((4.6, 2.0), 270)
    assert one(moved, "chair").center == pytest.approx((4.1, 2.0)) and one(moved, "chair").yaw == 90
    assert one(moved, "bin").center == (3.0, 3.7)
    if is_typed:
        assert one(moved, "mug").center == one(moved, "laptop").center == pytest.approx((4.6, 1.7))
    else:
        assert one(moved, "lamp").center == pytest.approx((4.6, 2.0)) and rlss.validate(moved) == []
    assert [piece.id for piece in house.remove("desk").pieces] == ["bin"]


def test_a_thing_lands_on_what_is_beneath_it(study):
    house = study.add("dresser", (0.3, 2.5), yaw=90, id="chest")
    dropped = house.move("lamp", (4.0, 1.0))
    assert (one(dropped, "lamp").elevation, one(dropped, "lamp").parent) == (0, None)
    for moved in (dropped.move("lamp", (0.3, 2.5)), house.move("lamp", on="chest")):
        assert moved.relations("chest") == [("lamp", "on", "chest")] and rlss.validate(moved) == []
        assert one(moved, "lamp").elevation == one(moved, "chest").size[2]


def test_a_chair_is_untucked_and_tucked_again(study):
    away = study.move("chair", (4.0, 1.5))
    assert one(away, "chair").relation is None and one(away.move("desk", (1.5, 3.6)), "chair").center == (4.0, 1.5)
    assert away.move("chair", (2.0, 3.1)) == study


def test_a_facing_link_lasts_while_it_holds():
    stand = Piece("tv_stand", (2.5, 3.8), (1.2, 0.35, 0.45), 180.0, id="stand", parent=0, relation="facing")
    house = House((Room(EMPTY.rooms[0].outline, (Piece("sofa", (2.5, 1.2), (1.8, 0.9, 0.8), 0.0, id="sofa"), stand)),))
    assert one(house.move("sofa", (2.7, 1.4)), "stand").relation == "facing"
    assert one(house.move("sofa", yaw=90), "stand").parent is None
    assert house.remove("sofa").pieces == [replace(stand, parent=None, relation=None)]


def test_a_piece_changes_room_with_its_load(flat):
    stand = next(
        x for x in flat.find("nightstand", room="parents") if any(y[1:] == ("on", x.id) for y in flat.relations(x.id))
    )
    load = [child for child, relation, parent in flat.relations(stand.id) if (relation, parent) == ("on", stand.id)]
    moved = flat.move(stand.id, (3.0, 7.0))
    assert {moved.room_of(id).outline.id for id in (stand.id, *load)} == {"lounge"}
    assert {(id, "on", stand.id) for id in load} <= set(moved.relations(stand.id))
    assert {piece.id for piece in moved.pieces} == {piece.id for piece in flat.pieces}


def test_a_finding_names_its_room_and_its_pieces(study):
    def named(house):
        return [(each.rule, each.room, each.pieces) for each in errors(house)]

    assert named(study.move("bin", (2.5, 3.7))) == [("overlap", "study", ("bin", "desk"))]
    assert named(study.move("bin", (2.0, 9.0))) == [("outside", "study", ("bin",))]
    blocked = study.add("dresser", (0.3, 2.5), yaw=90, id="chest").move("bin", (0.7, 2.5))
    assert named(blocked) == [("use", "study", ("chest", "bin"))]
    assert str(errors(blocked)[0]).endswith("(room 'study': 'chest', 'bin')")


@pytest.mark.filterwarnings("ignore:Left out, to make room")
@pytest.mark.parametrize("format", ["scene", "thor"])
def test_the_findings_of_a_file_have_the_ids_that_load_gives(flat, format, tmp_path):
    [fridge], [table] = flat.find("fridge"), flat.find("dining_table")
    rlss.save(flat.move(fridge.id, table.center), tmp_path / "a.json", format=format)
    [(_, findings)] = rlss_env.validate_files(tmp_path / "a.json")
    assert {fridge.id, table.id} in [set(each.pieces) for each in findings if each.rule == "overlap"]
    house = rlss.load(tmp_path / "a.json")
    assert all(house.room_of(id).outline.id == each.room for each in findings for id in each.pieces)


def test_the_start_gives_way(flat):
    house = flat.add("plant", flat.start.position)
    assert house.start != flat.start and "agent" not in {each.rule for each in rlss.validate(house)}
    assert flat.remove(flat.find("sofa")[0].id).start == flat.start


def test_one_real_piece_does_not_change_a_rooms_clearances(tmp_path):
    # 0.5 m from a sliding door is too near for THOR's clearances only.
    outline = replace(
        EMPTY.rooms[0].outline, doors=tuple(replace(x, swing="none") for x in EMPTY.rooms[0].outline.doors)
    )
    house = House((Room(outline, (Piece("bin", (0.6, 0.7), (0.4, 0.4, 0.4), 0.0, asset_id="bin_1"),)),))
    rlss.save(mixed := house.add("plant", (4.0, 3.0)), tmp_path / "a.json")
    assert [[each.rule for each in errors(x)] for x in (house, mixed, rlss.load(tmp_path / "a.json"))] == [["door"]] * 3
    assert errors(replace(house, rooms=(replace(house.rooms[0], standard="real"),))) == []


def test_find(flat):
    assert flat.find() == flat.pieces and flat.find("unicorn") == []
    assert flat.find("Couch") == flat.find("sofa") == flat.find(flat.find("sofa")[0].id) != []
    assert {flat.room_of(bed.id).outline.id for bed in flat.find("bed")} == {"parents", "child"}
    assert flat.find("bed", room="bedroom") == flat.find("bed") != flat.find("bed", room="child")
    assert len(EMPTY.add("corner_sofa", (2.5, 2)).find("sofa")) == 1


def test_free_floor_and_routes():
    house = EMPTY.add("crate", (2.5, 2.0), size=(1.0, 2.0, 1.0)).add("rug", (1.0, 2.0))
    assert house.free_floor(0).area == pytest.approx(18, abs=0.02)
    assert house.free_floor(0.25).area == pytest.approx(4.5 * 3.5 - (2 + 1.5 + math.pi / 16), abs=0.01)
    route = house.route((1, 2), (4, 2), radius=0)
    assert sum(map(math.dist, route, route[1:])) == pytest.approx(1 + 2 * math.sqrt(2), abs=0.01)
    assert house.route((1, 2), (4, 2), radius=0.55) is None and house.route((1, 2), (2.5, 2)) is None


def test_a_route_leads_through_the_doors_of_a_flat(flat):
    floor = flat.free_floor(0.2)
    goal = (floor & shapely.Polygon(flat.rooms[1].outline.polygon).buffer(-0.2)).point_on_surface().coords[0]
    route = flat.route(flat.start.position, goal, 0.2)
    assert (route[0], route[-1]) == (flat.start.position, goal)
    assert all(floor.buffer(1e-6).covers(shapely.LineString(leg)) for leg in pairwise(route))


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda x: x.move("desc", (1, 1)), "No piece has the id 'desc'. Did you mean 'desk'"),
        (lambda x: x.remove("table_lamp"), "Did you mean 'lamp'"),
        (lambda x: x.move("desk", (math.nan, 1)), "`center` has 'nan'"),
        (lambda x: x.move("desk", (1, 1, 1)), r"Give \(x, z\)"),
        (lambda x: x.move("desk", yaw="90"), "`yaw` has '90'"),
        (lambda x: x.move("desk", on="lamp"), "moves with it"),
        (lambda x: x.move("lamp", on="desk", elevation=1), "Leave out `elevation`"),
        (lambda x: x.add("sofa"), "has no place"),
        (lambda x: x.add("sofa", (9, 9)), "in no room"),
        (lambda x: x.add("soffa", (1, 1)), "Did you mean 'sofa'"),
        (lambda x: x.add("sofa", (1, 1), id="desk"), "is taken"),
        (lambda x: x.add("sofa", (1, 1), size=(1, -1, 1)), "`size` has '-1'"),
        (lambda x: x.find(room="studdy"), "Did you mean 'study'"),
        (lambda x: x.free_floor(-1), "`radius`"),
    ],
)
def test_bad_arguments(study, edit, message):
    with pytest.raises(InputError, match=message):
        edit(study)


@pytest.mark.parametrize("link", [(0, "on"), (1, "on"), (7, None), (-1, "on"), (None, "on"), ("desk", "on")])
@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.glb", "a.xml", "a.html", "a.png", "thor.json"])
def test_no_writer_accepts_wrong_parents(link, name, tmp_path):
    lamp = Piece("table_lamp", (2, 3.6), (0.2, 0.2, 0.3), 0.0, 0.74, id="lamp", parent=link[0], relation=link[1])
    house = House((Room(EMPTY.rooms[0].outline, (lamp, DESK)),))
    with pytest.raises(InputError, match="room 'study': The table_lamp 'lamp'"):
        rlss.save(house, tmp_path / name, format="thor" if name == "thor.json" else None)
    with pytest.raises(InputError, match="table_lamp 'lamp'"):
        rlss_env.to_json(house.rooms[0])
    assert list(tmp_path.iterdir()) == [] and [(x.rule, x.pieces) for x in rlss.validate(house)] == [
        ("parent", ("lamp",))
    ]


@pytest.mark.parametrize(
    ("center", "rules"), [([2.0, 3.6], []), (np.array([2.0, 9.0]), ["outside", "use"]), ((math.nan, 1), ["shape"])]
)
def test_validate_takes_values_of_any_make(center, rules):
    house = House((Room(EMPTY.rooms[0].outline, (replace(DESK, center=center),)),))
    assert [each.rule for each in rlss.validate(house)] == rules


@pytest.mark.parametrize("seed", range(4))
def test_any_edits_leave_a_house_that_saves_and_loads_unchanged(flat, seed, tmp_path):
    rng, house = random.Random(seed), flat
    for _ in range(60):
        piece, other = rng.sample(house.pieces, 2)
        place = shapely.Polygon(rng.choice(house.rooms).outline.polygon).centroid.coords[0]
        place = rng.choice([(place[0] + rng.uniform(-0.5, 0.5), place[1] + rng.uniform(-0.5, 0.5)), other.center])
        kind = rng.choice(["move", "move", "on", "add", "remove"])
        if kind == "move":
            house = house.move(piece.id, place, yaw=rng.uniform(-400, 400))
        elif kind == "on" and house.remove(piece.id).find(other.id):
            house = house.move(piece.id, on=other.id)
        elif kind == "add":
            house = house.add(
                rng.choice(["chair", "mug", "table_lamp", "desk"]), on=rng.choice([None, other.id]), center=place
            )
        elif kind == "remove":
            house = house.remove(piece.id)
    rlss.save(house, tmp_path / "a.json")
    assert rlss.load(tmp_path / "a.json") == house
    assert rlss.validate(house) == rlss_env.validate(rlss_env.to_json(house, format="scene")) != []
