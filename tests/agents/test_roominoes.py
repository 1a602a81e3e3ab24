"""Rooms and houses from a library of furnished rooms."""

import json
import math
from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest
import shapely
from msgspec.structs import replace

import agents
import rlss_env
from agents._roominoes import SHIPPED, Borrower, RoomGraph, Stitcher, homes_in, read_library, read_retriever
from agents._roominoes.groups import runs_in
from agents._roominoes.library import library_of, moved, shape_of
from agents._roominoes.warping import Warp
from rlss_env import FloorPlan, Piece, Room
from rlss_env._geometry import parts_of
from rlss_env._scene import stands_on_floor
from rlss_env._validation import check_room
from support import SHARED, needs_shared, rectangle

BEDROOM = Room(
    rectangle(4, 4, id="theirs"),
    (
        Piece("double_bed", (2.3, 2.99), (1.6, 2.0, 0.9), 180),
        Piece("nightstand", (1.25, 3.79), (0.45, 0.4, 0.5), 180),
        Piece("nightstand", (3.35, 3.79), (0.45, 0.4, 0.5), 180),
        Piece("wardrobe", (3.0, 0.31), (1.8, 0.6, 2.1), 0),
    ),
)


def borrowed(outline, *rooms):
    return Borrower(library_of(list(rooms)), agents.load_agent(outline.room_type, edition=1)).borrow(outline, (0,)).room


def of(room, category):
    return [piece for piece in room.pieces if piece.category == category]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library")
    agents.write_houses(folder, 16, scale="real", format="scene", seed=5)
    return folder


@pytest.mark.parametrize(("degrees", "mirrored"), list(product((0, 90, 200), (False, True))))
def test_a_room_is_found_again_however_it_is_turned_or_mirrored(degrees, mirrored):
    target = moved(BEDROOM, degrees, (7, -3), mirrored)
    larger = Room(rectangle(4.6, 4.4, id="larger"), BEDROOM.pieces[:1])
    room = borrowed(replace(target.outline, id="mine"), larger, BEDROOM)
    assert room.outline.borrowed.library_room == "theirs"
    for piece in target.pieces:
        assert min(math.dist(piece.center, each.center) for each in of(room, piece.category)) < 0.1


def test_the_number_of_portals_comes_before_a_small_difference_in_area():
    two_doors = [[(0.1, 0), (1.1, 0)], [(0, 1.3), (0, 2.2)]]
    other = Room(rectangle(4.3, 4, doors=two_doors, id="two doors"), BEDROOM.pieces)
    assert borrowed(rectangle(4, 4, doors=two_doors), BEDROOM, other).outline.borrowed.library_room == "two doors"
    assert borrowed(rectangle(4, 4, doors=two_doors), BEDROOM).outline.borrowed.library_room == "theirs"


def test_mean_value_coordinates_reproduce_a_stretch():
    warp = Warp(*(shape_of(Room(rectangle(*size))) for size in ((3, 4), (3.6, 4.4))))
    points = np.array([(0.5, 0.3), (-1.2, 0.9), (0, 0)])
    np.testing.assert_allclose(np.abs(warp.inside(points)), np.abs(points) * (1.2, 1.1), atol=0.12)


def test_pieces_stay_rigid_and_a_bed_keeps_its_nightstands():
    room = borrowed(rectangle(5.2, 4.4), BEDROOM)
    [bed] = of(room, "double_bed")
    assert bed.size[:2] == (1.6, 2.0)
    assert [round(math.dist(bed.center, each.center), 1) for each in of(room, "nightstand")] == [1.3, 1.3]


@pytest.mark.bounds
def test_in_a_tight_room_pieces_shrink_and_what_is_left_out_is_named():
    room = borrowed(rectangle(2.3, 3.3), BEDROOM)
    kept = [piece.category for piece in room.pieces if piece.category in ("double_bed", "nightstand", "wardrobe")]
    assert not check_room(room)
    assert room.outline.borrowed.left_out
    assert sorted([*kept, *room.outline.borrowed.left_out]) == sorted(piece.category for piece in BEDROOM.pieces)


@pytest.mark.bounds
def test_a_kitchen_run_stays_a_run():
    names = "fridge", "kitchen_cabinet", "kitchen_sink", "kitchen_cabinet", "stove"
    units = (Piece(name, (0.31 + 0.604 * k, 2.69), (0.6, 0.6, 0.9), 180) for k, name in enumerate(names))
    room = borrowed(rectangle(4, 3.3, room_type="kitchen"), Room(rectangle(3.2, 3, room_type="kitchen"), tuple(units)))
    run = sorted((piece.center, piece.category) for piece in room.pieces if piece.category in names)
    assert tuple(name for _, name in run) == names
    assert np.diff([center for center, _ in run], axis=0) == pytest.approx(np.tile((0.6, 0), (4, 1)), abs=0.02)


def kitchen(*units, size=(3.2, 3), **more):
    """Each unit is a category, a centre and a yaw."""
    pieces = tuple(Piece(name, center, (0.6, 0.6, 0.9), yaw) for name, center, yaw in units)
    return Room(rectangle(*size, room_type="kitchen", **more), pieces)


RUN = ("fridge", (1.6, 2.69), 180), ("kitchen_cabinet", (2.21, 2.69), 180), ("kitchen_sink", (2.82, 2.69), 180)


def test_a_unit_that_is_drawn_facing_the_wall_joins_its_run():
    room = borrowed(rectangle(4.2, 3.4, room_type="kitchen"), kitchen(*RUN, ("stove", (0.99, 2.69), 0)))
    assert runs_in(room.pieces) == 1
    assert of(room, "stove")[0].yaw == of(room, "fridge")[0].yaw


def test_an_l_stays_together_in_a_larger_room():
    names = "fridge", "kitchen_sink", "kitchen_cabinet", "corner_counter"
    row = ((name, (1.06 + 0.61 * k, 2.69), 180) for k, name in enumerate(names))
    leg = ("kitchen_cabinet", (2.89, 2.08), 270), ("stove", (2.89, 1.47), 270)
    room = borrowed(rectangle(5, 4.6, room_type="kitchen"), kitchen(*row, *leg))
    assert runs_in(room.pieces) == 1 and not room.outline.borrowed.left_out


def test_a_run_is_not_torn_to_keep_every_unit():
    """No wall of the target is long enough for six units."""
    names = "stove", "kitchen_cabinet", "kitchen_sink", "dishwasher", "kitchen_cabinet", "fridge"
    long = kitchen(*((name, (0.31 + 0.61 * k, 2.69), 180) for k, name in enumerate(names)), size=(3.7, 3), id="long")
    short = kitchen(("stove", (0.99, 2.69), 180), *RUN[::2], ("counter", *RUN[1][1:]), size=(3.2, 3), id="short")
    assert runs_in(borrowed(rectangle(3.3, 3.3, room_type="kitchen"), long, short).pieces) == 1


def test_a_bar_keeps_its_stools():
    bar = Piece("worktop", (1.9, 1.2), (1.2, 0.6, 0.04), 0, 0.72)
    stools = (Piece("stool", (x, 0.75), (0.35, 0.35, 0.45), 0) for x in (1.6, 2.2))
    theirs = kitchen(*RUN, ("stove", (0.99, 2.69), 180))
    room = borrowed(rectangle(4, 3.6, room_type="kitchen"), Room(theirs.outline, (*theirs.pieces, bar, *stools)))
    assert [room.pieces[stool.parent].category for stool in of(room, "stool")] == ["dining_table"] * 2


def test_a_far_larger_room_is_filled_up_with_other_kinds_of_piece():
    agent = Borrower(library_of([BEDROOM]), agents.load_agent("bedroom", edition=1))
    usual, large = (agents.furnish([rectangle(*size)], agent)[0].room for size in ((4.2, 4), (6, 5.5)))
    kinds = [Counter(x.category for x in room.pieces if stands_on_floor(x)) for room in (usual, large)]
    assert large.outline.borrowed.library_room == "theirs" and not check_room(large)
    assert kinds[0] - Counter(["rug"]) == Counter(x.category for x in BEDROOM.pieces)
    assert kinds[0] < kinds[1] and {"double_bed", "single_bed", "wardrobe"}.isdisjoint(kinds[1] - kinds[0])


def test_a_sofa_whose_box_holds_a_chaise_longue_becomes_a_corner_sofa():
    sofa = Piece("sofa", (2.5, 2.8), (2.8, 2.3, 0.8), 180)
    room = borrowed(outline := rectangle(5, 4, room_type="living_room"), Room(outline, (sofa,)))
    assert [piece.size[1] for piece in of(room, "corner_sofa")] == [1.7]


def test_a_chair_that_stands_at_nothing_is_left_out():
    theirs = Room(BEDROOM.outline, (*BEDROOM.pieces, Piece("chair", (0.7, 1.7), (0.45, 0.5, 0.9), 40)))
    assert borrowed(rectangle(4.2, 4), theirs).outline.borrowed.left_out == ("chair",)


def test_a_living_room_that_holds_a_kitchen_is_not_lent_as_a_living_room():
    names = "sofa", "sink", "stove", "fridge"
    pieces = tuple(Piece(name, (1 + k, 3.6), (0.8, 0.7, 0.9), 180) for k, name in enumerate(names))
    assert list(library_of([Room(rectangle(5, 4, room_type="living_room"), pieces)])) == ["living_kitchen"]


@pytest.mark.parametrize("flags", [(), ("--stitch",), ("--stitch", "--retriever", "none", "--graphs")])
def test_houses_are_valid_and_name_their_sources(tmp_path, rlss, library, flags):
    flags += (library,) * ("--graphs" in flags)
    assert rlss("houses", "--library", library, *flags, "--count", 3, "--format", "scene", "--out", tmp_path)[0] == 0
    assert rlss("validate", tmp_path)[0] == 0
    known = {entry.room.outline.id for entries in read_library(library).values() for entry in entries}
    rooms = [room for path in tmp_path.glob("house*.json") for room in json.loads(path.read_text())["rooms"]]
    assert sum(room.get("library_room") in known for room in rooms) > 0.6 * len(rooms)


def test_stitched_houses_do_not_depend_on_the_workers_and_go_to_thor(tmp_path, rlss):
    # Edition 1's rooms are wide enough for AI2-THOR's agent. With narrower ones, most draws are thrown away.
    agents.write_houses(library := tmp_path / "library", 16, scale="real", format="scene", seed=5, edition=1)
    for workers in (1, 2):
        out = tmp_path / f"{workers}.jsonl"
        assert (
            rlss("houses", "--library", library, "--stitch", "--count", 2, "--workers", workers, "--out", out)[0] == 0
        )
    assert out.read_bytes() == (tmp_path / "1.jsonl").read_bytes()
    assert rlss("validate", out)[0] == 0


@pytest.mark.parametrize("seed", range(3))
def test_a_stitched_plan_is_connected_with_one_front_door_no_void_and_windows_outside(library, seed):
    graph = RoomGraph(("hallway", "living_room", "bedroom", "bathroom", "kitchen"), (0, 0, 0, 0, 1), (False,) * 5)
    plan = FloorPlan(Stitcher(read_library(library), read_retriever(SHIPPED)).stitched(graph, Random(seed)))
    floors = [shapely.Polygon(outline.polygon) for outline in plan.outlines]
    whole = shapely.union_all(floors)
    assert whole.area == pytest.approx(shapely.area(floors).sum())
    assert not whole.interiors
    assert len(parts_of(plan)) == 1
    assert [x.behind for x in plan.portals].count(None) == 1
    assert {(x.room, x.behind) for x in plan.portals if x.behind and x.behind > x.room} == {
        (0, 1),
        (0, 2),
        (0, 3),
        (1, 4),
    }
    assert plan.windows
    assert all(whole.exterior.distance(shapely.Point(x.opening.at(x.opening.width / 2))) < 1e-6 for x in plan.windows)


def test_a_users_flat_borrows_layouts(tmp_path, rlss, library):
    rooms = [
        {"room_type": kind, "polygon": [[x0, 0], [x0, 4], [x1, 4], [x1, 0]], "doors": [door]}
        for kind, x0, x1, door in (
            ("bedroom", 0, 3.4, [[3.4, 0.2], [3.4, 1]]),
            ("living_room", 3.5, 8, [[6, 0], [7, 0]]),
        )
    ]
    (flat := tmp_path / "flat.json").write_text(json.dumps(rooms))
    assert (
        rlss("furnish", flat, "--whole", "--library", library, "--format", "scene", "--out", tmp_path / "out")[0] == 0
    )
    [house] = rlss_env.read_houses(tmp_path / "out")
    assert all(room["library_room"] for room in house["rooms"])
    assert not rlss_env.validate(house)
    assert rlss_env.to_json(rlss_env.to_house(house), format="scene") == house


def test_a_retriever_is_trained_and_stitches(tmp_path, rlss, library):
    model = tmp_path / "mine.safetensors"
    assert rlss("fit-roominoes", library, "--steps", 3, "--out", model)[0] == 0
    assert model.read_bytes() != SHIPPED.read_bytes()
    flags = "--library", library, "--stitch", "--retriever", model, "--format", "scene"
    assert rlss("houses", *flags, "--out", tmp_path / "new")[0] == 0


def test_an_empty_library_and_stitching_without_one_are_refused(tmp_path, rlss):
    (empty := tmp_path / "empty.json").write_text(json.dumps(rlss_env.to_json(Room(BEDROOM.outline), format="scene")))
    for flags, message in ((("--library", empty), "Give furnished rooms"), (("--stitch",), "needs --library")):
        code, _, error = rlss("houses", *flags, "--out", tmp_path / "out")
        assert (code, message in error) == (2, True)


@needs_shared
def test_real_rooms_keep_their_pieces_with_a_library_of_other_homes():
    path = SHARED / "rooms/homes-furnished.json"
    outlines = [x for plan in homes_in(path)[:3] for x in plan.outlines if x.room_type != "other"]
    own = {outline.id for outline in outlines}
    others = {kind: [x for x in rooms if x.room.outline.id not in own] for kind, rooms in read_library(path).items()}
    found = [Borrower(others, agents.load_agent(x.room_type, edition=1)).borrow(x, (0,)) for x in outlines]
    assert np.mean([bool(each) for each in found]) >= 0.9
    assert np.mean([each.kept for each in found if each]) >= 0.85
    assert len(homes_in(SHARED / "rooms/flats-swiss.json")) > 40


def test_a_room_larger_than_all_gets_the_largest_whatever_its_doors():
    two_doors = [[(0.1, 0), (1.1, 0)], [(0, 1.3), (0, 2.2)]]
    large = Room(rectangle(5, 5, doors=two_doors, id="large"), BEDROOM.pieces)
    assert borrowed(rectangle(7, 7), BEDROOM, large).outline.borrowed.library_room == "large"


def test_a_piece_of_no_width_is_not_borrowed():
    flat = Piece("table_lamp", (1.25, 3.79), (0, 0.5, 0.5), 0, 0.5)
    room = borrowed(rectangle(4, 4), Room(BEDROOM.outline, (*BEDROOM.pieces, flat)))
    assert len(of(room, "nightstand")) == 2 and not of(room, "table_lamp")


@needs_shared
def test_the_doors_of_a_stitched_house_do_not_collide(tmp_path, rlss):
    flags = "--stitch", "--scale", "real", "--format", "scene", "--count", 6, "--shard", "2/3"
    assert rlss("houses", "--library", SHARED / "rooms/homes-furnished.json", *flags, "--out", tmp_path)[0] == 0
    assert rlss("validate", tmp_path)[:2] == (0, "2 of 2 houses valid.\n")


def test_a_room_that_borrows_its_own_layout_keeps_it(tmp_path):
    agents.write_houses(tmp_path, 4, scale="real", format="scene")
    shifts = []
    for entry in (each for entries in read_library(tmp_path).values() for each in entries):
        room = borrowed(entry.room.outline, entry.room)
        for piece in (piece for piece in entry.room.pieces if piece.elevation == 0):
            shifts.append(min((math.dist(piece.center, x.center) for x in of(room, piece.category)), default=9))
            assert piece.category not in ("stove", "kitchen_sink", "fridge") or shifts[-1] < 0.01
    assert len(shifts) > 100 and np.mean(np.array(shifts) < 0.01) > 0.95
