"""Photographing one house."""

import math
import zlib
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, chain
from random import Random
from typing import Any

import numpy as np
import shapely

from rlss_env._meshes import Stage, Storey
from rlss_env._rendering.cameras import KINECT_RANGE, Camera, looking_at, tilted
from rlss_env._rendering.clouds import cloud_of
from rlss_env._rendering.developing import developed, srgb
from rlss_env._rendering.labels import Instances, described, instances_in
from rlss_env._rendering.materials import unused_materials
from rlss_env._rendering.photos import Photo
from rlss_env._rendering.settings.reading import MOST_VIEWS, Settings
from rlss_env._rendering.setups import Setup
from rlss_env._rendering.sights import Sight, first_sight
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.checking import highest_eye, notes_on_views
from rlss_env._rendering.views.choosing import Chooser
from rlss_env._rendering.views.free_space import FreeSpace
from substructures._catalogs import record
from substructures._files import Json

# A narrow lens, so that walls hide little of the floor.
_FOV_FROM_ABOVE = 35.0

# A camera in the hand strays from its aim by up to so many degrees, in pitch and in roll.
_UNSTEADY = 9.0, 6.0


def _is_overhead(category: str) -> bool:
    return category in ("ceiling", "roof") or record(category).has("lamp", "hung")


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


def _from_above(stage: Stage, storey: Storey, model: Camera) -> Camera:
    """Straight down on the whole building, so that its storeys line up."""
    model, (low, high) = replace(model, fov=model.fov or _FOV_FROM_ABOVE), stage.bounds[:, :2]
    distance = 1.04 * max((high - low) * model.K[0, 0] / model.size)
    (x, y), top = (low + high) / 2, storey.floor + stage.ceiling_height
    return replace(model, world_to_camera=looking_at((x, y, top + distance), (x, y, top)).round(9) + 0.0)


class Studio:
    """A house, ready for any of its views. A view depends only on the house, the settings, the seed and its number."""

    def __init__(self, stage: Stage, settings: Settings, seed: int) -> None:
        self._stage, self._settings, self._seed = stage, settings, f"{seed}|{stage.key}"
        self._instances = Instances(stage.things)
        self._shown: int | None = -1
        self._show(0 if settings["above"] else None)

    def _show(self, storey: int | None) -> None:
        """Build the scene: the house as the settings have it, or one of its storeys for a view from above."""
        if storey == self._shown:
            return
        opened = {} if storey is None else {"ceilings": False, "top_level": self._stage.storeys[storey].level}
        settings = replace(self._settings, given=self._settings.given | opened)
        stage = _up_to(self._stage, settings["top_level"])
        hidden = () if settings["ceilings"] else set(filter(_is_overhead, (thing.category for thing in stage.things)))
        self.world, self._space, self._shown = World(stage, hidden), FreeSpace(stage), storey
        self.setup, *self._steps = (Setup(self.world, self._space, x, self._seed) for x in (settings, *settings.steps))
        self._chooser, self._numbers = Chooser(self.world, self._space), self._instances.numbers(self.world)

    @cached_property
    def count(self) -> int:
        levels = [x.level for x in self._stage.storeys] if self._settings["above"] else None
        found = self._settings.view_count(levels or [view.storey.level for view in self._stage.viewpoints])
        return found or min(sum(map(len, self._legs)), MOST_VIEWS)

    @cached_property
    def notes(self) -> list[str]:
        """What the settings ask for and this house cannot give."""
        settings = self._settings
        self._show(len(self._stage.storeys) - 1 if settings["above"] else None)
        notes = [*unused_materials(self.world, settings), *notes_on_views(self.world, settings, self.camera)]
        starts = accumulate(map(len, self._legs[:-1])) if settings["fps"] else ()
        return notes + [
            f"the video has a cut at view {x}, as no way leads to the next room." for x in starts if x < self.count
        ]

    def _seed_of(self, number: int, is_shared: bool) -> str:
        return self._seed if is_shared else f"{self._seed}|{number}"

    def _lens(self, seed: str) -> tuple[Camera, float]:
        """A camera with no pose, and its height."""
        settings, lens = self._settings, self._settings["camera.lens"]
        size = settings["size"] or ((1024, 512) if lens == "panorama" else (640, 480))
        model = Camera(np.eye(4), size, lens, settings.draw("camera.fov", seed))
        return model, min(settings.draw("camera.height", seed), highest_eye(self._stage))

    @cached_property
    def _legs(self) -> list[list[np.ndarray]]:
        from rlss_env._rendering.views.walking import video, walk

        way = self.world, self._space, *self._lens(self._seed)
        return video(*way, self._settings["fps"]) if self._settings["fps"] else [walk(*way, self.count)]

    def camera(self, number: int) -> Camera:
        """A walk keeps one height and one lens. A video stands still at its end, if more views are asked for."""
        settings, seed = self._settings, self._seed_of(number, self._settings["walk"])
        model, height = self._lens(seed)
        if settings["above"]:
            return _from_above(self._stage, self._stage.storeys[number], model)
        poses = settings["poses"] or (list(chain(*self._legs)) if settings["walk"] else ())
        pose = poses[min(number, len(poses) - 1)] if poses else self._chooser.pose(number, model, height, Random(seed))
        is_handheld, rng = not poses and model.lens != "panorama", Random(f"{seed}|hand")
        nod, lean = (is_handheld * rng.triangular(-most, most) for most in _UNSTEADY)
        pitch, roll = settings.draw("camera.pitch", seed), settings.draw("camera.roll", seed)
        nod = nod if pitch is None else pitch - math.degrees(math.asin(pose[2][2]))
        pose = tilted(np.array(pose), nod, lean if roll is None else roll)
        return replace(model, world_to_camera=np.round(pose, 9) + 0.0)

    def cloud(self) -> tuple[bytes, list[Json]]:
        """A PLY file, and what each instance is."""
        self._show(None)
        ply = cloud_of(
            self.world, self._space, self.setup.materials, self._instances, self._settings["points"], self._seed
        )
        return ply, [described(thing, k) for k, thing in enumerate(self._instances.things, 1) if thing.model.parts]

    @property
    def credits(self) -> bytes:
        return self._stage.credits

    def _picture(
        self, setup: Setup, camera: Camera, first: Sight, number: int, exposure: list[float] | None
    ) -> tuple[np.ndarray, dict[str, Any]]:
        """With no `exposure`, it is measured. The focus is on the middle of the picture unless it is set."""
        seed, (width, height) = self._seed_of(number, bool(self._settings["fps"])), camera.size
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
        self._show(number if self._settings["above"] else None)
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
        details |= {"room": None, "level": stage.storeys[-1].level} if settings["above"] else {}
        details |= {"fps": settings["fps"]} if settings["fps"] else {}
        details |= {"sweep": {"key": settings.swept, "values": [value for value, _ in settings.sweep]}} if sweep else {}
        normal = (first.normals.T @ camera.turn.T.astype(np.float32)).reshape(*shape, 3)
        labels = depth, normal, albedo, self._instances.classes.take(instance), instance
        in_view = list(instances_in(instance, self._instances.things))
        return Photo(rgb, *labels, camera.K, camera.world_to_camera, in_view, details, tuple(sweep))
