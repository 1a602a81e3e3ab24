import json
import math
from random import Random

import numpy as np
import pytest
import shapely

from house_examples import asset, export, make_house, room, study, turned
from rlss_env import save_json
from rlss_env._formats.houses import from_json, validate
from rlss_env._formats.rooms.reading import read_outlines
from rlss_env._formats.thor.writing.house import house_to_json
from rlss_env._geometry.outlines.mending import widened
from rlss_env._geometry.sampling.rooms import sample_outline
from rlss_env._scene.outline import Door, Opening, Window
from rlss_env._scene.room import Piece, Room
from substructures._catalogs.ai2thor import THOR_OPENINGS, thor, thor_assets
from support import SHARED, needs_shared

SOUTH_DOOR = Door((2.0, 0.0), (1.0, 0.0))


def plan(vertex):
    return vertex["x"], vertex["z"]


def hole_width(hole):
    return hole["holePolygon"][1]["x"] - hole["holePolygon"][0]["x"]


def agent(data):
    return plan(data["metadata"]["agent"]["position"])


@pytest.mark.parametrize("degrees", [0, 17, 90, 233])
def test_a_legal_room_exports_with_no_finding_at_any_angle(degrees):
    assert validate(export(turned(study(), degrees), seed=degrees)) == []


def test_the_same_house_gives_the_same_bytes(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        save_json(make_house(study(), Random(seed)), tmp_path / "new" / name)
    a, b, c = (path.read_bytes() for path in sorted((tmp_path / "new").iterdir()))
    assert a == b != c
    assert json.loads(a) == house_to_json(make_house(study(), Random(1)), 0, [])


def test_numpy_numbers_are_written_as_plain_ones(tmp_path):
    piece = asset("plant", "Houseplant_11", np.float32(3), np.float64(2), np.float32(90))
    save_json(make_house(room(piece), Random(0)), tmp_path / "a.json")
    assert plan(json.loads((tmp_path / "a.json").read_text())["objects"][0]["position"]) == (3, 2)


def test_walls_follow_the_floor_and_each_twin_is_its_wall_reversed():
    data = export(study())
    floor = [plan(vertex) for vertex in data["rooms"][0]["floorPolygon"]]
    inner, outer = data["walls"][: len(floor)], data["walls"][len(floor) :]
    for start, end, wall, twin in zip(floor, floor[1:] + floor[:1], inner, outer, strict=True):
        assert [plan(vertex) for vertex in wall["polygon"]] == [start, end, start, end]
        assert [vertex["y"] > 0 for vertex in wall["polygon"]] == [False, False, True, True]
        assert twin["polygon"] == wall["polygon"][::-1]
        assert twin["id"] == wall["id"].replace("wall|2|", "wall|exterior|")
    assert inner[0]["id"] == "wall|2|0.00|0.00|0.00|1.50"
    assert [wall["id"] for wall in data["walls"] if wall.get("empty")] == [
        "wall|2|0.00|1.50|0.00|3.00",
        "wall|exterior|0.00|1.50|0.00|3.00",
    ]


def test_a_hole_is_measured_from_the_start_of_its_wall():
    (door,) = export(room(doors=[SOUTH_DOOR]))["doors"]
    assert door["assetPosition"]["x"] == pytest.approx(4.5, abs=0.01)
    assert (door["id"], door["room0"], door["room1"]) == ("door|1|2", "room|2", "room|2")
    assert (door["openable"], door["openness"]) == (False, 0)


@pytest.mark.parametrize("seed", range(4))
def test_holes_and_models_follow_thors_table(seed):
    data = export(study(), seed)
    for hole in data["doors"] + data["windows"]:
        (width, _, height), listed = thor_assets()[hole["assetId"]].size, thor().holes[hole["assetId"]]
        low, high = hole["holePolygon"]
        cut = (width, height) if hole in data["doors"] else (listed.width, listed.height)
        assert (hole_width(hole), high["y"] - low["y"]) == pytest.approx((cut[0], cut[1] - listed.offset_y), abs=1e-5)
        centre = {
            "x": low["x"] + listed.offset_x + width / 2,
            "y": low["y"] + listed.offset_y + height / 2,
            "z": 0,
        }
        assert hole["assetPosition"] == pytest.approx(centre, abs=1e-5)
    assert [window["holePolygon"][0]["y"] for window in data["windows"]] == [1.1, 0.9]


def test_a_balcony_door_is_two_double_doors_on_walls_of_their_own():
    data = export(room(doors=[Door((5.0, 0.0), (1.0, 0.0), "out")]))
    assert ["Double" in door["assetId"] for door in data["doors"]] == [True, True]
    assert len({door["wall0"] for door in data["doors"]}) == 2
    assert validate(data) == []


def test_a_door_with_no_swing_is_a_frame():
    (door,) = export(room(doors=[Door((2.0, 0.0), (1.0, 0.0), "none")]))["doors"]
    assert door["assetId"].startswith("Doorframe")
    assert "openness" not in door


def test_only_a_span_that_no_model_fits_gets_a_scaled_one():
    data = export(room(doors=[SOUTH_DOOR, Door((0.0, 0.0), (0.0, 0.7))]))
    narrow, usual = data["doors"]
    assert "scale" not in usual
    assert hole_width(narrow) == pytest.approx(0.7)
    assert narrow["scale"]["x"] * thor_assets()[narrow["assetId"]].size[0] == pytest.approx(0.7, abs=1e-5)
    assert validate(data) == []


@pytest.mark.parametrize("span", [0.88, 1.0, 1.3, 1.7, 2.1, 2.6, 3.4, 5.0])
def test_windows_fill_most_of_their_span_and_no_more(span):
    windows = export(room(windows=[Window((0.5, 5.0), (0.5 + span, 5.0))]))["windows"]
    assert 0.75 * span < sum(thor_assets()[window["assetId"]].size[0] for window in windows) <= span
    assert not any("Bay" in window["assetId"] for window in windows)


def test_tiny_edges_get_different_ids_that_still_parse():
    corner = [(3.0 + 0.001 * math.sin(t), 3.0 + 0.001 * math.cos(t)) for t in (0, 0.5, 1.0, 1.5)]
    data = export(room(polygon=((-0.001, 0.0), (-0.001, 3.001), *corner, (3.001, 0.0))))
    ids = [wall["id"] for wall in data["walls"]]
    assert len(set(ids)) == len(ids) == 14
    assert all(len([float(bound) for bound in name.split("|")[2:]]) == 4 for name in ids)
    assert not any("-0.00|" in name for name in ids)
    assert validate(data) == []


def test_objects_are_centred_nested_on_their_support_and_frozen_by_type():
    desk, chair, *_ = export(study())["objects"]
    (lamp,) = desk["children"]
    assert desk["position"] == pytest.approx({"x": 1.0, "y": 0.74781 / 2, "z": 4.7})
    assert desk["rotation"] == {"x": 0, "y": 180, "z": 0}
    assert lamp["position"] == pytest.approx({"x": 0.6, "y": 0.74781 + 0.32688 / 2, "z": 4.8})
    assert [(entry["id"], entry["kinematic"]) for entry in (desk, chair, lamp)] == [
        ("Desk|2|0", True),
        ("Chair|2|1", True),
        ("DeskLamp|2|2", False),
    ]


def test_a_piece_with_no_model_is_listed_under_metadata_with_a_warning():
    data = export(room(Piece("piano", (3.0, 0.3), (1.5, 0.6, 1.22), 0.0)))
    assert data["objects"] == []
    assert "piano" in data["metadata"]["warnings"]["no_model"]
    assert [(finding.severity, finding.rule) for finding in validate(data)] == [("warning", "no-model")]


def test_the_ceiling_clears_every_piece_and_window():
    tall = room(Piece("hanger", (3.0, 2.0), (0.4, 0.4, 7.5), 0.0))
    assert make_house(tall, Random(0)).ceiling_height > 7.5
    assert validate(export(room(windows=[Window((1.0, 5.0), (3.0, 5.0), sill=7.0)]))) == []


def test_the_light_of_a_u_shaped_room_is_inside_it():
    polygon = ((0, 0), (0, 5), (1, 5), (1, 1), (4, 1), (4, 5), (5, 5), (5, 0))
    sun, light = export(room(polygon=polygon))["proceduralParameters"]["lights"]
    assert (sun["type"], light["type"]) == ("directional", "point")
    assert shapely.contains_xy(shapely.Polygon(polygon), *plan(light["position"]))


def test_every_agent_mode_starts_on_the_grid():
    data = export(turned(study(), 31))
    poses = data["metadata"]["agentPoses"]
    assert {mode: "standing" in pose for mode, pose in poses.items()} == {
        "default": True,
        "arm": True,
        "stretch": True,
        "locobot": False,
    }
    assert all(plan(pose["position"]) == agent(data) for pose in poses.values())
    assert all(coordinate % 0.25 == 0 for coordinate in agent(data))


@pytest.mark.parametrize("entry", [{"doors": [SOUTH_DOOR]}, {"open_edges": [Opening((2.0, 0.0), (1.0, 0.0))]}])
def test_the_agent_starts_on_the_entrys_side_of_a_barrier(entry):
    barrier = Piece("screen", (3.0, 1.5), (6.0, 0.2, 1.0), 0.0)
    assert agent(export(room(barrier, **entry)))[1] <= 1.15


def test_the_agent_leaves_the_grid_only_where_no_grid_point_is_clear():
    data = export(room(polygon=((0.05, 0.0), (0.05, 3.0), (0.65, 3.0), (0.65, 0.0))))
    assert 0.3 <= agent(data)[0] <= 0.4
    assert validate(data) == []


def assert_valid_and_read_back(outlines):
    for seed, outline in enumerate(outlines):
        data = export(Room(outline), seed)
        assert validate(data) == [], outline.id
        assert from_json(data) == (Room(outline),)


def test_sampled_outlines_export_valid_and_read_back():
    rng = np.random.default_rng(0)
    assert_valid_and_read_back(sample_outline("office", (2.0, 15.0, 70.0), rng, str(k)) for k in range(60))


@needs_shared
def test_real_outlines_export_valid_and_read_back():
    assert_valid_and_read_back(widened(x, THOR_OPENINGS) for x in read_outlines(SHARED / "rooms" / "outlines.json"))
