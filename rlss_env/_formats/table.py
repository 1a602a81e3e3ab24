"""The formats of whole houses, as a table of readers and one of writers. A new format is a folder and a row."""

from collections.abc import Callable, Mapping
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

import msgspec

from rlss_env._formats.scene.changing import scene_edited, scene_with_pieces, validate_scene
from rlss_env._formats.scene.reading import house_of_scene, is_scene, open_scene
from rlss_env._formats.scene.writing import indented, scene_to_json
from rlss_env._formats.thor.checks.house import validate_thor
from rlss_env._formats.thor.old_schema import upgrade
from rlss_env._formats.thor.reach import notes_on_reach
from rlss_env._formats.thor.reading.house import house_of_thor, open_thor
from rlss_env._formats.thor.schema import is_thor
from rlss_env._formats.thor.writing.house import boxes_in, house_to_json
from rlss_env._formats.thor.writing.rewriting import thor_edited, thor_with_pieces
from rlss_env._home import House
from rlss_env._scene import Piece, Room
from rlss_env._validation import Finding, Source
from substructures._catalogs import THOR_OPENINGS, Narrowest
from substructures._files import Files, InputError, Json, missing_extra

if TYPE_CHECKING:
    from rlss_env._meshes import Stage

Format = Literal["thor", "scene", "glb", "mjcf", "usd", "html"]
# The ending of the file for Habitat beside each `.glb`, which is no house.
STAGE_CONFIG = ".stage_config.json"


class OpenHouse(Protocol):
    """A house file of any format, once its rooms have been read."""

    @property
    def format(self) -> str: ...

    @property
    def rooms(self) -> tuple[Room, ...]: ...

    @property
    def sources(self) -> list[Source]:
        """Where each room and its pieces are in the file."""

    @property
    def names(self) -> list[tuple[str, str]]:
        """Each room's id and type, as the file spells them."""

    @property
    def ceiling_height(self) -> float | None: ...

    @property
    def unknown_objects(self) -> int:
        """How many objects are in none of the rooms, because their size is not known."""


class Reader(NamedTuple):
    """The last three take what `open` returns. They add a sentence to a list for whatever they drop.

    `with_pieces` replaces the contents of rooms. `edited` does too, and leaves every piece that has an id untouched.
    """

    recognises: Callable[[Any], bool]
    validate: Callable[[Any], list[Finding]]
    open: Callable[[Any], OpenHouse]
    house: Callable[[Any, list[str]], House]
    with_pieces: Callable[[Any, Mapping[int, tuple[Piece, ...]], list[str]], Json]
    edited: Callable[[Any, Mapping[int, tuple[Piece, ...]], list[str]], Json]


class Writer(NamedTuple):
    """`to_json` takes a house, a seed for choosing what the house lacks, and a list for notes on what is dropped.

    `indented` lays compact JSON out for a file. A single room's openings are widened to `narrowest`. A 3D format
    starts from a scene file, and `in_3d` names the function that turns a `Stage` and a file stem into its files.
    `without_model` gives the categories that a written house will not show, and `remarks` what else its user should
    know. A format that holds more than a `House` is converted to itself by its `upgrade`, which loses nothing.
    One that `is_flat` holds a single storey. `parts` ends the name of the folder beside a house's file, and
    `needs` has a module and the extra that brings it. A user may also name a file with the ending `alias`.
    """

    to_json: Callable[[House, int, list[str]], Json]
    indented: Callable[[bytes], bytes]
    narrowest: Narrowest
    suffix: str = ".json"
    in_3d: str | None = None
    without_model: Callable[[Json], set[str]] = lambda _: set()
    remarks: Callable[[House], list[str]] | None = None
    upgrade: Callable[[Json], Json] | None = None
    is_flat: bool = False
    parts: str | None = None
    needs: tuple[str, str] | None = None
    alias: str | None = None

    @property
    def endings(self) -> tuple[str, ...]:
        return (self.suffix, self.alias) if self.alias else (self.suffix,)

    def files(self, stage: "Stage", stem: str) -> Files:
        return resolve_name(f"rlss_env._formats.{self.in_3d}")(stage, stem)


READERS = {
    "thor": Reader(is_thor, validate_thor, open_thor, house_of_thor, thor_with_pieces, thor_edited),
    "scene": Reader(is_scene, validate_scene, open_scene, house_of_scene, scene_with_pieces, scene_edited),
}
_THOR = Writer(house_to_json, msgspec.json.format, THOR_OPENINGS, is_flat=True)
_SCENE = Writer(scene_to_json, indented, Narrowest())
WRITERS: dict[Format, Writer] = {
    "thor": _THOR._replace(without_model=boxes_in, remarks=notes_on_reach, upgrade=upgrade),
    "scene": _SCENE,
    "glb": _SCENE._replace(suffix=".glb", in_3d="gltf.writing:glb_files"),
    "mjcf": _SCENE._replace(suffix=".xml", in_3d="mjcf.writing:mjcf_files", parts="_meshes"),
    "html": _SCENE._replace(suffix=".html", in_3d="html.writing:html_files"),
    "usd": _SCENE._replace(
        suffix=".usd", in_3d="usd.writing:usd_files", parts="_textures", needs=("pxr", "usd"), alias=".usda"
    ),
}


def format_of(data: Any) -> str | None:
    """The format of parsed JSON, or None if it is not a house."""
    return next((name for name, reader in READERS.items() if reader.recognises(data)), None)


def reader_of(data: Any) -> Reader:
    """The reader for parsed JSON. THOR's is the fallback, as it can say which keys are missing."""
    return READERS[format_of(data) or "thor"]


def writer_of(format: Any) -> Writer:
    if format not in WRITERS:
        raise InputError(f"Unknown format {format!r}. Choose from: {', '.join(WRITERS)}.")
    if (needs := WRITERS[format].needs) and not find_spec(needs[0]):
        raise missing_extra(f"The format {format} needs the module {needs[0]}", needs[1])
    return WRITERS[format]
