"""What lights a house: its lamps or a user's, the sky through each window, and the sun. Units are candela and nits."""

import math
from collections.abc import Iterator
from random import Random
from typing import NamedTuple

import numpy as np
import shapely

from rlss_env._meshes import UP, Mesh, Thing, cross, joined, level, quad, unit
from rlss_env._rendering.settings.reading import Settings
from rlss_env._rendering.settings.values import glow_at
from rlss_env._rendering.tracing import World
from rlss_env._rendering.views.free_space import FreeSpace
from substructures._catalogs import record, room_is

_SUNRISE, _SUNSET, _HIGHEST_SUN = 6.0, 20.0, 55.0
# Far less than in nature, where a patch of sun would be burnt out in any picture of the room around it.
_SKY, _SUN, _LAMP = 520.0, 2200.0, 70.0
# Wider slats would throw stripes of light on a wall beside the window.
_SLATS = 48


class Source(NamedTuple):
    """A light as if it were a point. One with a `facing` is a window. A lamp without a `mesh` cannot be seen."""

    position: np.ndarray
    candela: np.ndarray
    facing: np.ndarray | None = None
    mesh: Mesh | None = None
    radiance: np.ndarray | None = None
    thing: int = -1


class Lighting(NamedTuple):
    """`day` runs from 0 at night to 1. `sun` is the light on a surface that faces it, and `to_sun` its direction.

    `seed` chooses the view outdoors.
    """

    sources: list[Source]
    day: float
    sky: np.ndarray
    sun: np.ndarray
    to_sun: np.ndarray
    lamp_color: np.ndarray
    hour: float
    seed: str

    def mixed(self, shares: np.ndarray) -> np.ndarray:
        """The sum of the sources' colours in these amounts."""
        colors = np.array([source.candela / source.candela.mean() for source in self.sources]).reshape(-1, 3)
        return shares @ colors + 1e-3 * self.sky


def _own_lamps(world: World, light: np.ndarray) -> Iterator[Source]:
    """A lamp's shade gives off its light. Seen from all sides, a convex shape shows a quarter of its area.

    A ceiling lamp shines from a wider disc below it. A hot spot on the ceiling would make the whole room noisy.
    A hidden lamp still shines.
    """
    for index, thing in enumerate(world.stage.things):
        for lamp in thing.model.lights:
            position, candela = thing.to_world(lamp.position) - world.origin, lamp.candela * light
            if index not in world.owners:
                yield Source(position, candela)
                continue
            mesh = joined(
                [world.parts[k].mesh for k in np.flatnonzero(world.owners == index) if world.parts[k].look.glow]
            )
            if record(thing.category).has("lamp", "hung"):
                disc = shapely.Point((thing.position - world.origin)[:2]).buffer(
                    0.8 * thing.model.bounds[1, 0] + 0.12, quad_segs=2
                )
                mesh = level(disc, thing.position[2] - 0.003, up=False) or mesh
            yield Source(position, candela, None, mesh, 4 * candela / mesh.area, index)


def _drawn_places(space: FreeSpace, count: int, seed: str) -> Iterator[tuple[float, float, float]]:
    """More lamps leave the first ones where they were."""
    for room in range(len(space.floors)):
        rng = Random(f"{seed}|lamps|{room}".encode(errors="replace"))
        for _ in range(count):
            yield *space.point(room, 2.0, rng), space.storeys[room].floor + space.ceiling * rng.uniform(0.72, 0.85)


def _portal(middle: np.ndarray, across: np.ndarray, up: np.ndarray) -> Mesh:
    corners = [middle - across - up, middle + across - up, middle + across + up, middle - across + up]
    return quad([tuple(corner) for corner in corners], [(0, 0)] * 4)


def _windows(world: World, sky: np.ndarray, to_sun: np.ndarray | None) -> Iterator[Source]:
    """A panel outside each window stands in for the sky, as rays would seldom find the real one.

    On the sunny side the panel is cut into slats that lie along the sun's rays, and so cast no shadow.
    """
    rooms = [view for view in world.stage.viewpoints if not room_is(view.room_type, "outdoors")]
    floors = {
        storey: shapely.union_all([x.whole for x in rooms if x.storey == storey]) for storey in world.stage.storeys
    }
    for index, thing in enumerate(world.stage.things):
        if (inward := _inward(thing, floors[thing.storey])) is None:
            continue
        (x, y, height), right = thing.model.bounds[1], cross(np.array(UP), inward)
        depth = -thing.model.bounds[0, 1] if inward @ thing.turn[:, 1] > 0 else y
        middle = np.add(thing.position, (0, 0, height / 2)) - inward * (depth + 0.005) - world.origin
        mesh = _portal(middle, right * x, np.array([0, 0, height / 2]))
        if to_sun is not None and to_sun @ inward < -0.15:
            along, step = unit(to_sun - (to_sun @ right) * right) * height / _SLATS, height / _SLATS
            mesh = joined(
                [_portal(middle + along + (0, 0, step * k - height / 2), right * x, along) for k in range(_SLATS)]
            )
        yield Source(middle, sky * 2 * x * height, inward, mesh, sky, index)


def _inward(thing: Thing, floors: shapely.Geometry) -> np.ndarray | None:
    """The way into the house through a window or a door, or None if the thing lets no daylight in."""
    is_shut = any(part.name == "leaf" for part in thing.model.parts)
    if thing.kind != "shell" or thing.category not in ("door", "window") or is_shut:
        return None
    reach = -thing.model.bounds[0, 1] + 0.1
    sides = [side for side in (1, -1) if shapely.contains_xy(floors, *thing.to_world((0, side * reach, 0))[:2])]
    return thing.turn[:, 1] * sides[0] if len(sides) == 1 else None


def lighting_of(world: World, space: FreeSpace, settings: Settings, seed: str) -> Lighting:
    hour, daylight, strength, color, count = (
        settings.draw(f"light.{key}", seed) for key in ("time", "daylight", "strength", "color", "count")
    )
    # The sun rises at +x of the plan, and stands at -z in the middle of the day.
    arc = math.pi * (hour - _SUNRISE) / (_SUNSET - _SUNRISE)
    height = math.radians(_HIGHEST_SUN) * math.sin(arc)
    to_sun = np.array([math.cos(arc) * math.cos(height), -math.sin(arc) * math.cos(height), math.sin(height)])
    day = min(max((math.degrees(height) + 6) / 30, 0.0), 1.0)
    sky = daylight * _SKY * (day**2 + 0.002) * np.array(glow_at(9500 - 2300 * day))
    sun = daylight * _SUN * min(max(6 * height, 0), 1) * np.array(glow_at(2600 + 2900 * min(max(2 * height, 0), 1)))
    light = strength * np.array(glow_at(color) if isinstance(color, float) else color)
    places = settings["light.places"] if count is None else list(_drawn_places(space, round(count), seed))
    lamps = _own_lamps(world, light) if places is None else (Source(x - world.origin, _LAMP * light) for x in places)
    sources = [x for x in (*lamps, *_windows(world, sky, to_sun if sun.any() else None)) if x.candela.any()]
    return Lighting(sources, day * min(daylight, 1), sky, sun, to_sun, light * (places is None), hour, seed)


def shares(world: World, sources: list[Source], points: np.ndarray) -> np.ndarray:
    """How much direct light each source sends to these points, on average."""
    found = []
    for source in sources:
        inward = np.zeros(3) if source.facing is None else source.facing
        ways = source.position + 0.3 * inward - points
        hits, squares = world.cast(points, ways), (ways * ways).sum(1)
        is_lit = (hits.face < 0) | (hits.distance > 1) | (world.things(hits) == source.thing)
        found.append(source.candela.mean() * np.mean(is_lit / (squares + 1.5)) * (0.6 if inward.any() else 1))
    return np.array(found)
