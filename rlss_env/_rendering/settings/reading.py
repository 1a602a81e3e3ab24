"""Settings from TOML files, JSON files and dictionaries, as one table of dotted keys such as `light.time`."""

import difflib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from random import Random
from typing import Any

import numpy as np

from rlss_env._meshes import PERIODS
from rlss_env._rendering.cameras import LENSES, looking_at
from rlss_env._rendering.settings import values
from rlss_env._rendering.settings.values import Range, drawn, number, one_of, or_several, whole
from rlss_env._scene import MOST_LEVELS
from substructures._catalogs import record, records
from substructures._files import InputError, canonical, errors_at, read_json, read_toml, suggest

SettingsSource = str | Path | Mapping[str, Any]
MOST_VIEWS, _MOST_STEPS, _DEEPEST = 100_000, 100, 5
_SURFACES = ("wall", "floor", "ceiling", "objects", "door", "window")
_PERSON = Range(1.4, 1.65)
# Each key's parser and its default.
_KEYS: dict[str, tuple[values.Parser, Any]] = {
    "version": (whole(1, 1), 1),
    "views": (whole(1, MOST_VIEWS), None),
    "quality": (one_of(("photo", "draft")), "photo"),
    "size": (values.size, None),
    "samples": (whole(1, 4096), 2),
    "labels": (one_of(("nyu40", "coco", "rlss")), "nyu40"),
    "walk": (values.switch, False),
    "fps": (whole(1, 120), None),
    "above": (values.switch, False),
    "points": (whole(1, 20_000_000), None),
    "ceilings": (values.switch, True),
    "top_level": (whole(-MOST_LEVELS, MOST_LEVELS), None),
    "poses": (lambda value: _poses(value), None),
    "camera.lens": (one_of(LENSES), "pinhole"),
    "camera.fov": (number(5, 270), None),
    "camera.height": (number(0.05, 10, person=_PERSON, robot=Range(0.4, 0.9)), _PERSON),
    "camera.pitch": (number(-90, 90), None),
    "camera.roll": (number(-180, 180), None),
    "camera.f_stop": (number(0.5, 64), None),
    "camera.focus": (number(0.1, 100), None),
    "camera.exposure": (number(-10, 10), 0.0),
    "light.time": (number(0, 24), Range(9.0, 17.0)),
    "light.daylight": (number(0, 100), 1.0),
    "light.strength": (number(0, 100), 1.0),
    "light.color": (values.light_color, 4800.0),
    "light.count": (number(0, 8), None),
    "light.places": (values.places, None),
}
_PROPERTIES: dict[str, values.Parser] = {
    "color": values.color,
    "texture": or_several(one_of((*PERIODS, "rug", "none"))),
    "roughness": number(0, 1),
    "metalness": number(0, 1),
}
# The keys that leave the labels as they are, besides those of lights and materials.
_CAN_BE_SWEPT = ("camera.f_stop", "camera.focus", "camera.exposure", "samples", "quality")
_OF_INDEXES = ("labels", "points")


@dataclass(frozen=True)
class Settings:
    """Checked values. `sweep` lists the steps of the key `swept`, each as it was written and as it was parsed."""

    given: dict[str, Any] = field(default_factory=dict)
    swept: str | None = None
    sweep: tuple[tuple[Any, Any], ...] = ()

    def __getitem__(self, key: str) -> Any:
        return self.given[key] if key in self.given else _KEYS[key][1]

    @property
    def of_views(self) -> dict[str, Any]:
        """What is given, less what changes no view's files."""
        return {key: value for key, value in self.given.items() if key not in _OF_INDEXES}

    @property
    def chosen(self) -> dict[str, Any]:
        """What of that differs from the defaults."""
        return {key: value for key, value in self.of_views.items() if key not in _KEYS or value != _KEYS[key][1]}

    def draw(self, key: str, seed: str) -> Any:
        """Each key has its own random numbers, so that changing one leaves the others as they were."""
        return drawn(self[key], Random(f"{seed}|{key}".encode(errors="replace")))

    @property
    def steps(self) -> list["Settings"]:
        return [Settings(self.given | {str(self.swept): value}) for _, value in self.sweep]

    def view_count(self, levels: Sequence[int]) -> int | None:
        """`levels` has the level of each room. A video's count is None, as it depends on the way."""
        if self["poses"] or self["above"]:
            return len(self["poses"] or set(levels))
        return self["views"] or (None if self["fps"] else len(levels) * (20 if self["walk"] else 2))


def _pose(entry: Any) -> tuple[tuple[float, ...], ...]:
    keys = {canonical(str(key)): value for key, value in entry.items()} if isinstance(entry, Mapping) else {}
    if keys.keys() == {"position", "target"}:
        position, target = values.point(keys["position"]), values.point(keys["target"])
        if position == target:
            raise InputError("`position` and `target` are the same point. Move one.")
        return tuple(map(tuple, looking_at(position, target).tolist()))
    if keys.keys() != {"world_to_camera"}:
        raise InputError("give a `position` and a `target`, or else a `world_to_camera`, and no other key.")
    try:
        matrix = np.array(keys["world_to_camera"], float).reshape(4, 4)
    except (TypeError, ValueError, OverflowError):
        matrix = np.zeros((4, 4))
    turn, is_small = matrix[:3, :3], (np.abs(matrix) < 1e7).all()
    if not (
        is_small
        and np.allclose(turn @ turn.T, np.eye(3), atol=1e-3)
        and np.linalg.det(turn) > 0
        and (matrix[3] == (0, 0, 0, 1)).all()
    ):
        raise InputError("`world_to_camera` must be 4 rows of 4 numbers, and only turn and shift.")
    return tuple(map(tuple, matrix.tolist()))


def _poses(entries: Any) -> tuple[Any, ...]:
    if not isinstance(entries, list | tuple) or not 0 < len(entries) <= MOST_VIEWS:
        raise InputError(f"give a list of 1 to {MOST_VIEWS:,} poses, each with a `position` and a `target`.")
    poses = []
    for index, entry in enumerate(entries):
        with errors_at(f"pose {index}"):
            poses.append(_pose(entry))
    return tuple(poses)


def _flattened(table: Mapping[Any, Any], prefix: tuple[str, ...] = ()) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        path = (*prefix, *(canonical(part[:100]).replace("colour", "color") for part in str(key).split(".", _DEEPEST)))
        if isinstance(value, Mapping) and len(path) < _DEEPEST and path != ("poses",):
            yield from _flattened(value, path)
        else:
            yield ".".join(path), value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _parser(key: str) -> values.Parser:
    group, *selector, name = key.split(".") if "." in key else ("", key)
    if group != "materials":
        if key not in _KEYS:
            meant = next((each for each in _KEYS if each.endswith(f".{name}")), key)
            raise InputError(f"there is no such setting. {suggest(meant, [*_KEYS, 'materials.wall.color'])}")
        return _KEYS[key][0]
    if name not in _PROPERTIES or len(selector) not in (1, 2):
        raise InputError(
            f"write materials.CATEGORY.KEY or materials.CATEGORY.PART.KEY. KEY is one of {', '.join(_PROPERTIES)}."
        )
    known = [*_SURFACES, *records()]
    # A house may call a piece by another of its names, but not by a plural.
    is_known = selector[0] in known or (record(selector[0]).model and selector[0].removesuffix("s") not in known)
    if not is_known and (close := difflib.get_close_matches(selector[0], known, 1, 0.85)):
        raise InputError(f"there is no category {selector[0]!r}. Did you mean {close[0]!r}?")
    return _PROPERTIES[name]


def _with(settings: Settings, key: str, value: Any) -> Settings:
    if not key.startswith("sweep."):
        return replace(settings, given=settings.given | {key: _parser(key)(value)})
    parse = _parser(key := key.removeprefix("sweep."))
    if not (key in _CAN_BE_SWEPT or key.startswith(("light.", "materials."))):
        raise InputError(
            f"that would change the labels. Sweep a light, a material or one of {', '.join(_CAN_BE_SWEPT)}."
        )
    if settings.swept not in (None, key):
        raise InputError(f"{settings.swept} is swept already, and a sweep varies one factor. Keep one.")
    if not isinstance(value, list | tuple) or not 0 < len(value) <= _MOST_STEPS:
        raise InputError(f"give a list of 1 to {_MOST_STEPS} values.")
    return replace(settings, swept=key, sweep=tuple((step, parse(step)) for step in value))


def _conflicts(settings: Settings) -> Iterator[str]:
    given, lens = settings.given.keys(), settings["camera.lens"]
    posed = (("poses", key) for key in ("views", "camera.height", "camera.pitch", "camera.roll"))
    for one, other in (*posed, ("light.places", "light.count")):
        if one in given and other in given:
            yield f"`{one}` leaves nothing for `{other}` to decide. Keep one of them."
    if "poses" in given and settings["walk"]:
        yield "`poses` and `walk` both choose the views. Keep one of them."
    if settings["fps"] and not settings["walk"]:
        yield "`fps` is the frame rate of a walk. Leave it out, or leave out `walk = false`."
    chosen = settings.chosen.keys() & {"views", "poses", "walk", "top_level", "camera.height", "camera.lens"}
    chosen |= given & {"camera.pitch", "camera.roll"}
    if settings["above"] and chosen:
        yield f"`above` takes one view of each storey, and leaves nothing for `{min(chosen)}` to decide. Keep one."
    if "camera.fov" in given and lens in ("kinect", "panorama"):
        yield f"A {lens} has a fixed field of view. Leave `camera.fov` out."
    if lens == "pinhole" and np.max(settings["camera.fov"] or 0) > 160:
        yield "A pinhole's `camera.fov` is at most 160. Use the lens `fisheye` for more."
    if "camera.f_stop" in given and (lens != "pinhole" or settings["quality"] == "draft"):
        yield "`camera.f_stop` needs the lens `pinhole` and the quality `photo`. Leave it out, or use those."
    if "camera.focus" in given and "camera.f_stop" not in given:
        yield "`camera.focus` has no effect without `camera.f_stop`. Give that too."


def _table(source: SettingsSource) -> Mapping[Any, Any]:
    if isinstance(source, Mapping):
        return source
    data = read_json(Path(source)) if Path(source).suffix.lower() == ".json" else read_toml(Path(source))
    return data if isinstance(data, Mapping) else {"poses": data}


def read_settings(sources: SettingsSource | Sequence[SettingsSource] | None) -> Settings:
    """A later source overrides an earlier one."""
    settings = Settings()
    for source in [sources] if isinstance(sources, str | Path | Mapping) else sources or ():
        seen = set()
        for key, value in _flattened(_table(source)):
            with errors_at(key if isinstance(source, Mapping) else f"{source}: {key}"):
                if key in seen:
                    raise InputError("it is given twice. Keep one.")
                seen.add(key)
                settings = _with(settings, key, value)
    if settings["fps"] and "walk" not in settings.given:
        settings = _with(settings, "walk", True)
    for conflict in (conflict for each in (settings, *settings.steps) for conflict in _conflicts(each)):
        raise InputError(conflict)
    return settings
