"""A room or a house in any format that RLSS writes."""

import gzip
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from rlss_env._formats.houses import read_house, warning_of_notes
from rlss_env._formats.sources import is_stream
from rlss_env._formats.table import Format, format_of, writer_of
from rlss_env._geometry import widened
from rlss_env._home import House
from rlss_env._houses import with_finishes
from rlss_env._scene import Room, Unplaced, levels_of, notes_on_unplaced
from substructures._catalogs import Narrowest
from substructures._files import InputError, Json, json_bytes, write_atomically

# zlib's own default. Python's is 9, which takes far longer and saves little.
_GZIP_LEVEL = 6

Scene = Room | House | Json


def to_json(scene: Scene, /, *, seed: int = 0, format: Format = "thor") -> Json:
    """Export a room or a house as a dictionary of plain JSON values.

    A warning says what the format cannot hold.

    Args:
        scene: A `House`, a `Room`, which becomes a house of one room, or a parsed house file to convert.
        seed: With the first room's id, it chooses the finishes of a room, and those that a house lacks for THOR.
        format: `thor` is what `ai2thor.controller.Controller(scene=...)` takes. `scene` is a scene file.

    Returns:
        The file's content. A parsed file that is in that format already is returned as it is.

    Raises:
        InputError: The format is unknown, a parsed file is malformed, or THOR cannot build the house, as when it has
            several storeys.
    """
    with warning_of_notes() as notes:
        return exported(scene, _json_format(format), seed, notes)


def save_json(scene: Scene, /, path: str | Path, *, seed: int = 0, format: Format | None = None) -> None:
    """Write a room or a house to a file, whole or not at all.

    Args:
        scene: A `Room`, a `House`, or a parsed house file.
        path: The file. Missing folders are made. A `.jsonl` or `.jsonl.gz` gets the house as one line.
        seed: As for `to_json`.
        format: `thor` or `scene`. By default a parsed file is written as it is, and anything else as `thor`.

    Raises:
        InputError: As for `to_json`, or the file cannot be written.
    """
    with warning_of_notes() as notes:
        if format is not None or not isinstance(scene, dict):
            scene = exported(scene, _json_format(format or "thor"), seed, notes)
        write_atomically(Path(path), file_content(scene, Path(path)))


def _json_format(format: Format) -> Format:
    if writer_of(format).in_3d:
        raise InputError(f"The format {format!r} is not JSON. Write it with `save_3d`.")
    return format


def exported(scene: Scene, format: str, seed: int, notes: list[str], unplaced: tuple[Unplaced, ...] = ()) -> Json:
    """As `to_json`, with notes in place of warnings. `unplaced` goes with a single room.

    A 3D format gets the scene file that it is built from.
    """
    writer = writer_of(format)
    if isinstance(scene, dict):
        if format_of(scene) == ("scene" if writer.in_3d else format):
            notes += notes_on_unplaced(read_house(scene, "house", []).unplaced) if writer.in_3d else []
            return scene
        scene = read_house(scene, "house", notes)
    elif isinstance(scene, Room):
        given, scene = scene.outline.ceiling_height, with_finishes(house_of_room(scene, writer.narrowest), seed)
        # THOR's exporter draws the same ceiling again. It can then raise it with no note, as nobody asked for it.
        scene = replace(scene, ceiling_height=given) if format == "thor" and not given else scene
        scene = replace(scene, unplaced=unplaced)
    notes += notes_on_unplaced(scene.with_ids().unplaced) if scene.unplaced and format != "scene" else []
    if writer.is_flat and (levels := levels_of(scene.rooms))[1:]:
        raise InputError(
            f"House JSON holds one storey, and this house has {len(levels)}. Export each `house.storey(level)`, "
            "or use `rlss.save`, which writes a file for each."
        )
    return writer.to_json(scene, seed, notes)


class HousePart(NamedTuple):
    """What goes into one file of a house: all of it, or one storey, whose `place` says which."""

    scene: House | Json
    place: Json | None = None

    def marked(self, data: Json) -> Json:
        """`data` is the exported `scene`."""
        return data | {"metadata": data["metadata"] | {"storey": self.place}} if self.place else data

    def exported(self, format: str, seed: int, notes: list[str]) -> Json:
        return self.marked(exported(self.scene, format, seed, notes))


def storey_stem(stem: str, level: int) -> str:
    return f"{stem}-{'cellar' if level < 0 else 'level'}-{abs(level)}"


def each_storey(
    scene: House | Json, stem: str, format: str, notes: list[str], taken: set[str] | None = None
) -> dict[str, HousePart]:
    """The files of a house, by their stems. That is one, if the format can hold the whole house.

    The stem of a storey is like `home-level-1` or `home-cellar-1`. It avoids those that are `taken`, which grows.
    """
    taken, storeys = set() if taken is None else taken, {stem: HousePart(scene)}
    if writer_of(format).is_flat and (isinstance(scene, House) or format_of(scene) == "scene"):
        house, unread = None, list[str]()
        # A fault is reported by the caller, which reads the house too and knows the name of its file.
        with suppress(InputError):
            house = scene if isinstance(scene, House) else read_house(scene, stem, unread)
        if house and len(levels := house.levels) > 1:
            notes += unread
            notes.append("House JSON holds one storey, so each is a house of its own, and no stairs join them.")
            storeys = {
                storey_stem(stem, level): HousePart(
                    house.storey(level), {"house": stem, "level": level, "levels": list(levels), "elevation": height}
                )
                for level, height in levels.items()
            }
    named = {}
    for name, storey in storeys.items():
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        named[name] = storey
    return named


def house_of_room(room: Room, narrowest: Narrowest) -> House:
    outline = replace(widened(room.outline, narrowest), ceiling_height=None)
    return House((replace(room, outline=outline),), ceiling_height=room.outline.ceiling_height)


def file_content(data: Json, path: Path, *, fast: bool = False) -> bytes:
    """The bytes of one exported house in the file `path`. Every command that writes rooms or houses gets them here.

    A `.jsonl` gets one line, and any other file indented JSON. In a `.jsonl.gz` each line is a gzip member with no
    time stamp, so that the same houses give the same bytes. `fast` is passed to `json_bytes`.
    """
    text = json_bytes(data, path, fast=fast)
    line = (text if is_stream(path) else writer_of(format_of(data) or "thor").indented(text)) + b"\n"
    return gzip.compress(line, _GZIP_LEVEL, mtime=0) if is_stream(path) and path.suffix.lower() == ".gz" else line
