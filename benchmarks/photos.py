"""Compare `photo` with a converged render, and with the time that plain Mitsuba needs to get as close.

    python benchmarks/photos.py HOUSES [COUNT]

It takes one view of each house. A converged picture would take an hour, so the reference covers one pixel in 64.
Plain Mitsuba has the same scene and the same weights for the lights, and no denoiser.
"""

import sys
import time
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

import rlss_env
from rlss_env._pipelines import Output
from rlss_env._rendering import Studio, read_settings
from rlss_env._rendering.developing import Overlay, developed
from rlss_env._rendering.path_tracing.backend import mitsuba
from rlss_env._rendering.path_tracing.scene import sensor_of
from rlss_env._rendering.sights import first_sight

STEP, CONVERGED, GOAL = 8, 8192, 33.0


def _sparse(studio: Studio, number: int, samples: int, seed: int) -> np.ndarray:
    """The light of every `STEP`-th pixel, with up to 32 bounces."""
    import drjit

    mi, camera = mitsuba(), studio.camera(number)
    inner, (width, height) = sensor_of(camera, studio.world.origin, 1), (side // STEP for side in camera.size)

    class Sparse(mi.Sensor):  # type: ignore[name-defined]
        def sample_ray_differential(
            self, time: Any, wavelength: Any, place: Any, aperture: Any, active: Any = True
        ) -> Any:
            within = place * mi.Point2f(width, height)
            pixel = drjit.floor(within) * (STEP - 1) + within + STEP // 2
            return inner.sample_ray_differential(time, wavelength, pixel / mi.Point2f(*camera.size), aperture, active)

    properties = mi.Properties()
    properties["film"] = mi.load_dict({"type": "hdrfilm", "width": width, "height": height, "rfilter": {"type": "box"}})
    properties["sampler"] = mi.load_dict({"type": "independent", "sample_count": samples})
    integrator = mi.load_dict({"type": "path", "max_depth": 32, "hide_emitters": True})
    return np.array(integrator.render(studio.setup.tracer.scene, Sparse(properties), seed)).reshape(-1, 3).T


def _psnr(picture: np.ndarray, reference: np.ndarray) -> float:
    return float(10 * np.log10(255**2 / np.mean((picture.astype(float) - reference) ** 2)))


def compared(data: dict[str, Any], number: int, with_reference: bool) -> list[float]:
    studio, times = Studio(Output("glb").stage(data), read_settings({"views": number + 1}), 0), []
    for _ in range(2):  # The first view of a house also builds its scene.
        began = time.process_time()
        photo = studio.photo(number)
        times.append(time.process_time() - began)
    if not with_reference:
        return times
    camera, began = studio.camera(number), time.process_time()
    studio.setup.tracer.light(camera, 8, 1)
    one_sample, (width, height) = (time.process_time() - began) / 8, camera.size
    chosen = np.arange(width * height).reshape(height, width)[STEP // 2 :: STEP, STEP // 2 :: STEP]
    found = studio.setup.shares(camera, first_sight(studio.world, studio.setup.materials, camera))
    overlay = Overlay(*(layer[..., chosen.ravel()] for layer in studio.setup.guides(camera, found)[2]))

    def plain(samples: int, seed: int) -> np.ndarray:
        return developed(
            _sparse(studio, number, samples, seed), np.array(photo.details["exposure"]), overlay, chosen.shape[::-1]
        )

    reference, counts = plain(CONVERGED, 99), 64 * 2 ** np.arange(5)
    needed = 2 ** np.interp(GOAL, [_psnr(plain(int(count), 7), reference) for count in counts], np.log2(counts))
    return [*times, _psnr(photo.rgb.reshape(-1, 3)[chosen], reference), needed, needed * one_sample / times[1]]


def main(source: Path, count: int = 6) -> None:
    variant, rows = mitsuba().variant(), []
    print(f"{variant}: first view s, next view s, dB, plain Mitsuba's samples for {GOAL} dB, its time over ours")
    for number, data in enumerate(islice(rlss_env.read_houses(source), count)):
        rows.append(compared(data, number % 3, with_reference=not variant.startswith("scalar")))
        print(np.round(rows[-1], 1), flush=True)
    print("median", np.median(rows, 0).round(1))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
