"""A house as a USD file in text, with its textures in a folder beside it. Its axes are those of the stage."""

import math
import re
from typing import Any

import numpy as np
from pxr import Gf, Sdf, Usd, UsdGeom, UsdLux, UsdPhysics, UsdSemantics, UsdShade

from rlss_env._formats.physics import FLOOR_FRICTION, Link, folds, joint_friction, quaternion, robot_start
from rlss_env._formats.usd.assets import Assets, child
from rlss_env._meshes import UP, Collider, Joint, Stage, Thing, cross, rotation, unit
from substructures._files import Files

_SHAPES = {"box": UsdGeom.Cube, "cylinder": UsdGeom.Cylinder, "sphere": UsdGeom.Sphere}
_BULB_RADIUS, _GRAVITY = 0.03, 9.81
# The body of a fixed piece with doors needs a mass, although a joint holds it.
_ANCHOR_MASS = 50.0


def _vector(values: Any) -> Any:
    return Gf.Vec3d(*(round(float(value), 6) + 0.0 for value in values))


def _quaternion(turn: np.ndarray) -> Any:
    return Gf.Quatf(*(quaternion(turn).round(7) + 0.0).tolist())


def _placed(prim: Any, position: Any, turn: np.ndarray | None = None, scale: Any = None) -> Any:
    prim.AddTranslateOp().Set(_vector(position))
    if turn is not None:
        prim.AddOrientOp().Set(_quaternion(turn))
    if scale is not None:
        prim.AddScaleOp().Set(_vector(scale))
    return prim


def _text(text: str) -> str:
    return text.replace("\0", "?").encode(errors="replace").decode()


def _collider(body: Any, assets: Assets, collider: Collider, friction: float) -> None:
    shape = child(body, "handle" if collider.is_handle else "collider", _SHAPES[collider.shape])
    _placed(shape, collider.center, collider.turn, collider.half if collider.shape == "box" else None)
    if collider.shape != "box":  # A cube spans -1 to 1, and only a cube may be stretched.
        radius, _, height = half = _vector(collider.half)
        shape.CreateExtentAttr([tuple(-half), tuple(half)])
        shape.CreateRadiusAttr(radius)
        if collider.shape == "cylinder":
            shape.CreateHeightAttr(2 * height)
    shape.CreatePurposeAttr("guide")
    UsdPhysics.CollisionAPI.Apply(shape.GetPrim())
    UsdShade.MaterialBindingAPI.Apply(shape.GetPrim()).Bind(assets.friction(friction), materialPurpose="physics")


def _fill(body: Any, assets: Assets, thing: Thing, joint: int | None) -> Link:
    link, prototype = assets.link(thing.model, joint)
    if link.meshes:
        visual = child(body, "visual").GetPrim()
        visual.GetReferences().AddInternalReference(prototype.GetPath())
        visual.SetInstanceable(True)
    for collider, friction in zip(link.colliders, link.frictions, strict=True):
        _collider(body, assets, collider, friction)
    for space in (space for space in thing.model.spaces if space.joint == joint):
        _placed(child(body, f"{space.name}_space"), space.center, space.turn, space.half)
    return link


def _make_rigid(body: Any, mass: float) -> None:
    UsdPhysics.RigidBodyAPI.Apply(body.GetPrim())
    UsdPhysics.MassAPI.Apply(body.GetPrim()).CreateMassAttr(round(mass, 4))


def _joined(joint: Any, *bodies: Any) -> Any:
    joint.CreateBody0Rel().SetTargets([bodies[0].GetPath()])
    joint.CreateBody1Rel().SetTargets([bodies[1].GetPath()])
    return joint


def _joint(base: Any, body: Any, joint: Joint, link: Link) -> None:
    """Its two frames meet when it is shut, so the body's pose says how far it is open."""
    is_hinge, axis = joint.kind == "hinge", np.array(joint.axis, float)
    prim = _joined(
        child(body, "joint", UsdPhysics.RevoluteJoint if is_hinge else UsdPhysics.PrismaticJoint), base, body
    )
    side = unit(cross(axis, np.eye(3)[np.abs(axis).argmin()]))
    frame = _quaternion(np.column_stack([axis, side, cross(axis, side)]))
    for create in (prim.CreateLocalPos0Attr, prim.CreateLocalPos1Attr):
        create(_vector(joint.origin))
    for create in (prim.CreateLocalRot0Attr, prim.CreateLocalRot1Attr):
        create(frame)
    prim.CreateAxisAttr("X")
    prim.CreateLowerLimitAttr(0)
    prim.CreateUpperLimitAttr(joint.limit)
    # USD has no friction in joints. A stiff damper of limited force is the same, and can also hold a door that folds.
    center = np.average([each.center for each in link.colliders], 0, link.volumes)
    weight = link.leaf_mass * _GRAVITY * float(np.linalg.norm(cross(axis, center - joint.origin))) * folds(joint)
    drive = UsdPhysics.DriveAPI.Apply(prim.GetPrim(), kind := "angular" if is_hinge else "linear")
    drive.CreateDampingAttr(1e4)
    drive.CreateMaxForceAttr(round(joint_friction(joint, link.leaf_mass) + 1.1 * weight, 4))
    # PhysX takes an articulation's state from this schema of its own.
    prim.GetPrim().AddAppliedSchema(f"PhysicsJointStateAPI:{kind}")
    prim.GetPrim().CreateAttribute(f"state:{kind}:physics:position", Sdf.ValueTypeNames.Float, False).Set(joint.start)


def _thing(house: Any, assets: Assets, thing: Thing) -> None:
    """Rigid bodies must not nest, so the doors and drawers are siblings of the `body` that carries them."""
    root = _placed(child(house, thing.id), thing.position, thing.turn)
    prim, base, is_jointed = root.GetPrim(), child(root, "body"), False
    about = {"id": thing.id, "category": thing.category, "kind": thing.kind, "room": thing.room or ""}
    prim.SetCustomDataByKey("rlss", {key: _text(value) for key, value in about.items()})
    Usd.ModelAPI(prim).SetKind("component")
    UsdSemantics.LabelsAPI.Apply(prim, "class").CreateLabelsAttr([_text(thing.category)])
    _fill(base, assets, thing, None)
    for index, joint in enumerate(thing.model.joints):
        (turn, shift), moves = joint.pose(), assets.link(thing.model, index)[0].colliders and index not in thing.jammed
        body = _placed(child(root if moves else base, joint.name), shift, turn)
        link = _fill(body, assets, thing, index)
        if moves:
            is_jointed = True
            _make_rigid(body, link.leaf_mass)
            _joint(base, body, joint, link)
    if is_jointed or thing.mass:
        _make_rigid(base, thing.mass or _ANCHOR_MASS)
    if is_jointed:
        UsdPhysics.ArticulationRootAPI.Apply(prim)
        if not thing.mass:
            _joined(child(root, "anchor", UsdPhysics.FixedJoint), root, base)
    for light in thing.model.lights:
        bulb = _placed(child(base, "light", UsdLux.SphereLight), light.position)
        bulb.CreateRadiusAttr(_BULB_RADIUS)
        bulb.CreateColorAttr(light.color)
        bulb.CreateIntensityAttr(round(light.candela / (math.pi * _BULB_RADIUS**2)))


def _places(house: Any, assets: Assets, stage: Stage) -> None:
    (low, high), start = stage.bounds, robot_start(stage)
    (x, y, _), (width, depth, _) = (low + high) / 2, (high - low) / 2 + 1
    ground = Collider("box", (x, y, stage.storeys[0].floor - 0.25), (width, depth, 0.25))
    _collider(child(house, "ground"), assets, ground, FLOOR_FRICTION)
    _placed(child(house, "start"), (*start.position, 0), rotation(UP, 90 - start.yaw))
    cameras = child(house, "Cameras", UsdGeom.Scope)
    for view in stage.viewpoints:
        camera = _placed(child(cameras, view.room, UsdGeom.Camera), view.eye, np.column_stack(view.axes))
        camera.CreateFocalLengthAttr(12)
        camera.CreateClippingRangeAttr((0.05, 1000))


def usd_files(stage: Stage, stem: str) -> Files:
    """The `.usd` comes last."""
    usd = Usd.Stage.CreateInMemory()
    UsdGeom.SetStageUpAxis(usd, "Z")
    UsdGeom.SetStageMetersPerUnit(usd, 1)
    UsdPhysics.SetStageKilogramsPerUnit(usd, 1)
    UsdPhysics.Scene.Define(usd, "/Physics")  # It is outside the house, so a scene that refers to that keeps its own.
    house = UsdGeom.Xform.Define(usd, "/House")
    usd.SetDefaultPrim(house.GetPrim())
    Usd.ModelAPI(house).SetKind("assembly")
    # An asset's path cannot hold every character that a file's name can.
    assets = Assets(house, re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff@\[\]<>\\]", "_", stem) + "_textures")
    _places(house, assets, stage)
    for thing in stage.things:
        _thing(house, assets, thing)
    return assets.files | {f"{stem}.usd": usd.GetRootLayer().ExportToString().encode()}
