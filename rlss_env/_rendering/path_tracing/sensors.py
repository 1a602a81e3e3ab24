"""Our cameras as Mitsuba's sensors."""

import math
from functools import cache
from typing import Any

import numpy as np

from rlss_env._rendering.cameras import Camera, direction
from rlss_env._rendering.path_tracing.backend import mitsuba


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
