"""Encoding JSON, and writing a file whole or not at all."""

import contextlib
import json
import os
import re
import shutil
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import msgspec

from substructures._files.errors import InputError, os_reason

# The files of one item, by their paths from a folder. The last one is written last, and marks the item as whole.
Files = dict[str, bytes]
# A part of an item, such as a mesh, lies in a folder of its own and is named after its content.
# macOS lets a process open 256 files.
_MOST_OPEN = 100
_PART = re.compile(r"[0-9a-f]{16}\.(obj|png)")


def json_bytes(data: dict[str, Any], place: object, *, fast: bool = False) -> bytes:
    """A house as compact JSON, keeping every key, their order and the types of numbers. NaN and infinity are refused.

    `place` names the destination in the error. `fast` takes an eighth of the time, and spells very small and very
    large numbers differently (`1e-6` for `1e-06`), so it is not for a house that a user wrote.
    """
    try:
        # msgspec writes NaN as null, so a text with a null in it is encoded again by the strict encoder.
        if fast and b"null" not in (text := msgspec.json.encode(data)):
            return text
        return json.dumps(data, ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"Cannot write {place}: the house is not JSON. {error}.") from None


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content` or what it held before. Missing folders are made."""
    with writing_atomically(path) as write:
        write(content)


def write_files(folder: Path, files: Files) -> None:
    """Write the files in order. If that fails, the new ones are removed. If not, the parts that they replace are."""
    paths = {folder / name: content for name, content in files.items()}
    with blaming(folder):
        new = [path for path in paths if not path.exists()]
    inner = {path.parent for path in paths} - {folder}
    try:
        # All of a group are written before the first gets its name, so that a kill seldom leaves part of an item.
        for first in range(0, len(paths), _MOST_OPEN):
            with contextlib.ExitStack() as group:
                for path in reversed(list(paths)[first : first + _MOST_OPEN]):
                    group.enter_context(writing_atomically(path))(paths[path])
    except BaseException:
        for remove in (*(path.unlink for path in new), *(path.rmdir for path in inner)):
            with contextlib.suppress(OSError):
                remove()
        raise
    for each in inner:
        remove_parts(each, keep=paths)


def remove_parts(folder: Path, keep: Collection[Path] = ()) -> None:
    """Remove the files that are named after their content, and the folder too if nothing else is in it."""
    with contextlib.suppress(OSError):
        for path in list(folder.iterdir()):
            if _PART.fullmatch(path.name) and path not in keep:
                path.unlink()
        folder.rmdir()


@contextlib.contextmanager
def writing_atomically(path: Path) -> Iterator[Callable[[bytes], None]]:
    """`write_atomically` for content that comes in parts. If the block raises, `path` is left as it was."""
    with contextlib.ExitStack() as stack:
        with blaming(path):
            # A device or a pipe must be written to, never replaced. A folder raises here.
            special = path.exists() and not path.is_file()
            file = stack.enter_context(path.open("wb") if special else _replacing(Path(os.path.realpath(path))))

        def write(content: bytes) -> None:
            with blaming(path):
                file.write(content)
                file.flush()

        try:
            yield write
        except BaseException:
            # Closing flushes, and on a full disk that would fail again and hide the first error.
            with contextlib.suppress(OSError):
                file.close()
            raise
        with blaming(path):
            stack.close()


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[None]:
    """Turn an error of the operating system into an `InputError` that names `path`, as a failed write names no file."""
    try:
        yield
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {os_reason(error)}.") from None


def _unnamed_file(folder: Path) -> BinaryIO | None:
    """A file with no name yet, which vanishes if the process is killed. Only Linux has them."""
    try:
        file = os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, 0o666), "wb")
    except (AttributeError, OSError):
        return None
    if Path(f"/proc/self/fd/{file.fileno()}").exists():
        return file
    file.close()
    return None


def _give_name(file: BinaryIO, path: Path) -> None:
    # Python follows the link in /proc only if it is given a folder's descriptor.
    folder = os.open(path.parent, os.O_PATH)
    try:
        os.link(f"/proc/self/fd/{file.fileno()}", path.name, dst_dir_fd=folder)
    finally:
        os.close(folder)


@contextlib.contextmanager
def _replacing(path: Path) -> Iterator[BinaryIO]:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, unnamed = path.with_name(f".{os.urandom(8).hex()}.part"), _unnamed_file(path.parent)
    try:
        with unnamed or partial.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            if unnamed:
                # A new file gets its name in one step. Only a replacement needs another name for an instant.
                with contextlib.suppress(FileExistsError):
                    _give_name(file, path)
                    partial = path
                if partial != path:
                    _give_name(file, partial)
        if partial != path:
            with contextlib.suppress(OSError):
                shutil.copymode(path, partial)
            partial.replace(path)
    finally:
        if partial != path:
            partial.unlink(missing_ok=True)
    flush_name(path)


def check_not_an_input(out: Path, *inputs: str | Path | None) -> None:
    """Refuse to write over an input, under any of its names."""
    for each in filter(None, inputs):
        with contextlib.suppress(OSError):
            if out.samefile(each):
                raise InputError(f"{out} is an input, and would be overwritten. Pass another --out.")


def flush_name(path: Path) -> None:
    """Flush the folder of `path`, so that a new name survives a power cut. Some systems cannot, which is ignored."""
    with contextlib.suppress(OSError):
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
