"""Writing houses to a folder in any format, or to one stream of JSON lines."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from rlss_env._formats import (
    WRITERS,
    Format,
    Scene,
    StoredHouse,
    bare_name,
    exported,
    file_content,
    is_stream,
    open_house,
    read_house,
    warning_of_notes,
    writer_of,
)
from rlss_env._geometry.walking import start_pose
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.rule_books import catalog_choice
from rlss_env._scene import Room
from substructures import newest_edition
from substructures._catalogs import is_library
from substructures._files import (
    Files,
    InputError,
    Json,
    blaming,
    check_not_inputs,
    holds_an_input,
    is_input,
    is_ours,
    write_atomically,
    write_files,
    writing_atomically,
)

if TYPE_CHECKING:
    from rlss_env._meshes import OwnModels, Stage


CREDITS = "credits.txt"


@dataclass(frozen=True)
class Output:
    """How houses are written. The seed chooses what a house leaves open, and `own` are the user's 3D models."""

    format: Format = "thor"
    seed: int = 0
    own: "OwnModels | None" = None

    @property
    def suffix(self) -> str:
        return writer_of(self.format).suffix

    @property
    def is_3d(self) -> bool:
        return writer_of(self.format).in_3d is not None

    @property
    def fingerprint(self) -> str:
        """A hash of the user's models, or nothing if there are none."""
        if self.own is None:
            return ""
        digest = hashlib.sha256("".join(ascii(item[1:]) for item in self.own.items).encode())
        for part in (part for models in self.own.meshes.values() for model in models for part in model.parts):
            digest.update(part.mesh.vertices.round(6).tobytes() + repr(part.look).encode())
        return digest.hexdigest()[:16]

    def stage(self, data: Json) -> "Stage":
        from rlss_env._meshes import NO_MODELS, stage_of

        house = read_house(data, "house", [])
        return replace(stage_of(house, self.seed, self.own or NO_MODELS), start=house.start or start_pose(house.rooms))

    def files(self, data: Json, stem: str, *, fast: bool = False) -> Files:
        """`data` is what `exported` gives for this format."""
        if self.is_3d:
            stage = self.stage(data)
            credits = {f"{stem}.{CREDITS}": text} if (text := stage.credits) else {}
            return credits | writer_of(self.format).files(stage, stem)
        return {f"{stem}.json": file_content(data, Path(f"{stem}.json"), fast=fast)}

    def write(self, data: Json, path: Path) -> None:
        """Write one house under a name of the user's, whose ending may be in capitals."""
        files = self.files(data, path.stem)
        files[path.name] = files.pop(path.stem + self.suffix)
        write_files(path.parent, files)


AS_JSON = Output()


def output_for(format: Format, seed: int, catalog: str | Path | None) -> Output:
    """A 3D format gets the models that a catalog file names, and those of its libraries."""
    if not (path := catalog_choice(catalog)[1]):
        return Output(format, seed)
    if not writer_of(format).in_3d:
        if is_library(path):
            raise InputError(f"The catalog {path} has only 3D models. Add --format glb, or another 3D format.")
        return Output(format, seed)
    from rlss_env._formats import read_libraries
    from rlss_env._meshes import OwnModels, read_own_models

    own = OwnModels(read_own_models(path, newest_edition()), read_libraries(path, newest_edition()))
    return Output(format, seed, own if any(own) else None)


@guarded
def save_3d(scene: Scene, /, path: str | Path, *, seed: int = 0, catalog: str | Path | None = None) -> None:
    """Write a room or a house in 3D, whole or not at all.

    Args:
        scene: A `Room`, a `House`, or a parsed house file.
        path: A `.glb` for glTF, a `.html` for the viewer, a `.xml` for MuJoCo, or a `.usd` or `.usda`. The last three
            get a folder beside them, `NAME_meshes` or `NAME_textures`. Missing folders are made.
        seed: With the shape of the rooms, it chooses the colours and the styles of the furniture.
        catalog: A catalog file whose `meshes` name glTF or OBJ models, a `.sh3f` library, or a folder of libraries.

    Raises:
        InputError: The path has another ending, the house or a model is malformed, or a file cannot be written.
    """
    path = Path(path)
    formats = {end: name for name, writer in WRITERS.items() if writer.in_3d for end in writer.endings}
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot tell the format of {path}. Name a file that ends in {', '.join(formats)}.")
    output = output_for(formats[path.suffix.lower()], seed, catalog)
    with warning_of_notes() as notes:
        output.write(exported(scene, output.format, seed, notes), path)


def check_destination(out: Path, overwrite: bool, format: Format = "thor") -> None:
    """Refuse an `out` that is neither a folder nor a stream of this format, and a stream that exists."""
    check_not_inputs([out])
    writer = writer_of(format)
    names_a_file = out.suffix.lower() in (".json", ".gz", *writer.endings) and not out.is_dir()
    if writer.in_3d and (is_stream(out) or names_a_file):
        raise InputError(f"--out is {out}, but --format {format} writes a file for each house. Name a folder.")
    if names_a_file and not is_stream(out):
        raise InputError(f"--out is {out}. Name a folder, or a file that ends in .jsonl or .jsonl.gz.")
    if out.is_file() and not overwrite:
        raise InputError(f"{out} exists already. Pass --overwrite, or another --out.")


def check_stems(out: Path, suffixes: tuple[str, ...], stems: Callable[[], Iterable[str]]) -> None:
    """Refuse a job before it starts if a file of it would replace an input.

    Finding the stems may mean reading everything, so `stems` is called only if the folder holds an input.
    """
    if holds_an_input(out, suffixes):
        check_not_inputs(out / f"{stem}{suffix}" for stem in stems() for suffix in suffixes)


def plan_png(rooms: Sequence[Room], title: str, size: int = 900) -> bytes:
    from rlss_env._drawing import draw_plan, png_bytes

    return png_bytes(draw_plan(rooms, size=size, title=title))


def write_with_picture(
    out: Path, files: Files, draw: Callable[[], bytes], png: bool = False, is_new_design: bool = True
) -> None:
    """Write a house or a level. A PNG of what it replaces is drawn again even without `png`, and a GIF is removed.

    A house that is only converted is no new design, so the pictures of its other formats stay true.
    """
    name, content = list(files.items())[-1]
    path = out / name
    with blaming(path):
        found = [each for each in (path.with_suffix(".png"), path.with_suffix(".gif")) if each.is_file()]
        is_changed = found and (path.read_bytes() != content if path.is_file() else is_new_design)
        # With no house beside it, a picture of the user's shows something else, such as the plan that they typed in.
        stale = [x for x in found if is_changed and not is_input(x) and (_has_a_house(x) or is_ours(x))]
    picture = {f"{path.stem}.png": draw()} if png or path.with_suffix(".png") in stale else {}
    write_files(out, picture | files, stale=[each for each in stale if each.name not in picture])


def _has_a_house(picture: Path) -> bool:
    houses = (picture.with_suffix(writer.suffix) for writer in WRITERS.values())
    return any(house.is_file() and not is_input(house) for house in houses)


@contextmanager
def house_saver(
    out: Path,
    stems: Callable[[], Iterable[str]],
    output: Output = AS_JSON,
    png: bool = False,
    is_new_design: bool = False,
    picture_of: Callable[[str], bytes] | None = None,
) -> Iterator[Callable[[str, Json], None]]:
    """Yield a function that writes a house, given its file stem. `stems` lists those that will come.

    In a folder, a house's files are written at once. A stream appears when the block ends, if it got any house.
    Its pictures go into a folder of the same name beside it. `picture_of` gives a stem's PNG, in place of its plan.
    """

    def draw(stem: str, data: Json) -> bytes:
        return picture_of(stem) if picture_of else plan_png(open_house(data, stem).rooms, stem)

    def save(stem: str, data: Json) -> None:
        write_with_picture(out, output.files(data, stem), partial(draw, stem, data), png, is_new_design)

    if not is_stream(out):
        check_stems(out, (output.suffix, *[".png"] * png), stems)
        yield save
        return
    pictures, is_replacing = out.parent / bare_name(out), out.exists()
    check_not_inputs([out])
    check_stems(pictures, (".png",) * png, stems)
    with ExitStack() as stack:
        write = None

        def append(stem: str, data: Json) -> None:
            nonlocal write
            write = write or stack.enter_context(writing_atomically(out))
            write(file_content(data, out))
            picture = pictures / f"{stem}.png"
            if png or (is_replacing and _is_of_a_stream(picture)):
                write_atomically(picture, draw(stem, data))

        yield append


def _is_of_a_stream(picture: Path) -> bool:
    """The folder that has the stream's name may also hold houses, with pictures of their own."""
    is_alone = picture.is_file() and not any(picture.with_suffix(each.suffix).exists() for each in WRITERS.values())
    return is_alone and not is_input(picture)


def stems_of(houses: Iterable[StoredHouse | InputError]) -> Iterator[str]:
    return (house.stem for house in houses if isinstance(house, StoredHouse))
