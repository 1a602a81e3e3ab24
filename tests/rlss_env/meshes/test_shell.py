from collections import Counter

import numpy as np
import pytest

import agents
from in_3d import real_houses, thor_house
from rlss_env._meshes import joined, stage_of


@pytest.mark.parametrize("number", range(5))
def test_no_ray_leaves_a_house_except_through_glass(number):
    from trimesh import Trimesh

    stage = stage_of([*real_houses(), thor_house()][number])
    inside = [x for x in stage.things if x.kind == "shell" and x.id != "exterior"]
    mesh = joined([part.mesh.moved(x.turn, x.position) for x in inside for part in x.model.posed])
    eyes = np.repeat([view.eye for view in stage.viewpoints], 2000, 0)
    ways = np.random.default_rng(0).normal(size=eyes.shape)
    # The gap around the front door lets a few out.
    assert Trimesh(mesh.vertices, mesh.faces, process=False).ray.intersects_any(eyes, ways).mean() > 0.999


def test_the_shell_has_all_its_parts_and_each_room_a_lamp():
    house = real_houses()[0]
    stage = stage_of(house)
    parts = {part.name for thing in stage.things if thing.kind == "shell" for part in thing.model.parts}
    assert {"walls", "reveals", "frame", "leaf", "glass", "skirting", "floor", "ceiling"} <= parts
    assert {thing.room for thing in stage.things if thing.model.lights} == {room.outline.id for room in house.rooms}


def test_a_real_home_has_partitions_and_few_odd_objects():
    assert {round(wall.thickness, 2) for house in real_houses() for wall in house.plan.walls if wall.thickness} == {0.1}
    houses = agents.generate_houses(40, seed=1, scale="real", catalog="real", edition=1, format="scene")
    counts = Counter(piece.category for house in houses for room in house.rooms for piece in room.pieces)
    assert counts["basket_ball"] < 0.25 * (counts["double_bed"] + counts["single_bed"])


def test_a_windows_handle_is_on_its_frame_and_not_on_the_glass():
    windows = [x for house in real_houses() for x in stage_of(house).things if x.category == "window"]
    for window in windows:
        parts = {part.name: part.mesh.vertices for part in window.model.parts}
        assert np.abs(parts["frame"][:, 0] - parts["handles"][:, 0].mean()).min() < 0.03
    assert len(windows) > 5
