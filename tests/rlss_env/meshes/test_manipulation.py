import runpy

import mujoco
import numpy as np
import pytest
from msgspec.structs import replace

import rlss_env
from in_3d import ajar, lopsided, real_houses, storeyed
from rlss_env import HouseState, Piece
from rlss_env._formats.physics import robot_start
from rlss_env._meshes import stage_of
from rlss_env._scene import Pose
from simulation import swept
from substructures import InputError
from support import ROOT


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    rlss_env.save_3d(ajar(), path := tmp_path_factory.mktemp("ajar") / "house.xml")
    return path


def running(model):
    rlss_env.tune_mujoco(model)
    mujoco.mj_forward(model, data := mujoco.MjData(model))
    return data


def test_handles_and_spaces_have_sites_and_colliders_have_their_materials_friction(path):
    model = mujoco.MjModel.from_xml_path(str(path))
    data = running(model)
    joints = [model.joint(k).name for k in np.flatnonzero(model.jnt_limited)]
    assert {"den/door/door_0", "dresser/drawer_0", "fridge/door_0"} <= set(joints)
    for name in (*(f"{joint}/handle" for joint in joints), "den/door/door_0/handle_2"):
        assert model.geom(name).contype and data.site(name).xpos == pytest.approx(data.geom(name).xpos)
    assert model.site("dresser/drawer_0/space").bodyid == model.body("dresser/drawer_0").id
    assert model.site("fridge/shelf_0/space").bodyid == model.body("fridge").id

    def of(name, values):
        return values[model.geom_bodyid == model.body(name).id]

    assert of("mug", model.geom_friction)[-1, 0] == 0.4 and of("sofa", model.geom_friction)[-1, 0] == 0.9
    assert set(of("den/ceiling", model.geom_group)) == {5} and set(model.geom_group) == {2, 3, 5}


@pytest.mark.filterwarnings("ignore:Attach conflict")
@pytest.mark.parametrize("prefix", ["", "home/"])
def test_the_state_follows_a_mug_into_a_drawer_and_an_apple_into_a_bowl(path, prefix, monkeypatch):
    monkeypatch.chdir(path.parent)  # MuJoCo logs its warnings there.
    spec = mujoco.MjSpec.from_file(str(path))
    if prefix:
        house, spec = spec, mujoco.MjSpec()
        spec.option.timestep = house.option.timestep
        spec.attach(house, prefix=prefix, frame=spec.worldbody.add_frame(pos=(3, 1, 2), euler=(0, 0, 30)))
    model = spec.compile()
    state, drawer = HouseState(model, data := running(model), prefix), "dresser/drawer_1"
    assert state.is_on("mug", "table") and state.is_on("table", "ground") and state.is_on("apple", "table")
    assert not any(state.is_on(*pair) for pair in (("table", "mug"), ("mug", "ground"), ("mug", "sofa")))
    assert not any(state.is_inside("mug", name) for name in ("table", "dresser", "bowl", "mug"))

    book, middle = data.body(f"{prefix}book"), data.site(f"{prefix}dresser/drawer_0/space")
    assert book.xpos[:2] == pytest.approx(middle.xpos[:2], abs=0.001) and model.body(book.id).dofnum == 6

    space = data.site(f"{prefix}{drawer}/space")
    data.joint(f"{prefix}mug").qpos[:3] = space.xpos - (0, 0, model.site(space.id).size[2] - 0.002)
    data.joint(f"{prefix}apple").qpos[:3] = data.body(f"{prefix}bowl").xpos + np.array([0, 0, 0.02])
    mujoco.mj_step(model, data, 750)
    assert not hasattr(data, "ntree_awake") or data.ntree_awake < model.ntree / 2
    assert (
        state.is_inside("apple", "bowl") and not state.is_inside("bowl", "apple") and not state.is_on("apple", "table")
    )
    for name in ("dresser/drawer_0", drawer, "fridge/door_0", "stove"):
        assert state.openness(name) == pytest.approx(0.5, abs=0.005) and state.is_open(name)

    before, shut = data.body(f"{prefix}mug").xpos.copy(), data.joint(prefix + drawer).qpos[0]
    for _ in range(750):
        data.joint(prefix + drawer).qfrc_applied = -100 * (data.joint(prefix + drawer).qvel + 0.15)
        mujoco.mj_step(model, data)
    assert np.linalg.norm(data.body(f"{prefix}mug").xpos - before) == pytest.approx(shut, abs=0.01)
    assert not state.is_open(drawer) and state.is_open("dresser") and not state.is_open("den/door")
    assert state.is_inside("mug", drawer) and state.is_inside("mug", "dresser") and state.is_on("mug", drawer)
    assert state.is_inside("book", "dresser/drawer_0") and state.is_on("book", "dresser/drawer_0")
    assert not state.is_inside("mug", "dresser/drawer_0") and not state.is_inside("mug", "fridge/shelf_0")


def test_a_bad_question_gets_a_remedy(path):
    model = mujoco.MjModel.from_xml_path(str(path))
    state = HouseState(model, running(model))
    for ask, message in (
        (lambda: state.is_on("cup", "table"), "No body is named 'cup'"),
        (lambda: state.is_open("mug"), "no door or drawer"),
        (lambda: HouseState(path, model), "Give a `mujoco.MjModel`"),
        (lambda: rlss_env.tune_mujoco(mujoco.MjSpec()), "compile it"),
    ):
        with pytest.raises(InputError, match=message):
            ask()


def test_a_sweep_finds_the_table_before_a_drawer_and_passes_the_house_doors(tmp_path):
    [room] = lopsided().rooms
    table = Piece("coffee_table", (4.0, 2.2), (0.9, 0.4, 0.3), 0, id="low")
    for house, stopped in ((replace(room, pieces=(*room.pieces, table)), {"coffee_table"}), (storeyed(), set())):
        rlss_env.save_3d(house, tmp_path / "a.xml")
        sweeps = list(swept(tmp_path / "a.xml", stage_of(house if stopped == set() else rlss_env.House((house,)))))
        assert {x.obstacle for x in sweeps} == {None, *stopped}


def test_the_start_has_room_for_a_robot(tmp_path):
    """The first house's own start is beside an open leaf, and the second's is in a corner."""
    upstairs = storeyed()
    houses = [*(replace(upstairs, start=Pose(x, 0)) for x in ((2.9, 0.6), (7.3, 0.2))), real_houses()[0]]
    for house in houses:
        rlss_env.save_3d(house, tmp_path / "house.xml")
        spec = mujoco.MjSpec.from_file(str(tmp_path / "house.xml"))
        robot = spec.worldbody.add_body(name="robot", pos=spec.site("start").pos + np.array([0, 0, 0.9]))
        robot.add_geom(name="hull", type=mujoco.mjtGeom.mjGEOM_CYLINDER, size=(0.3, 0.87, 0))
        robot.add_freejoint()
        model = spec.compile()
        assert model.geom("hull").id not in running(model).contact.geom
    assert robot_start(stage_of(replace(upstairs, start=Pose((5, 5), 30)))) == Pose((5, 5), 30)


def test_pybullet_has_every_collider_in_its_place_and_nothing_falls(path):
    bullet = pytest.importorskip("pybullet", reason="PyBullet has a wheel only for Python 3.11 on Linux")
    model, places = mujoco.MjModel.from_xml_path(str(path)), []
    bullet.connect(bullet.DIRECT)
    try:
        bodies = bullet.loadMJCF(str(path))
        for body, link in ((x, k) for x in bodies for k in range(-1, bullet.getNumJoints(x))):
            pose = bullet.getLinkState(body, link)[:2] if link >= 0 else bullet.getBasePositionAndOrientation(body)
            places += (bullet.multiplyTransforms(*pose, *x[5:7])[0] for x in bullet.getCollisionShapeData(body, link))
        assert np.array(places) == pytest.approx(running(model).geom_xpos[model.geom_group == 3], abs=1e-4)
        before = np.array([bullet.getBasePositionAndOrientation(body)[0] for body in bodies])
        bullet.setGravity(0, 0, -9.81)
        for _ in range(120):
            bullet.stepSimulation()
        assert before == pytest.approx(np.array([bullet.getBasePositionAndOrientation(x)[0] for x in bodies]), abs=0.01)
    finally:
        bullet.disconnect()


@pytest.mark.parametrize("seed", [0, 1, 5], ids=["bar", "knob", "flat pull"])
def test_the_example_gripper_puts_the_mug_away(seed):
    example = runpy.run_path(str(ROOT / "examples" / "mujoco" / "tidy.py"))
    model = example["bedroom"](seed)
    state = HouseState(model, data := mujoco.MjData(model))
    assert model.neq == 0 and all(model.joint(k).name.startswith("robot/") for k in model.actuator_trnid[:, 0])
    steps = example["tidy"](model, data)
    seen = [(state.is_open(x), state.is_on("mug", "dresser"), state.is_inside("mug", x)) for _, x in steps]
    assert seen == [(0, 1, 0), (1, 1, 0), (1, 0, 0), (1, 1, 1), (0, 1, 1)]
    assert data.body("mug").xmat[8] > 0.99


def test_a_front_door_opens_inwards_where_an_outer_wall_is_in_its_way(tmp_path):
    corners, door = [(0, 2), (0, 5), (4, 5), (4, 0), (1.2, 0), (1.2, 2)], [(0.2, 2), (1.1, 2)]
    outline = rlss_env.make_outline(corners, [door], room_type="living_room")
    outline = replace(outline, doors=(replace(outline.doors[0], swing="out"),))
    rlss_env.save_3d(house := rlss_env.House((rlss_env.Room(outline, ()),)), tmp_path / "a.xml")
    assert [sweep.obstacle for sweep in swept(tmp_path / "a.xml", stage_of(house))] == [None]
