"""Houses from wherever they are kept: a JSON file, a stream of JSON lines, or a folder of either."""

import re
import warnings
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from rlss_env._formats.plans.homes import PlanOptions
from rlss_env._formats.plans.reading import is_plan_file, read_plan
from rlss_env._formats.plans.roomplan import is_scan
from rlss_env._formats.table import STAGE_CONFIG, format_of
from substructures._files import (
    HEAD_BYTES,
    InputError,
    file_stems,
    parse_json,
    read_json,
    read_lines,
    refuse_foreign_file,
)

# After this many bad lines in a row, the file is taken not to be a stream of houses, and reading stops.
MOST_BAD_LINES = 20
_STREAM = re.compile(r"\.jsonl(\.gz)?$", re.IGNORECASE)


class StoredHouse(NamedTuple):
    """`name` is for messages. `stem` is a safe file name that no other house of the same source has."""

    name: str
    stem: str
    data: dict[str, Any]


def is_stream(path: Path) -> bool:
    return _STREAM.search(path.name) is not None


def bare_name(path: Path) -> str:
    return _STREAM.sub("", path.name) if is_stream(path) else path.stem


def holds_houses(path: Path) -> bool:
    """Whether the path holds houses, and not room outlines. A pipe is not inspected, as it can be read only once."""
    is_known = path.is_dir() or is_stream(path) or is_plan_file(path)
    return is_known or (path.is_file() and format_of(read_json(path)) is not None)


def holds_a_plan(path: Path) -> bool:
    """Whether it is a RoomPlan scan, a Sweet Home 3D file or an IFC model."""
    return is_plan_file(path) or (path.is_file() and not is_stream(path) and is_scan(read_json(path)))


def house_files(path: Path) -> list[Path]:
    """The file itself, or the house files and streams directly in a folder, sorted."""
    if not path.exists():
        raise InputError(f"{path}: no such file or folder.")
    if not path.is_dir():
        return [path]
    try:
        files = sorted(filter(_is_house_file, path.iterdir()))
    except OSError as error:
        raise InputError(f"{path}: cannot list this folder: {error.strerror}.") from None
    if not files:
        raise InputError(f"{path}: this folder holds no .json file, .jsonl or .jsonl.gz of houses. Name one that does.")
    return files


def stored_houses(*paths: Path, plans: PlanOptions | None = None) -> Iterator[StoredHouse | InputError]:
    """Each house in turn, or an error for one that cannot be read. A path with no files raises at once.

    A plan file gives its homes as scenes.
    """
    return _houses_in([file for path in paths for file in house_files(path)], plans or PlanOptions())


def read_houses(path: str | Path, *, join_storeys: bool = False) -> Iterator[dict[str, Any]]:
    """Read house files one at a time, as dictionaries. `to_house` makes a `House` of one.

    Args:
        path: A scene file or house JSON, a `.jsonl` or `.jsonl.gz` with one on each line, or a folder of these.
            Or a RoomPlan scan, a `.sh3d`, an `.ifc` or a `.dxf`.
        join_storeys: Make one house of the storeys of a plan file that stairs join.

    Returns:
        Each house as it was parsed, unchanged. A plan file's homes come as scene files, with a warning for each guess.

    Raises:
        InputError: On reaching a house that cannot be read. The message names the file and the line.
    """
    plans = PlanOptions(join_storeys=join_storeys)

    def read(house: StoredHouse | InputError) -> dict[str, Any]:
        while plans.notes:
            warnings.warn(plans.notes.pop(0), stacklevel=2)
        return readable(house).data

    return map(read, stored_houses(Path(path), plans=plans))


def readable(house: StoredHouse | InputError) -> StoredHouse:
    if isinstance(house, InputError):
        raise house
    return house


def _is_house_file(path: Path) -> bool:
    """Hidden files are left out: macOS puts a `._a.json` beside each `a.json` that it copies."""
    is_json = path.suffix.lower() == ".json" and not path.name.endswith(STAGE_CONFIG)
    wanted = is_json or is_stream(path) or is_plan_file(path)
    return wanted and not path.name.startswith(".") and path.is_file()


def _house(data: Any, name: str, stem: str) -> StoredHouse:
    if format_of(data):
        return StoredHouse(name, stem, data)
    if isinstance(data, list) and data and format_of(data[0]):
        raise InputError(f"{name}: this is a list of houses. Put one on each line of a .jsonl file.")
    raise InputError(
        f"{name}: this is not a house, which has `rooms`, `walls` and `proceduralParameters`, "
        'or `rooms` and `"version": 2`. `rlss furnish` makes houses of a rooms file, and `--whole` one house.'
    )


def _houses_in(files: list[Path], plans: PlanOptions) -> Iterator[StoredHouse | InputError]:
    stems = file_stems([bare_name(file) for file in files])
    taken = {stem.casefold() for stem in stems}
    for file, stem in zip(files, stems, strict=True):
        try:
            _check_content(file)
            if is_stream(file):
                yield from _stream(file, stem, taken)
                continue
            data = None if (is_plan := is_plan_file(file)) else read_json(file)
            if is_plan or is_scan(data) or (plans.whole and not format_of(data)):
                yield from _homes(file, data, stem, taken, plans)
            elif plans.types:
                raise InputError(f"{file}: --type is for plan files and for --whole. Edit the types in this file.")
            else:
                yield _house(data, str(file), stem)
        except InputError as error:
            yield error


def _check_content(path: Path) -> None:
    """A picture or a drawing is named as such under any suffix. A pipe can be read only once, and is left alone."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                refuse_foreign_file(file.read(HEAD_BYTES), path)


def _homes(
    path: Path, data: Any, own_stem: str, taken: set[str], plans: PlanOptions
) -> Iterator[StoredHouse | InputError]:
    """A home that is named after its file has the file's stem. Any other gets one that is not `taken` yet."""
    for home in read_plan(path, data, plans):
        if isinstance(home, InputError):
            yield home
            continue
        [stem] = [own_stem] if home.name == path.stem else file_stems([home.name])
        while home.name != path.stem and stem.casefold() in taken:
            stem += "_"
        taken.add(stem.casefold())
        yield StoredHouse(str(path) if home.name == path.stem else f"{path}: {home.name}", stem, home.data)


def _stream(path: Path, stem: str, taken: Collection[str]) -> Iterator[StoredHouse | InputError]:
    house, bad = None, 0
    for line in read_lines(path):
        if bad == MOST_BAD_LINES:
            yield InputError(f"{path}: {bad} lines in a row are not houses, so the rest was not read.")
            return
        house = line if isinstance(line, InputError) else _on_line(path, *line, stem, taken)
        bad = bad + 1 if isinstance(house, InputError) else 0
        yield house
    if house is None:
        yield InputError(f"{path}: the file is empty.")


def _on_line(path: Path, line: int, text: str, stem: str, taken: Collection[str]) -> StoredHouse | InputError:
    # Houses are numbered from 0, to match their indices in a data set.
    stem = f"{stem}-{line - 1:05}"
    while stem.casefold() in taken:
        stem += "_"
    try:
        return _house(parse_json(text, path, line), f"{path}, line {line}", stem)
    except InputError as error:
        return error
