"""What the things of a USD file share: materials, their textures, and the prototypes of instanced meshes."""

import hashlib
from collections.abc import Sequence
from typing import Any

import numpy as np
from pxr import Sdf, Tf, UsdGeom, UsdPhysics, UsdShade, Vt

from rlss_env._formats.physics import Link, link_of
from rlss_env._meshes import Look, Mesh, Model, normal_png, relief_of, texture_png, unit

_TYPES = Sdf.ValueTypeNames


def child(parent: Any, name: str, schema: Any = UsdGeom.Xform) -> Any:
    """A new prim under `parent`, whose name is as near to `name` as USD allows."""
    prim, number = parent.GetPrim(), 1
    name = stem = Tf.MakeValidIdentifier("_" * name[:1].isdigit() + name[:200].encode(errors="replace").decode())
    while prim.GetChild(name):
        number += 1
        name = f"{stem}_{number}"
    return schema.Define(prim.GetStage(), prim.GetPath().AppendChild(name))


def _shader(material: Any, name: str, kind: str, **inputs: tuple[Any, Any]) -> Any:
    """Each input is a type, and then a value or another shader's output."""
    shader = child(material, name, UsdShade.Shader)
    shader.CreateIdAttr(kind)
    for key, (type_name, value) in inputs.items():
        port = shader.CreateInput(key, type_name)
        (port.ConnectToSource if isinstance(value, UsdShade.Output) else port.Set)(value)
    return shader


def _floats(values: np.ndarray, digits: int) -> np.ndarray:
    return (values.round(digits) + 0.0).astype(np.float32)


class Assets:
    """`files` has the textures, which are named after their content and belong in `folder`."""

    def __init__(self, house: Any, folder: str) -> None:
        self.files: dict[str, bytes] = {}
        self._folder, self._looks = folder, child(house, "Looks", UsdGeom.Scope)
        self._prototypes = child(house, "Prototypes", UsdGeom.Scope)
        self._prototypes.GetPrim().SetSpecifier(Sdf.SpecifierClass)
        self._materials: dict[Look | float, Any] = {}
        self._links: dict[tuple[Model, int | None], tuple[Link, Any]] = {}

    def _texture(self, material: Any, content: bytes, scale: Sequence[float], is_color: bool = True) -> Any:
        """What is no colour is a normal map, whose values run from -1 to 1."""
        self.files[file := f"{self._folder}/{hashlib.sha256(content).hexdigest()[:16]}.png"] = content
        points = _shader(material, "points", "UsdPrimvarReader_float2", varname=(_TYPES.String, "st"))
        return _shader(
            material,
            "texture",
            "UsdUVTexture",
            file=(_TYPES.Asset, f"./{file}"),
            st=(_TYPES.Float2, points.CreateOutput("result", _TYPES.Float2)),
            scale=(_TYPES.Float4, (*scale, 1)),
            bias=(_TYPES.Float4, (0, 0, 0, 0) if is_color else (-1, -1, -1, 0)),
            sourceColorSpace=(_TYPES.Token, "sRGB" if is_color else "raw"),
            wrapS=(_TYPES.Token, "repeat"),
            wrapT=(_TYPES.Token, "repeat"),
        ).CreateOutput("rgb", _TYPES.Float3)

    def _material(self, look: Look) -> Any:
        if look not in self._materials:
            material = self._materials[look] = child(self._looks, look.name, UsdShade.Material)
            numbers = {"roughness": look.roughness, "metallic": look.metalness, "opacity": look.opacity}
            inputs: dict[str, tuple[Any, Any]] = {key: (_TYPES.Float, value) for key, value in numbers.items()}
            for key, share in (("diffuseColor", 1), ("emissiveColor", look.glow))[: 1 + bool(look.glow)]:
                color = tuple(share * x for x in look.color)
                value = self._texture(material, texture_png(look.texture), color) if look.texture else color
                inputs[key] = _TYPES.Color3f, value
            if relief := relief_of(look.texture):
                inputs["normal"] = _TYPES.Normal3f, self._texture(material, normal_png(relief), (2, 2, 2), False)
            surface = _shader(material, "surface", "UsdPreviewSurface", **inputs)
            material.CreateSurfaceOutput().ConnectToSource(surface.CreateOutput("surface", _TYPES.Token))
        return self._materials[look]

    def friction(self, value: float) -> Any:
        """The material for physics with this coefficient."""
        if value not in self._materials:
            self._materials[value] = child(self._looks, f"friction_{value}", UsdShade.Material)
            physics = UsdPhysics.MaterialAPI.Apply(self._materials[value].GetPrim())
            physics.CreateStaticFrictionAttr(value)
            physics.CreateDynamicFrictionAttr(value)
        return self._materials[value]

    def _mesh(self, prototype: Any, look: Look, mesh: Mesh) -> None:
        prim, points = child(prototype, look.name, UsdGeom.Mesh), _floats(mesh.vertices, 5)
        prim.CreatePointsAttr(Vt.Vec3fArray.FromNumpy(points))
        prim.CreateExtentAttr(Vt.Vec3fArray.FromNumpy(np.array([points.min(0), points.max(0)])))
        prim.CreateNormalsAttr(Vt.Vec3fArray.FromNumpy(_floats(unit(mesh.normals), 3)))
        prim.CreateFaceVertexCountsAttr(Vt.IntArray.FromNumpy(np.full(len(mesh.faces), 3, np.int32)))
        prim.CreateFaceVertexIndicesAttr(Vt.IntArray.FromNumpy(mesh.faces.ravel().astype(np.int32)))
        prim.CreateSubdivisionSchemeAttr("none")
        if mesh.uv is not None:
            uv = UsdGeom.PrimvarsAPI(prim).CreatePrimvar("st", _TYPES.TexCoord2fArray, "vertex")
            uv.Set(Vt.Vec2fArray.FromNumpy(_floats(mesh.uv, 4)))
        UsdShade.MaterialBindingAPI.Apply(prim.GetPrim()).Bind(self._material(look))

    def link(self, model: Model, joint: int | None) -> tuple[Link, Any]:
        """What one joint moves, and the prototype of its meshes."""
        if (model, joint) not in self._links:
            link, prototype = link_of(model, joint), child(self._prototypes, f"{model.name}_{len(self._links)}")
            for look, mesh in link.meshes.items():
                self._mesh(prototype, look, mesh)
            self._links[model, joint] = link, prototype
        return self._links[model, joint]
