import subprocess
import sys

import mujoco
import numpy as np
import pytest

import rlss_env
from in_3d import HOSTILE, lopsided, real_houses, storeyed, thor_house
from rlss_env import Piece, Room
from rlss_env._geometry import staircases
from simulation import simulated
from support import ROOT


def loaded(house, path):
    rlss_env.save_3d(house, path)
    model = mujoco.MjModel.from_xml_path(str(path))
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    return model, data


@pytest.mark.parametrize("number", range(5))
def test_a_house_starts_clear_and_stays_still(tmp_path, number):
    house = [*real_houses(), thor_house()][number].with_ids()
    model, _ = loaded(house, tmp_path / "house.xml")
    trial = simulated(tmp_path / "house.xml", 2.0)
    assert trial.depth < 0.002 and not trial.moved and trial.drift < 0.002
    light = [x for room in house.rooms for x in room.pieces if x.category in ("chair", "mug", "book", "vase", "bowl")]
    assert light and all(model.body(x.id).dofnum == 6 and 0.1 < model.body(x.id).mass < 12 for x in light)
    assert [model.camera(index).name for index in range(model.ncam)] == [room.outline.id for room in house.rooms]
    assert model.nlight >= len(house.rooms) and model.site("start")


def test_things_rest_on_every_storey_and_a_mug_lands_on_each_tread(tmp_path):
    house = storeyed("l_right", (-1, 0, 1))
    model, data = loaded(house, tmp_path / "house.xml")
    trial = simulated(tmp_path / "house.xml", 1.0)
    assert trial.loose == 6 and trial.depth < 0.002 and not trial.moved
    assert [model.site(f"hall{level}").pos[2] for level in (-1, 0, 1)] == [-2.75, 0, 2.75]
    _, stairs = staircases(house.rooms, house.ceiling_height)
    assert (model.geom_group[model.geom_bodyid == model.body("stairs0").id] == 3).sum() == len(stairs.flight.treads)
    # The last place is on the balcony, where nothing of the house is below.
    for place, height in [*((np.mean(x.corners, 0), x.height) for x in stairs.flight.treads), ((8, 4.4), 2.75)]:
        mujoco.mj_resetData(model, data)
        data.joint("mug1").qpos[:3] = *place, height + 0.3
        mujoco.mj_step(model, data, 150)
        assert data.body("mug1").xpos[2] == pytest.approx(height, abs=0.01)


def test_a_mug_that_is_dropped_into_the_well_passes_the_upper_floor(tmp_path):
    house = storeyed()
    model, data = loaded(house, tmp_path / "house.xml")
    [stairs] = staircases(house.rooms, house.ceiling_height)
    data.joint("mug1").qpos[:3] = *np.mean(stairs.flight.treads[8].corners, 0), 3.0
    mujoco.mj_step(model, data, 400)
    assert data.body("mug1").xpos[2] < stairs.flight.treads[8].height + 0.1 < 2


def test_a_mug_falls_when_it_is_moved_off_its_table(tmp_path):
    model, data = loaded(lopsided(), tmp_path / "house.xml")
    data.joint("mug").qpos[0] += 1.2
    mujoco.mj_step(model, data, 500)
    assert -0.002 < data.body("mug").xipos[2] < 0.1


def test_a_lamp_that_a_person_put_near_a_top_stands_on_it_and_a_ball_rests(tmp_path):
    [room] = lopsided().rooms
    lamp = Piece("table_lamp", (4.2, 2.75), (0.25, 0.25, 0.4), 0, 0.84, id="lamp")
    ball = Piece("basket_ball", (3.8, 2.75), (0.24, 0.241, 0.242), 33, 0.78, id="ball")
    _, data = loaded(Room(room.outline, (lamp, ball, *room.pieces[3:])), tmp_path / "house.xml")
    trial = simulated(tmp_path / "house.xml")
    assert data.body("lamp").xpos[2] == pytest.approx(0.8) and trial.loose == 2 and not trial.moved


def test_a_pulled_drawer_opens_to_its_limit(tmp_path):
    model, data = loaded(lopsided(), tmp_path / "house.xml")
    data.body("dresser/drawer_0").xfrc_applied[1] = -20
    mujoco.mj_step(model, data, 500)
    assert data.joint("dresser/drawer_0").qpos == pytest.approx(model.joint("dresser/drawer_0").range[1], abs=0.005)


def test_rays_from_above_meet_what_the_plan_has_there(tmp_path):
    model, data = loaded(lopsided(), tmp_path / "house.xml")

    def seen(x, z, height=2.0):
        geom, visuals = np.zeros(1, np.int32), np.array([0, 0, 1, 0, 0, 0], np.uint8)
        distance = mujoco.mj_ray(model, data, [x, z, height], [0, 0, -1], visuals, True, -1, geom)
        return model.body(model.geom_bodyid[geom[0]]).name if distance >= 0 else None

    # The first two points would swap if the table were turned the other way.
    places = {(2.92, 0.9): "table", (2.92, 1.5): "den/floor", (0.5, 3.3): "sofa", (4, 2.8): "dresser", (4, 3.8): None}
    assert {place: seen(*place) for place in places} == places


ROBOT = """<mujoco><asset><mesh name="wedge" vertex="0 0 0 .1 0 0 0 .1 0 0 0 .1"/></asset><worldbody>
<body name="robot" pos="2 2 1"><freejoint/><geom type="box" size=".05 .05 .05"/><geom type="mesh" mesh="wedge"/></body>
</worldbody></mujoco>"""
ROBOT_MASS = 1 + 1 / 6


def test_an_included_robot_weighs_what_it_does_alone(tmp_path):
    house, _ = loaded(lopsided(), tmp_path / "house.xml")
    (tmp_path / "robot.xml").write_text(ROBOT)
    (tmp_path / "both.xml").write_text('<mujoco><include file="house.xml"/><include file="robot.xml"/></mujoco>')
    both = mujoco.MjModel.from_xml_path(str(tmp_path / "both.xml"))
    assert both.body("robot").mass == pytest.approx(ROBOT_MASS) and both.body("mug").mass == house.body("mug").mass


def test_a_house_with_an_attached_robot_can_be_saved_and_loaded_again(tmp_path):
    rlss_env.save_3d(lopsided(), tmp_path / "house.xml")
    house, robot = mujoco.MjSpec.from_file(str(tmp_path / "house.xml")), mujoco.MjSpec.from_string(ROBOT)
    house.worldbody.add_frame().attach_body(robot.body("robot"), "my/", "")
    model = house.compile()
    (tmp_path / "both.xml").write_text(house.to_xml())
    again = mujoco.MjModel.from_xml_path(str(tmp_path / "both.xml"))
    assert again.body("my/robot").mass == pytest.approx(ROBOT_MASS) and again.body_mass == pytest.approx(
        model.body_mass, rel=1e-4
    )


def test_any_id_stays_text(tmp_path):
    model, _ = loaded(lopsided(HOSTILE, "start"), tmp_path / "a & b.xml")
    assert model.body(HOSTILE).pos[0] == 0.5 and (model.site_bodyid == 0).sum() == 2
    assert loaded(lopsided("world", "a\x00b"), tmp_path / "a & b.xml")[0].body("world_2").pos[0] == 0.5
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a & b.xml", "a & b_meshes"]


def test_writing_again_removes_only_our_stale_meshes(tmp_path):
    rlss_env.save_3d(real_houses()[0], tmp_path / "house.xml")
    (tmp_path / "house_meshes" / "robot.obj").write_text("mine")
    model, _ = loaded(lopsided(), tmp_path / "house.xml")
    assert len(list((tmp_path / "house_meshes").iterdir())) == model.nmesh + model.ntex + 1


def test_the_example_robot_reaches_every_room(tmp_path):
    house = min(real_houses(), key=lambda house: abs(len(house.rooms) - 4))
    rlss_env.save_3d(house, tmp_path / "house.xml")
    command = [sys.executable, ROOT / "examples" / "mujoco" / "drive.py", tmp_path / "house.xml"]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert said.count(": reached") == len(house.rooms) > 2
