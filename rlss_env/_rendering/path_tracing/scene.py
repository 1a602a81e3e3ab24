"""A house and our cameras in Mitsuba. Glass is left out, as it would keep the tracer from aiming at the lights."""

import math
from collections import defaultdict
from functools import cache
from typing import Any

import numpy as np

from rlss_env._meshes import Look, Mesh, joined, texture_pixels
from rlss_env._rendering.cameras import Camera, direction
from rlss_env._rendering.lighting import Lighting
from rlss_env._rendering.materials import GLASS, GLOWING, MIRROR, Materials, kind_of
from rlss_env._rendering.path_tracing.backend import mitsuba
from rlss_env._rendering.tracing import World

# A rougher surface has no highlight worth its cost.
_MATT = 0.75
_MOST_SAMPLES_AT_ONCE = 1 << 24


def _rgb(color: Any) -> dict[str, Any]:
    return {"type": "rgb", "value": [float(x) for x in color]}


def _bsdf(look: Look) -> dict[str, Any]:
    color = _rgb(look.color)
    if look.texture:
        pixels = np.ascontiguousarray(texture_pixels(look.texture)[::-1] * look.color, np.float32)
        color = {"type": "bitmap", "bitmap": mitsuba().Bitmap(pixels), "raw": True}
    if kind_of(look) == MIRROR:
        inner: dict[str, Any] = {"type": "conductor", "specular_reflectance": color}
    elif look.metalness == 0 and look.roughness >= _MATT:
        inner = {"type": "diffuse", "reflectance": color}
    else:
        inner = {
            "type": "principled",
            "base_color": color,
            "roughness": max(look.roughness, 0.1),
            "metallic": look.metalness,
        }
    return {"type": "twosided", "bsdf": inner}


def _shape(mesh: Mesh, name: str, period: float = 1.0, **children: dict[str, Any]) -> Any:
    mi = mitsuba()
    properties = mi.Properties()
    for key, child in children.items():
        properties[key] = mi.load_dict(child)
    shape = mi.Mesh(
        name, len(mesh.vertices), len(mesh.faces), properties, has_vertex_normals=True, has_vertex_texcoords=True
    )
    buffers = mi.traverse(shape)
    buffers["vertex_positions"] = mesh.vertices.astype(np.float32).ravel()
    buffers["faces"] = mesh.faces.astype(np.uint32).ravel()
    buffers["vertex_normals"] = mesh.normals.astype(np.float32).ravel()
    buffers["vertex_texcoords"] = (np.asarray(mesh.uv) / period).astype(np.float32).ravel()
    buffers.update()
    return shape


class PathTracer:
    def __init__(self, world: World, materials: Materials, lighting: Lighting) -> None:
        mi, meshes, self._origin, self._lighting = mitsuba(), defaultdict(list), world.origin, lighting
        for part, look in zip(world.parts, materials.looks, strict=True):
            is_seen = len(part.mesh.faces) and kind_of(look) != GLASS
            if is_seen and not (kind_of(look) == GLOWING and lighting.lamp_color.any()):
                meshes[look._replace(name="")].append(part.mesh)
        scene: dict[str, Any] = {"type": "scene"}
        for number, (look, each) in enumerate(meshes.items()):
            scene[f"look_{number}"] = _shape(joined(each), f"look_{number}", look.period, bsdf=_bsdf(look))
        for number, source in enumerate(lighting.sources):
            name, black = f"source_{number}", {"type": "diffuse", "reflectance": _rgb((0, 0, 0))}
            if source.mesh is None:
                scene[name] = {"type": "point", "position": source.position.tolist(), "intensity": _rgb(source.candela)}
            else:
                scene[name] = _shape(
                    source.mesh, name, bsdf=black, emitter={"type": "area", "radiance": _rgb(source.radiance)}
                )
        scene["sky"] = {"type": "constant", "radiance": _rgb(lighting.sky), "sampling_weight": 1e-6}
        scene["sun"] = {
            "type": "directional",
            "direction": (-lighting.to_sun).tolist(),
            "irradiance": _rgb(lighting.sun),
        }
        self.scene = mi.load_dict(scene, optimize=False)
        self._values = mi.traverse(self.scene)
        # Pale walls keep light alive for many bounces. With at most 8, a room comes out visibly darker.
        self._integrator = mi.load_dict({"type": "path", "max_depth": 24, "rr_depth": 5, "hide_emitters": True})

    def aim(self, shares: np.ndarray, is_sunlit: bool) -> None:
        """Send shadow rays to the sources that light the view."""
        weights = (shares / (shares.max(initial=0) + 1e-12)) ** 0.75 + 0.004
        for number, (source, weight) in enumerate(zip(self._lighting.sources, weights, strict=True)):
            self._values[f"source_{number}{'' if source.mesh is None else '.emitter'}.sampling_weight"] = float(weight)
        self._values["sun.sampling_weight"] = (0.05 + 0.3 * is_sunlit) * float(weights.sum() + 0.1) * bool(
            self._lighting.sun.any()
        ) + 1e-6
        self._values.update()

    def light(self, camera: Camera, samples: int, seed: int) -> np.ndarray:
        """The noisy picture, as an array of height, width and colour."""
        passes = -(-samples * camera.size[0] * camera.size[1] // _MOST_SAMPLES_AT_ONCE)
        sensor = sensor_of(camera, self._origin, -(-samples // passes))
        pictures = (self._integrator.render(self.scene, sensor, seed + 7919 * step) for step in range(passes))
        return np.nan_to_num(sum(np.array(picture) for picture in pictures) / passes, posinf=0)


def denoised(light: np.ndarray, albedo: np.ndarray, normals: np.ndarray) -> np.ndarray:
    import mitsuba_oidn

    return np.asarray(
        mitsuba_oidn.denoise(light, albedo, normals, hdr=True, clean_aux=True, quality=mitsuba_oidn.Quality.Balanced)
    )


@cache
def _curved_sensor() -> type:
    """Mitsuba has no fisheye and no panorama."""
    import drjit

    mi = mitsuba()

    class Curved(mi.Sensor):  # type: ignore[name-defined]
        def __init__(self, camera: Camera, pose: np.ndarray, film: Any, sampler: Any) -> None:
            properties = mi.Properties()
            properties["film"], properties["sampler"] = film, sampler
            super().__init__(properties)
            self.lens, self.spans = camera.lens, (np.array(camera.size) / np.diag(camera.K)[:2]).tolist()
            # Opaque values stay out of the compiled code, so that the next view can reuse it.
            self.eye, *self.axes = (mi.Vector3f(*pose[:3, column].tolist()) for column in (3, 0, 1, 2))
            drjit.make_opaque(self.eye, *self.axes)

        def sample_ray_differential(self, time: Any, _: Any, place: Any, aperture: Any, active: Any = True) -> Any:
            x, y, z = direction(self.lens, (place.x - 0.5) * self.spans[0], (place.y - 0.5) * self.spans[1], drjit)
            ray = mi.Ray3f(mi.Point3f(self.eye), self.axes[0] * -x + self.axes[1] * -y + self.axes[2] * z)
            return mi.RayDifferential3f(ray), mi.Color3f(1)

    return Curved


def sensor_of(camera: Camera, origin: np.ndarray, samples: int) -> Any:
    mi, (width, height), pose = mitsuba(), camera.size, np.eye(4)
    # Mitsuba's x is to the left, and its y is up.
    pose[:3, :3], pose[:3, 3] = camera.turn.T * (-1, -1, 1), camera.eye - origin
    film = {"type": "hdrfilm", "width": width, "height": height, "rfilter": {"type": "box"}}
    sampler = {"type": "multijitter" if samples > 1 else "independent", "sample_count": samples}
    if not camera.is_flat:
        return _curved_sensor()(camera, pose, mi.load_dict(film), mi.load_dict(sampler))
    fov = math.degrees(2 * math.atan(width / 2 / camera.K[0, 0]))
    sensor = {"type": "perspective", "fov": fov, "near_clip": 1e-3, "to_world": mi.ScalarTransform4f(pose.tolist())}
    if camera.f_stop:
        sensor |= {"type": "thinlens", "aperture_radius": camera.aperture, "focus_distance": camera.focus}
    return mi.load_dict(sensor | {"film": film, "sampler": sampler})
