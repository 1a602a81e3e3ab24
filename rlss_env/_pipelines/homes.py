"""One `House` from any file, and into any file."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from msgspec.structs import replace

from rlss_env._formats import (
    WRITERS,
    Format,
    StoredHouse,
    each_storey,
    exported,
    file_content,
    holds_a_plan,
    holds_houses,
    is_stream,
    read_house,
    readable,
    stored_houses,
)
from rlss_env._home import House
from rlss_env._pipelines.converting import plan_options
from rlss_env._pipelines.guarding import guarded
from rlss_env._pipelines.printing import Units, is_paper, print_plans
from rlss_env._pipelines.rule_books import catalog_choice
from rlss_env._pipelines.saving import output_for
from rlss_env._scene import Room, check_parents, notes_on_unplaced
from substructures import InputError
from substructures._files import canonical, check_choice, write_files, writing_atomically

if TYPE_CHECKING:
    import numpy as np

# How many homes a message names.
_MOST_NAMED = 6
_PLAN_SIZE = 900


def checked_house(value: Any) -> House:
    """A single room counts as a house."""
    if isinstance(value, House | Room):
        return value if isinstance(value, House) else House((value,))
    remedy = (
        "Read it with `rlss.load` first"
        if isinstance(value, str | Path)
        else "Get one from `rlss.load` or `rlss.houses`"
    )
    raise InputError(f"A `House` is wanted here, and this is of the type {type(value).__name__}. {remedy}.")


def load_house(
    path: Path, home: str | int | None, types: Mapping[str, str] | None, join_storeys: bool, notes: list[str]
) -> House:
    """`notes` gets what the reader has to say of this home, and of the file as a whole."""
    plans = plan_options(True, types, join_storeys)
    homes, names = stored_houses(path, plans=plans), list[str]()
    errors: list[InputError] = []
    for number, stored in enumerate(homes):
        if _is_meant(home, number, stored):
            break
        if isinstance(stored, InputError):
            errors.append(stored)
        else:
            names.append(stored.stem)
            plans.notes[:] = [note for note in plans.notes if not note.startswith(f"{stored.name}: ")]
    else:
        # The home that was asked for may be one that could not be read.
        for error in (error for error in errors if not names or f": {home}: " in str(error)):
            raise error
        raise InputError(f"{path} has no home {home!r}. Give a number from 0, or one of: {_listed(names)}.")
    stored = readable(stored)
    notes += [*(f"{error} It is passed over." for error in errors if home is None), *plans.notes]
    losses: list[str] = []
    house = read_house(stored.data, stored.name, losses)
    notes += [f"{stored.name}: {loss}" for loss in losses]
    if home is None and (others := _names(homes)):
        notes.append(f"{path} holds several homes, and this is {stored.stem!r}. Pass `home=` for {_listed(others)}.")
    is_typed = path.is_file() and not (holds_houses(path) or holds_a_plan(path))
    return replace(house, rooms=tuple(map(_all_fixed, house.rooms))) if is_typed else house


def _is_meant(home: str | int | None, number: int, stored: StoredHouse | InputError) -> bool:
    if isinstance(home, str):
        return isinstance(stored, StoredHouse) and canonical(home) in map(
            canonical, (stored.stem, stored.name.rpartition(": ")[2])
        )
    return isinstance(stored, StoredHouse) if home is None else number == home


def _names(homes: Iterator[StoredHouse | InputError]) -> list[str]:
    return [each.stem for each in islice(homes, _MOST_NAMED + 1) if isinstance(each, StoredHouse)]


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:_MOST_NAMED])) + (" and more" if names[_MOST_NAMED:] else "")


def _all_fixed(room: Room) -> Room:
    return replace(room, pieces=tuple(replace(piece, fixed=True) for piece in room.pieces))


def draw_house(
    house: House, path: Path | None, notes: list[str], size: int = _PLAN_SIZE, title: str | None = None
) -> "np.ndarray":
    from rlss_env._drawing import draw_plan, save_png

    if path and path.suffix.lower() != ".png":
        raise InputError(f"Cannot draw a plan into {path}. Name a file that ends in .png.")
    check_parents(house.rooms)
    notes += notes_on_unplaced(house.with_ids().unplaced)
    image = draw_plan(house, size=size, title=title)
    if path:
        save_png(image, path)
    return image


@guarded
def save_house(
    house: House | Iterable[House],
    path: str | Path,
    format: Format | None,
    seed: int,
    catalog: str | Path | None,
    units: Units,
    notes: list[str],
) -> None:
    if isinstance(path, House):
        raise InputError("Give the house first, and then the path.")
    path = Path(path)
    is_many = isinstance(house, Iterable) and not isinstance(house, str | Mapping)
    if is_many and not is_stream(path):
        raise InputError(f"{path} holds one house. Save each on its own, or name a .jsonl or a .jsonl.gz.")
    if is_paper(path, units) and (format, catalog) == (None, None):
        check_parents((home := checked_house(house).with_ids()).rooms)
        notes += notes_on_unplaced(home.unplaced)
        print_plans([(path.stem, home.rooms)], path, units, notes)
        return
    if path.suffix.lower() == ".png" and (format, catalog) == (None, None):
        draw_house(checked_house(house), path, notes)
        return
    output = output_for(_format_of(path, format), seed, catalog)
    if catalog is not None and not (output.is_3d and catalog_choice(catalog)[1]):
        raise InputError("Here `catalog` names a file with 3D models of your own, for a .glb, .html, .xml or .usd.")

    if is_stream(path):
        with writing_atomically(path) as write:
            for number, each in enumerate(house if is_many and isinstance(house, Iterable) else [house]):
                for storey in each_storey(checked_house(each), f"house-{number}", output.format, notes).values():
                    write(file_content(storey.exported(output.format, seed, notes), path))
    elif len(storeys := each_storey(checked_house(house), path.stem, output.format, notes)) > 1:
        files = {
            k + path.suffix: file_content(x.exported(output.format, seed, notes), path) for k, x in storeys.items()
        }
        write_files(path.parent, files)
        notes.append(f"The files are {', '.join(files)}.")
    else:
        output.write(exported(checked_house(house), output.format, seed, notes), path)


def _format_of(path: Path, format: Format | None) -> Format:
    """The format that was asked for, which must suit the path. JSON is a scene file by default."""
    check_choice("format", format, (None, *WRITERS))
    suffix = ".json" if is_stream(path) else path.suffix.lower()
    fitting = [name for name, writer in WRITERS.items() if suffix in writer.endings]
    if format is not None and format not in fitting:
        raise InputError(
            f"The format {format!r} does not suit {path}. Name a file that ends in {WRITERS[format].suffix}."
        )
    if not fitting:
        endings = ", ".join(dict.fromkeys(writer.suffix for writer in WRITERS.values()))
        endings += ", .png, .pdf, .svg, .jsonl or .jsonl.gz"
        raise InputError(f"Cannot tell the format of {path}. Name a file that ends in {endings}.")
    return format or ("scene" if "scene" in fitting else fitting[0])
