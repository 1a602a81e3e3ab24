"""A house as an MJCF file, with its meshes in a folder beside it. Its axes are those of the stage.

PyBullet reads it too, and knows little of the format. So every turn is a `quat`, what is fixed weighs nothing, and a
collider names its `type`. A visual geom must not, or PyBullet would collide with it. What moves has no `inertial`,
as PyBullet would put its centre of mass where its origin belongs.
"""

import re
from xml.etree.ElementTree import Element, SubElement, fromstring, indent, tostring

import numpy as np

from rlss_env._formats.mjcf.assets import Assets, numbers
from rlss_env._formats.physics import FLOOR_FRICTION, folds, joint_friction, quaternion, robot_start
from rlss_env._meshes import Collider, Joint, Space, Stage, Thing
from substructures._files import Files

# Geom groups: 2 is what is seen, 3 the colliders, and 5 the ceilings. MuJoCo hides the last two by default.
# The flag `sleep` is left to `tune_mujoco`, as MuJoCo 3.3.0 refuses a file that names it.
# Without `multiccd`, which later versions have on by default, a pile of plates slides apart.
_HEAD = """<mujoco>
<compiler angle="degree"/>
<option timestep="0.004" integrator="implicitfast" cone="elliptic" impratio="10"><flag multiccd="enable"/></option>
<visual><headlight ambient="0.45 0.45 0.45" diffuse="0.3 0.3 0.3" specular="0 0 0"/><map znear="0.004"/></visual>
<default>
<default class="rlss_visual"><geom type="mesh" contype="0" conaffinity="0" group="2" mass="0"/></default>
<default class="rlss_collider"><geom group="3" solref="0.01 1" solimp="0.95 0.99 0.001"/></default>
</default>
<asset/><worldbody/>
</mujoco>"""
_NOT_XML = re.compile("[^\\x20-\\x7e\\xa0-\\ud7ff\\ue000-\\ufffd\\U00010000-\\U0010ffff]")
_LONGEST_NAME = 200
# MuJoCo's renderer shows only so many lights beside its headlight.
_MOST_LIGHTS = 7


class _Names:
    """Names that XML can hold, each used once. A name that needs no change gets none."""

    def __init__(self, wanted: list[str]) -> None:
        self._reserved, self._used = set(wanted), {"world", "start", ""}

    def __call__(self, wanted: str) -> str:
        name = stem = _NOT_XML.sub("_", wanted[:_LONGEST_NAME])
        number = 1
        while name in self._used or (name != wanted and name in self._reserved):
            number += 1
            name = f"{stem}_{number}"
        self._used.add(name)
        return name


def _turned(turn: np.ndarray | None) -> dict[str, str]:
    return {} if turn is None else {"quat": numbers(quaternion(turn))}


def _placed(block: Collider | Space) -> dict[str, str]:
    return {"pos": numbers(block.center)} | _turned(block.turn)


def _joint(body: Element, joint: Joint, mass: float) -> None:
    attributes = {
        "name": body.attrib["name"],
        "type": joint.kind,
        "pos": numbers(joint.origin),
        "axis": numbers(joint.axis),
    }
    attributes |= {"limited": "true", "range": numbers([0, joint.limit]), "ref": numbers([joint.start])}
    attributes |= {"damping": numbers([0.2 * mass]), "frictionloss": numbers([joint_friction(joint, mass)])}
    SubElement(body, "joint", attributes, armature="0.01")
    if folds(joint):
        body.set("gravcomp", "1")


class _Bodies:
    """Adds things to the world. `sites` names the sites, and the handles' colliders after them."""

    def __init__(self, world: Element, assets: Assets, names: _Names, sites: _Names) -> None:
        self._world, self._assets, self._names, self._sites = world, assets, names, sites

    def _collider(self, body: Element, collider: Collider, friction: float, mass: float) -> None:
        size = {"box": collider.half, "cylinder": collider.half[1:], "sphere": collider.half[2:]}[collider.shape]
        shape = {"type": collider.shape, "size": numbers(size)} | _placed(collider)
        geom = SubElement(body, "geom", {"class": "rlss_collider"} | shape, friction=str(friction))
        if mass:
            geom.set("mass", f"{mass:.4g}")
        if collider.shape == "sphere":  # Without rolling friction a ball never rests.
            geom.attrib |= {"condim": "6", "friction": f"{friction} 0.005 0.003"}
        if collider.is_handle:
            geom.set("name", name := self._sites(f"{body.attrib['name']}/handle"))
            SubElement(body, "site", shape, name=name, group="4")

    def _fill(self, body: Element, name: str, thing: Thing, joint: int | None, mass: float) -> None:
        link, visuals = self._assets.link(thing.model, joint)
        if not (mass and link.colliders):
            SubElement(body, "inertial", pos="0 0 0", mass="0", diaginertia="0 0 0")
        is_ceiling = thing.kind != "piece" and thing.category.startswith("ceiling")
        for visual in visuals:
            SubElement(body, "geom", {"class": "rlss_visual", **visual} | ({"group": "5"} if is_ceiling else {}))
        shares = link.volumes / link.volumes.sum()
        for collider, friction, share in zip(link.colliders, link.frictions, shares, strict=True):
            self._collider(body, collider, friction, mass * share)
        for space in (space for space in thing.model.spaces if space.joint == joint):
            attributes = {"name": self._sites(f"{name}/{space.name}/space"), "type": "box"} | _placed(space)
            SubElement(body, "site", attributes, size=numbers(space.half), rgba="0.2 0.6 1 0.2", group="4")

    def add(self, thing: Thing) -> None:
        name = self._names(thing.id)
        body = SubElement(self._world, "body", {"name": name, "pos": numbers(thing.position)} | _turned(thing.turn))
        if thing.mass is not None:
            SubElement(body, "joint", name=name, type="free")
        self._fill(body, name, thing, None, thing.mass or 0)
        for index, joint in enumerate(thing.model.joints):
            child, (turn, shift) = SubElement(body, "body", name=self._names(f"{name}/{joint.name}")), joint.pose()
            if joint.start:
                child.attrib |= {"pos": numbers(shift)} | _turned(turn)
            link, _ = self._assets.link(thing.model, index)
            if moves := link.colliders and index not in thing.jammed:
                _joint(child, joint, link.leaf_mass)
            self._fill(child, name, thing, index, link.leaf_mass if moves or thing.mass else 0)


def _lights(world: Element, stage: Stage) -> None:
    """Every lit lamp has a light. Only the strongest in each room is active, as MuJoCo shows few."""
    rooms, lit, names = {thing.id: thing.room for thing in stage.things}, set[str | None](), _Names([])
    for light in sorted(stage.lights, key=lambda light: -light.candela):
        is_active = rooms[light.name] not in lit and len(lit) < _MOST_LIGHTS
        lit.add(rooms[light.name])
        attributes = {"name": names(light.name), "pos": numbers(light.position), "active": str(is_active).lower()}
        attributes |= {
            "diffuse": numbers(0.45 * np.sqrt(light.color)),
            "specular": "0.1 0.1 0.1",
            "castshadow": "false",
        }
        SubElement(world, "light", attributes, cutoff="90", exponent="0.5", attenuation="1 0 0.1")


def _places(world: Element, stage: Stage, names: _Names) -> None:
    """The x axis of the site `start` points the way that a robot there faces."""
    start = robot_start(stage)
    place = {"pos": numbers([*start.position, 0]), "euler": numbers([0, 0, 90 - start.yaw])}
    SubElement(world, "site", {"name": "start"} | place, group="4")
    for view in stage.viewpoints:
        name, axes = names(view.room), numbers(np.ravel(view.axes[:2]))
        SubElement(world, "camera", name=name, pos=numbers(view.eye), xyaxes=axes, fovy="65")
        SubElement(world, "site", name=name, pos=numbers([*view.spot, view.storey.floor]), group="4")


def mjcf_files(stage: Stage, stem: str) -> Files:
    """The XML comes last."""
    root, (low, high), name = fromstring(_HEAD), stage.bounds, _NOT_XML.sub("_", stem)
    compiler, *_, asset, world = root
    root.set("model", name)
    compiler.set("assetdir", folder := f"{name}_meshes")
    root.insert(2, Element("statistic", center=numbers((low + high) / 2), extent=numbers([max(high - low)])))
    ground = {"name": "ground", "type": "plane", "size": "0 0 1", "pos": numbers([0, 0, stage.storeys[0].floor])}
    SubElement(world, "geom", {"class": "rlss_collider"} | ground, friction=str(FLOOR_FRICTION))
    _places(world, stage, sites := _Names([]))
    _lights(world, stage)
    assets = Assets(asset)
    bodies = _Bodies(world, assets, _Names([thing.id for thing in stage.things]), sites)
    for thing in stage.things:
        bodies.add(thing)
    indent(root, " ")
    files = {f"{folder}/{file}": content for file, content in assets.files.items()}
    return files | {f"{stem}.xml": tostring(root, "utf-8") + b"\n"}
