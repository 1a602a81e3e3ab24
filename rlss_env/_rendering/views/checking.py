"""Warnings of views that cannot be what the user meant."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rlss_env._meshes import Stage
from rlss_env._rendering.cameras import Camera
from rlss_env._rendering.settings.reading import Settings
from rlss_env._rendering.tracing import World

_COARSE, _MOST_NAMED = (32, 24), 5
# A view in which the house fills less than this share is empty. One from above shows only ceilings past the second.
_LEAST_SEEN, _MOSTLY = 0.01, 0.5
_SMALLER_UNITS = {"centimetres": 100, "millimetres": 1000}


def highest_eye(stage: Stage) -> float:
    """For the views that RLSS chooses."""
    return 0.9 * stage.ceiling_height


def notes_on_views(world: World, settings: Settings, camera: Callable[[int], Camera]) -> Iterator[str]:
    """`camera` gives the camera of a view, by its number."""
    if settings["poses"]:
        yield from _notes_on_poses(world, map(camera, range(len(settings["poses"]))))
    elif (height := np.max(settings["camera.height"])) > (highest := highest_eye(world.stage)):
        yield (
            f"`camera.height` reaches {height:g} m, and the ceiling is at {world.stage.ceiling_height:.2f} m, so the "
            f"camera stays at {highest:.2f} m or lower. To look from above, use --above, or "
            "--poses with --set ceilings=false."
        )


def _notes_on_poses(world: World, cameras: Iterator[Camera]) -> Iterator[str]:
    (low, high), ceiling = world.stage.bounds, world.stage.storeys[-1].floor + world.stage.ceiling_height
    is_ceiling = np.array([thing.category == "ceiling" for thing in world.stage.things] + [False])
    empty, covered = dict[int, np.ndarray](), list[int]()

    def is_inside(point: np.ndarray) -> bool:
        return bool(((low <= point) & (point <= high)).all() and point[2] < ceiling)

    for number, camera in enumerate(cameras):
        if is_inside(camera.eye):
            continue
        rays = replace(camera, size=_COARSE).directions() @ camera.turn
        things = world.things(world.cast(camera.eye - world.origin, rays))
        if (seen := np.mean(things >= 0)) < _LEAST_SEEN:
            empty[number] = camera.eye
        elif camera.eye[2] >= ceiling and is_ceiling[things].mean() > _MOSTLY * seen:
            covered.append(number)
    if empty:
        eye = next(iter(empty.values()))
        unit = next((name for name, scale in _SMALLER_UNITS.items() if is_inside(eye / scale)), None)
        yield (
            f"next to nothing of the house is in view from {_named(list(empty))}. A position is [x, z, height] in "
            f"metres, and the house lies between [{low[0]:.1f}, {low[1]:.1f}] and [{high[0]:.1f}, {high[1]:.1f}]."
            + (f" These look like {unit}: divide them by {_SMALLER_UNITS[unit]:,}." if unit else "")
        )
    if covered:
        yield f"the ceilings hide the rooms from {_named(covered)}. To look in from above, add --set ceilings=false."


def _named(numbers: list[int]) -> str:
    more = f" and {len(numbers) - _MOST_NAMED:,} more" if numbers[_MOST_NAMED:] else ""
    return f"pose{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:_MOST_NAMED]))}{more}"
