"""Photographing one house."""

import zlib
from dataclasses import replace
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
import shapely

from rlss_env._meshes import Stage
from rlss_env._rendering.cameras import KINECT_RANGE, Camera
from rlss_env._rendering.developing import developed, srgb
from rlss_env._rendering.labels import Instances, instances_in
from rlss_env._rendering.materials import unused_materials
from rlss_env._rendering.photos import Photo
from rlss_env._rendering.settings.reading import Settings
from rlss_env._rendering.setups import Setup
from rlss_env._rendering.sights import Sight, first_sight
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.checking import highest_eye, notes_on_views
from rlss_env._rendering.views.choosing import Chooser
from rlss_env._rendering.views.free_space import FreeSpace
from substructures._catalogs import record


def _is_overhead(category: str) -> bool:
    return category == "ceiling" or record(category).has("lamp", "hung")


def _up_to(stage: Stage, level: int | None) -> Stage:
    """The stage without its higher storeys. The lowest always stays, and every thing keeps its number."""
    top = stage.storeys[-1].level if level is None else max(level, stage.viewpoints[0].storey.level)
    return replace(
        stage,
        things=[x for x in stage.things if x.storey.level <= top],
        viewpoints=[x for x in stage.viewpoints if x.storey.level <= top],
        climbs=tuple(x for x in stage.climbs if x.upper.level <= top),
    )


def _room_at(stage: Stage, eye: np.ndarray) -> str | None:
    """Of the rooms at that place of the plan, the highest whose floor is below the eye."""
    rooms = [x for x in stage.viewpoints if x.storey.floor <= eye[2] and shapely.contains_xy(x.whole, *eye[:2])]
    return max(rooms, key=lambda view: view.storey).room if rooms else None


class Studio:
    """A house, ready for any of its views. A view depends only on the house, the settings, the seed and its number."""

    def __init__(self, stage: Stage, settings: Settings, seed: int) -> None:
        self._seed, self.count = f"{seed}|{stage.key}", settings.view_count(len(stage.viewpoints))
        self._instances, stage = Instances(stage.things), _up_to(stage, settings["top_level"])
        hidden = () if settings["ceilings"] else set(filter(_is_overhead, (thing.category for thing in stage.things)))
        self.world, self._space, self._settings = World(stage, hidden), FreeSpace(stage), settings
        self.setup, *self._steps = (Setup(self.world, self._space, x, self._seed) for x in (settings, *settings.steps))
        self._chooser, self._walk = Chooser(self.world, self._space), list[np.ndarray]()
        self._numbers = self._instances.numbers(self.world)

    @cached_property
    def notes(self) -> list[str]:
        """What the settings ask for and this house cannot give."""
        return [*unused_materials(self.world, self._settings), *notes_on_views(self.world, self._settings, self.camera)]

    def camera(self, number: int) -> Camera:
        """A walk keeps one height and one lens."""
        settings, lens = self._settings, self._settings["camera.lens"]
        seed = self._seed if settings["walk"] else f"{self._seed}|{number}"
        size = settings["size"] or ((1024, 512) if lens == "panorama" else (640, 480))
        model = Camera(np.eye(4), size, lens, settings.draw("camera.fov", seed))
        height = min(settings.draw("camera.height", seed), highest_eye(self.world.stage))
        if settings["walk"] and not self._walk:
            from rlss_env._rendering.views.walking import walk

            self._walk = walk(self.world, self._space, model, height, self.count)
        poses = settings["poses"] or self._walk
        pose = np.array(poses[number]) if poses else self._chooser.pose(number, model, height, Random(seed))
        return replace(model, world_to_camera=pose.round(9) + 0.0)

    def _picture(
        self, setup: Setup, camera: Camera, first: Sight, number: int, exposure: list[float] | None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """With no `exposure`, it is measured. The focus is on the middle of the picture unless it is set."""
        seed, (width, height) = f"{self._seed}|{number}", camera.size
        f_stop, focus, stops = (setup.settings.draw(f"camera.{key}", seed) for key in ("f_stop", "focus", "exposure"))
        camera = replace(
            camera, f_stop=f_stop, focus=focus or float(first.distance[height // 2 * width + width // 2]) or 10.0
        )
        light, overlay, measured = setup.negative(camera, first, zlib.crc32(seed.encode()) >> 8)
        exposure = exposure or measured.tolist()
        rgb = developed(light, np.multiply(exposure, 2**stops), overlay, camera.size)
        if (is_outside := camera.is_outside()) is not None:
            rgb.reshape(-1, 3)[is_outside] = 0
        details = {"exposure": exposure, "hour": round(setup.lighting.hour, 3), "quality": setup.settings["quality"]}
        return rgb, details | ({"f_stop": f_stop, "focus": camera.focus} if f_stop else {})

    def _first(self, setup: Setup, camera: Camera) -> Sight:
        first = first_sight(self.world, setup.materials, camera)
        if (is_outside := camera.is_outside()) is not None:
            for layer, nothing in ((first.parts, -1), (first.distance, 0), (first.normals, 0), (first.albedo, 0)):
                layer[..., is_outside] = nothing
        return first

    def photo(self, number: int) -> Photo:
        camera, settings, stage = self.camera(number), self._settings, self.world.stage
        first, shape = self._first(self.setup, camera), camera.size[::-1]
        rgb, details = self._picture(self.setup, camera, first, number, None)
        albedo = srgb(first.albedo, camera.size)
        sweep = []
        for step in self._steps:
            sight = first if step.materials.looks == self.setup.materials.looks else self._first(step, camera)
            picture = self._picture(step, camera, sight, number, details["exposure"])[0]
            sweep.append((picture, albedo if sight is first else srgb(sight.albedo, camera.size)))
        depth = first.distance.reshape(shape)
        instance = self._numbers.take(first.parts).reshape(shape)
        if camera.lens == "kinect":
            depth = depth * ((KINECT_RANGE[0] <= depth) & (depth <= KINECT_RANGE[1]))
        details |= {
            "lens": camera.lens,
            "width": shape[1],
            "height": shape[0],
            "room": _room_at(stage, camera.eye),
            "depth": "z" if camera.is_flat else "range",
        }
        details |= {"sweep": {"key": settings.swept, "values": [value for value, _ in settings.sweep]}} if sweep else {}
        normal = (first.normals.T @ camera.turn.T.astype(np.float32)).reshape(*shape, 3)
        labels = depth, normal, albedo, self._instances.classes.take(instance), instance
        return Photo(
            rgb,
            *labels,
            camera.K,
            camera.world_to_camera,
            list(instances_in(instance, self._instances.things)),
            details,
            tuple(sweep),
        )
