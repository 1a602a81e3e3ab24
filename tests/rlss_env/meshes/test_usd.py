import subprocess
import sys

import mujoco
import numpy as np
import pytest
from pxr import Gf, Usd, UsdGeom, UsdPhysics, UsdSemantics, UsdShade, UsdValidation

import rlss as front_door
import rlss_env
from in_3d import HOSTILE, ajar, lopsided, storeyed
from rlss_env._meshes import stage_of


def opened(house, path):
    front_door.save(house, path)
    return Usd.Stage.Open(str(path))


def faults(usd):
    validators = UsdValidation.ValidationRegistry().GetOrLoadAllValidators()
    return [error.GetMessage() for error in UsdValidation.ValidationContext(validators).Validate(usd)]


def in_world(prim):
    return np.array(UsdGeom.Xformable(prim).ComputeLocalToWorldTransform(0))


def test_the_validators_of_usd_find_nothing(tmp_path):
    houses = {"a.usd": ajar(), "b & @c.usda": lopsided(HOSTILE, "Looks"), "c.usd": storeyed()}
    for name, house in houses.items():
        usd = opened(house, tmp_path / name)
        assert faults(usd) == []
    next((tmp_path / "c_textures").iterdir()).unlink()
    assert faults(usd)
    chairs = [usd.GetPrimAtPath(f"/House/chair{level}/body/visual") for level in (0, 1)]
    assert chairs[0].IsInstance() and chairs[0].GetPrototype() == chairs[1].GetPrototype()


def test_it_has_the_meshes_of_the_stage_and_the_physics_of_the_mjcf(tmp_path):
    usd = opened(ajar(), tmp_path / "a.usd")
    rlss_env.save_3d(ajar(), tmp_path / "a.xml")
    model = mujoco.MjModel.from_xml_path(str(tmp_path / "a.xml"))
    mujoco.mj_forward(model, data := mujoco.MjData(model))
    colliders = [prim for prim in usd.Traverse() if prim.HasAPI(UsdPhysics.CollisionAPI)][1:]
    geoms = np.flatnonzero(model.geom_group == 3)[1:]
    for prim, geom in zip(colliders, geoms, strict=True):
        half = np.array(UsdGeom.Boundable(prim).GetExtentAttr().Get()[1])
        axes = data.geom_xmat[geom].reshape(3, 3) * model.geom_aabb[geom, 3:]
        assert in_world(prim)[3, :3] == pytest.approx(data.geom_xpos[geom], abs=1e-4)
        assert in_world(prim)[:3, :3].T * half == pytest.approx(axes, abs=1e-4)
        material, _ = UsdShade.MaterialBindingAPI(prim).ComputeBoundMaterial("physics")
        assert UsdPhysics.MaterialAPI(material).GetStaticFrictionAttr().Get() == pytest.approx(
            model.geom_friction[geom, 0]
        )
    assert UsdPhysics.MassAPI(usd.GetPrimAtPath("/House/mug/body")).GetMassAttr().Get() == pytest.approx(0.3)
    assert not usd.GetPrimAtPath("/House/sofa/body").HasAPI(UsdPhysics.RigidBodyAPI)

    for thing in (thing for thing in stage_of(ajar()).things if thing.kind == "piece"):
        root = usd.GetPrimAtPath(f"/House/{thing.id}")
        assert list(UsdSemantics.LabelsAPI(root, "class").GetLabelsAttr().Get()) == [thing.category]
        meshes = [UsdGeom.Mesh(x) for x in Usd.PrimRange(root, Usd.TraverseInstanceProxies()) if x.IsA(UsdGeom.Mesh)]
        points = np.vstack(
            [np.array(x.GetPointsAttr().Get()) @ in_world(x)[:3, :3] + in_world(x)[3, :3] for x in meshes]
        )
        wanted = thing.to_world(np.vstack([part.mesh.vertices for part in thing.model.posed]))
        assert [*points.min(0), *points.max(0)] == pytest.approx([*wanted.min(0), *wanted.max(0)], abs=1e-4)
        assert all(UsdShade.MaterialBindingAPI(x).ComputeBoundMaterial()[0].ComputeSurfaceSource()[0] for x in meshes)
        for joint in thing.model.joints:
            check_joint(root.GetPrimAtPath(f"{joint.name}/joint"), joint)


def check_joint(prim, joint):
    """Its second frame is its first, moved about or along x by half of its range."""
    frames = []
    for side in "01":
        [body] = prim.GetRelationship(f"physics:body{side}").GetTargets()
        turn, place = (prim.GetAttribute(f"physics:local{key}{side}").Get() for key in ("Rot", "Pos"))
        local = Gf.Matrix4d(Gf.Rotation(turn), Gf.Vec3d(place))
        frames.append(np.array(local) @ in_world(prim.GetStage().GetPrimAtPath(body)))
    half, is_hinge = prim.GetAttribute("physics:upperLimit").Get() / 2, prim.IsA(UsdPhysics.RevoluteJoint)
    moved = Gf.Matrix4d(Gf.Rotation((1, 0, 0), half * is_hinge), Gf.Vec3d(half * (not is_hinge), 0, 0))
    assert np.array(moved) @ frames[0] == pytest.approx(frames[1], abs=1e-4)
    state = prim.GetAttribute(f"state:{'angular' if is_hinge else 'linear'}:physics:position").Get()
    assert (state, half) == pytest.approx((joint.start, joint.limit / 2), abs=1e-4) and half > 0


def test_another_process_writes_the_same_bytes(rlss, tmp_path):
    front_door.save(ajar(), tmp_path / "a.json")
    assert rlss("convert", tmp_path / "a.json", "--format", "usd", "--out", tmp_path)[0] == 0
    script = "import rlss; rlss.save(rlss.load('a.json'), 'again/a.usd')"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert (tmp_path / "a.usd").read_bytes() == (tmp_path / "again" / "a.usd").read_bytes()


def test_without_the_extra_a_command_says_how_to_install_it(rlss, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pxr", None)
    code, _, errors = rlss("houses", "--format", "usd", "--out", tmp_path / "out")
    assert code == 2 and "rlss[usd]" in errors and not (tmp_path / "out").exists()
