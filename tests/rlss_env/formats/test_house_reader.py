import math

import pytest
from msgspec.structs import replace

from house_examples import asset, export, procthor_houses, room, shared_house, study, turned
from rlss_env._formats.houses import from_json
from rlss_env._formats.sources import house_files
from rlss_env._scene.room import Piece, Room
from substructures._catalogs.names import category_of
from substructures._files import InputError
from support import needs_shared


def unrecorded(original):
    """As a house that someone else wrote."""
    data = export(original)
    del data["metadata"]["rlss"]
    return data


def only_room(data):
    (read,) = from_json(data)
    return read


def test_an_export_reads_back_as_the_room():
    piano = Piece("piano", (4.0, 0.3), (1.5, 0.6, 1.22), 0.0, substructure="music")
    stool = asset("chair", "Chair_201_1", 4.0, 0.8, 180.0, parent=6, relation="tucked")
    original = Room(study().outline, (*study().pieces, piano, stool))
    assert only_room(export(original)) == original


def test_a_slanted_room_keeps_its_coordinates():
    original = turned(study(), 28.3)
    read = only_room(export(original))
    assert read.outline == original.outline
    for piece, expected in zip(read.pieces, original.pieces, strict=True):
        assert (*piece.center, piece.yaw) == pytest.approx((*expected.center, expected.yaw), abs=1e-6)
        assert replace(piece, center=expected.center, yaw=expected.yaw) == expected


def test_geometry_comes_from_the_objects_and_not_the_record():
    data = export(study())
    data["metadata"]["rlss"]["rooms"][0]["pieces"][0]["box"] = {
        "center": [0, 0],
        "size": [1, 1, 1],
        "yaw": 0,
        "elevation": 0,
    }
    data["objects"][0]["position"]["x"] = 1.25
    desk = only_room(data).pieces[0]
    assert (desk.center, desk.size) == ((1.25, 4.7), study().pieces[0].size)


def test_objects_may_be_removed_from_an_export_and_added_to_it():
    data = export(study())
    del data["objects"][0]
    data["objects"].append({**data["objects"][-1], "id": "mine", "assetId": "Floor_Lamp_1"})
    pieces = only_room(data).pieces
    assert [piece.category for piece in pieces] == ["chair", "tv_stand", "sofa", "plant", "floor_lamp"]
    assert [(piece.parent, piece.relation) for piece in pieces[:3]] == [
        (None, None),
        (None, None),
        (1, "facing"),
    ]


def test_a_moved_door_is_read_where_it_now_is():
    data = export(study())
    for corner in data["doors"][0]["holePolygon"]:
        corner["x"] -= 2
    outline = only_room(data).outline
    assert (outline.doors[0].start[0] + outline.doors[0].end[0]) / 2 == pytest.approx(3.45)
    assert outline.id == study().outline.id


def test_without_a_record_relations_and_openings_are_inferred():
    data = unrecorded(study())
    data["objects"].reverse()
    read = only_room(data)
    parents = {p.category: (p.relation, read.pieces[p.parent].category) for p in read.pieces if p.relation}
    assert parents == {"chair": ("tucked", "desk"), "table_lamp": ("on", "desk")}
    assert all(piece.parent is None or piece.parent < k for k, piece in enumerate(read.pieces))
    assert (read.outline.id, read.outline.room_type) == ("room|2", "living_room")
    assert [door.swing for door in read.outline.doors] == ["out"]
    assert [window.sill for window in read.outline.windows] == [1.1, 0.9]
    assert read.outline.open_edges == study().outline.open_edges


def test_an_anticlockwise_floor_with_repeated_vertices_is_read_as_a_clockwise_outline():
    data = unrecorded(room())
    floor = data["rooms"][0]["floorPolygon"]
    floor[:] = [*floor, floor[0] | {"x": 1e-300}, floor[0]][::-1]
    outline = only_room(data).outline
    assert (len(outline.polygon), outline.area) == (4, 30)


def test_an_unknown_asset_is_skipped_and_its_children_are_kept():
    data = unrecorded(study())
    data["objects"][0]["assetId"] = "Desk_of_mine"
    assert [piece.category for piece in only_room(data).pieces[:2]] == ["table_lamp", "chair"]


@pytest.mark.parametrize(
    ("rotation", "yaw", "order"),
    [
        ({"axis": {"x": 0, "y": 2, "z": 0}, "degrees": 90}, 90, (0, 1, 2)),
        ({"x": 0, "y": 30, "z": 90}, 30, (2, 1, 0)),
        ({"y": 90}, 0, (0, 1, 2)),
    ],
)
def test_a_rotation_becomes_a_yaw_and_an_upright_box(rotation, yaw, order):
    sofa = asset("sofa", "RoboTHOR_sofa_alrid", 3.0, 2.5)
    data = unrecorded(room(sofa))
    data["objects"][0]["rotation"] = rotation
    (piece,) = only_room(data).pieces
    assert (piece.yaw, *piece.size) == pytest.approx((yaw, *(sofa.size[k] for k in order)))


def test_a_category_is_the_one_that_admits_the_asset_else_the_nearest_else_its_type():
    assert category_of("Bed_1") == "double_bed"
    assert category_of("Laptop_1") == "laptop"
    assert category_of("Countertop_I_8x2") == category_of("Countertop_L_10x4") == "counter"
    assert category_of("BaseballBat_1") == "baseball_bat"


@needs_shared
def test_a_shared_door_swings_into_one_of_its_rooms_and_out_of_the_other():
    for data in procthor_houses():
        rooms = {read.outline.id: read for read in from_json(data)}
        assert sum(len(read.outline.windows) for read in rooms.values()) == len(data["windows"])
        inner = [door for door in data["doors"] if door["room0"] != door["room1"]]
        assert sum(len(read.outline.doors) for read in rooms.values()) == len(data["doors"]) + len(inner)
        for door in inner:
            pairs = [
                (near.swing, far.swing)
                for near in rooms[door["room0"]].outline.doors
                for far in rooms[door["room1"]].outline.doors
                if math.dist(near.start, far.end) < 0.01 and near.hinge != far.hinge
            ]
            assert pairs == [("none", "none") if "Doorframe" in door["assetId"] else ("out", "in")]


@needs_shared
def test_holodecks_front_door_swings_in():
    (door,) = only_room(shared_house("other/holodeck-living-room.json")).outline.doors
    assert door.swing == "in"


def test_an_unreadable_house_names_the_path_at_fault():
    data = export(study())
    data["doors"][0]["wall0"] = "nowhere"
    with pytest.raises(InputError, match=r"\$\.doors\[0\]\.wall0"):
        from_json(data)


def test_house_files_are_the_file_or_the_folders_json_files_in_order(tmp_path):
    with pytest.raises(InputError, match=r"no \.json file"):
        house_files(tmp_path)
    with pytest.raises(InputError, match="no such file"):
        house_files(tmp_path / "absent")
    for name in ("b.JSON", "a.json", "a.png"):
        (tmp_path / name).touch()
    (tmp_path / "folder.json").mkdir()
    assert house_files(tmp_path) == [tmp_path / "a.json", tmp_path / "b.JSON"]
    assert house_files(tmp_path / "a.png") == [tmp_path / "a.png"]
