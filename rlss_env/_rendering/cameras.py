"""Cameras in OpenCV's convention: x is right, y is down, z is ahead, and a pixel's centre has whole coordinates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlss_env._meshes import UP, cross, rotation, unit

LENSES = ("pinhole", "fisheye", "panorama", "kinect")
_USUAL_FOV = {"pinhole": 75.0, "fisheye": 180.0, "panorama": 360.0}
# The usual calibration of the first Kinect at 640 by 480, and the depths in metres that it reports by default.
_KINECT_FOCAL, KINECT_RANGE = 525.0, (0.8, 4.0)
# The width of a full-frame sensor, which ties an F-stop to an aperture.
_SENSOR = 0.036


def looking_at(eye: Sequence[float], target: Sequence[float]) -> np.ndarray:
    """The world-to-camera matrix of a level camera. One that looks straight down has the plan's +z at the top."""
    ahead = unit(np.subtract(target, eye))
    right = unit(cross(ahead, np.array(UP))) if abs(ahead[2]) < 1 - 1e-12 else np.array([1.0, 0, 0])
    matrix = np.eye(4)
    matrix[:3, :3] = right, cross(ahead, right), ahead
    matrix[:3, 3] = -matrix[:3, :3] @ eye
    return matrix


def tilted(pose: np.ndarray, pitch: float, roll: float) -> np.ndarray:
    """The world-to-camera matrix of a camera that is turned up, and then clockwise, by so many degrees."""
    matrix = np.eye(4)
    matrix[:3, :3] = rotation((0, 0, 1), -roll) @ rotation((1, 0, 0), -pitch)
    return matrix @ pose


def direction(lens: str, x: Any, y: Any, maths: Any = np) -> tuple[Any, Any, Any]:
    """The ray of a pixel, given what the inverse of K makes of it. `maths` is NumPy or Dr.Jit.

    A pinhole's ray has z = 1, and any other has length 1, so that the distance along it is the depth that is stored.
    """
    if lens == "panorama":
        return maths.cos(y) * maths.sin(x), maths.sin(y), maths.cos(y) * maths.cos(x)
    if lens == "fisheye":
        angle = maths.sqrt(x * x + y * y) + 1e-9
        return x * maths.sin(angle) / angle, y * maths.sin(angle) / angle, maths.cos(angle)
    return x, y, x * 0 + 1


@dataclass(frozen=True, eq=False)
class Camera:
    """`fov` is horizontal. The picture is sharp at the depth `focus` if there is an `f_stop`, and else everywhere."""

    world_to_camera: np.ndarray
    size: tuple[int, int]
    lens: str = "pinhole"
    fov: float | None = None
    f_stop: float | None = None
    focus: float = 2.0

    @property
    def turn(self) -> np.ndarray:
        return self.world_to_camera[:3, :3]

    @property
    def eye(self) -> np.ndarray:
        return -self.turn.T @ self.world_to_camera[:3, 3]

    @property
    def is_flat(self) -> bool:
        return self.lens in ("pinhole", "kinect")

    @property
    def K(self) -> np.ndarray:
        (width, height), angle = self.size, math.radians(self.fov or _USUAL_FOV.get(self.lens, 1.0))
        focal = width / (2 * math.tan(angle / 2)) if self.lens == "pinhole" else width / angle
        focal = _KINECT_FOCAL * width / 640 if self.lens == "kinect" else focal
        down = height / math.pi if self.lens == "panorama" else focal
        return np.array([[focal, 0, (width - 1) / 2], [0, down, (height - 1) / 2], [0, 0, 1]])

    @property
    def aperture(self) -> float:
        """Its radius in metres."""
        return self.K[0, 0] / self.size[0] * _SENSOR / self.f_stop / 2 if self.f_stop else 0.0

    def _plane(self, shift: Sequence[float] = (0, 0)) -> tuple[np.ndarray, np.ndarray]:
        x, y = ((np.arange(side) + shift[k] - self.K[k, 2]) / self.K[k, k] for k, side in enumerate(self.size))
        return np.tile(x.astype(np.float32), len(y)), np.repeat(y.astype(np.float32), len(x))

    def directions(self, shift: Sequence[float] = (0, 0)) -> np.ndarray:
        """Each pixel's ray in the camera's frame, row by row. `shift` moves it within its pixel."""
        return np.stack(direction(self.lens, *self._plane(shift)), 1)

    def is_outside(self) -> np.ndarray | None:
        """The pixels outside a fisheye's circle, which is as wide as the picture."""
        return np.hypot(*self._plane()) * self.K[0, 0] > max(self.size) / 2 if self.lens == "fisheye" else None
